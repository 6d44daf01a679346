//! Searches for the likeliest derivations.

mod advice;
mod beam;
mod guide;
mod lattice;
mod merging;
mod outlook;
mod rewards;
mod sharing;
mod stack;

pub(super) use advice::AdviceGuide;
pub use advice::phrase_reward;
pub(super) use beam::Beam;
pub(super) use guide::Guide;
pub(super) use lattice::Bracket;
pub(super) use stack::StackDecoder;

use super::derivation::Step;

/// A complete derivation.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub steps: Vec<Step<u16>>,
    pub log_probability: f32,
    /// For each step, the probability that its node is right, where the search can tell.
    pub confidences: Option<Vec<f32>>,
}
