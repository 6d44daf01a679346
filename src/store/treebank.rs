//! Several files as one list of sentences, with the verdicts in force.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rayon::prelude::*;

use super::appended::Appended;
use super::file::{File, Source};
use super::hash::Hash;
use super::journal::{Journals, Listings, Stamp, default_annotator};
use super::ledger::{State, Tally};
use super::record::{Review, Verdict};
use super::resolution::Part;
use super::resolve::View;
use crate::formats::{self, Document, Fault, ReadError, ReadOptions};
use crate::treebank::{Annotation, AnnotationKind};

/// How to open a treebank.
#[derive(Clone, Debug, Default)]
pub struct OpenOptions {
    pub read: ReadOptions,
    /// Who gives the new verdicts. By default, the user's login name.
    pub annotator: Option<String>,
    pub view: View,
    /// Holds the journals that cannot lie beside their files. By default, the user's data folder.
    pub data_folder: Option<PathBuf>,
}

/// Whether any journal bears on a file. Without one, the file alone is the treebank.
pub fn has_journals(path: &Path, options: &OpenOptions) -> bool {
    options.view != View::Original
        && Journals::of_file(path, options.data_folder.as_deref()).exist()
}

/// A sentence's identity, which stays the same while other sentences are split and joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: usize,
    /// The sentence of the source file in which it begins.
    pub slot: usize,
    /// More than 0 only where that sentence was split.
    pub part: usize,
}

/// A sentence as commands see it: corrected, but without drafts.
#[derive(Clone, Copy, Debug)]
pub struct Sentence<'a> {
    pub document: &'a Document,
    pub place: Place,
    /// `None` for a malformed sentence or a failed parse.
    pub annotation: Option<&'a Arc<Annotation>>,
    /// It was accepted or corrected, and is not flagged.
    pub is_reviewed: bool,
    pub is_corrected: bool,
    pub is_flagged: bool,
}

impl Sentence<'_> {
    pub fn line(&self) -> usize {
        self.document.sentences()[self.place.slot].line()
    }

    /// Whether it has an analysis to learn from or score against. Raw text has one only once
    /// reviewed.
    pub fn is_gold(&self) -> bool {
        let original = self.document.sentences()[self.place.slot].shared();
        let is_raw = self.document.format().kind() == AnnotationKind::Words
            || original.is_some_and(|own| own.is_unanalysed());
        self.annotation.is_some_and(|own| !own.is_unanalysed()) && (self.is_reviewed || !is_raw)
    }

    /// `file:line`, for messages.
    pub fn location(&self) -> String {
        format!("{}:{}", formats::shown_path(self.document.path()), self.line())
    }
}

/// What has happened to the sentences since somebody last asked.
#[derive(Debug, Default)]
pub struct Changes {
    /// The sentences on which other records are in force, by their present numbers.
    pub sentences: Vec<usize>,
    /// Sentences have come, gone or moved, so that any number may now mean another.
    pub is_renumbered: bool,
}

/// Sentences are numbered across all files. A split or a join renumbers those after it.
#[derive(Debug)]
pub struct Treebank {
    pub(super) files: Vec<File>,
    pub(super) places: Vec<Place>,
    pub(super) annotator: String,
    pub(super) options: OpenOptions,
    /// The folders that were named when it was opened.
    pub(super) folders: Vec<PathBuf>,
    pub(super) notes: Vec<String>,
    /// Records that the caller is to sync, if it has taken that on.
    pub(super) unsynced: Option<Vec<Appended>>,
    changed_slots: Vec<(usize, usize)>,
    is_renumbered: bool,
}

impl Treebank {
    /// Opens files, folders or `-`.
    pub fn open(paths: &[PathBuf], options: &OpenOptions) -> Result<Self, ReadError> {
        let began = SystemTime::now();
        let journals = |path: &Path| Journals::of_file(path, options.data_folder.as_deref());
        let reading = formats::read_paths(paths, options.read, |path| journals(path).exist())?;
        let source = |document: Document| {
            let is_file =
                document.path().as_os_str() != formats::STANDARD_INPUT && document.path().is_file();
            // A pipe has no name of its own, so its content names its journals.
            let journals = match is_file {
                true => journals(document.path()),
                false => Journals::of_text(
                    &format!("input-{}", Hash::of(document.text())),
                    options.data_folder.as_deref(),
                ),
            };
            Source::new(document, journals, is_file)
        };
        let mut treebank = Self::new(reading.documents.into_iter().map(source).collect(), options);
        for file in treebank.files.iter_mut().filter(|file| file.source.is_file) {
            // One that was written while it was read must be looked at again.
            file.sighting.source =
                Stamp::of(file.document().path()).filter(|stamp| stamp.is_older_than(began));
        }
        treebank.notes = reading.notes;
        treebank.folders = paths.iter().filter(|path| path.is_dir()).cloned().collect();
        Ok(treebank)
    }

