//! What has been said of a sentence beside the verdict in force.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::Timestamp;

use super::entry::Entry;
use super::ledger::Group;
use super::record::{Kind, Record, Review, StoredSentence};
use super::resolve::{View, resolve, void_records};
use super::treebank::{Place, Treebank};
use super::words::letters;

/// One person's verdict on a sentence.
#[derive(Clone, Debug)]
pub struct Opinion {
    pub annotator: Arc<str>,
    pub time: Timestamp,
    pub review: Review,
}

impl Opinion {
    fn new(record: &Record, review: Review) -> Self {
        Self { annotator: Arc::clone(record.annotator()), time: record.time, review }
    }
}

/// Everyone in a group who has a verdict that is not undone.
fn annotators(group: &Group) -> BTreeSet<&str> {
    let void = void_records(&group.entries);
    let records = group.entries.iter().map(|entry| &entry.record);
    let verdicts = records.filter(|record| {
        matches!(record.kind(), Kind::Analysis | Kind::Mark) && !void.contains(&record.id)
    });
    verdicts.map(|record| &**record.annotator()).collect()
}

impl Treebank {
    /// Everyone with a verdict on some sentence, whatever the view, in order.
    pub fn annotators(&self) -> Vec<&str> {
        let groups = self.files.iter().flat_map(|file| file.ledger.groups());
        groups.flat_map(annotators).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Whether a sentence is neither a part of a split nor a join, so that its source can stand for
    /// it.
    pub fn is_whole(&self, index: usize) -> bool {
        let Place { file, slot, .. } = self.place(index);
        self.files[file]
            .ledger
            .run(slot)
            .is_none_or(|run| run.slots.len() == 1 && run.parts.len() == 1)
    }

    fn has_letters_of(&self, index: usize, words: &[&str]) -> bool {
        self.annotation(index).is_some_and(|own| letters(&own.words()) == letters(words))
    }

    /// Every verdict in view that was given on a sentence with these boundaries, oldest first.
    pub fn history(&self, index: usize) -> Vec<Opinion> {
        let Place { file, slot, .. } = self.place(index);
        let entries =
            self.files[file].ledger.group(slot).into_iter().flat_map(|group| &group.entries);
        let opinion = |entry: &Entry| {
            let is_whole =
                entry.slots.len() == 1 && entry.record.sentences.len() == 1 && self.is_whole(index);
            let is_this = |sentence: &&StoredSentence| {
                is_whole || self.has_letters_of(index, &sentence.words())
            };
            let review =
                entry.sentences().iter().filter(is_this).find_map(StoredSentence::review)?;
            Some(Opinion::new(&entry.record, review))
        };
        let slots =
            self.files[file].ledger.run(slot).map_or(slot..slot + 1, |run| run.slots.clone());
        let in_view = entries.filter(|entry| {
            entry.overlaps(&slots) && self.view().includes(entry.record.annotator())
        });
        let mut history: Vec<Opinion> = in_view.filter_map(opinion).collect();
        history.sort_by_key(|opinion| opinion.time);
        history
    }

    /// Where several annotators have judged a sentence, the verdict that each has in force,
    /// whatever the view.
    pub fn opinions(&self, index: usize) -> Vec<Opinion> {
        let (Place { file, slot, part }, document) = (self.place(index), self.document(index));
        let Some(group) = self.files[file].ledger.group(slot) else { return Vec::new() };
        let opinion = |name: &str| {
            let resolution = resolve(&group.entries, &View::Only(name.to_owned()), document);
            let run = resolution.runs.iter().find(|run| run.slots.contains(&slot))?;
            let own = run.parts.iter().filter(|own| own.slot == slot).nth(part)?;
            let review = own.review(document)?;
            let is_whole = run.slots.len() == 1 && run.parts.len() == 1 && self.is_whole(index);
            let is_this =
                is_whole || self.has_letters_of(index, &review.annotation.as_ref()?.words());
            Some(Opinion::new(&own.latest().filter(|_| is_this)?.record, review.clone()))
        };
        let names = annotators(group);
        if names.len() < 2 { Vec::new() } else { names.into_iter().filter_map(opinion).collect() }
    }
}
