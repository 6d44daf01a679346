//! Part-of-speech taggers: Eubank's single trees, Lin's refined trigram tagger, and boosted trees.

mod atr;
mod boosted;
mod choices;
mod corpus;
mod guesser;
mod katz;
mod lexicon;
mod lin;
mod scene;
mod spelling;
mod tagset;
#[cfg(test)]
mod tests;
mod token;
mod trellis;
mod trigram;

use std::sync::Arc;

use self::atr::TreeTagger;
pub use self::atr::eubank_options;
use self::boosted::BoostedTagger;
pub use self::choices::TagChoices;
use self::choices::{TagWeights, advised, independent_best, likeliest, share_of, stated};
use self::corpus::Corpus;
use self::lexicon::Lexicon;
use self::lin::LinTagger;
pub use self::lin::{RefinedWord, Refinement, WordErrors};
pub use self::spelling::{ending, shape};
pub use self::tagset::part_of_speech;
use crate::advice::Advice;
use crate::learn::{
    Cancelled, Classifier, Clusters, Decision, Progress, Pruning, TreeOptions, Vocabulary,
};
use crate::stored::{self, LoadError};
use crate::treebank::TaggedWord;

/// Which tagger to train.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// Trigram counts, and boosted trees for the words that they leave in doubt.
    Boosted(Boosting),
    /// One tree for the part of speech, and one for each part of speech's semantic classes.
    Trees(TreeOptions),
    /// A trigram tagger with its error-dominant words re-tagged.
    Lin(Refinement),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Boosting {
    pub rounds: Option<usize>,
    /// Each tree is grown on up to so many times the usual sample.
    pub sample_factor: Option<usize>,
    /// Keeps no record that rests on a single word, which halves their room.
    pub is_lean: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct TaggerOptions<'a> {
    pub method: Method,
    /// Word clusters for the trees to ask about. The tagger keeps its own copy.
    pub clusters: Option<&'a Clusters>,
}

/// One tag for each word of a sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Tagging {
    pub tags: Vec<u16>,
    pub log_probability: f64,
}

/// For each word of each training sentence, the choices of a tagger that had not seen it.
pub type HeldOut = Vec<Vec<TagChoices>>;

#[derive(Clone, Debug)]
enum Engine {
    Boosted(BoostedTagger),
    Trees(TreeTagger),
    Lin(LinTagger),
}

/// A trained tagger. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Tagger(Arc<Engine>);

impl Tagger {
    pub fn train(
        sentences: &[Vec<TaggedWord>],
        options: &TaggerOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        Self::train_into(sentences, options, None, progress)
    }

    /// Also tags the training sentences as if they were new, so that a parser trained on those tags
    /// learns how far to trust them.
    pub fn train_with_held_out(
        sentences: &[Vec<TaggedWord>],
        options: &TaggerOptions,
        progress: &dyn Progress,
    ) -> Result<(Self, HeldOut), Cancelled> {
        let mut held_out = Vec::new();
        Ok((Self::train_into(sentences, options, Some(&mut held_out), progress)?, held_out))
    }

    fn train_into(
        sentences: &[Vec<TaggedWord>],
        &TaggerOptions { method, clusters }: &TaggerOptions,
        held_out: Option<&mut HeldOut>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let corpus = &Corpus::new(sentences);
        Ok(Self(Arc::new(match method {
            Method::Boosted(boosting) => Engine::Boosted(BoostedTagger::train(
                corpus, boosting, clusters, held_out, progress,
            )?),
            Method::Trees(options) => {
                Engine::Trees(TreeTagger::train(corpus, &options, clusters, held_out, progress)?)
            }
            Method::Lin(refinement) => {
                Engine::Lin(LinTagger::train(corpus, refinement, held_out, progress)?)
            }
        })))
    }

    /// Learns from more sentences, new tags included, and tags them as if they were still new.
    /// Lin's tagger cannot: it would have to choose its error-dominant words again.
    pub fn adapted(
        &self,
        sentences: &[Vec<TaggedWord>],
        progress: &dyn Progress,
    ) -> Result<Option<(Self, HeldOut)>, Cancelled> {
        let corpus = &Corpus::extending(self.tags(), sentences);
        let (engine, held_out) = match &*self.0 {
            Engine::Boosted(tagger) => {
                let (tagger, held_out) = tagger.adapted(corpus, progress)?;
                (Engine::Boosted(tagger), held_out)
            }
            Engine::Trees(tagger) => {
                let (tagger, held_out) = tagger.adapted(corpus, progress)?;
                (Engine::Trees(tagger), held_out)
            }
            Engine::Lin(_) => return Ok(None),
        };
        Ok(Some((Self(Arc::new(engine)), held_out)))
    }

    fn knowledge(&self) -> (&Arc<Vocabulary>, &Lexicon) {
        match &*self.0 {
            Engine::Boosted(BoostedTagger { trigram, .. })
            | Engine::Lin(LinTagger { trigram, .. }) => (&trigram.tagset.tags, &trigram.lexicon),
            Engine::Trees(tagger) => (&tagger.tagset.tags, &tagger.lexicon),
        }
    }

