//! The text of sentences as an export would write them, for work that needs all of their lines.

use std::borrow::Cow;
use std::sync::Arc;

use super::treebank::{Sentence, Treebank};
use crate::formats::{Document, Format};
use crate::treebank::Annotation;

impl Treebank {
    /// A file as an export would leave it, or `None` if that is as it stands. It is also `None` if
    /// the export would fail, or would not read back as the same sentences.
    pub fn corrected(&self, file: usize) -> Option<Document> {
        let document = self.files[file].document();
        let bytes = self.export(file, false).ok()?;
        if document.to_bytes(&[]).ok()? == bytes {
            return None;
        }
        let count = self.indices(file, 0..usize::MAX).len();
        document.with_bytes(bytes).ok().filter(|corrected| corrected.sentences().len() == count)
    }

    /// What a model may learn from: every analysed sentence of a treebank, and the reviewed ones of
    /// raw text.
    pub fn training_sentences(&self) -> Vec<Arc<Annotation>> {
        self.learnable().into_iter().map(|(annotation, _)| annotation).collect()
    }

    /// What to say if some of those had crossing branches, which no parser here can learn.
    pub fn note_on_raising(&self) -> Option<String> {
        let files = self.documents().enumerate().filter(|(_, own)| own.format().graph().is_some());
        let sentences = files.flat_map(|(file, _)| self.sentences_of(file));
        let trees = sentences.filter_map(|sentence| sentence.annotation?.phrases());
        let count = trees.filter(|tree| tree.has_crossing_branches()).count();
        (count > 0).then(|| format!("crossing branches are raised in {count} of the trees"))
    }

    /// The same sentences in two lists: those that nobody corrected, and the corrections.
    pub fn training_sentences_apart(&self) -> [Vec<Arc<Annotation>>; 2] {
        let mut lists = [Vec::new(), Vec::new()];
        for (annotation, is_corrected) in self.learnable() {
            lists[usize::from(is_corrected)].push(annotation);
        }
        lists
    }

    /// The gold sentences, each with whether it was corrected. A journal does not keep how a sentence
    /// of CoNLL-U was written, so that is read from its export.
    fn learnable(&self) -> Vec<(Arc<Annotation>, bool)> {
        let mut all = Vec::new();
        for (file, document) in self.documents().enumerate() {
            let is_conllu = matches!(document.format(), Format::Conllu(_));
            let exported = is_conllu.then(|| self.corrected(file)).flatten();
            for (at, sentence) in
                self.sentences_of(file).into_iter().enumerate().filter(|(_, own)| own.is_gold())
            {
                let written = exported
                    .as_ref()
                    .filter(|_| sentence.is_reviewed)
                    .and_then(|own| own.sentences()[at].shared());
                let Some(own) = written.or(sentence.annotation) else { continue };
                let own = own.as_penn().map_or_else(|| Arc::clone(own), Arc::new);
                all.push((own, sentence.is_corrected));
            }
        }
        all
    }

    /// The CoNLL-U of each gold sentence, in the ten standard columns.
    pub fn gold_conllu(&self) -> Vec<String> {
        let mut texts = Vec::new();
        for (file, document) in self.documents().enumerate() {
            let columns = match document.format() {
                Format::Conllu(columns) => Some(columns),
                _ => None,
            };
            let corrected = columns.and_then(|_| self.corrected(file));
            let text = |(at, sentence): (usize, &Sentence)| {
                let (annotation, slot) = (&**sentence.annotation?, sentence.place.slot);
                let Some(columns) = columns else { return Some(annotation.to_string()) };
                let text: Cow<str> = match &corrected {
                    Some(corrected) => corrected.source(at).into(),
                    None => document.text_with(slot, annotation),
                };
                Some(columns.standardized(&columns.plain(&text)).into_owned())
            };
            let sentences = self.sentences_of(file);
            let gold = sentences.iter().enumerate().filter(|(_, sentence)| sentence.is_gold());
            texts.extend(gold.filter_map(text));
        }
        texts
    }
}
