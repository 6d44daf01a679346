//! Runs of sentences that correspond in two versions of a file.

use std::cmp::Ordering;
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A run of one base that is a run of the next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "[usize; 4]", into = "[usize; 4]")]
pub struct Hunk {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl Ord for Hunk {
    fn cmp(&self, other: &Self) -> Ordering {
        <[usize; 4]>::from(self.clone()).cmp(&other.clone().into())
    }
}

impl PartialOrd for Hunk {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<[usize; 4]> for Hunk {
    fn from([old_start, old_end, new_start, new_end]: [usize; 4]) -> Self {
        Self { old: old_start..old_end, new: new_start..new_end }
    }
}

impl From<Hunk> for [usize; 4] {
    fn from(Hunk { old, new }: Hunk) -> Self {
        [old.start, old.end, new.start, new.end]
    }
}

/// Adds one pair of sentences to some runs.
pub fn lengthen(hunks: &mut Vec<Hunk>, old: usize, new: usize) {
    match hunks.last_mut().filter(|last| last.old.end == old && last.new.end == new) {
        Some(last) => (last.old.end, last.new.end) = (old + 1, new + 1),
        None => hunks.push(Hunk { old: old..old + 1, new: new..new + 1 }),
    }
}
