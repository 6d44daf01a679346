//! Syncing the journals without holding up a key, and what to do when the disk refuses.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Duration;

use super::jobs::Slot;
use super::popup::{Action, Entry, Picker};
use super::{Outcome, Request, Tone, Workbench};
use crate::learn::Progress;
use crate::store::{Appended, Review, StoreError};

/// Most syncs end within this, and are confirmed by the key's own frame.
const PATIENCE: Duration = Duration::from_millis(3);

#[derive(Default)]
pub struct Saving {
    /// Verdicts that the journal refused. They stay on screen, and are tried again with the next change.
    pub refused: BTreeMap<usize, Review>,
    /// Records that it took, but that did not reach the disk. They are tried again likewise.
    unsynced: Vec<Appended>,
}

impl Saving {
    pub fn has_failed(&self) -> bool {
        !self.refused.is_empty() || !self.unsynced.is_empty()
    }
}

/// The records that could not be synced, each with the cause.
fn sync(records: Vec<Appended>) -> Vec<(StoreError, Appended)> {
    records.into_iter().filter_map(|mut record| Some((record.sync().err()?, record))).collect()
}

impl Workbench {
    /// Whether a change is still on its way to the disk. Nothing is confirmed until it is there.
    pub fn is_saving(&self) -> bool {
        self.jobs.is_running(Slot::Saving)
    }

    pub(super) fn tend_saving(&mut self) {
        if self.is_saving() {
            return;
        }
        let mut records = self.treebank.take_unsynced();
        if records.is_empty() {
            return;
        }
        records.append(&mut self.saving.unsynced);
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || _ = sender.send(sync(records)));
        match receiver.recv_timeout(PATIENCE) {
            Ok(failures) => self.note_failures(failures),
            Err(_) => {
                let wait = move |_: &dyn Progress| Ok(receiver.recv().unwrap_or_default());
                self.jobs.start(Slot::Saving, wait, Self::note_failures);
            }
        }
    }

    fn note_failures(&mut self, failures: Vec<(StoreError, Appended)>) {
        for (error, record) in failures {
            self.say_not_saved(&error);
            self.saving.unsynced.push(record);
        }
    }

    pub(super) fn say_not_saved(&mut self, error: &StoreError) {
        self.notice = Some((Tone::Failure, format!("NOT SAVED: {error}")));
    }

    /// Waits for the disk, and tries once more to save what it refused. Says whether all is saved.
    pub fn save_all(&mut self) -> bool {
        self.record_refused();
        while self.is_saving() {
            self.poll(Duration::from_secs(1));
        }
        let mut records = self.treebank.take_unsynced();
        records.append(&mut self.saving.unsynced);
        self.note_failures(sync(records));
        !self.saving.has_failed()
    }

    /// Refused verdicts are kept by sentence number, so nothing may renumber the sentences meanwhile.
    pub(super) fn require_saved(&mut self) -> Outcome {
        Ok(self
            .save_all()
            .then_some(())
            .ok_or("Some changes are not saved yet; make room, or u drops them")?)
    }

    pub(super) fn quit(&mut self) -> Outcome {
        if std::mem::take(&mut self.is_model_at_risk) {
            return Err(match self.jobs.is_running(Slot::Training) {
                true => "A model is still being trained; q again quits without it",
                false => "The model trained here is not saved; ctrl-s saves it, and q again quits",
            }
            .into());
        }
        if self.save_all() {
            return self.request(Request::Quit);
        }
        let entries = vec![
            Entry::new("stay, and try again once there is room", "", Action::run(|_| Ok(()))),
            Entry::new("quit, and lose them", "", Action::run(|workbench| workbench.request(Request::Quit))),
        ];
        self.pick(Picker::new("Some changes are not saved", entries))
    }
}
