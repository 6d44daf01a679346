//! A workbench for treebanks, with decision-tree parsers that explain every node.
//!
//! Most people use the `treebench` program. The library loads a [`Model`], parses and explains
//! sentences, and reads and writes a treebank file as a [`Document`].
//!
//! # Parsing and explaining
//!
//! ```
//! use treebench::{Annotation, Model, PredictOptions};
//!
//! let model = Model::open("english-tree")?;
//! let mut options = PredictOptions::default();
//! options.bare = true;
//!
//! let best = &model.parse(&Annotation::from_text("She saw the boat."), &options)?[0];
//! assert!(best.annotation.to_string().contains("(NP (DT the) (NN boat))"));
//!
//! for decision in model.explain(&best.annotation) {
//!     let chosen = decision.explain().chosen;
//!     println!("{}: {} {:.2}", decision.title, chosen.name, chosen.probability);
//! }
//! # Ok::<(), treebench::ModelError>(())
//! ```
//!
//! # Reading and writing a treebank
//!
//! ```
//! use treebench::{Document, Model, PredictOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("harbour.mrg");
//! # std::fs::write(&path, "( (X (PRP She) (VBD saw) (DT the) (NN boat) (. .)))\n( (NP (NN fog)) )\n")?;
//! let treebank = Document::open(&path)?;
//! for fault in treebank.faults() {
//!     eprintln!("{fault}");
//! }
//!
//! // The file again, with a parse in place of its first sentence.
//! let sentence = treebank.sentences()[0].annotation().ok_or("the sentence is malformed")?;
//! let parses = Model::open("english-tree")?.parse(sentence, &PredictOptions::default())?;
//! std::fs::write(&path, treebank.to_bytes_with([(0, &parses[0].annotation)])?)?;
//!
//! let written = std::fs::read_to_string(&path)?;
//! assert!(written.starts_with("( (S ") && written.ends_with("\n( (NP (NN fog)) )\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]
// A fuzzer's build leaves out the program, which is most of the code.
#![cfg_attr(fuzzing, allow(unused))]

// Each module imports only those above it.
mod treebank;

mod formats;

mod validation;

mod query;

mod stored;

mod wording;

mod learn;

// A build without an encoder never has advice.
#[cfg_attr(not(feature = "encoder"), allow(dead_code))]
mod advice;

#[cfg_attr(not(feature = "encoder"), path = "neural/absent.rs")]
mod neural;

mod tagging;

mod constituency;

mod empties;

mod segmenting;

mod morphology;

mod dependency;

mod model;

mod why;

mod score;

mod experiment;

mod store;

mod workbench;

mod tui;

mod cli;

#[cfg(feature = "bindings")]
#[doc(hidden)]
pub mod bindings;

#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(all(test, not(fuzzing)))]
mod fuzzing;

#[cfg(not(fuzzing))]
#[doc(hidden)]
pub use cli::run;
pub use formats::{Document, Fault, ReadError, Sentence, WriteError};
pub use learn::{Choice, Decision, Evidence, Explanation, PrunedQuestion, Share, Step};
pub use model::{Model, ModelError, PredictOptions, Prediction};
pub use treebank::dependency::{Head, Unit};
pub use treebank::{Annotation, DependencyGraph, NodeId, PhraseTree, TaggedWord};
