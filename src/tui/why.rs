//! The panel that explains the item under the cursor, and the n-best list beside it.

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::{Canvas, Row, centred, wrapped};
use super::chrome::lack_of_model;
use super::patterns;
use crate::learn::{Evidence, Explanation};
use crate::workbench::drawing::{clipped, width};
use crate::workbench::why::Why;
use crate::workbench::{Pane, Target, Workbench, item, thousands};

/// A probability in four characters, or in scientific notation where that would show nothing.
pub fn probability(value: impl Into<f64>) -> String {
    match value.into() {
        value if value > 0.0 && value < 0.005 => format!("{value:.0e}"),
        value => format!("{value:.2}"),
    }
}

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, mut area: Rect) {
    let (why, compare) = (&workbench.why, &workbench.compare);
    if area.width >= 150
        && workbench.parses().len() > 1
        && !compare.is_blind
        && !why.is_focused
        && workbench.rival().is_none()
    {
        let width = area.width / 5;
        area.width -= width;
        parses(canvas, workbench, Rect { x: area.right(), width, ..area });
    }
    let (pane, cursor) = compare.cursor();
    let subject = compare.focused().map(|shown| item::describe(shown, cursor)).unwrap_or_default();
    let mut notes = Vec::new();
    notes.extend(
        workbench.signs(pane).confidence(cursor).map(|confidence| format!("confidence {confidence:.2}")),
    );
    let is_own_parse = workbench.predictions.file.is_none() && workbench.rival().is_none();
    if pane == Pane::Own && compare.shown(Pane::Other).is_some() || !is_own_parse {
        notes.extend(workbench.predictions.model().filter(|_| why.is_ready()).map(
            |model| match is_own_parse {
                true => format!("replayed by {}", model.name()),
                false => format!("the opinion of {}", model.name()),
            },
        ));
    }
    let note = notes.join(" · ");
    let title =
        clipped(&format!("Why {subject}"), usize::from(area.width).saturating_sub(width(&note) + 8).max(24));
    let is_blank = compare.is_blind || workbench.predictions.model().is_none();
    let inside = if is_blank {
        canvas.frame(area, "", "", false)
    } else {
        canvas.frame(area, &title, &note, why.is_focused)
    };
    let is_awaited =
        workbench.predictions.best(compare.sentence).is_none() && !workbench.predictions.is_missing();
    match (&why.account, &why.explanation) {
        _ if compare.is_blind => canvas.advise(inside, "The prediction is hidden. | shows it."),
        _ if workbench.predictions.model().is_none() => canvas.advise(inside, &lack_of_model(workbench)),
        (Some(account), _) if !why.is_focused || why.explanation.is_none() => {
            patterns::account(canvas, workbench, account, inside)
        }
        (_, Some(explanation)) if inside.width >= 100 => {
            let [left, _, right] =
                Layout::horizontal([Constraint::Length(34), Constraint::Length(3), Constraint::Fill(1)])
                    .areas(inside);
            decisions(canvas, why, explanation, left);
            questions(canvas, why, explanation, right, true);
        }
        (_, Some(explanation)) => {
            decision_line(&mut canvas.row(inside, 0), why, explanation);
            let below = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
            questions(canvas, why, explanation, below, below.height > 5);
        }
        _ if is_awaited => canvas.advise(inside, "Parsing…"),
        _ if why.is_ready() => canvas.advise(inside, "No decision of the model is about this."),
        _ => {}
    }
}

fn choice_scope(is_best: bool) -> &'static str {
    if is_best { "heading" } else { "diff.label" }
}

