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
        Self {
            tagset,
            spellings,
            lexicon,
            tokens,
            at,
            parts: likeliest(parts.weights.into_iter(), 0.01, 3),
        }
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
        [0; HISTORY.len()]
            .into_iter()
            .chain(QUESTIONS.iter().map(|(_, _, answer)| answer(self)))
            .collect()
    }

    pub fn set_history(&self, row: &mut [u16], history: [u16; 2]) {
        for (answer, tag) in row.iter_mut().zip([history[1], history[0]]) {
            *answer = self.part_of((tag != BOUNDARY).then_some(tag));
        }
    }

    /// The row for the semantic class, which goes on from the row for the part of speech.
    pub fn class_row(&self, row: &[u16], part: u16) -> Vec<u16> {
        row.iter()
            .copied()
            .chain(CLASS_QUESTIONS.iter().map(|(_, _, answer)| answer(self, part)))
            .collect()
    }

    fn reading_as(&self, part: u16, rank: usize) -> Option<(u16, f32)> {
        self.word()
            .readings
            .iter()
            .copied()
            .filter(|&(tag, _)| self.tagset.part(tag) == part)
            .nth(rank)
    }
}

const HISTORY: [&str; 2] = ["previous.tag", "previous2.tag"];
const SHARE: Kind = Kind::On(Scale::PERCENT);

type Answer = fn(&Site) -> u16;
type ClassAnswer = fn(&Site, u16) -> u16;

#[rustfmt::skip]
const QUESTIONS: &[(&str, Kind, Answer)] = &[
    ("word.likely_tag", Kind::Part, |s| listed(Some(s.parts[0].0))),
    ("word.second_tag", Kind::Part, |s| listed(s.parts.get(1).map(|part| part.0))),
    ("word.third_tag", Kind::Part, |s| listed(s.parts.get(2).map(|part| part.0))),
    ("word.likely_share", SHARE, |s| percent(s.parts[0].1)),
    ("next.likely_tag", Kind::Part, |s| s.near(1, |next| s.part_of(next.reading(0)))),
    ("next.second_tag", Kind::Part, |s| s.near(1, |next| s.part_of(next.reading(1)))),
    ("next2.likely_tag", Kind::Part, |s| s.near(2, |next| s.part_of(next.reading(0)))),
    ("previous3.likely_tag", Kind::Part, |s| s.near(-3, |word| s.part_of(word.reading(0)))),
    ("word.frequency", Kind::On(Scale::COUNT), |s| count(total(s.word().counts))),
    ("word.shape", Kind::Shape, |s| s.word().shape),
    ("word.suffix1", Kind::Ending, |s| s.spellings.ending(s.word(), 1)),
    ("word.suffix2", Kind::Ending, |s| s.spellings.ending(s.word(), 2)),
    ("word.suffix3", Kind::Ending, |s| s.spellings.ending(s.word(), 3)),
    ("word.length", Kind::UpTo(12), |s| s.word().text.chars().take(12).count() as u16),
    ("word.lower_case_tag", Kind::Part, |s| s.part_of(s.commonest(Some(&s.word().lower)))),
    ("word.last_part_tag", Kind::Part,
        |s| s.part_of(s.commonest(outer_parts(&s.word().lower).map(|parts| parts.1)))),
    ("previous.shape", Kind::Shape, |s| s.near(-1, |word| word.shape)),
    ("next.shape", Kind::Shape, |s| s.near(1, |next| next.shape)),
    ("word.form", Kind::Word, |s| s.word().word),
    ("previous.form", Kind::Word, |s| s.near(-1, |word| word.word)),
    ("next.form", Kind::Word, |s| s.near(1, |next| next.word)),
    ("word.bits", Kind::Cluster, |s| s.word().cluster),
    ("previous.bits", Kind::Cluster, |s| s.near(-1, |word| word.cluster)),
    ("next.bits", Kind::Cluster, |s| s.near(1, |next| next.cluster)),
];

#[rustfmt::skip]
const CLASS_QUESTIONS: &[(&str, Kind, ClassAnswer)] = &[
    ("word.likely_class", Kind::Tag, |s, part| listed(s.reading_as(part, 0).map(|reading| reading.0))),
    ("word.second_class", Kind::Tag, |s, part| listed(s.reading_as(part, 1).map(|reading| reading.0))),
    ("word.class_share", SHARE, |s, part| percent(s.reading_as(part, 0).map_or(0.0, |reading| reading.1))),
    ("previous.likely_class", Kind::Tag, |s, _| s.near(-1, |word| listed(word.reading(0)))),
    ("next.likely_class", Kind::Tag, |s, _| s.near(1, |word| listed(word.reading(0)))),
    ("next2.likely_class", Kind::Tag, |s, _| s.near(2, |word| listed(word.reading(0)))),
];

/// The questions of the part-of-speech tree, in the order of its row.
pub fn about_parts() -> impl Iterator<Item = (&'static str, Kind)> {
    let history = HISTORY.into_iter().map(|name| (name, Kind::Part));
    history.chain(QUESTIONS.iter().map(|&(name, kind, _)| (name, kind)))
}

pub fn about_classes() -> impl Iterator<Item = (&'static str, Kind)> {
    about_parts().chain(CLASS_QUESTIONS.iter().map(|&(name, kind, _)| (name, kind)))
}
