//! One line of a journal of version 1.

use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use xxhash_rust::xxh3::Xxh3;

use crate::store::hash::Hash;
use crate::store::record::{Origin, StoredSentence};
use crate::store::words::letters;

#[derive(Debug, Deserialize)]
pub struct OldRecord {
    pub time: Timestamp,
    /// The sentence's position in its file at the time, from 0.
    pub index: usize,
    pub fingerprint: Hash,
    /// Hashes of the words before and after, which tell repeated sentences apart.
    pub context: [String; 2],
    #[serde(default)]
    undo: Option<UndoTarget>,
    /// One as a rule, several after a split, and none after a join with the sentence before.
    pub sentences: Vec<StoredSentence>,
    /// Made from its content. Records of version 2 know it by this, so the way it is made must
    /// never change.
    #[serde(skip)]
    pub id: Hash,
    #[serde(skip)]
    pub origin: Arc<Origin>,
    #[serde(skip)]
    pub line: usize,
}

/// What an undo goes back to.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum UndoTarget {
    Unreviewed,
    /// The same annotator's record of this time.
    To(Timestamp),
}

/// Which sentence of the source a record is about.
pub type Anchor<'a> = (usize, Hash, &'a [String; 2]);

impl OldRecord {
    /// The record with all that its line does not hold, or else why it is of no use.
    pub fn completed(self, origin: &Arc<Origin>, line: usize) -> Result<Self, String> {
        let mut hasher = Xxh3::new();
        hasher.update(&self.time.as_nanosecond().to_le_bytes());
        hasher.update(&(self.index as u64).to_le_bytes());
        hasher.update(&self.fingerprint.0.to_le_bytes());
        for sentence in &self.sentences {
            sentence.validate()?;
            hasher.update(sentence.text().as_bytes());
        }
        let index = self.index.min(crate::formats::MAX_SENTENCES);
        Ok(Self { id: Hash(hasher.digest()), origin: Arc::clone(origin), line, index, ..self })
    }

    pub fn anchor(&self) -> Anchor<'_> {
        (self.index, self.fingerprint, &self.context)
    }

    /// The fingerprint that the sentence has once this record is exported.
    pub fn result(&self) -> Option<Hash> {
        Some(Hash::of(self.sentences.first()?.text()))
    }

    pub fn letters(&self) -> String {
        self.sentences.iter().map(|sentence| letters(&sentence.words())).collect()
    }
}

/// Takes the undos out of records that are in order of time, and returns the ids of those that they
/// undid.
pub fn remove_undos(records: &mut Vec<&OldRecord>) -> FxHashSet<Hash> {
    if records.iter().all(|record| record.undo.is_none()) {
        return FxHashSet::default();
    }
    // Each annotator's records on a sentence form a tree, and an undo moves them to an earlier
    // node.
    let (mut tips, mut parents, mut by_time) =
        (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
    records.retain(|record| {
        let (annotator, anchor) = (&*record.origin.annotator, record.anchor());
        let target = match record.undo {
            Some(UndoTarget::Unreviewed) => Some(None),
            // A target under another anchor is from an earlier version of the file, and stands
            // there.
            Some(UndoTarget::To(time)) => by_time
                .get(&(annotator, time, record.fingerprint))
                .map(|&(id, its_anchor): &(Hash, Anchor)| (its_anchor == anchor).then_some(id)),
            None => None,
        };
        let before = tips.insert((annotator, anchor), target.unwrap_or(Some(record.id))).flatten();
        if target.is_none() {
            parents.entry(record.id).or_insert(before);
            by_time.insert((annotator, record.time, record.fingerprint), (record.id, anchor));
        }
        target.is_none()
    });
    let mut void: FxHashSet<Hash> = records.iter().map(|record| record.id).collect();
    for mut tip in tips.into_values() {
        while let Some(id) = tip.filter(|id| void.remove(id)) {
            tip = parents[&id];
        }
    }
    void
}
