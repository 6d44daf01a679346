//! The hot path: many boosted trees compiled to be walked together without a branch.
//!
//! A row first answers every distinct question at once. For each feature, a table holds the
//! answers for each value as a run of bits, so answering is copying. A step down a tree is then
//! a bit test and an add, and eight trees step together to hide the loads' latency. Vector
//! gathers take twice as long over these steps as plain registers do.

use std::cell::RefCell;

use super::ensemble::BoostedTree;
use super::{lanes, vectorised};
use crate::learn::{Question, Schema};

pub(super) const MAX_LEAVES: usize = 1024;
/// Nodes are indexed by `u16` and words of answers by `u8`, so that no index needs a bounds check.
const SLOTS: usize = 1 << 16;
const ANSWER_BYTES: usize = 8 << 8;
const TOGETHER: usize = 8;
const COPY_BYTES: usize = 16;
/// Scores are summed as `i16`, which this many trees cannot overflow.
const MAX_TREES: usize = 256;

/// Copies some of one feature's answers into place.
#[derive(Clone, Copy, Debug)]
struct AnswerRun {
    feature: u16,
    largest: u16,
    stride: u16,
    to: u16,
    from: u32,
}

/// The node for the answer no, in two bytes, and then the bit and the word that hold the answer.
/// A leaf reads word 0, which is never set, and is its own child.
type Node = [u8; 4];

fn leading_to(no: usize) -> Node {
    let [low, high] = (no as u16).to_le_bytes();
    [low, high, 0, 0]
}

#[derive(Clone, Debug)]
pub(super) struct Forest {
    copies: Vec<AnswerRun>,
    table: Vec<u8>,
    nodes: Box<[Node; SLOTS]>,
    /// The roots of trees of like depth, padded with node 0, and the depth of the deepest.
    groups: Vec<([u16; TOGETHER], u16)>,
    /// `lanes` scores for each node.
    scores: Vec<i8>,
    lanes: usize,
    nats: f32,
    tree_count: usize,
}

type Answers = [u8; ANSWER_BYTES + COPY_BYTES];
type Leaves = [[u16; TOGETHER]];

impl Forest {
    /// Compiles trees into as few forests as hold them.
    pub fn compile(mut trees: &[BoostedTree], schema: &Schema) -> Vec<Self> {
        let mut forests = Vec::new();
        while !trees.is_empty() {
            let mut nodes = 0;
            let fitting = trees.iter().take(MAX_TREES).take_while(|tree| {
                nodes += tree.branches.len();
                // Half the nodes ask questions, and each feature's are padded to a whole byte.
                let bits = 64 + nodes / 2 + 7 * schema.features.len().min(nodes / 2);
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
        let node_count = 1 + trees.iter().map(|tree| tree.branches.len()).sum::<usize>();
        let mut forest = Self {
            copies: Vec::new(),
            table: Vec::new(),
            // Zeroed memory costs nothing until it is touched, and most of this never is.
            nodes: vec![[0; 4]; SLOTS].try_into().expect("the length is SLOTS"),
            groups: Vec::new(),
            scores: vec![0; node_count * lanes],
            lanes,
            nats: trees[0].nats(),
            tree_count: trees.len(),
        };
        // Node 0 is a leaf with no score, which fills the last group.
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
            first += tree.branches.len();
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
        let mut to = 8;
        for of_feature in asked.chunk_by(|a, b| a.0.feature == b.0.feature) {
            let feature = of_feature[0].0.feature;
            let values = schema.features[usize::from(feature)].values.count();
            let questions = || of_feature.chunk_by(|a, b| a.0 == b.0);
            let (from, stride) = (self.table.len(), questions().count().div_ceil(8));
            self.table.resize(from + values * stride, 0);
            for (bit, askers) in questions().enumerate() {
                let set = |value| self.table[from + value * stride + bit / 8] |= 1 << (bit % 8);
                askers[0].0.test.for_each_passing(values, set);
                let (word, bit) = (((to * 8 + bit) / 64) as u8, ((to * 8 + bit) % 64) as u8);
                askers
                    .iter()
                    .for_each(|&(_, node)| self.nodes[node][2..].copy_from_slice(&[bit, word]));
            }
            // A copy may run past its feature's bytes; the next feature's copy overwrites the
            // excess.
            self.copies.extend((0..stride).step_by(COPY_BYTES).map(|offset| AnswerRun {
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
        type Scratch = (Answers, [[u16; TOGETHER]; MAX_TREES / TOGETHER]);
        thread_local!(static SCRATCH: RefCell<Scratch> = const { RefCell::new(([0; _], [[0; _]; _])) });
        SCRATCH.with_borrow_mut(|(answers, at)| {
            vectorised(
                #[inline(always)]
                || {
                    let at = &mut at[..self.groups.len()];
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
                && let Some(place) = answers[copy.to as usize % ANSWER_BYTES..].first_chunk_mut()
            {
                *place = *bits;
            }
        }
    }

    #[inline(always)]
    fn walk(&self, leaves: &mut Leaves, answers: &Answers) {
        let (nodes, (words, _)) = (&*self.nodes, answers.as_chunks::<8>());
        for (leaves, &(roots, depth)) in leaves.iter_mut().zip(&self.groups) {
            let mut at: [usize; TOGETHER] = lanes(|tree| roots[tree].into());
            for _ in 0..depth {
                for at in &mut at {
                    let node = &nodes[*at % SLOTS];
                    let (no, bit) = (u16::from_le_bytes([node[0], node[1]]), node[2]);
                    let word = u64::from_le_bytes(words[usize::from(node[3])]);
                    *at = usize::from(no) + usize::from(word & 1_u64.wrapping_shl(bit.into()) != 0);
                }
            }
            *leaves = lanes(|tree| at[tree] as u16);
        }
    }

    #[inline(always)]
    fn sum<const LANES: usize>(&self, leaves: &Leaves, scores: &mut [f32]) {
        let (table, _) = self.scores.as_chunks::<LANES>();
        let blocks = self.lanes / LANES;
        for (block, scores) in scores.chunks_mut(LANES).enumerate() {
            let mut sums = [0_i16; LANES];
            for &leaf in leaves.as_flattened() {
                let leaf = &table[leaf as usize * blocks + block];
                sums = lanes(
                    #[inline(always)]
                    |lane| sums[lane] + leaf[lane] as i16,
                );
            }
            // Opaque, or the compiler keeps each lane in a register of its own.
            for (score, sum) in scores.iter_mut().zip(std::hint::black_box(sums)) {
                *score += f32::from(sum) * self.nats;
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
