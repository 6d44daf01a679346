//! Attention within each sentence, with a learned bias by distance.

use std::ops::Range;

use super::layers::Pass;
use super::weights::Table;
use crate::neural::matrix::{Matrix, View, softmax};

const FARTHEST: usize = 16;
pub const DISTANCES: usize = 2 * FARTHEST + 1;
/// The biases must grow far larger than other weights in the same few steps.
const BIAS_SCALE: f32 = 8.0;

/// The place of the distance from one word to another in a table of [`DISTANCES`].
pub fn distance(from: usize, to: usize) -> usize {
    (to + FARTHEST).saturating_sub(from).min(DISTANCES - 1)
}

/// One head on one sentence.
struct Head {
    number: usize,
    words: Range<usize>,
    /// Its columns among the outputs.
    columns: Range<usize>,
}

impl Head {
    /// Its queries, keys and values.
    fn parts<'a>(&self, projected: &'a Matrix) -> [View<'a>; 3] {
        [0, 1, 2].map(|part| part * projected.width / 3).map(|offset| {
            projected
                .block(self.words.clone(), self.columns.start + offset..self.columns.end + offset)
        })
    }
}

impl Pass<'_> {
    /// `projected` has the queries, keys and values side by side.
    pub fn attention(&mut self, projected: Matrix, distances: Table) -> Matrix {
        let (biases, width) = (&self.weights[distances], projected.width / 3);
        let size = width / biases.height();
        let scale = (size as f32).sqrt().recip();
        let (mut outputs, mut kept) = (Matrix::zeros(projected.height(), width), Vec::new());
        for words in self.sentences {
            for number in 0..biases.height() {
                let columns = number * size..(number + 1) * size;
                let head = Head { number, words: words.clone(), columns };
                let [queries, keys, values] = head.parts(&projected);
                let mut shares = Matrix::product(queries, keys.transposed());
                for (from, row) in shares.rows_mut().enumerate() {
                    for (to, score) in row.iter_mut().enumerate() {
                        *score =
                            *score * scale + BIAS_SCALE * biases.row(number)[distance(from, to)];
                    }
                    softmax(row);
                }
                let attended = Matrix::product(shares.view(), values);
                outputs.set_block((words.start, head.columns.start), &attended);
                kept.push((head, shares));
            }
        }
        self.record(move |gradient, gradients| {
            let mut pulled = Matrix::zeros(projected.height(), projected.width);
            for (head, shares) in kept {
                let [queries, keys, values] = head.parts(&projected);
                let own = gradient.block(head.words.clone(), head.columns.clone());
                let mut scores = Matrix::product(own, values.transposed());
                let biases = gradients[distances].row_mut(head.number);
                for (from, (row, shares)) in scores.rows_mut().zip(shares.rows()).enumerate() {
                    let mean: f32 = row.iter().zip(shares).map(|(cell, share)| cell * share).sum();
                    for (to, (cell, share)) in row.iter_mut().zip(shares).enumerate() {
                        let of_score = share * (*cell - mean);
                        biases[distance(from, to)] += BIAS_SCALE * of_score;
                        *cell = of_score * scale;
                    }
                }
                let parts = [
                    Matrix::product(scores.view(), keys),
                    Matrix::product(scores.transposed(), queries),
                    Matrix::product(shares.transposed(), own),
                ];
                for (part, block) in parts.iter().enumerate() {
                    pulled.set_block((head.words.start, part * width + head.columns.start), block);
                }
            }
            pulled
        });
        outputs
    }
}
