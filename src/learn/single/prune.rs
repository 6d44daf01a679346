//! The three pruners. Each marks where a tree is cut and by what figure, and deletes nothing.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;
use statrs::function::beta::inv_beta_reg;

use super::grow::Counts;
use super::smooth::total;
use crate::learn::question::Branches;
use crate::learn::significance::p_value;
use crate::stored::{self, mirror};

/// A way to decide which branches of a tree are noise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pruner {
    #[default]
    None,
    /// Eubank's exact test against random partitions. The level is the largest p-value kept.
    Significance,
    /// CART. The level is the training errors that a branch must save for each leaf that it adds.
    CostComplexity,
    /// C4.5. The level is the confidence factor; a larger one prunes less.
    Confidence,
}

impl Pruner {
    pub const ALL: [Self; 4] =
        [Self::None, Self::Significance, Self::CostComplexity, Self::Confidence];

    /// The name that `--prune` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Significance => "significance",
            Self::CostComplexity => "cost-complexity",
            Self::Confidence => "confidence",
        }
    }

    /// Levels worth stepping through, from the lightest pruning to the heaviest.
    pub fn levels(self) -> &'static [f64] {
        match self {
            Self::None => &[0.0],
            Self::Significance => {
                &[0.999, 0.99, 0.9, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-6, 1e-12, 1e-24]
            }
            Self::CostComplexity => {
                &[0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 30.0, 100.0, 300.0]
            }
            Self::Confidence => &[0.95, 0.75, 0.55, 0.5, 0.25, 0.1, 0.05, 0.01, 1e-3, 1e-4, 1e-6],
        }
    }
}

/// A pruner and how hard it prunes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pruning {
    pub pruner: Pruner,
    /// Without one: 0.05 for significance, 0.25 for confidence, and for cost-complexity the level
    /// that did best on the held-out events.
    pub level: Option<f64>,
}

impl Pruning {
    pub const NONE: Self = Self::by(Pruner::None);

    pub const fn by(pruner: Pruner) -> Self {
        Self { pruner, level: None }
    }

    pub const fn at(pruner: Pruner, level: f64) -> Self {
        Self { pruner, level: Some(level) }
    }
}

/// Why a node's question is no longer asked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Cut {
    Significance { p_value: f32 },
    CostComplexity { errors_saved_per_leaf: f32 },
    Confidence { errors_as_leaf: f32, errors_as_branch: f32 },
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Significance { p_value } if p_value < 0.005 => write!(f, "p = {p_value:.1e}"),
            Self::Significance { p_value } => write!(f, "p = {p_value:.2}"),
            Self::CostComplexity { errors_saved_per_leaf } => {
                write!(f, "saves {errors_saved_per_leaf:.2} errors a leaf")
            }
            Self::Confidence { errors_as_leaf, errors_as_branch } => {
                write!(f, "expects {errors_as_branch:.1} errors, {errors_as_leaf:.1} without")
            }
        }
    }
}

impl Cut {
    /// Why the question was cut by pruning at some level, as a sentence that begins "Pruned".
    pub fn reason(self, level: f64) -> String {
        let limit = level_name(level);
        match self {
            Self::Significance { p_value } => format!(
                "Pruned because it could be luck: some random question would sort its training \
                cases as well with probability {}, and the limit is {limit}.",
                if p_value < 0.001 { level_name(p_value.into()) } else { format!("{p_value:.3}") }
            ),
            Self::CostComplexity { errors_saved_per_leaf } => format!(
                "Pruned because it does too little: its branch saves {} training errors for each \
                leaf that it adds, and must save more than {limit}.",
                level_name(errors_saved_per_leaf.into())
            ),
            Self::Confidence { errors_as_leaf, errors_as_branch } => format!(
                "Pruned because it should not help on new text: a cautious estimate is \
                {errors_as_branch:.1} errors here with it, and {errors_as_leaf:.1} without."
            ),
        }
    }
}

/// A pruner's level, or a figure that is compared with it, in few digits.
pub fn level_name(level: f64) -> String {
    if level > 0.0 && level < 0.001 {
        format!("{level:.0e}")
    } else {
        format!("{}", (level * 1000.0).round() / 1000.0)
    }
}

pub(super) type Cuts = Vec<Option<Cut>>;

/// The commonest class at a node, and its weight.
pub(super) fn majority(counts: &[(u16, f32)]) -> (u16, f32) {
    counts.iter().fold((0, 0.0), |best, &next| if next.1 > best.1 { next } else { best })
}

fn errors(counts: &[(u16, f32)]) -> f64 {
    f64::from(total(counts) - majority(counts).1)
}

/// For each split, the chance that the best of `questions` random ones would classify as well.
pub(super) fn p_values(branches: &Branches, counts: &[Counts], questions: usize) -> Vec<f32> {
    let of_node = |node: usize| {
        let Some(split) = branches.split(node) else { return 1.0 };
        let correct: f32 =
            split.children().into_iter().map(|child| majority(&counts[child]).1.round()).sum();
        let whole: Vec<u32> = counts[node].iter().map(|&(_, count)| count.round() as u32).collect();
        p_value(&whole, correct as u32, questions as f64) as f32
    };
    (0..branches.len()).into_par_iter().map(of_node).collect()
}

