//! Any tree of any classifier, laid open for browsing.

use std::fmt;

use super::boost::BoostedTree;
use super::classifier::Body;
use super::question::Branches;
use super::{Classifier, Cut, DecisionTree, TreeNodeId};
use crate::wording::{Task, factor, percent};

/// A class is not worth naming below this probability, or if its score moves by less than this.
const LEAST_PROBABILITY: f32 = 0.005;
const LEAST_SCORE: f32 = 0.05;
/// How many outcomes one line names.
const LEADING: usize = 3;

/// What is said of a node that has no outcome worth naming.
pub const NO_EFFECT: &str = "hardly changes the odds";

#[derive(Clone, Copy)]
enum Source<'a> {
    Single(&'a DecisionTree),
    Boosted(&'a BoostedTree),
}

/// One tree, pruned branches included. Making a view costs a pass over its nodes.
#[derive(Clone, Debug)]
pub struct TreeView {
    classifier: Classifier,
    index: usize,
    parents: Vec<TreeNodeId>,
    kept: Vec<bool>,
}

/// What there is to show of one node.
#[derive(Clone, Debug, PartialEq)]
pub struct NodeView {
    /// A leaf has none.
    pub question: Option<String>,
    pub events: u64,
    /// What the question gained in training: bits for a single tree, loss for a boosted one.
    pub gain: f32,
    /// Classes, largest first: with probabilities, or in a boosted tree with the nats that it adds.
    pub values: Vec<(String, f32)>,
    /// Why this node's question is no longer asked.
    pub cut: Option<Cut>,
}

/// One class at a node, in plain words.
pub struct Outcome {
    /// "ends its phrase"
    pub text: String,
    /// Its probability, or in a boosted tree what its odds are multiplied or divided by.
    pub figure: String,
    /// From -1 to 1, for drawing a bar.
    pub size: f32,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.text, self.figure)
    }
}

impl Classifier {
    /// The question at one node of one tree, about no sentence in particular.
    pub fn question_at(&self, tree: usize, node: TreeNodeId) -> Option<String> {
        let branches = match self.body() {
            Body::Trees(trees) => trees.get(tree)?.1.branches(),
            Body::Boosted(ensemble) => &ensemble.trees.get(tree)?.branches,
        };
        Some(branches.split(node.index())?.question.describe(self.schema()))
    }

    /// One of its trees, counted from 0.
    pub fn view(&self, index: usize) -> Option<TreeView> {
        if index >= self.tree_count() {
            return None;
        }
        let mut view =
            TreeView { classifier: self.clone(), index, parents: Vec::new(), kept: Vec::new() };
        let mut parents = vec![TreeNodeId::ROOT; view.branches().len()];
        for (node, split) in view.branches().splits() {
            split.children().into_iter().for_each(|child| parents[child] = TreeNodeId::new(node));
        }
        view.kept =
            self.decision_tree(index).map_or_else(|| vec![true; parents.len()], DecisionTree::kept);
        view.parents = parents;
        Some(view)
    }
}

