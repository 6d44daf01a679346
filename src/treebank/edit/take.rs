//! Copies a subtree from one analysis of a sentence into another.

use std::collections::BTreeMap;

use super::links::{Links, indices, reindexed};
use super::refusal::{Refusal, refuse};
use super::side::{Side, attach_beside};
use crate::treebank::{Dialect, EditableId, EditableTree, NodeId, PhraseTree};

/// Replaces all that `tree` has over the words of `top`. Brackets that cross those words go.
pub(super) fn subtree(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    source: &PhraseTree,
    top: NodeId,
) -> Result<EditableId, Refusal> {
    let spoken = std::iter::once(top)
        .chain(source.ancestors(top))
        .find(|&node| !source.span(node).is_empty());
    let Some(top) = spoken.filter(|&top| top != source.root()) else {
        return refuse("there is no subtree here to take");
    };
    let span = source.span(top);
    if !source.is_phrase(top) {
        let tag = tree.word_nodes().nth(span.start).and_then(|word| tree.parent(word));
        let Some(tag) = tag.filter(|&tag| tree.is_preterminal(tag) && source.is_preterminal(top))
        else {
            return refuse("that word has no tag");
        };
        editable.set_text(tag.into(), source.text(top));
        return Ok(tag.into());
    }

    let is_above_in_source = |node: NodeId| {
        source
            .ancestors(top)
            .any(|above| above != source.root() && is_twin(tree, node, source, above))
    };
    let mut replaced: Vec<NodeId> = Vec::new();
    for node in tree.nodes().skip(1) {
        let own = tree.span(node);
        let inside = span.start <= own.start && own.end <= span.end;
        let overlaps = span.start < own.end && own.start < span.end;
        if !overlaps || replaced.last().is_some_and(|&last| tree.contains(last, node)) {
            continue;
        }
        if inside && !(tree.is_phrase(node) && is_above_in_source(node)) {
            replaced.push(node);
        } else if own.start > span.start || own.end < span.end {
            editable.unwrap(node.into());
        }
    }
    let Some(&first) = replaced.first() else { return refuse("there is no subtree here to take") };

    let mut copy = Copy { tree, source, top, nodes: Vec::new() };
    let taken = editable.add_copy(source, top);
    let mut waiting = vec![taken];
    while let Some(node) = waiting.pop() {
        copy.nodes.push(node);
        waiting.extend(editable.children(node).iter().rev());
    }
    attach_beside(editable, taken, first.into(), Side::Left);
    replaced.iter().for_each(|&node| editable.detach(node.into()));
    // A bare parse has no opinion on function tags and empty nodes, and no parse has one on markup.
    if *source == source.bare() {
        copy.keep_labels(editable, &replaced);
        copy.keep_empties(editable, &replaced, |_| true);
    } else {
        copy.renumber(editable);
        if !source.subtree(top).any(|node| is_markup(source, node)) {
            copy.keep_empties(editable, &replaced, |node| is_markup(tree, node));
        }
    }
    Ok(taken)
}

/// CorpusSearch's ID and CODE nodes, which are about the text and no part of its analysis.
fn is_markup(tree: &PhraseTree, node: NodeId) -> bool {
    tree.dialect() == Dialect::CorpusSearch
        && !tree.is_leaf(node)
        && matches!(tree.text(node), "ID" | "CODE")
}

fn is_twin(tree: &PhraseTree, node: NodeId, other: &PhraseTree, twin: NodeId) -> bool {
    tree.span(node) == other.span(twin) && tree.category(node) == other.category(twin)
}

/// A subtree of `source`, as copied into an editable copy of `tree`.
struct Copy<'a> {
    tree: &'a PhraseTree,
    source: &'a PhraseTree,
    top: NodeId,
    /// In the pre-order of the original.
    nodes: Vec<EditableId>,
}

impl Copy<'_> {
    fn of(&self, original: NodeId) -> EditableId {
        self.nodes[original.index() - self.top.index()]
    }

    /// The copied phrases that have words.
    fn phrases(&self) -> impl Iterator<Item = NodeId> {
        let source = self.source;
        source
            .subtree(self.top)
            .filter(move |&node| source.is_phrase(node) && !source.span(node).is_empty())
    }

    /// Gives the copied phrases the whole labels of their replaced twins.
    fn keep_labels(&self, editable: &mut EditableTree, replaced: &[NodeId]) {
        let tree = self.tree;
        for node in
            replaced.iter().flat_map(|&top| tree.subtree(top)).filter(|&node| tree.is_phrase(node))
        {
            if let Some(twin) = self.phrases().find(|&twin| is_twin(tree, node, self.source, twin))
            {
                editable.set_text(self.of(twin), tree.text(node));
            }
        }
    }

    /// Moves some of the replaced nodes that have no words into the copied phrase most like their
    /// parent.
    fn keep_empties(
        &self,
        editable: &mut EditableTree,
        replaced: &[NodeId],
        is_kept: impl Fn(NodeId) -> bool,
    ) {
        let (tree, source) = (self.tree, self.source);
        for node in
            replaced.iter().flat_map(|&top| tree.subtree(top)).filter(|&node| !tree.is_leaf(node))
        {
            let (span, parent) = (tree.span(node), tree.parent(node).unwrap_or(node));
            let is_outermost = replaced.contains(&node) || !tree.span(parent).is_empty();
            if !span.is_empty() || !is_outermost || !is_kept(node) {
                continue;
            }
            let next_in =
                |home| source.children(home).find(|&child| source.span(child).start == span.start);
            let has_gap =
                |&home: &NodeId| source.span(home).end == span.start || next_in(home).is_some();
            let likeness = |&home: &NodeId| {
                let (own, old) = (source.span(home), tree.span(parent));
                (source.category(home) == tree.category(parent), own == old, own.start == old.start)
            };
            let Some(home) = self.phrases().filter(has_gap).max_by_key(likeness) else { continue };
            editable.detach(node.into());
            match next_in(home) {
                Some(next) => attach_beside(editable, node.into(), self.of(next), Side::Left),
                None => editable.attach(node.into(), self.of(home), usize::MAX),
            }
        }
    }

    /// An index that reaches outside the subtree becomes the one that its partner has in this tree.
    fn renumber(&self, editable: &mut EditableTree) {
        let (tree, source) = (self.tree, self.source);
        let (links, span) = (Links::of(source), source.span(self.top));
        let mut fresh = Links::of(tree).fresh();
        let mut numbers = BTreeMap::new();
        let mut number = |index: u32| {
            let outside =
                links.bearers(index).iter().filter(|&&bearer| !source.contains(self.top, bearer));
            let mut twins = outside.flat_map(|&bearer| {
                let is_like = move |&node: &NodeId| {
                    let both_leaves = tree.is_leaf(node) && source.is_leaf(bearer);
                    is_twin(tree, node, source, bearer)
                        || both_leaves && tree.span(node) == source.span(bearer)
                };
                tree.nodes().filter(is_like)
            });
            let known = twins
                .find_map(|twin| indices(tree, twin).next().filter(|_| tree.span(twin) != span));
            known.unwrap_or_else(|| {
                fresh = fresh.saturating_add(1);
                fresh - 1
            })
        };
        for node in source.subtree(self.top) {
            let text = reindexed(source, node, |index| {
                Some(*numbers.entry(index).or_insert_with(|| number(index)))
            });
            editable.set_text(self.of(node), text);
        }
    }
}
