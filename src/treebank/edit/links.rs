//! Empty nodes, and the indices that tie them to their antecedents.

use std::collections::{BTreeMap, BTreeSet};

use super::refusal::{Refusal, refuse, token};
use super::side::{Side, attach_beside};
use crate::treebank::{
    Dialect, EMPTY_TAG, EditableId, EditableTree, Label, NodeId, PhraseTree, split_trace,
    trace_index,
};

/// Where a treebank writes the index of a trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum IndexStyle {
    /// `(NP (-NONE- *T*-1))`
    #[default]
    OnLeaf,
    /// `(NP-1 (-NONE- *T*))`
    OnParent,
}

/// For each index of a tree, the phrases and empty leaves that bear it.
pub struct Links(BTreeMap<u32, Vec<NodeId>>);

impl Links {
    pub fn of(tree: &PhraseTree) -> Self {
        let mut bearers = BTreeMap::<u32, Vec<NodeId>>::new();
        for node in tree.nodes() {
            for index in indices(tree, node) {
                bearers.entry(index).or_default().push(node);
            }
        }
        Self(bearers)
    }

    /// The other nodes that share an index with a node, or with the empty element that it holds.
    pub fn partners(&self, tree: &PhraseTree, node: NodeId) -> Vec<NodeId> {
        let own = own_bearers(tree, node);
        let shared =
            self.0.values().filter(|bearers| bearers.iter().any(|bearer| own.contains(bearer)));
        shared.flatten().copied().filter(|bearer| !own.contains(bearer)).collect()
    }

    pub(super) fn bearers(&self, index: u32) -> &[NodeId] {
        self.0.get(&index).map_or(&[], Vec::as_slice)
    }

    /// An index that nothing bears.
    pub(super) fn fresh(&self) -> u32 {
        self.0.last_key_value().map_or(1, |(index, _)| index.saturating_add(1))
    }

    /// The indices that stand alone, or on traces with no antecedent.
    pub(super) fn dangling(&self, tree: &PhraseTree) -> BTreeSet<u32> {
        let is_trace = |&node: &NodeId| tree.is_leaf(node) || is_bound_trace(tree, node);
        let dangles = |bearers: &[NodeId]| bearers.len() < 2 || bearers.iter().all(is_trace);
        self.0.iter().filter(|(_, bearers)| dangles(bearers)).map(|(&index, _)| index).collect()
    }
}

/// The index and the gap index of a phrase, or the index of an empty leaf.
pub(super) fn indices(tree: &PhraseTree, node: NodeId) -> impl Iterator<Item = u32> + use<> {
    let text = tree.text(node);
    let found = if tree.is_leaf(node) {
        [trace_index(text).filter(|_| !tree.is_word(node)), None]
    } else if can_bear(tree, node) {
        let label = Label::parse(text);
        [label.index, label.gap]
    } else {
        [None; 2]
    };
    found.into_iter().flatten()
}

/// CorpusSearch puts a leaf straight under its phrase, as in `(WNP-1 0)`, and in NEGRA a word's own
/// branch may cross.
fn can_bear(tree: &PhraseTree, node: NodeId) -> bool {
    tree.is_phrase(node) || tree.is_preterminal(node) && tree.dialect() != Dialect::Penn
}

/// The leaf of a node that holds one empty element and nothing else.
fn empty_leaf(tree: &PhraseTree, node: NodeId) -> Option<NodeId> {
    let mut leaves = tree.subtree(node).filter(|&below| tree.is_leaf(below));
    leaves.next().filter(|_| tree.span(node).is_empty() && leaves.next().is_none())
}

/// A node, or for an empty element its leaf and the phrase above it.
fn own_bearers(tree: &PhraseTree, node: NodeId) -> Vec<NodeId> {
    match empty_leaf(tree, node) {
        Some(leaf) => {
            let phrase = tree.ancestors(leaf).find(|&above| can_bear(tree, above));
            [leaf]
                .into_iter()
                .chain(phrase.filter(|&phrase| tree.span(phrase).is_empty()))
                .collect()
        }
        None => vec![node],
    }
}

/// Whether a phrase is a trace of a kind that cannot be its own antecedent, with no index on its
/// leaf.
fn is_bound_trace(tree: &PhraseTree, node: NodeId) -> bool {
    empty_leaf(tree, node)
        .is_some_and(|leaf| matches!(tree.text(leaf), "*T*" | "*RNR*" | "*ICH*" | "*EXP*"))
}

