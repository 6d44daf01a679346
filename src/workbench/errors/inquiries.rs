//! The slow questions that the Errors screen answers when asked: another system, and suspect gold.

use std::path::PathBuf;
use std::sync::Arc;

use super::gold::GoldSentences;
use super::tables::{Errors, Set};
use crate::learn::Progress;
use crate::model::{Model, ModelError, PredictOptions, Prediction, Recipe, TrainingOptions};
use crate::score::{self, Pair, Table};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::corpus::{Analyses, Corpus};
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::models::{Models, load_model};
use crate::workbench::notices::{Notices, Tone};
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::{file_name, is_model_file, path_picker};
use crate::workbench::popup::Popups;
use crate::workbench::predictions::{Predictions, line_up};
use crate::workbench::results::Rivals;
use crate::workbench::wording::counted;

/// The folds of the cross-validation that finds suspect gold.
const FOLDS: usize = 5;

/// What the predictions are compared with.
enum System {
    Model(Arc<Model>),
    /// A file's analysis of every sentence of the treebank.
    Output(Analyses),
}

impl System {
    fn analyse(
        self,
        sentences: &GoldSentences,
        options: &PredictOptions,
        progress: &dyn Progress,
    ) -> Result<Analyses, ModelError> {
        Ok(match self {
            Self::Model(model) => {
                analyses(score::predict_all(&model, &sentences.gold(), options, progress)?)
            }
            Self::Output(all) => sentences.numbers().map(|at| all[at].clone()).collect(),
        })
    }
}

fn analyses(predictions: Vec<Option<Prediction>>) -> Analyses {
    predictions.into_iter().map(|best| Some(Arc::new(best?.annotation))).collect()
}

impl Errors {
    /// Asks for another model or parser's file to compare the predictions with.
    pub fn pick_system(predictions: &Predictions, models: &Models, popups: &mut Popups) -> Outcome {
        if predictions.is_missing() {
            return Err("There are no predictions to compare with; T trains a model".into());
        }
        if !predictions.is_complete() {
            return Err("Comparing waits until parsing ends".into());
        }
        let mut entries = models.entries(compare_with_model);
        entries.retain(|entry| Some(&*entry.text) != predictions.source());
        let by_path = |path: PathBuf| match is_model_file(&path) {
            true => load_model(path, compare_with_model),
            false => Call::with(compare_with_file, path),
        };
        let title = "Compare with a model, or a parser's output";
        popups.pick(path_picker(title, entries, |_| true, by_path))
    }

    fn take_comparison(
        &mut self,
        notices: &mut Notices,
        (summary, tables, rivals): (String, Vec<Table>, Rivals),
    ) -> Outcome {
        if tables.is_empty() {
            return notices.say("The two make the same errors");
        }
        notices.clear();
        self.comparison = summary;
        self.show(Set::Comparison, tables, rivals);
        Ok(())
    }

    /// Ranks the gold that models which never saw it disagree with. The same key cancels.
    pub fn find_suspects(
        corpus: &Corpus,
        predictions: &Predictions,
        jobs: &mut Jobs,
        notices: &mut Notices,
    ) -> Outcome {
        if jobs.is_running(Slot::Inquiry) {
            jobs.cancel(Slot::Inquiry);
            return notices.say("Cancelled");
        }
        let sentences = GoldSentences::new(corpus, predictions, false);
        let count = sentences.numbers().len();
        if count < FOLDS {
            return Err(format!("Finding suspects takes {FOLDS} gold sentences or more").into());
        }
        let options = predictions.options();
        let find = move |progress: &dyn Progress| {
            let training = TrainingOptions { quick: true, ..TrainingOptions::of(Recipe::Boosted) };
            let parse = |model: &Model, gold: &[&Annotation]| {
                score::predict_all(model, gold, &options, progress)
            };
            let found = score::suspects(&sentences.gold(), FOLDS, &training, progress, parse);
            Ok(found.map(|(table, held_out)| {
                (
                    sentences.renumbered(vec![table]),
                    sentences.rivals("Held out", analyses(held_out)),
                )
            }))
        };
        jobs.start(Slot::Inquiry, find, |found| match found {
            Ok(found) => Call::with(Self::take_suspects, found),
            Err(error) => Call::ending(Err(error.into())),
        });
        notices.say(format!("Cross-validating {}; s cancels", counted(count, "sentence")))
    }

    fn take_suspects(&mut self, notices: &mut Notices, (tables, rivals): (Vec<Table>, Rivals)) {
        if tables.is_empty() {
            return notices.announce(Tone::Done, "No gold is suspect".to_owned());
        }
        self.show(Set::Suspects, tables, rivals);
        notices.announce(Tone::Done, "The suspect gold is ranked in Errors".to_owned());
    }
}

fn compare_with_model(model: Arc<Model>) -> Call {
    Call::with(compare_with, (model.name().to_owned(), System::Model(model)))
}

fn compare_with_file(
    corpus: &Corpus,
    notices: &mut Notices,
    agenda: &mut Agenda,
    path: PathBuf,
) -> Outcome {
    let (theirs, reports) = line_up(&path, &corpus.sources.open, &corpus.all_read())?;
    notices.reports.extend(reports);
    agenda.then_with(compare_with, (file_name(&path), System::Output(theirs)));
    Ok(())
}

fn compare_with(
    corpus: &Corpus,
    predictions: &Predictions,
    jobs: &mut Jobs,
    notices: &mut Notices,
    (name, system): (String, System),
) -> Outcome {
    let sentences = GoldSentences::new(corpus, predictions, true);
    if sentences.is_empty() {
        return Err("There is no gold to compare on yet".into());
    }
    let (started, options) = (format!("Comparing with {name}; s cancels"), predictions.options());
    let compare = move |progress: &dyn Progress| {
        Ok(system.analyse(&sentences, &options, progress).map(|theirs| {
            progress.stage("comparing", 1);
            let pairs: Vec<Pair> =
                sentences.gold().into_iter().zip(theirs.iter().map(Option::as_deref)).collect();
            let comparison = score::compare(&sentences.pairs(), &pairs);
            let summary = format!("{name}: {}", comparison.summary());
            (summary, sentences.renumbered(comparison.tables), sentences.rivals(&name, theirs))
        }))
    };
    jobs.start(Slot::Inquiry, compare, |compared| match compared {
        Ok(compared) => Call::with(Errors::take_comparison, compared),
        Err(error) => Call::ending(Err(error.into())),
    });
    notices.say(started)
}
