//! Turns verdicts, splits, joins and rewrites into records.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use jiff::Timestamp;

use super::commit::{Proposal, Undo};
use super::entry::Fit;
use super::error::StoreError;
use super::record::{Kind, Record, Reference, Review, StoredSentence, Verdict};
use super::resolution::{Part, Run};
use super::treebank::{Place, Treebank};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, AnnotationKind};

/// Whole runs of a file as they now stand, to be changed and written as one record.
pub(super) struct Passage {
    pub file: usize,
    pub slots: Range<usize>,
    /// The number of its first sentence in the treebank.
    pub first: usize,
    before: Vec<StoredSentence>,
    pub sentences: Vec<StoredSentence>,
    /// The records that the new one will supersede.
    pub saw: Vec<Reference>,
    changed: Option<Timestamp>,
}

impl Treebank {
    /// The slots with all the runs that they overlap.
    pub(super) fn whole_runs(&self, file: usize, slots: Range<usize>) -> Range<usize> {
        let run = |slot: usize| {
            self.files[file].ledger.run(slot).map_or(slot..slot + 1, |run| run.slots.clone())
        };
        run(slots.start).start..run(slots.end - 1).end
    }

    pub(super) fn passage(&self, file: usize, slots: Range<usize>) -> Passage {
        let (slots, ledger) = (self.whole_runs(file, slots), &self.files[file].ledger);
        let runs = || {
            slots.clone().filter_map(|slot| ledger.run(slot).filter(|run| run.slots.start == slot))
        };
        let stored = |index: usize| match self.part(index).and_then(|part| part.analysis.as_ref()) {
            Some(analysis) => analysis.sentence().clone(),
            None => StoredSentence::plain(self.original(index).annotation()),
        };
        let indices = self.indices(file, slots.clone());
        let before: Vec<StoredSentence> = indices.clone().map(stored).collect();
        let mut saw: Vec<Reference> = runs().flat_map(|run| &run.heads).copied().collect();
        let mut changed = runs().filter_map(|run: &Run| run.changed).max();
        // What a colleague exported is in sight as the file itself, even where their verdicts are
        // hidden.
        for slot in
            slots.clone().filter(|&slot| ledger.run(slot).is_none_or(|run| run.heads.is_empty()))
        {
            let entries = ledger.group(slot).into_iter().flat_map(|group| &group.entries);
            for entry in
                entries.filter(|entry| entry.fit == Fit::Written && entry.slots.start == slot)
            {
                if entry.record.kind() == Kind::Analysis {
                    saw.push(entry.reference());
                    changed = changed.max(entry.record.changed);
                }
            }
        }
        Passage {
            file,
            slots,
            first: indices.start,
            sentences: before.clone(),
            before,
            saw,
            changed,
        }
    }

    fn passage_at(&self, index: usize) -> Passage {
        let Place { file, slot, .. } = self.place(index);
        self.passage(file, slot..slot + 1)
    }

    /// A record on some slots that says nothing yet.
    pub(super) fn blank_record(&self, file: usize, slots: Range<usize>) -> Record {
        let base = self.files[file].source.base();
        Record::new(Timestamp::now(), base.name, slots.start, base.fingerprints(slots))
    }

    pub(super) fn propose(
        &self,
        Passage { file, slots, before, sentences, mut saw, changed, .. }: Passage,
    ) -> Proposal {
        let mut record = self.blank_record(file, slots);
        let is_kept = |(old, new): (&StoredSentence, &StoredSentence)| {
            old.settled().text() == new.settled().text() || new.verdict == Some(Verdict::Accept)
        };
        let is_change =
            before.len() != sentences.len() || !before.iter().zip(&sentences).all(is_kept);
        record.changed = if is_change { Some(record.time) } else { changed };
        saw.sort_unstable();
        saw.dedup();
        (record.sentences, record.saw) = (sentences, saw);
        Proposal { file, record, before }
    }

    /// The flags and skips on a sentence.
    fn marks(&self, index: usize) -> impl Iterator<Item = Reference> {
        self.part(index)
            .into_iter()
            .flat_map(|part: &Part| &part.marks)
            .map(|(reference, _)| *reference)
    }

    /// A flag or a skip, which leaves the analysis to the records in force.
    pub(super) fn propose_mark(&self, index: usize, review: &Review) -> Proposal {
        let Passage { file, slots, first, before, .. } = self.passage_at(index);
        let mut record = self.blank_record(file, slots);
        record.sentences = before.iter().map(StoredSentence::without_verdict).collect();
        let own = &mut record.sentences[index - first];
        (own.verdict, own.comment, own.from_parser) =
            (Some(review.verdict), review.comment.clone(), review.from_parser);
        record.saw = self.marks(index).collect();
        Proposal { file, record, before: Vec::new() }
    }

