//! Verdicts, edits on their way to the journal, and undo.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::popup::{Action, Entry, Picker, Prompt};
use super::{Outcome, Pane, Request, Screen, Tone, Workbench, count, item};
use crate::store::{self, StoreError, Undo, Verdict};
use crate::treebank::edit::{Edit, Version};
use crate::treebank::{Annotation, AnnotationKind};

/// A journalled change, with where the cursor was on either side of it.
struct Step {
    undo: Undo,
    what: &'static str,
    place: store::Place,
    items: [usize; 2],
}

/// The work of this sitting.
#[derive(Default)]
pub struct Review {
    done: Vec<Step>,
    undone: Vec<Step>,
    /// What the journal refused. It stays on screen, and is tried again with the next change.
    pub unsaved: BTreeMap<usize, store::Review>,
    /// How many sentences have each verdict.
    tally: [usize; 5],
    pub keys: usize,
    pub accepted: usize,
    began: Option<Instant>,
}

impl Review {
    pub fn tally(&self, verdict: Verdict) -> usize {
        self.tally[verdict as usize]
    }

    /// Sentences an hour and keys a sentence, once there is enough to tell.
    pub fn pace(&self) -> Option<(f64, f64)> {
        let seconds = self.began.filter(|_| self.accepted >= 3)?.elapsed().as_secs_f64().max(1.0);
        Some(((self.accepted - 1) as f64 * 3600.0 / seconds, self.keys as f64 / self.accepted as f64))
    }
}

impl Workbench {
    /// The verdict in force on a sentence.
    pub fn verdict(&self, sentence: usize) -> Option<&store::Review> {
        let saved = || (sentence < self.treebank.len()).then(|| self.treebank.review(sentence))?;
        self.review.unsaved.get(&sentence).or_else(saved)
    }

    pub(super) fn is_reviewed(&self, sentence: usize) -> bool {
        self.verdict(sentence).is_some_and(|review| review.verdict.is_reviewed())
    }

    pub fn is_raw_text(&self, sentence: usize) -> bool {
        sentence < self.treebank.len()
            && self.treebank.document(sentence).format().kind() == AnnotationKind::Words
    }

    pub(super) fn count_verdicts(&mut self) {
        let mut tally = [0; 5];
        (0..self.treebank.len())
            .filter_map(|sentence| self.verdict(sentence))
            .for_each(|review| tally[review.verdict as usize] += 1);
        self.review.tally = tally;
    }

    /// A review of the sentence on screen that keeps the note of where its tree began.
    pub(super) fn review_of(&self, verdict: Verdict, annotation: Option<Arc<Annotation>>) -> store::Review {
        let earlier = self.verdict(self.compare.sentence).is_some_and(|review| review.from_parser);
        store::Review {
            verdict,
            annotation,
            from_parser: earlier || self.starts_from_parse(),
            comment: self.standing_comment(),
        }
    }

    /// Journals some verdicts as one step. `item` is where the cursor is afterwards.
    fn record(&mut self, what: &'static str, reviews: Vec<(usize, store::Review)>, item: usize) -> Outcome {
        let before: Vec<_> =
            reviews.iter().map(|&(sentence, _)| (sentence, self.annotation(sentence).cloned())).collect();
        let mut all = self.review.unsaved.clone();
        all.extend(reviews);
        match self.treebank.record_all(all.clone().into_iter().collect()) {
            Ok(undo) => {
                self.review.unsaved.clear();
                self.remember(what, undo, item);
            }
            Err(error @ StoreError::Io(..)) => {
                self.review.unsaved = all;
                self.notice = Some((Tone::Failure, format!("NOT SAVED: {error}")));
            }
            Err(refusal) => return Err(refusal.into()),
        }
        self.changed(before);
        Ok(())
    }

    pub(super) fn remember(&mut self, what: &'static str, undo: Undo, item: usize) {
        let (place, before) = (self.treebank.place(self.compare.sentence), self.compare.cursor_in(Pane::Own));
        let before = before.filter(|_| !self.compare.is_previewing()).unwrap_or(self.compare.item);
        self.review.done.push(Step { undo, what, place, items: [before, item] });
        self.review.undone.clear();
    }

