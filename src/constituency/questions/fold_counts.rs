//! What training usually chose in states that share a key, such as a head word and a preposition.
//!
//! Trees cannot afford to ask about pairs of rare words one by one, but they can ask this. While
//! they are trained, a sentence is shown the counts of the other folds only, as new text would be.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::constituency::state::mix;
use crate::learn::{KeyTable, Values, Vocabulary};
use crate::stored;

/// A key seen fewer times than this is not kept.
const FEWEST_SIGHTINGS: u32 = 2;
/// Names for how regular a habit is, each with the share that it is below.
const STRENGTHS: [(f32, &str); 4] =
    [(0.58, "at times"), (0.75, "often"), (0.9, "mostly"), (1.0, "nearly always")];

/// One training event under one key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::constituency) struct Sighting {
    key: u32,
    fold: u8,
    class: u16,
}

impl Sighting {
    pub fn new(key: u64, fold: u8, class: u16) -> Self {
        Self { key: shortened(key), fold, class }
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::constituency) struct OutOfFoldCounts {
    values: KeyTable,
    /// For each key and fold, the value without that fold, where it differs.
    held_out: FxHashMap<(u32, u8), u16>,
}

#[inline]
fn shortened(key: u64) -> u32 {
    KeyTable::key(mix(key, 0))
}

impl OutOfFoldCounts {
    pub fn values(classes: &Vocabulary) -> Values {
        let names = classes
            .names()
            .iter()
            .flat_map(|class| STRENGTHS.map(|(_, how)| format!("{how} {class}")));
        Values::Set(Arc::new(Vocabulary::of(["unseen".to_owned()].into_iter().chain(names))))
    }

    /// Past `most_keys`, only the commonest keys are kept.
    pub fn learn(mut sightings: Vec<Sighting>, classes: usize, most_keys: usize) -> Self {
        sightings.par_sort_unstable();
        let (mut values, mut held_out) = (Vec::new(), FxHashMap::default());
        let mut counts = vec![0; classes];
        let by_key = || sightings.chunk_by(|a, b| a.key == b.key);
        let kept = |fewest: u32| by_key().filter(move |all| all.len() >= fewest as usize);
        let fewest = (FEWEST_SIGHTINGS..u32::MAX).find(|&fewest| kept(fewest).count() <= most_keys);
        let fewest = fewest.unwrap_or(FEWEST_SIGHTINGS);
        let summarise = |counts: &[u32]| summarise(counts, fewest);
        for of_key in kept(fewest) {
            counts.fill(0);
            of_key.iter().for_each(|sighting| counts[usize::from(sighting.class)] += 1);
            let value = summarise(&counts);
            values.push((of_key[0].key, value));
            for of_fold in of_key.chunk_by(|a, b| a.fold == b.fold) {
                of_fold.iter().for_each(|sighting| counts[usize::from(sighting.class)] -= 1);
                if summarise(&counts) != value {
                    held_out.insert((of_fold[0].key, of_fold[0].fold), summarise(&counts));
                }
                of_fold.iter().for_each(|sighting| counts[usize::from(sighting.class)] += 1);
            }
        }
        Self { values: KeyTable::of(values.into_iter()), held_out }
    }

    /// Drops what only training needs.
    pub fn finish(&mut self) {
        self.held_out = FxHashMap::default();
    }

    /// Begins to look up some keys, each for a column. The table is far larger than the cache, so
    /// there should be other work between this, [`Lookup::advance`] and [`Lookup::finish`].
    #[inline]
    pub fn look_up<'a>(
        &'a self,
        keys: impl Iterator<Item = (u16, u64)>,
        scratch: &'a mut Vec<(u16, u32)>,
    ) -> Lookup<'a> {
        scratch.clear();
        for (column, key) in keys {
            self.values.prefetch_place(shortened(key));
            scratch.push((column, shortened(key)));
        }
        Lookup { counts: self, keys: scratch }
    }
}

pub(in crate::constituency) struct Lookup<'a> {
    counts: &'a OutOfFoldCounts,
    keys: &'a [(u16, u32)],
}

impl Lookup<'_> {
    #[inline]
    pub fn advance(&self) {
        self.keys.iter().for_each(|&(_, key)| self.counts.values.prefetch_bucket(key));
    }

    /// Writes the value of each key in its column of a row.
    #[inline]
    pub fn finish(self, fold: Option<u8>, row: &mut [u16]) {
        let OutOfFoldCounts { values, held_out } = self.counts;
        for &(column, key) in self.keys {
            let held_out = fold.and_then(|fold| held_out.get(&(key, fold)).copied());
            row[usize::from(column)] = held_out.unwrap_or_else(|| values.value(key));
        }
    }
}

fn summarise(counts: &[u32], fewest: u32) -> u16 {
    let total: u32 = counts.iter().sum();
    let Some((class, &count)) = counts.iter().enumerate().rev().max_by_key(|&(_, count)| count)
    else {
        return 0;
    };
    let share = (count as f32 + 0.5) / (total as f32 + 1.5);
    let strength =
        STRENGTHS.iter().position(|&(below, _)| share < below).unwrap_or(STRENGTHS.len() - 1);
    if total < fewest { 0 } else { (1 + class * STRENGTHS.len() + strength) as u16 }
}

impl OutOfFoldCounts {
    pub fn to_stored(&self) -> stored::KeyTable {
        self.values.to_stored()
    }

    pub fn from_stored(stored: stored::KeyTable) -> Self {
        Self { values: KeyTable::from_stored(stored), held_out: FxHashMap::default() }
    }
}
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fold_does_not_see_its_own_choices() {
        let sightings = [(7, 0, 1), (7, 0, 1), (7, 0, 1), (7, 1, 0), (7, 1, 0), (9, 0, 1)];
        let fold_counts = OutOfFoldCounts::learn(
            sightings.map(|(key, fold, class)| Sighting::new(key, fold, class)).to_vec(),
            2,
            usize::MAX,
        );
        let name = |key, fold| {
            let mut row = [0];
            fold_counts.look_up([(0, key)].into_iter(), &mut Vec::new()).finish(fold, &mut row);
            OutOfFoldCounts::values(&Vocabulary::of(["a", "b"])).name(row[0])
        };
        assert_eq!(
            [name(7, None), name(7, Some(0)), name(7, Some(1))],
            ["at times b", "often a", "mostly b"]
        );
        assert_eq!(name(9, None), "unseen");

        let keys = [7, 7, 7, 8, 8].map(|key| Sighting::new(key, 0, 1));
        assert_eq!(OutOfFoldCounts::learn(keys.to_vec(), 2, 1).to_stored().gaps.0.len(), 1);
    }
}
