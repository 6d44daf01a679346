//! A sentence as any of the three formats has it, with all that its tree does not hold.

use rustc_hash::FxHashMap;

use crate::formats::carry::Source;
use crate::formats::error::excerpt;
use crate::formats::{Fault, MAX_DEPTH};
use crate::treebank::syntax_graph::{GraphNode, SyntaxGraph};
use crate::treebank::{PhraseTree, spelling};

/// A word or a phrase, in its file's own spelling.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// What other rows call it: a number or an XML id.
    pub name: String,
    pub word: Option<String>,
    pub category: String,
    pub edge: String,
    /// `None` stands for the virtual root, here and below.
    pub parent: Option<usize>,
    pub secondary: Vec<(String, Option<usize>)>,
    /// Its lemma and morphology, and in XML every other attribute too.
    pub attributes: Vec<(String, String)>,
    pub comment: String,
    /// In XML, no edge leads to it, not even from the virtual root.
    pub is_unattached: bool,
    /// Its text in the file, and the line of that from the sentence's first.
    pub text: String,
    pub line: usize,
    /// The row of the source that it continues.
    pub old: Option<usize>,
}

impl Row {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub id: String,
    /// The label of the outer bracket.
    pub outer: Option<String>,
    /// The words among them are in the order of the sentence.
    pub rows: Vec<Row>,
    /// The whole sentence in the file.
    pub text: String,
}

impl Record {
    pub fn words(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.rows.len()).filter(|&row| self.rows[row].word.is_some())
    }

    fn is_phrase(&self, row: Option<usize>) -> bool {
        row.is_some_and(|row| self.rows[row].word.is_none())
    }

    /// A tree can show only those secondary edges that lead to a phrase.
    pub fn unchecked_graph(&self) -> SyntaxGraph {
        let node = |row: &Row| {
            let shown = row.secondary.iter().filter(|(_, parent)| self.is_phrase(*parent));
            GraphNode {
                category: spelling::category(&row.category),
                edge: spelling::edge(&row.edge),
                word: row.word.as_deref().map(spelling::word),
                parent: row.parent,
                secondary: shown
                    .filter_map(|(edge, to)| Some((spelling::edge(edge), (*to)?)))
                    .collect(),
            }
        };
        SyntaxGraph { nodes: self.rows.iter().map(node).collect(), outer: self.outer.clone() }
    }

    pub fn graph(&self) -> Result<SyntaxGraph, Fault> {
        let graph = self.unchecked_graph();
        let mut depths = vec![None; self.rows.len()];
        graph.pre_order().into_iter().for_each(|(row, depth)| depths[row] = Some(depth));
        let children = graph.children();
        for (at, row) in self.rows.iter().enumerate() {
            let cause = match (row.word.as_deref(), depths[at]) {
                (Some(""), _) => "has no word".to_owned(),
                _ if row.parent.is_some() && !self.is_phrase(row.parent) => {
                    "has a word for its parent".to_owned()
                }
                (None, None) if children[at].is_empty() => "has no word below it".to_owned(),
                (_, None) => "hangs from phrases that are each other's parents".to_owned(),
                // The outer node and a marker add three levels.
                (_, Some(depth)) if depth + 4 > MAX_DEPTH => {
                    format!("is nested deeper than the limit of {MAX_DEPTH}")
                }
                _ => continue,
            };
            let name = row.word.as_deref().filter(|word| !word.is_empty()).unwrap_or(&row.name);
            return Err(Fault::new(row.line, format!("{} {cause}", excerpt(name))));
        }
        Ok(graph)
    }

    pub fn followed_by(mut self, next: Self) -> Self {
        let offset = self.rows.len();
        self.rows.extend(next.rows.into_iter().map(|mut row| {
            let secondary = row.secondary.iter_mut().map(|(_, parent)| parent);
            secondary.chain([&mut row.parent]).flatten().for_each(|parent| *parent += offset);
            row
        }));
        self
    }

    /// The record for a tree: first its words, and then each phrase after those below it. Each row
    /// has what its old row had beyond the tree, and its spelling too if `keeps_spelling`.
    pub fn over(tree: &PhraseTree, old: &Self, source: Source, keeps_spelling: bool) -> Self {
        let graph = SyntaxGraph::of(tree).0;
        let old_nodes = continued(&graph, &old.unchecked_graph(), source);
        let order = bottom_up(&graph);
        let (mut places, mut successors) =
            (vec![None; graph.nodes.len()], vec![None; old.rows.len()]);
        for (place, &node) in order.iter().enumerate() {
            places[node] = Some(place);
            old_nodes[node].into_iter().for_each(|old| successors[old] = Some(place));
        }
        let spelled = |new: &str, known: Option<&str>, [spell, plain]: [fn(&str) -> String; 2]| {
            let known = known.filter(|known| keeps_spelling && spell(known) == new);
            known.map_or_else(|| plain(new), str::to_owned)
        };
        let row = |&node: &usize| {
            let (own, before) = (&graph.nodes[node], old_nodes[node].map(|at| &old.rows[at]));
            let old_edges = before.iter().flat_map(|row| &row.secondary);
            let hidden = old_edges.clone().filter(|(_, to)| !old.is_phrase(*to));
            let hidden = hidden.filter_map(|(edge, to)| match to {
                Some(word) => Some((edge.clone(), Some(successors[*word]?))),
                None => Some((edge.clone(), None)),
            });
            let edge = |new, known| spelled(new, known, [spelling::edge, spelling::plain_label]);
            let shown = own
                .secondary
                .iter()
                .filter_map(|(label, parent)| Some((edge(label, None), Some(places[*parent]?))));
            let mut secondary = Vec::from_iter(shown.chain(hidden));
            secondary.sort_by_key(|(_, to)| {
                old_edges.clone().position(|(_, old)| old.and_then(|old| successors[old]) == *to)
            });
            Row {
                word: own.word.as_deref().map(|word| {
                    let known = before.and_then(|row| row.word.as_deref());
                    spelled(word, known, [spelling::word, spelling::plain_word])
                }),
                category: spelled(
                    &own.category,
                    before.map(|row| &*row.category),
                    [spelling::category, spelling::plain_label],
                ),
                edge: edge(&own.edge, before.map(|row| &*row.edge)),
                parent: own.parent.and_then(|parent| places[parent]),
                secondary,
                old: old_nodes[node],
                ..before.cloned().unwrap_or_default()
            }
        };
        let rows = order.iter().map(row).collect();
        Self { id: old.id.clone(), outer: graph.outer.clone(), rows, text: String::new() }
    }
}

