//! Places in the treebank, and lists of them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::rivals::Rivals;
use crate::treebank::Annotation;
use crate::workbench::compare::Pane;
use crate::workbench::item;
use crate::workbench::screen::Screen;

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

pub struct PlaceList {
    pub title: String,
    pub places: Vec<Place>,
    /// The position of the place that was last gone to.
    pub at: usize,
    pub rivals: Arc<Rivals>,
    /// The positions of the places, by sentence.
    by_sentence: Vec<usize>,
    /// The screen that they were opened from, to which `back` returns.
    pub origin: Option<Screen>,
    /// For a detour: the place that it left, and the list that was open there.
    pub(super) home: Option<Box<(Place, Option<PlaceList>)>>,
}

impl PlaceList {
    /// Places in an order of their own.
    pub fn ranked(title: impl Into<String>, places: Vec<Place>) -> Self {
        let mut by_sentence: Vec<usize> = (0..places.len()).collect();
        by_sentence.sort_by_key(|&at| places[at].sentence);
        Self {
            title: title.into(),
            places,
            at: 0,
            rivals: Arc::default(),
            by_sentence,
            origin: None,
            home: None,
        }
    }

    pub fn beside(self, rivals: Arc<Rivals>) -> Self {
        Self { rivals, ..self }
    }

    pub fn in_order(title: impl Into<String>, mut places: Vec<Place>) -> Self {
        places.sort_by_key(|place| place.sentence);
        Self::ranked(title, places)
    }

    /// The position of the first place in this sentence or a later one.
    pub fn first_from(&self, sentence: usize) -> Option<usize> {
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

    /// Stops lighting the items of some sentences, because an edit has renumbered them.
    pub fn dim(&mut self, sentences: &[usize]) {
        let sentences: FxHashSet<usize> = sentences.iter().copied().collect();
        let is_changed =
            |place: &&mut Place| place.pane == Pane::Own && sentences.contains(&place.sentence);
        self.places.iter_mut().filter(is_changed).for_each(|place| place.lit.clear());
    }
}
