//! A sentence's errors in Compare: stepping through them, and repairing them one at a time.

use std::sync::Arc;

use super::sides::{counterpart, starting_parse};
use crate::learn::Progress;
use crate::score::{self, ErrorFound};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::predictions::Predictions;
use crate::workbench::queue::Queue;
use crate::workbench::results::Results;
use crate::workbench::wording::counted;

/// A gold analysis and a parse.
type GoldAndParse = [Arc<Annotation>; 2];

#[derive(Default)]
pub struct Repairs {
    /// The pair that was last scored, with the errors of its parse.
    found: Option<(GoldAndParse, Vec<ErrorFound>)>,
    /// The error that was last stepped to.
    at: Option<usize>,
    /// The parse after its first repairs, and how many those are.
    made: Option<(Arc<Annotation>, usize)>,
}

fn pair_on_screen(
    compare: &Compare,
    corpus: &Corpus,
    predictions: &Predictions,
    results: &Results,
) -> Option<GoldAndParse> {
    let has_gold = starting_parse(compare, corpus, predictions).is_none();
    let own = corpus.annotation(compare.sentence).filter(|_| has_gold)?;
    Some([own, counterpart(compare, predictions, results)?].map(Arc::clone))
}

impl Repairs {
    pub fn hear(&mut self, event: Event) {
        if let Event::Turned = event {
            self.clear();
        }
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn repaired(&self) -> Option<&Arc<Annotation>> {
        self.made.as_ref().map(|(annotation, _)| annotation)
    }

    fn errors(&self) -> &[ErrorFound] {
        self.found.as_ref().map_or(&[], |(_, found)| found)
    }

    /// Forgets the errors of a pair that has changed, and has those of the new one found.
    pub fn tend(
        &mut self,
        compare: &Compare,
        corpus: &Corpus,
        predictions: &Predictions,
        results: &Results,
        jobs: &mut Jobs,
    ) {
        let pair = pair_on_screen(compare, corpus, predictions, results);
        if self.found.as_ref().map(|(known, _)| known) == pair.as_ref() {
            return;
        }
        self.clear();
        if let Some(pair) = pair.filter(|_| !jobs.is_running(Slot::Repairs)) {
            let find = move |_: &dyn Progress| Ok((score::errors(&pair[0], &pair[1]), pair));
            jobs.start(Slot::Repairs, find, |(found, pair)| {
                Call::new(move |repairs: &mut Self| repairs.found = Some((pair, found)))
            });
        }
    }

    /// Finds them at once, for a command that cannot wait.
    fn find_now(
        &mut self,
        compare: &Compare,
        corpus: &Corpus,
        predictions: &Predictions,
        results: &Results,
        jobs: &mut Jobs,
    ) {
        self.tend(compare, corpus, predictions, results, jobs);
        let pair = pair_on_screen(compare, corpus, predictions, results);
        if let Some(pair) = pair.filter(|_| self.found.is_none()) {
            jobs.cancel(Slot::Repairs);
            let found = score::errors(&pair[0], &pair[1]);
            self.found = Some((pair, found));
        }
    }

    /// The error that was stepped to, or else the classes of them all.
    pub fn summary(&self, compare: &Compare) -> Option<String> {
        let (_, found) = self
            .found
            .as_ref()
            .filter(|(_, found)| !found.is_empty() && !compare.is_previewing())?;
        Some(match (self.at, &self.made) {
            (_, Some((_, made))) => {
                format!("{made} of {} made · esc goes back", counted(found.len(), "repair"))
            }
            (Some(at), _) => {
                format!("error {} of {}: {}", at + 1, found.len(), found[at].class.name())
            }
            _ => {
                let mut classes: Vec<_> = found.iter().map(|error| error.class).collect();
                classes.sort_unstable();
                classes.dedup();
                let names: Vec<_> = classes.into_iter().map(|class| class.name()).collect();
                format!("{}: {}", counted(found.len(), "error"), names.join(", "))
            }
        })
    }

    /// Goes to the next or the previous error, in this sentence or in another.
    pub fn step(&mut self, agenda: &mut Agenda, forward: bool) {
        self.made = None;
        agenda.then(Self::find_now);
        agenda.then_with(Self::step_within, forward);
    }

    fn step_within(&self, agenda: &mut Agenda, forward: bool) {
        let next = match forward {
            true => Some(self.at.map_or(0, |at| at + 1)),
            false => self.at.and_then(|at| at.checked_sub(1)),
        };
        match next.filter(|&next| next < self.errors().len()) {
            Some(next) => agenda.then_with(Self::go_to, next),
            None => agenda.then_with(go_to_wrong_sentence, forward),
        }
    }

    fn go_to(&mut self, notices: &mut Notices, agenda: &mut Agenda, at: usize) -> Outcome {
        self.at = Some(at);
        let error = &self.errors()[at];
        let words = error.words.clone();
        agenda.emit(Event::PanesOutdated);
        agenda.then(move |compare: &mut Compare| compare.point_at(compare.pane, &words));
        notices.say(format!("{}: {}", error.class.name(), error.description))
    }

    /// Mends the next error in the prediction on screen. The treebank does not change.
    pub fn repair(agenda: &mut Agenda) {
        agenda.then(Self::find_now);
        agenda.then(Self::make_next);
    }

    fn make_next(&mut self, notices: &mut Notices, agenda: &mut Agenda) -> Outcome {
        let made = self.made.as_ref().map_or(0, |&(_, made)| made);
        let unfinished = self.found.as_ref().filter(|(_, found)| made < found.len());
        let ([gold, parse], _) = unfinished.ok_or("There is nothing left to repair")?;
        self.made = Some((Arc::new(score::repaired(gold, parse, made + 1)), made + 1));
        self.go_to(notices, agenda, made)
    }
}

/// Goes to the nearest sentence of the queue that has an error, and to the nearest error in it.
fn go_to_wrong_sentence(
    queue: &Queue,
    predictions: &Predictions,
    jobs: &Jobs,
    compare: &mut Compare,
    agenda: &mut Agenda,
    forward: bool,
) -> Outcome {
    let score = |sentence: usize| predictions.best(sentence)?.score;
    let is_wrong = |&sentence: &usize| score(sentence).is_some_and(|score| score < 100.0);
    let end = match jobs.is_running(Slot::Batch) {
        true => "No more errors among the sentences parsed so far",
        false => "There are no more errors",
    };
    let sentence = queue.beyond(compare.sentence, forward).find(is_wrong).ok_or(end)?;
    compare.turn_to(agenda, sentence);
    agenda.then(Repairs::find_now);
    agenda.then(move |repairs: &Repairs, agenda: &mut Agenda| {
        if let Some(last) = repairs.errors().len().checked_sub(1) {
            agenda.then_with(Repairs::go_to, if forward { 0 } else { last });
        }
    });
    Ok(())
}
