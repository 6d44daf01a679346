//! The single edits of a phrase tree that are worth weighing.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::likely::Candidate;
use crate::treebank::edit::{Constraint, Edit, Run, Version};
use crate::treebank::{Annotation, Label, NodeId, PhraseTree};
use crate::workbench::item::is_stop;

/// Longer sentences have too many moves to try them all, and get only those that the model names.
const LONGEST_WITH_MOVES: usize = 150;

fn spoken_phrases(tree: &PhraseTree) -> impl Iterator<Item = NodeId> {
    tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty())
}

/// The phrases with words that each tree has and the other lacks, in pre-order.
pub fn changed_phrases(one: &PhraseTree, other: &PhraseTree) -> [Vec<NodeId>; 2] {
    let mut theirs: Vec<NodeId> = spoken_phrases(other).collect();
    let is_lacking = |&node: &NodeId| {
        let is_same = |&own: &NodeId| {
            other.span(own) == one.span(node) && other.category(own) == one.category(node)
        };
        theirs.iter().position(is_same).map(|at| theirs.remove(at)).is_none()
    };
    [spoken_phrases(one).filter(is_lacking).collect(), theirs]
}

/// Each node alone, and each run of sisters that reaches an edge of their parent.
fn movable_runs(tree: &PhraseTree) -> Vec<Run> {
    let mut runs = Vec::new();
    for parent in tree.nodes().filter(|&node| node == tree.root() || tree.is_phrase(node)) {
        let is_spoken = |&child: &NodeId| is_stop(tree, child) && !tree.span(child).is_empty();
        let children: Vec<NodeId> = tree.children(parent).filter(is_spoken).collect();
        runs.extend(children.iter().copied().map(Run::single));
        if let [first, inner @ .., last] = &children[..] {
            for &node in inner {
                runs.extend([Run { first: *first, last: node }, Run { first: node, last: *last }]);
            }
        }
    }
    runs
}

/// Over the same words, a clause stands above a verb phrase, and that above the rest.
fn height(label: &str) -> usize {
    match label {
        "SBAR" | "SBARQ" => 3,
        "S" | "SQ" | "SINV" | "FRAG" => 2,
        "VP" => 1,
        _ => 0,
    }
}

/// The edits that would give a tree a phrase.
fn ways_to(tree: &PhraseTree, words: &Range<usize>, label: &str) -> Vec<Edit> {
    let same: Vec<NodeId> =
        spoken_phrases(tree).filter(|&node| tree.span(node) == *words).collect();
    if same.iter().any(|&node| tree.category(node) == label) {
        return Vec::new();
    }
    let relabel = |&node: &NodeId| {
        let label =
            Label { category: label, index: None, gap: None, ..Label::parse(tree.text(node)) };
        Edit::Relabel { item: node.index(), label: label.to_string() }
    };
    let is_below =
        |node: NodeId| !same.contains(&node) || height(tree.category(node)) <= height(label);
    let bracket = match Run::over(tree, words, is_below) {
        Some(run) => Edit::Wrap { run, label: label.to_owned() },
        None => Edit::Bracket { words: words.clone(), label: label.to_owned() },
    };
    same.iter().map(relabel).chain([bracket]).collect()
}

/// The items that somebody who wants an edit would point at.
fn subjects(tree: &PhraseTree, edit: &Edit) -> Vec<NodeId> {
    match edit {
        Edit::Move { run, .. } | Edit::Wrap { run, .. } => vec![run.first, run.last],
        Edit::Bracket { words, .. } => {
            let begins = |&node: &NodeId| {
                let own = tree.span(node);
                is_stop(tree, node)
                    && own.start == words.start
                    && (own.start + 1..=words.end).contains(&own.end)
            };
            tree.nodes().find(begins).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

/// Every move and unwrapping, and the edits that would make each of some facts true.
pub(super) fn candidates(
    annotation: &Arc<Annotation>,
    tree: &PhraseTree,
    facts: &[&Constraint],
) -> Vec<Candidate> {
    // Of the edits that come to the same, the first is kept, and this one is the plainest.
    let mut edits = Vec::from_iter(spoken_phrases(tree).map(|node| Edit::Unwrap { node }));
    let mut candidates = Vec::new();
    for run in movable_runs(tree).into_iter().filter(|_| tree.word_count() <= LONGEST_WITH_MOVES) {
        edits.extend(run.targets(tree).into_iter().map(|target| Edit::Move { run, target }));
    }
    let words: Vec<NodeId> = tree.word_nodes().collect();
    for &fact in facts {
        match fact {
            Constraint::Phrase { words, label } => edits.extend(ways_to(tree, words, label)),
            Constraint::Tag { word, tag } => {
                let word =
                    words.get(*word).filter(|&&word| tree.tag(word).is_some_and(|own| own != tag));
                let Some(item) = word.and_then(|&word| tree.parent(word)).map(NodeId::index) else {
                    continue;
                };
                candidates.push(Candidate {
                    edit: Edit::Relabel { item, label: tag.clone() },
                    added: vec![fact.clone()],
                    removed: Vec::new(),
                    items: vec![item],
                });
            }
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    for edit in edits {
        let Ok(change) = edit.apply(Version { annotation: Arc::clone(annotation), item: 0 }) else {
            continue;
        };
        let Some(after) = change.after.annotation.phrases() else { continue };
        let [lost, gained] = changed_phrases(tree, after);
        let facts = |tree: &PhraseTree, nodes: &[NodeId]| {
            let fact = |&node| Constraint::Phrase {
                words: tree.span(node),
                label: tree.category(node).into(),
            };
            Vec::from_iter(nodes.iter().map(fact))
        };
        let (removed, added) = (facts(tree, &lost), facts(after, &gained));
        if lost.len() + gained.len() > 0 && seen.insert((removed.clone(), added.clone())) {
            let items = subjects(tree, &edit).into_iter().chain(lost).map(NodeId::index).collect();
            candidates.push(Candidate { edit, added, removed, items });
        }
    }
    candidates
}
