//! Builds the tree of classes from the bottom, by the merges that lose the least mutual
//! information.

use super::exchange::XLogX;
use super::rank_bits;

/// A path and the bits that pick a word within its class never take more than this.
const WORD_BITS: u32 = 30;

struct Merger {
    bigrams: Vec<Vec<u32>>,
    /// The classes that have not been merged into another, and last the boundary.
    live: Vec<usize>,
    x_log_x: XLogX,
}

impl Merger {
    fn pooling(&self, a: u32, b: u32) -> f64 {
        self.x_log_x.of(a + b) - self.x_log_x.of(a) - self.x_log_x.of(b)
    }

    /// The part of a merge's gain that comes from bigrams with one other class.
    fn gain_beside(&self, a: usize, b: usize, other: usize) -> f64 {
        let n = &self.bigrams;
        self.pooling(n[a][other], n[b][other]) + self.pooling(n[other][a], n[other][b])
    }

    /// The change in the text's log-likelihood if two classes became one.
    fn gain(&self, a: usize, b: usize) -> f64 {
        let n = &self.bigrams;
        let others = self.live.iter().filter(|&&other| other != a && other != b);
        let total = |class: usize| self.live.iter().map(|&other| n[class][other]).sum();
        let inner = self.pooling(n[a][a], n[a][b])
            + self.pooling(n[b][a], n[b][b])
            + self.pooling(n[a][a] + n[a][b], n[b][a] + n[b][b]);
        others.map(|&other| self.gain_beside(a, b, other)).sum::<f64>() + inner
            - 2.0 * self.pooling(total(a), total(b))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let classes = &self.live[..self.live.len() - 1];
        classes
            .iter()
            .enumerate()
            .flat_map(move |(at, &b)| classes[..at].iter().map(move |&a| (a, b)))
    }

    /// Merges `gone` into `kept`, and brings every pair's gain up to date.
    fn merge(&mut self, kept: usize, gone: usize, gains: &mut [Vec<f64>]) {
        for (a, b) in self.pairs() {
            gains[b][a] -= self.gain_beside(a, b, kept) + self.gain_beside(a, b, gone);
        }
        for other in 0..self.bigrams.len() {
            self.bigrams[kept][other] += self.bigrams[gone][other];
        }
        self.bigrams.iter_mut().for_each(|row| row[kept] += row[gone]);
        self.live.retain(|&class| class != gone);
        for (a, b) in self.pairs() {
            let is_new = a == kept || b == kept;
            gains[b][a] =
                if is_new { self.gain(a, b) } else { gains[b][a] + self.gain_beside(a, b, kept) };
        }
    }
}

/// The path of each class, given the class bigrams and each class's number of words.
pub(super) fn paths(bigrams: Vec<Vec<u32>>, sizes: &[usize]) -> Vec<String> {
    let classes = sizes.len();
    if classes < 2 {
        return vec!["0".to_owned(); classes];
    }
    let mut merger = Merger { bigrams, live: (0..=classes).collect(), x_log_x: XLogX::new() };
    let mut gains: Vec<Vec<f64>> =
        (0..classes).map(|b| (0..b).map(|a| merger.gain(a, b)).collect()).collect();
    let mut paths = vec![String::new(); classes];
    let mut owners: Vec<usize> = (0..classes).collect();
    // Kraft's inequality: the tree can be finished in time while its branches' codes all fit.
    let mut codes: Vec<u64> = sizes.iter().map(|&size| 1 << rank_bits(size)).collect();
    for _ in 1..classes {
        let spare = (1_u64 << WORD_BITS).saturating_sub(codes.iter().sum());
        let rank = |&(a, b): &(usize, usize)| (codes[a].abs_diff(codes[b]) <= spare, gains[b][a]);
        let best =
            merger.pairs().reduce(|best, next| if rank(&next) > rank(&best) { next } else { best });
        let Some((kept, gone)) = best else { break };
        for (path, owner) in paths.iter_mut().zip(&mut owners) {
            if [kept, gone].contains(owner) {
                path.insert(0, if *owner == kept { '0' } else { '1' });
                *owner = kept;
            }
        }
        (codes[kept], codes[gone]) = (2 * codes[kept].max(codes[gone]), 0);
        merger.merge(kept, gone, &mut gains);
    }
    paths
}
