//! Boosts a finished ensemble further, on events from another source and without its own.

use super::train::further_trees;
use super::{BoostOptions, Ensemble};
use crate::learn::{Cancelled, Events, Progress, Schema};

const MOST_ROUNDS: usize = 96;

/// The events' schema extends `schema`, which is the ensemble's.
pub fn adapt(
    base: &Ensemble,
    schema: &Schema,
    events: &Events,
    name: &str,
    progress: &dyn Progress,
) -> Result<Ensemble, Cancelled> {
    // The limits do not shrink with the events, as they do in training: here few events should
    // change little.
    let options = BoostOptions {
        rounds: (events.len().isqrt().saturating_sub(10) * 7 / 10).min(MOST_ROUNDS),
        leaves: 16,
        depth: 6,
        learning_rate: 0.2,
        l2: 10.0,
        min_leaf_weight: 3.0,
        min_value_weight: 2.0,
        value_cost: 2.0,
        least_hessian: 0.25,
        feature_share: 0.3,
        ..BoostOptions::default()
    };
    progress.stage(name, options.rounds as u64);
    let base = base.extended(schema, events.schema());
    let trees = further_trees(&base, events, &options, progress)?;
    Ok(base.amended(trees))
}
