//! Measuring and cutting text in character cells.

use unicode_bidi::Direction;
use unicode_width::UnicodeWidthStr;

/// One level of an outline's guide lines: the row's own or one above it, with or without a sister
/// to come.
pub fn guide(is_own: bool, continues: bool) -> &'static str {
    match (is_own, continues) {
        (true, true) => "├─",
        (true, false) => "╰─",
        (false, true) => "│ ",
        (false, false) => "  ",
    }
}

pub fn char_width(character: char) -> usize {
    width(character.encode_utf8(&mut [0; 4]))
}

/// The cells that a text takes on screen.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// A text cut to some cells, with an ellipsis if anything was lost.
pub fn clipped(text: &str, cells: usize) -> String {
    if width(text) <= cells {
        return text.to_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += char_width(*c);
        used < cells
    };
    text.chars().take_while(fits).chain((cells > 0).then_some('…')).collect()
}

/// The first row in view, when `height` of `count` show and `row` is as central as it can be.
pub fn centred(row: usize, count: usize, height: usize) -> usize {
    row.saturating_sub(height / 2).min(count.saturating_sub(height))
}

/// Whether most of the words that have a direction are written from right to left.
pub fn is_right_to_left(words: &[&str]) -> bool {
    let vote = |word: &&str| match unicode_bidi::get_base_direction(*word) {
        Direction::Rtl => 1,
        Direction::Ltr => -1,
        Direction::Mixed => 0,
    };
    words.iter().any(|word| !word.is_ascii()) && words.iter().map(vote).sum::<isize>() > 0
}
