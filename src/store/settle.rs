//! Settles conflicts, for what stands or for the verdict that is not applied.

use std::ops::Range;
use std::sync::Arc;

use super::commit::{Proposal, Undo};
use super::conflict::Conflict;
use super::entry::{Entry, Fit};
use super::error::StoreError;
use super::record::{Kind, Record, Review, StoredSentence, Verdict};
use super::resolution::Cause;
use super::resolve::built_on;
use super::treebank::Treebank;
use super::words;
use crate::treebank::Annotation;
use crate::treebank::edit::split;

/// The comment on a verdict that settles a disagreement, which keeps it from being listed again.
pub const ADJUDICATED: &str = "adjudicated";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The sentences as they now are.
    Standing,
    /// The verdict that is not applied.
    Other,
}

fn adjudicated(sentence: &mut StoredSentence) {
    if sentence.is_reviewed() && sentence.comment.is_empty() {
        ADJUDICATED.clone_into(&mut sentence.comment);
    }
}

impl Treebank {
    pub fn settle(&mut self, conflict: &Conflict, side: Side) -> Result<Undo, StoreError> {
        let proposals = match side {
            Side::Standing => self.keep(conflict),
            Side::Other if !conflict.can_be_applied() => {
                return Err(StoreError::refused(
                    "the file has no place for this verdict; it stays in its journal",
                ));
            }
            Side::Other if conflict.entry.record.kind() == Kind::Mark => self.take_flag(conflict),
            Side::Other => vec![self.take(conflict)?],
        };
        self.commit(proposals)
    }

    /// Settles, for the file, every conflict with a source that has changed.
    pub fn dismiss_outdated(&mut self) -> Result<Undo, StoreError> {
        let outdated = self.conflicts().into_iter().filter(Conflict::is_with_source);
        self.commit(outdated.map(|conflict| self.dismissal(&conflict)).collect())
    }

    /// The winners are confirmed, so that an opposite choice in another clone is a conflict in its
    /// turn.
    fn keep(&self, conflict: &Conflict) -> Vec<Proposal> {
        let ledger = &self.files[conflict.file].ledger;
        let mut runs: Vec<_> =
            conflict.entry.slots.clone().filter_map(|slot| ledger.run(slot)).collect();
        runs.dedup_by_key(|run| run.slots.start);
        runs.retain(|run| !run.heads.is_empty() && !conflict.is_with_source());
        let confirm = |slots| {
            let mut passage = self.passage(conflict.file, slots);
            passage.sentences.iter_mut().for_each(adjudicated);
            self.propose(passage)
        };
        runs.into_iter()
            .map(|run| confirm(run.slots.clone()))
            .chain([self.dismissal(conflict)])
            .collect()
    }

    /// The verdicts that this one was built on go with it, if they do not fit the file either. Else
    /// they would come back with the next change that makes room for them.
    fn dismissal(&self, Conflict { file, entry, .. }: &Conflict) -> Proposal {
        let Record { time, base, index, fingerprints, .. } = &*entry.record;
        let around = self.files[*file].ledger.entries_around(entry.record.id);
        let misfits =
            built_on(entry, around).into_iter().filter(|earlier| !earlier.fits() && !entry.fits());
        let record = Record {
            dismisses: [entry].into_iter().chain(misfits).map(Entry::reference).collect(),
            ..Record::new(*time, *base, *index, fingerprints.clone())
        };
        Proposal { file: *file, record, before: Vec::new() }
    }

    fn take_flag(&self, conflict: &Conflict) -> Vec<Proposal> {
        let flag = conflict.entry.sentences().iter().find_map(StoredSentence::review);
        let mut proposals: Vec<_> =
            flag.iter().map(|flag| self.propose_mark(conflict.sentences.start, flag)).collect();
        for Proposal { record, .. } in &mut proposals {
            record.saw = vec![conflict.entry.reference()];
        }
        proposals
    }

    fn take(&self, conflict: &Conflict) -> Result<Proposal, StoreError> {
        let Conflict { file, entry, cause, .. } = conflict;
        let mut theirs = entry.sentences().to_vec();
        theirs.iter_mut().filter(|_| !conflict.is_with_source()).for_each(adjudicated);
        let mut passage = self.passage(*file, entry.slots.clone());
        if entry.fit == Fit::Inside || entry.fit == Fit::Changed || passage.slots != entry.slots {
            let ours: Vec<&str> =
                passage.sentences.iter().flat_map(StoredSentence::words).collect();
            let source_words = |slots: Range<usize>| {
                let sentences = self.files[*file].document().sentences()[slots].iter();
                sentences
                    .filter_map(|own| own.annotation())
                    .flat_map(Annotation::words)
                    .collect::<Vec<_>>()
            };
            let their_words: Vec<&str> = theirs.iter().flat_map(StoredSentence::words).collect();
            let (before, replaced) = (
                source_words(passage.slots.start..entry.slots.start),
                source_words(entry.slots.clone()),
            );
            let span = match entry.fit {
                Fit::Inside => words::locate(&ours, &their_words, before.len()),
                // The source may have joined their sentence with another.
                Fit::Changed if words::find(&replaced, &their_words, 0).is_some() => {
                    words::locate(&ours, &their_words, before.len())
                }
                _ if passage.slots == entry.slots => 0..ours.len(),
                _ => words::locate(&ours, &replaced, before.len()),
            };
            passage.sentences = graft(&passage.sentences, theirs, span)?;
        } else {
            passage.sentences = theirs;
        }
        passage.saw.extend((*cause != Cause::Undone).then(|| entry.reference()));
        let mut proposal = self.propose(passage);
        proposal.record.changed = Some(proposal.record.time);
        proposal.record.dismisses.extend((*cause == Cause::Undone).then(|| entry.reference()));
        Ok(proposal)
    }
}

/// Puts their sentences in place of some of our words, and keeps our other words on either side.
fn graft(
    ours: &[StoredSentence],
    theirs: Vec<StoredSentence>,
    span: Range<usize>,
) -> Result<Vec<StoredSentence>, StoreError> {
    let (mut before, mut after, mut start) = (Vec::new(), Vec::new(), 0);
    for sentence in ours {
        let end = start + sentence.words().len();
        let cut = |word: usize, half: usize| {
            let halves = sentence.annotation().map(|own| split(own, word - start)).transpose();
            halves
                .map(|halves| halves.map(|halves| remnant(sentence, &halves[half])))
                .map_err(StoreError::refused)
        };
        if end <= span.start && start < span.start {
            before.push(sentence.clone());
        } else if start >= span.end && end > span.end {
            after.push(sentence.clone());
        } else {
            before.extend((start < span.start).then(|| cut(span.start, 0)).transpose()?.flatten());
            after.extend((end > span.end).then(|| cut(span.end, 1)).transpose()?.flatten());
        }
        start = end;
    }
    Ok([before, theirs, after].concat())
}

/// What is left of a sentence. Nobody has reviewed it as a sentence of its own.
fn remnant(whole: &StoredSentence, part: &Annotation) -> StoredSentence {
    if whole.settled.is_none() {
        return StoredSentence::plain(Some(part));
    }
    let mut draft = StoredSentence::new(&Review::new(Verdict::Draft, Arc::new(part.clone())));
    let words = Annotation::Words(part.words().into_iter().map(str::to_owned).collect());
    draft.settled = Some(Box::new(StoredSentence::plain(Some(&words))));
    draft
}
