//! The sentence above the trees, with the words under the cursor lit and in view.

use std::ops::Range;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::wording::is_unspaced;
use crate::treebank::dependency::surface::TextToken;
use crate::treebank::{Annotation, DependencyGraph};
use crate::workbench::drawing::{centred, is_right_to_left, width};
use crate::workbench::{Workbench, item};

/// The text as it was written where the treebank knows that, and otherwise its words.
fn tokens(annotation: &Annotation) -> Vec<TextToken<'_>> {
    let has_space_after = !is_unspaced(annotation);
    let word = |(at, form)| TextToken { form, words: at..at + 1, has_space_after };
    let written = annotation.dependencies().and_then(DependencyGraph::text_tokens);
    written.unwrap_or_else(|| annotation.words().into_iter().enumerate().map(word).collect())
}

fn held(workbench: &Workbench, annotation: &Annotation) -> Range<usize> {
    let cursor = workbench.compare.cursor().1;
    match annotation.phrases().filter(|tree| cursor < tree.node_count()) {
        Some(tree) => {
            let run = workbench.compare.run(tree);
            tree.span(run.first).start..tree.span(run.last).end
        }
        None => item::span(annotation, cursor),
    }
}

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let Some(annotation) = workbench.compare.focused() else { return };
    let (tokens, held) = (tokens(annotation), held(workbench, annotation));
    let (mut x, mut line) = (0, 0);
    let place = |token: &TextToken| {
        if x > 0 && x + width(token.form) > usize::from(area.width) {
            (x, line) = (0, line + 1);
        }
        let start = x;
        x += width(token.form) + usize::from(token.has_space_after);
        (start, line)
    };
    let places: Vec<_> = tokens.iter().map(place).collect();
    let first = tokens.iter().position(|token| token.words.end > held.start);
    let first = first.map_or(line, |at| places[at].1);
    let height = usize::from(area.height);
    let top = centred(first + usize::from(first > 0), line + 1, height);

    let mut edges = [area.x - 1, area.right()];
    if is_right_to_left(&annotation.words()) {
        edges.reverse();
        (0..height).for_each(|y| _ = canvas.row(area, y).isolate(usize::MAX, true));
    }
    for (x, y, has_more) in [(edges[0], 0, top > 0), (edges[1], height - 1, top + height <= line)] {
        if has_more {
            canvas.row(Rect { x, width: 1, ..area }, y).put("…", "faint");
        }
    }
    for (token, &(x, line)) in tokens.iter().zip(&places).filter(|(_, place)| place.1 >= top) {
        let is_lit = token.words.start.max(held.start) < token.words.end.min(held.end);
        let mut row = canvas.row(area, line - top);
        row.skip(x).put(token.form, if is_lit { "sentence.lit" } else { "text" });
        if is_lit && held.contains(&token.words.end) && token.has_space_after {
            row.put(" ", "sentence.lit");
        }
    }
}
