//! What training usually chose in states that share a key, such as a head word and a preposition.
//!
//! Trees cannot afford to ask about pairs of rare words one by one, but they can ask this. While
//! they are trained, a sentence is shown the habits of the other folds only, as new text would be.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::constituency::state::mix;
use crate::learn::{Values, Vocabulary};

/// Keys are cut to this many bits. A rare false match costs less than longer keys would.
const KEY_BITS: u32 = 26;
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

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "StoredHabits", into = "StoredHabits")]
pub(in crate::constituency) struct Habits {
    values: FxHashMap<u32, u16>,
    /// For each key and fold, the value without that fold, where it differs.
    held_out: FxHashMap<(u32, u8), u16>,
}

fn shortened(key: u64) -> u32 {
    (mix(key, 0) >> (64 - KEY_BITS)) as u32
}

impl Habits {
    pub fn values(classes: &Vocabulary) -> Values {
        let names =
            classes.names().iter().flat_map(|class| STRENGTHS.map(|(_, how)| format!("{how} {class}")));
        Values::Set(Arc::new(Vocabulary::of(["unseen".to_owned()].into_iter().chain(names))))
    }

    pub fn learn(mut sightings: Vec<Sighting>, classes: usize) -> Self {
        sightings.par_sort_unstable();
        let mut habits = Self::default();
        let mut counts = vec![0; classes];
        for of_key in
            sightings.chunk_by(|a, b| a.key == b.key).filter(|all| all.len() >= FEWEST_SIGHTINGS as usize)
        {
            counts.fill(0);
            of_key.iter().for_each(|sighting| counts[usize::from(sighting.class)] += 1);
            let value = summarise(&counts);
            habits.values.insert(of_key[0].key, value);
            for of_fold in of_key.chunk_by(|a, b| a.fold == b.fold) {
                of_fold.iter().for_each(|sighting| counts[usize::from(sighting.class)] -= 1);
                if summarise(&counts) != value {
                    habits.held_out.insert((of_fold[0].key, of_fold[0].fold), summarise(&counts));
                }
                of_fold.iter().for_each(|sighting| counts[usize::from(sighting.class)] += 1);
            }
        }
        habits
    }

    /// Drops what only training needs.
    pub fn finish(&mut self) {
        self.held_out = FxHashMap::default();
    }

    pub fn value(&self, key: u64, fold: Option<u8>) -> u16 {
        let key = shortened(key);
        fold.and_then(|fold| self.held_out.get(&(key, fold)))
            .or_else(|| self.values.get(&key))
            .copied()
            .unwrap_or(0)
    }
}

fn summarise(counts: &[u32]) -> u16 {
    let total: u32 = counts.iter().sum();
    let Some((class, &count)) = counts.iter().enumerate().rev().max_by_key(|&(_, count)| count) else {
        return 0;
    };
    let share = (count as f32 + 0.5) / (total as f32 + 1.5);
    let strength = STRENGTHS.iter().position(|&(below, _)| share < below).unwrap_or(STRENGTHS.len() - 1);
    if total < FEWEST_SIGHTINGS { 0 } else { (1 + class * STRENGTHS.len() + strength) as u16 }
}

/// Keys in order, each as its distance from the last, which is short to write.
#[derive(Serialize, Deserialize)]
struct StoredHabits {
    gaps: Vec<u32>,
    values: Vec<u16>,
}

impl From<Habits> for StoredHabits {
    fn from(habits: Habits) -> Self {
        let mut entries: Vec<_> = habits.values.into_iter().collect();
        entries.sort_unstable();
        let mut last = 0;
        let (gaps, values) =
            entries.into_iter().map(|(key, value)| (key - std::mem::replace(&mut last, key), value)).unzip();
        Self { gaps, values }
    }
}

impl From<StoredHabits> for Habits {
    fn from(stored: StoredHabits) -> Self {
        let mut key = 0_u32;
        let keys = stored.gaps.into_iter().map(|gap| {
            key = key.wrapping_add(gap);
            key
        });
        Self { values: keys.zip(stored.values).collect(), held_out: FxHashMap::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fold_does_not_see_its_own_choices() {
        let sightings = [(7, 0, 1), (7, 0, 1), (7, 0, 1), (7, 1, 0), (7, 1, 0), (9, 0, 1)];
        let habits =
            Habits::learn(sightings.map(|(key, fold, class)| Sighting::new(key, fold, class)).to_vec(), 2);
        let name = |key, fold| Habits::values(&Vocabulary::of(["a", "b"])).name(habits.value(key, fold));
        assert_eq!(
            [name(7, None), name(7, Some(0)), name(7, Some(1))],
            ["at times b", "often a", "mostly b"]
        );
        assert_eq!(name(9, None), "unseen");
    }
}
