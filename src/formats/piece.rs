//! Where a sentence lies in its file, before it is read.

use std::ops::Range;

/// The stretch of a text that holds one sentence.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub range: Range<usize>,
    pub line: usize,
}

impl Piece {
    pub fn new(range: Range<usize>, line: usize) -> Self {
        Self { range, line }
    }
}
