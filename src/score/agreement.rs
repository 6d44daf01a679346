//! How far annotators agree on the sentences that they have both reviewed.

use std::collections::BTreeMap;

use super::errors::{are_comparable, errors};
use super::tally::word_tags;
use super::{Cell, Score, Site, Table};
use crate::treebank::Annotation;

/// An annotator's name, and their analysis of each sentence that they accepted or corrected.
pub type Opinions<'a> = (&'a str, Vec<Option<&'a Annotation>>);

/// A table with a row for each pair of annotators, and one with a row for each disagreement.
pub fn agreement(annotators: &[Opinions]) -> [Table; 2] {
    let mut pairs = Table::new(
        "Agreement",
        ["first", "second", "sentences", "identical", "F1", "tags", "kappa"],
    );
    let mut disagreements =
        Table::new("Disagreements", ["first", "second", "F1", "from the second's to the first's"]);
    for (at, (first, ours)) in annotators.iter().enumerate() {
        for (second, theirs) in &annotators[at + 1..] {
            let both = ours
                .iter()
                .zip(theirs)
                .enumerate()
                .filter_map(|(at, (a, b))| Some((at, (*a)?, (*b)?)));
            let both: Vec<_> = both.collect();
            let mut sites = Vec::new();
            for &(sentence, a, b) in both.iter().filter(|(_, a, b)| a != b) {
                let (words, what) = match errors(a, b).into_iter().next() {
                    Some(error) => (error.words, error.description),
                    None if are_comparable(a, b) => (
                        0..a.word_count(),
                        "tags, function tags, empty nodes or other details".to_owned(),
                    ),
                    None => (0..a.word_count(), "the words".to_owned()),
                };
                let cells = [
                    (*first).into(),
                    (*second).into(),
                    Score::of(a, Some(b)).headline().into(),
                    what.into(),
                ];
                sites.push(Site::new(sentence, words));
                disagreements.push_with_sites(cells, sites[sites.len() - 1..].to_vec());
            }
            if !both.is_empty() {
                let score = Score::total(both.iter().map(|&(_, a, b)| (a, Some(b))));
                let identical = super::percent(both.len() - sites.len(), both.len());
                let figures = [
                    identical.into(),
                    score.headline().into(),
                    score.tags.f1().into(),
                    Cell::Figure(kappa(&both), 3),
                ];
                pairs.push_with_sites(
                    [(*first).into(), (*second).into(), both.len().into()]
                        .into_iter()
                        .chain(figures),
                    sites,
                );
            }
        }
    }
    [pairs, disagreements]
}

/// Cohen's kappa of the tags: their agreement beyond what each annotator's habits would give by
/// chance.
fn kappa(sentences: &[(usize, &Annotation, &Annotation)]) -> f64 {
    let comparable = sentences.iter().filter(|(_, a, b)| are_comparable(a, b));
    let mut uses = BTreeMap::<_, [f64; 2]>::new();
    let (mut words, mut agreed) = (0.0, 0.0);
    for (a, b) in comparable.flat_map(|(_, a, b)| word_tags(a).into_iter().zip(word_tags(b))) {
        uses.entry(a).or_default()[0] += 1.0;
        uses.entry(b).or_default()[1] += 1.0;
        words += 1.0;
        agreed += f64::from(u8::from(a == b));
    }
    let by_chance: f64 = uses.values().map(|[a, b]| a * b / words).sum();
    if agreed == words { 1.0 } else { (agreed - by_chance) / (words - by_chance) }
}
