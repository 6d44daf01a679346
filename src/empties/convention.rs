//! The ways in which treebanks write the same empty nodes.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::nodes::{self, Link, STARRED_ZERO, ZERO};
use crate::treebank::edit::IndexStyle;
use crate::treebank::{NodeId, PhraseTree, split_trace};

/// This many trees are enough to tell a treebank's convention.
const TELLING_TREES: usize = 1000;

/// How indices and the empty complementiser are written. The default is the Penn Treebank's way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Convention {
    pub indices: IndexStyle,
    /// `*0*` rather than `0`.
    pub(super) starred_zero: bool,
}

impl Convention {
    pub const PENN: Self = Self { indices: IndexStyle::OnLeaf, starred_zero: false };
    pub const CRAFT: Self = Self { indices: IndexStyle::OnParent, starred_zero: true };

    /// What most of these trees do, if any of them shows it.
    pub fn of<'a>(trees: impl IntoIterator<Item = &'a PhraseTree>) -> Option<Self> {
        let (mut indices, mut zeros) = ([0_usize; 2], [0_usize; 2]);
        for tree in trees {
            for empty in nodes::empty_nodes(tree) {
                let (spelling, index) = split_trace(tree.text(empty.leaf));
                if empty.kind == ZERO {
                    zeros[usize::from(spelling == STARRED_ZERO)] += 1;
                } else if empty.antecedent.is_some() {
                    indices[usize::from(index.is_none())] += 1;
                }
            }
        }
        let majority = |[penn, craft]: [usize; 2]| (penn + craft > 0).then_some(craft > penn);
        let (indices, zeros) = (majority(indices), majority(zeros));
        let style = if indices.or(zeros)? { IndexStyle::OnParent } else { IndexStyle::OnLeaf };
        Some(Self { indices: style, starred_zero: zeros.or(indices)? })
    }

    /// What the first trees that show it do. Where treebanks are mixed, that is the first
    /// treebank's way.
    pub fn of_first<'a>(trees: impl IntoIterator<Item = &'a PhraseTree>) -> Self {
        let mut trees = trees.into_iter().peekable();
        while trees.peek().is_some() {
            if let Some(convention) = Self::of(trees.by_ref().take(TELLING_TREES)) {
                return convention;
            }
        }
        Self::default()
    }

    /// Adds function tags and fresh indices to a tree that has its empty nodes and neither of
    /// these.
    pub(super) fn write(
        self,
        tree: &PhraseTree,
        functions: &[(NodeId, &str)],
        links: &[Link],
    ) -> PhraseTree {
        let mut texts: Vec<Option<String>> = vec![None; tree.node_count()];
        let leaves: FxHashMap<_, _> =
            nodes::unlinked(tree).map(|empty| (empty.node, empty.leaf)).collect();
        for &leaf in leaves.values().filter(|&&leaf| self.starred_zero && tree.text(leaf) == ZERO) {
            texts[leaf.index()] = Some(STARRED_ZERO.to_owned());
        }
        let mut append = |node: NodeId, suffix: &str| {
            let text = texts[node.index()].get_or_insert_with(|| tree.text(node).to_owned());
            text.push('-');
            text.push_str(suffix);
        };
        for &(node, tags) in functions {
            append(node, tags);
        }
        let antecedents: FxHashMap<_, _> = links.iter().copied().collect();
        let index_on_parent = self.indices == IndexStyle::OnParent;
        // Each bearer of an index, with the antecedent that the index stands for.
        let mut bearers = Vec::new();
        for &(empty, antecedent) in links {
            let chain = successors(Some(antecedent), |node| antecedents.get(node).copied());
            let on_parent = index_on_parent && nodes::takes_index(tree, empty);
            let head = chain
                .take(if index_on_parent { links.len() } else { 1 })
                .last()
                .unwrap_or(antecedent);
            let bearer = if on_parent { Some(&empty) } else { leaves.get(&empty) };
            if let Some(&bearer) = bearer.filter(|_| nodes::takes_index(tree, head)) {
                bearers.extend([(head, head), (bearer, head)]);
            }
        }
        bearers.sort_unstable();
        bearers.dedup_by_key(|(bearer, _)| *bearer);
        let mut indices = FxHashMap::default();
        for (bearer, head) in bearers {
            let fresh = indices.len() + 1;
            append(bearer, &indices.entry(head).or_insert(fresh).to_string());
        }
        tree.filtered(|node| Some(texts[node.index()].as_deref().unwrap_or(tree.text(node))))
    }
}
