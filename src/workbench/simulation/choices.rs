//! How the simulated annotator judges an analysis, and chooses the next correction.

use std::sync::Arc;

use crate::treebank::dependency::{Column, Head};
use crate::treebank::edit::{Change, Constraint, Edit, Run, Version};
use crate::treebank::{Annotation, DependencyGraph, NodeId, PhraseTree};
use crate::workbench::fixing::changed_phrases;
use crate::workbench::item;

/// Empty nodes and function tags are left out, as they are by F1. Of a word of CoNLL-U, the head,
/// the relation and UPOS count.
pub fn is_done(gold: &Annotation, working: &Annotation) -> bool {
    match gold.phrases().zip(working.phrases()) {
        Some((gold, tree)) => tree.bare().with_outer(None) == gold.with_outer(None),
        None => faults(gold, working) == 0,
    }
}

/// How many tags, brackets, heads and relations are wrong or missing.
fn faults(gold: &Annotation, working: &Annotation) -> usize {
    let is_bracket = |fact: &Constraint| fact.words().is_some();
    let present = Constraint::facts(working);
    let lacking = Constraint::facts(gold)
        .into_iter()
        .filter(|own| !is_bracket(own) && !present.contains(own));
    let trees = gold.phrases().zip(working.phrases());
    lacking.count() + trees.map_or(0, |(gold, tree)| changed_phrases(gold, tree).concat().len())
}

fn upside_down(gold: &Annotation, working: &Annotation) -> usize {
    gold.phrases().zip(working.phrases()).map_or(0, |(gold, tree)| gold.upside_down_in(tree))
}

fn applied(edit: &Edit, working: &Arc<Annotation>) -> Option<Change> {
    edit.apply(Version { annotation: Arc::clone(working), item: 0 }).ok()
}

fn misleads(gold: &Annotation, change: &Change) -> bool {
    let said = Constraint::between(&change.before.annotation, &change.after.annotation);
    said.iter().any(|constraint| !constraint.holds(gold))
}

/// Whether a fix says only what is true, and mends something.
pub fn is_right(gold: &Annotation, working: &Arc<Annotation>, edit: &Edit) -> bool {
    let Some(change) = applied(edit, working) else { return false };
    match *edit {
        // A new root also takes the old one below it, which is no part of what the fix says.
        Edit::SetHead { unit, head } => Constraint::Head { unit, head }.holds(gold),
        _ => {
            !misleads(gold, &change)
                && faults(gold, &change.after.annotation) < faults(gold, working)
                && upside_down(gold, &change.after.annotation) <= upside_down(gold, working)
        }
    }
}

/// The next correction, with the item that the cursor must be on for it.
pub fn next_edit(
    gold: &Annotation,
    working: &Arc<Annotation>,
    is_reparsed: bool,
) -> Option<(Edit, usize)> {
    let edit = match gold {
        Annotation::Dependencies(gold) => next_in_graph(gold, working.dependencies()?)?,
        _ => next_in_tree(gold, working, is_reparsed)?,
    };
    let item = match edit {
        Edit::Relabel { item, .. }
        | Edit::SetHead { unit: item, .. }
        | Edit::SetColumn { unit: item, .. } => item,
        Edit::Unwrap { node }
        | Edit::Wrap { run: Run { first: node, .. }, .. }
        | Edit::Move { run: Run { first: node, .. }, .. } => node.index(),
        _ => return None,
    };
    Some((edit, item))
}

/// The first word with something wrong gets its tag, then its head, then its relation. A head that
/// would make a cycle waits.
fn next_in_graph(gold: &DependencyGraph, graph: &DependencyGraph) -> Option<Edit> {
    let mend = |unit: usize| {
        let (own, right) = (&graph.units()[unit], gold.units().get(unit)?);
        let tag = &right.tokens.first()?.tag;
        let makes_cycle =
            matches!(right.head, Head::Unit(head) if graph.ancestors(head).any(|it| it == unit));
        Some(match () {
            () if own.tokens.first()?.tag != *tag => {
                Edit::SetColumn { unit, token: 0, column: Column::Tag, value: tag.to_string() }
            }
            () if own.head != right.head && makes_cycle => return None,
            () if own.head != right.head => Edit::SetHead { unit, head: right.head },
            () if own.relation != right.relation => {
                Edit::Relabel { item: unit, label: right.relation.clone() }
            }
            () => return None,
        })
    };
    (0..graph.units().len()).find_map(mend)
}

