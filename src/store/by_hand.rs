//! Splits, joins and new spellings that reached the source without an export in place, as when an
//! exported copy was moved over it. Other corrections keep the words, and so need no search.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::base::{Base, Link};
use super::fingerprint::Key;
use super::hash::Hash;
use super::hunk::Hunk;
use super::placement::Placement;
use super::record::{Kind, Record};

/// A record with the keys of its sentences.
type Correction<'a> = (&'a Record, Vec<Key>);

/// A base as it would be after an export of some records.
pub struct Corrected {
    pub base: Base,
    pub link: Link,
}

impl Corrected {
    /// Each base with those of its corrections that today's file may hold.
    pub fn supposed(bases: &[&Base], records: &[&Arc<Record>], today: &Base) -> Vec<Self> {
        let present: FxHashSet<Hash> = today.keys.iter().map(|key| key.fingerprint).collect();
        let of_base = |base: &&Base| {
            let is_own = |record: &&&Arc<Record>| {
                record.base == base.name
                    && record.kind() == Kind::Analysis
                    && base.has_at(record.index, &record.fingerprints)
            };
            let mut found: Vec<Correction> = (records.iter().filter(is_own))
                .filter_map(|record| with_other_words(record, base))
                .filter(|(_, keys)| keys.iter().all(|key| present.contains(&key.fingerprint)))
                .collect();
            if found.is_empty() {
                return None;
            }
            // A sentence that is still there was not corrected, even if one of its twins looks so.
            let trial = Placement::of(base, today);
            found.retain(|(record, _)| record.run().any(|at| trial.spot(at).is_none()));
            found.sort_by_key(|(record, _)| Reverse((record.time, record.id)));
            let mut chosen = BTreeMap::<usize, Correction>::new();
            for (record, keys) in found {
                let last_before_end = chosen.range(..record.run().end).next_back();
                if last_before_end.is_none_or(|(_, (other, _))| other.run().end <= record.index) {
                    chosen.insert(record.index, (record, keys));
                }
            }
            (!chosen.is_empty()).then(|| Self::new(base, &chosen))
        };
        bases.iter().filter_map(of_base).collect()
    }

    /// `corrections` are by their first sentence.
    fn new(old: &Base, corrections: &BTreeMap<usize, Correction>) -> Self {
        let (mut link, mut keys, mut at) = (Link::new(old.name, old.name, [0, 0]), Vec::new(), 0);
        while let Some(&key) = old.keys.get(at) {
            let start = keys.len();
            let Some((record, result)) = corrections.get(&at) else {
                link.keep(at, start);
                keys.push(key);
                at += 1;
                continue;
            };
            for (sentence, &own) in result.iter().enumerate() {
                link.written.push((record.sentence_reference(sentence), keys.len()));
                keys.push(Key { id: key.id.filter(|_| sentence == 0), ..own });
            }
            link.replaced.push(Hunk { old: record.run(), new: start..keys.len() });
            at = record.run().end;
        }
        let base = Base::new(keys);
        (link.to, link.lengths) = (base.name, [old.keys.len(), base.keys.len()]);
        Self { base, link }
    }
}

fn with_other_words<'a>(record: &'a Record, base: &Base) -> Option<Correction<'a>> {
    let keys: Vec<Key> =
        record.sentences.iter().map(|own| own.settled().key()).collect::<Option<_>>()?;
    let words = |key: &Key| key.words;
    let is_same = keys.iter().map(words).eq(base.keys[record.run()].iter().map(words));
    (!is_same).then_some((record, keys))
}
