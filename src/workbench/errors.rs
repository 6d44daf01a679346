//! The Errors screen: tables of what the parser gets wrong, whose rows open their sentences.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::jobs::Slot;
use super::opening::{file_name, is_model_file};
use super::predictions::predict;
use super::results::{Place, Results};
use super::{Motion, Outcome, Pane, Workbench, count};
use crate::learn::{Cancelled, Progress};
use crate::model::{Model, PredictOptions, Recipe, TrainingOptions};
use crate::score::{self, Pair, Row, Score, Table};
use crate::treebank::Annotation;

const FOLDS: usize = 5;

/// Tables come in sets, each from a job of its own.
#[derive(Clone, Copy)]
enum Set {
    Analysis,
    Study,
    Suspects,
    Comparison,
}

#[derive(Default)]
pub struct Errors {
    sets: [Vec<Table>; 4],
    pub score: Option<Score>,
    /// How many sentences had been parsed when the tables were made. An edit makes them stale.
    basis: Option<usize>,
    /// The outcome of comparing with another parser.
    pub verdict: Option<String>,
    pub table: usize,
    pub row: usize,
}

impl Errors {
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sets.iter().flatten()
    }

    pub fn shown(&self) -> Option<&Table> {
        self.tables().nth(self.table)
    }

    pub fn selected(&self) -> Option<&Row> {
        self.shown()?.rows.get(self.row)
    }

    /// Of the questions that mislead the model, the one met most at the selected row's errors.
    pub fn culprit(&self) -> Option<&Row> {
        let row = self.selected()?;
        let mut sites: Vec<_> = row.sites.iter().collect();
        sites.sort_by_key(|site| site.sentence);
        let shared = |question: &Row| {
            let is_shared = |site: &&score::Site| {
                let here = sites[sites.partition_point(|own| own.sentence < site.sentence)..].iter();
                let mut here = here.take_while(|own| own.sentence == site.sentence);
                here.any(|own| own.words.start <= site.words.end && site.words.start <= own.words.end)
            };
            question.sites.iter().filter(is_shared).count()
        };
        let questions = || self.tables().find(|table| table.rows.iter().any(|row| row.place.is_some()));
        let most_shared = || {
            questions()?
                .rows
                .iter()
                .rev()
                .max_by_key(|&question| shared(question))
                .filter(|&question| shared(question) > 0)
        };
        Some(row).filter(|row| row.place.is_some()).or_else(most_shared)
    }

    /// Whether the table on screen is one of a comparison.
    pub fn is_comparing(&self) -> bool {
        self.table >= self.tables().count() - self.sets[Set::Comparison as usize].len()
    }

    /// Replaces a set, and keeps the cursor on its table.
    fn set(&mut self, set: Set, tables: Vec<Table>) {
        let title = self.shown().map(|table| table.title.clone());
        self.sets[set as usize] = tables;
        let table = self.tables().position(|table| Some(&table.title) == title.as_ref());
        self.table = table.unwrap_or(0);
        self.row = self.row.min(self.shown().map_or(0, |table| table.rows.len().saturating_sub(1)));
    }

    fn show(&mut self, set: Set, tables: Vec<Table>) {
        self.set(set, tables);
        (self.table, self.row) = (self.sets[..set as usize].iter().map(Vec::len).sum(), 0);
    }

    pub(super) fn step(&mut self, motion: Motion) {
        let (tables, rows) = (self.tables().count(), self.shown().map_or(0, |table| table.rows.len()));
        match motion {
            Motion::Left => (self.table, self.row) = (Motion::Up.along(self.table, tables), 0),
            Motion::Right => (self.table, self.row) = (Motion::Down.along(self.table, tables), 0),
            _ => self.row = motion.along(self.row, rows),
        }
    }
}

/// The sentences that have a gold analysis, with their numbers and their predictions.
struct Judged(Vec<(usize, Arc<Annotation>, Option<Arc<Annotation>>)>);

impl Judged {
    fn pairs(&self) -> Vec<Pair<'_>> {
        self.0.iter().map(|(_, gold, predicted)| (&**gold, predicted.as_deref())).collect()
    }

    fn gold(&self) -> Vec<&Annotation> {
        self.0.iter().map(|(_, gold, _)| &**gold).collect()
    }

    /// A parser that predicts no empty nodes or function tags is not scored on them.
    fn empty_node_tables(&self) -> Vec<Table> {
        let pairs = self.pairs().into_iter().enumerate();
        let trees: Vec<_> = pairs
            .filter_map(|(at, (gold, predicted))| {
                Some((at, gold.phrases()?, predicted.and_then(Annotation::phrases)))
            })
            .collect();
        let has_details =
            trees.iter().filter_map(|&(.., predicted)| predicted).any(|tree| *tree != tree.bare());
        if has_details { score::EmptyScore::total(trees).tables() } else { Vec::new() }
    }

    /// Gives sites the numbers that their sentences have in the treebank, and drops empty tables.
    fn renumbered(&self, mut tables: Vec<Table>) -> Vec<Table> {
        let sites = tables.iter_mut().flat_map(|table| &mut table.rows).flat_map(|row| &mut row.sites);
        sites.for_each(|site| site.sentence = self.0[site.sentence].0);
        tables.retain(|table| !table.rows.is_empty());
        tables
    }
}

