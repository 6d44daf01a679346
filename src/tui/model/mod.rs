//! The Model screen.

mod node;
mod overview;
mod pruning;
#[cfg(test)]
mod tests;
mod tree;

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::Canvas;
use super::paragraph::{hanging, plain, span};
use super::wording::lack_of_model;
use crate::learn::TreeView;
use crate::workbench::Workbench;
use crate::workbench::browser::{Browser, Level};

/// From this width on, there is a column of panels on the right.
const WIDE: u16 = 130;
const SIDE_WIDTH: u16 = 48;
/// The width of the pruning panel where there is no such column.
const NARROW_PLOT_WIDTH: u16 = 33;
/// However much there is to say of a node, the tree keeps so many lines.
const LEAST_TREE_HEIGHT: u16 = 11;

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let browser = &workbench.browser;
    if browser.classifiers.is_empty() {
        let inside = canvas.frame(area, "Model", "", false);
        let advice = match browser.model {
            Some(_) => "This model has no decision trees.".to_owned(),
            None => lack_of_model(workbench),
        };
        return canvas.advise(inside, &advice);
    }
    let side = Constraint::Length(if area.width >= WIDE { SIDE_WIDTH } else { 0 });
    let [main, side] = Layout::horizontal([Constraint::Fill(1), side]).areas(area);
    match browser.view.as_ref().filter(|_| browser.level != Level::Overview) {
        Some(view) => trees(canvas, workbench, view, main, side),
        None => {
            overview::draw(canvas, workbench, main);
            features(canvas, workbench, side);
        }
    }
}

fn trees(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, main: Rect, side: Rect) {
    let browser = &workbench.browser;
    let usual = (main.height * 3 / 10).clamp(8, 15);
    // In a narrow window the plot waits until it is asked for, as the node needs the room.
    let has_plot_below = side.is_empty() && browser.is_pruning() && browser.pruning().is_some();
    let plot_width = if has_plot_below { NARROW_PLOT_WIDTH } else { 0 };
    let needed = node::height_needed(workbench, view, main.width - plot_width);
    let height = needed.min(main.height.saturating_sub(LEAST_TREE_HEIGHT)).max(usual);
    let [upper, lower] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]).areas(main);
    let [node_area, plot] =
        Layout::horizontal([Constraint::Fill(1), Constraint::Length(plot_width)]).areas(lower);
    tree::draw(canvas, workbench, view, upper);
    node::draw(canvas, workbench, view, node_area);
    if has_plot_below {
        pruning::draw(canvas, workbench, view, plot);
    } else if !side.is_empty() {
        let [upper, lower] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]).areas(side);
        features(canvas, workbench, upper);
        pruning::draw(canvas, workbench, view, lower);
    }
}

/// The model's name, which also says so if another model does the parsing.
fn title(browser: &Browser) -> String {
    let name = browser.model.as_ref().map_or("", |model| model.name());
    match &browser.parser {
        Some(parser) => format!("{name}, only on show: {} still parses", parser.name()),
        None => name.to_owned(),
    }
}

/// As many as fit of the things that the selected decision asks about.
fn features(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    if area.is_empty() {
        return;
    }
    let (browser, key) = (&workbench.browser, workbench.keymap.way_to("features"));
    let inside = canvas.frame(area, "Asked about most", &format!("{key} lists all"), false);
    let Some(summary) = &browser.summaries[browser.classifier] else { return };
    let columns = usize::from(inside.width);
    let mut rest = canvas.lines(inside, &plain("By share of what was learned", "faint", columns));
    for usage in summary.features.iter().filter(|usage| usage.asked > 0) {
        let share = span(format!("{:>4.1}% ", 100.0 * usage.importance), "accent");
        let lines = hanging(&[share], &[], &[span(&usage.text, "text")], columns);
        if lines.len() > usize::from(rest.height) {
            break;
        }
        rest = canvas.lines(rest, &lines);
    }
}
