//! A beam search that merges like states, and so weighs many parses at the cost of a few.

use super::state::{Move, Stacks, State};
use crate::dependency::matrix::Link;
use crate::learn::Classifier;
use crate::learn::answers::Row;

const BEAM: usize = 3;
/// A move is followed if it has this share of the best one's probability.
const CUT: f32 = 0.1;

/// A move between two states, which are numbered as they are made.
struct Edge {
    from: usize,
    to: usize,
    link: Option<Link>,
    /// The probability of all the ways to `to` that end with this move.
    weight: f32,
}

/// Calls `weigh` with each link that a surviving parse makes, and some of the probability that it
/// is made. The calls for a link add up to that. `watch` hears of each choice that is put to
/// `chooser`.
pub(super) fn search(
    (mut stacks, start): (Stacks, State),
    chooser: &Classifier,
    mut watch: impl FnMut(&Stacks, &State, &Row),
    mut weigh: impl FnMut(Link, f32),
) {
    let (mut beam, mut successors) = (vec![start], Vec::<State>::new());
    // For each state, the probability of reaching it, scaled at each step so that it cannot vanish.
    let mut forward = vec![1.0_f32];
    let (mut edges, mut options) = (Vec::new(), Vec::new());
    let (mut row, mut probabilities) = (Row::new(), Vec::new());
    for _ in 0..stacks.moves() {
        let (first, first_successor) = (forward.len() - beam.len(), forward.len());
        options.clear();
        for (at, state) in beam.iter().enumerate() {
            let open = stacks.open_moves(state);
            let mut chances = open.map(f32::from);
            if chances.iter().sum::<f32>() > 1.0 {
                row.clear();
                stacks.ask(state, &mut row);
                watch(&stacks, state, &row);
                chooser.probabilities(&row, &mut probabilities);
                chances
                    .iter_mut()
                    .zip(&probabilities)
                    .for_each(|(chance, probability)| *chance *= probability);
            }
            let scale = forward[first + at] / chances.iter().sum::<f32>();
            let moves = Move::ALL.into_iter().filter(|&chosen| open[chosen as usize]);
            options.extend(moves.map(|chosen| (scale * chances[chosen as usize], at, chosen)));
        }
        options.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(weight, at, chosen) in &options {
            let weight = weight / options[0].0;
            if weight < CUT {
                break;
            }
            let state = stacks.after(&beam[at], chosen);
            let known = successors.iter().position(|known| known.is_like(&state));
            let Some(place) = known.or(Some(successors.len()).filter(|&place| place < BEAM)) else {
                continue;
            };
            if known.is_none() {
                successors.push(state);
                forward.push(0.0);
            }
            let to = first_successor + place;
            forward[to] += weight;
            edges.push(Edge { from: first + at, to, link: stacks.link(&beam[at], chosen), weight });
        }
        beam.clear();
        std::mem::swap(&mut beam, &mut successors);
    }

    // Backward, each state's share of the finished parses is divided among the moves that led to
    // it.
    let first = forward.len() - beam.len();
    let (mut shares, total) = (vec![0.0; forward.len()], forward[first..].iter().sum::<f32>());
    for (at, state) in (first..).zip(&beam).filter(|(_, state)| state.top.depth > 0) {
        shares[at] = forward[at] / total;
        let root = stacks.reading.turned(state.top.subtree.word);
        weigh(Link { dependent: root, head: root }, shares[at]);
    }
    for edge in edges.iter().rev() {
        let share = shares[edge.to] * edge.weight / forward[edge.to];
        shares[edge.from] += share;
        edge.link.into_iter().for_each(|link| weigh(link, share));
    }
}
