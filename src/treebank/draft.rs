//! A phrase tree under change. Ids stay valid while nodes move, unlike those of a finished tree.

use super::{Dialect, NodeId, PhraseTree, TreeBuilder};

/// A node of a [`Draft`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DraftId(usize);

/// A node keeps its id when its tree is turned into a draft.
impl From<NodeId> for DraftId {
    fn from(node: NodeId) -> Self {
        Self(node.index())
    }
}

#[derive(Clone, Debug)]
struct DraftNode {
    text: String,
    is_leaf: bool,
    parent: Option<DraftId>,
    children: Vec<DraftId>,
}

/// A mutable copy of a [`PhraseTree`]. New nodes start detached.
#[derive(Clone, Debug)]
pub struct Draft {
    nodes: Vec<DraftNode>,
    outer_is_written: bool,
    dialect: Dialect,
}

impl Draft {
    pub fn new(tree: &PhraseTree) -> Self {
        let nodes = tree.nodes().map(|node| DraftNode {
            text: tree.text(node).to_owned(),
            is_leaf: tree.is_leaf(node),
            parent: tree.parent(node).map(DraftId::from),
            children: tree.children(node).map(DraftId::from).collect(),
        });
        Self { nodes: nodes.collect(), outer_is_written: tree.outer().is_some(), dialect: tree.dialect() }
    }

    pub fn root(&self) -> DraftId {
        DraftId(0)
    }

    pub fn text(&self, node: DraftId) -> &str {
        &self.nodes[node.0].text
    }

    pub fn set_text(&mut self, node: DraftId, text: impl Into<String>) {
        self.nodes[node.0].text = text.into();
    }

    pub fn is_leaf(&self, node: DraftId) -> bool {
        self.nodes[node.0].is_leaf
    }

    pub fn parent(&self, node: DraftId) -> Option<DraftId> {
        self.nodes[node.0].parent
    }

    pub fn children(&self, node: DraftId) -> &[DraftId] {
        &self.nodes[node.0].children
    }

    /// The node's parent and its position among that parent's children.
    pub fn place(&self, node: DraftId) -> Option<(DraftId, usize)> {
        let parent = self.parent(node)?;
        Some((parent, self.children(parent).iter().position(|&child| child == node)?))
    }

    pub fn add_bracket(&mut self, label: impl Into<String>) -> DraftId {
        self.add(label.into(), false)
    }

    pub fn add_leaf(&mut self, text: impl Into<String>) -> DraftId {
        self.add(text.into(), true)
    }

    /// Adds a detached copy of a subtree of any tree.
    pub fn add_copy(&mut self, tree: &PhraseTree, top: NodeId) -> DraftId {
        let first = self.nodes.len();
        for node in tree.subtree(top) {
            let copy = self.add(tree.text(node).to_owned(), tree.is_leaf(node));
            if let Some(parent) = tree.parent(node).filter(|_| node != top) {
                self.attach(copy, DraftId(first + parent.index() - top.index()), usize::MAX);
            }
        }
        DraftId(first)
    }

    pub fn detach(&mut self, node: DraftId) {
        if let Some((parent, position)) = self.place(node) {
            self.nodes[parent.0].children.remove(position);
            self.nodes[node.0].parent = None;
        }
    }

    /// Detaches `node` and puts it under `parent`, at `position` or else last.
    /// The caller makes sure that `parent` is a bracket outside `node`.
    pub fn attach(&mut self, node: DraftId, parent: DraftId, position: usize) {
        self.detach(node);
        let children = &mut self.nodes[parent.0].children;
        children.insert(position.min(children.len()), node);
        self.nodes[node.0].parent = Some(parent);
    }

    /// Puts a new bracket around some children of `parent`.
    pub fn wrap(
        &mut self,
        parent: DraftId,
        children: std::ops::Range<usize>,
        label: impl Into<String>,
    ) -> DraftId {
        let bracket = self.add_bracket(label);
        let moved: Vec<_> = self.nodes[parent.0].children.splice(children, [bracket]).collect();
        for child in &moved {
            self.nodes[child.0].parent = Some(bracket);
        }
        self.nodes[bracket.0].parent = Some(parent);
        self.nodes[bracket.0].children = moved;
        bracket
    }

    /// Removes a bracket and leaves its children in its place.
    pub fn unwrap(&mut self, node: DraftId) {
        let Some((parent, position)) = self.place(node) else { return };
        let children = std::mem::take(&mut self.nodes[node.0].children);
        for child in &children {
            self.nodes[child.0].parent = Some(parent);
        }
        self.nodes[parent.0].children.splice(position..=position, children);
        self.nodes[node.0].parent = None;
    }

    /// The finished tree, without the brackets that were left with nothing in them.
    pub fn finish(&self) -> PhraseTree {
        self.finish_with_ids().0
    }

    /// The finished tree, and where each node of the draft is in it.
    pub fn finish_with_ids(&self) -> (PhraseTree, impl Fn(DraftId) -> Option<NodeId> + use<>) {
        let outer = self.outer_is_written.then(|| self.text(self.root()));
        let mut builder = TreeBuilder::new(outer, self.dialect);
        let mut ids = vec![None; self.nodes.len()];
        ids[0] = Some(NodeId::new(0));
        let mut last_leaf = NodeId::new(0);
        let mut open = vec![(self.root(), self.children(self.root()).iter())];
        while let Some((bracket, children)) = open.last_mut() {
            match children.next() {
                Some(&child) if self.is_leaf(child) => {
                    last_leaf = builder.leaf(self.text(child));
                    ids[child.0] = Some(last_leaf);
                }
                Some(&child) => {
                    ids[child.0] = Some(builder.open(self.text(child)));
                    open.push((child, self.children(child).iter()));
                }
                None => {
                    ids[bracket.0].take_if(|id| *id > last_leaf);
                    builder.close();
                    open.pop();
                }
            }
        }
        (builder.finish(), move |node: DraftId| ids.get(node.0).copied().flatten())
    }

    fn add(&mut self, text: String, is_leaf: bool) -> DraftId {
        self.nodes.push(DraftNode { text, is_leaf, parent: None, children: Vec::new() });
        DraftId(self.nodes.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    #[test]
    fn emptied_brackets_go_and_the_rest_can_be_found() {
        let before = tree("( (S (NP (NN fog)) (VP (VBD lifted))))");
        let find = |text| DraftId::from(before.nodes().find(|&node| before.text(node) == text).unwrap());
        let mut draft = Draft::new(&before);
        draft.attach(find("NN"), find("VP"), 0);
        let added = draft.wrap(find("VP"), 0..2, "X");
        let (after, id_of) = draft.finish_with_ids();
        assert_eq!(after.to_string(), "( (S (VP (X (NN fog) (VBD lifted)))))");
        assert_eq!(id_of(find("NP")), None);
        assert_eq!(id_of(added).map(|node| after.text(node)), Some("X"));
    }
}
