//! Phrase-structure parsers over Magerman's bottom-up derivation: `spatter`, `atr` and `boosted`.

mod adapt;
mod chart;
mod demands;
mod derivation;
mod explain;
mod grammar;
mod judge;
mod lessons;
mod lexicon;
mod parser;
mod pass;
mod questions;
mod search;
mod sentence;
mod state;
#[cfg(test)]
mod tests;
mod train;
mod workspace;

pub use grammar::Grammar;
pub use lessons::Example;
pub use parser::{ParseOptions, PhraseParse, PhraseParser};
pub use questions::QuestionFile;
pub use sentence::Token;
pub use train::{Method, ParserOptions, extension_boosting};
