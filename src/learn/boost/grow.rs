//! Grows one boosted tree, always splitting the leaf that gains most.

use rayon::prelude::*;

use super::ensemble::{BoostedTree, SCORE_STEP};
use super::forest::MAX_LEAVES;
use super::histogram::{Candidate, Derivatives, Histogram, Sums, least_weights};
use super::pool::{BLOCK, Block, Pool};
use super::{BoostOptions, lanes, vectorised};
use crate::learn::question::{Branches, Split};
use crate::learn::{Question, Schema, TreeNodeId};

/// Rows are shared out among threads in runs of this many, whatever the number of threads.
const RUN: usize = 8192;
/// A split of fewer rows is over before another thread would wake.
const FEWEST_SHARED_ROWS: usize = 500;

struct Leaf<'a, const L: usize> {
    node: usize,
    depth: usize,
    /// The rows that choose questions.
    rows: &'a mut [u32],
    /// The rows that only help to set the leaf's scores.
    out_of_bag: &'a mut [u32],
    total: Derivatives<L>,
    histograms: Vec<Histogram<L>>,
    best: Option<Candidate<L>>,
}

struct Grower<'a> {
    pool: &'a Pool,
    /// Each with its [`least_weights`].
    blocks: Vec<(&'a Block, Vec<f32>)>,
    schema: &'a Schema,
    options: &'a BoostOptions,
}

/// Grows a tree on the pool's derivatives and adds its scores to the pool's.
pub(super) fn grow(
    pool: &mut Pool,
    schema: &Schema,
    options: &BoostOptions,
    rng: &mut fastrand::Rng,
) -> BoostedTree {
    let mut blocks: Vec<&Block> = pool.blocks.iter().collect();
    rng.shuffle(&mut blocks);
    blocks.truncate(((blocks.len() as f32 * options.feature_share).ceil() as usize).max(2));
    let blocks = blocks.into_iter().map(|own| (own, least_weights(own, schema, options))).collect();
    let grower = Grower { pool, blocks, schema, options };
    let (branches, leaf_of_row) = match pool.outputs {
        1 => grower.branches::<1>(rng),
        2..=5 => grower.branches::<4>(rng),
        _ => grower.branches::<8>(rng),
    };
    let (events, scores) = grower.newton_steps(branches.len().div_ceil(2), &leaf_of_row);
    let steps: Vec<f32> = scores.iter().map(|&score| f32::from(score) * SCORE_STEP).collect();
    let outputs = pool.outputs;
    pool.scores.par_chunks_mut(RUN * outputs).enumerate().for_each(|(run, scores)| {
        for (scores, &leaf) in scores.chunks_exact_mut(outputs).zip(&leaf_of_row[run * RUN..]) {
            let steps = &steps[usize::from(leaf) * outputs..];
            scores.iter_mut().zip(steps).for_each(|(score, step)| *score += step);
        }
    });
    BoostedTree { branches, events, scores, scale: 1 }
}

