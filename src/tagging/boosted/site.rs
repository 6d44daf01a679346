//! A doubtful word in its sentence, with the first guesses at every word's tag.

use xxhash_rust::xxh3::xxh3_64;

use crate::learn::Vocabulary;
use crate::tagging::TagChoices;
use crate::tagging::guesser::RARE;
use crate::tagging::lexicon::total;
use crate::tagging::spelling::{is_capitalised, opening, outer_parts};
use crate::tagging::tagset::WordKind;
use crate::tagging::token::{Spellings, Token};
use crate::tagging::trellis::BOUNDARY;
use crate::tagging::trigram::Trigram;

/// How far a search for the nearest tag of some kind goes.
const REACH: isize = 12;

pub fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

/// A sentence with a first guess at its tags.
pub struct Guessed<'a> {
    pub trigram: &'a Trigram,
    pub spellings: &'a Spellings,
    pub tokens: &'a [Token<'a>],
    pub guesses: &'a [TagChoices],
    pub opening: usize,
    /// The share of the words after the first that have a capital, which is high in a title.
    pub capitals: f32,
    hashes: Vec<u64>,
}

impl<'a> Guessed<'a> {
    pub fn new(
        trigram: &'a Trigram,
        spellings: &'a Spellings,
        tokens: &'a [Token<'a>],
        guesses: &'a [TagChoices],
    ) -> Self {
        let words: Vec<&str> = tokens.iter().map(|token| token.text).collect();
        let capitals = words.iter().skip(1).filter(|word| is_capitalised(word)).count() as f32;
        let capitals = capitals / words.len().saturating_sub(1).max(1) as f32;
        let hashes = tokens.iter().map(|token| hash(&token.lower)).collect();
        Self { trigram, spellings, tokens, guesses, opening: opening(&words), capitals, hashes }
    }
}

pub struct Site<'a> {
    pub sentence: &'a Guessed<'a>,
    pub at: usize,
    pub token: &'a Token<'a>,
    /// The tags in the running.
    pub rivals: &'a [(u16, f32)],
    /// Every tag's probability by spelling alone, where the word is rare enough for that to matter.
    pub spelled: Vec<f32>,
    /// The commonest tag of a word with the same stem, and the endings of the two.
    pub relative: Option<(u16, u64)>,
    /// The tag counts of the word in lower case, and of its last part if it is a compound.
    pub in_lower_case: &'a [(u16, u32)],
    pub in_last_part: &'a [(u16, u32)],
    pub verb_before: Option<isize>,
    pub verb_after: Option<isize>,
}

impl<'a> Site<'a> {
    pub fn new(sentence: &'a Guessed<'a>, at: usize, rivals: &'a [(u16, f32)]) -> Self {
        let (token, lexicon) = (&sentence.tokens[at], &sentence.trigram.lexicon);
        let is_rare = total(token.counts) <= RARE;
        let relative =
            is_rare.then(|| lexicon.relative(&token.lower)).flatten().and_then(|(other, cut)| {
                let endings = hash(&token.lower[cut..]) ^ hash(&other[cut..]).rotate_left(1);
                Some((lexicon.counts(other).first()?.0, endings))
            });
        let spelled = if is_rare { lexicon.guess(token.text) } else { Vec::new() };
        let in_lower_case =
            if token.lower == token.text { token.counts } else { lexicon.counts(&token.lower) };
        let in_last_part =
            outer_parts(&token.lower).map_or(&[][..], |(_, last)| lexicon.counts(last));
        let site = Self {
            sentence,
            at,
            token,
            rivals,
            spelled,
            relative,
            in_lower_case,
            in_last_part,
            verb_before: None,
            verb_after: None,
        };
        let is_verb = |tag| sentence.trigram.tagset.kind(tag) == WordKind::Verb;
        Self {
            verb_before: site.nearest(-1, is_verb),
            verb_after: site.nearest(1, is_verb),
            ..site
        }
    }

    fn place(&self, offset: isize) -> Option<usize> {
        self.at.checked_add_signed(offset).filter(|&at| at < self.sentence.tokens.len())
    }

    pub fn near(&self, offset: isize, answer: impl Fn(&Token) -> u16) -> u16 {
        self.place(offset).map_or(Vocabulary::ABSENT, |at| answer(&self.sentence.tokens[at]))
    }

    /// The guessed tag of a word nearby.
    pub fn tag(&self, offset: isize) -> Option<u16> {
        self.place(offset).map(|at| self.sentence.guesses[at][0].0)
    }

    pub fn part(&self, offset: isize) -> Option<u16> {
        self.tag(offset).map(|tag| self.sentence.trigram.tagset.part(tag))
    }

    pub fn history(&self) -> [u16; 2] {
        [-2, -1].map(|offset| self.tag(offset).unwrap_or(BOUNDARY))
    }

    /// The hash of a word nearby, in lower case.
    pub fn word(&self, offset: isize) -> u64 {
        self.place(offset).map_or(0, |at| self.sentence.hashes[at])
    }

    /// The offset of the nearest word on one side whose guessed tag is wanted.
    pub fn nearest(&self, step: isize, is_wanted: impl Fn(u16) -> bool) -> Option<isize> {
        let offsets = (1..=REACH).map(|distance| distance * step);
        let mut guessed = offsets.map_while(|offset| Some((offset, self.tag(offset)?)));
        guessed.find(|&(_, tag)| is_wanted(tag)).map(|(offset, _)| offset)
    }
}
