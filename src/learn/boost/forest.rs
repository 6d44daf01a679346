//! The hot path: many boosted trees compiled to be walked together without a branch.
//!
//! A row first answers every distinct question at once. For each feature, a table holds the
//! answers for each value as a run of bits, so answering is copying. A step down a tree is then
//! two loads and an add, and all the trees step together to hide the loads' latency.

use std::cell::RefCell;

use super::ensemble::{BoostedTree, SCORE_STEP};
use super::{lanes, vectorised};
use crate::learn::{Question, Schema};

pub(super) const MAX_LEAVES: usize = 1024;
/// Nodes and answers are indexed by `u16`, so that no index needs a bounds check.
const SLOTS: usize = 1 << 16;
const TOGETHER: usize = 8;
const COPY_BYTES: usize = 32;
/// Scores are summed as `i16`, which this many trees cannot overflow.
const MAX_TREES: usize = 256;

/// Copies some of one feature's answers into place.
#[derive(Clone, Copy, Debug)]
struct Copy32 {
    feature: u16,
    largest: u16,
    stride: u16,
    to: u16,
    from: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Forest {
    copies: Vec<Copy32>,
    table: Vec<u8>,
    /// The answer's bit in the high half, the no child in the low. A leaf reads bit 0, which is
    /// never set, and is its own child.
    nodes: Box<[u32; SLOTS]>,
    /// Deepest tree first, padded with node 0 to a multiple of `TOGETHER`.
    roots: Vec<u32>,
    /// For each level, how many of the roots reach below it, in multiples of `TOGETHER`.
    levels: Vec<usize>,
    /// `lanes` scores for each node.
    scores: Vec<i8>,
    lanes: usize,
    tree_count: usize,
}

type Answers = [u8; SLOTS / 8 + COPY_BYTES];

impl Forest {
    /// Compiles trees into as few forests as hold them.
    pub fn compile(mut trees: &[BoostedTree], schema: &Schema) -> Vec<Self> {
        let mut forests = Vec::new();
        while !trees.is_empty() {
            let mut nodes = 0;
            let fitting = trees.iter().take(MAX_TREES).take_while(|tree| {
                nodes += tree.branches.len();
                // Half the nodes ask questions, and each feature's are padded to a whole byte.
                nodes < SLOTS && nodes / 2 + 7 * schema.features.len().min(nodes / 2) + 8 < SLOTS
            });
            let (first, rest) = trees.split_at(fitting.count().max(1));
            forests.push(Self::new(first, schema));
            trees = rest;
        }
        forests
    }

    fn new(trees: &[BoostedTree], schema: &Schema) -> Self {
        let outputs = schema.outputs();
        let lanes =
            if outputs == 1 { 1 } else { outputs.next_multiple_of(if outputs <= 8 { 8 } else { 32 }) };
        let node_count = 1 + trees.iter().map(|tree| tree.branches.len()).sum::<usize>();
        let mut forest = Self {
            copies: Vec::new(),
            table: Vec::new(),
            nodes: vec![0; SLOTS].try_into().expect("the length is SLOTS"),
            roots: Vec::new(),
            levels: Vec::new(),
            scores: vec![0; node_count * lanes],
            lanes,
            tree_count: trees.len(),
        };
        // Node 0 is a leaf with no score, which fills the last group.
        let mut first = 1;
        let mut asked = Vec::new();
        let mut roots = Vec::new();
        for tree in trees {
            let mut depths = vec![0; tree.branches.len()];
            for (node, split) in tree.branches.splits() {
                forest.nodes[first + node] = (first + split.no.index()) as u32;
                asked.push((&split.question, first + node));
                split.children().into_iter().for_each(|child| depths[child] = depths[node] + 1);
            }
            for (leaf, scores) in tree.leaves() {
                forest.nodes[first + leaf] = (first + leaf) as u32;
                forest.scores[(first + leaf) * lanes..][..outputs].copy_from_slice(scores);
            }
            roots.push((depths.into_iter().max().unwrap_or(0), first as u32));
            first += tree.branches.len();
        }
        roots.sort_unstable_by(|a, b| b.cmp(a));
        let deeper = |level| roots.partition_point(|&(depth, _)| depth > level).next_multiple_of(TOGETHER);
        forest.levels = (0..).map(deeper).take_while(|&trees| trees > 0).collect();
        forest.roots = roots.iter().map(|&(_, root)| root).collect();
        forest.roots.resize(roots.len().next_multiple_of(TOGETHER), 0);
        forest.lay_out_answers(asked, schema);
        forest
    }

    fn lay_out_answers(&mut self, mut asked: Vec<(&Question, usize)>, schema: &Schema) {
        asked.sort_unstable();
        let mut to = 1;
        for of_feature in asked.chunk_by(|a, b| a.0.feature == b.0.feature) {
            let feature = of_feature[0].0.feature;
            let values = schema.features[usize::from(feature)].values.count();
            let questions = || of_feature.chunk_by(|a, b| a.0 == b.0);
            let (from, stride) = (self.table.len(), questions().count().div_ceil(8));
            self.table.resize(from + values * stride, 0);
            for (bit, askers) in questions().enumerate() {
                let set = |value| self.table[from + value * stride + bit / 8] |= 1 << (bit % 8);
                askers[0].0.test.for_each_passing(values, set);
                askers.iter().for_each(|&(_, node)| self.nodes[node] |= ((to * 8 + bit) as u32) << 16);
            }
            // A copy may run past its feature's bytes; the next feature's copy overwrites the excess.
            self.copies.extend((0..stride).step_by(COPY_BYTES).map(|offset| Copy32 {
                feature,
                largest: (values - 1) as u16,
                stride: stride as u16,
                to: (to + offset) as u16,
                from: (from + offset) as u32,
            }));
            to += stride;
        }
        self.table.resize(self.table.len() + COPY_BYTES, 0);
    }

