//! The compact copy of a pruned tree that prediction walks.

use super::DecisionTree;
use crate::learn::Test;

/// Every test as one shape: a range of values, and within it a run of bits.
#[derive(Clone, Copy, Debug)]
struct Fork {
    feature: u16,
    first: u16,
    /// The last passing value, less the first.
    extent: u16,
    /// Where the range's bits start, or `WHOLE_RANGE`.
    bits: u32,
    next: [u32; 2],
}

const WHOLE_RANGE: u32 = u32::MAX;
/// Marks a link as the start of a leaf's probabilities, not the index of a fork.
const LEAF: u32 = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(super) struct FlatTree {
    root: u32,
    forks: Vec<Fork>,
    bits: Vec<u8>,
    probabilities: Vec<f32>,
    classes: usize,
}

impl FlatTree {
    pub fn new(tree: &DecisionTree) -> Self {
        let mut flat = Self::default();
        let mut links = vec![0; tree.nodes_grown()];
        tree.for_each_leaf(|leaf, estimate| {
            links[leaf] = LEAF | flat.probabilities.len() as u32;
            flat.probabilities.extend_from_slice(estimate);
            flat.classes = estimate.len();
        });
        let kept = tree.kept();
        for node in (0..kept.len()).rev().filter(|&node| kept[node]) {
            let Some(split) = tree.asked(node) else { continue };
            let (first, last, bits) = match &split.question.test {
                Test::Above(threshold) => (threshold.saturating_add(1), u16::MAX, WHOLE_RANGE),
                Test::Between(first, last) => (*first, *last, WHOLE_RANGE),
                Test::OneOf(values) => flat.add_bits(values),
            };
            let (feature, next) =
                (split.question.feature, split.children().map(|child| links[child]));
            links[node] = flat.forks.len() as u32;
            flat.forks.push(Fork {
                feature,
                first,
                extent: last.saturating_sub(first),
                bits,
                next,
            });
        }
        flat.root = links[0];
        flat
    }

    fn add_bits(&mut self, values: &[u16]) -> (u16, u16, u32) {
        let [first, last] =
            [values.iter().min(), values.iter().max()].map(|end| end.copied().unwrap_or(0));
        let start = self.bits.len();
        self.bits.resize(start + usize::from(last - first) / 8 + 1, 0);
        for offset in values.iter().map(|value| usize::from(value - first)) {
            self.bits[start + offset / 8] |= 1 << (offset % 8);
        }
        (first, last, start as u32)
    }

    pub fn probabilities(&self, row: &[u16]) -> &[f32] {
        let mut link = self.root;
        while link & LEAF == 0 {
            let fork = &self.forks[link as usize];
            let offset = row[usize::from(fork.feature)].wrapping_sub(fork.first);
            let yes = offset <= fork.extent
                && (fork.bits == WHOLE_RANGE
                    || self.bits[fork.bits as usize + usize::from(offset / 8)] >> (offset % 8) & 1
                        == 1);
            link = fork.next[usize::from(yes)];
        }
        &self.probabilities[(link & !LEAF) as usize..][..self.classes]
    }
}
