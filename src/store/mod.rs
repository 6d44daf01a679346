//! A treebank is its files plus their journals. No source file is written unasked.
//!
//! `reading` gives the records of a file's journals, and `lineage` their places in today's file.
//! `resolve` then says what the treebank is, and everything else asks the `ledger` that holds its
//! answer.

mod align;
mod appended;
mod atomic;
mod base;
mod by_hand;
mod comments;
mod commit;
mod companion;
mod conflict;
mod corrected;
mod counterpart;
mod entry;
mod error;
mod export;
mod faults;
mod file;
mod fingerprint;
mod hash;
mod history;
mod hunk;
mod journal;
mod ledger;
mod lineage;
mod opinions;
mod placement;
mod profile;
mod reading;
mod record;
mod resolution;
mod resolve;
mod review;
mod settle;
#[cfg(test)]
mod simulation;
mod strays;
mod target;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod treebank;
mod version_1;
mod watch;
mod words;

pub use appended::Appended;
pub use atomic::write_atomically;
pub use commit::Undo;
pub use conflict::Conflict;
pub use error::StoreError;
pub use faults::Strictness;
pub use history::Opinion;
pub use record::{Review, Verdict};
pub use resolve::View;
pub use settle::{ADJUDICATED, Side};
pub use strays::Stray;
pub use target::Target;
pub use treebank::{OpenOptions, Place, Sentence, Treebank, has_journals};
pub use watch::{News, Update};
