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
    /// The slots hold what other records made of them.
    Replaced,
    /// They are only a part of the slots, after an exported join.
    Inside,
    /// They were changed from outside, and the slots hold them or something like them.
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
}

impl Entry {
    /// A record that was made on today's file.
    pub fn of_today(record: Arc<Record>) -> Self {
        let (slots, fit) = match record.kind() {
            Kind::Analysis | Kind::Mark => (record.run(), Fit::Same),
            Kind::Dismissal | Kind::Undo => (0..0, Fit::Gone),
        };
        Self { record, sentence: None, slots, fit }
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

    /// Whether its sentences are in the file, or were replaced there by records that it can be set
    /// against.
    pub fn fits(&self) -> bool {
        matches!(self.fit, Fit::Same | Fit::Written | Fit::Replaced)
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
    let mut located: Vec<_> =
        records.par_iter().flat_map_iter(|record| locator.entries(record)).collect();
    mark_changed(&mut located, today);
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

/// A record can be set against one that replaced its sentences, but not against a change that no
/// record accounts for.
fn mark_changed(located: &mut [(Entry, Option<Loss>)], today: &Base) {
    let mut is_written = vec![false; today.keys.len()];
    for (entry, _) in located.iter().filter(|(entry, _)| entry.fit == Fit::Written) {
        is_written[entry.slots.start] |= entry.record.kind() == Kind::Analysis;
    }
    for (entry, _) in located.iter_mut().filter(|(entry, _)| entry.fit == Fit::Replaced) {
        let is_accounted_for = |slot: usize| {
            is_written[slot] || entry.record.fingerprints.contains(&today.keys[slot].fingerprint)
        };
        if !entry.slots.clone().all(is_accounted_for) {
            entry.fit = Fit::Changed;
        }
    }
}

struct Locator<'a> {
    lineage: &'a Lineage,
    today: &'a Base,
}

impl Locator<'_> {
    fn entries(&self, record: &Arc<Record>) -> Vec<(Entry, Option<Loss>)> {
        let whole = Entry::of_today(Arc::clone(record));
        if whole.fit == Fit::Gone {
            return vec![(whole, None)];
        }
        let spot = self.lineage.spot(record);
        let slots = spot.filter(|spot| spot.is_exact()).map(Spot::slots);
        if let Some(slots) = slots.clone().filter(|slots| self.holds(slots, &record.fingerprints)) {
            return vec![(Entry { slots, ..whole }, None)];
        }
        // Whatever way it came by, the file may have just what the record says.
        let results = record.sentences.iter().map(|sentence| sentence.settled().fingerprint());
        let results: Vec<Hash> = results.map(Option::unwrap_or_default).collect();
        let in_place = spot.filter(|_| slots.is_some_and(|slots| self.holds(&slots, &results)));
        let written_spot = |at: usize| {
            let spot = self.lineage.written_spot(record.sentence_reference(at));
            in_place.map(|spot| spot.sentence(at)).or(spot)
        };
        if !(0..results.len()).any(|at| written_spot(at).is_some_and(Spot::is_exact)) {
            let loss = Loss { base: record.base, run: record.run() };
            return vec![placed(whole, spot, Fit::Replaced, loss)];
        }
        let piece = |at: usize| {
            let (reference, spot) = (record.sentence_reference(at), written_spot(at));
            let is_written = spot.is_some_and(|spot| self.holds(&spot.slots(), &results[at..=at]));
            let (base, at) =
                self.lineage.written_place(reference).unwrap_or((record.base, record.index));
            let entry = Entry { sentence: reference.sentence, ..whole.clone() };
            let fit = if is_written { Fit::Written } else { Fit::Replaced };
            placed(entry, spot, fit, Loss { base, run: at..at + 1 })
        };
        // The other sentences of a mark only show where its own stands.
        let says_something = |(entry, _): &(Entry, _)| {
            record.kind() == Kind::Analysis
                || entry.sentences().iter().any(|sentence| sentence.verdict.is_some())
        };
        (0..results.len()).map(piece).filter(says_something).collect()
    }

    fn holds(&self, slots: &Range<usize>, fingerprints: &[Hash]) -> bool {
        slots.len() == fingerprints.len() && self.today.has_at(slots.start, fingerprints)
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
