//! One sentence, with however much analysis it has.

use serde::{Deserialize, Serialize};

use super::dependency::Head;
use super::{DependencyGraph, Dialect, NodeId, PhraseTree};

/// A word and its part of speech.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TaggedWord {
    /// The word as the treebank spells it.
    pub word: String,
    /// Its tag.
    pub tag: String,
}

impl TaggedWord {
    /// Pairs a word with a tag.
    pub fn new(word: impl Into<String>, tag: impl Into<String>) -> Self {
        Self { word: word.into(), tag: tag.into() }
    }
}

/// A sentence with its analysis, whether gold or predicted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Annotation {
    /// Tokens that nobody has analysed yet.
    Words(Vec<String>),
    /// Words with parts of speech.
    Tagged(Vec<TaggedWord>),
    /// A phrase-structure tree.
    Phrases(PhraseTree),
    /// Dependencies between words or bunsetsu.
    Dependencies(DependencyGraph),
}

/// The variants of [`Annotation`], without their contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AnnotationKind {
    Words,
    Tagged,
    Phrases,
    Dependencies,
}

impl Annotation {
    pub(crate) fn kind(&self) -> AnnotationKind {
        match self {
            Self::Words(_) => AnnotationKind::Words,
            Self::Tagged(_) => AnnotationKind::Tagged,
            Self::Phrases(_) => AnnotationKind::Phrases,
            Self::Dependencies(_) => AnnotationKind::Dependencies,
        }
    }

    /// Whether it is only words: plain ones, or CoNLL-U whose tags and heads are yet to be filled in.
    /// A split or a join of such words may have given one of them a head.
    pub(crate) fn is_unanalysed(&self) -> bool {
        match self {
            Self::Words(_) => true,
            Self::Dependencies(graph) => {
                let mut linked = graph.units().iter().filter(|unit| unit.head() != Head::Unknown);
                graph.tokens().all(|token| token.tag == "_") && linked.nth(1).is_none()
            }
            _ => false,
        }
    }

    /// The words of the sentence, without empty nodes.
    pub fn words(&self) -> Vec<&str> {
        match self {
            Self::Words(words) => words.iter().map(String::as_str).collect(),
            Self::Tagged(words) => words.iter().map(|word| word.word.as_str()).collect(),
            Self::Phrases(tree) => tree.words().collect(),
            Self::Dependencies(graph) => graph.tokens().map(|token| token.form.as_str()).collect(),
        }
    }

    pub(crate) fn word_count(&self) -> usize {
        match self {
            Self::Words(words) => words.len(),
            Self::Tagged(words) => words.len(),
            Self::Phrases(tree) => tree.word_count(),
            Self::Dependencies(graph) => graph.units().iter().map(|unit| unit.tokens.len()).sum(),
        }
    }

    /// The words with their tags, if every word has one.
    pub fn tagged_words(&self) -> Option<Vec<TaggedWord>> {
        match self {
            Self::Words(_) => None,
            Self::Tagged(words) => Some(words.clone()),
            Self::Phrases(tree) => tree
                .word_nodes()
                .map(|word| Some(TaggedWord::new(tree.text(word), tree.tag(word)?)))
                .collect(),
            Self::Dependencies(graph) => Some(
                graph.tokens().map(|token| TaggedWord::new(&*token.form, &*token.tag)).collect(),
            ),
        }
    }

    /// What a parser predicts: a phrase tree loses its empty nodes, indices and function tags.
    pub(crate) fn bare(&self) -> Self {
        self.phrases().map_or_else(|| self.clone(), |tree| Self::Phrases(tree.bare()))
    }

    /// A tree of NEGRA or TIGER as parsers know trees, with its crossing branches raised for good.
    pub(crate) fn as_penn(&self) -> Option<Self> {
        let tree = self.phrases().filter(|tree| tree.dialect() == Dialect::Negra)?;
        Some(Self::Phrases(tree.as_penn().into_owned()))
    }

    /// A node's brackets, or a unit's words. Empty nodes are numbered after the units.
    pub(crate) fn excerpt(&self, at: usize) -> String {
        match self {
            Self::Phrases(tree) => tree.brackets(NodeId::new(at)),
            Self::Dependencies(graph) => match at.checked_sub(graph.units().len()) {
                Some(empty) => graph.surface.empty_nodes[empty].fields.token.form.to_string(),
                None => graph.units()[at].text(),
            },
            _ => String::new(),
        }
    }

    /// The phrase tree, if that is what the sentence has.
    pub fn phrases(&self) -> Option<&PhraseTree> {
        match self {
            Self::Phrases(tree) => Some(tree),
            _ => None,
        }
    }

    /// The dependency graph, if that is what the sentence has.
    pub fn dependencies(&self) -> Option<&DependencyGraph> {
        match self {
            Self::Dependencies(graph) => Some(graph),
            _ => None,
        }
    }
}
