//! One file: its text, and the sentences found in it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;
use rayon::prelude::*;

use super::encoding::{Decoded, encoding_named, read_limited};
use super::piece::Piece;
use super::{Fault, Format, MAX_FILE_BYTES, MAX_SENTENCES, ReadError, foreign};
use crate::treebank::Annotation;

/// What to assume of a file, in place of guessing.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// The encoding of files that have no byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// The format, whatever the content suggests.
    pub format: Option<Format>,
    /// Only finds the sentences, and reads each when it is first asked for.
    pub is_lazy: bool,
    /// Reads markup and unknown notations as whatever they most resemble.
    pub allows_foreign: bool,
}

/// A sentence's place in its file. A malformed sentence and a failed parse keep theirs.
#[derive(Clone)]
pub struct Sentence {
    pub(super) range: Range<usize>,
    line: usize,
    file: Arc<Decoded>,
    format: Format,
    content: OnceLock<Content>,
}

type Content = Result<Option<Arc<Annotation>>, Box<Fault>>;

impl fmt::Debug for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentence")
            .field("line", &self.line)
            .field("content", self.content())
            .finish()
    }
}

impl Sentence {
    /// The line on which the sentence begins.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its text in the file.
    pub(crate) fn source(&self) -> &str {
        &self.file.text[self.range.clone()]
    }

    /// The sentence, unless it is malformed or marks a failed parse.
    pub fn annotation(&self) -> Option<&Annotation> {
        self.shared().map(Arc::as_ref)
    }

    /// The same, to keep without copying.
    pub(crate) fn shared(&self) -> Option<&Arc<Annotation>> {
        self.content().as_ref().ok()?.as_ref()
    }

    /// Why the sentence could not be read.
    pub fn fault(&self) -> Option<&Fault> {
        self.content().as_ref().err().map(Box::as_ref)
    }

    fn content(&self) -> &Content {
        self.content.get_or_init(|| {
            let text = self.source();
            match damage(&self.file, text).map_or_else(|| self.format.read_sentence(text), Err) {
                Ok(annotation) => Ok(annotation.map(Arc::new)),
                Err(fault) => Err(Box::new(Fault::new(self.line + fault.line - 1, fault.cause))),
            }
        })
    }

    /// Reads those that are not read yet, on all cores.
    pub(crate) fn read_all(sentences: &[Self]) {
        sentences.par_iter().with_min_len(64).for_each(|sentence| _ = sentence.content());
    }
}

/// A treebank or text file, kept whole so that it can be written back byte for byte.
///
/// It may hold Penn brackets, NEGRA export, TIGER-XML, discbracket, CoNLL-U, KNP, tagged text or
/// raw text. It is the file as it stands: to see corrections from the workbench's journals, run
/// `treebench export` first.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    format: Format,
    pub(super) decoded: Arc<Decoded>,
    sentences: Arc<[Sentence]>,
    /// Faults that lie between sentences.
    strays: Vec<Fault>,
}