impl Workbench {
    /// With `only_parsed`, less the sentences that the parser has not come to yet.
    fn judged(&self, only_parsed: bool) -> Judged {
        let judged = |sentence: usize| {
            let is_gold = !self.is_raw_text(sentence) || self.is_reviewed(sentence);
            let gold = self
                .annotation(sentence)
                .filter(|_| is_gold && (!only_parsed || self.predictions.best(sentence).is_some()))?;
            Some((sentence, Arc::clone(gold), self.predictions.annotation(sentence).cloned()))
        };
        Judged((0..self.treebank.len()).filter_map(judged).collect())
    }

    pub(super) fn tend_errors(&mut self) {
        let (done, is_complete) = (self.predictions.done, self.predictions.is_complete());
        // While parsing goes on, the tables are made again each time that it has gone twice as far.
        let is_due = self.errors.basis.is_none_or(|basis| basis != done && (is_complete || done > 2 * basis));
        if !is_due || self.jobs.is_running(Slot::Errors) || done == 0 && !self.predictions.is_missing() {
            return;
        }
        self.errors.basis = Some(done);
        let (judged, model) =
            (Arc::new(self.judged(!self.predictions.is_missing())), self.predictions.parser().cloned());
        let analyse = move |_: &dyn Progress| {
            let analysis = (done > 0).then(|| score::analyse(&judged.pairs(), model.as_deref()));
            Ok((analysis.map(|analysis| (analysis.score, judged.renumbered(analysis.tables))), judged, model))
        };
        self.jobs.start(Slot::Errors, analyse, move |workbench, (analysis, judged, model)| {
            let (score, tables) = analysis.unzip();
            workbench.errors.score = score.filter(|score| score.sentences > 0);
            workbench.errors.set(Set::Analysis, tables.unwrap_or_default());
            let study = move |progress: &dyn Progress| {
                progress.stage("tracing errors to questions", 1);
                let mut tables = model.map(|model| score::blame(&model, &judged.pairs())).unwrap_or_default();
                tables.extend(judged.empty_node_tables());
                tables.push(score::inconsistencies(&judged.gold()));
                Ok(judged.renumbered(tables))
            };
            if is_complete || done == 0 {
                workbench
                    .jobs
                    .start(Slot::Study, study, |workbench, tables| workbench.errors.set(Set::Study, tables));
            }
        });
    }

    /// The treebank has changed. The tables stay until new ones are ready.
    pub(super) fn outdate_errors(&mut self) {
        self.errors.basis = None;
    }

    pub(super) fn forget_errors(&mut self) {
        [Slot::Errors, Slot::Study, Slot::Inquiry].into_iter().for_each(|slot| self.jobs.cancel(slot));
        self.errors = Errors::default();
    }

    pub(super) fn show_table(&mut self, table: usize) -> Outcome {
        (self.errors.table, self.errors.row) = (table, 0);
        Ok(())
    }

    pub(super) fn step_table(&mut self, by: isize) -> Outcome {
        let tables = self.errors.tables().count().max(1);
        self.show_table((self.errors.table + tables).saturating_add_signed(by) % tables)
    }

    pub(super) fn open_errors(&mut self) -> Outcome {
        let (table, row) =
            self.errors.shown().zip(self.errors.selected()).ok_or("There is nothing here to open")?;
        // Where each row is one place, the whole table is a queue.
        let is_queue = table.rows.len() > 1
            && table.rows.iter().all(|row| row.sites.len() == 1)
            && self.errors.table > 0;
        let sites = if is_queue {
            table.rows.iter().flat_map(|row| &row.sites).collect()
        } else {
            Vec::from_iter(&row.sites)
        };
        let places =
            sites.into_iter().map(|site| Place::over(site.sentence, Pane::Own, site.words.clone())).collect();
        let names = row.cells.iter().filter(|cell| cell.number().is_none()).map(ToString::to_string);
        let title = if is_queue {
            table.title.clone()
        } else {
            format!("{}: {}", table.title, names.collect::<Vec<_>>().join(" "))
        };
        let first = if is_queue { self.errors.row } else { 0 };
        self.open_results(Results::ranked(title, places))?;
        self.go_to_result(first);
        Ok(())
    }

