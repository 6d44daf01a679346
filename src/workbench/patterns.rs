//! The Patterns screen: the patterns that put empty nodes into trees, and their matches here.

use rayon::prelude::*;

use super::jobs::Slot;
use super::results::{Place, Results};
use super::{Outcome, Pane, Workbench, item};
use crate::empties::{Occurrence, Pattern};
use crate::learn::Progress;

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
    /// In the order in which they are tried, and not the commonest first.
    pub is_by_rank: bool,
    /// The patterns that are listed.
    pub rows: Vec<usize>,
    pub selected: usize,
    /// A pattern, with its wrong and its right matches in the open treebank.
    found: Option<(usize, [Vec<Place>; 2])>,
}

impl Patterns {
    pub fn pattern(&self) -> Option<usize> {
        self.rows.get(self.selected).copied()
    }

    /// The selected pattern's right or wrong matches, once they are known.
    pub fn occurrences(&self, are_right: bool) -> Option<&[Place]> {
        let (_, found) = self.found.as_ref().filter(|(pattern, _)| Some(*pattern) == self.pattern())?;
        Some(&found[usize::from(are_right)])
    }
}

impl Workbench {
    pub fn empty_node_patterns(&self) -> &[Pattern] {
        self.predictions
            .model()
            .and_then(|model| model.restorer())
            .map_or(&[], |restorer| restorer.patterns())
    }

    pub(super) fn tend_patterns(&mut self) {
        let (shown, all) = (self.patterns.shown, self.empty_node_patterns());
        let is_listed = |&at: &usize| shown == Shown::All || all[at].kept == (shown == Shown::Kept);
        let mut rows: Vec<_> = (0..all.len()).filter(is_listed).collect();
        if !self.patterns.is_by_rank {
            rows.sort_by_key(|&at| std::cmp::Reverse(all[at].count));
        }
        self.patterns.rows = rows;
        let (Some(model), Some(pattern)) = (self.predictions.model().cloned(), self.patterns.pattern())
        else {
            return;
        };
        if self.patterns.occurrences(true).is_some() || self.jobs.is_running(Slot::Patterns) {
            return;
        }
        let annotations = self.annotations();
        let find = move |_: &dyn Progress| {
            let in_sentence = |sentence: usize| {
                let annotation = annotations[sentence].as_ref()?;
                let place = move |found: Occurrence| {
                    let lit: Vec<_> =
                        found.matched.iter().map(|node| item::settle(annotation, node.index())).collect();
                    let root = *lit.first()?;
                    Some((found.is_right, Place { lit, ..Place::at(sentence, Pane::Own, root) }))
                };
                Some(
                    model
                        .restorer()?
                        .occurrences(pattern, annotation.phrases()?)
                        .into_iter()
                        .filter_map(place),
                )
            };
            let all: Vec<_> =
                (0..annotations.len()).into_par_iter().filter_map(in_sentence).flatten_iter().collect();
            let mut found = [Vec::new(), Vec::new()];
            all.into_iter().for_each(|(is_right, place)| found[usize::from(is_right)].push(place));
            Ok(found)
        };
        self.jobs.start(Slot::Patterns, find, move |workbench, found| {
            workbench.patterns.found = Some((pattern, found))
        });
    }

    pub(super) fn forget_occurrences(&mut self) {
        self.jobs.cancel(Slot::Patterns);
        self.patterns.found = None;
    }

    pub(super) fn sort_patterns(&mut self) -> Outcome {
        (self.patterns.is_by_rank, self.patterns.selected) = (!self.patterns.is_by_rank, 0);
        Ok(())
    }

    pub(super) fn filter_patterns(&mut self) -> Outcome {
        self.patterns.selected = 0;
        self.patterns.shown = match self.patterns.shown {
            Shown::All => Shown::Kept,
            Shown::Kept => Shown::Discarded,
            Shown::Discarded => Shown::All,
        };
        Ok(())
    }

    pub(super) fn list_occurrences(&mut self, are_right: bool) -> Outcome {
        let pattern = self.patterns.pattern().ok_or("There is no pattern here")?;
        let places =
            self.patterns.occurrences(are_right).ok_or("Its matches are still being found")?.to_vec();
        let title = format!(
            "{} matches of {}",
            if are_right { "right" } else { "wrong" },
            self.empty_node_patterns()[pattern]
        );
        self.open_results(Results::in_order(title, places))
    }
}
