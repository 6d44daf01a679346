//! A word-synchronous beam, cut by probability so that an easy step costs one evaluation.
//!
//! States that differ only inside finished phrases are merged. That keeps the beam for real
//! alternatives, and leaves a lattice in which early doubts survive to the end of a long sentence.

use super::guide::Guide;
use super::lattice::{Bracket, Edge, Lattice, log_odds};
use super::sharing::Shared;
use crate::constituency::derivation::Step;
use crate::constituency::pass::Pass;
use crate::constituency::scorer;
use crate::constituency::state::{Arena, Link, Phase, State};
use crate::constituency::workspace::Workspace;

/// In nats. However wide a beam is, trying every label would slow it many times over.
const UNLIKELIEST_STEP: f32 = -16.0;

#[derive(Clone, Copy, Debug)]
pub(in crate::constituency) struct Beam {
    /// The most states kept at once.
    pub width: usize,
    /// How many nats behind the best a state may fall.
    pub threshold: f32,
    /// Whether like states [share their answers](super::sharing). Under constraints they must not.
    pub shares: bool,
}

#[derive(Clone, Copy)]
struct Hypothesis {
    state: State,
    score: f32,
    vertex: u32,
}

/// A state that has not yet earned its place in the beam.
struct Offer {
    state: State,
    score: f32,
    edge: Edge,
}

impl Beam {
    pub fn search(self, workspace: &mut Workspace, pass: &Pass, guide: &Guide) -> Lattice {
        let mut lattice = Lattice::new();
        let mut frontier =
            vec![Hypothesis { state: workspace.arena.start(), score: 0.0, vertex: 0 }];
        let (mut ongoing, mut shifted, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        let mut shared = Shared::default();
        for _ in 0..workspace.arena.sentence.len() {
            shared.forget();
            let mut best_shifted = f32::NEG_INFINITY;
            while let Some(&Hypothesis { score: best, .. }) = frontier.first() {
                for Hypothesis { state, score, vertex } in frontier.drain(..) {
                    let bar = best.max(best_shifted) - self.threshold;
                    if score < bar {
                        continue;
                    }
                    let floor = (bar - score).max(UNLIKELIEST_STEP);
                    let checked = if self.shares {
                        let floors = [floor, UNLIKELIEST_STEP.max(-self.threshold)];
                        shared.steps(workspace, pass, state, floors, &mut steps);
                        shared.constituent_probability(workspace, pass, state)
                    } else {
                        workspace.steps(&pass.classifiers, state, floor, |_, _| true, &mut steps);
                        workspace.constituent_probability(pass, state)
                    };
                    let constituent_probability = checked.map_or(0.0, |probability| {
                        let bracket = Bracket::of(workspace.arena.node(state.node));
                        lattice
                            .second_opinions
                            .entry(bracket)
                            .or_insert_with(|| [log_odds(probability), guide.opinion(bracket)]);
                        scorer::reward(probability)
                    });
                    for &(step, log_probability) in &steps {
                        let next = workspace.arena.apply(state, step);
                        let bracket = bracket_made(&workspace.arena, step, next);
                        let gain = log_probability
                            + constituent_probability
                            + guide.cost(&workspace.arena, state, step, bracket, next);
                        let edge = Edge { from: vertex, to: 0, step, score: gain, bracket };
                        let offer = Offer { state: next, score: score + gain, edge };
                        if matches!(next.phase, Phase::Tag | Phase::Done) {
                            best_shifted = best_shifted.max(offer.score);
                            shifted.push(offer);
                        } else {
                            ongoing.push(offer);
                        }
                    }
                }
                self.admit(
                    &mut ongoing,
                    best_shifted,
                    &workspace.arena,
                    &mut frontier,
                    &mut lattice,
                );
            }
            self.admit(&mut shifted, best_shifted, &workspace.arena, &mut frontier, &mut lattice);
        }
        lattice
    }

    /// Moves the best offers to the frontier, best first, merging those with the same future.
    fn admit(
        self,
        offers: &mut Vec<Offer>,
        rival: f32,
        arena: &Arena,
        frontier: &mut Vec<Hypothesis>,
        lattice: &mut Lattice,
    ) {
        offers.sort_by(|a, b| b.score.total_cmp(&a.score));
        let bar = offers.first().map_or(rival, |best| best.score.max(rival)) - self.threshold;
        for Offer { state, score, edge } in offers.drain(..).take_while(|offer| offer.score >= bar)
        {
            let is_same = |kept: &&Hypothesis| {
                state.phase == Phase::Done
                    || arena.node(kept.state.node).signature == arena.node(state.node).signature
            };
            let to = match frontier.iter().find(is_same) {
                Some(kept) => kept.vertex,
                None if frontier.len() < self.width => {
                    frontier.push(Hypothesis { state, score, vertex: lattice.vertices as u32 });
                    lattice.vertices += 1;
                    lattice.vertices as u32 - 1
                }
                None => continue,
            };
            lattice.edges.push(Edge { to, ..edge });
        }
    }
}

/// The bracket that a step has just named. One that repeats its only child's label counts as none.
fn bracket_made(arena: &Arena, step: Step<u16>, next: State) -> Option<Bracket> {
    let (Step::Tag(symbol) | Step::Label(symbol)) = step else { return None };
    let node = arena.node(next.node);
    let repeats = node.children == 1 && arena.node(node[Link::LastChild]).label == symbol;
    (!repeats).then_some(Bracket { first: node.first, last: node.last, symbol })
}
