//! How far apart two versions of a file are.

use rustc_hash::FxHashMap;

use super::base::Base;
use super::fingerprint::Key;

/// The lengths of the runs of sentences that are counted. Longer ones tell repeated passages apart.
const RUN_LENGTHS: [usize; 4] = [1, 2, 3, 5];

/// How often a base has each short run of sentences.
pub struct Profile {
    counts: FxHashMap<u64, usize>,
    length: usize,
}

fn runs(base: &Base, length: usize) -> impl Iterator<Item = u64> {
    let add = |hash: u64, key: &Key| {
        hash.rotate_left(7) ^ key.fingerprint.0 ^ key.id.unwrap_or_default().0
    };
    base.keys.windows(length).map(move |run| run.iter().fold(0, add))
}

impl Profile {
    pub fn of(base: &Base) -> Self {
        let mut counts = FxHashMap::default();
        let all = RUN_LENGTHS.into_iter().flat_map(|length| runs(base, length));
        all.for_each(|run| *counts.entry(run).or_default() += 1);
        Self { counts, length: base.keys.len() }
    }

    /// How many of its sentences another base lacks, how many of its longer runs, and how many runs
    /// that one has over. What is lacking comes first, since a later version may lose any passage,
    /// but seldom gains one that an earlier version had.
    pub fn distance(&self, other: &Base) -> [usize; 3] {
        let (mut counts, mut distance) = (self.counts.clone(), [0; 3]);
        for length in RUN_LENGTHS {
            let mut lacking = (self.length + 1).saturating_sub(length);
            for run in runs(other, length) {
                match counts.get_mut(&run).filter(|count| **count > 0) {
                    Some(count) => (*count, lacking) = (*count - 1, lacking.saturating_sub(1)),
                    None => distance[2] += 1,
                }
            }
            distance[usize::from(length > 1)] += lacking;
        }
        distance
    }
}
