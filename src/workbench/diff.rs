//! Pairs the items of two analyses of one sentence, and marks where they differ.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::item;
use crate::treebank::dependency::Head;
use crate::treebank::{Annotation, Label, NodeId, PhraseTree, split_trace};

/// How an item differs from the other analysis, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    #[default]
    Same,
    /// In a function tag, an empty node or the place of punctuation, which F1 ignores.
    Detail,
    /// The same words or head under another label.
    Label,
    /// The other analysis has no such bracket or link.
    Unmatched,
}

/// For each of two analyses, each item's mark and its counterpart in the other.
#[derive(Clone, Debug, Default)]
pub struct Diff {
    pub marks: [Vec<Mark>; 2],
    pub twins: [Vec<Option<usize>>; 2],
}

const PUNCTUATION: [&str; 5] = [",", ":", ".", "``", "''"];

impl Diff {
    /// Analyses that cannot be compared, such as of different words, get no marks.
    pub fn between(left: &Annotation, right: &Annotation) -> Self {
        let counts = [item::count(left), item::count(right)];
        let mut diff = Self {
            marks: counts.map(|n| vec![Mark::Same; n]),
            twins: counts.map(|n| vec![None; n]),
        };
        if left.word_count() != right.word_count() {
            return diff;
        }
        match (left, right) {
            (Annotation::Phrases(left), Annotation::Phrases(right)) => {
                diff.pair_nodes([left, right])
            }
            (Annotation::Tagged(left), Annotation::Tagged(right)) => {
                for (word, (left, right)) in left.iter().zip(right).enumerate() {
                    diff.pair(
                        [word; 2],
                        if left.tag == right.tag { Mark::Same } else { Mark::Label },
                    );
                }
            }
            (Annotation::Dependencies(left), Annotation::Dependencies(right))
                if counts[0] == counts[1] =>
            {
                for (unit, (left, right)) in left.units().iter().zip(right.units()).enumerate() {
                    let same_tags =
                        left.tokens.iter().zip(&right.tokens).all(|(a, b)| a.tag == b.tag);
                    let mark = match () {
                        () if left.head == Head::Unknown => Mark::Same,
                        () if left.head != right.head => Mark::Unmatched,
                        () if left.relation != right.relation => Mark::Label,
                        () if !same_tags => Mark::Detail,
                        () => Mark::Same,
                    };
                    diff.pair([unit; 2], mark);
                }
            }
            _ => {}
        }
        diff
    }

    pub fn worst(&self) -> Mark {
        self.marks.iter().flatten().copied().max().unwrap_or_default()
    }

