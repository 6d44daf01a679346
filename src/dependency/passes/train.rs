//! Trains the passes in turn, each on the parses of those before it.

use std::sync::Arc;

use rayon::prelude::*;

use super::Passes;
use super::pass::{Pass, Scope, Sentence, contests};
use crate::dependency::base_parse::BaseParse;
use crate::dependency::decode::links;
use crate::dependency::matrix::Matrix;
use crate::learn::answers::Row;
use crate::learn::{BoostOptions, Cancelled, Classifier, Events, Progress, Schema, Vocabulary};
use crate::treebank::DependencyGraph;

/// Caps the memory of one classifier's events, at two bytes a value. Sentences are sampled to fit.
pub const MOST_VALUES: usize = 250_000_000;
/// The size of the events is estimated from one sentence in so many.
const TRIAL_STEP: usize = 50;
/// With fewer sentences, parses are too poor to learn from, and one pass does it all.
const FEWEST_TO_JACKKNIFE: usize = 400;

/// A training sentence.
pub struct Example<'a, S> {
    pub sentence: S,
    pub graph: &'a DependencyGraph,
    pub heads: &'a [usize],
    /// Which half of the treebank it is in.
    pub half: bool,
}

/// Whether each half of the examples is enough to learn to parse the other.
pub fn can_be_halved<S>(examples: &[Example<S>]) -> bool {
    examples.len() >= FEWEST_TO_JACKKNIFE
}

/// How to train one pass.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub name: &'a str,
    pub scope: Scope,
    /// See [`Pass::shortlist`].
    pub shortlist: f32,
    pub options: BoostOptions,
}

/// An example with the matrix of the passes so far.
pub(super) type Scored<'a, S> = (&'a Example<'a, S>, Option<Matrix>);

/// The contests of a pass in which the right head has rivals, for the units that are `wanted`.
pub(super) fn head_events<S: Sentence>(
    schema: &Arc<Schema>,
    scope: Scope,
    shortlist: f32,
    examples: &[&Scored<S>],
    wanted: impl Fn(usize, usize) -> bool + Sync,
) -> Events {
    Events::gather(
        schema,
        &Vec::from_iter(examples.iter().enumerate()),
        |&(index, (example, earlier)), events| {
            contests(
                scope,
                shortlist,
                &example.sentence,
                earlier.as_ref(),
                |dependent, contest| {
                    let right =
                        contest.heads.iter().position(|&head| head == example.heads[dependent]);
                    if let Some(right) =
                        right.filter(|_| contest.heads.len() > 1 && wanted(index, dependent))
                    {
                        events.push(&contest.rows, right as u16);
                    }
                },
            );
        },
    )
}

impl Pass {
    fn train<S: Sentence>(
        plan: &Plan,
        name: &str,
        mut examples: Vec<&Scored<S>>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let schema = Schema::ranking(plan.scope.features(&examples[0].0.sentence));
        let gather = |examples: &[&Scored<S>]| {
            head_events(&schema, plan.scope, plan.shortlist, examples, |_, _| true)
        };
        let trial = gather(
            &examples.iter().copied().skip(TRIAL_STEP / 2).step_by(TRIAL_STEP).collect::<Vec<_>>(),
        );
        let values: usize =
            (0..trial.len()).map(|event| trial.rows(event).len() * TRIAL_STEP).sum();
        // Brief questions have little to learn, and every pair to learn it from.
        thin(
            &mut examples,
            values,
            if plan.scope == Scope::Brief { MOST_VALUES / 8 } else { MOST_VALUES },
        );
        let events = gather(&examples);
        Ok(Self {
            scope: plan.scope,
            shortlist: plan.shortlist,
            ranker: Classifier::boosted(name, &events, &plan.options, progress)?,
        })
    }
}

/// Keeps an even sample of items whose size in all is `size`, such that it comes to about `most`.
pub fn thin<T>(items: &mut Vec<T>, size: usize, most: usize) {
    let mut credit = size;
    items.retain(|_| {
        let is_kept = credit >= size;
        credit = credit + most.min(size) - if is_kept { size } else { 0 };
        is_kept
    });
}

impl Passes {
    /// Needs at least one example and one plan. `labelling` is a name and options.
    pub fn train<S: Sentence>(
        examples: &[Example<S>],
        plans: &[Plan],
        labelling: (&str, BoostOptions),
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let only = [Plan { scope: Scope::Full, ..plans[plans.len() - 1] }];
        let plans = if can_be_halved(examples) { plans } else { &only };
        let mut scored: Vec<_> = examples.iter().map(|example| (example, None)).collect();
        let mut passes = Vec::new();
        for (index, plan) in plans.iter().enumerate() {
            let pass = Pass::train(plan, plan.name, scored.iter().collect(), progress)?;
            if index + 1 < plans.len() {
                // The next pass must learn from parses as faulty as those of new text, so each half
                // is parsed by a ranker that saw only the other. Brief questions hardly overfit.
                let unaware_of = |half: bool| {
                    if plan.scope == Scope::Brief {
                        return Ok(pass.clone());
                    }
                    let name = format!("{}, from half {} of 2", plan.name, 1 + u8::from(half));
                    let others =
                        scored.iter().filter(|(example, _)| example.half != half).collect();
                    Pass::train(plan, &name, others, progress)
                };
                let rankers = [unaware_of(false)?, unaware_of(true)?];
                scored.par_iter_mut().for_each(|(example, matrix)| {
                    let ranker = &rankers[usize::from(example.half)];
                    *matrix = Some(ranker.run(&example.sentence, matrix.as_ref(), |_, _| {}));
                });
            }
            passes.push(pass);
        }
        let (of_roots, of_others) = (
            Vocabulary::classes(relations(examples, true)),
            Vocabulary::classes(relations(examples, false)),
        );
        let root_relation = of_roots.name(0).to_owned();
        let classes = if of_others.is_empty() { of_roots } else { of_others };
        let schema = Schema::new(Scope::Stacked.features(&examples[0].sentence), Arc::new(classes));
        let labeller = Classifier::boosted(
            labelling.0,
            &relation_events(&schema, examples),
            &labelling.1,
            progress,
        )?;
        Ok(Self { first: passes.remove(0), later: passes, labeller, root_relation })
    }
}

/// The relations of the examples' roots, or of their other units.
pub(super) fn relations<'a, S>(
    examples: &'a [Example<S>],
    of_roots: bool,
) -> impl Iterator<Item = &'a str> {
    examples.iter().flat_map(move |example| {
        let links = links(example.heads).filter(move |link| link.is_root() == of_roots);
        links.map(|link| example.graph.units()[link.dependent].relation.as_str())
    })
}

pub(super) fn relation_events<S: Sentence>(
    schema: &Arc<Schema>,
    examples: &[Example<S>],
) -> Events {
    let mut examples: Vec<_> = examples.iter().collect();
    let units: usize = examples.iter().map(|example| example.heads.len()).sum();
    thin(&mut examples, units * (schema.features.len() + 2 * schema.classes.len()), MOST_VALUES);
    Events::gather(schema, &examples, |example, events| {
        let base_parse = BaseParse::new(example.heads.to_vec());
        let mut row = Row::new();
        for link in links(example.heads).filter(|link| !link.is_root()) {
            row.clear();
            Scope::Stacked.ask(&example.sentence, link, Some(&base_parse), &mut row);
            events.push(
                &row,
                schema.classes.id(&example.graph.units()[link.dependent].relation).unwrap_or(0),
            );
        }
    })
}
