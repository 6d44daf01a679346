//! Dependency parsers, for Japanese bunsetsu and for the words of any language.
//!
//! All of them take Haruno's three steps: find the units, fill a matrix with the probability that
//! each unit depends on each other one, and search the matrix for the best structure.

mod answers;
mod decode;
mod draft;
mod japanese;
mod matrix;
mod parser;
mod passes;
#[cfg(test)]
mod tests;
mod treebank;
mod words;

pub use japanese::{HeadWords, Thesaurus, is_japanese};
pub use matrix::Matrix;
pub use parser::{
    DependencyError, DependencyOptions, DependencyParse, DependencyParser, DependencyRecipe, ParseOptions,
};

use self::treebank::Treebank;

/// The longest sentence. The matrix grows with its square.
const MOST_UNITS: usize = 2000;

/// Gives the relation of each unit, given the head of each.
type Labeller<'a> = dyn Fn(&[usize]) -> Vec<String> + 'a;
