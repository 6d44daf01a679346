//! The counts behind every score, for one sentence or summed over many.

use std::iter::Sum;
use std::ops::{Add, Range};

use rayon::prelude::*;

use super::Parameters;
use super::brackets::{Bracket, brackets, counted_words, positions, shared};
use super::words::boundaries;
use crate::treebank::dependency::{Head, UnitKind};
use crate::treebank::{Annotation, DependencyGraph};

/// `part` as a percentage of `whole`. Nothing out of nothing is 0.
pub fn percent(part: usize, whole: usize) -> f64 {
    if whole == 0 { 0.0 } else { 100.0 * part as f64 / whole as f64 }
}

/// Items in the gold, in the prediction, and in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub gold: usize,
    pub predicted: usize,
    pub matched: usize,
}

impl Counts {
    pub fn of<T: Ord>(gold: Vec<T>, predicted: Vec<T>) -> Self {
        Self {
            gold: gold.len(),
            predicted: predicted.len(),
            matched: shared(gold.into_iter(), predicted.into_iter()),
        }
    }

    pub fn precision(self) -> f64 {
        percent(self.matched, self.predicted)
    }

    /// Also the accuracy, where there is one item for each word.
    pub fn recall(self) -> f64 {
        percent(self.matched, self.gold)
    }

    pub fn f1(self) -> f64 {
        percent(2 * self.matched, self.gold + self.predicted)
    }

    /// The items that only one side has.
    pub fn errors(self) -> usize {
        self.gold + self.predicted - 2 * self.matched
    }
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            gold: self.gold + other.gold,
            predicted: self.predicted + other.predicted,
            matched: self.matched + other.matched,
        }
    }
}

/// No sentence is skipped: a missing parse costs its recall.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    pub sentences: usize,
    /// Sentences without a prediction for their words.
    pub missing: usize,
    /// Sentences with no error in their main measure.
    pub exact: usize,
    /// Without empty nodes, function tags, the outer node and punctuation.
    pub brackets: Counts,
    /// Of all words. In CoNLL-U these are the UPOS tags.
    pub tags: Counts,
    /// Their F1 is UAS. A sentence's last bunsetsu is left out.
    pub heads: Counts,
    /// Heads with their relations, less any subtype. Their F1 is LAS, as in the CoNLL 2018 shared
    /// task.
    pub links: Counts,
}

impl Score {
    /// The score of one sentence.
    pub fn of(gold: &Annotation, predicted: Option<&Annotation>) -> Self {
        Self::with(gold, predicted, Parameters::collins())
    }

