//! Grows one boosted tree, always splitting the leaf that gains most.

use rayon::prelude::*;

use super::ensemble::{BoostedTree, SCORE_STEP};
use super::forest::MAX_LEAVES;
use super::histogram::{Candidate, Derivatives, Histogram};
use super::pool::{BLOCK, Block, Pool};
use super::{BoostOptions, vectorised};
use crate::learn::question::{Branches, Split};
use crate::learn::{Question, Schema, TreeNodeId};

/// A smaller leaf's children are summed afresh, which is quicker than keeping its histograms.
const KEEP_HISTOGRAMS_ROWS: usize = 600;

struct Leaf<const L: usize> {
    node: usize,
    depth: usize,
    /// The rows that choose questions, and their derivatives.
    rows: Vec<u32>,
    derivatives: Vec<Derivatives<L>>,
    /// The rows that only help to set the leaf's scores.
    out_of_bag: Vec<u32>,
    total: Derivatives<L>,
    histograms: Vec<Histogram<L>>,
    best: Option<Candidate<L>>,
}

struct Grower<'a> {
    pool: &'a Pool,
    blocks: Vec<&'a Block>,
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
    let grower = Grower { pool, blocks, schema, options };
    let (branches, leaves) = match pool.outputs {
        1 => grower.branches::<1>(rng),
        2..=5 => grower.branches::<4>(rng),
        _ => grower.branches::<8>(rng),
    };
    let fitted: Vec<_> = leaves.par_iter().map(|rows| grower.newton_step(rows)).collect();
    for (rows, (_, step)) in leaves.iter().zip(&fitted) {
        for &row in rows {
            let scores = &mut pool.scores[row as usize * step.len()..];
            scores
                .iter_mut()
                .zip(step)
                .for_each(|(score, &step)| *score += f32::from(step) * SCORE_STEP);
        }
    }
    let (events, scores): (_, Vec<_>) = fitted.into_iter().unzip();
    BoostedTree { branches, events, scores: scores.concat(), scale: 1 }
}

