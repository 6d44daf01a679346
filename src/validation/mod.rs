//! The rules of Universal Dependencies that hold for every language: levels 1 to 3 of UD's
//! validator. They are checked on the text, because much that they forbid is lost by reading it.

mod comments;
mod fields;
mod guidelines;
mod ids;
mod links;
mod rows;
mod sentence;
#[cfg(test)]
mod tests;
mod treebank;
mod violation;

pub use fields::{UNIVERSAL_RELATIONS, UNIVERSAL_TAGS};
pub use treebank::{validate_files, validate_sentence};
pub use violation::Violation;
