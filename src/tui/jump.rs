//! The numbered list of likely fixes, below the trees.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::workbench::drawing::{clipped, width};
use crate::workbench::popup::Jump;
use crate::workbench::{Target, item};

/// The narrowest that a fix's words are given, so that the probabilities line up.
const FEWEST_COLUMNS: usize = 36;

fn percentage(probability: f32) -> String {
    match 100.0 * probability {
        0.0 => String::new(),
        ..1.0 => "<1%".to_owned(),
        percent => format!("{percent:.0}%"),
    }
}

pub fn draw(canvas: &mut Canvas, jump: &Jump, area: Rect) {
    let title = match jump.at {
        Some(at) => format!("Fixes at {}", clipped(&item::describe(&jump.annotation, at), 40)),
        None => "Likely fixes".to_owned(),
    };
    let listed = jump.listed();
    let hidden = listed.len().saturating_sub(usize::from(area.height.saturating_sub(2)));
    let note = if hidden > 0 { format!("↓ {hidden} more") } else { String::new() };
    let inside = canvas.overlay(area, &title, &note, true);
    if jump.fixes.is_some() && listed.is_empty() {
        return canvas.advise(inside, jump.absence);
    }
    let widest = listed.iter().map(|fix| width(&fix.text)).fold(FEWEST_COLUMNS, usize::max);
    let columns = widest.min(usize::from(inside.width) - "9  100%".len());
    canvas.list(inside, listed.len(), jump.selected, |row, at| {
        row.put(&(at + 1).to_string(), "key").skip(1).cell(&listed[at].text, columns, "text");
        row.put(&format!("{:>5}", percentage(listed[at].probability)), "faint");
    });
    if jump.selected.is_none() {
        canvas
            .targets
            .extend(inside.rows().zip(0..listed.len()).map(|(line, at)| (line, Target::Row(at))));
    }
}
