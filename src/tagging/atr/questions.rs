//! What the single-tree tagger may ask about a word.

use crate::learn::Vocabulary;
use crate::tagging::lexicon::{Lexicon, total};
use crate::tagging::spelling::outer_parts;
use crate::tagging::tagset::Tagset;
use crate::tagging::token::{Kind, Scale, Spellings, Token, count, listed, percent};
use crate::tagging::trellis::BOUNDARY;
use crate::tagging::{TagChoices, TagWeights, likeliest};

/// A word in its sentence.
pub struct Site<'a> {
    tagset: &'a Tagset,
    spellings: &'a Spellings,
    lexicon: &'a Lexicon,
    tokens: &'a [Token<'a>],
    at: usize,
    /// The word's parts of speech out of context.
    parts: TagChoices,
}

impl<'a> Site<'a> {
    pub fn new(
        tagset: &'a Tagset,
        spellings: &'a Spellings,
        lexicon: &'a Lexicon,
        tokens: &'a [Token<'a>],
        at: usize,
    ) -> Self {
        let mut parts = TagWeights::default();
        tokens[at].readings.iter().for_each(|&(tag, share)| parts.add(tagset.part(tag), share));
        Self { tagset, spellings, lexicon, tokens, at, parts: likeliest(parts.weights.into_iter(), 0.01, 3) }
    }

    fn word(&self) -> &Token<'a> {
        &self.tokens[self.at]
    }

    fn near(&self, offset: isize, answer: impl Fn(&Token) -> u16) -> u16 {
        self.at
            .checked_add_signed(offset)
            .and_then(|at| self.tokens.get(at))
            .map_or(Vocabulary::ABSENT, answer)
    }

    fn part_of(&self, tag: Option<u16>) -> u16 {
        listed(tag.map(|tag| self.tagset.part(tag)))
    }

    fn commonest(&self, word: Option<&str>) -> Option<u16> {
        self.lexicon.counts(word?).first().map(|&(tag, _)| tag)
    }

    /// The row for the part of speech, less the answers about the two tags before.
    pub fn row(&self) -> Vec<u16> {
        [0; HISTORY.len()].into_iter().chain(QUESTIONS.iter().map(|(_, _, answer)| answer(self))).collect()
    }

    pub fn set_history(&self, row: &mut [u16], history: [u16; 2]) {
        for (answer, tag) in row.iter_mut().zip([history[1], history[0]]) {
            *answer = self.part_of((tag != BOUNDARY).then_some(tag));
        }
    }

    /// The row for the semantic class, which goes on from the row for the part of speech.
    pub fn class_row(&self, row: &[u16], part: u16) -> Vec<u16> {
        row.iter().copied().chain(CLASS_QUESTIONS.iter().map(|(_, _, answer)| answer(self, part))).collect()
    }

    fn reading_as(&self, part: u16, rank: usize) -> Option<(u16, f32)> {
        self.word().readings.iter().copied().filter(|&(tag, _)| self.tagset.part(tag) == part).nth(rank)
    }
}

const HISTORY: [&str; 2] = ["the tag of the word before", "the tag two words before"];
const SHARE: Kind = Kind::On(Scale::PERCENT);

type Answer = fn(&Site) -> u16;
type ClassAnswer = fn(&Site, u16) -> u16;

#[rustfmt::skip]
const QUESTIONS: &[(&str, Kind, Answer)] = &[
    ("the word's likeliest tag", Kind::Part, |s| listed(Some(s.parts[0].0))),
    ("the word's second likeliest tag", Kind::Part, |s| listed(s.parts.get(1).map(|part| part.0))),
    ("the word's third likeliest tag", Kind::Part, |s| listed(s.parts.get(2).map(|part| part.0))),
    ("the share of the word's likeliest tag", SHARE, |s| percent(s.parts[0].1)),
    ("the next word's likeliest tag", Kind::Part, |s| s.near(1, |next| s.part_of(next.reading(0)))),
    ("the next word's second likeliest tag", Kind::Part, |s| s.near(1, |next| s.part_of(next.reading(1)))),
    ("the likeliest tag two words on", Kind::Part, |s| s.near(2, |next| s.part_of(next.reading(0)))),
    ("the likeliest tag three words before", Kind::Part, |s| s.near(-3, |word| s.part_of(word.reading(0)))),
    ("the number of sightings of the word", Kind::On(Scale::COUNT), |s| count(total(s.word().counts))),
    ("the word's shape", Kind::Shape, |s| s.word().shape),
    ("the word's last letter", Kind::Ending, |s| s.spellings.ending(s.word(), 1)),
    ("the word's two-letter ending", Kind::Ending, |s| s.spellings.ending(s.word(), 2)),
    ("the word's three-letter ending", Kind::Ending, |s| s.spellings.ending(s.word(), 3)),
    ("the word's length", Kind::UpTo(12), |s| s.word().text.chars().take(12).count() as u16),
    ("the commonest tag of the word in lower case", Kind::Part, |s| s.part_of(s.commonest(Some(&s.word().lower)))),
    ("the commonest tag of the compound's last part", Kind::Part,
        |s| s.part_of(s.commonest(outer_parts(&s.word().lower).map(|parts| parts.1)))),
    ("the shape of the word before", Kind::Shape, |s| s.near(-1, |word| word.shape)),
    ("the next word's shape", Kind::Shape, |s| s.near(1, |next| next.shape)),
    ("the word", Kind::Word, |s| s.word().word),
    ("the word before", Kind::Word, |s| s.near(-1, |word| word.word)),
    ("the next word", Kind::Word, |s| s.near(1, |next| next.word)),
    ("the word as spelled", Kind::Cluster, |s| s.word().cluster),
    ("the word before as spelled", Kind::Cluster, |s| s.near(-1, |word| word.cluster)),
    ("the next word as spelled", Kind::Cluster, |s| s.near(1, |next| next.cluster)),
];

#[rustfmt::skip]
const CLASS_QUESTIONS: &[(&str, Kind, ClassAnswer)] = &[
    ("the word's likeliest class", Kind::Tag, |s, part| listed(s.reading_as(part, 0).map(|reading| reading.0))),
    ("the word's second likeliest class", Kind::Tag, |s, part| listed(s.reading_as(part, 1).map(|reading| reading.0))),
    ("the share of the word's likeliest class", SHARE, |s, part| percent(s.reading_as(part, 0).map_or(0.0, |reading| reading.1))),
    ("the likeliest class of the word before", Kind::Tag, |s, _| s.near(-1, |word| listed(word.reading(0)))),
    ("the next word's likeliest class", Kind::Tag, |s, _| s.near(1, |word| listed(word.reading(0)))),
    ("the likeliest class two words on", Kind::Tag, |s, _| s.near(2, |word| listed(word.reading(0)))),
];

/// The questions of the part-of-speech tree, in the order of its row.
pub fn about_parts() -> impl Iterator<Item = (&'static str, Kind)> {
    let history = HISTORY.into_iter().map(|subject| (subject, Kind::Part));
    history.chain(QUESTIONS.iter().map(|&(subject, kind, _)| (subject, kind)))
}

pub fn about_classes() -> impl Iterator<Item = (&'static str, Kind)> {
    about_parts().chain(CLASS_QUESTIONS.iter().map(|&(subject, kind, _)| (subject, kind)))
}
