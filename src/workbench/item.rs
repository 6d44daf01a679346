//! What a cursor can rest on: a node of a tree, a tagged word, or a unit of a graph, each by
//! position.

use std::ops::Range;

use crate::learn::Subject;
use crate::treebank::{Annotation, NodeId, PhraseTree};

/// One more than the largest item.
pub fn count(annotation: &Annotation) -> usize {
    match annotation {
        Annotation::Words(words) => words.len(),
        Annotation::Tagged(words) => words.len(),
        Annotation::Phrases(tree) => tree.node_count(),
        Annotation::Dependencies(graph) => graph.units().len(),
    }
}

/// Whether a cursor can rest on a node. A word and its tag count as one.
pub fn is_stop(tree: &PhraseTree, node: NodeId) -> bool {
    node != tree.root() && !(tree.is_leaf(node) && tree.tag(node).is_some())
}

/// Every item on which a cursor can rest.
pub fn stops(annotation: &Annotation) -> impl Iterator<Item = usize> {
    let tree = annotation.phrases();
    (0..count(annotation)).filter(move |&at| tree.is_none_or(|tree| is_stop(tree, NodeId::new(at))))
}

/// The nearest item on which a cursor can rest.
pub fn settle(annotation: &Annotation, item: usize) -> usize {
    let last = count(annotation).saturating_sub(1);
    let Some(tree) = annotation.phrases() else { return item.min(last) };
    let node = NodeId::new(item.max(1).min(last));
    if is_stop(tree, node) { node.index() } else { tree.parent(node).map_or(0, NodeId::index) }
}

/// The positions of an item's words.
pub fn span(annotation: &Annotation, item: usize) -> Range<usize> {
    match annotation {
        _ if item >= count(annotation) => 0..0,
        Annotation::Phrases(tree) => tree.span(NodeId::new(item)),
        Annotation::Dependencies(graph) => {
            let start = graph.units()[..item].iter().map(|unit| unit.tokens.len()).sum();
            start..start + graph.units()[item].tokens.len()
        }
        _ => item..item + 1,
    }
}

/// The item that best stands for some words: the smallest that holds them all.
pub fn covering(annotation: &Annotation, words: &Range<usize>) -> usize {
    let holds =
        |own: Range<usize>| own.start <= words.start && words.end.max(words.start + 1) <= own.end;
    let found = match annotation {
        Annotation::Phrases(tree) => tree
            .nodes()
            .rfind(|&node| is_stop(tree, node) && holds(tree.span(node)))
            .map(NodeId::index),
        _ => (0..count(annotation)).find(|&item| span(annotation, item).end > words.start),
    };
    settle(annotation, found.unwrap_or(0))
}

/// The item that a decision is about.
pub fn of_subject(annotation: &Annotation, subject: Subject) -> usize {
    match (subject, annotation) {
        (Subject::Word(word), Annotation::Phrases(_) | Annotation::Dependencies(_)) => {
            covering(annotation, &(word..word + 1))
        }
        (Subject::Node(item) | Subject::Word(item) | Subject::Unit(item), _) => {
            settle(annotation, item)
        }
    }
}

/// An item's label, tag or relation.
pub fn label(annotation: &Annotation, item: usize) -> &str {
    match annotation {
        _ if item >= count(annotation) => "",
        Annotation::Words(_) => "",
        Annotation::Tagged(words) => &words[item].tag,
        Annotation::Phrases(tree) => tree.text(NodeId::new(item)),
        Annotation::Dependencies(graph) => &graph.units()[item].relation,
    }
}

/// An item's words, with the middle left out if there are many.
pub fn words(annotation: &Annotation, item: usize) -> String {
    let words: Vec<&str> = match annotation {
        _ if item >= count(annotation) => Vec::new(),
        Annotation::Dependencies(graph) => return graph.units()[item].text(),
        Annotation::Phrases(tree) => {
            let (top, is_empty) = (NodeId::new(item), span(annotation, item).is_empty());
            let shown =
                |&node: &NodeId| if is_empty { tree.is_leaf(node) } else { tree.is_word(node) };
            tree.subtree(top).filter(shown).map(|leaf| tree.text(leaf)).collect()
        }
        _ => vec![annotation.words()[item]],
    };
    match words.len() {
        ..=7 => words.join(" "),
        count => format!("{} … {}", words[..4].join(" "), words[count - 2..].join(" ")),
    }
}

/// An item as a person would name it: `NP the seals`.
pub fn describe(annotation: &Annotation, item: usize) -> String {
    match annotation {
        Annotation::Words(_) | Annotation::Dependencies(_) => words(annotation, item),
        _ => format!("{} {}", label(annotation, item), words(annotation, item)),
    }
}

/// The same in the least room: `NP the…seals`.
pub fn outline(annotation: &Annotation, item: usize) -> String {
    match annotation.words().get(span(annotation, item)) {
        Some([first, _, .., last]) if annotation.phrases().is_some() => {
            format!("{} {first}…{last}", label(annotation, item))
        }
        _ => describe(annotation, item),
    }
}
