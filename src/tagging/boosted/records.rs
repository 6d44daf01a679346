//! Each tag's record in each context: how much oftener it was right there than the trigram tagger
//! expected, in nats. Most contexts hold no surprise, so few records need keeping.

use crate::learn::KeyTable;
use crate::tagging::corpus::FOLDS;
use crate::tagging::token::Scale;

/// Draws the record of a context with little evidence toward nothing.
const SHRINKAGE: f32 = 1.5;
/// A record is kept if the tag was right this many times more, or fewer, than expected.
const LEAST_SURPRISE: f32 = 0.9;
/// No single word can surprise by this much.
const LEAST_SURPRISE_IF_LEAN: f32 = 1.2;

pub const RECORD: Scale = Scale(
    &[
        -3.0, -2.0, -1.4, -1.0, -0.7, -0.5, -0.3, -0.15, 0.15, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0,
        1e9,
    ],
    "",
);
pub const NO_RECORD: u8 = 8;
/// The middle of each step of [`RECORD`].
const NATS: [f32; 17] = [
    -3.5, -2.4, -1.7, -1.2, -0.85, -0.6, -0.4, -0.22, 0.0, 0.22, 0.4, 0.6, 0.85, 1.2, 1.7, 2.4, 3.5,
];

pub fn nats(step: u8) -> f32 {
    NATS.get(usize::from(step)).copied().unwrap_or(0.0)
}

pub fn mix(state: u64, next: u64) -> u64 {
    let product =
        (state.rotate_left(23) ^ next).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

pub fn context(kind: usize, context: u64) -> u32 {
    KeyTable::key(mix(mix(context, kind as u64), 0))
}

/// The tag changes only the last byte, so that the records of one context share a bucket.
pub fn key(context: u32, tag: u16) -> u32 {
    context ^ u32::from(tag as u8)
}

/// One tag in the running for one training word.
#[derive(Clone, Copy)]
pub struct Trial {
    pub key: u32,
    pub row: u32,
    /// [`FOLDS`] for a word that is shown the finished records and adds nothing to them.
    pub fold: usize,
    pub expected: f32,
    pub was_right: bool,
}

fn record([surprise, variance]: [f32; 2], is_lean: bool) -> u8 {
    let is_kept = surprise.abs() >= if is_lean { LEAST_SURPRISE_IF_LEAN } else { LEAST_SURPRISE };
    if is_kept { RECORD.step(surprise / (variance.max(0.0) + SHRINKAGE)) as u8 } else { NO_RECORD }
}

/// The records of one kind of context, and for each row the record that the other folds give it.
pub fn tally(mut trials: Vec<Trial>, rows: usize, is_lean: bool) -> (Vec<(u32, u8)>, Vec<u8>) {
    trials.sort_unstable_by_key(|trial| (trial.key, trial.row));
    let (mut records, mut held_out) = (Vec::new(), vec![NO_RECORD; rows]);
    for trials in trials.chunk_by(|a, b| a.key == b.key) {
        let mut folds = [[0.0; 2]; FOLDS + 1];
        for &Trial { fold, expected, was_right, .. } in
            trials.iter().filter(|trial| trial.fold < FOLDS)
        {
            folds[fold][0] += f32::from(was_right) - expected;
            folds[fold][1] += expected * (1.0 - expected);
        }
        let whole = [0, 1].map(|sum| folds.iter().map(|fold| fold[sum]).sum::<f32>());
        for trials in trials.chunk_by(|a, b| a.fold == b.fold) {
            let others = record([0, 1].map(|sum| whole[sum] - folds[trials[0].fold][sum]), is_lean);
            trials.iter().for_each(|trial| held_out[trial.row as usize] = others);
        }
        records.extend(
            Some((trials[0].key, record(whole, is_lean))).filter(|&(_, step)| step != NO_RECORD),
        );
    }
    (records, held_out)
}

#[derive(Clone, Debug)]
pub struct Records(pub KeyTable);

impl Records {
    pub fn new(mut records: Vec<(u32, u8)>) -> Self {
        records.sort_unstable_by_key(|&(key, step)| (key, step.abs_diff(NO_RECORD), step));
        Self(KeyTable::of(records.into_iter().map(|(key, step)| (key, step.into()))))
    }

    /// Sets the step of [`RECORD`] for each of the tags that has a record in a context.
    pub fn find(&self, context: u32, tags: &[(u16, f32)], steps: &mut [u8]) {
        for &[low, record] in self.0.near(context) {
            for (&(tag, _), step) in tags.iter().zip(&mut *steps) {
                *step = if key(context, tag) as u16 == low { record as u8 } else { *step };
            }
        }
    }
}
