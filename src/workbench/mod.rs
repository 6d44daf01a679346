//! What is open, the cursor, the commands and the background jobs. Nothing here knows a terminal:
//! keys come in by name, and the screen reads the state.

pub mod browser;
pub mod commands;
mod compare;
pub mod diff;
pub mod drawing;
mod editing;
pub mod errors;
mod history;
mod input;
mod inventory;
pub mod item;
pub mod jobs;
pub mod matrix;
mod models;
mod opening;
mod pace;
mod parses;
mod paths;
pub mod patterns;
mod pictures;
pub mod popup;
mod predicted;
mod predictions;
mod repairs;
mod reparsing;
mod results;
mod review;
pub mod rewriting;
mod rivals;
mod saving;
mod search;
pub mod sentences;
pub mod simulation;
mod team;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod training;
pub mod view;
pub mod why;
mod wording;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use compare::Pane;
use input::cycled;
pub use input::{Motion, Target};
pub use opening::Sources;
use paths::write_new_file;
use wording::percentage;
pub use wording::{counted, thousands};

use self::jobs::{Jobs, Slot};
use self::popup::Popup;
use crate::empties::Convention;
use crate::model::Model;
use crate::store::Treebank;
use crate::treebank::Annotation;

/// Why a command could not be done, in words for the person who gave it.
#[derive(Debug)]
pub struct Problem(pub String);

impl<T: std::fmt::Display> From<T> for Problem {
    fn from(cause: T) -> Self {
        Self(cause.to_string())
    }
}

pub type Outcome = Result<(), Problem>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screen {
    Sentences,
    Compare,
    Errors,
    Model,
    Patterns,
}

impl Screen {
    pub const ALL: [Self; 5] = [Self::Sentences, Self::Compare, Self::Errors, Self::Model, Self::Patterns];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Done,
    Warning,
    Failure,
}

/// What only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Theme(String),
    /// Opens this text in an editor, and gives the result to [`Workbench::edited_outside`].
    Editor(String),
}

pub struct Workbench {
    pub treebank: Treebank,
    pub sources: Sources,
    pub predictions: predictions::Predictions,
    pub screen: Screen,
    /// Where Model was entered from, and `back` returns to.
    before_model: Screen,
    pub list: sentences::SentenceList,
    pub compare: compare::Compare,
    pub why: why::Why,
    pub matrix: matrix::Walk,
    pub errors: errors::Errors,
    pub repairs: repairs::Repairs,
    pub browser: browser::Browser,
    pub patterns: patterns::Patterns,
    /// The places that a search, an error class or a node of the model led to.
    pub results: Option<results::Results>,
    pub tally: review::Tally,
    pub saving: saving::Saving,
    history: history::History,
    pub pace: pace::Pace,
    search: search::Search,
    reparsing: reparsing::Reparsing,
    /// How the treebank writes empty nodes, and so how parses should.
    convention: Option<Convention>,
    inventory: inventory::Inventory,
    pub popups: Vec<Popup>,
    /// Shown until the next key.
    pub notice: Option<(Tone, String)>,
    /// News from the background outlasts the keys pressed before this time.
    notice_stays: Option<Instant>,
    /// What there is to say of this sitting, beside the files' own notes.
    reports: Vec<String>,
    /// The models used in this sitting, the latest last.
    models: Vec<Arc<Model>>,
    /// The names of those that learned from this treebank.
    trained_here: Vec<String>,
    /// Whether quitting would lose a model, and nobody has been told so.
    is_model_at_risk: bool,
    pub jobs: Jobs,
    pub keymap: commands::Keymap,
    pub themes: Vec<String>,
    pub request: Option<Request>,
}

impl Workbench {
    fn new(mut treebank: Treebank, sources: Sources) -> Self {
        treebank.defer_syncs();
        Self {
            predictions: predictions::Predictions::new(treebank.len()),
            list: sentences::SentenceList::new(treebank.len()),
            treebank,
            sources,
            screen: Screen::Compare,
            before_model: Screen::Compare,
            compare: Default::default(),
            why: Default::default(),
            matrix: Default::default(),
            errors: Default::default(),
            repairs: Default::default(),
            browser: Default::default(),
            patterns: Default::default(),
            results: None,
            tally: Default::default(),
            saving: Default::default(),
            history: Default::default(),
            pace: Default::default(),
            search: Default::default(),
            reparsing: Default::default(),
            convention: None,
            inventory: Default::default(),
            popups: Vec::new(),
            notice: None,
            notice_stays: None,
            reports: Vec::new(),
            models: Vec::new(),
            trained_here: Vec::new(),
            is_model_at_risk: false,
            jobs: Jobs::default(),
            keymap: Default::default(),
            themes: Vec::new(),
            request: None,
        }
    }

    /// A sentence as corrected so far. A malformed one has none.
    pub fn annotation(&self, sentence: usize) -> Option<&Arc<Annotation>> {
        let refused = self.saving.refused.get(&sentence).and_then(|review| review.annotation.as_ref());
        refused.or_else(|| (sentence < self.treebank.len()).then(|| self.treebank.annotation(sentence))?)
    }

    /// Every sentence as it stands now, for a job to take away.
    fn annotations(&self) -> Vec<Option<Arc<Annotation>>> {
        (0..self.treebank.len()).map(|sentence| self.annotation(sentence).cloned()).collect()
    }

    /// Takes in the next job to finish within `patience`, and says whether one did.
    pub fn poll(&mut self, patience: Duration) -> bool {
        let Some(finish) = self.jobs.next_finished(patience) else { return false };
        finish(self);
        self.refresh();
        true
    }

    /// Brings all that is derived up to date, and starts the jobs that the screen now needs.
    fn refresh(&mut self) {
        self.tend_saving();
        self.tend_predictions();
        self.tend_repairs();
        self.refresh_panes();
        match self.screen {
            Screen::Sentences => {}
            Screen::Compare => self.tend_why(),
            Screen::Errors => self.tend_errors(),
            Screen::Model => self.tend_browser(),
            Screen::Patterns => self.tend_patterns(),
        }
    }

    fn job_failed(&mut self, slot: Slot) {
        // Without this the same job would be started again, and fail again.
        self.jobs.retire(slot);
        self.notice =
            Some((Tone::Failure, format!("A background job ({slot:?}) failed. Your work is saved")));
    }

    fn go_to_screen(&mut self, screen: Screen) {
        if self.screen != Screen::Model {
            self.before_model = self.screen;
        }
        self.screen = screen;
        if screen == Screen::Sentences {
            self.arrange_sentences();
        }
    }

    fn switch_to(&mut self, screen: Screen) -> Outcome {
        self.go_to_screen(screen);
        Ok(())
    }

    fn say(&mut self, text: impl Into<String>) -> Outcome {
        self.notice = Some((Tone::Done, text.into()));
        Ok(())
    }

    fn warn(&mut self, text: impl Into<String>) {
        self.notice = Some((Tone::Warning, wording::capitalised(&text.into())));
    }

    fn announce(&mut self, tone: Tone, text: String) {
        (self.notice, self.notice_stays) =
            (Some((tone, text)), Some(Instant::now() + Duration::from_secs(5)));
    }

    /// Shows what went wrong, if anything did.
    pub fn report(&mut self, outcome: Outcome) {
        if let Err(Problem(cause)) = outcome {
            self.warn(cause);
        }
    }

    fn request(&mut self, request: Request) -> Outcome {
        self.request = Some(request);
        Ok(())
    }
}
