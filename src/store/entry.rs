//! A record with its place in today's file.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::base::Base;
use super::counterpart::{Counterparts, Loss};
use super::hash::Hash;
use super::lineage::Lineage;
use super::placement::Spot;
use super::record::{Kind, Record, Reference, StoredSentence};
use crate::formats::Document;

/// How the sentences that a record is about relate to its slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// The slots hold them unchanged.
    Same,
    /// The slot holds the record's own sentence, which an export put there.
    Written,
    /// The slots hold what an export made of them.
    Replaced,
    /// They are only a part of the slots, after an exported join.
    Inside,
    /// They are gone, and the slots hold something like them.
    Changed,
    /// They no longer follow each other. The slots hold the first.
    Scattered,
    /// Nothing is like them. The range of slots is empty, and lies where they were.
    Gone,
}

/// A whole record, or one sentence of a record that was exported: from then on each has its own
/// fate.
#[derive(Clone, Debug)]
pub struct Entry {
    pub record: Arc<Record>,
    /// The sentence, if the entry is for only one of several.
    pub sentence: Option<u32>,
    pub slots: Range<usize>,
    pub fit: Fit,
    /// Some version of the source has had this record written into it.
    pub was_exported: bool,
}

impl Entry {
    /// A record that was made on today's file.
    pub fn of_today(record: Arc<Record>) -> Self {
        let (slots, fit) = match record.kind() {
            Kind::Analysis | Kind::Mark => {
                (record.index..record.index + record.fingerprints.len(), Fit::Same)
            }
            Kind::Dismissal | Kind::Undo => (0..0, Fit::Gone),
        };
        Self { record, sentence: None, slots, fit, was_exported: false }
    }

    pub fn reference(&self) -> Reference {
        Reference { record: self.record.id, sentence: self.sentence }
    }

    /// The positions of its sentences in the record.
    pub fn sentence_range(&self) -> Range<usize> {
        self.sentence.map_or(0..self.record.sentences.len(), |at| at as usize..at as usize + 1)
    }

    pub fn sentences(&self) -> &[StoredSentence] {
        &self.record.sentences[self.sentence_range()]
    }

    pub fn overlaps(&self, slots: &Range<usize>) -> bool {
        self.slots.start.max(slots.start) < self.slots.end.min(slots.end)
    }
}

/// Finds the place of every record.
pub fn locate(
    records: &[Arc<Record>],
    lineage: &Lineage,
    today: &Base,
    document: &Document,
) -> Vec<Entry> {
    let locator = Locator { lineage, today };
    let located: Vec<_> =
        records.par_iter().flat_map_iter(|record| locator.entries(record)).collect();
    if located.iter().all(|(_, loss)| loss.is_none()) {
        return located.into_iter().map(|(entry, _)| entry).collect();
    }
    let counterparts = Counterparts::new(
        lineage,
        today,
        document,
        located.iter().filter_map(|pair| pair.1.as_ref()),
    );
    let mut slots_by_fingerprint = FxHashMap::<Hash, Vec<usize>>::default();
    for (slot, key) in today.keys.iter().enumerate() {
        slots_by_fingerprint.entry(key.fingerprint).or_default().push(slot);
    }
    // Without its base, a record is safe only where it was, or on a sentence that has no twin.
    let without_base = |record: &Record| {
        let only = match slots_by_fingerprint.get(&record.fingerprints[0])?[..] {
            [only] => only,
            _ => record.index,
        };
        today.has_at(only, &record.fingerprints).then(|| only..only + record.fingerprints.len())
    };
    let place = |(entry, loss): (Entry, Option<Loss>)| {
        let Some(loss) = loss else { return entry };
        let found = lineage
            .placement(entry.record.base)
            .is_none()
            .then(|| without_base(&entry.record))
            .flatten();
        let (slots, fit) = match found {
            Some(slots) => (slots, Fit::Same),
            None => counterparts.find(&loss, entry.sentences()),
        };
        Entry { slots, fit, ..entry }
    };
    located.into_par_iter().map(place).collect()
}

struct Locator<'a> {
    lineage: &'a Lineage,
    today: &'a Base,
}

impl Locator<'_> {
    fn entries(&self, record: &Arc<Record>) -> Vec<(Entry, Option<Loss>)> {
        let mut whole = Entry::of_today(Arc::clone(record));
        if whole.fit == Fit::Gone {
            return vec![(whole, None)];
        }
        let references =
            (0..record.sentences.len()).map(|sentence| record.sentence_reference(sentence));
        whole.was_exported =
            references.clone().any(|reference| self.lineage.written_place(reference).is_some());
        let spot = self.lineage.spot(record);
        let is_same = |spot: &Spot| {
            spot.is_exact()
                && spot.slots().len() == record.fingerprints.len()
                && self.today.has_at(spot.slots().start, &record.fingerprints)
        };
        if let Some(spot) = spot.filter(is_same) {
            return vec![(Entry { slots: spot.slots(), ..whole }, None)];
        }
        let is_there = |reference| self.lineage.written_spot(reference).is_some_and(Spot::is_exact);
        if !references.clone().any(is_there) {
            let loss = Loss {
                base: record.base,
                run: record.index..record.index + record.fingerprints.len(),
            };
            return vec![placed(whole, spot, Fit::Replaced, loss)];
        }
        let piece = |reference: Reference| {
            let spot = self.lineage.written_spot(reference);
            let fit = if spot.is_some_and(|spot| spot.is_unchanged) {
                Fit::Written
            } else {
                Fit::Replaced
            };
            let (base, at) =
                self.lineage.written_place(reference).unwrap_or((record.base, record.index));
            let entry = Entry { sentence: reference.sentence, ..whole.clone() };
            placed(entry, spot, fit, Loss { base, run: at..at + 1 })
        };
        // The other sentences of a mark only show where its own stands.
        let says_something = |(entry, _): &(Entry, _)| {
            record.kind() == Kind::Analysis
                || entry.sentences().iter().any(|sentence| sentence.verdict.is_some())
        };
        references.map(piece).filter(says_something).collect()
    }
}

fn placed(entry: Entry, spot: Option<Spot>, fit: Fit, loss: Loss) -> (Entry, Option<Loss>) {
    match spot {
        Some(spot) => (
            Entry {
                slots: spot.slots(),
                fit: if spot.is_exact() { fit } else { Fit::Inside },
                ..entry
            },
            None,
        ),
        None => (entry, Some(loss)),
    }
}
