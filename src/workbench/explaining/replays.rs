//! The analyses on screen, replayed through the model into their decisions.

use std::sync::Arc;

use crate::dependency::Matrix;
use crate::learn::{Decision, Progress};
use crate::model::Model;
use crate::treebank::Annotation;
use crate::why::Replay;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::events::Event;
use crate::workbench::item;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::popup::Popups;
use crate::workbench::predictions::Predictions;

/// A replay, and for a graph the probability of each link that the parser weighed.
type Replayed = (Replay, Option<Matrix>);

fn replayed(model: &Model, annotation: Arc<Annotation>) -> Replayed {
    let matrix = model.matrix(&annotation);
    (Replay::new(model, annotation), matrix)
}

#[derive(Default)]
pub struct Replays(Vec<Replayed>);

impl Replays {
    pub fn hear(&mut self, jobs: &mut Jobs, event: Event) {
        if let Event::ModelChanged(_) = event {
            jobs.cancel(Slot::Explain);
            self.0.clear();
        }
    }

    fn find(&self, annotation: &Arc<Annotation>) -> Option<&Replayed> {
        self.0.iter().find(|(replay, _)| {
            Arc::ptr_eq(&replay.annotation, annotation) || replay.annotation == *annotation
        })
    }

    pub fn of(&self, annotation: &Arc<Annotation>) -> Option<&Replay> {
        Some(&self.find(annotation)?.0)
    }

    pub fn matrix_of(&self, annotation: &Arc<Annotation>) -> Option<&Matrix> {
        self.find(annotation)?.1.as_ref()
    }

    /// The decisions about one item, if its analysis has been replayed.
    pub fn decisions_of(&self, annotation: &Arc<Annotation>, item: usize) -> Option<Vec<Decision>> {
        let is_about_it = |own: &&Decision| item::of_subject(annotation, own.subject()) == item;
        Some(self.of(annotation)?.decisions.iter().filter(is_about_it).cloned().collect())
    }

    /// Replays in the background what the panes show. A preview is not worth that.
    pub fn tend(
        &mut self,
        compare: &Compare,
        predictions: &Predictions,
        popups: &Popups,
        jobs: &mut Jobs,
    ) {
        let is_preview = !popups.is_empty() && compare.is_previewing();
        if is_preview || jobs.is_running(Slot::Explain) || predictions.absence.is_some() {
            return;
        }
        let Some(model) = predictions.model().cloned() else { return };
        let shown: Vec<_> = Pane::BOTH.into_iter().filter_map(|pane| compare.shown(pane)).collect();
        let missing = shown.iter().copied().filter(|annotation| self.of(annotation).is_none());
        let missing: Vec<_> = missing.cloned().collect();
        if missing.is_empty() {
            return;
        }
        let stale: Vec<_> =
            self.0.extract_if(.., |(replay, _)| !shown.contains(&&replay.annotation)).collect();
        let replay = move |_: &dyn Progress| {
            // Freeing a long sentence's decisions takes too long for a key.
            drop(stale);
            Ok(missing.into_iter().map(|annotation| replayed(&model, annotation)).collect())
        };
        jobs.start(Slot::Explain, replay, |new: Vec<_>| {
            Call::new(move |replays: &mut Self| replays.0.extend(new))
        });
    }
}
