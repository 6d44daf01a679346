//! Adding, removing, relabelling and moving brackets.

use std::ops::Range;

use super::refusal::{Refusal, refuse, token};
use super::side::{Side, attach_beside};
use crate::treebank::{
    Dialect, EMPTY_TAG, EditableId, EditableTree, Label, NodeId, PhraseTree, spans_cross,
};

/// One or more adjacent sisters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub first: NodeId,
    pub last: NodeId,
}

impl Run {
    pub fn single(node: NodeId) -> Self {
        Self { first: node, last: node }
    }

    /// The smallest run that holds both nodes.
    pub fn between(tree: &PhraseTree, one: NodeId, other: NodeId) -> Self {
        let (left, right) = (one.min(other), one.max(other));
        if tree.contains(left, right) {
            return Self::single(left);
        }
        let highest_without = |node: NodeId, avoided: NodeId| {
            tree.ancestors(node)
                .take_while(|&above| !tree.contains(above, avoided))
                .last()
                .unwrap_or(node)
        };
        Self { first: highest_without(left, right), last: highest_without(right, left) }
    }

    /// The highest sisters that `may_hold` allows and that have just these words. There are none
    /// where a bracket crosses them.
    pub fn over(
        tree: &PhraseTree,
        words: &Range<usize>,
        may_hold: impl Fn(NodeId) -> bool,
    ) -> Option<Self> {
        let is_inside = |&node: &NodeId| {
            let own = tree.span(node);
            node != tree.root()
                && !own.is_empty()
                && words.start <= own.start
                && own.end <= words.end
        };
        let first = tree.nodes().filter(is_inside).find(|&node| may_hold(node))?;
        let sisters = std::iter::successors(Some(first), |&node| tree.next_sibling(node));
        Some(Self { first, last: sisters.filter(is_inside).last()? })
            .filter(|run| run.words(tree) == *words)
    }

    pub fn words(self, tree: &PhraseTree) -> Range<usize> {
        tree.span(self.first).start..tree.span(self.last).end
    }

    pub fn nodes(self, tree: &PhraseTree) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(self.first), |&node| tree.next_sibling(node))
            .take_while(move |&node| node <= self.last)
    }

    /// Whether a node is one of the sisters or lies below one.
    pub fn contains(self, tree: &PhraseTree, node: NodeId) -> bool {
        (self.first..self.last).contains(&node) || tree.contains(self.last, node)
    }

    /// The phrases that the run can move to: those above it and those that it touches.
    pub fn targets(self, tree: &PhraseTree) -> Vec<NodeId> {
        let (words, parent) = (self.words(tree), tree.parent(self.first));
        let fits = |&target: &NodeId| {
            let span = tree.span(target);
            if self.contains(tree, target) || Some(target) == parent || span.is_empty() {
                return false;
            }
            if !tree.contains(target, self.first) {
                return span.end == words.start || span.start == words.end;
            }
            // The run has to lie at an edge of the child that it leaves.
            let child = tree.children(target).find(|&child| tree.contains(child, self.first));
            child.is_some_and(|child| {
                tree.span(child).start == words.start || tree.span(child).end == words.end
            })
        };
        tree.nodes().filter(|&node| tree.is_phrase(node)).filter(fits).collect()
    }
}

pub(super) fn relabel(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
    text: &str,
) -> Result<EditableId, Refusal> {
    let text = token(text, "label")?;
    if tree.is_leaf(node) {
        // A word of an old file that has no tags gets its first.
        return wrap(editable, tree, Run::single(node), text);
    }
    if text == EMPTY_TAG || tree.text(node) == EMPTY_TAG {
        return refuse("a word and an empty node cannot turn into each other");
    }
    let (old, mut new) = (Label::parse(tree.text(node)), Label::parse(text));
    if tree.is_phrase(node)
        && (new.index, new.gap) == (None, None)
        && (old.index, old.gap) != (None, None)
    {
        (new.index, new.gap) = (old.index, old.gap);
        editable.set_text(node.into(), new.to_string());
    } else {
        editable.set_text(node.into(), text);
    }
    Ok(node.into())
}

pub(super) fn toggle_function(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
    function: &str,
) -> Result<EditableId, Refusal> {
    let function = token(function.trim_start_matches('-'), "function tag")?;
    if !tree.is_phrase(node) {
        return refuse("only a phrase has function tags");
    }
    if function.contains(['-', '=']) || function.bytes().all(|byte| byte.is_ascii_digit()) {
        return refuse("a function tag is one name, such as SBJ");
    }
    let mut label = Label::parse(tree.text(node));
    match label.functions.iter().position(|&other| other == function) {
        Some(position) => _ = label.functions.remove(position),
        None => label.functions.push(function),
    }
    editable.set_text(node.into(), label.to_string());
    Ok(node.into())
}

pub(super) fn wrap(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    run: Run,
    label: &str,
) -> Result<EditableId, Refusal> {
    let label = token(label, "label")?;
    if label == EMPTY_TAG || tree.is_leaf(run.first) && tree.tag(run.first).is_some() {
        return refuse("nothing can come between a word and its tag");
    }
    match (editable.place(run.first.into()), editable.place(run.last.into())) {
        (Some((parent, first)), Some((_, last))) => {
            Ok(editable.wrap(parent, first..last + 1, label))
        }
        _ => refuse("nothing can go around the outer bracket"),
    }
}

