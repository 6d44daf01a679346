//! The tag sequences of a sentence, packed by their last two tags.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{TagChoices, Tagging, likeliest};

/// The tag before a sentence's first word and after its last.
pub(super) const BOUNDARY: u16 = u16::MAX;
/// A state this much less likely than its column's best leads nowhere.
const BEAM: f32 = 2e-4;
const WIDEST: usize = 48;
/// The tags reported for a word are at least this likely, next to its likeliest.
const LEAST_SHARE: f32 = 1e-3;
const MOST_CHOICES: usize = 10;

struct State {
    history: [u16; 2],
    forward: f32,
}

struct Link {
    from: u32,
    to: u32,
    weight: f32,
}

/// A start state, a column of states for each word, and an end state.
pub(super) struct Trellis {
    states: Vec<State>,
    links: Vec<Link>,
    /// The first state of each word's column, and last the end state.
    columns: Vec<usize>,
}

impl Trellis {
    /// `next` lists a word's tags with their weights, given the two tags before it. `end` weighs
    /// the last two tags.
    pub fn new(
        words: usize,
        mut next: impl FnMut(usize, [u16; 2], &mut TagChoices),
        end: impl Fn([u16; 2]) -> f32,
    ) -> Self {
        let start = State { history: [BOUNDARY; 2], forward: 1.0 };
        let mut trellis = Self {
            states: Vec::with_capacity(4 * words + 2),
            links: Vec::with_capacity(8 * words + 1),
            columns: Vec::with_capacity(words + 1),
        };
        trellis.states.push(start);
        let (mut live, mut options) = (vec![0], Vec::new());
        for position in 0..=words {
            let (first_state, first_link) = (trellis.states.len(), trellis.links.len());
            trellis.columns.push(first_state);
            let mut siblings = first_state;
            for (at, &from) in live.iter().enumerate() {
                let history = trellis.states[from].history;
                options.clear();
                if position == words {
                    trellis.link(from, [BOUNDARY; 2], end(history), siblings);
                    continue;
                }
                // Live states are sorted by their last tag, and only those that share it can meet.
                if at > 0 && trellis.states[live[at - 1]].history[1] != history[1] {
                    siblings = trellis.states.len();
                }
                next(position, history, &mut options);
                options.iter().for_each(|&(tag, weight)| {
                    trellis.link(from, [history[1], tag], weight, siblings)
                });
            }
            trellis.close_column(first_state, first_link, &mut live);
        }
        trellis
    }

    fn link(&mut self, from: usize, history: [u16; 2], weight: f32, siblings: usize) {
        let known = self.states[siblings..].iter().position(|state| state.history == history);
        let to = known.map_or(self.states.len(), |at| siblings + at);
        self.states.extend(known.is_none().then_some(State { history, forward: 0.0 }));
        let weight = weight.max(1e-20);
        self.states[to].forward += self.states[from].forward * weight;
        self.links.push(Link { from: from as u32, to: to as u32, weight });
    }

    /// Scales the weights so that the column's sum is 1, and picks the states to go on from.
    fn close_column(&mut self, first_state: usize, first_link: usize, live: &mut Vec<usize>) {
        let column = &mut self.states[first_state..];
        let sum: f32 = column.iter().map(|state| state.forward).sum();
        column.iter_mut().for_each(|state| state.forward /= sum);
        self.links[first_link..].iter_mut().for_each(|link| link.weight /= sum);

        let states = &self.states;
        let best = states[first_state..].iter().fold(0.0, |best, state| state.forward.max(best));
        live.clear();
        live.extend(
            (first_state..states.len()).filter(|&state| states[state].forward >= best * BEAM),
        );
        if live.len() > WIDEST {
            live.sort_by(|&a, &b| states[b].forward.total_cmp(&states[a].forward));
            live.truncate(WIDEST);
        }
        live.sort_unstable_by_key(|&state| (states[state].history[1], state));
    }

