//! Tree fragments that hold empty nodes, with how often they were right.

use std::fmt;

use super::nodes;
use crate::stored;
use crate::treebank::{Dialect, Label, NodeId, PhraseTree, TreeBuilder};

/// One node of a fragment. A fragment is its parts in pre-order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Part {
    pub label: String,
    pub depth: u32,
    /// Whether the part is inserted rather than matched.
    pub is_empty: bool,
    /// The index of another part.
    pub antecedent: Option<u32>,
}

impl Part {
    pub fn matched(label: &str, depth: u32) -> Self {
        Self { label: label.to_owned(), depth, is_empty: false, antecedent: None }
    }

    /// The parts of an empty subtree, without indices and function tags.
    pub fn of_empty(tree: &PhraseTree, top: NodeId, depth: u32) -> Vec<Self> {
        let mut parts: Vec<Self> = Vec::new();
        for node in tree.subtree(top) {
            let label = if tree.is_leaf(node) {
                nodes::kind(tree.text(node)).to_owned()
            } else if tree.is_phrase(node) {
                tree.category(node).to_owned()
            } else {
                Label { index: None, gap: None, ..Label::parse(tree.text(node)) }.to_string()
            };
            let above = tree.parent(node).filter(|_| node != top);
            let depth = above.map_or(depth, |above| parts[above.index() - top.index()].depth + 1);
            parts.push(Self { label, depth, is_empty: true, antecedent: None });
        }
        parts
    }
}

/// The length of the subtree with which these parts begin.
pub(super) fn subtree_len(parts: &[Part]) -> usize {
    1 + parts.iter().skip(1).take_while(|part| part.depth > parts[0].depth).count()
}

/// Adds a fragment to a tree, and returns where its first part went.
pub(super) fn build(parts: &[Part], builder: &mut TreeBuilder) -> Option<NodeId> {
    let (mut first, mut open) = (None, Vec::new());
    for (at, part) in parts.iter().enumerate() {
        let next = parts.get(at + 1).map_or(0, |next| next.depth);
        let node = if next > part.depth {
            open.push(part.depth);
            builder.open(&part.label)
        } else {
            builder.leaf(&part.label)
        };
        first.get_or_insert(node);
        while open.pop_if(|depth| *depth >= next).is_some() {
            builder.close();
        }
    }
    first
}

/// A fragment as a tree, with the categories on its frontier as leaves and indices counted from 1.
pub(super) fn draw(parts: &[Part]) -> PhraseTree {
    let mut shown = parts.to_vec();
    let mut antecedents: Vec<_> = parts.iter().filter_map(|part| part.antecedent).collect();
    antecedents.sort_unstable();
    antecedents.dedup();
    for (&antecedent, index) in antecedents.iter().zip(1..) {
        let traces = (0..parts.len()).filter(|&at| parts[at].antecedent == Some(antecedent));
        let leaves = traces.map(|at| at + subtree_len(&parts[at..]) - 1);
        for at in leaves.chain([antecedent as usize]).filter(|&at| at < parts.len()) {
            shown[at].label += &format!("-{index}");
        }
    }
    let mut builder = TreeBuilder::new(None, Dialect::Penn);
    build(&shown, &mut builder);
    builder.finish()
}

/// A fragment that says where empty nodes go. It prints as brackets.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(super) parts: Vec<Part>,
    /// How often it was extracted from the training trees.
    pub count: u32,
    /// How often it matched them once they were stripped.
    pub matches: u32,
    pub kept: bool,
}

impl Pattern {
    /// The pattern as a tree to draw. `…` stands for any children.
    pub fn tree(&self) -> PhraseTree {
        draw(&self.parts)
    }

    pub fn depth(&self) -> u32 {
        self.parts.iter().map(|part| part.depth).max().unwrap_or(0)
    }

    /// The share of its matches that were right.
    pub fn success(&self) -> f64 {
        f64::from(self.count) / self.trials()
    }

    /// The lower end of Wilson's 67% confidence interval for [`Self::success`] (section 2.4).
    pub fn discounted_success(&self) -> f64 {
        const Z: f64 = 0.974_113_877;
        let (rate, trials) = (self.success(), self.trials());
        let spread = Z * (rate * (1.0 - rate) / trials + Z * Z / (4.0 * trials * trials)).sqrt();
        (rate + Z * Z / (2.0 * trials) - spread) / (1.0 + Z * Z / trials)
    }

    fn trials(&self) -> f64 {
        f64::from(self.matches.max(self.count).max(1))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree().fmt(f)
    }
}

impl Pattern {
    pub(super) fn to_stored(&self) -> stored::Pattern {
        let part = |Part { label, depth, is_empty, antecedent }| stored::PatternPart {
            label,
            depth,
            is_empty,
            antecedent,
        };
        let parts = self.parts.iter().cloned().map(part).collect();
        stored::Pattern { parts, count: self.count, matches: self.matches, kept: self.kept }
    }

    pub(super) fn from_stored(stored: stored::Pattern) -> Self {
        let part = |stored::PatternPart { label, depth, is_empty, antecedent }| Part {
            label,
            depth,
            is_empty,
            antecedent,
        };
        let parts = stored.parts.into_iter().map(part).collect();
        Self { parts, count: stored.count, matches: stored.matches, kept: stored.kept }
    }
}
