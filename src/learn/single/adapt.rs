//! Adapts a grown tree: each node's counts take in the new events, and each leaf grows on from
//! them.

use std::collections::{BTreeMap, VecDeque};

use super::TreeOptions;
use super::grow::{Counts, grow};
use super::prune::Cuts;
use super::smooth::total;
use crate::learn::question::{Branches, Split};
use crate::learn::{Cancelled, Events, Progress, TreeNodeId};

/// However many events a node has seen, they are worth at most this many of the text to come.
const OLD_EVENTS: f32 = 20.0;
/// In nats. A leaf that the new events mostly agree with stays a leaf.
const LEAST_GAIN: f64 = 4.0;

pub(super) struct Nodes {
    pub branches: Branches,
    pub counts: Vec<Counts>,
    pub cuts: Cuts,
}

/// Frequencies that lean to the new counts, over as many events as the two have together.
fn blended(old: &Counts, new: &BTreeMap<u16, f32>) -> Counts {
    let (old_events, new_events) = (total(old), new.values().sum::<f32>());
    let worth = old_events.min(OLD_EVENTS);
    let mut blend = new.clone();
    for &(class, count) in old.iter().filter(|(_, count)| *count > 0.0) {
        *blend.entry(class).or_default() += count * worth / old_events;
    }
    let scale = (old_events + new_events) / (worth + new_events);
    blend.into_iter().map(|(class, count)| (class, count * scale)).collect()
}

impl Nodes {
    /// Where a leaf that pruning made grows on, the new branch takes the pruned one's place.
    pub fn adapted(mut self, events: &Events, progress: &dyn Progress) -> Result<Self, Cancelled> {
        let mut seen = BTreeMap::<usize, BTreeMap<u16, f32>>::new();
        let mut at_leaves = BTreeMap::<usize, Vec<(usize, f32)>>::new();
        for event in 0..events.len() {
            let path: Vec<_> =
                self.branches.path(events.rows(event)).map(TreeNodeId::index).collect();
            for &node in &path {
                *seen.entry(node).or_default().entry(events.answer(event)).or_default() += 1.0;
            }
            let leaf = path.iter().find(|&&node| self.cuts[node].is_some()).or(path.last());
            at_leaves.entry(leaf.copied().unwrap_or(0)).or_default().push((event, 1.0));
        }
        for (node, new) in seen {
            self.counts[node] = blended(&self.counts[node], &new);
        }
        let options =
            TreeOptions { min_gain: LEAST_GAIN, min_events: 2.0, ..TreeOptions::default() };
        let mut grafts = BTreeMap::new();
        for (leaf, weighted) in at_leaves {
            let (branches, mut counts) = grow(events, &weighted, &options, progress)?;
            if branches.len() > 1 {
                counts[0].clone_from(&self.counts[leaf]);
                grafts.insert(leaf, Self { cuts: vec![None; branches.len()], branches, counts });
            }
        }
        Ok(self.grafted(&grafts))
    }

    fn grafted(&self, grafts: &BTreeMap<usize, Self>) -> Self {
        let mut whole =
            Self { branches: Branches::default(), counts: Vec::new(), cuts: Vec::new() };
        // Each is a node of a graft, or else of this tree.
        let mut waiting = VecDeque::from([(None, 0)]);
        while let Some((graft, node)) = waiting.pop_front() {
            let (graft, node) = match (graft, grafts.get(&node)) {
                (None, Some(graft)) => (Some(graft), 0),
                _ => (graft, node),
            };
            let source = graft.unwrap_or(self);
            whole.counts.push(source.counts[node].clone());
            whole.cuts.push(source.cuts[node]);
            whole.branches.0.push(source.branches.split(node).map(|split| {
                let no = TreeNodeId::new(whole.counts.len() + waiting.len());
                waiting.extend(split.children().map(|child| (graft, child)));
                Split { no, ..split.clone() }
            }));
        }
        whole
    }
}
