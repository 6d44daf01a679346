//! Phrase structure with crossing branches, edge labels and secondary edges, as in NEGRA and TIGER.
//!
//! The rest of the program sees such a graph as a [`PhraseTree`] of [`Dialect::Negra`], which loses
//! nothing of it. An edge label is a function tag. A node whose branch crosses another is raised
//! until it no longer does, and a marker in its true parent shares its index:
//! `(S (PP-MO-1 …) (VAFIN-HD hat) (VP-OC (PP (-NONE- *BRANCH*-1)) …))`.

mod raise;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::spelling::{self, VIRTUAL_ROOT};
use super::{Dialect, EMPTY_TAG, Label, NodeId, PhraseTree, split_trace};

/// The edge label of a head, in NEGRA, TIGER, TüBa-D/Z and Lassy.
pub const HEAD: &str = "HD";
/// The leaf of a marker for a child that was raised.
const BRANCH: &str = "*BRANCH*";
/// The leaf of a marker for a secondary edge, whose label is the marker's function tag.
const SECONDARY: &str = "*SECONDARY*";

/// A phrase, or a word with its tag. All its text is spelled as [`spelling`] describes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GraphNode {
    pub category: String,
    /// The label of the edge to its parent, if it has one.
    pub edge: String,
    pub word: Option<String>,
    /// `None` stands for the virtual root.
    pub parent: Option<usize>,
    /// The label and the phrase of each further parent.
    pub secondary: Vec<(String, usize)>,
}

/// The words come in the order of the sentence, and phrases may stand anywhere among them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxGraph {
    pub nodes: Vec<GraphNode>,
    /// As [`PhraseTree::outer`].
    pub outer: Option<String>,
}

/// What a marker says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Marker {
    Branch,
    Secondary,
}

impl Marker {
    /// The kind and the index of a node that is a marker.
    pub fn at(tree: &PhraseTree, node: NodeId) -> Option<(Self, Option<u32>)> {
        let has_shape = tree.dialect() == Dialect::Negra
            && node != tree.root()
            && tree.end(node) == node.index() + 3
            && tree.text(NodeId::new(node.index() + 1)) == EMPTY_TAG;
        match split_trace(has_shape.then(|| tree.text(NodeId::new(node.index() + 2)))?) {
            (BRANCH, index) => Some((Self::Branch, index)),
            (SECONDARY, index) => Some((Self::Secondary, index)),
            _ => None,
        }
    }
}

/// A label of [`Dialect::Negra`], taken apart. Unlike in Penn's, `-LRB-` can have function tags.
pub fn parse_label(text: &str) -> Label<'_> {
    let category = spelling::category_of(text);
    Label::with_suffixes(category, &text[category.len()..])
}

/// A label of [`Dialect::Negra`] without its index and the virtual root's mark.
pub fn without_marks(text: &str) -> &str {
    let text = split_trace(text).0;
    text.strip_suffix(VIRTUAL_ROOT).and_then(|rest| rest.strip_suffix('-')).unwrap_or(text)
}

/// The edge label in a label of [`Dialect::Negra`].
pub fn edge_label(text: &str) -> String {
    parse_label(without_marks(text)).functions.join("-")
}

impl SyntaxGraph {
    /// The graph that a tree stands for, and the graph's node for each of the tree's. A marker has
    /// the node that it points to. A tree of another dialect loses its empty nodes and indices.
    pub fn of(tree: &PhraseTree) -> (Self, Vec<Option<usize>>) {
        let is_negra = tree.dialect() == Dialect::Negra;
        let mut graph = Self { nodes: Vec::new(), outer: tree.outer().map(str::to_owned) };
        let mut places = vec![None; tree.node_count()];
        let (mut markers, mut bearers) = (Vec::new(), FxHashMap::default());
        let mut next = 1;
        while next < tree.node_count() {
            let node = NodeId::new(next);
            let parent = tree.parent(node).and_then(|parent| places[parent.index()]);
            let marker = Marker::at(tree, node);
            if marker.is_some() || !is_negra && tree.span(node).is_empty() {
                markers.extend(marker.zip(parent).map(|(marker, parent)| (node, marker, parent)));
                next = tree.end(node);
                continue;
            }
            let mut label = match tree.text(node) {
                _ if tree.is_leaf(node) => Label::default(),
                text if is_negra => parse_label(text),
                text if tree.is_phrase(node) => Label::parse(text),
                text => Label { category: text, ..Label::default() },
            };
            let is_loose = label.functions.contains(&VIRTUAL_ROOT) && !tree.is_phrase(node);
            label.functions.retain(|function| *function != VIRTUAL_ROOT);
            if let Some(index) = label.index {
                bearers.entry(index).or_insert(graph.nodes.len());
            }
            let end = if tree.is_phrase(node) { next + 1 } else { tree.end(node) };
            places[next..end].fill(Some(graph.nodes.len()));
            graph.nodes.push(GraphNode {
                category: spelling::category(label.category),
                edge: label.functions.join("-"),
                word: (!tree.is_phrase(node)).then(|| tree.text(NodeId::new(end - 1)).to_owned()),
                parent: parent.filter(|_| !is_loose),
                secondary: Vec::new(),
            });
            next = end;
        }
        for (node, (marker, index), parent) in markers {
            let Some(&child) = index.and_then(|index| bearers.get(&index)) else { continue };
            places[node.index()..tree.end(node)].fill(Some(child));
            if marker == Marker::Secondary {
                let edge = parse_label(tree.text(node)).functions.join("-");
                graph.nodes[child].secondary.push((edge, parent));
            } else if !graph.dominates(child, parent) {
                graph.nodes[child].parent = Some(parent);
            }
        }
        (graph, places)
    }

