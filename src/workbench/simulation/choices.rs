//! How the simulated annotator chooses the next correction.

use std::sync::Arc;

use crate::treebank::edit::{Change, Constraint, Edit, Run, Version};
use crate::treebank::{Annotation, NodeId, PhraseTree};
use crate::workbench::item;

/// What the annotator starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aid {
    /// Bare words.
    None,
    Parse,
    /// A parse that is made again around each correction.
    Reparse,
}

/// Empty nodes and function tags are left out, as they are by F1.
pub fn is_done(gold: &PhraseTree, tree: &PhraseTree) -> bool {
    tree.bare().with_outer(None) == gold.with_outer(None)
}

type Bracket<'a> = (usize, usize, &'a str);

fn brackets(tree: &PhraseTree) -> impl Iterator<Item = (NodeId, Bracket<'_>)> {
    let phrases = tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty());
    phrases.map(|node| (node, (tree.span(node).start, tree.span(node).end, tree.category(node))))
}

/// The brackets of one tree that another lacks, in pre-order.
fn lacking(tree: &PhraseTree, other: &PhraseTree) -> Vec<NodeId> {
    let mut theirs: Vec<_> = brackets(other).map(|(_, bracket)| bracket).collect();
    let is_lacking = |(_, bracket): &(NodeId, Bracket)| {
        theirs.iter().position(|own| own == bracket).map(|at| theirs.swap_remove(at)).is_none()
    };
    brackets(tree).filter(is_lacking).map(|(node, _)| node).collect()
}

/// How good an edit is, lowest first, if it brings the tree nearer to the gold.
///
/// Without re-parsing that is how many brackets it leaves wrong. With it, an edit tells the parser
/// something, so the annotator would rather say only what is true, and says what is missing first.
/// Neither annotator knows what the parser will do.
fn rank(gold: &PhraseTree, change: &Change, wrong: usize, aid: Aid) -> Option<[usize; 4]> {
    let (before, after) = (&change.before.annotation, &change.after.annotation);
    let tree = after.phrases()?;
    let missing = lacking(gold, tree).len();
    let left = Some(missing + lacking(tree, gold).len()).filter(|&left| left < wrong)?;
    if aid != Aid::Reparse {
        return Some([left, 0, 0, 0]);
    }
    let (said, gold) = (Constraint::between(before, after), Annotation::Phrases(gold.clone()));
    let misleads = said.iter().any(|constraint| !constraint.holds(&gold));
    let widest = said.iter().filter_map(Constraint::words).map(|words| words.len()).max();
    Some([misleads.into(), missing, left, widest.unwrap_or(0)])
}

/// The next correction: a tag, or else the best move, or else one bracket.
pub fn next_edit(gold: &PhraseTree, working: &Arc<Annotation>, aid: Aid) -> Option<Edit> {
    let tree = working.phrases()?;
    let mut words = tree.word_nodes().zip(gold.word_nodes());
    if let Some((word, right)) = words.find(|&(word, right)| tree.tag(word) != gold.tag(right)) {
        return Some(Edit::Relabel {
            item: tree.parent(word)?.index(),
            label: gold.tag(right)?.to_owned(),
        });
    }
    let (extra, missing) = (lacking(tree, gold), lacking(gold, tree));
    let mut edits = Vec::new();
    let is_near_error = |node: NodeId| {
        let edges = [tree.span(node).start, tree.span(node).end];
        extra.iter().any(|&wrong| {
            edges.contains(&tree.span(wrong).start) || edges.contains(&tree.span(wrong).end)
        })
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
    for &right in missing.iter().rev() {
        let span = gold.span(right);
        let is_above = |node: NodeId| {
            gold.ancestors(right)
                .any(|above| gold.span(above) == span && gold.text(above) == tree.category(node))
        };
        let is_inside = |&node: &NodeId| {
            let own = tree.span(node);
            item::is_stop(tree, node)
                && !own.is_empty()
                && span.start <= own.start
                && own.end <= span.end
                && !(own == span && is_above(node))
        };
        let first = tree.nodes().find(is_inside)?;
        let last = std::iter::successors(Some(first), |&node| tree.next_sibling(node))
            .filter(is_inside)
            .last()?;
        if (tree.span(first).start..tree.span(last).end) == span {
            edits.push(Edit::Wrap { run: Run { first, last }, label: gold.text(right).to_owned() });
            if extra.is_empty() && aid != Aid::Reparse {
                break;
            }
        }
    }
    let ranked = |edit: Edit| {
        let change = edit.apply(Version { annotation: Arc::clone(working), item: 0 }).ok()?;
        Some((rank(gold, &change, extra.len() + missing.len(), aid)?, edit))
    };
    let mending = edits
        .into_iter()
        .rev()
        .filter_map(ranked)
        .min_by_key(|(rank, _)| *rank)
        .map(|(_, edit)| edit);
    // What is left is two unaries in the wrong order.
    mending.or_else(|| {
        let (node, _) = brackets(tree).zip(brackets(gold)).find(|(own, right)| own.1 != right.1)?.0;
        Some(Edit::Unwrap { node })
    })
}
