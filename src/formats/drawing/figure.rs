//! What is drawn, in any format.

use crate::treebank::{Annotation, PhraseTree};

/// One analysis to draw.
pub struct Figure<'a> {
    /// It may be empty.
    pub caption: &'a str,
    pub annotation: &'a Annotation,
    /// The nodes, units or words to mark as different.
    pub marked: &'a [usize],
}

/// The first node to draw, in pre-order. An outer node with no label and one child says nothing.
pub(super) fn first_drawn(tree: &PhraseTree) -> usize {
    usize::from(tree.text(tree.root()).is_empty() && tree.children(tree.root()).count() == 1)
}

/// A word or bunsetsu of a sentence without phrases, and the tag under it.
pub(super) fn columns(annotation: &Annotation) -> Vec<(String, &str)> {
    match annotation {
        Annotation::Tagged(words) => {
            words.iter().map(|word| (word.word.clone(), word.tag.as_str())).collect()
        }
        Annotation::Dependencies(graph) => graph
            .units()
            .iter()
            .map(|unit| (unit.text(), unit.tokens.first().map_or("", |token| &token.tag)))
            .collect(),
        _ => annotation.words().into_iter().map(|word| (word.to_owned(), "")).collect(),
    }
}
