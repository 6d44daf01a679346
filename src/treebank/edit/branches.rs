//! Edits of a tree whose branches may cross. They are made on the graph that it stands for.

use super::refusal::{Refusal, refuse, token};
use super::{Edit, Run};
use crate::treebank::syntax_graph::{GraphNode, Marker, SyntaxGraph, parse_label};
use crate::treebank::{Dialect, EMPTY_TAG, NodeId, PhraseTree, spelling};

type Edited = Result<(PhraseTree, NodeId), Refusal>;

struct Editing<'a> {
    tree: &'a PhraseTree,
    graph: SyntaxGraph,
    /// The graph's node for each of the tree's.
    places: Vec<Option<usize>>,
}

pub(super) fn apply(edit: &Edit, tree: &PhraseTree) -> Edited {
    let mut editing = Editing::new(tree);
    let focus = match edit {
        Edit::Relabel { item, label } => editing.relabel(NodeId::new(*item), label)?,
        Edit::ToggleFunction { node, function } => editing.toggle_edge(*node, function)?,
        Edit::Wrap { run, label } => editing.wrap(*run, label)?,
        Edit::Unwrap { node } => editing.unwrap(*node)?,
        Edit::Move { run, target } => editing.attach(*run, *target)?,
        Edit::Link { node, antecedent, .. } => {
            return editing.add_secondary_edge(*node, *antecedent);
        }
        Edit::Unlink { node } => editing.unlink(*node)?,
        Edit::InsertEmpty { .. } => {
            return refuse(
                "this treebank has crossing branches and secondary edges in their place",
            );
        }
        _ => {
            let (after, focus) = edit.apply_to_brackets(tree)?;
            let mut editing = Editing::new(&after);
            if let Edit::Take { source, .. } = edit
                && source.phrases().is_some_and(|parse| parse.dialect() != Dialect::Negra)
            {
                keep_edges_of_words(&SyntaxGraph::of(tree).0, &mut editing.graph);
            }
            return Ok(editing.finish(editing.places[focus.index()]));
        }
    };
    Ok(editing.finish(focus))
}

/// The phrases that a run can move to, whatever branches that makes cross, and the outer node.
pub fn crossing_targets(tree: &PhraseTree, run: Run) -> Vec<NodeId> {
    let editing = Editing::new(tree);
    let moved = editing.members(run);
    let fits = |&target: &NodeId| {
        let place = editing.places[target.index()];
        (target == tree.root() || tree.is_phrase(target) && Marker::at(tree, target).is_none())
            && moved.iter().any(|&own| editing.graph.nodes[own].parent != place)
            && !moved.iter().any(|&own| place.is_some_and(|at| editing.graph.dominates(own, at)))
    };
    tree.nodes().filter(fits).collect()
}

/// A parse in the place of a graph.
pub(super) fn adopted(own: &PhraseTree, parse: &PhraseTree) -> PhraseTree {
    let [old, mut new] = [own, parse].map(|tree| SyntaxGraph::of(tree).0);
    if own.words().eq(parse.words()) {
        keep_edges_of_words(&old, &mut new);
    }
    SyntaxGraph { outer: old.outer, ..new }.raised().0
}

/// No parser predicts the edge labels of words, or that punctuation hangs from the virtual root.
fn keep_edges_of_words(old: &SyntaxGraph, new: &mut SyntaxGraph) {
    let is_word = |node: &GraphNode| node.word.is_some() && node.category != EMPTY_TAG;
    let has_phrases = old.nodes.iter().any(|node| node.word.is_none());
    let old_words = old.nodes.iter().filter(|node| is_word(node));
    for (old, new) in old_words.zip(new.nodes.iter_mut().filter(|node| is_word(node))) {
        new.edge.clone_from(&old.edge);
        if has_phrases && old.parent.is_none() && !old.category.contains(char::is_alphabetic) {
            new.parent = None;
        }
    }
}

