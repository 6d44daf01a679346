//! The training sentences with their tags numbered, and their division into folds.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::tagset::Tagset;
use crate::learn::{Cancelled, Progress, Vocabulary};
use crate::treebank::TaggedWord;

/// Folds are contiguous, so that a held-out fold has topics and words of its own, as new text does.
pub(super) const FOLDS: usize = 10;
/// Below this many words, held-out folds are too unlike the whole to teach what is already known.
const SMALL_WORDS: usize = 3000;

pub(super) struct Sentence<'a> {
    pub words: Vec<&'a str>,
    pub tags: Vec<u16>,
}

pub(super) struct Corpus<'a> {
    pub tagset: Arc<Tagset>,
    pub sentences: Vec<Sentence<'a>>,
}

impl<'a> Corpus<'a> {
    pub fn new(sentences: &'a [Vec<TaggedWord>]) -> Self {
        Self::extending(&Vocabulary::default(), sentences)
    }

    /// The known tags keep their numbers.
    pub fn extending(known: &Vocabulary, sentences: &'a [Vec<TaggedWord>]) -> Self {
        let tags = known.extended(sentences.iter().flatten().map(|word| word.tag.as_str()));
        let sentences = sentences.iter().map(|sentence| Sentence {
            words: sentence.iter().map(|word| word.word.as_str()).collect(),
            tags: sentence.iter().map(|word| tags.id(&word.tag).unwrap_or(0)).collect(),
        });
        Self { sentences: sentences.collect(), tagset: Arc::new(Tagset::from(tags)) }
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.sentences.iter().flat_map(|sentence| sentence.words.iter().copied())
    }

    /// Whether a tagger should also train on the sentences as it will know them.
    pub fn is_small(&self) -> bool {
        self.words().nth(SMALL_WORDS).is_none()
    }

    pub fn range(&self, fold: usize) -> Range<usize> {
        self.sentences.len() * fold / FOLDS..self.sentences.len() * (fold + 1) / FOLDS
    }

    pub fn fold(&self, fold: usize) -> &[Sentence<'a>] {
        &self.sentences[self.range(fold)]
    }

    /// Does some work for each fold, on all cores.
    pub fn map_folds<T: Send>(
        &self,
        progress: &dyn Progress,
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        progress.stage("counting tags", FOLDS as u64);
        let reported = |fold| {
            let result = work(fold);
            progress.advance(1).map(|()| result)
        };
        (0..FOLDS).into_par_iter().map(reported).collect()
    }

    /// The sentences outside a fold, or all of them.
    pub fn without(&self, fold: Option<usize>) -> impl Iterator<Item = &Sentence<'a>> + Clone {
        let left_out = fold.map_or(0..0, |fold| self.range(fold));
        self.sentences[..left_out.start].iter().chain(&self.sentences[left_out.end..])
    }
}
