//! Boosted trees as they are stored, and the scores that they add up to.

use std::sync::OnceLock;

use super::BoostOptions;
use super::forest::{Forest, MAX_LEAVES};
use crate::learn::Binding;
use crate::learn::Schema;
use crate::learn::probability::{highest, softmax};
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
    /// The trees and the margin of an [`super::EarlyExit`].
    early_exit: Option<(usize, f32)>,
    stages: OnceLock<Vec<Stage>>,
}

impl Ensemble {
    /// An ensemble with no trees yet.
    pub(super) fn new(start: Vec<f32>, options: &BoostOptions) -> Self {
        Self {
            start,
            trees: Vec::new(),
            amendments: 0,
            sure_margin: options.sure_margin,
            early_exit: options.early_exit.map(|exit| (exit.trees, exit.margin)),
            stages: OnceLock::new(),
        }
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
            let mut rest = self.trees.as_slice();
            let mut take = |count: usize| rest.split_off(..count.min(rest.len())).unwrap_or(&[]);
            let mut stages = match self.early_exit {
                _ if !self.sure_margin.is_finite() => vec![(take(usize::MAX), f32::INFINITY)],
                None => vec![(take(self.amendments + FIRST_STAGE), f32::INFINITY)],
                Some((trees, margin)) => vec![
                    (take(self.amendments.saturating_add(trees)), f32::INFINITY),
                    (take(FIRST_STAGE), margin),
                ],
            };
            stages.extend(rest.chunks(LATER_STAGES).map(|trees| (trees, self.sure_margin)));
            let compile = |(trees, margin)| {
                Forest::compile(trees, schema)
                    .into_iter()
                    .map(move |forest| Stage { forest, margin })
            };
            stages.into_iter().flat_map(compile).collect()
        })
    }

    /// Writes the scores of one row's classes, or of each candidate's row. `on_stage` hears of the
    /// trees that each row is taken through, as the row's index and a count.
    pub fn score(
        &self,
        schema: &Schema,
        rows: &[u16],
        scores: &mut [f32],
        on_stage: impl FnMut(usize, usize),
    ) {
        for scores in scores.chunks_exact_mut(self.start.len()) {
            scores.copy_from_slice(&self.start);
        }
        add_stages(self.stages(schema), schema, rows, scores, on_stage);
    }

    /// `None` unless the first stage reads only the first `width` values of a row.
    pub fn first_stage<'a>(&'a self, schema: &'a Schema, width: usize) -> Option<FirstStage<'a>> {
        let (first, later) = self.stages(schema).split_first()?;
        let stage = FirstStage { start: &self.start, forest: &first.forest, later, schema };
        (first.forest.width() <= width).then_some(stage)
    }
}

/// The least score that is still in the running, unless only one is.
#[inline]
fn contending(scores: &[f32], margin: f32) -> Option<f32> {
    if margin.is_infinite() {
        return Some(f32::NEG_INFINITY);
    }
    let bar = highest(scores) - margin;
    (scores.iter().filter(|&&score| score >= bar).count() != 1).then_some(bar)
}

fn add_stages(
    stages: &[Stage],
    schema: &Schema,
    rows: &[u16],
    scores: &mut [f32],
    mut on_stage: impl FnMut(usize, usize),
) {
    let (outputs, width) = (schema.outputs(), schema.features.len().max(1));
    for Stage { forest, margin } in stages {
        let Some(bar) = contending(scores, *margin) else { return };
        // Slicing by hand spares the divisions that chunks would make.
        let mut index = 0;
        while let Some(row) = rows.get(index * width..(index + 1) * width) {
            if outputs > 1 || scores[index] >= bar {
                forest.add_scores(row, &mut scores[index * outputs..][..outputs]);
                on_stage(index, forest.tree_count());
            }
            index += 1;
        }
    }
}

/// Classifies one row in two goes, so that an easy choice needs only the row's beginning.
pub struct FirstStage<'a> {
    start: &'a [f32],
    forest: &'a Forest,
    later: &'a [Stage],
    schema: &'a Schema,
}

impl FirstStage<'_> {
    /// Whether the beginning of a row settles its class. If so, `out` has the probabilities.
    pub fn settles(&self, beginning: &[u16], out: &mut Vec<f32>) -> bool {
        out.clear();
        out.extend_from_slice(self.start);
        self.forest.add_scores(beginning, out);
        let settles = self.later.first().is_none_or(|next| contending(out, next.margin).is_none());
        if settles {
            softmax(out);
        }
        settles
    }

    /// Turns what [`Self::settles`] left in `out` into probabilities, given the whole row.
    pub fn go_on(&self, row: &[u16], out: &mut [f32]) {
        add_stages(self.later, self.schema, row, out, |_, _| {});
        softmax(out);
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
            early_exit: self.early_exit,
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
            start: stored.start,
            trees,
            amendments: stored.amendments,
            sure_margin: stored.sure_margin,
            early_exit: stored.early_exit,
            stages: OnceLock::new(),
        })
    }
}
