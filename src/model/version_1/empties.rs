//! The restorer of empty nodes and function tags.

use serde::Deserialize;

use super::trees::{Classifier, Names};
use crate::stored::{self, Column, IndexStyle, Matching, Pattern, Ranking, Stemmer};

const FAMILY: &str = "empties";

#[derive(Deserialize)]
pub struct Restorer {
    labels: Names,
    stems: Names,
    words: Names,
    endings: Names,
    transitivity: Vec<u8>,
    inserter: Inserter,
    functions: Option<FunctionTagger>,
    indices: IndexStyle,
    starred_zero: bool,
    is_corpus_search: bool,
}

#[derive(Deserialize)]
enum Inserter {
    Johnson { transitive: Names, ranking: Ranking, patterns: Vec<Pattern> },
    Boosted(Box<Boosted>),
}

#[derive(Deserialize)]
struct Boosted {
    patterns: Vec<Pattern>,
    matching: Vec<Matching>,
    classifiers: [Option<Classifier>; 3],
    routes: Vec<(u16, u16, u16, bool, u8)>,
    antecedents: Option<Classifier>,
}

#[derive(Deserialize)]
struct FunctionTagger {
    classifier: Classifier,
    open: Vec<(u16, Vec<u16>)>,
}

impl Restorer {
    pub fn convert(self) -> stored::Restorer {
        let inserter = match self.inserter {
            Inserter::Johnson { transitive, ranking, patterns } => {
                stored::Inserter::Johnson(stored::Johnson {
                    stemmer: Stemmer::Endings,
                    transitive,
                    ranking,
                    patterns: Column(patterns),
                })
            }
            Inserter::Boosted(boosted) => stored::Inserter::Boosted(Box::new(boosted.convert())),
        };
        let functions = self.functions.map(|own| stored::FunctionTagger {
            classifier: own.classifier.convert(FAMILY),
            open: Column(own.open),
        });
        let vocabularies = stored::RestorerVocabularies {
            labels: self.labels,
            stems: self.stems,
            words: self.words,
            endings: self.endings,
            transitivity: Column(self.transitivity),
        };
        stored::Restorer {
            vocabularies,
            inserter,
            functions,
            indices: self.indices,
            starred_zero: self.starred_zero,
            is_corpus_search: self.is_corpus_search,
        }
    }
}

impl Boosted {
    fn convert(self) -> stored::BoostedInserter {
        let convert = |classifier: Option<Classifier>| Some(classifier?.convert(FAMILY));
        stored::BoostedInserter {
            patterns: Column(self.patterns),
            matching: Column(self.matching),
            classifiers: self.classifiers.map(convert),
            routes: Column(self.routes),
            antecedents: convert(self.antecedents),
        }
    }
}
