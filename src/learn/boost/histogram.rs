//! Sums of derivatives for each value of a feature, and the best question that they show.

use super::pool::{BLOCK, Block};
use super::{BoostOptions, lanes};
use crate::learn::{Question, Schema, Test};

/// More values than this in one set make the model large for little gain.
const LARGEST_SET: usize = 96;
/// Draws the rank of a value with little weight toward the middle.
const RANK_SMOOTHING: f32 = 5.0;

/// The gradient and Hessian of a row or of many, in `L` lanes.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Derivatives<const L: usize> {
    pub gradient: [f32; L],
    pub hessian: [f32; L],
}

#[inline(always)]
fn lane_sum<const L: usize>(lane: impl FnMut(usize) -> f32) -> f32 {
    // Halving keeps the sum in vector registers.
    let mut sums: [f32; L] = lanes(lane);
    let mut width = L / 2;
    while width > 0 {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
        width /= 2;
    }
    sums[0]
}

impl<const L: usize> Derivatives<L> {
    pub const ZERO: Self = Self { gradient: [0.0; L], hessian: [0.0; L] };

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            gradient: lanes(|lane| self.gradient[lane] + other.gradient[lane]),
            hessian: lanes(|lane| self.hessian[lane] + other.hessian[lane]),
        }
    }

    #[inline(always)]
    pub fn minus(&self, other: &Self) -> Self {
        Self {
            gradient: lanes(|lane| self.gradient[lane] - other.gradient[lane]),
            hessian: lanes(|lane| self.hessian[lane] - other.hessian[lane]),
        }
    }

    #[inline(always)]
    fn weight(&self) -> f32 {
        lane_sum::<L>(|lane| self.hessian[lane])
    }

    #[inline(always)]
    fn step(&self, l2: f32) -> [f32; L] {
        lanes(|lane| self.gradient[lane] / (self.hessian[lane].abs() + l2))
    }

    /// Twice the loss that a Newton step here would remove.
    #[inline(always)]
    fn worth(&self, l2: f32) -> f32 {
        let step = self.step(l2);
        lane_sum::<L>(|lane| self.gradient[lane] * step[lane])
    }
}

/// The sums for every value of the features of one block, end to end.
pub(super) struct Sums<const L: usize> {
    starts: [usize; BLOCK + 1],
    bins: Vec<Derivatives<L>>,
}

/// The sums for the values that a question at some node could name. A value that is too light at
/// one node is too light at all below it, so deep nodes have few.
#[derive(Default)]
pub(super) struct Histogram<const L: usize> {
    ends: [usize; BLOCK],
    values: Vec<u16>,
    bins: Vec<Derivatives<L>>,
}

#[derive(Clone)]
pub(super) struct Candidate<const L: usize> {
    pub question: Question,
    pub gain: f32,
    pub yes: Derivatives<L>,
}

impl<const L: usize> Sums<L> {
    #[inline(always)]
    pub fn of(
        block: &Block,
        schema: &Schema,
        rows: &[u32],
        derivatives: &[Derivatives<L>],
    ) -> Self {
        let mut starts = [0; BLOCK + 1];
        for at in 0..BLOCK {
            let feature = block.features[at % block.features.len()];
            starts[at + 1] = starts[at] + schema.features[usize::from(feature)].values.count();
        }
        let mut bins = vec![Derivatives::ZERO; starts[BLOCK]];
        for &row in rows {
            let derivative = derivatives[row as usize];
            for (&value, start) in block.values[row as usize].iter().zip(starts) {
                let bin = &mut bins[start + usize::from(value)];
                *bin = bin.plus(&derivative);
            }
        }
        Self { starts, bins }
    }

    #[inline(always)]
    fn of_feature(&self, at: usize) -> &[Derivatives<L>] {
        &self.bins[self.starts[at]..self.starts[at + 1]]
    }
}

/// For each feature of a block, the least weight of a value that is kept. Thresholds need them all.
pub(super) fn least_weights(block: &Block, schema: &Schema, options: &BoostOptions) -> Vec<f32> {
    let is_ordered = |&feature: &u16| schema.features[usize::from(feature)].values.is_ordered();
    let least = |own| if is_ordered(own) { f32::NEG_INFINITY } else { options.min_value_weight };
    block.features.iter().map(least).collect()
}

impl<const L: usize> Histogram<L> {
    #[inline(always)]
    pub fn of_root(sums: &Sums<L>, least_weights: &[f32]) -> Self {
        let mut root = Self::default();
        for (at, &least) in least_weights.iter().enumerate() {
            for (value, bin) in sums.of_feature(at).iter().enumerate() {
                root.keep(value as u16, bin, least);
            }
            root.ends[at] = root.bins.len();
        }
        root
    }

    /// The histogram of a child whose sums are given, and that of its sibling by subtraction.
    #[inline(always)]
    pub fn divided(&self, sums: &Sums<L>, least_weights: &[f32]) -> [Self; 2] {
        let empty = || Self {
            ends: [0; BLOCK],
            values: Vec::with_capacity(self.bins.len()),
            bins: Vec::with_capacity(self.bins.len()),
        };
        let (mut child, mut sibling) = (empty(), empty());
        for (at, &least) in least_weights.iter().enumerate() {
            let ((values, bins), sums) = (self.of_feature(at), sums.of_feature(at));
            for (&value, whole) in values.iter().zip(bins) {
                let part = &sums[usize::from(value)];
                child.keep(value, part, least);
                sibling.keep(value, &whole.minus(part), least);
            }
            (child.ends[at], sibling.ends[at]) = (child.bins.len(), sibling.bins.len());
        }
        [child, sibling]
    }

