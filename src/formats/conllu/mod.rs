//! CoNLL-U, CoNLL-U Plus and CoNLL-X: one word a line, in columns.

mod columns;
mod comments;
mod complete;
mod read;
mod write;

pub use columns::Columns;
pub(super) use comments::{comments_over, ids, joined_source};
pub(super) use read::{is_id_comment, read, split, word_lines};
pub(super) use write::{write, write_alone};
