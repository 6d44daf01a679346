//! A workbench for treebanks, with decision-tree parsers that explain every node.
//!
//! Most people use the `treebench` program. The library loads a model, parses, explains, and reads
//! and writes treebanks.
//!
//! ```
//! use treebench::{Document, Model, PredictOptions};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let model = Model::open("english")?;
//! let treebank = Document::from_text("harbour.mrg", "( (X (DT The) (NN ferry) (VBD was) (JJ late) (. .)))\n");
//! let sentence = treebank.annotations().next().ok_or("the file is empty")?;
//!
//! let parse = &model.parse(sentence, &PredictOptions::default())?[0].annotation;
//! for decision in model.explain(parse) {
//!     let chosen = decision.explain().chosen;
//!     println!("{}: {} {:.2}", decision.title, chosen.name, chosen.probability);
//! }
//!
//! // The file again, with the parse in place of its first sentence.
//! let written = String::from_utf8(treebank.to_bytes(&[(0, vec![parse])])?)?;
//! assert!(written.starts_with("( (S (NP-SBJ (DT The) (NN ferry)) (VP (VBD was) "));
//! # Ok(())
//! # }
//! ```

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
pub use formats::{
    Columns, Document, Fault, Format, Notation, ReadError, ReadOptions, Replacement, Sentence, WriteError,
};
pub use learn::{Choice, Decision, Evidence, Explanation, PrunedQuestion, Share, Step};
pub use model::{Model, ModelError, PredictOptions, Prediction};
pub use treebank::{Annotation, DependencyGraph, NodeId, PhraseTree, TaggedWord};
