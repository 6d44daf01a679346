//! The layers of a BERT, RoBERTa or XLM-R.

use std::path::Path;

use rten_simd::SimdUnaryOp;
use rten_vecmath::Gelu;
use serde::Deserialize;

use super::files::{CONFIG, WEIGHTS, fault, io_fault};
use super::quantized::Linear;
use super::tensors::Tensors;
use crate::advice::AdviceError;
use crate::neural::matrix::{Matrix, add, softmax, standardise};

const WORDS: &str = "embeddings.word_embeddings.weight";
/// Attention takes time with the square of a window, and syntax needs no longer one.
const LONGEST_WINDOW: usize = 512;

#[derive(Deserialize)]
struct Kind {
    model_type: String,
}

#[derive(Deserialize)]
struct Config {
    hidden_size: usize,
    intermediate_size: usize,
    num_hidden_layers: usize,
    num_attention_heads: usize,
    max_position_embeddings: usize,
    hidden_act: String,
    layer_norm_eps: Option<f32>,
    pad_token_id: Option<usize>,
    position_embedding_type: Option<String>,
}

/// The configuration, and the position of an input's first piece.
fn read_config(path: &Path) -> Result<(Config, usize), AdviceError> {
    let text = std::fs::read_to_string(path).map_err(io_fault(path))?;
    let text = text.trim_start_matches('\u{feff}');
    let Kind { model_type } = serde_json::from_str(text).map_err(|cause| fault(path, cause))?;
    if !["bert", "roberta", "xlm-roberta", "camembert"].contains(&&*model_type) {
        let cause =
            format!("the model is a {model_type}; only BERT, RoBERTa and XLM-R can be read");
        return Err(fault(path, cause));
    }
    let config: Config = serde_json::from_str(text).map_err(|cause| fault(path, cause))?;
    let padding = config.pad_token_id.unwrap_or(1);
    let first = if model_type == "bert" { 0 } else { padding.saturating_add(1) };
    let sizes = [config.hidden_size, config.intermediate_size, config.num_hidden_layers];
    let cause = if config.hidden_act != "gelu" {
        "only the activation gelu can be used"
    } else if config.position_embedding_type.as_ref().is_some_and(|own| own != "absolute") {
        "only absolute positions can be used"
    } else if sizes.contains(&0)
        || !config.hidden_size.is_multiple_of(config.num_attention_heads)
        || config.max_position_embeddings.saturating_sub(first) < 4
    {
        "its sizes do not fit together"
    } else {
        return Ok((config, first));
    };
    Err(fault(path, cause))
}

struct Norm {
    gains: Vec<f32>,
    biases: Vec<f32>,
    epsilon: f32,
}

impl Norm {
    fn apply(&self, states: &mut Matrix) {
        for row in states.rows_mut() {
            standardise(row, self.epsilon);
            for ((cell, gain), bias) in row.iter_mut().zip(&self.gains).zip(&self.biases) {
                *cell = *cell * gain + bias;
            }
        }
    }
}

struct Layer {
    /// Queries, keys and values, side by side.
    projections: Linear,
    attended: (Linear, Norm),
    widened: Linear,
    narrowed: (Linear, Norm),
}

fn add_and_norm(states: &mut Matrix, (linear, norm): &(Linear, Norm), inputs: &Matrix) {
    add(&mut states.cells, &linear.apply(inputs).cells);
    norm.apply(states);
}

impl Layer {
    fn apply(&self, states: &mut Matrix, heads: usize) {
        let (length, width) = (states.height(), states.width);
        let (projected, size) = (self.projections.apply(states), width / heads);
        let mut attended = Matrix::zeros(length, width);
        for start in (0..width).step_by(size) {
            let [queries, keys, values] = [0, 1, 2]
                .map(|part| part * width + start)
                .map(|start| projected.block(0..length, start..start + size));
            let mut shares = Matrix::product(queries, keys.transposed());
            let scale = (size as f32).sqrt().recip();
            shares.cells.iter_mut().for_each(|score| *score *= scale);
            shares.rows_mut().for_each(softmax);
            attended.set_block((0, start), &Matrix::product(shares.view(), values));
        }
        add_and_norm(states, &self.attended, &attended);
        let mut widened = self.widened.apply(states);
        Gelu {}.map_mut(&mut widened.cells);
        add_and_norm(states, &self.narrowed, &widened);
    }
}

