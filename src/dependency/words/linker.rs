//! From tagged words to their links: the shift-reduce parsers advise, and the passes decide.

use rayon::prelude::*;

use super::transitions::ShiftReduceParsers;
use super::vocabularies::Words;
use crate::dependency::passes::{Example, Passes, Plan, Scope, can_be_halved};
use crate::learn::{BoostOptions, Cancelled, Classifier, Progress};
use crate::stored::{self, LoadError};

#[derive(Clone, Debug)]
pub(super) struct Linker {
    /// A small treebank has none.
    pub shift_reduce: Option<ShiftReduceParsers>,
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
        let relation = BoostOptions {
            rounds: 144,
            learning_rate: 0.2,
            value_cost: 1.5,
            sample_rows: 40_000,
            ..base
        };

        let shift_reduce = can_be_halved(&examples)
            .then(|| train_shift_reduce(&mut examples, suffix, &moves, progress));
        let shift_reduce = shift_reduce.transpose()?;
        let names = ["shortlist head", "head", "relation"].map(|name| format!("{name}{suffix}"));
        let plans = [
            Plan { name: &names[0], scope: Scope::Brief, shortlist: 0.0, options: shortlist },
            Plan { name: &names[1], scope: Scope::Stacked, shortlist: 0.01, options: head },
        ];
        Ok(Self {
            shift_reduce,
            passes: Passes::train(&examples, &plans, (&names[2], relation), progress)?,
        })
    }

    /// The examples are as for [`Passes::adapted`].
    pub fn adapted<'a>(
        &self,
        mut unseen: Vec<Example<'a, Words<'a>>>,
        mut seen: Vec<Example<'a, Words<'a>>>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let mut shift_reduce = None;
        if let Some(old) = &self.shift_reduce {
            let new = shift_reduce.insert(old.adapted(&Vec::from_iter(&unseen), progress)?);
            for (examples, shift_reduce) in [(&mut unseen, old), (&mut seen, &*new)] {
                examples.par_iter_mut().for_each(|example| {
                    example.sentence.marginals = shift_reduce.marginals(&example.sentence)
                });
            }
        }
        Ok(Self { shift_reduce, passes: self.passes.adapted(&unseen, &seen, progress)? })
    }

    /// The words with the shift-reduce parsers' arc marginals.
    pub fn with_marginals<'a>(&self, mut words: Words<'a>) -> Words<'a> {
        if let Some(shift_reduce) = &self.shift_reduce {
            words.marginals = shift_reduce.marginals(&words);
        }
        words
    }

    pub fn classifiers(&self) -> impl Iterator<Item = &Classifier> {
        self.passes
            .classifiers()
            .chain(self.shift_reduce.iter().flat_map(|shift_reduce| &shift_reduce.0))
    }
}

/// The passes must learn from arc marginals as faulty as those of new text, so each half of the
/// examples is advised by shift-reduce parsers that saw only the other.
fn train_shift_reduce(
    examples: &mut [Example<Words>],
    suffix: &str,
    options: &BoostOptions,
    progress: &dyn Progress,
) -> Result<ShiftReduceParsers, Cancelled> {
    for half in [false, true] {
        let others: Vec<_> = examples.iter().filter(|example| example.half != half).collect();
        let suffix = format!("{suffix}, for half {} of 2", 1 + u8::from(half));
        let shift_reduce = ShiftReduceParsers::train(&others, &suffix, options, progress)?;
        let own = examples.par_iter_mut().filter(|example| example.half == half);
        own.for_each(|example| {
            example.sentence.marginals = shift_reduce.marginals(&example.sentence)
        });
    }
    ShiftReduceParsers::train(&examples.iter().collect::<Vec<_>>(), suffix, options, progress)
}

impl Linker {
    pub fn to_stored(&self) -> stored::WordLinker {
        let shift_reduce =
            self.shift_reduce.as_ref().map(|both| both.0.each_ref().map(Classifier::to_stored));
        stored::WordLinker { shift_reduce, passes: self.passes.to_stored() }
    }

    pub fn from_stored(stored: stored::WordLinker, sample: &Words) -> Result<Self, LoadError> {
        let shift_reduce = stored
            .shift_reduce
            .map(|both| ShiftReduceParsers::from_stored(both, sample))
            .transpose()?;
        Ok(Self { shift_reduce, passes: Passes::from_stored(stored.passes, sample)? })
    }
}
