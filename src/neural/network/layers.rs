//! The network's layers, each with its gradient.

use std::ops::Range;

use fastrand::Rng;

use super::weights::{Linear, Norm, Weights};
use crate::neural::matrix::{Matrix, add, standardise, sum};

const EPSILON: f32 = 1e-5;

/// Turns the gradient of a layer's output into that of its input, and adds to its weights'.
type Pullback<'a> = Box<dyn FnOnce(Matrix, &mut Weights) -> Matrix + 'a>;

/// One run of some sentences through the layers. Each row of a matrix is a word.
pub struct Pass<'a> {
    pub weights: &'a Weights,
    pub sentences: &'a [Range<usize>],
    /// In training, the share of units to drop.
    dropout: Option<(f32, Rng)>,
    pullbacks: Vec<Pullback<'a>>,
}

impl Linear {
    pub fn apply(self, weights: &Weights, inputs: &Matrix) -> Matrix {
        let mut outputs = Matrix::product(inputs.view(), weights[self.weights].transposed());
        outputs.rows_mut().for_each(|row| add(row, &weights[self.biases].cells));
        outputs
    }

    /// Adds to the gradients of its own weights.
    pub fn learn(self, inputs: &Matrix, gradient: &Matrix, gradients: &mut Weights) {
        gradients[self.weights].add_product(gradient.transposed(), inputs.view());
        gradient.rows().for_each(|row| add(&mut gradients[self.biases].cells, row));
    }

    pub fn pull_back(self, weights: &Weights, gradient: &Matrix) -> Matrix {
        Matrix::product(gradient.view(), weights[self.weights].view())
    }
}

fn multiplied(mut matrix: Matrix, factors: &[f32]) -> Matrix {
    matrix.cells.iter_mut().zip(factors).for_each(|(cell, factor)| *cell *= factor);
    matrix
}

impl<'a> Pass<'a> {
    pub fn predicting(weights: &'a Weights, sentences: &'a [Range<usize>]) -> Self {
        Self { weights, sentences, dropout: None, pullbacks: Vec::new() }
    }

    pub fn training(
        weights: &'a Weights,
        sentences: &'a [Range<usize>],
        dropout: f32,
        seed: u64,
    ) -> Self {
        Self {
            dropout: Some((dropout, Rng::with_seed(seed))),
            ..Self::predicting(weights, sentences)
        }
    }

    /// Keeps a layer's way back, if it will be needed.
    pub fn record(&mut self, pullback: impl FnOnce(Matrix, &mut Weights) -> Matrix + 'a) {
        if self.dropout.is_some() {
            self.pullbacks.push(Box::new(pullback));
        }
    }

    /// Adds to the gradient of every weight, given that of the last output.
    pub fn backward(self, gradient: Matrix, gradients: &mut Weights) {
        self.pullbacks.into_iter().rfold(gradient, |gradient, layer| layer(gradient, gradients));
    }

    /// The encoder is frozen, so no gradient goes further back than this layer.
    pub fn first_linear(&mut self, inputs: Matrix, layer: Linear) -> Matrix {
        let outputs = layer.apply(self.weights, &inputs);
        self.pullbacks.clear();
        self.record(move |gradient, gradients| {
            layer.learn(&inputs, &gradient, gradients);
            gradient
        });
        outputs
    }

    pub fn linear(&mut self, inputs: Matrix, layer: Linear) -> Matrix {
        let (weights, outputs) = (self.weights, layer.apply(self.weights, &inputs));
        self.record(move |gradient, gradients| {
            layer.learn(&inputs, &gradient, gradients);
            layer.pull_back(weights, &gradient)
        });
        outputs
    }

    fn masked(&mut self, inputs: Matrix, factors: Vec<f32>) -> Matrix {
        let outputs = multiplied(inputs, &factors);
        self.record(move |gradient, _| multiplied(gradient, &factors));
        outputs
    }

