//! The order in which to place a request's nodes, and what to check after each.

use std::cmp::Reverse;

use super::constraint::{Constraint, Node};
use super::names::Declared;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// What a filter asks of the pattern's nodes alone.
    pub opening: Vec<Constraint>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub node: Node,
    pub is_injective: bool,
    pub candidates: Candidates,
    /// The constraints on this node alone, whose outcome at a word never changes.
    pub own: Vec<Constraint>,
    /// Those that it shares with nodes that are placed before it.
    pub shared: Vec<Constraint>,
}

/// Where a node can be, given one that is already placed. The fewest come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Candidates {
    HeadOf(Node),
    After(Node),
    Before(Node),
    DependentsOf(Node),
    Anywhere,
}

impl Plan {
    /// Takes next whichever node has the fewest candidates, or else the most said about it. Nodes
    /// that are not `waiting` count as placed.
    pub fn new(mut waiting: Vec<Declared>, constraints: Vec<Constraint>) -> Self {
        let mut pending: Vec<_> = constraints.into_iter().map(|it| (it.nodes(), it)).collect();
        let opening = take_ready(&mut pending, &waiting).map(|(_, it)| it).collect();
        let mut steps = Vec::new();
        loop {
            let rank = |(at, declared): (usize, &Declared)| {
                let about = || pending.iter().filter(|(nodes, _)| nodes.contains(&declared.node));
                let offers = about().map(|(_, it)| candidates(it, declared.node, &waiting));
                let own = about().filter(|(nodes, _)| nodes.len() == 1).count();
                (offers.min().unwrap_or(Candidates::Anywhere), Reverse((own, about().count())), at)
            };
            let Some((candidates, _, at)) = waiting.iter().enumerate().map(rank).min() else {
                return Self { opening, steps };
            };
            let Declared { node, is_injective } = waiting.remove(at);
            let (mut own, mut shared) = (Vec::new(), Vec::new());
            for (nodes, constraint) in take_ready(&mut pending, &waiting) {
                let is_own = nodes.iter().all(|&other| other == node);
                if is_own { &mut own } else { &mut shared }.push(constraint);
            }
            steps.push(Step { node, is_injective, candidates, own, shared });
        }
    }
}

fn is_placed(node: Node, waiting: &[Declared]) -> bool {
    waiting.iter().all(|declared| declared.node != node)
}

/// Takes out the constraints all of whose nodes are placed.
fn take_ready(
    pending: &mut Vec<(Vec<Node>, Constraint)>,
    waiting: &[Declared],
) -> impl Iterator<Item = (Vec<Node>, Constraint)> {
    pending.extract_if(.., |(nodes, _)| nodes.iter().all(|&node| is_placed(node, waiting)))
}

/// Where one constraint lets a node be.
fn candidates(constraint: &Constraint, node: Node, waiting: &[Declared]) -> Candidates {
    let (other, candidates): (Node, fn(Node) -> Candidates) = match *constraint {
        Constraint::Linked(edge) if edge.head == node => (edge.dependent, Candidates::HeadOf),
        Constraint::Linked(edge) => (edge.head, Candidates::DependentsOf),
        Constraint::Adjacent(first, second) if first == node => (second, Candidates::Before),
        Constraint::Adjacent(first, _) => (first, Candidates::After),
        _ => return Candidates::Anywhere,
    };
    if is_placed(other, waiting) { candidates(other) } else { Candidates::Anywhere }
}