impl<'a> Editing<'a> {
    fn new(tree: &'a PhraseTree) -> Self {
        let (graph, places) = SyntaxGraph::of(tree);
        Self { tree, graph, places }
    }

    fn finish(&self, focus: Option<usize>) -> (PhraseTree, NodeId) {
        let (tree, places) = self.graph.raised();
        let focus = focus.and_then(|focus| places[focus]).unwrap_or(tree.root());
        (tree, focus)
    }

    fn place(&self, node: NodeId) -> Result<usize, Refusal> {
        self.places[node.index()].map_or_else(|| refuse("the outer bracket stays as it is"), Ok)
    }

    /// The marker that a node is, or lies in.
    fn marker(&self, node: NodeId) -> Option<(NodeId, Marker)> {
        let mut upward = std::iter::once(node).chain(self.tree.ancestors(node).take(2));
        upward.find_map(|own| Some((own, Marker::at(self.tree, own)?.0)))
    }

    /// The child of the secondary edge that a node marks, and the edge's place among the child's.
    fn secondary_edge(&self, node: NodeId) -> Option<(usize, usize)> {
        let (marker, _) = self.marker(node).filter(|(_, kind)| *kind == Marker::Secondary)?;
        let child = self.places[marker.index()]?;
        let parent = self.places[self.tree.parent(marker)?.index()]?;
        let edge = (parse_label(self.tree.text(marker)).functions.join("-"), parent);
        Some((child, self.graph.nodes[child].secondary.iter().position(|own| *own == edge)?))
    }

    /// The nodes of a run. Punctuation that is only shown there stays with the virtual root.
    fn members(&self, run: Run) -> Vec<usize> {
        let nodes = run.nodes(self.tree).filter(|&node| self.secondary_edge(node).is_none());
        let mut members = Vec::from_iter(nodes.filter_map(|node| self.places[node.index()]));
        let is_attached = |&own: &usize| self.graph.nodes[own].parent.is_some();
        if members.iter().any(is_attached) {
            members.retain(is_attached);
        }
        members
    }

    /// A tag without an edge label keeps the one that it has.
    fn relabel(&mut self, node: NodeId, text: &str) -> Result<Option<usize>, Refusal> {
        let (label, at) = (parse_label(token(text, "label")?), self.place(node)?);
        let edge = spelling::edge(&label.functions.join("-"));
        if let Some((child, position)) = self.secondary_edge(node) {
            self.graph.nodes[child].secondary[position].0 = edge;
            return Ok(Some(at));
        }
        let own = &mut self.graph.nodes[at];
        if label.category == EMPTY_TAG || own.category == EMPTY_TAG {
            return refuse("a word and an empty node cannot turn into each other");
        }
        own.category = spelling::category(label.category);
        if !edge.is_empty() || own.word.is_none() && Marker::at(self.tree, node).is_none() {
            own.edge = edge;
        }
        Ok(Some(at))
    }

    /// An edge has one label, so a new one takes the place of the old.
    fn toggle_edge(&mut self, node: NodeId, text: &str) -> Result<Option<usize>, Refusal> {
        let (new, at) = (spelling::edge(token(text, "edge label")?), self.place(node)?);
        let edge = match self.secondary_edge(node) {
            Some((child, position)) => &mut self.graph.nodes[child].secondary[position].0,
            None => &mut self.graph.nodes[at].edge,
        };
        *edge = if *edge == new { String::new() } else { new };
        Ok(Some(at))
    }

