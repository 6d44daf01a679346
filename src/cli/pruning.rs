//! The flags that choose a pruning, for `train` and `model`.

use anyhow::{Result, ensure};
use clap::Args;

use super::options::one_of;
use crate::learn::{Pruner, Pruning};

/// How to prune single trees.
#[derive(Args)]
pub struct PruningChoice {
    /// How to prune single trees [default: the recipe's own way]
    #[arg(long, value_name = "PRUNER", value_parser = one_of(Pruner::ALL.map(|pruner| (pruner.name(), pruner))))]
    pub prune: Option<Pruner>,
    /// How hard to prune: a p-value, a cost for each leaf, or C4.5's confidence
    #[arg(long, value_name = "LEVEL", requires = "prune")]
    level: Option<f64>,
}

impl PruningChoice {
    pub fn pruning(&self) -> Result<Option<Pruning>> {
        match (self.prune, self.level) {
            (Some(Pruner::CostComplexity), Some(level)) => {
                ensure!(level >= 0.0, "--level cannot be negative")
            }
            (_, Some(level)) => {
                ensure!(level > 0.0 && level <= 1.0, "--level must be above 0 and at most 1")
            }
            _ => {}
        }
        Ok(self.prune.map(|pruner| Pruning { pruner, level: self.level }))
    }
}
