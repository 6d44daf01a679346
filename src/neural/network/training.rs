//! Trains a network by AdamW.

use fastrand::Rng;
use rayon::prelude::*;
use rten_simd::SimdOp;
use rten_vecmath::SumSquare;

use super::calibration::Trial;
use super::layers::Pass;
use super::pairs::Pair;
use super::weights::Weights;
use super::{Network, calibration};
use crate::learn::{Cancelled, Progress};
use crate::neural::matrix::{Matrix, add, softmax};

/// Each part of a batch is summed by itself, so that the number of threads changes no result.
const PARTS: usize = 2;
/// A longer sentence teaches only tags, since its pairs would take as long as many others'.
pub(super) const LONGEST_PAIRED: usize = 250;
/// After fewer steps a network still doubts every phrase, and would talk the trees out of theirs.
const FEWEST_STEPS: usize = 300;
/// The share of the steps after which the temperatures are found, and held-out lessons join in.
const HELD_OUT_UNTIL: f32 = 0.7;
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
    calibrates: bool,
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
            calibrates: true,
        }
    }

    /// Short and gentle, so that little is forgotten. The network may have seen any of these
    /// lessons before, so none can tell how sure it should be.
    pub fn of_adapting(words: usize) -> Self {
        let new = Self::of_new(words);
        let (epochs, learning_rate) = (new.epochs.div_ceil(3), new.learning_rate / 2.0);
        Self { epochs, learning_rate, calibrates: false, ..new }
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

    /// `inputs` gives the vectors of the lesson at a place. There is a trial if it could spare
    /// lessons for one.
    pub fn train(
        &mut self,
        lessons: &[Lesson],
        inputs: impl Fn(usize) -> Matrix + Sync,
        schedule: Schedule,
        progress: &dyn Progress,
    ) -> Result<Option<Trial>, Cancelled> {
        let mut random = Rng::with_seed(1995);
        let held_out =
            if schedule.calibrates { calibration::held_out(lessons) } else { Vec::new() };
        let (batches, first_with_all) = batches(lessons, &held_out, schedule, &mut random);
        let mut trial = None;
        progress.stage("adviser", batches.len() as u64);
        let mut gradients = vec![self.weights.zeros(); PARTS];
        let mut moments = [(); 2].map(|()| self.weights.zeros());
        for (step, batch) in batches.iter().enumerate() {
            progress.advance(1)?;
            if step == first_with_all && !held_out.is_empty() {
                trial = Some(self.trial(lessons, &held_out, &inputs));
            }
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
        Ok(trial)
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

/// The lessons of one step, in parts of about as many words.
type Batch = [Vec<usize>; PARTS];

/// The batches of all epochs, and how many of the first are without the held-out lessons.
fn batches(
    lessons: &[Lesson],
    held_out: &[usize],
    schedule: Schedule,
    random: &mut Rng,
) -> (Vec<Batch>, usize) {
    let words: usize = lessons.iter().map(|lesson| lesson.tags.len()).sum();
    let steps = (schedule.epochs * words / schedule.batch).max(FEWEST_STEPS);
    let steps_without = (steps as f32 * HELD_OUT_UNTIL) as usize;
    let all = 0..lessons.len();
    let kept = all.clone().filter(|at| held_out.binary_search(at).is_err());
    let mut batches = shuffled(lessons, kept.collect(), steps_without, schedule.batch, random);
    // The held-out lessons come twice as often, to catch up.
    let with_all = all.chain(held_out.iter().copied()).collect();
    batches.extend(shuffled(lessons, with_all, steps - steps_without, schedule.batch, random));
    (batches, steps_without)
}

/// So many batches of about `size` words, going round the lessons at these places.
fn shuffled(
    lessons: &[Lesson],
    mut places: Vec<usize>,
    count: usize,
    size: usize,
    random: &mut Rng,
) -> Vec<Batch> {
    let (mut batches, mut batch, mut words) = (Vec::new(), Batch::default(), [0; PARTS]);
    // A batch that runs over takes the words from the next one, so that the total comes out right.
    let mut excess = 0;
    while batches.len() < count && !places.is_empty() {
        random.shuffle(&mut places);
        for &at in &places {
            let lightest = (0..PARTS).min_by_key(|&part| words[part]).unwrap_or(0);
            batch[lightest].push(at);
            words[lightest] += lessons[at].tags.len();
            if let Some(over) = (excess + words.iter().sum::<usize>()).checked_sub(size) {
                batches.push(std::mem::take(&mut batch));
                (words, excess) = ([0; PARTS], over.min(size / 2));
            }
        }
    }
    batches.truncate(count);
    batches
}
