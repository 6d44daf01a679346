//! The potentially discriminative features of Lin's table 2.

use std::sync::Arc;

use crate::learn::{Feature, Schema, Values, Vocabulary};
use crate::tagging::spelling::lower;
use crate::tagging::tagset::{Tagset, WordKind};
use crate::tagging::token::listed;

const FARTHEST: u16 = 12;
const TAGS: [(&str, isize); 5] = [
    ("the trigram tagger's tag for the word", 0),
    ("the tag two words before", -2),
    ("the tag of the word before", -1),
    ("the next word's tag", 1),
    ("the tag two words on", 2),
];
const WORDS: [(&str, isize); 2] = [("the word before", -1), ("the next word", 1)];
const DISTANCES: [(&str, WordKind, isize); 6] = [
    ("the distance back to a period", WordKind::Period, -1),
    ("the distance on to a period", WordKind::Period, 1),
    ("the distance back to a noun", WordKind::Noun, -1),
    ("the distance on to a noun", WordKind::Noun, 1),
    ("the distance back to a verb", WordKind::Verb, -1),
    ("the distance on to a verb", WordKind::Verb, 1),
];
pub const WIDTH: usize = TAGS.len() + WORDS.len() + DISTANCES.len();

/// A word among the tags that the first stage gave its sentence.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub words: &'a [&'a str],
    pub guessed: &'a [u16],
    pub at: usize,
}

impl Site<'_> {
    fn place(&self, offset: isize) -> Option<usize> {
        self.at.checked_add_signed(offset).filter(|&at| at < self.words.len())
    }

    pub fn row(&self, tagset: &Tagset, schema: &Schema) -> Vec<u16> {
        let tags = TAGS.iter().map(|&(_, offset)| listed(self.place(offset).map(|at| self.guessed[at])));
        let words = WORDS.iter().zip(&schema.features[TAGS.len()..]).map(|(&(_, offset), feature)| {
            match (self.place(offset), &feature.values) {
                (Some(at), Values::Set(words)) => words.value(&lower(self.words[at])),
                _ => Vocabulary::ABSENT,
            }
        });
        let distances = DISTANCES.iter().map(|&(_, kind, step)| {
            // The ends of the sentence count as periods.
            let is_reached = |&distance: &u16| match self.place(step * distance as isize) {
                Some(at) => tagset.kind(self.guessed[at]) == kind,
                None => kind == WordKind::Period,
            };
            (1..FARTHEST).find(is_reached).unwrap_or(FARTHEST)
        });
        tags.chain(words).chain(distances).collect()
    }
}

/// The schema for one word, given its places in the training text and the tags that it has there.
pub fn schema<'a>(
    tagset: &Tagset,
    sites: impl Iterator<Item = Site<'a>>,
    classes: Vocabulary,
) -> Arc<Schema> {
    let neighbours: Vec<_> = sites
        .flat_map(|site| WORDS.map(|(_, offset)| site.place(offset).map(|at| lower(site.words[at]))))
        .flatten()
        .collect();
    let words = Values::Set(Arc::new(Vocabulary::frequent(neighbours.iter().map(AsRef::as_ref), 1, 2000)));
    let tags = Values::Set(Arc::new(Vocabulary::values(tagset.tags.names())));
    let features = (TAGS.iter().map(|&(subject, _)| Feature::new(subject, tags.clone())))
        .chain(WORDS.iter().map(|&(subject, _)| Feature::new(subject, words.clone())))
        .chain(
            DISTANCES.iter().map(|&(subject, ..)| Feature::new(subject, Values::Number { most: FARTHEST })),
        );
    Schema::new(features.collect(), Arc::new(classes))
}
