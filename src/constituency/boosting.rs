//! How the classifiers of a `boosted` parser are trained and searched. All was tuned on craft/dev.

use super::derivation::Direction;
use super::pass::Tuning;
use super::questions::BRIEF_QUESTIONS;
use super::state::Phase;
use crate::learn::{BoostOptions, EarlyExit};

/// The most rows that a tree is grown on.
const SAMPLE_ROWS: usize = 250_000;
/// The trees that ask only the brief questions.
const BRIEF_TREES: usize = 16;

/// `distance` is the sum of the trees' learning rates: fewer trees take longer steps.
fn boosting(rounds: usize, distance: f32) -> BoostOptions {
    BoostOptions {
        rounds,
        depth: 10,
        learning_rate: (distance / rounds as f32).clamp(0.05, 0.4),
        l2: 8.0,
        min_leaf_weight: 4.0,
        min_value_weight: 8.0,
        value_cost: 6.0,
        feature_share: 0.3,
        event_share: 1.0,
        sample_rows: SAMPLE_ROWS,
        sure_margin: 3.3,
        ..BoostOptions::default()
    }
}

/// With few trees in all, none can be spared for the brief questions.
fn early_exit(rounds: usize, learning_rate: f32, margin: f32) -> Option<EarlyExit> {
    let exit = EarlyExit { trees: BRIEF_TREES, features: BRIEF_QUESTIONS, learning_rate, margin };
    (rounds >= 3 * BRIEF_TREES).then_some(exit)
}

/// The settings for one kind of decision, where extensions get `rounds` trees.
pub(super) fn deciding(phase: Phase, rounds: usize) -> BoostOptions {
    match phase {
        Phase::Extend => BoostOptions {
            sure_margin: 2.3,
            early_exit: early_exit(rounds, 0.2, 3.6),
            ..extension_boosting(rounds)
        },
        Phase::Label => {
            let rounds = rounds.div_ceil(3);
            BoostOptions {
                value_cost: 3.0,
                feature_share: 0.4,
                sure_margin: 2.2,
                early_exit: early_exit(rounds, 0.35, 3.2),
                ..boosting(rounds, 16.0)
            }
        }
        _ => {
            let usual = boosting(rounds.div_ceil(8), 24.0 * 0.3);
            BoostOptions { leaves: 24, feature_share: 0.5, ..usual }
        }
    }
}

/// The settings with which a parser's extension trees are boosted, but for their early exit.
pub fn extension_boosting(rounds: usize) -> BoostOptions {
    let usual = boosting(rounds, 192.0 * 0.15);
    BoostOptions { leaves: 192, feature_share: 0.5, sample_rows: 400_000, ..usual }
}

/// The same as [`deciding`] for a small treebank, whose trees must be learned by heart. It takes
/// longer steps, and stops no choice early.
pub(super) fn memorising(phase: Phase, rounds: usize) -> BoostOptions {
    let options = match phase {
        Phase::Extend => BoostOptions { leaves: 96, ..boosting(rounds, 55.0) },
        Phase::Label => BoostOptions { value_cost: 3.0, ..boosting(rounds.div_ceil(3), 25.0) },
        _ => BoostOptions { leaves: 24, ..boosting(rounds.div_ceil(5), 10.0) },
    };
    BoostOptions { event_share: 0.7, ..options }
}

/// The same for a parser of held-out sentences, which only has to make likely mistakes.
pub(super) fn held_out(phase: Phase, rounds: usize, sample_factor: usize) -> BoostOptions {
    let options = match phase {
        Phase::Extend => BoostOptions { leaves: 128, ..boosting(rounds.div_ceil(6), 11.2) },
        Phase::Label => BoostOptions { value_cost: 3.0, ..boosting(rounds.div_ceil(8), 10.0) },
        _ => memorising(phase, rounds.div_ceil(5)),
    };
    BoostOptions { sample_rows: 80_000 * sample_factor.isqrt(), ..options }
}

/// The settings for the constituent scorer.
pub(super) fn scoring(rounds: usize) -> BoostOptions {
    let usual = boosting((3 * rounds).div_ceil(8), 72.0 * 0.2);
    BoostOptions { leaves: 96, feature_share: 0.4, sure_margin: 1.5, ..usual }
}

/// Time is better spent on the forward beam, which decides. A narrow beam is too sure of what it
/// keeps, so the backward one is heeded less than usual.
pub(super) fn tuning(direction: Direction) -> Tuning {
    let (width, threshold) = match direction {
        Direction::Forward => (5, 2.8),
        Direction::Backward => (4, 1.75),
    };
    Tuning { width, threshold, guiding_share: 0.2 }
}
