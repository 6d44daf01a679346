//! Finds a tree's empty nodes and their antecedents, wherever it writes its indices.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::treebank::{Dialect, EMPTY_TAG, Label, NodeId, PhraseTree, split_trace};

/// The kind of an empty complementiser or relative pronoun, which CRAFT spells `*0*`.
pub(super) const ZERO: &str = "0";
pub(super) const STARRED_ZERO: &str = "*0*";

/// An empty node and its antecedent.
pub(super) type Link = (NodeId, NodeId);

/// One empty element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EmptyNode<'t> {
    /// The phrase that holds the element alone, or else its tag.
    pub node: NodeId,
    pub leaf: NodeId,
    /// The category of the phrase above it.
    pub category: &'t str,
    /// Such as `*T*`, without an index.
    pub kind: &'t str,
    /// The next link of its chain, which may be empty too.
    pub antecedent: Option<NodeId>,
}

pub(super) fn is_empty_leaf(tree: &PhraseTree, node: NodeId) -> bool {
    tree.is_leaf(node) && !tree.is_word(node) && !matches!(tree.tag(node), Some("ID" | "CODE"))
}

pub(super) fn kind(leaf: &str) -> &str {
    match split_trace(leaf).0 {
        STARRED_ZERO => ZERO,
        kind => kind,
    }
}

/// CorpusSearch puts a leaf straight under its phrase, as in `(WNP-1 0)`.
pub(super) fn takes_index(tree: &PhraseTree, node: NodeId) -> bool {
    tree.is_phrase(node) || tree.dialect() == Dialect::CorpusSearch && tree.is_preterminal(node)
}

fn label_index(tree: &PhraseTree, node: NodeId) -> Option<u32> {
    let text = tree.text(node);
    let may_have_one = text.bytes().any(|byte| byte.is_ascii_digit()) && takes_index(tree, node);
    may_have_one.then(|| Label::parse(text).index)?
}

/// The empty elements from left to right, with no antecedents yet.
pub(super) fn unlinked(tree: &PhraseTree) -> impl Iterator<Item = EmptyNode<'_>> {
    tree.nodes().filter(|&leaf| is_empty_leaf(tree, leaf)).map(|leaf| {
        let tag = tree.parent(leaf).filter(|&tag| tree.is_preterminal(tag)).unwrap_or(leaf);
        let phrase =
            tree.parent(tag).filter(|_| tag == leaf || tree.text(tag) == EMPTY_TAG).unwrap_or(tag);
        let is_alone = phrase != tree.root() && tree.children(phrase).nth(1).is_none();
        EmptyNode {
            node: if is_alone { phrase } else { tag },
            leaf,
            category: Label::category_of(tree.text(phrase)),
            kind: kind(tree.text(leaf)),
            antecedent: None,
        }
    })
}

/// The links from an empty subject or a passive's trace to a phrase that is marked as an adjunct.
/// Only an argument can be the antecedent of those.
pub(super) fn links_to_adjuncts(
    tree: &PhraseTree,
    links: &[Link],
    functions: &[(NodeId, &str)],
) -> Vec<Link> {
    const ADJUNCTS: [&str; 8] = ["ADV", "DIR", "EXT", "LOC", "MNR", "PRP", "TMP", "VOC"];
    let is_adjunct = |phrase: NodeId| {
        let tags =
            || functions.iter().filter(|own| own.0 == phrase).flat_map(|own| own.1.split('-'));
        tags().any(|tag| ADJUNCTS.contains(&tag)) && tags().all(|tag| tag != "SBJ")
    };
    let needs_argument = |empty: NodeId| {
        unlinked(tree).any(|own| own.node == empty && matches!(own.kind, "*" | "*PRO*"))
    };
    links
        .iter()
        .copied()
        .filter(|&(empty, phrase)| is_adjunct(phrase) && needs_argument(empty))
        .collect()
}

/// The empty elements from left to right. Following antecedents never leads round in a circle.
pub fn empty_nodes(tree: &PhraseTree) -> Vec<EmptyNode<'_>> {
    let mut empties: Vec<_> = unlinked(tree).collect();
    if empties.is_empty() {
        return empties;
    }
    let mut bearers = FxHashMap::<u32, Vec<NodeId>>::default();
    for node in tree.nodes() {
        if let Some(index) = label_index(tree, node) {
            bearers.entry(index).or_default().push(node);
        }
    }
    for at in 0..empties.len() {
        let empty = empties[at];
        let index = split_trace(tree.text(empty.leaf)).1.or_else(|| label_index(tree, empty.node));
        let found = index.and_then(|index| antecedent(tree, &empty, bearers.get(&index)?));
        empties[at].antecedent = found.filter(|&found| !leads_to(&empties, found, empty.node));
    }
    empties
}

/// Whether the chain of antecedents from one node reaches another.
pub(super) fn leads_to(empties: &[EmptyNode<'_>], from: NodeId, to: NodeId) -> bool {
    let next = |node: &NodeId| {
        empties[empties.binary_search_by_key(node, |empty| empty.node).ok()?].antecedent
    };
    std::iter::successors(Some(from), next).any(|node| node == to)
}

pub(super) fn links(tree: &PhraseTree) -> Vec<Link> {
    empty_nodes(tree).iter().filter_map(|empty| Some((empty.node, empty.antecedent?))).collect()
}

/// Where a whole chain shares one index, its order has to be read from the shape of the tree.
fn antecedent(tree: &PhraseTree, empty: &EmptyNode<'_>, bearers: &[NodeId]) -> Option<NodeId> {
    if empty.kind == ZERO {
        return None;
    }
    let mut others = bearers.iter().copied().filter(|&bearer| bearer != empty.node);
    let parent = tree.parent(empty.node)?;
    let commands = |&node: &NodeId| match tree.parent(node) {
        Some(above) if above == parent => node < empty.node,
        above => above.is_some_and(|above| tree.contains(above, empty.node)),
    };
    // An NP trace or PRO is bound by the nearest node that c-commands it, which may be a trace
    // itself.
    let binders = others.clone().filter(commands).filter(|_| matches!(empty.kind, "*" | "*PRO*"));
    let binder = binders.max_by_key(|&node| (tree.parent(node), Reverse(node)));
    let is_filler =
        |&node: &NodeId| !tree.span(node).is_empty() || tree.text(node).starts_with('W');
    let is_on_leaf = split_trace(tree.text(empty.leaf)).1.is_some();
    // Failing those, the first of some empty nodes that share an index heads the chain.
    let is_earlier = |node: NodeId| node < empty.node && !tree.contains(parent, node);
    binder
        .or_else(|| others.clone().find(is_filler))
        .or_else(|| others.find(|&node| is_on_leaf || is_earlier(node)))
}
