//! Lets the states of a beam share the classifiers' answers.
//!
//! Rival states often differ only further to the left, and then go through the same easy steps side
//! by side. A choice that was sure in one state is taken over by those that look the same nearby.

use std::ops::Range;

use super::lattice::Bracket;
use crate::constituency::derivation::Step;
use crate::constituency::pass::Pass;
use crate::constituency::state::{Arena, Link, Phase, State, packed};
use crate::constituency::workspace::Workspace;

/// The log probability from which a choice is shared. A choice of tag always is.
const SURE: f32 = -0.15;

/// What two states at one word must have in common. It settles which steps are open, too.
type Likeness = [u64; 4];

/// What was found at the present word.
#[derive(Default)]
pub(super) struct Shared {
    sure_states: Vec<(Likeness, Range<usize>)>,
    steps: Vec<(Step<u16>, f32)>,
    checked_phrases: Vec<(Bracket, f32)>,
}

fn likeness(arena: &Arena, state: State) -> Likeness {
    let node = arena.node(state.node);
    if state.phase == Phase::Tag {
        return [arena.node(node[Link::WordBefore]).tag.into(), 0, 0, 0];
    }
    let (left, last_child) = (arena.node(node[Link::Left]), arena.node(node[Link::LastChild]));
    let of_left = packed([left.first, left.head, left.sequence, left.tag]);
    [
        packed([node.first, node.label, node.head, node.tag]),
        packed([node.children, node.unaries.into(), last_child.sequence, state.phase as u16]),
        packed([left.label, left.position.min(2), 0, 0]),
        if state.phase == Phase::Extend { of_left } else { 0 },
    ]
}

impl Shared {
    pub fn forget(&mut self) {
        self.sure_states.clear();
        self.steps.clear();
        self.checked_phrases.clear();
    }

    /// As [`Workspace::steps`]. No state's `floor` is below `lowest_floor`.
    pub fn steps(
        &mut self,
        workspace: &mut Workspace,
        pass: &Pass,
        state: State,
        [floor, lowest_floor]: [f32; 2],
        steps: &mut Vec<(Step<u16>, f32)>,
    ) {
        let likeness = likeness(&workspace.arena, state);
        let known = self.sure_states.iter().find(|(other, _)| *other == likeness);
        match known {
            Some((_, range)) => {
                steps.clear();
                steps.extend_from_slice(&self.steps[range.clone()]);
            }
            None => workspace.steps(&pass.classifiers, state, lowest_floor, |_, _| true, steps),
        }
        let best = steps.iter().fold(f32::NEG_INFINITY, |best, step| best.max(step.1));
        if known.is_none() && (state.phase == Phase::Tag || best >= SURE) {
            let start = self.steps.len();
            self.steps.extend_from_slice(steps);
            self.sure_states.push((likeness, start..self.steps.len()));
        }
        steps.retain(|step| step.1 >= floor.min(best));
    }

    /// As [`Workspace::constituent_probability`]. Each phrase is checked once, as in training.
    pub fn constituent_probability(
        &mut self,
        workspace: &mut Workspace,
        pass: &Pass,
        state: State,
    ) -> Option<f32> {
        let node = Some(workspace.arena.node(state.node)).filter(|node| node.awaits_scoring())?;
        let bracket = Bracket::of(node);
        let known = self.checked_phrases.iter().find(|(other, _)| *other == bracket);
        known.map(|&(_, probability)| probability).or_else(|| {
            let probability = workspace.constituent_probability(pass, state)?;
            self.checked_phrases.push((bracket, probability));
            Some(probability)
        })
    }
}
