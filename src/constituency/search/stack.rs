//! The papers' searches. Both keep a stack of unexplored states for each word, and both are exact
//! unless they run out of room: a step can only lower a probability, so a state below the best
//! complete parse is safe to drop.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Found;
use super::merging::Merger;
use crate::constituency::chart::Chart;
use crate::constituency::derivation::Step;
use crate::constituency::state::{Arena, Phase, State};
use crate::constituency::workspace::Workspace;
use crate::learn::Classifier;

/// Magerman, section 3.3: the stack decoder runs until it has a parse this probable.
const REASONABLE_PROBABILITY: f32 = 1e-5;
/// Rounds that run even so. A better parse in hand shrinks the second phase by more than they cost.
const FEWEST_ROUNDS: usize = 6;
/// For the same reason, the first phase goes on until it has cost this share of the second.
const FIRST_PHASE_SHARE: f32 = 0.1;
/// Steps less likely than this are put off until a complete parse shows whether they can matter.
const FAINT: f32 = -7.0;

/// A step not yet taken, and the log probability of the state that it leads to.
#[derive(Clone, Copy)]
struct Pending {
    score: f32,
    from: u32,
    /// `None` stands for all the faint steps out of the state, under a bound on their scores.
    step: Option<Step<u16>>,
}

impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then(other.from.cmp(&self.from))
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pending {}

/// A state that was reached, and how.
#[derive(Clone, Copy)]
struct Visit {
    state: State,
    score: f32,
    came_by: Option<(u32, Step<u16>)>,
}

pub(in crate::constituency) struct StackDecoder<'a, 'w> {
    workspace: &'a mut Workspace<'w>,
    classifiers: &'a [Classifier; 3],
    chart: Option<&'a Chart<'a>>,
    wanted: usize,
    most_states: usize,
    visits: Vec<Visit>,
    /// For each word, the steps waiting at it, and the best score with which any state got past it.
    stacks: Vec<(BinaryHeap<Pending>, f32)>,
    /// The best complete derivations, best first.
    complete: Vec<u32>,
    steps: Vec<(Step<u16>, f32)>,
    merger: Option<Merger>,
    /// In the second phase the threshold is known, so no step need be put off.
    defers_faint_steps: bool,
}

impl<'a, 'w> StackDecoder<'a, 'w> {
    /// Looks for the `wanted` best parses, among those in `chart` if there is one, and gives up on
    /// proving them best after `most_states` states.
    pub fn new(
        workspace: &'a mut Workspace<'w>,
        classifiers: &'a [Classifier; 3],
        chart: Option<&'a Chart>,
        wanted: usize,
        most_states: usize,
    ) -> Self {
        let stacks = vec![(BinaryHeap::new(), f32::NEG_INFINITY); workspace.arena.sentence.len()];
        let visits = vec![Visit { state: workspace.arena.start(), score: 0.0, came_by: None }];
        let (complete, steps) = (Vec::new(), Vec::new());
        let mut decoder = Self {
            workspace,
            classifiers,
            chart,
            wanted,
            most_states,
            visits,
            stacks,
            complete,
            steps,
            merger: None,
            defers_faint_steps: true,
        };
        let first = decoder.expand(0, false);
        decoder.stacks[0].0.extend(first);
        decoder
    }

    /// Merges the states that differ only inside finished phrases. That loses all but the best
    /// parse, and suits only questions and constraints that do not look there.
    pub fn merging(self) -> Self {
        Self { merger: Some(Merger::default()), ..self }
    }

    /// SPATTER's search: a stack decoder up to a reasonable parse, then breadth first through all
    /// that could still beat it. Returns the parses, and whether they are proved the best.
    ///
    /// The first phase ends after `first_states` states at the latest. With `may_give_up`, so does
    /// the whole search where a proof would not fit in the memory cap.
    pub fn in_two_phases(mut self, first_states: usize, may_give_up: bool) -> (Vec<Found>, bool) {
        let mut rounds = 0;
        while (rounds < FEWEST_ROUNDS
            || self.threshold() <= REASONABLE_PROBABILITY.ln()
            || (self.visits.len() as f32) < FIRST_PHASE_SHARE * self.states_for_a_proof())
            && (self.visits.len() < first_states || self.complete.is_empty())
            && self.advance_all()
        {
            rounds += 1;
        }
        if may_give_up && self.states_for_a_proof() > self.most_states as f32 {
            self.most_states = first_states;
        }
        self.defers_faint_steps = false;
        for word in 0..self.stacks.len() {
            self.exhaust(word);
        }
        self.finish()
    }

    /// A low estimate of the states that are likelier than the parses in hand. Steps share out a
    /// state's probability, so about 1/p of them come to a probability of p.
    fn states_for_a_proof(&self) -> f32 {
        (-self.threshold()).exp()
    }

    /// Takes all of a word's steps that can matter, the likeliest first, so that of the states that
    /// merge only one is ever expanded.
    fn exhaust(&mut self, word: usize) {
        while self.has_room()
            && let Some(pending) = self.pop(word)
        {
            if let Some(next) = self.take(pending) {
                let word = self.word_at(next.from);
                self.stacks[word].0.push(next);
            }
        }
    }

