//! The Errors screen: tables of what the parser gets wrong, whose rows open their sentences.

mod inquiries;
mod tables;

use std::sync::Arc;

pub use tables::Errors;
use tables::Set;

use super::jobs::Slot;
use super::popup::{Action, Entry, Picker};
use super::results::{Place, Results};
use super::{Outcome, Pane, Workbench, counted, cycled};
use crate::learn::Progress;
use crate::score::{self, EmptyScore, Flaw, Pair, Site, Table};
use crate::treebank::Annotation;

/// The sentences that have a gold analysis, with their numbers and their predictions.
struct Judged(Vec<(usize, Arc<Annotation>, Option<Arc<Annotation>>)>);

impl Judged {
    fn pairs(&self) -> Vec<Pair<'_>> {
        self.0.iter().map(|(_, gold, predicted)| (&**gold, predicted.as_deref())).collect()
    }

    fn gold(&self) -> Vec<&Annotation> {
        self.0.iter().map(|(_, gold, _)| &**gold).collect()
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
        if judged.0.is_empty() {
            self.forget_errors();
            self.errors.basis = Some(done);
            return;
        }
        let analyse = move |_: &dyn Progress| {
            let analysis = (done > 0).then(|| score::analyse(&judged.pairs(), model.as_deref()));
            Ok((analysis.map(|analysis| (analysis.score, judged.renumbered(analysis.tables))), judged, model))
        };
        self.jobs.start(Slot::Errors, analyse, move |workbench, (analysis, judged, model)| {
            let (score, tables) = analysis.unzip();
            workbench.errors.score = score.filter(|score| score.sentences > 0);
            workbench.errors.set(Set::Analysis, tables.unwrap_or_default());
            let study = move |progress: &dyn Progress| {
                progress.stage(
                    if model.is_some() { "tracing errors to questions" } else { "checking the gold" },
                    1,
                );
                let blame = model.map(|model| score::blame(&model, &judged.pairs())).unwrap_or_default();
                progress.advance(1)?;
                let mut details =
                    EmptyScore::of_pairs(&judged.pairs()).map_or(Vec::new(), |score| score.tables());
                details.push(score::inconsistencies(&judged.gold()));
                Ok([blame, details].map(|tables| judged.renumbered(tables)))
            };
            if is_complete || done == 0 {
                workbench.jobs.start(Slot::Study, study, |workbench, [blame, details]| {
                    workbench.errors.set(Set::Blame, blame);
                    workbench.errors.set(Set::Details, details);
                });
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
        self.errors.select(table, 0, None);
        Ok(())
    }

    pub(super) fn pick_table(&mut self) -> Outcome {
        let entry = |(at, table): (usize, &Table)| {
            let show = Action::run(move |workbench| workbench.show_table(at));
            Entry::new(&table.title, counted(table.rows.len(), "row"), show)
        };
        let entries = self.errors.tables().enumerate().map(entry).collect();
        self.pick(Picker::new("Tables", entries).selecting(self.errors.table))
    }

    /// A click selects a row, or one figure of it. One on what is already selected opens it.
    pub(super) fn click_figure(&mut self, row: usize, column: Option<usize>) -> Outcome {
        if (self.errors.row, self.errors.column) == (row, column) {
            return self.open_errors();
        }
        self.errors.select(self.errors.table, row, column);
        Ok(())
    }

    pub(super) fn step_table(&mut self, by: isize) -> Outcome {
        self.show_table(cycled(self.errors.table, by, self.errors.tables().count()))
    }

    pub(super) fn open_errors(&mut self) -> Outcome {
        let (table, row) =
            self.errors.shown().zip(self.errors.selected()).ok_or("There is nothing here to open")?;
        // Where each row is one place, the whole table is a queue.
        let is_queue = table.rows.len() > 1
            && table.rows.iter().all(|row| row.sites.len() == 1)
            && table.figures.is_empty()
            && self.errors.table > 0;
        let sites: Vec<_> = match is_queue {
            true => table.rows.iter().flat_map(|row| &row.sites).collect(),
            false => self.errors.sites().collect(),
        };
        let is_suspect = self.errors.set_shown() == Some(Set::Suspects);
        let place = |site: &Site| {
            let pane = if site.flaw == Flaw::Extra { Pane::Other } else { Pane::Own };
            let shows_rival = is_suspect || site.flaw == Flaw::Broken;
            Place { shows_rival, ..Place::over(site.sentence, pane, site.words.clone()) }
        };
        let places = sites.into_iter().map(place).collect();
        let names = row.cells.iter().filter(|cell| cell.number().is_none()).map(ToString::to_string);
        let names = names.chain(self.errors.column.map(|column| format!("({})", table.columns[column])));
        let title = match is_queue {
            true => table.title.clone(),
            false => format!("{}: {}", table.title, names.collect::<Vec<_>>().join(" ")),
        };
        let first = if is_queue { self.errors.row } else { 0 };
        self.open_results(Results::ranked(title, places).beside(self.errors.rivals()))?;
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
}