    pub fn tree_count(&self) -> usize {
        self.tree_count
    }

    /// Adds every tree's leaf for `row` to `scores`.
    pub fn add_scores(&self, row: &[u16], scores: &mut [f32]) {
        thread_local!(static SCRATCH: RefCell<(Answers, [u32; MAX_TREES])> = const { RefCell::new(([0; _], [0; _])) });
        SCRATCH.with_borrow_mut(|(answers, at)| {
            vectorised(
                #[inline(always)]
                || {
                    let at = &mut at[..self.roots.len()];
                    at.copy_from_slice(&self.roots);
                    self.answer(row, answers);
                    self.walk(at, answers);
                    match self.lanes {
                        1 => self.sum::<1>(at, scores),
                        8 => self.sum::<8>(at, scores),
                        _ => self.sum::<32>(at, scores),
                    }
                },
            );
        });
    }

    #[inline(always)]
    fn answer(&self, row: &[u16], answers: &mut Answers) {
        let table = self.table.as_slice();
        for copy in &self.copies {
            let value = row[copy.feature as usize];
            let value = if value < copy.largest { value } else { copy.largest };
            let from = copy.from as usize + value as usize * copy.stride as usize;
            if let Some(bits) = table[from..].first_chunk::<COPY_BYTES>()
                && let Some(place) = answers[copy.to as usize % (SLOTS / 8)..].first_chunk_mut()
            {
                *place = *bits;
            }
        }
    }

    #[inline(always)]
    fn walk(&self, at: &mut [u32], answers: &Answers) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.walk_in_eights(at, answers) };
        }
        self.walk_one_by_one(at, answers);
    }

    fn walk_one_by_one(&self, at: &mut [u32], answers: &Answers) {
        let (words, _) = answers.as_chunks::<4>();
        let nodes = &*self.nodes;
        for &trees in &self.levels {
            for at in &mut at[..trees] {
                let node = nodes[*at as u16 as usize];
                let word = u32::from_le_bytes(words[(node >> 21) as usize]);
                *at = node + (word >> (node >> 16 & 31) & 1);
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn walk_in_eights(&self, at: &mut [u32], answers: &Answers) {
        use std::arch::x86_64::*;
        for &trees in &self.levels {
            for at in at[..trees].as_chunks_mut::<TOGETHER>().0 {
                // SAFETY: `at` is eight lanes long. A node's index has 16 bits and `nodes` 2^16 entries;
                // a word's index has 11 bits and `answers` more than 2^11 words.
                unsafe {
                    let i =
                        _mm256_and_si256(_mm256_loadu_si256(at.as_ptr().cast()), _mm256_set1_epi32(0xffff));
                    let node = _mm256_i32gather_epi32::<4>(self.nodes.as_ptr().cast(), i);
                    let word =
                        _mm256_i32gather_epi32::<4>(answers.as_ptr().cast(), _mm256_srli_epi32::<21>(node));
                    let bit = _mm256_srlv_epi32(
                        word,
                        _mm256_and_si256(_mm256_srli_epi32::<16>(node), _mm256_set1_epi32(31)),
                    );
                    _mm256_storeu_si256(
                        at.as_mut_ptr().cast(),
                        _mm256_add_epi32(node, _mm256_and_si256(bit, _mm256_set1_epi32(1))),
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn sum<const LANES: usize>(&self, leaves: &[u32], scores: &mut [f32]) {
        let (table, _) = self.scores.as_chunks::<LANES>();
        let blocks = self.lanes / LANES;
        for (block, scores) in scores.chunks_mut(LANES).enumerate() {
            let mut sums = [0_i16; LANES];
            for &leaf in leaves {
                let leaf = &table[leaf as u16 as usize * blocks + block];
                sums = lanes(
                    #[inline(always)]
                    |lane| sums[lane] + leaf[lane] as i16,
                );
            }
            // Opaque, or the compiler keeps each lane in a register of its own.
            for (score, sum) in scores.iter_mut().zip(std::hint::black_box(sums)) {
                *score += f32::from(sum) * SCORE_STEP;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::classifier::Body;
    use crate::learn::tests::{boosted, events};

    #[test]
    fn every_walk_reaches_the_leaves_that_the_questions_lead_to() {
        let events = events(500, 0.3, 1);
        let classifier = boosted(&events);
        let Body::Boosted(ensemble) = classifier.body() else { panic!("not boosted") };
        let forest = Forest::new(&ensemble.trees, classifier.schema());
        for row in (0..50).map(|event| events.rows(event)) {
            let (mut answers, mut chosen, mut portable) =
                ([0; _], forest.roots.clone(), forest.roots.clone());
            forest.answer(row, &mut answers);
            forest.walk(&mut chosen, &answers);
            forest.walk_one_by_one(&mut portable, &answers);
            assert_eq!(chosen, portable);

            let first_score = |tree: &BoostedTree| {
                let leaf = tree.branches.path(row).last().unwrap().index();
                f32::from(tree.leaves().find(|&(node, _)| node == leaf).unwrap().1[0]) * SCORE_STEP
            };
            let mut scores = [0.0; 3];
            forest.add_scores(row, &mut scores);
            assert_eq!(scores[0], ensemble.trees.iter().map(first_score).sum::<f32>());
        }
    }
}