/// The decision and its likeliest choices, on one line.
fn decision_line(row: &mut Row, why: &Why, explanation: &Explanation) {
    let weighed = &why.decisions[why.chosen];
    if why.decisions.len() > 1 {
        row.right(&format!(" ‹{}/{}›", why.chosen + 1, why.decisions.len()), "faint");
    }
    row.put(&clipped(&weighed.decision.title, row.room() * 2 / 5), "text").put(": ", "faint");
    let rivals = explanation.choices.iter().filter(|choice| choice.name != explanation.chosen.name);
    let shown = std::iter::once(&explanation.chosen).chain(rivals.take(3)).enumerate();
    for (rank, choice) in shown.filter(|(rank, choice)| *rank < 2 || choice.probability >= 0.02) {
        // The first rival is the one that the questions are about, so it shows however little room is left.
        let figure = probability(choice.probability);
        let spare = row.room().saturating_sub(width(&figure) + 7);
        if rank > 1 && width(&choice.name).min(16) > spare {
            break;
        }
        let name = clipped(&choice.name, spare.clamp(4, 16));
        row.put(&name, if rank == 0 { choice_scope(weighed.is_best) } else { "text" }).skip(1);
        row.gauge(choice.probability.into(), 5, if rank == 0 { "gauge" } else { "faint" });
        row.skip(1).put(&figure, "text").skip(2);
    }
}

/// Every decision about the item, and under the chosen one its distribution.
fn decisions(canvas: &mut Canvas, why: &Why, explanation: &Explanation, area: Rect) {
    let height = usize::from(area.height);
    let listed = why
        .decisions
        .len()
        .min(height.saturating_sub(1 + explanation.choices.len().min(height / 3).max(2)).max(1));
    let first = centred(why.chosen, why.decisions.len(), listed);
    for (y, (at, weighed)) in why.decisions.iter().enumerate().skip(first).take(listed).enumerate() {
        let (mut row, is_chosen) = (canvas.row(area, y), at == why.chosen);
        row.right(
            &format!(" {}", probability(weighed.probability)),
            if weighed.is_best { "faint" } else { "diff.label" },
        );
        row.put(if is_chosen { "▸ " } else { "  " }, "key")
            .put(&weighed.decision.title, if is_chosen { "heading" } else { "faint" });
        canvas.targets.push((Rect { y: area.y + y as u16, height: 1, ..area }, Target::Decision(at)));
    }
    let mut rule = canvas.row(area, listed);
    if listed < why.decisions.len() {
        rule.right(&format!(" {} of {}", why.chosen + 1, why.decisions.len()), "faint");
    }
    rule.put(&"─".repeat(rule.room()), "border");
    let top = listed + 1;
    let mut choices: Vec<_> = explanation.choices.iter().take(height.saturating_sub(top).min(6)).collect();
    if choices.iter().all(|choice| choice.name != explanation.chosen.name) {
        choices.pop();
        choices.push(&explanation.chosen);
    }
    for (y, choice) in choices.into_iter().enumerate() {
        let is_chosen = choice.name == explanation.chosen.name;
        let mut row = canvas.row(area, top + y);
        row.right(&format!(" {:>5}", probability(choice.probability)), "text")
            .put(if is_chosen { "✓ " } else { "  " }, "accent");
        let name = explanation
            .choices
            .iter()
            .take(6)
            .map(|choice| width(&choice.name))
            .max()
            .unwrap_or(0)
            .clamp(7, 19);
        row.cell(
            &choice.name,
            name,
            if is_chosen { choice_scope(why.decisions[why.chosen].is_best) } else { "text" },
        )
        .skip(1);
        row.gauge(choice.probability.into(), row.room(), if is_chosen { "gauge" } else { "faint" });
    }
}