    /// Brings everything up to date with sentences that may no longer be as given.
    pub(super) fn changed(&mut self, before: Vec<(usize, Option<Arc<Annotation>>)>) {
        self.count_verdicts();
        let mut has_changed = false;
        for (sentence, old) in before {
            let new = self.annotation(sentence).cloned();
            if new != old {
                has_changed = true;
                self.reconsider(
                    sentence,
                    old.as_deref().map(Annotation::words) != new.as_deref().map(Annotation::words),
                );
                self.results.iter_mut().for_each(|results| results.dim(sentence));
            }
        }
        if has_changed {
            self.outdate_errors();
            self.forget_examples();
            self.forget_occurrences();
            self.search_again();
        }
        self.refresh_panes();
    }

    /// Takes in what other workbenches have journalled, and says whether there was anything.
    pub fn catch_up(&mut self) -> bool {
        if !self.popups.is_empty() || !self.review.unsaved.is_empty() {
            return false;
        }
        let has_news = self.revise(|treebank| treebank.refresh());
        self.refresh();
        has_news
    }

    /// Does something to the treebank that may change any sentence, or their number.
    pub(super) fn revise<T>(&mut self, change: impl FnOnce(&mut store::Treebank) -> T) -> T {
        let before = self.annotations();
        let place = (!before.is_empty()).then(|| self.treebank.place(self.compare.sentence));
        let result = change(&mut self.treebank);
        if before.len() == self.treebank.len() {
            let moved = |(sentence, old): &(usize, Option<Arc<Annotation>>)| {
                old.as_ref().map(Arc::as_ptr) != self.annotation(*sentence).map(Arc::as_ptr)
            };
            self.changed(before.into_iter().enumerate().filter(moved).collect());
        } else {
            self.renumbered(place.map_or(0, |place| self.treebank.index_of(place)));
        }
        result
    }

    pub(super) fn record_edit(&mut self, version: Version) -> Outcome {
        self.record_version("an edit", version)
    }

    pub(super) fn record_version(
        &mut self,
        what: &'static str,
        Version { annotation, item }: Version,
    ) -> Outcome {
        let sentence = self.compare.sentence;
        // Until it is accepted, a changed parse of raw text is no more than a draft.
        let is_draft = self.is_raw_text(sentence) && !self.is_reviewed(sentence);
        let review =
            self.review_of(if is_draft { Verdict::Draft } else { Verdict::Correct }, Some(annotation));
        self.record(what, vec![(sentence, review)], item)?;
        self.compare
            .put_cursor(if self.compare.shown(Pane::Own).is_some() { Pane::Own } else { Pane::Other }, item);
        Ok(())
    }

    pub(super) fn correct_all(&mut self, changes: Vec<(usize, Arc<Annotation>)>) -> Outcome {
        let done = format!("Rewrote {}; u undoes them all", count(changes.len(), "sentence"));
        let review = |(sentence, annotation)| {
            let from_parser = self.verdict(sentence).is_some_and(|review| review.from_parser);
            let is_draft = self.is_raw_text(sentence) && !self.is_reviewed(sentence);
            let verdict = if is_draft { Verdict::Draft } else { Verdict::Correct };
            (sentence, store::Review { from_parser, ..store::Review::new(verdict, annotation) })
        };
        let reviews = changes.into_iter().map(review).collect();
        self.record("a rewrite", reviews, 0)?;
        if self.review.unsaved.is_empty() { self.say(done) } else { Ok(()) }
    }

    pub(super) fn accept(&mut self) -> Outcome {
        let sentence = self.compare.sentence;
        if self.is_raw_text(sentence) && !self.compare.is_blind {
            self.await_parse();
        }
        if self.compare.pane == Pane::Other && self.repairs.repaired().is_some() {
            return Err("A repaired tree is only for looking at; esc goes back".into());
        }
        let is_predicted =
            self.starts_from_parse() || self.screen == Screen::Compare && self.compare.pane == Pane::Other;
        let shown = self.compare.shown(if is_predicted { Pane::Other } else { Pane::Own });
        let annotation = shown.filter(|shown| shown.kind() != AnnotationKind::Words).cloned();
        let annotation =
            annotation.ok_or("There is no analysis here to accept; w adds a bracket and r a tag")?;
        let is_untouched =
            self.starts_from_parse() || self.treebank.original(sentence).annotation() == Some(&annotation);
        let was_accepted =
            !is_predicted && self.verdict(sentence).is_some_and(|review| review.verdict == Verdict::Accept);
        let verdict = if is_untouched || was_accepted { Verdict::Accept } else { Verdict::Correct };
        let mut review = self.review_of(verdict, Some(annotation));
        review.from_parser |= is_predicted && self.parse().is_some_and(|parse| parse.author.is_none());
        self.record("a verdict", vec![(sentence, review)], self.compare.item)?;
        self.review.accepted += 1;
        self.review.began.get_or_insert_with(Instant::now);
        self.move_on(if is_predicted && !is_untouched {
            "Took the right-hand analysis for"
        } else {
            "Accepted"
        })
    }

