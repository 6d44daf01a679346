//! Corpora for tests.

use std::path::Path;

use super::{Document, ReadError, ReadOptions, read_paths};
use crate::treebank::{Annotation, PhraseTree};

/// Every readable sentence of a file or folder, in order.
pub fn read_annotations(path: impl AsRef<Path>) -> Result<Vec<Annotation>, ReadError> {
    let reading = read_paths(&[path.as_ref().to_owned()], ReadOptions::default(), |_| false)?;
    Ok(reading.documents.iter().flat_map(Document::annotations).cloned().collect())
}

/// The phrase trees among [`read_annotations`].
pub fn read_trees(path: impl AsRef<Path>) -> Result<Vec<PhraseTree>, ReadError> {
    Ok(read_annotations(path)?.iter().filter_map(Annotation::phrases).cloned().collect())
}
