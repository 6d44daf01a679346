//! An immutable phrase tree, stored flat in pre-order so that no walk needs recursion.

mod builder;
mod nodes;

use std::fmt;
use std::ops::Range;

pub use self::builder::TreeBuilder;
use self::nodes::{Node, Nodes};
use super::{EMPTY_TAG, Label, spelling};

/// A node's place in its tree's pre-order. The outer node is always the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The node's position in pre-order.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The convention that tells words from other leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// Only leaves under `-NONE-` are not words.
    #[default]
    Penn,
    /// Nor are `*T*` and `0` under any label, or the leaves of ID and CODE nodes.
    CorpusSearch,
    /// As in Penn, but tags have function tags too, and some empty nodes mark crossing branches.
    Negra,
}

impl Dialect {
    fn is_word(self, parent: &str, leaf: &str) -> bool {
        parent != EMPTY_TAG
            && (self != Self::CorpusSearch
                || !(matches!(parent, "ID" | "CODE")
                    || leaf.starts_with('*')
                    || leaf == "0" && !parent.starts_with("NUM")))
    }
}

/// A phrase-structure tree. Words and empty elements are its leaves, with their tags above them.
///
/// Every tree has an outer node above the sentence, even when its file showed none.
/// It prints as Penn brackets on one line. A [`NodeId`] belongs to one tree: with another tree's,
/// methods answer for the wrong node or panic.
///
/// ```
/// let file = treebench::Document::from_text("fog.mrg", "(S (NP (DT The) (NN fog)) (VP (VBD lifted)))");
/// let tree = file.annotations().find_map(|sentence| sentence.phrases()).unwrap();
/// let subject = tree.nodes().find(|&node| tree.text(node) == "NP").unwrap();
/// assert_eq!(tree.span(subject), 0..2);
/// assert_eq!(tree.children(subject).map(|tag| tree.text(tag)).collect::<Vec<_>>(), ["DT", "NN"]);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PhraseTree {
    text: Box<str>,
    nodes: Nodes,
    word_count: u32,
    outer_is_written: bool,
    dialect: Dialect,
}

impl PhraseTree {
    /// The outer node.
    pub fn root(&self) -> NodeId {
        NodeId(0)
    }

    /// The outer node's label: empty for `( (S …))`, and `None` where there was no outer bracket.
    pub(crate) fn outer(&self) -> Option<&str> {
        self.outer_is_written.then(|| self.text(self.root()))
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn word_count(&self) -> usize {
        self.word_count as usize
    }

    /// Every node in pre-order, leaves included.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.subtree(self.root())
    }

    /// A node and its descendants, in pre-order.
    pub(crate) fn subtree(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (node.0..self.nodes.at(node.index()).end).map(NodeId)
    }

    /// The position in pre-order just past a node's last descendant.
    pub(crate) fn end(&self, node: NodeId) -> usize {
        self.nodes.at(node.index()).end as usize
    }

