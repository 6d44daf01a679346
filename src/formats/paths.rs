//! Files, folders and standard input, read in parallel.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use directories::ProjectDirs;
use rayon::prelude::*;

use super::{Document, Format, ReadError, ReadOptions, guess_note, shown_path};
use crate::treebank::AnnotationKind;

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// Where the system keeps this program's settings, data and caches.
pub fn user_folders() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "treebench")
}

/// The files under some paths.
#[derive(Debug, Default)]
pub struct Reading {
    pub documents: Vec<Document>,
    /// What was skipped or guessed, a line each.
    pub notes: Vec<String>,
}

/// Reads files and folders. In a folder of treebanks, plain text is skipped unless `is_wanted` says
/// so.
pub fn read_paths(
    paths: &[PathBuf],
    options: ReadOptions,
    is_wanted: impl Fn(&Path) -> bool + Sync,
) -> Result<Reading, ReadError> {
    let read = |path: &PathBuf| {
        if path.is_dir() {
            return read_folder(path, options, &is_wanted);
        }
        let document = match path.as_os_str() == STANDARD_INPUT {
            true => Document::from_reader(path, io::stdin(), options)?,
            false => read_file(path, options, &is_wanted)?,
        };
        Ok(Reading { documents: vec![document], notes: Vec::new() })
    };
    let mut all = Reading::default();
    for reading in paths.par_iter().map(read).collect::<Vec<_>>() {
        let Reading { documents, notes } = reading?;
        all.documents.extend(documents);
        all.notes.extend(notes);
    }
    all.notes.extend(all.documents.iter().filter_map(|document| {
        Some(guess_note(&shown_path(document.path()), document.guessed_encoding()?))
    }));
    let empty = all.documents.iter().filter(|document| document.sentences().is_empty());
    all.notes
        .extend(empty.map(|document| {
            format!("{}: the file holds no sentence", shown_path(document.path()))
        }));
    Ok(all)
}

/// A wanted file is read even if it looks like markup, since someone has annotated it as it is.
fn read_file(
    path: &Path,
    options: ReadOptions,
    is_wanted: impl Fn(&Path) -> bool,
) -> Result<Document, ReadError> {
    match Document::read(path, options) {
        Err(ReadError::Foreign(..)) if is_wanted(path) => {
            Document::read(path, ReadOptions { allows_foreign: true, ..options })
        }
        document => document,
    }
}

fn read_folder(
    folder: &Path,
    options: ReadOptions,
    is_wanted: impl Fn(&Path) -> bool + Sync,
) -> Result<Reading, ReadError> {
    let mut notes = Vec::new();
    let files = list_folder(folder, &mut notes)?;
    let (mut documents, mut foreign) = (Vec::new(), None);
    for document in
        files.par_iter().map(|file| read_file(file, options, &is_wanted)).collect::<Vec<_>>()
    {
        match document {
            Ok(document) => documents.push(document),
            Err(ReadError::Binary(path)) => notes.push(skipped(&path, "it is not text")),
            Err(error) if error.is_not_text() => {
                notes.push(format!("skipped {error}"));
                foreign = foreign.or(matches!(error, ReadError::Foreign(..)).then_some(error));
            }
            Err(error) => return Err(error),
        }
    }
    if documents.iter().any(|document| document.format().kind() != AnnotationKind::Words) {
        documents.retain(|document| {
            let is_prose = document.format() == Format::Text && !document.sentences().is_empty();
            let is_kept = !is_prose || is_wanted(document.path());
            notes.extend(
                (!is_kept).then(|| skipped(document.path(), "it is plain text among treebanks")),
            );
            is_kept
        });
    }
    if documents.is_empty() {
        return Err(foreign.unwrap_or(ReadError::EmptyFolder(folder.to_owned())));
    }
    Ok(Reading { documents, notes })
}

/// The files under a folder in name order, without hidden entries, documentation and backups.
pub fn list_folder(folder: &Path, notes: &mut Vec<String>) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    let mut visited = BTreeSet::new();
    let mut waiting = vec![folder.to_owned()];
    while let Some(path) = waiting.pop() {
        let failed = |error| ReadError::Io(path.clone(), error);
        if path.is_dir() {
            // A link may lead back to a folder above.
            if visited.insert(path.canonicalize().map_err(failed)?) {
                let entries = fs::read_dir(&path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
                let mut entries = entries.map_err(failed)?;
                entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
                entries.sort_by_key(|entry| std::cmp::Reverse(entry.file_name()));
                waiting.extend(entries.iter().map(fs::DirEntry::path));
            }
        } else if let Some(reason) = reason_to_skip(&path) {
            notes.push(skipped(&path, reason));
        } else {
            files.push(path);
        }
    }
    Ok(files)
}

fn reason_to_skip(path: &Path) -> Option<&'static str> {
    const DOCUMENTATION: [&str; 9] = [
        "readme",
        "license",
        "licence",
        "copying",
        "changelog",
        "contributing",
        "contents",
        "notice",
        "citation",
    ];
    const BACKUPS: [&str; 7] = ["~", "#", ".bak", ".orig", ".swp", ".tmp", ".rej"];
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let (stem, extension) = name.split_once('.').unwrap_or((&name, ""));
    let is_plain = matches!(extension, "" | "txt" | "rst" | "html" | "cff");
    let is_named = |known: &&str| {
        stem.strip_prefix(known).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    if !path.is_file() {
        Some("it is not a regular file")
    } else if name.ends_with(".md") || is_plain && DOCUMENTATION.iter().any(is_named) {
        Some("it is documentation")
    } else {
        BACKUPS.iter().any(|ending| name.ends_with(ending)).then_some("it is a backup")
    }
}

fn skipped(path: &Path, reason: &str) -> String {
    format!("{}: skipped, as {reason}", shown_path(path))
}
