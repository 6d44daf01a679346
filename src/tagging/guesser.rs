//! Guesses a word's tags from the rare words that are spelled like it.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::TagWeights;
use super::lexicon::total;
use super::spelling::{ending, is_capitalised};

/// Words seen this often or less are like the ones never seen.
pub(super) const RARE: u32 = 10;
const LONGEST_ENDING: usize = 5;
/// How many words the estimate from a shorter ending is worth.
const SHORTER_WEIGHT: f32 = 4.0;

#[derive(Clone, Debug)]
pub(super) struct Guesser {
    /// The shares of the tags among all rare words.
    start: Vec<f32>,
    endings: FxHashMap<u64, TagWeights>,
}

/// Keys for ever longer endings, among words with the same use of capitals, digits and hyphens.
fn keys(word: &str) -> impl Iterator<Item = u64> {
    let traits = [
        is_capitalised(word),
        word.contains(char::is_lowercase),
        word.contains(char::is_numeric),
        word.contains(['-', '_']),
    ];
    let kind = traits.into_iter().fold(0, |kind, has| 2 * kind + u64::from(has));
    let lengths = 0..=word.chars().take(LONGEST_ENDING).count();
    lengths.map(move |letters| xxh3_64_with_seed(ending(word, letters).as_bytes(), kind << 32))
}

impl Guesser {
    pub fn new<'a>(words: impl Iterator<Item = (&'a str, &'a [(u16, u32)])>, tags: usize) -> Self {
        let mut start = vec![1e-3; tags];
        let mut endings = FxHashMap::<u64, TagWeights>::default();
        for (word, counts) in words {
            let total = total(counts);
            if total > RARE {
                continue;
            }
            let shares = counts.iter().map(|&(tag, count)| (tag, count as f32 / total as f32));
            shares.clone().for_each(|(tag, share)| start[usize::from(tag)] += share);
            for key in keys(word) {
                let tally = endings.entry(key).or_default();
                shares.clone().for_each(|(tag, share)| tally.add(tag, share));
            }
        }
        let total: f32 = start.iter().sum();
        start.iter_mut().for_each(|share| *share /= total);
        Self { start, endings }
    }

    /// The probability of every tag.
    pub fn guess(&self, word: &str) -> Vec<f32> {
        let mut guess = self.start.clone();
        for tally in keys(word).map_while(|key| self.endings.get(&key)) {
            let scale = 1.0 / (tally.total + SHORTER_WEIGHT);
            guess.iter_mut().for_each(|share| *share *= SHORTER_WEIGHT * scale);
            tally
                .weights
                .iter()
                .for_each(|&(tag, weight)| guess[usize::from(tag)] += weight * scale);
        }
        guess
    }
}
