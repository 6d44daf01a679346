//! What the treebank now is: the one function that decides which records are in force.
//!
//! A record is void while an undo of it stands. It is superseded once a later record saw it, at
//! first or second hand. Of the rest, those that fit the file and do not overlap are applied. Every
//! other one is a conflict, unless it says the same as those applied, or somebody has dismissed it.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Entry, Fit};
use super::hash::Hash;
use super::record::{Kind, Record, Reference, StoredSentence, Verdict};
use super::resolution::{Cause, Loser, Part, Resolution, Run, Said};
use super::words::letters;
use crate::formats::Document;
use crate::treebank::Annotation;

/// Whose verdicts count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Everyone,
    Only(String),
    /// Nobody's: the files as they are.
    Original,
}

impl View {
    pub fn includes(&self, annotator: &str) -> bool {
        match self {
            Self::Everyone => true,
            Self::Only(name) => name == annotator,
            Self::Original => false,
        }
    }
}

/// The ids of the records that are undone. An undo can itself be undone, which is a redo.
pub fn void_records(entries: &[Entry]) -> FxHashSet<Hash> {
    let mut undos: Vec<&Record> = entries
        .iter()
        .map(|entry| &*entry.record)
        .filter(|record| record.undoes.is_some())
        .collect();
    undos.sort_by_key(|undo| Reverse(undo.time));
    let mut void = FxHashSet::default();
    for undo in undos {
        if !void.contains(&undo.id) {
            void.extend(undo.undoes);
        }
    }
    void
}

/// The records that some records saw, at first or second hand.
#[derive(Default)]
struct Seen(FxHashSet<Reference>);

impl Seen {
    fn by<'a>(viewers: impl Iterator<Item = &'a Entry>, entries: &[Entry]) -> Self {
        let mut waiting: Vec<Reference> =
            viewers.flat_map(|viewer| &viewer.record.saw).copied().collect();
        if waiting.is_empty() {
            return Self::default();
        }
        let records: FxHashMap<Hash, &Record> =
            entries.iter().map(|entry| (entry.record.id, &*entry.record)).collect();
        let mut seen = FxHashSet::default();
        while let Some(reference) = waiting.pop() {
            if seen.insert(reference) {
                waiting.extend(
                    records.get(&reference.record).into_iter().flat_map(|record| &record.saw),
                );
            }
        }
        Self(seen)
    }

    fn includes(&self, entry: &Entry) -> bool {
        let has_sentence = |at| self.0.contains(&entry.record.sentence_reference(at));
        self.0.contains(&entry.record.id.into()) || entry.sentence_range().all(has_sentence)
    }
}

/// The analyses that a record saw, at first or second hand.
pub fn built_on<'a>(entry: &Entry, entries: &'a [Entry]) -> Vec<&'a Entry> {
    let seen = Seen::by([entry].into_iter(), entries);
    let analyses = entries.iter().filter(|earlier| earlier.record.kind() == Kind::Analysis);
    analyses.filter(|earlier| seen.includes(earlier)).collect()
}

/// `entries` are all that overlap or speak of each other.
pub fn resolve(entries: &[Entry], view: &View, document: &Document) -> Resolution {
    let void = void_records(entries);
    let standing = || entries.iter().filter(|entry| !void.contains(&entry.record.id));
    let live: Vec<&Entry> =
        standing().filter(|entry| view.includes(entry.record.annotator())).collect();
    let seen = Seen::by(live.iter().copied(), entries);
    let dismissals = |entries: &mut dyn Iterator<Item = &Entry>| {
        Seen(entries.flat_map(|entry| &entry.record.dismisses).copied().collect())
    };
    let mut resolver = Resolver {
        document,
        dismissed_in_view: dismissals(&mut live.iter().copied()),
        dismissed: dismissals(&mut standing()),
        resolution: Resolution::default(),
    };

    let (mut heads, mut superseded): (Vec<&Entry>, Vec<&Entry>) = live
        .iter()
        .filter(|entry| entry.record.kind() == Kind::Analysis)
        .partition(|entry| !seen.includes(entry));
    heads.sort_by_key(|entry| Reverse(precedence(entry)));
    let losers: Vec<&Entry> = heads.iter().copied().filter(|head| !resolver.offer(head)).collect();
    // What a loser was built on comes back, where the winners leave room for it.
    if !losers.is_empty() {
        let lost: FxHashSet<Reference> = losers.iter().map(|loser| loser.reference()).collect();
        let mut winners: Vec<&Entry> =
            heads.into_iter().filter(|head| !lost.contains(&head.reference())).collect();
        let mut seen = Seen::by(winners.iter().copied(), entries);
        superseded.sort_by_key(|entry| Reverse(entry.record.time));
        for entry in superseded {
            if !seen.includes(entry) && resolver.can_apply(entry) && resolver.apply(entry) {
                winners.push(entry);
                seen = Seen::by(winners.iter().copied(), entries);
            }
        }
    }
    // What was dismissed and is in the file all the same stays reviewed.
    for loser in losers.iter().filter(|loser| loser.fit == Fit::Written) {
        resolver.apply(loser);
    }
    losers.into_iter().for_each(|loser| resolver.list(loser));

    let undone =
        entries.iter().filter(|entry| void.contains(&entry.record.id) && entry.fit == Fit::Written);
    let undone: Vec<&Entry> =
        undone.filter(|entry| entry.record.kind() == Kind::Analysis).collect();
    resolver.list_undone(&undone, &live);

    let mut marks: Vec<&Entry> = live
        .into_iter()
        .filter(|entry| entry.record.kind() == Kind::Mark && !seen.includes(entry))
        .collect();
    marks.sort_by_key(|mark| mark.record.time);
    marks.into_iter().for_each(|mark| resolver.mark(mark));
    resolver.resolution
}