pub struct Transformer {
    /// The table of pieces is most of an encoder, so its rows stay on disk.
    tensors: Tensors,
    /// With the embedding of the one type of token added.
    positions: Matrix,
    embedded: Norm,
    layers: Vec<Layer>,
    heads: usize,
}

impl Transformer {
    /// The last third of the layers serves the task of pretraining more than syntax, and is left.
    pub fn read(folder: &Path) -> Result<Self, AdviceError> {
        let (config, first) = read_config(&folder.join(CONFIG))?;
        let tensors = Tensors::open(&folder.join(WEIGHTS))?;
        let (width, wider) = (config.hidden_size, config.intermediate_size);
        let list = |name: String, length: usize| tensors.rows(&name, 0..1, length);
        let norm = |name: &str| -> Result<_, AdviceError> {
            Ok(Norm {
                gains: list(format!("{name}.LayerNorm.weight"), width)?,
                biases: list(format!("{name}.LayerNorm.bias"), width)?,
                epsilon: config.layer_norm_eps.unwrap_or(1e-12),
            })
        };
        let linear = |names: &[String], inputs: usize, outputs: usize| -> Result<_, AdviceError> {
            let (mut weights, mut biases) = (Matrix::zeros(0, inputs), Vec::new());
            for name in names {
                weights.cells.extend(tensors.rows(
                    &format!("{name}.weight"),
                    0..outputs,
                    inputs,
                )?);
                biases.extend(list(format!("{name}.bias"), outputs)?);
            }
            Ok(Linear::new(&weights, biases))
        };
        let layer = |number: usize| -> Result<_, AdviceError> {
            let at = |part: &str| format!("encoder.layer.{number}.{part}");
            let projections =
                ["query", "key", "value"].map(|own| at(&format!("attention.self.{own}")));
            let attended = linear(&[at("attention.output.dense")], width, width)?;
            Ok(Layer {
                projections: linear(&projections, width, width)?,
                attended: (attended, norm(&at("attention.output"))?),
                widened: linear(&[at("intermediate.dense")], width, wider)?,
                narrowed: (linear(&[at("output.dense")], wider, width)?, norm(&at("output"))?),
            })
        };
        let used = config.num_hidden_layers - config.num_hidden_layers / 3;
        let layers = (0..used).map(layer).collect::<Result<_, _>>()?;

        let places =
            first..config.max_position_embeddings.min(first.saturating_add(LONGEST_WINDOW));
        let cells = tensors.rows("embeddings.position_embeddings.weight", places, width)?;
        let mut positions = Matrix { width, cells };
        let token_type = tensors.rows("embeddings.token_type_embeddings.weight", 0..1, width)?;
        positions.rows_mut().for_each(|row| add(row, &token_type));
        let (embedded, heads) = (norm("embeddings")?, config.num_attention_heads);
        Ok(Self { tensors, positions, embedded, layers, heads })
    }

    pub fn width(&self) -> usize {
        self.positions.width
    }

    /// The most pieces that it reads at once.
    pub fn window(&self) -> usize {
        self.positions.height()
    }

    /// For each piece, the mean of its states in the middle layers: 4 to 8 of 12.
    pub fn states(&self, pieces: &[u32]) -> Result<Matrix, AdviceError> {
        let mut states = Matrix::zeros(0, self.width());
        for &piece in pieces {
            let row = piece as usize;
            states.cells.extend(self.tensors.rows(WORDS, row..row + 1, self.width())?);
        }
        add(&mut states.cells, &self.positions.cells);
        self.embedded.apply(&mut states);
        let passed_over = (self.layers.len() - 1) / 2;
        let mut mean = Matrix::zeros(pieces.len(), self.width());
        for (number, layer) in self.layers.iter().enumerate() {
            layer.apply(&mut states, self.heads);
            if number >= passed_over {
                add(&mut mean.cells, &states.cells);
            }
        }
        let count = (self.layers.len() - passed_over) as f32;
        mean.cells.iter_mut().for_each(|cell| *cell /= count);
        Ok(mean)
    }
}
