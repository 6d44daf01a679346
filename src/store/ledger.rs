//! All records about one file, in groups that can be resolved apart. A new record costs only its
//! group.

use std::hash::{Hash as _, Hasher};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHasher};

use super::entry::Entry;
use super::hash::Hash;
use super::record::Verdict;
use super::resolution::{Loser, Part, Resolution, Run};
use super::resolve::{View, resolve};
use crate::formats::Document;

/// Entries that overlap or speak of each other.
#[derive(Debug, Default)]
pub struct Group {
    pub entries: Vec<Entry>,
    pub resolution: Resolution,
}

/// The verdicts in force and the conflicts, counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    verdicts: [usize; 5],
    pub conflicts: usize,
}

impl Tally {
    pub fn of(&self, verdict: Verdict) -> usize {
        self.verdicts[verdict as usize]
    }

    /// How many sentences are accepted or corrected.
    pub fn reviewed(&self) -> usize {
        self.of(Verdict::Accept) + self.of(Verdict::Correct)
    }

    /// How many sentences have any verdict.
    pub fn total(&self) -> usize {
        self.verdicts.iter().sum()
    }

    /// Adds another's counts, or takes them away.
    pub fn add(&mut self, other: &Self, sign: isize) {
        let own = self.verdicts.iter_mut().chain([&mut self.conflicts]);
        for (own, other) in own.zip(other.verdicts.into_iter().chain([other.conflicts])) {
            *own = own.wrapping_add_signed(sign * other as isize);
        }
    }

    fn of_resolution(resolution: &Resolution) -> Self {
        let mut tally = Self { conflicts: resolution.conflicts.len(), ..Self::default() };
        let parts = resolution.runs.iter().flat_map(|run| &run.parts);
        parts.filter_map(Part::verdict).for_each(|verdict| tally.verdicts[verdict as usize] += 1);
        tally
    }
}

/// What a sentence of the source has become, in a form that is quick to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    /// How many sentences begin in it.
    pub parts: u32,
    /// A hash of the records in force on them.
    records: u32,
}

impl State {
    const UNTOUCHED: Self = Self { parts: 1, records: 0 };
}

#[derive(Debug, Default)]
pub struct Ledger {
    groups: Vec<Group>,
    group_of_slot: Vec<Option<u32>>,
    /// Also for records that are only spoken of so far.
    group_of_record: FxHashMap<Hash, u32>,
    pub states: Vec<State>,
    pub tally: Tally,
}

impl Ledger {
    pub fn new(entries: Vec<Entry>, view: &View, document: &Document) -> Self {
        let length = document.sentences().len();
        let mut ledger = Self {
            group_of_slot: vec![None; length],
            states: vec![State::UNTOUCHED; length],
            ..Self::default()
        };
        ledger.group_of_record.reserve(entries.len());
        entries.into_iter().for_each(|entry| _ = ledger.insert(entry));
        ledger.resolve_all(view, document);
        ledger
    }

    pub fn resolve_all(&mut self, view: &View, document: &Document) {
        self.groups
            .par_iter_mut()
            .for_each(|group| group.resolution = resolve(&group.entries, view, document));
        self.states.fill(State::UNTOUCHED);
        self.tally = Tally::default();
        (0..self.groups.len()).for_each(|group| self.publish(group));
    }

    /// Takes in new entries. Returns the slots that may have changed, with their earlier states.
    pub fn add(
        &mut self,
        entries: Vec<Entry>,
        view: &View,
        document: &Document,
    ) -> Vec<(usize, State)> {
        let mut groups: Vec<usize> = entries.into_iter().map(|entry| self.insert(entry)).collect();
        groups.sort_unstable();
        groups.dedup();
        let mut before = Vec::new();
        for group in groups {
            self.withdraw(group);
            let Group { entries, resolution } = &mut self.groups[group];
            *resolution = resolve(entries, view, document);
            let mut slots: Vec<usize> =
                entries.iter().flat_map(|entry| entry.slots.clone()).collect();
            slots.sort_unstable();
            slots.dedup();
            before.extend(
                slots.into_iter().map(|slot| {
                    (slot, std::mem::replace(&mut self.states[slot], State::UNTOUCHED))
                }),
            );
            self.publish(group);
        }
        before
    }

