//! The tables of the Errors screen, and the cursor in them.

use std::sync::Arc;

use crate::score::{Flaw, Row, Score, Site, Table};
use crate::workbench::motion::Motion;
use crate::workbench::results::Rivals;

/// Tables come in sets, which are made at different times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Set {
    Analysis,
    /// Whether search or model is at fault, and which questions mislead.
    Blame,
    /// Empty nodes, function tags, and words annotated in two ways.
    Details,
    Suspects,
    Comparison,
}

impl Set {
    const ALL: [Self; 5] =
        [Self::Analysis, Self::Blame, Self::Details, Self::Suspects, Self::Comparison];
}

#[derive(Default)]
pub struct Errors {
    sets: [Vec<Table>; 5],
    /// The other analyses that each set is about.
    rivals: [Arc<Rivals>; 5],
    pub score: Option<Score>,
    /// How many sentences had been parsed when the tables were made. An edit makes them stale.
    pub(super) basis: Option<usize>,
    /// The outcome of comparing with another parser.
    pub(super) comparison: String,
    pub table: usize,
    pub row: usize,
    /// The figure under the cursor, if it is not on the whole row.
    pub column: Option<usize>,
    /// A row of the misleading questions.
    culprit: Option<usize>,
}

impl Errors {
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sets.iter().flatten()
    }

    pub fn shown(&self) -> Option<&Table> {
        self.tables().nth(self.table)
    }

    pub(super) fn set_shown(&self) -> Option<Set> {
        Set::ALL
            .into_iter()
            .flat_map(|set| self.sets[set as usize].iter().map(move |_| set))
            .nth(self.table)
    }

    pub fn selected(&self) -> Option<&Row> {
        self.shown()?.rows.get(self.row)
    }

    /// The places that the row or figure under the cursor counts.
    pub fn sites(&self) -> impl Iterator<Item = &Site> {
        let mut figures = self.shown().into_iter().flat_map(|table| &table.figures);
        let wanted =
            figures.find(|(column, _)| Some(*column) == self.column).map(|&(_, flaw)| flaw);
        let sites = self.selected().into_iter().flat_map(|row| &row.sites);
        sites.filter(move |site| {
            site.flaw == Flaw::Wrong || wanted.is_none_or(|flaw| flaw == site.flaw)
        })
    }

    /// The outcome of a comparison, while one of its tables is on screen.
    pub fn comparison(&self) -> Option<&str> {
        (self.set_shown() == Some(Set::Comparison)).then_some(&self.comparison)
    }

    pub(super) fn rivals(&self) -> Arc<Rivals> {
        self.set_shown().map(|set| Arc::clone(&self.rivals[set as usize])).unwrap_or_default()
    }

    fn questions(&self) -> &[Row] {
        let is_of_questions =
            |table: &&Table| table.rows.first().is_some_and(|row| row.place.is_some());
        self.sets[Set::Blame as usize].iter().find(is_of_questions).map_or(&[], |table| &table.rows)
    }

    /// The question that the selected row is about, or else the one most to blame for its errors.
    pub fn culprit(&self) -> Option<&Row> {
        self.selected()
            .filter(|row| row.place.is_some())
            .or_else(|| self.questions().get(self.culprit?))
    }

    /// Ranks each question by the errors that it shares with the row, times the share of its own
    /// errors that those are. By the count alone, the question that misleads most of all would be
    /// to blame for every row.
    fn find_culprit(&self) -> Option<usize> {
        self.set_shown().filter(|set| matches!(set, Set::Analysis | Set::Blame))?;
        let mut sites: Vec<_> = self.sites().collect();
        sites.sort_by_key(|site| site.sentence);
        let mut firsts = vec![usize::MAX; sites.last()?.sentence + 1];
        sites.iter().enumerate().rev().for_each(|(at, site)| firsts[site.sentence] = at);
        let is_shared = |site: &&Site| {
            let from_here =
                firsts.get(site.sentence).and_then(|&first| sites.get(first..)).unwrap_or_default();
            let mut here = from_here.iter().take_while(|own| own.sentence == site.sentence);
            here.any(|own| own.words.start <= site.words.end && site.words.start <= own.words.end)
        };
        let guilt = |question: &Row| {
            let shared = question.sites.iter().filter(is_shared).count() as f64;
            shared * shared / question.sites.len() as f64
        };
        let guilty =
            self.questions().iter().map(guilt).enumerate().filter(|&(_, guilt)| guilt > 0.0);
        guilty.rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
    }

    pub(super) fn select(&mut self, table: usize, row: usize, column: Option<usize>) {
        (self.table, self.column) = (table, column);
        self.row = row.min(self.shown().map_or(0, |table| table.rows.len().saturating_sub(1)));
        self.culprit = self.find_culprit();
    }

    /// Replaces a set, and keeps the cursor on its table.
    pub(super) fn set(&mut self, set: Set, tables: Vec<Table>) {
        let title = self.shown().map(|table| table.title.clone());
        self.sets[set as usize] = tables;
        let same = self.tables().position(|table| Some(&table.title) == title.as_ref());
        match same {
            Some(table) => self.select(table, self.row, self.column),
            None => self.select(0, 0, None),
        }
    }

    /// Replaces a set, and goes to it.
    pub(super) fn show(&mut self, set: Set, tables: Vec<Table>, rivals: Rivals) {
        (self.sets[set as usize], self.rivals[set as usize]) = (tables, Arc::new(rivals));
        self.select(self.sets[..set as usize].iter().map(Vec::len).sum(), 0, None);
    }

    /// Left and right go from the whole row through the figures that count only some of it.
    pub fn step(&mut self, motion: Motion) {
        let Some(table) = self.shown() else { return };
        let stops: Vec<_> =
            [None].into_iter().chain(table.figures.iter().map(|&(at, _)| Some(at))).collect();
        let stop = stops.iter().position(|&column| column == self.column).unwrap_or(0);
        let stop = match motion {
            Motion::Left => Motion::Up.along(stop, stops.len()),
            Motion::Right => Motion::Down.along(stop, stops.len()),
            _ => stop,
        };
        self.select(self.table, motion.along(self.row, table.rows.len()), stops[stop]);
    }
}