    /// Opens built-in text, such as a sample. Its journals are in the data folder.
    pub fn from_text(name: &str, text: &str, options: &OpenOptions) -> Self {
        let journals = Journals::of_text(name, options.data_folder.as_deref());
        Self::new(vec![Source::new(Document::from_text(name, text), journals, false)], options)
    }

    fn new(sources: Vec<Arc<Source>>, options: &OpenOptions) -> Self {
        let listings = Listings::of(sources.iter().map(|source| &source.journals));
        let load = |source: &Arc<Source>| {
            File::load(
                Arc::clone(source),
                None,
                &listings.shelf(&source.journals),
                &[],
                &options.view,
            )
        };
        let mut treebank = Self {
            files: sources.par_iter().map(load).collect(),
            places: Vec::new(),
            annotator: options.annotator.clone().unwrap_or_else(default_annotator),
            options: options.clone(),
            folders: Vec::new(),
            notes: Vec::new(),
            unsynced: None,
            changed_slots: Vec::new(),
            is_renumbered: false,
        };
        treebank.renumber();
        treebank.is_renumbered = false;
        treebank
    }

    /// Work that keys would otherwise wait for, to be done on another thread.
    pub fn preparation(&self) -> impl FnOnce() + Send + use<> {
        let files: Vec<_> = self.files.iter().map(File::preparation).collect();
        move || files.into_par_iter().for_each(|prepare| prepare())
    }

    pub(super) fn renumber(&mut self) {
        self.places.clear();
        for (file, own) in self.files.iter().enumerate() {
            for (slot, state) in own.ledger.states.iter().enumerate() {
                self.places.extend((0..state.parts as usize).map(|part| Place {
                    file,
                    slot,
                    part,
                }));
            }
        }
        self.is_renumbered = true;
    }

    /// Notes which slots of a file are no longer as they were. Says whether the sentences must be
    /// renumbered.
    pub(super) fn note_changes(
        &mut self,
        file: usize,
        before: impl IntoIterator<Item = (usize, State)>,
    ) -> bool {
        let mut has_other_parts = false;
        for (slot, before) in before {
            let after = self.files[file].ledger.states[slot];
            has_other_parts |= after.parts != before.parts;
            self.changed_slots.extend((after != before).then_some((file, slot)));
        }
        has_other_parts
    }

    pub fn take_changes(&mut self) -> Changes {
        let mut slots = std::mem::take(&mut self.changed_slots);
        let is_renumbered = std::mem::take(&mut self.is_renumbered);
        slots.retain(|_| !is_renumbered);
        let sentences =
            slots.into_iter().flat_map(|(file, slot)| self.indices(file, slot..slot + 1)).collect();
        Changes { sentences, is_renumbered }
    }

    /// The numbers of the sentences that begin in some slots.
    pub(super) fn indices(
        &self,
        file: usize,
        slots: std::ops::Range<usize>,
    ) -> std::ops::Range<usize> {
        let first_from =
            |slot| self.places.partition_point(|place| (place.file, place.slot) < (file, slot));
        first_from(slots.start)..first_from(slots.end)
    }

    pub fn annotator(&self) -> &str {
        &self.annotator
    }

    pub fn set_annotator(&mut self, name: String) {
        self.annotator = name;
    }

    pub fn view(&self) -> &View {
        &self.options.view
    }

