//! The message that answers the last key, which lies over the lowest border.

use ratatui::layout::Rect;

use super::canvas::{Canvas, wrapped};
use crate::workbench::{Screen, Tone, Workbench};

const MOST_ROWS: usize = 6;
/// The Why panel gives up this many rows to a long notice. A longer one gets a box.
const MOST_ROWS_FROM_WHY: usize = 2;
/// A frame's two sides, with their margins.
const TRIM: usize = 4;

pub fn shown(workbench: &Workbench) -> Option<(Tone, &str)> {
    let is_true_yet = |(tone, _): &(Tone, _)| *tone != Tone::Done || !workbench.corpus.is_saving();
    workbench.notices.shown().map(|(tone, text)| (*tone, text.as_str())).filter(is_true_yet)
}

fn rows(text: &str, columns: u16) -> Vec<String> {
    let rows = text.lines().flat_map(|line| wrapped(line, usize::from(columns) - TRIM));
    rows.take(MOST_ROWS).collect()
}

/// How many of the Why panel's last rows the notice takes, so that it covers none of its lines.
pub fn rows_from_why(workbench: &Workbench, columns: u16) -> u16 {
    let has_why = workbench.screens.current() == Screen::Compare
        && workbench.popups.is_empty()
        && workbench.why.panel.is_some()
        && !workbench.compare.hides_why;
    let extra = shown(workbench).map_or(0, |(_, text)| rows(text, columns).len().saturating_sub(1));
    if has_why && extra <= MOST_ROWS_FROM_WHY { extra as u16 } else { 0 }
}

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, body: Rect, (tone, text): (Tone, &str)) {
    let scope = match tone {
        Tone::Done => "good",
        Tone::Warning => "warning",
        Tone::Failure => "error",
    };
    let rows = rows(text, body.width);
    let height = rows.len() as u16;
    let area = if height == 1 + rows_from_why(workbench, body.width) {
        Rect { x: body.x + 1, y: body.bottom() - height, width: body.width - 2, height }
    } else {
        // The box lets all of it be read, whatever is below.
        let frame = Rect { y: body.bottom() - height - 2, height: height + 2, ..body };
        let inside = canvas.overlay(frame, "", "", false);
        Rect { x: inside.x - 1, width: inside.width + 2, ..inside }
    };
    for (y, row) in rows.iter().enumerate() {
        canvas.row(area, y).put(&format!(" {} ", row.trim_end()), scope);
    }
}
