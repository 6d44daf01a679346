//! A large, frozen table from hashed keys to small values. It is quick to load and to search.

use crate::stored::{self, Column};

const ENTRIES_A_BUCKET: usize = 4;
/// Nearly every bucket fits in so many entries, which are searched without a branch.
const WINDOW: usize = 8;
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

    #[inline]
    fn range(&self, bucket: usize) -> std::ops::Range<usize> {
        let Some(&[start, end]) = self.starts.get(bucket..bucket + 2) else { return 0..0 };
        start as usize..end as usize
    }

    /// The entries in a key's bucket, each as the low half of its key and its value.
    pub fn near(&self, key: u32) -> &[[u16; 2]] {
        &self.entries[self.range((key >> self.shift) as usize)]
    }

    /// The value of a key that was entered once, or else 0.
    #[inline]
    pub fn value(&self, key: u32) -> u16 {
        let range = self.range((key >> self.shift) as usize);
        match self.entries[range.start..].first_chunk::<WINDOW>() {
            Some(window) if range.len() <= WINDOW => {
                let mut found = 0;
                for (place, &[low, value]) in (0..).zip(window) {
                    let is_own = (low == key as u16) & (place < range.len() as u16);
                    found |= value * u16::from(is_own);
                }
                found
            }
            _ => {
                let own = self.entries[range].iter().find(|entry| entry[0] == key as u16);
                own.map_or(0, |entry| entry[1])
            }
        }
    }

    /// Asks for the place of a key's bucket to be brought into the cache, and does not wait.
    #[inline]
    pub fn prefetch_place(&self, key: u32) {
        prefetch(self.starts.get((key >> self.shift) as usize));
    }

    /// The same for the bucket itself. This waits for its place.
    #[inline]
    pub fn prefetch_bucket(&self, key: u32) {
        let start = self.range((key >> self.shift) as usize).start;
        prefetch(self.entries.get(start));
        prefetch(self.entries.get(start + WINDOW - 1));
    }
}

/// On other processors than x86-64 and ARM64, this does nothing.
#[inline(always)]
fn prefetch<T>(item: Option<&T>) {
    let Some(_place) = item.map(std::ptr::from_ref) else { return };
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_place.cast());
    }
    // SAFETY: every ARM64 processor has this instruction, and a prefetch changes nothing.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) _place,
            options(nostack, readonly, preserves_flags)
        );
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