impl Grower<'_> {
    /// The tree's questions, and the pool's rows at each leaf in order.
    fn branches<const L: usize>(&self, rng: &mut fastrand::Rng) -> (Branches, Vec<Vec<u32>>) {
        let mut branches = Branches(vec![None]);
        let mut leaves = vec![self.root::<L>(rng)];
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
            leaves.extend(self.split(parent, &best, no.index()));
        }
        (branches, leaves.into_iter().map(|leaf| [leaf.rows, leaf.out_of_bag].concat()).collect())
    }

    /// With more outputs than lanes, outputs share lanes under random signs: a count sketch.
    /// Questions are chosen on the sketch, and the leaves' scores are then fitted in full.
    fn sketch(&self, lanes: usize, rng: &mut fastrand::Rng) -> Vec<(usize, f32)> {
        let mut weights = vec![0.0_f32; self.pool.outputs];
        for derivatives in self.pool.derivatives.chunks_exact(self.pool.outputs).step_by(7) {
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

    fn root<const L: usize>(&self, rng: &mut fastrand::Rng) -> Leaf<L> {
        let (pool, sketch) = (self.pool, self.sketch(L, rng));
        let (mut rows, mut out_of_bag) = (Vec::new(), Vec::new());
        for event in &pool.events {
            let side =
                if rng.f32() < self.options.event_share { &mut rows } else { &mut out_of_bag };
            side.extend(event.rows.start as u32..event.rows.end as u32);
        }
        let sketched = |&row: &u32| {
            let mut derivative = Derivatives::<L>::ZERO;
            for (&[gradient, hessian], &(lane, sign)) in
                pool.derivatives[row as usize * pool.outputs..].iter().zip(&sketch)
            {
                derivative.gradient[lane % L] += sign * gradient;
                derivative.hessian[lane % L] += hessian;
            }
            derivative
        };
        let derivatives: Vec<Derivatives<L>> =
            rows.par_iter().with_min_len(4096).map(sketched).collect();
        let sum = |derivatives: &[Derivatives<L>]| {
            derivatives.iter().fold(Derivatives::ZERO, |sum, derivative| sum.plus(derivative))
        };
        let total = sum(&derivatives.chunks(512).map(sum).collect::<Vec<_>>());
        let mut root = Leaf {
            node: 0,
            depth: 0,
            rows,
            derivatives,
            out_of_bag,
            total,
            histograms: Vec::new(),
            best: None,
        };
        let searched =
            self.blocks.par_iter().map(|block| self.search(block, &root, None)).collect();
        root.settle(searched);
        root
    }

    fn split<const L: usize>(
        &self,
        parent: Leaf<L>,
        best: &Candidate<L>,
        first_node: usize,
    ) -> [Leaf<L>; 2] {
        let answer = self.answerer(&best.question);
        let answers: Vec<bool> = parent.rows.iter().map(|&row| answer(row)).collect();
        let out_of_bag_answers: Vec<bool> =
            parent.out_of_bag.iter().map(|&row| answer(row)).collect();
        let mut rows = partition(&parent.rows, &answers);
        let mut derivatives = partition(&parent.derivatives, &answers);
        let mut out_of_bag = partition(&parent.out_of_bag, &out_of_bag_answers);
        let mut children = [0, 1].map(|side| Leaf {
            node: first_node + side,
            depth: parent.depth + 1,
            rows: std::mem::take(&mut rows[side]),
            derivatives: std::mem::take(&mut derivatives[side]),
            out_of_bag: std::mem::take(&mut out_of_bag[side]),
            total: if side == 1 { best.yes } else { parent.total.minus(&best.yes) },
            histograms: Vec::new(),
            best: None,
        });
        if parent.depth + 1 < self.options.depth {
            let small = usize::from(children[1].rows.len() < children[0].rows.len());
            let mut wholes: Vec<_> = parent.histograms.into_iter().map(Some).collect();
            wholes.resize_with(self.blocks.len(), || None);
            let search_both = |(block, whole): (&&Block, Option<Histogram<L>>)| {
                let of_small = self.search(block, &children[small], None);
                let of_large = self.search(
                    block,
                    &children[1 - small],
                    whole.map(|whole| (whole, &of_small.0)),
                );
                (of_small, of_large)
            };
            let (of_small, of_large) = self.blocks.par_iter().zip(wholes).map(search_both).unzip();
            children[small].settle(of_small);
            children[1 - small].settle(of_large);
        }
        children
    }

    /// Sums a leaf's histogram, or takes its sibling's from its parent's, and finds its best
    /// question.
    fn search<const L: usize>(
        &self,
        block: &Block,
        leaf: &Leaf<L>,
        parent_and_sibling: Option<(Histogram<L>, &Histogram<L>)>,
    ) -> (Histogram<L>, Option<Candidate<L>>) {
        vectorised(
            #[inline(always)]
            || {
                let histogram = match parent_and_sibling {
                    Some((parent, sibling)) => parent.without(sibling),
                    None => Histogram::of(block, self.schema, &leaf.rows, &leaf.derivatives),
                };
                let best = histogram.best(block, self.schema, &leaf.total, self.options);
                (histogram, best)
            },
        )
    }

    fn answerer(&self, question: &Question) -> impl Fn(u32) -> bool {
        let features = self
            .blocks
            .iter()
            .flat_map(|&block| block.features.iter().enumerate().map(move |f| (block, f)));
        let (block, (at, _)) = { features }
            .find(|&(_, (_, &feature))| feature == question.feature)
            .expect("the question came from one of these blocks");
        let mut passes =
            vec![false; self.schema.features[usize::from(question.feature)].values.count()];
        question.test.for_each_passing(passes.len(), |value| passes[value] = true);
        move |row| passes[usize::from(block.values[row as usize][at % BLOCK])]
    }

    /// How many training rows a leaf's rows stand for, and the scores that suit them.
    fn newton_step(&self, rows: &[u32]) -> (u32, Vec<i8>) {
        let pool = self.pool;
        let (mut sums, mut events) = (vec![0.0_f32; 2 * pool.outputs], 0.0);
        for &row in rows {
            let derivatives =
                pool.derivatives[row as usize * pool.outputs..][..pool.outputs].as_flattened();
            sums.iter_mut().zip(derivatives).for_each(|(sum, derivative)| *sum += derivative);
            events += f64::from(pool.row_weights[row as usize]);
        }
        let step = |sum: &[f32]| {
            -self.options.learning_rate * sum[0] / (sum[1] + self.options.l2) / SCORE_STEP
        };
        (
            events as u32,
            sums.chunks(2).map(|sum| step(sum).round().clamp(-127.0, 127.0) as i8).collect(),
        )
    }
}

impl<const L: usize> Leaf<L> {
    fn settle(&mut self, searched: Vec<(Histogram<L>, Option<Candidate<L>>)>) {
        let (histograms, candidates): (_, Vec<_>) = searched.into_iter().unzip();
        self.best = candidates.into_iter().flatten().max_by(|a, b| a.gain.total_cmp(&b.gain));
        if self.best.is_some() && self.rows.len() >= KEEP_HISTOGRAMS_ROWS {
            self.histograms = histograms;
        }
    }
}

/// The items whose answer is no, and those whose answer is yes.
fn partition<T: Copy>(items: &[T], answers: &[bool]) -> [Vec<T>; 2] {
    let yes = answers.iter().filter(|&&answer| answer).count();
    let mut sides = [Vec::with_capacity(items.len() - yes), Vec::with_capacity(yes)];
    for (&item, &answer) in items.iter().zip(answers) {
        sides[usize::from(answer)].push(item);
    }
    sides
}
