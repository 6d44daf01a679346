//! The tags that each word was seen with, and from them the tags that any word may have.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::corpus::Sentence;
use super::guesser::Guesser;
use super::spelling::{lower, opening, outer_parts};
use super::{TagChoices, TagWeights, likeliest};
use crate::stored::{self, Column, LoadError, require};

/// How many sightings of a word the guesses are worth: from its spelling, and from the words that
/// share its tags.
const GUESS_WEIGHT: f32 = 0.6;
const KIN_WEIGHT: f32 = 0.3;
/// A smaller lexicon guesses too poorly to overrule what it has seen.
const TRUSTED_WORDS: f32 = 3000.0;
/// A tag this much less likely than a word's likeliest is not considered.
const LEAST_SHARE: f32 = 5e-4;
const MOST_READINGS: usize = 14;
/// In adapting, about the most new sightings of a word that its old ones are worth.
const OLD_SIGHTINGS: u32 = 8;
/// How far either way in the list of words a relative is sought.
const NEARBY: usize = 8;

/// Words in order, and for each its tags with their counts, commonest first.
#[derive(Clone, Debug)]
pub(super) struct Lexicon {
    words: Vec<String>,
    counts: Vec<Vec<(u16, u32)>>,
    tags: usize,
    tables: OnceLock<Tables>,
}

#[derive(Clone, Debug)]
struct Tables {
    places: FxHashMap<String, u32>,
    guesser: Guesser,
    /// For each tag, the tags that its words turn out to have as well.
    kin: Vec<TagWeights>,
    /// For each word, its readings inside a sentence and at its opening.
    readings: Vec<[OnceLock<TagChoices>; 2]>,
}

pub(super) fn total(counts: &[(u16, u32)]) -> u32 {
    counts.iter().map(|&(_, count)| count).sum()
}

pub(super) fn count_of(counts: &[(u16, u32)], tag: u16) -> u32 {
    counts.iter().find(|entry| entry.0 == tag).map_or(0, |entry| entry.1)
}

