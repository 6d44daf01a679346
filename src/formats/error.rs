//! What can go wrong with a file, or with one place in it.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use encoding_rs::Encoding;

use super::lines::lines;
use super::{MAX_FILE_BYTES, MAX_PACKING};

/// Something wrong at one line. The rest of the file is still read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong, as a phrase.
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(line: usize, cause: impl Into<String>) -> Self {
        Self { line, cause: cause.into() }
    }

    pub(super) fn invalid_bytes(line: usize, encoding: &'static Encoding) -> Self {
        let name = encoding.name();
        Self::new(
            line,
            format!(
                "some bytes are not valid {name}; if the file has another encoding, pass --encoding"
            ),
        )
    }

    /// The first field of a text that holds a control character. Ctrl-Z may end a file.
    pub(crate) fn of_control_character(text: &str) -> Option<Self> {
        let is_stray = |character: char| character.is_control() && !character.is_ascii_whitespace();
        let line =
            lines(text.trim_end_matches('\u{1a}')).find(|line| line.text.contains(is_stray))?;
        let mut fields = line.text.split([' ', '\t', '(', ')']);
        let field = fields.find(|field| field.contains(is_stray))?;
        Some(Self::new(line.number, format!("{} holds a control character", excerpt(field))))
    }

    /// `file:line: cause`.
    pub(crate) fn located(&self, path: &Path) -> String {
        format!("{}:{}: {}", shown_path(path), self.line, self.cause)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for Fault {}

/// Why a file could not be read at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system refused.
    #[error("{}: {}", shown_path(.0), without_number(.1))]
    Io(PathBuf, io::Error),
    /// The file is not text.
    #[error("{}: this is a binary file, not text; if it is text, name its encoding with --encoding", shown_path(.0))]
    Binary(PathBuf),
    /// The file is past the size limit.
    #[error("{}: larger than the limit of {} GiB; split it into several files", shown_path(.0), MAX_FILE_BYTES >> 30)]
    TooLarge(PathBuf),
    /// The gzip data is cut short or altered.
    #[error("{}: the gzip data is damaged or cut short; copy the file again", shown_path(.0))]
    DamagedGzip(PathBuf),
    /// The gzip data unpacks to far more than any treebank's does.
    #[error("{}: unpacks to over {MAX_PACKING} times its size, which is the limit; if it is a treebank, unpack it first", shown_path(.0))]
    Overpacked(PathBuf),
    /// No encoding has this name.
    #[error("no encoding is called `{0}`; try utf-8, utf-16le, windows-1252, euc-jp or shift_jis")]
    UnknownEncoding(String),
    /// The file is markup, or a notation that is not read.
    #[error("{}", .1.located(.0))]
    Foreign(PathBuf, Fault),
    /// A folder has nothing to read.
    #[error("{}: this folder holds no treebank or text", shown_path(.0))]
    EmptyFolder(PathBuf),
}

impl ReadError {
    /// Whether a folder that holds the file can be read without it.
    pub(crate) fn is_not_text(&self) -> bool {
        matches!(self, Self::Binary(_) | Self::Foreign(..))
            || matches!(self, Self::Io(_, error) if error.kind() == io::ErrorKind::Unsupported)
    }
}

/// Why a sentence could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The file's encoding lacks a character of a corrected sentence.
    #[error(
        "{}:{line}: {encoding} cannot hold {character:?} (U+{:04X}); export with --to for UTF-8",
        shown_path(path), u32::from(*character)
    )]
    #[non_exhaustive]
    Unencodable {
        /// The source file.
        path: PathBuf,
        /// The sentence's first line.
        line: usize,
        /// The name of the file's encoding.
        encoding: &'static str,
        /// The first character that does not fit.
        character: char,
    },
    /// The file has no sentence at this index.
    #[error("{}: there is no sentence at index {}", shown_path(.0), .1)]
    NoSuchSentence(PathBuf, usize),
    /// The file's format cannot hold the annotation for the sentence at this line, as CoNLL-U
    /// cannot hold a phrase tree.
    #[error("{}:{}: the file's format cannot hold this kind of annotation", shown_path(.0), .1)]
    Unsuited(PathBuf, usize),
}

/// A path for a message. A line end or a tab in it would garble `file:line: cause`, so it is shown
/// by its picture.
pub fn shown_path(path: &Path) -> String {
    path.to_string_lossy().replace('\n', "␊").replace('\t', "␉")
}

/// The system's words for an error, without its `(os error 2)`.
pub fn without_number(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_owned()
}

/// What to say of a file or a line whose encoding was guessed.
pub fn guess_note(place: &str, encoding: &str) -> String {
    format!("{place}: not UTF-8, so read as {encoding}; pass --encoding if that is wrong")
}

/// The start of some input, to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 30;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
