//! Bytes to sentences and back, with diagnostics. Nothing that is not understood is dropped.

mod carry;
mod conllu;
pub mod convert;
mod detect;
mod detokenizer;
mod document;
pub mod drawing;
mod encoding;
mod error;
mod foreign;
mod format;
mod graphs;
mod knp;
mod lines;
mod overwrite;
mod paths;
pub mod penn;
mod piece;
pub mod running_text;
mod side_file;
mod spreadsheet;
mod stream;
pub mod tagged;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tokenizer;
mod write;
mod write_lines;

pub use conllu::Columns;
pub use document::{Document, ReadOptions, Sentence};
pub use encoding::encoding_named;
pub use error::{Fault, ReadError, WriteError, excerpt, guess_note, shown_path, without_number};
pub use format::Format;
pub use graphs::GraphFormat;
pub use knp::Notation;
pub use lines::{Line, lines};
pub use overwrite::{DATA_JOURNAL_FOLDER, JOURNAL_FOLDER, Protected};
pub use paths::{STANDARD_INPUT, list_folder, read_paths, user_folders};
pub use side_file::SideFile;
pub use stream::Stream;
#[cfg(test)]
pub use testing::{read_annotations, read_trees};
pub use tokenizer::tokenize;
pub use write::Replacement;

/// The deepest nesting of brackets that is read.
pub const MAX_DEPTH: usize = 1_000;
/// The most words that are read as one sentence.
pub const MAX_WORDS: usize = 10_000;
/// The most bytes that are read as one sentence.
pub const MAX_SENTENCE_BYTES: usize = 4 << 20;
/// The most sentences that are read from one file.
pub const MAX_SENTENCES: usize = 5_000_000;
/// The largest file that is read, after decompression.
pub const MAX_FILE_BYTES: u64 = 1 << 30;
/// How many times its own size a gzip file may unpack to. Treebanks reach twenty.
pub const MAX_PACKING: u64 = 100;
pub(crate) use carry::part_id;
