//! The node under the cursor: why it was pruned, what it leads to, and the sentences that reach it.

use ratatui::layout::Rect;

use crate::learn::TreeView;
use crate::treebank::Annotation;
use crate::tui::canvas::{Canvas, Row, gauge};
use crate::tui::paragraph::{Line, hanging, paragraph, plain, span};
use crate::tui::wording::is_unspaced;
use crate::wording::Task;
use crate::workbench::drawing::width;
use crate::workbench::{Workbench, counted, item};

/// What a frame takes of an area's width and height.
const FRAME: (u16, u16) = (4, 2);
/// The panel grows to show so many sentences.
const FEWEST_SENTENCES: usize = 2;
/// With so many lines to spare, the outcomes get a bar each.
const LINES_FOR_BARS: usize = 8;
const MOST_BARS: usize = 4;
const BAR_WIDTH: usize = 12;
/// How many words stand before a case in its sentence, if there is room.
const WORDS_BEFORE: usize = 3;

/// The height at which the panel can say all that it must.
pub fn height_needed(workbench: &Workbench, view: &TreeView, width: u16) -> u16 {
    let lines = account(workbench, view, usize::from(width - FRAME.0), false);
    (lines.len() + FEWEST_SENTENCES) as u16 + FRAME.1
}

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, area: Rect) {
    let id = workbench.browser.node();
    let cases = counted(view.events(id) as usize, "training case");
    let title = if view.is_boosted() { format!("About {cases}") } else { cases };
    let inside = canvas.frame(area, &title, &format!("node {}", id.index()), false);
    let (columns, height) = (usize::from(inside.width), usize::from(inside.height));
    let mut lines = account(workbench, view, columns, false);
    if lines.len() + LINES_FOR_BARS <= height {
        lines = account(workbench, view, columns, true);
    }
    let below = canvas.lines(inside, &lines);
    sentences(canvas, workbench, view, below);
}

fn account(workbench: &Workbench, view: &TreeView, columns: usize, has_bars: bool) -> Vec<Line> {
    let id = workbench.browser.node();
    let node = view.node(id);
    let mut lines = Vec::new();
    lines.extend(view.why_pruned(id).into_iter().flat_map(|why| plain(why, "heading", columns)));
    let (lead, outcomes) =
        (if view.is_boosted() { "This tree's say: " } else { "So far: " }, view.outcomes(&node));
    if has_bars && !outcomes.is_empty() {
        for outcome in outcomes.iter().take(MOST_BARS) {
            let bar = gauge(outcome.size.abs().into(), BAR_WIDTH);
            let track = span("·".repeat(BAR_WIDTH - width(&bar)) + " ", "gauge.track");
            let bar = span(bar, if outcome.size < 0.0 { "gauge.against" } else { "gauge" });
            lines.extend(hanging(
                &[bar, track],
                &[],
                &[span(outcome.to_string(), "text")],
                columns,
            ));
        }
    } else {
        let spans = [span(lead, "faint"), span(view.leading_outcomes(&node), "text")];
        lines.extend(paragraph(&spans, columns));
    }
    lines.extend(plain(reach(workbench, view), "faint", columns));
    lines
}

/// How much of the open treebank comes this way.
fn reach(workbench: &Workbench, view: &TreeView) -> String {
    let (browser, id) = (&workbench.browser, workbench.browser.node());
    let Some(examples) = &browser.examples else { return "Looking for sentences…".to_owned() };
    let extent = match examples.sentences() {
        all if all == workbench.corpus.treebank.len() => "this treebank".to_owned(),
        some => format!("the first {}", counted(some, "sentence")),
    };
    let count = examples.reaching(id).len();
    let verb = match count {
        _ if view.is_cut(id) => "would have been asked it",
        _ if !view.is_kept(id) => "would have come here",
        0 | 1 => "comes here",
        _ => "come here",
    };
    let key = workbench.keymap.way_to("list-examples");
    match count {
        0 => format!("No case in {extent} {verb}."),
        _ => format!("{} in {extent} {verb}; {key} lists them:", counted(count, "case")),
    }
}

/// Some of those cases, each in its sentence and with what the treebank chose.
fn sentences(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, area: Rect) {
    let Some(examples) = &workbench.browser.examples else { return };
    let (reaching, rows) = (examples.reaching(workbench.browser.node()), usize::from(area.height));
    let every = (reaching.len() / rows.max(1)).max(1);
    let (task, classes) = (Task::of(view.classifier().name()), &view.classifier().schema().classes);
    let chosen = |class: u16| {
        let name = classes.names().get(usize::from(class));
        name.map_or_else(String::new, |name| format!("  {}", task.outcome(name)))
    };
    for (line, example) in area.rows().zip(reaching.step_by(every)) {
        let Some(annotation) = workbench.corpus.annotation(example.sentence) else { continue };
        let (mut row, chosen) = (canvas.row(line, 0), chosen(example.class));
        if 2 * width(&chosen) <= row.room() {
            row.right(&chosen, "tree.tag");
        }
        in_brackets(&mut row, annotation, example.item(annotation));
    }
}

/// An item in brackets, among as many whole words of its sentence as fit.
fn in_brackets(row: &mut Row, annotation: &Annotation, item: usize) {
    let (words, span) = (annotation.words(), item::span(annotation, item));
    let gap = if is_unspaced(annotation) { "" } else { " " };
    let own = format!("[{}]", item::words(annotation, item));
    let before = |from: usize| words[from..span.start].iter().map(|word| (*word, "faint"));
    let leaves_room = |&from: &usize| {
        let cells: usize = before(from).map(|(word, _)| width(word) + gap.len()).sum();
        cells + width(&own) + "… …".chars().count() <= row.room()
    };
    let first = (span.start.saturating_sub(WORDS_BEFORE)..span.start).find(leaves_room);
    let first = first.unwrap_or(span.start);
    row.put(if first > 0 { "… " } else { "" }, "faint");
    let after = words[span.end..].iter().map(|word| (*word, "faint"));
    for (word, scope) in
        before(first).chain(own.split(' ').map(|word| (word, "heading"))).chain(after)
    {
        if width(word) + gap.len() >= row.room() {
            row.put("…", "faint");
            return;
        }
        row.put(word, scope).put(gap, scope);
    }
}
