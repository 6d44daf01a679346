//! A list of places to step through: search matches, errors of one class, the examples of a node.

use std::ops::Range;
use std::sync::Arc;

use super::jobs::Slot;
use super::popup::Popup;
use super::rivals::Rivals;
use super::{Outcome, Pane, Screen, Workbench, item};
use crate::treebank::Annotation;

#[derive(Clone, Debug)]
pub enum Spot {
    Item(usize),
    Words(Range<usize>),
    /// Wherever the trees differ.
    Anywhere,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub sentence: usize,
    pub pane: Pane,
    pub spot: Spot,
    /// The items to light up.
    pub lit: Vec<usize>,
    /// Whether it is about the sentence's first rival, and not the prediction.
    pub shows_rival: bool,
}

impl Place {
    pub fn at(sentence: usize, pane: Pane, item: usize) -> Self {
        Self { spot: Spot::Item(item), lit: vec![item], ..Self::anywhere(sentence, pane) }
    }

    pub fn words(&self, annotation: &Annotation) -> Range<usize> {
        match &self.spot {
            Spot::Item(item) => item::span(annotation, *item),
            Spot::Words(words) => words.clone(),
            Spot::Anywhere => 0..0,
        }
    }

    pub fn anywhere(sentence: usize, pane: Pane) -> Self {
        Self { sentence, pane, spot: Spot::Anywhere, lit: Vec::new(), shows_rival: false }
    }

    pub fn over(sentence: usize, pane: Pane, words: Range<usize>) -> Self {
        Self { spot: Spot::Words(words), ..Self::anywhere(sentence, pane) }
    }
}

pub struct Results {
    pub title: String,
    pub places: Vec<Place>,
    pub at: usize,
    pub(super) rivals: Arc<Rivals>,
    /// The positions of the places, by sentence.
    by_sentence: Vec<usize>,
    /// The screen that they were opened from, to which `back` returns.
    pub(super) origin: Option<Screen>,
}

impl Results {
    /// Places in an order of their own.
    pub fn ranked(title: impl Into<String>, places: Vec<Place>) -> Self {
        let mut by_sentence: Vec<usize> = (0..places.len()).collect();
        by_sentence.sort_by_key(|&at| places[at].sentence);
        Self { title: title.into(), places, at: 0, rivals: Arc::default(), by_sentence, origin: None }
    }

    pub(super) fn beside(self, rivals: Arc<Rivals>) -> Self {
        Self { rivals, ..self }
    }

    pub fn in_order(title: impl Into<String>, mut places: Vec<Place>) -> Self {
        places.sort_by_key(|place| place.sentence);
        Self::ranked(title, places)
    }

    /// The position of the first place in this sentence or a later one.
    pub(super) fn first_from(&self, sentence: usize) -> Option<usize> {
        self.by_sentence
            .get(self.by_sentence.partition_point(|&at| self.places[at].sentence < sentence))
            .copied()
    }

    pub fn within(&self, sentence: usize) -> impl Iterator<Item = &Place> {
        let first = self.by_sentence.partition_point(|&at| self.places[at].sentence < sentence);
        self.by_sentence[first..]
            .iter()
            .map(|&at| &self.places[at])
            .take_while(move |place| place.sentence == sentence)
    }

    /// An edit renumbers a sentence's items, so what was lit there no longer can be.
    pub(super) fn dim(&mut self, sentence: usize) {
        let changed =
            self.places.iter_mut().filter(|place| place.sentence == sentence && place.pane == Pane::Own);
        changed.for_each(|place| place.lit.clear());
    }
}

impl Workbench {
    /// Shows results as a list of sentences.
    pub(super) fn list_results(&mut self, results: Results) -> Outcome {
        self.open_results(results)?;
        self.switch_to(Screen::Sentences)
    }

    /// Shows the first of some results in Compare.
    pub(super) fn open_results(&mut self, results: Results) -> Outcome {
        if results.places.is_empty() {
            return Err("There are no such sentences in this treebank".into());
        }
        self.forget_search();
        self.results = Some(Results { origin: Some(self.screen), ..results });
        self.arrange_sentences();
        self.go_to_result(0);
        self.switch_to(Screen::Compare)
    }

    pub(super) fn drop_results(&mut self) {
        self.jobs.cancel(Slot::Search);
        self.forget_search();
        if let Some(results) = self.results.take() {
            self.arrange_sentences();
            self.go_to_screen(results.origin.unwrap_or(self.screen));
        }
    }

    pub(super) fn go_to_result(&mut self, at: usize) {
        let Some(results) = self.results.as_mut().filter(|results| at < results.places.len()) else { return };
        results.at = at;
        let Place { sentence, pane, spot, shows_rival, .. } = results.places[at].clone();
        self.turn_to(sentence);
        self.compare.rival = shows_rival.then_some(0);
        self.refresh_panes();
        match spot {
            Spot::Item(item) if self.compare.shown(pane).is_some() => self.compare.put_cursor(pane, item),
            Spot::Words(words) => self.point_at(pane, &words),
            _ => {}
        }
    }

    pub(super) fn step_results(&mut self, forward: bool) -> Outcome {
        let Some(results) = self.results.as_ref().filter(|results| !results.places.is_empty()) else {
            self.go_to_screen(Screen::Compare);
            return self.step_errors(forward);
        };
        let (count, sentence) = (results.places.len(), self.compare.sentence);
        let to = match (results.places[results.at].sentence == sentence, forward) {
            (true, true) => results.at + 1,
            (true, false) => results.at + count - 1,
            (false, _) => results.first_from(sentence).unwrap_or(0) + if forward { 0 } else { count - 1 },
        };
        self.go_to_result(to % count);
        if self.screen != Screen::Sentences {
            self.go_to_screen(Screen::Compare);
        }
        Ok(())
    }

    /// The items of a pane that results, a rewrite or an empty-node pattern light up.
    pub fn lit(&self, pane: Pane) -> Vec<usize> {
        if let Some(Popup::Rewrite(preview)) = self.popups.last() {
            return if pane == Pane::Own { preview.lit.clone() } else { Vec::new() };
        }
        let is_unchanged = match pane {
            Pane::Own => !self.compare.is_previewing(),
            Pane::Other => {
                self.compare.parse == 0 && self.rival().is_none() && self.repairs.repaired().is_none()
            }
        };
        let places = self
            .results
            .iter()
            .filter(|_| is_unchanged)
            .flat_map(|results| results.within(self.compare.sentence));
        let mut lit: Vec<_> =
            places.filter(|place| place.pane == pane).flat_map(|place| place.lit.clone()).collect();
        if pane == self.compare.cursor().0 {
            lit.extend(self.why.pattern_nodes());
        }
        lit.extend(if pane == Pane::Own { self.reparsed_items() } else { &self.compare.departures[..] });
        lit
    }
}
