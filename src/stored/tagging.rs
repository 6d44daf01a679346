//! The section `tagger`.

use serde::{Deserialize, Serialize};

use super::column::Column;
use super::nodes::Question;
use super::section::Part;
use super::trees::{Classifier, Cluster, Hierarchy, KeyTable};

#[derive(Serialize, Deserialize)]
pub enum Tagger {
    Boosted(BoostedTagger),
    Trees(TreeTagger),
    Lin(LinTagger),
}

impl Part for Tagger {
    const NAME: &str = "tagger";
    const VERSION: u32 = 1;
}

#[derive(Serialize, Deserialize)]
pub struct BoostedTagger {
    pub trigram: Trigram,
    pub spellings: Spellings,
    pub records: KeyTable,
    pub ranker: Classifier,
}

#[derive(Serialize, Deserialize)]
pub struct TreeTagger {
    pub tags: Vec<String>,
    pub lexicon: WordTags,
    pub spellings: Spellings,
    pub part: Classifier,
    /// For each part of speech that has several tags, the tree that chooses among them.
    pub classes: Vec<Option<Classifier>>,
}

#[derive(Serialize, Deserialize)]
pub struct LinTagger {
    pub trigram: Trigram,
    pub refinement: Refinement,
    pub refined: Vec<RefinedWord>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Refinement {
    None,
    Tree,
    Probabilistic,
}

#[derive(Serialize, Deserialize)]
pub struct RefinedWord {
    pub word: String,
    /// The words beside it that questions can name.
    pub neighbours: Vec<String>,
    /// The distance that stands for all longer ones. Without it, that is 12.
    #[serde(default)]
    pub farthest: Option<u16>,
    pub tree: Classifier,
    pub validation_tokens: u32,
    pub validation_errors: [u32; 3],
    pub priors: Vec<f32>,
    pub variables: Vec<Variable>,
}

#[derive(Serialize, Deserialize)]
pub struct Variable {
    /// About the features of the word's tree.
    pub questions: Column<Question>,
    pub scores: Column<Vec<f32>>,
    pub events: Column<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Trigram {
    pub tags: Vec<String>,
    pub lexicon: WordTags,
    pub smoothing: Smoothing,
    /// Two parts of speech, the tag after them, and how often.
    pub counts: Column<([u16; 2], u16, u32)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Smoothing {
    BackOff,
    Interpolation,
    Katz,
}

/// Words in order, and for each its tags with their counts.
#[derive(Serialize, Deserialize)]
pub struct WordTags {
    pub words: Vec<String>,
    pub counts: Column<Vec<(u16, u32)>>,
}

#[derive(Serialize, Deserialize)]
pub struct Spellings {
    pub words: Vec<String>,
    pub shapes: Vec<String>,
    pub endings: Vec<String>,
    pub grouping: Grouping,
}

#[derive(Serialize, Deserialize)]
pub enum Grouping {
    None,
    Bits(Hierarchy),
    Whole(Vec<Cluster>),
}
