//! The text that evalb prints, column for column.

use std::fmt::Write;

use super::line::Line;
use super::outcome::{Outcome, Status};
use crate::score::{Counts, percent};

const RULE: &str = "============================================================================\n";

pub fn heading() -> String {
    "  Sent.                        Matched  Bracket   Cross        Correct Tag\n".to_owned()
        + " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy\n"
        + RULE
}

pub fn row(id: usize, outcome: &Outcome) -> String {
    let Outcome { length, status, brackets, crossing, words, right_tags } = *outcome;
    let Counts { gold, predicted, matched } = brackets;
    let (status, recall, precision) = (status as u8, brackets.recall(), brackets.precision());
    format!(
        "{id:4}  {length:3}    {status}  {recall:6.2} {precision:6.2}   {matched:3}    {gold:3}  \
         {predicted:3}    {crossing:3}   {words:4}  {right_tags:4}   {:6.2}\n",
        percent(right_tags, words)
    )
}

/// What `DEBUG 1` adds after each row: the words and the brackets of both lines.
pub fn listing(gold: &Line, test: &Line) -> String {
    let words = |line: &Line| {
        Vec::from_iter(line.terminals.iter().enumerate().map(|(at, own)| {
            format!("{at:3} : {} : {:6}  {:16}", own.fate as u8, own.tag, own.word)
        }))
    };
    let brackets = |line: &Line| {
        Vec::from_iter(line.brackets.iter().enumerate().map(|(at, own)| {
            format!("{at:3} : {} : {:3}  {:3}  {:6}", own.fate as u8, own.start, own.end, own.label)
        }))
    };
    let sizes = |side: u8, line: &Line| {
        let (words, brackets) = (line.terminals.len(), line.brackets.len());
        format!("-<{side}>---(wn{side}={words:3}, bn{side}={brackets:3})-")
    };
    let mut text = format!("{}           {}\n", sizes(1, gold), sizes(2, test));
    let columns = [(words(gold), words(test), 40), (brackets(gold), brackets(test), 32)];
    for (left, right, empty_width) in columns {
        for at in 0..left.len().max(right.len()) {
            text += &left.get(at).map_or(" ".repeat(empty_width), |own| format!("{own}      "));
            text.extend([right.get(at).map_or("", String::as_str), "\n"]);
        }
        text.push('\n');
    }
    text + "========\n"
}

pub fn totals(outcomes: &[Outcome], cutoff: isize) -> String {
    let Outcome { brackets, crossing, words, right_tags, .. } = Outcome::total(outcomes);
    let Counts { gold, predicted, matched } = brackets;
    let mut text = RULE.to_owned();
    if gold > 0 && predicted > 0 {
        _ = write!(text, "{:16}{:6.2} {:6.2}", "", brackets.recall(), brackets.precision());
        _ = write!(text, " {matched:6} {gold:5} {predicted:5}  {crossing:5}");
    }
    _ = writeln!(text, "  {words:5} {right_tags:5}   {:6.2}", percent(right_tags, words));
    let short =
        Vec::from_iter(outcomes.iter().copied().filter(|own| own.length as isize <= cutoff));
    text + "=== Summary ===\n"
        + &summary("All", outcomes)
        + &summary(&format!("len<={cutoff}"), &short)
}

fn summary(title: &str, outcomes: &[Outcome]) -> String {
    let having = |status| outcomes.iter().filter(move |outcome| outcome.status == status);
    let (total, valid) = (Outcome::total(outcomes), having(Status::Valid).count());
    let share = |test: fn(&Outcome) -> bool| {
        percent(having(Status::Valid).filter(|outcome| test(outcome)).count(), valid)
    };
    let counts = [
        ("Number of sentence", outcomes.len()),
        ("Number of Error sentence", having(Status::Error).count()),
        ("Number of Skip  sentence", having(Status::Skipped).count()),
        ("Number of Valid sentence", valid),
    ];
    let (recall, precision) = (total.brackets.recall(), total.brackets.precision());
    let figures = [
        ("Bracketing Recall", recall),
        ("Bracketing Precision", precision),
        ("Bracketing FMeasure", 2.0 * precision * recall / (precision + recall)),
        ("Complete match", share(|outcome| outcome.brackets.errors() == 0)),
        ("Average crossing", total.crossing as f64 / valid.max(1) as f64),
        ("No crossing", share(|outcome| outcome.crossing == 0)),
        ("2 or less crossing", share(|outcome| outcome.crossing <= 2)),
        ("Tagging accuracy", percent(total.right_tags, total.words)),
    ];
    let counts = counts.map(|(name, count)| format!("{name:26}= {count:6}\n"));
    // This is how C prints zero divided by zero on Intel's processors.
    let figures = figures.map(|(name, figure)| match figure.is_nan() {
        true => format!("{name:26}=   -nan\n"),
        false => format!("{name:26}= {figure:6.2}\n"),
    });
    format!("\n-- {title} --\n{}{}", counts.concat(), figures.concat())
}
