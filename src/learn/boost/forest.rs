//! The hot path: many boosted trees compiled to be walked together without a branch.
//!
//! A row first answers every distinct question at once. For each feature, a table holds the
//! answers for each value as a run of bits, so answering is copying. The bits are then spread out
//! into bytes. A step down a tree is two loads and an add, and eight trees step together to hide
//! the loads' latency. Vector gathers take twice as long over these steps as plain registers do.

use std::cell::RefCell;

use super::ensemble::BoostedTree;
use super::{lanes, vectorised};
use crate::learn::{Question, Schema};

pub(super) const MAX_LEAVES: usize = 1024;
/// Nodes and answers are indexed by `u16`, so that no index needs a bounds check.
const SLOTS: usize = 1 << 16;
const ANSWER_BYTES: usize = 2048;
/// Answers are spread out a vector of this many bytes at a time.
const VECTOR: usize = 32;
const TOGETHER: usize = 8;
const COPY_BYTES: usize = 16;
const BLOCK: usize = 8;
/// Scores are summed as `i16`, which this many trees cannot overflow.
const MAX_TREES: usize = 256;

/// Copies some of one feature's answers into place.
#[derive(Clone, Copy, Debug, Default)]
struct AnswerRun {
    feature: u16,
    largest: u16,
    stride: u16,
    to: u16,
    from: u32,
}

/// The first runs of some neighbouring features, whose places in the table are worked out at once.
#[derive(Clone, Copy, Debug)]
struct RunBlock {
    largest: [u16; BLOCK],
    stride: [u16; BLOCK],
    to: [u16; BLOCK],
    from: [u32; BLOCK],
}

impl RunBlock {
    fn of(runs: &[AnswerRun; BLOCK]) -> Self {
        Self {
            largest: runs.map(|run| run.largest),
            stride: runs.map(|run| run.stride),
            to: runs.map(|run| run.to),
            from: runs.map(|run| run.from),
        }
    }
}

/// The node for the answer no in the high half, and the place of the answer in the low half.
/// A leaf reads answer 0, which is never yes, and is its own child.
type Node = u32;

fn leading_to(no: usize) -> Node {
    (no as u32) << 16
}

/// Where [`Forest::spread`] puts one bit of one byte of the answers.
fn spread_place(byte: usize, bit: usize) -> u32 {
    (byte / VECTOR * 8 * VECTOR + bit * VECTOR + byte % VECTOR) as u32
}

#[derive(Clone, Debug)]
pub(super) struct Forest {
    /// The first run of each of a row's first features.
    blocks: Vec<RunBlock>,
    /// The runs that follow those, one by one.
    copies: Vec<AnswerRun>,
    /// How many of a row's first values it reads.
    width: usize,
    table: Vec<u8>,
    answer_bytes: usize,
    nodes: Box<[Node; SLOTS]>,
    /// The roots of trees of like depth, padded with node 0, and the depth of the deepest.
    groups: Vec<([u16; TOGETHER], u16)>,
    /// `lanes` scores for each node.
    scores: Vec<i8>,
    lanes: usize,
    nats: f32,
    tree_count: usize,
}

struct Scratch {
    bits: [u8; ANSWER_BYTES + COPY_BYTES],
    answers: [u8; SLOTS],
    leaves: [[u16; TOGETHER]; MAX_TREES / TOGETHER],
}

thread_local! {
    static SCRATCH: RefCell<Scratch> =
        const { RefCell::new(Scratch { bits: [0; _], answers: [0; _], leaves: [[0; _]; _] }) };
}

impl Forest {
    /// Compiles trees into as few forests as hold them.
    pub fn compile(mut trees: &[BoostedTree], schema: &Schema) -> Vec<Self> {
        let mut forests = Vec::new();
        while !trees.is_empty() {
            let mut nodes = 0;
            let fitting = trees.iter().take(MAX_TREES).take_while(|tree| {
                nodes += tree.branches.len();
                // Half the nodes ask questions, and each feature's are padded to a whole byte.
                let bits = 8 + nodes / 2 + 7 * schema.features.len().min(nodes / 2);
                bits < 8 * ANSWER_BYTES && tree.scale == trees[0].scale
            });
            let (first, rest) = trees.split_at(fitting.count().max(1));
            forests.push(Self::new(first, schema));
            trees = rest;
        }
        forests
    }

