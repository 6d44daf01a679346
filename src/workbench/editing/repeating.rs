//! Making the last edit again: at the cursor, or wherever the treebank has the same fault.

use std::rc::Rc;
use std::sync::Arc;

use rayon::prelude::*;

use super::apply::{editable, make_edit};
use super::faults::Fault;
use super::transposing::{subject, transposed};
use crate::learn::Progress;
use crate::store::Review;
use crate::treebank::Annotation;
use crate::treebank::edit::Edit;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::{Corpus, once_saved};
use crate::workbench::events::{Correction, Event};
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::keymap::Keymap;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Offers, Popup, Popups};
use crate::workbench::predictions::Predictions;
use crate::workbench::wording::counted;

/// In a larger treebank the same fault is looked for only when that is asked, since even gathering
/// the sentences would hold up the key.
const MOST_SEARCHED_UNASKED: usize = 100_000;

/// The sentences that have a fault, each with its number of such places.
type Found = Vec<(usize, usize)>;

#[derive(Default)]
pub struct Repeater {
    last: Option<Rc<Correction>>,
    /// The sentence that it was made in. The place just mended is no other place.
    sentence: usize,
    found: Found,
}

/// What an edit of a sentence would start from.
fn working<'a>(
    corpus: &'a Corpus,
    predictions: &'a Predictions,
    sentence: usize,
) -> Option<&'a Arc<Annotation>> {
    let own = corpus.annotation(sentence)?;
    if own.is_unanalysed() { predictions.annotation(sentence).or(Some(own)) } else { Some(own) }
}

impl Repeater {
    pub fn hear(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        event: Event,
    ) {
        match event {
            Event::Corrected(correction) => {
                (self.last, self.sentence) = (Some(correction), compare.sentence);
                self.forget_places(jobs);
                if corpus.treebank.len() <= MOST_SEARCHED_UNASKED && !jobs.is_running(Slot::Reading)
                {
                    agenda.then_with(
                        Self::search,
                        (|found| Call::with(Self::mention, found)) as fn(Found) -> Call,
                    );
                }
            }
            Event::Renumbered(_) | Event::Turned => self.forget_places(jobs),
            _ => {}
        }
    }

    fn forget_places(&mut self, jobs: &mut Jobs) {
        jobs.cancel(Slot::SameFault);
        self.found.clear();
    }

    pub fn has_offers(&self) -> bool {
        !self.found.is_empty()
    }

    /// Makes the last edit at the cursor. A bracket goes around the selection, if there is one.
    pub fn repeat(&self, compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
        let Correction { edit, change } =
            self.last.as_deref().ok_or("There is no edit to repeat yet")?;
        let (before, here) = (&change.before.annotation, editable(compare)?);
        subject(edit, before).ok_or("That kind of edit cannot be repeated")?;
        let edit = match (edit, here.annotation.phrases()) {
            (Edit::Wrap { label, .. } | Edit::Bracket { label, .. }, Some(tree))
                if compare.anchor.is_some() =>
            {
                Some(Edit::Wrap { run: compare.run(tree), label: label.clone() })
            }
            _ => transposed(edit, before, &here.annotation, here.item),
        };
        make_edit(compare, agenda, edit.ok_or("The last edit does not fit here")?)
    }

    fn fault(&self) -> Option<Fault> {
        let Correction { edit, change } = self.last.as_deref()?;
        Fault::mended_by(edit, &change.before.annotation)
    }

    /// Looks for the last fault in the background.
    fn search(
        &self,
        corpus: &Corpus,
        predictions: &Predictions,
        jobs: &mut Jobs,
        then: fn(Found) -> Call,
    ) {
        let Some(fault) = self.fault() else { return };
        let all: Vec<_> = (0..corpus.treebank.len())
            .map(|at| working(corpus, predictions, at).filter(|_| at != self.sentence).cloned())
            .collect();
        let search = move |progress: &dyn Progress| {
            let places = |(sentence, own): (usize, Option<Arc<Annotation>>)| {
                progress.advance(1).ok()?;
                Some((sentence, fault.places(&own?).count())).filter(|found| found.1 > 0)
            };
            Ok(all.into_par_iter().enumerate().filter_map(places).collect())
        };
        jobs.start(Slot::SameFault, search, then);
    }

