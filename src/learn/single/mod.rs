//! Single decision trees: grown by an impurity criterion, then smoothed and pruned.

mod adaboost;
mod adapt;
mod criterion;
mod flat;
mod grow;
mod prune;
mod search;
mod smooth;
mod tally;
mod tree;

pub(super) use adaboost::adaboost;
pub use criterion::Criterion;
pub use prune::{Cut, Pruner, Pruning, level_name};
pub use smooth::Estimate;
pub use tally::{Fit, Tally};
pub use tree::DecisionTree;

/// How to grow, smooth and prune one tree.
#[derive(Clone, Copy, Debug)]
pub struct TreeOptions {
    pub criterion: Criterion,
    pub estimate: Estimate,
    pub pruning: Pruning,
    /// One event in this many is held out from growing, for EM and cost-complexity pruning.
    /// None are where there are too few to spare.
    pub hold_out: Option<usize>,
    /// The fewest events on either side of a split.
    pub min_events: f64,
    /// The least information that a split must gain, in nats over all its events.
    pub min_gain: f64,
    /// Whether a question may name several values. Otherwise each names one.
    pub sets: bool,
}

impl Default for TreeOptions {
    /// Magerman's settings: entropy, and a tenth of the events for smoothing.
    fn default() -> Self {
        Self {
            criterion: Criterion::Entropy,
            estimate: Estimate::Interpolated,
            pruning: Pruning::NONE,
            hold_out: Some(10),
            min_events: 1.0,
            min_gain: 0.5,
            sets: true,
        }
    }
}
