//! The answer of `resolve`: the sentences on which records are in force, and the records that lost.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use jiff::Timestamp;

use super::entry::Entry;
use super::record::{Record, Reference, Review, StoredSentence, Verdict};
use super::words::letters;
use crate::formats::Document;
use crate::treebank::Annotation;

/// One sentence of a record.
#[derive(Clone, Debug)]
pub struct Said {
    pub record: Arc<Record>,
    pub at: usize,
}

impl Said {
    pub fn sentence(&self) -> &StoredSentence {
        &self.record.sentences[self.at]
    }
}

/// A sentence of the treebank on which a record is in force.
#[derive(Debug)]
pub struct Part {
    /// The sentence of the source in which it begins.
    pub slot: usize,
    /// `None` while it is as the source has it.
    pub analysis: Option<Said>,
    /// Its flags and skips, oldest first.
    pub marks: Vec<(Reference, Said)>,
    review: OnceLock<Option<Review>>,
}

/// Sentences of the source, and the sentences that stand for them now.
#[derive(Debug)]
pub struct Run {
    pub slots: Range<usize>,
    pub parts: Vec<Part>,
    /// The analyses in force. There are several where they agree.
    pub heads: Vec<Reference>,
    pub changed: Option<Timestamp>,
}

/// Why a record is not applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Another analysis of the same sentences is in force, and neither writer saw the other's.
    Unseen,
    /// The same, but the two differ in where sentences begin or end.
    Overlap,
    Changed,
    Scattered,
    Gone,
    /// It undoes a record that is already in the source.
    Undone,
}

#[derive(Clone, Debug)]
pub struct Loser {
    pub entry: Entry,
    pub cause: Cause,
}

#[derive(Debug, Default)]
pub struct Resolution {
    /// In the order of the file.
    pub runs: Vec<Run>,
    pub conflicts: Vec<Loser>,
}

impl Part {
    fn new(slot: usize, analysis: Option<Said>) -> Self {
        Self { slot, analysis, marks: Vec::new(), review: OnceLock::new() }
    }

    fn flags(&self) -> impl DoubleEndedIterator<Item = &Said> {
        self.marks
            .iter()
            .map(|(_, mark)| mark)
            .filter(|mark| mark.sentence().verdict == Some(Verdict::Flag))
    }

    pub fn is_flagged(&self) -> bool {
        self.flags().next().is_some()
    }

    /// The record whose verdict shows. A flag stays until somebody who saw it gives another
    /// verdict.
    pub fn latest(&self) -> Option<&Said> {
        let analysis =
            self.analysis.iter().filter(|analysis| analysis.sentence().verdict.is_some());
        let others = analysis.chain(self.marks.iter().map(|(_, mark)| mark));
        self.flags().next_back().or_else(|| others.max_by_key(|said| said.record.time))
    }

    pub fn verdict(&self) -> Option<Verdict> {
        self.latest()?.sentence().verdict
    }

    /// The sentence as the workbench shows it, drafts included.
    pub fn shown<'a>(&'a self, document: &'a Document) -> Option<&'a Arc<Annotation>> {
        match &self.analysis {
            Some(analysis) => analysis.sentence().annotation(),
            None => document.sentences()[self.slot].shared(),
        }
    }

    /// The sentence as commands see it, if a record has replaced it.
    pub fn settled(&self) -> Option<&StoredSentence> {
        Some(self.analysis.as_ref()?.sentence().settled())
    }

    pub fn review(&self, document: &Document) -> Option<&Review> {
        let review = || {
            let latest = self.latest()?.sentence();
            let mut comments: Vec<&str> =
                self.flags().map(|flag| &*flag.sentence().comment).collect();
            comments.retain(|comment| !comment.is_empty());
            comments.dedup();
            Some(Review {
                verdict: latest.verdict?,
                annotation: self.shown(document).cloned(),
                from_parser: self.analysis.as_ref().map_or(latest, Said::sentence).from_parser,
                comment: if self.is_flagged() {
                    comments.join("; ")
                } else {
                    latest.comment.clone()
                },
            })
        };
        self.review.get_or_init(review).as_ref()
    }
}

impl Run {
    /// One sentence as the source has it.
    pub fn of_source(slot: usize) -> Self {
        Self {
            slots: slot..slot + 1,
            parts: vec![Part::new(slot, None)],
            heads: Vec::new(),
            changed: None,
        }
    }

    pub fn of_entry(entry: &Entry, document: &Document) -> Self {
        let slots = starting_slots(entry, document);
        let part =
            |(at, slot)| Part::new(slot, Some(Said { record: Arc::clone(&entry.record), at }));
        Self {
            slots: entry.slots.clone(),
            parts: entry.sentence_range().zip(slots).map(part).collect(),
            heads: vec![entry.reference()],
            changed: entry.record.changed,
        }
    }
}

/// The sentence of the source in which each of an entry's sentences begins. Its comments come from
/// there.
fn starting_slots(entry: &Entry, document: &Document) -> Vec<usize> {
    let (slots, sentences) = (entry.slots.clone(), entry.sentences());
    if slots.len() == 1 || sentences.len() == 1 {
        return vec![slots.start; sentences.len()];
    }
    let source_length = |slot: usize| {
        document.sentences()[slot].annotation().map_or(0, |own| letters(&own.words()).len())
    };
    let old: Vec<usize> = slots.clone().map(source_length).collect();
    let new: Vec<usize> =
        sentences.iter().map(|sentence| letters(&sentence.words()).len()).collect();
    let (old_total, new_total) = (old.iter().sum::<usize>(), new.iter().sum::<usize>());
    // Words were respelled, so letters cannot be counted off.
    if old_total != new_total && old.len() == new.len() {
        return slots.collect();
    }
    let (mut starts, mut slot, mut old_before, mut new_before) = (Vec::new(), 0, 0, 0);
    for length in new {
        while new_before > 0
            && slot + 1 < old.len()
            && (old_before + old[slot]) * new_total <= new_before * old_total
        {
            old_before += old[slot];
            slot += 1;
        }
        starts.push(slots.start + slot);
        new_before += length;
    }
    starts
}
