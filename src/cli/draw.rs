//! `draw`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

use super::Status;
use super::options::{Common, ModelChoice};
use super::output::Output;
use crate::formats::drawing::{Figure, latex, latex_document, svg};
use crate::formats::{self, Document};
use crate::score::{aligned, differences};
use crate::treebank::{Annotation, AnnotationKind};
use crate::workbench::counted;

#[derive(Args)]
pub struct Arguments {
    /// A treebank, or raw text to parse
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Which sentence, counted from 1 across all files
    #[arg(long, short = 'n', value_name = "N", default_value = "1")]
    sentence: NonZeroUsize,
    #[arg(long, value_name = "FORMAT", default_value = "svg")]
    to: Picture,
    /// Draw a parser's analysis below the gold, with their differences marked. So does --model
    #[arg(long, value_name = "PATH", conflicts_with = "model")]
    predicted: Option<PathBuf>,
    #[command(flatten)]
    model: ModelChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Picture {
    /// A picture for web pages and slides
    Svg,
    /// A forest or tikz-dependency environment, to paste into a paper
    Latex,
    /// The same as a whole document
    LatexDocument,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let (sentences, at) = (common.open(&self.paths)?.sentences(), self.sentence.get() - 1);
        let beyond = || {
            format!(
                "--sentence is too high: the input has {}",
                counted(sentences.len(), "sentence")
            )
        };
        let sentence = sentences.get(at).with_context(beyond)?;
        let gold = sentence
            .annotation
            .with_context(|| format!("{}: there is nothing to draw", sentence.location()))?;
        let is_raw = gold.kind() == AnnotationKind::Words;
        let predicted = match &self.predicted {
            Some(path) => {
                let documents =
                    formats::read_paths(std::slice::from_ref(path), common.read_options(), |_| {
                        false
                    })?
                    .documents;
                let all: Vec<_> =
                    documents.iter().flat_map(Document::annotations).map(Some).collect();
                let own: Vec<_> =
                    sentences.iter().map(|sentence| sentence.annotation.map(Arc::as_ref)).collect();
                let lacking = || {
                    format!(
                        "{}: {} has no analysis of these words",
                        sentence.location(),
                        path.display()
                    )
                };
                Some(aligned(&own, &all)[at].with_context(lacking)?.clone())
            }
            None if is_raw || self.model.model.is_some() => {
                let predictions = self
                    .model
                    .open([&**gold])?
                    .predict(gold, &self.model.predict_options(false))?;
                predictions.into_iter().next().map(|best| best.annotation)
            }
            None => None,
        };

        let [missing, extra] =
            predicted.as_ref().map_or_else(Default::default, |own| differences(gold, own));
        let figure = |caption, annotation, marked| Figure { caption, annotation, marked };
        let gold: &Annotation = gold;
        let figures = match &predicted {
            Some(own) if !is_raw => {
                vec![figure("Gold", gold, &missing[..]), figure("Predicted", own, &extra)]
            }
            own => vec![figure("", own.as_ref().unwrap_or(gold), &[])],
        };
        let source = || figures.iter().map(latex).collect::<Vec<_>>().join("\n");
        out.data(match self.to {
            Picture::Svg => svg(&figures),
            Picture::Latex => source(),
            Picture::LatexDocument => latex_document(&source()),
        })?;
        Ok(Status::Done)
    }
}
