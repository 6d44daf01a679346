//! What the treebank is compared with: a model's parses, made in the background, or another
//! parser's file.

mod file;
mod following;
mod parse;
mod parsing;
mod succession;
mod summaries;
mod unadvised;

use std::path::PathBuf;
use std::sync::Arc;

use super::compare::Compare;
use super::corpus::{Analyses, Corpus};
use super::jobs::{Jobs, Slot, drop_elsewhere};
use super::paths::file_name;
use crate::empties::{Convention, Pattern};
use crate::model::{Model, PredictOptions};
use crate::treebank::Annotation;

#[cfg(test)]
pub use file::MOST_AWAITED;
pub use file::line_up;
pub use parse::{Best, Parse, predict};
pub use summaries::{changes, described_changes};

/// Past this many sentences, only those near the cursor are parsed, so that memory stays bounded.
const MOST_PARSED: usize = 40_000;

/// The jobs that parse.
const PARSING: [Slot; 3] = [Slot::NBest, Slot::Unadvised, Slot::Batch];

#[derive(Default)]
pub struct Predictions {
    model: Option<Arc<Model>>,
    /// A model that has learned more. It parses ahead, and takes over at the next sentence.
    successor: Option<Arc<Model>>,
    /// How many successors there have been. A parse of an earlier edition is made again before it
    /// is shown.
    edition: usize,
    /// Why the model, or the lack of one, gives no predictions.
    pub absence: Option<String>,
    /// The file that they come from, if they are not the model's.
    path: Option<PathBuf>,
    /// That file's name.
    pub file: Option<String>,
    /// How the treebank writes empty nodes, and so how parses should.
    convention: Option<Convention>,
    best: Vec<Option<Best>>,
    /// How many sentences have a best parse, or a reason for having none.
    pub done: usize,
    /// The sentence whose n-best were last asked for, and those once they have come.
    ranked: Option<(usize, Vec<Parse>)>,
    /// The same for the parse that the trees make without an adviser, while it is in use.
    unadvised: Option<(usize, Option<Parse>)>,
}

impl Predictions {
    pub fn new(corpus: &Corpus) -> Self {
        let path = corpus.sources.predicted.clone();
        let sample = corpus.sample();
        Self {
            file: path.as_deref().map(file_name),
            path,
            convention: Convention::of(sample.iter().filter_map(|sentence| sentence.phrases())),
            best: vec![None; corpus.treebank.len()],
            ..Self::default()
        }
    }

    pub fn model(&self) -> Option<&Arc<Model>> {
        self.model.as_ref()
    }

    /// The model, if it is what makes the predictions.
    pub fn parser(&self) -> Option<&Arc<Model>> {
        self.model.as_ref().filter(|_| self.file.is_none() && self.absence.is_none())
    }

    /// The model's patterns for empty nodes.
    pub fn patterns(&self) -> &[Pattern] {
        self.model().and_then(|model| model.restorer()).map_or(&[], |restorer| restorer.patterns())
    }

    pub fn options(&self) -> PredictOptions {
        PredictOptions { convention: self.convention, ..PredictOptions::default() }
    }

    pub fn is_missing(&self) -> bool {
        self.absence.is_some() && self.file.is_none()
    }

    pub fn is_complete(&self) -> bool {
        self.done >= self.best.len().min(MOST_PARSED)
    }

    /// The name of the file or model.
    pub fn source(&self) -> Option<&str> {
        self.file.as_deref().or(self.parser().map(|model| model.name()))
    }

    pub fn best(&self, sentence: usize) -> Option<&Best> {
        self.best.get(sentence)?.as_ref()
    }

    pub fn annotation(&self, sentence: usize) -> Option<&Arc<Annotation>> {
        Some(&self.best(sentence)?.parse.as_ref().ok()?.annotation)
    }

    pub fn annotations(&self) -> Analyses {
        (0..self.best.len()).map(|sentence| self.annotation(sentence).cloned()).collect()
    }

    /// A sentence's parses, best first. Only the sentence on screen has more than one.
    pub fn parses(&self, sentence: usize) -> &[Parse] {
        match (&self.unadvised, &self.ranked) {
            (Some((own, Some(plain))), _) if *own == sentence => std::slice::from_ref(plain),
            (_, Some((ranked, parses))) if *ranked == sentence && !parses.is_empty() => parses,
            _ => {
                let best = self.best(sentence).and_then(|best| best.parse.as_ref().ok());
                best.map_or(&[], std::slice::from_ref)
            }
        }
    }

    /// The parse that shows.
    pub fn parse(&self, compare: &Compare) -> Option<&Parse> {
        let parses = self.parses(compare.sentence);
        parses.get(compare.parse).or(parses.first())
    }

    /// A parse's share of the probability of all the n-best.
    pub fn share(&self, sentence: usize, rank: usize) -> Option<f64> {
        let parses = self.parses(sentence);
        let own = parses.get(rank)?.log_probability?;
        let ratios = parses.iter().filter_map(|parse| Some((parse.log_probability? - own).exp()));
        Some(1.0 / ratios.sum::<f64>())
    }

    /// Stops taking the predictions from a file.
    pub fn forget_file(&mut self) {
        (self.path, self.file) = (None, None);
    }

    /// Goes on with no model.
    pub fn forget_model(&mut self, jobs: &mut Jobs) {
        jobs.cancel(Slot::Model);
        jobs.cancel_all(&PARSING);
        self.clear(self.best.len());
        (self.model, self.successor) = (None, None);
        self.absence = Some("No model is open.".to_owned());
    }

    fn set(&mut self, sentence: usize, best: Option<Best>) {
        self.done += usize::from(best.is_some());
        self.done -= usize::from(std::mem::replace(&mut self.best[sentence], best).is_some());
    }

    /// Forgets every prediction, and makes room for those of some number of sentences.
    fn clear(&mut self, sentences: usize) {
        drop_elsewhere(std::mem::replace(&mut self.best, vec![None; sentences]));
        (self.done, self.ranked, self.unadvised) = (0, None, None);
    }
}
