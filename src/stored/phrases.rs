//! The section `phrases`.

use serde::{Deserialize, Serialize};

use super::column::Column;
use super::section::Part;
use super::trees::{Classifier, Hierarchy, KeyTable};

#[derive(Serialize, Deserialize)]
pub struct Phrases {
    /// The outer bracket that the training trees had.
    pub outer: Option<String>,
    pub parser: PhraseParser,
    /// Some confidences in phrases, in order, each with what it is to be reported as.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub recalibration: Vec<[f32; 2]>,
}

impl Part for Phrases {
    const NAME: &str = "phrases";
    const VERSION: u32 = 1;
}

#[derive(Serialize, Deserialize)]
pub struct PhraseParser {
    pub vocabularies: PhraseVocabularies,
    /// The question files that define its features: the recipe's, and then the user's.
    pub questions: Vec<String>,
    pub pass: PhrasePass,
    pub search: Search,
}

#[derive(Serialize, Deserialize)]
pub enum Search {
    TwoPhase,
    Charted(Grammar),
    /// With the pass that guides it, if there is one.
    Beam(Option<Box<PhrasePass>>),
}

#[derive(Serialize, Deserialize)]
pub struct Grammar {
    pub rules: Vec<(String, Vec<String>)>,
    pub memory: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct PhrasePass {
    pub direction: Direction,
    pub sequences: Vec<String>,
    pub sequence_edges: Column<(u16, u16)>,
    pub ranks_tags: bool,
    /// This and the next are for tags, extensions and labels.
    pub counts: [KeyTable; 3],
    pub classifiers: [Classifier; 3],
    pub scorer: Option<Classifier>,
    /// With one, like states in its beam share their answers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tuning: Option<Tuning>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Tuning {
    pub width: usize,
    pub threshold: f32,
    pub guiding_share: f32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Serialize, Deserialize)]
pub struct PhraseVocabularies {
    pub tags: Vec<String>,
    pub labels: Vec<String>,
    pub symbols: Vec<String>,
    pub words: Vec<String>,
    pub suffixes: Vec<String>,
    pub shapes: Vec<String>,
    pub clusters: Vec<String>,
    pub clustered: Hierarchy,
    pub cluster_of: Column<u16>,
    pub tag_symbols: Column<u16>,
    pub label_symbols: Column<u16>,
    pub classes: Column<u16>,
    /// For each label, how early its head rules ask for each symbol, and whether from the right.
    pub heads: Column<Vec<(u8, bool)>>,
}
