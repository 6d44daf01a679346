//! The modification matrix as a heat map. Its rows line up with those of the arcs.

use ratatui::layout::{Margin, Rect};

use super::canvas::Canvas;
use crate::workbench::drawing::centred;
use crate::workbench::explaining::matrix::head_at;
use crate::workbench::{Pane, Target, Workbench};

const CELL: usize = 3;
/// The least width that leaves a pane of arcs readable.
const PANE: u16 = 48;

/// The columns that the matrix takes: what can be spared, or half while it is being walked.
pub fn width(workbench: &Workbench, area: Rect) -> u16 {
    let Some(graph) = workbench.compare.focused().and_then(|shown| shown.dependencies()) else {
        return 0;
    };
    // It keeps its place while a sentence's matrix is on its way.
    let is_coming =
        workbench.predictions.model().is_some_and(|model| model.dependency_parser().is_some());
    let wanted = (graph.units().len() * CELL + 4).clamp(34, usize::from(area.width)) as u16;
    match area.width.saturating_sub(PANE * workbench.compare.panes().count() as u16) {
        _ if !is_coming || workbench.compare.is_blind => 0,
        spare if spare >= 30 => wanted.min(spare),
        _ if workbench.matrix.column.is_some() => area.width / 2,
        _ => 0,
    }
}

/// `top` is the first unit that the panes show.
pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect, top: usize) {
    let (walked, (_, unit)) = (workbench.matrix.column, workbench.compare.cursor());
    let inside = canvas.frame(area, "", "", walked.is_some() && !workbench.why.is_focused);
    let mut foot = canvas.row(area.inner(Margin::new(1, 0)), usize::from(area.height) - 1);
    foot.put(" % for each head · • yours ", "faint");
    let Some(matrix) = workbench.modification_matrix() else { return };
    let own = workbench
        .compare
        .shown(Pane::Own)
        .or(workbench.compare.focused())
        .and_then(|shown| shown.dependencies());
    let head = own
        .filter(|graph| unit < graph.units().len())
        .and_then(|graph| graph.ancestors(unit).next());
    let fitting = usize::from(inside.width) / CELL;
    let first = centred(walked.or(head).unwrap_or(unit), matrix.len(), fitting);
    let columns = first..matrix.len().min(first + fitting);
    let mut heading = canvas.row(Rect { y: area.y, ..inside }, 0);
    for column in columns.clone() {
        heading.put(
            &format!("{:>CELL$}", column + 1),
            if walked == Some(column) { "key" } else { "faint" },
        );
    }
    for (x, sign, has_more) in
        [(inside.x - 1, "‹", first > 0), (inside.right(), "›", columns.end < matrix.len())]
    {
        if has_more {
            canvas.row(Rect { x, width: 1, ..area }, 0).put(sign, "accent");
        }
    }
    for (line, dependent) in inside.rows().zip(top..matrix.len()) {
        for (at, column) in columns.clone().enumerate() {
            let (head, theme) = (head_at(dependent, column), canvas.theme);
            let probability = matrix.probability(dependent, head);
            let figure = match probability {
                None => String::new(),
                Some(..0.005) => "·".to_owned(),
                Some(probability) => format!("{:.0}", (100.0 * probability).min(99.0)),
            };
            let is_own = own
                .and_then(|graph| graph.units().get(dependent))
                .is_some_and(|unit| unit.head == head);
            let style = match probability.filter(|&probability| probability >= 0.005) {
                _ if (dependent, Some(column)) == (unit, walked) => theme.get("cursor"),
                Some(probability) => theme.heat(0.1 + 0.9 * probability).unwrap_or_default(),
                None => theme.get(if dependent == unit { "accent" } else { "faint" }),
            };
            let cell = Rect { x: line.x + (at * CELL) as u16, width: CELL as u16, ..line };
            canvas
                .row(cell, 0)
                .styled(&format!("{}{figure:>2}", if is_own { "•" } else { " " }), style);
            canvas.targets.push((cell, Target::Cell(dependent, column)));
        }
    }
}
