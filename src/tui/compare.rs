//! The Compare screen.

use ratatui::layout::{Constraint, Layout as Split, Margin, Rect};

use super::canvas::{Canvas, wrapped};
use super::pane::{Lighting, origin, paint};
use super::wording::{CONFLICT, badge, measure, probability};
use super::{matrix, sentence_strip, why};
use crate::treebank::Annotation;
use crate::treebank::dependency::{Column, UnitKind};
use crate::workbench::Layout;
use crate::workbench::comparing::view::View;
use crate::workbench::drawing::clipped;
use crate::workbench::popup::Popup;
use crate::workbench::{Pane, Workbench};

/// The height of the panel under the trees. An explanation needs more rows than a list does, but
/// whoever annotates raw text needs them more for the tree.
pub fn panel_height(workbench: &Workbench, body: Rect) -> u16 {
    let explains = workbench.predictions.absence.is_none()
        && !workbench.compare.hides_why
        && !workbench.compare.is_blind
        && !workbench.corpus.is_raw_text(workbench.compare.sentence);
    (body.height * 3 / 10).clamp(if explains { 10 } else { 7 }, 14)
}

/// `dock` is the height that a pop-up takes in place of the explanation.
pub fn draw(canvas: &mut Canvas, workbench: &mut Workbench, body: Rect, dock: u16) {
    if workbench.corpus.treebank.is_empty() && workbench.compare.focused().is_none() {
        let inside = canvas.frame(body, "", "", false);
        return canvas.advise(inside, "There are no sentences here.\nO opens another file.");
    }
    // Where there is nothing to explain, the trees have the room.
    let resting = match () {
        () if workbench.compare.hides_why || workbench.compare.focused().is_none() => 0,
        () if workbench.compare.is_blind => 3,
        () if workbench.predictions.model().is_none()
            && workbench.predictions.absence.is_some() =>
        {
            4
        }
        () => panel_height(workbench, body),
    };
    let lower = match dock {
        0 if workbench.why.is_focused => body.height * 7 / 10,
        _ => resting.max(dock),
    };
    let heights = [Constraint::Length(2), Constraint::Fill(1), Constraint::Length(lower)];
    let [strip, mut trees, mut panel] = Split::vertical(heights).areas(body);
    let matrix_width = matrix::width(workbench, trees);
    trees.width -= matrix_width;
    // The enlarged explanation covers the trees, and does not make them change their layout.
    let rows = if workbench.why.is_focused { body.height - 2 - resting } else { trees.height };
    workbench.compare.room = (usize::from(trees.width), usize::from(rows));

    let workbench = &*workbench;
    sentence_strip::draw(canvas, workbench, strip.inner(Margin::new(1, 0)));
    let view = workbench.viewer().view();
    if workbench.why.panel.is_some()
        && resting == panel_height(workbench, body)
        && matrix_width == 0
    {
        let spare = trees.height.saturating_sub(height_needed(&view));
        (trees.height, panel.y, panel.height) =
            (trees.height - spare, panel.y - spare, panel.height + spare);
    }
    let top = panes(canvas, workbench, &view, trees);
    if matrix_width > 0 {
        matrix::draw(
            canvas,
            workbench,
            Rect { x: trees.right(), width: matrix_width, ..trees },
            top,
        );
    }
    if dock + 3 <= panel.height {
        why::draw(canvas, workbench, Rect { height: panel.height - dock, ..panel });
    }
}

/// The rows that the panes fill, with their frames. The explanation gets the rest.
fn height_needed(view: &View) -> u16 {
    let tallest = view.panes.iter().map(|(_, drawing)| drawing.rows.len() + 2).max();
    let stacked = if view.is_stacked { view.panes.len() } else { 1 };
    tallest.and_then(|rows| u16::try_from(rows * stacked).ok()).unwrap_or(u16::MAX)
}