/// Brackets some words, and removes the brackets that cross them.
pub(super) fn bracket(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    words: &Range<usize>,
    label: &str,
) -> Result<EditableId, Refusal> {
    let crosses = |&node: &NodeId| spans_cross(tree.span(node), words.clone());
    tree.nodes().filter(crosses).for_each(|node| editable.unwrap(node.into()));
    let is_inside = |&node: &NodeId| {
        let own = tree.span(node);
        node != tree.root() && !own.is_empty() && words.start <= own.start && own.end <= words.end
    };
    let first = tree.nodes().find(is_inside);
    let last = tree.nodes().filter(is_inside).find(|&node| tree.span(node).end == words.end);
    match first.zip(last) {
        Some((first, last)) => wrap(editable, tree, Run { first, last }, label),
        None => refuse("the sentence has no such words"),
    }
}

/// Removes a bracket, or a whole empty node.
pub(super) fn unwrap(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
) -> Result<EditableId, Refusal> {
    let Some(parent) = tree.parent(node) else { return refuse("the outer bracket stays") };
    if tree.span(node).is_empty() {
        let above =
            tree.ancestors(node).find(|&above| !tree.span(above).is_empty()).unwrap_or(parent);
        editable.detach(node.into());
        return Ok(above.into());
    }
    let Some(child) = tree.first_child(node).filter(|_| tree.is_phrase(node)) else {
        return refuse("a word keeps its tag; put the cursor on a phrase to remove its bracket");
    };
    editable.unwrap(node.into());
    Ok(child.into())
}

pub(super) fn move_run(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    run: Run,
    target: NodeId,
) -> Result<EditableId, Refusal> {
    if !run.targets(tree).contains(&target) {
        return refuse("it cannot go there without crossing other words");
    }
    let mut home = EditableId::from(target);
    if is_adjoined(tree, run, target) {
        home = editable.add_bracket(tree.text(target));
        attach_beside(editable, home, target.into(), Side::Right);
        editable.set_text(target.into(), tree.category(target));
        editable.attach(target.into(), home, 0);
    }
    reattach(editable, tree, run, target, home);
    // What is left of `(NP (NP …) (PP …))` is one NP, not two.
    if let Some(parent) = tree.parent(run.first).filter(|&parent| tree.is_phrase(parent))
        && let &[only] = editable.children(parent.into())
        && editable.text(only) == tree.category(parent)
        && editable.children(only).iter().all(|&child| !editable.is_leaf(child))
        && !editable.is_leaf(only)
    {
        editable.unwrap(only);
    }
    Ok(run.first.into())
}

/// Penn style puts a postmodifier beside a base noun phrase, under a second NP, and not inside it.
fn is_adjoined(tree: &PhraseTree, run: Run, target: NodeId) -> bool {
    let is_postmodifier = |node| matches!(tree.category(node), "PP" | "SBAR" | "VP" | "RRC");
    tree.dialect() == Dialect::Penn
        && tree.category(target) == "NP"
        && !tree.contains(target, run.first)
        && target < run.first
        && is_postmodifier(run.last)
        && tree.children(target).last().is_some_and(|last| tree.is_preterminal(last))
        && tree
            .children(target)
            .all(|child| tree.category(child) != "NP" || is_possessive(tree, child))
}

fn is_possessive(tree: &PhraseTree, node: NodeId) -> bool {
    tree.children(node).last().is_some_and(|last| tree.text(last) == "POS")
}

/// Puts a run under `home`, at the place that its words have among those of `target`.
fn reattach(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    run: Run,
    target: NodeId,
    home: EditableId,
) {
    let start = tree.span(run.first).start;
    let position =
        match tree.children(target).enumerate().find(|&(_, child)| tree.contains(child, run.first))
        {
            Some((position, child)) => position + usize::from(tree.span(child).start < start),
            None if target < run.first => editable.children(home).len(),
            None => 0,
        };
    for (offset, node) in run.nodes(tree).enumerate() {
        editable.attach(node.into(), home, position + offset);
    }
}

pub(super) fn shift_edge(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
    side: Side,
    outward: bool,
) -> Result<EditableId, Refusal> {
    if !tree.is_phrase(node) {
        return refuse("put the cursor on a phrase to shift its edge");
    }
    if outward {
        let Some(neighbour) = side.neighbour(tree, node) else {
            return refuse("there is nothing more on that side");
        };
        editable.attach(
            neighbour.into(),
            node.into(),
            if side == Side::Left { 0 } else { usize::MAX },
        );
        return Ok(node.into());
    }
    let children: Vec<_> = tree.children(node).collect();
    let &[first, .., last] = &children[..] else { return refuse("it has only one child left") };
    let child = if side == Side::Left { first } else { last };
    editable.detach(child.into());
    attach_beside(editable, child.into(), node.into(), side);
    Ok(node.into())
}