impl TreeView {
    fn source(&self) -> Source<'_> {
        match self.classifier.body() {
            Body::Trees(trees) => Source::Single(&trees[self.index].1),
            Body::Boosted(ensemble) => Source::Boosted(&ensemble.trees[self.index]),
        }
    }

    pub(super) fn branches(&self) -> &Branches {
        match self.source() {
            Source::Single(tree) => tree.branches(),
            Source::Boosted(tree) => &tree.branches,
        }
    }

    pub fn classifier(&self) -> &Classifier {
        &self.classifier
    }

    /// Whether nodes hold scores to add up, not probabilities.
    pub fn is_boosted(&self) -> bool {
        matches!(self.source(), Source::Boosted(_))
    }

    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    pub fn parent(&self, node: TreeNodeId) -> Option<TreeNodeId> {
        (node != TreeNodeId::ROOT).then(|| self.parents[node.index()])
    }

    /// The yes child and the no child, whether or not they were pruned.
    pub fn children(&self, node: TreeNodeId) -> Option<[TreeNodeId; 2]> {
        self.branches().split(node.index()).map(|split| [split.child(true), split.child(false)])
    }

    /// Whether no cut lies above the node.
    pub fn is_kept(&self, node: TreeNodeId) -> bool {
        self.kept[node.index()]
    }

    /// Whether the node has a question that prediction still asks.
    pub fn is_asked(&self, node: TreeNodeId) -> bool {
        self.children(node).is_some_and(|[yes, _]| self.is_kept(yes))
    }

    /// Whether pruning cut the tree at this very node.
    pub fn is_cut(&self, node: TreeNodeId) -> bool {
        self.is_kept(node) && self.children(node).is_some() && !self.is_asked(node)
    }

    /// Why a node's question is not asked, or the node never reached, as a sentence.
    pub fn why_pruned(&self, node: TreeNodeId) -> Option<String> {
        let Source::Single(tree) = self.source() else { return None };
        if !self.is_kept(node) {
            return Some("Never reached, because a question above it was pruned.".to_owned());
        }
        Some(tree.cut(node.index())?.reason(tree.pruning().level?))
    }

    /// What a node's question gained in training.
    pub fn gain(&self, node: TreeNodeId) -> f32 {
        self.branches().split(node.index()).map_or(0.0, |split| split.gain)
    }

    /// How many training events reached a node. A boosted tree has only an estimate.
    pub fn events(&self, node: TreeNodeId) -> u64 {
        let events = match self.source() {
            Source::Single(tree) => tree.events(node.index()),
            Source::Boosted(tree) => tree.node_means(|_| 0)[node.index()].0,
        };
        events.round() as u64
    }

    /// The classes worth naming at a node, the most favoured first. A boosted tree may have none.
    pub fn outcomes(&self, node: &NodeView) -> Vec<Outcome> {
        let task = Task::of(self.classifier.name());
        let is_ranking = self.classifier.schema().classes.is_empty();
        let largest = node.values.iter().fold(1.0, |most: f32, (_, value)| most.max(value.abs()));
        let outcome = |&(ref class, value): &(String, f32)| {
            let figure = match self.is_boosted() {
                false if value >= LEAST_PROBABILITY => percent(value),
                true if value >= LEAST_SCORE => format!("odds {}", factor(value)),
                true if value <= -LEAST_SCORE => {
                    format!("odds {}", factor(value).replace('×', "÷"))
                }
                _ => return None,
            };
            let text = if is_ranking { task.candidate() } else { task.outcome(class) };
            Some(Outcome { text, figure, size: value / largest })
        };
        node.values.iter().filter_map(outcome).collect()
    }

    /// The first few of them: "is an NP (71%), is a VP (20%), is an S (5%)".
    pub fn leading_outcomes(&self, node: &NodeView) -> String {
        let leading: Vec<_> =
            self.outcomes(node).iter().take(LEADING).map(Outcome::to_string).collect();
        if leading.is_empty() { NO_EFFECT.to_owned() } else { leading.join(", ") }
    }

    /// The nodes from the root down to `node`.
    pub fn path_to(&self, node: TreeNodeId) -> Vec<TreeNodeId> {
        let mut path: Vec<_> =
            std::iter::successors(Some(node), |&below| self.parent(below)).collect();
        path.reverse();
        path
    }

    /// The nodes that a row passes through, going on through pruned branches.
    pub fn path_of(&self, row: &[u16]) -> impl Iterator<Item = TreeNodeId> {
        self.branches().path(row)
    }

    pub fn node(&self, node: TreeNodeId) -> NodeView {
        let (schema, at) = (self.classifier.schema(), node.index());
        let (values, cut) = match self.source() {
            Source::Single(tree) => (tree.estimate(&self.path_to(node)), tree.cut(at)),
            Source::Boosted(tree) => {
                let mean =
                    |output: usize| tree.node_means(|scores| i32::from(scores[output]))[at].1;
                ((0..schema.outputs()).map(mean).collect(), None)
            }
        };
        let name = |class: usize| {
            schema.classes.names().get(class).map_or("score", String::as_str).to_owned()
        };
        let mut values: Vec<_> =
            values.into_iter().enumerate().map(|(class, value)| (name(class), value)).collect();
        values.sort_by(|a, b| b.1.total_cmp(&a.1));
        let split = self.branches().split(at);
        NodeView {
            question: split.map(|split| split.question.describe(schema)),
            events: self.events(node),
            gain: self.gain(node),
            values,
            cut,
        }
    }
}
