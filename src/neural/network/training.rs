//! Trains a network by AdamW.

use fastrand::Rng;
use rayon::prelude::*;
use rten_simd::SimdOp;
use rten_vecmath::SumSquare;

use super::Network;
use super::layers::Pass;
use super::pairs::Pair;
use super::weights::Weights;
use crate::learn::{Cancelled, Progress};
use crate::neural::matrix::{Matrix, add, softmax};

/// Each part of a batch is summed by itself, so that the number of threads changes no result.
const PARTS: usize = 2;
/// A longer sentence teaches only tags, since its pairs would take as long as many others'.
const LONGEST_PAIRED: usize = 250;
/// After fewer steps a network still doubts every phrase, and would talk the trees out of theirs.
const FEWEST_STEPS: usize = 300;
const WARM_UP: f32 = 0.08;
const DECAYS: [f32; 2] = [0.9, 0.98];
const WEIGHT_DECAY: f32 = 0.05;
/// The greatest length of a batch's mean gradient.
const CLIP: f32 = 1.0;

/// The right answers for one sentence.
pub struct Lesson {
    pub tags: Vec<u16>,
    /// Without these, it teaches only tags.
    pub pairs: Option<Vec<Pair>>,
}

#[derive(Clone, Copy)]
pub struct Schedule {
    epochs: usize,
    /// The words in a batch.
    batch: usize,
    learning_rate: f32,
    dropout: f32,
}

impl Schedule {
    /// Fewer words are gone through more often, in smaller batches and with more dropout.
    pub fn of_new(words: usize) -> Self {
        let scarcity = 5000.0 / words as f32;
        Self {
            epochs: (40.0 * scarcity.powf(0.4)).clamp(4.0, 60.0) as usize,
            batch: (words / 20).clamp(20, 400) + (words / 1000).min(400),
            learning_rate: 2e-3,
            dropout: (0.3 * scarcity.powf(0.2)).clamp(0.1, 0.3),
        }
    }

    /// Short and gentle, so that little is forgotten.
    pub fn of_adapting(words: usize) -> Self {
        let new = Self::of_new(words);
        Self { epochs: new.epochs.div_ceil(3), learning_rate: new.learning_rate / 2.0, ..new }
    }
}

impl Network {
    /// Adds the gradient of some sentences' log loss. `inputs` has their words' vectors in a row.
    pub(super) fn learn(
        &self,
        lessons: &[&Lesson],
        inputs: Matrix,
        (dropout, seed): (f32, u64),
        gradients: &mut Weights,
    ) {
        let mut end = 0;
        let place = |lesson: &&Lesson| {
            end += lesson.tags.len();
            end - lesson.tags.len()..end
        };
        let sentences: Vec<_> = lessons.iter().map(place).collect();
        let mut pass = Pass::training(&self.weights, &sentences, dropout, seed);
        let outputs = self.forward(&mut pass, inputs);
        let mut pulled = Matrix::zeros(outputs.height(), outputs.width);
        let tags = lessons.iter().flat_map(|lesson| &lesson.tags);
        for ((row, scores), &tag) in pulled.rows_mut().zip(outputs.rows()).zip(tags) {
            let errors = &mut row[self.tag_columns()];
            errors.copy_from_slice(&scores[self.tag_columns()]);
            softmax(errors);
            errors[usize::from(tag)] -= 1.0;
        }
        for (lesson, words) in lessons.iter().zip(&sentences) {
            if let (Some(scorer), Some(gold)) = (self.pairs, &lesson.pairs)
                && words.len() <= LONGEST_PAIRED
            {
                scorer.learn(
                    &self.weights,
                    &outputs,
                    (words.clone(), gold),
                    &mut pulled,
                    gradients,
                );
            }
        }
        pass.backward(pulled, gradients);
    }

