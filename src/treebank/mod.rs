//! Sentences and their annotations. Nothing here does I/O.

mod annotation;
pub mod dependency;
mod draft;
pub mod edit;
mod heads;
mod label;
mod phrase_tree;
#[cfg(test)]
pub mod testing;

pub use annotation::{Annotation, AnnotationKind, TaggedWord};
pub use dependency::DependencyGraph;
pub use draft::{Draft, DraftId};
pub use heads::HeadTable;
pub use label::{EMPTY_TAG, Label, escape_brackets, split_trace, trace_index, unescape_brackets};
pub use phrase_tree::{Dialect, NodeId, PhraseTree, TreeBuilder};
