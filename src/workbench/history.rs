//! Undo and redo, and a sentence's earlier versions.

use std::sync::Arc;

use super::jobs::Slot;
use super::popup::{Action, Entry, Picker};
use super::{Outcome, Pane, Screen, Workbench, item};
use crate::store::{self, Undo};
use crate::treebank::Annotation;
use crate::treebank::edit::Edit;

/// A journalled change, with where the cursor was on either side of it.
struct Step {
    undo: Undo,
    what: &'static str,
    place: store::Place,
    items: [usize; 2],
}

/// The changes of this sitting.
#[derive(Default)]
pub struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
}

impl Workbench {
    pub(super) fn remember(&mut self, what: &'static str, undo: Undo, item: usize) {
        let (place, before) = (self.treebank.place(self.compare.sentence), self.compare.cursor_in(Pane::Own));
        let before = before.filter(|_| !self.compare.is_previewing()).unwrap_or(self.compare.item);
        self.history.done.push(Step { undo, what, place, items: [before, item] });
        self.history.undone.clear();
    }

    pub(super) fn undo(&mut self) -> Outcome {
        if !self.saving.refused.is_empty() {
            let unsaved = std::mem::take(&mut self.saving.refused);
            self.changed(
                unsaved.into_iter().map(|(sentence, review)| (sentence, review.annotation)).collect(),
            );
            return self.say("Dropped the changes that could not be saved");
        }
        self.retrace(true)
    }

    pub(super) fn redo(&mut self) -> Outcome {
        self.retrace(false)
    }

    fn retrace(&mut self, back: bool) -> Outcome {
        let last = if back { self.history.done.last() } else { self.history.undone.last() };
        let undo = last
            .ok_or(if back {
                "There is nothing to undo; H lists earlier versions"
            } else {
                "There is nothing to redo"
            })?
            .undo
            .clone();
        self.jobs.cancel(Slot::Reparse);
        let undo = self.revise(|treebank| treebank.undo(&undo))?;
        let History { done, undone } = &mut self.history;
        let (from, to) = if back { (done, undone) } else { (undone, done) };
        let Some(step) = from.pop() else { return Ok(()) };
        let (what, place, item) = (step.what, step.place, step.items[usize::from(!back)]);
        to.push(Step { undo, ..step });
        self.turn_to(self.treebank.index_of(place));
        self.compare.put_cursor(self.compare.leftmost(), item);
        if self.screen != Screen::Sentences {
            self.go_to_screen(Screen::Compare);
        }
        self.say(format!(
            "{} {what} in sentence {}",
            if back { "Undid" } else { "Redid" },
            self.compare.sentence + 1
        ))
    }

    pub(super) fn pick_version(&mut self) -> Outcome {
        self.working()?;
        let (sentence, part) = (self.compare.sentence, self.treebank.place(self.compare.sentence).part);
        let restore = |annotation: &Arc<Annotation>| Action::Edit(Edit::Replace(Arc::clone(annotation)));
        let history = self.treebank.history(sentence);
        let version = |entry: &&store::Entry| {
            let review = entry.parts.get(part).filter(|_| !entry.is_undo())?;
            let text = format!(
                "{:<8} by {} {}",
                format!("{:?}", review.verdict).to_lowercase(),
                entry.annotator,
                review.comment
            );
            Some(Entry::new(
                text,
                entry.time.strftime("%F %T UTC").to_string(),
                restore(review.annotation.as_ref()?),
            ))
        };
        let mut entries: Vec<_> = history.iter().rev().filter_map(version).collect();
        if entries.is_empty() {
            return Err("This sentence is as its file has it".into());
        }
        let original = self.treebank.original(sentence).shared().filter(|original| item::count(original) > 0);
        entries.extend(original.map(|original| Entry::new("as in the file", "", restore(original))));
        self.go_to_screen(Screen::Compare);
        self.pick(Picker::new("Restore a version", entries).docked())
    }
}
