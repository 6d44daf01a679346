//! Learning as the annotator goes: the open model is adapted to the reviewed parses in the
//! background, and takes over when another sentence is shown.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Models;
use super::training::adapted_name;
use crate::learn::Progress;
use crate::model::{Model, ModelError, Recipe};
use crate::store::Verdict;
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot, drop_elsewhere};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::predictions::Predictions;
use crate::workbench::results::Results;

/// So many of the reviewed sentences nearest to the cursor are learned, which takes a few seconds.
const MOST_LESSONS: usize = 600;
/// They are looked for this far to either side.
const REACH: usize = 20_000;

/// An analysis, told from its other versions by its address.
type Identity = usize;

fn identity(annotation: &Arc<Annotation>) -> Identity {
    Arc::as_ptr(annotation) as usize
}

struct Lesson {
    annotation: Arc<Annotation>,
    is_correction: bool,
}

#[derive(Default)]
pub struct Learner {
    pub is_off: bool,
    /// It starts only once it has more than so many new corrections.
    pub patience: usize,
    /// The model that is adapted. It is always the same one, so that nothing is learned twice.
    base: Option<Arc<Model>>,
    /// What that was trained on here. They are held, so that no other takes their addresses.
    known: Vec<Lesson>,
    /// What the latest job was given, held likewise.
    corrections: Vec<Arc<Annotation>>,
    /// The model that it last put in use.
    learned: Option<Arc<Model>>,
    /// Whether a verdict may have changed since the lessons were last gathered.
    is_stale: bool,
}

/// The reviewed sentences that began as parses, the nearest to the cursor last. Where two
/// disagree, the later is learned more surely.
fn lessons(corpus: &Corpus, here: usize) -> Vec<Lesson> {
    let outward =
        (0..REACH).flat_map(|away| [here.checked_sub(away), Some(here + away + 1)]).flatten();
    let reviewed = outward.filter(|&at| corpus.is_reviewed(at) && corpus.is_raw_text(at));
    let lesson = |at: usize| {
        let annotation = Arc::clone(corpus.annotation(at).filter(|own| !own.is_unanalysed())?);
        Some(Lesson { annotation, is_correction: corpus.verdict(at) == Some(Verdict::Correct) })
    };
    let most = corpus.treebank.tally().reviewed().min(MOST_LESSONS);
    let mut lessons: Vec<Lesson> = reviewed.filter_map(lesson).take(most).collect();
    lessons.reverse();
    lessons
}

impl Learner {
    pub fn hear(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        predictions: &Predictions,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        event: Event,
    ) {
        match event {
            Event::Edited(_) | Event::Renumbered(_) | Event::AllRead => self.is_stale = true,
            Event::Turned if predictions.has_successor() => agenda.then(Self::hand_over),
            Event::ModelChanged(model)
                if !self.learned.as_ref().is_some_and(|own| Arc::ptr_eq(own, &model)) =>
            {
                jobs.cancel(Slot::Learning);
                let can_learn = model.can_adapt() && model.provenance().recipe == Recipe::Boosted;
                let (is_off, patience) = (self.is_off, self.patience);
                let base = can_learn.then_some(model);
                *self = Self { is_off, patience, base, is_stale: true, ..Self::default() };
                let here = compare.sentence;
                if corpus.treebank.tally().reviewed() > 0 {
                    agenda.then_with(Self::note_known, here);
                }
            }
            _ => {}
        }
    }

    /// A model that was trained here has had the lessons so far.
    fn note_known(&mut self, corpus: &Corpus, models: &Models, here: usize) {
        if self.base.as_ref().is_some_and(|base| models.was_trained_here(base)) {
            self.known = lessons(corpus, here);
        }
    }

    pub fn toggle(&mut self, jobs: &mut Jobs, notices: &mut Notices) -> Outcome {
        self.is_off ^= true;
        jobs.cancel(Slot::Learning);
        (self.is_stale, self.corrections) = (true, Vec::new());
        notices.say(match self.is_off {
            true => "The model now learns only when you train it; learn = false in config.toml keeps that",
            false => "The model now learns from your corrections as you go",
        })
    }

    /// Starts learning, if the corrections are no longer those that were last learned.
    pub fn tend(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        predictions: &Predictions,
        jobs: &mut Jobs,
    ) {
        let is_busy = [Slot::Learning, Slot::Training, Slot::Reading]
            .into_iter()
            .any(|own| jobs.is_running(own));
        let may_start = self.is_stale && !self.is_off && !is_busy && predictions.parser().is_some();
        let Some(base) = self.base.clone().filter(|_| may_start) else { return };
        self.is_stale = false;
        let known: FxHashSet<Identity> =
            self.known.iter().map(|own| identity(&own.annotation)).collect();
        let mut lessons = lessons(corpus, compare.sentence);
        lessons.retain(|own| !known.contains(&identity(&own.annotation)));
        let corrections: Vec<_> = lessons
            .iter()
            .filter(|own| own.is_correction)
            .map(|own| Arc::clone(&own.annotation))
            .collect();
        let [old, new] = [&self.corrections, &corrections]
            .map(|own| FxHashSet::from_iter(own.iter().map(identity)));
        if old.symmetric_difference(&new).count() <= self.patience {
            return;
        }
        self.corrections = corrections;
        let learn = move |progress: &dyn Progress| {
            // The last correction was undone.
            if lessons.iter().all(|own| !own.is_correction) {
                return Ok(Ok(base));
            }
            let sentences: Vec<&Annotation> = lessons.iter().map(|own| &*own.annotation).collect();
            let adapted = base.adapted(&sentences, progress).map(|model| {
                let added = model.provenance().adapted - base.provenance().adapted;
                model.prepare();
                Arc::new(model.named(adapted_name(&base, added)))
            });
            progress.advance(0).map(|()| adapted)
        };
        jobs.start(Slot::Learning, learn, |model| Call::with(Self::take_learned, model));
    }

    fn take_learned(
        &mut self,
        predictions: &mut Predictions,
        jobs: &mut Jobs,
        model: Result<Arc<Model>, ModelError>,
    ) -> Outcome {
        // What failed once would fail after every sentence.
        self.base.take_if(|_| model.is_err());
        let model =
            model.map_err(|error| format!("The model has stopped learning as you go: {error}"))?;
        predictions.name_successor(jobs, model);
        Ok(())
    }

    /// Whoever steps through results is looking at what the old model found, and is left with it.
    fn hand_over(
        &mut self,
        results: &Results,
        predictions: &mut Predictions,
        models: &mut Models,
        agenda: &mut Agenda,
    ) {
        if results.list().is_some() {
            return;
        }
        let Some(model) = predictions.promote_successor() else { return };
        let is_base =
            |own: &Arc<Model>| self.base.as_ref().is_some_and(|base| Arc::ptr_eq(own, base));
        if let Some(earlier) = self.learned.replace(Arc::clone(&model)).filter(|own| !is_base(own))
        {
            models.used.retain(|used| !Arc::ptr_eq(used, &earlier));
            drop_elsewhere(earlier);
        }
        if !is_base(&model) {
            models.trained_here.push(model.name().to_owned());
        }
        models.put_in_use(agenda, model);
    }
}
