//! One decision tree, as an outline of answers and questions.

use ratatui::layout::Rect;

use super::title;
use crate::learn::{NO_EFFECT, TreeNodeId, TreeView};
use crate::tui::canvas::Canvas;
use crate::tui::paragraph::{Line, Span, beside, hanging, line_width, plain, span};
use crate::wording::Task;
use crate::workbench::browser::Browser;
use crate::workbench::drawing::centred;
use crate::workbench::drawing::guide;
use crate::workbench::{Workbench, thousands};

/// The width of the column of training cases.
const CASES_WIDTH: usize = 10;

/// Which levels of the tree get a guide line, and how wide each is.
#[derive(Clone, Copy)]
struct Indentation {
    hidden: usize,
    step: usize,
    levels: usize,
}

impl Indentation {
    /// Only the depths around the cursor are indented, so that deep questions still have room.
    fn around_cursor(browser: &Browser, area: Rect) -> Self {
        let height = usize::from(area.height);
        let top = centred(browser.selected, browser.rows.len(), height);
        let depths = browser.rows[top..].iter().take(height).map(|&(_, depth)| depth);
        let (shallowest, deepest) = (depths.clone().min().unwrap_or(0), depths.max().unwrap_or(0));
        let room = usize::from(area.width) / 6;
        let step = if (deepest - shallowest) * 2 <= room { 2 } else { 1 };
        let for_cursor = browser.rows[browser.selected].1.saturating_sub(room * 2 / 3 / step);
        let hidden =
            shallowest.saturating_sub(1).max(for_cursor.min(deepest.saturating_sub(room / step)));
        Self { hidden, step, levels: room / step + 2 }
    }
}

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, area: Rect) {
    let (browser, classifier) = (&workbench.browser, view.classifier());
    let note = match classifier.tree_count() {
        1 => format!("decision {} of {}", browser.classifier + 1, browser.classifiers.len()),
        trees => format!("tree {} of {}", browser.tree + 1, thousands(trees)),
    };
    let inside = canvas.frame(area, &title(browser), &note, workbench.popups.is_empty());
    let columns = usize::from(inside.width);
    let mut heading = plain(Task::of(classifier.name()).title, "heading", columns);
    if let Some(decision) = &browser.decision {
        heading.extend(plain(
            format!("● marks the path for: {}", decision.title),
            "accent",
            columns,
        ));
    }
    let below = canvas.lines(inside, &heading);
    let mut last = canvas.row(inside, heading.len() - 1);
    let used = heading.last().map_or(0, |line| line_width(line));
    if last.skip(used).room() > "cases".len() {
        last.right("cases", "faint");
    }

    let indentation = Indentation::around_cursor(browser, below);
    let text_width = columns - CASES_WIDTH;
    canvas.tall_list(below, browser.rows.len(), browser.selected, |at| {
        let (id, _) = browser.rows[at];
        let [lead, margin] = guides(view, id, indentation);
        let lines = hanging(&lead, &margin, &text(browser, view, id), text_width);
        let cases = format!("{:>CASES_WIDTH$}", thousands(view.events(id)));
        let scope = if view.is_kept(id) { "faint" } else { "pruned" };
        beside(lines, text_width, vec![vec![span(cases, scope)]])
    });
}

/// What stands before a node's first line, which ends in the answer that leads to it, and before
/// its other lines.
fn guides(view: &TreeView, id: TreeNodeId, indentation: Indentation) -> [Line; 2] {
    let Indentation { hidden, step, levels } = indentation;
    let path = view.path_to(id);
    let depth = path.len() - 1;
    let is_yes = |at: usize| view.children(path[at - 1]).is_some_and(|[yes, _]| yes == path[at]);
    let [mut lead, margin] = [true, false].map(|is_first| {
        let level = |at| guide(is_first && at == depth, is_yes(at)).chars().take(step);
        let lines: String = (hidden + 1..=depth).take(levels).flat_map(level).collect();
        vec![span(lines, "tree.line")]
    });
    if depth > 0 {
        let (answer, scope) = if is_yes(depth) { ("yes ", "good") } else { ("no  ", "warning") };
        lead.push(span(answer, if view.is_kept(id) { scope } else { "pruned" }));
    }
    [lead, margin]
}

/// What happens at a node: a question, or where the walk ends, the likeliest outcome.
fn text(browser: &Browser, view: &TreeView, id: TreeNodeId) -> Vec<Span> {
    let (node, is_on_path) = (view.node(id), browser.path.contains(&id));
    let mut spans = Vec::from_iter(is_on_path.then(|| span("● ", "accent")));
    if !view.is_kept(id) {
        spans.push(span("┄ ", "pruned"));
    }
    if node.question.is_none() || view.is_cut(id) {
        let outcomes = view.outcomes(&node);
        let outcome = outcomes.first().map_or(NO_EFFECT.to_owned(), ToString::to_string);
        let scope = if view.is_kept(id) { "tree.tag" } else { "pruned" };
        spans.push(span(format!("→ {outcome} "), scope));
    }
    let Some(question) = node.question else { return spans };
    if view.is_cut(id) {
        spans.push(span("┄ pruned: ", "diff.detail"));
    }
    if !browser.is_open(id) {
        spans.push(span("+ ", "key"));
    }
    let scope = match () {
        () if id == browser.node() => "heading",
        () if !view.is_asked(id) => "pruned",
        () if is_on_path => "heading",
        () => "text",
    };
    spans.push(span(question, scope));
    spans
}
