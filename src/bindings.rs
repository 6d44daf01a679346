//! What the Python module in `python` needs beyond the public interface. The two are released
//! together, so nothing here is promised to anyone else.

use std::path::PathBuf;

use anyhow::{Result, ensure};

pub use crate::cli::run_with;
use crate::formats::{Columns, Format, convert};
use crate::model::Model;
use crate::query::Query;
use crate::store::{OpenOptions, Treebank, View};
use crate::treebank::Annotation;

/// A sentence of a treebank, with its corrections.
pub struct Found {
    pub annotation: Annotation,
    /// Its file and its line.
    pub place: (PathBuf, usize),
    /// As its file would have it, with its comments.
    pub text: String,
    pub is_conllu: bool,
}

/// The sentences under some paths, and a message for each fault and each file that was skipped.
pub fn read(paths: &[PathBuf], is_original: bool) -> Result<(Vec<Found>, Vec<String>)> {
    let view = if is_original { View::Original } else { View::Everyone };
    let treebank = Treebank::open(paths, &OpenOptions { view, ..OpenOptions::default() })?;
    let mut messages = treebank.notes().to_vec();
    for (file, document) in treebank.documents().enumerate() {
        messages.extend(treebank.faults(file).iter().map(|fault| fault.located(document.path())));
    }
    messages.extend(treebank.journal_faults());
    let sentences = treebank.sentences().into_iter().filter_map(|sentence| {
        let (annotation, document) = (&**sentence.annotation?, sentence.document);
        Some(Found {
            annotation: annotation.clone(),
            place: (document.path().to_owned(), sentence.line()),
            text: document.text_with(sentence.place.slot, annotation).into_owned(),
            is_conllu: matches!(
                document.format(),
                Format::Conllu(columns) if columns.are_placed_like(Columns::default())
            ),
        })
    });
    Ok((sentences.collect(), messages))
}

/// One sentence of raw text, split into tokens as the model wants them.
pub fn tokenized(model: &Model, text: &str) -> Result<Annotation> {
    let Some(tokens) = model.tokens_of(text) else { return Ok(Annotation::from_text(text)) };
    let read = Format::Conllu(Columns::default()).read_sentence(&tokens.to_conllu(1, false))?;
    Ok(read.unwrap_or(Annotation::Words(Vec::new())))
}

/// Any sentence in CoNLL-U, as `export --to conllu` converts it.
pub fn to_conllu(annotation: &Annotation) -> String {
    let raised = annotation.as_penn();
    let graph = convert::word_dependencies(raised.as_ref().unwrap_or(annotation));
    Format::Conllu(Columns::default()).write_from(
        &Annotation::Dependencies(graph),
        "",
        Format::Text,
    )
}

/// A matched node's brackets or a matched unit's words, and the same for each name in the pattern.
pub type Matched = (String, Vec<(String, String)>);

/// A pattern in Tregex, Semgrex or Grew.
pub struct Pattern(Query);

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self(Query::parse(text)?))
    }

    /// `text` has the sentence's comments, which Grew may ask about.
    pub fn matches(&self, annotation: &Annotation, text: &str) -> Result<Vec<Matched>> {
        ensure!(
            annotation.kind() == self.0.kind(),
            "Tregex searches phrase trees, and Semgrex and Grew search dependencies"
        );
        let matches = self.0.matches(annotation, text)?.into_iter().map(|found| {
            let named = found.named.into_iter().map(|(name, at)| (name, annotation.excerpt(at)));
            (annotation.excerpt(found.root), named.collect())
        });
        Ok(matches.collect())
    }
}
