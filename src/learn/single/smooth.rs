//! Turns the counts at a node into probabilities (Eubank, section 4.1).

use super::grow::Counts;
use crate::stored::{self, mirror};

/// How a leaf's probabilities follow from the counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimate {
    /// A node's frequencies mixed with its parent's estimate, by weights that EM fits on held-out
    /// events.
    Interpolated,
    /// One event is added to every class.
    Laplace,
    /// The frequencies as they are, but for a floor that keeps logarithms finite.
    Frequency,
}

/// Two steps for each doubling of a node's count.
const COUNT_STEPS: usize = 48;
/// A node that keeps most of its parent's events needs less from above than one split off with few.
const SHARE_STEPS: [f32; 3] = [0.15, 0.5, 0.85];
const BUCKETS: usize = COUNT_STEPS * (SHARE_STEPS.len() + 1);
const EM_ROUNDS: usize = 25;
/// How many held-out events the default weights are worth, for buckets that EM hardly sees.
const PRIOR_EVENTS: f64 = 2.0;

#[derive(Clone, Debug)]
pub(super) struct Smoothing {
    pub estimate: Estimate,
    /// For each bucket, the share of a node's own frequencies in its estimate.
    pub weights: Vec<f32>,
}

pub(super) fn total(counts: &[(u16, f32)]) -> f32 {
    counts.iter().map(|&(_, count)| count).sum()
}

fn bucket(events: f32, of_parent: f32) -> usize {
    let by_share = SHARE_STEPS.partition_point(|&share| share * of_parent < events);
    by_share * COUNT_STEPS + ((2.0 * events.max(1.0).log2()) as usize).min(COUNT_STEPS - 1)
}

fn default_weight(bucket: usize) -> f64 {
    let events = ((bucket % COUNT_STEPS) as f64 / 2.0).exp2();
    events / (events + 0.3)
}

impl Smoothing {
    /// Fits the weights to held-out events, each given as its class and the nodes on its path.
    pub fn fit(
        estimate: Estimate,
        counts: &[Counts],
        classes: usize,
        held_out: &[(u16, Vec<usize>)],
    ) -> Self {
        let mut weights: Vec<f64> = (0..BUCKETS).map(default_weight).collect();
        let frequency = |(&node, &parent): (&usize, &usize), class: u16| {
            let events = total(&counts[node]);
            let count = counts[node]
                .iter()
                .find(|&&(other, _)| other == class)
                .map_or(0.0, |&(_, count)| count);
            (
                bucket(events, total(&counts[parent])),
                f64::from(count / events.max(f32::MIN_POSITIVE)),
            )
        };
        let paths: Vec<Vec<_>> = held_out
            .iter()
            .filter(|_| estimate == Estimate::Interpolated)
            .map(|(class, path)| {
                path.iter()
                    .zip([0].iter().chain(path))
                    .map(|step| frequency(step, *class))
                    .collect()
            })
            .collect();
        let mut estimates = Vec::new();
        for _ in 0..EM_ROUNDS {
            let mut stopped: Vec<f64> =
                (0..BUCKETS).map(|bucket| PRIOR_EVENTS * default_weight(bucket)).collect();
            let mut reached = vec![PRIOR_EVENTS; BUCKETS];
            for path in &paths {
                let mut estimate = 1.0 / classes as f64;
                estimates.clear();
                for &(bucket, frequency) in path {
                    estimate += weights[bucket] * (frequency - estimate);
                    estimates.push(estimate);
                }
                // Climbing from the leaf, the event is drawn from a node's counts or passed upward.
                let mut passed = 1.0 / estimate.max(1e-300);
                for (&(bucket, frequency), estimate) in path.iter().zip(&estimates).rev() {
                    reached[bucket] += passed * estimate;
                    stopped[bucket] += passed * weights[bucket] * frequency;
                    passed *= 1.0 - weights[bucket];
                }
            }
            weights = stopped
                .iter()
                .zip(reached)
                .map(|(stopped, reached)| (stopped / reached).min(0.9999))
                .collect();
        }
        Self { estimate, weights: weights.into_iter().map(|weight| weight as f32).collect() }
    }

    /// Turns a parent's estimate into its child's. Above the root, the estimate is uniform.
    pub fn descend(&self, estimate: &mut [f32], counts: &[(u16, f32)], of_parent: f32) {
        let (events, classes) = (total(counts), estimate.len() as f32);
        if events <= 0.0 {
            return;
        }
        let own = match self.estimate {
            Estimate::Interpolated => {
                self.weights.get(bucket(events, of_parent)).copied().unwrap_or(0.5)
            }
            Estimate::Laplace => events / (events + classes),
            Estimate::Frequency => 0.9999,
        };
        for probability in &mut *estimate {
            let rest =
                if self.estimate == Estimate::Interpolated { *probability } else { 1.0 / classes };
            *probability = (rest * (1.0 - own)).max(1e-12);
        }
        for &(class, count) in counts {
            estimate[usize::from(class)] += own * count / events;
        }
    }
}

mirror!(Estimate, stored::Estimate: Interpolated, Laplace, Frequency);