    /// The nodes and the bytes of their labels, together.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.text.len()
    }

    /// A node's whole label, or a leaf's spelling.
    pub fn text(&self, node: NodeId) -> &str {
        let start = node.index().checked_sub(1).map_or(0, |before| self.nodes.at(before).text_end);
        &self.text[start as usize..self.nodes.at(node.index()).text_end as usize]
    }

    /// A phrase's label without function tags and indices. Leaves stay whole, and so do tags, but
    /// for an edge label.
    pub(crate) fn category(&self, node: NodeId) -> &str {
        let text = self.text(node);
        if self.dialect == Dialect::Negra && !self.is_leaf(node) {
            return spelling::category_of(text);
        }
        if self.is_phrase(node) { Label::category_of(text) } else { text }
    }

    /// The node above, for all but the outer node.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node.0 != 0).then(|| NodeId(self.nodes.at(node.index()).parent))
    }

    /// The nodes above, nearest first.
    pub(crate) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(node), |&above| self.parent(above))
    }

    /// The pairs of phrases over the same words: the words, the upper category and the lower.
    fn stacked_phrases(&self) -> Vec<(Range<usize>, &str, &str)> {
        let mut pairs = Vec::new();
        for low in self.nodes().filter(|&node| self.is_phrase(node)) {
            let words = self.span(low);
            let above = self.ancestors(low).take_while(|&high| self.span(high) == words);
            pairs
                .extend(above.map(|high| (words.clone(), self.category(high), self.category(low))));
        }
        pairs.retain(|(words, ..)| !words.is_empty());
        pairs
    }

    /// How many pairs of phrases over the same words another tree has the other way up.
    pub(crate) fn upside_down_in(&self, other: &Self) -> usize {
        let own = self.stacked_phrases();
        let new = other.stacked_phrases().into_iter().filter(|pair| !own.contains(pair));
        new.filter(|(words, high, low)| own.contains(&(words.clone(), *low, *high))).count()
    }

    /// The nodes directly below, from left to right.
    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        std::iter::successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    pub(crate) fn first_child(&self, node: NodeId) -> Option<NodeId> {
        (self.nodes.at(node.index()).end > node.0 + 1).then_some(NodeId(node.0 + 1))
    }

    pub(crate) fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        let next = self.nodes.at(node.index()).end;
        (next < self.nodes.at(self.parent(node)?.index()).end).then_some(NodeId(next))
    }

    pub(crate) fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.parent(node)?;
        std::iter::successors(Some(NodeId(node.0 - 1)), |&below| self.parent(below))
            .take_while(|&before| before != parent)
            .last()
    }

    /// Whether `node` is `ancestor` or lies below it.
    pub(crate) fn contains(&self, ancestor: NodeId, node: NodeId) -> bool {
        (ancestor.0..self.nodes.at(ancestor.index()).end).contains(&node.0)
    }

    pub(crate) fn is_leaf(&self, node: NodeId) -> bool {
        node.0 != 0 && self.first_child(node).is_none()
    }

    /// Whether the node is a tag: it has one leaf below it and nothing else.
    pub(crate) fn is_preterminal(&self, node: NodeId) -> bool {
        node.0 != 0 && self.nodes.at(node.index()).end == node.0 + 2
    }

    /// Whether the node is a labelled bracket above the tags. The outer node is not.
    pub(crate) fn is_phrase(&self, node: NodeId) -> bool {
        node.0 != 0 && self.nodes.at(node.index()).end > node.0 + 2
    }

    /// Whether the node is a leaf that is spoken, unlike a trace.
    pub(crate) fn is_word(&self, node: NodeId) -> bool {
        self.is_leaf(node) && !self.span(node).is_empty()
    }

    /// The positions of the words below a node. It is empty for an empty node.
    pub fn span(&self, node: NodeId) -> Range<usize> {
        let Node { end, words_before, .. } = self.nodes.at(node.index());
        let after = self.nodes.get(end as usize).map_or(self.word_count, |next| next.words_before);
        words_before as usize..after as usize
    }

    /// The leaves that are words, in order.
    pub(crate) fn word_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.nodes().filter(|&node| self.is_word(node))
    }

    /// The words, without empty elements.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.word_nodes().map(|word| self.text(word))
    }

    /// The tag above a leaf. Old `.prd` files have none.
    pub(crate) fn tag(&self, leaf: NodeId) -> Option<&str> {
        let above = self.parent(leaf).filter(|&above| self.is_preterminal(above))?;
        Some(self.category(above))
    }

    /// What a parser predicts: the tree without empty nodes, indices and function tags.
    pub(crate) fn bare(&self) -> Self {
        let bare = self.filtered(|node| (!self.span(node).is_empty()).then(|| self.category(node)));
        if self.dialect == Dialect::Negra { bare.in_dialect(Dialect::Penn) } else { bare }
    }

    pub(crate) fn is_bare(&self) -> bool {
        self.nodes()
            .skip(1)
            .all(|node| !self.span(node).is_empty() && self.category(node) == self.text(node))
    }

    /// The same nodes, of which the new dialect must take the same ones for words.
    pub(super) fn in_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// The same tree under another outer bracket.
    pub(crate) fn with_outer(&self, outer: Option<&str>) -> Self {
        self.copied(outer, 1..self.nodes.len(), |node| Some(self.text(node)))
    }

    /// A copy with the labels that `text` gives, less the subtrees for which it gives none.
    pub(crate) fn filtered<'a>(&'a self, text: impl FnMut(NodeId) -> Option<&'a str>) -> Self {
        self.copied(self.outer(), 1..self.nodes.len(), text)
    }

    /// Some adjacent sisters, by their stretch of the pre-order, under an outer node labelled as
    /// their parent is.
    pub(crate) fn excerpt(&self, run: Range<usize>) -> Self {
        let parent = NodeId(self.nodes.at(run.start).parent);
        self.copied(Some(self.text(parent)), run, |node| Some(self.text(node)))
    }

    /// The tree with a changed [`excerpt`](Self::excerpt) in the place of its sisters, who are not
    /// all of their parent's children. It only shifts numbers, which is far quicker than building
    /// the tree again.
    pub(crate) fn with_excerpt(&self, run: Range<usize>, excerpt: &Self) -> Self {
        let (start, end) = (run.start as u32, run.end as u32);
        let first = self.nodes.at(run.start);
        let [text_start, text_end] = [run.start, run.end].map(|at| self.nodes.at(at - 1).text_end);
        let words_end = self.nodes.get(run.end).map_or(self.word_count, |next| next.words_before);
        let outer_length = excerpt.nodes.at(0).text_end;
        let new_text = &excerpt.text[outer_length as usize..];

        let shifted = |at: u32| at - end + start + excerpt.nodes.len() as u32 - 1;
        let shifted_words =
            |count: u32| count - words_end + first.words_before + excerpt.word_count;
        let before = (0..run.start).map(|at| self.nodes.at(at)).map(|node| Node {
            end: if node.end > start { shifted(node.end) } else { node.end },
            ..node
        });
        let inside = (1..excerpt.nodes.len()).map(|at| excerpt.nodes.at(at)).map(|node| Node {
            text_end: node.text_end - outer_length + text_start,
            parent: if node.parent == 0 { first.parent } else { node.parent + start - 1 },
            end: node.end + start - 1,
            words_before: node.words_before + first.words_before,
        });
        let after = (run.end..self.nodes.len()).map(|at| self.nodes.at(at)).map(|node| Node {
            text_end: node.text_end - text_end + text_start + new_text.len() as u32,
            parent: if node.parent < start { node.parent } else { shifted(node.parent) },
            end: shifted(node.end),
            words_before: shifted_words(node.words_before),
        });
        Self {
            text: [&self.text[..text_start as usize], new_text, &self.text[text_end as usize..]]
                .concat()
                .into(),
            nodes: Nodes::new(&Vec::from_iter(before.chain(inside).chain(after))),
            word_count: shifted_words(self.word_count),
            ..*self
        }
    }

    fn copied<'a>(
        &'a self,
        outer: Option<&str>,
        run: Range<usize>,
        mut text: impl FnMut(NodeId) -> Option<&'a str>,
    ) -> Self {
        let mut builder = TreeBuilder::new(outer, self.dialect);
        builder.reserve(run.len() + 1, self.text.len() * run.len() / self.nodes.len() + 16);
        let mut open_ends = Vec::new();
        let mut next = run.start as u32;
        while next < run.end as u32 {
            let end = self.nodes.at(next as usize).end;
            while open_ends.pop_if(|open_end| *open_end <= next).is_some() {
                builder.close();
            }
            match text(NodeId(next)) {
                Some(label) if end > next + 1 => {
                    builder.open(label);
                    open_ends.push(end);
                    next += 1;
                }
                Some(leaf) => {
                    builder.leaf(leaf);
                    next = end;
                }
                None => next = end,
            }
        }
        builder.finish()
    }

    /// One node and all below it, as brackets on one line.
    pub(crate) fn brackets(&self, top: NodeId) -> String {
        let mut line = String::new();
        let mut open_ends = Vec::new();
        for node in self.subtree(top) {
            if node != top {
                line.push(' ');
            }
            if !self.is_leaf(node) {
                line.push('(');
                open_ends.push(self.nodes.at(node.index()).end);
            }
            line.push_str(self.text(node));
            while open_ends.pop_if(|end| *end == node.0 + 1).is_some() {
                line.push(')');
            }
        }
        line
    }
}

