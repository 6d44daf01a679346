//! Dependencies as arcs beside one word or bunsetsu a row.

use std::cmp::Reverse;

use super::{Drawing, Ink, Signs, clipped, width};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, UnitKind};
use crate::workbench::diff::Mark;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
/// The glyph for each set of directions.
const GLYPHS: [char; 16] =
    [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];

/// With fewer columns than this to spare, the features are left out.
const FEWEST_FOR_FEATURES: usize = 16;

/// What stands after a word: its multiword token, and the empty nodes that follow it.
fn aside(graph: &DependencyGraph, word: usize) -> String {
    let mut text = String::new();
    if graph.multiword_of(word).is_some() {
        let token = graph.token_at(word);
        text = if token.words.start == word {
            format!(" ‹{}", token.form)
        } else {
            " ‹".to_owned()
        };
    }
    let nodes = graph.surface.empty_nodes.iter().filter(|node| node.id.word.max(1) == word + 1);
    text.extend(nodes.map(|node| format!(" [{} {}]", node.id, node.fields.token.form)));
    text
}

/// Draws a graph in `columns`. All the arcs of one head share a trunk, which hangs from the head's
/// own arc. The arc of `focus` belongs to it from end to end, so that it can be lit.
pub fn arcs(
    graph: &DependencyGraph,
    signs: Signs,
    focus: Option<usize>,
    columns: usize,
) -> Drawing {
    let units = graph.units();
    let head_of = |unit: usize| match units[unit].head {
        Head::Unit(head) if head < units.len() && head != unit => Some(head),
        _ => None,
    };
    let mut trunks: Vec<(usize, usize)> = (0..units.len()).map(|unit| (unit, unit)).collect();
    for (unit, head) in (0..units.len()).filter_map(|unit| Some((unit, head_of(unit)?))) {
        trunks[head] = (trunks[head].0.min(unit), trunks[head].1.max(unit));
    }
    // Deeper heads get the inner trunks. A cycle in faulty data only makes its depths large.
    let depth = |unit: usize| graph.ancestors(unit).count();
    let mut heads: Vec<usize> =
        (0..units.len()).filter(|&head| trunks[head].0 < trunks[head].1).collect();
    heads.sort_by_cached_key(|&head| Reverse(depth(head)));
    let (mut levels, mut taken) = (vec![0; units.len()], vec![0; units.len()]);
    for &head in &heads {
        let rows = &mut taken[trunks[head].0..=trunks[head].1];
        levels[head] = rows.iter().max().map_or(0, |inner| inner + 1);
        rows.fill(levels[head]);
    }
    let outermost = levels.iter().max().map_or(0, |level| level + 1);

    let asides: Vec<String> = (0..units.len()).map(|unit| aside(graph, unit)).collect();
    let texts: Vec<String> =
        units.iter().zip(&asides).map(|(unit, aside)| unit.text() + aside).collect();
    // Signs have a column of their own, so that the relations line up.
    let is_marked = |unit: usize| signs.mark(unit) != Mark::Same;
    let has_marks = (0..units.len()).any(is_marked);
    let relation = |unit: usize| {
        let gap = if has_marks && !is_marked(unit) { " " } else { "" };
        format!("{gap}{}", signs.label(unit, &units[unit].relation))
    };
    let relations: Vec<String> = (0..units.len()).map(relation).collect();
    let widest = |texts: &[String]| texts.iter().map(|text| width(text)).max().unwrap_or(0);
    let number_width = units.len().to_string().len();
    let fixed = 2 * number_width + widest(&relations) + 7;
    let step = if 2 * outermost + fixed + widest(&texts) <= columns { 2 } else { 1 };
    let column = |level: usize| (outermost - level) * step;
    let text_width = widest(&texts).min(columns.saturating_sub(column(0) + fixed).max(8));

    let mut cells = vec![vec![0_u8; column(0)]; units.len()];
    for &head in &heads {
        let ((top, bottom), x) = (trunks[head], column(levels[head]));
        for (y, row) in cells.iter_mut().enumerate().take(bottom + 1).skip(top) {
            row[x] |= if y > top { UP } else { 0 } | if y < bottom { DOWN } else { 0 };
        }
    }
    let mut drawing = Drawing::default();
    for (y, unit) in units.iter().enumerate() {
        let own = (levels[y] > 0).then(|| column(levels[y]));
        let from = head_of(y).map(|head| column(levels[head]));
        let start = match unit.head {
            Head::Root => 0,
            _ => from.into_iter().chain(own).min().unwrap_or(column(0)),
        };
        for (x, cell) in cells[y].iter_mut().enumerate().skip(start) {
            // Where an arc only crosses a trunk, it passes over it.
            let joined = if Some(x) == own || Some(x) == from { *cell } else { 0 };
            *cell = joined | RIGHT | if x > start { LEFT } else { 0 };
        }
        let glyphs =
            |cells: &[u8]| cells.iter().map(|&cell| GLYPHS[usize::from(cell)]).collect::<String>();
        drawing.put(0, y, glyphs(&cells[y][..start]), Ink::Line, None);
        drawing.put(start, y, glyphs(&cells[y][start..]) + "›", Ink::Line, Some(y));
        if unit.head == Head::Root {
            drawing.put(0, y, "●", Ink::Line, Some(y));
        }
        let x =
            drawing.put(column(0) + 1, y, format!("{:>number_width$}", y + 1), Ink::Faint, Some(y))
                + 1;
        let end = drawing.put_anchor(x, y, clipped(&unit.text(), text_width), Ink::Word, y);
        if !asides[y].is_empty() {
            drawing.put(end, y, clipped(&asides[y], x + text_width - end), Ink::Empty, Some(y));
        }
        let x = x + text_width + 1;
        drawing.put(x, y, &relations[y], Ink::Phrase, Some(y));
        let head = match unit.head {
            Head::Unit(head) => head.saturating_add(1).to_string(),
            Head::Root => "0".to_owned(),
            Head::Unknown => "?".to_owned(),
        };
        let x = drawing.put(
            x + widest(&relations) + 1,
            y,
            format!("→{head:<number_width$}"),
            Ink::Faint,
            Some(y),
        );
        if graph.kind() == UnitKind::Word
            && let Some(token) =
                unit.tokens.first().filter(|token| x + 1 + width(&token.tag).max(5) <= columns)
        {
            let end = drawing.put(x + 1, y, token.tag.as_str(), Ink::Tag, Some(y)).max(x + 6) + 1;
            let room = columns.saturating_sub(end);
            if room >= FEWEST_FOR_FEATURES && token.features != "_" {
                drawing.put(end, y, clipped(&token.features, room), Ink::Faint, Some(y));
            }
        }
    }
    if let Some((unit, head)) =
        focus.filter(|&unit| unit < units.len()).and_then(|unit| Some((unit, head_of(unit)?)))
    {
        let x = column(levels[head]);
        for (y, row) in cells.iter().enumerate().take(unit.max(head) + 1).skip(unit.min(head)) {
            let end = if y == head { column(0) } else { x + 1 };
            let glyphs: String =
                row[x..end].iter().map(|&cell| GLYPHS[usize::from(cell)]).collect();
            drawing.put(x, y, glyphs, Ink::Line, Some(unit));
        }
    }
    drawing
}
