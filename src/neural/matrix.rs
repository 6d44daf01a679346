//! Rows of numbers, in the forms that the rten crates multiply and map.

use std::ops::Range;

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions};
use rten_simd::SimdOp;
use rten_tensor::NdTensorView;
use rten_tensor::prelude::*;
use rten_vecmath::{Softmax, Sum, SumSquareSub};

pub type View<'a> = NdTensorView<'a, f32, 2>;

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub width: usize,
    pub cells: Vec<f32>,
}

impl Matrix {
    pub fn zeros(height: usize, width: usize) -> Self {
        Self { width, cells: vec![0.0; height * width] }
    }

    pub fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.cells[row * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.cells[row * self.width..][..self.width]
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.cells.chunks_exact(self.width)
    }

    pub fn rows_mut(&mut self) -> std::slice::ChunksExactMut<'_, f32> {
        self.cells.chunks_exact_mut(self.width)
    }

    pub fn view(&self) -> View<'_> {
        View::from_data([self.height(), self.width], self.cells.as_slice())
    }

    pub fn transposed(&self) -> View<'_> {
        self.view().transposed()
    }

    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> View<'_> {
        self.view().slice((rows, columns))
    }

    /// Writes a smaller matrix into this one, with its first cell at a row and a column.
    pub fn set_block(&mut self, (row, column): (usize, usize), block: &Self) {
        for (offset, cells) in block.rows().enumerate() {
            self.row_mut(row + offset)[column..][..block.width].copy_from_slice(cells);
        }
    }

    pub fn product(left: View, right: View) -> Self {
        let mut product = Self::zeros(left.size(0), right.size(1));
        product.multiply(left, right, 0.0);
        product
    }

    pub fn add_product(&mut self, left: View, right: View) {
        self.multiply(left, right, 1.0);
    }

    fn multiply(&mut self, left: View, right: View, beta: f32) {
        let (left, right) = (GemmInputA::Unpacked(left), GemmInputB::Unpacked(right));
        GemmExecutor::<f32>::new()
            .gemm(&mut self.cells, left, right, GemmOptions { beta, ..GemmOptions::default() })
            .expect("the shapes were checked on loading");
    }
}

pub fn add(sums: &mut [f32], terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

pub fn softmax(scores: &mut [f32]) {
    Softmax::new_mut(scores).dispatch();
}

pub fn sum(cells: &[f32]) -> f32 {
    Sum::new(cells).dispatch()
}

/// Gives a row the mean 0 and the variance 1, and returns what it was multiplied by.
pub fn standardise(row: &mut [f32], epsilon: f32) -> f32 {
    let mean = sum(row) / row.len() as f32;
    let variance = SumSquareSub::new(row, mean).dispatch() / row.len() as f32;
    let scale = (variance + epsilon).sqrt().recip();
    row.iter_mut().for_each(|cell| *cell = (*cell - mean) * scale);
    scale
}
