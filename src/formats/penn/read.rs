//! Reads the brackets of one tree.

use super::tokens::{Cursor, OUTER_LABELS};
use crate::formats::error::excerpt;
use crate::formats::lines::{count_endings, is_padding};
use crate::formats::{Fault, MAX_DEPTH};
use crate::treebank::{Dialect, PhraseTree, TreeBuilder};

/// The tree in `text`, or `None` for a parser's mark of failure. Lines count from the start of
/// `text`.
pub fn read(text: &str, dialect: Dialect) -> Result<Option<PhraseTree>, Fault> {
    let fault = |at: usize, cause: String| Fault::new(count_endings(&text[..at]) + 1, cause);
    if is_failure(text) {
        return Ok(None);
    }
    let mut cursor = Cursor::new(text, dialect);
    let mut builder = None;
    let mut depth = 0;
    while let Some(byte) = cursor.peek() {
        let (at, has_ended) = (cursor.offset(), depth == 0 && builder.is_some());
        match (byte, builder.as_mut().filter(|_| depth > 0)) {
            (b'(', _) if depth == MAX_DEPTH => {
                return Err(fault(
                    at,
                    format!("brackets are nested deeper than the limit of {MAX_DEPTH}"),
                ));
            }
            (b'(', _) if !has_ended => {
                cursor.skip_bracket();
                let label = std::iter::from_fn(|| cursor.atom()).find(|atom| !is_blank(atom));
                let label = label.unwrap_or("");
                let first = cursor.atom();
                let closes = cursor.peek() == Some(b')');
                // A word may be nothing but a wide space, which elsewhere is indentation.
                let leaf = first.filter(|leaf| closes || !is_blank(leaf));
                if closes && leaf.is_none() {
                    return Err(fault(
                        at,
                        format!("{} has nothing in it", excerpt(&format!("({label})"))),
                    ));
                }
                let is_outer = depth == 0 && leaf.is_none() && OUTER_LABELS.contains(&label);
                let builder = builder
                    .get_or_insert_with(|| sized_builder(text, is_outer.then_some(label), dialect));
                if !is_outer {
                    builder.open(label);
                }
                if let Some(leaf) = leaf {
                    builder.leaf(leaf);
                }
                if closes {
                    cursor.skip_bracket();
                    builder.close();
                } else {
                    depth += 1;
                }
            }
            (b')', Some(builder)) => {
                cursor.skip_bracket();
                builder.close();
                depth -= 1;
            }
            (_, inside) => match (cursor.atom(), inside) {
                (Some(atom), _) if is_blank(atom) => {}
                (Some(leaf), Some(builder)) => _ = builder.leaf(leaf),
                _ => return Err(fault(at, outside(&text[at..], has_ended))),
            },
        }
    }
    match depth {
        0 => Ok(builder.map(TreeBuilder::finish)),
        1 => Err(Fault::new(1, "the tree that begins here lacks a closing bracket")),
        _ => {
            Err(Fault::new(1, format!("the tree that begins here lacks {depth} closing brackets")))
        }
    }
}

fn outside(rest: &str, has_ended: bool) -> String {
    let rest = excerpt(rest.lines().next().unwrap_or(rest));
    match has_ended {
        true => format!("the tree ends before {rest}: there is a `)` too many, or a `(` too few"),
        false => format!("expected `(` before {rest}"),
    }
}

/// `(())`, `()`, `(ROOT ())`, `(TOP)` or nothing at all.
fn is_failure(text: &str) -> bool {
    text.len() < 16 && {
        let squeezed = text.replace(is_padding, "");
        let inside = squeezed.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        squeezed.is_empty()
            || inside.is_some_and(|inside| OUTER_LABELS.contains(&inside.trim_end_matches("()")))
    }
}

#[inline]
fn is_blank(atom: &str) -> bool {
    !atom.as_bytes()[0].is_ascii() && atom.chars().all(is_padding)
}

/// A builder with room enough for nearly any tree of this text.
fn sized_builder(text: &str, outer: Option<&str>, dialect: Dialect) -> TreeBuilder {
    let mut builder = TreeBuilder::new(outer, dialect);
    builder.reserve(text.len() / 3, text.len());
    builder
}
