//! The editing commands. Each turns the cursor and some typing into an `Edit`.

pub mod apply;
pub mod boundaries;
pub mod graphs;
pub mod inventory;
pub mod labels;
pub mod phrases;
pub mod reparsing;
pub mod rewriting;
pub mod text;
pub mod words;