    fn wrap(&mut self, run: Run, text: &str) -> Result<Option<usize>, Refusal> {
        let (label, members) = (parse_label(token(text, "label")?), self.members(run));
        if label.category == EMPTY_TAG || members.is_empty() {
            return refuse("nothing can go around that");
        }
        // The new phrase hangs from the highest of its children's parents.
        let mut parents = members.iter().map(|&member| self.graph.nodes[member].parent);
        let is_outside = |parent: &Option<usize>| {
            !members.iter().any(|&own| parent.is_some_and(|at| self.graph.dominates(own, at)))
        };
        let shown_parent = self.tree.parent(run.first).and_then(|own| self.places[own.index()]);
        let parent = match parents.clone().any(|parent| parent == shown_parent) {
            true => shown_parent,
            false => parents.find(is_outside).flatten(),
        };
        let bracket = self.graph.nodes.len();
        self.graph.nodes.push(GraphNode {
            category: spelling::category(label.category),
            edge: spelling::edge(&label.functions.join("-")),
            parent,
            ..GraphNode::default()
        });
        members.iter().for_each(|&member| self.graph.nodes[member].parent = Some(bracket));
        Ok(Some(bracket))
    }

    fn unwrap(&mut self, node: NodeId) -> Result<Option<usize>, Refusal> {
        let at = self.place(node)?;
        if self.marker(node).is_some() {
            return self.unlink(node);
        } else if self.graph.nodes[at].word.is_some() {
            return refuse(
                "a word keeps its tag; put the cursor on a phrase to remove its bracket",
            );
        }
        let (parent, children) = (self.graph.nodes[at].parent, &self.graph.children()[at]);
        children.iter().for_each(|&child| self.graph.nodes[child].parent = parent);
        Ok(children.first().copied())
    }

    fn attach(&mut self, run: Run, target: NodeId) -> Result<Option<usize>, Refusal> {
        if !crossing_targets(self.tree, run).contains(&target) {
            return refuse("it can only move to another phrase that is outside it");
        }
        let (members, parent) = (self.members(run), self.places[target.index()]);
        members.iter().for_each(|&member| self.graph.nodes[member].parent = parent);
        Ok(members.first().copied())
    }

    /// The edge starts with the label of the node's own edge. The cursor goes to its marker.
    fn add_secondary_edge(mut self, node: NodeId, parent: NodeId) -> Edited {
        let (child, parent) = (self.place(node)?, self.place(parent)?);
        let own = &self.graph.nodes[child];
        if self.graph.nodes[parent].word.is_some() || self.graph.dominates(child, parent) {
            return refuse("a secondary edge leads to a phrase outside its node");
        } else if own.parent == Some(parent) || own.secondary.iter().any(|(_, at)| *at == parent) {
            return refuse("it has an edge to that phrase already");
        }
        let edge = own.edge.clone();
        self.graph.nodes[child].secondary.push((edge, parent));
        let (tree, places) = self.graph.raised();
        let index = places[child].and_then(|own| parse_label(tree.text(own)).index);
        let is_new = |&own: &NodeId| Marker::at(&tree, own) == Some((Marker::Secondary, index));
        let marker = places[parent].and_then(|parent| tree.children(parent).find(is_new));
        let focus = marker.unwrap_or(tree.root());
        Ok((tree, focus))
    }

    /// Removes a marker's secondary edge, or all of a node's. A raised node that has none is
    /// attached where it is shown.
    fn unlink(&mut self, node: NodeId) -> Result<Option<usize>, Refusal> {
        let at = self.place(node)?;
        if let Some((child, position)) = self.secondary_edge(node) {
            self.graph.nodes[child].secondary.remove(position);
        } else if self.marker(node).is_none() && !self.graph.nodes[at].secondary.is_empty() {
            self.graph.nodes[at].secondary.clear();
        } else {
            let is_shown =
                |&own: &NodeId| self.places[own.index()] == Some(at) && self.marker(own).is_none();
            let parent = self.tree.nodes().find(is_shown).and_then(|own| self.tree.parent(own));
            let parent = parent.and_then(|parent| self.places[parent.index()]);
            if parent == self.graph.nodes[at].parent {
                return refuse("it has no crossing branch and no secondary edge");
            }
            self.graph.nodes[at].parent = parent;
        }
        Ok(Some(at))
    }
}
