//! The panel that shows what pruning costs and saves on the open treebank.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::learn::{Fit, Pruner, TreeView};
use crate::workbench::browser::Browser;
use crate::workbench::{counted, thousands};

fn level_name(level: f64) -> String {
    if level > 0.0 && level < 0.001 {
        format!("{level:.0e}")
    } else {
        format!("{}", (level * 1000.0).round() / 1000.0)
    }
}

pub fn draw(canvas: &mut Canvas, browser: &Browser, view: &TreeView, area: Rect) {
    let Some(pruning) = browser.pruning() else {
        let inside = canvas.frame(area, "Ensemble", "", false);
        let size = [(view.classifier().tree_count(), "tree"), (view.classifier().nodes(), "node")]
            .map(|(size, noun)| counted(size, noun));
        let advice = "Each tree adds its leaf's scores, and none is pruned. To try pruning, M opens a single-tree model such as english-tree.";
        return canvas.advise(inside, &format!("{}\n\n{advice}", size.join(", ")));
    };
    let title = match (pruning.pruner, pruning.level) {
        (Pruner::None, _) => "Not pruned".to_owned(),
        (pruner, level) => format!("{} {}", pruner.name(), level.map_or("…".to_owned(), level_name)),
    };
    let inside =
        canvas.frame(area, &title, if browser.is_repruned { "ctrl-s saves" } else { "p + -" }, false);
    let Some(fit) = browser.fit else { return canvas.advise(inside, "measuring…") };
    let mut row = canvas.row(inside, 0);
    row.put(&thousands(fit.nodes), "heading")
        .put(&format!(" of {}", counted(view.node_count(), "node")), "text");
    if fit.events == 0 {
        return canvas.advise(
            Rect { y: inside.y + 1, height: inside.height - 1, ..inside },
            "There is no gold here to measure it on.",
        );
    }
    let mut row = canvas.row(inside, 1);
    row.put(&format!("• {:.2}% errors", fit.error_rate()), "accent")
        .right(&format!("× {:.3} bits", fit.cross_entropy()), "warning");
    let below = Rect { y: inside.y + 2, height: inside.height - 2, ..inside };
    if browser.curve.len() > 1 {
        plot(canvas, &browser.curve, fit, below);
    } else if pruning.pruner == Pruner::None {
        canvas.advise(below, "p chooses a pruner");
    }
}

/// Error and cross-entropy against the number of nodes, each on its own scale. The size is logarithmic.
fn plot(canvas: &mut Canvas, curve: &[(f64, Fit)], current: Fit, area: Rect) {
    let fits = || curve.iter().map(|&(_, fit)| fit).chain([current]);
    let range = |value: fn(&Fit) -> f64| {
        fits().fold((f64::MAX, f64::MIN), |(low, high), fit| (low.min(value(&fit)), high.max(value(&fit))))
    };
    let place = |value: fn(&Fit) -> f64, fit: &Fit, cells: u16| {
        let (low, high) = range(value);
        ((value(fit) - low) / (high - low).max(1e-9) * f64::from(cells - 1)).round() as usize
    };
    let size = |fit: &Fit| (fit.nodes as f64).ln();
    let inner = Rect { x: area.x + 6, width: area.width - 6, height: area.height - 1, ..area };
    let ((low, high), last) = (range(Fit::error_rate), usize::from(inner.height) - 1);
    for y in 0..=last {
        let label = if y == 0 {
            format!("{high:.1}%")
        } else if y == last {
            format!("{low:.1}%")
        } else {
            String::new()
        };
        canvas.row(area, y).put(&format!("{label:>5}"), "accent");
        canvas.row(inner, y).skip(place(size, &current, inner.width)).put("│", "tree.line");
    }
    for (value, sign, scope) in
        [(Fit::cross_entropy as fn(&Fit) -> f64, "×", "warning"), (Fit::error_rate, "•", "accent")]
    {
        for fit in fits() {
            let (x, y) = (place(size, &fit, inner.width), last - place(value, &fit, inner.height));
            canvas.row(inner, y).skip(x).put(sign, if fit == current { "cursor" } else { scope });
        }
    }
    let (fewest, most) = range(|fit| fit.nodes as f64);
    let axis = Rect { y: inner.bottom(), height: 1, ..inner };
    canvas
        .row(axis, 0)
        .put(&thousands(fewest), "faint")
        .right(&format!("{} nodes", thousands(most)), "faint");
}
