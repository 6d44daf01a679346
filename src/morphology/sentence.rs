//! A sentence's words as the hashes that the counts are kept under.

use std::sync::Arc;

use crate::learn::Vocabulary;
use crate::learn::answers::Answers;
use crate::learn::counts::hash;
use crate::treebank::dependency::Token;

pub(super) const LONGEST_ENDING: usize = 6;

#[derive(Clone, Default)]
pub(super) struct Spelling {
    pub lower: String,
    /// A hash of the word in lower case.
    pub word: u64,
    /// Hashes of its last letter, its last two, and so on.
    pub endings: [u64; LONGEST_ENDING],
    /// A hash of its first two letters.
    pub opening: u64,
    pub case: Case,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Case {
    #[default]
    Lower,
    Capitalised,
    Upper,
}

impl Case {
    pub fn of(word: &str) -> Self {
        match word.starts_with(char::is_uppercase) {
            false => Self::Lower,
            true if word.chars().nth(1).is_some() && !word.contains(char::is_lowercase) => {
                Self::Upper
            }
            true => Self::Capitalised,
        }
    }
}

impl Spelling {
    pub fn of(form: &str) -> Self {
        let lower = lowered(form);
        let mut starts = lower.char_indices().rev().map(|(at, _)| at);
        // The ending of a short word is the whole word, which a longer word's ending must not match.
        let endings = [(); LONGEST_ENDING]
            .map(|()| starts.next().map_or(!hash(&lower), |at| hash(&lower[at..])));
        let second = lower.char_indices().nth(2).map_or(lower.len(), |(at, _)| at);
        Self {
            word: hash(&lower),
            endings,
            opening: hash(&lower[..second]),
            case: Case::of(form),
            lower,
        }
    }

    #[inline(always)]
    pub fn ask(&self, out: &mut impl Answers) {
        out.one_of("word.case", &["x", "Xx", "X"], self.case as usize);
        out.number("word.length", 14, self.lower.chars().count());
    }
}

/// Letter for letter, so that Turkish "İ" does not grow a combining dot.
pub(super) fn lowered(word: &str) -> String {
    word.chars().map(|letter| letter.to_lowercase().next().unwrap_or(letter)).collect()
}

#[derive(Clone, Default)]
pub(super) struct Word {
    pub spelling: Spelling,
    pub tag: u16,
    /// A hash of its UPOS and XPOS.
    pub tags: u64,
}

pub(super) struct Sentence<'a> {
    pub tokens: &'a [Token],
    pub tags: &'a Arc<Vocabulary>,
    /// The words, and then one that stands for none.
    words: Vec<Word>,
}

impl<'a> Sentence<'a> {
    pub fn new(tokens: &'a [Token], tags: &'a Arc<Vocabulary>) -> Self {
        let word = |token: &Token| Word {
            spelling: Spelling::of(&token.form),
            tag: tags.value(&token.tag),
            tags: hash(&token.tag) ^ hash(&token.fine_tag).rotate_left(1),
        };
        Self { tokens, tags, words: tokens.iter().map(word).chain([Word::default()]).collect() }
    }

    pub fn beside(&self, at: usize, offset: isize) -> &Word {
        &self.words[at.wrapping_add_signed(offset).min(self.tokens.len())]
    }

    pub fn forms(&self) -> Arc<[String]> {
        self.tokens.iter().map(|token| token.form.to_string()).collect()
    }
}
