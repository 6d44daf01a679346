//! The cheapest reading of one version as an edited copy of the other.
//!
//! It goes through one version in order and through the other by jumps, as an HMM word aligner does.
//! So it may use a sentence of the other twice, and only what both directions find is taken.

use rustc_hash::FxHashMap;

use super::version::{Occurrence, Partner, Version};
use crate::store::fingerprint::Key;

// What edits cost and what pairs gain. They were tuned on simulated edits of a file of letters.
/// For sentences that came, went or changed between two pairs.
const GAP: i64 = 150;
/// More, if some came and a different number went.
const UNEVEN_GAP: i64 = 100;
const JUMP: i64 = 500;
/// More, for each end of a jump that is beside a sentence which came or went.
const FOREIGN_EDGE: i64 = 100;
const REPEATED_GAIN: i64 = 150;
const DOUBTFUL_GAIN: i64 = 450;
const UNIQUE_GAIN: i64 = 1500;
const DISTINCTIVE_GAIN: i64 = 10_000;

/// A sentence with more twins is only tried against those that its neighbours suggest.
const MOST_TWINS: usize = 8;
/// The lengths of the runs of sentences that suggest a twin, where they occur once in each version.
const RUN_LENGTHS: [usize; 4] = [1, 2, 4, 8];
const BEAM: usize = 16;

/// Where a sentence could go as well with the one before it as with the one after it, which to
/// take. The two directions lean opposite ways, so that they never agree by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaning {
    Before = 1,
    After = -1,
}

/// The gains less the costs, and what decides between equals.
type Score = (i64, i64);

/// A pair of sentences on a path.
#[derive(Clone, Copy)]
struct Step {
    own: usize,
    other: usize,
    score: Score,
    before: usize,
}

struct Search<'a> {
    own: &'a Version,
    other: &'a Version,
    /// How many of the other's sentences before each position belong somewhere in particular.
    anchors_before: Vec<u32>,
}

/// For each sentence of `own`, its partner on the best path.
pub fn best_path(
    own: &Version,
    other: &Version,
    leaning: Leaning,
    can_pair: impl Fn(&Key, &Key) -> bool,
) -> Vec<Option<usize>> {
    let mut twins = FxHashMap::<u32, Vec<usize>>::default();
    other.open().for_each(|at| twins.entry(other.keys[at].words).or_default().push(at));
    let has_crowds = twins.values().any(|twins| twins.len() > MOST_TWINS);
    let suggestions = if has_crowds { suggestions(own, other) } else { Vec::new() };
    let search = Search::new(own, other);

    let mut steps = vec![Step { own: 0, other: 0, score: (0, 0), before: 0 }];
    let (mut beam, mut candidates) = (vec![0], Vec::new());
    for at in 1..own.len() {
        candidates.clear();
        match (own.partners[at], twins.get(&own.keys[at].words)) {
            (Partner::At(partner), _) => candidates.push(partner),
            (Partner::Open, Some(twins)) if twins.len() <= MOST_TWINS => candidates.extend(twins),
            (Partner::Open, Some(twins)) => {
                let first_from = |start| twins.get(twins.partition_point(|&twin| twin < start));
                let starts = beam.iter().map(|&step| steps[step].other + 1);
                candidates
                    .extend(starts.chain(suggestions.get(at).copied()).filter_map(first_from));
                candidates.sort_unstable();
                candidates.dedup();
            }
            _ => {}
        }
        candidates.retain(|&twin| !own.is_open(at) || can_pair(&own.keys[at], &other.keys[twin]));
        let first_new = steps.len();
        for &twin in &candidates {
            let scored = |&step: &usize| {
                let (from, (score, lateness)) = (steps[step], steps[step].score);
                let cost = search.cost(from, at, twin);
                let is_jump = cost >= JUMP || search.passes_anchor(from, twin);
                let lateness = lateness + i64::from(is_jump) * at as i64 * leaning as i64;
                ((score - cost + search.gain(at, twin), lateness), step)
            };
            if let Some((score, before)) = beam.iter().map(scored).max() {
                steps.push(Step { own: at, other: twin, score, before });
            }
        }
        // A path may pass over any sentence but one whose partner is known.
        if own.partner(at).is_some() {
            beam.clear();
        }
        beam.extend(first_new..steps.len());
        beam.sort_by_key(|&step| std::cmp::Reverse(steps[step].score));
        let least = steps[beam[0]].score.0 - (JUMP + GAP + 2 * FOREIGN_EDGE);
        beam.truncate(beam.partition_point(|&step| steps[step].score.0 >= least).min(BEAM));
    }
    let (mut path, mut step) = (vec![None; own.len()], beam[0]);
    while step > 0 {
        path[steps[step].own] = Some(steps[step].other);
        step = steps[step].before;
    }
    path
}

/// Where each sentence would be, if it kept its distance to the next run that is unique.
fn suggestions(own: &Version, other: &Version) -> Vec<usize> {
    let mut found: Vec<_> = (0..own.len()).map(|at| own.partner(at)).collect();
    for length in RUN_LENGTHS {
        let [own_runs, other_runs] = [own, other].map(|version| {
            let add = |hash: u64, key: &Key| hash.rotate_left(7).wrapping_add(key.words.into());
            version.unique(|at| Some(version.keys.get(at..at + length)?.iter().fold(0, add)))
        });
        for (run, at) in own_runs {
            found[at] = found[at].or(other_runs.get(&run).copied());
        }
    }
    let mut suggestions = vec![0; own.len()];
    for at in (0..own.len()).rev() {
        suggestions[at] = found[at].unwrap_or_else(|| suggestions[at + 1].max(1) - 1);
    }
    suggestions
}

impl<'a> Search<'a> {
    fn new(own: &'a Version, other: &'a Version) -> Self {
        let count = |so_far: &mut u32, at: usize| {
            let before = *so_far;
            *so_far += u32::from(other.is_unique(at) || other.partner(at).is_some());
            Some(before)
        };
        Self { own, other, anchors_before: (0..other.len()).scan(0, count).collect() }
    }

    /// The same analysis decides only between equals.
    fn gain(&self, at: usize, twin: usize) -> i64 {
        let words = match self.own.occurrences[at] {
            Occurrence::Unique if self.own.is_distinctive(at) => DISTINCTIVE_GAIN,
            Occurrence::Unique => UNIQUE_GAIN,
            Occurrence::Doubtful => DOUBTFUL_GAIN,
            Occurrence::Repeated | Occurrence::Foreign => REPEATED_GAIN,
        };
        words + i64::from(self.own.keys[at].fingerprint == self.other.keys[twin].fingerprint)
    }

    fn passes_anchor(&self, from: Step, twin: usize) -> bool {
        twin > from.other && self.anchors_before[twin] > self.anchors_before[from.other + 1]
    }

    /// What the edits between two pairs cost.
    fn cost(&self, from: Step, at: usize, twin: usize) -> i64 {
        let foreign_edges =
            [from.other + 1, twin - 1].into_iter().filter(|&edge| self.other.is_foreign(edge));
        let jump = JUMP + FOREIGN_EDGE * foreign_edges.count() as i64;
        let Some(other_gap) = twin.checked_sub(from.other + 1) else { return jump };
        let own_gap = at - from.own - 1;
        let gaps = match (own_gap, other_gap) {
            (0, 0) => return 0,
            (0, _) | (_, 0) => GAP,
            _ if own_gap == other_gap => GAP,
            _ => GAP + UNEVEN_GAP,
        };
        gaps + i64::from((own_gap.abs_diff(other_gap) + 1).ilog2())
    }
}
