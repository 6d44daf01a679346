//! A phrase tree under change. Ids stay valid while nodes move, unlike those of a finished tree.

use super::{Dialect, NodeId, PhraseTree, TreeBuilder};

/// A node of a [`EditableTree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EditableId(usize);

/// A node keeps its id when its tree is made editable.
impl From<NodeId> for EditableId {
    fn from(node: NodeId) -> Self {
        Self(node.index())
    }
}

#[derive(Clone, Debug)]
struct EditableNode {
    text: String,
    is_leaf: bool,
    parent: Option<EditableId>,
    children: Vec<EditableId>,
}

/// A mutable copy of a [`PhraseTree`]. New nodes start detached.
#[derive(Clone, Debug)]
pub struct EditableTree {
    nodes: Vec<EditableNode>,
    outer_is_written: bool,
    dialect: Dialect,
}

impl EditableTree {
    pub fn new(tree: &PhraseTree) -> Self {
        let nodes = tree.nodes().map(|node| EditableNode {
            text: tree.text(node).to_owned(),
            is_leaf: tree.is_leaf(node),
            parent: tree.parent(node).map(EditableId::from),
            children: tree.children(node).map(EditableId::from).collect(),
        });
        Self {
            nodes: nodes.collect(),
            outer_is_written: tree.outer().is_some(),
            dialect: tree.dialect(),
        }
    }

    pub fn root(&self) -> EditableId {
        EditableId(0)
    }

    pub fn text(&self, node: EditableId) -> &str {
        &self.nodes[node.0].text
    }

    pub fn set_text(&mut self, node: EditableId, text: impl Into<String>) {
        self.nodes[node.0].text = text.into();
    }

    pub fn is_leaf(&self, node: EditableId) -> bool {
        self.nodes[node.0].is_leaf
    }

    pub fn parent(&self, node: EditableId) -> Option<EditableId> {
        self.nodes[node.0].parent
    }

    pub fn children(&self, node: EditableId) -> &[EditableId] {
        &self.nodes[node.0].children
    }

    /// The node's parent and its position among that parent's children.
    pub fn place(&self, node: EditableId) -> Option<(EditableId, usize)> {
        let parent = self.parent(node)?;
        Some((parent, self.children(parent).iter().position(|&child| child == node)?))
    }

    pub fn add_bracket(&mut self, label: impl Into<String>) -> EditableId {
        self.add(label.into(), false)
    }

    pub fn add_leaf(&mut self, text: impl Into<String>) -> EditableId {
        self.add(text.into(), true)
    }

    /// Adds a detached copy of a subtree of any tree.
    pub fn add_copy(&mut self, tree: &PhraseTree, top: NodeId) -> EditableId {
        let first = self.nodes.len();
        for node in tree.subtree(top) {
            let copy = self.add(tree.text(node).to_owned(), tree.is_leaf(node));
            if let Some(parent) = tree.parent(node).filter(|_| node != top) {
                self.attach(copy, EditableId(first + parent.index() - top.index()), usize::MAX);
            }
        }
        EditableId(first)
    }

    pub fn detach(&mut self, node: EditableId) {
        if let Some((parent, position)) = self.place(node) {
            self.nodes[parent.0].children.remove(position);
            self.nodes[node.0].parent = None;
        }
    }

    /// Detaches `node` and puts it under `parent`, at `position` or else last.
    /// The caller makes sure that `parent` is a bracket outside `node`.
    pub fn attach(&mut self, node: EditableId, parent: EditableId, position: usize) {
        self.detach(node);
        let children = &mut self.nodes[parent.0].children;
        children.insert(position.min(children.len()), node);
        self.nodes[node.0].parent = Some(parent);
    }

    /// Puts a new bracket around some children of `parent`.
    pub fn wrap(
        &mut self,
        parent: EditableId,
        children: std::ops::Range<usize>,
        label: impl Into<String>,
    ) -> EditableId {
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
    pub fn unwrap(&mut self, node: EditableId) {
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

    /// The finished tree, and where each editable node is in it.
    pub fn finish_with_ids(&self) -> (PhraseTree, impl Fn(EditableId) -> Option<NodeId> + use<>) {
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
        (builder.finish(), move |node: EditableId| ids.get(node.0).copied().flatten())
    }

    fn add(&mut self, text: String, is_leaf: bool) -> EditableId {
        self.nodes.push(EditableNode { text, is_leaf, parent: None, children: Vec::new() });
        EditableId(self.nodes.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    #[test]
    fn emptied_brackets_go_and_the_rest_can_be_found() {
        let before = tree("( (S (NP (NN fog)) (VP (VBD lifted))))");
        let find = |text| {
            EditableId::from(before.nodes().find(|&node| before.text(node) == text).unwrap())
        };
        let mut editable = EditableTree::new(&before);
        editable.attach(find("NN"), find("VP"), 0);
        let added = editable.wrap(find("VP"), 0..2, "X");
        let (after, id_of) = editable.finish_with_ids();
        assert_eq!(after.to_string(), "( (S (VP (X (NN fog) (VBD lifted)))))");
        assert_eq!(id_of(find("NP")), None);
        assert_eq!(id_of(added).map(|node| after.text(node)), Some("X"));
    }
}
