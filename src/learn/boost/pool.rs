//! The sample of events that the next few trees are grown on.
//!
//! Most events are soon predicted well and teach nothing more. Each is drawn with a chance that
//! follows its error, and weighted by the inverse, so that sums of gradients stay unbiased.

use rayon::prelude::*;

use super::lanes;
use crate::learn::Events;
use crate::learn::probability::softmax;

/// The features of a block lie side by side, so that one read of a gradient serves them all.
pub(super) const BLOCK: usize = 8;
/// An event whose right answer lacks this much probability is always drawn, if there is room.
const SURE_DRAW_ERROR: f32 = 0.05;
const LEAST_CHANCE: f32 = 0.01;
/// Small training sets are used whole.
const ALWAYS_AFFORDABLE_ROWS: usize = 5000;

pub(super) struct Block {
    pub features: Vec<u16>,
    pub values: Vec<[u16; BLOCK]>,
}

pub(super) struct Drawn {
    /// The event's rows within the pool.
    pub rows: std::ops::Range<usize>,
    pub answer: usize,
    pub weight: f32,
}

pub(super) struct Pool {
    pub events: Vec<Drawn>,
    pub blocks: Vec<Block>,
    pub outputs: usize,
    /// `outputs` scores for each row.
    pub scores: Vec<f32>,
    /// For each score, its loss's weighted gradient and Hessian.
    pub derivatives: Vec<[f32; 2]>,
    pub row_weights: Vec<f32>,
}

impl Pool {
    /// Only so many first `features` are taken.
    pub fn draw(
        events: &Events,
        features: usize,
        scores: &[f32],
        errors: &[f32],
        most_rows: usize,
        rng: &mut fastrand::Rng,
    ) -> Self {
        let outputs = events.schema().outputs();
        let rows_of = |event: usize| events.row_range(event..event + 1);
        let floor =
            (ALWAYS_AFFORDABLE_ROWS as f32 / (scores.len() / outputs) as f32).max(LEAST_CHANCE);
        let chance = |error: f32, sure: f32| (error / sure).max(floor).min(1.0);
        let mut sure = SURE_DRAW_ERROR;
        for _ in 0..6 {
            let expected = errors
                .iter()
                .enumerate()
                .map(|(event, &e)| chance(e, sure) * rows_of(event).len() as f32);
            let excess = expected.map(f64::from).sum::<f64>() as f32 / most_rows as f32;
            if excess < 1.05 {
                break;
            }
            sure *= excess * 1.2;
        }

        let (mut drawn, mut rows, mut row_weights) = (Vec::new(), Vec::new(), Vec::new());
        for (event, &error) in errors.iter().enumerate() {
            let chance = chance(error, sure);
            if rng.f32() < chance {
                let first = rows.len();
                rows.extend(rows_of(event));
                row_weights.resize(rows.len(), 1.0 / chance);
                let answer = usize::from(events.answer(event));
                drawn.push(Drawn { rows: first..rows.len(), answer, weight: 1.0 / chance });
            }
        }
        let scores: Vec<f32> =
            rows.iter().flat_map(|row| &scores[row * outputs..][..outputs]).copied().collect();
        let derivatives = vec![[0.0; 2]; scores.len()];
        Self {
            events: drawn,
            blocks: blocks(events, features, &rows, rng),
            outputs,
            scores,
            derivatives,
            row_weights,
        }
    }

    /// Brings the derivatives up to date with the scores.
    pub fn differentiate(&mut self, least_hessian: f32) {
        let (outputs, scores) = (self.outputs, &self.scores);
        let chunks = self.events.chunks(2048);
        let lengths =
            chunks.clone().map(|chunk| chunk.iter().map(|event| event.rows.len() * outputs).sum());
        let parts: Vec<_> = chunks.zip(divide(&mut self.derivatives, lengths)).collect();
        parts.into_par_iter().for_each(|(events, derivatives)| {
            let mut derivatives = derivatives.iter_mut();
            let mut probabilities = Vec::new();
            for event in events {
                probabilities.clear();
                probabilities.extend_from_slice(
                    &scores[event.rows.start * outputs..event.rows.end * outputs],
                );
                softmax(&mut probabilities);
                for ((choice, &p), derivative) in
                    probabilities.iter().enumerate().zip(&mut derivatives)
                {
                    let gradient = p - f32::from(choice == event.answer);
                    let hessian = (p * (1.0 - p)).max(least_hessian * gradient.abs());
                    *derivative = [gradient * event.weight, hessian * event.weight];
                }
            }
        });
    }
}

/// Cuts a slice into consecutive parts of the given lengths.
pub(super) fn divide<T>(
    mut slice: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
    lengths.map_while(|length| slice.split_off_mut(..length)).collect()
}

/// Copies the drawn rows into blocks of features, grouped anew each time.
fn blocks(events: &Events, features: usize, rows: &[usize], rng: &mut fastrand::Rng) -> Vec<Block> {
    let mut features: Vec<u16> = (0..events.schema().features.len().min(features) as u16).collect();
    rng.shuffle(&mut features);
    let block = |features: &[u16]| Block {
        features: features.to_vec(),
        values: Vec::with_capacity(rows.len()),
    };
    let mut blocks: Vec<Block> = features.chunks(BLOCK).map(block).collect();
    let share = blocks.len().div_ceil(rayon::current_num_threads()).max(1);
    blocks.par_chunks_mut(share).for_each(|blocks| {
        // A few rows at a time stay in the cache while every block takes its values from them.
        for rows in rows.chunks(64) {
            let rows: Vec<&[u16]> = rows.iter().map(|&row| events.row(row)).collect();
            for Block { features, values } in &mut *blocks {
                let features: [usize; BLOCK] =
                    std::array::from_fn(|at| usize::from(features[at % features.len()]));
                values.extend(rows.iter().map(|row| lanes(|at| row[features[at]])));
            }
        }
    });
    blocks
}
