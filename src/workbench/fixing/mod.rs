//! Correcting in few keys: jumping to an item, the model's likely fixes, and its next doubt.

pub mod doubts;
pub mod jumping;
mod likely;
mod phrases;
mod wording;
mod words;

pub use phrases::changed_phrases;
