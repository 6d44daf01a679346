//! The hub owns the parts, lends them to calls and passes events between them. No part imports it.

mod hints;
mod input;
mod opening;
mod showing;

use std::any::Any;
use std::time::Duration;

use super::agenda::{Agenda, Due};
use super::browser::Browser;
use super::call::{Call, Part};
use super::compare::Compare;
use super::comparing::panes;
use super::comparing::repairs::Repairs;
use super::corpus::{Corpus, save_all};
use super::editing::inventory::Inventory;
use super::editing::reparsing::Reparsing;
use super::editing::repeating::Repeater;
use super::editing::rewriting;
use super::editing::shortcuts::Shortcuts;
use super::errors::Errors;
use super::events::Event;
use super::explaining::matrix::MatrixCursor;
use super::explaining::precedents::PrecedentFinder;
use super::explaining::replays::Replays;
use super::explaining::why::Why;
use super::host::Host;
use super::jobs::Jobs;
use super::keymap::Keymap;
use super::models::{Learner, Models};
use super::notices::Notices;
use super::outcome::Outcome;
use super::patterns::Patterns;
use super::popup::Popups;
use super::predictions::Predictions;
use super::queue::Queue;
use super::results::Results;
use super::review::finding::SentenceFinder;
use super::review::pace::Pace;
use super::review::watching::Watcher;
use super::routing::keys::Macros;
use super::screen::Screen;
use super::screens::Screens;
use super::search::Search;
use super::tutorial::Tutor;
use super::validity::Validity;

/// Declares the workbench, and makes the type of each field a [`Part`].
macro_rules! parts {
    ($($field:ident: $part:ty,)+) => {
        pub struct Workbench {
            $(pub $field: $part,)+
        }

        #[allow(non_camel_case_types)]
        enum Index {
            $($field,)+
        }

        $(impl Part for $part {
            const INDEX: usize = Index::$field as usize;
        })+

        fn lend(Workbench { $($field,)+ }: &mut Workbench, call: Call) -> Outcome {
            call.invoke(&mut [$(Some($field as &mut dyn Any),)+])
        }
    };
}

parts! {
    corpus: Corpus,
    watcher: Watcher,
    predictions: Predictions,
    models: Models,
    learner: Learner,

    compare: Compare,
    queue: Queue,
    results: Results,
    search: Search,
    finder: SentenceFinder,
    pace: Pace,
    tutor: Tutor,

    repairs: Repairs,
    validity: Validity,
    replays: Replays,
    why: Why,
    precedents: PrecedentFinder,
    matrix: MatrixCursor,
    inventory: Inventory,
    reparsing: Reparsing,
    repeater: Repeater,

    errors: Errors,
    browser: Browser,
    patterns: Patterns,

    screens: Screens,
    notices: Notices,
    popups: Popups,
    keymap: Keymap,
    shortcuts: Shortcuts,
    macros: Macros,
    host: Host,
    jobs: Jobs,
    agenda: Agenda,
}

/// Who hears each event, in order. A part comes after those that it reads when it hears one.
const LISTENERS: &[fn(Event) -> Call] = &[
    |event| Call::with(Results::hear, event),
    |event| Call::with(Learner::hear, event),
    |event| Call::with(Predictions::hear, event),
    |event| Call::with(Queue::hear, event),
    |event| Call::with(Search::hear, event),
    |event| Call::with(Compare::hear, event),
    |event| Call::with(Repairs::hear, event),
    |event| Call::with(Validity::hear, event),
    |event| Call::with(Replays::hear, event),
    |event| Call::with(Why::hear, event),
    |event| Call::with(PrecedentFinder::hear, event),
    |event| Call::with(MatrixCursor::hear, event),
    |event| Call::with(Inventory::hear, event),
    |event| Call::with(Reparsing::hear, event),
    |event| Call::with(Repeater::hear, event),
    |event| Call::with(rewriting::hear, event),
    |event| Call::with(Errors::hear, event),
    |event| Call::with(Browser::hear, event),
    |event| Call::with(Patterns::hear, event),
    |event| Call::with(Watcher::hear, event),
    |event| Call::with(panes::hear, event),
];

/// Has each part bring up to date what it derives, and start the jobs that the screen now needs.
fn tend_parts(screens: &Screens, agenda: &mut Agenda) {
    agenda.then(Corpus::tend);
    agenda.then(Watcher::tend);
    agenda.then(Predictions::tend);
    agenda.then(Learner::tend);
    agenda.then(SentenceFinder::tend);
    agenda.then(Repairs::tend);
    agenda.then(panes::fill);
    agenda.then(Tutor::tend);
    match screens.current() {
        Screen::Sentences => {}
        Screen::Compare => {
            agenda.then(Validity::tend);
            agenda.then(Replays::tend);
            agenda.then(Why::tend);
            agenda.then(PrecedentFinder::tend);
        }
        Screen::Errors => agenda.then(Errors::tend),
        Screen::Model => agenda.then(Browser::tend),
        Screen::Patterns => agenda.then(Patterns::tend),
    }
}

impl Workbench {
    /// Runs a call, and then all that it put on the agenda.
    pub(super) fn run(&mut self, call: Call) -> Outcome {
        let outcome = lend(self, call);
        for due in self.agenda.take() {
            self.carry_out(due)?;
        }
        outcome
    }

    fn carry_out(&mut self, due: Due) -> Outcome {
        match due {
            Due::Event(event) => {
                LISTENERS.iter().try_for_each(|hear| self.run(hear(event.clone())))
            }
            Due::Call(call) => self.run(call),
            Due::Attempt(call, next) => {
                let outcome = self.run(call);
                self.run(next(outcome))
            }
            Due::Refresh => self.run(Call::new(tend_parts)),
            Due::Open(treebank, paths) => self.replace_treebank(*treebank, paths),
        }
    }

    /// Runs a call, shows why if it fails, and brings the screen up to date.
    pub(super) fn perform(&mut self, call: Call) {
        let outcome = self.run(call);
        self.notices.report(outcome);
        self.refresh();
    }

    pub(super) fn refresh(&mut self) {
        let outcome = self.carry_out(Due::Refresh);
        self.notices.report(outcome);
    }

    /// Takes in the next job to finish within `patience`, and says whether one did.
    pub fn poll(&mut self, patience: Duration) -> bool {
        let Some(finish) = self.jobs.next_finished(patience) else { return false };
        self.perform(finish);
        true
    }

    /// Takes in the last look at the disk, or begins the next. Says whether the screen has changed.
    pub fn catch_up(&mut self) -> bool {
        // Nothing may change under a pop-up, or under verdicts that are kept by sentence number.
        if !self.popups.is_empty() || self.corpus.has_unsaved() {
            return false;
        }
        let Some(news) = self.watcher.poll(&self.corpus, &self.jobs) else { return false };
        self.run(Call::with(Watcher::take_in, news)).is_ok() && self.watcher.has_changed_screen
    }

    /// Waits for the disk, and tries once more to save what it refused.
    pub fn save_all(&mut self) {
        _ = self.run(Call::new(save_all));
    }
}