    pub(super) fn open_blame(&mut self) -> Outcome {
        let place = match self.errors.culprit().and_then(|row| row.place.clone()) {
            Some(place) => place,
            None if self.predictions.parser().is_none() => {
                return Err("Only a model's own errors lead to its questions".into());
            }
            None if !self.jobs.is_idle() => {
                return Err("The errors are still being traced to their questions".into());
            }
            None => return Err("No question is to blame for this row".into()),
        };
        let classifier = self.classifier_named(&place.classifier)?;
        self.browser.decision = None;
        self.browse(classifier, Some((place.tree, place.node)));
        Ok(())
    }

    pub(super) fn pick_rival(&mut self) -> Outcome {
        fn by_model(workbench: &mut Workbench, model: Arc<Model>) -> Outcome {
            workbench.compare_with(model.name().to_owned(), move |judged, progress| {
                progress.stage("parsing with the other model", judged.0.len() as u64);
                let parse = |(_, gold, _): &(usize, Arc<Annotation>, _)| {
                    progress.advance(1)?;
                    Ok(predict(&model, Some(gold), &PredictOptions::default())
                        .ok()
                        .map(|mut parses| parses.swap_remove(0).annotation))
                };
                judged.0.par_iter().map(parse).collect()
            })
        }
        fn by_path(workbench: &mut Workbench, path: &Path) -> Outcome {
            if is_model_file(path) {
                return by_model(workbench, Arc::new(Model::open(path)?));
            }
            let all = workbench.read_predicted(path)?;
            workbench.compare_with(file_name(path), move |judged, _| {
                Ok(judged.0.iter().map(|&(at, ..)| all[at].clone().ok()).collect())
            })
        }
        if !self.predictions.is_complete() {
            return Err("Comparing waits until every sentence has a prediction".into());
        }
        self.pick_path(
            "Compare with a model, or a parser's output",
            self.model_entries(by_model),
            |_| true,
            by_path,
        )
    }

    fn compare_with(
        &mut self,
        name: String,
        rival: impl FnOnce(&Judged, &dyn Progress) -> Result<Vec<Option<Arc<Annotation>>>, Cancelled>
        + Send
        + 'static,
    ) -> Outcome {
        let judged = self.judged(false);
        let compare = move |progress: &dyn Progress| {
            let theirs = rival(&judged, progress)?;
            let theirs: Vec<Pair> =
                judged.gold().into_iter().zip(theirs.iter().map(Option::as_deref)).collect();
            let comparison = score::compare(&judged.pairs(), &theirs);
            Ok((format!("With {name}, {}", comparison.summary()), judged.renumbered(comparison.tables)))
        };
        self.jobs.start(Slot::Inquiry, compare, |workbench, (verdict, tables)| {
            workbench.errors.show(Set::Comparison, tables);

            workbench.errors.verdict = Some(verdict);
        });
        Ok(())
    }

    /// Ranks the gold that models which never saw it disagree with. The same key cancels.
    pub(super) fn find_suspects(&mut self) -> Outcome {
        if self.jobs.is_running(Slot::Inquiry) {
            self.jobs.cancel(Slot::Inquiry);
            return self.say("Cancelled");
        }
        let judged = self.judged(false);
        let started =
            format!("Training {FOLDS} models on parts of {}; s cancels", count(judged.0.len(), "sentence"));
        let find = move |progress: &dyn Progress| {
            let judge = |model: &Model, gold: &[&Annotation]| {
                let predictions = score::predict_all(model, gold, &PredictOptions::default(), progress)?;
                Ok(gold
                    .par_iter()
                    .zip(predictions)
                    .map(|(gold, prediction)| score::objection(model, gold, &prediction?))
                    .collect())
            };
            let options = TrainingOptions { quick: true, ..TrainingOptions::of(Recipe::Boosted) };
            let objections = score::cross_validate(&judged.gold(), FOLDS, &options, progress, judge);
            Ok(objections
                .map(|objections| judged.renumbered(vec![score::review_queue(&judged.gold(), &objections)])))
        };
        self.jobs.start(Slot::Inquiry, find, |workbench, tables| match tables {
            Ok(tables) if tables.is_empty() => _ = workbench.say("No gold is suspect"),
            Ok(tables) => {
                workbench.errors.show(Set::Suspects, tables);
                workbench.announce(super::Tone::Done, "The suspect gold is ranked in Errors".to_owned());
            }
            Err(error) => workbench.warn(error.to_string()),
        });
        self.say(started)
    }
}
