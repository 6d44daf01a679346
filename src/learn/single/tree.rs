//! A grown tree with its pruning marks.

use std::sync::{Arc, OnceLock};

use super::adapt::Nodes;
use super::flat::FlatTree;
use super::grow::{Counts, grow};
use super::prune::{self, Cuts};
use super::smooth::{Smoothing, total};
use super::{Cut, Pruner, Pruning, TreeOptions};
use crate::learn::Binding;
use crate::learn::question::{Branches, Split};
use crate::learn::{Cancelled, Events, Progress, Question, Schema, TreeNodeId};
use crate::stored::{self, Column, LoadError, require};

/// With fewer events than this, all are needed for growing.
const FEWEST_TO_HOLD_OUT: usize = 500;
/// Events are held out in runs of up to this many, since neighbours share their words.
const LONGEST_RUN: usize = 2000;

impl TreeOptions {
    /// Whether one of so many events is kept from growing the tree.
    pub fn holds_out(&self, event: usize, events: usize) -> bool {
        let every = self.hold_out.filter(|&every| every > 1 && events >= FEWEST_TO_HOLD_OUT);
        let run = (events / 200).clamp(1, LONGEST_RUN);
        every.is_some_and(|every| event / run % every == every / 2)
    }
}

/// What pruning leaves alone, shared between a tree and its re-pruned copies.
#[derive(Debug)]
struct Grown {
    branches: Branches,
    counts: Vec<Counts>,
    classes: usize,
    /// How many yes-or-no questions each split was the best of.
    questions: usize,
    smoothing: Smoothing,
    best_cost_level: f64,
    p_values: OnceLock<Vec<f32>>,
}

/// One decision tree. It keeps every branch that was grown, and marks those that pruning cut.
#[derive(Clone, Debug)]
pub struct DecisionTree {
    grown: Arc<Grown>,
    pruning: Pruning,
    cuts: Cuts,
    flat: OnceLock<FlatTree>,
}

impl DecisionTree {
    /// Grows, smooths and prunes a tree. `weights` has one weight for each event.
    pub(in crate::learn) fn train(
        events: &Events,
        weights: &[f32],
        options: &TreeOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let (held_out, growing): (Vec<_>, Vec<_>) = (weights.iter().copied().enumerate())
            .partition(|&(event, _)| options.holds_out(event, events.len()));
        let (branches, counts) = grow(events, &growing, options, progress)?;
        progress.advance(held_out.len() as u64)?;

        let route = |&(event, _): &(usize, f32)| {
            (
                events.answer(event),
                branches.path(events.rows(event)).map(TreeNodeId::index).collect(),
            )
        };
        let held_out: Vec<_> = held_out.iter().map(route).collect();
        let classes = events.schema().outputs();
        let grown = Grown {
            smoothing: Smoothing::fit(options.estimate, &counts, classes, &held_out),
            best_cost_level: prune::best_cost_level(&branches, &counts, &held_out),
            questions: events
                .schema()
                .features
                .iter()
                .map(|feature| feature.values.count() - 1)
                .sum(),
            p_values: OnceLock::new(),
            branches,
            counts,
            classes,
        };
        Ok(Self::prune(Arc::new(grown), options.pruning))
    }

    /// The same tree after more events, whose schema extends `schema`.
    pub(in crate::learn) fn adapted(
        &self,
        schema: &Schema,
        events: &Events,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let (branches, counts) =
            (self.branches().extended(schema, events.schema()), self.grown.counts.clone());
        let Nodes { branches, counts, cuts } =
            Nodes { branches, counts, cuts: self.cuts.clone() }.adapted(events, progress)?;
        let (classes, smoothing) = (events.schema().outputs(), self.grown.smoothing.clone());
        let grown = Grown {
            branches,
            counts,
            classes,
            smoothing,
            p_values: OnceLock::new(),
            ..*self.grown
        };
        Ok(Self { grown: Arc::new(grown), pruning: self.pruning, cuts, flat: OnceLock::new() })
    }

    /// The same grown tree under another pruning. This is cheap.
    pub fn pruned(&self, pruning: Pruning) -> Self {
        Self::prune(Arc::clone(&self.grown), pruning)
    }

    fn prune(grown: Arc<Grown>, Pruning { pruner, level }: Pruning) -> Self {
        let Grown { branches, counts, .. } = &*grown;
        let level = level.unwrap_or(match pruner {
            Pruner::None => 0.0,
            Pruner::Significance => 0.05,
            Pruner::CostComplexity => grown.best_cost_level,
            Pruner::Confidence => 0.25,
        });
        let cuts = match pruner {
            Pruner::None => vec![None; branches.len()],
            Pruner::Significance => {
                let p_values = grown
                    .p_values
                    .get_or_init(|| prune::p_values(branches, counts, grown.questions));
                prune::by_significance(branches, p_values, level)
            }
            Pruner::CostComplexity => prune::by_cost_complexity(branches, counts, level),
            Pruner::Confidence => prune::by_confidence(branches, counts, level),
        };
        Self { grown, pruning: Pruning::at(pruner, level), cuts, flat: OnceLock::new() }
    }

    /// The pruning in force, with its level filled in.
    pub fn pruning(&self) -> Pruning {
        self.pruning
    }

    /// The number of nodes that pruning left.
    pub fn nodes(&self) -> usize {
        self.kept().into_iter().filter(|&kept| kept).count()
    }

    pub fn nodes_grown(&self) -> usize {
        self.branches().len()
    }