impl Document {
    /// Reads a file, telling its compression, encoding and format from its content.
    ///
    /// # Errors
    /// If the file cannot be read, is not text, is in a notation that is not read, or is too large.
    /// A malformed sentence is no error, but one of the [`faults`](Self::faults).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::read(path, ReadOptions::default())
    }

    /// The same for a file whose encoding is known, such as `"euc-jp"`. A byte-order mark overrides
    /// it.
    ///
    /// # Errors
    /// As for [`open`](Self::open), or if there is no such encoding.
    pub fn open_with_encoding(path: impl AsRef<Path>, encoding: &str) -> Result<Self, ReadError> {
        Self::read(
            path,
            ReadOptions { encoding: Some(encoding_named(encoding)?), ..ReadOptions::default() },
        )
    }

    pub(crate) fn read(path: impl AsRef<Path>, options: ReadOptions) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| ReadError::Io(path.to_owned(), error))?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        if length > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge(path.to_owned()));
        }
        Self::from_bytes(path, read_limited(path, file, length as usize)?, options)
    }

    /// Reads a stream to its end. `name` stands for it in messages.
    pub(crate) fn from_reader(
        name: &Path,
        reader: impl Read,
        options: ReadOptions,
    ) -> Result<Self, ReadError> {
        Self::from_bytes(name, read_limited(name, reader, 0)?, options)
    }

    fn from_bytes(name: &Path, bytes: Vec<u8>, options: ReadOptions) -> Result<Self, ReadError> {
        let decoded = Decoded::new(name, bytes, options.encoding)?;
        let format = options.format.unwrap_or_else(|| Format::detect(&decoded.text));
        let is_checked = options.format.is_none() && !options.allows_foreign;
        match is_checked.then(|| foreign::refusal(&decoded.text, format)).flatten() {
            Some(fault) => Err(ReadError::Foreign(name.to_owned(), fault)),
            None => Ok(Self::new(name, decoded, format, options.is_lazy)),
        }
    }

    /// Other bytes for the same file, read in its encoding and format.
    pub(crate) fn with_bytes(&self, bytes: Vec<u8>) -> Result<Self, ReadError> {
        let options = ReadOptions {
            encoding: Some(self.decoded.encoding),
            format: Some(self.format),
            is_lazy: true,
            ..ReadOptions::default()
        };
        Self::from_bytes(&self.path, bytes, options)
    }

    /// Reads text that is already in memory. `name` stands for it in messages. Markup and notations
    /// that are not read give no sentence, and one fault.
    pub fn from_text(name: impl AsRef<Path>, text: impl Into<String>) -> Self {
        let decoded = Decoded::from_text(text.into());
        let format = Format::detect(&decoded.text);
        match foreign::refusal(&decoded.text, format) {
            Some(fault) => Self {
                path: name.as_ref().to_owned(),
                format,
                decoded: Arc::new(decoded),
                sentences: Arc::new([]),
                strays: vec![fault],
            },
            None => Self::new(name.as_ref(), decoded, format, false),
        }
    }

    fn new(path: &Path, decoded: Decoded, format: Format, is_lazy: bool) -> Self {
        let (mut pieces, mut strays) = format.split(&decoded.text);
        let first_unread = pieces
            .get(MAX_SENTENCES)
            .map(|piece| piece.line)
            .or(strays.get(MAX_SENTENCES).map(|fault| fault.line));
        if let Some(line) = first_unread {
            let cause = format!(
                "the file is past the limit of {MAX_SENTENCES} sentences, so the rest is not read; split it"
            );
            strays.push(Fault::new(line, cause));
            pieces.truncate(MAX_SENTENCES);
        }
        let decoded = Arc::new(decoded);
        let unread = |Piece { range, line }| Sentence {
            range,
            line,
            file: Arc::clone(&decoded),
            format,
            content: OnceLock::new(),
        };
        let sentences: Arc<[_]> = pieces.into_iter().map(unread).collect();
        if !is_lazy {
            Sentence::read_all(&sentences);
        }
        Self { path: path.to_owned(), format, decoded, sentences, strays }
    }

    /// Where the file was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    /// Every sentence, in order, with those that could not be read.
    pub fn sentences(&self) -> &[Sentence] {
        &self.sentences
    }

    /// The same, for another thread to keep.
    pub(crate) fn shared_sentences(&self) -> Arc<[Sentence]> {
        Arc::clone(&self.sentences)
    }

    /// The sentences that could be read.
    pub fn annotations(&self) -> impl Iterator<Item = &Annotation> {
        self.sentences.iter().filter_map(Sentence::annotation)
    }

    /// The whole file, decoded.
    pub(crate) fn text(&self) -> &str {
        &self.decoded.text
    }

    /// A sentence as the file spells it.
    pub(crate) fn source(&self, index: usize) -> &str {
        &self.decoded.text[self.sentences[index].range.clone()]
    }

    /// Whatever could not be read, in the order of its lines.
    pub fn faults(&self) -> Vec<&Fault> {
        let mut faults: Vec<_> =
            self.sentences.iter().filter_map(Sentence::fault).chain(&self.strays).collect();
        faults.sort_by_key(|fault| fault.line);
        faults
    }

    pub(crate) fn strays(&self) -> &[Fault] {
        &self.strays
    }

    /// Whether two files' bytes make one readable file, end to end.
    pub(crate) fn is_stored_like(&self, other: &Self) -> bool {
        match (self.decoded.storage(), other.decoded.storage()) {
            (own, other) if own == other => true,
            ((None, own), (Some(encoding), other)) | ((Some(encoding), own), (None, other)) => {
                own == other && encoding.is_ascii_compatible()
            }
            _ => false,
        }
    }

    /// What keeps the file from being plain UTF-8, if anything does.
    pub(crate) fn beyond_utf8(&self) -> Option<String> {
        self.decoded.beyond_utf8()
    }

    /// The name of the encoding, if it had to be guessed.
    pub(crate) fn guessed_encoding(&self) -> Option<&'static str> {
        self.decoded.is_guessed.then(|| self.decoded.encoding.name())
    }
}

fn damage(decoded: &Decoded, text: &str) -> Option<Fault> {
    let at = decoded.is_damaged.then(|| text.find(char::REPLACEMENT_CHARACTER))??;
    Some(Fault::invalid_bytes(super::lines::count_endings(&text[..at]) + 1, decoded.encoding))
}
