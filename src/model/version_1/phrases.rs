//! The phrase parser.

use serde::Deserialize;

use super::trees::{Classifier, Hierarchy, KeyTable, Names};
use crate::stored::{self, Column, Direction};

#[derive(Deserialize)]
pub struct Parser {
    vocabularies: Vocabularies,
    questions: Vec<String>,
    pass: Pass,
    search: Search,
}

#[derive(Deserialize)]
struct Vocabularies {
    tags: Names,
    labels: Names,
    symbols: Names,
    words: Names,
    suffixes: Names,
    shapes: Names,
    clusters: Names,
    clustered: Hierarchy,
    cluster_of: Vec<u16>,
    tag_symbols: Vec<u16>,
    label_symbols: Vec<u16>,
    classes: Vec<u16>,
    _several: u16,
    heads: Vec<Vec<(u8, bool)>>,
}

#[derive(Deserialize)]
struct Pass {
    direction: Direction,
    sequences: Names,
    sequence_edges: Vec<(u16, u16)>,
    counts: [KeyTable; 3],
    ranks_tags: bool,
    classifiers: [Classifier; 3],
    scorer: Option<Classifier>,
}

#[derive(Deserialize)]
enum Search {
    TwoPhase,
    Charted { rules: Vec<(String, Names)>, memory: Option<usize> },
    Beam(Option<Box<Pass>>),
}

impl Parser {
    pub fn convert(mut self) -> stored::PhraseParser {
        // The recipe's own file had English for its places, which is now made when it is shown.
        if let Some(built_in) = self.questions.first_mut() {
            let without_english = |line| match str::split_once(line, '"') {
                Some((walk, _)) if walk.starts_with("place ") => walk,
                _ => line,
            };
            *built_in = built_in.lines().map(without_english).collect::<Vec<_>>().join("\n");
        }
        let search = match self.search {
            Search::TwoPhase => stored::Search::TwoPhase,
            Search::Charted { rules, memory } => {
                stored::Search::Charted(stored::Grammar { rules, memory })
            }
            Search::Beam(guide) => stored::Search::Beam(guide.map(|pass| Box::new(pass.convert()))),
        };
        stored::PhraseParser {
            vocabularies: self.vocabularies.convert(),
            questions: self.questions,
            pass: self.pass.convert(),
            search,
        }
    }
}

impl Vocabularies {
    fn convert(self) -> stored::PhraseVocabularies {
        stored::PhraseVocabularies {
            tags: self.tags,
            labels: self.labels,
            symbols: self.symbols,
            words: self.words,
            suffixes: self.suffixes,
            shapes: self.shapes,
            clusters: self.clusters,
            clustered: self.clustered.convert(),
            cluster_of: Column(self.cluster_of),
            tag_symbols: Column(self.tag_symbols),
            label_symbols: Column(self.label_symbols),
            classes: Column(self.classes),
            heads: Column(self.heads),
        }
    }
}

impl Pass {
    fn convert(self) -> stored::PhrasePass {
        stored::PhrasePass {
            direction: self.direction,
            sequences: self.sequences,
            sequence_edges: Column(self.sequence_edges),
            ranks_tags: self.ranks_tags,
            counts: self.counts.map(KeyTable::convert),
            classifiers: self.classifiers.map(Classifier::convert_unnamed),
            scorer: self.scorer.map(Classifier::convert_unnamed),
            tuning: None,
        }
    }
}
