//! A sentence's errors in Compare: stepping through them, and repairing them one at a time.

use std::sync::Arc;

use super::jobs::Slot;
use super::{Outcome, Pane, Workbench, counted, item};
use crate::learn::Progress;
use crate::score::{ErrorFound, errors, repaired};
use crate::treebank::Annotation;

#[derive(Default)]
pub struct Repairs {
    /// A gold analysis and a parse, with the errors of the parse.
    found: Option<([Arc<Annotation>; 2], Vec<ErrorFound>)>,
    /// The error that was last stepped to.
    at: Option<usize>,
    /// The parse after its first repairs, and how many those are.
    made: Option<(Arc<Annotation>, usize)>,
}

impl Repairs {
    pub fn repaired(&self) -> Option<&Arc<Annotation>> {
        self.made.as_ref().map(|(annotation, _)| annotation)
    }
}

impl Workbench {
    fn judged_pair(&self) -> Option<[Arc<Annotation>; 2]> {
        let own = self.annotation(self.compare.sentence).filter(|_| !self.starts_from_parse())?;
        Some([own, self.counterpart()?].map(Arc::clone))
    }

    /// Forgets the errors of a pair that has changed, and has those of the new one found.
    pub(super) fn tend_repairs(&mut self) {
        let pair = self.judged_pair();
        if self.repairs.found.as_ref().map(|(known, _)| known) == pair.as_ref() {
            return;
        }
        self.repairs = Repairs::default();
        if let Some(pair) = pair.filter(|_| !self.jobs.is_running(Slot::Repairs)) {
            let find = move |_: &dyn Progress| Ok((errors(&pair[0], &pair[1]), pair));
            self.jobs.start(Slot::Repairs, find, |workbench, (found, pair)| {
                workbench.repairs.found = Some((pair, found))
            });
        }
    }

    /// The same, for a command that cannot wait.
    fn errors_now(&mut self) -> &[ErrorFound] {
        self.tend_repairs();
        if let (None, Some(pair)) = (&self.repairs.found, self.judged_pair()) {
            self.jobs.cancel(Slot::Repairs);
            self.repairs.found = Some((pair.clone(), errors(&pair[0], &pair[1])));
        }
        self.repairs.found.as_ref().map_or(&[], |(_, found)| found)
    }

    /// The error that was stepped to, or else the classes of them all.
    pub fn error_here(&self) -> Option<String> {
        let (_, found) = self
            .repairs
            .found
            .as_ref()
            .filter(|(_, found)| !found.is_empty() && !self.compare.is_previewing())?;
        Some(match (self.repairs.at, &self.repairs.made) {
            (_, Some((_, made))) => {
                format!("{made} of {} made · esc goes back", counted(found.len(), "repair"))
            }
            (Some(at), _) => format!("error {} of {}: {}", at + 1, found.len(), found[at].class.name()),
            _ => {
                let mut classes: Vec<_> = found.iter().map(|error| error.class).collect();
                classes.sort_unstable();
                classes.dedup();
                let names: Vec<_> = classes.into_iter().map(|class| class.name()).collect();
                format!("{}: {}", counted(found.len(), "error"), names.join(", "))
            }
        })
    }

    /// The marked items of both panes, those that end first first.
    pub(super) fn differences(&self) -> Vec<(Pane, usize)> {
        let marked = self.compare.panes().flat_map(|(pane, shown)| {
            self.compare.diff.differing(pane as usize).map(move |at| (item::span(shown, at), pane, at))
        });
        let mut marked: Vec<_> = marked.collect();
        marked.sort_by_key(|(span, ..)| (span.end, span.len()));
        marked.into_iter().map(|(_, pane, at)| (pane, at)).collect()
    }

    /// Puts the cursor on some words: on a marked item over just those, if there is one.
    pub(super) fn point_at(&mut self, pane: Pane, words: &std::ops::Range<usize>) {
        let is_exact = |&(side, at): &(Pane, usize)| {
            self.compare.shown(side).is_some_and(|shown| item::span(shown, at) == *words)
        };
        let marked = self.differences().into_iter().filter(is_exact).min_by_key(|&(side, _)| side != pane);
        let covering = || Some((pane, item::covering(self.compare.shown(pane)?, words)));
        if let Some((pane, at)) = marked.or_else(covering) {
            self.compare.put_cursor(pane, at);
        }
    }

    fn go_to_error(&mut self, at: usize) -> Outcome {
        let error = self.errors_now()[at].clone();
        self.repairs.at = Some(at);
        self.refresh_panes();
        self.point_at(self.compare.pane, &error.words);
        self.say(format!("{}: {}", error.class.name(), error.description))
    }

    pub(super) fn step_errors(&mut self, forward: bool) -> Outcome {
        self.repairs.made = None;
        let found = self.errors_now().len();
        let next = if forward {
            Some(self.repairs.at.map_or(0, |at| at + 1))
        } else {
            self.repairs.at.and_then(|at| at.checked_sub(1))
        };
        if let Some(next) = next.filter(|&next| next < found) {
            return self.go_to_error(next);
        }
        let is_wrong = |&sentence: &usize| {
            self.predictions.best(sentence).and_then(|best| best.score).is_some_and(|score| score < 100.0)
        };
        let Some(sentence) = self.sentences_beyond(forward).find(is_wrong) else {
            let is_coming = self.jobs.is_running(Slot::Sweep);
            return Err(if is_coming {
                "No more errors among the sentences parsed so far"
            } else {
                "There are no more errors"
            }
            .into());
        };
        self.turn_to(sentence);
        match self.errors_now().len() {
            0 => Ok(()),
            found => self.go_to_error(if forward { 0 } else { found - 1 }),
        }
    }

    /// Mends the next error in the prediction on screen. The treebank does not change.
    pub(super) fn repair(&mut self) -> Outcome {
        let found = self.errors_now().len();
        let made = self.repairs.made.as_ref().map_or(0, |&(_, made)| made);
        let [gold, parse] =
            self.judged_pair().filter(|_| made < found).ok_or("There is nothing left to repair")?;
        self.repairs.made = Some((Arc::new(repaired(&gold, &parse, made + 1)), made + 1));
        self.go_to_error(made)
    }
}
