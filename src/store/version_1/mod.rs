//! Journals of version 1. They are never written to: their records are converted as they are read.
//!
//! Version 1 stored no bases, so each record must be looked for in today's file. What is found is
//! stored as an upgrade with the first record of version 2, and from then on follows the source
//! like any other.

mod convert;
mod locate;
mod record;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

pub use locate::fingerprint;
pub use record::OldRecord;

use super::base::Base;
use super::hash::Hash;
use super::record::Record;
use crate::formats::Document;

/// A record of version 2 that stands for one of version 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Upgraded {
    /// The id of the old record.
    of: Hash,
    pub record: Arc<Record>,
}

impl Upgraded {
    pub fn write_line(&self, lines: &mut Vec<u8>) {
        serde_json::to_writer(&mut *lines, self).expect("a record has only strings and numbers");
        lines.push(b'\n');
    }
}

#[derive(Default)]
pub struct Conversion {
    pub records: Vec<Arc<Record>>,
    /// Those that were found in today's file, and that no stored upgrade has yet.
    pub unstored: Vec<Upgraded>,
}

pub fn convert(
    mut old: Vec<&OldRecord>,
    stored: &[&Upgraded],
    document: &Document,
    today: &Base,
) -> Conversion {
    old.sort_by_key(|old| (old.time, old.id));
    // A record is written again after a failed sync.
    old.dedup_by(|a, b| a.id == b.id && a.origin.annotator == b.origin.annotator);
    let void = record::remove_undos(&mut old);
    let by_id: FxHashMap<Hash, &OldRecord> = old.iter().map(|old| (old.id, *old)).collect();

    // Two clones may each have stored an upgrade. One whose journal was deleted counts no more.
    let mut known = FxHashSet::default();
    let restore = |Upgraded { of, record }: &Upgraded| {
        let old = by_id.get(of).filter(|_| known.insert(record.id))?;
        let record =
            Record { origin: Arc::clone(&old.origin), line: old.line, ..Record::clone(record) };
        Some(Upgraded { of: *of, record: Arc::new(record) })
    };
    let mut all: Vec<Upgraded> = stored.iter().copied().filter_map(restore).collect();
    let upgraded: FxHashSet<Hash> = all.iter().map(|upgraded| upgraded.of).collect();

    let mut conversion = Conversion::default();
    if old.iter().any(|old| !old.sentences.is_empty() && !upgraded.contains(&old.id)) {
        let mut fresh = convert::convert(&old, &void, document, today);
        fresh.retain(|fresh| !upgraded.contains(&fresh.of));
        conversion.unstored =
            fresh.iter().filter(|fresh| fresh.record.base == today.name).cloned().collect();
        all.extend(fresh);
    }
    for Upgraded { of, record } in all {
        if void.contains(&of) {
            let undo =
                Record::new(record.time, record.base, record.index, record.fingerprints.clone());
            let (id, origin) = (Hash(!record.id.0), Arc::clone(&record.origin));
            conversion.records.push(Arc::new(Record {
                id,
                undoes: Some(record.id),
                origin,
                line: record.line,
                ..undo
            }));
        }
        conversion.records.push(record);
    }
    conversion
}
