//! Boosted trees as they are stored, and the scores that they add up to.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::forest::{Forest, MAX_LEAVES};
use crate::learn::Schema;
use crate::learn::question::Branches;

/// Scores are whole multiples of this many nats, so that sums are exact and leaves are one byte.
pub(super) const SCORE_STEP: f32 = 1.0 / 128.0;
/// The first stage is short, because it settles most decisions.
const FIRST_STAGE: usize = 48;
const LATER_STAGES: usize = 96;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BoostedTree {
    pub(in crate::learn) branches: Branches,
    /// For each leaf in order, an estimate of the training rows that reach it.
    pub(super) events: Vec<u32>,
    /// For each leaf in order, a score for each output.
    pub(super) scores: Vec<i8>,
}

impl BoostedTree {
    pub(super) fn leaves(&self) -> impl Iterator<Item = (usize, &[i8])> {
        let leaves = (0..self.branches.len()).filter(|&node| self.branches.split(node).is_none());
        leaves.zip(self.scores.chunks(self.scores.len() / self.events.len()))
    }

    /// For every node, its events and the mean of `value` over them, given each leaf's scores.
    pub fn node_means(&self, value: impl Fn(&[i8]) -> i32) -> Vec<(f32, f32)> {
        let mut means = vec![(0.0, 0.0); self.branches.len()];
        for ((leaf, scores), &events) in self.leaves().zip(&self.events) {
            means[leaf] = (events.max(1) as f32, value(scores) as f32 * SCORE_STEP);
        }
        for (node, split) in self.branches.splits().rev() {
            let [no, yes] = split.children().map(|child| means[child]);
            means[node] = (no.0 + yes.0, (no.0 * no.1 + yes.0 * yes.1) / (no.0 + yes.0));
        }
        means
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ensemble {
    /// The score of each output before any tree.
    pub start: Vec<f32>,
    pub trees: Vec<BoostedTree>,
    sure_margin: f32,
    #[serde(skip)]
    stages: OnceLock<Vec<Forest>>,
}

impl Ensemble {
    pub(super) fn new(start: Vec<f32>, trees: Vec<BoostedTree>, sure_margin: f32) -> Self {
        Self { start, trees, sure_margin, stages: OnceLock::new() }
    }

    fn stages(&self, schema: &Schema) -> &[Forest] {
        self.stages.get_or_init(|| {
            let first = if self.sure_margin.is_finite() { FIRST_STAGE } else { 0 };
            let (first, later) = self.trees.split_at(first.min(self.trees.len()));
            let size = if self.sure_margin.is_finite() { LATER_STAGES } else { usize::MAX };
            let stages = std::iter::once(first).chain(later.chunks(size));
            stages.flat_map(|trees| Forest::compile(trees, schema)).collect()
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
        for (stage, forest) in self.stages(schema).iter().enumerate() {
            let contending = if stage == 0 || !self.sure_margin.is_finite() {
                f32::NEG_INFINITY
            } else {
                let bar =
                    scores.iter().fold(f32::NEG_INFINITY, |best, &score| best.max(score)) - self.sure_margin;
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

    pub fn is_sound(&self, schema: &Schema) -> bool {
        let is_sound = |tree: &BoostedTree| {
            let leaves = tree.branches.len().div_ceil(2);
            tree.branches.is_sound(schema)
                && leaves <= MAX_LEAVES
                && (tree.events.len(), tree.scores.len()) == (leaves, leaves * schema.outputs())
        };
        self.start.len() == schema.outputs()
            && self.start.iter().all(|score| score.is_finite())
            && self.trees.iter().all(is_sound)
    }
}
