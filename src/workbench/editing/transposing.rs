//! Making in one place the edit that was made in another.

use crate::treebank::dependency::{Head, Row};
use crate::treebank::edit::{Edit, Run, UdEdit};
use crate::treebank::{Annotation, NodeId, PhraseTree};

/// The item that an edit is about, if it is of a kind that can be made elsewhere.
pub fn subject(edit: &Edit, annotation: &Annotation) -> Option<usize> {
    Some(match edit {
        Edit::Relabel { item, .. } | Edit::Respell { item, .. } | Edit::Join { item } => *item,
        Edit::ToggleFunction { node, .. }
        | Edit::Unwrap { node }
        | Edit::ShiftEdge { node, .. }
        | Edit::Unlink { node }
        | Edit::InsertEmpty { beside: node, .. } => node.index(),
        Edit::Wrap { run, .. } | Edit::Move { run, .. } => run.first.index(),
        Edit::Bracket { words, .. } => {
            let tree = annotation.phrases()?;
            tree.parent(tree.word_nodes().nth(words.start)?)?.index()
        }
        Edit::SetHead { unit, .. } | Edit::SetColumn { unit, .. } => *unit,
        Edit::Ud(
            UdEdit::SetField { row: Row::Word(word), .. }
            | UdEdit::DeleteWord(word)
            | UdEdit::ToggleSpace(word),
        ) => *word,
        _ => return None,
    })
}

/// The edit that does at an item of `to` what `edit` did in `from`. It may still be refused.
pub fn transposed(edit: &Edit, from: &Annotation, to: &Annotation, item: usize) -> Option<Edit> {
    let old = subject(edit, from).filter(|_| from.kind() == to.kind())?;
    let (node, trees) = (NodeId::new(item), from.phrases().zip(to.phrases()));
    Some(match (edit.clone(), trees) {
        (Edit::Relabel { .. }, Some((from, to)))
            if from.is_phrase(NodeId::new(old)) != to.is_phrase(node) =>
        {
            return None;
        }
        (Edit::Relabel { label, .. }, _) => Edit::Relabel { item, label },
        (Edit::Respell { text, .. }, _) => Edit::Respell { item, text },
        (Edit::Join { .. }, _) => Edit::Join { item },
        (Edit::ToggleFunction { function, .. }, _) => Edit::ToggleFunction { node, function },
        (Edit::Unwrap { .. }, _) => Edit::Unwrap { node },
        (Edit::Unlink { .. }, _) => Edit::Unlink { node },
        (Edit::ShiftEdge { side, outward, .. }, _) => Edit::ShiftEdge { node, side, outward },
        (Edit::InsertEmpty { side, label, kind, .. }, _) => {
            Edit::InsertEmpty { beside: node, side, label, kind }
        }
        (Edit::Wrap { run, label }, Some((from, to))) => {
            Edit::Wrap { run: as_long(run, from, to, node)?, label }
        }
        (Edit::Bracket { words, label }, Some((_, to))) => {
            let start = to.span(node).start;
            Edit::Bracket { words: start..start + words.len(), label }
        }
        (Edit::Move { run, target }, Some((from, to))) => {
            let moved = as_long(run, from, to, node)?;
            let like = (way(from, run, target), from.category(target));
            let rank = alike(from, run, like).iter().position(|&own| own == target)?;
            Edit::Move { run: moved, target: *alike(to, moved, like).get(rank)? }
        }
        (Edit::SetHead { head: Head::Unit(head), .. }, _) => {
            Edit::SetHead { unit: item, head: Head::Unit((item + head).checked_sub(old)?) }
        }
        (Edit::SetHead { head, .. }, _) => Edit::SetHead { unit: item, head },
        (Edit::SetColumn { token, column, value, .. }, _) => {
            Edit::SetColumn { unit: item, token, column, value }
        }
        (Edit::Ud(UdEdit::SetField { column, value, .. }), _) => {
            Edit::Ud(UdEdit::SetField { row: Row::Word(item), column, value })
        }
        (Edit::Ud(UdEdit::DeleteWord(_)), _) => Edit::Ud(UdEdit::DeleteWord(item)),
        (Edit::Ud(UdEdit::ToggleSpace(_)), _) => Edit::Ud(UdEdit::ToggleSpace(item)),
        _ => return None,
    })
}

/// As many sisters as a run has, from another node on.
fn as_long(run: Run, from: &PhraseTree, to: &PhraseTree, first: NodeId) -> Option<Run> {
    let mut sisters = std::iter::successors(Some(first), |&node| to.next_sibling(node));
    Some(Run { first, last: sisters.nth(run.nodes(from).count() - 1)? })
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Up,
    Left,
    Right,
}

fn way(tree: &PhraseTree, run: Run, target: NodeId) -> Way {
    match () {
        () if tree.contains(target, run.first) => Way::Up,
        () if target < run.first => Way::Left,
        () => Way::Right,
    }
}

/// The phrases of one category that a run can move to in one direction, the smallest first.
fn alike(tree: &PhraseTree, run: Run, like: (Way, &str)) -> Vec<NodeId> {
    let is_alike = |&target: &NodeId| (way(tree, run, target), tree.category(target)) == like;
    run.targets(tree).into_iter().rev().filter(is_alike).collect()
}
