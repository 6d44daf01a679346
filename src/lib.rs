//! A workbench for treebanks, with decision-tree parsers that explain every node.

// Each module imports only those above it.
mod treebank;

mod formats;

mod query;

mod learn;

mod tagging;

mod constituency;

mod empties;

mod dependency;

mod model;

mod score;

mod experiment;

mod store;

mod workbench;

mod tui;

mod cli;

#[doc(hidden)]
pub use cli::run;
pub use treebank::{Annotation, DependencyGraph, NodeId, PhraseTree, TaggedWord};
