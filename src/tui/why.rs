//! The panel that explains the item under the cursor, and the n-best list beside it.

use ratatui::layout::Rect;

use super::canvas::{Canvas, gauge, wrapped};
use super::wording::lack_of_model;
use super::{notice, patterns};
use crate::why::{Detail, Kind, Line, Panel};
use crate::workbench::drawing::centred;
use crate::workbench::drawing::width;
use crate::workbench::{Target, Workbench};

/// The columns of a reason's side, and of the bar of its strength. A line's text comes after both.
const SIDE: usize = 7;
const BAR: usize = 3;
const MARGIN: usize = SIDE + BAR + 1;
/// The corners of a frame, and the spaces round its title.
const TITLE_TRIM: usize = 4;
/// From these widths on, there is room beside the explanation for the n-best, and for a pattern.
const WIDTH_FOR_PARSES: u16 = 150;
const WIDTH_FOR_PATTERN: u16 = 110;
const PATTERN_WIDTH: u16 = 30;

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, mut area: Rect) {
    let (why, compare, predictions) = (&workbench.why, &workbench.compare, &workbench.predictions);
    let lists_parses = workbench.parses().len() > 1 && workbench.rival().is_none();
    if area.width >= WIDTH_FOR_PARSES && lists_parses && !compare.is_blind && !why.is_focused {
        let width = area.width / 5;
        area.width -= width;
        parses(canvas, workbench, Rect { x: area.right(), width, ..area });
    }
    let is_awaited = predictions.best(compare.sentence).is_none() && !predictions.is_missing();
    let (title, advice) = match &why.panel {
        _ if compare.is_blind => ("", "The prediction is hidden. | shows it.".to_owned()),
        _ if predictions.model().is_none() => ("", lack_of_model(workbench)),
        Some(panel) => return explanation(canvas, workbench, panel, area),
        None if is_awaited => ("Why", "Parsing…".to_owned()),
        None if why.is_ready() => ("Why", "No decision of the model is about this.".to_owned()),
        None => ("Why", String::new()),
    };
    let inside = canvas.frame(area, title, "", false);
    canvas.advise(inside, &advice);
}

fn explanation(canvas: &mut Canvas, workbench: &Workbench, panel: &Panel, area: Rect) {
    let why = &workbench.why;
    let titles = panel.titles();
    let fits = |title: &String| width(title) + TITLE_TRIM <= usize::from(area.width);
    let title = titles.iter().position(fits).unwrap_or(titles.len() - 1);
    let names_topic = title == titles.len() - 1;
    let mut inside = canvas.frame(area, &titles[title], &note(workbench), why.is_focused);
    let noticed = notice::rows_from_why(workbench, canvas.buffer.area.width);
    inside.height = inside.height.saturating_sub(noticed);
    let own_pattern = why.account.as_ref().and_then(|account| account.own?.pattern);
    let pattern = own_pattern.and_then(|at| workbench.predictions.patterns().get(at));
    if let Some(pattern) = pattern.filter(|_| area.width >= WIDTH_FOR_PATTERN && !why.is_focused) {
        inside.width -= PATTERN_WIDTH + 2;
        let beside = Rect { x: inside.right() + 2, width: PATTERN_WIDTH, ..inside };
        patterns::fragment(canvas, pattern, beside);
    }

    let (columns, height) = (usize::from(inside.width), usize::from(inside.height));
    let lines_of = |detail| panel.lines(detail, names_topic);
    let fits = |detail| rows_of(&lines_of(detail), columns).len() <= height;
    let lines = lines_of(if why.is_focused { Detail::FULL } else { Detail::fitting(fits) });
    let rows = rows_of(&lines, columns);
    let selected = why.is_focused.then_some(why.row);
    let first_row = rows.iter().position(|row| Some(row.line) == selected).unwrap_or(0);
    let top = centred(first_row, rows.len(), height);
    for (place, row) in inside.rows().zip(&rows[top..]) {
        draw_row(canvas, place, &lines[row.line], row);
        let wider = Rect { x: place.x - 1, width: place.width + 2, ..place };
        if selected == Some(row.line) {
            canvas.row(wider, 0).put(if row.is_first { "▸" } else { "" }, "key");
            canvas.tint(wider, "selection");
        }
        let target = if why.is_focused { Target::Row(row.line) } else { Target::Command("why") };
        canvas.targets.push((wider, target));
    }
    canvas.scrollbar(inside, top, rows.len());
}

