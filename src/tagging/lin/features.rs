//! The potentially discriminative features of Lin's table 2.

use std::sync::Arc;

use crate::learn::{Feature, Schema, Values, Vocabulary};
use crate::tagging::spelling::lower;
use crate::tagging::tagset::{Tagset, WordKind};
use crate::tagging::token::feature;
use crate::tagging::token::listed;

/// The longest distance of a model that does not state its own.
pub const OLDER_FARTHEST: u16 = 12;
const MOST_NEIGHBOURS: usize = 2000;
const TAGS: [(&str, isize); 5] = [
    ("word.trigram_tag", 0),
    ("previous2.tag", -2),
    ("previous.tag", -1),
    ("next.tag", 1),
    ("next2.tag", 2),
];
const WORDS: [(&str, isize); 2] = [("previous.form", -1), ("next.form", 1)];
const DISTANCES: [(&str, WordKind, isize); 6] = [
    ("period_before.distance", WordKind::Period, -1),
    ("period_after.distance", WordKind::Period, 1),
    ("noun_before.distance", WordKind::Noun, -1),
    ("noun_after.distance", WordKind::Noun, 1),
    ("verb_before.distance", WordKind::Verb, -1),
    ("verb_after.distance", WordKind::Verb, 1),
];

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
        let tags =
            TAGS.iter().map(|&(_, offset)| listed(self.place(offset).map(|at| self.guessed[at])));
        let words = WORDS.iter().zip(&schema.features[TAGS.len()..]).map(
            |(&(_, offset), feature)| match (self.place(offset), &feature.values) {
                (Some(at), Values::Set(words)) => words.value(&lower(self.words[at])),
                _ => Vocabulary::ABSENT,
            },
        );
        let farthest = farthest(schema);
        let distances = DISTANCES.iter().map(|&(_, kind, step)| {
            // The ends of the sentence count as periods.
            let is_reached = |&distance: &u16| match self.place(step * distance as isize) {
                Some(at) => tagset.kind(self.guessed[at]) == kind,
                None => kind == WordKind::Period,
            };
            (1..farthest).take(self.words.len()).find(is_reached).unwrap_or(farthest)
        });
        tags.chain(words).chain(distances).collect()
    }

    /// The row without the first stage's tag for the word itself, which the paper does not list.
    /// Only older models ask about it.
    pub fn training_row(&self, tagset: &Tagset, schema: &Schema) -> Vec<u16> {
        let mut row = self.row(tagset, schema);
        row[0] = Vocabulary::ABSENT;
        row
    }
}

/// The schema for one word, given its places in the training text and the tags that it has there.
pub fn schema<'a>(
    tagset: &Tagset,
    sites: impl Iterator<Item = Site<'a>> + Clone,
    classes: Vocabulary,
) -> Arc<Schema> {
    // No question can tell apart the distances that are longer than every training sentence.
    let longest = sites.clone().map(|site| site.words.len()).max().unwrap_or(0);
    let farthest = u16::try_from(longest + 1).unwrap_or(u16::MAX);
    let neighbours: Vec<_> = sites
        .flat_map(|site| {
            WORDS.map(|(_, offset)| site.place(offset).map(|at| lower(site.words[at])))
        })
        .flatten()
        .collect();
    let words = Vocabulary::frequent(neighbours.iter().map(AsRef::as_ref), 1, MOST_NEIGHBOURS);
    Schema::new(features(tagset, Arc::new(words), farthest), Arc::new(classes))
}

pub fn features(tagset: &Tagset, neighbours: Arc<Vocabulary>, farthest: u16) -> Vec<Feature> {
    let words = Values::Set(neighbours);
    let tags = Values::Set(Arc::new(Vocabulary::values(tagset.tags.names())));
    let distance = Values::Number { most: farthest };
    (TAGS.iter().map(|&(name, _)| feature(name, tags.clone())))
        .chain(WORDS.iter().map(|&(name, _)| feature(name, words.clone())))
        .chain(DISTANCES.iter().map(|&(name, ..)| feature(name, distance.clone())))
        .collect()
}

/// The words that a schema's questions can name.
pub fn neighbours(schema: &Schema) -> Vec<String> {
    match &schema.features[TAGS.len()].values {
        Values::Set(words) => words.to_stored(),
        _ => Vec::new(),
    }
}

/// The distance that stands for all longer ones, and for a noun or verb that is not there.
pub fn farthest(schema: &Schema) -> u16 {
    match schema.features[TAGS.len() + WORDS.len()].values {
        Values::Number { most } => most,
        _ => OLDER_FARTHEST,
    }
}
