//! Predictions for gold sentences: from a model, from a parser's file, or by cross-validation.

use rayon::prelude::*;

use super::align;
use crate::learn::{Cancelled, Progress};
use crate::model::{Model, ModelError, PredictOptions, Prediction, TrainingOptions};
use crate::treebank::Annotation;

/// A sentence that is too long gets no prediction.
fn best(
    model: &Model,
    sentence: &Annotation,
    options: &PredictOptions,
) -> Result<Option<Prediction>, ModelError> {
    match model.predict(sentence, options) {
        Ok(predictions) => Ok(predictions.into_iter().next()),
        Err(ModelError::TooLong(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The best analysis of each sentence, on all cores.
pub fn predict_all(
    model: &Model,
    sentences: &[&Annotation],
    options: &PredictOptions,
    progress: &dyn Progress,
) -> Result<Vec<Option<Prediction>>, ModelError> {
    model.prepare();
    progress.stage("predicting", sentences.len() as u64);
    let predict = |sentence: &&Annotation| {
        progress.advance(1)?;
        best(model, sentence, options)
    };
    sentences.par_iter().with_max_len(8).map(predict).collect()
}

/// Each tree stripped of its empty nodes and function tags, and with the model's in their place.
pub fn restore_all(
    model: &Model,
    sentences: &[&Annotation],
    options: &PredictOptions,
) -> Result<Vec<Option<Prediction>>, ModelError> {
    model.prepare();
    let restore = |sentence: &&Annotation| {
        let needs_trees =
            || ModelError::Unsuited("--gold-trees needs phrase trees; leave it out".to_owned());
        let annotation = Annotation::Phrases(
            model.restore(sentence.phrases().ok_or_else(needs_trees)?, options)?,
        );
        let confidences = Vec::new();
        Ok(Some(Prediction {
            annotation,
            log_probability: 0.0,
            confidences,
            is_proved_best: None,
            fallback: None,
            facts: Vec::new(),
        }))
    };
    sentences.par_iter().map(restore).collect()
}

/// Says of each stage which fold it belongs to.
struct InFold<'a>(&'a dyn Progress, String);

impl Progress for InFold<'_> {
    fn stage(&self, name: &str, steps: u64) {
        self.0.stage(&format!("{}: {name}", self.1), steps);
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.0.advance(steps)
    }
}

/// Calls `judge` with each of `folds` runs of the sentences and a model that never saw it.
/// Runs, unlike every k-th sentence, keep most of a document out of the model that is tested on it.
pub fn cross_validate<T>(
    sentences: &[&Annotation],
    folds: usize,
    training: &TrainingOptions,
    progress: &dyn Progress,
    mut judge: impl FnMut(&Model, &[&Annotation]) -> Result<Vec<T>, ModelError>,
) -> Result<Vec<T>, ModelError> {
    if !(2..=sentences.len()).contains(&folds) {
        let count = sentences.len();
        return Err(ModelError::Unsuited(format!(
            "--folds must be from 2 to the number of sentences, {count}"
        )));
    }
    let mut results = Vec::with_capacity(sentences.len());
    for fold in 0..folds {
        let (start, end) = (fold * sentences.len() / folds, (fold + 1) * sentences.len() / folds);
        let progress = &InFold(progress, format!("fold {} of {folds}", fold + 1));
        let model =
            Model::train(&[&sentences[..start], &sentences[end..]].concat(), training, progress)?;
        results.extend(judge(&model, &sentences[start..end])?);
    }
    Ok(results)
}

/// For each gold sentence, the parser's analysis of the same characters, if there is one.
pub fn aligned<'a>(
    gold: &[Option<&Annotation>],
    predicted: &[Option<&'a Annotation>],
) -> Vec<Option<&'a Annotation>> {
    align(gold, predicted).partners.into_iter().map(|partner| predicted[partner?]).collect()
}
