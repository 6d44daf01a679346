//! How often training chose each class under some key, such as a word or a pair of words.
//!
//! Trees must learn how far such counts carry to new text. So in training each fold of the
//! sentences is shown the counts of the other folds only.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::Values;
use super::answers::Answers;
use crate::stored::{self, Column, LoadError, require};

const FOLDS: usize = 10;
/// Neighbouring sentences share their words, so runs of up to this many stay in one fold.
const LONGEST_RUN: usize = 20;
/// What a key that is only worth keeping when it recurs must have been seen.
const RECURRING: u32 = 2;
/// A large treebank would have more such keys than this, and so they must recur more often.
const MOST_RECURRING: usize = 40_000;
/// The bits of a hash that a key keeps. More would only make a model larger.
const KEY_BITS: u32 = 25;

/// A hash of some circumstances. Its lowest bit says whether it is kept only if it recurs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(u32);

pub fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

impl Key {
    /// `kind` tells apart the keys of one table that are made of like parts.
    pub fn of(kind: usize, parts: &[u64]) -> Self {
        let mix = |mixed: u64, part: &u64| {
            (mixed.rotate_left(23) ^ part).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        Self((parts.iter().fold(mix(1, &(kind as u64)), mix) >> (64 - KEY_BITS)) as u32 * 2)
    }

    /// The same key, but forgotten if it was seldom seen. That keeps models small.
    pub fn recurring(self) -> Self {
        Self(self.0 | 1)
    }

    fn is_recurring(self) -> bool {
        self.0 & 1 == 1
    }

    fn is_kept_with(self, total: u32, least: u32) -> bool {
        !self.is_recurring() || total >= least
    }
}

/// The fold of one of `count` sentences.
pub fn fold_of(sentence: usize, count: usize) -> usize {
    sentence / (count / FOLDS).clamp(1, LONGEST_RUN) % FOLDS
}

#[derive(Clone, Debug, Default)]
pub struct Counts {
    /// Where each key's entries start and end.
    ranges: FxHashMap<Key, [u32; 2]>,
    /// Classes with their counts. Those of one key have the commonest first.
    entries: Vec<(u16, u32)>,
    /// In training, how often a recurring key must have been seen.
    least: u32,
}

/// The least count that leaves few enough recurring keys. `counted` is in the order of its keys.
fn least_count(counted: &[(Key, u16, u32)]) -> u32 {
    let recurring = counted.chunk_by(|a, b| a.0 == b.0).filter(|same| same[0].0.is_recurring());
    let mut totals: Vec<u32> = recurring.map(|same| same.iter().map(|own| own.2).sum()).collect();
    totals.sort_unstable_by_key(|&total| std::cmp::Reverse(total));
    totals.get(MOST_RECURRING).map_or(RECURRING, |too_few| RECURRING.max(too_few + 1))
}

impl Counts {
    fn of(mut counted: Vec<(Key, u16, u32)>, keeps_all: bool) -> Self {
        counted.par_sort_unstable();
        let least = if keeps_all { 0 } else { least_count(&counted) };
        let mut counts = Self { least, ..Self::default() };
        for of_key in counted.chunk_by(|a, b| a.0 == b.0) {
            let (key, start) = (of_key[0].0, counts.entries.len());
            if key.is_kept_with(of_key.iter().map(|own| own.2).sum(), least) {
                let sum =
                    |same: &[(Key, u16, u32)]| (same[0].1, same.iter().map(|own| own.2).sum());
                counts.entries.extend(of_key.chunk_by(|a, b| a.1 == b.1).map(sum));
                counts.entries[start..].sort_by_key(|&(_, count)| std::cmp::Reverse(count));
                counts.ranges.insert(key, [start as u32, counts.entries.len() as u32]);
            }
        }
        counts
    }

    fn get(&self, key: Key) -> &[(u16, u32)] {
        self.ranges
            .get(&key)
            .map_or(&[], |&[start, end]| &self.entries[start as usize..end as usize])
    }

    fn counted(&self) -> impl Iterator<Item = (Key, u16, u32)> {
        let of_key = |&key| self.get(key).iter().map(move |&(class, count)| (key, class, count));
        self.ranges.keys().flat_map(of_key)
    }

    pub fn view(&self) -> View<'_> {
        View { all: self, left_out: None }
    }

    pub fn to_stored(&self) -> stored::Counts {
        let mut keys: Vec<Key> = self.ranges.keys().copied().collect();
        keys.sort_unstable();
        let earlier = std::iter::once(0).chain(keys.iter().map(|key| key.0));
        let entries = || keys.iter().flat_map(|&key| self.get(key));
        stored::Counts {
            key_steps: Column(keys.iter().zip(earlier).map(|(key, last)| key.0 - last).collect()),
            lengths: Column(keys.iter().map(|&key| self.get(key).len() as u32).collect()),
            classes: Column(entries().map(|entry| entry.0).collect()),
            counts: Column(entries().map(|entry| entry.1).collect()),
        }
    }

