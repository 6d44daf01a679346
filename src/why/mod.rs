//! Why a parser chose as it did, told in the sentence's own words. The screen, `explain` and the
//! HTML report all show the lines that are made here.

mod advised;
mod case;
mod detail;
mod labels;
mod line;
mod panel;
mod path;
#[cfg(test)]
mod pipeline_tests;
mod precedents;
mod replay;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod text;

pub use case::{Case, Pairing};
pub use detail::Detail;
pub use line::{Kind, Line, Link};
pub use panel::Panel;
pub use precedents::{Found, Precedents};
pub use replay::Replay;
pub use text::{errors_told, to_text};
