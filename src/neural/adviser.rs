//! An encoder and a network that was trained on its vectors.

use std::ops::RangeInclusive;
use std::sync::Arc;

use half::slice::HalfFloatSliceExt;

use super::encoder::{Encoder, Vectors};
use super::matrix::Matrix;
use super::network::{Lesson, Network, Schedule, Shape};
use super::remembered::{Remembered, key};
use crate::advice::{Advice, AdviceError, Example, Opinion, Rival, Structure};
use crate::learn::{Progress, Vocabulary};
use crate::stored::{self, Column, LoadError, require};

const MOST_REMEMBERED_BYTES: usize = 64 << 20;
/// The means and deviations of the vectors are taken from at most so many sentences.
const SAMPLE: usize = 2000;
/// The steps of [`Advice::vectors`] in one standard deviation.
const STEPS: f32 = 24.0;

/// An encoder that has never seen a language tags worse than the trees do, and parses worse too.
/// However they compare, each keeps some say.
const TRUST: RangeInclusive<f32> = 0.4..=2.0;
/// Added to the wrong tags of either side, so that a few prove little.
const PRIOR_ERRORS: f32 = 5.0;

fn trust(wrong_by_trees: usize, wrong_by_adviser: usize) -> f32 {
    let ratio = (wrong_by_trees as f32 + PRIOR_ERRORS) / (wrong_by_adviser as f32 + PRIOR_ERRORS);
    ratio.clamp(*TRUST.start(), *TRUST.end())
}

pub struct Adviser {
    encoder: Arc<Encoder>,
    stored: stored::Adviser,
    tags: Arc<Vocabulary>,
    labels: Arc<Vocabulary>,
    network: Network,
    remembered: Remembered<Advice>,
}

fn tags_of(examples: &[Example]) -> impl Iterator<Item = &str> {
    examples.iter().flat_map(|example| &example.tags).map(String::as_str)
}

fn labels_of(examples: &[Example]) -> impl Iterator<Item = &str> {
    examples.iter().flat_map(|example| &example.pairs).map(|(_, label)| label.as_str())
}

fn encoded(
    encoder: &Encoder,
    examples: &[Example],
    progress: &dyn Progress,
) -> Result<Vec<Vectors>, AdviceError> {
    let words = examples.iter().map(|own| own.words.iter().map(String::as_str).collect());
    encoder.vectors_to_keep(&Vec::from_iter(words), progress)
}

/// For each dimension, its mean and the reciprocal of its standard deviation.
fn statistics(sentences: &[Vectors], size: usize) -> [Column<f32>; 2] {
    let sample = sentences.iter().step_by(sentences.len().div_ceil(SAMPLE));
    let (mut sums, mut count) = (vec![[0.0_f64; 2]; size], 0.0);
    for vector in sample.flat_map(|vectors| vectors.chunks(size)) {
        for ([sum, squares], cell) in sums.iter_mut().zip(vector) {
            (*sum, *squares) = (*sum + cell.to_f64(), *squares + cell.to_f64().powi(2));
        }
        count += 1.0;
    }
    let scale = |[sum, squares]: &[f64; 2]| {
        ((squares / count - (sum / count).powi(2)).max(0.0) + 1e-4).sqrt().recip() as f32
    };
    [sums.iter().map(|own| (own[0] / count) as f32).collect(), sums.iter().map(scale).collect()]
}

fn standardised(vectors: &Vectors, stored: &stored::Adviser) -> Matrix {
    let mut matrix = Matrix { width: stored.means.0.len(), cells: vectors.to_f32_vec() };
    for row in matrix.rows_mut() {
        for ((cell, mean), scale) in row.iter_mut().zip(&stored.means.0).zip(&stored.scales.0) {
            *cell = (*cell - mean) * scale;
        }
    }
    matrix
}

impl Adviser {
    /// There must be an example, and each must have words.
    pub fn train(
        encoder: &Arc<Encoder>,
        structure: Structure,
        examples: &[Example],
        rival: &Rival,
        progress: &dyn Progress,
    ) -> Result<Self, AdviceError> {
        let (vectors, inputs) = (encoded(encoder, examples, progress)?, encoder.size()?);
        let [tags, labels] =
            [Vocabulary::classes(tags_of(examples)), Vocabulary::classes(labels_of(examples))];
        let structure = if labels.is_empty() { Structure::None } else { structure };
        let ([means, scales], width) = (statistics(&vectors, inputs), Shape::width_for(inputs));
        let untrained = Self {
            encoder: Arc::clone(encoder),
            stored: stored::Adviser {
                encoder: encoder.identity().clone(),
                structure,
                tags: Vec::new(),
                labels: Vec::new(),
                means,
                scales,
                width,
                weights: Vec::new(),
                temperatures: Default::default(),
                trust: None,
            },
            network: Network::new(Shape {
                inputs,
                width,
                tags: tags.len(),
                labels: labels.len(),
                structure,
            }),
            tags: Arc::new(tags),
            labels: Arc::new(labels),
            remembered: Remembered::new(0),
        };
        untrained.taught(examples, &vectors, Schedule::of_new, Some(rival), progress)
    }

