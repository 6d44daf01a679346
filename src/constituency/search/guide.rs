//! What steers a beam beside its own classifiers: the other direction's opinions, a draft, and an
//! adviser.

use super::advice::AdviceGuide;
use super::lattice::{Bracket, Lattice};
use super::rewards::Rewards;
use crate::constituency::derivation::Step;
use crate::constituency::state::{Arena, State};
use crate::constituency::vocabularies::PhraseVocabularies;
use crate::treebank::PhraseTree;

/// The nats by which an advised beam's threshold grows, for each unit of the adviser's weight.
const ADVISED_REACH: f32 = 4.0;

#[derive(Default)]
pub(in crate::constituency) struct Guide {
    /// For the brackets that the other direction believes in.
    pub(super) rewards: Rewards,
    share: Option<f32>,
    /// The tags of a draft, if there is one.
    tags: Vec<u16>,
    pub advice: Option<AdviceGuide>,
}

impl Guide {
    pub const USUAL_SHARE: f32 = 0.45;

    /// A bracket's reward is a share of the log odds for it in the other direction's lattice.
    pub fn new(other: &Lattice, length: usize, share: f32) -> Self {
        const SHARPNESS: f32 = 0.8;
        /// Keeps the odds finite where a beam saw no alternative.
        const DOUBT: f32 = 0.03;
        let (opinions, _) = &other.opinions(SHARPNESS);
        let reward = |p: f32| share * ((p.min(1.0) + DOUBT) / ((1.0 - p).max(0.0) + DOUBT)).ln();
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
        let rewards = Rewards { by_last: rewards, otherwise: reward(0.0) };
        Self { rewards, share: Some(share), ..Self::default() }
    }

    /// A bracket's reward as it would be at the usual share, which confidences were fitted to.
    pub(super) fn opinion(&self, bracket: Bracket) -> f32 {
        self.rewards.of(bracket) * self.share.map_or(1.0, |own| Self::USUAL_SHARE / own)
    }

    /// An annotator has seen the draft and left most of it alone, which speaks for what is there.
    /// The guide must be for reading forward.
    pub fn lean_toward(&mut self, draft: &PhraseTree, vocabularies: &PhraseVocabularies) {
        const FOR_A_PHRASE: f32 = 0.7;
        self.tags = draft
            .word_nodes()
            .map(|word| vocabularies.tag_symbol(draft.tag(word).unwrap_or_default()))
            .collect();
        let Rewards { by_last, otherwise } = &mut self.rewards;
        by_last.resize(draft.word_count() + 1, Vec::new());
        for node in
            draft.nodes().filter(|&node| draft.is_phrase(node) && !draft.span(node).is_empty())
        {
            let (words, symbol) =
                (draft.span(node), vocabularies.label_symbol(draft.category(node)));
            let bracket = Bracket { first: words.start as u16 + 1, last: words.end as u16, symbol };
            let rewards = &mut by_last[words.end];
            match rewards.iter_mut().find(|(other, _)| *other == bracket) {
                Some((_, reward)) => *reward += FOR_A_PHRASE,
                None => rewards.push((bracket, *otherwise + FOR_A_PHRASE)),
            }
        }
    }

    /// What an adviser is sure of, the trees may find very unlikely. So a beam must keep states that
    /// are this many nats further behind.
    pub fn reach(&self) -> f32 {
        self.advice.as_ref().map_or(0.0, |own| ADVISED_REACH * own.weight)
    }

    /// What a step adds to a derivation's score.
    pub(super) fn cost(
        &self,
        arena: &Arena,
        state: State,
        step: Step<u16>,
        bracket: Option<Bracket>,
        next: State,
    ) -> f32 {
        const FOR_A_TAG: f32 = 1.5;
        let own = match step {
            Step::Tag(_) | Step::Label(_) => {
                let drafted = self.tags.get(usize::from(arena.node(state.node).last) - 1);
                let retags = matches!(step, Step::Tag(tag) if drafted.is_some_and(|&drafted| drafted != tag));
                self.rewards.doubt(bracket) - if retags { FOR_A_TAG } else { 0.0 }
            }
            Step::Extend(_) => self.rewards.lost(arena, state, next),
        };
        own + self.advice.as_ref().map_or(0.0, |own| own.cost(arena, state, step, bracket, next))
    }
}
