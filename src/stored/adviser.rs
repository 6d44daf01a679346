//! The section `adviser`.

use serde::{Deserialize, Serialize};

use super::column::Column;
use super::section::Part;

#[derive(Clone, Serialize, Deserialize)]
pub struct Adviser {
    pub encoder: Encoder,
    pub structure: Structure,
    pub tags: Vec<String>,
    /// The labels of phrases, or the relations of arcs.
    pub labels: Vec<String>,
    /// What is taken from each dimension of a word's vector, and what it is then multiplied by.
    pub means: Column<f32>,
    pub scales: Column<f32>,
    /// The number of units in each of the network's layers.
    pub width: usize,
    pub weights: Vec<Weights>,
    #[serde(default)]
    pub temperatures: Temperatures,
    /// The trees' wrong tags in held-out sentences for each of its own, if any could be held out.
    #[serde(default)]
    pub trust: Option<f32>,
}

/// What the scores of tags and those of pairs are divided by, to make their probabilities honest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Temperatures {
    pub tags: f32,
    pub pairs: f32,
}

impl Default for Temperatures {
    fn default() -> Self {
        Self { tags: 1.0, pairs: 1.0 }
    }
}

impl Part for Adviser {
    const NAME: &str = "adviser";
    const VERSION: u32 = 1;
}

/// Which pretrained encoder. Its files are not in the model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Encoder {
    /// A model on the hub, or else the path of a folder.
    pub name: String,
    /// The commit on the hub. A folder has none.
    pub revision: Option<String>,
    /// The XXH3-128 hash of its three files, in hexadecimal.
    pub checksum: String,
}

/// What an adviser has opinions on, beside tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Structure {
    None,
    Spans,
    Arcs,
}

/// A matrix. Each weight is a signed byte times the scale of its row.
#[derive(Clone, Serialize, Deserialize)]
pub struct Weights {
    pub scales: Column<f32>,
    #[serde(with = "serde_bytes")]
    pub levels: Vec<u8>,
}
