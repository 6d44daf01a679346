//! The default tagger. Trigram counts settle the words that are not in doubt, and for each of the
//! rest, boosted trees rank the few tags in the running.

mod adapt;
mod contexts;
mod questions;
mod records;
mod site;
mod train;

use self::contexts::CONTEXTS;
use self::questions::{ABOUT_TAG, ABOUT_WORD};
use self::records::{NO_RECORD, Records};
use self::site::{Guessed, Site};
use super::scene::{self, TagScene};
use super::tagset::Tagset;
use super::token::Kind;
use super::token::{Scale, Spellings, Token, percent};
use super::trigram::Trigram;
use super::{TagChoices, likeliest};
use crate::learn::{Classifier, Decision};
use crate::learn::{Feature, KeyTable};
use crate::stored::{self, LoadError, require};

/// A row holds the answers about the word and the tag, then the records, then their two sums.
const FIRST_RECORD: usize = ABOUT_WORD.len() + ABOUT_TAG.len();
const WIDTH: usize = FIRST_RECORD + CONTEXTS.len() + 2;
const SUM: Scale = Scale(
    &[
        -24.0, -18.0, -14.0, -11.0, -9.0, -7.5, -6.0, -5.0, -4.0, -3.0, -2.5, -2.0, -1.5, -1.0,
        -0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.5, 9.0, 11.0, 14.0, 18.0, 24.0,
        1e9,
    ],
    "",
);

/// A tag is in the running if trigrams give it this much of the likeliest tag's probability.
const LEAST_RIVAL: f32 = 0.01;
const MOST_RIVALS: usize = 8;
/// Contexts overlap, so their records count for this much when added to the log-odds.
const RECORD_WEIGHT: f32 = 0.3;

/// A word with several tags in the running, and a row for each.
struct Doubt {
    at: usize,
    rivals: TagChoices,
    rows: Vec<u16>,
    verb_before: Option<isize>,
    contexts: [Option<u32>; CONTEXTS.len()],
}

impl Doubt {
    /// Everything but the records, which training and tagging come by differently.
    fn new(site: &Site) -> Self {
        let about_word: [u16; ABOUT_WORD.len()] = std::array::from_fn(|at| ABOUT_WORD[at].2(site));
        let mut rows = Vec::with_capacity(WIDTH * site.rivals.len());
        for &(tag, _) in site.rivals {
            rows.extend(about_word);
            rows.extend(ABOUT_TAG.iter().map(|(_, _, answer)| answer(site, tag)));
            rows.extend([0; WIDTH - FIRST_RECORD]);
        }
        Self {
            at: site.at,
            verb_before: site.verb_before,
            rivals: site.rivals.to_vec(),
            rows,
            contexts: std::array::from_fn(|kind| {
                Some(records::context(kind, CONTEXTS[kind].1(site)?))
            }),
        }
    }

    /// Fills in the records, given a way to find the rivals' in one kind of context.
    fn complete(&mut self, find: impl Fn(&Self, usize, &mut [u8])) {
        let mut sums = [0.0; MOST_RIVALS];
        for kind in 0..CONTEXTS.len() {
            let mut steps = [NO_RECORD; MOST_RIVALS];
            find(self, kind, &mut steps[..self.rivals.len()]);
            for ((row, sum), step) in self.rows.chunks_exact_mut(WIDTH).zip(&mut sums).zip(steps) {
                row[FIRST_RECORD + kind] = step.into();
                *sum += records::nats(step);
            }
        }
        let mut odds = [0.0; MOST_RIVALS];
        for ((odds, rival), sum) in odds.iter_mut().zip(&self.rivals).zip(sums) {
            *odds = rival.1 * (RECORD_WEIGHT * sum).exp();
        }
        let total: f32 = odds.iter().sum();
        for ((row, odds), sum) in self.rows.chunks_exact_mut(WIDTH).zip(odds).zip(sums) {
            row[WIDTH - 2..].copy_from_slice(&[SUM.step(sum), percent(odds / total)]);
        }
    }

    /// A tag's place among the rivals, if it is there.
    fn place_of(&self, tag: u16) -> Option<usize> {
        self.rivals.iter().position(|rival| rival.0 == tag)
    }

    fn settle(&self, ranker: &Classifier, shares: &mut Vec<f32>) -> TagChoices {
        ranker.probabilities(&self.rows, shares);
        likeliest(
            self.rivals.iter().map(|rival| rival.0).zip(shares.iter().copied()),
            0.0,
            usize::MAX,
        )
    }
}

