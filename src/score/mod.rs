//! Scores, error classes and agreement.

mod agreement;
mod align;
mod analysis;
mod astray;
mod brackets;
mod calibration;
mod compare;
mod empties;
mod errors;
mod evalb;
mod finding;
mod habits;
mod parameters;
mod predictions;
mod repair;
mod report;
mod suspects;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod ud;
mod words;

pub use agreement::agreement;
pub use align::align;
pub use analysis::{Analysis, Pair, analyse};
pub use astray::{WhyNotGold, blame, why_not_gold};
pub use brackets::comparable_brackets;
pub use calibration::{Calibration, calibrated};
pub use compare::compare;
pub use empties::{EmptyKind, EmptyScore, Measure};
pub use errors::{differences, errors, repaired};
pub use evalb::EvalbRun;
pub use finding::ErrorFound;
pub use parameters::Parameters;
pub use predictions::{aligned, cross_validate, predict_all, restore_all};
pub use report::html_report;
pub use suspects::{inconsistencies, suspects};
pub use table::{Cell, Flaw, ModelPlace, Row, Site, Table};
pub use tally::{Counts, Score, percent};
pub use ud::UdScore;

/// Sentences are examined so many at a time, so that the findings of a large treebank are never all
/// held.
const BATCH: usize = 2048;
