//! Shift-reduce parsers that read a sentence from either end, and advise the passes.
//!
//! A shift-reduce parser sees the phrases that it has built, where a pass sees pairs of words. The
//! two of them and the passes so go wrong in different places, and together they beat each alone.

mod lattice;
mod questions;
mod reading;
mod state;

use std::sync::Arc;

use self::reading::Reading;
use self::state::{Move, Stacks};
use super::vocabularies::Words;
use crate::dependency::matrix::Link;
use crate::dependency::passes::{Example, MOST_VALUES, thin};
use crate::dependency::scene::Units;
use crate::learn::answers::worded;
use crate::learn::answers::{Features, Row};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Decision, Events, Progress, Schema, Vocabulary,
};
use crate::stored::{self, LoadError, require};
use crate::treebank::DependencyGraph;
use crate::wording::WORDS;

pub(super) const DIRECTIONS: [&str; 2] = ["left-to-right", "right-to-left"];
/// How an explanation names the two.
const OPINIONS: [&str; 2] =
    ["a quick first parse from left to right", "a quick first parse from right to left"];

/// For each link of a sentence, the probability that each shift-reduce parser gives it.
#[derive(Default)]
pub(super) struct ArcMarginals {
    /// For each dependent, the few heads that have any.
    heads: Vec<Vec<(usize, [f32; 2])>>,
}

impl ArcMarginals {
    #[inline(always)]
    pub fn on(&self, link: Link) -> [f32; 2] {
        let known = self
            .heads
            .get(link.dependent)
            .into_iter()
            .flatten()
            .find(|(head, _)| *head == link.head);
        known.map_or([0.0; 2], |&(_, probabilities)| probabilities)
    }

    fn add(&mut self, link: Link, direction: usize, probability: f32) {
        let heads = &mut self.heads[link.dependent];
        let at = heads.iter().position(|(head, _)| *head == link.head).unwrap_or_else(|| {
            heads.push((link.head, [0.0; 2]));
            heads.len() - 1
        });
        heads[at].1[direction] += probability;
    }
}

/// For each of the [`DIRECTIONS`], the classifier that chooses its moves.
#[derive(Clone, Debug)]
pub(super) struct ShiftReduceParsers(pub [Classifier; 2]);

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

impl ShiftReduceParsers {
    /// Needs at least one example. `suffix` ends the names of the classifiers.
    pub fn train(
        examples: &[&Example<Words>],
        suffix: &str,
        options: &BoostOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let features = features(&examples[0].sentence);
        let schema = Schema::new(features, Arc::new(Vocabulary::of(Move::NAMES)));
        let train = |direction: usize| {
            let name = format!("{} move{suffix}", DIRECTIONS[direction]);
            Classifier::boosted(
                &name,
                &events(&schema, examples, direction == 1),
                options,
                progress,
            )
        };
        Ok(Self([train(0)?, train(1)?]))
    }

    pub fn adapted(
        &self,
        examples: &[&Example<Words>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let adapt = |direction: usize| {
            self.0[direction]
                .adapted(&events(self.0[direction].schema(), examples, direction == 1), progress)
        };
        Ok(Self([adapt(0)?, adapt(1)?]))
    }

    pub fn marginals(&self, words: &Words) -> ArcMarginals {
        let mut marginals = ArcMarginals { heads: vec![Vec::new(); words.words.len() - 1] };
        for (direction, chooser) in self.0.iter().enumerate() {
            let reading = Reading::new(words, direction == 1);
            let weigh = |link, probability| marginals.add(link, direction, probability);
            lattice::search(Stacks::new(&reading), chooser, |_, _, _| {}, weigh);
        }
        marginals
    }

    /// For each of a graph's links, the first time that each shift-reduce parser could have made
    /// it.
    pub fn decisions(
        &self,
        words: &Words,
        graph: &DependencyGraph,
        links: &[Link],
    ) -> Vec<Decision> {
        let (mut decisions, units) = (Vec::new(), Units::of(graph));
        for (direction, chooser) in self.0.iter().enumerate() {
            let (reading, mut unexplained) = (Reading::new(words, direction == 1), links.to_vec());
            let watch = |stacks: &Stacks, state: &_, row: &Row| {
                let open = stacks.open_moves(state);
                let open = || Move::ALL.into_iter().filter(|&chosen| open[chosen as usize]);
                for (chosen, link) in
                    open().filter_map(|chosen| Some((chosen, stacks.link(state, chosen)?)))
                {
                    let Some(at) = unexplained.iter().position(|&own| own == link) else {
                        continue;
                    };
                    unexplained.swap_remove(at);
                    let head = |other: Move| {
                        open().find(|&own| own == other).and_then(|own| stacks.link(state, own))
                    };
                    let heads = Move::ALL.map(|other| head(other).map(|link| link.head));
                    let about = units.about_move(link, heads, OPINIONS[direction]);
                    let decision = Decision::of_class(about, chooser, row.clone(), chosen as u16);
                    decisions.push(decision.among(open().map(|chosen| chosen as u16).collect()));
                }
            };
            lattice::search(Stacks::new(&reading), chooser, watch, |_, _| {});
        }
        decisions
    }
}

fn features(sample: &Words) -> Features {
    let (reading, mut features) = (Reading::new(sample, false), Features::new());
    let (stacks, start) = Stacks::new(&reading);
    stacks.ask(&start, &mut features);
    worded(features, &WORDS)
}

impl ShiftReduceParsers {
    pub fn from_stored(stored: [stored::Classifier; 2], sample: &Words) -> Result<Self, LoadError> {
        require(stored.iter().all(|own| own.classes.len() == Move::ALL.len()))?;
        let [forward, backward] = stored.map(|own| Classifier::from_stored(own, features(sample)));
        Ok(Self([forward?, backward?]))
    }
}
