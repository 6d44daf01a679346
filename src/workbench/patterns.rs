//! The Patterns screen: the patterns that put empty nodes into trees, and their matches here.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::agenda::Agenda;
use super::call::Call;
use super::compare::Pane;
use super::corpus::{Analyses, Corpus};
use super::events::Event;
use super::item;
use super::jobs::{Jobs, Slot};
use super::motion::Motion;
use super::outcome::Outcome;
use super::predictions::Predictions;
use super::results::{Place, PlaceList, Results};
use crate::empties::Occurrence;
use crate::learn::Progress;
use crate::model::Model;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    #[default]
    All,
    Kept,
    Discarded,
}

#[derive(Default)]
pub struct Patterns {
    pub shown: Shown,
    /// Whether they are listed in the order in which they are tried, or the commonest first.
    pub is_by_rank: bool,
    /// The patterns that are listed.
    pub rows: Vec<usize>,
    pub selected: usize,
    /// A pattern, with its wrong and its right matches in the open treebank.
    found: Option<(usize, [Vec<Place>; 2])>,
}

/// A pattern's wrong and right matches in some sentences.
fn find_occurrences(model: &Model, pattern: usize, annotations: &Analyses) -> [Vec<Place>; 2] {
    let in_sentence = |sentence: usize| {
        let annotation = annotations[sentence].as_ref()?;
        let place = move |found: Occurrence| {
            let lit = found.matched.iter().map(|node| item::settle(annotation, node.index()));
            let lit: Vec<_> = lit.collect();
            let root = *lit.first()?;
            Some((found.is_right, Place { lit, ..Place::at(sentence, Pane::Own, root) }))
        };
        let found = model.restorer()?.occurrences(pattern, annotation.phrases()?);
        Some(found.into_iter().filter_map(place))
    };
    let all: Vec<_> =
        (0..annotations.len()).into_par_iter().filter_map(in_sentence).flatten_iter().collect();
    let mut found = [Vec::new(), Vec::new()];
    all.into_iter().for_each(|(is_right, place)| found[usize::from(is_right)].push(place));
    found
}

impl Patterns {
    pub fn hear(&mut self, jobs: &mut Jobs, event: Event) {
        match event {
            Event::Edited(sentences) if sentences.is_empty() => return,
            Event::Edited(_) | Event::Renumbered(_) => self.found = None,
            Event::ModelChanged(_) => *self = Self::default(),
            _ => return,
        }
        jobs.cancel(Slot::Patterns);
    }

    pub fn pattern(&self) -> Option<usize> {
        self.rows.get(self.selected).copied()
    }

    /// The selected pattern's right or wrong matches, once they are known.
    pub fn occurrences(&self, are_right: bool) -> Option<&[Place]> {
        let (_, found) =
            self.found.as_ref().filter(|(pattern, _)| Some(*pattern) == self.pattern())?;
        Some(&found[usize::from(are_right)])
    }

    /// Lists the patterns, and has the matches of the selected one found.
    pub fn tend(&mut self, corpus: &Corpus, predictions: &Predictions, jobs: &mut Jobs) {
        let (shown, all) = (self.shown, predictions.patterns());
        let is_listed = |&at: &usize| shown == Shown::All || all[at].kept == (shown == Shown::Kept);
        self.rows = (0..all.len()).filter(is_listed).collect();
        if !self.is_by_rank {
            self.rows.sort_by_key(|&at| Reverse(all[at].count));
        }
        let (Some(model), Some(pattern)) = (predictions.model().cloned(), self.pattern()) else {
            return;
        };
        if self.occurrences(true).is_some() || jobs.is_running(Slot::Patterns) {
            return;
        }
        let annotations = corpus.annotations();
        let find = move |_: &dyn Progress| Ok(find_occurrences(&model, pattern, &annotations));
        jobs.start(Slot::Patterns, find, move |found| {
            Call::new(move |patterns: &mut Self| patterns.found = Some((pattern, found)))
        });
    }

    pub fn step(&mut self, motion: Motion) {
        self.selected = motion.along(self.selected, self.rows.len());
    }

    pub fn switch_order(&mut self) {
        self.is_by_rank ^= true;
        self.selected = 0;
    }

    pub fn switch_filter(&mut self) {
        self.selected = 0;
        self.shown = match self.shown {
            Shown::All => Shown::Kept,
            Shown::Kept => Shown::Discarded,
            Shown::Discarded => Shown::All,
        };
    }

    pub fn list_occurrences(
        &self,
        predictions: &Predictions,
        agenda: &mut Agenda,
        are_right: bool,
    ) -> Outcome {
        let pattern = self.pattern().ok_or("There is no pattern here")?;
        let places =
            self.occurrences(are_right).ok_or("Its matches are still being found")?.to_vec();
        let title = format!(
            "{} matches of {}",
            if are_right { "right" } else { "wrong" },
            predictions.patterns()[pattern]
        );
        agenda.then_with(Results::open, PlaceList::in_order(title, places));
        Ok(())
    }
}
