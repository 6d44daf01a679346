//! The kinds of gap between two characters, and what most languages do at each.

use unicode_width::UnicodeWidthChar;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sort {
    #[default]
    Edge,
    Lower,
    Upper,
    /// A letter of a script that has no capitals, or a mark on a letter.
    Uncased,
    /// A character of a script that is written without spaces, such as Chinese.
    Wide,
    Digit,
    Apostrophe,
    Hyphen,
    FullStop,
    Comma,
    Other,
}

pub(super) const SORTS: [&str; 11] = [
    "the edge of the text",
    "a small letter",
    "a capital",
    "a letter without case",
    "a wide character",
    "a digit",
    "an apostrophe",
    "a hyphen",
    "a full stop",
    "a comma",
    "some other sign",
];

impl Sort {
    pub fn of(character: char) -> Self {
        match character {
            '\'' | '’' => Self::Apostrophe,
            '-' => Self::Hyphen,
            '.' => Self::FullStop,
            ',' => Self::Comma,
            _ if character.is_lowercase() => Self::Lower,
            _ if character.is_uppercase() => Self::Upper,
            _ if character.is_numeric() => Self::Digit,
            _ if character.is_alphabetic() && character.width() == Some(2) => Self::Wide,
            _ if character.is_alphabetic() || character.width() == Some(0) => Self::Uncased,
            _ => Self::Other,
        }
    }

    fn is_alphanumeric(self) -> bool {
        matches!(self, Self::Lower | Self::Upper | Self::Uncased | Self::Digit)
    }
}

/// The place before a character that is not a space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    /// The byte at which the character begins.
    pub at: usize,
    /// The byte at which the one before it ends.
    pub after: usize,
    sorts: [Sort; 2],
}

impl Gap {
    pub const KINDS: usize = 2 * SORTS.len() * SORTS.len();

    pub fn is_spaced(self) -> bool {
        self.after < self.at
    }

    pub fn kind(self) -> usize {
        (self.sorts[0] as usize * SORTS.len() + self.sorts[1] as usize) * 2
            + usize::from(self.is_spaced())
    }

    /// Whether a token ends here, as far as one can tell without a treebank.
    pub fn usually_ends_token(self) -> bool {
        let [before, after] = self.sorts;
        let is_joined = before.is_alphanumeric() && after.is_alphanumeric()
            || after == Sort::Uncased && before == Sort::Wide;
        self.is_spaced() || !is_joined
    }
}

/// The first is at the start of the text.
pub(super) fn gaps(text: &str) -> impl Iterator<Item = Gap> {
    let (mut after, mut last) = (0, Sort::Edge);
    text.char_indices().filter(|(_, own)| !own.is_whitespace()).map(move |(at, character)| {
        let gap = Gap { at, after, sorts: [last, Sort::of(character)] };
        (after, last) = (at + character.len_utf8(), gap.sorts[1]);
        gap
    })
}
