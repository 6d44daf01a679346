//! A treebank is its files plus their journals. No source file is written unasked.

mod appended;
mod export;
mod fingerprint;
mod journal;
mod load;
mod log;
mod record;
mod review;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use appended::Appended;
pub use export::write_atomically;
use journal::{Journals, default_annotator};
use load::File;
pub use log::{Entry, Review, View};
pub use record::Verdict;
pub use review::Undo;

use crate::formats::{self, Document, Fault, ReadError, ReadOptions, WriteError};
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
        && !Journals::of_file(path, options.data_folder.as_deref()).list().is_empty()
}

/// Why a verdict or a file was not written. Nothing has changed, on disk or in memory.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("{}: {}", .0.display(), formats::without_number(.1))]
    Io(PathBuf, io::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("{}: the file changed since it was read, so it was left alone; open it again", .0.display())]
    Changed(PathBuf),
    #[error("{0}")]
    Refused(String),
}

/// A sentence's identity, which stays the same while other sentences are split and joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: usize,
    /// The sentence of the source file.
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
    /// It was accepted or corrected.
    pub is_reviewed: bool,
}

impl Sentence<'_> {
    pub fn line(&self) -> usize {
        self.document.sentences()[self.place.slot].line()
    }

    /// Whether it has an analysis to learn from or score against. Raw text has one only once reviewed.
    pub fn is_gold(&self) -> bool {
        self.annotation.is_some_and(|annotation| annotation.kind() != AnnotationKind::Words)
            && (self.is_reviewed || self.document.format().kind() != AnnotationKind::Words)
    }

    /// `file:line`, for messages.
    pub fn location(&self) -> String {
        format!("{}:{}", formats::shown_path(self.document.path()), self.line())
    }
}

/// Sentences are numbered across all files. A split or a join renumbers those after it.
#[derive(Debug)]
pub struct Treebank {
    files: Vec<File>,
    places: Vec<Place>,
    annotator: String,
    view: View,
    notes: Vec<String>,
    /// Records that the caller is to sync, if it has taken that on.
    unsynced: Option<Vec<Appended>>,
}

impl Treebank {
    /// Opens files, folders or `-`.
    pub fn open(paths: &[PathBuf], options: &OpenOptions) -> Result<Self, ReadError> {
        let journals = |path: &Path| Journals::of_file(path, options.data_folder.as_deref());
        let reading = formats::read_paths(paths, options.read, |path| !journals(path).list().is_empty())?;
        let file = |document: Document| {
            // A pipe has no name of its own, so its content names its journals.
            let journals =
                if document.path().as_os_str() != formats::STANDARD_INPUT && document.path().is_file() {
                    journals(document.path())
                } else {
                    let name = format!("input-{}", fingerprint::hash(document.text()));
                    Journals::of_text(&name, options.data_folder.as_deref())
                };
            File::new(document, journals)
        };
        Ok(Self::new(reading.documents.into_iter().map(file).collect(), reading.notes, options))
    }

    /// Opens built-in text, such as a sample. Its journals are in the data folder.
    pub fn from_text(name: &str, text: &str, options: &OpenOptions) -> Self {
        let journals = Journals::of_text(name, options.data_folder.as_deref());
        Self::new(vec![File::new(Document::from_text(name, text), journals)], Vec::new(), options)
    }

    fn new(files: Vec<File>, notes: Vec<String>, options: &OpenOptions) -> Self {
        let annotator = options.annotator.clone().unwrap_or_else(default_annotator);
        let mut treebank =
            Self { files, places: Vec::new(), annotator, view: options.view.clone(), notes, unsynced: None };
        if !treebank.refresh() {
            treebank.renumber();
        }
        treebank
    }

    /// Takes in what other programs have added to the journals, and says whether there was anything.
    pub fn refresh(&mut self) -> bool {
        let has_news = self.view != View::Original && load::refresh(&mut self.files);
        if has_news {
            self.renumber();
        }
        has_news
    }

    fn renumber(&mut self) {
        self.places.clear();
        for (file, own) in self.files.iter().enumerate() {
            for slot in 0..own.document.sentences().len() {
                let entry = own.entry(slot, |log| log.latest(&self.view));
                let parts = 0..entry.map_or(1, |entry| entry.parts.len());
                self.places.extend(parts.map(|part| Place { file, slot, part }));
            }
        }
    }

    pub fn annotator(&self) -> &str {
        &self.annotator
    }

