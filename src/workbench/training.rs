//! Training from inside the workbench: in the background, with held-out scores before and after.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::jobs::Slot;
use super::popup::{Action, Entry, Picker};
use super::predictions::predict;
use super::{Outcome, Tone, Workbench, count};
use crate::learn::Progress;
use crate::model::{Model, PredictOptions, Recipe, TrainingOptions};
use crate::score::Score;
use crate::store::Verdict;
use crate::treebank::Annotation;

/// With fewer sentences than this, all are needed for training.
const FEWEST_TO_HOLD_OUT: usize = 50;
const MOST_HELD_OUT: usize = 300;

fn score(model: &Model, sentences: &[Arc<Annotation>]) -> Option<f64> {
    let of_sentence = |gold: &Arc<Annotation>| {
        let parses = predict(model, Some(gold), &PredictOptions::default()).ok();
        Score::of(gold, parses.as_ref().map(|parses| &*parses[0].annotation))
    };
    (!sentences.is_empty()).then(|| sentences.par_iter().map(of_sentence).sum::<Score>().headline())
}

impl Workbench {
    /// Trains by the recipe of the open model, quickly. While that runs, the same key cancels it.
    pub(super) fn train(&mut self) -> Outcome {
        if self.jobs.is_running(Slot::Training) {
            self.jobs.cancel(Slot::Training);
            return self.say("Training was cancelled");
        }
        let recipe = self.predictions.parser().map_or(Recipe::Boosted, |model| model.provenance().recipe);
        self.train_by(TrainingOptions { quick: recipe == Recipe::Boosted, ..TrainingOptions::of(recipe) })
    }

    pub(super) fn pick_recipe(&mut self) -> Outcome {
        let entry = |recipe: Recipe| {
            Entry::new(
                recipe.name(),
                "",
                Action::run(move |workbench| workbench.train_by(TrainingOptions::of(recipe))),
            )
        };
        self.pick(Picker::new("Train in full by", Recipe::ALL.map(entry).into()))
    }

    fn train_by(&mut self, options: TrainingOptions) -> Outcome {
        let sentences = self.treebank.training_sentences();
        if sentences.is_empty() {
            return Err("There is nothing to train on yet; accept some sentences first".into());
        }
        // A correction is what the model most needs, so none is held out.
        let corrections = (0..self.treebank.len())
            .filter_map(|sentence| self.verdict(sentence))
            .filter(|review| review.verdict == Verdict::Correct);
        let corrected: FxHashSet<_> =
            corrections.filter_map(|review| review.annotation.as_ref().map(Arc::as_ptr)).collect();
        let (total, every) = (sentences.len(), sentences.len().div_ceil(MOST_HELD_OUT).max(10));
        let (mut held_out, mut training) = (Vec::new(), Vec::new());
        for (at, sentence) in sentences.into_iter().enumerate() {
            let is_spare = total >= FEWEST_TO_HOLD_OUT
                && at % every == every / 2
                && !corrected.contains(&Arc::as_ptr(&sentence));
            if is_spare { held_out.push(sentence) } else { training.push(sentence) }
        }
        let (old, name) = (self.predictions.parser().cloned(), format!("trained-{}", self.models.len() + 1));
        let started =
            format!("Training {} on {}; T cancels", options.recipe.name(), count(training.len(), "sentence"));
        let train = move |progress: &dyn Progress| {
            let sentences: Vec<&Annotation> = training.iter().map(Arc::as_ref).collect();
            let model = Model::train(&sentences, &options, progress);
            progress.stage("scoring", 1);
            progress.advance(0)?;
            Ok(model.map(|model| {
                let scores = match (old.and_then(|old| score(&old, &held_out)), score(&model, &held_out)) {
                    (Some(before), Some(after)) => {
                        format!("{before:.1} → {after:.1} on {} held out", held_out.len())
                    }
                    (None, Some(after)) => format!("{after:.1} on {} held out", held_out.len()),
                    _ => "too few to hold any out".to_owned(),
                };
                (model.named(name), format!("Trained on {}: {scores}", count(training.len(), "sentence")))
            }))
        };
        self.jobs.start(Slot::Training, train, |workbench, trained| match trained {
            Ok((model, report)) => {
                (workbench.sources.predicted, workbench.predictions.file) = (None, None);
                workbench.use_model(Arc::new(model));
                workbench.announce(Tone::Done, format!("{report} · ctrl-s saves it, M goes back"));
                workbench.reports.push(report);
            }
            Err(error) => workbench.announce(Tone::Failure, format!("Training failed: {error}")),
        });
        self.say(started)
    }
}