    fn is_raw_text(&self, index: usize) -> bool {
        self.document(index).format().kind() == AnnotationKind::Words
    }

    /// A review as it is stored. Under a draft lies what commands go on seeing: the sentence that
    /// it replaces, or else its bare words.
    fn stored(
        &self,
        index: usize,
        review: &Review,
        replaced: Option<&StoredSentence>,
    ) -> StoredSentence {
        let annotation =
            review.annotation.as_ref().map(|annotation| self.completed(index, annotation));
        let mut sentence =
            StoredSentence::new(&Review { annotation, comment: review.comment.clone(), ..*review });
        if review.verdict == Verdict::Draft {
            let words =
                || Annotation::Words(sentence.words().into_iter().map(str::to_owned).collect());
            let bare = || self.is_raw_text(index).then(|| StoredSentence::plain(Some(&words())));
            let settled = replaced.map(|replaced| replaced.settled().clone()).or_else(bare);
            let differs = |settled: &StoredSentence| {
                settled.text() != sentence.text() || settled.is_reviewed()
            };
            sentence.settled = settled.filter(differs).map(Box::new);
        }
        sentence
    }

    /// A parser's graph gains the columns that its source has, as it would on export. Words from
    /// raw text gain its spaces.
    fn completed(&self, index: usize, annotation: &Arc<Annotation>) -> Arc<Annotation> {
        let (document, slot) = (self.document(index), self.place(index).slot);
        let Some(graph) = annotation.dependencies() else { return Arc::clone(annotation) };
        let format = document.format().suiting(annotation);
        let completed = format.read_sentence(&document.write_as(slot, annotation, format));
        let Ok(Some(Annotation::Dependencies(mut completed))) = completed else {
            return Arc::clone(annotation);
        };
        completed.surface.comments.clone_from(&graph.surface.comments);
        if self.is_raw_text(index) && graph.kind() == UnitKind::Word && !graph.is_described() {
            completed = completed.spaced_as(document.source(slot));
        }
        Arc::new(Annotation::Dependencies(completed))
    }

    /// One verdict or many, as one step. Each answers the flags on its sentence.
    pub fn record_all(&mut self, reviews: Vec<(usize, Review)>) -> Result<Undo, StoreError> {
        self.record(reviews, true)
    }

    /// The same for the results of a rewrite. Nobody has looked at these sentences, so their flags
    /// stay.
    pub fn record_rewrite(&mut self, reviews: Vec<(usize, Review)>) -> Result<Undo, StoreError> {
        self.record(reviews, false)
    }

    fn record(
        &mut self,
        reviews: Vec<(usize, Review)>,
        answers_marks: bool,
    ) -> Result<Undo, StoreError> {
        let (mut passages, mut marks) = (BTreeMap::new(), Vec::new());
        for (index, mut review) in reviews {
            if review.verdict.is_mark() {
                marks.push(self.propose_mark(index, &review));
                if review.annotation.as_ref() == self.annotation(index) {
                    continue;
                }
                // The sentence was also edited, while the disk refused all records.
                review.verdict =
                    if self.is_raw_text(index) { Verdict::Draft } else { Verdict::Correct };
                review.comment.clear();
            }
            let Place { file, slot, .. } = self.place(index);
            let start = self.whole_runs(file, slot..slot + 1).start;
            let passage = passages.entry((file, start)).or_insert_with(|| self.passage_at(index));
            let own = &mut passage.sentences[index - passage.first];
            *own = self.stored(index, &review, Some(own));
            passage.saw.extend(self.marks(index).filter(|_| answers_marks));
        }
        let proposals =
            passages.into_values().map(|passage| self.propose(passage)).chain(marks).collect();
        self.commit(proposals)
    }

    /// Makes two sentences of one. A flag on it goes to both.
    pub fn split(
        &mut self,
        index: usize,
        first: Review,
        second: Review,
    ) -> Result<Undo, StoreError> {
        let mut passage = self.passage_at(index);
        let at = index - passage.first;
        passage
            .sentences
            .splice(at..=at, [first, second].map(|half| self.stored(index, &half, None)));
        self.commit(vec![self.propose(passage)])
    }

    /// Makes one sentence of this one and the next. It keeps the flags of both.
    pub fn join(&mut self, index: usize, joined: Review) -> Result<Undo, StoreError> {
        let place = self.place(index);
        let Some(next) = self.places.get(index + 1).filter(|next| next.file == place.file) else {
            return Err(StoreError::refused("this is the last sentence of its file"));
        };
        let mut passage = self.passage(place.file, place.slot..next.slot + 1);
        let at = index - passage.first;
        passage.sentences.splice(at..=at + 1, [self.stored(index, &joined, None)]);
        self.commit(vec![self.propose(passage)])
    }
}
