//! Gradient boosting of a softmax, with a score for every class at each leaf.
//!
//! Choosing a class and choosing among candidates are one problem here: an event is a run of
//! scores, one of which should win.

mod adapt;
mod ensemble;
mod exceptions;
mod forest;
mod grow;
mod histogram;
mod pool;
mod train;

pub(super) use adapt::adapt;
pub(super) use ensemble::{BoostedTree, Ensemble, FirstStage};
pub(super) use exceptions::with_exceptions;
pub(super) use train::train;

/// How to train an ensemble. Prediction time grows with `rounds` × `depth`.
#[derive(Clone, Copy, Debug)]
pub struct BoostOptions {
    /// The number of trees.
    pub rounds: usize,
    pub leaves: usize,
    pub depth: usize,
    pub learning_rate: f32,
    /// Shrinks the scores of leaves that few doubtful events reach.
    pub l2: f32,
    /// The least Hessian, the sum of p(1 − p), on either side of a split.
    pub min_leaf_weight: f32,
    /// The least Hessian at which a value may be named in a set.
    pub min_value_weight: f32,
    /// The gain that each value named in a set must earn.
    pub value_cost: f32,
    /// A score's Hessian counts as at least this share of its gradient. Otherwise an event that
    /// is confidently wrong weighs next to nothing.
    pub least_hessian: f32,
    /// The share of the features that each tree may ask about.
    pub feature_share: f32,
    /// The share of the sampled events that choose each tree's questions. All of them set its
    /// scores.
    pub event_share: f32,
    /// Events are sampled by how wrong they still are. This caps the sample's rows.
    pub sample_rows: usize,
    /// Once a choice leads by this many nats, prediction skips the later trees.
    pub sure_margin: f32,
    /// Lets the easiest choices stop sooner still.
    pub early_exit: Option<EarlyExit>,
}

/// A few first trees that take long steps, and settle the easy choices by themselves.
#[derive(Clone, Copy, Debug)]
pub struct EarlyExit {
    pub trees: usize,
    /// They ask about only so many first features, but about all of those.
    pub features: usize,
    pub learning_rate: f32,
    /// The lead in nats that settles a choice.
    pub margin: f32,
}

impl Default for BoostOptions {
    fn default() -> Self {
        Self {
            rounds: 200,
            leaves: 48,
            depth: 9,
            learning_rate: 0.15,
            l2: 5.0,
            min_leaf_weight: 2.0,
            min_value_weight: 2.0,
            value_cost: 1.0,
            least_hessian: 0.0,
            feature_share: 0.5,
            event_share: 0.7,
            sample_rows: 150_000,
            sure_margin: f32::INFINITY,
            early_exit: None,
        }
    }
}

/// Runs an `#[inline(always)]` closure compiled for AVX2 where the processor has it.
/// No fused multiply-add is enabled, so results are the same either way.
#[inline(always)]
fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
        {
            // SAFETY: the processor has every feature that the function enables.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

/// `std::array::from_fn`, but certain to be inlined into [`vectorised`] code.
#[inline(always)]
fn lanes<T: Copy + Default, const N: usize>(mut value: impl FnMut(usize) -> T) -> [T; N] {
    let (mut lanes, mut lane) = ([T::default(); N], 0);
    while lane < N {
        lanes[lane] = value(lane);
        lane += 1;
    }
    lanes
}