fn questions(canvas: &mut Canvas, why: &Why, explanation: &Explanation, mut area: Rect, has_heading: bool) {
    let chosen = clipped(&explanation.chosen.name, 14);
    if has_heading {
        let mut row = canvas.row(area, 0);
        match &explanation.evidence {
            Evidence::Path { .. } => row
                .right(&format!("answer   events {:>6}", clipped(&chosen, 6)), "faint")
                .put("the path down the tree", "faint"),
            Evidence::Shares { rival, start, margin, .. } => row
                .right("   events         moved", "faint")
                .put(&format!("{chosen} over {rival}: {start:+.2} at first, {margin:+.2} at last"), "faint"),
        };
        (area.y, area.height) = (area.y + 1, area.height.saturating_sub(1));
    }
    if why.is_focused && area.height > 5 {
        area.height -= 2;
        let lines = wrapped(&in_full(&explanation.evidence, why.row), usize::from(area.width));
        let foot = Rect { y: area.bottom(), height: 2, ..area };
        lines.iter().enumerate().for_each(|(y, line)| {
            _ = canvas.row(foot, y + usize::from(lines.len() == 1)).put(line, "accent")
        });
    }
    let answer = |yes: bool| if yes { ("yes", "good") } else { (" no", "warning") };
    let selected = why.is_focused.then_some(why.row);
    match &explanation.evidence {
        Evidence::Path { steps, pruned } => {
            let count = steps.len() + usize::from(pruned.is_some());
            // Unless it is being walked, a path that is too long shows its end, where it is decided.
            let skipped = if why.is_focused { 0 } else { count.saturating_sub(usize::from(area.height)) };
            canvas.list(area, count - skipped, selected, |row, at| match (steps.get(at + skipped), pruned) {
                (Some(step), _) => {
                    let figure = probability(step.probability);
                    let events = format!("{}{}", if has_heading { "" } else { "n=" }, thousands(step.events));
                    row.right(&format!("{figure:>0$}", if has_heading { 7 } else { 5 }), "text")
                        .right(&format!(" {events:>8}"), "faint");
                    row.right(&format!(" {}", answer(step.answer).0), answer(step.answer).1);
                    row.put(&format!("{:>2} ", at + skipped + 1), "faint").question(&step.question, "text");
                    if !step.value.is_empty()
                        && width(&step.value) + 4 < row.room()
                        && !["yes", "no"].contains(&&*step.value)
                    {
                        let is_bracketed =
                            step.value.len() > 2 && step.value.starts_with('(') && step.value.ends_with(')');
                        let value =
                            if is_bracketed { step.value.clone() } else { format!("({})", step.value) };
                        row.skip(1).put(&value, "faint");
                    }
                }
                (None, Some(pruned)) => {
                    _ = row
                        .put(&format!(" ┄ pruned ({}): ", pruned.cut), "pruned")
                        .question(&pruned.question, "pruned")
                }
                (None, None) => {}
            });
            if count == 0 {
                canvas.row(area, 0).put("This tree asks nothing.", "faint");
            }
        }
        Evidence::Shares { shares, .. } => {
            let largest = shares.first().map_or(1.0, |share| share.amount.abs());
            let count =
                if why.is_focused { shares.len() } else { shares.len().min(usize::from(area.height)) };
            canvas.list(area, count, selected, |row, at| {
                let share = &shares[at];
                let bar = super::canvas::gauge(f64::from(share.amount.abs() / largest), 6);
                row.right(&format!(" {:+.2}", share.amount), "text");
                row.right(&format!("  {bar:>6}"), if share.amount < 0.0 { "gauge.against" } else { "gauge" });
                let events = format!("{}{}", if has_heading { "" } else { "n=" }, thousands(share.events));
                row.right(&format!(" {events:>9}"), "faint").question(&share.fact, "text");
            });
        }
    }
}

/// One row of the evidence, with nothing cut.
fn in_full(evidence: &Evidence, row: usize) -> String {
    let answer = |yes: bool| if yes { "Yes" } else { "No" };
    match evidence {
        Evidence::Path { steps, pruned } => match steps.get(row) {
            Some(step) => format!("{} {}: {}", step.question, answer(step.answer), step.value),
            None => pruned.as_ref().map(|pruned| pruned.question.clone()).unwrap_or_default(),
        },
        Evidence::Shares { shares, .. } => {
            let share = shares.get(row);
            share
                .map(|share| format!("Mostly by: {} {}", share.question, answer(share.answer)))
                .unwrap_or_default()
        }
    }
}

fn parses(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let inside = canvas.frame(area, "Parses", "p steps", false);
    let (count, shown) = (workbench.parses().len(), workbench.compare.parse);
    let first = centred(shown, count, usize::from(inside.height));
    for (line, rank) in inside.rows().zip(first..count) {
        let mut row = canvas.row(line, 0);
        row.put(if rank == shown { "▸" } else { " " }, "key");
        row.put(&format!("{:>3.0}% ", 100.0 * workbench.parse_share(rank).unwrap_or(0.0)), "faint");
        row.put(&workbench.parses()[rank].summary, if rank == shown { "heading" } else { "text" });
        canvas.targets.push((line, Target::Parse(rank)));
    }
}
