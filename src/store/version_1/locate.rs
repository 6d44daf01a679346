//! Finds the sentences that records of version 1 are about, by fingerprint and neighbours.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::record::OldRecord;
use crate::formats::{Document, Format};
use crate::store::hash::Hash;

/// Depends on the analysis, and not on its layout or encoding.
pub fn fingerprint(document: &Document, slot: usize) -> Hash {
    match document.sentences()[slot].annotation().filter(|_| document.format() != Format::Text) {
        Some(annotation) => Hash::of(Format::keeping(annotation).write_sentence(annotation)),
        None => {
            Hash::of(document.source(slot).split_ascii_whitespace().collect::<Vec<_>>().join(" "))
        }
    }
}

/// What a sentence is to its neighbours: the first half of the hash of its words.
fn word_hash(document: &Document, slot: Option<usize>) -> u32 {
    let annotation = slot.and_then(|slot| document.sentences().get(slot)?.annotation());
    (Hash::of(annotation.map_or(String::new(), |annotation| annotation.words().concat())).0 >> 32)
        as u32
}

fn context(document: &Document, slot: usize) -> [u32; 2] {
    [slot.checked_sub(1), Some(slot + 1)].map(|neighbour| word_hash(document, neighbour))
}

/// The records with one anchor, oldest first.
pub type Group<'a> = Vec<&'a OldRecord>;

#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub slot: usize,
    /// Which record of the group the sentence already is, after an export in place.
    pub result: Option<usize>,
    /// How many neighbours are as they were, and one more if the position is too.
    evidence: usize,
}

const IN_PLACE: usize = 3;

/// The fingerprints that a group's sentence may have now, the likeliest first.
fn wanted<'a>(group: &'a Group) -> impl Iterator<Item = (Option<usize>, Hash)> + 'a {
    let results =
        group.iter().enumerate().filter_map(|(at, record)| Some((Some(at), record.result()?)));
    std::iter::once((None, group[0].fingerprint)).chain(results.rev())
}

fn old_context(group: &Group) -> [u32; 2] {
    group[0].context.each_ref().map(|hash| u32::from_str_radix(hash, 16).unwrap_or(0))
}

/// The sentence of each group. The groups are in the order of their positions.
pub fn locate(groups: &[Group], document: &Document) -> Vec<Option<Found>> {
    let is_place_intact = |group: &Group| {
        group[0].index < document.sentences().len()
            && context(document, group[0].index) == old_context(group)
    };
    let in_place = |group: &Group| {
        let slot = Some(group[0].index).filter(|_| is_place_intact(group))?;
        let present = fingerprint(document, slot);
        wanted(group).find(|(_, wanted)| *wanted == present).map(|(result, _)| Found {
            slot,
            result,
            evidence: IN_PLACE,
        })
    };
    let mut found: Vec<Option<Found>> = groups.par_iter().map(in_place).collect();
    if found.iter().all(Option::is_some) {
        return found;
    }
    let mut finder = Finder::new(document);
    for (group, found) in groups.iter().zip(&found) {
        found.iter().for_each(|found| finder.take(found, group));
    }
    for evidence in (0..IN_PLACE).rev() {
        // How far the last sentence found had moved. Its neighbours have likely moved as far.
        let mut shift = 0;
        for (group, found) in groups.iter().zip(&mut found) {
            let expected = group[0].index.saturating_add_signed(shift);
            if found.is_none()
                && (evidence == 2 || !finder.is_changed_in_place(group, expected, evidence))
            {
                *found = finder.find(group, expected, evidence);
                found.iter().for_each(|found| finder.take(found, group));
            }
            if let Some(found) = found.filter(|found| found.evidence > 0) {
                shift = found.slot as isize - group[0].index as isize;
            }
        }
    }
    follow_exports(groups, &mut found);
    found
}

/// A sentence that was exported in place twice is no longer the first export's result. The records
/// that were made between the two exports know where it is.
fn follow_exports(groups: &[Group], found: &mut [Option<Found>]) {
    let mut by_fingerprint = FxHashMap::<Hash, BTreeSet<(usize, usize)>>::default();
    for (at, group) in groups.iter().enumerate() {
        by_fingerprint.entry(group[0].fingerprint).or_default().insert((group[0].index, at));
    }
    let mut lost: Vec<usize> = (0..groups.len()).filter(|&at| found[at].is_none()).collect();
    lost.sort_by_key(|&at| std::cmp::Reverse(groups[at][0].time));
    for at in lost {
        let group = &groups[at];
        found[at] = wanted(group).skip(1).find_map(|(result, fingerprint)| {
            let (index, others) = (group[0].index, by_fingerprint.get(&fingerprint)?);
            let nearest =
                others.range(..(index, 0)).rev().take(2).chain(others.range((index, 0)..).take(2));
            let is_sequel = |&&(other_index, other): &&(usize, usize)| {
                let has_neighbour =
                    (0..2).any(|side| groups[other][0].context[side] == group[0].context[side]);
                other != at
                    && groups[other][0].time > group[0].time
                    && (has_neighbour || other_index == index)
            };
            let (_, sequel) = nearest
                .filter(is_sequel)
                .min_by_key(|(other_index, _)| other_index.abs_diff(index))?;
            Some(Found { result, ..found[*sequel]? })
        });
    }
}