    /// The ATR parser's search (Eubank, section 3): a greedy parse seeds the stacks and sets the
    /// threshold, and each alternative that the stacks suggest is finished greedily in turn.
    pub fn seeded_greedily(mut self) -> (Vec<Found>, bool) {
        while self.has_room() || self.complete.is_empty() && self.chart.is_none() {
            let threshold = self.threshold();
            let promise = |(word, (stack, best)): (usize, &(BinaryHeap<Pending>, f32))| {
                let top = stack.peek().filter(|top| top.score > threshold)?;
                Some((word, top.score - best.max(-1e6)))
            };
            let promising = self
                .stacks
                .iter()
                .enumerate()
                .filter_map(promise)
                .max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((word, _)) = promising else { break };
            let mut next = self.pop(word);
            while let Some(pending) = next {
                next = self.take(pending);
            }
        }
        self.finish()
    }

    fn has_room(&self) -> bool {
        self.visits.len() < self.most_states
    }

    /// The score that a state must beat to matter.
    fn threshold(&self) -> f32 {
        self.complete
            .get(self.wanted - 1)
            .map_or(f32::NEG_INFINITY, |&last| self.visits[last as usize].score)
    }

    fn word_at(&self, visit: u32) -> usize {
        usize::from(self.workspace.arena.node(self.visits[visit as usize].state.node).last) - 1
    }

    fn pop(&mut self, word: usize) -> Option<Pending> {
        let threshold = self.threshold();
        self.stacks[word].0.pop().filter(|pending| pending.score > threshold)
    }

    /// Takes each word's best waiting step as far as the next word. False if none was waiting.
    fn advance_all(&mut self) -> bool {
        let mut moved = false;
        for word in 0..self.stacks.len() {
            if let Some(pending) = self.pop(word) {
                self.take_to_next_word(pending, word);
                moved = true;
            }
        }
        moved
    }

    fn take_to_next_word(&mut self, mut pending: Pending, word: usize) {
        while let Some(next) = self.take(pending) {
            if self.word_at(next.from) > word {
                return self.stacks[word + 1].0.push(next);
            }
            pending = next;
        }
    }

    /// Takes a step. Of the steps after it, the best is returned and the others are stacked.
    fn take(&mut self, Pending { score, from, step }: Pending) -> Option<Pending> {
        let Some(step) = step else {
            let (best, word) = (self.expand(from, true), self.word_at(from));
            self.stacks[word].0.extend(best);
            return None;
        };
        let arena = &mut self.workspace.arena;
        let nodes = arena.nodes.len();
        let state = arena.apply(self.visits[from as usize].state, step);
        if let (Step::Extend(_), Some(merger)) = (step, &mut self.merger)
            && !merger.admits(arena, state, score)
        {
            arena.nodes.truncate(nodes);
            return None;
        }
        let visit = self.visits.len() as u32;
        self.visits.push(Visit { state, score, came_by: Some((from, step)) });
        if matches!(state.phase, Phase::Tag | Phase::Done) {
            let word = self.word_at(from);
            self.stacks[word].1 = self.stacks[word].1.max(score);
        }
        if state.phase != Phase::Done {
            return self.expand(visit, false);
        }
        let place =
            self.complete.partition_point(|&other| self.visits[other as usize].score >= score);
        self.complete.insert(place, visit);
        self.complete.truncate(self.wanted);
        None
    }

    /// Stacks a state's likely steps or its faint ones, but for the best, which is returned.
    fn expand(&mut self, from: u32, faint: bool) -> Option<Pending> {
        let (Visit { state, score, .. }, threshold, word) =
            (self.visits[from as usize], self.threshold(), self.word_at(from));
        let permits =
            |arena: &Arena, step| self.chart.is_none_or(|chart| chart.permits(arena, state, step));
        let defers = !faint && self.defers_faint_steps;
        let floor = if defers { FAINT.max(threshold - score) } else { threshold - score };
        self.workspace.steps(self.classifiers, state, floor - 1e-3, permits, &mut self.steps);
        let stack = &mut self.stacks[word].0;
        if defers && score + FAINT > threshold && self.workspace.has_choice(state) {
            stack.push(Pending { score: score + FAINT, from, step: None });
        }
        // A constraint can leave only faint steps. The likeliest never counts as one, so a dive
        // goes on.
        let likeliest =
            self.steps.iter().fold(f32::NEG_INFINITY, |most, &(_, gain)| most.max(gain));
        let is_due = |gain: f32| if gain < FAINT.min(likeliest) { !defers } else { !faint };
        let chosen = self.steps.iter().filter(|&&(_, gain)| is_due(gain));
        let pending =
            chosen.map(|&(step, gain)| Pending { score: score + gain, from, step: Some(step) });
        pending.filter(|pending| pending.score > threshold).reduce(|one, other| {
            stack.push(one.min(other));
            one.max(other)
        })
    }

    fn finish(self) -> (Vec<Found>, bool) {
        let found = |&visit: &u32| {
            let Visit { score, came_by, .. } = self.visits[visit as usize];
            let back =
                std::iter::successors(came_by, |&(from, _)| self.visits[from as usize].came_by);
            let mut steps: Vec<_> = back.map(|(_, step)| step).collect();
            steps.reverse();
            Found { steps, log_probability: score, confidences: None }
        };
        let best = self
            .complete
            .first()
            .map_or(f32::NEG_INFINITY, |&best| self.visits[best as usize].score);
        let is_proved =
            self.stacks.iter().all(|(stack, _)| stack.peek().is_none_or(|top| top.score <= best));
        (self.complete.iter().map(found).collect(), is_proved)
    }
}
