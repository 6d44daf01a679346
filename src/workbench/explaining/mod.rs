//! Explaining the analyses on screen: their decisions, the Why panel and the modification matrix.

pub mod astray;
pub mod matrix;
pub mod precedents;
pub mod replays;
pub mod why;
