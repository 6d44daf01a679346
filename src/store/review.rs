//! Gives verdicts. Each is in its journal before the call returns, and can be undone.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::fingerprint::anchor;
use super::journal::Journal;
use super::log::{Entry, Log, Review, View};
use super::record::{Record, StoredReview, UndoTarget, VERSION, Verdict};
use super::{Appended, Place, StoreError, Treebank};
use crate::treebank::Annotation;

/// A sentence of a source: its file and its slot.
type Slot = (usize, usize);

/// What some sentences were before a change. Undoing gives another, which redoes.
#[derive(Clone, Debug)]
pub struct Undo(Vec<(Slot, Change)>);

#[derive(Clone, Debug)]
struct Change {
    undo: Option<UndoTarget>,
    parts: Vec<Review>,
}

impl Treebank {
    /// From now on a step within one file does not wait for the disk: the caller syncs it.
    pub fn defer_syncs(&mut self) {
        self.unsynced.get_or_insert_default();
    }

    pub fn take_unsynced(&mut self) -> Vec<Appended> {
        self.unsynced.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// One verdict or many, as one step, with one sync for each file.
    pub fn record_all(&mut self, reviews: Vec<(usize, Review)>) -> Result<Undo, StoreError> {
        let mut slots = BTreeMap::new();
        for (index, review) in reviews {
            let Place { file, slot, part } = self.place(index);
            slots.entry((file, slot)).or_insert_with(|| self.parts(index))[part] = review;
        }
        self.commit_parts(slots)
    }

    /// Makes two sentences of one.
    pub fn split(&mut self, index: usize, first: Review, second: Review) -> Result<Undo, StoreError> {
        let Place { file, slot, part } = self.place(index);
        let mut parts = self.parts(index);
        parts.splice(part..=part, [first, second]);
        self.commit_parts([((file, slot), parts)].into())
    }

    /// Makes one sentence of this one and the next.
    pub fn join(&mut self, index: usize, joined: Review) -> Result<Undo, StoreError> {
        let place = self.place(index);
        let Some(next) = self.places.get(index + 1).filter(|next| next.file == place.file) else {
            return Err(StoreError::Refused("this is the last sentence of its file".to_owned()));
        };
        let mut slots = BTreeMap::from([((place.file, place.slot), self.parts(index))]);
        slots.entry((next.file, next.slot)).or_insert_with(|| self.parts(index + 1)).remove(next.part);
        // The other sentence's words live on only here, so this cannot be a mere draft.
        let verdict = if joined.verdict.is_reviewed() { joined.verdict } else { Verdict::Correct };
        slots.entry((place.file, place.slot)).or_default()[place.part] = Review { verdict, ..joined };
        self.commit_parts(slots)
    }

    /// Journals a return to how things were.
    pub fn undo(&mut self, undo: &Undo) -> Result<Undo, StoreError> {
        self.commit(undo.0.clone())
    }

    /// The present reviews of all parts of a sentence's slot.
    fn parts(&self, index: usize) -> Vec<Review> {
        let entry =
            self.log(index).and_then(|log| log.latest(&self.view)).filter(|entry| !entry.parts.is_empty());
        entry.map(|entry| entry.parts.clone()).unwrap_or_else(|| {
            let annotation = self.original(index).shared().cloned();
            vec![Review { verdict: Verdict::Draft, annotation, from_parser: false, comment: String::new() }]
        })
    }

    fn commit_parts(&mut self, slots: BTreeMap<Slot, Vec<Review>>) -> Result<Undo, StoreError> {
        let change = |(slot, mut parts): (Slot, Vec<Review>)| {
            parts.iter_mut().for_each(|review| self.complete(slot, review));
            (slot, Change { undo: None, parts })
        };
        self.commit(slots.into_iter().map(change).collect())
    }

    /// A parser's graph gains the columns that its source has, as it would on export.
    fn complete(&self, (file, slot): Slot, review: &mut Review) {
        let document = &self.files[file].document;
        if let Some(annotation @ Annotation::Dependencies(_)) = review.annotation.as_deref() {
            let format = document.format().suiting(annotation);
            if let Ok(Some(completed)) = format.read_sentence(&document.write_as(slot, annotation, format)) {
                review.annotation = Some(Arc::new(completed));
            }
        }
    }

    fn commit(&mut self, changes: Vec<(Slot, Change)>) -> Result<Undo, StoreError> {
        if self.view == View::Original {
            return Err(StoreError::Refused(
                "--original ignores journals, so nothing can be recorded".to_owned(),
            ));
        }
        let undo = Undo(changes.iter().map(|(slot, _)| (*slot, self.way_back(*slot))).collect());
        let mut done = 0;
        let is_one_file = changes.windows(2).all(|pair| pair[0].0.0 == pair[1].0.0);
        for changes in changes.chunk_by(|a, b| a.0.0 == b.0.0) {
            if let Err(error) = self.append(changes, is_one_file) {
                // A step is all or nothing, so the files before this one are taken back.
                for earlier in undo.0[..done].chunk_by(|a, b| a.0.0 == b.0.0) {
                    let _ = self.append(earlier, false);
                }
                return Err(error);
            }
            done += changes.len();
        }
        Ok(undo)
    }

    fn way_back(&self, (file, slot): Slot) -> Change {
        let own = View::Only(self.annotator.clone());
        match self.files[file].logs.get(&slot).and_then(|log| log.latest(&own)) {
            Some(entry) => Change { undo: Some(UndoTarget::To(entry.time)), parts: entry.parts.clone() },
            None => Change { undo: Some(UndoTarget::Unreviewed), parts: Vec::new() },
        }
    }

    /// Writes changes to one file's journal, and only then makes them in memory.
    fn append(&mut self, changes: &[(Slot, Change)], may_defer: bool) -> Result<(), StoreError> {
        let Some(&((number, _), _)) = changes.first() else { return Ok(()) };
        let annotator = Arc::from(self.annotator.as_str());
        let file = &mut self.files[number];
        let (mut lines, mut entries) = (Vec::new(), Vec::<(usize, Entry)>::new());
        for ((_, slot), Change { undo, parts }) in changes {
            // A verdict must follow those that it answers, even if their clock was ahead of ours.
            let last = file.logs.get(slot).and_then(|log| log.last_time());
            let earliest = last.and_then(|last| last.checked_add(SignedDuration::from_micros(1)).ok());
            let time = Timestamp::now().max(earliest.unwrap_or(Timestamp::MIN));
            let sentences = parts.iter().map(StoredReview::new).collect();
            let record = Record {
                version: VERSION,
                time,
                anchor: anchor(&file.document, *slot),
                undo: *undo,
                sentences,
            };
            let refusal =
                |cause| StoreError::Refused(format!("the sentence could not be read back: {cause}"));
            entries.push((*slot, record.entry(&annotator).map_err(refusal)?));
            lines.extend(serde_json::to_vec(&record).map_err(|error| refusal(error.to_string()))?);
            lines.push(b'\n');
        }
        let appended = file.journals.append(&self.annotator, lines)?;
        let (path, before, length) = (appended.path.clone(), appended.bytes.start, appended.bytes.end);
        match self.unsynced.as_mut().filter(|_| may_defer) {
            Some(unsynced) => unsynced.push(appended.release()),
            None => appended.sync_or_retract()?,
        }

        // Where nobody else has written meanwhile, there is nothing new to read.
        match file.seen.iter_mut().find(|journal| journal.path == path) {
            Some(journal) if journal.length == before => journal.length = length,
            None if before == 0 => {
                file.seen.push(Journal { path, annotator: self.annotator.clone(), length })
            }
            _ => {}
        }
        file.seen.sort();
        let mut is_renumbered = false;
        for (slot, entry) in entries {
            let log = file.logs.entry(slot).or_default();
            let count = |log: &Log| log.latest(&self.view).map_or(1, |entry| entry.parts.len());
            let before = count(log);
            log.push(entry);
            is_renumbered |= count(log) != before;
            // Whether the next sentence is joined away depends on this one.
            is_renumbered |= file.logs.get(&(slot + 1)).is_some_and(|next| count(next) == 0);
        }
        if is_renumbered {
            self.renumber();
        }
        Ok(())
    }
}
