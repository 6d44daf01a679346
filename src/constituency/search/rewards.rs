//! Rewards for brackets, charged as costs.
//!
//! A derivation pays for each doubted bracket that it builds, and for each rewarded one that it
//! puts out of reach. That keeps every cost below zero, so rival states compare fairly.

use super::lattice::Bracket;
use crate::constituency::state::{Arena, Link, Phase, State};

#[derive(Default)]
pub(super) struct Rewards {
    /// For each word, the brackets that end at it with their rewards.
    pub by_last: Vec<Vec<(Bracket, f32)>>,
    /// The reward, below zero, for any other bracket.
    pub otherwise: f32,
}

impl Rewards {
    pub fn of(&self, bracket: Bracket) -> f32 {
        let mut ending_here = self.by_last.get(usize::from(bracket.last)).into_iter().flatten();
        ending_here
            .find(|(other, _)| *other == bracket)
            .map_or(self.otherwise, |&(_, reward)| reward)
    }

    /// The cost of building a bracket.
    pub fn doubt(&self, bracket: Option<Bracket>) -> f32 {
        bracket.map_or(self.otherwise, |bracket| self.of(bracket)).min(0.0)
    }

    /// The cost of an extension from one state to the next.
    pub fn lost(&self, arena: &Arena, state: State, next: State) -> f32 {
        let node = arena.node(state.node);
        let Some(rewards) = self.by_last.get(usize::from(node.last)) else { return 0.0 };
        // The span can only grow leftward, so brackets that start further right are now settled.
        let reachable = if next.phase == Phase::Label { arena.node(next.node).first } else { 0 };
        let is_built = |bracket: &Bracket| {
            let below =
                std::iter::successors(Some(node), |node| Some(arena.node(node[Link::LastChild])));
            below
                .take_while(|below| below.first == bracket.first)
                .any(|below| below.label == bracket.symbol)
        };
        let settled = rewards.iter().filter(|(bracket, reward)| {
            *reward > 0.0
                && (reachable + 1..=node.first).contains(&bracket.first)
                && !is_built(bracket)
        });
        -settled.map(|(_, reward)| reward).sum::<f32>()
    }
}
