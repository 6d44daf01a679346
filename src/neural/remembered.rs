//! What was worked out for the sentences that were seen last.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

/// Tells one list of words from every other.
pub fn key(words: &[&str]) -> u128 {
    let mut hash = Xxh3::new();
    for word in words {
        hash.update(word.as_bytes());
        // No text in UTF-8 has this byte.
        hash.update(&[0xff]);
    }
    hash.digest128()
}

/// Two generations of values. When the newer has half of the bytes allowed, the older is dropped.
pub struct Remembered<T> {
    most_bytes: usize,
    generations: Mutex<Generations<T>>,
}

struct Generations<T> {
    newer: FxHashMap<u128, Arc<T>>,
    older: FxHashMap<u128, Arc<T>>,
    newer_bytes: usize,
}

impl<T> Remembered<T> {
    pub fn new(most_bytes: usize) -> Self {
        let empty =
            Generations { newer: Default::default(), older: Default::default(), newer_bytes: 0 };
        Self { most_bytes, generations: Mutex::new(empty) }
    }

    pub fn get(&self, key: u128) -> Option<Arc<T>> {
        let all = self.generations.lock().unwrap_or_else(PoisonError::into_inner);
        all.newer.get(&key).or_else(|| all.older.get(&key)).cloned()
    }

    pub fn put(&self, key: u128, value: Arc<T>, bytes: usize) {
        let mut all = self.generations.lock().unwrap_or_else(PoisonError::into_inner);
        if all.newer_bytes + bytes > self.most_bytes / 2 {
            (all.older, all.newer_bytes) = (std::mem::take(&mut all.newer), 0);
        }
        all.newer.insert(key, value);
        all.newer_bytes += bytes;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_are_forgotten_at_the_cap() {
        let remembered = Remembered::new(40);
        (0..5).for_each(|key| remembered.put(key, Arc::new(()), 10));
        let kept = Vec::from_iter((0..5).filter(|&key| remembered.get(key).is_some()));
        assert_eq!(kept, [2, 3, 4]);
        assert_ne!(key(&["a", "b"]), key(&["ab", ""]));
    }
}