    /// A treebank that was opened as [`View::Original`] has read no journals, and so has no other
    /// view.
    pub fn set_view(&mut self, view: View) {
        self.options.view = view;
        let mut must_renumber = false;
        for number in 0..self.files.len() {
            let File { ledger, source, .. } = &mut self.files[number];
            let before = ledger.states.clone();
            ledger.resolve_all(&self.options.view, &source.document);
            must_renumber |= self.note_changes(number, before.into_iter().enumerate());
        }
        if must_renumber {
            self.renumber();
        }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn place(&self, index: usize) -> Place {
        self.places[index]
    }

    /// The number of the sentence at a place, or of the one that it was joined to.
    pub fn index_of(&self, place: Place) -> usize {
        self.places.partition_point(|other| *other <= place).saturating_sub(1)
    }

    pub fn documents(&self) -> impl ExactSizeIterator<Item = &Document> {
        self.files.iter().map(File::document)
    }

    /// The file that a sentence is in.
    pub fn document(&self, index: usize) -> &Document {
        self.files[self.places[index].file].document()
    }

    /// The sentence as its file has it, with its line and any fault.
    pub fn original(&self, index: usize) -> &formats::Sentence {
        &self.document(index).sentences()[self.places[index].slot]
    }

    /// The sentence's text in its file.
    pub fn source(&self, index: usize) -> &str {
        self.document(index).source(self.places[index].slot)
    }

    pub(super) fn part(&self, index: usize) -> Option<&Part> {
        let Place { file, slot, part } = self.places[index];
        self.files[file].ledger.parts(slot)?.get(part)
    }

    /// The verdict in force, or `None` while the sentence is unreviewed. It parses no tree.
    pub fn verdict(&self, index: usize) -> Option<Verdict> {
        self.part(index)?.verdict()
    }

    /// The same with its comment and analysis.
    pub fn review(&self, index: usize) -> Option<&Review> {
        self.part(index)?.review(self.document(index))
    }

    /// Who gave it.
    pub fn author(&self, index: usize) -> Option<&str> {
        Some(self.part(index)?.latest()?.record.annotator())
    }

    /// The sentence as the workbench shows it, drafts included.
    pub fn annotation(&self, index: usize) -> Option<&Arc<Annotation>> {
        match self.part(index) {
            Some(part) => part.shown(self.document(index)),
            None => self.original(index).shared(),
        }
    }

    /// Every sentence as commands see it. Malformed ones keep their places.
    pub fn sentences(&self) -> Vec<Sentence<'_>> {
        (0..self.len())
            .into_par_iter()
            .with_min_len(256)
            .map(|index| self.sentence(index))
            .collect()
    }

    pub fn sentences_of(&self, file: usize) -> Vec<Sentence<'_>> {
        let indices = self.indices(file, 0..usize::MAX);
        indices.into_par_iter().with_min_len(256).map(|index| self.sentence(index)).collect()
    }

    pub(super) fn sentence(&self, index: usize) -> Sentence<'_> {
        let part = self.part(index);
        let (settled, is_flagged) =
            (part.and_then(Part::settled), part.is_some_and(Part::is_flagged));
        let verdict = settled.and_then(|settled| settled.verdict).filter(|_| !is_flagged);
        Sentence {
            document: self.document(index),
            place: self.places[index],
            annotation: settled
                .map_or_else(|| self.original(index).shared(), |settled| settled.annotation()),
            is_reviewed: verdict.is_some_and(Verdict::is_reviewed),
            is_corrected: verdict == Some(Verdict::Correct),
            is_flagged,
        }
    }

    /// What could not be read in a file, less the sentences that have been corrected since.
    pub fn faults(&self, file: usize) -> Vec<&Fault> {
        let (document, ledger) = (self.files[file].document(), &self.files[file].ledger);
        let is_mended = |slot: usize| {
            let mut parts = ledger.run(slot).into_iter().flat_map(|run| &run.parts);
            parts.any(|part| part.settled().is_some_and(|settled| settled.annotation().is_some()))
        };
        let faults = document
            .sentences()
            .iter()
            .enumerate()
            .filter_map(|(slot, own)| Some((slot, own.fault()?)));
        let mended: BTreeSet<usize> =
            faults.filter(|(slot, _)| is_mended(*slot)).map(|(_, fault)| fault.line).collect();
        let is_stray = |fault: &Fault| document.strays().contains(fault);
        document
            .faults()
            .into_iter()
            .filter(|fault| !mended.contains(&fault.line) || is_stray(fault))
            .collect()
    }

    /// Files that were skipped, encodings that were guessed, and journals that went elsewhere, a
    /// line each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Torn records and damaged bases, each with its file. All stay on disk.
    pub fn journal_faults_by_file(&self) -> impl Iterator<Item = &(PathBuf, Fault)> {
        self.files.iter().flat_map(|file| &file.journal_faults)
    }

    /// The same as `journal:line: cause`.
    pub fn journal_faults(&self) -> impl Iterator<Item = String> {
        self.journal_faults_by_file().map(|(path, fault)| fault.located(path))
    }

    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        self.files.iter().for_each(|file| tally.add(&file.ledger.tally, 1));
        tally
    }
}
