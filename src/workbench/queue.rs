//! The queue of sentences: its order, its filter, and moving along it.

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use rayon::prelude::*;

use super::agenda::Agenda;
use super::call::Call;
use super::compare::Compare;
use super::corpus::{Analyses, Corpus};
use super::events::Event;
use super::jobs::{Jobs, Slot};
use super::motion::Motion;
use super::notices::Notices;
use super::outcome::Outcome;
use super::popup::{Action, Entry, Picker, Popups, Prompt};
use super::predictions::Predictions;
use super::results::Results;
use super::screen::Screen;
use super::screens::Screens;
use crate::learn::Progress;
use crate::store::Verdict;

/// Up to so many changed sentences are measured again at once. More would hold up a key.
const MOST_MEASURED: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    File,
    Doubt,
    Disagreement,
    Shortest,
    Longest,
    State,
}

impl Order {
    const ALL: [Self; 6] =
        [Self::File, Self::Doubt, Self::Disagreement, Self::Shortest, Self::Longest, Self::State];

    pub fn name(self) -> &'static str {
        match self {
            Self::File => "as in the file",
            Self::Doubt => "least confident first",
            Self::Disagreement => "lowest score first",
            Self::Shortest => "shortest first",
            Self::Longest => "longest first",
            Self::State => "flagged, drafts and unreviewed first",
        }
    }
}

pub struct Queue {
    /// The sentences that are listed, in order.
    pub rows: Vec<usize>,
    pub order: Order,
    pub filter: String,
    /// The sentences that pass the filter, the closest first.
    passing: Option<Vec<usize>>,
    /// Whether the order has changed since the queue was last taken from the top.
    is_reordered: bool,
    /// The length of every sentence, once an order has needed it. Measuring again would hold up a
    /// key.
    lengths: Vec<usize>,
}

/// How well each word of a filter fits some word of a sentence, if all do.
fn closeness(matcher: &SkimMatcherV2, words: &[&str], filter: &str) -> Option<i64> {
    let best = |wanted: &str| {
        let fitting = words.iter().filter(|word| word.len() >= wanted.len());
        fitting
            .filter_map(|word| Some(matcher.fuzzy_match(word, wanted)? - word.len() as i64))
            .max()
    };
    filter.split_ascii_whitespace().map(best).sum()
}

impl Queue {
    pub fn new(sentences: usize) -> Self {
        Self {
            rows: (0..sentences).collect(),
            order: Order::File,
            filter: String::new(),
            passing: None,
            is_reordered: false,
            lengths: Vec::new(),
        }
    }

    pub fn hear(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        results: &Results,
        jobs: &mut Jobs,
        event: Event,
    ) {
        match event {
            Event::Edited(sentences) if sentences.len() > MOST_MEASURED => self.lengths.clear(),
            Event::Edited(sentences) => {
                for &sentence in sentences.iter() {
                    if let Some(length) = self.lengths.get_mut(sentence) {
                        *length = corpus.length(sentence);
                    }
                }
            }
            Event::Renumbered(_) => {
                jobs.cancel(Slot::Filter);
                *self = Self { order: self.order, ..Self::new(corpus.treebank.len()) };
                self.arrange(corpus, predictions, results);
            }
            Event::ParsingEnded
            | Event::ResultsChanged
            | Event::ScreenOpened(Screen::Sentences) => self.arrange(corpus, predictions, results),
            _ => {}
        }
    }

    pub fn row_of(&self, sentence: usize) -> Option<usize> {
        self.rows.iter().position(|&other| other == sentence)
    }

    /// Lists the sentences that pass the filter and have a result, in the chosen order.
    fn arrange(&mut self, corpus: &Corpus, predictions: &Predictions, results: &Results) {
        if matches!(self.order, Order::Shortest | Order::Longest) && self.lengths.is_empty() {
            self.lengths =
                (0..corpus.treebank.len()).map(|sentence| corpus.length(sentence)).collect();
        }
        let mut rows = self.passing.clone().unwrap_or_else(|| (0..corpus.treebank.len()).collect());
        if let Some(results) = results.list() {
            let mut ranks = vec![None; corpus.treebank.len()];
            results
                .places
                .iter()
                .enumerate()
                .rev()
                .for_each(|(rank, place)| ranks[place.sentence] = Some(rank));
            rows.retain(|&sentence| ranks[sentence].is_some());
            rows.sort_by_key(|&sentence| ranks[sentence]);
        }
        let figure =
            |value: Option<f32>| value.map_or(i64::MAX, |value| i64::from(value.to_bits()));
        let key = |&sentence: &usize| match self.order {
            Order::File => 0,
            Order::Doubt => figure(predictions.best(sentence).and_then(|best| best.confidence)),
            Order::Disagreement => figure(predictions.best(sentence).and_then(|best| best.score)),
            Order::Shortest => self.lengths[sentence] as i64,
            Order::Longest => -(self.lengths[sentence] as i64),
            Order::State => match corpus.verdict(sentence) {
                Some(Verdict::Flag) => 0,
                Some(Verdict::Draft) => 1,
                None => 2,
                Some(Verdict::Skip) => 3,
                Some(Verdict::Correct) => 4,
                Some(Verdict::Accept) => 5,
            },
        };
        if self.order != Order::File {
            let mut keyed: Vec<_> = rows.iter().map(|row| (key(row), *row)).collect();
            keyed.sort_by_key(|&(key, _)| key);
            rows = keyed.into_iter().map(|(_, row)| row).collect();
            self.is_reordered |= rows != self.rows;
        }
        self.rows = rows;
    }

