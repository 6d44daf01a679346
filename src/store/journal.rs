//! Where a file's journals lie, and how a record gets into one.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::StoreError;
use super::appended::Appended;
use super::fingerprint::hash;
use crate::formats::user_folders;

const FOLDER: &str = ".treebench";
const EXTENSION: &str = ".jsonl";

/// The name under which verdicts are given unless another is chosen.
pub(super) fn default_annotator() -> String {
    let named = |variable| std::env::var(variable).ok().filter(|name| !name.is_empty());
    ["USER", "USERNAME"].into_iter().find_map(named).unwrap_or("annotator".to_owned())
}

/// A journal on disk.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Journal {
    pub path: PathBuf,
    pub annotator: String,
    pub length: u64,
}

/// The journals of one source file.
#[derive(Debug)]
pub struct Journals {
    name: String,
    /// Beside the file, then under the data folder. A record goes to the first that can be written.
    pub folders: Vec<PathBuf>,
}

impl Journals {
    pub fn of_file(path: &Path, data_folder: Option<&Path>) -> Self {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let parent = path.parent().unwrap_or(Path::new(""));
        let fallback = data_journals(data_folder).map(|folder| folder.join(hash(&parent.to_string_lossy())));
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { name, folders: std::iter::once(parent.join(FOLDER)).chain(fallback).collect() }
    }

    pub fn of_text(name: &str, data_folder: Option<&Path>) -> Self {
        let folders = data_journals(data_folder).map(|folder| folder.join("built-in")).into_iter().collect();
        Self { name: name.to_owned(), folders }
    }

    pub fn list(&self) -> Vec<Journal> {
        self.folders.iter().flat_map(|folder| self.among(&list_folder(folder))).collect()
    }

    /// This file's journals among those of a folder.
    pub fn among(&self, listing: &[(String, Journal)]) -> Vec<Journal> {
        let start = listing.partition_point(|(name, _)| *name < self.name);
        listing[start..]
            .iter()
            .take_while(|(name, _)| *name == self.name)
            .map(|found| found.1.clone())
            .collect()
    }

    /// Appends whole lines, or leaves the journal as it was.
    pub fn append(&self, annotator: &str, lines: Vec<u8>) -> Result<Appended, StoreError> {
        let name = format!("{}.{}{EXTENSION}", self.name, escape(annotator));
        let mut failure = StoreError::Refused("there is no data folder for the journal; set HOME".to_owned());
        for folder in &self.folders {
            let path = folder.join(&name);
            match Appended::open(&path) {
                Ok(file) => return Appended::write(file, path, lines),
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
                    ) =>
                {
                    failure = StoreError::Io(path, error);
                }
                Err(error) => return Err(StoreError::Io(path, error)),
            }
        }
        Err(failure)
    }
}

fn data_journals(data_folder: Option<&Path>) -> Option<PathBuf> {
    let usual = || user_folders().map(|dirs| dirs.data_dir().to_owned());
    Some(data_folder.map(Path::to_owned).or_else(usual)?.join("journals"))
}

/// The journals in a folder, sorted by the names of their source files.
pub fn list_folder(folder: &Path) -> Vec<(String, Journal)> {
    let journal = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (source, annotator) = name.strip_suffix(EXTENSION)?.rsplit_once('.')?;
        let length = fs::metadata(entry.path()).ok().filter(fs::Metadata::is_file)?.len();
        Some((source.to_owned(), Journal { path: entry.path(), annotator: unescape(annotator), length }))
    };
    let mut listing: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(journal).collect();
    listing.sort();
    listing
}

/// Reads a journal, but never half of a record that another program is writing.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    // Some network file systems have no locks. Appends are still whole there, as a rule.
    let _ = file.lock_shared();
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Makes a new name durable. Windows can neither do this nor needs it.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// A name as part of a file name. A dot would make it unclear where the source's name ends.
fn escape(annotator: &str) -> String {
    let escaped = |character: char| match character {
        _ if character.is_ascii_control() || r#"./\:*?"<>|%"#.contains(character) => {
            format!("%{:02X}", character as u8)
        }
        _ => character.to_string(),
    };
    annotator.chars().map(escaped).collect()
}

fn unescape(escaped: &str) -> String {
    let mut parts = escaped.split('%');
    let first = parts.next().unwrap_or("").to_owned();
    parts.fold(first, |name, part| match part.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
        Some(code) => format!("{name}{}{}", char::from(code), &part[2..]),
        None => format!("{name}%{part}"),
    })
}
