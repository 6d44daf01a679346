//! The parsers of bunsetsu and of words.

use serde::Deserialize;

use super::tagging::Tagger;
use super::trees::{Classifier, Names};
use crate::stored::{self, Scope};

const BUNSETSU: &str = "bunsetsu";
const WORDS: &str = "words";

#[derive(Deserialize)]
pub struct Parser {
    language: Language,
    left_out: usize,
}

#[derive(Deserialize)]
enum Language {
    Japanese(Box<(Chunker, BunsetsuLinker)>),
    Words(Box<WordParser>),
}

#[derive(Deserialize)]
struct Passes {
    first: Pass,
    later: Vec<Pass>,
    labeller: Classifier,
    root_relation: String,
}

#[derive(Deserialize)]
struct Pass {
    scope: Scope,
    shortlist: f32,
    ranker: Classifier,
}

#[derive(Deserialize)]
struct Chunker {
    lemmas: Names,
    characters: Names,
    tags: Names,
    conjugations: Names,
    classifier: Classifier,
}

#[derive(Deserialize)]
enum BunsetsuLinker {
    Haruno(Box<Haruno>),
    Boosted(Box<BoostedBunsetsu>),
}

#[derive(Deserialize)]
struct Haruno {
    thesaurus: Option<Vec<(String, String)>>,
    head_words: Names,
    parts_of_speech: Names,
    kinds: Names,
    punctuation: Names,
    brackets: Names,
    classifier: Classifier,
}

#[derive(Deserialize)]
struct BoostedBunsetsu {
    lemmas: Names,
    common_lemmas: Names,
    characters: Names,
    parts_of_speech: Names,
    kinds: Names,
    endings: Names,
    tails: Names,
    symbols: Names,
    pairings: Names,
    passes: Passes,
}

#[derive(Deserialize)]
struct WordParser {
    tagger: Tagger,
    forms: Names,
    common_forms: Names,
    suffixes: Names,
    shapes: Names,
    tags: Names,
    fine_tags: Names,
    kinds: Names,
    features: Names,
    attributes: [Names; 6],
    pairings: Names,
    plain: WordLinker,
    morphological: Option<WordLinker>,
}

#[derive(Deserialize)]
struct WordLinker {
    shift_reduce: Option<[Classifier; 2]>,
    passes: Passes,
}

impl Parser {
    pub fn convert(self) -> stored::DependencyParser {
        let language = match self.language {
            Language::Japanese(parser) => {
                let (chunker, linker) = *parser;
                let linker = match linker {
                    BunsetsuLinker::Haruno(haruno) => haruno.convert(),
                    BunsetsuLinker::Boosted(boosted) => boosted.convert(),
                };
                let parser = stored::JapaneseParser { chunker: chunker.convert(), linker };
                stored::Language::Japanese(Box::new(parser))
            }
            Language::Words(parser) => stored::Language::Words(Box::new(parser.convert())),
        };
        stored::DependencyParser { language, left_out: self.left_out }
    }
}

impl Passes {
    fn convert(self, family: &str) -> stored::Passes {
        let pass = |Pass { scope, shortlist, ranker }| stored::Pass {
            scope,
            shortlist,
            ranker: ranker.convert(family),
        };
        stored::Passes {
            passes: std::iter::once(self.first).chain(self.later).map(pass).collect(),
            labeller: self.labeller.convert(family),
            root_relation: self.root_relation,
        }
    }
}

impl Chunker {
    fn convert(self) -> stored::Chunker {
        stored::Chunker {
            lemmas: self.lemmas,
            characters: self.characters,
            tags: self.tags,
            conjugations: self.conjugations,
            classifier: self.classifier.convert(BUNSETSU),
        }
    }
}

impl Haruno {
    fn convert(self) -> stored::BunsetsuLinker {
        stored::BunsetsuLinker::Haruno(stored::Haruno {
            thesaurus: self.thesaurus,
            head_words: self.head_words,
            parts_of_speech: self.parts_of_speech,
            kinds: self.kinds,
            punctuation: self.punctuation,
            brackets: self.brackets,
            classifier: self.classifier.convert(BUNSETSU),
        })
    }
}

impl BoostedBunsetsu {
    fn convert(self) -> stored::BunsetsuLinker {
        let vocabularies = stored::BunsetsuVocabularies {
            lemmas: self.lemmas,
            common_lemmas: self.common_lemmas,
            characters: self.characters,
            parts_of_speech: self.parts_of_speech,
            kinds: self.kinds,
            endings: self.endings,
            tails: self.tails,
            symbols: self.symbols,
            pairings: self.pairings,
        };
        stored::BunsetsuLinker::Boosted(vocabularies, self.passes.convert(BUNSETSU))
    }
}

impl WordParser {
    fn convert(self) -> stored::WordParser {
        let vocabularies = stored::WordVocabularies {
            forms: self.forms,
            common_forms: self.common_forms,
            suffixes: self.suffixes,
            shapes: self.shapes,
            tags: self.tags,
            fine_tags: self.fine_tags,
            kinds: self.kinds,
            features: self.features,
            attributes: self.attributes,
            pairings: self.pairings,
        };
        stored::WordParser {
            tagger: self.tagger.convert(),
            vocabularies,
            plain: self.plain.convert(),
            morphology: None,
            morphological: self.morphological.map(WordLinker::convert),
        }
    }
}

impl WordLinker {
    fn convert(self) -> stored::WordLinker {
        stored::WordLinker {
            shift_reduce: self.shift_reduce.map(|both| both.map(|own| own.convert(WORDS))),
            passes: self.passes.convert(WORDS),
        }
    }
}
