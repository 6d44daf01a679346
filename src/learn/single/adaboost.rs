//! AdaBoost as in Haruno's table 2.

use super::{DecisionTree, TreeOptions};
use crate::learn::{Cancelled, Events, Progress};

/// Up to `rounds` trees, each with its share of the vote.
pub fn adaboost(
    events: &Events,
    options: &TreeOptions,
    rounds: usize,
    evaluate: &dyn Fn(&DecisionTree) -> Vec<bool>,
    progress: &dyn Progress,
) -> Result<Vec<(f32, DecisionTree)>, Cancelled> {
    let mut weights = vec![1.0_f32; events.len()];
    let mut trees = Vec::new();
    for _ in 0..rounds.max(1) {
        let tree = DecisionTree::train(events, &weights, options, progress)?;
        let right = evaluate(&tree);
        let weighed = || weights.iter().map(|&weight| f64::from(weight));
        let wrong: f64 =
            weighed().zip(&right).filter(|(_, right)| !**right).map(|(weight, _)| weight).sum();
        let error = wrong / weighed().sum::<f64>().max(f64::MIN_POSITIVE);
        if error >= 0.5 && !trees.is_empty() {
            break;
        }
        let beta = (error / (1.0 - error)).clamp(1e-6, 0.999);
        trees.push((-beta.ln() as f32, tree));
        if error == 0.0 || error >= 0.5 {
            break;
        }
        // Weights only ever shrink, so later trees are smaller and their estimates more cautious.
        for (weight, _) in weights.iter_mut().zip(right).filter(|(_, right)| *right) {
            *weight = (*weight * beta as f32).max(1e-6);
        }
    }
    let votes: f32 = trees.iter().map(|(vote, _)| vote).sum();
    Ok(trees.into_iter().map(|(vote, tree)| (vote / votes, tree)).collect())
}