/// Eubank, section 4.2: from the bottom up, a split goes unless it or one below it is significant.
pub(super) fn by_significance(branches: &Branches, p_values: &[f32], level: f64) -> Cuts {
    let mut cuts = vec![None; branches.len()];
    for (node, split) in branches.splits().rev() {
        let at_bottom = split
            .children()
            .iter()
            .all(|&child| branches.split(child).is_none() || cuts[child].is_some());
        if at_bottom && f64::from(p_values[node]) > level {
            cuts[node] = Some(Cut::Significance { p_value: p_values[node] });
        }
    }
    cuts
}

/// The smallest subtree that minimises its training errors plus `level` for each leaf.
pub(super) fn by_cost_complexity(branches: &Branches, counts: &[Counts], level: f64) -> Cuts {
    let mut cuts = vec![None; branches.len()];
    let mut kept: Vec<(f64, f64)> = counts.iter().map(|counts| (errors(counts), 1.0)).collect();
    for (node, split) in branches.splits().rev() {
        let [no, yes] = split.children().map(|child| kept[child]);
        let (errors, leaves) = (no.0 + yes.0, no.1 + yes.1);
        let saved = (kept[node].0 - errors).max(0.0) / (leaves - 1.0);
        if saved <= level + 1e-6 {
            cuts[node] = Some(Cut::CostComplexity { errors_saved_per_leaf: saved as f32 });
        } else {
            kept[node] = (errors, leaves);
        }
    }
    cuts
}

/// The cost-complexity level whose subtree makes the fewest errors on held-out events.
pub(super) fn best_cost_level(
    branches: &Branches,
    counts: &[Counts],
    held_out: &[(u16, Vec<usize>)],
) -> f64 {
    let mut wrong = vec![0_u32; branches.len()];
    let guesses: Vec<u16> = counts.iter().map(|counts| majority(counts).0).collect();
    for (class, path) in held_out {
        path.iter().for_each(|&node| wrong[node] += u32::from(guesses[node] != *class));
    }
    let held_out_errors = |level: f64| {
        let cuts = by_cost_complexity(branches, counts, level);
        let mut wrong = wrong.clone();
        for (node, split) in branches.splits().rev().filter(|&(node, _)| cuts[node].is_none()) {
            wrong[node] = split.children().iter().map(|&child| wrong[child]).sum();
        }
        wrong[0]
    };
    // Heaviest first, so that a tie goes to the smaller tree.
    let levels = (-4..=16).rev().map(|step| (f64::from(step) / 2.0).exp2()).chain([0.0]);
    levels
        .filter(|_| !held_out.is_empty())
        .min_by_key(|&level| held_out_errors(level))
        .unwrap_or(0.0)
}

/// C4.5: a branch goes when a leaf in its place has no more errors, by the pessimistic estimate.
pub(super) fn by_confidence(branches: &Branches, counts: &[Counts], level: f64) -> Cuts {
    let level = level.clamp(1e-9, 1.0 - 1e-9);
    // Most nodes are small and alike, and the binomial limit is slow to find.
    let mut known = rustc_hash::FxHashMap::default();
    let pessimistic = |counts: &Counts| {
        let (events, errors) = (f64::from(total(counts)), errors(counts));
        *known.entry((events.to_bits(), errors.to_bits())).or_insert_with(|| match errors {
            _ if events - errors < 1e-3 => events,
            0.0 => events * (1.0 - level.powf(1.0 / events)),
            _ => events * inv_beta_reg(errors + 1.0, events - errors, 1.0 - level),
        })
    };
    let mut expected: Vec<f64> = counts.iter().map(pessimistic).collect();
    let mut cuts = vec![None; branches.len()];
    for (node, split) in branches.splits().rev() {
        let as_branch: f64 = split.children().iter().map(|&child| expected[child]).sum();
        if expected[node] <= as_branch {
            let (errors_as_leaf, errors_as_branch) = (expected[node] as f32, as_branch as f32);
            cuts[node] = Some(Cut::Confidence { errors_as_leaf, errors_as_branch });
        } else {
            expected[node] = as_branch;
        }
    }
    cuts
}

mirror!(Pruner, stored::Pruner: None, Significance, CostComplexity, Confidence);

impl From<Cut> for stored::Cut {
    fn from(cut: Cut) -> Self {
        match cut {
            Cut::Significance { p_value } => Self::Significance(p_value),
            Cut::CostComplexity { errors_saved_per_leaf } => {
                Self::CostComplexity(errors_saved_per_leaf)
            }
            Cut::Confidence { errors_as_leaf, errors_as_branch } => {
                Self::Confidence(errors_as_leaf, errors_as_branch)
            }
        }
    }
}

impl From<stored::Cut> for Cut {
    fn from(cut: stored::Cut) -> Self {
        match cut {
            stored::Cut::Significance(p_value) => Self::Significance { p_value },
            stored::Cut::CostComplexity(errors_saved_per_leaf) => {
                Self::CostComplexity { errors_saved_per_leaf }
            }
            stored::Cut::Confidence(errors_as_leaf, errors_as_branch) => {
                Self::Confidence { errors_as_leaf, errors_as_branch }
            }
        }
    }
}