    /// Puts an entry into its group, merging the groups that it connects.
    fn insert(&mut self, entry: Entry) -> usize {
        let by_record = entry
            .record
            .referents()
            .chain([entry.record.id])
            .filter_map(|id| self.group_of_record.get(&id));
        let mut groups: Vec<usize> = by_record
            .chain(self.group_of_slot[entry.slots.clone()].iter().flatten())
            .map(|&group| group as usize)
            .collect();
        groups.sort_unstable_by_key(|&group| (self.groups[group].entries.len(), group));
        groups.dedup();
        let largest = groups.pop().unwrap_or_else(|| {
            self.groups.push(Group { entries: Vec::with_capacity(1), ..Group::default() });
            self.groups.len() - 1
        });
        for group in groups {
            self.withdraw(group);
            std::mem::take(&mut self.groups[group].entries)
                .into_iter()
                .for_each(|other| self.enter(other, largest));
        }
        self.enter(entry, largest);
        largest
    }

    fn enter(&mut self, entry: Entry, group: usize) {
        let ids = entry.record.referents().chain([entry.record.id]);
        self.group_of_record.extend(ids.map(|id| (id, group as u32)));
        self.group_of_slot[entry.slots.clone()].fill(Some(group as u32));
        self.groups[group].entries.push(entry);
    }

    fn withdraw(&mut self, group: usize) {
        let resolution = std::mem::take(&mut self.groups[group].resolution);
        self.tally.add(&Tally::of_resolution(&resolution), -1);
    }

    fn publish(&mut self, group: usize) {
        let resolution = &self.groups[group].resolution;
        self.tally.add(&Tally::of_resolution(resolution), 1);
        for run in &resolution.runs {
            self.states[run.slots.clone()].fill(State { parts: 0, records: 0 });
            for part in &run.parts {
                let (state, mut hasher) = (&mut self.states[part.slot], FxHasher::default());
                let marks = part.marks.iter().map(|(_, mark)| mark);
                part.analysis
                    .iter()
                    .chain(marks)
                    .for_each(|said| (said.record.id, said.at).hash(&mut hasher));
                state.parts += 1;
                state.records = state.records.rotate_left(5) ^ hasher.finish() as u32;
            }
        }
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    pub fn group(&self, slot: usize) -> Option<&Group> {
        Some(&self.groups[(*self.group_of_slot.get(slot)?)? as usize])
    }

    /// The entries of the group that a record is in, or is spoken of in.
    pub fn entries_around(&self, record: Hash) -> &[Entry] {
        self.group_of_record.get(&record).map_or(&[], |&group| &self.groups[group as usize].entries)
    }

    pub fn run(&self, slot: usize) -> Option<&Run> {
        self.group(slot)?.resolution.runs.iter().find(|run| run.slots.contains(&slot))
    }

    /// The sentences that begin in a slot, unless no record is in force on it.
    pub fn parts(&self, slot: usize) -> Option<&[Part]> {
        let parts = &self.run(slot)?.parts;
        Some(
            &parts[parts.partition_point(|part| part.slot < slot)
                ..parts.partition_point(|part| part.slot <= slot)],
        )
    }

    /// In the order of the file.
    pub fn conflicts(&self) -> Vec<&Loser> {
        let groups = self.groups.iter().filter(|_| self.tally.conflicts > 0);
        let mut conflicts: Vec<_> = groups.flat_map(|group| &group.resolution.conflicts).collect();
        conflicts.sort_by_key(|loser| {
            (loser.entry.slots.start, loser.entry.record.time, loser.entry.reference())
        });
        conflicts
    }
}
