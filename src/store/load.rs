//! Reads journals, and attaches their records to sentences.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::fingerprint::{Finder, Found, hash};
use super::journal::{self, Journal, Journals};
use super::log::{Entry, Log};
use super::record::{Anchor, Record, UndoTarget};
use crate::formats::{Document, Fault};
use crate::treebank::Annotation;

/// A source file with what its journals say.
#[derive(Debug)]
pub struct File {
    pub document: Document,
    pub journals: Journals,
    /// The journals as they were when last read.
    pub seen: Vec<Journal>,
    pub logs: FxHashMap<usize, Log>,
    pub journal_faults: Vec<(PathBuf, Fault)>,
}

struct Loaded<'a> {
    journal: &'a Journal,
    line: usize,
    entry: Entry,
    /// The fingerprint that the sentence has once this record is exported.
    result: String,
}

/// Reads again the journals of every file for which they have changed, and says whether any had.
pub fn refresh(files: &mut [File]) -> bool {
    let mut listings = FxHashMap::<PathBuf, _>::default();
    for folder in files.iter().flat_map(|file| &file.journals.folders) {
        listings.entry(folder.clone()).or_insert_with(|| journal::list_folder(folder));
    }
    let refresh = |file: &mut File| {
        let folders = file.journals.folders.iter();
        let mut journals: Vec<_> =
            folders.flat_map(|folder| file.journals.among(&listings[folder])).collect();
        journals.sort();
        let has_changed = journals != file.seen;
        if has_changed {
            file.load(journals);
        }
        has_changed
    };
    files.par_iter_mut().map(refresh).reduce(|| false, |a, b| a || b)
}

impl File {
    pub fn new(document: Document, journals: Journals) -> Self {
        Self { document, journals, seen: Vec::new(), logs: FxHashMap::default(), journal_faults: Vec::new() }
    }

    /// The entry that `pick` takes from a sentence's log. A join removes a sentence only while its words
    /// live on in the one before: another annotator's later verdict there, or a changed source, brings it back.
    pub fn entry<'a>(
        &'a self,
        slot: usize,
        pick: impl Fn(&'a Log) -> Option<&'a Entry>,
    ) -> Option<&'a Entry> {
        let picked = |slot: usize| pick(self.logs.get(&slot)?);
        let entry = picked(slot)?;
        if !entry.parts.is_empty() {
            return Some(entry);
        }
        let length = |annotation: Option<&Arc<Annotation>>| {
            annotation.map_or(0, |annotation| annotation.words().concat().len())
        };
        let source_length = |slot: usize| length(self.document.sentences()[slot].shared());
        let host = (0..slot).rfind(|&before| picked(before).is_none_or(|entry| !entry.parts.is_empty()))?;
        let held: usize = picked(host)?.parts.iter().map(|review| length(review.annotation.as_ref())).sum();
        // Half will do, since words may have been respelled after the join.
        let needed = (host..slot).map(source_length).sum::<usize>() + source_length(slot).div_ceil(2);
        (held >= needed).then_some(entry)
    }

    fn load(&mut self, journals: Vec<Journal>) {
        self.journal_faults.clear();
        let groups = self.read_groups(&journals);
        let mut finder = Finder::new(&self.document);
        let mut find = |(anchor, group): (&Anchor, &Vec<Loaded>)| {
            finder.find(anchor, group.iter().map(|loaded| loaded.result.clone()))
        };
        let found: Vec<_> = groups.iter().map(&mut find).collect();

        let mut entries = BTreeMap::<usize, Vec<Entry>>::new();
        for (group, found) in groups.into_values().zip(found) {
            match found {
                // An exported split: each part is now a sentence of the file.
                Some(Found { slot, result: Some(result), .. }) if group[result].entry.parts.len() > 1 => {
                    let entry = &group[result].entry;
                    for (slot, part) in (slot..self.document.sentences().len()).zip(&entry.parts) {
                        if self.document.sentences()[slot].shared() == part.annotation.as_ref() {
                            entries
                                .entry(slot)
                                .or_default()
                                .push(Entry { parts: vec![part.clone()], ..entry.clone() });
                        }
                    }
                }
                Some(Found { slot, .. }) => {
                    entries.entry(slot).or_default().extend(group.into_iter().map(|loaded| loaded.entry));
                }
                None => self.journal_faults.extend(group.last().and_then(orphan)),
            }
        }
        let log = |(slot, mut entries): (usize, Vec<Entry>)| {
            entries.sort_by_key(|entry| entry.time);
            // A record is written again after a failed sync.
            entries.dedup();
            let mut log = Log::default();
            entries.into_iter().for_each(|entry| log.push(entry));
            (slot, log)
        };
        self.logs = entries.into_iter().map(log).collect();
        self.seen = journals;
    }

    /// The records of all journals by anchor, oldest first.
    fn read_groups<'a>(&mut self, journals: &'a [Journal]) -> BTreeMap<Anchor, Vec<Loaded<'a>>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for journal in journals {
            let (path, annotator) = (&journal.path, Arc::from(journal.annotator.as_str()));
            let bytes = journal::read(&journal.path).unwrap_or_else(|error| {
                self.journal_faults.push((path.clone(), Fault::new(1, error.to_string())));
                Vec::new()
            });
            let lines =
                bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).split(|&byte| byte == b'\n');
            let lines: Vec<_> = (1..).zip(lines).filter(|(_, text)| !text.trim_ascii().is_empty()).collect();
            let load = |&(line, text): &(usize, &[u8])| {
                let loaded = Record::parse(text).and_then(|record| {
                    let result = record.sentences.first().map_or(String::new(), |first| hash(&first.tree));
                    let entry = record.entry(&annotator)?;
                    Ok((record.anchor, Loaded { journal, line, entry, result }))
                });
                loaded.map_err(|cause| (path.clone(), Fault::new(line, cause)))
            };
            for loaded in lines.par_iter().map(load).collect::<Vec<_>>() {
                match loaded {
                    Ok((anchor, loaded)) => groups.entry(anchor).or_default().push(loaded),
                    Err(fault) => self.journal_faults.push(fault),
                }
            }
        }
        groups.values_mut().for_each(|group| group.sort_by_key(|loaded| loaded.entry.time));
        groups
    }
}

/// The message for a verdict whose sentence is gone. One that was undone or joined away needs none.
fn orphan(loaded: &Loaded) -> Option<(PathBuf, Fault)> {
    let review = loaded.entry.parts.first().filter(|_| loaded.entry.undo != Some(UndoTarget::Unreviewed))?;
    let words = review.annotation.as_ref().map_or(Vec::new(), |annotation| annotation.words());
    let start = words[..words.len().min(8)].join(" ") + if words.len() > 8 { " …" } else { "" };
    let cause = format!("the sentence `{start}` has changed or gone; its verdict is kept but not applied");
    Some((loaded.journal.path.clone(), Fault::new(loaded.line, cause)))
}
