//! Boosted trees as they are stored, and the scores that they add up to.

use std::sync::OnceLock;

use super::forest::{Forest, MAX_LEAVES};
use crate::learn::Binding;
use crate::learn::Schema;
use crate::learn::question::Branches;
use crate::stored::{self, LoadError, require};

/// Scores are whole multiples of this many nats, so that sums are exact and leaves are one byte.
pub(super) const SCORE_STEP: f32 = 1.0 / 128.0;
/// The first stage is short, because it settles most decisions.
const FIRST_STAGE: usize = 48;
const LATER_STAGES: usize = 96;

#[derive(Clone, Debug)]
pub struct BoostedTree {
    pub(in crate::learn) branches: Branches,
    /// For each leaf in order, an estimate of the training rows that reach it.
    pub(super) events: Vec<u32>,
    /// For each leaf in order, a score for each output.
    pub(super) scores: Vec<i8>,
    /// How many steps each unit of a score stands for.
    pub(super) scale: u8,
}

impl BoostedTree {
    pub(super) fn nats(&self) -> f32 {
        f32::from(self.scale) * SCORE_STEP
    }

    pub(super) fn leaves(&self) -> impl Iterator<Item = (usize, &[i8])> {
        let leaves = (0..self.branches.len()).filter(|&node| self.branches.split(node).is_none());
        leaves.zip(self.scores.chunks(self.scores.len() / self.events.len()))
    }

    /// For every node, its events and the mean of `value` over them, given each leaf's scores.
    pub fn node_means(&self, value: impl Fn(&[i8]) -> i32) -> Vec<(f32, f32)> {
        let mut means = vec![(0.0, 0.0); self.branches.len()];
        for ((leaf, scores), &events) in self.leaves().zip(&self.events) {
            means[leaf] = (events.max(1) as f32, value(scores) as f32 * self.nats());
        }
        for (node, split) in self.branches.splits().rev() {
            let [no, yes] = split.children().map(|child| means[child]);
            means[node] = (no.0 + yes.0, (no.0 * no.1 + yes.0 * yes.1) / (no.0 + yes.0));
        }
        means
    }
}

/// Trees that are skipped once a choice leads by `margin` nats.
#[derive(Clone, Debug)]
struct Stage {
    forest: Forest,
    margin: f32,
}

#[derive(Clone, Debug)]
pub struct Ensemble {
    /// The score of each output before any tree.
    pub start: Vec<f32>,
    pub trees: Vec<BoostedTree>,
    /// How many of the first trees were learned after the rest, to mend them. No choice skips
    /// these.
    amendments: usize,
    sure_margin: f32,
    stages: OnceLock<Vec<Stage>>,
}

impl Ensemble {
    pub(super) fn new(start: Vec<f32>, trees: Vec<BoostedTree>, sure_margin: f32) -> Self {
        Self { start, trees, amendments: 0, sure_margin, stages: OnceLock::new() }
    }

    /// The same ensemble with more trees, which go first.
    pub(super) fn amended(self, mut trees: Vec<BoostedTree>) -> Self {
        let amendments = self.amendments + trees.len();
        trees.extend(self.trees);
        Self { trees, amendments, stages: OnceLock::new(), ..self }
    }

    /// The same ensemble under a schema that extends its own. A new class starts as the rarest did.
    pub(super) fn extended(&self, old: &Schema, new: &Schema) -> Self {
        let mut start = self.start.clone();
        start.resize(new.outputs(), self.start.iter().copied().fold(0.0, f32::min));
        let padding = || std::iter::repeat_n(0, new.outputs() - old.outputs());
        let extended = |tree: &BoostedTree| BoostedTree {
            branches: tree.branches.extended(old, new),
            events: tree.events.clone(),
            scores: tree
                .leaves()
                .flat_map(|(_, scores)| scores.iter().copied().chain(padding()))
                .collect(),
            scale: tree.scale,
        };
        Self {
            start,
            trees: self.trees.iter().map(extended).collect(),
            stages: OnceLock::new(),
            ..*self
        }
    }

