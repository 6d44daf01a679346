//! Verdicts and edits, on their way to the journal.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::popup::Prompt;
use super::{Outcome, Pane, Screen, Workbench, counted, thousands};
use crate::formats::Document;
use crate::store::{self, Review, StoreError, Verdict};
use crate::treebank::edit::{Version, adopted};
use crate::treebank::{Annotation, AnnotationKind};

/// The verdicts in force, counted.
#[derive(Default)]
pub struct Tally {
    /// How many sentences have each verdict.
    verdicts: [usize; 5],
    /// The sentences with a verdict, as they were when last counted. Only they can differ from their files.
    counted: Vec<(usize, Option<Arc<Annotation>>)>,
}

impl Tally {
    pub fn of(&self, verdict: Verdict) -> usize {
        self.verdicts[verdict as usize]
    }

    /// How many sentences are accepted or corrected.
    pub fn reviewed(&self) -> usize {
        self.of(Verdict::Accept) + self.of(Verdict::Correct)
    }
}

impl Workbench {
    /// The verdict in force on a sentence.
    pub fn verdict(&self, sentence: usize) -> Option<&Review> {
        let saved = || (sentence < self.treebank.len()).then(|| self.treebank.review(sentence))?;
        self.saving.refused.get(&sentence).or_else(saved)
    }

    pub(super) fn is_reviewed(&self, sentence: usize) -> bool {
        self.verdict(sentence).is_some_and(|review| review.verdict.is_reviewed())
    }

    /// Whether it has no verdict, or is only a draft.
    pub(super) fn awaits_verdict(&self, sentence: usize) -> bool {
        self.verdict(sentence).is_none_or(|review| review.verdict == Verdict::Draft)
    }

    /// Whether there is anything to score against: a treebank, or reviewed sentences of raw text.
    pub fn has_gold(&self) -> bool {
        let is_treebank = |document: &Document| document.format().kind() != AnnotationKind::Words;
        self.tally.reviewed() > 0 || !self.treebank.is_empty() && self.treebank.documents().any(is_treebank)
    }

    pub fn is_raw_text(&self, sentence: usize) -> bool {
        sentence < self.treebank.len()
            && self.treebank.document(sentence).format().kind() == AnnotationKind::Words
    }

    pub(super) fn with_verdicts(&self) -> Vec<usize> {
        let mut sentences = self.treebank.with_verdicts();
        let only_refused =
            |&&sentence: &&usize| sentence < self.treebank.len() && self.treebank.review(sentence).is_none();
        sentences.extend(self.saving.refused.keys().filter(only_refused));
        sentences
    }

    pub(super) fn count_verdicts(&mut self) {
        let (mut tally, mut counted) = ([0; 5], Vec::new());
        for sentence in self.with_verdicts() {
            if let Some(review) = self.verdict(sentence) {
                tally[review.verdict as usize] += 1;
                counted.push((sentence, self.annotation(sentence).cloned()));
            }
        }
        (self.tally.verdicts, self.tally.counted) = (tally, counted);
    }

    /// A review of the sentence on screen that keeps the note of where its tree began.
    pub(super) fn review_of(&self, verdict: Verdict, annotation: Option<Arc<Annotation>>) -> Review {
        let earlier = self.verdict(self.compare.sentence).is_some_and(|review| review.from_parser);
        Review {
            verdict,
            annotation,
            from_parser: earlier || self.starts_from_parse(),
            comment: self.standing_comment(),
        }
    }

    /// Journals some verdicts as one step. `item` is where the cursor is afterwards.
    fn record(&mut self, what: &'static str, reviews: Vec<(usize, Review)>, item: usize) -> Outcome {
        let before: Vec<_> =
            reviews.iter().map(|&(sentence, _)| (sentence, self.annotation(sentence).cloned())).collect();
        let mut all = self.saving.refused.clone();
        all.extend(reviews);
        match self.treebank.record_all(all.clone().into_iter().collect()) {
            Ok(undo) => {
                self.saving.refused.clear();
                self.remember(what, undo, item);
            }
            Err(error @ StoreError::Io(..)) => {
                self.saving.refused = all;
                self.say_not_saved(&error);
            }
            Err(refusal) => return Err(refusal.into()),
        }
        self.changed(before);
        Ok(())
    }

