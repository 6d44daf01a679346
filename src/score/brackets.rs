//! The brackets that a score counts (Black and others, 1991, as evalb has it).

use std::ops::Range;

use super::Parameters;
use crate::treebank::{NodeId, PhraseTree};

/// A phrase, with its span measured without punctuation.
#[derive(Clone, Copy, Debug)]
pub struct Bracket<'a> {
    pub label: &'a str,
    pub start: usize,
    pub end: usize,
    pub node: NodeId,
}

impl<'a> Bracket<'a> {
    pub fn key(&self) -> (usize, usize, &'a str) {
        (self.start, self.end, self.label)
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// For each word of a gold tree, whether it counts. The gold tags say what is punctuation.
pub fn counted_words(gold: &PhraseTree, parameters: &Parameters) -> Vec<bool> {
    gold.word_nodes()
        .map(|word| gold.tag(word).is_none_or(|tag| !parameters.is_deleted(tag)))
        .collect()
}

/// How much counted material lies before each of some offsets, on the scale of the gold boundaries.
pub fn positions(offsets: &[usize], gold_boundaries: &[usize], is_counted: &[bool]) -> Vec<usize> {
    let (mut word, mut before) = (0, 0);
    let position = |&offset: &usize| {
        while word < is_counted.len() && gold_boundaries[word + 1] <= offset {
            before +=
                usize::from(is_counted[word]) * (gold_boundaries[word + 1] - gold_boundaries[word]);
            word += 1;
        }
        before + usize::from(is_counted.get(word) == Some(&true)) * (offset - gold_boundaries[word])
    };
    offsets.iter().map(position).collect()
}

/// A tree's brackets in pre-order, given the position of each word boundary.
pub fn brackets<'a>(
    tree: &'a PhraseTree,
    positions: &[usize],
    parameters: &'a Parameters,
) -> Vec<Bracket<'a>> {
    let bracket = |node| {
        let (span, category) = (tree.span(node), tree.category(node));
        let (start, end) = (positions[span.start], positions[span.end]);
        let label = if parameters.is_labelled { parameters.label(category) } else { "" };
        (start < end && !parameters.is_deleted(category)).then_some(Bracket {
            label,
            start,
            end,
            node,
        })
    };
    tree.nodes().filter(|&node| tree.is_phrase(node)).filter_map(bracket).collect()
}

/// The brackets of two trees with the same words, by the usual settings.
pub fn comparable_brackets<'a>(
    gold: &'a PhraseTree,
    predicted: &'a PhraseTree,
) -> [Vec<Bracket<'a>>; 2] {
    let (parameters, boundaries) = (Parameters::collins(), Vec::from_iter(0..=gold.word_count()));
    let positions = positions(&boundaries, &boundaries, &counted_words(gold, parameters));
    [gold, predicted].map(|tree| brackets(tree, &positions, parameters))
}

/// The brackets of `own` that `other` has none for.
pub fn unmatched<'a>(own: &[Bracket<'a>], other: &[Bracket<'a>]) -> Vec<Bracket<'a>> {
    let mut others: Vec<_> = other.iter().map(Bracket::key).collect();
    others.sort_unstable();
    let is_unmatched = |bracket: &&Bracket<'a>| {
        others.binary_search(&bracket.key()).map(|at| others.remove(at)).is_err()
    };
    own.iter().filter(is_unmatched).copied().collect()
}

/// How many items two lists share, each counted as often as both have it.
pub fn shared<T: Ord>(gold: impl Iterator<Item = T>, predicted: impl Iterator<Item = T>) -> usize {
    let (mut gold, mut predicted): (Vec<_>, Vec<_>) = (gold.collect(), predicted.collect());
    gold.sort_unstable();
    predicted.sort_unstable();
    let mut predicted = predicted.into_iter().peekable();
    let is_shared = |item: &T| {
        while predicted.next_if(|other| other < item).is_some() {}
        predicted.next_if_eq(item).is_some()
    };
    gold.into_iter().filter(is_shared).count()
}
