//! An adviser's opinions on phrases, as rewards in a beam that reads forward.

use super::lattice::Bracket;
use super::outlook::Outlook;
use super::rewards::Rewards;
use crate::advice::Advice;
use crate::constituency::derivation::Step;
use crate::constituency::state::{Arena, State};
use crate::constituency::vocabularies::PhraseVocabularies;

/// A phrase's reward is its log odds times this. It was tuned on masc2/dev, with an adviser that
/// tags better than the trees, so trust can only lower it.
const WEIGHT: f32 = 3.0;
/// With so much weight, the trees only break ties.
const WEIGHT_ALONE: f32 = 100.0;
/// Keeps the odds finite.
const DOUBT: f32 = 0.002;

fn log_odds(probability: f32) -> f32 {
    ((probability + DOUBT) / ((1.0 - probability).max(0.0) + DOUBT)).ln()
}

fn weight(advice: &Advice) -> f32 {
    if advice.is_alone { WEIGHT_ALONE } else { WEIGHT * advice.trust.min(1.0) }
}

/// What a parse gains by having a phrase that an adviser gives this probability.
pub fn phrase_reward(advice: &Advice, probability: f32) -> f32 {
    weight(advice) * log_odds(probability)
}

pub(in crate::constituency) struct AdviceGuide {
    pub weight: f32,
    rewards: Rewards,
    outlook: Outlook,
    /// The stand-in for an outer node, which is no phrase to an adviser.
    several: u16,
}

impl AdviceGuide {
    pub fn new(advice: &Advice, length: usize, vocabularies: &PhraseVocabularies) -> Self {
        let mut by_last = vec![Vec::new(); length + 1];
        let listed = advice.opinions.iter().filter(|own| own.probability >= DOUBT / 4.0);
        for opinion in listed.filter(|own| (own.pair.1 as usize) < length) {
            let label = advice.label_names.name(opinion.label);
            if vocabularies.labels.id(label).is_none() {
                continue;
            }
            let (first, last) = (opinion.pair.0 as usize + 1, opinion.pair.1 as usize + 1);
            let symbol = vocabularies.label_symbol(label);
            let reward = phrase_reward(advice, opinion.probability);
            by_last[last]
                .push((Bracket { first: first as u16, last: last as u16, symbol }, reward));
        }
        let rewards = Rewards { by_last, otherwise: phrase_reward(advice, 0.0) };
        Self {
            weight: weight(advice),
            outlook: Outlook::new(&rewards),
            rewards,
            several: vocabularies.several,
        }
    }

    /// The adviser's log odds for a bracket.
    pub(super) fn log_odds(&self, bracket: Bracket) -> f32 {
        self.rewards.of(bracket) / self.weight
    }

    pub(super) fn cost(
        &self,
        arena: &Arena,
        state: State,
        step: Step<u16>,
        bracket: Option<Bracket>,
        next: State,
    ) -> f32 {
        let settled = match step {
            Step::Label(label) if label != self.several => self.rewards.doubt(bracket),
            Step::Label(_) => 0.0,
            // A word's likely tags already have the adviser's say in them.
            Step::Tag(tag) => {
                let likely = &arena.sentence.words[usize::from(arena.node(state.node).head)].tags;
                let own = likely.iter().find(|own| own.0 == tag);
                own.map_or(0.0, |own| self.weight * (own.1 / likely[0].1).ln())
            }
            Step::Extend(_) => self.rewards.lost(arena, state, next),
        };
        settled + self.outlook.change(arena, state, next)
    }
}
