//! The way down one tree, as questions and answers.

use super::line::{Kind, Line, Link};
use crate::learn::{Contrast, Reasons, Side};
use crate::wording::factor;

/// The path down one tree: a heading and its steps, for each side that has a row of its own.
/// `rank` says which of the trees that mattered, and `names` what to call the two sides.
pub(super) fn path(
    contrast: &Contrast,
    reasons: &Reasons,
    rank: usize,
    names: [&str; 2],
) -> Vec<Line> {
    let Some(&(tree, amount)) = reasons.trees.get(rank) else { return Vec::new() };
    let trees = contrast.decision.event().map_or(1, |(classifier, ..)| classifier.tree_count());
    let mut heading = match (trees, rank) {
        (1, _) => "Through the decision tree:".to_owned(),
        (_, rank) => {
            let which = if rank == 0 {
                "which mattered most".to_owned()
            } else {
                format!("ranked {}", rank + 1)
            };
            let side = names[usize::from(amount < 0.0)];
            format!("Tree {} of {trees}, {which} (odds {} for {side}):", tree + 1, factor(amount))
        }
    };
    let sides: Vec<&Side> = std::iter::once(&contrast.own)
        .chain(contrast.rival.iter().filter(|_| contrast.is_ranking()))
        .collect();
    let mut lines = Vec::new();
    for (at, side) in sides.iter().enumerate() {
        let Some(walk) = contrast.walk(tree, side) else { continue };
        if sides.len() > 1 {
            heading += &format!(" For {}:", names[at]);
        }
        let heading = std::mem::take(&mut heading).trim_start().to_owned();
        lines.push(Line::new(Kind::Plain, if at == 0 { "Path" } else { "" }, heading));
        for (node, question, answer) in walk.steps {
            let text = format!("{question} {}.", if answer { "Yes" } else { "No" });
            lines.push(Line::new(Kind::Item, "", text).linked(Link::Question(tree, node)));
        }
        if let Some((node, question, _)) = walk.pruned {
            lines.push(
                Line::new(
                    Kind::Item,
                    "",
                    format!("Pruning took away the next question: {question}"),
                )
                .linked(Link::Question(tree, node)),
            );
        }
        if let Some(([own, rival], all)) = walk.counts {
            let text = format!(
                "Of the {all} training cases with these answers, {own} went like {} and {rival} like {}.",
                names[0], names[1]
            );
            lines.push(Line::new(Kind::Item, "", text));
        }
    }
    lines
}
