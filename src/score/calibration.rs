//! Whether a model's confidence in a bracket or link matches how often it is right.

use super::brackets::{comparable_brackets, unmatched};
use super::errors::are_comparable;
use super::tally::scored_units;
use super::{Cell, Table, percent, predict_all};
use crate::learn::Progress;
use crate::model::{Model, ModelError, PredictOptions, Recalibration};
use crate::treebank::Annotation;

const BINS: usize = 10;

#[derive(Clone, Copy, Debug, Default)]
struct Bin {
    count: usize,
    right: usize,
    confidence: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Calibration([Bin; BINS]);

/// For each scored node or unit of a prediction, its position and whether the gold has it too.
fn judged(gold: &Annotation, predicted: &Annotation) -> Vec<(usize, bool)> {
    match (gold, predicted) {
        _ if !are_comparable(gold, predicted) => Vec::new(),
        (Annotation::Phrases(gold), Annotation::Phrases(predicted)) => {
            let [right, own] = comparable_brackets(gold, predicted);
            let extra = unmatched(&own, &right);
            own.iter()
                .map(|own| (own.node.index(), extra.iter().all(|extra| extra.node != own.node)))
                .collect()
        }
        (Annotation::Dependencies(gold), Annotation::Dependencies(predicted)) => {
            (0..scored_units(gold))
                .map(|at| (at, gold.units()[at].head == predicted.units()[at].head))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// A phrase parser whose confidences are those that some held-out trees bear out.
pub fn calibrated(
    model: Model,
    gold: &[&Annotation],
    progress: &dyn Progress,
) -> Result<Model, ModelError> {
    let plain = model.unadvised().recalibrated(Recalibration::default())?;
    let options = PredictOptions { bare: true, ..PredictOptions::default() };
    let mut phrases = Vec::new();
    for (gold, parse) in gold.iter().zip(predict_all(&plain, gold, &options, progress)?) {
        let Some(parse) = parse else { continue };
        let with_confidence =
            |(at, is_right): (usize, bool)| Some(((*parse.confidences.get(at)?)?, is_right));
        phrases.extend(judged(gold, &parse.annotation).into_iter().filter_map(with_confidence));
    }
    let cause =
        "calibrating needs a `boosted` parser, and held-out trees with some hundreds of phrases";
    model.recalibrated(
        Recalibration::fitted(phrases).ok_or_else(|| ModelError::Unsuited(cause.into()))?,
    )
}

impl Calibration {
    /// `confidences` are by node or unit.
    pub fn add(&mut self, gold: &Annotation, predicted: &Annotation, confidences: &[Option<f32>]) {
        for (at, is_right) in judged(gold, predicted) {
            let Some(confidence) = confidences.get(at).copied().flatten().map(f64::from) else {
                continue;
            };
            let bin = &mut self.0[((confidence * BINS as f64) as usize).min(BINS - 1)];
            *bin = Bin {
                count: bin.count + 1,
                right: bin.right + usize::from(is_right),
                confidence: bin.confidence + confidence,
            };
        }
    }

    /// The mean gap between confidence and accuracy, in points (ECE).
    pub fn expected_error(&self) -> Option<f64> {
        let count: usize = self.0.iter().map(|bin| bin.count).sum();
        let gap: f64 = self.0.iter().map(|bin| (bin.confidence - bin.right as f64).abs()).sum();
        (count > 0).then(|| 100.0 * gap / count as f64)
    }

    pub fn table(&self) -> Table {
        let mut table =
            Table::new("Calibration", ["confidence", "count", "mean", "right"]).plotting(3);
        for (at, bin) in self.0.iter().enumerate().filter(|(_, bin)| bin.count > 0) {
            let range = format!("{}-{}", at * 100 / BINS, (at + 1) * 100 / BINS);
            let mean = 100.0 * bin.confidence / bin.count as f64;
            table.push([
                Cell::from(range),
                bin.count.into(),
                mean.into(),
                percent(bin.right, bin.count).into(),
            ]);
        }
        table
    }
}
