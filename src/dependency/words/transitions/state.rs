//! The arc-hybrid transitions of Kuhlmann, Gómez-Rodríguez and Satta. Positions here count in the
//! order of reading.

use super::reading::Reading;
use crate::dependency::matrix::Link;
use crate::dependency::words::phrase::Phrase;

/// What becomes of the word on top of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    /// Nothing yet: the next word goes on top of it.
    Wait,
    ToNext,
    ToPrevious,
}

impl Move {
    pub const ALL: [Self; 3] = [Self::Wait, Self::ToNext, Self::ToPrevious];
    pub const NAMES: [&str; 3] = ["wait", "attach to the next word", "attach to the word below"];
}

/// A word with the dependents that it has so far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Subtree {
    pub word: usize,
    /// The first of its words to be read.
    pub start: usize,
    pub phrase: Phrase,
}

impl Subtree {
    fn of(word: usize) -> Self {
        Self { word, start: word, phrase: Phrase::default() }
    }
}

/// A place on a stack. Rival states share the places below their tops.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub subtree: Subtree,
    below: usize,
    pub depth: usize,
    /// A hash of the words from here down.
    words: u64,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub top: Place,
    /// Past the last word once all are read.
    pub next: Subtree,
}

impl State {
    /// Whether the same moves lie ahead of two states, and they look alike from close by.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.top.words, self.top.subtree, self.next)
            == (other.top.words, other.top.subtree, other.next)
    }
}

/// The stacks of all the states of one sentence.
pub(super) struct Stacks<'a> {
    pub reading: &'a Reading<'a>,
    /// Place 0 is the bottom, which holds no word and lies below itself.
    places: Vec<Place>,
}

impl<'a> Stacks<'a> {
    pub fn new(reading: &'a Reading<'a>) -> (Self, State) {
        let bottom = Place { subtree: Subtree::of(reading.len()), below: 0, depth: 0, words: 0 };
        let mut places = Vec::with_capacity(2 * reading.len());
        places.push(bottom);
        (Self { reading, places }, State { top: bottom, next: Subtree::of(0) })
    }

    /// How many moves any parse takes.
    pub fn moves(&self) -> usize {
        (2 * self.reading.len()).saturating_sub(1)
    }

    pub fn below(&self, place: &Place) -> &Place {
        &self.places[place.below]
    }

    /// For each of [`Move::ALL`], whether it can be made.
    pub fn open_moves(&self, state: &State) -> [bool; 3] {
        let has_next = state.next.word < self.reading.len();
        [has_next, has_next && state.top.depth > 0, state.top.depth > 1]
    }

    /// The link that a move makes, by positions in the sentence.
    pub fn link(&self, state: &State, chosen: Move) -> Option<Link> {
        let head = match chosen {
            Move::Wait => return None,
            Move::ToNext => state.next.word,
            Move::ToPrevious => self.below(&state.top).subtree.word,
        };
        Some(Link {
            dependent: self.reading.turned(state.top.subtree.word),
            head: self.reading.turned(head),
        })
    }

    pub fn after(&mut self, &State { top, mut next }: &State, chosen: Move) -> State {
        let (mut below, reading) = (*self.below(&top), self.reading);
        let dependent = reading.at(top.subtree.word);
        match chosen {
            Move::Wait => {
                self.places.push(top);
                let words = (top.words.rotate_left(23) ^ (next.word as u64 + 1))
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15);
                let top = Place {
                    subtree: next,
                    below: self.places.len() - 1,
                    depth: top.depth + 1,
                    words,
                };
                return State { top, next: Subtree::of(next.word + 1) };
            }
            Move::ToNext => {
                next.phrase.add(dependent, &top.subtree.phrase, reading.is_backward);
                next.start = top.subtree.start;
            }
            Move::ToPrevious => {
                below.subtree.phrase.add(dependent, &top.subtree.phrase, !reading.is_backward)
            }
        }
        State { top: below, next }
    }

    /// The move toward the right heads, which are by positions in the sentence. A word whose link
    /// would cross another settles for the word below.
    pub fn right_move(&self, state: &State, heads: &[usize]) -> Move {
        let (top, next, reading) = (state.top.subtree.word, state.next.word, self.reading);
        let head = |word: usize| reading.turned(heads[reading.turned(word)]);
        let has_links_ahead =
            || head(top) > next || (next..reading.len()).any(|word| head(word) == top);
        match self.open_moves(state) {
            [false, ..] => Move::ToPrevious,
            [_, true, _] if head(top) == next => Move::ToNext,
            [.., true] if !has_links_ahead() => Move::ToPrevious,
            _ => Move::Wait,
        }
    }
}
