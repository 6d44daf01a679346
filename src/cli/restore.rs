//! `restore`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use rayon::prelude::*;
use serde_json::json;

use super::Status;
use super::options::{Common, ModelChoice, Spelling, convention_of};
use super::output::Output;
use crate::formats::Document;
use crate::model::PredictOptions;
use crate::store::Sentence;

/// Trees are restored in runs of this many, so that results flow.
const RUN: usize = 1024;

#[derive(Args)]
pub struct Arguments {
    /// Phrase trees from any source
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    spelling: Spelling,
    #[command(flatten)]
    model: ModelChoice,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let treebank = common.open(&self.paths)?;
        let all = treebank.sentences();
        if let Some(other) = all.iter().find(|own| own.annotation.is_some_and(|own| own.phrases().is_none()))
        {
            bail!(
                "{}: this is {}, and `restore` needs phrase trees; `parse` makes them",
                other.location(),
                other.document.format().name()
            );
        }
        let annotations = || all.iter().filter_map(|sentence| Some(&**sentence.annotation?));
        let model = self.model.open(annotations())?;
        model.prepare();
        let options = PredictOptions {
            convention: self.spelling.indices.or_else(|| convention_of(annotations())),
            ..PredictOptions::default()
        };
        for (file, document) in treebank.documents().enumerate() {
            let sentences = treebank.sentences_of(file);
            for run in slots(document, &sentences).chunks(RUN) {
                let restore = |slot: &Option<&Sentence>| {
                    slot.and_then(|own| own.annotation?.phrases())
                        .map(|tree| model.restore(tree, &options))
                        .transpose()
                };
                for tree in run.par_iter().map(restore).collect::<Result<Vec<_>, _>>()? {
                    let tree = tree.map(|tree| tree.to_string());
                    if common.json {
                        out.json(&json!({ "tree": tree }))
                    } else {
                        out.data(tree.unwrap_or_default() + "\n")
                    }?;
                }
            }
        }
        Ok(Status::Done)
    }
}

/// One slot for each line of a parser's output, so that an empty line stays one even at the end.
/// Where trees span lines, or empty lines part them all, there is one for each tree.
fn slots<'a>(document: &Document, sentences: &'a [Sentence<'a>]) -> Vec<Option<&'a Sentence<'a>>> {
    let steps = || sentences.windows(2).map(|pair| pair[1].line() - pair[0].line());
    let is_one_line = |sentence: &Sentence| !document.source(sentence.place.slot).contains(['\n', '\r']);
    let lines = document.text().lines().count();
    let is_spaced =
        steps().all(|step| step > 1) && (sentences.len() > 2 || lines > 3 && sentences.len() == 2);
    let has_only_trees =
        document.text().lines().filter(|line| !line.trim_ascii().is_empty()).count() <= sentences.len();
    if is_spaced || !has_only_trees || steps().any(|step| step == 0) || !sentences.iter().all(is_one_line) {
        return sentences.iter().map(Some).collect();
    }
    let mut slots = vec![None; lines.max(sentences.last().map_or(0, Sentence::line))];
    sentences.iter().for_each(|sentence| slots[sentence.line() - 1] = Some(sentence));
    slots
}
