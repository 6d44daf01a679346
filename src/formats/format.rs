//! The file formats, and one sentence in each of them.

use super::lines::lines;
use super::piece::Piece;
use super::tokenizer::split_tokens;
use super::{
    Columns, Fault, GraphFormat, MAX_SENTENCE_BYTES, MAX_SENTENCES, MAX_WORDS, Notation, conllu,
    knp, penn, tagged, tokenize,
};
use crate::treebank::dependency::{Token, UnitKind};
use crate::treebank::{Annotation, AnnotationKind, Dialect};

/// How a file spells its sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Raw text, one sentence a line.
    Text,
    /// One sentence a line, already split at spaces.
    Tokens,
    /// Words joined to their tags by this character.
    Tagged(char),
    /// Penn brackets.
    Penn,
    /// The brackets of CorpusSearch `.psd` files.
    CorpusSearch,
    /// NEGRA export, TIGER-XML or discbracket.
    Graph(GraphFormat),
    /// Their trees as they are shown and journalled: brackets with markers for crossing branches.
    Raised,
    /// CoNLL-U, CoNLL-U Plus or CoNLL-X.
    Conllu(Columns),
    /// KNP, Kyoto or CaboCha, or the output of Juman or MeCab.
    Bunsetsu(Notation),
}

impl Format {
    /// The format's name, for people.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "raw text",
            Self::Tokens => "tokens",
            Self::Tagged(_) => "tagged text",
            Self::Penn => "Penn brackets",
            Self::CorpusSearch => "CorpusSearch brackets",
            Self::Graph(format) => format.name(),
            Self::Raised => "brackets with raised branches",
            Self::Conllu(_) => "CoNLL-U",
            Self::Bunsetsu(Notation::Knp) => "KNP",
            Self::Bunsetsu(Notation::Kyoto) => "Kyoto",
            Self::Bunsetsu(Notation::Cabocha) => "CaboCha",
        }
    }

    pub(crate) fn kind(self) -> AnnotationKind {
        match self {
            Self::Text | Self::Tokens => AnnotationKind::Words,
            Self::Tagged(_) => AnnotationKind::Tagged,
            Self::Penn | Self::CorpusSearch | Self::Graph(_) | Self::Raised => {
                AnnotationKind::Phrases
            }
            Self::Conllu(_) | Self::Bunsetsu(_) => AnnotationKind::Dependencies,
        }
    }

    /// The usual format for an annotation.
    pub fn of(annotation: &Annotation) -> Self {
        match annotation {
            Annotation::Words(_) => Self::Tokens,
            Annotation::Tagged(words) => Self::Tagged(tagged::separator_for(words)),
            Annotation::Phrases(tree) => match tree.dialect() {
                Dialect::Penn => Self::Penn,
                Dialect::CorpusSearch => Self::CorpusSearch,
                Dialect::Negra => Self::Raised,
            },
            Annotation::Dependencies(graph) if graph.kind() == UnitKind::Word => {
                Self::Conllu(Columns::default())
            }
            Annotation::Dependencies(_) => Self::Bunsetsu(Notation::Knp),
        }
    }

    /// The format in which a journal keeps an annotation: the usual one, but KNP cannot hold a
    /// lemma such as `New York`.
    pub fn keeping(annotation: &Annotation) -> Self {
        let has_space = |token: &Token| {
            let Token { form, lemma, tag, fine_tag, features, reading, conjugation } = token;
            [form, lemma, tag, fine_tag, features, reading, conjugation]
                .iter()
                .any(|text| text.len() > 1 && text.contains(' '))
        };
        match annotation.dependencies() {
            Some(graph) if graph.kind() == UnitKind::Bunsetsu && graph.tokens().any(has_space) => {
                Self::Bunsetsu(Notation::Cabocha)
            }
            _ => Self::of(annotation),
        }
    }

    pub(super) fn holds(self, annotation: &Annotation) -> bool {
        let suiting = self.suiting(annotation);
        suiting == self || suiting == Self::Penn && self == Self::CorpusSearch
    }

    /// This format if it can hold the annotation, or else the usual one.
    pub(crate) fn suiting(self, annotation: &Annotation) -> Self {
        let usual = Self::of(annotation);
        let holds = match self {
            Self::Graph(_) => annotation.phrases().is_some(),
            _ => std::mem::discriminant(&usual) == std::mem::discriminant(&self),
        };
        if holds { self } else { usual }
    }

    /// The line of each word or bunsetsu in a sentence's text, counted from 1.
    pub(crate) fn unit_lines(self, text: &str) -> Vec<usize> {
        match self {
            Self::Conllu(columns) => {
                conllu::word_lines(text, columns).map(|line| line.number).collect()
            }
            Self::Bunsetsu(_) => knp::bunsetsu_lines(text).map(|line| line.number).collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn graph(self) -> Option<GraphFormat> {
        match self {
            Self::Graph(format) => Some(format),
            _ => None,
        }
    }

    pub(crate) fn dialect(self) -> Dialect {
        match self {
            Self::CorpusSearch => Dialect::CorpusSearch,
            Self::Graph(_) | Self::Raised => Dialect::Negra,
            _ => Dialect::Penn,
        }
    }

    /// Finds the sentences of a text, and the faults between them. It stops soon after the limit on
    /// sentences.
    pub(super) fn split(self, text: &str) -> (Vec<Piece>, Vec<Fault>) {
        match self {
            Self::Penn | Self::CorpusSearch | Self::Raised => penn::split(text, self.dialect()),
            Self::Graph(format) => format.split(text),
            Self::Conllu(columns) => (conllu::split(text, columns), Vec::new()),
            Self::Bunsetsu(_) => (knp::split(text), Vec::new()),
            Self::Text | Self::Tokens | Self::Tagged(_) => {
                let filled = lines(text).filter(|line| !line.is_blank()).take(MAX_SENTENCES + 1);
                (filled.map(|line| Piece::new(line.range(), line.number)).collect(), Vec::new())
            }
        }
    }

    /// Reads one sentence. A parser's mark of failure gives `None`. Lines count from the start of
    /// `text`.
    pub fn read_sentence(self, text: &str) -> Result<Option<Annotation>, Fault> {
        if text.len() > MAX_SENTENCE_BYTES {
            let limit = MAX_SENTENCE_BYTES >> 20;
            return Err(Fault::new(
                1,
                format!("the sentence is longer than the limit of {limit} MiB"),
            ));
        }
        let annotation = match self {
            Self::Text => Annotation::Words(tokenize(text)),
            Self::Tokens => Annotation::Words(split_tokens(text)),
            Self::Tagged(separator) => Annotation::Tagged(tagged::read(text, separator)?),
            Self::Graph(format) => match format.read(text)? {
                Some(tree) => Annotation::Phrases(tree),
                None => return Ok(None),
            },
            Self::Penn | Self::CorpusSearch | Self::Raised => {
                match penn::read(text, self.dialect())? {
                    Some(tree) => Annotation::Phrases(tree),
                    None => return Ok(None),
                }
            }
            Self::Conllu(columns) => Annotation::Dependencies(conllu::read(text, columns)?),
            Self::Bunsetsu(notation) => match knp::read(text, notation)? {
                Some(graph) => Annotation::Dependencies(graph),
                None => return Ok(None),
            },
        };
        if text.len() > MAX_WORDS && annotation.word_count() > MAX_WORDS {
            return Err(Fault::new(
                1,
                format!("the sentence has more than the limit of {MAX_WORDS} words"),
            ));
        }
        Ok(Some(annotation))
    }
}