/// The trigram tagger's choices for each word, and the words that they leave in doubt.
fn first_guesses(
    trigram: &Trigram,
    spellings: &Spellings,
    tokens: &[Token],
) -> (Vec<TagChoices>, Vec<Doubt>) {
    let guesses = trigram.trellis(tokens).choices();
    let sentence = Guessed::new(trigram, spellings, tokens, &guesses);
    let doubt = |(at, guess): (usize, &TagChoices)| {
        let least = LEAST_RIVAL * guess[0].1;
        let rivals = guess.iter().take(MOST_RIVALS).take_while(|rival| rival.1 >= least).count();
        (rivals > 1).then(|| Doubt::new(&Site::new(&sentence, at, &guess[..rivals])))
    };
    let doubts = guesses.iter().enumerate().filter_map(doubt).collect();
    (guesses, doubts)
}

#[derive(Clone, Debug)]
pub(super) struct BoostedTagger {
    pub trigram: Trigram,
    spellings: Spellings,
    records: Records,
    pub ranker: Classifier,
}

impl BoostedTagger {
    fn doubts(&self, trigram: &Trigram, words: &[&str]) -> (Vec<TagChoices>, Vec<Doubt>) {
        let tokens = self.spellings.tokens(words, &trigram.lexicon);
        let (guesses, mut doubts) = first_guesses(trigram, &self.spellings, &tokens);
        for doubt in &mut doubts {
            doubt.complete(|doubt, kind, steps| {
                if let Some(context) = doubt.contexts[kind] {
                    self.records.find(context, &doubt.rivals, steps);
                }
            });
        }
        (guesses, doubts)
    }

    pub fn choices(&self, words: &[&str]) -> Vec<TagChoices> {
        let ((mut choices, doubts), mut shares) = (self.doubts(&self.trigram, words), Vec::new());
        for doubt in doubts {
            choices[doubt.at] = doubt.settle(&self.ranker, &mut shares);
        }
        choices
    }

    pub fn decisions(&self, words: &[&str], tags: &[&str]) -> Vec<Decision> {
        let mut doubts = self.doubts(&self.trigram, words).1.into_iter().peekable();
        let shared = scene::shared(words);
        let decision = |(at, settled): (usize, _)| {
            let mut scene = TagScene::new(&shared, at);
            let Some(doubt) = doubts.next_if(|doubt| doubt.at == at) else {
                return Decision::stated(scene.about(tags[at], ""), settled);
            };
            let mut names: Vec<String> = doubt
                .rivals
                .iter()
                .map(|&(tag, _)| self.trigram.tagset.name(tag).to_owned())
                .collect();
            let chosen = names.iter().position(|name| name == tags[at]).unwrap_or_else(|| {
                names.push(tags[at].to_owned());
                doubt.rivals.len()
            });
            scene.verb_before = doubt.verb_before;
            let scene =
                scene.with_candidates(&doubt.rivals, &self.trigram.tagset, &self.trigram.lexicon);
            Decision::of_candidate(
                scene.about(tags[at], ""),
                &self.ranker,
                doubt.rows,
                names,
                chosen as u16,
            )
        };
        self.trigram.explanations(words, tags).into_iter().enumerate().map(decision).collect()
    }
}

/// The ranker's features, in the order of its rows.
fn features(tagset: &Tagset, spellings: &Spellings) -> Vec<Feature> {
    let asked = (ABOUT_WORD.iter().map(|&(name, kind, _)| (name, kind)))
        .chain(ABOUT_TAG.iter().map(|&(name, kind, _)| (name, kind)))
        .chain(CONTEXTS.iter().map(|&(name, _)| (name, Kind::On(records::RECORD))))
        .chain([("record.sum", Kind::On(SUM)), ("tag.probability", Kind::On(Scale::PERCENT))]);
    spellings.features(tagset, asked)
}

impl BoostedTagger {
    pub fn to_stored(&self) -> stored::BoostedTagger {
        stored::BoostedTagger {
            trigram: self.trigram.to_stored(),
            spellings: self.spellings.to_stored(),
            records: self.records.0.to_stored(),
            ranker: self.ranker.to_stored(),
        }
    }

    pub fn from_stored(stored: stored::BoostedTagger) -> Result<Self, LoadError> {
        require(stored.ranker.classes.is_empty())?;
        let trigram = Trigram::from_stored(stored.trigram)?;
        let spellings = Spellings::from_stored(stored.spellings);
        let ranker = Classifier::from_stored(stored.ranker, features(&trigram.tagset, &spellings))?;
        Ok(Self {
            trigram,
            spellings,
            records: Records(KeyTable::from_stored(stored.records)),
            ranker,
        })
    }
}