    /// The tags, commonest first.
    pub fn tags(&self) -> &Arc<Vocabulary> {
        self.knowledge().0
    }

    /// Whether the training text has the word.
    pub fn knows(&self, word: &str) -> bool {
        !self.knowledge().1.counts(word).is_empty()
    }

    /// Each word's few likeliest tags, with their probabilities in this sentence.
    pub fn choices(&self, words: &[&str]) -> Vec<TagChoices> {
        match &*self.0 {
            Engine::Boosted(tagger) => tagger.choices(words),
            Engine::Trees(tagger) => tagger.trellis(words).choices(),
            Engine::Lin(tagger) => tagger.choices(words),
        }
    }

    /// Up to `count` distinct taggings, the likeliest first.
    pub fn best(&self, words: &[&str], count: usize) -> Vec<Tagging> {
        match &*self.0 {
            Engine::Boosted(tagger) => independent_best(&tagger.choices(words), count),
            Engine::Trees(tagger) => tagger.trellis(words).best(count),
            Engine::Lin(tagger) => tagger.best(words, count),
        }
    }

    /// [`Self::choices`], with an adviser's say in them if there is one.
    pub fn advised_choices(&self, words: &[&str], advice: Option<&Advice>) -> Vec<TagChoices> {
        let mut all = self.choices(words);
        if let Some(advice) = advice {
            for (word, choices) in all.iter_mut().enumerate() {
                *choices = advised(choices, advice, word, self.tags());
            }
        }
        all
    }

    /// The same for [`Self::best`].
    pub fn advised_best(
        &self,
        words: &[&str],
        count: usize,
        advice: Option<&Advice>,
    ) -> Vec<Tagging> {
        match advice {
            Some(_) => independent_best(&self.advised_choices(words, advice), count),
            None => self.best(words, count),
        }
    }

    /// The likeliest tagging.
    pub fn tag(&self, words: &[&str]) -> Vec<TaggedWord> {
        self.best(words, 1).first().map(|best| self.named(words, &best.tags)).unwrap_or_default()
    }

    pub fn named(&self, words: &[&str], tags: &[u16]) -> Vec<TaggedWord> {
        words
            .iter()
            .zip(tags)
            .map(|(&word, &tag)| TaggedWord::new(word, self.tags().name(tag)))
            .collect()
    }

    /// The decisions that lead to these tags, whether or not the tagger would choose them.
    pub fn decisions(&self, sentence: &[TaggedWord]) -> Vec<Decision> {
        let (words, tags): (Vec<&str>, Vec<&str>) =
            sentence.iter().map(|word| (word.word.as_str(), word.tag.as_str())).unzip();
        match &*self.0 {
            Engine::Boosted(tagger) => tagger.decisions(&words, &tags),
            Engine::Trees(tagger) => tagger.decisions(&words, &tags),
            Engine::Lin(tagger) => tagger.decisions(&words, &tags),
        }
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        match &*self.0 {
            Engine::Boosted(tagger) => vec![&tagger.ranker],
            Engine::Trees(tagger) => tagger.classifiers(),
            Engine::Lin(tagger) => tagger.refined.iter().map(|word| &word.tree).collect(),
        }
    }

    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        match Arc::make_mut(&mut self.0) {
            Engine::Boosted(_) => Vec::new(),
            Engine::Trees(tagger) => tagger.prunable(),
            Engine::Lin(tagger) => tagger.refined.iter_mut().map(|word| &mut word.tree).collect(),
        }
    }

    /// The same tagger with its single trees pruned anew.
    pub fn pruned(mut self, pruning: Pruning) -> Self {
        self.prunable().into_iter().for_each(|tree| *tree = tree.pruned(pruning));
        self
    }

    /// The words that Lin's tagger re-tags, the most errors first. Other taggers have none.
    pub fn error_dominant_words(&self) -> &[RefinedWord] {
        if let Engine::Lin(tagger) = &*self.0 { &tagger.refined } else { &[] }
    }

    /// Lin's tagger with another second stage. Other taggers stay as they are.
    pub fn refined_by(mut self, refinement: Refinement) -> Self {
        if let Engine::Lin(tagger) = Arc::make_mut(&mut self.0) {
            tagger.refinement = refinement;
        }
        self
    }
}

impl Tagger {
    pub fn to_stored(&self) -> stored::Tagger {
        match &*self.0 {
            Engine::Boosted(tagger) => stored::Tagger::Boosted(tagger.to_stored()),
            Engine::Trees(tagger) => stored::Tagger::Trees(tagger.to_stored()),
            Engine::Lin(tagger) => stored::Tagger::Lin(tagger.to_stored()),
        }
    }

    pub fn from_stored(stored: stored::Tagger) -> Result<Self, LoadError> {
        Ok(Self(Arc::new(match stored {
            stored::Tagger::Boosted(tagger) => Engine::Boosted(BoostedTagger::from_stored(tagger)?),
            stored::Tagger::Trees(tagger) => Engine::Trees(TreeTagger::from_stored(tagger)?),
            stored::Tagger::Lin(tagger) => Engine::Lin(LinTagger::from_stored(tagger)?),
        })))
    }
}