    /// `inputs` gives the vectors of the lesson at a place.
    pub fn train(
        &mut self,
        lessons: &[Lesson],
        inputs: impl Fn(usize) -> Matrix + Sync,
        schedule: Schedule,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        let mut random = Rng::with_seed(1995);
        let batches = batches(lessons, schedule, &mut random);
        progress.stage("adviser", batches.len() as u64);
        let mut gradients = vec![self.weights.zeros(); PARTS];
        let mut moments = [(); 2].map(|()| self.weights.zeros());
        for (step, batch) in batches.iter().enumerate() {
            progress.advance(1)?;
            let seed = random.u64(..u64::MAX / 2);
            let parts = batch.par_iter().zip(&mut gradients).enumerate();
            parts.filter(|(_, (part, _))| !part.is_empty()).for_each(
                |(number, (part, gradients))| {
                    let mut vectors = Matrix::zeros(0, self.shape.inputs);
                    part.iter().for_each(|&at| vectors.cells.extend(inputs(at).cells));
                    let own: Vec<_> = part.iter().map(|&at| &lessons[at]).collect();
                    self.learn(&own, vectors, (schedule.dropout, seed + number as u64), gradients);
                },
            );
            let words: usize = batch.iter().flatten().map(|&at| lessons[at].tags.len()).sum();
            let done = (step as f32 + 0.5) / batches.len() as f32;
            let rate =
                schedule.learning_rate * (done / WARM_UP).min((1.0 - done) / (1.0 - WARM_UP));
            self.descend(&mut gradients, words, &mut moments, step, rate);
        }
        Ok(())
    }

    /// Takes one step, and leaves the gradients at zero.
    fn descend(
        &mut self,
        gradients: &mut [Weights],
        words: usize,
        [means, squares]: &mut [Weights; 2],
        step: usize,
        rate: f32,
    ) {
        let (total, others) = gradients.split_at_mut(1);
        for other in others {
            total[0].0.par_iter_mut().zip(&mut other.0).for_each(|(sums, own)| {
                add(&mut sums.cells, &own.cells);
                own.cells.fill(0.0);
            });
        }
        let total = &mut total[0].0;
        let length =
            total.iter().map(|own| SumSquare::new(&own.cells).dispatch()).sum::<f32>().sqrt();
        let scale = (words as f32).max(length / CLIP).recip();
        let [first, second] = DECAYS.map(|decay| 1.0 - decay.powf(step as f32 + 1.0));
        let stride = rate * second.sqrt() / first;
        let moments = means.0.par_iter_mut().zip(&mut squares.0);
        let matrices = self.weights.0.par_iter_mut().zip(total).zip(moments);
        matrices.for_each(|((weights, gradients), (means, squares))| {
            let kept = if weights.width > 1 { 1.0 - rate * WEIGHT_DECAY } else { 1.0 };
            let moments = means.cells.iter_mut().zip(&mut squares.cells);
            for ((weight, gradient), (mean, square)) in
                weights.cells.iter_mut().zip(&mut gradients.cells).zip(moments)
            {
                let gradient = std::mem::take(gradient) * scale;
                *mean = DECAYS[0] * *mean + (1.0 - DECAYS[0]) * gradient;
                *square = DECAYS[1] * *square + (1.0 - DECAYS[1]) * gradient * gradient;
                *weight = kept * *weight - stride * *mean / (square.sqrt() + 1e-8);
            }
        });
    }
}

/// The batches of all epochs, each in parts of about as many words.
fn batches(lessons: &[Lesson], schedule: Schedule, random: &mut Rng) -> Vec<[Vec<usize>; PARTS]> {
    let mut order: Vec<usize> = (0..lessons.len()).collect();
    let (mut batches, mut words) = (Vec::<[Vec<usize>; PARTS]>::new(), [0; PARTS]);
    for epoch in 0.. {
        if epoch >= schedule.epochs && batches.len() >= FEWEST_STEPS || lessons.is_empty() {
            break;
        }
        random.shuffle(&mut order);
        for &at in &order {
            if batches.is_empty() || words.iter().sum::<usize>() >= schedule.batch {
                batches.push(Default::default());
                words = [0; PARTS];
            }
            let (last, lightest) = (batches.len() - 1, (0..PARTS).min_by_key(|&part| words[part]));
            batches[last][lightest.unwrap_or(0)].push(at);
            words[lightest.unwrap_or(0)] += lessons[at].tags.len();
        }
    }
    batches
}
