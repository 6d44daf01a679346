//! Scores, error classes and agreement.

mod align;
mod brackets;
mod calibration;
mod evalb;
mod parameters;
mod predictions;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod words;

pub use align::{Alignment, align};
pub use calibration::Calibration;
pub use evalb::evalb_report;
pub use parameters::Parameters;
pub use predictions::{aligned, cross_validate, predict_all};
pub use table::{Cell, Row, Site, Table};
pub use tally::{Counts, Score, percent};
