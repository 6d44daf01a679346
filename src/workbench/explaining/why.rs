//! The explanation of the item under the cursor: the decisions that made it, and the one on show.

use std::sync::Arc;

use super::matrix::MatrixCursor;
use super::replays::Replays;
use crate::empties::Account;
use crate::learn::Issue;
use crate::treebank::Annotation;
use crate::why::{Case, Detail, Line, Link, Pairing, Panel};
use crate::workbench::agenda::Agenda;
use crate::workbench::browser::Browser;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::events::Event;
use crate::workbench::jobs::Jobs;
use crate::workbench::motion::{Motion, cycled};
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::Popups;
use crate::workbench::predictions::Predictions;
use crate::workbench::results::{Place, PlaceList, Results};

/// All that the cases depend on.
#[derive(PartialEq)]
struct Subject {
    /// What each pane shows, once it has been replayed.
    analyses: [Option<Arc<Annotation>>; 2],
    cursor: (Pane, usize),
    matrix_column: Option<usize>,
}

#[derive(Default)]
pub struct Why {
    subject: Option<Subject>,
    pub cases: Vec<Case>,
    pub chosen: usize,
    pub panel: Option<Panel>,
    /// Counts the panels made, so that precedents that come late can tell whether they still fit.
    pub(super) serial: u64,
    /// For an empty node, the pattern that put it there.
    pub account: Option<Account>,
    pub is_focused: bool,
    /// The line under the cursor, while the panel has the focus.
    pub row: usize,
}

impl Why {
    pub fn hear(&mut self, event: Event) {
        match event {
            Event::ModelChanged(_) => *self = Self { serial: self.serial + 1, ..Self::default() },
            Event::Turned | Event::TreesFocused | Event::MatrixFocused => self.is_focused = false,
            _ => {}
        }
    }

    pub fn is_ready(&self) -> bool {
        self.subject.is_some()
    }

    /// The nodes that the pattern of an empty node matched.
    pub fn pattern_nodes(&self) -> Vec<usize> {
        self.account.iter().flat_map(|account| &account.matched).map(|node| node.index()).collect()
    }

    fn show(&mut self, chosen: usize, opinion: usize) {
        self.panel = self.cases.get(chosen).map(|case| Panel::new(case.clone(), opinion));
        (self.chosen, self.row, self.serial) = (chosen, 0, self.serial + 1);
    }

    /// Shows the case on some issue, if the item under the cursor has one.
    pub(super) fn show_issue(&mut self, issue: Issue) {
        let is_on_it = |case: &Case| case.lead().decision.about.issue == issue;
        if let Some(at) = self.cases.iter().position(is_on_it) {
            self.show(at, 0);
        }
    }

    /// The lines of the enlarged panel.
    fn lines(&self) -> Vec<Line> {
        self.panel.as_ref().map(|panel| panel.lines(Detail::FULL, false)).unwrap_or_default()
    }

    /// Where the line under the cursor leads.
    pub fn link(&self) -> Option<Link> {
        self.is_focused.then(|| self.lines().get(self.row)?.link).flatten()
    }

    /// Follows the cursor, and opens on the most telling decision about its item.
    pub fn tend(
        &mut self,
        compare: &Compare,
        predictions: &Predictions,
        replays: &Replays,
        matrix: &MatrixCursor,
        results: &Results,
        popups: &Popups,
    ) {
        let Some(model) = predictions.model() else { return };
        if !popups.is_empty() && compare.is_previewing() {
            return;
        }
        let replay = |pane| replays.of(compare.shown(pane).filter(|_| !compare.is_blind)?);
        let (pane, item) = (compare.cursor().0, compare.item);
        let subject = replay(pane).map(|_| Subject {
            analyses: Pane::BOTH.map(|pane| replay(pane).map(|own| Arc::clone(&own.annotation))),
            cursor: (pane, item),
            matrix_column: matrix.column,
        });
        if subject == self.subject {
            return;
        }
        let pairing = Pairing {
            model,
            gold: replay(Pane::Own),
            parsed: replay(Pane::Other),
            is_models_best: predictions.file.is_none()
                && results.rival(compare).is_none()
                && compare.parse == 0,
        };
        self.cases = match (&subject, matrix.decision(compare, predictions)) {
            (None, _) => Vec::new(),
            (_, Some(link)) => vec![Case::supposed(&link)],
            (_, None) => pairing.cases_of(item, pane == Pane::Own),
        };
        self.account = replay(pane).and_then(|replay| replay.account(item)).cloned();
        self.subject = subject;
        self.show(0, 0);
    }

