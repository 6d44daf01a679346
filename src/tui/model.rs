//! The Model screen.

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::{Canvas, Row, centred, wrapped};
use super::chrome::lack_of_model;
use super::compare::is_unspaced;
use super::pruning;
use crate::learn::{NodeView, TreeNodeId, TreeView};
use crate::workbench::browser::Browser;
use crate::workbench::drawing::{clipped, guide, width};
use crate::workbench::{Workbench, counted, item, thousands};

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let browser = &workbench.browser;
    let Some(view) = &browser.view else {
        let inside = canvas.frame(area, "Model", "", false);
        let has_model = workbench.predictions.model().is_some();
        return canvas.advise(
            inside,
            &if has_model {
                "This model has no decision trees.".to_owned()
            } else {
                lack_of_model(workbench)
            },
        );
    };
    let lower = (area.height * 3 / 10).clamp(8, 15);
    let [upper, lower] = Layout::vertical([Constraint::Fill(1), Constraint::Length(lower)]).areas(area);
    let is_wide = area.width >= 130;
    let side = Constraint::Length(if is_wide { 48 } else { 0 });
    let [tree_area, side] = Layout::horizontal([Constraint::Fill(1), side]).areas(upper);
    let plot = Constraint::Length(if is_wide { 48 } else { 33 });
    let [node_area, plot] = Layout::horizontal([Constraint::Fill(1), plot]).areas(lower);
    tree(canvas, workbench, view, tree_area);
    node(canvas, workbench, view, node_area);
    if view.is_boosted() && !is_wide {
        features(canvas, browser, plot);
    } else {
        pruning::draw(canvas, browser, view, plot);
    }
    if is_wide {
        features(canvas, browser, side);
    }
}

fn tree(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, area: Rect) {
    let (browser, classifier) = (&workbench.browser, view.classifier());
    let title =
        format!("{} · {}", workbench.predictions.model().map_or("", |model| model.name()), classifier.name());
    let mut note = format!("classifier {}/{}", browser.classifier + 1, browser.classifiers.len());
    if classifier.tree_count() > 1 {
        note += &format!(" · tree {}/{}", browser.tree + 1, classifier.tree_count());
    }
    let inside = canvas.frame(area, &title, &note, workbench.popups.is_empty());
    let has_gain = inside.width >= 100;
    let mut heading = canvas.row(inside, 0);
    heading.right(if has_gain { "     gain" } else { "" }, "faint");
    heading.right(if view.is_boosted() { "events  adds most    " } else { "events  likeliest    " }, "faint");
    match browser.decision.as_ref() {
        Some(decision) => heading.put(&format!("● the path of {}", decision.title), "accent"),
        None => heading.put("answer, and the next question", "faint"),
    };

    let below = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    let top = centred(browser.selected, browser.rows.len(), usize::from(below.height));
    let depths = browser.rows[top..].iter().take(usize::from(below.height)).map(|&(_, depth)| depth);
    // Indentation is kept for the depths around the cursor, so that deep questions still have room.
    let (shallowest, deepest) = (depths.clone().min().unwrap_or(0), depths.max().unwrap_or(0));
    let room = usize::from(below.width) / 6;
    let step = if (deepest - shallowest) * 2 <= room { 2 } else { 1 };
    let hidden = shallowest.saturating_sub(1).max(
        browser.rows[browser.selected]
            .1
            .saturating_sub(room * 2 / 3 / step)
            .min(deepest.saturating_sub(room / step)),
    );
    canvas.list(below, browser.rows.len(), Some(browser.selected), |row, at| {
        let (id, depth) = browser.rows[at];
        let node = view.node(id);
        if has_gain {
            row.right(
                &if node.question.is_some() {
                    format!("{:>9}", gain(node.gain.into()))
                } else {
                    " ".repeat(9)
                },
                "faint",
            );
        }
        let scope = if view.is_kept(id) { "text" } else { "pruned" };
        let (class, value) = node.values.first().map_or(("", 0.0), |(class, value)| (class.as_str(), *value));
        let figure = if view.is_boosted() { format!("{value:+.2}") } else { format!(" {value:.2}") };
        let class = clipped(class, 7);
        row.right(&figure, scope).right(
            &format!("  {class}{}", " ".repeat(8 - width(&class))),
            if view.is_kept(id) { "tree.tag" } else { scope },
        );
        row.right(&format!(" {:>8}", thousands(node.events)), if view.is_kept(id) { "faint" } else { scope });
        let path = view.path_to(id);
        let is_yes = |at: usize| view.children(path[at - 1]).is_some_and(|[yes, _]| yes == path[at]);
        for at in (hidden + 1..=depth).take(room / step + 2) {
            row.put(&guide(at == depth, is_yes(at)).chars().take(step).collect::<String>(), "tree.line");
        }
        if depth > 0 {
            let answer = if is_yes(depth) { ("yes", "good") } else { ("no ", "warning") };
            row.put(answer.0, if view.is_kept(id) { answer.1 } else { scope }).skip(1);
        }
        question(row, browser, view, id, &node);
    });
}

fn gain(gain: f64) -> String {
    if gain < 100.0 { format!("{gain:.1}") } else { thousands(gain.round()) }
}

