//! What the treebank is compared with: a model's parses, made in the background, or another parser's file.

use std::sync::Arc;

use rayon::prelude::*;

use super::browser::Browser;
use super::jobs::Slot;
use super::parses::summarised;
use super::{Screen, Workbench};
use crate::learn::Progress;
use crate::model::{Model, PredictOptions, Prediction};
use crate::score::Score;
use crate::treebank::Annotation;

const N_BEST: usize = 10;
/// Past this many, only the sentences near the cursor are parsed, so that memory stays bounded.
const MOST_SWEPT: usize = 50_000;
const NEAR: usize = 100;
/// The words that one background job parses, so that the next soon follows the cursor.
const BATCH_WORDS: usize = 2500;

#[derive(Clone, Debug)]
pub struct Parse {
    pub annotation: Arc<Annotation>,
    /// Another parser's output has none.
    pub log_probability: Option<f64>,
    pub confidences: Vec<Option<f32>>,
    pub is_proved_best: Option<bool>,
    pub fallback: Option<&'static str>,
    /// How it differs from the best of the n-best.
    pub summary: String,
}

impl Parse {
    /// Another parser's, which comes with no figures.
    pub(super) fn given(annotation: Arc<Annotation>) -> Self {
        let (confidences, summary) = (Vec::new(), String::new());
        Self { annotation, log_probability: None, confidences, is_proved_best: None, fallback: None, summary }
    }

    /// The confidence of the least sure part, or else the probability of the whole.
    pub fn confidence(&self) -> Option<f32> {
        let least = self.confidences.iter().flatten().copied().reduce(f32::min);
        least.or(self.log_probability.map(|log| log.exp() as f32))
    }
}

impl From<Prediction> for Parse {
    fn from(prediction: Prediction) -> Self {
        let Prediction { annotation, log_probability, confidences, is_proved_best, fallback, .. } =
            prediction;
        let (annotation, log_probability) = (Arc::new(annotation), Some(log_probability));
        Self { annotation, log_probability, confidences, is_proved_best, fallback, summary: String::new() }
    }
}

/// A sentence's best parse, or why it has none.
#[derive(Clone, Debug)]
pub struct Best {
    pub parse: Result<Parse, String>,
    /// Against the treebank's own analysis, as a percentage.
    pub score: Option<f32>,
    pub confidence: Option<f32>,
}

impl Best {
    pub(super) fn new(own: Option<&Annotation>, parse: Result<Parse, String>) -> Self {
        let score = own
            .filter(|own| !matches!(own, Annotation::Words(_)))
            .zip(parse.as_ref().ok())
            .map(|(own, parse)| Score::of(own, Some(&parse.annotation)).headline());
        let confidence = parse.as_ref().ok().and_then(Parse::confidence);
        Self { parse, score: score.map(|score| score as f32), confidence }
    }
}

#[derive(Default)]
pub struct Predictions {
    model: Option<Arc<Model>>,
    /// Why the model, or the lack of one, gives no predictions.
    pub absence: Option<String>,
    /// The name of the file that they came from, if they are not the model's.
    pub file: Option<String>,
    best: Vec<Option<Best>>,
    pub done: usize,
    /// The sentence whose n-best were last asked for, and those once they have come.
    ranked: Option<(usize, Vec<Parse>)>,
}

pub(super) fn predict(
    model: &Model,
    sentence: Option<&Annotation>,
    options: &PredictOptions,
) -> Result<Vec<Parse>, String> {
    let predictions = model.predict(sentence.ok_or("the sentence could not be read")?, options);
    let parses: Vec<Parse> =
        predictions.map_err(|error| error.to_string())?.into_iter().map(Parse::from).collect();
    if parses.is_empty() { Err("the sentence has no words".to_owned()) } else { Ok(parses) }
}

impl Predictions {
    pub fn new(sentences: usize) -> Self {
        Self { best: vec![None; sentences], ..Self::default() }
    }

    /// Forgets every prediction, and keeps the model.
    pub(super) fn restart(&mut self, sentences: usize) {
        *self = Self { model: self.model.take(), absence: self.absence.take(), ..Self::new(sentences) };
    }