/// A fingerprint with none, one or both of its neighbours.
type Description = (Hash, [Option<u32>; 2]);

fn descriptions(
    fingerprint: Hash,
    [before, after]: [u32; 2],
    neighbours: usize,
) -> Vec<Description> {
    match neighbours {
        0 => vec![(fingerprint, [None, None])],
        1 => vec![(fingerprint, [Some(before), None]), (fingerprint, [None, Some(after)])],
        _ => vec![(fingerprint, [Some(before), Some(after)])],
    }
}

fn nearest(slots: &BTreeSet<usize>, expected: usize) -> Option<usize> {
    let around =
        slots.range(..expected).next_back().into_iter().chain(slots.range(expected..).next());
    around.copied().min_by_key(|slot| slot.abs_diff(expected))
}

struct Finder<'a> {
    document: &'a Document,
    sentences: Vec<(Hash, [u32; 2])>,
    /// The slots that fit a description: all of them, and those that no group has taken.
    slots: FxHashMap<Description, [BTreeSet<usize>; 2]>,
    by_context: FxHashMap<[u32; 2], BTreeSet<usize>>,
    /// For a slot that is taken, the evidence for that, and the time of the group's first record.
    takers: FxHashMap<usize, (usize, jiff::Timestamp)>,
}

impl<'a> Finder<'a> {
    fn new(document: &'a Document) -> Self {
        let describe = |slot| (fingerprint(document, slot), context(document, slot));
        let sentences: Vec<_> =
            (0..document.sentences().len()).into_par_iter().map(describe).collect();
        let mut finder = Self {
            document,
            sentences,
            slots: FxHashMap::default(),
            by_context: FxHashMap::default(),
            takers: FxHashMap::default(),
        };
        for (slot, &(fingerprint, context)) in finder.sentences.iter().enumerate() {
            finder.by_context.entry(context).or_default().insert(slot);
            for description in
                (0..IN_PLACE).flat_map(|neighbours| descriptions(fingerprint, context, neighbours))
            {
                finder
                    .slots
                    .entry(description)
                    .or_default()
                    .iter_mut()
                    .for_each(|slots| _ = slots.insert(slot));
            }
        }
        finder
    }

    fn take(&mut self, found: &Found, group: &Group) {
        self.takers.entry(found.slot).or_insert((found.evidence, group[0].time));
        let (fingerprint, context) = self.sentences[found.slot];
        for description in
            (0..IN_PLACE).flat_map(|neighbours| descriptions(fingerprint, context, neighbours))
        {
            self.slots.entry(description).or_default()[1].remove(&found.slot);
        }
    }

    /// Whether the sentence's place is intact and holds something else, so that any match is only a
    /// twin.
    fn is_changed_in_place(&self, group: &Group, expected: usize, neighbours: usize) -> bool {
        let place =
            self.by_context.get(&old_context(group)).and_then(|slots| nearest(slots, expected));
        let Some(place) = place else { return false };
        let letters = self.document.sentences()[place]
            .annotation()
            .map(|annotation| annotation.words().concat());
        let has_its_words = group.iter().any(|record| Some(record.letters()) == letters);
        !wanted(group).any(|(_, wanted)| wanted == self.sentences[place].0)
            && (has_its_words || place == expected && neighbours == 0)
    }

    /// Two anchors share a sentence only where they may be from different versions of the file.
    fn find(&self, group: &Group, expected: usize, evidence: usize) -> Option<Found> {
        let [any, free] = [0, 1].map(|kind| {
            let candidates = wanted(group).flat_map(|(result, fingerprint)| {
                let fitting = descriptions(fingerprint, old_context(group), evidence).into_iter();
                let slots = fitting.filter_map(move |description| {
                    nearest(&self.slots.get(&description)?[kind], expected)
                });
                slots.map(move |slot| Found { slot, result, evidence })
            });
            candidates.min_by_key(|found| found.slot.abs_diff(expected))
        });
        let Some(&(its_evidence, its_time)) = self.takers.get(&any?.slot) else { return any };
        let is_earlier = group.iter().all(|record| record.time < its_time);
        match evidence {
            0 => free.or(any.filter(|_| is_earlier)),
            _ if its_evidence > evidence && is_earlier => any,
            _ => free.or(any),
        }
    }
}