impl Grower<'_> {
    /// The tree's questions, and for each row of the pool its leaf's place among the leaves.
    fn branches<const L: usize>(&self, rng: &mut fastrand::Rng) -> (Branches, Vec<u16>) {
        let derivatives = self.sketched::<L>(rng);
        let (mut rows, mut out_of_bag) = (Vec::new(), Vec::new());
        for event in &self.pool.events {
            let side =
                if rng.f32() < self.options.event_share { &mut rows } else { &mut out_of_bag };
            side.extend(event.rows.start as u32..event.rows.end as u32);
        }
        let mut branches = Branches(vec![None]);
        let mut leaves = vec![self.root(&mut rows, &mut out_of_bag, &derivatives)];
        while leaves.len() < self.options.leaves.min(MAX_LEAVES) {
            let gains =
                leaves.iter().enumerate().filter_map(|(at, leaf)| Some((at, leaf.best.as_ref()?)));
            let Some((at, best)) = gains.max_by(|a, b| a.1.gain.total_cmp(&b.1.gain)) else {
                break;
            };
            let (best, parent, no) =
                (best.clone(), leaves.remove(at), TreeNodeId::new(branches.len()));
            // Four significant bits are enough to rank questions by, and they compress well.
            let gain = f32::from_bits((best.gain.to_bits() + 0x0008_0000) & 0xfff0_0000);
            branches.0[parent.node] = Some(Split { question: best.question.clone(), no, gain });
            branches.0.extend([None, None]);
            leaves.extend(self.split(parent, &best, no.index(), &derivatives));
        }
        let mut leaf_of_row = vec![0; derivatives.len()];
        for (place, leaf) in leaves.iter().enumerate() {
            for &row in leaf.rows.iter().chain(&*leaf.out_of_bag) {
                leaf_of_row[row as usize] = place as u16;
            }
        }
        (branches, leaf_of_row)
    }

    /// With more outputs than lanes, outputs share lanes under random signs: a count sketch.
    /// Questions are chosen on the sketch, and the leaves' scores are then fitted in full.
    fn sketch(&self, lanes: usize, rng: &mut fastrand::Rng) -> Vec<(usize, f32)> {
        let mut weights = vec![0.0_f32; self.pool.outputs];
        for derivatives in self.pool.derivatives.chunks_exact(self.pool.outputs).step_by(23) {
            weights
                .iter_mut()
                .zip(derivatives)
                .for_each(|(weight, derivative)| *weight += derivative[1]);
        }
        let mut outputs: Vec<_> =
            weights.iter().map(|weight| weight * (0.5 + rng.f32())).enumerate().collect();
        outputs.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut loads, mut sketch) = (vec![0.0_f32; lanes], vec![(0, 0.0); outputs.len()]);
        for (output, weight) in outputs {
            let lane = (0..lanes).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
            loads[lane] += weight + 1e-3;
            sketch[output] = (lane, if rng.bool() { 1.0 } else { -1.0 });
        }
        sketch
    }

    /// Every row's derivatives under a new sketch.
    fn sketched<const L: usize>(&self, rng: &mut fastrand::Rng) -> Vec<Derivatives<L>> {
        let share = |(own, sign): (usize, f32)| Derivatives::<L> {
            gradient: lanes(|lane| if lane == own { sign } else { 0.0 }),
            hessian: lanes(|lane| f32::from(lane == own)),
        };
        let shares: Vec<_> = self.sketch(L, rng).into_iter().map(share).collect();
        let mut sketched = vec![Derivatives::ZERO; self.pool.row_weights.len()];
        sketched.par_chunks_mut(RUN).enumerate().for_each(|(run, sketched)| {
            let rows = self.pool.derivatives[run * RUN * shares.len()..].chunks_exact(shares.len());
            for (sketched, row) in sketched.iter_mut().zip(rows) {
                let mut sum = Derivatives::ZERO;
                for (&[gradient, hessian], share) in row.iter().zip(&shares) {
                    sum = sum.plus(&Derivatives {
                        gradient: lanes(|lane| gradient * share.gradient[lane]),
                        hessian: lanes(|lane| hessian * share.hessian[lane]),
                    });
                }
                *sketched = sum;
            }
        });
        sketched
    }

    fn root<'a, const L: usize>(
        &self,
        rows: &'a mut [u32],
        out_of_bag: &'a mut [u32],
        derivatives: &[Derivatives<L>],
    ) -> Leaf<'a, L> {
        let sum = |rows: &[u32]| {
            rows.iter().fold(Derivatives::ZERO, |sum, &row| sum.plus(&derivatives[row as usize]))
        };
        // Summing in runs keeps the rounding error small.
        let total = rows.chunks(512).map(sum).fold(Derivatives::ZERO, |all, run| all.plus(&run));
        let search = |(block, least): &(&Block, Vec<f32>)| {
            vectorised(
                #[inline(always)]
                || {
                    let sums = Sums::of(block, self.schema, rows, derivatives);
                    let histogram = Histogram::of_root(&sums, least);
                    let best = histogram.best(block, self.schema, &total, self.options);
                    (histogram, best)
                },
            )
        };
        let searched = self.blocks.par_iter().map(search).collect();
        let mut root =
            Leaf { node: 0, depth: 0, rows, out_of_bag, total, histograms: Vec::new(), best: None };
        root.settle(searched);
        root
    }

    fn split<'a, const L: usize>(
        &self,
        parent: Leaf<'a, L>,
        best: &Candidate<L>,
        first_node: usize,
        derivatives: &[Derivatives<L>],
    ) -> [Leaf<'a, L>; 2] {
        let answer = self.answerer(&best.question);
        let mut rows = partition(parent.rows, &answer);
        let mut out_of_bag = partition(parent.out_of_bag, &answer);
        let mut children = [0, 1].map(|side| Leaf {
            node: first_node + side,
            depth: parent.depth + 1,
            rows: std::mem::take(&mut rows[side]),
            out_of_bag: std::mem::take(&mut out_of_bag[side]),
            total: if side == 1 { best.yes } else { parent.total.minus(&best.yes) },
            histograms: Vec::new(),
            best: None,
        });
        if parent.depth + 1 >= self.options.depth {
            return children;
        }
        // Only the smaller child's rows are read.
        let small = usize::from(children[1].rows.len() < children[0].rows.len());
        let (rows, totals) =
            (&*children[small].rows, [small, 1 - small].map(|at| children[at].total));
        let search_both = |at: usize| {
            let (block, least) = &self.blocks[at];
            vectorised(
                #[inline(always)]
                || {
                    let sums = Sums::of(block, self.schema, rows, derivatives);
                    let [of_small, of_large] = parent.histograms[at].divided(&sums, least);
                    let best_of_small = of_small.best(block, self.schema, &totals[0], self.options);
                    let best_of_large = of_large.best(block, self.schema, &totals[1], self.options);
                    ((of_small, best_of_small), (of_large, best_of_large))
                },
            )
        };
        let blocks = 0..self.blocks.len();
        let share = if rows.len() < FEWEST_SHARED_ROWS { blocks.len().max(1) } else { 1 };
        let searched: Vec<_> =
            blocks.into_par_iter().with_min_len(share).map(search_both).collect();
        let (of_small, of_large) = searched.into_iter().unzip();
        children[small].settle(of_small);
        children[1 - small].settle(of_large);
        children
    }

    fn answerer(&self, question: &Question) -> impl Fn(u32) -> bool {
        let place = |&(block, _): &(&'_ Block, _)| {
            block.features.iter().position(|&feature| feature == question.feature)
        };
        let (block, at) = (self.blocks.iter().find_map(|own| Some((own.0, place(own)?))))
            .expect("the question came from one of these blocks");
        let mut passes =
            vec![false; self.schema.features[usize::from(question.feature)].values.count()];
        question.test.for_each_passing(passes.len(), |value| passes[value] = true);
        move |row| passes[usize::from(block.values[row as usize][at % BLOCK])]
    }

    /// For each leaf, how many training rows it stands for, and the scores that suit them.
    fn newton_steps(&self, leaves: usize, leaf_of_row: &[u16]) -> (Vec<u32>, Vec<i8>) {
        let (pool, width) = (self.pool, 2 * self.pool.outputs);
        // Each leaf's derivatives, and then its weight.
        let sum_run = |(run, leaf_of_row): (usize, &[u16])| {
            let mut sums = vec![0.0_f32; leaves * (width + 1)];
            let rows = pool.derivatives.as_flattened()[run * RUN * width..].chunks_exact(width);
            let weights = &pool.row_weights[run * RUN..];
            for ((&leaf, row), weight) in leaf_of_row.iter().zip(rows).zip(weights) {
                let sums = &mut sums[usize::from(leaf) * (width + 1)..][..=width];
                sums.iter_mut().zip(row).for_each(|(sum, derivative)| *sum += derivative);
                sums[width] += weight;
            }
            sums
        };
        let mut sums = vec![0.0_f32; leaves * (width + 1)];
        for run in leaf_of_row.par_chunks(RUN).enumerate().map(sum_run).collect::<Vec<_>>() {
            sums.iter_mut().zip(run).for_each(|(sum, part)| *sum += part);
        }
        let step = |sum: &[f32]| {
            let nats = -self.options.learning_rate * sum[0] / (sum[1] + self.options.l2);
            (nats / SCORE_STEP).round().clamp(-127.0, 127.0) as i8
        };
        let of_leaves = sums.chunks(width + 1);
        let events = of_leaves.clone().map(|sums| sums[width] as u32).collect();
        (events, of_leaves.flat_map(|sums| sums[..width].chunks(2).map(step)).collect())
    }
}

impl<const L: usize> Leaf<'_, L> {
    fn settle(&mut self, searched: Vec<(Histogram<L>, Option<Candidate<L>>)>) {
        let (histograms, candidates): (_, Vec<_>) = searched.into_iter().unzip();
        self.best = candidates.into_iter().flatten().max_by(|a, b| a.gain.total_cmp(&b.gain));
        if self.best.is_some() {
            self.histograms = histograms;
        }
    }
}

/// Moves the rows whose answer is no before those whose answer is yes, each kind in its order.
fn partition(rows: &mut [u32], answer: impl Fn(u32) -> bool) -> [&mut [u32]; 2] {
    let mut passing = vec![0; rows.len()];
    let (mut noes, mut yeses) = (0, 0);
    for at in 0..rows.len() {
        // Writing to both sides spares a branch that could not be predicted.
        let row = rows[at];
        (rows[noes], passing[yeses]) = (row, row);
        yeses += usize::from(answer(row));
        noes = at + 1 - yeses;
    }
    let (no, yes) = rows.split_at_mut(noes);
    yes.copy_from_slice(&passing[..yeses]);
    [no, yes]
}
