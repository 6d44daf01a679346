//! The open treebank: its sentences as corrected so far, their history, and their way to the disk.

mod history;
mod recording;
mod saving;
mod sources;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread::JoinHandle;

use rayon::prelude::*;

use super::agenda::Agenda;
use super::call::Call;
use super::events::Event;
use super::jobs::{Jobs, Slot};
use crate::formats::running_text::looks_like_paragraphs;
use crate::formats::{Document, Format, Sentence};
use crate::learn::Progress;
use crate::model::Model;
use crate::store::{Appended, Review, StoreError, Treebank, Verdict};
use crate::treebank::{Annotation, AnnotationKind};
use history::History;

pub use history::Direction;
pub use saving::{once_saved, save_all};
pub use sources::{Sample, Sources};

/// Enough sentences to tell whether a model suits a treebank.
const SAMPLED: usize = 200;

/// Enough of a text to tell whether it has one sentence a line.
const OPENING_BYTES: usize = 8000;

/// One analysis for each sentence, where there is one.
pub type Analyses = Vec<Option<Arc<Annotation>>>;

/// The records that could not be synced, each with the cause.
type Failures = Vec<(StoreError, Appended)>;

pub struct Corpus {
    pub treebank: Treebank,
    /// What was asked for when it was opened.
    pub sources: Sources,
    /// Whether it is running text that has been read as one sentence a line, and had no verdict yet.
    pub looks_like_paragraphs: bool,
    /// Whether it has been exported in this sitting.
    pub was_exported: bool,
    history: History,
    /// Verdicts that the journal refused. They stay on screen, and are tried again with the next
    /// change.
    refused: BTreeMap<usize, Review>,
    /// Records that the journal took, but that did not reach the disk. They are tried again too.
    unsynced: Vec<Appended>,
    /// The thread that is syncing records to the disk.
    syncing: Option<JoinHandle<Failures>>,
}

impl Corpus {
    pub fn new(mut treebank: Treebank, sources: Sources) -> Self {
        treebank.defer_syncs();
        let is_running_text = |document: &Document| {
            let text = document.text();
            document.format() == Format::Text
                && looks_like_paragraphs(&text[..text.floor_char_boundary(OPENING_BYTES)])
        };
        Self {
            looks_like_paragraphs: treebank.tally().total() == 0
                && treebank.documents().next().is_some_and(is_running_text),
            treebank,
            sources,
            was_exported: false,
            history: History::default(),
            refused: BTreeMap::new(),
            unsynced: Vec::new(),
            syncing: None,
        }
    }

    /// Reads every sentence in the background.
    pub fn read_the_rest(&self, jobs: &mut Jobs) {
        let files: Vec<_> = self.treebank.documents().map(Document::shared_sentences).collect();
        let prepare = self.treebank.preparation();
        let read = move |_: &dyn Progress| {
            prepare();
            files.par_iter().for_each(|sentences| Sentence::read_all(sentences));
            Ok(())
        };
        jobs.start(Slot::Reading, read, |()| Call::with(Agenda::emit, Event::AllRead));
    }

    /// A sentence as corrected so far. A malformed one has none.
    pub fn annotation(&self, sentence: usize) -> Option<&Arc<Annotation>> {
        let refused = self.refused.get(&sentence).and_then(|review| review.annotation.as_ref());
        refused.or_else(|| {
            (sentence < self.treebank.len()).then(|| self.treebank.annotation(sentence))?
        })
    }

    /// Every sentence as it stands now, for a job to take away.
    pub fn annotations(&self) -> Analyses {
        (0..self.treebank.len()).map(|sentence| self.annotation(sentence).cloned()).collect()
    }

    /// The same, after reading on all cores whatever has not been read yet.
    pub fn all_read(&self) -> Analyses {
        self.treebank.documents().for_each(|document| Sentence::read_all(document.sentences()));
        self.annotations()
    }

    /// Whether a sentence still has the very analysis that a job took away.
    pub fn is_unchanged(&self, sentence: usize, taken: Option<&Arc<Annotation>>) -> bool {
        self.annotation(sentence).map(Arc::as_ptr) == taken.map(Arc::as_ptr)
    }

    /// Some sentences, spread evenly over the treebank.
    pub fn sample(&self) -> Vec<Arc<Annotation>> {
        let every = self.treebank.len().div_ceil(SAMPLED).max(1);
        (0..self.treebank.len())
            .step_by(every)
            .filter_map(|sentence| self.annotation(sentence).cloned())
            .collect()
    }

    pub fn is_suited_by(&self, model: &Model) -> bool {
        model.suits(&self.sample().iter().map(Arc::as_ref).collect::<Vec<_>>())
    }

    /// How many words a sentence has.
    pub fn length(&self, sentence: usize) -> usize {
        let length = |own: &Annotation| own.word_count();
        self.annotation(sentence).map_or(0, |own| length(own))
    }

    /// The verdict in force on a sentence, with its comment and analysis.
    pub fn review(&self, sentence: usize) -> Option<&Review> {
        let saved = || (sentence < self.treebank.len()).then(|| self.treebank.review(sentence))?;
        self.refused.get(&sentence).or_else(saved)
    }

    /// The verdict alone, which is quicker to get.
    pub fn verdict(&self, sentence: usize) -> Option<Verdict> {
        let saved = || (sentence < self.treebank.len()).then(|| self.treebank.verdict(sentence))?;
        self.refused.get(&sentence).map(|review| review.verdict).or_else(saved)
    }

    pub fn is_reviewed(&self, sentence: usize) -> bool {
        self.verdict(sentence).is_some_and(Verdict::is_reviewed)
    }

    /// Whether it has no verdict, or is only a draft.
    pub fn awaits_verdict(&self, sentence: usize) -> bool {
        self.verdict(sentence).is_none_or(|verdict| verdict == Verdict::Draft)
    }

    /// Whether a sentence's analysis began as a parser's.
    pub fn is_from_parser(&self, sentence: usize) -> bool {
        self.review(sentence).is_some_and(|review| review.from_parser)
    }

    /// The verdict that an edit gives a sentence. Raw text stays a draft until it is accepted.
    pub fn verdict_on_edit(&self, sentence: usize) -> Verdict {
        let is_draft = self.is_raw_text(sentence) && !self.is_reviewed(sentence);
        if is_draft { Verdict::Draft } else { Verdict::Correct }
    }

    /// Where work resumes: at the first sentence with no verdict, or else the first unreviewed one.
    pub fn first_to_review(&self) -> usize {
        let mut sentences = 0..self.treebank.len();
        let awaiting = sentences.clone().find(|&sentence| self.awaits_verdict(sentence));
        awaiting.or_else(|| sentences.find(|&sentence| !self.is_reviewed(sentence))).unwrap_or(0)
    }

    /// Whether there is anything to score against: a treebank, or reviewed sentences of raw text.
    pub fn has_gold(&self) -> bool {
        let is_treebank = |document: &Document| document.format().kind() != AnnotationKind::Words;
        self.treebank.tally().reviewed() > 0
            || !self.treebank.is_empty() && self.treebank.documents().any(is_treebank)
    }

    /// Whether its file has only its words.
    pub fn is_raw_text(&self, sentence: usize) -> bool {
        sentence < self.treebank.len()
            && (self.treebank.document(sentence).format().kind() == AnnotationKind::Words
                || self.treebank.original(sentence).shared().is_some_and(|own| own.is_unanalysed()))
    }
}
