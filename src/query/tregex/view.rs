//! A sentence as patterns see it. One whose branches may cross is seen as its true graph.

use std::borrow::Cow;

use crate::query::matcher::{Match, TooCostly};
use crate::query::syntax::Pattern;
use crate::query::tregex::Tregex;
use crate::treebank::spelling::plain_label;
use crate::treebank::syntax_graph::{HEAD, SyntaxGraph};
use crate::treebank::{Dialect, NodeId, PhraseTree, TreeBuilder};

pub(in crate::query) struct View<'t> {
    /// Of a graph, each node is under its true parent and has only its category. Children are in
    /// the order of their first words, so the leaves need not be in the order of the sentence.
    pub tree: Cow<'t, PhraseTree>,
    /// One for each node of a graph, and none for a plain tree.
    nodes: Vec<Seen>,
}

/// What a node of a graph has beyond its place in the view's tree.
#[derive(Default)]
struct Seen {
    /// Its category and its edge label, as in `NP-SB`.
    label: String,
    is_head: bool,
    /// The positions of its first word and its last.
    extent: (usize, usize),
    secondary_parents: Vec<(String, NodeId)>,
    /// The same node in the raised tree.
    shown: usize,
}

impl<'t> View<'t> {
    pub fn of(tree: &'t PhraseTree) -> Self {
        if tree.dialect() != Dialect::Negra {
            return Self { tree: Cow::Borrowed(tree), nodes: Vec::new() };
        }
        let (graph, places) = SyntaxGraph::of(tree);
        let (extents, order) = (graph.extents(), graph.pre_order());
        let is_marker = |node: NodeId| tree.span(node).is_empty() && tree.is_phrase(node);
        let mut shown = vec![0; graph.nodes.len()];
        for node in tree.nodes().rev() {
            let mut upward = std::iter::once(node).chain(tree.ancestors(node).take(2));
            if let Some(place) = places[node.index()].filter(|_| !upward.any(is_marker)) {
                shown[place] = node.index();
            }
        }
        let mut positions = vec![0; graph.nodes.len()];
        let words = (0..graph.nodes.len()).filter(|&node| graph.nodes[node].word.is_some());
        let count = words.enumerate().map(|(position, word)| positions[word] = position).count();

        let mut builder = TreeBuilder::new(tree.outer(), Dialect::Penn);
        let label = tree.outer().unwrap_or("").to_owned();
        let mut nodes =
            vec![Seen { label, extent: (0, count.saturating_sub(1)), ..Seen::default() }];
        let (mut ids, mut open) = (vec![None; graph.nodes.len()], 0);
        for &(node, depth) in &order {
            (depth..open).for_each(|_| builder.close());
            open = depth + 1;
            let (own, extent) = (&graph.nodes[node], extents[node]);
            let (category, edge) = (plain_label(&own.category), plain_label(&own.edge));
            ids[node] = Some(builder.open(&category));
            let seen = |label, shown| Seen {
                label,
                extent: (positions[extent.0], positions[extent.1]),
                shown,
                ..Seen::default()
            };
            let label = if edge.is_empty() { category } else { format!("{category}-{edge}") };
            nodes.push(Seen {
                is_head: edge.eq_ignore_ascii_case(HEAD),
                ..seen(label, shown[node])
            });
            if let Some(word) = &own.word {
                builder.leaf(word);
                let leaf = shown[node] + usize::from(!tree.is_leaf(NodeId::new(shown[node])));
                nodes.push(seen(word.clone(), leaf));
            }
        }
        for (own, id) in graph.nodes.iter().zip(&ids).filter_map(|(own, id)| Some((own, (*id)?))) {
            let edges = own.secondary.iter();
            let edges = edges.filter_map(|(edge, parent)| Some((plain_label(edge), ids[*parent]?)));
            nodes[id.index()].secondary_parents = edges.collect();
        }
        Self { tree: Cow::Owned(builder.finish()), nodes }
    }

    pub fn is_graph(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// A node's whole label.
    #[inline]
    pub fn label(&self, node: usize) -> &str {
        self.nodes.get(node).map_or_else(|| self.tree.text(NodeId::new(node)), |own| &own.label)
    }

    /// The child whose edge says that it is the head.
    pub fn marked_head(&self, parent: NodeId) -> Option<NodeId> {
        let is_head = |child: &NodeId| self.nodes.get(child.index()).is_some_and(|own| own.is_head);
        self.is_graph().then(|| self.tree.children(parent).find(is_head))?
    }

    /// The nodes of a graph that begin after `from` has ended, or that end before it begins.
    pub fn beyond(
        &self,
        from: NodeId,
        is_after: bool,
        is_adjacent: bool,
    ) -> impl Iterator<Item = NodeId> {
        let own = self.nodes.get(from.index()).map_or((0, 0), |own| own.extent);
        (0..self.nodes.len()).map(NodeId::new).filter(move |other| {
            let other = self.nodes[other.index()].extent;
            let (end, start) = if is_after { (own.1, other.0) } else { (other.1, own.0) };
            end < start && (!is_adjacent || end + 1 == start)
        })
    }

    /// The child and the parent of each secondary edge with this label, or with any.
    pub fn secondary_edges(&self, label: Option<&str>) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.nodes.iter().enumerate().flat_map(move |(child, own)| {
            let edges = own.secondary_parents.iter();
            let fitting = edges.filter(move |(edge, _)| label.is_none_or(|label| label == edge));
            fitting.map(move |&(_, parent)| (NodeId::new(child), parent))
        })
    }

    /// A marker is no node of the graph, and gives the outer node.
    pub fn node_shown_as(&self, shown: NodeId) -> NodeId {
        let found = self.nodes.iter().position(|own| own.shown == shown.index());
        if self.is_graph() { NodeId::new(found.unwrap_or(0)) } else { shown }
    }

    fn shown(&self, node: usize) -> usize {
        self.nodes.get(node).map_or(node, |own| own.shown)
    }

    fn in_shown_tree(&self, mut found: Match) -> Match {
        let named = found.named.iter_mut().map(|(_, node)| node);
        let all = named.chain(&mut found.nodes).chain([&mut found.root]);
        all.for_each(|node| *node = self.shown(*node));
        found
    }
}

impl Pattern<Tregex> {
    pub(in crate::query) fn matches_in(&self, tree: &PhraseTree) -> Result<Vec<Match>, TooCostly> {
        let view = View::of(tree);
        let mut matches = self.matches(&view)?;
        if view.is_graph() {
            matches = matches.into_iter().map(|found| view.in_shown_tree(found)).collect();
            matches.sort_by_key(|found| found.root);
        }
        Ok(matches)
    }

    pub(in crate::query) fn first_match_in(
        &self,
        tree: &PhraseTree,
        is_tried: impl Fn(usize) -> bool,
    ) -> Result<Option<Match>, TooCostly> {
        let view = View::of(tree);
        let found = self.first_match(&view, |root| is_tried(view.shown(root)))?;
        Ok(found.map(|found| view.in_shown_tree(found)))
    }
}