    /// The score of many, on all cores.
    pub fn total<'a>(
        pairs: impl IntoIterator<Item = (&'a Annotation, Option<&'a Annotation>)>,
    ) -> Self {
        let pairs: Vec<_> = pairs.into_iter().collect();
        pairs.into_par_iter().map(|(gold, predicted)| Self::of(gold, predicted)).sum()
    }

    /// Items are compared by the characters that they cover, so the two may be tokenized
    /// differently.
    pub fn with(
        gold: &Annotation,
        predicted: Option<&Annotation>,
        parameters: &Parameters,
    ) -> Self {
        let words = gold.words();
        let found = predicted
            .and_then(|predicted| Some((predicted, boundaries(&words, &predicted.words())?)));
        let (predicted, [own, other]) = match found {
            Some((predicted, boundaries)) => (Some(predicted), boundaries),
            None => (None, [(0..=words.len()).collect(), Vec::new()]),
        };
        let mut score =
            Self { sentences: 1, missing: usize::from(predicted.is_none()), ..Self::default() };
        score.tags = Counts::of(
            tags(gold, &own),
            predicted.map_or(Vec::new(), |predicted| tags(predicted, &other)),
        );
        if let Some(tree) = gold.phrases() {
            let is_counted = counted_words(tree, parameters);
            let keys = |tree, offsets| {
                brackets(tree, &positions(offsets, &own, &is_counted), parameters)
                    .iter()
                    .map(Bracket::key)
                    .collect()
            };
            let theirs = predicted
                .and_then(Annotation::phrases)
                .map_or(Vec::new(), |tree| keys(tree, &other));
            score.brackets = Counts::of(keys(tree, &own), theirs);
        }
        if let Some(graph) = gold.dependencies() {
            let ours = links(graph, &own);
            let theirs = predicted
                .and_then(Annotation::dependencies)
                .map_or(Vec::new(), |graph| links(graph, &other));
            let heads = |links: &[Link]| links.iter().map(|link| link.0).collect();
            score.heads = Counts::of(heads(&ours), heads(&theirs));
            score.links = Counts::of(ours, theirs);
        }
        let main = if gold.dependencies().is_some() {
            score.links
        } else if gold.phrases().is_some() {
            score.brackets
        } else {
            score.tags
        };
        score.exact = usize::from(score.missing == 0 && main.errors() == 0);
        score
    }

    /// Brackets for phrase trees, labelled links for dependencies, and otherwise tags.
    pub fn main(&self) -> Counts {
        [self.brackets, self.links]
            .into_iter()
            .find(|counts| counts.gold + counts.predicted > 0)
            .unwrap_or(self.tags)
    }

    /// The one figure to show: F1, LAS or tagging accuracy. A sentence with nothing wrong has 100.
    pub fn headline(&self) -> f64 {
        if self.exact == self.sentences && self.exact > 0 { 100.0 } else { self.main().f1() }
    }

    pub fn exact_match(&self) -> f64 {
        percent(self.exact, self.sentences)
    }
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            sentences: self.sentences + other.sentences,
            missing: self.missing + other.missing,
            exact: self.exact + other.exact,
            brackets: self.brackets + other.brackets,
            tags: self.tags + other.tags,
            heads: self.heads + other.heads,
            links: self.links + other.links,
        }
    }
}

impl Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::default(), Add::add)
    }
}

/// Each word's tag, where it has one.
pub(super) fn word_tags(annotation: &Annotation) -> Vec<Option<&str>> {
    match annotation {
        Annotation::Words(words) => vec![None; words.len()],
        Annotation::Tagged(words) => words.iter().map(|word| Some(word.tag.as_str())).collect(),
        Annotation::Phrases(tree) => tree.word_nodes().map(|word| tree.tag(word)).collect(),
        Annotation::Dependencies(graph) => {
            graph.tokens().map(|token| Some(token.tag.as_str())).collect()
        }
    }
}

fn tags<'a>(annotation: &'a Annotation, boundaries: &[usize]) -> Vec<(usize, usize, &'a str)> {
    let tagged = boundaries.windows(2).zip(word_tags(annotation));
    tagged.filter_map(|(span, tag)| Some((span[0], span[1], tag?))).collect()
}

/// The words of each unit.
pub(super) fn unit_spans(graph: &DependencyGraph) -> Vec<Range<usize>> {
    let spans = graph.units().iter().scan(0, |end, unit| {
        let start = std::mem::replace(end, *end + unit.tokens.len());
        Some(start..*end)
    });
    spans.collect()
}

/// How many of a graph's units are scored. The last bunsetsu has no choice of head.
pub(super) fn scored_units(graph: &DependencyGraph) -> usize {
    graph.units().len().saturating_sub(usize::from(graph.kind() == UnitKind::Bunsetsu))
}

pub(super) fn without_subtype(relation: &str) -> &str {
    relation.split(':').next().unwrap_or(relation)
}

/// The spans of a dependent and its head, and their relation.
type Link<'a> = ([(usize, usize); 2], &'a str);

fn links<'a>(graph: &'a DependencyGraph, boundaries: &[usize]) -> Vec<Link<'a>> {
    let spans: Vec<_> = unit_spans(graph)
        .iter()
        .map(|span| (boundaries[span.start], boundaries[span.end]))
        .collect();
    let link = |at: usize| {
        let unit = &graph.units()[at];
        let head = match unit.head {
            Head::Root => (0, 0),
            Head::Unit(head) => spans.get(head).copied().unwrap_or((usize::MAX, head)),
            Head::Unknown => return None,
        };
        Some(([spans[at], head], without_subtype(&unit.relation)))
    };
    (0..scored_units(graph)).filter_map(link).collect()
}
