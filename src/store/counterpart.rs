//! Guesses what became of sentences that the source no longer has, so that a conflict can show both
//! sides. No verdict is applied on such a guess.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::base::Base;
use super::entry::Fit;
use super::hash::Hash;
use super::lineage::Lineage;
use super::record::StoredSentence;
use super::words::{letters, likeness};
use crate::formats::Document;

/// How many sentences to either side of the expected place are looked at.
const REACH: usize = 3;
/// The share of pairs of letters that a counterpart must have in common with the lost sentence.
const LEAST_LIKENESS: f64 = 0.6;
/// How many sentences with the same words are looked at.
const MOST_TWINS: usize = 50;

/// A run of a base that has no place in today's file.
#[derive(Debug)]
pub struct Loss {
    pub base: Hash,
    pub run: Range<usize>,
}

pub struct Counterparts<'a> {
    lineage: &'a Lineage,
    document: &'a Document,
    expected_slots: FxHashMap<Hash, Vec<usize>>,
    slots_by_id: FxHashMap<Hash, usize>,
    /// Built only if a sentence both moved and changed, since it parses the whole file.
    slots_by_letters: OnceLock<FxHashMap<Hash, Vec<usize>>>,
}

impl<'a> Counterparts<'a> {
    pub fn new<'b>(
        lineage: &'a Lineage,
        today: &Base,
        document: &'a Document,
        losses: impl Iterator<Item = &'b Loss>,
    ) -> Self {
        let mut expected_slots = FxHashMap::default();
        for loss in losses {
            if let Some(placement) = lineage.placement(loss.base) {
                expected_slots.entry(loss.base).or_insert_with(|| placement.expected_slots());
            }
        }
        let slots_by_id =
            today.keys.iter().enumerate().filter_map(|(slot, key)| Some((key.id?, slot))).collect();
        Self { lineage, document, expected_slots, slots_by_id, slots_by_letters: OnceLock::new() }
    }

    fn words(&self, slots: Range<usize>) -> Vec<&'a str> {
        let annotations =
            self.document.sentences()[slots].iter().filter_map(|sentence| sentence.annotation());
        annotations.flat_map(|annotation| annotation.words()).collect()
    }

    pub fn find(&self, loss: &Loss, sentences: &[StoredSentence]) -> (Range<usize>, Fit) {
        let (length, placement) =
            (self.document.sentences().len(), self.lineage.placement(loss.base));
        let expected =
            self.expected_slots.get(&loss.base).and_then(|slots| slots.get(loss.run.start));
        let expected = expected.copied().unwrap_or(loss.run.start).min(length);
        let survivors: Vec<usize> = loss
            .run
            .clone()
            .filter_map(|at| placement?.spot(at))
            .flat_map(|spot| spot.slots())
            .collect();
        let is_available = |slot: usize| {
            survivors.contains(&slot)
                || placement.is_none_or(|placement| placement.is_unclaimed(slot))
        };
        let fits = |slots: &Range<usize>| {
            slots.end <= length
                && slots.clone().all(is_available)
                && survivors.iter().all(|slot| slots.contains(slot))
        };
        let words: Vec<&str> = sentences.iter().flat_map(StoredSentence::words).collect();

        let by_id = self
            .lineage
            .id(loss.base, loss.run.start)
            .and_then(|id| self.slots_by_id.get(&id).copied());
        let by_id = by_id.filter(|&slot| is_available(slot));
        let starts = by_id
            .map_or(expected.saturating_sub(REACH)..expected + REACH + 1, |slot| slot..slot + 1);
        let windows = starts
            .flat_map(|start| (1..loss.run.len() + REACH).map(move |count| start..start + count));
        let scored =
            windows.filter(fits).map(|slots| (likeness(&words, &self.words(slots.clone())), slots));
        let nearness =
            |slots: &Range<usize>| std::cmp::Reverse((slots.start.abs_diff(expected), slots.len()));
        let best = scored
            .filter(|(likeness, _)| *likeness >= LEAST_LIKENESS || by_id.is_some())
            .max_by(|a, b| a.0.total_cmp(&b.0).then(nearness(&a.1).cmp(&nearness(&b.1))));
        let moved = || {
            let twins = self.slots_by_letters().get(&Hash::of(letters(&words)))?;
            let nearest =
                twins.partition_point(|&slot| slot < expected).saturating_sub(MOST_TWINS / 2);
            twins[nearest..]
                .iter()
                .take(MOST_TWINS)
                .map(|&slot| slot..slot + 1)
                .filter(fits)
                .max_by_key(nearness)
        };
        match (best.map(|(_, slots)| slots).or_else(moved), survivors.first()) {
            (Some(slots), _) => (slots, Fit::Changed),
            (None, Some(&first)) => (first..first + 1, Fit::Scattered),
            (None, None) => (expected..expected, Fit::Gone),
        }
    }

    fn slots_by_letters(&self) -> &FxHashMap<Hash, Vec<usize>> {
        self.slots_by_letters.get_or_init(|| {
            let mut slots = FxHashMap::<_, Vec<_>>::default();
            for slot in 0..self.document.sentences().len() {
                slots.entry(Hash::of(letters(&self.words(slot..slot + 1)))).or_default().push(slot);
            }
            slots
        })
    }
}
