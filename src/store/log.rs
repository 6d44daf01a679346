//! All records about one sentence of a source, and which of them is in force.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::record::{UndoTarget, Verdict};
use crate::treebank::Annotation;

/// Whose verdicts count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum View {
    /// The latest verdict on each sentence wins.
    #[default]
    Everyone,
    Only(String),
    /// Nobody's: the files as they are.
    Original,
}

impl View {
    fn includes(&self, annotator: &str) -> bool {
        match self {
            Self::Everyone => true,
            Self::Only(name) => name == annotator,
            Self::Original => false,
        }
    }
}

/// A verdict, with the analysis that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Review {
    pub verdict: Verdict,
    /// `None` only where a malformed sentence is flagged or skipped.
    pub annotation: Option<Arc<Annotation>>,
    /// The analysis began as parser output.
    pub from_parser: bool,
    pub comment: String,
}

impl Review {
    pub fn new(verdict: Verdict, annotation: Arc<Annotation>) -> Self {
        Self { verdict, annotation: Some(annotation), from_parser: false, comment: String::new() }
    }
}

/// A record of a journal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub annotator: Arc<str>,
    pub time: Timestamp,
    pub(super) undo: Option<UndoTarget>,
    /// One as a rule, and several after a split. None after a join, or an undo of the first verdict.
    pub parts: Vec<Review>,
}

impl Entry {
    pub fn is_undo(&self) -> bool {
        self.undo.is_some()
    }

    fn is_settled(&self) -> bool {
        self.parts.is_empty() || self.parts.iter().any(|review| review.verdict.is_reviewed())
    }
}

/// Where an annotator stands: the entry in force, and the last one that was no mere draft, flag or skip.
#[derive(Clone, Copy, Debug)]
struct Standing {
    latest: usize,
    settled: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Log {
    /// Each with its annotator's standing after it.
    entries: Vec<(Entry, Option<Standing>)>,
    standings: BTreeMap<Arc<str>, Standing>,
}

impl Log {
    /// Adds the newest entry. An undo brings an earlier entry back with its own time, so that what
    /// others have said since then wins again.
    pub fn push(&mut self, entry: Entry) {
        let at = self.entries.len();
        let earlier = |time| {
            self.entries.iter().rfind(|(other, _)| other.time == time && other.annotator == entry.annotator)
        };
        let standing = match entry.undo {
            Some(UndoTarget::Unreviewed) => None,
            Some(UndoTarget::To(time)) if earlier(time).is_some() => {
                earlier(time).and_then(|earlier| earlier.1)
            }
            _ => {
                let before = self.standings.get(&entry.annotator).and_then(|standing| standing.settled);
                Some(Standing { latest: at, settled: if entry.is_settled() { Some(at) } else { before } })
            }
        };
        match standing {
            Some(standing) => self.standings.insert(entry.annotator.clone(), standing),
            None => self.standings.remove(&entry.annotator),
        };
        self.entries.push((entry, standing));
    }

    fn in_view(&self, view: &View) -> impl Iterator<Item = Standing> {
        self.standings.iter().filter(|(annotator, _)| view.includes(annotator)).map(|(_, standing)| *standing)
    }

    pub fn latest(&self, view: &View) -> Option<&Entry> {
        Some(&self.entries[self.in_view(view).map(|standing| standing.latest).max()?].0)
    }

    /// The entry whose analysis commands see.
    pub fn settled(&self, view: &View) -> Option<&Entry> {
        Some(&self.entries[self.in_view(view).filter_map(|standing| standing.settled).max()?].0)
    }

    pub fn opinions(&self) -> impl Iterator<Item = &Entry> {
        self.standings.values().map(|standing| &self.entries[standing.latest].0)
    }

    pub fn history(&self, view: &View) -> impl Iterator<Item = &Entry> {
        self.entries.iter().map(|(entry, _)| entry).filter(|entry| view.includes(&entry.annotator))
    }

    pub fn last_time(&self) -> Option<Timestamp> {
        self.entries.last().map(|(entry, _)| entry.time)
    }
}