    fn set_aside(&mut self, verdict: Verdict, comment: &str, done: &str) -> Outcome {
        let sentence = self.compare.sentence;
        if self.treebank.is_empty() {
            return Err("There are no sentences".into());
        }
        let from_parser = self.verdict(sentence).is_some_and(|review| review.from_parser);
        let review = store::Review {
            verdict,
            annotation: self.annotation(sentence).cloned(),
            from_parser,
            comment: comment.to_owned(),
        };
        self.record("a verdict", vec![(sentence, review)], self.compare.item)?;
        self.move_on(done)
    }

    pub(super) fn skip(&mut self) -> Outcome {
        self.set_aside(Verdict::Skip, "", "Skipped")
    }

    pub(super) fn flag(&mut self) -> Outcome {
        let comment =
            self.verdict(self.compare.sentence).map(|review| review.comment.clone()).unwrap_or_default();
        let flag =
            |workbench: &mut Self, comment: &str| workbench.set_aside(Verdict::Flag, comment, "Flagged");
        self.ask(Prompt::new("Flag, with a comment", flag).holding(comment))
    }

    /// Goes to the next sentence in the list's order. Where saving failed, the work stays on screen.
    fn move_on(&mut self, done: &str) -> Outcome {
        if !self.review.unsaved.is_empty() {
            return Ok(());
        }
        let number = self.compare.sentence + 1;
        let end = if self.step_sentence(true).is_ok() { "" } else { ", the last" };
        self.say(format!("{done} sentence {number}{end}"))
    }

    pub(super) fn undo(&mut self) -> Outcome {
        if !self.review.unsaved.is_empty() {
            let unsaved = std::mem::take(&mut self.review.unsaved);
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
        let last = if back { self.review.done.last() } else { self.review.undone.last() };
        let undo = last
            .ok_or(if back {
                "There is nothing to undo; H lists earlier versions"
            } else {
                "There is nothing to redo"
            })?
            .undo
            .clone();
        self.jobs.cancel(super::jobs::Slot::Reparse);
        let undo = self.revise(|treebank| treebank.undo(&undo))?;
        let super::review::Review { done, undone, .. } = &mut self.review;
        let (from, to) = if back { (done, undone) } else { (undone, done) };
        let Some(step) = from.pop() else { return Ok(()) };
        let (what, place, item) = (step.what, step.place, step.items[usize::from(!back)]);
        to.push(Step { undo, ..step });
        self.turn_to(self.treebank.index_of(place));
        self.compare
            .put_cursor(if self.compare.shown(Pane::Own).is_some() { Pane::Own } else { Pane::Other }, item);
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
        let original =
            self.treebank.original(sentence).annotation().filter(|original| item::count(original) > 0);
        entries.extend(original.map(|original| Entry::new("as in the file", "", restore(original))));
        self.go_to_screen(Screen::Compare);
        self.pick(Picker::new("Restore a version", entries).docked())
    }

    /// Tries once more to save what the journal refused.
    pub(super) fn is_saved(&mut self) -> bool {
        if !self.review.unsaved.is_empty() {
            _ = self.record("an edit", Vec::new(), self.compare.item);
        }
        self.review.unsaved.is_empty()
    }

    pub(super) fn quit(&mut self) -> Outcome {
        if self.is_saved() {
            return self.request(Request::Quit);
        }
        let entries = vec![
            Entry::new("stay, and try again once there is room", "", Action::run(|_| Ok(()))),
            Entry::new("quit, and lose them", "", Action::run(|workbench| workbench.request(Request::Quit))),
        ];
        self.pick(Picker::new(
            format!("Changes to {} are not saved", count(self.review.unsaved.len(), "sentence")),
            entries,
        ))
    }
}