    fn mention(&mut self, keymap: &Keymap, notices: &mut Notices, found: Found) -> Outcome {
        let places: usize = found.iter().map(|own| own.1).sum();
        self.found = found;
        // What was said of the edit itself matters more, and the hint bar makes the offer too.
        if places == 0 || notices.shown().is_some() {
            return Ok(());
        }
        let (places, key) = (counted(places, "other place"), keymap.way_to("same-fault"));
        notices.say(format!("The same fault may be in {places}; {key} goes through them"))
    }

    pub fn go_through_same_fault(&self, agenda: &mut Agenda) -> Outcome {
        self.last
            .as_ref()
            .ok_or("Correct something first; this then finds the same fault elsewhere")?;
        self.fault().ok_or("That kind of edit cannot be made elsewhere")?;
        agenda
            .then_with(Self::search, (|found| Call::with(Self::offer, found)) as fn(Found) -> Call);
        agenda.then_with(Jobs::await_end, Slot::SameFault);
        Ok(())
    }

    fn offer(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        compare: &Compare,
        agenda: &mut Agenda,
        mut found: Found,
    ) -> Outcome {
        const NONE: &str = "No other place has the same fault";
        self.found.clear();
        let (fault, places) = (self.fault().ok_or(NONE)?, found.iter().map(|own| own.1).sum());
        found.sort_by_key(|&(sentence, _)| sentence < compare.sentence);
        let with_analysis = |(at, _)| Some((at, Arc::clone(working(corpus, predictions, at)?)));
        let sentences = found.into_iter().filter_map(with_analysis).collect();
        let find = Box::new(move |own: &Arc<Annotation>| fault.places(own).collect());
        agenda.then_with(
            show_offer,
            Offers::new(find, sentences, places, compare.sentence).ok_or(NONE)?,
        );
        Ok(())
    }
}

fn show_offer(compare: &mut Compare, popups: &mut Popups, offers: Offers) -> Outcome {
    compare.start_on(offers.sentence());
    popups.open(Popup::SameFault(offers))
}

/// Answers a key for offers that were taken off the stack of pop-ups. However they end, what was
/// confirmed is kept.
pub fn press_in_offers(agenda: &mut Agenda, mut offers: Offers, key: &str) {
    let goes_on = match key {
        "y" | "enter" => offers.answer(true),
        "n" | "space" => offers.answer(false),
        "!" => {
            while offers.answer(true) {}
            false
        }
        _ => !matches!(key, "esc" | "ctrl-c" | "q"),
    };
    if goes_on {
        return agenda.then_with(show_offer, offers);
    }
    let home = offers.home;
    agenda.then(move |compare: &mut Compare| compare.start_on(home));
    agenda.emit(Event::PanesOutdated);
    if !offers.mended.is_empty() {
        once_saved(agenda, Call::with(record_mended, offers));
    }
}

fn record_mended(
    corpus: &mut Corpus,
    compare: &Compare,
    notices: &mut Notices,
    agenda: &mut Agenda,
    Offers { mended, counts: [confirmed, ..], .. }: Offers,
) -> Outcome {
    let sentences = counted(mended.len(), "sentence");
    let review = |(sentence, after): (usize, Arc<Annotation>)| {
        let is_parse = corpus.annotation(sentence).is_some_and(|own| own.is_unanalysed());
        let from_parser = corpus.is_from_parser(sentence) || is_parse && !after.is_unanalysed();
        (sentence, Review { from_parser, ..Review::new(corpus.verdict_on_edit(sentence), after) })
    };
    let reviews = mended.into_iter().map(review).collect();
    corpus.revise_undoably(compare, agenda, "the same fix in other places", |treebank| {
        treebank.record_rewrite(reviews)
    })?;
    notices.say(format!("Mended {} in {sentences}; u undoes them all", counted(confirmed, "place")))
}
