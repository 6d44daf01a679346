//! The Errors screen.

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::canvas::{Canvas, Row};
use super::paragraph::{Line, hanging, paragraph, span};
use super::sentences::in_context;
use super::wording::lack_of_model;
use crate::score::{Cell, Score, Table};
use crate::wording::Task;
use crate::workbench::drawing::{centred, clipped, width};
use crate::workbench::errors::Errors;
use crate::workbench::{Target, Workbench, counted, thousands};

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let errors = &workbench.errors;
    let Some(shown) = errors.shown() else {
        let inside = canvas.frame(area, "Errors", "", false);
        let advice = match () {
            () if workbench.predictions.is_missing() => lack_of_model(workbench),
            () if !workbench.jobs.is_idle() && workbench.corpus.has_gold() => "Parsing and scoring…".to_owned(),
            () => "Errors are measured against gold, and there is none yet.\nAccept or correct some sentences in Compare (2).".to_owned(),
        };
        return canvas.advise(inside, &advice);
    };
    let blame = blame(workbench, usize::from(area.inner(Margin::new(2, 0)).width));
    let heights = [
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length((area.height * 3 / 10).clamp(6, 14).max(blame.len() as u16 + 4)),
    ];
    let [summary, upper, lower] = Layout::vertical(heights).areas(area);
    let side = Constraint::Length(if area.width >= 110 { 36 } else { 0 });
    let [side, main] = Layout::horizontal([side, Constraint::Fill(1)]).areas(upper);
    let mut row = canvas.row(summary.inner(Margin::new(1, 0)), 0);
    match (errors.comparison(), &errors.score) {
        (Some(comparison), _) => _ = row.put(comparison, "heading"),
        (None, Some(score)) => scores(&mut row, workbench, score),
        (None, None) => {
            _ = row.put("With no model, only the gold is checked. T trains one.", "faint")
        }
    }

    let note = format!("table {} of {}", errors.table + 1, errors.tables().count());
    let inside = canvas.frame(main, &shown.title, &note, workbench.popups.is_empty());
    if shown.rows.first().is_some_and(|row| row.place.is_some()) {
        questions(canvas, shown, errors, inside);
    } else {
        table(canvas, shown, errors, inside);
    }
    if side.width > 0 {
        let inside = canvas.frame(side, "Tables", "tab", false);
        let top = centred(errors.table, errors.tables().count(), usize::from(inside.height));
        for (line, (at, table)) in inside.rows().zip(errors.tables().enumerate().skip(top)) {
            let (sign, scope) = if at == errors.table { ("▸ ", "key") } else { ("  ", "text") };
            canvas.row(line, 0).put(sign, scope).put(&table.title, scope);
            canvas.targets.push((line, Target::Table(at)));
        }
    }
    sites(canvas, workbench, &blame, lower);
}

fn scores(row: &mut Row, workbench: &Workbench, score: &Score) {
    let mut figures = Vec::new();
    if score.brackets.gold > 0 {
        figures.extend([
            ("F1", score.brackets.f1()),
            ("P", score.brackets.precision()),
            ("R", score.brackets.recall()),
        ]);
    }
    if score.links.gold > 0 {
        figures.extend([("UAS", score.heads.f1()), ("LAS", score.links.f1())]);
    }
    figures.push(("exact", score.exact_match()));
    // A dependency parser that is given its tags is not credited with them.
    if score.links.gold == 0 || score.tags.errors() > 0 {
        figures.push(("tags", score.tags.recall()));
    }
    for (name, figure) in figures {
        row.put(name, "faint").put(&format!(" {figure:.1}  "), "heading");
    }
    if workbench.models.has_learned_these(&workbench.predictions) {
        row.put("on its own training data", "warning");
        return;
    }
    let so_far =
        if workbench.predictions.done == workbench.corpus.treebank.len() { "" } else { " so far" };
    row.put(&format!("{}{so_far}", counted(score.sentences, "sentence")), "faint");
    workbench
        .predictions
        .source()
        .iter()
        .for_each(|source| _ = row.put(&format!(" · {source}"), "faint"));
}

fn text(cell: &Cell) -> String {
    if let Cell::Count(count) = cell { thousands(count) } else { cell.to_string() }
}

/// A table of questions. Each wraps, and has the decision that asks it below it.
fn questions(canvas: &mut Canvas, table: &Table, errors: &Errors, area: Rect) {
    let asked = table.columns.last().map_or("", String::as_str);
    let heading = format!("errors  {asked}, with the answer that misled");
    let (below, columns) =
        (canvas.lines(area, &[vec![span(heading, "faint")]]), usize::from(area.width));
    canvas.tall_list(below, table.rows.len(), errors.row, |at| {
        let row = &table.rows[at];
        let count = format!("{:>6}  ", thousands(row.sites.len()));
        let margin = span(" ".repeat(count.len()), "text");
        let question = span(row.cells.last().map(text).unwrap_or_default(), "text");
        let mut lines = hanging(&[span(count, "text")], &[], &[question], columns);
        if let Some(place) = &row.place {
            let decision = span(Task::of(&place.classifier).title, "faint");
            lines.extend(hanging(&[margin], &[], &[decision], columns));
        }
        lines
    });
}

