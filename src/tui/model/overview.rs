//! The list of a model's decisions.

use ratatui::layout::Rect;

use super::title;
use crate::tui::canvas::Canvas;
use crate::tui::paragraph::{Line, Span, hanging, paragraph, plain, span};
use crate::wording::{Task, percent};
use crate::workbench::browser::PRUNED_MODEL;
use crate::workbench::{Workbench, counted, thousands};

/// From this height on, a blank line parts the decisions.
const ROOMY: u16 = 30;

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let browser = &workbench.browser;
    let count = browser.classifiers.len();
    let note = format!("decision {} of {count}", browser.classifier + 1);
    let inside = canvas.frame(area, &title(browser), &note, workbench.popups.is_empty());
    let columns = usize::from(inside.width);
    let mut opening = paragraph(&introduction(workbench), columns);
    opening.push(Line::new());
    let below = canvas.lines(inside, &opening);
    canvas.tall_list(below, count, browser.classifier, |at| {
        let mut lines = plain(Task::of(browser.classifiers[at].name()).title, "heading", columns);
        let indented = |spans: &[Span]| hanging(&[span("  ", "text")], &[], spans, columns);
        if let Some(summary) = &browser.summaries[at] {
            if let Some(question) = &summary.asks_most {
                lines.extend(indented(&[span("Asks most: ", "accent"), span(question, "text")]));
            }
            lines.extend(indented(&[span(summary.size(), "faint")]));
        }
        lines.extend((area.height >= ROOMY).then(Line::new));
        lines
    });
}

/// How the model decides, how much pruning took, and the key that shows what it took.
fn introduction(workbench: &Workbench) -> Vec<Span> {
    let browser = &workbench.browser;
    let text = |text: &str| span(text, "text");
    let key = span(workbench.keymap.way_to("next-cut"), "key");
    let kinds = counted(browser.classifiers.len(), "kind");
    if browser.is_boosted() {
        let mut spans = vec![text(&format!(
            "This model makes {kinds} of decision, each by adding up many small trees of \
            yes-or-no questions. Such boosted trees have nothing pruned to show."
        ))];
        if browser.offers_visit() {
            let offer = format!(" shows a pruned question in {PRUNED_MODEL}; your parser stays.");
            spans.extend([text(" "), key, text(&offer)]);
        }
        return spans;
    }
    let mut spans = vec![text(&format!(
        "This model makes {kinds} of decision, each by following yes-or-no questions down a tree."
    ))];
    let counts = browser.summaries.iter().try_fold((0, 0), |(asked, pruned), summary| {
        summary.as_ref().map(|own| (asked + own.asked, pruned + own.pruned))
    });
    match counts {
        Some((_, 0)) => spans.push(text(" No question was pruned.")),
        Some((asked, pruned)) => {
            let took = format!(
                " Pruning took {} of the {} that training had found ({}). ",
                thousands(pruned),
                counted(asked + pruned, "question"),
                percent(pruned as f32 / (asked + pruned) as f32)
            );
            spans.extend([text(&took), key, text(" shows one, and why it went.")]);
        }
        None => {}
    }
    spans
}
