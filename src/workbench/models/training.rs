//! Training from inside the workbench: in the background, with held-out scores before and after.

use std::sync::Arc;

use rayon::prelude::*;

use super::Models;
use crate::learn::Progress;
use crate::model::{Model, ModelError, PredictOptions, Recipe, TrainingOptions};
use crate::score::Score;
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::corpus::Corpus;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::{Notices, Tone};
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::predictions::{Predictions, predict};
use crate::workbench::wording::counted;

/// With fewer sentences than this, all are needed for training.
const FEWEST_TO_HOLD_OUT: usize = 50;

const MOST_HELD_OUT: usize = 300;
/// At most one sentence in this many is held out.
const HELD_OUT_ONE_IN: usize = 10;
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
enum Method {
    Train(Box<TrainingOptions>),
    Adapt(Arc<Model>),
}

/// A new model, and what to say of it.
type Trained = (Model, Tone, String);

/// Parts the sentences into those that are held out and those to train on.
///
/// Corrections are what the model most needs, so they are held out only where they are many. There
/// the other sentences are just those that the old model got right, and would flatter it.
fn hold_out([others, corrections]: [Vec<Arc<Annotation>>; 2]) -> [Vec<Arc<Annotation>>; 2] {
    let total = others.len() + corrections.len();
    let has_many_corrections = corrections.len() > others.len() / 2;
    let spare = if has_many_corrections { total.saturating_sub(LATEST) } else { others.len() };
    let every = total.div_ceil(MOST_HELD_OUT).max(HELD_OUT_ONE_IN);
    let (mut held_out, mut training) = (Vec::new(), Vec::new());
    for (at, sentence) in others.into_iter().chain(corrections).enumerate() {
        let is_spare = total >= FEWEST_TO_HOLD_OUT && at < spare && at % every == every / 2;
        if is_spare { held_out.push(sentence) } else { training.push(sentence) }
    }
    [held_out, training]
}

/// The scores of the old model and the new on the held-out sentences, in words.
fn appraise(old: Option<&Model>, new: &Model, held_out: &[Arc<Annotation>]) -> (Tone, String) {
    let (before, after) = (old.and_then(|old| score(old, held_out)), score(new, held_out));
    let scores = match (before, after) {
        (Some(before), Some(after)) => {
            format!("{before:.1} → {after:.1} on {} held out", held_out.len())
        }
        (None, Some(after)) => format!("{after:.1} on {} held out", held_out.len()),
        _ => "too few to hold any out".to_owned(),
    };
    (if after < before { Tone::Warning } else { Tone::Done }, scores)
}

impl Models {
    /// Adapts the open model if it has learned from more than this treebank holds, and otherwise
    /// trains by its recipe, quickly. While that runs, the same key cancels it.
    pub fn train(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        jobs: &mut Jobs,
        notices: &mut Notices,
    ) -> Outcome {
        if jobs.is_running(Slot::Training) {
            jobs.cancel(Slot::Training);
            self.is_at_risk = false;
            return notices.say("Training was cancelled");
        }
        let open = predictions.parser();
        let recipe = open.map_or(Recipe::Boosted, |model| model.provenance().recipe);
        let knows_more = |model: &Arc<Model>| {
            model.can_adapt()
                && model.provenance().sentences > corpus.treebank.training_sentences().len()
        };
        let quick = TrainingOptions {
            quick: recipe == Recipe::Boosted,
            encoder: open.and_then(|model| model.encoder().cloned()),
            ..TrainingOptions::of(recipe)
        };
        let base = open.map(|open| self.unadapted(open)).filter(knows_more);
        let method = base.map_or(Method::Train(Box::new(quick)), Method::Adapt);
        self.learn(corpus, predictions, jobs, notices, method)
    }

    /// Whether the predictions come from a model that has seen these sentences, so that its scores
    /// flatter it.
    pub fn has_learned_these(&self, predictions: &Predictions) -> bool {
        predictions.parser().is_some_and(|model| self.was_trained_here(model))
    }

