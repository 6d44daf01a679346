//! What can go wrong with a file, or with one place in it.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::MAX_FILE_BYTES;

/// Something wrong at one line. The rest of the file is still read.
#[derive(Clone, Debug, PartialEq, Eq)]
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

    /// `file:line: cause`.
    pub fn located(&self, path: &Path) -> String {
        format!("{}:{}: {}", path.display(), self.line, self.cause)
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
    /// The system refused, or the compressed data is damaged.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    /// The file is not text.
    #[error("{}: this is a binary file, not text; if it is text, name its encoding with --encoding", .0.display())]
    Binary(PathBuf),
    /// The file is past the size limit.
    #[error("{}: larger than the limit of {} GiB; split it into several files", .0.display(), MAX_FILE_BYTES >> 30)]
    TooLarge(PathBuf),
    /// A folder has nothing to read.
    #[error("{}: this folder holds no treebank or text", .0.display())]
    EmptyFolder(PathBuf),
}

/// Why a sentence could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The file's encoding lacks a character of a corrected sentence.
    #[error(
        "{}:{line}: {encoding} cannot hold {character:?} (U+{:04X}); export with --to for UTF-8",
        path.display(), u32::from(*character)
    )]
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
}

/// The start of some input, to quote in a message.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 30;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