    pub fn set_annotator(&mut self, name: String) {
        self.annotator = name;
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    pub fn set_view(&mut self, view: View) {
        self.view = view;
        self.refresh();
        self.renumber();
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
        self.files.iter().map(|file| &file.document)
    }

    /// The file that a sentence is in.
    pub fn document(&self, index: usize) -> &Document {
        &self.files[self.places[index].file].document
    }

    /// The sentence as its file has it, with its line and any fault.
    pub fn original(&self, index: usize) -> &formats::Sentence {
        &self.document(index).sentences()[self.places[index].slot]
    }

    /// The sentence's text in its file.
    pub fn source(&self, index: usize) -> &str {
        self.document(index).source(self.places[index].slot)
    }

    /// The verdict in force, or `None` while the sentence is unreviewed.
    pub fn review(&self, index: usize) -> Option<&Review> {
        self.log(index)?.latest(&self.view)?.parts.get(self.places[index].part)
    }

    /// The sentence as the workbench shows it, drafts included.
    pub fn annotation(&self, index: usize) -> Option<&Arc<Annotation>> {
        self.review(index).and_then(|review| review.annotation.as_ref()).or(self.original(index).shared())
    }

    /// Every record about a sentence that is in view, oldest first.
    pub fn history(&self, index: usize) -> Vec<&Entry> {
        self.log(index).map_or(Vec::new(), |log| log.history(&self.view).collect())
    }

    /// The record in force for each annotator, whatever the view, in the order of their names.
    pub fn opinions(&self, index: usize) -> Vec<&Entry> {
        self.log(index).map_or(Vec::new(), |log| log.opinions().collect())
    }

    fn log(&self, index: usize) -> Option<&log::Log> {
        let Place { file, slot, .. } = self.places[index];
        self.files[file].logs.get(&slot)
    }

    /// Every sentence as commands see it. Malformed ones keep their places.
    pub fn sentences(&self) -> Vec<Sentence<'_>> {
        (0..self.files.len()).flat_map(|file| self.sentences_of(file)).collect()
    }

    pub fn sentences_of(&self, file: usize) -> Vec<Sentence<'_>> {
        let File { document, logs, .. } = &self.files[file];
        let mut sentences = Vec::with_capacity(document.sentences().len());
        for (slot, original) in document.sentences().iter().enumerate() {
            let sentence = |part, annotation, is_reviewed| Sentence {
                document,
                place: Place { file, slot, part },
                annotation,
                is_reviewed,
            };
            match self.files[file].entry(slot, |log| log.settled(&self.view)) {
                None => sentences.push(sentence(0, original.shared(), false)),
                Some(settled) => {
                    let latest = logs[&slot].latest(&self.view).unwrap_or(settled);
                    sentences.extend(settled.parts.iter().enumerate().map(|(part, review)| {
                        let is_flagged =
                            latest.parts.get(part).is_some_and(|review| review.verdict == Verdict::Flag);
                        sentence(
                            part,
                            review.annotation.as_ref(),
                            review.verdict.is_reviewed() && !is_flagged,
                        )
                    }));
                }
            }
        }
        sentences
    }

    /// What a model may learn from: every analysed sentence of a treebank, and the reviewed ones of raw text.
    pub fn training_sentences(&self) -> Vec<Arc<Annotation>> {
        let gold = self.sentences().into_iter().filter(Sentence::is_gold);
        gold.filter_map(|sentence| sentence.annotation.cloned()).collect()
    }

    /// The same sentences in two lists: those that nobody corrected, and the corrections.
    pub fn training_sentences_apart(&self) -> [Vec<Arc<Annotation>>; 2] {
        let mut lists = [Vec::new(), Vec::new()];
        for sentence in self.sentences().into_iter().filter(Sentence::is_gold) {
            let review = self.review(self.index_of(sentence.place));
            let is_corrected = review.is_some_and(|review| review.verdict == Verdict::Correct);
            lists[usize::from(is_corrected)].extend(sentence.annotation.cloned());
        }
        lists
    }

    /// What could not be read in a file, less the sentences that have been corrected since.
    pub fn faults(&self, file: usize) -> Vec<&Fault> {
        let File { document, logs, .. } = &self.files[file];
        let mended = logs.iter().filter(|(_, log)| log.settled(&self.view).is_some());
        let mended: Vec<_> = mended.filter_map(|(&slot, _)| document.sentences()[slot].fault()).collect();
        document.faults().into_iter().filter(|fault| !mended.contains(fault)).collect()
    }

    /// Files that were skipped and encodings that were guessed, a line each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Torn records, and verdicts whose sentence is gone, each with its journal. All stay on disk.
    pub fn journal_faults_by_file(&self) -> impl Iterator<Item = &(PathBuf, Fault)> {
        self.files.iter().flat_map(|file| &file.journal_faults)
    }

    /// The same as `journal:line: cause`.
    pub fn journal_faults(&self) -> impl Iterator<Item = String> {
        self.journal_faults_by_file().map(|(path, fault)| fault.located(path))
    }

    /// Everyone with a verdict on some sentence, in order.
    pub fn annotators(&self) -> Vec<&str> {
        let entries = self.files.iter().flat_map(|file| file.logs.values()).flat_map(log::Log::opinions);
        entries
            .map(|entry| &*entry.annotator)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The numbers of the sentences that have a verdict in view, in order.
    pub fn with_verdicts(&self) -> Vec<usize> {
        let mut sentences = Vec::new();
        for (file, own) in self.files.iter().enumerate() {
            for &slot in own.logs.keys() {
                let first = self.places.partition_point(|other| (other.file, other.slot) < (file, slot));
                let parts = (first..self.len())
                    .take_while(|&at| (self.places[at].file, self.places[at].slot) == (file, slot));
                sentences.extend(parts.filter(|&at| self.review(at).is_some()));
            }
        }
        sentences.sort_unstable();
        sentences
    }

    /// How many sentences of the sources have a verdict in view.
    pub fn verdict_count(&self) -> usize {
        self.files.iter().flat_map(|file| file.logs.values()).filter_map(|log| log.latest(&self.view)).count()
    }
}