    fn new(trees: &[BoostedTree], schema: &Schema) -> Self {
        let outputs = schema.outputs();
        let lanes = if outputs == 1 {
            1
        } else {
            outputs.next_multiple_of(if outputs <= 8 { 8 } else { 32 })
        };
        let node_count = trees.iter().map(|tree| 1 + tree.branches.len()).sum::<usize>();
        let mut forest = Self {
            blocks: Vec::new(),
            copies: Vec::new(),
            width: 0,
            table: Vec::new(),
            answer_bytes: 0,
            // Zeroed memory costs nothing until it is touched, and most of this never is.
            nodes: vec![0; SLOTS].try_into().expect("the length is SLOTS"),
            groups: Vec::new(),
            scores: vec![0; node_count * lanes],
            lanes,
            nats: trees[0].nats(),
            tree_count: trees.len(),
        };
        // Node 0 is a leaf with no score, which fills the last group. Each root has an odd place,
        // so each child for the answer no has an even one, and an answer need only set a bit.
        let mut first = 1;
        let mut asked = Vec::new();
        let mut roots = Vec::new();
        for tree in trees {
            for (node, split) in tree.branches.splits() {
                forest.nodes[first + node] = leading_to(first + split.no.index());
                asked.push((&split.question, first + node));
            }
            for (leaf, scores) in tree.leaves() {
                forest.nodes[first + leaf] = leading_to(first + leaf);
                forest.scores[(first + leaf) * lanes..][..outputs].copy_from_slice(scores);
            }
            roots
                .push((tree.branches.depths().into_iter().max().unwrap_or(0) as u16, first as u16));
            first += tree.branches.len() + 1;
        }
        roots.sort_unstable_by(|a, b| b.cmp(a));
        let group = |roots: &[(u16, u16)]| {
            (std::array::from_fn(|at| roots.get(at).map_or(0, |root| root.1)), roots[0].0)
        };
        forest.groups = roots.chunks(TOGETHER).map(group).collect();
        forest.lay_out_answers(asked, schema);
        forest
    }

    fn lay_out_answers(&mut self, mut asked: Vec<(&Question, usize)>, schema: &Schema) {
        asked.sort_unstable();
        self.width = asked.last().map_or(0, |last| usize::from(last.0.feature) + 1);
        let in_blocks = self.width / BLOCK * BLOCK;
        let questions = Vec::from_iter(asked.chunk_by(|a, b| a.0 == b.0));
        let (mut first_runs, mut later_runs) = (vec![&[][..]; in_blocks], Vec::new());
        for of_feature in questions.chunk_by(|a, b| a[0].0.feature == b[0].0.feature) {
            let mut runs = of_feature.chunks(8 * COPY_BYTES);
            if let Some(first) = first_runs.get_mut(usize::from(of_feature[0][0].0.feature)) {
                *first = runs.next().unwrap_or_default();
            }
            later_runs.extend(runs);
        }
        self.answer_bytes = 1;
        let all = first_runs.into_iter().chain(later_runs);
        let mut runs = Vec::from_iter(all.map(|questions| self.add_run(questions, schema)));
        self.copies = runs.split_off(in_blocks);
        self.blocks = runs.as_chunks().0.iter().map(RunBlock::of).collect();
        self.table.resize(self.table.len() + COPY_BYTES, 0);
    }

    /// Tabulates some questions of one feature, each given with the nodes that ask it. A copy may
    /// go past its run's bytes, and the next run's copy overwrites the excess.
    fn add_run(&mut self, questions: &[&[(&Question, usize)]], schema: &Schema) -> AnswerRun {
        let to = self.answer_bytes;
        let Some(feature) = questions.first().map(|askers| askers[0].0.feature) else {
            return AnswerRun { to: to as u16, ..AnswerRun::default() };
        };
        let values = schema.features[usize::from(feature)].values.count();
        let (from, stride) = (self.table.len(), questions.len().div_ceil(8));
        self.table.resize(from + values * stride, 0);
        for (bit, askers) in questions.iter().enumerate() {
            let set = |value| self.table[from + value * stride + bit / 8] |= 1 << (bit % 8);
            askers[0].0.test.for_each_passing(values, set);
            for &(_, node) in *askers {
                self.nodes[node] |= spread_place(to + bit / 8, bit % 8);
            }
        }
        self.answer_bytes += stride;
        let (largest, stride) = ((values - 1) as u16, stride as u16);
        AnswerRun { feature, largest, stride, to: to as u16, from: from as u32 }
    }