    pub(super) fn was_trained_here(&self, model: &Model) -> bool {
        self.trained_here.iter().any(|trained| trained == model.name())
    }

    pub fn pick_recipe(predictions: &Predictions, popups: &mut Popups) -> Outcome {
        let entry = |recipe: Recipe| {
            let encoder = predictions.parser().and_then(|model| model.encoder().cloned());
            let options = TrainingOptions { encoder, ..TrainingOptions::of(recipe) };
            let method = Method::Train(Box::new(options));
            Entry::new(recipe.name(), "", Action::Run(Call::with(Self::learn, method)))
        };
        popups.pick(Picker::new("Train in full by", Recipe::ALL.map(entry).into()))
    }

    /// The open model as it was before it was adapted here, so that no sentence is learned twice.
    fn unadapted(&self, open: &Arc<Model>) -> Arc<Model> {
        let is_base = |base: &&Arc<Model>| {
            let added = open.provenance().adapted.checked_sub(base.provenance().adapted);
            added.is_some_and(|added| open.name() == adapted_name(base, added))
        };
        Arc::clone(self.used.iter().find(is_base).unwrap_or(open))
    }

    fn learn(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        jobs: &mut Jobs,
        notices: &mut Notices,
        method: Method,
    ) -> Outcome {
        let [held_out, training] = hold_out(corpus.treebank.training_sentences_apart());
        if training.is_empty() {
            return Err("There is nothing to train on yet; accept some sentences first".into());
        }
        let old = predictions.parser().cloned();
        let name = format!("trained-{}", self.used.len() + 1);
        let sentences = counted(training.len(), "sentence");
        let (started, done) = match &method {
            Method::Train(options) => {
                (format!("Training {} on", options.recipe.name()), "Trained on")
            }
            Method::Adapt(base) => (format!("Adapting {} to", base.name()), "Adapted to"),
        };
        let raising = corpus.treebank.note_on_raising().map_or(String::new(), |own| own + "; ");
        let started = format!("{started} {sentences}; {raising}T cancels");
        let train = move |progress: &dyn Progress| {
            let training: Vec<&Annotation> = training.iter().map(Arc::as_ref).collect();
            let model = match &method {
                Method::Train(options) => {
                    Model::train(&training, options, progress).map(|model| model.named(name))
                }
                Method::Adapt(base) => base.adapted(&training, progress).map(|model| {
                    let added = model.provenance().adapted - base.provenance().adapted;
                    model.named(adapted_name(base, added))
                }),
            };
            progress.stage("scoring", 1);
            progress.advance(0)?;
            Ok(model.map(|model| {
                let (tone, scores) = appraise(old.as_deref(), &model, &held_out);
                (model, tone, format!("{done} {sentences}: {scores}"))
            }))
        };
        self.is_at_risk = true;
        jobs.cancel(Slot::Learning);
        jobs.start(Slot::Training, train, |trained| Call::with(Self::take_trained, trained));
        notices.say(started)
    }

    fn take_trained(
        &mut self,
        predictions: &mut Predictions,
        notices: &mut Notices,
        agenda: &mut Agenda,
        trained: Result<Trained, ModelError>,
    ) {
        self.is_at_risk = trained.is_ok();
        match trained {
            Ok((model, tone, report)) => {
                predictions.forget_file();
                self.trained_here.push(model.name().to_owned());
                self.put_in_use(agenda, Arc::new(model));
                notices.announce(tone, format!("{report} · ctrl-s saves it, M goes back"));
                notices.reports.push(report);
            }
            Err(error) => notices.announce(Tone::Failure, format!("Training failed: {error}")),
        }
    }
}

pub(super) fn adapted_name(base: &Model, sentences: usize) -> String {
    format!("{}+{sentences}", base.name())
}
