//! The list of sentences: its order, its filter, and moving along it.

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use rayon::prelude::*;

use super::jobs::Slot;
use super::popup::{Action, Entry, Picker, Prompt};
use super::{Motion, Outcome, Screen, Workbench};
use crate::learn::Progress;
use crate::store::Verdict;
use crate::treebank::Annotation;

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

pub struct SentenceList {
    /// The sentences that are listed, in order.
    pub rows: Vec<usize>,
    pub order: Order,
    pub filter: String,
    /// The sentences that pass the filter, the closest first.
    passing: Option<Vec<usize>>,
    /// Whether the order has changed since the queue was last taken from the top.
    is_reordered: bool,
    /// Of every sentence, once an order has needed them. Visiting each tree again would hold up a key.
    lengths: Vec<usize>,
}

impl SentenceList {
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

    pub fn row_of(&self, sentence: usize) -> Option<usize> {
        self.rows.iter().position(|&other| other == sentence)
    }
}

/// How well each word of a filter fits some word of a sentence, if all do.
fn closeness(matcher: &SkimMatcherV2, words: &[&str], filter: &str) -> Option<i64> {
    let best = |wanted: &str| {
        let fitting = words.iter().filter(|word| word.len() >= wanted.len());
        fitting.filter_map(|word| Some(matcher.fuzzy_match(word, wanted)? - word.len() as i64)).max()
    };
    filter.split_ascii_whitespace().map(best).sum()
}

impl Workbench {
    pub fn length(&self, sentence: usize) -> usize {
        let length =
            |own: &Annotation| own.phrases().map_or_else(|| own.words().len(), |tree| tree.word_count());
        self.annotation(sentence).map_or(0, |own| length(own))
    }

    pub(super) fn measure_again(&mut self, sentence: usize) {
        if sentence < self.list.lengths.len() {
            self.list.lengths[sentence] = self.length(sentence);
        }
    }

    pub(super) fn arrange_sentences(&mut self) {
        if matches!(self.list.order, Order::Shortest | Order::Longest) && self.list.lengths.is_empty() {
            self.list.lengths = (0..self.treebank.len()).map(|sentence| self.length(sentence)).collect();
        }
        let mut rows = self.list.passing.clone().unwrap_or_else(|| (0..self.treebank.len()).collect());
        if let Some(results) = &self.results {
            let mut ranks = vec![None; self.treebank.len()];
            results
                .places
                .iter()
                .enumerate()
                .rev()
                .for_each(|(rank, place)| ranks[place.sentence] = Some(rank));
            rows.retain(|&sentence| ranks[sentence].is_some());
            rows.sort_by_key(|&sentence| ranks[sentence]);
        }
        let figure = |value: Option<f32>| value.map_or(i64::MAX, |value| i64::from(value.to_bits()));
        let key = |&sentence: &usize| match self.list.order {
            Order::File => 0,
            Order::Doubt => figure(self.predictions.best(sentence).and_then(|best| best.confidence)),
            Order::Disagreement => figure(self.predictions.best(sentence).and_then(|best| best.score)),
            Order::Shortest => self.list.lengths[sentence] as i64,
            Order::Longest => -(self.list.lengths[sentence] as i64),
            Order::State => match self.verdict(sentence).map(|review| review.verdict) {
                Some(Verdict::Flag) => 0,
                Some(Verdict::Draft) => 1,
                None => 2,
                Some(Verdict::Skip) => 3,
                Some(Verdict::Correct) => 4,
                Some(Verdict::Accept) => 5,
            },
        };
        if self.list.order != Order::File {
            let mut keyed: Vec<_> = rows.iter().map(|row| (key(row), *row)).collect();
            keyed.sort_by_key(|&(key, _)| key);
            rows = keyed.into_iter().map(|(_, row)| row).collect();
            self.list.is_reordered |= rows != self.list.rows;
        }
        self.list.rows = rows;
    }

    fn go_to_top(&mut self) {
        self.arrange_sentences();
        self.list.is_reordered = false;
        if let Some(&first) = self.list.rows.first() {
            self.go_to_sentence(first);
        }
    }

    /// Moves on after a verdict. A sorted queue passes over what is done, and when parsing has sorted it
    /// anew it starts again from its top.
    pub(super) fn advance_queue(&mut self) -> Outcome {
        let is_sorted = self.list.order != Order::File && self.results.is_none();
        let from_top = std::mem::take(&mut self.list.is_reordered);
        let ahead = self.sentences_beyond(true).filter(|_| !from_top);
        let mut queue = ahead.chain(self.list.rows.iter().copied()).take_while(|_| is_sorted);
        let next = queue.find(|&sentence| self.awaits_verdict(sentence));
        drop(queue);
        match next {
            Some(sentence) => self.go_to_sentence(sentence),
            None => self.step_sentence(true)?,
        }
        Ok(())
    }

