//! Training from inside the workbench: in the background, with held-out scores before and after.

use std::sync::Arc;

use rayon::prelude::*;

use super::jobs::Slot;
use super::popup::{Action, Entry, Picker};
use super::predictions::predict;
use super::{Outcome, Tone, Workbench, counted};
use crate::learn::Progress;
use crate::model::{Model, PredictOptions, Recipe, TrainingOptions};
use crate::score::Score;
use crate::treebank::Annotation;

/// With fewer sentences than this, all are needed for training.
const FEWEST_TO_HOLD_OUT: usize = 50;
const MOST_HELD_OUT: usize = 300;
/// So many corrections, from the end of the treebank, are always trained on.
const LATEST: usize = 20;

fn score(model: &Model, sentences: &[Arc<Annotation>]) -> Option<f64> {
    let of_sentence = |gold: &Arc<Annotation>| {
        let parses = predict(model, Some(gold), &PredictOptions::default()).ok();
        Score::of(gold, parses.as_ref().map(|parses| &*parses[0].annotation))
    };
    (!sentences.is_empty()).then(|| sentences.par_iter().map(of_sentence).sum::<Score>().headline())
}

/// How a new model comes about.
enum Course {
    Train(Box<TrainingOptions>),
    Adapt(Arc<Model>),
}

impl Workbench {
    /// Adapts the open model if it has learned from more than this treebank holds, and otherwise trains
    /// by its recipe, quickly. While that runs, the same key cancels it.
    pub(super) fn train(&mut self) -> Outcome {
        if self.jobs.is_running(Slot::Training) {
            self.jobs.cancel(Slot::Training);
            self.is_model_at_risk = false;
            return self.say("Training was cancelled");
        }
        let recipe = self.predictions.parser().map_or(Recipe::Boosted, |model| model.provenance().recipe);
        let knows_more = |model: &Arc<Model>| {
            model.can_adapt() && model.provenance().sentences > self.treebank.training_sentences().len()
        };
        let quick = TrainingOptions { quick: recipe == Recipe::Boosted, ..TrainingOptions::of(recipe) };
        self.learn(self.unadapted().filter(knows_more).map_or(Course::Train(Box::new(quick)), Course::Adapt))
    }

    /// Whether the predictions come from a model that has seen these sentences, so that its scores flatter it.
    pub fn predicts_what_it_learned(&self) -> bool {
        self.predictions
            .parser()
            .is_some_and(|model| self.trained_here.iter().any(|name| name == model.name()))
    }

    pub(super) fn pick_recipe(&mut self) -> Outcome {
        let entry = |recipe: Recipe| {
            let train = move |workbench: &mut Self| {
                workbench.learn(Course::Train(Box::new(TrainingOptions::of(recipe))))
            };
            Entry::new(recipe.name(), "", Action::run(train))
        };
        self.pick(Picker::new("Train in full by", Recipe::ALL.map(entry).into()))
    }

    /// The open model as it was before it was adapted here, so that no sentence is learned twice.
    fn unadapted(&self) -> Option<Arc<Model>> {
        let open = self.predictions.parser()?;
        let is_base = |base: &&Arc<Model>| {
            let added = open.provenance().adapted.checked_sub(base.provenance().adapted);
            added.is_some_and(|added| open.name() == adapted_name(base, added))
        };
        Some(Arc::clone(self.models.iter().find(is_base).unwrap_or(open)))
    }

    fn learn(&mut self, course: Course) -> Outcome {
        let [others, corrections] = self.treebank.training_sentences_apart();
        let total = others.len() + corrections.len();
        if total == 0 {
            return Err("There is nothing to train on yet; accept some sentences first".into());
        }
        // A correction is what the model most needs. But where they are many, the other sentences are
        // just those that the old model got right, and would flatter it.
        let spare =
            if corrections.len() > others.len() / 2 { total.saturating_sub(LATEST) } else { others.len() };
        let every = total.div_ceil(MOST_HELD_OUT).max(10);
        let (mut held_out, mut training) = (Vec::new(), Vec::new());
        for (at, sentence) in others.into_iter().chain(corrections).enumerate() {
            let is_spare = total >= FEWEST_TO_HOLD_OUT && at < spare && at % every == every / 2;
            if is_spare { held_out.push(sentence) } else { training.push(sentence) }
        }
        let (old, name) = (self.predictions.parser().cloned(), format!("trained-{}", self.models.len() + 1));
        let sentences = counted(training.len(), "sentence");
        let (started, done) = match &course {
            Course::Train(options) => (format!("Training {} on", options.recipe.name()), "Trained on"),
            Course::Adapt(base) => (format!("Adapting {} to", base.name()), "Adapted to"),
        };
        let started = format!("{started} {sentences}; T cancels");
        let train = move |progress: &dyn Progress| {
            let training: Vec<&Annotation> = training.iter().map(Arc::as_ref).collect();
            let model = match &course {
                Course::Train(options) => {
                    Model::train(&training, options, progress).map(|model| model.named(name))
                }
                Course::Adapt(base) => base.adapted(&training, progress).map(|model| {
                    let added = model.provenance().adapted - base.provenance().adapted;
                    model.named(adapted_name(base, added))
                }),
            };
            progress.stage("scoring", 1);
            progress.advance(0)?;
            Ok(model.map(|model| {
                let (before, after) = (old.and_then(|old| score(&old, &held_out)), score(&model, &held_out));
                let scores = match (before, after) {
                    (Some(before), Some(after)) => {
                        format!("{before:.1} → {after:.1} on {} held out", held_out.len())
                    }
                    (None, Some(after)) => format!("{after:.1} on {} held out", held_out.len()),
                    _ => "too few to hold any out".to_owned(),
                };
                let tone = if after < before { Tone::Warning } else { Tone::Done };
                (model, tone, format!("{done} {sentences}: {scores}"))
            }))
        };
        self.is_model_at_risk = true;
        self.jobs.start(Slot::Training, train, |workbench, trained| match trained {
            Ok((model, tone, report)) => {
                workbench.is_model_at_risk = true;
                (workbench.sources.predicted, workbench.predictions.file) = (None, None);
                workbench.trained_here.push(model.name().to_owned());
                workbench.use_model(Arc::new(model));
                workbench.announce(tone, format!("{report} · ctrl-s saves it, M goes back"));
                workbench.reports.push(report);
            }
            Err(error) => {
                workbench.is_model_at_risk = false;
                workbench.announce(Tone::Failure, format!("Training failed: {error}"));
            }
        });
        self.say(started)
    }
}

fn adapted_name(base: &Model, sentences: usize) -> String {
    format!("{}+{sentences}", base.name())
}