    fn go_to_top(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        results: &Results,
        agenda: &mut Agenda,
    ) {
        self.arrange(corpus, predictions, results);
        self.is_reordered = false;
        if let Some(&first) = self.rows.first() {
            agenda.then_with(Results::go_to_sentence, first);
        }
    }

    /// Moves on after a verdict. A sorted queue passes over what is done, and when parsing has
    /// sorted it anew it starts again from its top.
    pub fn advance(
        &mut self,
        corpus: &Corpus,
        results: &Results,
        compare: &Compare,
        agenda: &mut Agenda,
    ) -> Outcome {
        let is_sorted = self.order != Order::File && results.list().is_none();
        let from_top = std::mem::take(&mut self.is_reordered);
        let ahead = self.beyond(compare.sentence, true).filter(|_| !from_top);
        let mut waiting = ahead.chain(self.rows.iter().copied()).take_while(|_| is_sorted);
        match waiting.find(|&sentence| corpus.awaits_verdict(sentence)) {
            Some(sentence) => agenda.then_with(Results::go_to_sentence, sentence),
            None => self.step_sentence(compare, agenda, true)?,
        }
        Ok(())
    }

    pub fn pick_order(&self, popups: &mut Popups) -> Outcome {
        let entry =
            |order: Order| Entry::new(order.name(), "", Action::Run(Call::with(Self::sort, order)));
        let picker = Picker::new("Order of the sentences", Order::ALL.map(entry).into());
        popups.pick(picker.selecting(self.order as usize))
    }

    fn sort(
        &mut self,
        predictions: &Predictions,
        screens: &Screens,
        notices: &mut Notices,
        agenda: &mut Agenda,
        order: Order,
    ) {
        self.order = order;
        agenda.then(Self::go_to_top);
        if screens.current() == Screen::Compare {
            agenda.then(Self::go_to_first_awaiting);
        }
        if matches!(order, Order::Doubt | Order::Disagreement) && !predictions.is_complete() {
            notices.warn("Sentences that are not parsed yet come last, until parsing ends");
        }
    }

    fn go_to_first_awaiting(&self, corpus: &Corpus, agenda: &mut Agenda) {
        if let Some(&first) = self.rows.iter().find(|&&row| corpus.awaits_verdict(row)) {
            agenda.then_with(Results::go_to_sentence, first);
        }
    }

    pub fn ask_for_filter(&self, popups: &mut Popups) -> Outcome {
        let prompt = Prompt::new("Filter", |_| Call::nothing())
            .holding(&self.filter)
            .live(|filter| Call::with(Self::filter_by, filter));
        popups.ask(prompt.advising("Some letters of some words, in any order of words"))
    }

    pub fn filter_by(
        &mut self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        filter: String,
    ) {
        filter.trim_ascii().clone_into(&mut self.filter);
        if self.filter.is_empty() {
            jobs.cancel(Slot::Filter);
            self.passing = None;
            return agenda.then(Self::arrange);
        }
        let (filter, annotations) = (self.filter.clone(), corpus.annotations());
        let pass = move |progress: &dyn Progress| Ok(passing(&annotations, &filter, progress));
        jobs.start(Slot::Filter, pass, |passing| Call::with(Self::take_passing, passing));
    }

    fn take_passing(&mut self, agenda: &mut Agenda, passing: Vec<usize>) {
        self.passing = Some(passing);
        agenda.then(Self::go_to_top);
    }

    pub fn step(&self, compare: &Compare, agenda: &mut Agenda, motion: Motion) {
        let row = self.row_of(compare.sentence).map_or(0, |row| motion.along(row, self.rows.len()));
        if let Some(&sentence) = self.rows.get(row) {
            agenda.then_with(Results::go_to_sentence, sentence);
        }
    }

    /// The listed sentences after or before `current`, nearest first.
    pub fn beyond(&self, current: usize, forward: bool) -> impl Iterator<Item = usize> {
        let rows = &self.rows;
        // A sentence that is not listed stands where its number would.
        let (before, after) = self.row_of(current).map_or_else(
            || [rows.iter().position(|&other| other > current).unwrap_or(rows.len()); 2].into(),
            |row| (row, row + 1),
        );
        let (later, earlier) =
            if forward { (&rows[after..], &[][..]) } else { (&[][..], &rows[..before]) };
        later.iter().chain(earlier.iter().rev()).copied()
    }

    pub fn step_sentence(&self, compare: &Compare, agenda: &mut Agenda, forward: bool) -> Outcome {
        let end = if forward { "This is the last sentence" } else { "This is the first sentence" };
        let next = self.beyond(compare.sentence, forward).next().ok_or(end)?;
        agenda.then_with(Results::go_to_sentence, next);
        Ok(())
    }
}

/// The sentences that fit a filter, the closest first.
pub fn passing(annotations: &Analyses, filter: &str, progress: &dyn Progress) -> Vec<usize> {
    let matcher = SkimMatcherV2::default().smart_case();
    let rank = |sentence: usize| {
        progress.advance(1).ok()?;
        let mut words = annotations[sentence].as_ref()?.words();
        // Japanese is typed without regard to where its words end.
        let unspaced = if filter.is_ascii() { String::new() } else { words.concat() };
        words.push(&unspaced);
        Some((-closeness(&matcher, &words, filter)?, sentence))
    };
    let mut ranked: Vec<_> = (0..annotations.len()).into_par_iter().filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, sentence)| sentence).collect()
}
