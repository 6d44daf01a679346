//! A sentence as Semgrex sees it: numbered nodes, and arcs between them.

use std::cell::OnceCell;

use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Id, Row, Token};

/// The basic tree or the enhanced graph. The latter's empty nodes are numbered after the words.
pub struct Graph<'a> {
    pub sentence: &'a DependencyGraph,
    is_enhanced: bool,
    /// Made on first use, since most sentences fail at a pattern's first node.
    arcs: OnceCell<Arcs<'a>>,
}

#[derive(Clone, Copy)]
pub struct Arc<'a> {
    pub head: usize,
    pub dependent: usize,
    pub label: &'a str,
}

struct Arcs<'a> {
    /// In the order of their dependents.
    all: Vec<Arc<'a>>,
    /// Each arc's head and its place in `all`, in the order of the heads.
    by_head: Vec<(usize, usize)>,
}

impl<'a> Graph<'a> {
    /// A sentence without DEPS has its basic tree for an enhanced graph.
    pub fn new(sentence: &'a DependencyGraph, is_enhanced: bool) -> Self {
        Self {
            sentence,
            is_enhanced: is_enhanced && sentence.has_enhanced(),
            arcs: OnceCell::new(),
        }
    }

    pub fn word_count(&self) -> usize {
        self.sentence.units().len()
    }

    pub fn node_count(&self) -> usize {
        let empty = if self.is_enhanced { self.sentence.surface.empty_nodes.len() } else { 0 };
        self.word_count() + empty
    }

    fn row(&self, node: usize) -> Row {
        node.checked_sub(self.word_count()).map_or(Row::Word(node), Row::EmptyNode)
    }

    /// A word, or the morphemes of a bunsetsu.
    pub fn tokens(&self, node: usize) -> &'a [Token] {
        match self.row(node) {
            Row::EmptyNode(at) => {
                std::slice::from_ref(&self.sentence.surface.empty_nodes[at].fields.token)
            }
            _ => &self.sentence.units()[node].tokens,
        }
    }

    pub fn text(&self, node: usize) -> String {
        self.tokens(node).iter().map(|token| token.form.as_str()).collect()
    }

    pub fn misc(&self, node: usize) -> &'a str {
        self.sentence.fields(self.row(node)).and_then(|own| own.1).map_or("", |own| &own.misc)
    }

    /// It counts from 1. An empty node has the position of the word before it.
    pub fn position(&self, node: usize) -> usize {
        match self.row(node) {
            Row::EmptyNode(at) => self.sentence.surface.empty_nodes[at].id.word,
            _ => node + 1,
        }
    }

    pub fn is_root(&self, node: usize) -> bool {
        if self.is_enhanced {
            return self.sentence.links(self.row(node)).any(|(head, _)| head == Id::ROOT);
        }
        self.sentence.units()[node].head == Head::Root
    }

    pub fn arc(&self, arc: usize) -> Arc<'a> {
        self.arcs().all[arc]
    }

    /// A node's heads, each with the arc from it.
    pub fn heads(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let all = &self.arcs().all;
        (all.partition_point(|arc| arc.dependent < node)..all.len())
            .take_while(move |&arc| all[arc].dependent == node)
            .map(|arc| (all[arc].head, arc))
    }

    /// A node's dependents, each with the arc to it.
    pub fn dependents(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let Arcs { all, by_head } = self.arcs();
        by_head[by_head.partition_point(|own| own.0 < node)..]
            .iter()
            .take_while(move |own| own.0 == node)
            .map(|&(_, arc)| (all[arc].dependent, arc))
    }

    fn arcs(&self) -> &Arcs<'a> {
        self.arcs.get_or_init(|| {
            let sentence = self.sentence;
            let mut all = Vec::with_capacity(self.node_count());
            for dependent in 0..self.node_count() {
                let arc = |head, label| Arc { head, dependent, label };
                if self.is_enhanced {
                    let links = sentence.links(self.row(dependent));
                    all.extend(links.filter_map(|(id, label)| Some(arc(self.node(id)?, label))));
                } else {
                    let label = sentence.units()[dependent].relation();
                    all.extend(sentence.governor(dependent).map(|head| arc(head, label)));
                }
            }
            let mut by_head: Vec<_> = all.iter().map(|arc| arc.head).zip(0..).collect();
            by_head.sort_unstable();
            Arcs { all, by_head }
        })
    }

    fn node(&self, id: Id) -> Option<usize> {
        if id.part == 0 {
            return id.word.checked_sub(1).filter(|&word| word < self.word_count());
        }
        let empty = self.sentence.surface.empty_nodes.iter().position(|own| own.id == id)?;
        Some(self.word_count() + empty)
    }
}
