//! Magerman's derivation (section 3.1): a tree as a sequence of tag, extension and label steps.

use std::cmp::Reverse;

use crate::stored::{self, mirror};
use crate::treebank::{Dialect, NodeId, PhraseTree, TreeBuilder};

/// The label of a phrase that is left out of the tree, such as an outer node with several children.
pub(super) const SEVERAL: &str = "(several)";

/// The order in which a derivation reads the words. Backward, it builds the tree's mirror image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// Turns a span in reading order into one in the sentence's order, or back.
    pub fn span(self, start: usize, end: usize, length: usize) -> (usize, usize) {
        match self {
            Self::Forward => (start, end),
            Self::Backward => (length - end, length - start),
        }
    }

    /// The name of an extension in reading order, as it is true of the sentence.
    pub fn extension_name(self, name: &str) -> &str {
        if self == Self::Backward { opposite(name) } else { name }
    }
}

/// Turns a word of a description for reading forward into the one for reading backward.
pub(super) fn opposite(word: &str) -> &str {
    const OPPOSITES: [(&str, &str); 7] = [
        ("opened", "closed"),
        ("followed", "preceded"),
        ("began", "ended"),
        ("left", "right"),
        ("next", "previous"),
        ("first", "last"),
        ("before", "after"),
    ];
    let mut pairs = OPPOSITES.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    pairs.find(|&(one, _)| one == word).map_or(word, |(_, other)| other)
}

/// Which way the edge from a node to its parent goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extension {
    /// The first child of several.
    Right,
    /// The last child of several.
    Left,
    /// Neither first nor last.
    Up,
    /// An only child.
    Unary,
    Root,
}

impl Extension {
    pub const ALL: [Self; 5] = [Self::Right, Self::Left, Self::Up, Self::Unary, Self::Root];
    pub const NAMES: [&str; 5] = ["right", "left", "up", "unary", "root"];
}

/// One step of a derivation. Tags and labels are names or numbers, as `S` has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step<S> {
    Tag(S),
    Extend(Extension),
    Label(S),
}

/// The steps that build a tree, each with its node. Empty nodes and function tags are passed over.
/// A tree with no words, or with a word that has no tag, has no derivation.
pub(super) fn derive(tree: &PhraseTree, direction: Direction) -> Option<Vec<(Step<&str>, NodeId)>> {
    if tree.word_count() == 0 || tree.word_nodes().any(|word| tree.tag(word).is_none()) {
        return None;
    }
    let root = tree.root();
    let spoken = |node: &NodeId| !tree.span(*node).is_empty();
    let is_several = tree.children(root).filter(spoken).count() > 1;
    let mut nodes: Vec<NodeId> = tree
        .nodes()
        .filter(|&node| spoken(&node) && !tree.is_leaf(node) && (node != root || is_several))
        .collect();
    match direction {
        Direction::Forward => nodes.sort_by_key(|&node| (tree.span(node).end, Reverse(node))),
        Direction::Backward => nodes.reverse(),
    }
    let in_reading_order =
        |node| direction.span(tree.span(node).start, tree.span(node).end, tree.word_count());
    let steps = nodes.into_iter().flat_map(|node| {
        let naming = match node {
            _ if node == root => Step::Label(SEVERAL),
            _ if tree.is_preterminal(node) => Step::Tag(tree.text(node)),
            _ => Step::Label(tree.category(node)),
        };
        let parent =
            tree.parent(node).filter(|&parent| parent != root || is_several).map(in_reading_order);
        let (start, end) = in_reading_order(node);
        let extension = match parent.map(|parent| (parent.0 == start, parent.1 == end)) {
            None => Extension::Root,
            Some((true, true)) => Extension::Unary,
            Some((true, false)) => Extension::Right,
            Some((false, true)) => Extension::Left,
            Some((false, false)) => Extension::Up,
        };
        [(naming, node), (Step::Extend(extension), node)]
    });
    Some(steps.collect())
}

/// The tree that a complete derivation builds, and for each step that named a node, the node.
pub(super) fn build(
    steps: &[Step<&str>],
    words: &[&str],
    direction: Direction,
) -> (PhraseTree, Vec<(usize, NodeId)>) {
    let mut named = Vec::new();
    let (mut start, mut end) = (0, 0);
    let mut open_starts = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        match step {
            Step::Tag(_) => (start, end) = (end, end + 1),
            Step::Extend(Extension::Right) => open_starts.push(start),
            Step::Extend(Extension::Left) => start = open_starts.pop().unwrap_or(0),
            Step::Extend(_) | Step::Label(_) => {}
        }
        if !matches!(step, Step::Extend(_) | Step::Label(SEVERAL)) {
            named.push((direction.span(start, end, words.len()), index));
        }
    }
    named.sort_unstable_by_key(|&((start, end), index)| (start, Reverse(end), Reverse(index)));

    let mut builder = TreeBuilder::new(Some(""), Dialect::Penn);
    let mut open_ends = Vec::new();
    let nodes = named.into_iter().filter_map(|((start, end), index)| {
        while open_ends.pop_if(|open_end| *open_end <= start).is_some() {
            builder.close();
        }
        match steps[index] {
            Step::Tag(tag) => Some((index, builder.tagged(tag, words[start]))),
            Step::Label(label) => {
                open_ends.push(end);
                Some((index, builder.open(label)))
            }
            Step::Extend(_) => None,
        }
    });
    let nodes = nodes.collect();
    (builder.finish(), nodes)
}

mirror!(Direction, stored::Direction: Forward, Backward);
#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::treebank::testing::{any_tree, seeded, tree};

    fn there_and_back(tree: &PhraseTree, direction: Direction) -> PhraseTree {
        let steps: Vec<_> =
            derive(tree, direction).unwrap().into_iter().map(|(step, _)| step).collect();
        build(&steps, &tree.words().collect::<Vec<_>>(), direction).0
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn tree_to_derivation_and_back_is_the_identity(tree in any_tree()) {
            for direction in [Direction::Forward, Direction::Backward] {
                prop_assert_eq!(&there_and_back(&tree, direction), &tree);
            }
        }
    }

    #[test]
    fn a_full_tree_derives_its_bare_form() {
        let full =
            tree("( (S (NP-SBJ (-NONE- *)) (VP (VB Drop) (NP-1 (NN anchor)) (NP (-NONE- *)))))");
        for direction in [Direction::Forward, Direction::Backward] {
            assert_eq!(there_and_back(&full, direction), full.bare());
        }
    }
}
