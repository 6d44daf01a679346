//! What a word's spelling and neighbours tell of it: its features, its lemma, and the words that a
//! multiword token stands for.

mod chooser;
mod features;
mod lemmas;
mod multiwords;
mod scene;
mod sentence;

use std::sync::Arc;

use rayon::prelude::*;

use self::features::Features;
use self::lemmas::Lemmas;
pub use self::multiwords::{Expanded, Multiwords};
use self::sentence::Sentence;
use crate::learn::{Cancelled, Classifier, Decision, Progress, Vocabulary};
use crate::stored::{self, LoadError};
use crate::treebank::dependency::Token;

/// What CoNLL-U has in a column that is not filled in.
const BLANK: &str = "_";

/// Gives tagged words their features and lemmas, each only if training had them.
#[derive(Clone, Debug)]
pub struct Morphology {
    tags: Arc<Vocabulary>,
    features: Option<Features>,
    lemmas: Option<Lemmas>,
}

fn is_filled(column: &str) -> bool {
    !column.is_empty() && column != BLANK
}

impl Morphology {
    /// `None` if the sentences have neither. `guessed` are the same sentences with a tagger's tags,
    /// and are given the features that they would get if they were new.
    pub fn train(
        sentences: &[Vec<Token>],
        guessed: &mut [Vec<Token>],
        progress: &dyn Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let tokens = || sentences.iter().flatten();
        let tags = Arc::new(Vocabulary::frequent(tokens().map(|token| &*token.tag), 1, 60));
        let has_features = tokens().any(|token| is_filled(&token.features));
        let has_lemmas = tokens().any(|token| is_filled(&token.lemma));
        let untrained = Self {
            features: has_features.then(Features::default),
            lemmas: has_lemmas.then(Lemmas::default),
            tags,
        };
        (has_features || has_lemmas)
            .then(|| untrained.taught(sentences, guessed, progress))
            .transpose()
    }

    /// Learns from more sentences, which are as for [`Self::train`].
    pub fn taught(
        &self,
        sentences: &[Vec<Token>],
        guessed: &mut [Vec<Token>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let read: Vec<_> = sentences.par_iter().map(|own| Sentence::new(own, &self.tags)).collect();
        let features =
            self.features.as_ref().map(|own| own.taught(&read, guessed, &self.tags, progress));
        let lemmas = self.lemmas.as_ref().map(|own| own.taught(&read, &self.tags, progress));
        Ok(Self {
            features: features.transpose()?,
            lemmas: lemmas.transpose()?,
            tags: Arc::clone(&self.tags),
        })
    }

    pub fn predicts_lemmas(&self) -> bool {
        self.lemmas.is_some()
    }

    /// Gives every word its features unless one of them has some, and a lemma to each that lacks one.
    pub fn complete(&self, tokens: &mut [Token]) {
        let lacks_features = !tokens.iter().any(|token| is_filled(&token.features));
        if let Some(features) = self.features.as_ref().filter(|_| lacks_features) {
            features.assign(tokens, &self.tags);
        }
        if let Some(lemmas) = &self.lemmas {
            lemmas.assign(tokens, &self.tags);
        }
    }

    /// Words whose features and lemma were never in doubt get no decisions.
    pub fn decisions(&self, tokens: &[Token]) -> Vec<Decision> {
        let sentence = Sentence::new(tokens, &self.tags);
        let features = self.features.iter().flat_map(|own| own.decisions(&sentence));
        features.chain(self.lemmas.iter().flat_map(|own| own.decisions(&sentence))).collect()
    }

    pub fn classifiers(&self) -> impl Iterator<Item = &Classifier> {
        let features = self.features.iter().filter_map(|own| own.chooser.ranker());
        features.chain(self.lemmas.iter().filter_map(|own| own.chooser.ranker()))
    }

    pub fn to_stored(&self) -> stored::Morphology {
        stored::Morphology {
            tags: self.tags.to_stored(),
            features: self.features.as_ref().map(|own| own.chooser.to_stored()),
            lemmas: self.lemmas.as_ref().map(|own| own.chooser.to_stored()),
        }
    }

    pub fn from_stored(stored: stored::Morphology) -> Result<Self, LoadError> {
        let tags = Vocabulary::from_stored(stored.tags);
        Ok(Self {
            features: stored.features.map(|own| Features::from_stored(own, &tags)).transpose()?,
            lemmas: stored.lemmas.map(|own| Lemmas::from_stored(own, &tags)).transpose()?,
            tags,
        })
    }
}
