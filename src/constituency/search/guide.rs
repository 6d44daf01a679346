//! What steers a beam beside its own classifiers: the other direction's opinions, and a draft.

use super::lattice::{Bracket, Lattice};
use crate::constituency::derivation::Step;
use crate::constituency::state::{Arena, Link, Phase, State};
use crate::constituency::vocabularies::PhraseVocabularies;
use crate::treebank::PhraseTree;

/// The other direction's opinions, as rewards for the brackets that it believes in.
#[derive(Default)]
pub(in crate::constituency) struct Guide {
    /// For each word, the brackets that end at it with their rewards.
    rewards: Vec<Vec<(Bracket, f32)>>,
    /// The reward, below zero, for a bracket that it never considered.
    otherwise: f32,
    /// The tags of a draft, if there is one.
    tags: Vec<u16>,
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
            let bracket =
                Bracket { first: mirror(bracket.last), last: mirror(bracket.first), ..*bracket };
            rewards[usize::from(bracket.last)].push((bracket, reward(probability)));
        }
        rewards.iter_mut().for_each(|rewards| {
            rewards.sort_by_key(|(bracket, _)| (bracket.first, bracket.symbol))
        });
        Self { rewards, otherwise: reward(0.0), tags: Vec::new() }
    }

    /// An annotator has seen the draft and left most of it alone, which speaks for what is there.
    /// The guide must be for reading forward.
    pub fn lean_toward(&mut self, draft: &PhraseTree, vocabularies: &PhraseVocabularies) {
        const FOR_A_PHRASE: f32 = 0.7;
        self.tags = draft
            .word_nodes()
            .map(|word| vocabularies.tag_symbol(draft.tag(word).unwrap_or_default()))
            .collect();
        self.rewards.resize(draft.word_count() + 1, Vec::new());
        for node in
            draft.nodes().filter(|&node| draft.is_phrase(node) && !draft.span(node).is_empty())
        {
            let (words, symbol) =
                (draft.span(node), vocabularies.label_symbol(draft.category(node)));
            let bracket = Bracket { first: words.start as u16 + 1, last: words.end as u16, symbol };
            let rewards = &mut self.rewards[words.end];
            match rewards.iter_mut().find(|(other, _)| *other == bracket) {
                Some((_, reward)) => *reward += FOR_A_PHRASE,
                None => rewards.push((bracket, self.otherwise + FOR_A_PHRASE)),
            }
        }
    }

    pub(super) fn reward(&self, bracket: Bracket) -> f32 {
        let mut ending_here = self.rewards.get(usize::from(bracket.last)).into_iter().flatten();
        ending_here
            .find(|(other, _)| *other == bracket)
            .map_or(self.otherwise, |&(_, reward)| reward)
    }

    /// What a step costs: a doubted bracket's penalty, and the rewards that the step puts out of
    /// reach. Charging for lost rewards keeps every cost below zero, so rival states compare
    /// fairly.
    pub(super) fn cost(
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
            const FOR_A_TAG: f32 = 1.5;
            let drafted = self.tags.get(usize::from(node.last) - 1);
            let retags =
                matches!(step, Step::Tag(tag) if drafted.is_some_and(|&drafted| drafted != tag));
            let doubt = bracket.map_or(self.otherwise, |bracket| self.reward(bracket)).min(0.0);
            return if retags { doubt - FOR_A_TAG } else { doubt };
        }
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