    fn shown(&mut self) -> Result<&mut Panel, &'static str> {
        self.panel.as_mut().ok_or("There is nothing to explain here")
    }

    pub fn toggle_focus(&mut self) -> Outcome {
        if !self.is_focused {
            self.shown()?;
        }
        self.is_focused ^= true;
        Ok(())
    }

    pub fn toggle_hidden(&mut self, compare: &mut Compare) {
        compare.hides_why ^= true;
        self.is_focused = false;
    }

    pub fn step(&mut self, motion: Motion) {
        let count = self.cases.len();
        match motion {
            Motion::Left => self.show(cycled(self.chosen, -1, count), 0),
            Motion::Right => self.show(cycled(self.chosen, 1, count), 0),
            _ => self.row = motion.along(self.row, self.lines().len()),
        }
    }

    /// Enlarges the panel, on the path through the tree that mattered next most.
    pub fn show_next_tree(&mut self) -> Outcome {
        let was_focused = self.is_focused;
        let panel = self.shown()?;
        panel.shown_tree().ok_or("No decision tree made this choice")?;
        if was_focused && !panel.show_next_tree() {
            return Err("This is the only tree that had a say".into());
        }
        self.row = panel.path_line();
        self.is_focused = true;
        Ok(())
    }

    pub fn show_next_opinion(&mut self) -> Outcome {
        let panel = self.shown()?;
        let (opinion, count) = (panel.opinion, panel.case.opinions.len());
        if count == 1 {
            return Err("This decision has only one part".into());
        }
        self.show(self.chosen, cycled(opinion, 1, count));
        Ok(())
    }

    /// Goes where the line under the cursor leads.
    pub fn follow(&mut self, agenda: &mut Agenda) {
        match self.link() {
            Some(Link::Opinion(opinion)) => self.show(self.chosen, opinion),
            Some(Link::Precedent(at)) => agenda.then_with(Self::open_precedents, at),
            _ => agenda.then(Self::open_path),
        }
    }

    /// Opens the decision in Model: at the question under the cursor, or else on the path that shows.
    pub fn open_path(
        &self,
        browser: &mut Browser,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
    ) -> Outcome {
        let panel = self.panel.as_ref().ok_or("There is no decision here")?;
        let place = match self.link() {
            Some(Link::Question(tree, node)) => Some((tree, node)),
            _ => panel.path_end(),
        };
        browser.open_decision(jobs, agenda, panel.contrast().decision.clone(), place)
    }

    /// Steps through the precedents from one of them on. `back` returns to this place.
    pub fn open_precedents(&self, compare: &Compare, agenda: &mut Agenda, first: usize) -> Outcome {
        let panel = self.panel.as_ref().ok_or("There is no decision here")?;
        let found = panel.precedents.as_ref().ok_or("The precedents are still being looked for")?;
        if found.0.is_empty() {
            return Err("Nothing else in this treebank is like this".into());
        }
        let places = found.0.iter().map(|own| Place::at(own.sentence, Pane::Own, own.item));
        let title = format!("like {}", panel.contrast().decision.about.topic);
        let mut list = PlaceList::ranked(title, places.collect());
        list.at = first;
        let (pane, item) = compare.cursor();
        agenda.then_with(Results::open_aside, (list, Place::at(compare.sentence, pane, item)));
        agenda.emit(Event::TreesFocused);
        Ok(())
    }
}
