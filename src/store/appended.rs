//! Records on their way from a journal's end to the disk.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::atomic::sync_folder;
use super::companion::Companion;
use super::error::StoreError;
use super::journal::{Stamp, open_for_appending};

/// Lines that a journal holds. They outlive the program, and once synced they outlive a power cut.
#[derive(Debug)]
pub struct Appended {
    /// Taken by a sync. After one has failed, nobody knows what the file holds.
    file: Option<File>,
    pub(super) path: PathBuf,
    lines: Vec<u8>,
    /// The journal before and after.
    pub(super) stamps: [Stamp; 2],
    /// They are stored by the sync, since a large base would hold up a key.
    companions: Vec<Companion>,
}

impl Appended {
    /// Appends whole lines, or leaves the journal as it was. It stays locked until
    /// [`Self::release`] or a sync.
    pub(super) fn write(
        (mut file, path): (File, PathBuf),
        lines: Vec<u8>,
        companions: Vec<Companion>,
    ) -> Result<Self, StoreError> {
        match append(&mut file, &lines) {
            Ok(stamps) => Ok(Self { file: Some(file), path, lines, stamps, companions }),
            Err(error) => Err(StoreError::Io(path, error)),
        }
    }

    /// Lets others write while these lines wait for their sync.
    pub(super) fn release(self) -> Self {
        self.file.iter().for_each(|file| _ = file.unlock());
        self
    }

    /// Waits for the disk, or takes the lines out again.
    pub(super) fn sync_or_retract(self) -> Result<(), StoreError> {
        let sync = |file: &File| {
            self.sync_file(file).inspect_err(|_| _ = file.set_len(self.stamps[0].length))
        };
        self.file.iter().try_for_each(sync)
    }

    /// Waits for the disk. After a failure it may be called again, and then writes the lines again.
    pub fn sync(&mut self) -> Result<(), StoreError> {
        let rewritten = |this: &mut Self| {
            this.path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
            let mut file = open_for_appending(&this.path)?;
            this.stamps = append(&mut file, &this.lines)?;
            Ok(file)
        };
        let file = self.file.take().map_or_else(|| rewritten(self), Ok);
        self.sync_file(&file.map_err(|error| StoreError::Io(self.path.clone(), error))?)
    }

    fn sync_file(&self, file: &File) -> Result<(), StoreError> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        self.companions.iter().try_for_each(|companion| companion.store(folder))?;
        file.sync_data().map_err(|error| StoreError::Io(self.path.clone(), error))?;
        if self.stamps[0].length == 0 {
            self.path.ancestors().skip(1).take(2).for_each(sync_folder);
        }
        Ok(())
    }
}

fn append(file: &mut File, lines: &[u8]) -> io::Result<[Stamp; 2]> {
    let _ = file.lock();
    let before = Stamp::new(&file.metadata()?);
    let mut last = [b'\n'];
    if before.length > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    // A torn last line must not take the next record with it.
    let bytes = [if last == [b'\n'] { &b""[..] } else { b"\n" }, lines].concat();
    file.write_all(&bytes).inspect_err(|_| _ = file.set_len(before.length))?;
    Ok([before, Stamp::new(&file.metadata()?)])
}
