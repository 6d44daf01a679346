//! What a correction says of a sentence, as facts that any later parse must keep.

use std::ops::Range;

use crate::treebank::Annotation;
use crate::treebank::dependency::Head;

/// Labels are categories, without function tags or indices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    Phrase {
        words: Range<usize>,
        label: String,
    },
    /// These words are no phrase, unless it has one of these labels.
    NoPhrase {
        words: Range<usize>,
        but: Vec<String>,
    },
    Tag {
        word: usize,
        tag: String,
    },
    Head {
        unit: usize,
        head: Head,
    },
    Relation {
        unit: usize,
        relation: String,
    },
}

impl Constraint {
    /// Every positive fact of an analysis.
    pub fn facts(annotation: &Annotation) -> Vec<Self> {
        let tags = annotation.tagged_words().into_iter().flatten().enumerate();
        let mut facts: Vec<_> =
            tags.map(|(word, tagged)| Self::Tag { word, tag: tagged.tag }).collect();
        if let Some(tree) = annotation.phrases() {
            let phrases =
                tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty());
            facts.extend(phrases.map(|node| Self::Phrase {
                words: tree.span(node),
                label: tree.category(node).to_owned(),
            }));
        }
        for (unit, own) in
            annotation.dependencies().iter().flat_map(|graph| graph.units()).enumerate()
        {
            facts.extend([
                Self::Head { unit, head: own.head },
                Self::Relation { unit, relation: own.relation.clone() },
            ]);
        }
        facts
    }

    /// What an edit added and took away. Over words whose brackets it changed, those it left stay
    /// too.
    pub fn between(before: &Annotation, after: &Annotation) -> Vec<Self> {
        let (old, new) = (Self::facts(before), Self::facts(after));
        let spans_lacking = |facts: &[Self], others: &[Self]| {
            let lacking = facts.iter().filter(|fact| !others.contains(fact));
            let mut spans: Vec<_> = lacking.filter_map(Self::words).cloned().collect();
            spans.dedup();
            spans
        };
        let (added, removed) = (spans_lacking(&new, &old), spans_lacking(&old, &new));
        let is_relinked =
            new.iter().any(|fact| matches!(fact, Self::Head { .. }) && !old.contains(fact));
        let is_meant = |fact: &&Self| match (fact, fact.words()) {
            (_, Some(words)) => added.contains(words) || removed.contains(words),
            // A word that stops being the root is called `dep` until somebody knows better.
            (Self::Relation { relation, .. }, _) if is_relinked && relation == "dep" => false,
            _ => !old.contains(fact),
        };
        let meant: Vec<_> = new.iter().filter(is_meant).cloned().collect();
        let closed = |words| Self::NoPhrase {
            but: labels(after, &words).map(str::to_owned).collect(),
            words,
        };
        meant.into_iter().chain(removed.into_iter().map(closed)).collect()
    }

    /// The words of a constraint on phrases.
    pub fn words(&self) -> Option<&Range<usize>> {
        if let Self::Phrase { words, .. } | Self::NoPhrase { words, .. } = self {
            Some(words)
        } else {
            None
        }
    }

    /// Whether no analysis could have both this positive fact and a constraint.
    pub fn rules_out(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Phrase { words, label }, Self::NoPhrase { words: theirs, but }) => {
                words == theirs && !but.contains(label)
            }
            (Self::Tag { word: own, .. }, Self::Tag { word: theirs, .. })
            | (Self::Head { unit: own, .. }, Self::Head { unit: theirs, .. })
            | (Self::Relation { unit: own, .. }, Self::Relation { unit: theirs, .. }) => {
                own == theirs && self != other
            }
            _ => false,
        }
    }

    pub fn holds(&self, annotation: &Annotation) -> bool {
        let unit =
            |unit: usize| annotation.dependencies().and_then(|graph| graph.units().get(unit));
        match self {
            Self::Phrase { words, label } => labels(annotation, words).any(|own| own == label),
            Self::NoPhrase { words, but } => {
                labels(annotation, words).all(|own| but.iter().any(|label| label == own))
            }
            Self::Tag { word, tag } => annotation
                .tagged_words()
                .is_some_and(|words| words.get(*word).is_some_and(|own| own.tag == *tag)),
            Self::Head { unit: at, head } => unit(*at).is_some_and(|unit| unit.head == *head),
            Self::Relation { unit: at, relation } => {
                unit(*at).is_some_and(|unit| unit.relation == *relation)
            }
        }
    }
}

/// The categories of the phrases over exactly these words.
fn labels<'a>(
    annotation: &'a Annotation,
    words: &Range<usize>,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let words = words.clone();
    let nodes = annotation
        .phrases()
        .into_iter()
        .flat_map(|tree| tree.nodes().map(move |node| (tree, node)));
    let phrases =
        nodes.filter(move |&(tree, node)| tree.is_phrase(node) && tree.span(node) == words);
    phrases.map(|(tree, node)| tree.category(node))
}
