//! What can go wrong in loading, training and using a model.

use std::path::PathBuf;

use crate::advice::AdviceError;
use crate::dependency::DependencyError;
use crate::formats::without_number;
use crate::learn::Cancelled;

/// The most words that are parsed as one sentence.
pub(super) const MAX_PARSED_WORDS: usize = 2000;

/// Why a model could not be loaded or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// No file and no model has this name.
    #[error("no model file or model is called `{name}`; the models are {}", known.join(", "))]
    #[non_exhaustive]
    Unknown {
        /// The name asked for.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// The file could not be read.
    #[error("{}: {}", path.display(), without_number(cause))]
    #[non_exhaustive]
    Io {
        /// The model file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The file of this name is something else.
    #[error("{0}: not a treebench model; `treebench train` makes one")]
    NotAModel(String),
    /// The file comes from a later release.
    #[error(
        "{file}: the model has format version {version}, which is newer than this treebench; upgrade to use it"
    )]
    #[non_exhaustive]
    Newer {
        /// The model file.
        file: String,
        /// Its format version.
        version: u32,
    },
    /// The file has a part that only a later release can use.
    #[error(
        "{file}: the model needs {part}, which is newer than this treebench; upgrade to use it"
    )]
    #[non_exhaustive]
    NewerPart {
        /// The model file.
        file: String,
        /// The stage or feature, for people to read.
        part: String,
    },
    /// The file of this name was cut short or altered.
    #[error("{0}: the model is damaged or cut short; copy or train it again")]
    Damaged(String),
    /// The model has no part for this task.
    #[error("model `{model}` cannot {task}")]
    #[non_exhaustive]
    Cannot {
        /// The model's name.
        model: String,
        /// What was asked of it and what to do instead, for people to read.
        task: String,
    },
    /// The sentence has this many words, which is past the limit.
    #[error(
        "the sentence has {0} words, and the limit is {MAX_PARSED_WORDS}; put one sentence on each line"
    )]
    TooLong(usize),
    /// What was asked cannot be done with these sentences, for this reason.
    #[error("{0}")]
    Unsuited(String),
    /// A pretrained encoder could not be found, downloaded or read, for this reason.
    #[error("{0}")]
    Encoder(String),
    /// Training was stopped, which only the program can do.
    #[doc(hidden)]
    #[error("training was cancelled")]
    Cancelled,
}

#[doc(hidden)]
impl From<Cancelled> for ModelError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

#[doc(hidden)]
impl From<DependencyError> for ModelError {
    fn from(error: DependencyError) -> Self {
        match error {
            DependencyError::Cancelled(_) => Self::Cancelled,
            DependencyError::TooLong(units) => Self::TooLong(units),
            other => Self::Unsuited(other.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<AdviceError> for ModelError {
    fn from(error: AdviceError) -> Self {
        match error {
            AdviceError::Cancelled(_) => Self::Cancelled,
            AdviceError::Encoder(cause) => Self::Encoder(cause),
        }
    }
}