    /// The items of one side that differ in more than a detail.
    pub fn differing(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.marks[side].len()).filter(move |&item| self.marks[side][item] > Mark::Detail)
    }

    fn pair(&mut self, items: [usize; 2], mark: Mark) {
        for side in 0..2 {
            self.marks[side][items[side]] = mark;
            self.twins[side][items[side]] = Some(items[1 - side]);
        }
    }

    fn pair_nodes(&mut self, trees: [&PhraseTree; 2]) {
        // A parser that gives no function tags or empty nodes is not wrong about them.
        let has_details = trees.iter().all(|tree| !tree.is_bare()) || trees[0].is_bare();
        let span = |side: usize, node| (trees[side].span(node).start, trees[side].span(node).end);
        let shape = |side: usize, node| (span(side, node), trees[side].is_phrase(node));
        let spoken = |side: usize, node| !trees[side].span(node).is_empty();
        let mut spoken_before = vec![0];
        for word in trees[0].word_nodes() {
            let is_punctuation = trees[0].tag(word).is_some_and(|tag| PUNCTUATION.contains(&tag));
            spoken_before
                .push(spoken_before[spoken_before.len() - 1] + usize::from(!is_punctuation));
        }

        self.pair_by(trees, Mark::Same, |side, node| {
            let (tree, label) = (trees[side], Label::parse(trees[side].text(node)));
            let functions =
                if has_details && tree.is_phrase(node) { label.functions } else { Vec::new() };
            let mut leaves = tree.subtree(node).filter(|_| !spoken(side, node));
            let kind = (!spoken(side, node))
                .then(|| leaves.next_back().map(|leaf| split_trace(tree.text(leaf)).0));
            Some((shape(side, node), tree.category(node), functions, kind))
        });
        self.pair_by(trees, Mark::Detail, |side, node| {
            Some((shape(side, node), trees[side].category(node)))
        });
        self.pair_by(trees, Mark::Detail, |side, node| {
            let (start, end) = span(side, node);
            let key = (spoken_before[start], spoken_before[end], trees[side].category(node));
            (trees[side].is_phrase(node) && key.0 < key.1).then_some(key)
        });
        self.pair_by(trees, Mark::Label, |side, node| {
            spoken(side, node).then(|| shape(side, node))
        });
        for (side, tree) in trees.iter().enumerate() {
            for node in tree.nodes().filter(|&node| item::is_stop(tree, node)) {
                if self.twins[side][node.index()].is_none() {
                    self.marks[side][node.index()] = match () {
                        () if spoken(side, node) => Mark::Unmatched,
                        () if has_details && tree.is_phrase(node) => Mark::Detail,
                        () => Mark::Same,
                    };
                }
            }
        }
    }

    /// Pairs the nodes still unpaired that have the same key, in order.
    fn pair_by<K: Hash + Eq>(
        &mut self,
        trees: [&PhraseTree; 2],
        mark: Mark,
        key: impl Fn(usize, NodeId) -> Option<K>,
    ) {
        let [left, right] = [0, 1].map(|side| {
            let is_free = |&node: &NodeId| {
                item::is_stop(trees[side], node) && self.twins[side][node.index()].is_none()
            };
            let keyed = trees[side]
                .nodes()
                .filter(is_free)
                .filter_map(|node| Some((key(side, node)?, node)));
            keyed.collect::<Vec<_>>()
        });
        let mut waiting = FxHashMap::<K, VecDeque<NodeId>>::default();
        right.into_iter().for_each(|(key, node)| waiting.entry(key).or_default().push_back(node));
        for (key, node) in left {
            if let Some(twin) = waiting.get_mut(&key).and_then(VecDeque::pop_front) {
                self.pair([node.index(), twin.index()], mark);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    fn marked(left: &str, right: &str) -> Vec<String> {
        let sides = [left, right].map(|text| Annotation::Phrases(tree(text)));
        let diff = Diff::between(&sides[0], &sides[1]);
        let of_side = |side: usize| {
            let marks =
                diff.marks[side].iter().enumerate().filter(|(_, mark)| **mark != Mark::Same);
            marks
                .map(|(item, mark)| format!("{side} {} {mark:?}", item::label(&sides[side], item)))
                .collect::<Vec<_>>()
        };
        [of_side(0), of_side(1)].concat()
    }

    #[test]
    fn brackets_labels_and_details_are_told_apart() {
        let gold = "(S (NP-SBJ (NN a)) (VP (VB b) (NP (NN c)) (PP (IN d))) (. .))";
        let predicted = "(S (NP-TMP (NN a)) (VP (VB b) (NP (NP (NN c)) (PRT (IN d))) (. .)))";
        let expected = [
            "0 NP-SBJ Detail",
            "0 VP Detail",
            "0 PP Label",
            "1 NP-TMP Detail",
            "1 VP Detail",
            "1 NP Unmatched",
            "1 PRT Label",
        ];
        assert_eq!(marked(gold, predicted), expected);
    }

    #[test]
    fn a_bare_parse_is_not_marked_for_what_it_leaves_out() {
        assert!(marked("(S (NP-SBJ (-NONE- *)) (VP (VB go)))", "(S (VP (VB go)))").is_empty());
    }
}
