//! Merges states that no question can tell apart, now or later. Every way to finish costs them the
//! same, so only the likelier can be part of the best parse, and the search stays exact.
//!
//! `questions::reach` says which question files look no further than what is compared here.

use rustc_hash::FxHashMap;

use crate::constituency::state::{Arena, Link, Phase, Place, State, mix, packed};

#[derive(Default)]
pub(super) struct Merger {
    /// For each node that has its extension, a hash of what shows of it and of all on its left.
    stacks: Vec<u64>,
    best_scores: FxHashMap<u64, f32>,
}

impl Merger {
    /// Whether a state that an extension has just led to is the likeliest of its kind so far.
    pub fn admits(&mut self, arena: &Arena, state: State, score: f32) -> bool {
        let current = arena.node(state.node);
        let extended = match state.phase {
            Phase::Tag => current[Link::Left],
            Phase::Label => current[Link::LastChild],
            Phase::Extend | Phase::Done => return true,
        };
        let last = arena.node(arena.node(extended)[Link::LastWord]);
        let before_last = arena.node(last[Link::WordBefore]);
        let latest = packed([last.tag, before_last.tag, current.unaries.into(), 0]);
        let key = mix(self.stack(arena, extended), latest);
        let best = self.best_scores.entry(key).or_insert(f32::NEG_INFINITY);
        let is_best = score > *best;
        *best = best.max(score);
        is_best
    }

    fn stack(&mut self, arena: &Arena, place: Place) -> u64 {
        let node = arena.node(place);
        // A phrase takes its first word, and the word before it, from its first child.
        let [first, before] = [Link::FirstWord, Link::WordBefore]
            .map(|link| if node.position == 1 { arena.node(node[link]).tag } else { 0 });
        self.stacks.resize(arena.nodes.len(), 0);
        let left = self.stacks[node[Link::Left] as usize];
        let own = mix(left, packed([node.label, node.tag, node.head, node.last]));
        let stack = mix(own, packed([node.extension, node.children, first, before]));
        self.stacks[place as usize] = stack;
        stack
    }
}
