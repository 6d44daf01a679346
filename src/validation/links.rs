//! Level 2: the heads make a tree, and the enhanced graph hangs together.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::rows::{Id, Row, number};
use super::violation::Report;
use crate::formats::excerpt;

/// The basic dependencies. Words go by their ids, and 0 is the root.
pub struct Tree<'a> {
    words: Vec<&'a Row<'a>>,
    heads: Vec<usize>,
    children: Vec<Vec<usize>>,
    /// Each subtree's places in a pre-order walk.
    subtrees: Vec<Range<usize>>,
}

impl<'a> Tree<'a> {
    /// The tree of words that are in sequence, if their heads make one.
    pub fn new(rows: &'a [Row<'a>], report: &mut Report) -> Option<Self> {
        let words: Vec<_> = rows.iter().filter(|row| row.is_word()).collect();
        let heads = words.iter().zip(1..).map(|(row, id)| head(row, id, words.len(), report));
        let heads: Vec<_> = [Some(0)].into_iter().chain(heads).collect();
        let roots: Vec<_> = (1..heads.len()).filter(|&word| heads[word] == Some(0)).collect();
        if let [first, second, ..] = roots[..] {
            let (first, second) = (words[first - 1], words[second - 1]);
            let cause = format!("{} is a second root, after {}", second.name(), first.name());
            report.add(second.spot, "multiple-roots", cause);
        }
        let heads: Vec<usize> = heads.into_iter().collect::<Option<_>>()?;
        let mut children = vec![Vec::new(); heads.len()];
        (1..heads.len()).for_each(|word| children[heads[word]].push(word));

        let (mut order, mut stack) = (Vec::new(), vec![0]);
        while let Some(word) = stack.pop() {
            order.push(word);
            stack.extend(&children[word]);
        }
        let mut subtrees = vec![0..0; heads.len()];
        for (at, &word) in order.iter().enumerate().rev() {
            let end = children[word].iter().map(|&child| subtrees[child].end).max();
            subtrees[word] = at..end.unwrap_or(at + 1);
        }
        if let Some(unreached) = subtrees.iter().position(Range::is_empty) {
            // So many steps up must end inside the cycle that the word hangs from.
            let row = words[(0..heads.len()).fold(unreached, |word, _| heads[word]) - 1];
            report.add(row.spot, "non-tree", format!("{} is part of a cycle", row.name()));
            return None;
        }
        (roots.len() == 1).then_some(Self { words, heads, children, subtrees })
    }

    pub fn ids(&self) -> Range<usize> {
        1..self.heads.len()
    }

    pub fn row(&self, word: usize) -> &'a Row<'a> {
        self.words[word - 1]
    }

    pub fn head(&self, word: usize) -> usize {
        self.heads[word]
    }

    pub fn head_row(&self, word: usize) -> Option<&'a Row<'a>> {
        Some(self.heads[word]).filter(|&head| head > 0).map(|head| self.row(head))
    }

    /// In the order of the sentence.
    pub fn children(&self, word: usize) -> impl Iterator<Item = (usize, &'a Row<'a>)> {
        self.children[word].iter().map(|&child| (child, self.row(child)))
    }

    /// A word dominates itself.
    pub fn dominates(&self, above: usize, below: usize) -> bool {
        self.subtrees[above].contains(&self.subtrees[below].start)
    }

    /// The first word under a word's arc that does not descend from its head.
    pub fn gap(&self, word: usize) -> Option<usize> {
        let head = self.heads[word];
        (word.min(head) + 1..word.max(head)).find(|&between| !self.dominates(head, between))
    }
}

fn head(row: &Row, id: usize, count: usize, report: &mut Report) -> Option<usize> {
    let (rule, cause) = match number(row.head) {
        Some(head) if head == id => ("head-self-loop", "is its own head".to_owned()),
        Some(head) if head <= count => return Some(head),
        Some(head) => ("unknown-head", format!("has the head {head}, and there is no such word")),
        None if row.head == "_" => ("invalid-head", "has no head".to_owned()),
        None => ("invalid-head", format!("has the head {}, not a word's ID", excerpt(row.head))),
    };
    report.add(row.spot, rule, format!("{} {cause}", row.name()));
    None
}

pub fn has_enhanced_graph(rows: &[Row]) -> bool {
    rows.iter().any(|row| row.is_empty_node() || row.is_word() && row.deps != "_")
}

pub fn check_enhanced(rows: &[Row], report: &mut Report) {
    if !has_enhanced_graph(rows) {
        return;
    }
    let nodes = || rows.iter().filter_map(|row| Some((row.id.node()?, row)));
    let mut dependents: FxHashMap<_, _> = nodes().map(|(node, _)| (node, Vec::new())).collect();
    dependents.insert((0, 0), Vec::new());
    let mut is_whole = true;
    for (node, row) in nodes() {
        is_whole &= row.deps == "_" || row.deps.split('|').all(|link| link.contains(':'));
        for (head, _) in row.enhanced() {
            let (rule, cause) = match Id::parse(head).node().map(|head| dependents.get_mut(&head)) {
                Some(Some(list)) => {
                    list.push(node);
                    continue;
                }
                Some(None) => ("unknown-ehead", "and there is no such node"),
                None => ("invalid-ehead", "which is not an ID"),
            };
            let (name, head) = (row.name(), excerpt(head));
            report.add(row.spot, rule, format!("the DEPS of {name} has the head {head}, {cause}"));
            is_whole = false;
        }
    }
    // Whatever the walk leaves in the map cannot be reached.
    let mut stack = vec![(0, 0)];
    while let Some(node) = stack.pop() {
        stack.extend(dependents.remove(&node).into_iter().flatten());
    }
    let unreached = || nodes().filter(|(node, _)| is_whole && dependents.contains_key(node));
    if let Some((_, row)) = unreached().min_by_key(|(_, row)| row.deps != "_") {
        let cause = format!("no path in DEPS leads from the root to {}", row.name());
        report.add(row.spot, "unconnected-egraph", cause);
    }
}
