//! Any tree of any classifier, laid open for browsing.

use super::boost::BoostedTree;
use super::classifier::Body;
use super::question::Branches;
use super::{Classifier, Cut, DecisionTree, TreeNodeId};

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

impl NodeView {
    /// The three largest values: "NP 0.71, VP 0.20, S 0.05".
    pub fn leading_values(&self) -> String {
        let leading = self.values.iter().take(3).map(|(name, value)| format!("{name} {value:.2}"));
        leading.collect::<Vec<_>>().join(", ")
    }
}

impl Classifier {
    /// One of its trees, counted from 0.
    pub fn view(&self, index: usize) -> Option<TreeView> {
        if index >= self.tree_count() {
            return None;
        }
        let mut view = TreeView { classifier: self.clone(), index, parents: Vec::new(), kept: Vec::new() };
        let mut parents = vec![TreeNodeId::ROOT; view.branches().len()];
        for (node, split) in view.branches().splits() {
            split.children().into_iter().for_each(|child| parents[child] = TreeNodeId::new(node));
        }
        view.kept = self.decision_tree(index).map_or_else(|| vec![true; parents.len()], DecisionTree::kept);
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

    /// The nodes from the root down to `node`.
    pub fn path_to(&self, node: TreeNodeId) -> Vec<TreeNodeId> {
        let mut path: Vec<_> = std::iter::successors(Some(node), |&below| self.parent(below)).collect();
        path.reverse();
        path
    }

    /// The nodes that a row passes through, going on through pruned branches.
    pub fn path_of(&self, row: &[u16]) -> impl Iterator<Item = TreeNodeId> {
        self.branches().path(row)
    }

    pub fn node(&self, node: TreeNodeId) -> NodeView {
        let (schema, at) = (self.classifier.schema(), node.index());
        let (events, values, cut) = match self.source() {
            Source::Single(tree) => (tree.events(at), tree.estimate(&self.path_to(node)), tree.cut(at)),
            Source::Boosted(tree) => {
                let mean = |output: usize| tree.node_means(|scores| i32::from(scores[output]))[at];
                (mean(0).0, (0..schema.outputs()).map(|output| mean(output).1).collect(), None)
            }
        };
        let name =
            |class: usize| schema.classes.names().get(class).map_or("score", String::as_str).to_owned();
        let mut values: Vec<_> =
            values.into_iter().enumerate().map(|(class, value)| (name(class), value)).collect();
        values.sort_by(|a, b| b.1.total_cmp(&a.1));
        let split = self.branches().split(at);
        NodeView {
            question: split.map(|split| split.question.describe(schema, None)),
            events: events.round() as u64,
            gain: split.map_or(0.0, |split| split.gain),
            values,
            cut,
        }
    }
}