fn table(canvas: &mut Canvas, table: &Table, errors: &Errors, area: Rect) {
    // Columns are measured on the first rows, so that a long table costs no more than a short one.
    let widest = |column: usize| {
        let cells = table.rows.iter().take(300).filter_map(|row| row.cells.get(column));
        cells
            .map(|cell| width(&text(cell)))
            .chain([width(&table.columns[column])])
            .max()
            .unwrap_or(0)
    };
    let mut widths: Vec<usize> = (0..table.columns.len()).map(widest).collect();
    while widths.iter().map(|cells| cells + 2).sum::<usize>() > usize::from(area.width) + 2
        && let Some(longest) = widths.iter_mut().max().filter(|longest| **longest > 8)
    {
        *longest -= 1;
    }
    let numeric: Vec<_> = (0..table.columns.len()).map(|column| table.is_numeric(column)).collect();
    let line = |row: &mut Row, texts: Vec<String>, scope: &str, cursor: Option<usize>| {
        for (column, (text, &cells)) in texts.iter().zip(&widths).enumerate() {
            let text = clipped(text, cells);
            let padding = if numeric[column] { cells.saturating_sub(width(&text)) } else { 0 };
            row.skip(padding)
                .cell(&text, cells - padding, if cursor == Some(column) { "key" } else { scope })
                .skip(2);
        }
    };
    line(&mut canvas.row(area, 0), table.columns.clone(), "faint", errors.column);
    let bars = table.bars();
    let below = Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area };
    canvas.list(below, table.rows.len(), Some(errors.row), |row, at| {
        line(row, table.rows[at].cells.iter().map(text).collect(), "text", None);
        if let Some(bars) = &bars {
            row.gauge(bars[at], row.room().min(48), "gauge");
        }
    });
    let top = centred(errors.row, table.rows.len(), usize::from(below.height));
    for &(column, _) in &table.figures {
        let x = below.x + widths[..column].iter().map(|cells| cells + 2).sum::<usize>() as u16;
        for (line, at) in below.rows().zip(top..table.rows.len()) {
            let cell = Rect { x, width: widths[column] as u16, ..line }.intersection(line);
            if (errors.row, errors.column) == (at, Some(column)) {
                canvas.tint(cell, "cursor.cell");
            }
            canvas.targets.push((cell, Target::Cell(at, column)));
        }
    }
}

/// The question most to blame for the selected row, unless the row is that question itself.
fn blame(workbench: &Workbench, columns: usize) -> Vec<Line> {
    let errors = &workbench.errors;
    let is_own = errors.selected().is_some_and(|row| row.place.is_some());
    let Some(question) = errors.culprit().filter(|_| !is_own).and_then(|row| row.cells.last())
    else {
        return Vec::new();
    };
    let spans = [
        span("Most to blame (", "faint"),
        span(workbench.keymap.way_to("blame"), "key"),
        span(" opens it): ", "faint"),
        span(question.to_string(), "diff.label"),
    ];
    paragraph(&spans, columns)
}

/// The first places that the selected row counts, and the question most to blame for them.
fn sites(canvas: &mut Canvas, workbench: &Workbench, blame: &[Line], area: Rect) {
    let (errors, places) = (&workbench.errors, workbench.errors.sites().count());
    let Some(table) = errors.shown() else { return };
    let figure =
        errors.column.map(|column| format!(" under {}", table.columns[column])).unwrap_or_default();
    let figures: Vec<_> =
        table.figures.iter().map(|&(column, _)| table.columns[column].as_str()).collect();
    let note = match places {
        _ if !figures.is_empty() => format!("←→ {}", figures.join(", ")),
        0 => String::new(),
        1 => "enter opens it".to_owned(),
        _ => "enter opens them".to_owned(),
    };
    let mut inside = canvas.frame(area, &(counted(places, "place") + &figure), &note, false);
    inside = canvas.lines(inside, blame);
    if places == 0 {
        canvas.advise(inside, "Nothing is wrong here.");
    }
    for (line, site) in inside.rows().zip(errors.sites()) {
        let mut row = canvas.row(line, 0);
        row.put(
            &format!(
                "{:>1$}  ",
                site.sentence + 1,
                workbench.corpus.treebank.len().to_string().len()
            ),
            "faint",
        );
        workbench.corpus.annotation(site.sentence).iter().for_each(|annotation| {
            in_context(&mut row, annotation, std::slice::from_ref(&site.words))
        });
    }
}
