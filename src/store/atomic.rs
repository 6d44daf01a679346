//! Writing whole files, so that a crash leaves either the old one or the new one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::error::StoreError;

/// Makes a new name durable. Windows can neither do this nor needs it.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Writes `FILE.bak`, or `FILE.2.bak` and so on: an older backup is never overwritten.
pub fn back_up(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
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
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut copy = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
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
