//! What a word's letters alone say about it.

use std::borrow::Cow;

const LONGEST_SHAPE: usize = 6;

/// A word's kinds of character, each run written once: `Xx-d` for "Sox-10".
pub fn shape(word: &str) -> String {
    let mut shape = String::new();
    for character in word.chars() {
        let kind = match character {
            _ if character.is_uppercase() => 'X',
            _ if character.is_alphabetic() => 'x',
            _ if character.is_numeric() => 'd',
            other => other,
        };
        if !shape.ends_with(kind) && shape.len() < LONGEST_SHAPE {
            shape.push(kind);
        }
    }
    shape
}

pub(super) fn lower(word: &str) -> Cow<'_, str> {
    if word.chars().any(char::is_uppercase) {
        Cow::Owned(word.to_lowercase())
    } else {
        Cow::Borrowed(word)
    }
}

pub(super) fn is_capitalised(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

/// The last letters of a word, or all of a shorter one.
pub fn ending(word: &str, letters: usize) -> &str {
    word.char_indices().rev().take(letters).last().map_or("", |(at, _)| &word[at..])
}

pub(super) fn beginning(word: &str, letters: usize) -> &str {
    word.char_indices().nth(letters).map_or(word, |(at, _)| &word[..at])
}

/// The first and last parts of a compound such as "sea-going" or "ice_cream".
pub(super) fn outer_parts(word: &str) -> Option<(&str, &str)> {
    let mut parts = word.split(['-', '_', '/']).filter(|part| !part.is_empty());
    Some((parts.next()?, parts.next_back()?))
}

/// The place of the word whose capital, if it has one, may only mark the start of the sentence.
pub(super) fn opening(words: &[&str]) -> usize {
    words.iter().position(|word| word.starts_with(char::is_alphanumeric)).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_cut_by_letters_not_bytes() {
        assert_eq!(
            [ending("næði", 2), ending("á", 3), ending("", 1), beginning("þögn", 2)],
            ["ði", "á", "", "þö"]
        );
        assert_eq!([shape("Sox-10"), shape("Ægir's"), shape("3.14")], ["Xx-d", "Xx'x", "d.d"]);
        assert_eq!(
            [outer_parts("out-of-date"), outer_parts("-LRB-")],
            [Some(("out", "date")), None]
        );
    }
}
