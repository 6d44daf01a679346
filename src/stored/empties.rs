//! The section `restorer`.

use serde::{Deserialize, Serialize};

use super::column::Column;
use super::section::Part;
use super::trees::Classifier;

#[derive(Serialize, Deserialize)]
pub struct Restorer {
    pub vocabularies: RestorerVocabularies,
    pub inserter: Inserter,
    pub functions: Option<FunctionTagger>,
    pub indices: IndexStyle,
    pub starred_zero: bool,
    pub is_corpus_search: bool,
}

impl Part for Restorer {
    const NAME: &str = "restorer";
    const VERSION: u32 = 1;
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum IndexStyle {
    OnLeaf,
    OnParent,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub enum Stemmer {
    #[default]
    Endings,
    Inflections,
}

#[derive(Serialize, Deserialize)]
pub struct RestorerVocabularies {
    pub labels: Vec<String>,
    pub stems: Vec<String>,
    pub words: Vec<String>,
    pub endings: Vec<String>,
    pub transitivity: Column<u8>,
}

#[derive(Serialize, Deserialize)]
pub enum Inserter {
    Johnson(Johnson),
    Boosted(Box<BoostedInserter>),
}

#[derive(Serialize, Deserialize)]
pub struct Johnson {
    #[serde(default)]
    pub stemmer: Stemmer,
    pub transitive: Vec<String>,
    pub ranking: Ranking,
    pub patterns: Column<Pattern>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Ranking {
    Depth,
    Success,
    Discounted,
}

#[derive(Serialize, Deserialize)]
pub struct Pattern {
    pub parts: Vec<PatternPart>,
    pub count: u32,
    pub matches: u32,
    pub kept: bool,
}

#[derive(Serialize, Deserialize)]
pub struct PatternPart {
    pub label: String,
    pub depth: u32,
    pub is_empty: bool,
    pub antecedent: Option<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct BoostedInserter {
    pub patterns: Column<Pattern>,
    pub matching: Column<Matching>,
    pub classifiers: [Option<Classifier>; 3],
    pub routes: Column<(u16, u16, u16, bool, u8)>,
    pub antecedents: Option<Classifier>,
}

/// The patterns that match at one place in one kind of phrase. The kept ones have a class.
#[derive(Serialize, Deserialize)]
pub struct Matching {
    pub label: u16,
    pub anchor: Anchor,
    pub patterns: Vec<(usize, Option<u16>)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Anchor {
    After(u16),
    Before(u16),
    Last(u16),
    End,
}

#[derive(Serialize, Deserialize)]
pub struct FunctionTagger {
    pub classifier: Classifier,
    /// Each label that takes function tags, and the classes seen with it.
    pub open: Column<(u16, Vec<u16>)>,
}
