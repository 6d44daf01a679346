//! The corrected files, and putting them in place of their sources.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::journal::sync_folder;
use super::{StoreError, Treebank};
use crate::formats::{Replacement, WriteError};
use crate::treebank::Annotation;

impl Treebank {
    fn replacements(&self, file: usize, only_reviewed: bool) -> Vec<Replacement<'_>> {
        let sentences = self.sentences_of(file);
        let mut sentences = sentences.iter().peekable();
        let replacement = |slot| {
            let parts: Vec<_> =
                std::iter::from_fn(|| sentences.next_if(|next| next.place.slot == slot)).collect();
            let kept = parts.iter().filter(|part| part.is_reviewed || !only_reviewed);
            let annotations: Option<Vec<&Annotation>> =
                kept.map(|part| part.annotation.map(|own| &**own)).collect();
            Some((slot, annotations?))
        };
        (0..self.files[file].document.sentences().len()).filter_map(replacement).collect()
    }

    /// A file with its corrections. Whatever was not corrected comes out byte for byte.
    pub fn export(&self, file: usize, only_reviewed: bool) -> Result<Vec<u8>, WriteError> {
        self.files[file].document.to_bytes(&self.replacements(file, only_reviewed))
    }

    /// Whether corrections have given a file sentences that its format cannot hold, as trees in raw text.
    pub fn outgrows_format(&self, file: usize) -> bool {
        let format = self.files[file].document.format();
        let mut annotations = self.sentences_of(file).into_iter().filter_map(|sentence| sentence.annotation);
        annotations.any(|annotation| annotation.kind() != format.kind())
    }

    /// Replaces every corrected source, and returns the path of each with that of its backup.
    /// All files are checked before the first is touched. Open the treebank again afterwards.
    pub fn export_in_place(&self) -> Result<Vec<(PathBuf, PathBuf)>, StoreError> {
        let mut changed = Vec::new();
        for (file, document) in self.documents().enumerate() {
            let (path, original, corrected) =
                (document.path(), document.to_bytes(&[])?, self.export(file, false)?);
            if original == corrected {
                continue;
            }
            if self.outgrows_format(file) {
                let (path, format) = (path.display(), document.format().name());
                let cause = format!(
                    "{path}: {format} cannot hold these analyses; export with --reviewed --output FILE"
                );
                return Err(StoreError::Refused(cause));
            }
            if fs::read(path).map_err(|error| StoreError::Io(path.to_owned(), error))? != original {
                return Err(StoreError::Changed(path.to_owned()));
            }
            changed.push((path, original, corrected));
        }
        let replace = |(path, original, corrected): (&Path, Vec<u8>, Vec<u8>)| {
            let backup = back_up(path, &original).map_err(|error| StoreError::Io(path.to_owned(), error))?;
            write_atomically(path, &corrected)?;
            Ok((path.to_owned(), backup))
        };
        changed.into_iter().map(replace).collect()
    }
}

/// Writes `FILE.bak`, or `FILE.2.bak` and so on: an older backup is never overwritten.
fn back_up(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
    let mut copy = synced_copy(path, bytes)?;
    let mut number = 1;
    loop {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".bak".to_owned() } else { format!(".{number}.bak") });
        match copy.persist_noclobber(&name) {
            Ok(_) => return Ok(name.into()),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => copy = taken.file,
            Err(failure) => return Err(failure.error),
        }
        number += 1;
    }
}

/// A hidden file beside `path`, with its permissions and these bytes.
fn synced_copy(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut copy = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(metadata) = fs::metadata(path) {
        copy.as_file().set_permissions(metadata.permissions())?;
    }
    copy.as_file_mut().write_all(bytes)?;
    copy.as_file().sync_all()?;
    Ok(copy)
}

/// After a crash or a full disk, the file is either whole or as it was. A link stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), StoreError> {
    let write = || {
        // A device or a pipe cannot be replaced.
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return fs::write(path, bytes);
        }
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        real.parent().map_or(Ok(()), fs::create_dir_all)?;
        synced_copy(&real, bytes)?.persist(&real)?;
        real.parent().into_iter().for_each(sync_folder);
        Ok(())
    };
    write().map_err(|error| StoreError::Io(path.to_owned(), error))
}
