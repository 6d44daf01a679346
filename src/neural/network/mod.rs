//! The small network: a convolution and two layers of attention over the encoder's vectors, and on
//! top of them scores for tags and for pairs of words.

mod attention;
mod calibration;
mod layers;
mod pairs;
#[cfg(test)]
mod tests;
mod training;
mod weights;

use std::ops::Range;

use self::layers::Pass;
use self::pairs::PairScorer;
pub use self::training::{Lesson, Schedule};
use self::weights::{Layout, Linear, Norm, Table, Weights};
use super::matrix::{Matrix, softmax};
use crate::advice::{LEAST_OF_ADVISER, Opinion, Structure};
use crate::stored::{self, LoadError, Temperatures};

const BLOCKS: usize = 2;
const HEADS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub inputs: usize,
    /// A multiple of [`HEADS`].
    pub width: usize,
    pub tags: usize,
    pub labels: usize,
    pub structure: Structure,
}

impl Shape {
    /// The width that suits vectors of some length.
    pub fn width_for(inputs: usize) -> usize {
        inputs.min(256).next_multiple_of(HEADS)
    }
}

#[derive(Clone)]
struct Block {
    before_attention: Norm,
    projections: Linear,
    /// For each head, a bias by distance. It is attention's only sense of order.
    distances: Table,
    attended: Linear,
    before_feeding: Norm,
    widened: Linear,
    narrowed: Linear,
}

#[derive(Clone)]
pub struct Network {
    shape: Shape,
    input: Linear,
    convolution: Linear,
    blocks: [Block; BLOCKS],
    last_norm: Norm,
    /// For each word, its parts in pairs and then its tags' scores.
    output: Linear,
    pairs: Option<PairScorer>,
    weights: Weights,
}

impl Network {
    /// With random weights, which are the same each time.
    pub fn new(shape: Shape) -> Self {
        let (mut layout, width) = (Layout::default(), shape.width);
        let (input, convolution) =
            (layout.linear(shape.inputs, width), layout.linear(3 * width, width));
        let blocks = [(); BLOCKS].map(|()| Block {
            before_attention: layout.norm(width),
            projections: layout.linear(width, 3 * width),
            distances: layout.table(HEADS, attention::DISTANCES),
            attended: layout.linear(width, width),
            before_feeding: layout.norm(width),
            widened: layout.linear(width, 2 * width),
            narrowed: layout.linear(2 * width, width),
        });
        let last_norm = layout.norm(width);
        let pairs = (shape.structure != Structure::None)
            .then(|| PairScorer::new(&mut layout, 3 * width / 4, shape.labels, shape.structure));
        let output = layout.linear(width, pairs.map_or(0, PairScorer::inputs) + shape.tags);
        let weights = layout.finish();
        Self { shape, input, convolution, blocks, last_norm, output, pairs, weights }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The same network with more tags and labels after its own.
    pub fn extended(&self, tags: usize, labels: usize) -> Self {
        let mut extended = Self::new(Shape { tags, labels, ..self.shape });
        extended.weights.begin_with(&self.weights);
        extended
    }

    pub fn to_stored(&self) -> Vec<stored::Weights> {
        self.weights.to_stored()
    }

    pub fn from_stored(shape: Shape, stored: &[stored::Weights]) -> Result<Self, LoadError> {
        // No size can be past what the weights themselves bear out.
        let count: usize = stored.iter().map(|matrix| matrix.levels.len()).sum();
        let Shape { inputs, width, tags, labels, structure } = shape;
        let rows = [inputs, width, tags, labels].into_iter().max().unwrap_or(0);
        stored::require(width > 0 && width.is_multiple_of(HEADS) && inputs > 0 && tags > 0)?;
        stored::require(rows.saturating_mul(width) <= 2 * count)?;
        stored::require(labels > 0 || structure == Structure::None)?;
        let mut network = Self::new(shape);
        network.weights.set_stored(stored)?;
        Ok(network)
    }

    /// The output for each word of the pass's sentences.
    fn forward(&self, pass: &mut Pass, inputs: Matrix) -> Matrix {
        let inputs = pass.dropout(inputs);
        let mut states = pass.first_linear(inputs, self.input);
        states = pass.residual(states, |pass, states| {
            let windows = pass.neighbours(&states);
            let convolved = pass.linear(windows, self.convolution);
            pass.relu(convolved)
        });
        for block in &self.blocks {
            states = pass.residual(states, |pass, states| {
                let states = pass.norm(states, block.before_attention);
                let projected = pass.linear(states, block.projections);
                let attended = pass.attention(projected, block.distances);
                pass.linear(attended, block.attended)
            });
            states = pass.residual(states, |pass, states| {
                let states = pass.norm(states, block.before_feeding);
                let widened = pass.linear(states, block.widened);
                let widened = pass.relu(widened);
                pass.linear(widened, block.narrowed)
            });
        }
        let states = pass.norm(states, self.last_norm);
        let states = pass.dropout(states);
        pass.linear(states, self.output)
    }

    fn tag_columns(&self) -> Range<usize> {
        let start = self.pairs.map_or(0, PairScorer::inputs);
        start..start + self.shape.tags
    }

    /// The output for each word of one sentence.
    fn outputs(&self, inputs: Matrix) -> Matrix {
        let words = 0..inputs.height();
        self.forward(&mut Pass::predicting(&self.weights, std::slice::from_ref(&words)), inputs)
    }

    /// For one sentence of some words, each one's likely tags, and the likely phrases or arcs.
    pub fn opinions(
        &self,
        inputs: Matrix,
        temperatures: Temperatures,
    ) -> (Vec<Vec<(u16, f32)>>, Vec<Opinion>) {
        let mut outputs = self.outputs(inputs);
        let likely = |row: &mut [f32]| {
            let tags = &mut row[self.tag_columns()];
            tags.iter_mut().for_each(|score| *score /= temperatures.tags);
            softmax(tags);
            (0..).zip(tags.iter().copied()).filter(|own| own.1 >= LEAST_OF_ADVISER).collect()
        };
        let tags = outputs.rows_mut().map(likely).collect();
        let pairs = self.pairs.map(|own| own.opinions(&self.weights, &outputs, temperatures.pairs));
        (tags, pairs.unwrap_or_default())
    }
}
