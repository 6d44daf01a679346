//! A parser's decision in the words of its sentence.

use std::ops::Range;
use std::sync::Arc;

use super::derivation::Direction;
use super::questions::{Glimpse, KeyValue, NODE};
use super::scorer;
use crate::learn::{Scene, Vocabulary};
use crate::wording::{self, Mention, a_label, quoted, quoted_words};

/// A node of more words than this is called by its label, once the title has quoted it.
const MOST_WORDS_IN_A_NAME: usize = 3;

/// What all the decisions of one pass over one sentence share.
pub(super) struct Reading {
    pub words: Vec<String>,
    pub direction: Direction,
    pub symbols: Arc<Vocabulary>,
    pub sequences: Arc<Vocabulary>,
}

#[derive(Clone)]
pub(super) enum Choices {
    /// Tags or labels, with the candidates' names if each has a row of its own.
    Names(Vec<String>),
    /// Places in a parent. This is the far word of the unfinished phrase, in reading order.
    Places {
        opener: u16,
    },
    Check,
}

pub(super) struct PhraseScene {
    pub reading: Arc<Reading>,
    pub glimpse: Glimpse,
    pub choices: Choices,
    /// The node's label, once it has one.
    pub label: Option<String>,
    pub is_word: bool,
}

impl Reading {
    /// The words between two positions in reading order.
    fn span(&self, first: u16, last: u16) -> Option<Range<usize>> {
        let (start, end) = (usize::from(first).checked_sub(1)?, usize::from(last));
        let (start, end) = self.direction.span(start, end, self.words.len());
        Some(start..end)
    }

    fn quote(&self, first: u16, last: u16) -> Option<String> {
        Some(quoted_words(&self.words[self.span(first, last)?]))
    }
}

impl PhraseScene {
    fn node(&self) -> Option<String> {
        let (first, last) = self.glimpse.spans[0];
        match &self.label {
            _ if self.reading.span(first, last)?.len() <= MOST_WORDS_IN_A_NAME => {
                self.reading.quote(first, last)
            }
            Some(label) => Some(format!("this {label}")),
            None => Some("this phrase".to_owned()),
        }
    }

    /// The node by its run of sisters, which is `None` if that is too rare to have a name.
    fn with_sisters(&self, sequence: Option<&str>) -> String {
        let is_named = matches!(self.choices, Choices::Names(_) | Choices::Check);
        let parts = sequence.and_then(|sequence| match self.reading.direction {
            Direction::Forward => {
                sequence.rsplit_once('+').map(|(sisters, own)| (own, "after", sisters))
            }
            Direction::Backward => {
                sequence.split_once('+').map(|(own, sisters)| (own, "before", sisters))
            }
        });
        match (sequence, parts) {
            (None, _) if is_named => "a phrase of an unusual shape".to_owned(),
            (None, _) => "a constituent with unusual sisters".to_owned(),
            (Some(all), _) if is_named => format!("a phrase made of {}", wording::sequence(all)),
            (Some(_), Some((own, side, sisters))) => {
                format!("{} {side} {} and", a_label(own), wording::sequence(sisters))
            }
            (Some(own), None) => a_label(own),
        }
    }

    fn key_value(&self, value: KeyValue, choice: u16) -> Mention {
        let Reading { symbols, sequences, .. } = &*self.reading;
        Mention::Name(match value {
            // In a choice among tags, what the key holds depends on the candidate.
            _ if matches!(&self.choices, Choices::Names(tags) if usize::from(choice) < tags.len()) =>
            {
                return Mention::Unknown;
            }
            KeyValue::Word(position) => {
                return self
                    .reading
                    .quote(position, position)
                    .map_or(Mention::Absent, Mention::Name);
            }
            KeyValue::Symbol(Vocabulary::ABSENT) => return Mention::Absent,
            KeyValue::Symbol(symbol) if symbol >= Vocabulary::RESERVED => {
                a_label(symbols.name(symbol))
            }
            KeyValue::Sequence(sequence) => self.with_sisters(
                Some(sequence)
                    .filter(|&own| own >= Vocabulary::RESERVED)
                    .map(|own| sequences.name(own)),
            ),
            KeyValue::Symbol(_) | KeyValue::Other => return Mention::Unknown,
        })
    }
}

impl Scene for PhraseScene {
    fn outcome(&self, choice: u16, name: &str) -> String {
        let opener = match self.choices {
            Choices::Names(_) => return format!("is {}", a_label(name)),
            Choices::Check if choice == scorer::RIGHT => return "belongs in the tree".to_owned(),
            Choices::Check => return "does not belong in the tree".to_owned(),
            Choices::Places { opener } => self
                .reading
                .span(opener, opener)
                .map(|word| quoted(&self.reading.words[word.start])),
        };
        let far_end = opener.unwrap_or_default();
        match (name, self.reading.direction) {
            ("right", Direction::Forward) => "begins a larger phrase".to_owned(),
            ("right", Direction::Backward) => format!("begins the phrase that ends at {far_end}"),
            ("left", Direction::Forward) => format!("ends the phrase that starts at {far_end}"),
            ("left", Direction::Backward) => "ends a larger phrase".to_owned(),
            ("up", Direction::Forward) => {
                format!("is a middle child of the phrase that starts at {far_end}")
            }
            ("up", Direction::Backward) => {
                format!("is a middle child of the phrase that ends at {far_end}")
            }
            ("unary", _) => "is the only child of a phrase".to_owned(),
            _ => "is the whole sentence".to_owned(),
        }
    }

    fn mention(&self, choice: u16, place: &str) -> Mention {
        if place == NODE {
            return self.node().map_or(Mention::Unknown, Mention::Name);
        }
        let numbered = |prefix: char| place.strip_prefix(prefix)?.parse::<usize>().ok();
        if let Some(&(first, last)) = numbered('s').and_then(|slot| self.glimpse.spans.get(slot)) {
            // The first word of a single word, and the like, are just that word.
            let is_the_node = first == last && (first, last) == self.glimpse.spans[0];
            let mention = if is_the_node { Mention::Name } else { Mention::Quote };
            return self.reading.quote(first, last).map_or(Mention::Absent, mention);
        }

        let value = numbered('k').and_then(|index| self.glimpse.key_values.get(index));
        value.map_or(Mention::Unknown, |&value| self.key_value(value, choice))
    }

    fn fact(&self, _: u16, feature: &str) -> Option<String> {
        let is_about_a_child = feature.starts_with("child(") || feature.starts_with("head_child");
        let node = self.node().filter(|_| self.is_word && is_about_a_child)?;
        Some(format!("{node} is a word and not a phrase"))
    }
}
