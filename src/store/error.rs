//! Why a verdict or a file was not written.

use std::io;
use std::path::PathBuf;

use crate::formats::{self, WriteError};

/// Nothing has changed, on disk or in memory.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("{}: {}", .0.display(), formats::without_number(.1))]
    Io(PathBuf, io::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("{}: the file changed since it was read, so it was left alone; open it again", .0.display())]
    Changed(PathBuf),
    #[error("{0}")]
    Refused(String),
}

impl StoreError {
    pub(super) fn refused(cause: impl ToString) -> Self {
        Self::Refused(cause.to_string())
    }
}
