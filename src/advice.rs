//! An adviser's opinions on one sentence, and how much they count beside the trees' own.
//!
//! The trees are trained without them. On its own training sentences an adviser is nearly always
//! right, so trees that asked about its opinions there would learn to do nothing but obey.

use std::ops::Range;
use std::sync::Arc;

use crate::learn::{Cancelled, Vocabulary};
pub use crate::stored::Structure;
use crate::treebank::dependency::Head;

/// Why there is no advice.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AdviceError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("{0}")]
    Encoder(String),
}

/// What an adviser learns from one sentence.
#[derive(Clone, Debug, Default)]
pub struct Example {
    pub words: Vec<String>,
    pub tags: Vec<String>,
    /// Each phrase or arc, as an [`Opinion`] places it, with its label.
    pub pairs: Vec<((usize, usize), String)>,
}

/// Counts the tags that trees get wrong in the examples at some places, having learned the others.
pub type Rival<'a> = dyn Fn(&[usize]) -> Result<usize, Cancelled> + 'a;

/// How likely one labelled phrase or arc is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opinion {
    /// A phrase's first word and its last, or an arc's dependent and its head. A root is its own
    /// head.
    pub pair: (u32, u32),
    pub label: u16,
    pub probability: f32,
}

/// The powers to which the trees' probability and the adviser's are raised before they are
/// multiplied.
#[derive(Clone, Copy, Debug)]
pub struct Blend {
    pub trees: f32,
    pub adviser: f32,
}

/// Neither side is heard as ruling a choice out, which would leave the other no say.
const LEAST_OF_TREES: f32 = 1e-3;
pub const LEAST_OF_ADVISER: f32 = 1e-4;

impl Blend {
    /// These are for an adviser that tags as well as the trees. They were tuned on the development
    /// parts of Turkish and Wolof, with 200 training sentences.
    pub const TAGS: Self = Self { trees: 0.6, adviser: 0.8 };
    pub const HEADS: Self = Self { trees: 0.5, adviser: 0.85 };
    pub const RELATIONS: Self = Self { trees: 0.5, adviser: 0.85 };

    /// What the adviser adds to the log of a choice's probability by the trees.
    pub fn advisers_score(self, by_adviser: f32) -> f32 {
        (by_adviser + LEAST_OF_ADVISER).ln() * self.adviser / self.trees
    }

    /// In proportion to a choice's probability, by both.
    pub fn weight(self, by_trees: f32, by_adviser: f32) -> f32 {
        (by_trees + LEAST_OF_TREES).powf(self.trees)
            * (by_adviser + LEAST_OF_ADVISER).powf(self.adviser)
    }
}

#[derive(Clone, Debug)]
pub struct Advice {
    pub tag_names: Arc<Vocabulary>,
    pub label_names: Arc<Vocabulary>,
    /// For each word, the tags that are not negligible.
    pub tags: Vec<Vec<(u16, f32)>>,
    /// Those that are not negligible, in the order of their pairs.
    pub opinions: Vec<Opinion>,
    /// The encoder's standardised vector of each word, coarsely, end to end.
    pub vectors: Vec<i8>,
    /// How many times as much it counts as an adviser that tags just as well as the trees.
    pub trust: f32,
    /// Whether the trees are to have no say, which shows what the adviser can do by itself.
    pub is_alone: bool,
}

impl Advice {
    pub fn trusted(&self, usual: Blend) -> Blend {
        Blend { trees: usual.trees / self.trust.sqrt(), adviser: usual.adviser * self.trust.sqrt() }
    }

    pub fn blend(&self, usual: Blend) -> Blend {
        if self.is_alone { Blend { trees: 0.0, adviser: 1.0 } } else { self.trusted(usual) }
    }

    pub fn tags_of(&self, word: usize) -> impl Iterator<Item = (&str, f32)> {
        let tags = self.tags.get(word).into_iter().flatten();
        tags.map(|&(tag, probability)| (self.tag_names.name(tag), probability))
    }

    pub fn of_tag(&self, word: usize, tag: &str) -> f32 {
        self.tags_of(word).find(|own| own.0 == tag).map_or(0.0, |own| own.1)
    }

    fn on(&self, first: usize, second: usize) -> &[Opinion] {
        let pair = (first as u32, second as u32);
        let rest = &self.opinions[self.opinions.partition_point(|own| own.pair < pair)..];
        &rest[..rest.partition_point(|own| own.pair == pair)]
    }

    fn of_label(&self, first: usize, second: usize, label: &str) -> f32 {
        let label = self.label_names.id(label);
        let found = self.on(first, second).iter().find(|own| Some(own.label) == label);
        found.map_or(0.0, |own| own.probability)
    }

    pub fn of_phrase(&self, words: Range<usize>, label: &str) -> f32 {
        words.clone().last().map_or(0.0, |last| self.of_label(words.start, last, label))
    }

    /// A root is its own head, here and below.
    pub fn of_head(&self, dependent: usize, head: usize) -> f32 {
        self.on(dependent, head).iter().fold(0.0, |sum, own| sum + own.probability)
    }

    /// Given that head. Of a head that it never considered, it has no opinion.
    pub fn of_relation(&self, dependent: usize, head: usize, relation: &str) -> Option<f32> {
        let of_head = self.of_head(dependent, head);
        (of_head > 0.0).then(|| self.of_label(dependent, head, relation) / of_head)
    }

    /// How alike a word of this sentence and one of another are to the encoder: their cosine.
    pub fn likeness(&self, word: usize, other: &Self, other_word: usize) -> f32 {
        let dot = |a: &[i8], b: &[i8]| {
            a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum::<i32>() as f32
        };
        let (own, other) = (self.vector(word), other.vector(other_word));
        dot(own, other) / (dot(own, own) * dot(other, other)).sqrt().max(1.0)
    }

    fn vector(&self, word: usize) -> &[i8] {
        let size = self.vectors.len() / self.tags.len().max(1);
        self.vectors.get(word * size..(word + 1) * size).unwrap_or_default()
    }
}

/// The word that an arc leads to, as an [`Opinion`] has it.
pub fn head_word(dependent: usize, head: Head) -> Option<usize> {
    match head {
        Head::Root => Some(dependent),
        Head::Unit(head) => Some(head),
        _ => None,
    }
}