fn note(workbench: &Workbench) -> String {
    let why = &workbench.why;
    let mut notes = Vec::new();
    if workbench.predictions.file.is_some() || workbench.rival().is_some() {
        let model = workbench.predictions.model();
        notes.extend(model.map(|model| format!("the opinion of {}", model.name())));
    }
    let (pane, cursor) = workbench.compare.cursor();
    let confidence = workbench.viewer().signs(pane).confidence(cursor);
    // Beside one decision's probability, that of the whole bracket or link would puzzle a newcomer.
    let confidence = confidence.filter(|_| why.is_focused);
    notes.extend(confidence.map(|confidence| format!("node's confidence {confidence:.2}")));
    if why.cases.len() > 1 {
        notes.push(format!("decision {} of {}", why.chosen + 1, why.cases.len()));
    }
    notes.join(" · ")
}

/// One row of the screen, out of a line that may need several.
struct WrappedRow {
    line: usize,
    is_first: bool,
    text: String,
}

fn rows_of(lines: &[Line], columns: usize) -> Vec<WrappedRow> {
    let mut rows = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let margin = if line.is_full_width() { 0 } else { MARGIN };
        let room = columns.saturating_sub(margin).max(2);
        // The two sides of a choice are easier to compare on a row each than run together.
        let parts: Vec<&str> = match line.kind {
            Kind::Choice if width(&line.text) > room => line.text.split("  ").collect(),
            _ => vec![&line.text],
        };
        let texts = parts.into_iter().flat_map(|part| wrapped(part, room)).enumerate();
        rows.extend(texts.map(|(row, text)| WrappedRow { line: at, is_first: row == 0, text }));
    }
    rows
}

fn draw_row(canvas: &mut Canvas, place: Rect, line: &Line, wrapped: &WrappedRow) {
    let mut row = canvas.row(place, 0);
    let side = match line.kind {
        _ if line.label == "gold" => "diff.missing",
        Kind::Against => "gauge.against",
        _ => "gauge",
    };
    match line.strength {
        _ if line.is_full_width() => &mut row,
        _ if !wrapped.is_first => row.skip(MARGIN),
        Some(strength) => {
            // Even the weakest reason has a bar, so that it does not look like no reason.
            let bar = gauge(f64::from(strength).max(0.5 / BAR as f64), BAR);
            row.cell(line.label, SIDE, side).cell(&bar, BAR + 1, side)
        }
        None if line.kind == Kind::Item => row.skip(MARGIN - 2).put("› ", "faint"),
        None => row.cell(line.label, MARGIN, "accent"),
    };
    let scope = match line.kind {
        Kind::Choice => "heading",
        Kind::Warning => "warning",
        Kind::Faint => "faint",
        _ => "text",
    };
    row.put(&wrapped.text, scope);
}

fn parses(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let inside = canvas.frame(area, "Parses", "p steps", false);
    let (count, shown) = (workbench.parses().len(), workbench.compare.parse);
    let first = centred(shown, count, usize::from(inside.height));
    for (line, rank) in inside.rows().zip(first..count) {
        let mut row = canvas.row(line, 0);
        row.put(if rank == shown { "▸" } else { " " }, "key");
        row.put(
            &format!(
                "{:>3.0}% ",
                100.0
                    * workbench.predictions.share(workbench.compare.sentence, rank).unwrap_or(0.0)
            ),
            "faint",
        );
        row.put(&workbench.parses()[rank].summary, if rank == shown { "heading" } else { "text" });
        canvas.targets.push((line, Target::Parse(rank)));
    }
}
