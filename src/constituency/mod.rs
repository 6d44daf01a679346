//! Phrase-structure parsers over Magerman's bottom-up derivation: `spatter`, `atr` and `boosted`.

mod adapt;
mod boosting;
mod chart;
mod derivation;
mod explain;
mod grammar;
mod parser;
mod pass;
mod questions;
mod scene;
mod scorer;
mod search;
mod sentence;
mod span_constraints;
mod state;
mod storing;
#[cfg(test)]
mod tests;
mod train;
mod training_set;
mod vocabularies;
mod weighing;
mod workspace;

pub use boosting::extension_boosting;
pub use explain::BACKWARD;
pub use grammar::Grammar;
pub use parser::{ParseOptions, PhraseParser};
pub use questions::QuestionFile;
pub use scorer::OPINION as PHRASE_CHECK;
pub use search::phrase_reward;
pub use sentence::Token;
pub use train::{Method, ParserOptions};
pub use training_set::Example;