    /// Whether `node` is `ancestor` or lies below it.
    pub fn dominates(&self, ancestor: usize, node: usize) -> bool {
        std::iter::successors(Some(node), |&below| self.nodes[below].parent)
            .any(|above| above == ancestor)
    }

    /// The children of each node by their first words, and last those of the virtual root. Phrases
    /// with no word below them are left out, and so is whatever hangs from a cycle.
    pub fn children(&self) -> Vec<Vec<usize>> {
        let root = self.nodes.len();
        let (mut children, mut is_listed) = (vec![Vec::new(); root + 1], vec![false; root]);
        for word in (0..root).filter(|&node| self.nodes[node].word.is_some()) {
            let mut next = Some(word);
            while let Some(node) = next.filter(|&node| !is_listed[node]) {
                is_listed[node] = true;
                next = self.nodes[node].parent;
                children[next.unwrap_or(root)].push(node);
            }
        }
        children
    }

    /// The nodes that [`Self::children`] reaches, each before those below it, with their depths.
    pub fn pre_order(&self) -> Vec<(usize, usize)> {
        pre_order(&self.children())
    }

    /// For each node, its first and its last word.
    pub fn extents(&self) -> Vec<(usize, usize)> {
        let mut extents = vec![(usize::MAX, 0); self.nodes.len()];
        for (node, _) in self.pre_order().into_iter().rev() {
            if self.nodes[node].word.is_some() {
                extents[node] = (node, node);
            }
            if let Some(parent) = self.nodes[node].parent {
                let ((first, last), own) = (extents[node], extents[parent]);
                extents[parent] = (first.min(own.0), last.max(own.1));
            }
        }
        extents
    }
}

/// The nodes below the last list's owner, each before those below it, with their depths from 0.
fn pre_order(children: &[Vec<usize>]) -> Vec<(usize, usize)> {
    let below =
        |node: usize, depth: usize| children[node].iter().rev().map(move |&own| (own, depth));
    let (mut order, mut waiting) = (Vec::new(), Vec::from_iter(below(children.len() - 1, 0)));
    while let Some((node, depth)) = waiting.pop() {
        order.push((node, depth));
        waiting.extend(below(node, depth + 1));
    }
    order
}

impl PhraseTree {
    /// Whether some of the tree's branches were raised.
    pub(crate) fn has_crossing_branches(&self) -> bool {
        self.dialect() == Dialect::Negra
            && self.nodes().any(|node| matches!(Marker::at(self, node), Some((Marker::Branch, _))))
    }

    /// The tree as Penn brackets can hold it: raised branches stay where they are shown, and there
    /// are no secondary edges, and no edge labels on tags.
    pub(crate) fn as_penn(&self) -> std::borrow::Cow<'_, Self> {
        if self.dialect() != Dialect::Negra {
            return std::borrow::Cow::Borrowed(self);
        }
        let text = |node| match self.text(node) {
            _ if Marker::at(self, node).is_some() => None,
            text if self.is_phrase(node) => Some(split_trace(text).0),
            _ => Some(self.category(node)),
        };
        std::borrow::Cow::Owned(self.filtered(text).in_dialect(Dialect::Penn))
    }

    /// The one tree of [`Dialect::Negra`] that stands for the same graph.
    pub(crate) fn as_negra(&self) -> Self {
        SyntaxGraph::of(self).0.raised().0
    }
}
