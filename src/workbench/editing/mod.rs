//! The editing commands. Each turns the cursor and some typing into an `Edit`.

pub mod apply;
pub mod boundaries;
pub mod columns;
pub mod comments;
pub mod enhanced;
mod faults;
pub mod graphs;
pub mod inventory;
pub mod labels;
pub mod multiwords;
pub mod phrases;
pub mod reparsing;
pub mod repeating;
pub mod rewriting;
pub mod shortcuts;
pub mod text;
mod transposing;
mod word_counts;
pub mod words;
