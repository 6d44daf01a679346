//! A tiny BERT with random weights, whose pieces are letters.

use std::path::Path;
use std::sync::Arc;

use safetensors::Dtype;
use safetensors::tensor::TensorView;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::Encoder;
use super::files::{CONFIG, TOKENIZER, WEIGHTS};
use crate::learn::Silent;

pub const WIDTH: usize = 16;
const WINDOW: usize = 64;

fn tokenizer(pieces: &[String]) -> Value {
    let ids = pieces.iter().enumerate().map(|(id, piece)| (piece.clone(), json!(id)));
    json!({
        "version": "1.0",
        "added_tokens": [],
        "normalizer": { "type": "Lowercase" },
        "pre_tokenizer": { "type": "BertPreTokenizer" },
        "post_processor": { "type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2] },
        "model": {
            "type": "WordPiece",
            "unk_token": "[UNK]",
            "continuing_subword_prefix": "##",
            "max_input_chars_per_word": 1000,
            "vocab": Value::Object(ids.collect()),
        },
    })
}

fn shapes(pieces: usize) -> Vec<(String, Vec<usize>)> {
    let tables = [("word", pieces), ("position", WINDOW), ("token_type", 2)];
    let table = |(name, rows)| (format!("embeddings.{name}_embeddings.weight"), vec![rows, WIDTH]);
    let mut shapes = Vec::from(tables.map(table));
    let mut norms = vec!["embeddings".to_owned()];
    for (name, inputs, outputs) in [
        ("attention.self.query", WIDTH, WIDTH),
        ("attention.self.key", WIDTH, WIDTH),
        ("attention.self.value", WIDTH, WIDTH),
        ("attention.output.dense", WIDTH, WIDTH),
        ("intermediate.dense", WIDTH, 2 * WIDTH),
        ("output.dense", 2 * WIDTH, WIDTH),
    ] {
        shapes.push((format!("encoder.layer.0.{name}.weight"), vec![outputs, inputs]));
        shapes.push((format!("encoder.layer.0.{name}.bias"), vec![outputs]));
    }
    norms.extend(["attention.output", "output"].map(|name| format!("encoder.layer.0.{name}")));
    for norm in norms {
        shapes.extend(
            ["gamma", "beta"].map(|name| (format!("{norm}.LayerNorm.{name}"), vec![WIDTH])),
        );
    }
    shapes
}

/// Another seed gives other weights.
pub fn write_encoder(folder: &Path, seed: u64) {
    let mut pieces = Vec::from(["[UNK]", "[CLS]", "[SEP]", ".", ",", "("].map(String::from));
    pieces.extend(('a'..='z').flat_map(|letter| [letter.to_string(), format!("##{letter}")]));
    let config = json!({
        "model_type": "bert", "hidden_act": "gelu", "hidden_size": WIDTH, "intermediate_size": 2 * WIDTH,
        "num_hidden_layers": 1, "num_attention_heads": 2, "max_position_embeddings": WINDOW,
    });
    let mut random = fastrand::Rng::with_seed(seed);
    let filled = |(name, shape): (String, Vec<usize>)| {
        let (mean, spread) = match name.split('.').collect::<Vec<_>>()[..] {
            [.., "gamma"] => (1.0, 0.1),
            [_, "word_embeddings", _] => (0.0, 2.0),
            _ => (0.0, 0.3),
        };
        let cells = (0..shape.iter().product()).map(|_| mean + spread * (random.f32() - 0.5));
        (format!("bert.{name}"), shape, cells.flat_map(f32::to_le_bytes).collect::<Vec<u8>>())
    };
    let tensors: Vec<_> = shapes(pieces.len()).into_iter().map(filled).collect();
    let views = tensors.iter().map(|(name, shape, bytes)| {
        (name, TensorView::new(Dtype::F32, shape.clone(), bytes).unwrap())
    });
    std::fs::write(folder.join(WEIGHTS), safetensors::serialize(views, None).unwrap()).unwrap();
    std::fs::write(folder.join(CONFIG), config.to_string()).unwrap();
    std::fs::write(folder.join(TOKENIZER), tokenizer(&pieces).to_string()).unwrap();
}

pub fn tiny_encoder() -> (Arc<Encoder>, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    write_encoder(folder.path(), 1);
    (Arc::new(Encoder::open(folder.path().to_str().unwrap(), &Silent).unwrap()), folder)
}
