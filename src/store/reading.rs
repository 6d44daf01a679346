//! Reads the lines of a journal, and reads again only those that were added.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use serde::Deserialize;

use super::hash::Hash;
use super::journal::Journal;
use super::record::{Origin, Record, VERSION};
use super::version_1::{OldRecord, Upgraded};
use crate::formats::{Fault, without_number};

#[derive(Clone, Debug)]
pub enum Line {
    Record(Arc<Record>),
    Old(Arc<OldRecord>),
    Upgraded(Upgraded),
    Fault(Fault),
}

/// A journal as it was read.
#[derive(Debug)]
pub struct Contents {
    pub journal: Journal,
    pub lines: Vec<Line>,
    /// Its lines up to the last line end.
    whole: Prefix,
}

#[derive(Clone, Copy, Debug, Default)]
struct Prefix {
    bytes: usize,
    hash: Hash,
    /// With the empty ones.
    line_ends: usize,
    lines: usize,
}

impl Contents {
    pub fn read(journal: Journal, earlier: Option<&Self>) -> Self {
        let bytes = match read(&journal.path) {
            Ok(bytes) => bytes,
            Err(error) => {
                let cause = format!(
                    "the journal could not be read, so its verdicts are missing: {}",
                    without_number(&error)
                );
                return Self {
                    journal,
                    lines: vec![Line::Fault(Fault::new(1, cause))],
                    whole: Prefix::default(),
                };
            }
        };
        let is_kept = |earlier: &&Self| {
            bytes
                .get(..earlier.whole.bytes)
                .is_some_and(|start| Hash::of(start) == earlier.whole.hash)
        };
        let (known, mut lines) = match earlier.filter(is_kept) {
            Some(earlier) => (earlier.whole, earlier.lines[..earlier.whole.lines].to_vec()),
            None => (Prefix::default(), Vec::new()),
        };
        let (mut start, mut texts) = (known.bytes, Vec::new());
        for end in memchr::memchr_iter(b'\n', &bytes[known.bytes..]).map(|at| known.bytes + at) {
            texts.push(&bytes[start..end]);
            start = end + 1;
        }
        let annotator = journal.annotator.as_deref().unwrap_or("").into();
        let origin = Arc::new(Origin { path: journal.path.clone(), annotator });
        let parse = |(at, text): (usize, &&[u8])| {
            let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii();
            let number = known.line_ends + at + 1;
            let line = (!text.is_empty())
                .then(|| parse_line(text, &origin, number, journal.annotator.is_none()))?;
            Some(line.unwrap_or_else(|cause| Line::Fault(Fault::new(number, cause))))
        };
        lines.par_extend(texts.par_iter().enumerate().with_min_len(64).filter_map(parse));
        let line_ends = known.line_ends + texts.len();
        let whole =
            Prefix { bytes: start, hash: Hash::of(&bytes[..start]), line_ends, lines: lines.len() };
        lines.extend(parse((texts.len(), &&bytes[start..])));
        Self { journal, lines, whole }
    }
}

/// Reads a journal, but never half of a record that another program is writing.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    // Some network file systems have no locks. Appends are still whole there, as a rule.
    let _ = file.lock_shared();
    let length = file.metadata()?.len();
    // What is there now stays as it is, so a writer need not wait for all of it to be read.
    let _ = file.unlock();
    let mut bytes = Vec::with_capacity(length as usize);
    file.by_ref().take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The format version of a line, if it is a record at all.
pub fn version_of(line: &[u8]) -> Option<u32> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    match line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line) {
        line if line.starts_with(br#"{"version":1,"#) => Some(1),
        line if line.starts_with(br#"{"version":2,"#) => Some(2),
        line => serde_json::from_slice::<Header>(line).ok().map(|header| header.version),
    }
}

fn parse_line(
    text: &[u8],
    origin: &Arc<Origin>,
    line: usize,
    is_upgrade: bool,
) -> Result<Line, String> {
    let cause = |error: serde_json::Error| {
        match error.is_eof() {
        true => "the record is torn, as by a crash while it was written; the line can be deleted".to_owned(),
        false if [b"<<<<<<<", b"=======", b">>>>>>>"].iter().any(|mark| text.starts_with(*mark)) => {
            "git left this mark from a merge; the records around it count, and the line can be deleted"
                .to_owned()
        }
        false => format!("this is not a record ({error})"),
    }
    };
    if is_upgrade {
        let upgraded: Upgraded = serde_json::from_slice(text).map_err(cause)?;
        return upgraded.record.validate().map(|()| Line::Upgraded(upgraded));
    }
    match version_of(text) {
        Some(version) if version > VERSION => {
            Err(format!("the record has format version {version}, which needs a newer treebench"))
        }
        Some(..=1) => {
            let old: OldRecord = serde_json::from_slice(text).map_err(cause)?;
            old.completed(origin, line).map(|old| Line::Old(Arc::new(old)))
        }
        _ => {
            let record = Record {
                origin: Arc::clone(origin),
                line,
                ..serde_json::from_slice(text).map_err(cause)?
            };
            record.validate().map(|()| Line::Record(Arc::new(record)))
        }
    }
}