    pub(super) fn pick_order(&mut self) -> Outcome {
        let entry = |order: Order| {
            let sort = move |workbench: &mut Self| {
                workbench.list.order = order;
                workbench.go_to_top();
                if workbench.screen == Screen::Compare
                    && let Some(&first) =
                        workbench.list.rows.iter().find(|&&row| workbench.awaits_verdict(row))
                {
                    workbench.go_to_sentence(first);
                }
                if matches!(order, Order::Doubt | Order::Disagreement) && !workbench.predictions.is_complete()
                {
                    workbench.warn("Sentences that are not parsed yet come last, until parsing ends");
                }
                Ok(())
            };
            Entry::new(order.name(), "", Action::run(sort))
        };
        self.pick(
            Picker::new("Order of the sentences", Order::ALL.map(entry).into())
                .selecting(self.list.order as usize),
        )
    }

    pub(super) fn ask_for_filter(&mut self) -> Outcome {
        let prompt =
            Prompt::new("Filter", |_, _| Ok(())).holding(&self.list.filter).live(Self::filter_sentences);
        self.ask(prompt.advising("Some letters of some words, in any order of words"))
    }

    pub(super) fn filter_sentences(&mut self, filter: &str) -> Outcome {
        filter.trim_ascii().clone_into(&mut self.list.filter);
        if self.list.filter.is_empty() {
            self.jobs.cancel(Slot::Filter);
            self.list.passing = None;
            self.arrange_sentences();
            return Ok(());
        }
        let (filter, annotations) = (self.list.filter.clone(), self.annotations());
        let pass = move |progress: &dyn Progress| {
            let matcher = SkimMatcherV2::default().smart_case();
            let rank = |sentence: usize| {
                progress.advance(1).ok()?;
                let mut words = annotations[sentence].as_ref()?.words();
                // Japanese is typed without regard to where its words end.
                let joined = if filter.is_ascii() { String::new() } else { words.concat() };
                words.push(&joined);
                Some((-closeness(&matcher, &words, &filter)?, sentence))
            };
            let mut ranked: Vec<_> = (0..annotations.len()).into_par_iter().filter_map(rank).collect();
            ranked.sort_unstable();
            Ok(ranked.into_iter().map(|(_, sentence)| sentence).collect())
        };
        self.jobs.start(Slot::Filter, pass, |workbench, passing| {
            workbench.list.passing = Some(passing);
            workbench.go_to_top();
        });
        Ok(())
    }

    /// Shows a sentence, with the cursor on its first result if it has one.
    pub(super) fn go_to_sentence(&mut self, sentence: usize) {
        let results = self.results.as_ref().filter(|results| results.within(sentence).next().is_some());
        match results.and_then(|results| results.first_from(sentence)) {
            Some(at) => self.go_to_result(at),
            None => self.turn_to(sentence),
        }
    }

    pub(super) fn turn_to(&mut self, sentence: usize) {
        if sentence != self.compare.sentence {
            self.compare.turn_to(sentence);
            (self.repairs, self.matrix.column, self.why.is_focused) = Default::default();
        }
        self.refresh_panes();
    }

    pub(super) fn step_list(&mut self, motion: Motion) {
        let row =
            self.list.row_of(self.compare.sentence).map_or(0, |row| motion.along(row, self.list.rows.len()));
        if let Some(&sentence) = self.list.rows.get(row) {
            self.go_to_sentence(sentence);
        }
    }

    /// The listed sentences after or before the one on screen, nearest first.
    pub(super) fn sentences_beyond(&self, forward: bool) -> impl Iterator<Item = usize> {
        let (rows, current) = (&self.list.rows, self.compare.sentence);
        // One that is not listed stands where its number would.
        let (before, after) = self.list.row_of(current).map_or_else(
            || [rows.iter().position(|&other| other > current).unwrap_or(rows.len()); 2].into(),
            |row| (row, row + 1),
        );
        let (later, earlier) = if forward { (&rows[after..], &[][..]) } else { (&[][..], &rows[..before]) };
        later.iter().chain(earlier.iter().rev()).copied()
    }

    pub(super) fn step_sentence(&mut self, forward: bool) -> Outcome {
        let next = self.sentences_beyond(forward).next();
        self.go_to_sentence(next.ok_or(if forward {
            "This is the last sentence"
        } else {
            "This is the first sentence"
        })?);
        Ok(())
    }
}
