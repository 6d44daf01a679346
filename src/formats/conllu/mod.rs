//! CoNLL-U, CoNLL-U Plus and CoNLL-X: one word a line, in columns.

mod columns;
mod read;
mod write;

pub use columns::Columns;
pub(super) use read::{is_id_comment, read, split, word_lines};
pub(super) use write::{ids, joined_source, write};