    pub fn model(&self) -> Option<&Arc<Model>> {
        self.model.as_ref()
    }

    /// The model, if it is what makes the predictions.
    pub(super) fn parser(&self) -> Option<&Arc<Model>> {
        self.model.as_ref().filter(|_| self.file.is_none() && self.absence.is_none())
    }

    pub fn is_missing(&self) -> bool {
        self.absence.is_some() && self.file.is_none()
    }

    pub fn is_complete(&self) -> bool {
        self.done >= self.best.len().min(MOST_SWEPT)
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

    pub(super) fn annotations(&self) -> Vec<Option<Arc<Annotation>>> {
        (0..self.best.len()).map(|sentence| self.annotation(sentence).cloned()).collect()
    }

    fn set(&mut self, sentence: usize, best: Option<Best>) {
        self.done += usize::from(best.is_some());
        self.done -= usize::from(std::mem::replace(&mut self.best[sentence], best).is_some());
    }
}

impl Workbench {
    /// The parses of the sentence on screen, best first.
    pub fn parses(&self) -> &[Parse] {
        match &self.predictions.ranked {
            Some((sentence, parses)) if *sentence == self.compare.sentence && !parses.is_empty() => parses,
            _ => self
                .predictions
                .best(self.compare.sentence)
                .and_then(|best| best.parse.as_ref().ok())
                .map_or(&[], std::slice::from_ref),
        }
    }

    /// The one of them that shows.
    pub fn parse(&self) -> Option<&Parse> {
        self.parses().get(self.compare.parse).or(self.parses().first())
    }

    pub(super) fn predict_options(&self) -> PredictOptions {
        PredictOptions { convention: self.convention, ..PredictOptions::default() }
    }

    /// Goes on with no predictions.
    pub(super) fn forget_model(&mut self) {
        [Slot::Model, Slot::Current, Slot::Sweep].into_iter().for_each(|slot| self.jobs.cancel(slot));
        self.predictions = Predictions {
            absence: Some("No model is open.".to_owned()),
            ..Predictions::new(self.treebank.len())
        };
        self.refresh();
    }

    pub(super) fn use_model(&mut self, model: Arc<Model>) {
        self.cancel_browsing_jobs();
        [Slot::Model, Slot::Current, Slot::Sweep, Slot::Explain, Slot::Patterns]
            .into_iter()
            .for_each(|slot| self.jobs.cancel(slot));
        self.browser = Browser::new(model.classifiers().into_iter().cloned().collect());
        if self.predictions.file.is_none() {
            self.predictions = Predictions::new(self.treebank.len());
        }
        self.models.retain(|used| used.name() != model.name());
        self.models.push(Arc::clone(&model));
        (self.predictions.model, self.predictions.absence) = (Some(model), None);
        (self.why, self.matrix, self.patterns, self.compare.chosen_parse) = Default::default();
        self.forget_errors();
        if self.is_raw_text(self.compare.sentence) {
            self.take_inventory();
        }
    }

    /// Puts another parser's predictions in place.
    pub(super) fn use_all(&mut self, best: Vec<Best>) {
        self.predictions.done = best.len();
        self.predictions.best = best.into_iter().map(Some).collect();
        self.predictions.ranked = None;
        self.forget_errors();
    }

    /// Scores a changed sentence again, or has it parsed again if its words have changed.
    pub(super) fn reconsider(&mut self, sentence: usize, words_changed: bool) {
        let best = self.predictions.best(sentence).map(|best| best.parse.clone());
        let stale = words_changed && self.predictions.file.is_none();
        let best =
            best.filter(|_| !stale).map(|parse| Best::new(self.annotation(sentence).map(Arc::as_ref), parse));
        self.predictions.set(sentence, best);
        if stale {
            [Slot::Current, Slot::Sweep].into_iter().for_each(|slot| self.jobs.cancel(slot));
            (self.predictions.ranked, self.compare.chosen_parse) = (None, 0);
        }
    }