/// How good an edit is, lowest first, if it brings the tree nearer to the gold.
///
/// Without re-parsing that is how many brackets it leaves wrong. With it, an edit tells the parser
/// something, so the annotator would rather say only what is true, and says what is missing first.
/// Neither annotator knows what the parser will do.
fn rank(gold: &Annotation, change: &Change, wrong: usize, is_reparsed: bool) -> Option<[usize; 4]> {
    let (before, after) = (&change.before.annotation, &change.after.annotation);
    let [missing, extra] = changed_phrases(gold.phrases()?, after.phrases()?).map(|own| own.len());
    let left = Some(missing + extra).filter(|&left| left < wrong)?;
    if !is_reparsed {
        return Some([left, 0, 0, 0]);
    }
    let said = Constraint::between(before, after);
    let widest = said.iter().filter_map(Constraint::words).map(|words| words.len()).max();
    Some([misleads(gold, change).into(), missing, left, widest.unwrap_or(0)])
}

/// A tag, or else the best move, or else one bracket.
fn next_in_tree(whole: &Annotation, working: &Arc<Annotation>, is_reparsed: bool) -> Option<Edit> {
    let (gold, tree) = (whole.phrases()?, working.phrases()?);
    let mut words = tree.word_nodes().zip(gold.word_nodes());
    if let Some((word, right)) = words.find(|&(word, right)| tree.tag(word) != gold.tag(right)) {
        let (item, label) = (tree.parent(word)?.index(), gold.tag(right)?.to_owned());
        return Some(Edit::Relabel { item, label });
    }
    let [extra, missing] = changed_phrases(tree, gold);
    let mut edits = Vec::new();
    let edges = |node: NodeId| [tree.span(node).start, tree.span(node).end];
    let is_near_error = |node: NodeId| {
        extra.iter().any(|&wrong| edges(wrong).iter().any(|own| edges(node).contains(own)))
    };
    for run in tree
        .nodes()
        .filter(|&node| item::is_stop(tree, node) && is_near_error(node))
        .map(Run::single)
    {
        edits.extend(run.targets(tree).into_iter().map(|target| Edit::Move { run, target }));
    }
    for &node in &extra {
        let right = missing.iter().find(|&&right| gold.span(right) == tree.span(node));
        edits.push(right.map_or(Edit::Unwrap { node }, |&right| Edit::Relabel {
            item: node.index(),
            label: gold.text(right).to_owned(),
        }));
    }
    // Inner brackets come first, so that each unary goes on top of the one before.
    let mut inner_first = missing.clone();
    inner_first.sort_by_key(|&right| (gold.span(right).end, std::cmp::Reverse(right)));
    for right in inner_first {
        let span = gold.span(right);
        let is_above = |node: NodeId| {
            let is_same =
                |above| gold.span(above) == span && gold.text(above) == tree.category(node);
            tree.span(node) == span && tree.is_phrase(node) && gold.ancestors(right).any(is_same)
        };
        if let Some(run) = Run::over(tree, &span, |node| !is_above(node)) {
            edits.push(Edit::Wrap { run, label: gold.text(right).to_owned() });
            if extra.is_empty() && !is_reparsed {
                break;
            }
        }
    }
    let wrong = extra.len() + missing.len();
    let ranked =
        |edit: Edit| Some((rank(whole, &applied(&edit, working)?, wrong, is_reparsed)?, edit));
    let mending = edits.into_iter().rev().filter_map(ranked).min_by_key(|(rank, _)| *rank);
    // What is left is two unaries in the wrong order.
    mending.map(|(_, edit)| edit).or_else(|| {
        let mut pairs = phrases(tree).zip(phrases(gold));
        let (node, _) = pairs.find(|&(own, right)| tree.category(own) != gold.category(right))?;
        Some(Edit::Unwrap { node })
    })
}

fn phrases(tree: &PhraseTree) -> impl Iterator<Item = NodeId> {
    tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Document;

    #[test]
    fn a_bracket_on_the_wrong_side_of_its_twin_is_no_right_fix() {
        let text = "( (S (NP (QP (CD 2) (CD 3))) (VB go)))\n( (S (NP (CD 2) (CD 3)) (VB go)))";
        let document = Document::from_text("twins", text);
        let trees: Vec<_> = document.annotations().collect();
        let (gold, working) = (trees[0], Arc::new(trees[1].clone()));
        let tree = working.phrases().unwrap();
        let is_right_over = |may_hold: &dyn Fn(NodeId) -> bool| {
            let run = Run::over(tree, &(0..2), may_hold).unwrap();
            is_right(gold, &working, &Edit::Wrap { run, label: "QP".to_owned() })
        };
        assert!(!is_right_over(&|_| true));
        assert!(is_right_over(&|node| !tree.is_phrase(node)));
    }
}