fn question(row: &mut Row, browser: &Browser, view: &TreeView, id: TreeNodeId, node: &NodeView) {
    let is_on_path = browser.path.contains(&id);
    if is_on_path {
        row.put("● ", "accent");
    }
    let Some(question) = &node.question else {
        row.put("leaf", if view.is_kept(id) { "faint" } else { "pruned" });
        return;
    };
    if !browser.is_open(id) {
        row.put("+ ", "key");
    }
    if let Some(cut) = node.cut.filter(|_| view.is_kept(id)) {
        let cut = if row.room() > 70 { format!("┄ pruned ({cut}): ") } else { format!("┄ {cut}: ") };
        row.put(&cut, "diff.detail");
    } else if !view.is_kept(id) {
        row.put("┄ ", "pruned");
    }
    let scope = match () {
        () if !view.is_asked(id) => "pruned",
        () if is_on_path => "heading",
        () => "text",
    };
    row.question(question, scope);
}

fn node(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, area: Rect) {
    let (browser, id) = (&workbench.browser, workbench.browser.node());
    let (node, path) = (view.node(id), view.path_to(id));
    let unit = if view.is_boosted() { "" } else { " bits" };
    let gained = node
        .question
        .as_ref()
        .map(|_| format!(" · gain {}{unit}", gain(node.gain.into())))
        .unwrap_or_default();
    let title = format!("{}{gained}", counted(node.events as usize, "event"));
    let inside = canvas.frame(area, &title, &format!("depth {}", path.len() - 1), false);
    let (columns, height) = (usize::from(inside.width), usize::from(inside.height));
    let question = node.question.as_deref().unwrap_or("A leaf: no more is asked.");
    let mut lines: Vec<_> = wrapped(question, columns).into_iter().map(|line| (line, "heading")).collect();
    // A long question matters more than the least likely classes.
    let most = height.saturating_sub(3).max(1);
    if lines.len() > most {
        lines.truncate(most);
        lines[most - 1].0 = clipped(&format!("{}…", lines[most - 1].0), columns);
    }
    let cut = path.iter().find_map(|&above| {
        Some((above, view.node(above).cut.filter(|_| !view.is_boosted())?)).filter(|_| !view.is_asked(id))
    });
    lines.extend(cut.map(|(above, cut)| {
        (format!("{}: {cut}", if above == id { "pruned" } else { "under a pruned question" }), "diff.detail")
    }));
    lines.iter().enumerate().for_each(|(y, (line, scope))| _ = canvas.row(inside, y).put(line, scope));

    let used = (lines.len() + usize::from(height > 8)) as u16;
    let below = Rect { y: inside.y + used, height: inside.height.saturating_sub(used), ..inside };
    let (bars, examples_area) = if columns >= 80 {
        (Rect { width: 36, ..below }, Rect { x: below.x + 39, width: below.width - 39, ..below })
    } else {
        (
            Rect { height: below.height.saturating_sub(1), ..below },
            Rect { y: below.bottom().saturating_sub(1), height: 1, ..below },
        )
    };
    let mut values = node.values.clone();
    values.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let scale =
        if view.is_boosted() { values.first().map_or(1.0, |value| value.1.abs().max(0.01)) } else { 1.0 };
    for (line, (class, value)) in bars.rows().zip(&values).filter(|(_, (_, value))| value.abs() >= 0.001) {
        let mut row = canvas.row(line, 0);
        row.right(&if view.is_boosted() { format!(" {value:+.2}") } else { format!(" {value:.3}") }, "text")
            .cell(class, 11, "tree.tag");
        row.skip(1);
        row.gauge(
            f64::from(value.abs() / scale),
            row.room(),
            if *value < 0.0 { "gauge.against" } else { "gauge" },
        );
    }
    examples(canvas, workbench, view, browser, examples_area);
}

/// Some events of the open treebank that reach the node, each in its sentence.
fn examples(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, browser: &Browser, area: Rect) {
    let Some(examples) = &browser.examples else {
        canvas.row(area, 0).put("looking for examples…", "faint");
        return;
    };
    let reaching = examples.reaching(browser.node());
    let (total, rows) = (reaching.len(), usize::from(area.height).saturating_sub(1));
    let extent = match examples.sentences() {
        all if all == workbench.treebank.len() => "this treebank".to_owned(),
        some => format!("the first {}", counted(some, "sentence")),
    };
    let advice = if total > 0 { " · s lists them" } else { "" };
    canvas.row(area, 0).put(&format!("{} in {extent}{advice}", thousands(total)), "faint");
    for (y, event) in reaching.step_by((total / rows.max(1)).max(1)).take(rows).enumerate() {
        let Some(annotation) = workbench.annotation(event.sentence) else { continue };
        let (words, span) = (annotation.words(), item::span(annotation, event.item(annotation)));
        let gap = if is_unspaced(annotation) { "" } else { " " };
        let class = view.classifier().schema().classes.names().get(usize::from(event.class));
        let mut row = canvas.row(area, y + 1);
        if let Some(class) = class {
            row.cell(class, 9, "tree.tag").skip(1);
        }
        row.put(&words[span.start.saturating_sub(2)..span.start].join(gap), "faint")
            .put(if span.start > 0 { gap } else { "" }, "faint");
        row.put(&item::words(annotation, event.item(annotation)), "heading").put(gap, "faint");
        row.put(&words[span.end..words.len().min(span.end + 14)].join(gap), "faint");
    }
}

fn features(canvas: &mut Canvas, browser: &Browser, area: Rect) {
    let inside = canvas.frame(area, "Asked about most", "I", false);
    let Some(ranking) = &browser.ranking else { return };
    let largest = ranking.features.first().map_or(1.0, |usage| usage.importance.max(1e-6));
    for (line, usage) in inside.rows().zip(&ranking.features) {
        let mut row = canvas.row(line, 0);
        if line.width > 40 {
            row.gauge(f64::from(usage.importance / largest), 3, "gauge");
        }
        row.put(&format!("{:>3.0}% ", 100.0 * usage.importance), "faint")
            .question(usage.text.trim_start_matches("the "), "text");
    }
}
