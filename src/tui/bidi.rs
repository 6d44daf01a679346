//! Puts right-to-left text into the order in which it is read.
//!
//! All drawing writes text in its logical order. The finished screen is then reordered cell by
//! cell, so that every letter keeps its colour.

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

use crate::workbench::drawing::width;

const LEFT_TO_RIGHT_MARK: char = '\u{200e}';
const MIRRORED: [[&str; 2]; 5] = [["(", ")"], ["[", "]"], ["{", "}"], ["<", ">"], ["«", "»"]];

/// A part of one row that is ordered by itself, such as a word of a tree.
#[derive(Clone, Copy, Debug)]
pub struct Isolate {
    pub area: Rect,
    /// It begins at its right end.
    pub is_right_to_left: bool,
}

fn first_char(cell: &Cell) -> char {
    cell.symbol().chars().next().unwrap_or(' ')
}

fn is_right_to_left(cell: &Cell) -> bool {
    !cell.symbol().is_ascii()
        && matches!(bidi_class(first_char(cell)), BidiClass::R | BidiClass::AL)
}

/// The stretches of a row that are each one paragraph, with whether it begins at the right. No text
/// runs across a line of a frame or a wide gap.
fn stretches(cells: &[Cell], isolates: &[(Range<usize>, bool)]) -> Vec<(Range<usize>, bool)> {
    let is_blank = |x: usize| cells.get(x).is_none_or(|cell| cell.symbol() == " ");
    let is_border = |x: usize| {
        ('\u{2500}'..='\u{259f}').contains(&first_char(&cells[x]))
            || is_blank(x) && is_blank(x + 1)
            || isolates.iter().any(|(own, _)| own.contains(&x))
    };
    let columns: Vec<usize> = (0..cells.len()).collect();
    let free = columns
        .split(|&x| is_border(x))
        .filter_map(|run| Some((*run.first()?..run.last()? + 1, false)));
    free.chain(isolates.iter().cloned()).collect()
}

/// Reorders one paragraph, and returns where each of its cells came from.
fn reorder(cells: &mut [Cell], begins_right: bool) -> Vec<usize> {
    // A wide character and the cell that it covers move together.
    let (mut units, mut x) = (Vec::new(), 0);
    while x < cells.len() {
        let end = cells.len().min(x + width(cells[x].symbol()).max(1));
        units.push(x..end);
        x = end;
    }
    let text: String = units.iter().map(|unit| first_char(&cells[unit.start])).collect();
    let info =
        ParagraphBidiInfo::new(&text, Some(if begins_right { Level::rtl() } else { Level::ltr() }));
    let levels = info.reordered_levels_per_char(0..text.len());
    for (unit, _) in units.iter().zip(&levels).filter(|(_, level)| level.is_rtl()) {
        let cell = &mut cells[unit.start];
        if let Some(pair) = MIRRORED.iter().find(|pair| pair.contains(&cell.symbol())) {
            cell.set_symbol(pair[usize::from(pair[0] == cell.symbol())]);
        }
    }
    let order = ParagraphBidiInfo::reorder_visual(&levels).into_iter();
    let sources: Vec<usize> = order.flat_map(|unit| units[unit].clone()).collect();
    let moved: Vec<Cell> = sources.iter().map(|&x| cells[x].clone()).collect();
    cells.clone_from_slice(&moved);
    sources
}

/// Reorders every row that has right-to-left letters, and moves the caret with its cell. Where the
/// terminal does that itself, it is only told where each isolate ends.
pub fn arrange(
    buffer: &mut Buffer,
    isolates: &[Isolate],
    caret: &mut Option<Position>,
    is_by_terminal: bool,
) {
    let columns = usize::from(buffer.area.width).max(1);
    for (cells, y) in buffer.content.chunks_mut(columns).zip(0..) {
        if !cells.iter().any(is_right_to_left) {
            continue;
        }
        let own = isolates.iter().filter(|own| own.area.y == y && own.area.width > 0);
        let own: Vec<_> = own
            .map(|own| (own.area.left().into()..own.area.right().into(), own.is_right_to_left))
            .collect();
        for (stretch, begins_right) in stretches(cells, &own) {
            let (start, cells) = (stretch.start, &mut cells[stretch]);
            if !cells.iter().any(is_right_to_left) {
                continue;
            } else if is_by_terminal {
                let last = cells.last_mut().filter(|_| !begins_right);
                last.into_iter().for_each(|cell| {
                    _ = cell.set_symbol(&format!("{}{LEFT_TO_RIGHT_MARK}", cell.symbol()))
                });
                continue;
            }
            let sources = reorder(cells, begins_right);
            if let Some(caret) = caret.as_mut().filter(|caret| caret.y == y)
                && let Some(to) = sources.iter().position(|&x| start + x == usize::from(caret.x))
            {
                caret.x = (start + to) as u16;
            }
        }
    }
}
