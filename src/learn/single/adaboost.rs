//! AdaBoost as in Haruno's table 2.

use super::{DecisionTree, TreeOptions};
use crate::learn::classifier::argmax;
use crate::learn::{Cancelled, Events, Progress};

/// Up to `rounds` trees, each with its share of the vote.
pub fn adaboost(
    events: &Events,
    options: &TreeOptions,
    rounds: usize,
    progress: &dyn Progress,
) -> Result<Vec<(f32, DecisionTree)>, Cancelled> {
    let mut weights = vec![1.0_f32; events.len()];
    let mut trees = Vec::new();
    for _ in 0..rounds.max(1) {
        let tree = DecisionTree::train(events, &weights, options, progress)?;
        let is_right =
            |event| argmax(tree.probabilities(events.rows(event))) == usize::from(events.answer(event));
        let right: Vec<bool> = (0..events.len()).map(is_right).collect();
        let wrong: f64 =
            weights.iter().zip(&right).filter(|(_, right)| !**right).map(|(&w, _)| f64::from(w)).sum();
        let error = wrong / events.len().max(1) as f64;
        if error >= 0.5 && !trees.is_empty() {
            break;
        }
        let beta = (error / (1.0 - error)).clamp(1e-6, 0.999);
        trees.push((-beta.ln() as f32, tree));
        if error == 0.0 || error >= 0.5 {
            break;
        }
        // The weights keep a mean of one, so that pruning and Laplace estimates still count events.
        let scale = 1.0 / (error + (1.0 - error) * beta);
        for (weight, right) in weights.iter_mut().zip(right) {
            *weight = (*weight * (if right { beta * scale } else { scale }) as f32).max(1e-6);
        }
    }
    let votes: f32 = trees.iter().map(|(vote, _)| vote).sum();
    Ok(trees.into_iter().map(|(vote, tree)| (vote / votes, tree)).collect())
}
