//! The hot path: many boosted trees compiled to be walked together without a branch.
//!
//! A row first answers every distinct question at once. For each feature, a table holds the
//! answers for each value as a run of bits, so answering is copying. A step down a tree is then
//! two loads and an add, and eight trees step together to hide the loads' latency.

use std::cell::RefCell;

use super::ensemble::{BoostedTree, SCORE_STEP};
use super::vectorised;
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
struct Group {
    roots: [u16; TOGETHER],
    depth: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Forest {
    copies: Vec<Copy32>,
    table: Vec<u8>,
    /// The answer's bit in the high half, the no child in the low. A leaf reads bit 0, which is
    /// never set, and is its own child.
    nodes: Box<[u32; SLOTS]>,
    groups: Vec<Group>,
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
            groups: Vec::new(),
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
            roots.push((depths.into_iter().max().unwrap_or(0), first as u16));
            first += tree.branches.len();
        }
        roots.sort_unstable_by(|a, b| b.cmp(a));
        forest.groups.extend(roots.chunks(TOGETHER).map(|chunk| Group {
            roots: std::array::from_fn(|lane| chunk.get(lane).map_or(0, |&(_, root)| root)),
            depth: chunk[0].0,
        }));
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
        thread_local!(static ANSWERS: RefCell<Answers> = const { RefCell::new([0; _]) });
        ANSWERS.with_borrow_mut(|answers| {
            vectorised(
                #[inline(always)]
                || {
                    let mut leaves = [[0; TOGETHER]; MAX_TREES / TOGETHER];
                    self.answer(row, answers);
                    for (group, leaves) in self.groups.iter().zip(&mut leaves) {
                        *leaves = self.walk(group, answers);
                    }
                    let leaves = leaves[..self.groups.len()].as_flattened();
                    match self.lanes {
                        1 => self.sum::<1>(leaves, scores),
                        8 => self.sum::<8>(leaves, scores),
                        _ => self.sum::<32>(leaves, scores),
                    }
                },
            );
        });
    }

    #[inline(always)]
    fn answer(&self, row: &[u16], answers: &mut Answers) {
        for copy in &self.copies {
            let value = usize::from(row[usize::from(copy.feature)].min(copy.largest));
            let (from, to) =
                (copy.from as usize + value * usize::from(copy.stride), usize::from(copy.to) % (SLOTS / 8));
            answers[to..to + COPY_BYTES].copy_from_slice(&self.table[from..from + COPY_BYTES]);
        }
    }

    #[inline(always)]
    fn walk(&self, group: &Group, answers: &Answers) -> [u16; TOGETHER] {
        let (words, _) = answers.as_chunks::<4>();
        let nodes = &*self.nodes;
        let mut at = group.roots.map(u32::from);
        for _ in 0..group.depth {
            for at in &mut at {
                let node = nodes[*at as u16 as usize];
                let word = u32::from_le_bytes(words[(node >> 21) as usize]);
                *at = node + (word >> (node >> 16 & 31) & 1);
            }
        }
        at.map(|at| at as u16)
    }

    #[inline(always)]
    fn sum<const LANES: usize>(&self, leaves: &[u16], scores: &mut [f32]) {
        let (table, _) = self.scores.as_chunks::<LANES>();
        let blocks = self.lanes / LANES;
        for (block, scores) in scores.chunks_mut(LANES).enumerate() {
            let mut sums = [0_i16; LANES];
            for &leaf in leaves {
                let leaf = &table[usize::from(leaf) * blocks + block];
                sums = std::array::from_fn(|lane| sums[lane] + i16::from(leaf[lane]));
            }
            for (score, sum) in scores.iter_mut().zip(sums) {
                *score += f32::from(sum) * SCORE_STEP;
            }
        }
    }
}
