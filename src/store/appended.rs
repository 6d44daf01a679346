//! Records on their way from a journal's end to the disk.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::StoreError;
use super::journal::sync_folder;

/// Lines that a journal holds. They outlive the program, and once synced they outlive a power cut.
#[derive(Debug)]
pub struct Appended {
    /// Taken by a sync. After one has failed, nobody knows what the file holds.
    file: Option<File>,
    pub(super) path: PathBuf,
    lines: Vec<u8>,
    /// The journal's lengths before and after.
    pub(super) bytes: Range<u64>,
}

impl Appended {
    pub(super) fn open(path: &Path) -> io::Result<File> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        File::options().read(true).append(true).create(true).open(path)
    }

    /// The journal stays locked until [`Self::release`] or a sync.
    pub(super) fn write(mut file: File, path: PathBuf, lines: Vec<u8>) -> Result<Self, StoreError> {
        match append(&mut file, &lines) {
            Ok(bytes) => Ok(Self { file: Some(file), path, lines, bytes }),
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
        let sync = |file: &File| self.sync_file(file).inspect_err(|_| _ = file.set_len(self.bytes.start));
        self.file.iter().try_for_each(sync).map_err(|error| StoreError::Io(self.path.clone(), error))
    }

    /// Waits for the disk. After a failure it may be called again, and then writes the lines again.
    pub fn sync(&mut self) -> Result<(), StoreError> {
        let rewritten = |this: &mut Self| {
            let mut file = Self::open(&this.path)?;
            this.bytes = append(&mut file, &this.lines)?;
            Ok(file)
        };
        let file = self.file.take().map_or_else(|| rewritten(self), Ok);
        file.and_then(|file| self.sync_file(&file)).map_err(|error| StoreError::Io(self.path.clone(), error))
    }

    fn sync_file(&self, file: &File) -> io::Result<()> {
        file.sync_data()?;
        if self.bytes.start == 0 {
            self.path.ancestors().skip(1).take(2).for_each(sync_folder);
        }
        Ok(())
    }
}

fn append(file: &mut File, lines: &[u8]) -> io::Result<Range<u64>> {
    let _ = file.lock();
    let length = file.metadata()?.len();
    let mut last = [b'\n'];
    if length > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    // A torn last line must not take the next record with it.
    let bytes = [if last == [b'\n'] { &b""[..] } else { b"\n" }, lines].concat();
    file.write_all(&bytes).inspect_err(|_| _ = file.set_len(length))?;
    Ok(length..length + bytes.len() as u64)
}
