//! The section `segmenter`, and the choosers of features, lemmas and multiword tokens.

use serde::{Deserialize, Serialize};

use super::column::Column;
use super::section::Part;
use super::trees::Classifier;

/// For each key in order, some classes with their counts.
#[derive(Serialize, Deserialize)]
pub struct Counts {
    /// Each key less the one before it.
    pub key_steps: Column<u32>,
    pub lengths: Column<u32>,
    pub classes: Column<u16>,
    pub counts: Column<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Segmenter {
    pub tokens: TokenFinder,
    pub sentences: SentenceFinder,
    pub multiwords: Option<Chooser>,
}

impl Part for Segmenter {
    const NAME: &str = "segmenter";
    const VERSION: u32 = 1;
}

#[derive(Serialize, Deserialize)]
pub struct TokenFinder {
    /// The kinds of gap that the trees are asked about.
    pub doubtful: Vec<u16>,
    pub characters: Vec<String>,
    pub counts: Counts,
    pub classifier: Option<Classifier>,
}

#[derive(Serialize, Deserialize)]
pub struct SentenceFinder {
    pub forms: Vec<String>,
    pub shapes: Vec<String>,
    pub counts: Counts,
    pub classifier: Option<Classifier>,
}

#[derive(Serialize, Deserialize)]
pub struct Chooser {
    pub classes: Vec<String>,
    pub counts: Counts,
    pub ranker: Option<Classifier>,
}

#[derive(Serialize, Deserialize)]
pub struct Morphology {
    pub tags: Vec<String>,
    pub features: Option<Chooser>,
    pub lemmas: Option<Chooser>,
}
