//! Parsing in the background: the n-best of the sentence on screen, and the best of the others.

use std::sync::Arc;

use rayon::prelude::*;

use super::Predictions;
use super::parse::{Best, Parse, predict};
use super::summaries::summarised;
use crate::learn::Progress;
use crate::model::{Model, PredictOptions};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;

const N_BEST: usize = 10;
/// In a treebank too large to parse whole, so many sentences are parsed on each side of the cursor.
const NEAR: usize = 100;
/// So many sentences after the cursor are parsed again when the model has learned more.
const AHEAD: usize = 10;
/// The words that one job parses. It is short, so that the next one soon follows the cursor.
const BATCH_WORDS: usize = 2500;
/// The first job is shorter still, so that the first screen gets its parses at once.
const FIRST_BATCH_WORDS: usize = 125;

/// A sentence's number, its best parse, and the analysis that was parsed.
type Parsed = (usize, Best, Option<Arc<Annotation>>);

impl Predictions {
    /// Starts the parsing that is due.
    pub fn tend(&mut self, corpus: &Corpus, compare: &Compare, screens: &Screens, jobs: &mut Jobs) {
        let Some(model) = self.parser().cloned() else { return };
        let (current, screen) = (compare.sentence, screens.current());
        let is_asked = self.ranked.as_ref().is_some_and(|(sentence, _)| *sentence == current);
        let is_shown = current < corpus.treebank.len() && screen == Screen::Compare;
        // While keys repeat, one job at a time is enough: its end starts the next.
        if is_shown && !is_asked && !jobs.is_running(Slot::NBest) {
            self.start_n_best(corpus, jobs, Arc::clone(&model), current);
        }
        self.unadvised.take_if(|(sentence, _)| *sentence != current);
        let has_asked_trees = self.unadvised.as_ref().is_some_and(|(own, _)| *own == current);
        if is_shown && model.encoder().is_some() && self.best(current).is_none() && !has_asked_trees
        {
            self.start_unadvised(corpus, jobs, &model, current);
        }
        if (self.done < corpus.treebank.len() || self.edition > 0) && !jobs.is_running(Slot::Batch)
        {
            self.start_batch(
                corpus,
                jobs,
                self.successor.clone().unwrap_or(model),
                current,
                screen,
            );
        }
    }

    /// Holds up the agenda until the sentence on screen has its parse, if one is on its way.
    pub fn await_parse(&self, compare: &Compare, jobs: &mut Jobs, agenda: &mut Agenda) {
        let slots = [Slot::Model, Slot::NBest, Slot::Unadvised, Slot::Batch];
        if self.best(compare.sentence).is_none()
            && self.parses(compare.sentence).is_empty()
            && slots.into_iter().any(|slot| jobs.is_running(slot))
            && jobs.await_next(agenda)
        {
            agenda.then(Self::await_parse);
        }
    }

    fn start_n_best(
        &mut self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        model: Arc<Model>,
        sentence: usize,
    ) {
        self.ranked = Some((sentence, Vec::new()));
        let own = corpus.annotation(sentence).cloned();
        let options = PredictOptions { best: N_BEST, ..self.options() };
        let rank = move |_: &dyn Progress| {
            Ok((sentence, predict(&model, own.as_deref(), &options).map(summarised)))
        };
        jobs.start(Slot::NBest, rank, |ranked| Call::with(Self::take_n_best, ranked));
    }

    fn take_n_best(
        &mut self,
        corpus: &Corpus,
        agenda: &mut Agenda,
        (sentence, parses): (usize, Result<Vec<Parse>, String>),
    ) {
        let own = corpus.annotation(sentence).map(Arc::as_ref);
        let first = parses.as_ref().map(|parses| parses[0].clone()).map_err(String::clone);
        let edition = self.edition - usize::from(self.successor.is_some());
        self.set(sentence, Some(Best::new(own, first).of(edition)));
        self.ranked = Some((sentence, parses.unwrap_or_default()));
        agenda.then_with(Self::give_way_to_advice, sentence);
    }

    /// The unparsed or outdated sentences that lie nearest to the cursor, as many as one job takes.
    fn next_batch(&self, corpus: &Corpus, current: usize) -> Vec<(usize, Option<Arc<Annotation>>)> {
        let count = corpus.treebank.len();
        let distance = if self.is_complete() { NEAR } else { count };
        let outward = (0..distance)
            .flat_map(|away| [current.checked_add(away), current.checked_sub(away + 1)])
            .flatten();
        let budget = if self.done == 0 { FIRST_BATCH_WORDS } else { BATCH_WORDS };
        let (mut batch, mut words) = (Vec::new(), 0);
        let is_due = |at: usize| match self.best(at) {
            None => true,
            Some(_) => {
                (current + 1..=current + AHEAD).contains(&at) && self.is_outdated(corpus, at)
            }
        };
        for sentence in outward.filter(|&at| at < count && is_due(at)) {
            let own = corpus.annotation(sentence).cloned();
            words += own.as_ref().map_or(1, |own| own.word_count());
            batch.push((sentence, own));
            if words >= budget {
                break;
            }
        }
        batch
    }

    fn start_batch(
        &self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        model: Arc<Model>,
        current: usize,
        screen: Screen,
    ) {
        let batch = self.next_batch(corpus, current);
        if batch.is_empty() {
            return;
        }
        // One core is left for the keys, unless the Errors screen is waiting.
        let share = match screen {
            Screen::Errors => 1,
            _ => batch.len().div_ceil(rayon::current_num_threads().max(2) - 1),
        };
        let (options, was_complete, edition) = (self.options(), self.is_complete(), self.edition);
        let parse = move |progress: &dyn Progress| {
            let best = |(sentence, own): (usize, Option<Arc<Annotation>>)| {
                progress.advance(1)?;
                let parses = predict(&model, own.as_deref(), &options);
                let parse = parses.map(|mut parses| parses.swap_remove(0));
                Ok((sentence, Best::new(own.as_deref(), parse).of(edition), own))
            };
            batch.into_par_iter().with_min_len(share).map(best).collect::<Result<Vec<_>, _>>()
        };
        jobs.start(Slot::Batch, parse, move |parsed| {
            Call::with(Self::take_batch, (parsed, was_complete))
        });
    }

    fn take_batch(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        (parsed, was_complete): (Vec<Parsed>, bool),
    ) {
        for (sentence, best, own) in parsed {
            // The tree on screen never moves.
            let is_older = |old: &Best| old.edition < best.edition && sentence != compare.sentence;
            if self.best(sentence).is_none_or(is_older) {
                self.set(sentence, Some(best));
                if !corpus.is_unchanged(sentence, own.as_ref()) {
                    self.rescore(corpus, jobs, agenda, sentence);
                }
            }
        }
        if self.is_complete() && !was_complete {
            agenda.emit(Event::ParsingEnded);
        }
    }
}
