//! Verdicts that cannot be applied, for people to read.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::entry::{Entry, Fit};
use super::record::{Kind, StoredSentence, Verdict};
use super::resolution::{Cause, Loser};
use super::treebank::Treebank;
use super::words::opening;
use crate::formats::Fault;
use crate::treebank::Annotation;

/// A verdict that is kept but not applied, until somebody chooses between it and what stands.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub(super) file: usize,
    pub(super) entry: Entry,
    pub(super) cause: Cause,
    /// The numbers of the sentences that stand against it. It is empty if its own sentence is gone.
    pub sentences: Range<usize>,
}

impl Conflict {
    pub fn annotator(&self) -> &str {
        self.entry.record.annotator()
    }

    pub fn time(&self) -> jiff::Timestamp {
        self.entry.record.time
    }

    /// The sentences as the verdict has them.
    pub fn annotations(&self) -> Vec<&Arc<Annotation>> {
        let is_own = |sentence: &&StoredSentence| {
            self.entry.record.kind() != Kind::Mark || sentence.verdict.is_some()
        };
        self.entry
            .sentences()
            .iter()
            .filter(is_own)
            .filter_map(StoredSentence::annotation)
            .collect()
    }

    /// Whether there is a place to apply it.
    pub fn can_be_applied(&self) -> bool {
        !matches!(self.entry.fit, Fit::Gone | Fit::Scattered) && !self.entry.sentences().is_empty()
    }

    /// Whether the source changed under it, and it does not stand against another verdict.
    pub fn is_with_source(&self) -> bool {
        matches!(self.cause, Cause::Changed | Cause::Scattered | Cause::Gone)
    }
}

/// What a record did, as a noun.
fn deed(sentences: &[&StoredSentence], replaced: usize) -> &'static str {
    let has = |verdict| sentences.iter().any(|sentence| sentence.verdict == Some(verdict));
    match sentences.len() {
        _ if has(Verdict::Flag) => "flag",
        count if count > replaced => "split",
        count if count < replaced => "join",
        _ if has(Verdict::Correct) => "correction",
        _ if has(Verdict::Accept) => "accept",
        _ => "draft",
    }
}

impl Treebank {
    /// All that are in view, in the order of the files.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let of_file = |file: usize| {
            self.files[file]
                .ledger
                .conflicts()
                .into_iter()
                .map(move |loser| self.conflict(file, loser))
        };
        (0..self.files.len()).flat_map(of_file).collect()
    }

    fn conflict(&self, file: usize, Loser { entry, cause }: &Loser) -> Conflict {
        let slots = if entry.slots.is_empty() {
            entry.slots.clone()
        } else {
            self.whole_runs(file, entry.slots.clone())
        };
        Conflict { file, entry: entry.clone(), cause: *cause, sentences: self.indices(file, slots) }
    }

    /// Whether a verdict that is not applied bears on a sentence.
    pub fn is_contested(&self, index: usize) -> bool {
        let place = self.place(index);
        let mut losers = self.files[place.file]
            .ledger
            .group(place.slot)
            .into_iter()
            .flat_map(|group| &group.resolution.conflicts);
        losers.any(|loser| self.conflict(place.file, loser).sentences.contains(&index))
    }

    /// Whose analyses are in force against a conflict's. With none, it is the file's own.
    pub fn opponents(&self, conflict: &Conflict) -> Vec<&str> {
        let analyses =
            conflict.sentences.clone().filter_map(|index| self.part(index)?.analysis.as_ref());
        let mut names: Vec<&str> =
            analyses.map(|analysis| &**analysis.record.annotator()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Says in a sentence what is not applied, and why.
    pub fn describe(&self, conflict: &Conflict) -> String {
        let (entry, name) = (&conflict.entry, conflict.annotator());
        let words: Vec<&str> =
            conflict.annotations().into_iter().flat_map(|annotation| annotation.words()).collect();
        let theirs: Vec<&StoredSentence> = entry.sentences().iter().collect();
        let replaced = if entry.fit == Fit::Written || entry.sentence.is_some() {
            1
        } else {
            entry.record.fingerprints.len()
        };
        let comment =
            theirs.iter().find(|own| own.verdict == Some(Verdict::Flag) && !own.comment.is_empty());
        let comment = comment.map_or(String::new(), |flag| format!(" (“{}”)", flag.comment));
        let lost =
            format!("the {} of `{}` by {name}{comment}", deed(&theirs, replaced), opening(&words));
        let standing = || {
            let analyses: Vec<_> = conflict
                .sentences
                .clone()
                .filter_map(|index| self.part(index)?.analysis.as_ref())
                .collect();
            let Some(first) = analyses.first() else {
                return "a change that was exported".to_owned();
            };
            let sentences: Vec<&StoredSentence> = first.record.sentences.iter().collect();
            format!(
                "the {} by {}",
                deed(&sentences, first.record.fingerprints.len()),
                self.opponents(conflict).join(", ")
            )
        };
        match conflict.cause {
            Cause::Unseen => {
                format!(
                    "{lost} differs from {}, which is in force; neither saw the other",
                    standing()
                )
            }
            Cause::Overlap => format!(
                "{lost} overlaps {}, which is in force; they differ in where sentences end",
                standing()
            ),
            Cause::Changed => {
                format!("{lost} is not applied, as the sentence has changed in the file")
            }
            Cause::Scattered => {
                format!(
                    "{lost} is not applied, as its sentences no longer follow each other in the file"
                )
            }
            Cause::Gone => format!("{lost} is not applied, as the sentence has changed or gone"),
            Cause::Undone => {
                format!(
                    "{name} undid a change to `{}` that had already been exported",
                    opening(&words)
                )
            }
        }
    }

    /// Each conflict at its line of the source, or at that of its journal if its sentence is gone.
    pub fn conflict_faults(&self) -> Vec<(PathBuf, Fault)> {
        let fault = |conflict: &Conflict| {
            let (document, Entry { record, slots, .. }) =
                (self.files[conflict.file].document(), &conflict.entry);
            let (path, line) = match slots.is_empty() {
                true => (record.origin.path.clone(), record.line.max(1)),
                false => (document.path().to_owned(), document.sentences()[slots.start].line()),
            };
            (path, Fault::new(line, format!("conflict: {}", self.describe(conflict))))
        };
        self.conflicts().iter().map(fault).collect()
    }
}
