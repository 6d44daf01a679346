//! An annotator's constraints, as limits on the steps of a derivation.
//!
//! A step is ruled out as soon as it would put a constraint out of reach, so no search ever meets a
//! dead end, however unlikely the model finds what is asked. Words that must be no phrase can be
//! left with no way out but to close one. That phrase gets no label, and so no bracket.

use super::derivation::{Direction, Extension, Step};
use super::state::{Arena, Link, MOST_UNARIES, Node};
use super::vocabularies::PhraseVocabularies;
use crate::treebank::edit::Constraint;
use crate::treebank::spans_cross;

/// A phrase from its first word to its last, counted from 1 in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Phrase {
    first: u16,
    last: u16,
    label: u16,
}

impl Phrase {
    fn crosses(self, other: Self) -> bool {
        spans_cross(self.first..self.last + 1, other.first..other.last + 1)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct SpanConstraints {
    required: Vec<Phrase>,
    /// The first and last words of spans that are open to no labels but these.
    closed: Vec<((u16, u16), Vec<u16>)>,
    /// Labels that the model never saw. Their symbols follow the vocabulary's.
    pub new_labels: Vec<String>,
}

impl SpanConstraints {
    /// Of two constraints that cannot both hold, the later one is kept.
    pub fn new(
        constraints: &[Constraint],
        length: usize,
        vocabularies: &PhraseVocabularies,
        direction: Direction,
    ) -> Self {
        let mut span_constraints = Self::default();
        for constraint in constraints {
            let (Constraint::Phrase { words, .. } | Constraint::NoPhrase { words, .. }) =
                constraint
            else {
                continue;
            };
            if words.is_empty() || words.end > length {
                continue;
            }
            let (start, end) = direction.span(words.start, words.end, length);
            let span @ (first, last) = (start as u16 + 1, end as u16);
            if let Constraint::Phrase { label, .. } = constraint {
                let phrase =
                    Phrase { first, last, label: span_constraints.symbol(label, vocabularies) };
                span_constraints
                    .required
                    .retain(|&other| other != phrase && !other.crosses(phrase));
                span_constraints.required.push(phrase);
                let closed = span_constraints.closed.iter_mut().filter(|(other, _)| *other == span);
                closed.for_each(|(_, labels)| labels.push(phrase.label));
            } else if let Constraint::NoPhrase { but, .. } = constraint {
                let labels: Vec<_> =
                    but.iter().map(|label| span_constraints.symbol(label, vocabularies)).collect();
                span_constraints.required.retain(|other| {
                    (other.first, other.last) != span || labels.contains(&other.label)
                });
                span_constraints.closed.retain(|(other, _)| *other != span);
                span_constraints.closed.push((span, labels));
            }
        }
        span_constraints
    }

    fn symbol(&mut self, label: &str, vocabularies: &PhraseVocabularies) -> u16 {
        if vocabularies.labels.id(label).is_some() {
            return vocabularies.label_symbol(label);
        }
        let place = self.new_labels.iter().take_while(|known| *known != label).count();
        if place == self.new_labels.len() {
            self.new_labels.push(label.to_owned());
        }
        (vocabularies.symbols.len() + place) as u16
    }

    pub fn is_empty(&self) -> bool {
        self.required.is_empty() && self.closed.is_empty()
    }

    fn open_labels(&self, first: u16, last: u16) -> Option<&[u16]> {
        self.closed
            .iter()
            .find(|(span, _)| *span == (first, last))
            .map(|(_, labels)| labels.as_slice())
    }

    pub fn is_no_phrase(&self, first: u16, last: u16) -> bool {
        self.open_labels(first, last).is_some_and(<[_]>::is_empty)
    }

    /// The labels still required over a node's own words.
    pub fn missing<'a>(
        &'a self,
        arena: &'a Arena,
        node: &'a Node,
    ) -> impl Iterator<Item = u16> + 'a {
        let stacked = std::iter::successors(Some(node), |above| {
            (above.children == 1).then(|| arena.node(above[Link::LastChild]))
        });
        let here = self
            .required
            .iter()
            .filter(|phrase| (phrase.first, phrase.last) == (node.first, node.last));
        here.map(|phrase| phrase.label)
            .filter(move |&label| stacked.clone().all(|below| below.label != label))
    }

    pub fn permits(
        &self,
        arena: &Arena,
        node: &Node,
        step: Step<u16>,
        vocabularies: &PhraseVocabularies,
    ) -> bool {
        let missing = self.missing(arena, node).count();
        match step {
            Step::Tag(_) => true,
            Step::Extend(Extension::Unary) => {
                missing > 0 || self.open_labels(node.first, node.last).is_none()
            }
            Step::Label(label) if self.is_no_phrase(node.first, node.last) => {
                label == vocabularies.several
            }
            Step::Label(label) => {
                let leaves_room = missing == 0
                    || label != vocabularies.several
                        && usize::from(node.unaries) + missing <= MOST_UNARIES.into();
                self.open_labels(node.first, node.last).is_none_or(|open| open.contains(&label))
                    && (leaves_room || self.missing(arena, node).any(|wanted| wanted == label))
            }
            Step::Extend(extension) => {
                let must_close = self
                    .required
                    .iter()
                    .any(|phrase| phrase.last == node.last && phrase.first < node.first);
                let must_open = self
                    .required
                    .iter()
                    .any(|phrase| phrase.first == node.first && phrase.last > node.last);
                missing == 0
                    && (!must_close || extension == Extension::Left)
                    && (!must_open || extension == Extension::Right)
            }
        }
    }
}
