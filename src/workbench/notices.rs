//! Messages to the annotator.

use std::time::{Duration, Instant};

use super::outcome::{Outcome, Problem};
use super::wording::capitalised;

/// How long news from the background outlasts the keys that are pressed meanwhile.
const ANNOUNCEMENT_STAYS: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Done,
    Warning,
    Failure,
}

#[derive(Default)]
pub struct Notices {
    shown: Option<(Tone, String)>,
    /// Keys that are pressed before this time leave the notice on screen.
    stays_until: Option<Instant>,
    /// What there is to say of this sitting, beside the files' own notes.
    pub(super) reports: Vec<String>,
}

impl Notices {
    pub fn shown(&self) -> Option<&(Tone, String)> {
        self.shown.as_ref()
    }

    /// Says what was done. It never fails, so that a command can end with it.
    pub fn say(&mut self, text: impl Into<String>) -> Outcome {
        self.shown = Some((Tone::Done, text.into()));
        Ok(())
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.shown = Some((Tone::Warning, capitalised(&text.into())));
    }

    pub fn fail(&mut self, text: String) {
        self.shown = Some((Tone::Failure, text));
    }

    /// Gives news from the background, which the next few keys do not clear.
    pub fn announce(&mut self, tone: Tone, text: String) {
        self.shown = Some((tone, text));
        self.stays_until = Some(Instant::now() + ANNOUNCEMENT_STAYS);
    }

    /// Shows what went wrong, if anything did.
    pub fn report(&mut self, outcome: Outcome) {
        if let Err(Problem(cause)) = outcome {
            self.warn(cause);
        }
    }

    pub fn clear(&mut self) {
        self.shown = None;
    }

    /// Clears the notice, unless it was announced a moment ago.
    pub fn expire(&mut self) {
        if self.stays_until.is_none_or(|until| until < Instant::now()) {
            self.clear();
        }
    }
}
