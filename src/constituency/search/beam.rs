//! A word-synchronous beam, cut by probability so that an easy step costs one evaluation.
//!
//! States that differ only inside finished phrases are merged. That keeps the beam for real
//! alternatives, and leaves a lattice in which early doubts survive to the end of a long sentence.

use super::lattice::{Arc, Bracket, Lattice, log_odds};
use crate::constituency::derivation::Step;
use crate::constituency::judge;
use crate::constituency::pass::{Pass, Workspace};
use crate::constituency::state::{Arena, Link, Phase, State};

#[derive(Clone, Copy, Debug)]
pub(in crate::constituency) struct Beam {
    /// The most states kept at once.
    pub width: usize,
    /// How many nats behind the best a state may fall.
    pub reach: f32,
}

/// The other direction's opinions, as rewards for the brackets that it believes in.
#[derive(Default)]
pub(in crate::constituency) struct Guide {
    /// For each word, the brackets that end at it with their rewards.
    rewards: Vec<Vec<(Bracket, f32)>>,
    /// The reward, below zero, for a bracket that it never considered.
    otherwise: f32,
}

impl Guide {
    /// A bracket's reward is a share of the log odds for it in the other direction's lattice.
    pub fn new(other: &Lattice, length: usize) -> Self {
        const SHARE: f32 = 0.45;
        const SHARPNESS: f32 = 0.8;
        /// Keeps the odds finite where a beam saw no alternative.
        const DOUBT: f32 = 0.03;
        let (opinions, _) = &other.opinions(SHARPNESS);
        let reward = |p: f32| SHARE * ((p.min(1.0) + DOUBT) / ((1.0 - p).max(0.0) + DOUBT)).ln();
        let mut rewards = vec![Vec::new(); length + 1];
        for (bracket, &probability) in opinions {
            let mirror = |position: u16| length as u16 + 1 - position;
            let bracket = Bracket { first: mirror(bracket.last), last: mirror(bracket.first), ..*bracket };
            rewards[usize::from(bracket.last)].push((bracket, reward(probability)));
        }
        rewards
            .iter_mut()
            .for_each(|rewards| rewards.sort_by_key(|(bracket, _)| (bracket.first, bracket.symbol)));
        Self { rewards, otherwise: reward(0.0) }
    }

    fn reward(&self, bracket: Bracket) -> f32 {
        let mut ending_here = self.rewards.get(usize::from(bracket.last)).into_iter().flatten();
        ending_here.find(|(other, _)| *other == bracket).map_or(self.otherwise, |&(_, reward)| reward)
    }

    /// What a step costs: a doubted bracket's penalty, and the rewards that the step puts out of reach.
    /// Charging for lost rewards keeps every cost below zero, so rival states compare fairly.
    fn cost(
        &self,
        arena: &Arena,
        state: State,
        step: Step<u16>,
        bracket: Option<Bracket>,
        next: State,
    ) -> f32 {
        let node = arena.node(state.node);
        let Some(rewards) = self.rewards.get(usize::from(node.last)) else { return 0.0 };
        if let Step::Tag(_) | Step::Label(_) = step {
            return bracket.map_or(self.otherwise, |bracket| self.reward(bracket)).min(0.0);
        }
        // The span can only grow leftward, so brackets that start further right are now settled.
        let reachable = if next.phase == Phase::Label { arena.node(next.node).first } else { 0 };
        let is_built = |bracket: &Bracket| {
            let below = std::iter::successors(Some(node), |node| Some(arena.node(node[Link::LastChild])));
            below.take_while(|below| below.first == bracket.first).any(|below| below.label == bracket.symbol)
        };
        let settled = rewards.iter().filter(|(bracket, reward)| {
            *reward > 0.0 && (reachable + 1..=node.first).contains(&bracket.first) && !is_built(bracket)
        });
        -settled.map(|(_, reward)| reward).sum::<f32>()
    }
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
    arc: Arc,
}

impl Beam {
    pub fn search(self, workspace: &mut Workspace, pass: &Pass, guide: &Guide) -> Lattice {
        let mut lattice = Lattice { arcs: Vec::new(), vertices: 1, second_opinions: Default::default() };
        let mut frontier = vec![Hypothesis { state: workspace.arena.start(), score: 0.0, vertex: 0 }];
        let (mut ongoing, mut shifted, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..workspace.arena.sentence.len() {
            let mut best_shifted = f32::NEG_INFINITY;
            while let Some(&Hypothesis { score: best, .. }) = frontier.first() {
                for Hypothesis { state, score, vertex } in frontier.drain(..) {
                    let bar = best.max(best_shifted) - self.reach;
                    if score < bar {
                        continue;
                    }
                    workspace.steps(&pass.classifiers, state, bar - score, |_, _| true, &mut steps);
                    let verdict = workspace.verdict(pass, state).map_or(0.0, |probability| {
                        let node = workspace.arena.node(state.node);
                        let bracket = Bracket { first: node.first, last: node.last, symbol: node.label };
                        lattice
                            .second_opinions
                            .entry(bracket)
                            .or_insert([log_odds(probability), guide.reward(bracket)]);
                        judge::reward(probability)
                    });
                    for &(step, log_probability) in &steps {
                        let next = workspace.arena.apply(state, step);
                        let bracket = bracket_made(&workspace.arena, step, next);
                        let gain = log_probability
                            + verdict
                            + guide.cost(&workspace.arena, state, step, bracket, next);
                        let arc = Arc { from: vertex, to: 0, step, score: gain, bracket };
                        let offer = Offer { state: next, score: score + gain, arc };
                        if matches!(next.phase, Phase::Tag | Phase::Done) {
                            best_shifted = best_shifted.max(offer.score);
                            shifted.push(offer);
                        } else {
                            ongoing.push(offer);
                        }
                    }
                }
                self.admit(&mut ongoing, best_shifted, &workspace.arena, &mut frontier, &mut lattice);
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
        let bar = offers.first().map_or(rival, |best| best.score.max(rival)) - self.reach;
        for Offer { state, score, arc } in offers.drain(..).take_while(|offer| offer.score >= bar) {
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
            lattice.arcs.push(Arc { to, ..arc });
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
