//! How one sentence fares by evalb's rules.

use super::line::{Bracket, Fate, Line};
use crate::score::{Counts, Parameters};
use crate::treebank::spans_cross;

/// The numbers are those of the report's third column.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Valid = 0,
    Error = 1,
    Skipped = 2,
}

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub length: usize,
    pub status: Status,
    pub brackets: Counts,
    pub crossing: usize,
    pub words: usize,
    pub right_tags: usize,
}

impl Outcome {
    /// With evalb's message, if the two lines have different words.
    pub fn of(gold: &mut Line, test: &mut Line, parameters: &Parameters) -> (Self, Option<String>) {
        let unscored = Self { length: gold.length, ..Self::default() };
        if test.terminals.is_empty() {
            return (Self { status: Status::Skipped, ..unscored }, None);
        }
        if gold.terminals.len() != test.terminals.len() {
            restore_disputed_quotes(gold, test, parameters);
        }
        if let Some(cause) = mismatch(gold, test, parameters) {
            return (Self { status: Status::Error, ..unscored }, Some(cause));
        }
        gold.prepare_brackets(parameters);
        test.prepare_brackets(parameters);
        let brackets = Counts {
            matched: match_brackets(gold, test, parameters),
            gold: gold.counted_brackets().count(),
            predicted: test.counted_brackets().count(),
        };
        let crosses = |own: &&Bracket| {
            gold.counted_brackets()
                .any(|other| spans_cross(own.start..own.end, other.start..other.end))
        };
        let crossing = test.counted_brackets().filter(crosses).count();
        let mut right_tags = 0;
        for (own, other) in gold.terminals.iter_mut().zip(&mut test.terminals) {
            let is_right = parameters.are_paired_labels(own.tag, other.tag);
            own.fate = if is_right { Fate::Matched } else { Fate::Unmatched };
            other.fate = own.fate;
            right_tags += usize::from(is_right);
        }
        // An unbalanced line gets its row of figures, but stays out of the totals.
        let is_sound = gold.errors.is_empty() && test.errors.is_empty();
        let status = if is_sound { Status::Valid } else { Status::Error };
        let words = gold.terminals.len();
        (Self { status, brackets, crossing, words, right_tags, ..unscored }, None)
    }

    /// The sum of those that are valid.
    pub fn total(outcomes: &[Self]) -> Self {
        let valid = outcomes.iter().filter(|outcome| outcome.status == Status::Valid);
        valid.fold(Self::default(), |total, outcome| Self {
            brackets: total.brackets + outcome.brackets,
            crossing: total.crossing + outcome.crossing,
            words: total.words + outcome.words,
            right_tags: total.right_tags + outcome.right_tags,
            ..total
        })
    }
}

/// A quote that one side deleted is put back if the other side kept one at the same place.
fn restore_disputed_quotes(gold: &mut Line, test: &mut Line, parameters: &Parameters) {
    for in_test in 0..test.quotes.len() {
        let position = test.quotes[in_test].position;
        for in_gold in 0..gold.quotes.len() {
            if gold.quotes[in_gold].position != position {
                continue;
            }
            let tags = [gold.quotes[in_gold].terminal.tag, test.quotes[in_test].terminal.tag];
            match tags.map(|tag| parameters.is_deleted(tag)) {
                [true, false] => gold.restore_quote(in_gold),
                [false, true] => test.restore_quote(in_test),
                _ => {}
            }
        }
    }
}

fn mismatch(gold: &Line, test: &Line, parameters: &Parameters) -> Option<String> {
    let (gold, test) = (&gold.terminals, &test.terminals);
    if gold.len() != test.len() {
        return Some(format!("Length unmatch ({}|{})", gold.len(), test.len()));
    }
    let mut words = gold.iter().zip(test).map(|(own, other)| (own.word, other.word));
    let (own, other) = words.find(|(own, other)| !parameters.are_paired_words(own, other))?;
    Some(format!("Words unmatch ({own}|{other})"))
}

/// Each gold bracket takes the first free one that fits, even if another choice would match more.
fn match_brackets(gold: &mut Line, test: &mut Line, parameters: &Parameters) -> usize {
    let mut matched = 0;
    for own in gold.brackets.iter_mut().filter(|own| own.fate != Fate::Deleted) {
        let fits = |other: &&mut Bracket| {
            other.fate == Fate::Unmatched
                && (other.start, other.end) == (own.start, own.end)
                && (!parameters.is_labelled || parameters.are_paired_labels(own.label, other.label))
        };
        if let Some(other) = test.brackets.iter_mut().find(fits) {
            (own.fate, other.fate) = (Fate::Matched, Fate::Matched);
            matched += 1;
        }
    }
    matched
}
