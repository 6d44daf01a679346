//! The boosting loop. Every sum has a fixed order, so the number of threads changes nothing.

use rayon::prelude::*;

use super::forest::Forest;
use super::grow::grow;
use super::pool::{Pool, divide};
use super::{BoostOptions, BoostedTree, EarlyExit, Ensemble};
use crate::learn::probability::softmax;
use crate::learn::{Cancelled, Events, Progress};

/// Scoring every event costs several trees' time, so one sample serves up to this many trees.
const TREES_PER_POOL: usize = 8;
/// With this many events, a sample is large enough to serve twice as many.
const MANY_EVENTS: usize = 300_000;
const SEED: u64 = 1997;
/// Below this many events, the limits that guard against noise would stop all learning.
const FULL_LIMITS_EVENTS: f32 = 20_000.0;

pub fn train(
    events: &Events,
    options: &BoostOptions,
    progress: &dyn Progress,
) -> Result<Ensemble, Cancelled> {
    let mut ensemble = Ensemble::new(starting_scores(events), options);
    ensemble.trees = further_trees(&ensemble, events, &scaled(options, events.len()), progress)?;
    Ok(ensemble)
}

/// The trees that best add to an ensemble's scores for these events.
pub(super) fn further_trees(
    base: &Ensemble,
    events: &Events,
    options: &BoostOptions,
    progress: &dyn Progress,
) -> Result<Vec<BoostedTree>, Cancelled> {
    let schema = events.schema();
    let mut scores = base.start.repeat(events.row_range(0..events.len()).len());
    let mut rng = fastrand::Rng::with_seed(SEED);
    let mut trees = Vec::new();
    let mut scored = 0;
    let trees_per_pool = TREES_PER_POOL * if events.len() < MANY_EVENTS { 1 } else { 2 };
    while trees.len() < options.rounds {
        let errors = rescore(
            events,
            if trees.is_empty() { &base.trees } else { &trees[scored..] },
            &mut scores,
        );
        scored = trees.len();
        if errors.iter().all(|&error| error < 0.002) {
            progress.advance((options.rounds - trees.len()) as u64)?;
            break;
        }
        let (features, options) = match options.early_exit.filter(|exit| scored < exit.trees) {
            Some(EarlyExit { trees, features, learning_rate, .. }) => {
                let rounds = trees.min(options.rounds);
                (features, BoostOptions { rounds, learning_rate, feature_share: 1.0, ..*options })
            }
            None => (usize::MAX, *options),
        };
        let mut pool =
            Pool::draw(events, features, &scores, &errors, options.sample_rows, &mut rng);
        // Errors change quickly at first, so early samples go stale sooner.
        for _ in 0..(scored / 2).clamp(3, trees_per_pool).min(options.rounds - scored) {
            pool.differentiate(options.least_hessian);
            trees.push(grow(&mut pool, schema, &options, &mut rng));
            progress.advance(1)?;
        }
    }
    Ok(trees)
}

fn scaled(options: &BoostOptions, events: usize) -> BoostOptions {
    let scale = (events as f32 / FULL_LIMITS_EVENTS).clamp(0.01, 1.0);
    BoostOptions {
        l2: (options.l2 * scale.sqrt()).max(1e-3),
        min_leaf_weight: options.min_leaf_weight * scale,
        min_value_weight: (options.min_value_weight * scale).max(1e-3),
        value_cost: options.value_cost * scale.sqrt(),
        ..*options
    }
}

/// The log of each class's share. Candidates all start level.
fn starting_scores(events: &Events) -> Vec<f32> {
    let mut counts = vec![1.0_f32; events.schema().outputs()];
    if counts.len() > 1 {
        (0..events.len()).for_each(|event| counts[usize::from(events.answer(event))] += 1.0);
    }
    let total: f32 = counts.iter().sum();
    counts.into_iter().map(|count| (count / total).ln()).collect()
}

/// Adds new trees to every row's scores, and returns the probability that each right answer lacks.
fn rescore(events: &Events, trees: &[BoostedTree], scores: &mut [f32]) -> Vec<f32> {
    const CHUNK: usize = 2048;
    let outputs = events.schema().outputs();
    let forests = Forest::compile(trees, events.schema());
    let mut errors = vec![0.0; events.len()];
    let firsts = (0..events.len()).step_by(CHUNK);
    let lengths = firsts
        .map(|first| events.row_range(first..events.len().min(first + CHUNK)).len() * outputs);
    let chunks = errors.par_chunks_mut(CHUNK).zip(divide(scores, lengths)).enumerate();
    chunks.for_each(|(chunk, (errors, scores))| {
        let mut scores = scores.chunks_exact_mut(outputs);
        let mut probabilities = Vec::new();
        for (event, error) in (chunk * CHUNK..).zip(errors) {
            probabilities.clear();
            for (row, scores) in events.rows(event).chunks_exact(events.width()).zip(&mut scores) {
                forests.iter().for_each(|forest| forest.add_scores(row, scores));
                probabilities.extend_from_slice(scores);
            }
            softmax(&mut probabilities);
            *error = 1.0 - probabilities[usize::from(events.answer(event))];
        }
    });
    errors
}
