//! Tagged text, with each tag under its word.

use super::{Drawing, Ink, Signs, width};
use crate::treebank::Annotation;
use crate::workbench::item;

/// Draws words and tags, wrapped at `columns`. Words stand in the same places as those of `other`.
pub fn interlinear(
    annotation: &Annotation,
    signs: Signs,
    other: Option<&Annotation>,
    columns: usize,
) -> Drawing {
    let mut drawing = Drawing::default();
    let (mut x, mut y) = (0, 0);
    for (at, word) in annotation.words().into_iter().enumerate() {
        let tag = item::label(annotation, at);
        let widest_tag = width(tag).max(other.map_or(0, |other| width(item::label(other, at))));
        // Room for a sign on either side of the tag.
        let room = width(word).max(widest_tag + 2) + 1;
        if x > 0 && x + room > columns {
            (x, y) = (0, y + 3);
        }
        if tag.is_empty() {
            drawing.put_anchor(x, y, word, Ink::Word, at);
        } else {
            drawing.put(x, y, word, Ink::Word, Some(at));
            drawing.put_anchor(x, y + 1, signs.label(at, tag), Ink::Tag, at);
        }
        x += room;
    }
    drawing
}
