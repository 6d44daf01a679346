//! A large, frozen table from hashed keys to small values. It is quick to load and to search.

use crate::stored::{self, Column};

const ENTRIES_A_BUCKET: usize = 4;
/// Few enough bits to store small, and enough that a stranger seldom finds an entry.
const KEY_BITS: u32 = 26;

/// Keys that differ only in their last byte share a bucket.
#[derive(Clone, Debug)]
pub struct KeyTable {
    /// A key's bucket is the key shifted right by this, which is from 8 to 16.
    shift: u32,
    /// Where each bucket starts, and then where the last ends.
    starts: Vec<u32>,
    /// The low half of each key with its value, in the keys' order.
    entries: Vec<[u16; 2]>,
}

impl Default for KeyTable {
    fn default() -> Self {
        Self::of(std::iter::empty())
    }
}

impl KeyTable {
    /// The key that a well-mixed hash is cut down to.
    #[inline]
    pub fn key(hash: u64) -> u32 {
        (hash >> (64 - KEY_BITS)) as u32
    }

    /// From entries in the order of their keys.
    pub fn of(sorted: impl ExactSizeIterator<Item = (u32, u16)>) -> Self {
        let shift = KEY_BITS
            .saturating_sub((sorted.len() / ENTRIES_A_BUCKET).max(1).ilog2() + 1)
            .clamp(8, 16);
        let mut entries = Vec::with_capacity(sorted.len());
        let mut starts = vec![0; (1 << (KEY_BITS - shift)) + 1];
        for (key, value) in sorted.take_while(|&(key, _)| key >> KEY_BITS == 0) {
            starts[(key >> shift) as usize + 1] += 1;
            entries.push([key as u16, value]);
        }
        (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        Self { shift, starts, entries }
    }

    fn range(&self, bucket: usize) -> std::ops::Range<usize> {
        let Some(&[start, end]) = self.starts.get(bucket..bucket + 2) else { return 0..0 };
        start as usize..end as usize
    }

    /// The entries in a key's bucket, each as the low half of its key and its value.
    pub fn near(&self, key: u32) -> &[[u16; 2]] {
        &self.entries[self.range((key >> self.shift) as usize)]
    }

    /// The value of a key that was entered once, or else 0.
    pub fn value(&self, key: u32) -> u16 {
        self.near(key).iter().find(|entry| entry[0] == key as u16).map_or(0, |entry| entry[1])
    }

    /// Brings some keys' buckets into the cache together. Searching would wait for each in turn.
    #[inline]
    pub fn fetch(&self, keys: &[u32]) {
        let start = |key: &u32| {
            self.starts.get((key >> self.shift) as usize).map_or(0, |&start| start as usize)
        };
        let first = |start: usize| self.entries.get(start).map_or(0, |entry| entry[0]);
        std::hint::black_box(keys.iter().map(start).map(first).fold(0, |all, low| all ^ low));
    }
}

impl KeyTable {
    pub fn to_stored(&self) -> stored::KeyTable {
        let (mut gaps, mut values, mut last) = (Vec::new(), Vec::new(), 0);
        for bucket in 0..self.starts.len() - 1 {
            for &[low, value] in &self.entries[self.range(bucket)] {
                let key = (bucket as u32) << self.shift | u32::from(low);
                gaps.push(key - last);
                values.push(value);
                last = key;
            }
        }
        stored::KeyTable { gaps: Column(gaps), values: Column(values) }
    }

    pub fn from_stored(stored: stored::KeyTable) -> Self {
        let mut key = 0_u32;
        let keys = stored.gaps.0.into_iter().map(|gap| {
            key = key.saturating_add(gap);
            key
        });
        Self::of(keys.zip(stored.values.0))
    }
}
#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_stored_table_finds_its_keys_and_no_others() {
        let mut rng = fastrand::Rng::with_seed(7);
        for (count, range) in [(0, 10), (300, 1 << KEY_BITS), (300, 1000), (20_000, 1 << KEY_BITS)]
        {
            let entries: BTreeMap<_, _> =
                (0..count).map(|_| (rng.u32(..range), rng.u16(1..))).collect();
            let table =
                KeyTable::from_stored(KeyTable::of(entries.clone().into_iter()).to_stored());
            for key in
                entries.keys().flat_map(|&key| [key, key + 1, key ^ 1 << 16]).chain([0, u32::MAX])
            {
                assert_eq!(table.value(key), entries.get(&key).copied().unwrap_or(0));
            }
        }
    }
}
