//! Choosing a table, and opening the sentences or the question behind one of its rows.

use super::tables::{Errors, Set};
use crate::score::{Flaw, Site, Table};
use crate::workbench::agenda::Agenda;
use crate::workbench::browser::Browser;
use crate::workbench::call::Call;
use crate::workbench::compare::Pane;
use crate::workbench::jobs::Jobs;
use crate::workbench::motion::cycled;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::predictions::Predictions;
use crate::workbench::results::{Place, PlaceList, Results};
use crate::workbench::wording::counted;

impl Errors {
    pub fn show_table(&mut self, table: usize) {
        self.select(table, 0, None);
    }

    pub fn step_table(&mut self, by: isize) {
        self.show_table(cycled(self.table, by, self.tables().count()));
    }

    pub fn pick_table(&self, popups: &mut Popups) -> Outcome {
        let entry = |(at, table): (usize, &Table)| {
            let show = Action::Run(Call::with(Self::show_table, at));
            Entry::new(&table.title, counted(table.rows.len(), "row"), show)
        };
        let entries = self.tables().enumerate().map(entry).collect();
        popups.pick(Picker::new("Tables", entries).selecting(self.table))
    }

    /// A click selects a row, or one figure of it. One on what is already selected opens it.
    pub fn click(&mut self, agenda: &mut Agenda, (row, column): (usize, Option<usize>)) -> Outcome {
        if (self.row, self.column) == (row, column) {
            return self.open_row(agenda);
        }
        self.select(self.table, row, column);
        Ok(())
    }

    pub fn open_row(&self, agenda: &mut Agenda) -> Outcome {
        let (table, row) =
            self.shown().zip(self.selected()).ok_or("There is nothing here to open")?;
        // Where each row is one place, the whole table is a queue.
        let is_queue = table.rows.len() > 1
            && table.rows.iter().all(|row| row.sites.len() == 1)
            && table.figures.is_empty()
            && self.table > 0;
        let sites: Vec<_> = match is_queue {
            true => table.rows.iter().flat_map(|row| &row.sites).collect(),
            false => self.sites().collect(),
        };
        let is_suspect = self.set_shown() == Some(Set::Suspects);
        let place = |site: &Site| {
            let pane = if site.flaw == Flaw::Extra { Pane::Other } else { Pane::Own };
            let shows_rival = is_suspect || site.flaw == Flaw::Broken;
            Place { shows_rival, ..Place::over(site.sentence, pane, site.words.clone()) }
        };
        let places = sites.into_iter().map(place).collect();
        let names =
            row.cells.iter().filter(|cell| cell.number().is_none()).map(ToString::to_string);
        let names = names.chain(self.column.map(|column| format!("({})", table.columns[column])));
        let title = match is_queue {
            true => table.title.clone(),
            false => format!("{}: {}", table.title, names.collect::<Vec<_>>().join(" ")),
        };
        let first = if is_queue { self.row } else { 0 };
        agenda.then_with(Results::open, PlaceList::ranked(title, places).beside(self.rivals()));
        agenda.then_with(Results::go_to, first);
        Ok(())
    }

    pub fn open_blame(
        &self,
        predictions: &Predictions,
        browser: &mut Browser,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
    ) -> Outcome {
        let Some(place) = self.culprit().and_then(|row| row.place.as_ref()) else {
            let problem = if predictions.parser().is_none() {
                "Only a model's own errors lead to its questions"
            } else if jobs.is_idle() {
                "No question is to blame for this row"
            } else {
                "The errors are still being traced to their questions"
            };
            return Err(problem.into());
        };
        browser.open_node(jobs, agenda, &place.classifier, (place.tree, place.node))
    }
}
