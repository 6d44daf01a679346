//! One prediction for one sentence.

use std::sync::Arc;

use crate::model::{Model, PredictOptions, Prediction};
use crate::score::Score;
use crate::treebank::Annotation;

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
    pub fn given(annotation: Arc<Annotation>) -> Self {
        let (confidences, summary) = (Vec::new(), String::new());
        Self {
            annotation,
            log_probability: None,
            confidences,
            is_proved_best: None,
            fallback: None,
            summary,
        }
    }

    /// The confidence of the least sure part, or else the probability of the whole.
    pub fn confidence(&self) -> Option<f32> {
        let least = self.confidences.iter().flatten().copied().reduce(f32::min);
        least.or(self.log_probability.map(|log| log.exp() as f32))
    }

    /// How many wrong parts it is expected to have, for each of its words.
    pub fn doubt_a_word(&self) -> f32 {
        let parts = self.confidences.iter().flatten().map(|confidence| 1.0 - confidence);
        let doubt = parts.reduce(|a, b| a + b).or(self.confidence().map(|whole| 1.0 - whole));
        doubt.unwrap_or(0.0) / self.annotation.word_count().max(1) as f32
    }
}

impl From<Prediction> for Parse {
    fn from(prediction: Prediction) -> Self {
        let Prediction {
            annotation, log_probability, confidences, is_proved_best, fallback, ..
        } = prediction;
        let (annotation, log_probability) = (Arc::new(annotation), Some(log_probability));
        Self {
            annotation,
            log_probability,
            confidences,
            is_proved_best,
            fallback,
            summary: String::new(),
        }
    }
}

/// A sentence's best parse, or why it has none.
#[derive(Clone, Debug)]
pub struct Best {
    pub parse: Result<Parse, String>,
    /// Against the treebank's own analysis, as a percentage.
    pub score: Option<f32>,
    pub confidence: Option<f32>,
    /// Which of the models that have succeeded each other made it.
    pub(super) edition: usize,
}

impl Best {
    pub fn new(own: Option<&Annotation>, parse: Result<Parse, String>) -> Self {
        let score = own
            .filter(|own| !own.is_unanalysed())
            .zip(parse.as_ref().ok())
            .map(|(own, parse)| Score::of(own, Some(&parse.annotation)).headline());
        let confidence = parse.as_ref().ok().and_then(Parse::confidence);
        Self { parse, score: score.map(|score| score as f32), confidence, edition: 0 }
    }

    pub(super) fn of(self, edition: usize) -> Self {
        Self { edition, ..self }
    }
}

/// A sentence's parses, best first. There is at least one.
pub fn predict(
    model: &Model,
    sentence: Option<&Annotation>,
    options: &PredictOptions,
) -> Result<Vec<Parse>, String> {
    let predictions = model.predict(sentence.ok_or("the sentence could not be read")?, options);
    let parses: Vec<Parse> =
        predictions.map_err(|error| error.to_string())?.into_iter().map(Parse::from).collect();
    if parses.is_empty() { Err("the sentence has no words".to_owned()) } else { Ok(parses) }
}
