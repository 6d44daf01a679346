//! What `eval` does for CoNLL-U, where a system may have other tokens and sentences than the gold.

use std::sync::Arc;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::output::warn_some;
use super::systems::{Gold, System, no_shared_sentence};
use crate::formats::{Columns, Document, Format, shown_path};
use crate::score::UdScore;
use crate::treebank::Annotation;

pub fn are_conllu<'a>(sentences: impl IntoIterator<Item = &'a Arc<Annotation>>) -> bool {
    sentences.into_iter().all(|sentence| matches!(Format::of(sentence), Format::Conllu(_)))
}

/// Scores a system that was given the gold's words, as `parse` would print its answers.
pub fn of_system(gold: &Gold, system: &System) -> UdScore {
    let (texts, format) = (gold.treebank.gold_conllu(), Format::Conllu(Columns::default()));
    let write = |annotation: &Annotation, gold: &str| format.write_from(annotation, gold, format);
    let predicted: Vec<_> = (system.annotations.par_iter().zip(&texts))
        .filter_map(|(predicted, gold)| Some(write(predicted.as_ref()?, gold)))
        .collect();
    UdScore::of(&texts.join("\n\n"), &predicted.join("\n\n"))
}

/// Scores a parser's files, and reports what does not line up. Gives `None` unless all are CoNLL-U.
pub fn of_files(gold: &Gold, name: &str, documents: &[Document]) -> Result<Option<UdScore>> {
    let (mut text, mut places) = (String::new(), Vec::new());
    for document in documents {
        let Format::Conllu(columns) = document.format() else { return Ok(None) };
        for (at, sentence) in document.sentences().iter().enumerate() {
            if sentence.annotation().is_some() {
                text.extend([&*columns.standardized(&columns.plain(document.source(at))), "\n\n"]);
                places.push((document.path(), sentence.line()));
            }
        }
    }
    let score = UdScore::of(&gold.treebank.gold_conllu().join("\n\n"), &text);
    ensure!(
        score.missing.len() < score.sentences.gold || score.surplus.is_empty(),
        "{name}: {}",
        no_shared_sentence(gold, documents)
    );
    let missing = score.missing.iter().filter_map(|&at| gold.locations.get(at));
    let lacks = "has no analysis of these words, which counts against it";
    warn_some(missing.map(|location| format!("{location}: {name} {lacks}")), "");
    let surplus = score.surplus.iter().filter_map(|&at| places.get(at)).map(|(path, line)| {
        format!("{}:{line}: no gold sentence has these words; left out", shown_path(path))
    });
    warn_some(surplus, "");
    Ok(Some(score))
}
