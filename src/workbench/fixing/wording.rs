//! What a fix does, in the sentence's own words.

use std::ops::Range;

use crate::treebank::dependency::Head;
use crate::treebank::edit::{Edit, Run};
use crate::treebank::{Annotation, HeadTable, NodeId, PhraseTree};
use crate::workbench::item;
use crate::workbench::wording::with_article;

/// With more words than these, the middle ones are left out.
const MOST_QUOTED: usize = 5;

fn quoted(tree: &PhraseTree, span: Range<usize>) -> String {
    match Vec::from_iter(tree.words().skip(span.start).take(span.len()))[..] {
        [first, second, .., last] if span.len() > MOST_QUOTED => {
            format!("“{first} {second} … {last}”")
        }
        ref words => format!("“{}”", words.join(" ")),
    }
}

fn of_tree(tree: &PhraseTree, edit: &Edit) -> Option<String> {
    let of_run = |run: &Run| quoted(tree, run.words(tree));
    Some(match edit {
        Edit::Move { run, target } if tree.contains(*target, run.first) => {
            let head = tree.text(HeadTable::english().head_word(tree, *target));
            format!("lift {} into the {} of “{head}”", of_run(run), tree.category(*target))
        }
        Edit::Move { run, target } => {
            let head = tree.text(HeadTable::english().head_word(tree, *target));
            format!("attach {} to “{head}” ({})", of_run(run), tree.category(*target))
        }
        Edit::Wrap { run, label } => format!("add {} around {}", with_article(label), of_run(run)),
        Edit::Bracket { words, label } => {
            format!("regroup {} as {}", quoted(tree, words.clone()), with_article(label))
        }
        Edit::Unwrap { node } => {
            format!("remove the {} around {}", tree.category(*node), quoted(tree, tree.span(*node)))
        }
        Edit::Relabel { item, label } if tree.is_phrase(NodeId::new(*item)) => {
            let node = NodeId::new(*item);
            let [new, old] = [label, tree.category(node)].map(with_article);
            format!("call {} {new}, not {old}", quoted(tree, tree.span(node)))
        }
        _ => return None,
    })
}

pub(super) fn described(annotation: &Annotation, edit: &Edit) -> String {
    if let Some(text) = annotation.phrases().and_then(|tree| of_tree(tree, edit)) {
        return text;
    }
    let words = |at: usize| format!("“{}”", item::words(annotation, at));
    match (edit, annotation.dependencies()) {
        (&Edit::SetHead { unit, head: Head::Unit(head) }, _) => {
            format!("attach {} to {} ({})", words(unit), words(head), head + 1)
        }
        (&Edit::SetHead { unit, .. }, _) => format!("make {} the root", words(unit)),
        (Edit::SetColumn { unit, token, column, value }, Some(graph)) => {
            let old = graph.column(*unit, *token, *column).unwrap_or_default();
            format!("tag {} as {value}, not {old}", words(*unit))
        }
        (Edit::Relabel { item, label }, graph) => {
            let verb = if graph.is_some() { "label" } else { "tag" };
            format!("{verb} {} as {label}, not {}", words(*item), item::label(annotation, *item))
        }
        _ => String::new(),
    }
}
