//! Eubank's question language (section 3): a question walks from the current node to another, reads
//! something there, and may turn the answer into bits through a table. Its manual is
//! docs/reference/questions.md.

mod answer;
mod fold_counts;
mod line;
mod program;
mod reach;
mod syntax;
mod terms;
mod wording;

pub(super) use answer::{Answerer, ClassIndex, Glimpse, KeyValue};
pub(super) use fold_counts::{OutOfFoldCounts, Sighting};
pub use line::QuestionError;
pub(super) use program::{BRIEF_QUESTIONS, Program, Script};
pub use syntax::QuestionFile;
pub(super) use wording::NODE;

/// The built-in question sets.
pub(super) const SPATTER: &str = include_str!("../../../assets/questions/spatter.txt");
pub(super) const ATR: &str = include_str!("../../../assets/questions/atr.txt");
pub(super) const BOOSTED: &str = include_str!("../../../assets/questions/boosted.txt");
const MAGERMAN: &str = include_str!("../../../assets/questions/magerman.txt");
/// The classes and places that every question file can use.
const COMMON: &str = include_str!("../../../assets/questions/common.txt");