    /// A verdict typed ahead of the parser is about the parse that is on its way.
    pub(super) fn await_parse(&mut self) {
        self.refresh();
        let is_due = |workbench: &Self| {
            [Slot::Model, Slot::Current, Slot::Sweep].into_iter().any(|slot| workbench.jobs.is_running(slot))
        };
        while self.predictions.best(self.compare.sentence).is_none()
            && is_due(self)
            && self.poll(std::time::Duration::from_secs(5))
        {}
    }

    pub(super) fn tend_predictions(&mut self) {
        let (Some(model), current) = (self.predictions.parser().cloned(), self.compare.sentence) else {
            return;
        };
        let is_asked = self.predictions.ranked.as_ref().is_some_and(|(sentence, _)| *sentence == current);
        // While keys repeat, one job at a time is enough: its end starts the next.
        if !is_asked
            && current < self.treebank.len()
            && self.screen == Screen::Compare
            && !self.jobs.is_running(Slot::Current)
        {
            self.predictions.ranked = Some((current, Vec::new()));
            let (model, own) = (Arc::clone(&model), self.annotation(current).cloned());
            let options = PredictOptions { best: N_BEST, ..self.predict_options() };
            let rank = move |_: &dyn Progress| Ok(predict(&model, own.as_deref(), &options).map(summarised));
            self.jobs.start(Slot::Current, rank, move |workbench, parses| {
                let own = workbench.annotation(current).map(Arc::as_ref);
                let best =
                    Best::new(own, parses.as_ref().map(|parses| parses[0].clone()).map_err(String::clone));
                workbench.predictions.set(current, Some(best));
                workbench.predictions.ranked = Some((current, parses.unwrap_or_default()));
            });
        }
        if self.predictions.done < self.treebank.len() && !self.jobs.is_running(Slot::Sweep) {
            self.sweep(model);
        }
    }

    /// Parses a batch of the unparsed sentences that lie nearest to the cursor.
    fn sweep(&mut self, model: Arc<Model>) {
        let (current, count) = (self.compare.sentence, self.treebank.len());
        let was_complete = self.predictions.is_complete();
        let reach = if was_complete { NEAR } else { count };
        let outward =
            (0..reach).flat_map(|away| [current.checked_add(away), current.checked_sub(away + 1)]).flatten();
        let budget = if self.predictions.done == 0 { BATCH_WORDS / 20 } else { BATCH_WORDS };
        let (mut batch, mut words) = (Vec::new(), 0);
        for sentence in
            outward.filter(|&sentence| sentence < count && self.predictions.best(sentence).is_none())
        {
            let own = self.annotation(sentence).cloned();
            words += own.as_ref().map_or(1, |own| own.words().len());
            batch.push((sentence, own));
            if words >= budget {
                break;
            }
        }
        if batch.is_empty() {
            return;
        }
        // One core is left for the keys, unless the Errors screen is waiting.
        let share = if self.screen == Screen::Errors {
            1
        } else {
            batch.len().div_ceil(rayon::current_num_threads().max(2) - 1)
        };
        let options = self.predict_options();
        let parse = move |progress: &dyn Progress| {
            let best = |(sentence, own): (usize, Option<Arc<Annotation>>)| {
                progress.advance(1)?;
                let parse = predict(&model, own.as_deref(), &options).map(|mut parses| parses.swap_remove(0));
                Ok((sentence, Best::new(own.as_deref(), parse), own))
            };
            batch.into_par_iter().with_min_len(share).map(best).collect::<Result<Vec<_>, _>>()
        };
        self.jobs.start(Slot::Sweep, parse, move |workbench, parsed| {
            for (sentence, best, own) in parsed {
                if workbench.predictions.best(sentence).is_none() {
                    workbench.predictions.set(sentence, Some(best));
                    if workbench.annotation(sentence).map(Arc::as_ptr) != own.as_ref().map(Arc::as_ptr) {
                        workbench.reconsider(sentence, false);
                    }
                }
            }
            if workbench.predictions.is_complete() && !was_complete {
                workbench.arrange_sentences();
                workbench.search_again();
                if workbench.is_raw_text(workbench.compare.sentence) {
                    workbench.take_inventory();
                }
            }
        });
    }
}
