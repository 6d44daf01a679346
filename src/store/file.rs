//! A source file with what its journals say.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::base::Base;
use super::companion::Companion;
use super::entry::{Entry, Fit, locate};
use super::fingerprint;
use super::journal::{Journal, Journals, Shelf, Stamp};
use super::ledger::{Ledger, State};
use super::lineage::Lineage;
use super::reading::{Contents, Line};
use super::record::Record;
use super::resolve::View;
use super::version_1;
use crate::formats::{Document, Fault};

/// One version of a source file.
#[derive(Debug)]
pub struct Source {
    pub document: Document,
    pub journals: Journals,
    /// Whether it was read from a file, and not from a pipe or a sample.
    pub is_file: bool,
    base: OnceLock<Arc<Base>>,
}

impl Source {
    pub fn new(document: Document, journals: Journals, is_file: bool) -> Arc<Self> {
        Arc::new(Self { document, journals, is_file, base: OnceLock::new() })
    }

    /// A file without journals needs it only for its first record.
    pub fn base(&self) -> &Arc<Base> {
        if let Some(base) = self.base.get() {
            return base;
        }
        // The hashing is parallel, and must not run while other threads of the pool wait for it.
        let base = Arc::new(Base::new(fingerprint::keys(&self.document)));
        self.base.get_or_init(|| base)
    }
}

/// The disk as it was when a file and its journals were read.
#[derive(Clone, Debug, Default)]
pub struct Sighting {
    /// `None` if the source was being written, or is gone.
    pub source: Option<Stamp>,
    pub journals: Vec<Journal>,
    /// The size of the shelf, if a base or a link that arrives later could change the result.
    pub awaited: Option<usize>,
    pub contents: Vec<Arc<Contents>>,
}

/// Records that this program appended.
#[derive(Debug)]
pub struct Written {
    pub records: Vec<Arc<Record>>,
    /// Their journal before and after.
    pub stamps: [Stamp; 2],
}

#[derive(Debug)]
pub struct File {
    pub source: Arc<Source>,
    pub sighting: Sighting,
    pub ledger: Ledger,
    /// Lines that are no records, and damaged bases and links.
    pub journal_faults: Vec<(PathBuf, Fault)>,
    /// What must be stored with the next record, beside today's base. `None` once it has been.
    pub unstored: Option<Vec<Companion>>,
    pub written: Vec<Written>,
}

impl File {
    /// Journals are read only as far as they differ from the `earlier` contents.
    pub fn load(
        source: Arc<Source>,
        stamp: Option<Stamp>,
        shelf: &Shelf,
        earlier: &[Arc<Contents>],
        view: &View,
    ) -> Self {
        let journals = if *view == View::Original { Vec::new() } else { shelf.journals() };
        let read = |journal: &Journal| match earlier
            .iter()
            .find(|earlier| earlier.journal.path == journal.path)
        {
            Some(earlier) if earlier.journal == *journal => Arc::clone(earlier),
            earlier => Arc::new(Contents::read(journal.clone(), earlier.map(Arc::as_ref))),
        };
        let contents: Vec<_> = journals.iter().map(read).collect();
        let (mut records, mut old, mut upgraded, mut journal_faults) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        // A record is written again after a failed sync, and a merge may hold it twice.
        let mut known = FxHashSet::default();
        for Contents { journal, lines, .. } in contents.iter().map(Arc::as_ref) {
            for line in lines {
                match line {
                    Line::Record(record)
                        if !known.insert((record.id, record.time, record.annotator())) => {}
                    Line::Record(record) => records.push(Arc::clone(record)),
                    Line::Old(record) => old.push(&**record),
                    Line::Upgraded(record) => upgraded.push(record),
                    Line::Fault(fault) => {
                        journal_faults.push((journal.path.clone(), fault.clone()))
                    }
                }
            }
        }

        let (document, mut unstored) = (&source.document, Vec::new());
        if !old.is_empty() {
            let conversion = version_1::convert(old, &upgraded, document, source.base());
            records.extend(conversion.records);
            if !conversion.unstored.is_empty() {
                unstored
                    .push(Companion::Upgrade(source.journals.clone(), conversion.unstored.into()));
            }
        }
        let (mut entries, mut is_settled) = (Vec::new(), true);
        if !records.is_empty() {
            let lineage = Lineage::trace(Arc::clone(source.base()), &records, shelf);
            entries = locate(&records, &lineage, source.base(), document);
            let is_guessed = |entry: &Entry| {
                !matches!(entry.fit, Fit::Same | Fit::Written) && !entry.record.sentences.is_empty()
            };
            is_settled = lineage.new_links.is_empty() && !entries.iter().any(is_guessed);
            journal_faults.extend(lineage.faults);
            unstored
                .extend(lineage.new_links.into_iter().map(|link| Companion::Link(Arc::new(link))));
        }
        Self {
            ledger: Ledger::new(entries, view, document),
            sighting: Sighting {
                source: stamp,
                journals,
                awaited: (!is_settled).then(|| shelf.size()),
                contents,
            },
            source,
            journal_faults,
            unstored: Some(unstored),
            written: Vec::new(),
        }
    }

    pub fn document(&self) -> &Document {
        &self.source.document
    }

    /// Hashes the source, and parses the trees that are in force.
    pub fn preparation(&self) -> impl FnOnce() + Send + use<> {
        let parts = self
            .ledger
            .groups()
            .iter()
            .flat_map(|group| &group.resolution.runs)
            .flat_map(|run| &run.parts);
        let (source, analyses): (_, Vec<_>) =
            (Arc::clone(&self.source), parts.filter_map(|part| part.analysis.clone()).collect());
        move || {
            source.base();
            analyses.par_iter().for_each(|analysis| _ = analysis.sentence().annotation());
        }
    }

    /// What the next record needs beside it.
    pub fn companions(&self) -> Vec<Companion> {
        let always = [Companion::GitAttributes, Companion::Base(Arc::clone(self.source.base()))];
        self.unstored.iter().flat_map(|unstored| always.iter().chain(unstored)).cloned().collect()
    }

    /// Where nobody else has written to a journal meanwhile, there is nothing new to read in it.
    fn note_own_append(&mut self, path: &Path, annotator: &str, [before, after]: [Stamp; 2]) {
        let journals = &mut self.sighting.journals;
        match journals.iter_mut().find(|journal| journal.path == path) {
            Some(journal) if journal.stamp == before => journal.stamp = after,
            None if before.length == 0 => {
                journals.push(Journal {
                    path: path.to_owned(),
                    annotator: Some(annotator.to_owned()),
                    stamp: after,
                });
                journals.sort();
            }
            _ => {}
        }
    }

    /// Puts in force records that this program appended, unless they have been read from the
    /// journal since.
    pub fn take_in(
        &mut self,
        Written { records, stamps }: &Written,
        view: &View,
    ) -> Vec<(usize, State)> {
        if let Some(origin) = records.first().map(|record| &record.origin) {
            self.note_own_append(&origin.path, &origin.annotator, *stamps);
        }
        let is_new = |record: &&Arc<Record>| {
            self.ledger.entries_around(record.id).iter().all(|entry| entry.record.id != record.id)
        };
        let entries = records.iter().filter(is_new).cloned().map(Entry::of_today).collect();
        self.ledger.add(entries, view, &self.source.document)
    }
}
