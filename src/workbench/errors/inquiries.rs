//! The slow questions that the Errors screen answers when asked: another system, and suspect gold.

use std::path::Path;
use std::sync::Arc;

use super::{Judged, Set};
use crate::learn::Progress;
use crate::model::{Model, ModelError, Recipe, TrainingOptions};
use crate::score::{self, Pair};
use crate::treebank::Annotation;
use crate::workbench::jobs::Slot;
use crate::workbench::paths::{file_name, is_model_file};
use crate::workbench::rivals::{self, Rivals};
use crate::workbench::{Outcome, Tone, Workbench, counted};

const FOLDS: usize = 5;

/// One for each judged sentence.
type Analyses = Vec<Option<Arc<Annotation>>>;

impl Judged {
    fn rivals(&self, name: &str, analyses: Analyses) -> Rivals {
        rivals::of_system(name, self.0.iter().map(|&(sentence, ..)| sentence).zip(analyses))
    }
}

impl Workbench {
    pub(in crate::workbench) fn pick_rival(&mut self) -> Outcome {
        fn by_model(workbench: &mut Workbench, model: Arc<Model>) -> Outcome {
            let options = workbench.predict_options();
            workbench.compare_with(model.name().to_owned(), move |judged, progress| {
                let predictions = score::predict_all(&model, &judged.gold(), &options, progress)?;
                Ok(predictions.into_iter().map(|best| Some(Arc::new(best?.annotation))).collect())
            })
        }
        fn by_path(workbench: &mut Workbench, path: &Path) -> Outcome {
            if is_model_file(path) {
                return workbench.load_model(path, by_model);
            }
            let all = workbench.read_predicted(path)?;
            workbench.compare_with(file_name(path), move |judged, _| {
                Ok(judged.0.iter().map(|&(at, ..)| all[at].clone()).collect())
            })
        }
        if self.predictions.is_missing() {
            return Err("There are no predictions to compare with; T trains a model".into());
        }
        if !self.predictions.is_complete() {
            return Err("Comparing waits until parsing ends".into());
        }
        let title = "Compare with a model, or a parser's output";
        let mut entries = self.model_entries(by_model);
        entries.retain(|entry| Some(&*entry.text) != self.predictions.source());
        self.pick_path(title, entries, |_| true, by_path)
    }

    fn compare_with(
        &mut self,
        name: String,
        analyse: impl FnOnce(&Judged, &dyn Progress) -> Result<Analyses, ModelError> + Send + 'static,
    ) -> Outcome {
        let judged = self.judged(true);
        if judged.0.is_empty() {
            return Err("There is no gold to compare on yet".into());
        }
        let started = format!("Comparing with {name}; s cancels");
        let compare = move |progress: &dyn Progress| {
            Ok(analyse(&judged, progress).map(|theirs| {
                progress.stage("comparing", 1);
                let pairs: Vec<Pair> =
                    judged.gold().into_iter().zip(theirs.iter().map(Option::as_deref)).collect();
                let comparison = score::compare(&judged.pairs(), &pairs);
                let summary = format!("{name}: {}", comparison.summary());
                (summary, judged.renumbered(comparison.tables), judged.rivals(&name, theirs))
            }))
        };
        self.jobs.start(Slot::Inquiry, compare, |workbench, compared| match compared {
            Ok((_, tables, _)) if tables.is_empty() => _ = workbench.say("The two make the same errors"),
            Ok((summary, tables, rivals)) => {
                (workbench.errors.comparison, workbench.notice) = (summary, None);
                workbench.errors.show(Set::Comparison, tables, rivals);
            }
            Err(error) => workbench.warn(error.to_string()),
        });
        self.say(started)
    }

    /// Ranks the gold that models which never saw it disagree with. The same key cancels.
    pub(in crate::workbench) fn find_suspects(&mut self) -> Outcome {
        if self.jobs.is_running(Slot::Inquiry) {
            self.jobs.cancel(Slot::Inquiry);
            return self.say("Cancelled");
        }
        let judged = self.judged(false);
        if judged.0.len() < FOLDS {
            return Err(format!("Finding suspects takes {FOLDS} gold sentences or more").into());
        }
        let started = format!("Cross-validating {}; s cancels", counted(judged.0.len(), "sentence"));
        let options = self.predict_options();
        let find = move |progress: &dyn Progress| {
            let training = TrainingOptions { quick: true, ..TrainingOptions::of(Recipe::Boosted) };
            let predict =
                |model: &Model, gold: &[&Annotation]| score::predict_all(model, gold, &options, progress);
            Ok(score::suspects(&judged.gold(), FOLDS, &training, progress, predict).map(
                |(queue, held_out)| {
                    let analyses =
                        held_out.into_iter().map(|best| Some(Arc::new(best?.annotation))).collect();
                    (judged.renumbered(vec![queue]), judged.rivals("Held out", analyses))
                },
            ))
        };
        self.jobs.start(Slot::Inquiry, find, |workbench, found| match found {
            Ok((tables, _)) if tables.is_empty() => {
                workbench.announce(Tone::Done, "No gold is suspect".to_owned())
            }
            Ok((tables, rivals)) => {
                workbench.errors.show(Set::Suspects, tables, rivals);
                workbench.announce(Tone::Done, "The suspect gold is ranked in Errors".to_owned());
            }
            Err(error) => workbench.warn(error.to_string()),
        });
        self.say(started)
    }
}
