//! Left and right of a node.

use crate::treebank::{EditableId, EditableTree, NodeId, PhraseTree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// The sister of a node on this side.
    pub fn sister(self, tree: &PhraseTree, node: NodeId) -> Option<NodeId> {
        match self {
            Self::Left => tree.previous_sibling(node),
            Self::Right => tree.next_sibling(node),
        }
    }

    /// The nearest node on this side of `node`, under whatever parent.
    pub fn neighbour(self, tree: &PhraseTree, node: NodeId) -> Option<NodeId> {
        std::iter::once(node).chain(tree.ancestors(node)).find_map(|above| self.sister(tree, above))
    }
}

/// Puts a detached node beside another.
pub(super) fn attach_beside(
    editable: &mut EditableTree,
    node: EditableId,
    sister: EditableId,
    side: Side,
) {
    if let Some((parent, position)) = editable.place(sister) {
        editable.attach(node, parent, position + usize::from(side == Side::Right));
    }
}