    fn stages(&self, schema: &Schema) -> &[Stage] {
        self.stages.get_or_init(|| {
            let first = if self.sure_margin.is_finite() {
                self.amendments + FIRST_STAGE
            } else {
                usize::MAX
            };
            let (first, later) = self.trees.split_at(first.min(self.trees.len()));
            let later = later.chunks(LATER_STAGES).map(|trees| (trees, self.sure_margin));
            let stages = std::iter::once((first, f32::INFINITY)).chain(later);
            let compile = |(trees, margin)| {
                Forest::compile(trees, schema)
                    .into_iter()
                    .map(move |forest| Stage { forest, margin })
            };
            stages.flat_map(compile).collect()
        })
    }

    /// Writes the scores of one row's classes, or of each candidate's row. `on_stage` hears of the
    /// trees that each row is taken through, as the row's index and a count.
    pub fn score(
        &self,
        schema: &Schema,
        rows: &[u16],
        scores: &mut [f32],
        mut on_stage: impl FnMut(usize, usize),
    ) {
        let outputs = self.start.len();
        scores.chunks_exact_mut(outputs).for_each(|scores| scores.copy_from_slice(&self.start));
        for Stage { forest, margin } in self.stages(schema) {
            let contending = if margin.is_infinite() {
                f32::NEG_INFINITY
            } else {
                let bar =
                    scores.iter().fold(f32::NEG_INFINITY, |best, &score| best.max(score)) - margin;
                if scores.iter().filter(|&&score| score >= bar).count() == 1 {
                    return;
                }
                bar
            };
            let rows = rows.chunks_exact(schema.features.len().max(1));
            for (index, (row, scores)) in rows.zip(scores.chunks_exact_mut(outputs)).enumerate() {
                if outputs > 1 || scores[0] >= contending {
                    forest.add_scores(row, scores);
                    on_stage(index, forest.tree_count());
                }
            }
        }
    }
}

impl Ensemble {
    pub fn to_stored(&self) -> stored::Ensemble {
        let trees = || self.trees.iter();
        stored::Ensemble {
            start: self.start.clone(),
            nodes: stored::Nodes(trees().map(|tree| tree.branches.to_stored()).collect()),
            events: trees().flat_map(|tree| tree.events.iter().copied()).collect(),
            scores: trees().flat_map(|tree| tree.scores.iter().copied()).collect(),
            scales: trees().map(|tree| tree.scale).collect(),
            amendments: self.amendments,
            sure_margin: self.sure_margin,
        }
    }

    pub fn from_stored(
        stored: stored::Ensemble,
        binding: &Binding,
        schema: &Schema,
    ) -> Result<Self, LoadError> {
        let (mut events, mut scores) = (stored.events.0.as_slice(), stored.scores.0.as_slice());
        let mut trees = Vec::new();
        for (nodes, scale) in stored.nodes.0.into_iter().zip(stored.scales.0) {
            let leaves = nodes.len().div_ceil(2);
            let branches = binding.branches(nodes)?;
            require(branches.is_sound(schema) && leaves <= MAX_LEAVES)?;
            let events = events.split_off(..leaves).ok_or(LoadError::Damaged)?.to_vec();
            let scores = scores.split_off(..leaves * schema.outputs()).ok_or(LoadError::Damaged)?;
            trees.push(BoostedTree { branches, events, scores: scores.to_vec(), scale });
        }
        require(events.is_empty() && scores.is_empty() && stored.amendments <= trees.len())?;
        require(stored.start.len() == schema.outputs())?;
        require(stored.start.iter().all(|score| score.is_finite()))?;
        Ok(Self {
            amendments: stored.amendments,
            ..Self::new(stored.start, trees, stored.sure_margin)
        })
    }
}
