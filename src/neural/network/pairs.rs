//! Scores for pairs of words: as the two ends of a phrase, or as a dependent and its head.
//!
//! Each word has four parts. A pair's hidden layer is the sum of one part of each word, the
//! product of another of each, and an embedding of their distance.

use std::ops::Range;

use rten_simd::SimdUnaryOp;
use rten_vecmath::Sigmoid;

use super::attention::{DISTANCES, distance};
use super::weights::{Layout, Linear, Table, Weights};
use crate::advice::{LEAST_OF_ADVISER, Opinion, Structure};
use crate::neural::matrix::{Matrix, add, softmax};

/// About so many pairs are scored at once, which bounds the memory that a long sentence takes.
const PAIRS_AT_ONCE: usize = 1024;
/// Nearly no span is a phrase with a given label, and training starts from that.
const FIRST_BIAS: f32 = -5.0;
/// As in attention, the embeddings of distances must grow quickly.
const DISTANCE_SCALE: f32 = 4.0;

/// A phrase or an arc of a training sentence, with its label.
pub type Pair = ((usize, usize), u16);

#[derive(Clone, Copy)]
pub struct PairScorer {
    size: usize,
    distances: Table,
    output: Linear,
    structure: Structure,
}

/// The pairs that begin with some words.
struct Scored {
    pairs: Vec<(usize, usize)>,
    hidden: Matrix,
    /// A row for each pair, and a column for each label.
    probabilities: Matrix,
}

impl PairScorer {
    pub fn new(layout: &mut Layout, size: usize, labels: usize, structure: Structure) -> Self {
        let distances = layout.table(DISTANCES, size);
        Self { size, distances, output: layout.biased(size, labels, FIRST_BIAS), structure }
    }

    /// How many of a word's outputs it reads.
    pub fn inputs(self) -> usize {
        4 * self.size
    }

    fn part(self, number: usize) -> Range<usize> {
        number * self.size..(number + 1) * self.size
    }

    /// The pairs of a sentence whose words are these rows of `outputs`, some at a time.
    fn scored(
        self,
        weights: &Weights,
        outputs: &Matrix,
        words: Range<usize>,
        temperature: f32,
    ) -> impl Iterator<Item = Scored> {
        let (length, offset) = (words.len(), words.start);
        let step = (PAIRS_AT_ONCE / length).max(1);
        (0..length).step_by(step).map(move |start| {
            let is_arc = self.structure == Structure::Arcs;
            let with =
                |first| (if is_arc { 0 } else { first }..length).map(move |own| (first, own));
            let pairs: Vec<_> = (start..length.min(start + step)).flat_map(with).collect();
            let mut hidden = Matrix::zeros(pairs.len(), self.size);
            for (row, &(first, second)) in hidden.rows_mut().zip(&pairs) {
                let [a, b] = [0, 1].map(|part| &outputs.row(offset + first)[self.part(part)]);
                let [c, d] = [2, 3].map(|part| &outputs.row(offset + second)[self.part(part)]);
                let apart = weights[self.distances].row(distance(first, second));
                let terms = a.iter().zip(b).zip(c.iter().zip(d)).zip(apart);
                for (cell, (((a, b), (c, d)), apart)) in row.iter_mut().zip(terms) {
                    *cell = (a + c + b * d + DISTANCE_SCALE * apart).max(0.0);
                }
            }
            let mut probabilities = self.output.apply(weights, &hidden);
            probabilities.cells.iter_mut().for_each(|score| *score *= temperature.recip());
            match is_arc {
                // A word has one head and one relation, but a span can have several labels.
                true => {
                    probabilities.cells.chunks_mut(length * probabilities.width).for_each(softmax)
                }
                false => Sigmoid {}.map_mut(&mut probabilities.cells),
            }
            Scored { pairs, hidden, probabilities }
        })
    }

    pub fn opinions(self, weights: &Weights, outputs: &Matrix, temperature: f32) -> Vec<Opinion> {
        let mut opinions = Vec::new();
        for Scored { pairs, probabilities, .. } in
            self.scored(weights, outputs, 0..outputs.height(), temperature)
        {
            for ((first, second), row) in pairs.into_iter().zip(probabilities.rows()) {
                let likely = (0..).zip(row).filter(|own| *own.1 >= LEAST_OF_ADVISER);
                let pair = (first as u32, second as u32);
                opinions.extend(likely.map(|(label, &probability)| Opinion {
                    pair,
                    label,
                    probability,
                }));
            }
        }
        opinions
    }

    /// The log loss of one sentence.
    pub fn loss(self, weights: &Weights, outputs: &Matrix, gold: &[Pair], temperature: f32) -> f32 {
        let surprise = |probability: f32| -probability.max(f32::EPSILON).ln();
        let mut loss = 0.0;
        for Scored { pairs, mut probabilities, .. } in
            self.scored(weights, outputs, 0..outputs.height(), temperature)
        {
            for (pair, label) in gold {
                if let Ok(row) = pairs.binary_search(pair) {
                    let cell = &mut probabilities.row_mut(row)[usize::from(*label)];
                    // A phrase can be listed twice, and then is met again at zero.
                    loss += if *cell > 0.0 { surprise(std::mem::take(cell)) } else { 0.0 };
                }
            }
            if self.structure == Structure::Spans {
                loss += probabilities.cells.iter().map(|own| surprise(1.0 - own)).sum::<f32>();
            }
        }
        loss
    }

    /// Adds the gradients of one sentence's log loss: to its weights' and to `pulled`, the outputs'.
    pub fn learn(
        self,
        weights: &Weights,
        outputs: &Matrix,
        (words, gold): (Range<usize>, &[Pair]),
        pulled: &mut Matrix,
        gradients: &mut Weights,
    ) {
        let offset = words.start;
        for Scored { pairs, hidden, probabilities: mut errors } in
            self.scored(weights, outputs, words, 1.0)
        {
            for (pair, label) in gold {
                if let Ok(row) = pairs.binary_search(pair) {
                    errors.row_mut(row)[usize::from(*label)] -= 1.0;
                }
            }
            self.output.learn(&hidden, &errors, gradients);
            let mut gradient = self.output.pull_back(weights, &errors);
            for ((row, hidden), (first, second)) in
                gradient.rows_mut().zip(hidden.rows()).zip(pairs)
            {
                for (cell, &active) in row.iter_mut().zip(hidden) {
                    *cell = if active > 0.0 { *cell } else { 0.0 };
                }
                let apart = gradients[self.distances].row_mut(distance(first, second));
                apart.iter_mut().zip(&*row).for_each(|(cell, own)| *cell += DISTANCE_SCALE * own);
                for (word, part, other, other_part) in
                    [(first, 0, second, 3), (second, 2, first, 1)]
                {
                    let (own, other) = (pulled.row_mut(offset + word), outputs.row(offset + other));
                    add(&mut own[self.part(part)], row);
                    let factors = row.iter().zip(&other[self.part(other_part)]);
                    for (cell, (a, b)) in own[self.part(part + 1)].iter_mut().zip(factors) {
                        *cell += a * b;
                    }
                }
            }
        }
    }
}