    #[inline(always)]
    fn keep(&mut self, value: u16, bin: &Derivatives<L>, least_weight: f32) {
        if bin.weight() >= least_weight {
            self.values.push(value);
            self.bins.push(*bin);
        }
    }

    #[inline(always)]
    fn of_feature(&self, at: usize) -> (&[u16], &[Derivatives<L>]) {
        let range = if at == 0 { 0 } else { self.ends[at - 1] }..self.ends[at];
        (&self.values[range.clone()], &self.bins[range])
    }

    #[inline(always)]
    pub fn best(
        &self,
        block: &Block,
        schema: &Schema,
        total: &Derivatives<L>,
        options: &BoostOptions,
    ) -> Option<Candidate<L>> {
        let (worth, weight) = (total.worth(options.l2), total.weight());
        let mut search =
            Search { options, total, worth, weight, best: None, to_beat: 1e-3, ranked: Vec::new() };
        for (at, &feature) in block.features.iter().enumerate() {
            let (values, bins) = self.of_feature(at);
            if schema.features[usize::from(feature)].values.is_ordered() {
                search.thresholds(feature, bins);
            } else {
                search.sets(feature, values, bins);
            }
        }
        search.best
    }
}

struct Search<'a, const L: usize> {
    options: &'a BoostOptions,
    total: &'a Derivatives<L>,
    worth: f32,
    weight: f32,
    best: Option<Candidate<L>>,
    to_beat: f32,
    ranked: Vec<(f32, u16)>,
}

impl<const L: usize> Search<'_, L> {
    /// Whether a split beats the best so far. If so, it is the one to beat.
    #[inline(always)]
    fn improves(&mut self, yes: &Derivatives<L>, cost: f32) -> bool {
        let BoostOptions { l2, min_leaf_weight, .. } = *self.options;
        let gain = yes.worth(l2) + self.total.minus(yes).worth(l2) - self.worth - cost;
        let improves =
            gain > self.to_beat && yes.weight().min(self.weight - yes.weight()) >= min_leaf_weight;
        if improves {
            self.to_beat = gain;
        }
        improves
    }

    #[inline(always)]
    fn thresholds(&mut self, feature: u16, bins: &[Derivatives<L>]) {
        let mut yes = Derivatives::ZERO;
        for (value, bin) in bins.iter().enumerate().skip(1).rev() {
            yes = yes.plus(bin);
            if bin.weight() > 1e-4 && self.improves(&yes, 0.0) {
                let question = Question { feature, test: Test::Above(value as u16 - 1) };
                self.best = Some(Candidate { question, gain: self.to_beat, yes });
            }
        }
    }

    /// Ranks the values along the direction in which they differ most, and cuts from either end.
    #[inline(always)]
    fn sets(&mut self, feature: u16, values: &[u16], bins: &[Derivatives<L>]) {
        let BoostOptions { l2, value_cost, .. } = *self.options;
        let mean = self.total.step(l2);
        let surprise = |bin: &Derivatives<L>| Derivatives::<L> {
            gradient: lanes(|lane| bin.gradient[lane] - mean[lane] * bin.hessian[lane]),
            hessian: bin.hessian,
        };
        let mut ranked = std::mem::take(&mut self.ranked);
        ranked.clear();
        let (mut direction, mut most, mut spread) = ([0.0; L], 0.0, 0.0);
        for bin in bins {
            let worth = surprise(bin).worth(l2);
            if worth > most {
                (direction, most) = (surprise(bin).step(l2), worth);
            }
            spread += worth;
        }
        // Two sides seldom gain much more than all the values would apart, so most features stop
        // here.
        if 2.0 * spread > self.to_beat {
            let along = |bin: &Derivatives<L>, direction: &[f32; L]| {
                let (gradient, length) =
                    (surprise(bin).gradient, lane_sum::<L>(|lane| direction[lane].powi(2)));
                lane_sum::<L>(|lane| gradient[lane] * direction[lane])
                    / (lane_sum::<L>(|lane| bin.hessian[lane] * direction[lane].powi(2))
                        + RANK_SMOOTHING * length
                        + 1e-20)
            };
            if L > 1 {
                let mut pulled = Derivatives::ZERO;
                for bin in bins {
                    if along(bin, &direction) > 0.0 {
                        pulled = pulled.plus(bin);
                    }
                }
                direction = surprise(&pulled).step(l2);
            }
            for (place, bin) in bins.iter().enumerate() {
                ranked.push((along(bin, &direction), place as u16));
            }
            ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for _ in 0..2 {
                ranked.reverse();
                let (mut yes, mut cut) = (Derivatives::ZERO, None);
                for (taken, &(_, place)) in
                    ranked.iter().take(LARGEST_SET.min(ranked.len() * 2 / 3 + 1)).enumerate()
                {
                    yes = yes.plus(&bins[usize::from(place)]);
                    if self.improves(&yes, value_cost * (taken + 1) as f32) {
                        cut = Some((taken, yes));
                    }
                }
                if let Some((taken, yes)) = cut {
                    let value = |&(_, place): &(f32, u16)| values[usize::from(place)];
                    let mut set: Vec<u16> = ranked[..=taken].iter().map(value).collect();
                    set.sort_unstable();
                    let question = Question { feature, test: Test::OneOf(set) };
                    self.best = Some(Candidate { question, gain: self.to_beat, yes });
                }
            }
        }
        self.ranked = ranked;
    }
}
