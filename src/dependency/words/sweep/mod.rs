//! Shift-reduce parsers that read a sentence from either end, and advise the passes.
//!
//! A sweep sees the phrases that it has built, where a pass sees pairs of words. The two sweeps and
//! the passes so go wrong in different places, and together they beat each alone.

mod lattice;
mod questions;
mod reading;
mod state;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::reading::Reading;
use self::state::{Move, Stacks};
use super::lexicon::Words;
use crate::dependency::answers::{Row, Subjects};
use crate::dependency::matrix::Link;
use crate::dependency::passes::{Example, MOST_VALUES, thin};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Decision, Events, Progress, Schema, Subject, Vocabulary,
};
use crate::treebank::DependencyGraph;

pub(super) const DIRECTIONS: [&str; 2] = ["left-to-right", "right-to-left"];

/// For each link of a sentence, the probability that each sweep gives it.
#[derive(Default)]
pub(super) struct Advice {
    /// For each dependent, the few heads that have any.
    heads: Vec<Vec<(usize, [f32; 2])>>,
}

impl Advice {
    #[inline(always)]
    pub fn on(&self, link: Link) -> [f32; 2] {
        let known = self.heads.get(link.dependent).into_iter().flatten().find(|(head, _)| *head == link.head);
        known.map_or([0.0; 2], |&(_, probabilities)| probabilities)
    }

    fn add(&mut self, link: Link, sweep: usize, probability: f32) {
        let heads = &mut self.heads[link.dependent];
        let at = heads.iter().position(|(head, _)| *head == link.head).unwrap_or_else(|| {
            heads.push((link.head, [0.0; 2]));
            heads.len() - 1
        });
        heads[at].1[sweep] += probability;
    }
}

/// For each of the [`DIRECTIONS`], the classifier that chooses its moves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Sweeps(pub [Classifier; 2]);

/// Every choice on the way to the examples' trees.
fn events(schema: &Arc<Schema>, examples: &[&Example<Words>], is_backward: bool) -> Events {
    let mut examples = examples.to_vec();
    let words: usize = examples.iter().map(|example| example.heads.len()).sum();
    thin(&mut examples, 2 * words * schema.features.len(), MOST_VALUES);
    Events::gather(schema, &examples, |example, events| {
        let reading = Reading::new(&example.sentence, is_backward);
        let ((mut stacks, mut state), mut row) = (Stacks::new(&reading), Row::new());
        for _ in 0..stacks.moves() {
            let right = stacks.right_move(&state, example.heads);
            if stacks.open_moves(&state).into_iter().filter(|&is_open| is_open).count() > 1 {
                row.clear();
                stacks.ask(&state, &mut row);
                events.push(&row, right as u16);
            }
            state = stacks.after(&state, right);
        }
    })
}

impl Sweeps {
    /// Needs at least one example. `suffix` ends the names of the classifiers.
    pub fn train(
        examples: &[&Example<Words>],
        suffix: &str,
        options: &BoostOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let (reading, mut subjects) = (Reading::new(&examples[0].sentence, false), Subjects::new());
        let (stacks, start) = Stacks::new(&reading);
        stacks.ask(&start, &mut subjects);
        let schema = Schema::new(subjects, Arc::new(Vocabulary::of(Move::NAMES)));
        let train = |sweep: usize| {
            let name = format!("{} move{suffix}", DIRECTIONS[sweep]);
            Classifier::boosted(&name, &events(&schema, examples, sweep == 1), options, progress)
        };
        Ok(Self([train(0)?, train(1)?]))
    }

    pub fn adapted(&self, examples: &[&Example<Words>], progress: &dyn Progress) -> Result<Self, Cancelled> {
        let adapt = |sweep: usize| {
            self.0[sweep].adapted(&events(self.0[sweep].schema(), examples, sweep == 1), progress)
        };
        Ok(Self([adapt(0)?, adapt(1)?]))
    }

    pub fn advise(&self, words: &Words) -> Advice {
        let mut advice = Advice { heads: vec![Vec::new(); words.words.len() - 1] };
        for (sweep, chooser) in self.0.iter().enumerate() {
            let reading = Reading::new(words, sweep == 1);
            let weigh = |link, probability| advice.add(link, sweep, probability);
            lattice::search(Stacks::new(&reading), chooser, |_, _, _| {}, weigh);
        }
        advice
    }

    /// For each of a graph's links, the first time that each sweep could have made it.
    pub fn decisions(&self, words: &Words, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let mut decisions = Vec::new();
        for (sweep, chooser) in self.0.iter().enumerate() {
            let (reading, mut unexplained) = (Reading::new(words, sweep == 1), links.to_vec());
            let watch = |stacks: &Stacks, state: &_, row: &Row| {
                let open = stacks.open_moves(state);
                let open = || Move::ALL.into_iter().filter(|&chosen| open[chosen as usize]);
                for (chosen, link) in open().filter_map(|chosen| Some((chosen, stacks.link(state, chosen)?)))
                {
                    let Some(at) = unexplained.iter().position(|&own| own == link) else { continue };
                    unexplained.swap_remove(at);
                    let [dependent, head] =
                        [link.dependent, link.head].map(|unit| graph.units()[unit].text());
                    let title = format!("{} move of {dependent} to {head}", DIRECTIONS[sweep]);
                    let decision = Decision::of_class(
                        Subject::Unit(link.dependent),
                        title,
                        chooser,
                        row.clone(),
                        chosen as u16,
                    );
                    decisions.push(decision.among(open().map(|chosen| chosen as u16).collect()));
                }
            };
            lattice::search(Stacks::new(&reading), chooser, watch, |_, _| {});
        }
        decisions
    }
}
