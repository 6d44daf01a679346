//! The section `dependencies`.

use serde::{Deserialize, Serialize};

use super::section::Part;
use super::tagging::Tagger;
use super::text::Morphology;
use super::trees::Classifier;

#[derive(Serialize, Deserialize)]
pub struct DependencyParser {
    pub language: Language,
    pub left_out: usize,
}

impl Part for DependencyParser {
    const NAME: &str = "dependencies";
    const VERSION: u32 = 1;
}

#[derive(Serialize, Deserialize)]
pub enum Language {
    Japanese(Box<JapaneseParser>),
    Words(Box<WordParser>),
}

#[derive(Serialize, Deserialize)]
pub struct Passes {
    /// In the order in which they run.
    pub passes: Vec<Pass>,
    pub labeller: Classifier,
    pub root_relation: String,
}

#[derive(Serialize, Deserialize)]
pub struct Pass {
    pub scope: Scope,
    pub shortlist: f32,
    pub ranker: Classifier,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Scope {
    Brief,
    Full,
    Stacked,
}

#[derive(Serialize, Deserialize)]
pub struct JapaneseParser {
    pub chunker: Chunker,
    pub linker: BunsetsuLinker,
}

#[derive(Serialize, Deserialize)]
pub struct Chunker {
    pub lemmas: Vec<String>,
    pub characters: Vec<String>,
    pub tags: Vec<String>,
    pub conjugations: Vec<String>,
    pub classifier: Classifier,
}

#[derive(Serialize, Deserialize)]
pub enum BunsetsuLinker {
    Haruno(Haruno),
    Boosted(BunsetsuVocabularies, Passes),
}

#[derive(Serialize, Deserialize)]
pub struct Haruno {
    /// Words with their classes.
    pub thesaurus: Option<Vec<(String, String)>>,
    pub head_words: Vec<String>,
    pub parts_of_speech: Vec<String>,
    pub kinds: Vec<String>,
    pub punctuation: Vec<String>,
    pub brackets: Vec<String>,
    pub classifier: Classifier,
}

#[derive(Serialize, Deserialize)]
pub struct BunsetsuVocabularies {
    pub lemmas: Vec<String>,
    pub common_lemmas: Vec<String>,
    pub characters: Vec<String>,
    pub parts_of_speech: Vec<String>,
    pub kinds: Vec<String>,
    pub endings: Vec<String>,
    pub tails: Vec<String>,
    pub symbols: Vec<String>,
    pub pairings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct WordParser {
    pub tagger: Tagger,
    pub vocabularies: WordVocabularies,
    pub plain: WordLinker,
    pub morphological: Option<WordLinker>,
    #[serde(default)]
    pub morphology: Option<Morphology>,
}

#[derive(Serialize, Deserialize)]
pub struct WordVocabularies {
    pub forms: Vec<String>,
    pub common_forms: Vec<String>,
    pub suffixes: Vec<String>,
    pub shapes: Vec<String>,
    pub tags: Vec<String>,
    pub fine_tags: Vec<String>,
    pub kinds: Vec<String>,
    pub features: Vec<String>,
    pub pairings: Vec<String>,
    pub attributes: [Vec<String>; 6],
}

#[derive(Serialize, Deserialize)]
pub struct WordLinker {
    /// Left to right, and right to left.
    pub shift_reduce: Option<[Classifier; 2]>,
    pub passes: Passes,
}