    /// Brings everything up to date with sentences that may no longer be as given.
    pub(super) fn changed(&mut self, before: Vec<(usize, Option<Arc<Annotation>>)>) {
        self.count_verdicts();
        let mut has_changed = false;
        for (sentence, old) in before {
            let new = self.annotation(sentence).cloned();
            if new != old {
                has_changed = true;
                self.measure_again(sentence);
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
        if !self.popups.is_empty() || self.saving.has_failed() || self.is_saving() {
            return false;
        }
        let footing = self.footing();
        let has_news = self.treebank.refresh();
        if has_news {
            self.take_in(footing);
            self.refresh();
        }
        has_news
    }

    /// Does something to the treebank that may change any sentence, or their number.
    pub(super) fn revise<T>(&mut self, change: impl FnOnce(&mut store::Treebank) -> T) -> T {
        let footing = self.footing();
        let result = change(&mut self.treebank);
        self.take_in(footing);
        result
    }

    /// How many sentences there are, and the place of the one on screen.
    fn footing(&self) -> (usize, Option<store::Place>) {
        let length = self.treebank.len();
        (length, (length > 0).then(|| self.treebank.place(self.compare.sentence)))
    }

    fn take_in(&mut self, (length, place): (usize, Option<store::Place>)) {
        if length != self.treebank.len() {
            return self.renumbered(place.map_or(0, |place| self.treebank.index_of(place)));
        }
        let mut before: FxHashMap<_, _> = self.tally.counted.drain(..).collect();
        for sentence in self.with_verdicts() {
            before.entry(sentence).or_insert_with(|| self.treebank.original(sentence).shared().cloned());
        }
        let moved = |(sentence, old): &(usize, Option<Arc<Annotation>>)| {
            old.as_ref().map(Arc::as_ptr) != self.annotation(*sentence).map(Arc::as_ptr)
        };
        self.changed(before.into_iter().filter(moved).collect());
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
        self.compare.put_cursor(self.compare.leftmost(), item);
        Ok(())
    }

    pub(super) fn correct_all(&mut self, changes: Vec<(usize, Arc<Annotation>)>) -> Outcome {
        let done = format!("Rewrote {}; u undoes them all", counted(changes.len(), "sentence"));
        let review = |(sentence, annotation)| {
            let from_parser = self.verdict(sentence).is_some_and(|review| review.from_parser);
            let is_draft = self.is_raw_text(sentence) && !self.is_reviewed(sentence);
            let verdict = if is_draft { Verdict::Draft } else { Verdict::Correct };
            (sentence, Review { from_parser, ..Review::new(verdict, annotation) })
        };
        let reviews = changes.into_iter().map(review).collect();
        self.record("a rewrite", reviews, 0)?;
        if self.saving.refused.is_empty() { self.say(done) } else { Ok(()) }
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
        let own = self.annotation(sentence).filter(|_| is_predicted);
        let annotation = own.map_or_else(|| Arc::clone(&annotation), |own| adopted(own, &annotation));
        let is_untouched =
            self.starts_from_parse() || self.treebank.original(sentence).shared() == Some(&annotation);
        let was_accepted =
            !is_predicted && self.verdict(sentence).is_some_and(|review| review.verdict == Verdict::Accept);
        let verdict = if is_untouched || was_accepted { Verdict::Accept } else { Verdict::Correct };
        let mut review = self.review_of(verdict, Some(annotation));
        review.from_parser |= is_predicted && self.rival().is_none_or(|rival| !rival.is_person);
        self.record("a verdict", vec![(sentence, review)], self.compare.item)?;
        self.pace.count_sentence();
        self.move_on("Accepted")?;
        if is_predicted && !is_untouched && self.saving.refused.is_empty() {
            self.warn(format!(
                "The right-hand analysis has replaced sentence {}; u undoes that",
                sentence + 1
            ));
        }
        Ok(())
    }

    fn set_aside(&mut self, verdict: Verdict, comment: &str, done: &str) -> Outcome {
        let sentence = self.compare.sentence;
        if self.treebank.is_empty() {
            return Err("There are no sentences".into());
        }
        let from_parser = self.verdict(sentence).is_some_and(|review| review.from_parser);
        let review = Review {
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
        if !self.saving.refused.is_empty() {
            return Ok(());
        }
        let number = self.compare.sentence + 1;
        let end = if self.advance_queue().is_ok() { "" } else { ", the last" };
        let [reviewed, all] = [self.tally.reviewed(), self.treebank.len()].map(thousands);
        // A wide header has the pace at all times.
        let shows_pace = self.pace.is_known() && self.compare.room.0 < 140;
        let pace = if shows_pace { format!(" · {}", self.pace) } else { String::new() };
        self.say(format!("{done} sentence {number}{end} · {reviewed} of {all} done{pace}"))
    }

    /// Offers the journal again what it refused.
    pub(super) fn record_refused(&mut self) {
        if !self.saving.refused.is_empty() {
            _ = self.record("an edit", Vec::new(), self.compare.item);
        }
    }
}