    /// For each word, its tags' shares of all the sequences.
    pub fn choices(&self) -> Vec<TagChoices> {
        let mut backward = vec![0.0; self.states.len()];
        backward[self.states.len() - 1] = 1.0;
        for link in self.links.iter().rev() {
            backward[link.from as usize] += link.weight * backward[link.to as usize];
        }
        let mut shares = TagChoices::new();
        let of_column = |column: &[usize]| {
            shares.clear();
            for (state, backward) in
                self.states[column[0]..column[1]].iter().zip(&backward[column[0]..])
            {
                match shares.iter_mut().find(|share| share.0 == state.history[1]) {
                    Some(share) => share.1 += state.forward * backward,
                    None => shares.push((state.history[1], state.forward * backward)),
                }
            }
            likeliest(shares.iter().copied(), LEAST_SHARE, MOST_CHOICES)
        };
        self.columns.windows(2).map(of_column).collect()
    }

    /// The likeliest sequences, each with its share of them all.
    ///
    /// Each is an earlier one that takes one other link, and follows the best links back from
    /// there.
    pub fn best(&self, count: usize) -> Vec<Tagging> {
        let mut scores = vec![f64::NEG_INFINITY; self.states.len()];
        scores[0] = 0.0;
        let mut entries = vec![Vec::new(); self.states.len()];
        for link in &self.links {
            let (from, to) = (link.from as usize, link.to as usize);
            let score = scores[from] + f64::from(link.weight).ln();
            entries[to].push((score, from));
            scores[to] = scores[to].max(score);
        }
        entries.iter_mut().for_each(|entries| entries.sort_by(|a, b| b.0.total_cmp(&a.0)));

        let end = self.states.len() - 1;
        // Paths run from the end state back. A loss is never negative, so its bits sort as it does.
        let (mut paths, mut found) = (vec![Vec::new()], Vec::new());
        let mut detours = BinaryHeap::from([Reverse((0.0_f64.to_bits(), 0, 0, end))]);
        while found.len() < count
            && let Some(Reverse((loss, parent, shared, state))) = detours.pop()
        {
            let loss = f64::from_bits(loss);
            let mut path = paths[parent][..shared].to_vec();
            path.extend(std::iter::successors(Some(state), |&state| {
                Some(entries[state].first()?.1)
            }));
            for (step, &state) in path.iter().enumerate().skip(shared) {
                for &(score, from) in entries[state].iter().skip(1) {
                    let loss = loss + (scores[state] - score);
                    detours.push(Reverse((loss.to_bits(), paths.len(), step + 1, from)));
                }
            }
            let tags =
                path[1..path.len() - 1].iter().rev().map(|&state| self.states[state].history[1]);
            found.push(Tagging {
                tags: tags.collect(),
                log_probability: (scores[end] - loss).min(0.0),
            });
            paths.push(path);
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::treebank::testing::seeded;

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn agrees_with_listing_every_sequence(words in 0..5_u32, seed: u64) {
            let weight = |position: usize, [a, b]: [u16; 2], tag: u16| {
                let key = [position as u16, a, b, tag].iter().fold(seed, |key, &part| key.rotate_left(16) ^ u64::from(part));
                0.3 + fastrand::Rng::with_seed(key).f32()
            };
            let next = |position, history, options: &mut TagChoices| {
                options.extend((0..3).map(|tag| (tag, weight(position, history, tag))));
            };
            let trellis = Trellis::new(words as usize, next, |history| weight(9, history, 0));

            let weigh = |tags: &[u16]| {
                let padded = [&[BOUNDARY; 2], tags].concat();
                let steps = padded.windows(3).enumerate().map(|(at, run)| weight(at, [run[0], run[1]], run[2]));
                f64::from(steps.product::<f32>() * weight(9, [padded[tags.len()], padded[tags.len() + 1]], 0))
            };
            let best = trellis.best(1000);
            let total: f64 = best.iter().map(|tagging| weigh(&tagging.tags)).sum();
            let distinct: std::collections::HashSet<_> = best.iter().map(|tagging| &tagging.tags).collect();
            prop_assert_eq!([best.len(), distinct.len()], [3_usize.pow(words); 2]);
            prop_assert!(best.is_sorted_by(|a, b| a.log_probability >= b.log_probability));
            for tagging in &best {
                prop_assert!((tagging.log_probability - (weigh(&tagging.tags) / total).ln()).abs() < 1e-4);
            }
            for (position, choices) in trellis.choices().into_iter().enumerate() {
                for (tag, share) in choices {
                    let having = best.iter().filter(|tagging| tagging.tags[position] == tag);
                    let listed: f64 = having.map(|tagging| tagging.log_probability.exp()).sum();
                    prop_assert!((listed - f64::from(share)).abs() < 1e-4);
                }
            }
        }
    }
}
