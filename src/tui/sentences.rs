//! The Sentences screen.

use std::ops::Range;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Row};
use super::wording::{CONFLICT, badge, is_unspaced, measure};
use crate::treebank::Annotation;
use crate::workbench::drawing::{is_right_to_left, width};
use crate::workbench::{Pane, Workbench, counted, thousands};

pub fn draw(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    let (list, all) = (&workbench.queue, workbench.corpus.treebank.len());
    let mut title = match list.rows.len() {
        listed if listed == all => counted(all, "sentence"),
        listed => format!("{} of {}", thousands(listed), counted(all, "sentence")),
    };
    if !list.filter.is_empty() {
        title += &format!(" like “{}”", list.filter);
    }
    let note = format!(
        "{} reviewed · {}",
        thousands(workbench.corpus.treebank.tally().reviewed()),
        list.order.name()
    );
    let inside = canvas.frame(area, &title, &note, workbench.popups.is_empty());
    if list.rows.is_empty() {
        return canvas.advise(
            inside,
            if all == 0 {
                "There are no sentences here.\nO opens another file."
            } else {
                "No sentence fits.\nesc lists them all again."
            },
        );
    }
    let (digits, is_wide) = (all.to_string().len().max(2), inside.width >= 120);
    let name = workbench.compare.focused().map_or("F1", |own| measure(own));
    let (gap, state) = if is_wide { (11, 10) } else { (0, 0) };
    let heading =
        format!("{:>digits$}  {:state$} words {name:>4}{:gap$} sure  sentence", "#", "", "");
    canvas.row(inside, 0).put(&heading, "faint");
    let below = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    canvas.list(
        below,
        list.rows.len(),
        Some(list.row_of(workbench.compare.sentence).unwrap_or(0)),
        |row, at| {
            let sentence = list.rows[at];
            let (sign, verdict, scope) = match workbench.corpus.treebank.is_contested(sentence) {
                true => CONFLICT,
                false => workbench.corpus.verdict(sentence).map_or((" ", "", "text"), badge),
            };
            row.put(&format!("{:>digits$} ", sentence + 1), "faint").put(sign, scope);
            if is_wide {
                row.skip(1).cell(verdict, state - 1, scope);
            }
            row.put(&format!("{:>6} ", workbench.corpus.length(sentence)), "faint");
            let best = workbench.predictions.best(sentence).filter(|_| !workbench.compare.is_blind);
            let score = best.and_then(|best| best.score);
            let scope = match score {
                Some(100.0) => "good",
                Some(..70.0) => "gauge.against",
                _ => "text",
            };
            row.cell(
                &score.map(|score| format!("{:>4.0}", score.floor())).unwrap_or_default(),
                4,
                scope,
            );
            match score.filter(|_| is_wide) {
                Some(score) => row.skip(1).gauge(
                    f64::from(score) / 100.0,
                    gap - 1,
                    if scope == "text" { "gauge" } else { scope },
                ),
                None => row.skip(gap),
            };
            let confidence = best.and_then(|best| best.confidence);
            let scope = if confidence.is_some_and(|confidence| confidence < 0.5) {
                "tree.doubt"
            } else {
                "faint"
            };
            row.cell(
                &confidence.map(|confidence| format!(" {confidence:.2}")).unwrap_or_default(),
                7,
                scope,
            );
            words(row, workbench, sentence);
        },
    );
}

fn words(row: &mut Row, workbench: &Workbench, sentence: usize) {
    let Some(annotation) = workbench.corpus.annotation(sentence) else {
        let fault = workbench.corpus.treebank.original(sentence).fault();
        row.put(
            &fault.map_or("a failed parse".to_owned(), |fault| {
                format!("line {}: {}", fault.line, fault.cause)
            }),
            "error",
        );
        return;
    };
    if let Some(review) =
        workbench.corpus.review(sentence).filter(|review| !review.comment.is_empty())
    {
        row.put(&format!("[{}] ", review.comment), "warning");
    }
    let places = workbench.results.within(sentence);
    let shown = |pane| {
        if pane == Pane::Own {
            Some(annotation)
        } else {
            workbench.predictions.annotation(sentence)
        }
    };
    let lit: Vec<_> = places.filter_map(|place| Some(place.words(shown(place.pane)?))).collect();
    // Raw Japanese has no words until it is parsed.
    let parse = workbench.predictions.annotation(sentence).filter(|parse| is_unspaced(parse));
    in_context(row, parse.filter(|_| annotation.is_unanalysed()).unwrap_or(annotation), &lit);
}

/// A sentence's words with some lit, from far enough along that the first of those shows.
pub fn in_context(row: &mut Row, annotation: &Annotation, lit: &[Range<usize>]) {
    let (words, gap) = (annotation.words(), if is_unspaced(annotation) { "" } else { " " });
    let first_lit = lit.iter().map(|span| span.start).min().unwrap_or(0).min(words.len());
    let before = |from: usize| {
        words[from..first_lit].iter().map(|word| width(word) + gap.len()).sum::<usize>()
    };
    let start = (0..=first_lit).find(|&from| before(from) <= row.room() / 2).unwrap_or(0);
    if is_right_to_left(&words) {
        row.isolate(usize::MAX, true);
    }
    if start > 0 {
        row.put("… ", "faint");
    }
    let is_lit = |at: usize| lit.iter().any(|span| span.contains(&at));
    let scope = |is_lit| if is_lit { "sentence.lit" } else { "text" };
    for (at, word) in words.iter().enumerate().skip(start) {
        if at + 1 < words.len() && width(word) + 2 > row.room() {
            row.put("…", "faint");
            return;
        }
        row.put(word, scope(is_lit(at))).put(gap, scope(is_lit(at) && is_lit(at + 1)));
    }
}
