//! From tagged words to their links: the sweeps advise, and the passes decide.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::lexicon::Words;
use super::sweep::Sweeps;
use crate::dependency::passes::{Example, Passes, Plan, Scope, can_be_halved};
use crate::learn::{BoostOptions, Cancelled, Classifier, Progress};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Linker {
    /// A small treebank has none.
    pub sweeps: Option<Sweeps>,
    pub passes: Passes,
}

impl Linker {
    /// `suffix` ends the names of the classifiers.
    pub fn train(
        mut examples: Vec<Example<Words>>,
        suffix: &str,
        rounds: Option<usize>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let base = BoostOptions {
            leaves: 64,
            depth: 9,
            feature_share: 0.3,
            sure_margin: 4.0,
            ..BoostOptions::default()
        };
        let head = BoostOptions {
            rounds: rounds.unwrap_or(96),
            leaves: 32,
            depth: 8,
            learning_rate: 0.15,
            l2: 30.0,
            value_cost: 5.0,
            min_value_weight: 8.0,
            event_share: 1.0,
            sample_rows: 300_000,
            ..base
        };
        let moves = BoostOptions {
            rounds: rounds.unwrap_or(144),
            learning_rate: 0.25,
            l2: 15.0,
            value_cost: 4.0,
            min_value_weight: 6.0,
            event_share: 1.0,
            sample_rows: 80_000,
            ..base
        };
        // A sampled event stands for many here, so its noise takes higher limits to keep out.
        let shortlist = BoostOptions {
            rounds: 16,
            depth: 6,
            learning_rate: 0.5,
            l2: 100.0,
            value_cost: 10.0,
            min_value_weight: 15.0,
            min_leaf_weight: 10.0,
            feature_share: 1.0,
            sample_rows: 500_000,
            ..head
        };
        let relation =
            BoostOptions { rounds: 144, learning_rate: 0.2, value_cost: 1.5, sample_rows: 40_000, ..base };

        let sweeps = can_be_halved(&examples).then(|| train_sweeps(&mut examples, suffix, &moves, progress));
        let sweeps = sweeps.transpose()?;
        let names = ["shortlist head", "head", "relation"].map(|name| format!("{name}{suffix}"));
        let plans = [
            Plan { name: &names[0], scope: Scope::Brief, shortlist: 0.0, options: shortlist },
            Plan { name: &names[1], scope: Scope::Draft, shortlist: 0.01, options: head },
        ];
        Ok(Self { sweeps, passes: Passes::train(&examples, &plans, (&names[2], relation), progress)? })
    }

    /// The examples are as for [`Passes::adapted`].
    pub fn adapted<'a>(
        &self,
        mut unseen: Vec<Example<'a, Words<'a>>>,
        mut seen: Vec<Example<'a, Words<'a>>>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let mut sweeps = None;
        if let Some(old) = &self.sweeps {
            let new = sweeps.insert(old.adapted(&Vec::from_iter(&unseen), progress)?);
            for (examples, sweeps) in [(&mut unseen, old), (&mut seen, &*new)] {
                examples
                    .par_iter_mut()
                    .for_each(|example| example.sentence.advice = sweeps.advise(&example.sentence));
            }
        }
        Ok(Self { sweeps, passes: self.passes.adapted(&unseen, &seen, progress)? })
    }

    /// The words with the sweeps' advice.
    pub fn advised<'a>(&self, mut words: Words<'a>) -> Words<'a> {
        if let Some(sweeps) = &self.sweeps {
            words.advice = sweeps.advise(&words);
        }
        words
    }

    pub fn classifiers(&self) -> impl Iterator<Item = &Classifier> {
        self.passes.classifiers().chain(self.sweeps.iter().flat_map(|sweeps| &sweeps.0))
    }
}

/// The passes must learn from advice as faulty as that on new text, so each half of the examples is
/// advised by sweeps that saw only the other.
fn train_sweeps(
    examples: &mut [Example<Words>],
    suffix: &str,
    options: &BoostOptions,
    progress: &dyn Progress,
) -> Result<Sweeps, Cancelled> {
    for half in [false, true] {
        let others: Vec<_> = examples.iter().filter(|example| example.half != half).collect();
        let suffix = format!("{suffix}, for half {} of 2", 1 + u8::from(half));
        let sweeps = Sweeps::train(&others, &suffix, options, progress)?;
        let own = examples.par_iter_mut().filter(|example| example.half == half);
        own.for_each(|example| example.sentence.advice = sweeps.advise(&example.sentence));
    }
    Sweeps::train(&examples.iter().collect::<Vec<_>>(), suffix, options, progress)
}
