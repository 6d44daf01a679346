//! Passing the parsing on to a model that has learned more, without moving the tree on screen.

use std::sync::Arc;

use super::Predictions;
use crate::model::Model;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::jobs::{Jobs, Slot, drop_elsewhere};

impl Predictions {
    pub fn name_successor(&mut self, jobs: &mut Jobs, model: Arc<Model>) {
        jobs.cancel(Slot::Batch);
        drop_elsewhere(self.successor.replace(model));
        self.edition += 1;
    }

    pub fn has_successor(&self) -> bool {
        self.successor.is_some()
    }

    /// Makes it the model in use. The panes must not have been filled since the sentence was turned.
    pub fn promote_successor(&mut self) -> Option<Arc<Model>> {
        self.model = Some(self.successor.take()?);
        (self.ranked, self.unadvised) = (None, None);
        self.model.clone()
    }

    pub(super) fn is_parsed_by(&self, model: &Arc<Model>) -> bool {
        self.edition > 0 && self.parser().is_some_and(|own| Arc::ptr_eq(own, model))
    }

    /// Whether a sentence that is still to be reviewed has the parse of an earlier model.
    pub(super) fn is_outdated(&self, corpus: &Corpus, sentence: usize) -> bool {
        self.best(sentence).is_some_and(|best| best.edition < self.edition)
            && corpus.awaits_verdict(sentence)
    }

    /// An old parse of the sentence that is about to show would give way to the new one in full view.
    pub(super) fn drop_if_outdated(&mut self, compare: &Compare) {
        let edition = self.edition - usize::from(self.has_successor());
        let is_old = self.best(compare.sentence).is_some_and(|best| best.edition != edition);
        if is_old && self.file.is_none() {
            self.set(compare.sentence, None);
        }
    }
}
