//! Guesses a word's tags from the rare words that are spelled like it.

use std::sync::OnceLock;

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

/// Endings are counted in so many parts by their last byte, each when it is first needed, so that
/// the first sentence does not wait for them all.
const PARTS: usize = 32;
/// The number of kinds of word that [`kind`] tells apart.
const KINDS: usize = 16;

/// The words of a lexicon, and the counts of each one's tags.
pub(super) type Entries<'a> = (&'a [String], &'a [Vec<(u16, u32)>]);

/// Some rare words by their places in the lexicon, and their endings' tags.
type Part = (Vec<u32>, OnceLock<FxHashMap<u64, TagWeights>>);

#[derive(Clone, Debug)]
pub(super) struct Guesser {
    /// The shares of the tags among all rare words.
    start: Vec<f32>,
    kinds: [TagWeights; KINDS],
    parts: [Part; PARTS],
}

/// A word's use of capitals, digits and hyphens.
fn kind(word: &str) -> usize {
    let traits = [
        is_capitalised(word),
        word.contains(char::is_lowercase),
        word.contains(char::is_numeric),
        word.contains(['-', '_']),
    ];
    traits.into_iter().fold(0, |kind, has| 2 * kind + usize::from(has))
}

fn part(word: &str) -> usize {
    word.bytes().last().map_or(0, usize::from) % PARTS
}

/// Keys for ever longer endings, among words of one kind.
fn keys(word: &str) -> impl Iterator<Item = u64> {
    let (lengths, seed) =
        (1..=word.chars().take(LONGEST_ENDING).count(), (kind(word) as u64) << 32);
    lengths.map(move |letters| xxh3_64_with_seed(ending(word, letters).as_bytes(), seed))
}

fn shares(counts: &[(u16, u32)]) -> impl Iterator<Item = (u16, f32)> {
    let total = total(counts) as f32;
    counts.iter().map(move |&(tag, count)| (tag, count as f32 / total))
}

impl Guesser {
    pub fn new((words, counts): Entries, tags: usize) -> Self {
        let mut guesser =
            Self { start: vec![1e-3; tags], kinds: Default::default(), parts: Default::default() };
        for ((word, counts), place) in
            words.iter().zip(counts).zip(0..).filter(|own| total(own.0.1) <= RARE)
        {
            let of_kind = &mut guesser.kinds[kind(word)];
            for (tag, share) in shares(counts) {
                guesser.start[usize::from(tag)] += share;
                of_kind.add(tag, share);
            }
            guesser.parts[part(word)].0.push(place);
        }
        let total: f32 = guesser.start.iter().sum();
        guesser.start.iter_mut().for_each(|share| *share /= total);
        guesser
    }

    fn endings(&self, (words, counts): Entries, part: usize) -> &FxHashMap<u64, TagWeights> {
        let (places, endings) = &self.parts[part];
        endings.get_or_init(|| {
            let mut endings = FxHashMap::<u64, TagWeights>::default();
            for &place in places {
                for key in keys(&words[place as usize]) {
                    let tally = endings.entry(key).or_default();
                    shares(&counts[place as usize]).for_each(|(tag, share)| tally.add(tag, share));
                }
            }
            endings
        })
    }

    /// The probability of every tag. The entries are those that it was made from.
    pub fn guess(&self, entries: Entries, word: &str) -> Vec<f32> {
        let (mut guess, endings) = (self.start.clone(), self.endings(entries, part(word)));
        let of_kind = Some(&self.kinds[kind(word)]).filter(|own| !own.weights.is_empty());
        for tally in of_kind.into_iter().chain(keys(word).map_while(|key| endings.get(&key))) {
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
