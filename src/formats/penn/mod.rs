//! Penn brackets, and the CorpusSearch dialect of them.

mod arrivals;
mod read;
mod split;
mod tokens;
mod write;

pub(super) use arrivals::Arrivals;
pub use arrivals::unanswered_lines;
pub use read::read;
pub(super) use split::{preamble_length, split};
pub use tokens::OUTER_LABELS;
pub use write::Layout;
pub(super) use write::rewrite;