/// Which of two analyses is in force until somebody settles the conflict: the later change.
fn precedence(entry: &Entry) -> impl Ord + use<> {
    // A split or a join that has been exported is not taken back by a verdict from before.
    let suits_file = entry.fit != Fit::Replaced
        || [entry.record.fingerprints.len(), entry.sentences().len()].contains(&entry.slots.len());
    let is_reviewed = entry.sentences().iter().any(StoredSentence::is_reviewed);
    (suits_file, entry.record.changed, is_reviewed, entry.record.time, entry.reference())
}

struct Resolver<'a> {
    document: &'a Document,
    dismissed: Seen,
    /// One person's own verdicts stand in their own view, whatever an adjudicator made of them.
    dismissed_in_view: Seen,
    resolution: Resolution,
}

impl Resolver<'_> {
    /// The positions of the runs that overlap some slots.
    fn overlapping(&self, slots: &Range<usize>) -> Range<usize> {
        let runs = &self.resolution.runs;
        runs.partition_point(|run| run.slots.end <= slots.start)
            ..runs.partition_point(|run| run.slots.start < slots.end)
    }

    fn can_apply(&self, entry: &Entry) -> bool {
        entry.fits() && !self.dismissed_in_view.includes(entry)
    }

    fn apply(&mut self, entry: &Entry) -> bool {
        let others = self.overlapping(&entry.slots);
        if others.is_empty() {
            self.resolution.runs.insert(others.start, Run::of_entry(entry, self.document));
        }
        others.is_empty()
    }

    /// Applies an analysis, or lets it stand beside those in force if it says the same.
    fn offer(&mut self, entry: &Entry) -> bool {
        self.can_apply(entry) && (self.apply(entry) || self.concur(entry))
    }

    fn concur(&mut self, entry: &Entry) -> bool {
        let overlapping = self.overlapping(&entry.slots);
        let runs = &mut self.resolution.runs[overlapping];
        let is_covered =
            entry.slots.clone().all(|slot| runs.iter().any(|run| run.slots.contains(&slot)));
        let parts = runs
            .iter_mut()
            .flat_map(|run| &mut run.parts)
            .filter(|part| entry.slots.contains(&part.slot));
        let mut ours: Vec<&mut Said> = parts.filter_map(|part| part.analysis.as_mut()).collect();
        let agrees = |ours: &StoredSentence, theirs: &StoredSentence| {
            // Words that nobody has analysed yet agree with any analysis of them.
            let is_bare = |sentence: &StoredSentence| {
                matches!(sentence.annotation().map(|own| &**own), Some(Annotation::Words(_)))
            };
            ours.text() == theirs.text()
                || (is_bare(ours) || is_bare(theirs)) && ours.words() == theirs.words()
        };
        let all_agree = is_covered
            && ours.len() == entry.sentences().len()
            && ours
                .iter()
                .zip(entry.sentences())
                .all(|(ours, theirs)| agrees(ours.sentence(), theirs));
        if !all_agree {
            return false;
        }
        let weight = |sentence: &StoredSentence| {
            let is_analysed =
                !matches!(sentence.annotation().map(|own| &**own), Some(Annotation::Words(_)));
            (sentence.is_reviewed(), is_analysed, sentence.verdict.is_some())
        };
        for (ours, at) in ours.iter_mut().zip(entry.sentence_range()) {
            if weight(&entry.record.sentences[at]) > weight(ours.sentence()) {
                **ours = Said { record: Arc::clone(&entry.record), at };
            }
        }
        runs.iter_mut().for_each(|run| run.heads.push(entry.reference()));
        true
    }

    fn list(&mut self, entry: &Entry) {
        if self.dismissed.includes(entry) {
            return;
        }
        let winners = &self.resolution.runs[self.overlapping(&entry.slots)];
        let has_same_shape =
            |run: &Run| run.slots == entry.slots && run.parts.len() == entry.sentences().len();
        let cause = match entry.fit {
            Fit::Gone => Cause::Gone,
            Fit::Scattered => Cause::Scattered,
            Fit::Inside => Cause::Overlap,
            Fit::Changed => Cause::Changed,
            _ if winners.iter().all(has_same_shape) => Cause::Unseen,
            _ => Cause::Overlap,
        };
        self.resolution.conflicts.push(Loser { entry: entry.clone(), cause });
    }

    /// An undo cannot take a sentence out of the source again, so somebody must choose.
    fn list_undone(&mut self, undone: &[&Entry], live: &[&Entry]) {
        let mut listed = FxHashSet::default();
        for entry in undone {
            let record = &entry.record;
            // Of several undos in a row, the last holds the sentences that its writer went back to.
            let is_of_run = |undo: &&&Entry| {
                undo.record.undoes.is_some()
                    && (undo.record.base, undo.record.index) == (record.base, record.index)
            };
            let undos = || {
                live.iter()
                    .filter(is_of_run)
                    .filter(|undo| undo.record.fingerprints == record.fingerprints)
            };
            let is_in_view = undos().any(|undo| undo.record.undoes == Some(record.id));
            let Some(undo) = undos().max_by_key(|undo| undo.record.time).filter(|_| is_in_view)
            else {
                continue;
            };
            let [before, after] = [&undo.record, record].map(|record| {
                record
                    .sentences
                    .iter()
                    .map(|sentence| sentence.settled().text())
                    .collect::<Vec<_>>()
            });
            let is_open = self.overlapping(&entry.slots).is_empty()
                && before != after
                && !self.dismissed.includes(undo);
            if !is_open || !listed.insert(undo.record.id) {
                continue;
            }
            let pieces: Vec<&&Entry> =
                undone.iter().filter(|piece| piece.record.id == record.id).collect();
            let is_whole = pieces.len() == record.sentences.len()
                && pieces.windows(2).all(|pair| pair[0].slots.end == pair[1].slots.start);
            let (slots, fit) = match is_whole {
                true => (pieces[0].slots.start..pieces[pieces.len() - 1].slots.end, Fit::Replaced),
                false => (entry.slots.clone(), Fit::Scattered),
            };
            let entry = Entry { slots, fit, ..(*undo).clone() };
            self.resolution.conflicts.push(Loser { entry, cause: Cause::Undone });
        }
    }

    /// Puts a flag or a skip on its sentence, or on all that now hold its words.
    fn mark(&mut self, entry: &Entry) {
        let Some(at) =
            entry.sentence_range().find(|&at| entry.record.sentences[at].verdict.is_some())
        else {
            return;
        };
        let mark = Said { record: Arc::clone(&entry.record), at };
        if !matches!(entry.fit, Fit::Same | Fit::Written | Fit::Replaced | Fit::Inside) {
            // A skip says nothing that could be lost.
            if mark.sentence().verdict == Some(Verdict::Flag) {
                self.list(entry);
            }
            return;
        }
        if self.dismissed.includes(entry) {
            return;
        }
        for slot in entry.slots.clone() {
            let others = self.overlapping(&(slot..slot + 1));
            if others.is_empty() {
                self.resolution.runs.insert(others.start, Run::of_source(slot));
            }
        }
        let (overlapping, document) = (self.overlapping(&entry.slots), self.document);
        let mut parts: Vec<&mut Part> =
            self.resolution.runs[overlapping].iter_mut().flat_map(|run| &mut run.parts).collect();
        if parts.len() > 1 {
            let wanted = letters(&mark.sentence().words());
            let held: Vec<String> = parts
                .iter()
                .map(|part| part.shown(document).map_or(String::new(), |own| letters(&own.words())))
                .collect();
            let position = Some(at - entry.sentence_range().start)
                .filter(|_| parts.len() == entry.sentences().len());
            let is_in_slots: Vec<bool> =
                parts.iter().map(|part| entry.slots.contains(&part.slot)).collect();
            let tests: [&dyn Fn(usize) -> bool; 6] = [
                &|part| Some(part) == position && held[part] == wanted,
                &|part| is_in_slots[part] && held[part] == wanted,
                &|part| held[part].contains(&wanted),
                &|part| wanted.contains(&held[part]),
                &|part| Some(part) == position,
                &|_| true,
            ];
            let test =
                tests.into_iter().find(|test| (0..held.len()).any(test)).unwrap_or(&|_| true);
            parts = parts
                .into_iter()
                .enumerate()
                .filter(|(part, _)| test(*part))
                .map(|(_, part)| part)
                .collect();
        }
        parts.into_iter().for_each(|part| part.marks.push((entry.reference(), mark.clone())));
    }
}
