//! The file formats, and one sentence in each of them.

use super::document::Piece;
use super::lines::lines;
use super::{Fault, MAX_SENTENCE_BYTES, MAX_WORDS, penn, split_tokens, tagged, tokenize};
use crate::treebank::{Annotation, AnnotationKind, Dialect};

/// How a file spells its sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
        }
    }

    pub(crate) fn kind(self) -> AnnotationKind {
        match self {
            Self::Text | Self::Tokens => AnnotationKind::Words,
            Self::Tagged(_) => AnnotationKind::Tagged,
            Self::Penn | Self::CorpusSearch => AnnotationKind::Phrases,
        }
    }

    fn dialect(self) -> Dialect {
        if self == Self::CorpusSearch { Dialect::CorpusSearch } else { Dialect::Penn }
    }

    /// Finds the sentences of a text, and the faults between them.
    pub(super) fn split(self, text: &str) -> (Vec<Piece>, Vec<Fault>) {
        match self {
            Self::Penn | Self::CorpusSearch => penn::split(text, self.dialect()),
            Self::Text | Self::Tokens | Self::Tagged(_) => {
                let filled = lines(text).filter(|line| !line.is_blank());
                (filled.map(|line| Piece::new(line.range(), line.number)).collect(), Vec::new())
            }
        }
    }

    /// Reads one sentence. A parser's mark of failure gives `None`. Lines count from the start of `text`.
    pub fn read_sentence(self, text: &str) -> Result<Option<Annotation>, Fault> {
        if text.len() > MAX_SENTENCE_BYTES {
            let limit = MAX_SENTENCE_BYTES >> 20;
            return Err(Fault::new(1, format!("the sentence is longer than the limit of {limit} MiB")));
        }
        let annotation = match self {
            Self::Text => Annotation::Words(tokenize(text)),
            Self::Tokens => Annotation::Words(split_tokens(text)),
            Self::Tagged(separator) => Annotation::Tagged(tagged::read(text, separator)?),
            Self::Penn | Self::CorpusSearch => match penn::read(text, self.dialect())? {
                Some(tree) => Annotation::Phrases(tree),
                None => return Ok(None),
            },
        };
        if text.len() > MAX_WORDS && annotation.words().len() > MAX_WORDS {
            return Err(Fault::new(1, format!("the sentence has more than the limit of {MAX_WORDS} words")));
        }
        Ok(Some(annotation))
    }
}