    /// No class may be as high as `classes`.
    pub fn from_stored(stored: stored::Counts, classes: usize) -> Result<Self, LoadError> {
        let entries: Vec<_> = stored.classes.0.into_iter().zip(stored.counts.0).collect();
        require(entries.iter().all(|&(class, _)| usize::from(class) < classes))?;
        let (mut ranges, mut key, mut end) = (FxHashMap::default(), 0_u32, 0_u32);
        ranges.reserve(stored.lengths.0.len());
        for (step, length) in stored.key_steps.0.into_iter().zip(stored.lengths.0) {
            let start = end;
            (key, end) = (key.wrapping_add(step), end.saturating_add(length));
            ranges.insert(Key(key), [start, end]);
        }
        require(end as usize == entries.len())?;
        Ok(Self { ranges, entries, least: 0 })
    }
}

/// The counts of some training sentences, and of each fold of them.
pub struct FoldedCounts {
    pub all: Counts,
    folds: Vec<Counts>,
    sentences: usize,
}

impl FoldedCounts {
    /// Adds to `earlier` counts what `sight` sees in each of so many sentences.
    pub fn gather(
        earlier: &Counts,
        sentences: usize,
        sight: impl Fn(usize, &mut dyn FnMut(Key, u16)) + Sync,
    ) -> Self {
        let of_fold = |fold: usize| {
            let mut seen = Vec::new();
            for sentence in (0..sentences).filter(|&at| fold_of(at, sentences) == fold) {
                sight(sentence, &mut |key, class| seen.push((key, class, 1)));
            }
            Counts::of(seen, true)
        };
        let folds: Vec<Counts> = (0..FOLDS).into_par_iter().map(of_fold).collect();
        let all =
            Counts::of(folds.iter().chain([earlier]).flat_map(Counts::counted).collect(), false);
        Self { all, folds, sentences }
    }

    /// The counts as they would be if a sentence were new.
    pub fn view(&self, sentence: usize) -> View<'_> {
        View { all: &self.all, left_out: Some(&self.folds[fold_of(sentence, self.sentences)]) }
    }
}

#[derive(Clone, Copy)]
pub struct View<'a> {
    all: &'a Counts,
    left_out: Option<&'a Counts>,
}

impl<'a> View<'a> {
    pub fn get(self, key: Key) -> Seen<'a> {
        let sum = |entries: &[(u16, u32)]| {
            entries.iter().fold(0, |sum: u32, own| sum.saturating_add(own.1))
        };
        let (all, left_out) =
            (self.all.get(key), self.left_out.map_or(&[][..], |own| own.get(key)));
        let total = sum(all).saturating_sub(sum(left_out));
        if total > 0 && key.is_kept_with(total, self.all.least) {
            Seen { all, left_out, total }
        } else {
            Seen::default()
        }
    }
}

/// What was chosen under one key.
#[derive(Clone, Copy, Default)]
pub struct Seen<'a> {
    all: &'a [(u16, u32)],
    left_out: &'a [(u16, u32)],
    pub total: u32,
}

impl Seen<'_> {
    pub fn count(self, class: u16) -> u32 {
        let find = |entries: &[(u16, u32)]| {
            entries.iter().find(|own| own.0 == class).map_or(0, |own| own.1)
        };
        find(self.all).saturating_sub(find(self.left_out))
    }

    /// Roughly the commonest first.
    pub fn classes(self) -> impl Iterator<Item = u16> {
        let all = self.all.iter().map(|&(class, _)| class);
        all.filter(move |&class| self.left_out.is_empty() || self.count(class) > 0)
    }

    pub fn commonest(self) -> Option<u16> {
        match self.left_out {
            [] => self.classes().next(),
            _ => self.classes().min_by_key(|&class| (std::cmp::Reverse(self.count(class)), class)),
        }
    }

    /// Answers `NAME.share`. A key that was never seen gives an even chance among `rivals`.
    #[inline(always)]
    pub fn ask_share(self, name: &str, class: u16, rivals: usize, out: &mut impl Answers) {
        let share = (self.count(class) as f32 + 0.5 / rivals as f32) / (self.total as f32 + 0.5);
        out.probability(format_args!("{name}.share"), share);
    }

    #[inline(always)]
    pub fn ask_total(self, name: &str, out: &mut impl Answers) {
        ask_count(format_args!("{name}.total"), self.total, out);
    }
}

/// Answers with a count, in steps that widen.
#[inline(always)]
pub fn ask_count(name: impl std::fmt::Display, count: u32, out: &mut impl Answers) {
    const STEPS: [u32; 8] = [0, 1, 2, 4, 9, 24, 99, 499];
    let names = STEPS.iter().map(u32::to_string).chain([Values::ENDLESS.to_owned()]);
    let step = STEPS.iter().take_while(|&&step| count > step).count();
    out.answer(name, || Values::scale(names), step as u16);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_sees_only_the_other_folds_and_rare_contexts_are_forgotten() {
        let [word, context] = [Key::of(0, &[hash("des")]), Key::of(1, &[hash("des")]).recurring()];
        let counts = FoldedCounts::gather(&Counts::default(), 3, |sentence, see| {
            see(word, u16::from(sentence == 2));
            if sentence > 0 {
                see(context, 1);
            }
        });
        let stored = Counts::from_stored(counts.all.to_stored(), 2).unwrap();
        let told = |view: View| {
            (view.get(word).count(0), view.get(word).count(1), view.get(context).total)
        };
        assert_eq!(
            [stored.view(), counts.view(0), counts.view(2)].map(told),
            [(2, 1, 2), (1, 1, 2), (2, 0, 0)]
        );
    }
}