impl fmt::Display for PhraseTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.first_child(self.root()) {
            None => f.write_str("(())"),
            Some(only) if !self.outer_is_written && self.next_sibling(only).is_none() => {
                f.write_str(&self.brackets(only))
            }
            Some(_) => f.write_str(&self.brackets(self.root())),
        }
    }
}

impl fmt::Debug for PhraseTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Whether two runs of words overlap, and neither holds the other.
pub fn spans_cross<T: Ord>(one: Range<T>, other: Range<T>) -> bool {
    let (first, second) = if one.start < other.start { (one, other) } else { (other, one) };
    first.start < second.start && second.start < first.end && first.end < second.end
}

#[cfg(test)]
mod tests {
    use crate::treebank::testing::tree;

    const PASSIVE: &str =
        "( (S (NP-SBJ-1 (NNS Nets)) (VP (VBD were) (VP (VBN mended) (NP (-NONE- *-1)))) (. .)))";

    #[test]
    fn prints_as_it_was_written() {
        for text in [PASSIVE, "(ROOT (NP (NN fog)))", "(NP (NN fog))"] {
            assert_eq!(tree(text).to_string(), text);
        }
    }

    #[test]
    fn empty_nodes_have_a_position_but_no_words() {
        let tree = tree(PASSIVE);
        assert_eq!(tree.words().collect::<Vec<_>>(), ["Nets", "were", "mended", "."]);
        let trace = tree.nodes().find(|&node| tree.text(node) == "NP").unwrap();
        assert_eq!(tree.span(trace), 3..3);
        assert_eq!(tree.previous_sibling(trace).map(|node| tree.text(node)), Some("VBN"));
        assert_eq!(tree.next_sibling(trace), None);
    }

    #[test]
    fn a_tree_with_more_text_or_nodes_than_16_bits_count_is_whole() {
        let long_words =
            (65_525..65_540).map(|length| format!("(NP (NN {}) (NN b))", "a".repeat(length)));
        let many_nodes = format!("(NP{} (NN b))", " (NP (-NONE- *))".repeat(30_000));
        for text in long_words.chain([many_nodes]) {
            assert!(tree(&text).to_string() == text);
            assert_eq!(tree(&text).words().last(), Some("b"));
        }
    }

    #[test]
    fn a_bare_tree_has_no_traces_or_function_tags() {
        let bare = "( (S (NP (NNS Nets)) (VP (VBD were) (VP (VBN mended))) (. .)))";
        assert_eq!(tree(PASSIVE).bare().to_string(), bare);
    }
}