    /// The questions that the pruned tree asks, parents first.
    pub fn questions(&self) -> Vec<&Question> {
        let kept = self.kept();
        (0..kept.len())
            .filter(|&node| kept[node])
            .filter_map(|node| Some(&self.asked(node)?.question))
            .collect()
    }

    /// The probability of each class for a row.
    pub fn probabilities(&self, row: &[u16]) -> &[f32] {
        self.flat.get_or_init(|| FlatTree::new(self)).probabilities(row)
    }

    /// Whether each node can still be reached.
    pub(in crate::learn) fn kept(&self) -> Vec<bool> {
        let mut kept = vec![true; self.nodes_grown()];
        for (node, split) in self.branches().splits() {
            for child in split.children() {
                kept[child] = kept[node] && self.cuts[node].is_none();
            }
        }
        kept
    }

    pub(in crate::learn) fn branches(&self) -> &Branches {
        &self.grown.branches
    }

    /// A node's split, unless it was cut.
    pub(in crate::learn) fn asked(&self, node: usize) -> Option<&Split> {
        self.branches().split(node).filter(|_| self.cuts[node].is_none())
    }

    pub(in crate::learn) fn cut(&self, node: usize) -> Option<Cut> {
        self.cuts[node]
    }

    pub(in crate::learn) fn events(&self, node: usize) -> f32 {
        total(&self.grown.counts[node])
    }

    /// The nodes that a row passes through, down to the first that asks nothing.
    pub(in crate::learn) fn pruned_path(&self, row: &[u16]) -> Vec<TreeNodeId> {
        let mut path: Vec<_> = self.branches().path(row).collect();
        let leaf = path.iter().position(|node| self.asked(node.index()).is_none());
        path.truncate(leaf.map_or(0, |leaf| leaf + 1));
        path
    }

    /// How many training events of a class reached a node, and how many in all. Adapting and
    /// AdaBoost weigh events, and then there are no real counts.
    pub(in crate::learn) fn real_count(&self, node: usize, class: u16) -> Option<(u64, u64)> {
        let counts = &self.grown.counts[node];
        let own = counts.iter().find(|(other, _)| *other == class).map_or(0.0, |&(_, count)| count);
        let all: u64 = counts.iter().map(|&(_, count)| count as u64).sum();
        counts.iter().all(|(_, count)| count.fract() == 0.0).then_some((own as u64, all))
    }

    /// The estimate at the end of a path from the root.
    pub(in crate::learn) fn estimate(&self, path: &[TreeNodeId]) -> Vec<f32> {
        let mut estimate = vec![1.0 / self.grown.classes as f32; self.grown.classes];
        for (node, parent) in path.iter().zip([TreeNodeId::ROOT].iter().chain(path)) {
            self.grown.smoothing.descend(
                &mut estimate,
                &self.grown.counts[node.index()],
                self.events(parent.index()),
            );
        }
        estimate
    }

    /// Visits each leaf of the pruned tree with its estimate.
    pub(super) fn for_each_leaf(&self, mut visit: impl FnMut(usize, &[f32])) {
        let mut waiting = vec![(0, 0, self.estimate(&[]))];
        while let Some((node, parent, mut estimate)) = waiting.pop() {
            self.grown.smoothing.descend(
                &mut estimate,
                &self.grown.counts[node],
                self.events(parent),
            );
            match self.asked(node).map(Split::children) {
                Some([no, yes]) => {
                    waiting.extend([(no, node, estimate.clone()), (yes, node, estimate)])
                }
                None => visit(node, &estimate),
            }
        }
    }

    fn is_sound(&self, schema: &Schema) -> bool {
        let Grown { branches, counts, classes, .. } = &*self.grown;
        let is_count = |&(class, count): &(u16, f32)| {
            usize::from(class) < *classes && (0.0..4e9).contains(&count)
        };
        branches.is_sound(schema)
            && [counts.len(), self.cuts.len()] == [branches.len(); 2]
            && counts.iter().flatten().all(is_count)
    }
}

impl DecisionTree {
    pub(in crate::learn) fn to_stored(&self, vote: f32) -> stored::Tree {
        let grown = &*self.grown;
        stored::Tree {
            vote,
            nodes: stored::Nodes(vec![grown.branches.to_stored()]),
            counts: Column(grown.counts.clone()),
            questions_tried: grown.questions,
            estimate: grown.smoothing.estimate.into(),
            smoothing: Column(grown.smoothing.weights.clone()),
            best_cost_level: grown.best_cost_level,
            pruner: self.pruning.pruner.into(),
            level: self.pruning.level,
            cuts: self.cuts.iter().map(|cut| cut.map(Into::into)).collect(),
        }
    }

    pub(in crate::learn) fn from_stored(
        mut stored: stored::Tree,
        binding: &Binding,
        schema: &Schema,
    ) -> Result<Self, LoadError> {
        let grown = Grown {
            branches: binding.branches(stored.nodes.0.pop().ok_or(LoadError::Damaged)?)?,
            counts: stored.counts.0,
            classes: schema.outputs(),
            questions: stored.questions_tried,
            smoothing: Smoothing { estimate: stored.estimate.into(), weights: stored.smoothing.0 },
            best_cost_level: stored.best_cost_level,
            p_values: OnceLock::new(),
        };
        let tree = Self {
            grown: Arc::new(grown),
            pruning: Pruning { pruner: stored.pruner.into(), level: stored.level },
            cuts: stored.cuts.0.into_iter().map(|cut| cut.map(Into::into)).collect(),
            flat: OnceLock::new(),
        };
        require(tree.is_sound(schema))?;
        Ok(tree)
    }
}
