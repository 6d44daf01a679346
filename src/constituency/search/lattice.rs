//! The derivations that a beam kept, packed so that they share their steps.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{AdviceGuide, Found, Guide};
use crate::constituency::derivation::Step;
use crate::constituency::state::Node;

/// A tag or phrase over the words from `first` to `last`, counted from 1 in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::constituency) struct Bracket {
    pub first: u16,
    pub last: u16,
    pub symbol: u16,
}

impl Bracket {
    pub(super) fn of(node: &Node) -> Self {
        Self { first: node.first, last: node.last, symbol: node.label }
    }
}

/// How likely each bracket is.
pub(in crate::constituency) type Opinions = FxHashMap<Bracket, f32>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    pub step: Step<u16>,
    pub score: f32,
    pub bracket: Option<Bracket>,
}

/// Every edge into a vertex comes before any edge out of it. Paths run from vertex 0 to the last.
#[derive(Debug)]
pub(in crate::constituency) struct Lattice {
    pub(super) edges: Vec<Edge>,
    pub(super) vertices: usize,
    /// For each phrase that was scored, the log odds of the scorer and the reward of the guide.
    pub(super) second_opinions: FxHashMap<Bracket, [f32; 2]>,
}

/// Scores count the same evidence from both directions, so probabilities take only this much of
/// them.
const SHARPNESS: f32 = 0.6;

/// An adviser repeats much of the trees' evidence, and its weight repeats its own.
fn sharpness(advice: Option<&AdviceGuide>) -> f32 {
    SHARPNESS / (1.0 + advice.map_or(0.0, |own| SHARPNESS * own.weight))
}

/// Kept finite, since neither a beam nor a classifier earns certainty.
pub(super) fn log_odds(probability: f32) -> f32 {
    const DOUBT: f32 = 0.01;
    ((probability + DOUBT) / ((1.0 - probability).max(0.0) + DOUBT)).ln()
}

/// The weights are a guess, and have not been fitted. On mctb/dev the result is too sure.
fn advised_confidence(by_trees: f32, advisers_log_odds: f32) -> f32 {
    const TREES_WEIGHT: f32 = 0.3;
    const ADVISER_WEIGHT: f32 = 0.55;
    let evidence = TREES_WEIGHT * log_odds(by_trees) + ADVISER_WEIGHT * advisers_log_odds;
    1.0 / (1.0 + (-evidence).exp())
}

fn log_add(a: f32, b: f32) -> f32 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low < high - 16.0 || low == f32::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}

impl Lattice {
    pub(super) fn new() -> Self {
        Self { edges: Vec::new(), vertices: 1, second_opinions: Default::default() }
    }

    /// The share of all paths that hold each bracket, with scores multiplied by `sharpness`, and
    /// the log of the paths' total.
    pub fn opinions(&self, sharpness: f32) -> (Opinions, f32) {
        let mut before = vec![f32::NEG_INFINITY; self.vertices];
        let mut after = before.clone();
        (before[0], after[self.vertices - 1]) = (0.0, 0.0);
        for edge in self.edges.iter().rev() {
            let through = after[edge.to as usize] + sharpness * edge.score;
            after[edge.from as usize] = log_add(after[edge.from as usize], through);
        }
        let mut opinions = Opinions::default();
        for edge in self.edges.iter().filter(|edge| after[edge.to as usize].is_finite()) {
            let through = before[edge.from as usize] + sharpness * edge.score;
            before[edge.to as usize] = log_add(before[edge.to as usize], through);
            if let Some(bracket) = edge.bracket {
                *opinions.entry(bracket).or_default() +=
                    (through + after[edge.to as usize] - after[0]).exp();
            }
        }
        (opinions, after[0])
    }

    /// Each bracket with the kind of step that names it, and its share of all paths.
    pub fn shares(&self, guide: &Guide) -> Vec<(Step<u16>, Bracket, f32)> {
        let (mut opinions, _) = self.opinions(sharpness(guide.advice.as_ref()));
        let share =
            |edge: &Edge| Some((edge.step, edge.bracket?, opinions.remove(&edge.bracket?)?));
        self.edges.iter().filter_map(share).collect()
    }

    /// A narrow beam often sees no rival to a wrong phrase, so its share of the paths says too
    /// much. The weights are a logistic regression on craft/dev.
    fn confidence(&self, bracket: Bracket, share: f32) -> f32 {
        let Some([scorer, guide]) = self.second_opinions.get(&bracket) else {
            return share.min(1.0);
        };
        const SHARE_WEIGHT: f32 = 0.10;
        const SCORER_WEIGHT: f32 = 0.55;
        const GUIDE_WEIGHT: f32 = 0.79;
        const BIAS: f32 = 0.01;
        let evidence =
            SHARE_WEIGHT * log_odds(share) + SCORER_WEIGHT * scorer + GUIDE_WEIGHT * guide + BIAS;
        1.0 / (1.0 + (-evidence).exp())
    }

    /// The `count` best paths, best first. Paths differ in their steps, and so in their trees.
    pub fn best(&self, count: usize, advice: Option<&AdviceGuide>) -> Vec<Found> {
        let ways = Ways::through(self, count);
        let sharpness = sharpness(advice);
        let (opinions, total) = self.opinions(sharpness);
        let follow = |&(score, mut index, mut rank): &(f32, usize, usize)| {
            let mut path = vec![&self.edges[index]];
            while self.edges[index].from != 0 {
                (_, index, rank) = ways.to(self.edges[index].from as usize)[rank];
                path.push(&self.edges[index]);
            }
            let confidence = |edge: &Edge| {
                let (bracket, share) = (edge.bracket?, *opinions.get(&edge.bracket?)?);
                let own = self.confidence(bracket, share);
                let advice = advice.filter(|_| matches!(edge.step, Step::Label(_)));
                Some(advice.map_or(own, |advice| advised_confidence(own, advice.log_odds(bracket))))
            };
            Found {
                steps: path.iter().rev().map(|edge| edge.step).collect(),
                log_probability: (sharpness * score - total).min(0.0),
                confidences: Some(
                    path.iter().rev().map(|edge| confidence(edge).unwrap_or(f32::NAN)).collect(),
                ),
            }
        };
        ways.to(self.vertices - 1).iter().map(follow).collect()
    }
}

/// A way into a vertex: its score, its last edge, and the rank of the way before that edge.
type Way = (f32, usize, usize);

/// The best few ways into each vertex, best first.
struct Ways {
    all: Vec<Way>,
    /// For each vertex, its part of `all`.
    ranges: Vec<Range<usize>>,
}

impl Ways {
    fn through(lattice: &Lattice, count: usize) -> Self {
        let mut ways = Self { all: vec![(0.0, 0, 0)], ranges: vec![0..0; lattice.vertices] };
        ways.ranges[0] = 0..1;
        let mut rivals = Vec::new();
        for (index, edge) in lattice.edges.iter().enumerate() {
            let (from, to) = (edge.from as usize, edge.to as usize);
            let longer = ways.to(from).iter().enumerate();
            rivals.extend_from_slice(ways.to(to));
            rivals.extend(longer.map(|(rank, &(score, ..))| (score + edge.score, index, rank)));
            rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
            rivals.truncate(count);
            ways.ranges[to] = ways.all.len()..ways.all.len() + rivals.len();
            ways.all.append(&mut rivals);
        }
        ways
    }

    fn to(&self, vertex: usize) -> &[Way] {
        &self.all[self.ranges[vertex].clone()]
    }
}
