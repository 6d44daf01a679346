//! Lin, Chiang and Su's tagger: a trigram tagger, and a refined model for each of the words that it
//! gets wrong most often.

mod features;
mod probabilistic;
mod word;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use self::features::Site;
pub use self::word::{RefinedWord, WordErrors};
use super::corpus::Corpus;
use super::scene::{self, TagScene};
use super::trellis::Trellis;
use super::trigram::{Smoothing, Trigram};
use super::{HeldOut, TagChoices, Tagging};
use crate::learn::{Cancelled, Decision, Progress};
use crate::stored::{self, LoadError, mirror};

const ERROR_DOMINANT_WORDS: usize = 10;
/// Re-tagging makes some of the first stage's sequences alike, so more are drawn than are wanted.
const SPARE_SEQUENCES: usize = 8;

/// What re-tags the error-dominant words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// Nothing: the trigram tagger's tags stand.
    None,
    /// Each word's pruned tree (section 3.3).
    Tree,
    /// The probabilistic classification model over that tree's questions (section 3.4).
    Probabilistic,
}

impl Refinement {
    pub const ALL: [Self; 3] = [Self::None, Self::Tree, Self::Probabilistic];
}

#[derive(Clone, Debug)]
pub(super) struct LinTagger {
    pub trigram: Trigram,
    pub refinement: Refinement,
    /// The most errors first.
    pub refined: Vec<RefinedWord>,
}

fn first_stage(trigram: &Trigram, words: &[&str]) -> Trellis {
    trigram.trellis(&trigram.lexicon.readings(words))
}

fn viterbi(trellis: &Trellis) -> Vec<u16> {
    trellis.best(1).pop().map(|best| best.tags).unwrap_or_default()
}

/// The words with the most errors. One that always has the same tag has nothing to refine.
fn error_dominant<'a>(
    corpus: &Corpus<'a>,
    trigram: &Trigram,
    guessed: &[Vec<u16>],
) -> Vec<&'a str> {
    let mut errors = FxHashMap::<&str, u32>::default();
    for (sentence, guessed) in corpus.sentences.iter().zip(guessed) {
        for ((word, tag), guess) in sentence.words.iter().zip(&sentence.tags).zip(guessed) {
            if tag != guess && trigram.lexicon.counts(word).len() > 1 {
                *errors.entry(word).or_default() += 1;
            }
        }
    }
    let mut errors: Vec<_> = errors.into_iter().collect();
    errors.sort_unstable_by_key(|&(word, errors)| (Reverse(errors), word));
    errors.into_iter().take(ERROR_DOMINANT_WORDS).map(|(word, _)| word).collect()
}

impl LinTagger {
    pub fn train(
        corpus: &Corpus,
        refinement: Refinement,
        held_out: Option<&mut HeldOut>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let trigram = Trigram::new(corpus, None, Smoothing::Katz);
        // The second stage must learn from the errors that the first makes on text that is new to
        // it.
        let folds = corpus.map_folds(progress, |fold| {
            let trigram = Trigram::new(corpus, Some(fold), Smoothing::Katz);
            let trellises =
                corpus.fold(fold).iter().map(|sentence| first_stage(&trigram, &sentence.words));
            trellises
                .map(|trellis| (viterbi(&trellis), held_out.is_some().then(|| trellis.choices())))
                .collect::<Vec<_>>()
        })?;
        let (mut guessed, choices): (Vec<_>, Vec<_>) = folds.into_iter().flatten().unzip();
        if let Some(held_out) = held_out {
            held_out.extend(choices.into_iter().flatten());
        }
        let words = error_dominant(corpus, &trigram, &guessed);
        if corpus.is_small() {
            guessed.extend(
                corpus
                    .sentences
                    .iter()
                    .map(|sentence| viterbi(&first_stage(&trigram, &sentence.words))),
            );
        }
        let refined =
            words.into_iter().map(|word| RefinedWord::train(word, corpus, &guessed, progress));
        Ok(Self { refined: refined.collect::<Result<_, _>>()?, trigram, refinement })
    }

    /// Each word that is re-tagged, with its model.
    fn sites<'a>(
        &'a self,
        words: &'a [&str],
        guessed: &'a [u16],
    ) -> impl Iterator<Item = (Site<'a>, &'a RefinedWord)> {
        (0..words.len()).filter(|_| self.refinement != Refinement::None).filter_map(move |at| {
            Some((
                Site { words, guessed, at },
                self.refined.iter().find(|refined| refined.word == words[at])?,
            ))
        })
    }

    fn retagged(&self, words: &[&str], guessed: &[u16]) -> Vec<(usize, TagChoices)> {
        let sites = self.sites(words, guessed);
        sites
            .map(|(site, word)| {
                (site.at, word.choices(&self.trigram.tagset, site, self.refinement))
            })
            .collect()
    }

    pub fn choices(&self, words: &[&str]) -> Vec<TagChoices> {
        let trellis = first_stage(&self.trigram, words);
        let mut choices = trellis.choices();
        for (at, refined) in self.retagged(words, &viterbi(&trellis)) {
            choices[at] = refined;
        }
        choices
    }

    /// The first stage's best sequences, each re-tagged, with the first stage's probabilities.
    pub fn best(&self, words: &[&str], count: usize) -> Vec<Tagging> {
        let drawn = if count > 1 { count.saturating_mul(SPARE_SEQUENCES) } else { count };
        let mut best = first_stage(&self.trigram, words).best(drawn);
        let mut seen = FxHashSet::default();
        best.retain_mut(|tagging| {
            for (at, choices) in self.retagged(words, &tagging.tags) {
                tagging.tags[at] = choices[0].0;
            }
            seen.insert(tagging.tags.clone())
        });
        best.truncate(count);
        best
    }

    pub fn decisions(&self, words: &[&str], tags: &[&str]) -> Vec<Decision> {
        let shared = scene::shared(words);
        let explanations = self.trigram.explanations(words, tags).into_iter().enumerate();
        let mut decisions: Vec<_> = explanations
            .map(|(at, counted)| {
                Decision::stated(TagScene::new(&shared, at).about(tags[at], ""), counted)
            })
            .collect();
        for (site, word) in self.sites(words, &viterbi(&first_stage(&self.trigram, words))) {
            decisions[site.at] =
                word.decision(&self.trigram.tagset, site, self.refinement, tags[site.at]);
        }
        decisions
    }
}

mirror!(Refinement, stored::Refinement: None, Tree, Probabilistic);

impl LinTagger {
    pub fn to_stored(&self) -> stored::LinTagger {
        stored::LinTagger {
            trigram: self.trigram.to_stored(),
            refinement: self.refinement.into(),
            refined: self.refined.iter().map(RefinedWord::to_stored).collect(),
        }
    }

    pub fn from_stored(stored: stored::LinTagger) -> Result<Self, LoadError> {
        let trigram = Trigram::from_stored(stored.trigram)?;
        let refined =
            stored.refined.into_iter().map(|word| RefinedWord::from_stored(word, &trigram.tagset));
        Ok(Self {
            refined: refined.collect::<Result<_, _>>()?,
            refinement: stored.refinement.into(),
            trigram,
        })
    }
}
