//! Trees that each mend one event and leave nearly all others alone.
//!
//! Boosting rightly ignores what it has seen only once, but an annotator expects a correction to
//! stick. An exception is a chain of the questions that best single its event out.

use rayon::prelude::*;

use super::ensemble::SCORE_STEP;
use super::{BoostedTree, Ensemble};
use crate::learn::probability::softmax;
use crate::learn::question::{Branches, Split};
use crate::learn::{Events, Question, Test, TreeNodeId, Values, Vocabulary};

/// Every prediction walks every exception, so only the latest events get one.
const MOST_EXCEPTIONS: usize = 64;
const QUESTIONS: usize = 12;
/// An event whose right answer is less likely than this needs an exception.
const SURE_ENOUGH: f32 = 0.7;
/// By how many nats the right answer then leads.
const LEAD: f32 = 3.0;
/// Lets one leaf add up to 16 nats.
const SCALE: u8 = 16;
/// How many rows a guess at an answer's rarity is worth.
const GUESS_ROWS: f32 = 4.0;

pub fn with_exceptions(base: &Ensemble, events: &Events) -> Ensemble {
    let shortfall = |event: usize| {
        let (rows, right) = (events.rows(event), usize::from(events.answer(event)));
        let mut scores = vec![0.0; rows.len() / events.width() * events.schema().outputs()];
        base.score(events.schema(), rows, &mut scores, |_, _| {});
        let best = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        let nats = best - scores[right] + LEAD;
        softmax(&mut scores);
        (scores[right] < SURE_ENOUGH).then_some((event, nats))
    };
    let wrong: Vec<_> =
        (0..events.len()).rev().filter_map(shortfall).take(MOST_EXCEPTIONS).collect();
    base.clone().amended(
        wrong.into_par_iter().map(|(event, nats)| exception(events, event, nats)).collect(),
    )
}

/// A question, and the answer that leads on down the chain.
struct Clue {
    question: Question,
    answer: bool,
    /// The share of all rows, seen or not, that are thought to give the answer.
    commonness: f32,
    /// Tells apart clues that the rows at hand do not answer alike.
    fingerprint: u64,
}

impl Clue {
    fn fits(&self, row: &[u16]) -> bool {
        self.question.answer(row) == self.answer
    }
}

fn clues(events: &Events, own: &[u16], rows: &[&[u16]]) -> Vec<Clue> {
    let mut clues = Vec::new();
    for ((feature, described), &value) in (0..).zip(&events.schema().features).zip(own) {
        let tests = match &described.values {
            values if values.is_ordered() => {
                let below = value.checked_sub(1).map(|below| (Test::Above(below), true, 0.5));
                [(Test::Above(value), false, 0.5)].into_iter().chain(below).collect()
            }
            Values::Hierarchy(_) | Values::Set(_) if value < Vocabulary::RESERVED => {
                vec![(Test::OneOf(vec![value]), true, 0.5)]
            }
            // Vocabularies list their commonest names first.
            _ => vec![(Test::OneOf(vec![value]), true, 0.3 / f32::from(value))],
        };
        clues.extend(tests.into_iter().map(|(test, answer, guess)| {
            let mut clue = Clue {
                question: Question { feature, test },
                answer,
                commonness: 0.0,
                fingerprint: 0,
            };
            let fitting: Vec<u64> =
                (0..).zip(rows).filter(|(_, row)| clue.fits(row)).map(|(at, _)| at).collect();
            clue.commonness =
                (fitting.len() as f32 + GUESS_ROWS * guess) / (rows.len() as f32 + GUESS_ROWS);
            clue.fingerprint =
                fitting.iter().fold(0, |hash: u64, at| hash.wrapping_mul(1_000_003) ^ (at + 1));
            clue
        }));
    }
    clues
}

fn exception(events: &Events, event: usize, nats: f32) -> BoostedTree {
    let (outputs, right) = (events.schema().outputs(), usize::from(events.answer(event)));
    let own = events.row(events.row_range(event..event + 1).start + right / outputs);
    // The event's neighbours are the likeliest to be mistaken for it, and they are sample enough.
    let nearby = events.row_range(event.saturating_sub(1000)..events.len().min(event + 1000));
    let mut rows: Vec<&[u16]> = nearby.map(|row| events.row(row)).collect();
    let mut clues = clues(events, own, &rows);
    let (mut nodes, mut leaves, mut end) = (vec![None], Vec::new(), 0);
    for _ in 0..QUESTIONS.min(clues.len()) {
        // Rows like the event's own can never be told from it, and must not hide a clue's worth.
        let others: Vec<_> = rows.iter().filter(|&&row| row != own).collect();
        let left = |clue: &Clue| {
            others.iter().filter(|row| clue.fits(row)).count() as f32 + clue.commonness
        };
        let best = clues.iter().map(left).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let clue = clues.swap_remove(best.map_or(0, |(at, _)| at));
        // A word's suffix adds nothing to the word.
        for echo in clues.iter_mut().filter(|other| other.fingerprint == clue.fingerprint) {
            echo.commonness = echo.commonness.sqrt();
        }
        let (no, before) = (nodes.len(), rows.len());
        rows.retain(|row| clue.fits(row));
        leaves.push((no + usize::from(!clue.answer), before - rows.len()));
        nodes[end] = Some(Split { question: clue.question, no: TreeNodeId::new(no), gain: 0.0 });
        nodes.extend([None, None]);
        end = no + usize::from(clue.answer);
    }
    leaves.push((end, rows.len()));
    leaves.sort_unstable();
    let mut scores = vec![0; leaves.len() * outputs];
    let steps = nats / (f32::from(SCALE) * SCORE_STEP);
    scores[leaves.partition_point(|leaf| leaf.0 < end) * outputs + right % outputs] =
        steps.ceil() as i8;
    let events = leaves.into_iter().map(|(_, rows)| rows as u32).collect();
    BoostedTree { branches: Branches(nodes), events, scores, scale: SCALE }
}
