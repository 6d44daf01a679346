//! One line of a journal of version 2.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::fingerprint::{self, Key};
use super::hash::{Hash, parse_string};
use crate::formats::{Columns, Format, MAX_SENTENCES, Notation};
use crate::treebank::Annotation;

pub const VERSION: u32 = 2;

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

    /// Whether it only sets the sentence aside, and leaves its analysis to other verdicts.
    pub fn is_mark(self) -> bool {
        matches!(self, Self::Flag | Self::Skip)
    }
}

/// A verdict, with the analysis that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Review {
    pub verdict: Verdict,
    /// `None` only where a malformed sentence is flagged or skipped.
    pub annotation: Option<Arc<Annotation>>,
    /// The analysis began as parser output.
    pub from_parser: bool,
    pub comment: String,
}

impl Review {
    pub fn new(verdict: Verdict, annotation: Arc<Annotation>) -> Self {
        Self { verdict, annotation: Some(annotation), from_parser: false, comment: String::new() }
    }
}

/// A record, or one of its sentences once an export has made that a sentence of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reference {
    pub record: Hash,
    pub sentence: Option<u32>,
}

impl From<Hash> for Reference {
    fn from(record: Hash) -> Self {
        Self { record, sentence: None }
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.record)?;
        self.sentence.map_or(Ok(()), |sentence| write!(f, "/{sentence}"))
    }
}

impl FromStr for Reference {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((record, sentence)) = text.split_once('/') else {
            return text.parse::<Hash>().map(Self::from);
        };
        let sentence =
            sentence.parse().map_err(|_| format!("`{sentence}` is not a sentence's number"))?;
        Ok(Self { record: record.parse()?, sentence: Some(sentence) })
    }
}

impl Serialize for Reference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Reference {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse_string(deserializer)
    }
}

/// The journal that a record was read from.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub path: PathBuf,
    pub annotator: Arc<str>,
}

/// It replaces a run of a base's sentences by a list of sentences, whole or not at all.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    pub id: Hash,
    pub time: Timestamp,
    pub base: Hash,
    /// Where the run begins in the base, from 0.
    pub index: usize,
    /// One for each sentence of the run.
    pub fingerprints: Vec<Hash>,
    /// The records that its writer had in sight, and that it supersedes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub saw: Vec<Reference>,
    /// The losing sides of conflicts that it settles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dismisses: Vec<Reference>,
    /// The record that it takes back. Its sentences are then those from before that record.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undoes: Option<Hash>,
    /// When a person last changed this analysis. An accept changes nothing, so it loses to a
    /// correction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changed: Option<Timestamp>,
    pub sentences: Vec<StoredSentence>,
    /// A checksum of the trees. Where it is right they need not be parsed before they are asked
    /// for.
    #[serde(default)]
    pub sum: Hash,
    #[serde(skip)]
    pub origin: Arc<Origin>,
    #[serde(skip)]
    pub line: usize,
}

/// What a record does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Gives the run's sentences and their analyses.
    Analysis,
    /// Flags or skips one of them.
    Mark,
    /// Only settles conflicts.
    Dismissal,
    Undo,
}

impl Record {
    /// A record with a fresh id that says nothing yet.
    pub fn new(time: Timestamp, base: Hash, index: usize, fingerprints: Vec<Hash>) -> Self {
        Self {
            version: VERSION,
            id: Hash(fastrand::u64(..) ^ Hash::of(time.as_nanosecond().to_le_bytes()).0),
            time,
            base,
            index,
            fingerprints,
            saw: Vec::new(),
            dismisses: Vec::new(),
            undoes: None,
            changed: None,
            sentences: Vec::new(),
            sum: Hash::default(),
            origin: Arc::default(),
            line: 0,
        }
    }

    pub fn kind(&self) -> Kind {
        if self.undoes.is_some() {
            Kind::Undo
        } else if self.sentences.is_empty() {
            Kind::Dismissal
        } else if self
            .sentences
            .iter()
            .any(|sentence| sentence.verdict.is_some_and(Verdict::is_mark))
        {
            Kind::Mark
        } else {
            Kind::Analysis
        }
    }

    /// The positions in its base of the sentences that it replaces.
    pub fn run(&self) -> Range<usize> {
        self.index..self.index + self.fingerprints.len()
    }

    pub fn annotator(&self) -> &Arc<str> {
        &self.origin.annotator
    }

    /// How one of its sentences is named after an export. A lone sentence has the record's own
    /// name.
    pub fn sentence_reference(&self, sentence: usize) -> Reference {
        Reference {
            record: self.id,
            sentence: (self.sentences.len() > 1).then_some(sentence as u32),
        }
    }

    /// The ids of the other records that it speaks of.
    pub fn referents(&self) -> impl Iterator<Item = Hash> {
        self.saw.iter().chain(&self.dismisses).map(|reference| reference.record).chain(self.undoes)
    }

    fn trees(&self) -> impl Iterator<Item = &StoredSentence> {
        self.sentences
            .iter()
            .flat_map(|sentence| std::iter::once(sentence).chain(sentence.settled.as_deref()))
    }

    pub fn checksum(&self) -> Hash {
        let add = |sum, sentence: &StoredSentence| {
            xxh3_64_with_seed(sentence.tree.as_bytes(), sum ^ sentence.format as u64)
        };
        Hash(self.trees().fold(0, add))
    }