/// Returns the first row that shows.
fn panes(canvas: &mut Canvas, workbench: &Workbench, view: &View, area: Rect) -> usize {
    let compare = &workbench.compare;
    if view.panes.is_empty() {
        unreadable(canvas, workbench, area);
        return 0;
    }
    let shares = vec![Constraint::Fill(1); view.panes.len()];
    let areas = if view.is_stacked { Split::vertical(shares) } else { Split::horizontal(shares) }
        .split(area);
    let mut top = 0;
    for ((pane, drawing), &frame) in view.panes.iter().zip(areas.iter()) {
        let Some(annotation) = compare.shown(*pane) else { continue };
        let is_focused = compare.cursor().0 == *pane
            && !workbench.why.is_focused
            && workbench.matrix.column.is_none();
        let (mut title, note, remark) = headings(workbench, *pane, annotation);
        let is_contest = matches!(workbench.popups.last(), Some(Popup::Conflict(_)));
        if view.layout == Layout::TopDown
            && view.panes.len() < compare.panes().count()
            && !is_contest
        {
            title += if *pane == Pane::Own { " = Predicted" } else { " = Gold" };
        }
        let inside = canvas.frame(frame, &title, &note, is_focused);
        // Rows that line up scroll together.
        let leader = if view.layout == Layout::TopDown { *pane } else { compare.cursor().0 };
        let led = view.drawing(leader).unwrap_or(drawing);
        let sheet =
            if view.layout == Layout::TopDown { frame.inner(Margin::new(1, 1)) } else { inside };
        let origin = origin(led, compare.cursor_in(leader), sheet, view.layout == Layout::TopDown);
        paint(canvas, sheet, drawing, &Lighting::of(workbench, *pane, annotation), origin);
        if let Some((remark, scope)) =
            remark.or_else(|| columns(annotation, compare.cursor_in(*pane)?))
        {
            let border = frame.inner(Margin::new(1, 0));
            canvas.row(border, usize::from(frame.height) - 1).put(&format!(" {remark} "), scope);
        }
        top = origin.1.max(0) as usize;
        if frame.right() == area.right() {
            canvas.scrollbar(inside, top, drawing.rows.len());
        }
    }
    top
}

fn unreadable(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let (treebank, sentence) = (&workbench.corpus.treebank, workbench.compare.sentence);
    let inside = canvas.frame(area, "This sentence could not be read", "", true);
    let path = treebank.document(sentence).path().display();
    let cause = match treebank.original(sentence).fault() {
        Some(fault) => format!("{path}:{}: {}", fault.line, fault.cause),
        None => {
            format!("{path}:{}: a parser marked it as failed", treebank.original(sentence).line())
        }
    };
    let cause = wrapped(&cause, usize::from(inside.width));
    cause.iter().enumerate().for_each(|(y, line)| _ = canvas.row(inside, y).put(line, "error"));
    canvas
        .row(inside, cause.len())
        .put("b edits its text. Until then it is kept as it is.", "faint");
    for (y, line) in treebank.source(sentence).lines().take(usize::from(inside.height)).enumerate()
    {
        canvas.row(inside, y + cause.len() + 2).put(&line.replace('\t', "        "), "text");
    }
}

