//! Puts records into journals, and takes them back. Each is on disk before it is in force.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::appended::Appended;
use super::entry::Fit;
use super::error::StoreError;
use super::file::Written;
use super::record::{Origin, Record, StoredSentence};
use super::resolve::View;
use super::treebank::Treebank;
use crate::formats::shown_path;

/// A record that is about to be written.
#[derive(Clone, Debug)]
pub(super) struct Proposal {
    pub file: usize,
    pub record: Record,
    /// The sentences that it replaces, for its undo.
    pub before: Vec<StoredSentence>,
}

/// The records that take a step back. Undoing gives another, which redoes.
#[derive(Clone, Debug)]
pub struct Undo(Vec<Proposal>);

impl Proposal {
    fn reversed(&self) -> Self {
        let Record { id, time, base, index, fingerprints, sentences, .. } = &self.record;
        let undo = Record::new(*time, *base, *index, fingerprints.clone());
        let record = Record { undoes: Some(*id), sentences: self.before.clone(), ..undo };
        Self { file: self.file, record, before: sentences.clone() }
    }
}

impl Treebank {
    /// From now on a step within one file does not wait for the disk: the caller syncs it.
    pub fn defer_syncs(&mut self) {
        self.unsynced.get_or_insert_default();
    }

    pub fn take_unsynced(&mut self) -> Vec<Appended> {
        self.unsynced.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Journals a return to how things were.
    pub fn undo(&mut self, undo: &Undo) -> Result<Undo, StoreError> {
        let is_exported = |Proposal { file, record, .. }: &Proposal| {
            let mut entries = record
                .undoes
                .into_iter()
                .flat_map(|id| self.files[*file].ledger.entries_around(id));
            entries.any(|entry| Some(entry.record.id) == record.undoes && entry.fit == Fit::Written)
        };
        if undo.0.iter().any(is_exported) {
            return Err(StoreError::refused(
                "that change has been exported into the file; H lists earlier versions",
            ));
        }
        let afresh = |proposal: &Proposal| {
            let mut proposal = proposal.clone();
            proposal.record.id =
                Record::new(Timestamp::now(), proposal.record.base, 0, Vec::new()).id;
            proposal
        };
        self.commit(undo.0.iter().map(afresh).collect())
    }

    /// Writes records as one step, with one sync for each file.
    pub(super) fn commit(&mut self, mut proposals: Vec<Proposal>) -> Result<Undo, StoreError> {
        if *self.view() == View::Original {
            return Err(StoreError::refused(
                "--original ignores journals, so nothing can be recorded",
            ));
        }
        proposals.sort_by_key(|proposal| proposal.file);
        proposals.iter_mut().try_for_each(|proposal| self.finish(proposal))?;
        let undo: Vec<Proposal> = proposals.iter().map(Proposal::reversed).collect();
        let is_one_file = proposals.windows(2).all(|pair| pair[0].file == pair[1].file);
        let (mut proposals, mut done) = (proposals.into_iter().peekable(), 0);
        while let Some(file) = proposals.peek().map(|first| first.file) {
            let of_file = std::iter::from_fn(|| proposals.next_if(|next| next.file == file));
            let records: Vec<Record> = of_file.map(|proposal| proposal.record).collect();
            let count = records.len();
            if let Err(error) = self.append(file, records, is_one_file) {
                // A step is all or nothing, so the files before this one are taken back.
                for earlier in undo[..done].chunk_by(|a, b| a.file == b.file) {
                    let mut earlier = earlier.to_vec();
                    _ = earlier.iter_mut().try_for_each(|proposal| self.finish(proposal));
                    _ = self.append(
                        earlier[0].file,
                        earlier.into_iter().map(|own| own.record).collect(),
                        false,
                    );
                }
                return Err(error);
            }
            done += count;
        }
        Ok(Undo(undo))
    }

    /// Gives a record its time and checksum, and makes sure that it can be read back.
    fn finish(&self, Proposal { file, record, .. }: &mut Proposal) -> Result<(), StoreError> {
        let ledger = &self.files[*file].ledger;
        // A verdict must follow those that it answers, even if their clock was ahead of ours.
        let answered = record
            .referents()
            .flat_map(|id| ledger.entries_around(id))
            .map(|entry| entry.record.time)
            .max();
        let earliest =
            answered.and_then(|time| time.checked_add(SignedDuration::from_micros(1)).ok());
        let time = Timestamp::now().max(earliest.unwrap_or(Timestamp::MIN));
        if record.changed == Some(record.time) {
            record.changed = Some(time);
        }
        (record.time, record.sum) = (time, record.checksum());
        let sentences = record.sentences.iter().filter(|_| record.undoes.is_none());
        let mut trees = sentences.flat_map(|sentence| [sentence, sentence.settled()]);
        trees.try_for_each(StoredSentence::validate).map_err(|cause| {
            StoreError::Refused(format!("the sentence could not be read back: {cause}"))
        })
    }

    /// Writes records to one file's journal, and only then puts them in force.
    fn append(
        &mut self,
        number: usize,
        records: Vec<Record>,
        may_defer: bool,
    ) -> Result<(), StoreError> {
        let file = &mut self.files[number];
        let mut lines = Vec::new();
        records.iter().for_each(|record| record.write_line(&mut lines));
        let appended =
            Appended::write(file.source.journals.open(&self.annotator)?, lines, file.companions())?;
        let (path, stamps) = (appended.path.clone(), appended.stamps);
        match self.unsynced.as_mut().filter(|_| may_defer) {
            Some(unsynced) => unsynced.push(appended.release()),
            None => appended.sync_or_retract()?,
        }
        file.unstored = None;

        let beside = &file.source.journals.folders[0];
        if !path.starts_with(beside) {
            let [beside, instead] = [beside, path.parent().unwrap_or(&path)].map(shown_path);
            let note = format!(
                "{beside} cannot be written, so your verdicts are in {instead}, where others do not see them"
            );
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        let origin = Arc::new(Origin { path, annotator: self.annotator.as_str().into() });
        let records = records
            .into_iter()
            .map(|record| Arc::new(Record { origin: Arc::clone(&origin), ..record }));
        let written = Written { records: records.collect(), stamps };
        let before = self.files[number].take_in(&written, &self.options.view);
        self.files[number].written.push(written);
        if self.note_changes(number, before) {
            self.renumber();
        }
        Ok(())
    }
}
