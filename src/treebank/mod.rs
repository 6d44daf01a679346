//! Sentences and their annotations. Nothing here does I/O.

mod annotation;
pub mod dependency;
pub mod edit;
mod editable;
mod heads;
mod label;
mod phrase_tree;
pub mod spelling;
pub mod syntax_graph;
#[cfg(test)]
pub mod testing;

pub use annotation::{Annotation, AnnotationKind, TaggedWord};
pub use dependency::DependencyGraph;
pub use editable::{EditableId, EditableTree};
pub use heads::HeadTable;
pub use label::{EMPTY_TAG, Label, escape_brackets, split_trace, trace_index, unescape_brackets};
pub use phrase_tree::{Dialect, NodeId, PhraseTree, TreeBuilder, spans_cross};
