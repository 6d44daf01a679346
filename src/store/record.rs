//! One line of a journal, as it is stored.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::log::{Entry, Review};
use crate::formats::{Columns, Format, Notation};

pub const VERSION: u32 = 1;

/// What an annotator said of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Accept,
    Correct,
    Flag,
    Skip,
    /// Work in progress. The workbench shows it, and commands do not.
    Draft,
}

impl Verdict {
    pub fn is_reviewed(self) -> bool {
        matches!(self, Self::Accept | Self::Correct)
    }
}

/// Which sentence of the source a record is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Anchor {
    /// The sentence's position in its file at the time, from 0.
    pub index: usize,
    pub fingerprint: String,
    /// Fingerprints of the words before and after, which tell repeated sentences apart.
    pub context: [String; 2],
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    pub time: Timestamp,
    #[serde(flatten)]
    pub anchor: Anchor,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undo: Option<UndoTarget>,
    /// One as a rule, several after a split, and none after a join with the sentence before.
    pub sentences: Vec<StoredReview>,
}

/// What an undo goes back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UndoTarget {
    Unreviewed,
    /// The same annotator's record of this time.
    To(Timestamp),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct StoredReview {
    verdict: Verdict,
    from_parser: bool,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    comment: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    format: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub tree: String,
}

/// The formats in which a record holds its tree, by their stored names.
fn formats() -> [(&'static str, Format); 8] {
    [
        ("tokens", Format::Tokens),
        ("tagged", Format::Tagged('/')),
        ("tagged_", Format::Tagged('_')),
        ("penn", Format::Penn),
        ("psd", Format::CorpusSearch),
        ("conllu", Format::Conllu(Columns::default())),
        ("knp", Format::Bunsetsu(Notation::Knp)),
        ("cabocha", Format::Bunsetsu(Notation::Cabocha)),
    ]
}

impl StoredReview {
    pub fn new(review: &Review) -> Self {
        let stored = review.annotation.as_deref().and_then(|annotation| {
            let (name, format) =
                formats().into_iter().find(|(_, format)| *format == Format::keeping(annotation))?;
            Some((name.to_owned(), format.write_sentence(annotation)))
        });
        let (format, tree) = stored.unwrap_or_default();
        Self {
            verdict: review.verdict,
            from_parser: review.from_parser,
            comment: review.comment.clone(),
            format,
            tree,
        }
    }

    fn review(&self) -> Result<Review, String> {
        let annotation = match formats().into_iter().find(|(name, _)| *name == self.format) {
            Some((_, format)) => format.read_sentence(&self.tree).map_err(|fault| fault.cause)?.map(Arc::new),
            None if self.tree.is_empty() => None,
            None => return Err(format!("the format `{}` is unknown", self.format)),
        };
        Ok(Review {
            verdict: self.verdict,
            annotation,
            from_parser: self.from_parser,
            comment: self.comment.clone(),
        })
    }
}

impl Record {
    /// Reads a line, or says why it is of no use.
    pub fn parse(line: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let newer =
            |version| format!("the record has format version {version}, which needs a newer treebench");
        match serde_json::from_slice::<Self>(line) {
            Ok(record) if record.version > VERSION => Err(newer(record.version)),
            Ok(record) => Ok(record),
            Err(error) => Err(match serde_json::from_slice::<Header>(line) {
                Ok(Header { version }) if version > VERSION => newer(version),
                Err(error) if error.is_eof() => {
                    "the record is torn, as by a crash while it was written; the line can be deleted"
                        .to_owned()
                }
                _ => format!("this is not a record ({error})"),
            }),
        }
    }

    pub fn entry(&self, annotator: &Arc<str>) -> Result<Entry, String> {
        let parts = self.sentences.iter().map(StoredReview::review).collect::<Result<_, _>>()?;
        Ok(Entry { annotator: annotator.clone(), time: self.time, undo: self.undo, parts })
    }
}
