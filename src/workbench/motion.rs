//! The ways in which a cursor moves.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
}

/// The rows that a page key moves by.
const PAGE: isize = 15;

impl Motion {
    /// Where the motion leads in a list of `count` rows.
    pub fn along(self, row: usize, count: usize) -> usize {
        let by = match self {
            Self::Up => -1,
            Self::Down => 1,
            Self::Left | Self::Right => 0,
            Self::PageUp => -PAGE,
            Self::PageDown => PAGE,
            Self::First => isize::MIN,
            Self::Last => isize::MAX,
        };
        row.saturating_add_signed(by).min(count.saturating_sub(1))
    }
}

/// The place some steps away in a ring of `count`.
pub fn cycled(at: usize, by: isize, count: usize) -> usize {
    (at as isize + by).rem_euclid(count.max(1) as isize) as usize
}