/// The words in order, and then each phrase after those below it, from left to right.
fn bottom_up(graph: &SyntaxGraph) -> Vec<usize> {
    let is_word = |node: &usize| graph.nodes[*node].word.is_some();
    let (mut order, mut open) =
        (Vec::from_iter((0..graph.nodes.len()).filter(is_word)), Vec::new());
    for (node, depth) in graph.pre_order() {
        order.extend(open.drain(depth..).rev());
        open.extend((!is_word(&node)).then_some(node));
    }
    order.extend(open.into_iter().rev());
    order
}

/// For each node of a new graph, the node of the old one that it continues.
fn continued(new: &SyntaxGraph, old: &SyntaxGraph, source: Source) -> Vec<Option<usize>> {
    fn words(graph: &SyntaxGraph) -> (Vec<usize>, Vec<&str>) {
        let nodes = graph.nodes.iter().enumerate();
        nodes.filter_map(|(at, node)| Some((at, node.word.as_deref()?))).unzip()
    }
    let ((old_nodes, old_words), (new_nodes, new_words)) = (words(old), words(new));
    let mut sources = vec![None; new.nodes.len()];
    for (node, paired) in new_nodes.into_iter().zip(source.pair(&old_words, &new_words)) {
        sources[node] = paired.map(|word| old_nodes[word]);
    }
    // A phrase is known by its first word, its last word and its category, or else by two of them.
    let (old_extents, new_extents) = (old.extents(), new.extents());
    let mut is_taken = vec![false; old.nodes.len()];
    let phrases = |graph: &SyntaxGraph| {
        Vec::from_iter(bottom_up(graph).into_iter().filter(|&own| graph.nodes[own].word.is_none()))
    };
    let (old_phrases, new_phrases) = (phrases(old), phrases(new));
    for ignored in [None, Some(2), Some(1), Some(0)] {
        let key = |first: Option<usize>, last: Option<usize>, category: &str| {
            let is_kept = |part| ignored != Some(part);
            (
                is_kept(0).then_some(first),
                is_kept(1).then_some(last),
                is_kept(2).then(|| category.to_owned()),
            )
        };
        let mut free = FxHashMap::<_, Vec<usize>>::default();
        for &node in old_phrases.iter().rev().filter(|&&node| !is_taken[node]) {
            let (first, last) = old_extents[node];
            free.entry(key(Some(first), Some(last), &old.nodes[node].category))
                .or_default()
                .push(node);
        }
        for &node in &new_phrases {
            let (first, last) = new_extents[node];
            let key = key(sources[first], sources[last], &new.nodes[node].category);
            if sources[node].is_none() {
                sources[node] = free.get_mut(&key).and_then(Vec::pop);
                sources[node].into_iter().for_each(|old| is_taken[old] = true);
            }
        }
    }
    sources
}