type Remark = Option<(String, &'static str)>;

/// The columns of a word of CoNLL-U that its row has no room for.
fn columns(annotation: &Annotation, word: usize) -> Remark {
    use Column::{Enhanced, Features, FineTag, Lemma, Misc};
    let graph = annotation.dependencies().filter(|graph| graph.kind() == UnitKind::Word)?;
    let values =
        [Lemma, FineTag, Features, Enhanced, Misc].map(|column| graph.column(word, 0, column));
    let values: Vec<_> =
        values.into_iter().flatten().filter(|value| !matches!(*value, "" | "_")).collect();
    (!values.is_empty()).then(|| (values.join(" · "), "faint"))
}

/// A pane's title, the note at its right, and a remark for its lower border.
fn headings(
    workbench: &Workbench,
    pane: Pane,
    annotation: &Annotation,
) -> (String, String, Remark) {
    if matches!(workbench.popups.last(), Some(Popup::Rewrite(_) | Popup::SameFault(_))) {
        return (
            if pane == Pane::Own { "Before" } else { "After" }.to_owned(),
            String::new(),
            None,
        );
    }
    if let Some(Popup::Conflict(contest)) = workbench.popups.last() {
        let (title, note) = contest.headings[pane as usize].clone();
        return (title, note, None);
    }
    let sentence = workbench.compare.sentence;
    if pane == Pane::Own {
        let review = workbench.corpus.review(sentence);
        let name = match annotation {
            _ if workbench.compare.is_previewing() => "Preview",
            _ if annotation.is_unanalysed() => "Text",
            _ if workbench.corpus.is_raw_text(sentence) => "Yours",
            _ => "Gold",
        };
        let by = workbench.corpus.treebank.author(sentence);
        let is_disputed = workbench.rivals().iter().any(|rival| rival.is_person);
        let name = by.filter(|_| is_disputed && name != "Preview").unwrap_or(name);
        let by = by.filter(|&by| by != workbench.corpus.treebank.annotator() && !is_disputed);
        let by = by.map(|by| format!(" by {by}")).unwrap_or_default();
        let state = review
            .map(|review| badge(review.verdict))
            .map(|(sign, state, _)| format!("{sign} {state}{by}"));
        let comment =
            review.filter(|review| !review.comment.is_empty()).map(|review| review.comment.clone());
        let failure =
            workbench.predictions.best(sentence).and_then(|best| best.parse.as_ref().err());
        let contested = || {
            format!(
                "{} in conflict; {} shows both sides",
                CONFLICT.0,
                workbench.keymap.way_to("conflicts")
            )
        };
        let remark = (workbench.corpus.treebank.is_contested(sentence).then(contested))
            .or(comment)
            .or_else(|| workbench.validity.summary(&workbench.compare))
            .or(failure.map(|cause| format!("no prediction: {cause}")))
            .map(|remark| (remark, "warning"));
        let line = || format!("line {}", workbench.corpus.treebank.original(sentence).line());
        return (name.to_owned(), state.unwrap_or_else(line), remark);
    }
    let (compare, rival) = (&workbench.compare, workbench.rival());
    let parse = workbench.predictions.parse(&workbench.compare).filter(|_| rival.is_none());
    let mut notes = Vec::from_iter(
        compare.score.map(|score| format!("{} {:.0}", measure(annotation), score.floor())),
    );
    if let Some(parse) = parse {
        if workbench.parses().len() > 1 {
            notes.push(format!("{}/{}", compare.parse + 1, workbench.parses().len()));
        }
        if compare.room.0 >= 120 || compare.panes().count() == 1 {
            notes.extend(parse.log_probability.map(|log| format!("p {}", probability(log.exp()))));
            notes.extend(workbench.predictions.source().map(str::to_owned));
        } else {
            notes.extend(workbench.predictions.file.as_deref().map(|file| clipped(file, 14)));
        }
    }
    let proof = parse.and_then(|parse| match (&parse.fallback, parse.is_proved_best) {
        (Some(fallback), _) => Some((fallback.to_string(), "warning")),
        (_, Some(true)) => Some(("proved best".to_owned(), "faint")),
        (_, Some(false)) if compare.parse == 0 => Some(("not proved best".to_owned(), "faint")),
        _ => None,
    });
    let title = match rival {
        _ if workbench.repairs.repaired().is_some() => "Repaired",
        Some(rival) => &*rival.name,
        None => "Predicted",
    };
    let remark =
        workbench.repairs.summary(&workbench.compare).map(|error| (error, "diff.label")).or(proof);
    (title.to_owned(), notes.join(" · "), remark)
}
