//! Looks in the background for the places that are most like the decision on show.

use std::sync::Arc;

use super::why::Why;
use crate::learn::Progress;
use crate::why::{Found, Precedents};
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot, drop_elsewhere};
use crate::workbench::predictions::Predictions;

#[derive(Default)]
pub struct PrecedentFinder {
    gathered: Arc<Precedents>,
    /// Whether they are those of the treebank as it now is.
    is_current: bool,
    /// The serial number of the last panel that was looked up.
    looked_up: Option<u64>,
}

impl PrecedentFinder {
    pub fn hear(&mut self, jobs: &mut Jobs, event: Event) {
        match event {
            Event::Edited(sentences) if sentences.is_empty() => return,
            Event::Edited(_) | Event::Renumbered(_) => {}
            Event::ModelChanged(_) => drop_elsewhere(std::mem::take(&mut self.gathered)),
            _ => return,
        }
        jobs.cancel(Slot::Alike);
        (self.is_current, self.looked_up) = (false, None);
        // The first gathering is slow, and an annotator's edits would keep it from ever ending.
        if matches!(event, Event::ModelChanged(_)) {
            jobs.cancel(Slot::Precedents);
        }
    }

    pub fn tend(
        &mut self,
        why: &Why,
        corpus: &Corpus,
        compare: &Compare,
        predictions: &Predictions,
        jobs: &mut Jobs,
    ) {
        let (Some(panel), Some(model)) = (&why.panel, predictions.model().cloned()) else { return };
        if compare.hides_why || jobs.is_running(Slot::Reading) || jobs.is_running(Slot::Precedents)
        {
            return;
        }
        let gathered = Arc::clone(&self.gathered);
        if !std::mem::replace(&mut self.is_current, true) {
            let sentences = corpus.annotations();
            let gather =
                move |progress: &dyn Progress| gathered.updated(&model, &sentences, progress);
            jobs.start(Slot::Precedents, gather, |new| Call::with(Self::take_gathered, new));
        } else if self.looked_up.replace(why.serial) != Some(why.serial) {
            let (contrast, weights) = (panel.contrast().clone(), panel.reasons.weights.clone());
            let (serial, sentence) = (why.serial, compare.sentence);
            let own = corpus.annotation(sentence).cloned();
            let find = move |progress: &dyn Progress| {
                gathered.find(&model, &contrast, &weights, (sentence, own.as_deref()), progress)
            };
            jobs.start(Slot::Alike, find, move |found| Call::with(show_found, (serial, found)));
        }
    }

    fn take_gathered(&mut self, gathered: Precedents) {
        drop_elsewhere(std::mem::replace(&mut self.gathered, Arc::new(gathered)));
    }
}

fn show_found(why: &mut Why, (serial, found): (u64, Found)) {
    if let Some(panel) = why.panel.as_mut().filter(|_| why.serial == serial) {
        panel.precedents = Some(found);
    }
}
