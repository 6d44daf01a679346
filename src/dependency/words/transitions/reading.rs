//! A sentence in the order in which a shift-reduce parser reads it.

use crate::dependency::words::vocabularies::{Role, Word, Words, counted};

/// The nearest words of some sorts that are read after a word. Each is past the end if there is
/// none.
#[derive(Clone, Copy)]
pub(super) struct Ahead {
    /// A word that cannot be part of a plain noun phrase.
    pub boundary: usize,
    /// The last noun of a run.
    pub noun: usize,
    pub verb: usize,
    pub conjunction: usize,
    pub punctuation: usize,
}

pub(super) struct Reading<'a> {
    pub words: &'a Words<'a>,
    pub is_backward: bool,
    /// The words, and then one that stands for none.
    ordered: Vec<(&'a Word, Ahead)>,
}

impl<'a> Reading<'a> {
    pub fn new(words: &'a Words<'a>, is_backward: bool) -> Self {
        let len = words.words.len() - 1;
        let mut ahead =
            Ahead { boundary: len, noun: len, verb: len, conjunction: len, punctuation: len };
        let mut reading =
            Self { words, is_backward, ordered: vec![(words.at(None), ahead); len + 1] };
        for at in (0..len).rev() {
            let position = reading.turned(at);
            let word = words.at(position);
            reading.ordered[at] = (word, ahead);
            match word.role {
                Role::Nominal if !(word.is_modifier && words.at(position + 1).is_noun) => {
                    ahead.noun = at
                }
                Role::Verb | Role::Auxiliary => ahead.verb = at,
                Role::Conjunction => ahead.conjunction = at,
                Role::Punctuation => ahead.punctuation = at,
                _ => {}
            }
            if !word.is_modifier {
                ahead.boundary = at;
            }
        }
        reading
    }

    pub fn len(&self) -> usize {
        self.ordered.len() - 1
    }

    /// From a place in the reading to a position in the sentence, or back.
    pub fn turned(&self, at: usize) -> usize {
        if self.is_backward { self.len() - 1 - at } else { at }
    }

    /// The word at a place, or one whose values are all absent.
    #[inline(always)]
    pub fn at(&self, at: usize) -> &'a Word {
        self.ordered[at.min(self.len())].0
    }

    #[inline(always)]
    pub fn ahead(&self, at: usize) -> Ahead {
        self.ordered[at.min(self.len())].1
    }

    /// The tallies of the words from one place up to another.
    #[inline(always)]
    pub fn tallies(&self, from: usize, to: usize) -> [u16; counted::ALL] {
        let (len, to) = (self.len(), to.min(self.len()));
        let from = from.min(to);
        self.words.tallies.within(if self.is_backward { len - to..len - from } else { from..to })
    }
}
