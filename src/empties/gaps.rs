//! Takes the empty subtrees out of a tree, and puts them in.

use super::nodes::is_empty_leaf;
use super::pattern::{self, Part};
use crate::treebank::{Dialect, NodeId, PhraseTree, TreeBuilder};

/// A place among the children of a bare tree's node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    pub phrase: NodeId,
    /// How many children stand before it.
    pub index: usize,
}

/// An empty subtree that was taken out.
pub(super) struct Gap {
    pub slot: Slot,
    /// Its top in the full tree.
    pub top: NodeId,
    pub parts: Vec<Part>,
}

/// A full tree beside its bare form.
pub(super) struct Stripped<'t> {
    pub full: &'t PhraseTree,
    pub bare: PhraseTree,
    /// In order of their slots.
    pub gaps: Vec<Gap>,
    origins: Vec<NodeId>,
}

/// Whether a node without words is an empty subtree, unlike a CorpusSearch ID.
pub(super) fn is_gap(tree: &PhraseTree, node: NodeId) -> bool {
    !tree.is_leaf(node) && tree.subtree(node).any(|below| is_empty_leaf(tree, below))
}

impl<'t> Stripped<'t> {
    pub fn new(full: &'t PhraseTree) -> Self {
        let origins: Vec<_> = full.nodes().filter(|&node| !full.span(node).is_empty()).collect();
        let mut gaps = Vec::new();
        for (phrase, &origin) in origins.iter().enumerate() {
            let mut slot = Slot { phrase: NodeId::new(phrase), index: 0 };
            for child in full.children(origin) {
                if !full.span(child).is_empty() {
                    slot.index += 1;
                } else if is_gap(full, child) {
                    gaps.push(Gap { slot, top: child, parts: Part::of_empty(full, child, 0) });
                }
            }
        }
        Self { full, bare: full.bare(), gaps, origins }
    }

    /// Where a node of the bare tree is in the full one.
    pub fn origin(&self, node: NodeId) -> NodeId {
        self.origins.get(node.index()).copied().unwrap_or(node)
    }

    /// Where a node with words in it is in the bare tree.
    pub fn in_bare(&self, origin: NodeId) -> NodeId {
        NodeId::new(self.origins.partition_point(|&before| before < origin))
    }

    pub fn gaps_at(&self, slot: Slot) -> &[Gap] {
        let first = self.gaps.partition_point(|gap| gap.slot < slot);
        &self.gaps[first..self.gaps.partition_point(|gap| gap.slot <= slot)]
    }
}

/// A bare tree with empty subtrees put in.
pub(super) struct Filled {
    pub tree: PhraseTree,
    /// Where each node of the bare tree went.
    pub nodes: Vec<NodeId>,
    /// Where the top of each inserted subtree went.
    pub tops: Vec<NodeId>,
}

/// Inserts subtrees, those of one slot in the order given. There is no result if that would change
/// the words, as reading them in another dialect can.
pub(super) fn fill(
    bare: &PhraseTree,
    dialect: Dialect,
    insertions: &[(Slot, &[Part])],
) -> Option<Filled> {
    let mut order: Vec<_> = (0..insertions.len()).collect();
    order.sort_by_key(|&at| insertions[at].0);
    let mut builder = TreeBuilder::new(bare.outer(), dialect);
    let mut nodes = vec![bare.root()];
    let mut tops = vec![bare.root(); insertions.len()];
    let mut open = vec![(Slot { phrase: bare.root(), index: 0 }, bare.children(bare.root()))];
    while let Some((slot, children)) = open.last_mut() {
        let first = order.partition_point(|&at| insertions[at].0 < *slot);
        for &at in order[first..].iter().take_while(|&&at| insertions[at].0 == *slot) {
            tops[at] = pattern::build(insertions[at].1, &mut builder)?;
        }
        slot.index += 1;
        match children.next() {
            Some(child) if bare.is_leaf(child) => nodes.push(builder.leaf(bare.text(child))),
            Some(child) => {
                nodes.push(builder.open(bare.text(child)));
                open.push((Slot { phrase: child, index: 0 }, bare.children(child)));
            }
            None => {
                builder.close();
                open.pop();
            }
        }
    }
    let tree = builder.finish();
    tree.words().eq(bare.words()).then_some(Filled { tree, nodes, tops })
}
