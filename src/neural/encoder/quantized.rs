//! A linear layer that multiplies bytes, which is about twice as fast as floats.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix, QuantParams};
use rten_simd::SimdOp;
use rten_tensor::NdTensorView;
use rten_vecmath::{MinMax, Quantize, SumSquare};

use crate::neural::matrix::Matrix;

/// With weights of seven bits no processor's sums overflow, so all give the same result.
const LARGEST_LEVEL: f32 = 63.0;
/// An input is an outlier at so many times its row's root mean square.
const OUTLYING: f32 = 5.0;

pub struct Linear {
    /// A row for each input.
    levels: Vec<i8>,
    packed: PackedBMatrix<i8>,
    /// What one level is worth in each output.
    scales: Vec<f32>,
    biases: Vec<f32>,
}

/// A row of inputs as bytes.
struct Rounded {
    scale: f32,
    zero: u8,
    /// These encoders have a few inputs that dwarf the rest, and would leave them no precision. So
    /// they stay floats (Dettmers and others, 2022).
    outliers: Vec<(usize, f32)>,
}

fn round(row: &[f32], inliers: &mut Vec<f32>, bytes: &mut Vec<u8>) -> Rounded {
    let limit = OUTLYING * (SumSquare::new(row).dispatch() / row.len() as f32).sqrt();
    let outliers: Vec<_> =
        row.iter().copied().enumerate().filter(|own| own.1.abs() > limit).collect();
    row.clone_into(inliers);
    outliers.iter().for_each(|&(at, _)| inliers[at] = 0.0);
    let (least, most) = MinMax::new(inliers).dispatch();
    let scale = ((most.max(0.0) - least.min(0.0)) / 255.0).max(f32::MIN_POSITIVE);
    let zero = (-least.min(0.0) / scale).round() as u8;
    let mut room = Vec::with_capacity(row.len());
    let room = &mut room.spare_capacity_mut()[..row.len()];
    bytes.extend_from_slice(Quantize::new(inliers, room, scale.recip(), zero).dispatch());
    Rounded { scale, zero, outliers }
}

impl Linear {
    /// `weights` has a row for each output.
    pub fn new(weights: &Matrix, biases: Vec<f32>) -> Self {
        let (inputs, outputs) = (weights.width, weights.height());
        let scale = |row: &[f32]| {
            let (least, most) = MinMax::new(row).dispatch();
            (most.max(-least) / LARGEST_LEVEL).max(f32::MIN_POSITIVE)
        };
        let scales: Vec<f32> = weights.rows().map(scale).collect();
        let mut levels = vec![0; inputs * outputs];
        // A few outputs at a time, so that both matrices are gone through a cache line at a time.
        for first in (0..outputs).step_by(16) {
            for (input, row) in levels.chunks_exact_mut(outputs).enumerate() {
                for output in first..outputs.min(first + 16) {
                    let level = weights.cells[output * inputs + input] / scales[output];
                    row[output] = (level + 0.5_f32.copysign(level)) as i8;
                }
            }
        }
        let view = NdTensorView::from_data([inputs, outputs], levels.as_slice());
        let packed = GemmExecutor::<u8, i8, i32>::new().prepack_b(view);
        Self { levels, packed, scales, biases }
    }

    pub fn apply(&self, inputs: &Matrix) -> Matrix {
        let (height, width) = (inputs.height(), self.biases.len());
        let (mut inliers, mut bytes) = (Vec::new(), Vec::with_capacity(inputs.cells.len()));
        let rows: Vec<_> = inputs.rows().map(|row| round(row, &mut inliers, &mut bytes)).collect();
        let zeros: Vec<u8> = rows.iter().map(|row| row.zero).collect();
        let bytes = NdTensorView::from_data([height, inputs.width], bytes.as_slice());
        let a_quant = Some(QuantParams { zero_point: zeros.as_slice() });
        let mut sums = vec![0; height * width];
        GemmExecutor::<u8, i8, i32>::new()
            .gemm(
                &mut sums,
                GemmInputA::Unpacked(bytes),
                GemmInputB::Packed(&self.packed),
                GemmOptions { a_quant, ..GemmOptions::default() },
            )
            .expect("the shapes were checked on loading");

        let mut outputs = Matrix::zeros(height, width);
        for ((cells, sums), row) in outputs.rows_mut().zip(sums.chunks_exact(width)).zip(rows) {
            cells.iter_mut().zip(sums).for_each(|(cell, &sum)| *cell = sum as f32 * row.scale);
            for (input, value) in row.outliers {
                let levels = &self.levels[input * width..][..width];
                cells
                    .iter_mut()
                    .zip(levels)
                    .for_each(|(cell, &own)| *cell += value * f32::from(own));
            }
            for ((cell, scale), bias) in cells.iter_mut().zip(&self.scales).zip(&self.biases) {
                *cell = *cell * scale + bias;
            }
        }
        outputs
    }
}