impl Lexicon {
    pub fn new<'a>(sentences: impl Iterator<Item = &'a Sentence<'a>>, tags: usize) -> Self {
        let mut pairs = FxHashMap::<(&str, u16), u32>::default();
        for sentence in sentences {
            for (&word, &tag) in sentence.words.iter().zip(&sentence.tags) {
                *pairs.entry((word, tag)).or_default() += 1;
            }
        }
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable_by_key(|&((word, tag), count)| (word, Reverse(count), tag));
        let entries = pairs.chunk_by(|a, b| a.0.0 == b.0.0).map(|of_word| {
            (
                of_word[0].0.0.to_owned(),
                of_word.iter().map(|&((_, tag), count)| (tag, count)).collect(),
            )
        });
        let (words, counts) = entries.unzip();
        Self { words, counts, tags, tables: OnceLock::new() }
    }

    /// This lexicon with a newer one's sightings. However often a word was seen before, that is
    /// worth only so many of them, so a few can teach it a new tag.
    pub fn updated(&self, newer: &Self) -> Self {
        let mut entries: Vec<_> =
            self.words.iter().cloned().zip(self.counts.iter().cloned()).collect();
        for (word, new) in newer.words.iter().zip(&newer.counts) {
            let Some(place) = self.place(word) else {
                entries.push((word.clone(), new.clone()));
                continue;
            };
            let counts = &mut entries[place].1;
            let weight = (total(counts) / OLD_SIGHTINGS).max(1);
            let (whole, weighted) =
                (total(counts) + total(new), u64::from(weight) * u64::from(total(new)));
            let scale = f64::from(whole) / (u64::from(total(counts)) + weighted) as f64;
            let mut tags: Vec<u16> = counts.iter().chain(new).map(|&(tag, _)| tag).collect();
            tags.sort_unstable();
            tags.dedup();
            let blend = |tag| {
                f64::from(count_of(counts, tag)) + f64::from(weight) * f64::from(count_of(new, tag))
            };
            *counts = tags
                .into_iter()
                .map(|tag| (tag, ((scale * blend(tag)).round() as u32).max(1)))
                .collect();
            counts.sort_unstable_by_key(|&(tag, count)| (Reverse(count), tag));
        }
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        let (words, counts) = entries.into_iter().unzip();
        Self { words, counts, tags: newer.tags, tables: OnceLock::new() }
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let mut kin = vec![TagWeights::default(); self.tags];
            for counts in self.counts.iter().filter(|counts| counts.len() > 1) {
                // Each tag seen once was, before that sighting, a new tag for the word.
                for &(new, _) in counts.iter().filter(|entry| entry.1 == 1) {
                    for &(old, count) in counts.iter().filter(|entry| entry.0 != new) {
                        kin[usize::from(old)].add(new, count as f32 / (total(counts) - 1) as f32);
                    }
                }
            }
            Tables {
                places: self.words.iter().cloned().zip(0..).collect(),
                guesser: Guesser::new((&self.words, &self.counts), self.tags),
                kin,
                readings: vec![Default::default(); self.words.len()],
            }
        })
    }

    fn place(&self, word: &str) -> Option<usize> {
        self.tables().places.get(word).map(|&place| place as usize)
    }

    /// The tags that exactly this spelling was seen with.
    pub fn counts(&self, word: &str) -> &[(u16, u32)] {
        self.place(word).map_or(&[], |place| &self.counts[place])
    }

    /// The probability of every tag, by the word's spelling alone.
    pub fn guess(&self, word: &str) -> Vec<f32> {
        self.tables().guesser.guess((&self.words, &self.counts), word)
    }

    /// The known word that shares the longest stem with this one, and the stem's length.
    pub fn relative(&self, word: &str) -> Option<(&str, usize)> {
        let place = self.words.partition_point(|other| other.as_str() < word);
        let nearby =
            &self.words[place.saturating_sub(NEARBY)..self.words.len().min(place + NEARBY)];
        let relatives = nearby.iter().filter(|&other| other != word).filter_map(|other| {
            let stem: usize = word
                .chars()
                .zip(other.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a.len_utf8())
                .sum();
            (stem >= 3 && word.len() <= stem + 4 && other.len() <= stem + 3)
                .then_some((other.as_str(), stem))
        });
        relatives.min_by_key(|&(other, stem)| (Reverse(stem), other.len()))
    }

    /// For each word of a sentence, its possible tags with their probabilities out of context.
    pub fn readings(&self, words: &[&str]) -> Vec<Cow<'_, [(u16, f32)]>> {
        let opening = opening(words);
        let of_word = |(at, &word): (usize, &&str)| match self.place(word) {
            Some(place) => {
                let known = &self.tables().readings[place][usize::from(at == opening)];
                Cow::Borrowed(&known.get_or_init(|| self.estimate(word, at == opening))[..])
            }
            None => Cow::Owned(self.estimate(word, at == opening)),
        };
        words.iter().enumerate().map(of_word).collect()
    }

    fn estimate(&self, word: &str, opens: bool) -> TagChoices {
        let (own, small) = (self.counts(word), lower(word));
        let mut shares = self.guess(word);
        let mut mix = |counts: &[(u16, u32)], weight: f32| {
            if counts.is_empty() {
                return;
            }
            let each = weight / total(counts) as f32;
            shares.iter_mut().for_each(|share| *share *= 1.0 - weight);
            counts.iter().for_each(|&(tag, count)| shares[usize::from(tag)] += each * count as f32);
        };
        let in_small = if small == word { &[] } else { self.counts(&small) };
        mix(outer_parts(&small).map_or(&[], |(_, last)| self.counts(last)), 0.2);
        mix(in_small, 0.5);

        let seen = || own.iter().chain(if opens { in_small } else { &[] });
        let sightings = seen().map(|&(_, count)| count as f32).sum::<f32>();
        let trust = (self.words.len() as f32 / TRUSTED_WORDS).clamp(0.02, 1.0);
        let guess_weight = trust * GUESS_WEIGHT;
        shares.iter_mut().for_each(|share| *share *= guess_weight);
        for &(tag, count) in seen() {
            shares[usize::from(tag)] += count as f32;
            let kin = &self.tables().kin[usize::from(tag)];
            let each = trust * KIN_WEIGHT * count as f32 / sightings / (kin.total + 2.0);
            kin.weights
                .iter()
                .for_each(|&(other, weight)| shares[usize::from(other)] += each * weight);
        }
        likeliest((0..).zip(shares.iter().copied()), LEAST_SHARE, MOST_READINGS)
    }
}

impl Lexicon {
    pub fn to_stored(&self) -> stored::WordTags {
        stored::WordTags { words: self.words.clone(), counts: Column(self.counts.clone()) }
    }

    pub fn from_stored(stored: stored::WordTags, tags: usize) -> Result<Self, LoadError> {
        let stored::WordTags { words, counts: Column(counts) } = stored;
        let is_count = |&(tag, count): &(u16, u32)| usize::from(tag) < tags && count > 0;
        let sum: u64 = counts.iter().flatten().map(|&(_, count)| u64::from(count)).sum();
        require(words.len() == counts.len() && counts.iter().flatten().all(is_count))?;
        // Counts are added up as `u32`.
        require(sum < 1 << 31)?;
        Ok(Self { words, counts, tags, tables: OnceLock::new() })
    }
}
