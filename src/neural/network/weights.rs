//! All that a network learns, as a list of matrices, and the places of its layers in that list.

use fastrand::Rng;

use crate::neural::matrix::Matrix;
use crate::stored::{self, LoadError, require};

/// Stored weights have six bits. That costs no accuracy, and packs a quarter smaller than eight.
const LARGEST_LEVEL: f32 = 31.0;

/// The place of one matrix.
#[derive(Clone, Copy)]
pub struct Table(usize);

/// Both have a row for each output, so that a new class only adds rows.
#[derive(Clone, Copy)]
pub struct Linear {
    pub weights: Table,
    pub biases: Table,
}

#[derive(Clone, Copy)]
pub struct Norm {
    pub gains: Table,
    pub biases: Table,
}

/// Weights, or else a gradient or a moment for each of them.
#[derive(Clone)]
pub struct Weights(pub Vec<Matrix>);

impl std::ops::Index<Table> for Weights {
    type Output = Matrix;

    fn index(&self, table: Table) -> &Matrix {
        &self.0[table.0]
    }
}

impl std::ops::IndexMut<Table> for Weights {
    fn index_mut(&mut self, table: Table) -> &mut Matrix {
        &mut self.0[table.0]
    }
}

impl Weights {
    pub fn zeros(&self) -> Self {
        Self(self.0.iter().map(|own| Matrix::zeros(own.height(), own.width)).collect())
    }

    /// Takes the first rows of each matrix from those of a smaller network.
    pub fn begin_with(&mut self, smaller: &Self) {
        self.0.iter_mut().zip(&smaller.0).for_each(|(own, known)| own.set_block((0, 0), known));
    }

    pub fn to_stored(&self) -> Vec<stored::Weights> {
        let rounded = |matrix: &Matrix| {
            let largest = |row: &[f32]| row.iter().fold(1e-12_f32, |most, own| most.max(own.abs()));
            let scales: Vec<f32> = matrix.rows().map(|row| largest(row) / LARGEST_LEVEL).collect();
            let levels = matrix.rows().zip(&scales).flat_map(|(row, scale)| {
                row.iter().map(move |weight| ((weight / scale).round() as i8).cast_unsigned())
            });
            stored::Weights { levels: levels.collect(), scales: stored::Column(scales) }
        };
        self.0.iter().map(rounded).collect()
    }

    pub fn set_stored(&mut self, stored: &[stored::Weights]) -> Result<(), LoadError> {
        require(stored.len() == self.0.len())?;
        for (matrix, stored::Weights { scales, levels }) in self.0.iter_mut().zip(stored) {
            require(levels.len() == matrix.cells.len() && scales.0.len() == matrix.height())?;
            require(scales.0.iter().all(|scale| scale.abs() < 1e3))?;
            let rows = levels.chunks(matrix.width).zip(&scales.0);
            let weights = rows.flat_map(|(row, scale)| {
                row.iter().map(move |level| f32::from(level.cast_signed()) * scale)
            });
            matrix.cells = weights.collect();
        }
        Ok(())
    }
}

/// Gives each layer its place and its first weights. A stored network depends on their order.
pub struct Layout {
    matrices: Vec<Matrix>,
    random: Rng,
}

impl Default for Layout {
    fn default() -> Self {
        Self { matrices: Vec::new(), random: Rng::with_seed(1995) }
    }
}

impl Layout {
    pub fn filled(&mut self, height: usize, width: usize, value: f32) -> Table {
        self.matrices.push(Matrix { width, cells: vec![value; height * width] });
        Table(self.matrices.len() - 1)
    }

    pub fn table(&mut self, height: usize, width: usize) -> Table {
        self.filled(height, width, 0.0)
    }

    pub fn biased(&mut self, inputs: usize, outputs: usize, bias: f32) -> Linear {
        let (weights, bound) = (self.table(outputs, inputs), (inputs as f32).sqrt().recip());
        self.matrices[weights.0].cells.fill_with(|| (2.0 * self.random.f32() - 1.0) * bound);
        Linear { weights, biases: self.filled(outputs, 1, bias) }
    }

    pub fn linear(&mut self, inputs: usize, outputs: usize) -> Linear {
        self.biased(inputs, outputs, 0.0)
    }

    pub fn norm(&mut self, width: usize) -> Norm {
        Norm { gains: self.filled(width, 1, 1.0), biases: self.table(width, 1) }
    }

    pub fn finish(self) -> Weights {
        Weights(self.matrices)
    }
}
