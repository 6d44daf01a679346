//! Dependency parsers, for Japanese bunsetsu and for the words of any language.
//!
//! All of them take Haruno's three steps: find the units, fill a matrix with the probability that
//! each unit depends on each other one, and search the matrix for the best structure.

mod base_parse;
mod decode;
mod japanese;
mod matrix;
mod parser;
mod passes;
mod scene;
#[cfg(test)]
mod tests;
mod treebank;
mod words;

pub use self::words::upos_of;
pub use japanese::{HeadWords, Thesaurus, is_japanese};
pub use matrix::Matrix;
pub use parser::{
    DependencyError, DependencyOptions, DependencyParser, DependencyRecipe, ParseOptions,
};
pub use words::tagged_words as jointly_tagged;

use self::treebank::TrainingGraphs;

/// The longest sentence. The matrix grows with its square.
const MOST_UNITS: usize = 2000;

/// Gives the relation of each unit, given the head of each.
type Labeller<'a> = dyn Fn(&[usize]) -> Vec<String> + 'a;
