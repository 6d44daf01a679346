//! The one way to make a phrase tree.

use super::nodes::{Node, Nodes};
use super::{Dialect, NodeId, PhraseTree};

/// Builds a [`PhraseTree`] in pre-order. A bracket closed with nothing in it is dropped.
pub struct TreeBuilder {
    text: String,
    nodes: Vec<Node>,
    word_count: u32,
    outer_is_written: bool,
    dialect: Dialect,
    open: u32,
}

impl TreeBuilder {
    /// Starts inside the outer node, labelled as [`PhraseTree::outer`] describes.
    pub fn new(outer: Option<&str>, dialect: Dialect) -> Self {
        let mut builder = Self {
            text: String::new(),
            nodes: Vec::new(),
            word_count: 0,
            outer_is_written: outer.is_some(),
            dialect,
            open: 0,
        };
        builder.push(outer.unwrap_or(""));
        builder
    }

    /// Makes room ahead, for callers that know the size.
    pub fn reserve(&mut self, nodes: usize, text_bytes: usize) {
        self.nodes.reserve_exact(nodes);
        self.text.reserve_exact(text_bytes);
    }

    pub fn open(&mut self, label: &str) -> NodeId {
        let node = self.push(label);
        self.open = node.0;
        node
    }

    pub fn leaf(&mut self, text: &str) -> NodeId {
        let open = self.open as usize;
        let start = open.checked_sub(1).map_or(0, |before| self.nodes[before].text_end);
        let is_word = self
            .dialect
            .is_word(&self.text[start as usize..self.nodes[open].text_end as usize], text);
        let node = self.push(text);
        self.word_count += u32::from(is_word);
        node
    }

    /// Adds `(tag word)` and returns the tag's node.
    pub fn tagged(&mut self, tag: &str, word: &str) -> NodeId {
        let node = self.open(tag);
        self.leaf(word);
        self.close();
        node
    }

    /// Closes the innermost open bracket. The outer node stays open until [`Self::finish`].
    pub fn close(&mut self) {
        let (closing, count) = (self.open as usize, self.nodes.len());
        if closing == 0 {
            return;
        }
        self.open = self.nodes[closing].parent;
        if closing + 1 == count {
            self.nodes.pop();
            self.text.truncate(self.nodes[closing - 1].text_end as usize);
        } else {
            self.nodes[closing].end = count as u32;
        }
    }

    /// Closes whatever is still open.
    pub fn finish(mut self) -> PhraseTree {
        while self.open != 0 {
            self.close();
        }
        self.nodes[0].end = self.nodes.len() as u32;
        let Self { text, nodes, word_count, outer_is_written, dialect, .. } = self;
        // A copy, since an allocator may shrink a block without giving any of it back.
        PhraseTree {
            text: text.as_str().into(),
            nodes: Nodes::new(&nodes),
            word_count,
            outer_is_written,
            dialect,
        }
    }

    fn push(&mut self, text: &str) -> NodeId {
        let id = self.nodes.len() as u32;
        self.text.push_str(text);
        self.nodes.push(Node {
            text_end: self.text.len() as u32,
            parent: self.open,
            end: id + 1,
            words_before: self.word_count,
        });
        NodeId(id)
    }
}