    pub fn tree_count(&self) -> usize {
        self.tree_count
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Adds every tree's leaf for `row` to `scores`.
    pub fn add_scores(&self, row: &[u16], scores: &mut [f32]) {
        SCRATCH.with_borrow_mut(|scratch| {
            vectorised(
                #[inline(always)]
                || {
                    self.answer(row, scratch);
                    self.spread(scratch);
                    match self.lanes {
                        1 => self.walk::<1>(scratch, scores),
                        8 => self.walk::<8>(scratch, scores),
                        _ => self.walk::<32>(scratch, scores),
                    }
                },
            );
        });
    }

    #[inline(always)]
    fn answer(&self, row: &[u16], scratch: &mut Scratch) {
        let table = self.table.as_slice();
        let Some(last) = table.len().checked_sub(COPY_BYTES) else { return };
        let mut copy = |from: u32, to: u16| {
            let (from, to) = (from as usize, to as usize % ANSWER_BYTES);
            if from <= last {
                scratch.bits[to..to + COPY_BYTES].copy_from_slice(&table[from..from + COPY_BYTES]);
            }
        };
        for (block, values) in self.blocks.iter().zip(row.as_chunks::<BLOCK>().0) {
            let from: [u32; BLOCK] = lanes(|at| {
                let value =
                    if values[at] < block.largest[at] { values[at] } else { block.largest[at] };
                block.from[at] + value as u32 * block.stride[at] as u32
            });
            // Opaque, or the compiler works each place out by itself.
            let from = std::hint::black_box(&from);
            for (&from, &to) in from.iter().zip(&block.to) {
                copy(from, to);
            }
        }
        for run in &self.copies {
            let value = row[run.feature as usize];
            let value = if value < run.largest { value } else { run.largest };
            copy(run.from + value as u32 * run.stride as u32, run.to);
        }
    }

    /// Gives each answer a byte. Taking the same bit from a whole vector at once needs no shuffle.
    #[inline(always)]
    fn spread(&self, scratch: &mut Scratch) {
        const LOWEST_BITS: u64 = u64::from_le_bytes([1; 8]);
        let vectors = &scratch.bits.as_chunks::<VECTOR>().0[..self.answer_bytes.div_ceil(VECTOR)];
        for (vector, out) in vectors.iter().zip(scratch.answers.as_chunks_mut::<{ 8 * VECTOR }>().0)
        {
            let (words, out) = (vector.as_chunks().0, out.as_chunks_mut().0);
            let [a, b, c, d] = lanes(|word| u64::from_le_bytes(words[word]));
            for bit in 0..8 {
                out[4 * bit] = (a >> bit & LOWEST_BITS).to_le_bytes();
                out[4 * bit + 1] = (b >> bit & LOWEST_BITS).to_le_bytes();
                out[4 * bit + 2] = (c >> bit & LOWEST_BITS).to_le_bytes();
                out[4 * bit + 3] = (d >> bit & LOWEST_BITS).to_le_bytes();
            }
        }
    }

    /// The first `LANES` scores are added as each group ends, so that the wait for them overlaps
    /// the next group's walk.
    #[inline(always)]
    fn walk<const LANES: usize>(&self, scratch: &mut Scratch, scores: &mut [f32]) {
        let (nodes, answers) = (&*self.nodes, &scratch.answers);
        let mut sums = [0; LANES];
        for (leaves, &(roots, depth)) in scratch.leaves.iter_mut().zip(&self.groups) {
            let mut at: [usize; TOGETHER] = lanes(|tree| roots[tree].into());
            for _ in 0..depth {
                for at in &mut at {
                    let node = nodes[*at] as usize;
                    *at = node >> 16 | answers[node % SLOTS] as usize;
                }
            }
            *leaves = lanes(|tree| at[tree] as u16);
            sums = self.sum(sums, leaves, 0);
        }
        for (block, scores) in scores.chunks_mut(LANES).enumerate() {
            if block > 0 {
                let leaves = scratch.leaves[..self.groups.len()].as_flattened();
                sums = self.sum([0; LANES], leaves, block);
            }
            // Opaque, or the compiler keeps each lane in a register of its own.
            for (score, sum) in scores.iter_mut().zip(std::hint::black_box(sums)) {
                *score += f32::from(sum) * self.nats;
            }
        }
    }

    #[inline(always)]
    fn sum<const LANES: usize>(
        &self,
        mut sums: [i16; LANES],
        leaves: &[u16],
        block: usize,
    ) -> [i16; LANES] {
        let (table, _) = self.scores.as_chunks::<LANES>();
        let blocks = if LANES < 32 { 1 } else { self.lanes / LANES };
        for &leaf in leaves {
            let leaf = &table[leaf as usize * blocks + block];
            sums = lanes(
                #[inline(always)]
                |lane| sums[lane] + leaf[lane] as i16,
            );
        }
        sums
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
            let first_score = |tree: &BoostedTree| {
                let leaf = tree.branches.path(row).last().unwrap().index();
                f32::from(tree.leaves().find(|&(node, _)| node == leaf).unwrap().1[0]) * tree.nats()
            };
            let mut scores = [0.0; 3];
            forest.add_scores(row, &mut scores);
            assert_eq!(scores[0], ensemble.trees.iter().map(first_score).sum::<f32>());
        }
    }
}
