//! What a state can still earn of some rewards.
//!
//! A derivation opens a phrase at its first word, but a reward is settled only at the last. By then
//! a narrow beam has lost the derivation that would earn it. So each state is also credited with
//! the best that its open phrases can come to. The credit is zero at both ends of a derivation, and
//! so changes what the beam keeps but no parse's score.

use super::rewards::Rewards;
use crate::constituency::state::{Arena, Link, Phase, State};

pub(super) struct Outlook {
    /// For each word, the last word and the reward of each bracket that begins at it.
    by_first: Vec<Vec<(u16, f32)>>,
    /// For each word, all that the brackets which hold it and go on past it can earn.
    across: Vec<f32>,
    otherwise: f32,
}

impl Outlook {
    pub fn new(rewards: &Rewards) -> Self {
        let length = rewards.by_last.len();
        let (mut by_first, mut across) = (vec![Vec::new(); length], vec![0.0; length]);
        for &(bracket, reward) in rewards.by_last.iter().flatten() {
            let (first, last) = (usize::from(bracket.first), usize::from(bracket.last));
            if first < last {
                by_first[first].push((bracket.last, reward));
                across[first..last].iter_mut().for_each(|sum| *sum += reward.max(0.0));
            }
        }
        Self { by_first, across, otherwise: rewards.otherwise }
    }

    /// What a step from one state to the next does to the credit.
    pub fn change(&self, arena: &Arena, state: State, next: State) -> f32 {
        self.of(arena, next) - self.of(arena, state)
    }

    /// The rewards of the brackets that begin at one word and end after another.
    fn going_on(&self, first: u16, after: u16) -> impl Iterator<Item = f32> {
        let own = self.by_first[usize::from(first)].iter();
        own.filter(move |&&(last, _)| last > after).map(|&(_, reward)| reward)
    }

    /// The least that a state must yet pay for what it has already decided.
    fn of(&self, arena: &Arena, state: State) -> f32 {
        let node = arena.node(state.node);
        let read = if state.phase == Phase::Tag { node.last - 1 } else { node.last };
        let earnable = |first: u16| self.going_on(first, read).map(|own| own.max(0.0)).sum::<f32>();
        let mut outlook = match state.phase {
            Phase::Done => return 0.0,
            Phase::Tag => 0.0,
            Phase::Extend | Phase::Label => earnable(node.first),
        };
        let mut left = node[Link::Left];
        while left != 0 {
            let opener = arena.node(arena.node(left)[Link::Opener]);
            left = opener[Link::Left];
            // An open phrase must end somewhere, if need be where it is doubted.
            let best = self.going_on(opener.first, node.last - 1).fold(self.otherwise, f32::max);
            outlook += earnable(opener.first) + if left == 0 { 0.0 } else { best.min(0.0) };
        }
        outlook - self.across[usize::from(read)]
    }
}
