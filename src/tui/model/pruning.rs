//! The panel that shows what pruning costs and saves on the open treebank.

use ratatui::layout::Rect;

use crate::learn::{Fit, Pruner, TreeView, level_name};
use crate::tui::canvas::Canvas;
use crate::workbench::browser::PRUNED_MODEL;
use crate::workbench::{Workbench, counted, thousands};

/// From this width and height on, the cross-entropy is given too.
const ROOMY: u16 = 40;
const TALL: u16 = 12;

/// The share of the probability that goes to wrong choices, by the geometric mean of the rest.
fn doubt(fit: &Fit) -> f64 {
    100.0 * (1.0 - (-fit.cross_entropy()).exp2())
}

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, view: &TreeView, area: Rect) {
    let browser = &workbench.browser;
    let Some(pruning) = browser.pruning() else {
        let inside = canvas.frame(area, "Not pruned", "", false);
        let mut advice = format!(
            "This decision adds up the say of {}. Such boosted trees are not pruned.",
            counted(view.classifier().tree_count(), "small tree")
        );
        if browser.offers_visit() {
            let key = workbench.keymap.way_to("next-cut");
            advice += &format!("\n\n{key} shows a pruned question in {PRUNED_MODEL}.");
        }
        return canvas.advise(inside, &advice);
    };
    let title = match (pruning.pruner, pruning.level) {
        (Pruner::None, _) => "Not pruned".to_owned(),
        (pruner, level) => {
            format!("Pruner: {} {}", pruner.name(), level.map_or("…".to_owned(), level_name))
        }
    };
    let inside = canvas.frame(
        area,
        // The longest name and level need all of a narrow frame.
        if area.width < ROOMY { title.trim_start_matches("Pruner: ") } else { &title },
        if browser.is_repruned { "ctrl-s saves" } else { "p + -" },
        false,
    );
    let Some(fit) = browser.fit else { return canvas.advise(inside, "measuring…") };
    let mut row = canvas.row(inside, 0);
    row.put(&thousands(fit.nodes), "heading")
        .put(&format!(" of {} kept", counted(view.node_count(), "node")), "text");
    if fit.events == 0 {
        return canvas.advise(
            Rect { y: inside.y + 1, height: inside.height - 1, ..inside },
            "There is no gold here to measure it on.",
        );
    }
    let mut row = canvas.row(inside, 1);
    row.put(&format!("• {:.2}% errors", fit.error_rate()), "accent")
        .right(&format!("× {:.1}% doubt", doubt(&fit)), "warning");
    let used = 2 + u16::from(area.width >= ROOMY && area.height >= TALL);
    if used > 2 {
        let entropy = format!("cross-entropy {:.3} bits", fit.cross_entropy());
        canvas.row(inside, 2).right(&entropy, "faint");
    }
    let below = Rect { y: inside.y + used, height: inside.height - used, ..inside };
    if browser.curve.len() > 1 {
        plot(canvas, &browser.curve, fit, below);
    } else if pruning.pruner == Pruner::None {
        canvas.advise(below, "p chooses a pruner");
    }
}

/// Error and doubt against the number of nodes, each on its own scale. The size is
/// logarithmic.
fn plot(canvas: &mut Canvas, curve: &[(f64, Fit)], current: Fit, area: Rect) {
    let fits = || curve.iter().map(|&(_, fit)| fit).chain([current]);
    let range = |value: fn(&Fit) -> f64| {
        fits().fold((f64::MAX, f64::MIN), |(low, high), fit| {
            (low.min(value(&fit)), high.max(value(&fit)))
        })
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
        [(doubt as fn(&Fit) -> f64, "×", "warning"), (Fit::error_rate, "•", "accent")]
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
