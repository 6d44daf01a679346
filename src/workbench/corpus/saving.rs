//! Syncing the journals without holding up a key, and what to do when the disk refuses.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::{Corpus, Failures};
use crate::learn::Progress;
use crate::store::Appended;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;

/// Most syncs end within this, and are confirmed by the key's own frame.
const PATIENCE: Duration = Duration::from_millis(3);

fn sync(records: Vec<Appended>) -> Failures {
    records.into_iter().filter_map(|mut record| Some((record.sync().err()?, record))).collect()
}

/// Waits for the disk, and tries once more to save what it refused.
pub fn save_all(agenda: &mut Agenda) {
    agenda.then(Corpus::record_refused);
    agenda.then(Corpus::sync_now);
}

/// Runs `call` if everything can be saved first. Refused verdicts are kept by sentence number, so
/// nothing may renumber the sentences while there are any.
pub fn once_saved(agenda: &mut Agenda, call: Call) {
    save_all(agenda);
    agenda.then(Corpus::require_saved);
    agenda.call(call);
}

impl Corpus {
    /// Whether a change is still on its way to the disk. Nothing is confirmed until it is there.
    pub fn is_saving(&self) -> bool {
        self.syncing.is_some()
    }

    /// Whether the journal has refused a verdict.
    pub fn has_refused(&self) -> bool {
        !self.refused.is_empty()
    }

    /// Whether the journal has refused a verdict, or the disk a record.
    pub fn has_unsaved(&self) -> bool {
        self.has_refused() || !self.unsynced.is_empty()
    }

    /// Starts to sync the new records, and waits only a moment for that.
    pub fn tend(&mut self, jobs: &mut Jobs, notices: &mut Notices) {
        if self.is_saving() {
            return;
        }
        let mut records = self.treebank.take_unsynced();
        if records.is_empty() {
            return;
        }
        records.append(&mut self.unsynced);
        // Nothing is sent. The channel closes when the sync is over.
        let (running, end) = mpsc::channel::<()>();
        self.syncing = Some(std::thread::spawn(move || {
            let _running = running;
            sync(records)
        }));
        if end.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            let wait = move |_: &dyn Progress| Ok(end.recv());
            jobs.start(Slot::Saving, wait, |_| Call::new(Self::await_sync));
        } else {
            self.await_sync(notices);
        }
    }

    fn await_sync(&mut self, notices: &mut Notices) {
        if let Some(thread) = self.syncing.take() {
            self.keep_failures(notices, thread.join().unwrap_or_default());
        }
    }

    fn sync_now(&mut self, jobs: &mut Jobs, notices: &mut Notices) {
        jobs.cancel(Slot::Saving);
        self.await_sync(notices);
        let mut records = self.treebank.take_unsynced();
        records.append(&mut self.unsynced);
        self.keep_failures(notices, sync(records));
    }

    fn keep_failures(&mut self, notices: &mut Notices, failures: Failures) {
        for (error, record) in failures {
            notices.fail(format!("NOT SAVED: {error}"));
            self.unsynced.push(record);
        }
    }

    /// Offers the journal again what it refused.
    fn record_refused(&mut self, compare: &Compare, notices: &mut Notices, agenda: &mut Agenda) {
        if self.has_refused() {
            _ = self.record(compare, notices, agenda, "an edit", None, compare.item);
        }
    }

    fn require_saved(&self) -> Outcome {
        if self.has_unsaved() {
            return Err("Some changes are not saved yet; make room, or u drops them".into());
        }
        Ok(())
    }
}