    /// Learns from more sentences, new tags and labels included.
    pub fn adapted(
        &self,
        examples: &[Example],
        progress: &dyn Progress,
    ) -> Result<Self, AdviceError> {
        self.check_size()?;
        let vectors = encoded(&self.encoder, examples, progress)?;
        self.taught(examples, &vectors, Schedule::of_adapting, None, progress)
    }

    fn taught(
        &self,
        examples: &[Example],
        vectors: &[Vectors],
        schedule: fn(usize) -> Schedule,
        rival: Option<&Rival>,
        progress: &dyn Progress,
    ) -> Result<Self, AdviceError> {
        let tags = self.tags.extended(tags_of(examples));
        let labels = self.labels.extended(labels_of(examples));
        let lesson = |example: &Example| {
            let pairs =
                example.pairs.iter().filter_map(|(pair, own)| Some((*pair, labels.id(own)?)));
            Lesson {
                tags: example.tags.iter().map(|tag| tags.id(tag).unwrap_or(0)).collect(),
                pairs: (!example.pairs.is_empty()).then(|| pairs.collect()),
            }
        };
        let lessons: Vec<Lesson> = examples.iter().map(lesson).collect();
        let schedule = schedule(tags_of(examples).count());
        let mut network = self.network.extended(tags.len(), labels.len());
        let trial = network.train(
            &lessons,
            |at| standardised(&vectors[at], &self.stored),
            schedule,
            progress,
        )?;
        let by_trees =
            trial.as_ref().zip(rival).map(|(trial, rival)| rival(&trial.held_out)).transpose()?;
        let trust =
            by_trees.zip(trial.as_ref()).map(|(by_trees, trial)| trust(by_trees, trial.wrong_tags));
        let stored = stored::Adviser {
            tags: tags.to_stored(),
            labels: labels.to_stored(),
            weights: network.to_stored(),
            temperatures: trial.map_or(self.stored.temperatures, |trial| trial.temperatures),
            trust: trust.or(self.stored.trust),
            ..self.stored.clone()
        };
        // With its weights rounded, it advises now just as it will once it is saved and opened.
        Self::with_encoder(stored, Arc::clone(&self.encoder)).map_err(|_| {
            AdviceError::Encoder("the adviser's training diverged; try another encoder".to_owned())
        })
    }

    fn check_size(&self) -> Result<(), AdviceError> {
        match self.encoder.size()? == self.network.shape().inputs {
            true => Ok(()),
            false => Err(AdviceError::Encoder("the model does not fit its encoder".to_owned())),
        }
    }

    pub fn advise(&self, words: &[&str]) -> Result<Arc<Advice>, AdviceError> {
        if let Some(advice) = self.remembered.get(key(words)) {
            return Ok(advice);
        }
        self.check_size()?;
        let inputs = standardised(&self.encoder.vectors(words)?, &self.stored);
        let vectors: Vec<i8> = inputs.cells.iter().map(|cell| (cell * STEPS) as i8).collect();
        let (tags, opinions) = match words {
            [] => Default::default(),
            _ => self.network.opinions(inputs, self.stored.temperatures),
        };
        let bytes = vectors.len() + size_of::<Opinion>() * (opinions.len() + 8 * words.len());
        let (tag_names, label_names) = (Arc::clone(&self.tags), Arc::clone(&self.labels));
        let advice = Arc::new(Advice {
            tag_names,
            label_names,
            tags,
            opinions,
            vectors,
            trust: self.stored.trust.unwrap_or(1.0),
            is_alone: false,
        });
        self.remembered.put(key(words), Arc::clone(&advice), bytes);
        Ok(advice)
    }

    pub fn encoder(&self) -> &Arc<Encoder> {
        &self.encoder
    }

    pub fn stored(&self) -> &stored::Adviser {
        &self.stored
    }

    pub fn from_stored(stored: stored::Adviser) -> Result<Self, LoadError> {
        let encoder = Arc::new(Encoder::of(stored.encoder.clone()));
        Self::with_encoder(stored, encoder)
    }

    fn with_encoder(stored: stored::Adviser, encoder: Arc<Encoder>) -> Result<Self, LoadError> {
        let stored::Adviser { structure, tags, labels, means, scales, width, weights, .. } =
            &stored;
        require(
            means.0.len() == scales.0.len() && tags.len().max(labels.len()) < usize::from(u16::MAX),
        )?;
        require(means.0.iter().chain(&scales.0).all(|own| own.is_finite()))?;
        let stored::Temperatures { tags: of_tags, pairs: of_pairs } = stored.temperatures;
        require([of_tags, of_pairs].iter().all(|own| own.is_finite() && *own >= 1.0))?;
        require(stored.trust.is_none_or(|own| TRUST.contains(&own)))?;
        let shape = Shape {
            inputs: means.0.len(),
            width: *width,
            tags: tags.len(),
            labels: labels.len(),
            structure: *structure,
        };
        Ok(Self {
            network: Network::from_stored(shape, weights)?,
            tags: Vocabulary::from_stored(tags.clone()),
            labels: Vocabulary::from_stored(labels.clone()),
            remembered: Remembered::new(MOST_REMEMBERED_BYTES),
            encoder,
            stored,
        })
    }
}
