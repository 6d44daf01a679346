//! The Patterns screen.

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::Canvas;
use super::pane::{Lighting, origin, paint};
use super::sentences::in_context;
use super::wording::lack_of_model;
use crate::empties::Pattern;
use crate::model::Recipe;
use crate::score::percent;
use crate::workbench::drawing::{Signs, TopDown};
use crate::workbench::patterns::Shown;
use crate::workbench::{Workbench, thousands};

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let (state, all) = (&workbench.patterns, workbench.predictions.patterns());
    if all.is_empty() {
        let inside = canvas.frame(area, "Patterns", "", false);
        let advice = match workbench.predictions.model() {
            Some(model) => format!(
                "{} has no empty-node patterns. They are learned from phrase trees with traces.\nM opens another model.",
                model.name()
            ),
            None => lack_of_model(workbench),
        };
        return canvas.advise(inside, &advice);
    }
    let [list, detail] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(area.height * 9 / 20)])
            .areas(area);
    let kept = all.iter().filter(|pattern| pattern.kept).count();
    let order = if state.is_by_rank { "rank" } else { "count" };
    let title = match state.shown {
        Shown::All => "Patterns",
        Shown::Kept => "Kept patterns",
        Shown::Discarded => "Discarded patterns",
    };
    let inside = canvas.frame(
        list,
        title,
        &format!(
            "by {order} · {} kept · {} discarded",
            thousands(kept),
            thousands(all.len() - kept)
        ),
        true,
    );
    canvas.row(inside, 0).put("rank   count   match  right  pattern", "faint");
    let below = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    canvas.list(below, state.rows.len(), Some(state.selected), |row, at| {
        let pattern = &all[state.rows[at]];
        let (rank, scope) = if pattern.kept {
            ((state.rows[at] + 1).to_string(), "text")
        } else {
            ("✗".to_owned(), "pruned")
        };
        row.put(&format!("{rank:>4}"), "faint").put(
            &format!("{:>8}{:>8}", thousands(pattern.count), thousands(pattern.matches)),
            scope,
        );
        row.put(
            &format!("{:>6.0}%  ", percent(pattern.count as usize, pattern.matches as usize)),
            scope,
        );
        row.put(&pattern.to_string(), scope);
    });
    let Some(pattern) = state.pattern().map(|at| &all[at]) else {
        return canvas.advise(below, "There are none. Tab shows the others.");
    };
    let [drawn, found] = Layout::horizontal([Constraint::Fill(1); 2]).areas(detail);
    let is_weighed = workbench
        .predictions
        .model()
        .is_some_and(|model| model.provenance().recipe == Recipe::Boosted);
    let note = if is_weighed && pattern.kept { "trees judge each match" } else { "" };
    let inside = canvas.frame(
        drawn,
        if pattern.kept { "Kept" } else { "Discarded: too seldom right" },
        note,
        false,
    );
    fragment(canvas, pattern, inside);
    occurrences(canvas, workbench, found);
}

pub fn fragment(canvas: &mut Canvas, pattern: &Pattern, area: Rect) {
    let tree = pattern.tree();
    let measured = |gap| TopDown::measure(&tree, Signs::default(), gap);
    let measured = Some(measured(3))
        .filter(|wide| wide.width() <= usize::from(area.width))
        .unwrap_or_else(|| measured(1));
    let drawing = measured.draw(measured.height(true) <= usize::from(area.height));
    paint(canvas, area, &drawing, &Lighting::default(), origin(&drawing, None, area, true));
}

fn occurrences(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let [Some(right), Some(wrong)] =
        [true, false].map(|are_right| workbench.patterns.occurrences(are_right))
    else {
        let inside = canvas.frame(area, "In this treebank", "", false);
        return canvas.advise(inside, "searching…");
    };
    let inside = canvas.frame(
        area,
        "Here",
        &format!("{} right · {} wrong", thousands(right.len()), thousands(wrong.len())),
        false,
    );
    if right.is_empty() && wrong.is_empty() {
        let advice = match workbench.corpus.has_gold() {
            true => "It matches nowhere in this treebank.",
            false => "Matches are looked for in gold trees, and there are none yet.",
        };
        return canvas.advise(inside, advice);
    }
    let rows = usize::from(inside.height);
    let rights =
        right.iter().take(rows - wrong.len().min(rows / 2)).map(|place| (place, "✓ ", "good"));
    for (line, (place, sign, scope)) in
        inside.rows().zip(rights.chain(wrong.iter().map(|place| (place, "✗ ", "gauge.against"))))
    {
        let Some(annotation) = workbench.corpus.annotation(place.sentence) else { continue };
        in_context(canvas.row(line, 0).put(sign, scope), annotation, &[place.words(annotation)]);
    }
}