    /// Says why a record that was read is of no use.
    pub fn validate(&self) -> Result<(), String> {
        if self.fingerprints.is_empty() || self.index > MAX_SENTENCES {
            return Err("the record names no sentence".to_owned());
        }
        if self.sum == self.checksum() {
            return Ok(());
        }
        self.trees().try_for_each(StoredSentence::validate)
    }

    pub fn write_line(&self, lines: &mut Vec<u8>) {
        serde_json::to_writer(&mut *lines, self).expect("a record has only strings and numbers");
        lines.push(b'\n');
    }
}

/// The format in which a record holds a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredFormat {
    /// The sentence is malformed, and the record has no tree. The numbers enter the checksum.
    #[default]
    None = 0,
    Tokens = 1,
    Tagged = 2,
    #[serde(rename = "tagged_")]
    TaggedWithUnderscore = 3,
    Penn = 4,
    Psd = 5,
    Conllu = 6,
    Knp = 7,
    Cabocha = 8,
    Raised = 9,
}

impl StoredFormat {
    fn of(format: Format) -> Self {
        match format {
            Format::Text | Format::Tokens => Self::Tokens,
            Format::Tagged('_') => Self::TaggedWithUnderscore,
            Format::Tagged(_) => Self::Tagged,
            Format::Penn => Self::Penn,
            Format::CorpusSearch => Self::Psd,
            Format::Graph(_) | Format::Raised => Self::Raised,
            Format::Conllu(_) => Self::Conllu,
            Format::Bunsetsu(Notation::Cabocha) => Self::Cabocha,
            Format::Bunsetsu(_) => Self::Knp,
        }
    }

    fn format(self) -> Option<Format> {
        Some(match self {
            Self::None => return None,
            Self::Tokens => Format::Tokens,
            Self::Tagged => Format::Tagged('/'),
            Self::TaggedWithUnderscore => Format::Tagged('_'),
            Self::Penn => Format::Penn,
            Self::Psd => Format::CorpusSearch,
            Self::Raised => Format::Raised,
            Self::Conllu => Format::Conllu(Columns::default()),
            Self::Knp => Format::Bunsetsu(Notation::Knp),
            Self::Cabocha => Format::Bunsetsu(Notation::Cabocha),
        })
    }

    fn is_none(&self) -> bool {
        *self == Self::None
    }
}

/// A sentence of a record. Version 1 stored the same, less `settled`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StoredSentence {
    /// `None` where the record only carries the sentence along.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub from_parser: bool,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub comment: String,
    #[serde(default, skip_serializing_if = "StoredFormat::is_none")]
    format: StoredFormat,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    tree: String,
    /// Under a draft: the sentence as commands see it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settled: Option<Box<StoredSentence>>,
    #[serde(skip)]
    parsed: OnceLock<Option<Arc<Annotation>>>,
}

impl StoredSentence {
    /// A sentence with no verdict.
    pub fn plain(annotation: Option<&Annotation>) -> Self {
        let Some(annotation) = annotation else { return Self::default() };
        let format = Format::keeping(annotation);
        Self {
            format: StoredFormat::of(format),
            tree: format.write_whole(annotation),
            ..Self::default()
        }
    }

    pub fn new(review: &Review) -> Self {
        Self {
            verdict: Some(review.verdict),
            from_parser: review.from_parser,
            comment: review.comment.clone(),
            ..Self::plain(review.annotation.as_deref())
        }
    }

    /// The same verdict on another form of its tree.
    pub fn with_tree(&self, annotation: &Annotation) -> Self {
        let Self { verdict, from_parser, comment, settled, .. } = self.clone();
        Self { verdict, from_parser, comment, settled, ..Self::plain(Some(annotation)) }
    }

    /// The tree alone.
    pub fn without_verdict(&self) -> Self {
        Self { verdict: None, comment: String::new(), settled: None, ..self.clone() }
    }

    pub fn text(&self) -> &str {
        &self.tree
    }

    fn parse(&self) -> Result<Option<Arc<Annotation>>, String> {
        match self.format.format() {
            Some(format) => {
                Ok(format.read_sentence(&self.tree).map_err(|fault| fault.cause)?.map(Arc::new))
            }
            None if self.tree.is_empty() => Ok(None),
            None => Err("the tree has no format".to_owned()),
        }
    }

    /// Parses the tree now, and says what is wrong with it.
    pub fn validate(&self) -> Result<(), String> {
        if self.parsed.get().is_none() {
            _ = self.parsed.set(self.parse()?);
        }
        Ok(())
    }

    pub fn annotation(&self) -> Option<&Arc<Annotation>> {
        self.parsed.get_or_init(|| self.parse().ok().flatten()).as_ref()
    }

    pub fn words(&self) -> Vec<&str> {
        self.annotation().map_or(Vec::new(), |annotation| annotation.words())
    }

    /// The sentence as commands see it: without a draft.
    pub fn settled(&self) -> &Self {
        self.settled.as_deref().unwrap_or(self)
    }

    pub fn is_reviewed(&self) -> bool {
        self.verdict.is_some_and(Verdict::is_reviewed)
    }

    /// The key that the sentence would have in a source, but for its id.
    pub fn key(&self) -> Option<Key> {
        Some(fingerprint::of_text(self.format.format()?, &self.tree, &mut Vec::new()))
    }

    pub fn fingerprint(&self) -> Option<Hash> {
        Some(self.key()?.fingerprint)
    }

    pub fn review(&self) -> Option<Review> {
        Some(Review {
            verdict: self.verdict?,
            annotation: self.annotation().cloned(),
            from_parser: self.from_parser,
            comment: self.comment.clone(),
        })
    }
}
