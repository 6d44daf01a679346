//! The three taggers.

use serde::Deserialize;

use super::trees::{Classifier, Hierarchy, KeyTable, Names};
use crate::stored::{self, Column, Question, Refinement, Smoothing};

const FAMILY: &str = "tagging";
/// The first of a refined word's features that asks about a word beside it.
const NEIGHBOUR_FEATURE: usize = 5;

#[derive(Deserialize)]
pub enum Tagger {
    Boosted {
        trigram: Trigram,
        spellings: Spellings,
        records: KeyTable,
        ranker: Classifier,
    },
    Trees {
        tags: Names,
        lexicon: WordTags,
        spellings: Spellings,
        part: Classifier,
        classes: Vec<(Vec<u16>, Option<Classifier>)>,
    },
    Lin {
        trigram: Trigram,
        refinement: Refinement,
        refined: Vec<RefinedWord>,
    },
}

#[derive(Deserialize)]
pub struct Trigram {
    tags: Names,
    lexicon: WordTags,
    smoothing: Smoothing,
    counts: Vec<([u16; 2], u16, u32)>,
}

#[derive(Deserialize)]
pub struct WordTags {
    words: Names,
    counts: Vec<Vec<(u16, u32)>>,
    _tags: usize,
}

#[derive(Deserialize)]
pub struct Spellings {
    words: Names,
    shapes: Names,
    endings: Names,
    grouping: Grouping,
}

#[derive(Deserialize)]
enum Grouping {
    None,
    Bits(Hierarchy),
    Whole(Vec<Cluster>),
}

#[derive(Deserialize)]
struct Cluster {
    path: String,
    words: Vec<(String, u32)>,
}

#[derive(Deserialize)]
pub struct RefinedWord {
    word: String,
    tree: Classifier,
    validation_tokens: u32,
    validation_errors: [u32; 3],
    _tags: Vec<u16>,
    priors: Vec<f32>,
    variables: Vec<Variable>,
}

#[derive(Deserialize)]
struct Variable {
    questions: Vec<Question>,
    scores: Vec<Vec<f32>>,
    events: Vec<u32>,
}

impl Tagger {
    pub fn convert(self) -> stored::Tagger {
        match self {
            Self::Boosted { trigram, spellings, records, ranker } => {
                stored::Tagger::Boosted(stored::BoostedTagger {
                    trigram: trigram.convert(),
                    spellings: spellings.convert(),
                    records: records.convert(),
                    ranker: ranker.convert(FAMILY),
                })
            }
            Self::Trees { tags, lexicon, spellings, part, classes } => {
                let classes = classes.into_iter().map(|(_, tree)| Some(tree?.convert(FAMILY)));
                stored::Tagger::Trees(stored::TreeTagger {
                    tags,
                    lexicon: lexicon.convert(),
                    spellings: spellings.convert(),
                    part: part.convert(FAMILY),
                    classes: classes.collect(),
                })
            }
            Self::Lin { trigram, refinement, refined } => stored::Tagger::Lin(stored::LinTagger {
                trigram: trigram.convert(),
                refinement,
                refined: refined.into_iter().map(RefinedWord::convert).collect(),
            }),
        }
    }
}

impl Trigram {
    fn convert(self) -> stored::Trigram {
        stored::Trigram {
            tags: self.tags,
            lexicon: self.lexicon.convert(),
            smoothing: self.smoothing,
            counts: Column(self.counts),
        }
    }
}

impl WordTags {
    fn convert(self) -> stored::WordTags {
        stored::WordTags { words: self.words, counts: Column(self.counts) }
    }
}

impl Spellings {
    fn convert(self) -> stored::Spellings {
        let cluster = |Cluster { path, words }| {
            let (words, counts) = words.into_iter().unzip();
            stored::Cluster { path, words, counts: Column(counts) }
        };
        let grouping = match self.grouping {
            Grouping::None => stored::Grouping::None,
            Grouping::Bits(hierarchy) => stored::Grouping::Bits(hierarchy.convert()),
            Grouping::Whole(clusters) => {
                stored::Grouping::Whole(clusters.into_iter().map(cluster).collect())
            }
        };
        stored::Spellings {
            words: self.words,
            shapes: self.shapes,
            endings: self.endings,
            grouping,
        }
    }
}

impl RefinedWord {
    fn convert(self) -> stored::RefinedWord {
        let variable = |Variable { questions, scores, events }| stored::Variable {
            questions: Column(questions),
            scores: Column(scores),
            events: Column(events),
        };
        stored::RefinedWord {
            word: self.word,
            neighbours: self.tree.names_of(NEIGHBOUR_FEATURE),
            farthest: None,
            tree: self.tree.convert(FAMILY),
            validation_tokens: self.validation_tokens,
            validation_errors: self.validation_errors,
            priors: self.priors,
            variables: self.variables.into_iter().map(variable).collect(),
        }
    }
}
