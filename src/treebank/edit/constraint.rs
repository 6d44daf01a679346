//! What a correction says of a sentence, as facts that any later parse must keep.

use std::ops::Range;

use crate::treebank::Annotation;
use crate::treebank::dependency::Head;

/// Labels are categories, without function tags or indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Phrase { words: Range<usize>, label: String },
    NoPhrase { words: Range<usize>, label: String },
    Tag { word: usize, tag: String },
    Head { unit: usize, head: Head },
    Relation { unit: usize, relation: String },
}

impl Constraint {
    /// Every positive fact of an analysis.
    fn facts(annotation: &Annotation) -> Vec<Self> {
        let tags = annotation.tagged_words().into_iter().flatten().enumerate();
        let mut facts: Vec<_> = tags.map(|(word, tagged)| Self::Tag { word, tag: tagged.tag }).collect();
        if let Some(tree) = annotation.phrases() {
            let phrases = tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty());
            facts.extend(
                phrases.map(|node| Self::Phrase {
                    words: tree.span(node),
                    label: tree.category(node).to_owned(),
                }),
            );
        }
        for (unit, own) in annotation.dependencies().iter().flat_map(|graph| graph.units()).enumerate() {
            facts.extend([
                Self::Head { unit, head: own.head },
                Self::Relation { unit, relation: own.relation.clone() },
            ]);
        }
        facts
    }

    /// What an edit added, and the brackets that it took away.
    pub fn between(before: &Annotation, after: &Annotation) -> Vec<Self> {
        let (old, new) = (Self::facts(before), Self::facts(after));
        let removed = old.iter().filter(|fact| !new.contains(fact)).filter_map(|fact| match fact.clone() {
            Self::Phrase { words, label } => Some(Self::NoPhrase { words, label }),
            _ => None,
        });
        new.iter().filter(|fact| !old.contains(fact)).cloned().chain(removed).collect()
    }

    pub fn holds(&self, annotation: &Annotation) -> bool {
        let has_phrase = |words: &Range<usize>, label: &str| {
            annotation.phrases().is_some_and(|tree| {
                tree.nodes().any(|node| {
                    tree.is_phrase(node) && tree.span(node) == *words && tree.category(node) == label
                })
            })
        };
        let unit = |unit: usize| annotation.dependencies().and_then(|graph| graph.units().get(unit));
        match self {
            Self::Phrase { words, label } => has_phrase(words, label),
            Self::NoPhrase { words, label } => !has_phrase(words, label),
            Self::Tag { word, tag } => annotation
                .tagged_words()
                .is_some_and(|words| words.get(*word).is_some_and(|own| own.tag == *tag)),
            Self::Head { unit: at, head } => unit(*at).is_some_and(|unit| unit.head == *head),
            Self::Relation { unit: at, relation } => unit(*at).is_some_and(|unit| unit.relation == *relation),
        }
    }
}