/// A node's text with its indices changed or dropped.
pub(super) fn reindexed(
    tree: &PhraseTree,
    node: NodeId,
    mut new: impl FnMut(u32) -> Option<u32>,
) -> String {
    let text = tree.text(node);
    if indices(tree, node).next().is_none() {
        return text.to_owned();
    }
    if tree.is_leaf(node) {
        let (kind, index) = split_trace(text);
        return index
            .and_then(new)
            .map_or_else(|| kind.to_owned(), |index| format!("{kind}-{index}"));
    }
    let label = Label::parse(text);
    Label { index: label.index.and_then(&mut new), gap: label.gap.and_then(&mut new), ..label }
        .to_string()
}

/// Faults that the file already had are not an edit's doing, and are left as they are.
fn newly_dangling(before: Option<&PhraseTree>, after: &PhraseTree) -> BTreeSet<u32> {
    let old = before.map(|before| Links::of(before).dangling(before)).unwrap_or_default();
    &Links::of(after).dangling(after) - &old
}

pub(super) fn refuse_new_dangling(
    before: Option<&PhraseTree>,
    after: &PhraseTree,
) -> Result<(), Refusal> {
    match newly_dangling(before, after).first() {
        Some(index) => refuse(format!("index {index} would have no trace or no antecedent")),
        None => Ok(()),
    }
}

/// Refuses a typed index that leads nowhere, which would otherwise vanish unexplained.
pub(super) fn refuse_new_index(before: &PhraseTree, after: &PhraseTree) -> Result<(), Refusal> {
    let known = Links::of(before);
    match newly_dangling(Some(before), after)
        .into_iter()
        .find(|&index| known.bearers(index).is_empty())
    {
        Some(index) => {
            refuse(format!("nothing else has index {index}; link the two nodes instead"))
        }
        None => Ok(()),
    }
}

/// Drops the indices whose partners an edit took away.
pub(super) fn without_new_dangling(before: &PhraseTree, after: PhraseTree) -> PhraseTree {
    let dangling = newly_dangling(Some(before), &after);
    if dangling.is_empty() {
        return after;
    }
    let (links, mut editable) = (Links::of(&after), EditableTree::new(&after));
    for &node in dangling.iter().flat_map(|&index| links.bearers(index)) {
        editable.set_text(
            node.into(),
            reindexed(&after, node, |index| (!dangling.contains(&index)).then_some(index)),
        );
    }
    editable.finish()
}

pub(super) fn insert_empty(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    beside: NodeId,
    side: Side,
    label: &str,
    kind: &str,
) -> Result<EditableId, Refusal> {
    if tree.parent(beside).is_none() || tree.is_leaf(beside) && tree.tag(beside).is_some() {
        return refuse("an empty node goes beside a phrase or a tagged word");
    }
    let mut top = editable.add_leaf(token(kind, "kind of empty node")?);
    let tag = (tree.dialect() == Dialect::Penn && label != EMPTY_TAG).then_some(EMPTY_TAG);
    for text in tag.into_iter().chain([token(label, "label")?]) {
        let bracket = editable.add_bracket(text);
        editable.attach(top, bracket, 0);
        top = bracket;
    }
    attach_beside(editable, top, beside.into(), side);
    Ok(top)
}

pub(super) fn link(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
    antecedent: NodeId,
    style: IndexStyle,
) -> Result<EditableId, Refusal> {
    let own = own_bearers(tree, node);
    let bearer = if style == IndexStyle::OnLeaf { own[0] } else { own[own.len() - 1] };
    let is_empty_leaf = tree.is_leaf(bearer) && !tree.is_word(bearer);
    if !can_bear(tree, antecedent) || !(is_empty_leaf || can_bear(tree, bearer)) {
        return refuse("only phrases and empty nodes take an index");
    }
    if own.contains(&antecedent) || is_bound_trace(tree, antecedent) && style == IndexStyle::OnLeaf
    {
        return refuse("that cannot be its antecedent");
    }
    let mut label = Label::parse(tree.text(antecedent));
    let index = *label.index.get_or_insert_with(|| Links::of(tree).fresh());
    editable.set_text(antecedent.into(), label.to_string());
    let text = if is_empty_leaf {
        format!("{}-{index}", split_trace(tree.text(bearer)).0)
    } else {
        Label { index: Some(index), ..Label::parse(tree.text(bearer)) }.to_string()
    };
    editable.set_text(bearer.into(), text);
    Ok(node.into())
}

pub(super) fn unlink(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
) -> Result<EditableId, Refusal> {
    let indexed =
        own_bearers(tree, node).into_iter().find(|&own| indices(tree, own).next().is_some());
    let Some(bearer) = indexed else { return refuse("it has no index") };
    editable.set_text(bearer.into(), reindexed(tree, bearer, |_| None));
    Ok(node.into())
}
