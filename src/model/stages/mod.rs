//! The stages of a pipeline. Each wraps a tagger, a parser or the like in the one trait that a
//! model knows. `pipelines` says which of them each recipe has.

pub(super) mod advise;
pub(super) mod dependencies;
pub(super) mod phrases;
pub(super) mod restore;
pub(super) mod segment;
pub(super) mod tag;
