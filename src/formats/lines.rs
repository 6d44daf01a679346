//! Lines that end in LF, CRLF or CR, with their places in the text.

use std::ops::Range;

/// A line without its ending.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub text: &'a str,
    pub start: usize,
    /// Counted from 1.
    pub number: usize,
}

impl Line<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    #[inline]
    pub fn is_blank(&self) -> bool {
        self.text.chars().all(is_padding)
    }
}

/// Spaces of any width, and the marks that editors leave at the edges of a file.
#[inline]
pub fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}' | '\u{200b}')
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let (mut start, mut number) = (0, 0);
    std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        number += 1;
        let line = Line { text: &rest[..length], start, number };
        start += length + ending_length(&rest[length..]);
        Some(line)
    })
}

/// The length of the line ending that `text` begins with. CR CR LF is a CRLF converted twice.
pub fn ending_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// How many line endings `text` holds.
pub fn count_endings(text: &str) -> usize {
    lines(text).filter(|line| line.range().end < text.len()).count()
}

/// The first line ending of a text.
pub fn first_ending(text: &str) -> Option<&str> {
    let start = memchr::memchr2(b'\n', b'\r', text.as_bytes())?;
    Some(&text[start..start + ending_length(&text[start..])])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_ending_ends_one_line() {
        let text = "a\r\nb\rc\n\nd";
        assert_eq!(lines(text).map(|line| line.text).collect::<Vec<_>>(), ["a", "b", "c", "", "d"]);
        assert_eq!(count_endings(text), 4);
        assert_eq!(first_ending(text), Some("\r\n"));
    }
}
