//! The clauses of `global`: the shape of the whole graph, and the sentence's comments.

use std::cmp::Reverse;

use super::sentence::{ANCHOR, Sentence};
use super::values::Wanted;
use crate::query::scanner::{Parsed, Scanner};

#[derive(Clone, Debug)]
pub(super) enum Global {
    Shape { shape: Shape, is_wanted: bool },
    Metadata(String, Wanted),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Projective,
    Cyclic,
    Forest,
    Tree,
}

impl Global {
    pub fn read(scanner: &mut Scanner) -> Parsed<Self> {
        let is_absent = scanner.eat("!");
        let start = scanner.skip_space();
        let key = match scanner.eat("\"") {
            true => scanner.delimited('"')?,
            false => scanner.take_while(|c| c.is_alphanumeric() || "_-.:".contains(c)),
        };
        if key.is_empty() {
            return Err(scanner.expected("`is_projective` or the like, or a comment's name"));
        }
        let denied = key.strip_prefix("is_not_");
        let shape = match denied.or(key.strip_prefix("is_")) {
            Some("projective") => Some(Shape::Projective),
            Some("cyclic") => Some(Shape::Cyclic),
            Some("forest") => Some(Shape::Forest),
            Some("tree") => Some(Shape::Tree),
            _ => None,
        };
        let wanted = match shape {
            Some(_) if is_absent => {
                return Err(scanner.error_at(start, "a shape is denied by `is_not_`, not by `!`"));
            }
            Some(shape) => return Ok(Self::Shape { shape, is_wanted: denied.is_none() }),
            None if is_absent => Some(Wanted::Absent),
            None => Wanted::read(scanner)?,
        };
        wanted.map(|wanted| Self::Metadata(key.to_owned(), wanted)).ok_or_else(|| {
            let known = "is_projective, is_tree, is_forest, is_cyclic, their is_not_ forms";
            let cause = format!("`{key}` is not a shape; use {known}, or {key} = \"…\"");
            scanner.error_at(start, cause)
        })
    }

    /// `source` is the sentence's text in its file.
    pub fn holds(&self, sentence: &Sentence, source: &str) -> bool {
        match self {
            Self::Shape { shape, is_wanted } => shape.fits(sentence) == *is_wanted,
            Self::Metadata(key, wanted) => wanted.fits(metadata(source, key)),
        }
    }
}

/// The value in `# key = value`. A comment that is the key alone has an empty one.
fn metadata<'a>(source: &'a str, key: &str) -> Option<&'a str> {
    let lines = source.trim_start_matches('\u{feff}').lines();
    lines.filter_map(|line| line.strip_prefix('#')).find_map(|comment| {
        let (name, value) = comment.split_once('=').unwrap_or((comment, ""));
        (name.trim_ascii() == key).then(|| value.trim_ascii())
    })
}

impl Shape {
    fn fits(self, sentence: &Sentence) -> bool {
        match self {
            Self::Projective => is_projective(sentence),
            // No node has two heads, so only a cycle keeps a graph from being a forest.
            Self::Cyclic => reached(sentence, tops(sentence).collect()) < sentence.size(),
            Self::Forest => !Self::Cyclic.fits(sentence),
            Self::Tree => reached(sentence, vec![ANCHOR]) == sentence.size(),
        }
    }
}

fn tops(sentence: &Sentence) -> impl Iterator<Item = usize> {
    (0..sentence.size()).filter(|&at| sentence.head(at).is_none())
}

/// How many nodes are at or below some that have no head.
fn reached(sentence: &Sentence, mut waiting: Vec<usize>) -> usize {
    let mut count = 0;
    while let Some(at) = waiting.pop() {
        count += 1;
        waiting.extend(sentence.dependents(at));
    }
    count
}

/// Whether no two edges cross, the anchor's included.
fn is_projective(sentence: &Sentence) -> bool {
    let span = |at: usize| sentence.head(at).map(|head| (at.min(head), Reverse(at.max(head))));
    let mut spans: Vec<_> = (0..sentence.size()).filter_map(span).collect();
    spans.sort_unstable();
    // The right ends of the edges that pass over the present place, the innermost last.
    let mut open = Vec::new();
    spans.into_iter().all(|(left, Reverse(right))| {
        while open.pop_if(|end| *end <= left).is_some() {}
        let is_nested = open.last().is_none_or(|&end| right <= end);
        open.push(right);
        is_nested
    })
}
