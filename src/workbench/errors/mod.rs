//! The Errors screen: tables of what the parser gets wrong, whose rows open their sentences.

mod analysis;
mod gold;
mod inquiries;
mod rows;
mod tables;

pub use tables::Errors;