    pub fn relu(&mut self, inputs: Matrix) -> Matrix {
        let factors = inputs.cells.iter().map(|&cell| f32::from(u8::from(cell > 0.0))).collect();
        self.masked(inputs, factors)
    }

    pub fn dropout(&mut self, inputs: Matrix) -> Matrix {
        let Some((share, random)) = &mut self.dropout else { return inputs };
        let mut lots = vec![0; inputs.cells.len()];
        random.fill(&mut lots);
        let least = (*share * 256.0) as u8;
        let kept = 256.0 / (256.0 - f32::from(least));
        self.masked(inputs, lots.iter().map(|&lot| if lot < least { 0.0 } else { kept }).collect())
    }

    /// Adds what some layers make of the states to the states themselves.
    pub fn residual(
        &mut self,
        mut states: Matrix,
        branch: impl FnOnce(&mut Self, Matrix) -> Matrix,
    ) -> Matrix {
        let earlier = self.pullbacks.len();
        let change = branch(self, states.clone());
        add(&mut states.cells, &self.dropout(change).cells);
        let layers = self.pullbacks.split_off(earlier);
        self.record(move |mut gradient, gradients| {
            let through =
                layers.into_iter().rfold(gradient.clone(), |own, layer| layer(own, gradients));
            add(&mut gradient.cells, &through.cells);
            gradient
        });
        states
    }

    /// Each word's state between those of its two neighbours in the sentence.
    pub fn neighbours(&mut self, states: &Matrix) -> Matrix {
        let (sentences, width) = (self.sentences, states.width);
        let places = move || {
            sentences.iter().flat_map(move |words| {
                let all = words.clone().flat_map(|word| [0, 1, 2].map(|slot| (word, slot)));
                let inside = all
                    .filter(|(word, slot)| (words.start + 1..=words.end).contains(&(word + slot)));
                inside.map(move |(word, slot)| {
                    (word, slot * width..(slot + 1) * width, word + slot - 1)
                })
            })
        };
        let mut windows = Matrix::zeros(states.height(), 3 * width);
        for (word, columns, neighbour) in places() {
            windows.row_mut(word)[columns].copy_from_slice(states.row(neighbour));
        }
        self.record(move |gradient, _| {
            let mut own = Matrix::zeros(gradient.height(), width);
            for (word, columns, neighbour) in places() {
                add(own.row_mut(neighbour), &gradient.row(word)[columns]);
            }
            own
        });
        windows
    }

    pub fn norm(&mut self, mut states: Matrix, layer: Norm) -> Matrix {
        let (gains, biases) = (&self.weights[layer.gains].cells, &self.weights[layer.biases].cells);
        let scales: Vec<f32> = states.rows_mut().map(|row| standardise(row, EPSILON)).collect();
        let mut outputs = states.clone();
        for row in outputs.rows_mut() {
            for ((cell, gain), bias) in row.iter_mut().zip(gains).zip(biases) {
                *cell = *cell * gain + bias;
            }
        }
        self.record(move |mut gradient, gradients| {
            let (width, mut products) = (states.width as f32, vec![0.0; states.width]);
            for ((row, standard), scale) in gradient.rows_mut().zip(states.rows()).zip(scales) {
                add(&mut gradients[layer.biases].cells, row);
                products
                    .iter_mut()
                    .zip(row.iter().zip(standard))
                    .for_each(|(own, (a, b))| *own = a * b);
                add(&mut gradients[layer.gains].cells, &products);
                row.iter_mut().zip(gains).for_each(|(cell, gain)| *cell *= gain);
                products.iter_mut().zip(gains).for_each(|(cell, gain)| *cell *= gain);
                let (mean, slope) = (sum(row) / width, sum(&products) / width);
                for (cell, standard) in row.iter_mut().zip(standard) {
                    *cell = scale * (*cell - mean - standard * slope);
                }
            }
            gradient
        });
        outputs
    }
}
