//! Changing the treebank. Every change comes through here, and emits `Edited` or `Renumbered`.

use super::Corpus;
use super::history::{Direction, Revision};
use crate::store::{News, Place, Review, StoreError, Treebank, Undo, Update};
use crate::workbench::agenda::Agenda;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot, drop_elsewhere};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::screens::Screens;

impl Corpus {
    /// Journals a review of the sentence on screen, together with any that were refused before.
    /// `what` names it for undo, and `item` is where the cursor is afterwards.
    pub fn record(
        &mut self,
        compare: &Compare,
        notices: &mut Notices,
        agenda: &mut Agenda,
        what: &'static str,
        review: Option<Review>,
        item: usize,
    ) -> Outcome {
        let sentence = compare.sentence;
        let is_change = |review: &Review| review.annotation.as_ref() != self.annotation(sentence);
        let edited = review.as_ref().is_some_and(is_change).then_some(sentence);
        let place = self.place(sentence);
        let mut all = self.refused.clone();
        all.extend(review.map(|review| (sentence, review)));
        match self.treebank.record_all(all.clone().into_iter().collect()) {
            Ok(undo) => {
                self.refused.clear();
                self.remember(compare, what, undo, item);
            }
            Err(error @ StoreError::Io(..)) => {
                self.refused = all;
                notices.fail(format!("NOT SAVED: {error}"));
            }
            Err(refusal) => return Err(refusal.into()),
        }
        agenda.emit(match self.treebank.take_changes().is_renumbered {
            true => Event::Renumbered(self.sentence_at(place)),
            false => Event::Edited(edited.into_iter().collect()),
        });
        Ok(())
    }

    /// Does something to the treebank that may change any sentence, or their number.
    pub fn revise<T>(
        &mut self,
        compare: &Compare,
        agenda: &mut Agenda,
        change: impl FnOnce(&mut Treebank) -> T,
    ) -> T {
        let place = self.place(compare.sentence);
        let result = change(&mut self.treebank);
        self.emit_changes(agenda, place);
        result
    }

    /// The same for a change that can be undone. `what` names it for that.
    pub fn revise_undoably(
        &mut self,
        compare: &Compare,
        agenda: &mut Agenda,
        what: &'static str,
        change: impl FnOnce(&mut Treebank) -> Result<Undo, StoreError>,
    ) -> Outcome {
        let undo = self.revise(compare, agenda, change)?;
        // Undo returns to the sentence that is on screen once the panes have followed the change.
        agenda.then(move |corpus: &mut Self, compare: &Compare| {
            corpus.remember(compare, what, undo, 0)
        });
        Ok(())
    }

    /// Takes in what has changed on disk. Also says whether any sentence has.
    pub fn reload(
        &mut self,
        compare: &Compare,
        agenda: &mut Agenda,
        mut news: News,
    ) -> (Update, bool) {
        let place = self.place(compare.sentence);
        let update = self.treebank.take_in(&mut news);
        drop_elsewhere(news);
        self.history.follow(&update);
        let has_changed = self.emit_changes(agenda, place.map(|place| update.moved(place)));
        (update, has_changed)
    }

    /// Undoes or redoes one change, and puts the cursor back where it was.
    pub fn retrace(
        &mut self,
        compare: &Compare,
        jobs: &mut Jobs,
        notices: &mut Notices,
        agenda: &mut Agenda,
        direction: Direction,
    ) -> Outcome {
        if direction == Direction::Undo && self.has_refused() {
            let dropped = std::mem::take(&mut self.refused);
            agenda.emit(Event::Edited(dropped.into_keys().collect()));
            return notices.say("Dropped the changes that could not be saved");
        }
        let (nothing, done, side) = match direction {
            Direction::Undo => ("There is nothing to undo; H lists earlier versions", "Undid", 0),
            Direction::Redo => ("There is nothing to redo", "Redid", 1),
        };
        let revision = self.history.next(direction).ok_or(nothing)?;
        let (what, place, item) = (revision.what, revision.place, revision.items[side]);
        let undo = revision.undo.clone();
        jobs.cancel(Slot::Reparse);
        let undo = self.revise(compare, agenda, |treebank| treebank.undo(&undo))?;
        self.history.shift(direction, undo);
        let sentence = self.sentence_at(place);
        agenda.then_with(Compare::turn_to, sentence);
        agenda.then(move |compare: &mut Compare| compare.put_cursor(compare.leftmost(), item));
        agenda.then(Screens::show_sentence);
        notices.say(format!("{done} {what} in sentence {}", sentence + 1))
    }

    fn remember(&mut self, compare: &Compare, what: &'static str, undo: Undo, item: usize) {
        let before = compare.cursor_in(Pane::Own).filter(|_| !compare.is_previewing());
        let items = [before.unwrap_or(compare.item), item];
        self.history.push(Revision { undo, what, place: self.place(compare.sentence), items });
    }

    /// Emits what has happened to the treebank, and says whether anything has. The screen is to
    /// stay at `place`.
    fn emit_changes(&mut self, agenda: &mut Agenda, place: Option<Place>) -> bool {
        let changes = self.treebank.take_changes();
        let has_changed = changes.is_renumbered || !changes.sentences.is_empty();
        agenda.emit(match changes.is_renumbered {
            true => Event::Renumbered(self.sentence_at(place)),
            false => Event::Edited(changes.sentences.into()),
        });
        has_changed
    }

    /// Unlike a sentence's number, its place outlasts splits and joins.
    fn place(&self, sentence: usize) -> Option<Place> {
        (sentence < self.treebank.len()).then(|| self.treebank.place(sentence))
    }

    fn sentence_at(&self, place: Option<Place>) -> usize {
        place.map_or(0, |place| self.treebank.index_of(place))
    }
}
