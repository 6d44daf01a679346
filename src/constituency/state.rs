//! Parse states. A state is one node of an arena, linked to the nodes on its left and below it,
//! so rival states share everything that they have in common.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::derivation::{Extension, Step};
use super::sentence::{Sentence, probability_step};
use super::vocabularies::PhraseVocabularies;
use crate::learn::Vocabulary;

/// A node's index in its arena. Node 0 stands for nothing, and the unparsed words follow it.
pub(super) type Place = u32;

/// The most unary phrases that a parser stacks over one span.
pub(super) const MOST_UNARIES: u8 = 3;

/// What is to be decided next about a state's node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Tag,
    Extend,
    Label,
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct State {
    pub node: Place,
    pub phase: Phase,
}

/// The ways from one node to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    /// The nearest node to the left that has no parent yet, or had none when this node was made.
    Left,
    /// The same, only if it has the same parent.
    Sister,
    /// The first child of the open phrase that the node is in, or may yet join.
    Opener,
    FirstChild,
    SecondChild,
    LastChild,
    HeadChild,
    HeadWord,
    FirstWord,
    LastWord,
    WordBefore,
    WordAfter,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    links: [Place; 12],
    /// Equal for two states whose unfinished parts are the same.
    pub signature: u64,
    /// The positions of the first word, the last and the head.
    pub first: u16,
    pub last: u16,
    pub head: u16,
    pub label: u16,
    /// The head word's tag, and the step of the tagger's probability for it.
    pub tag: u16,
    pub sureness: u16,
    /// 0 until it is decided, then one more than the extension.
    pub extension: u16,
    pub children: u16,
    /// The labels of the open phrase up to this node, and how many there are.
    pub sequence: u16,
    pub position: u16,
    /// How many phrases are open on its left.
    pub depth: u16,
    pub unaries: u8,
}

impl Node {
    /// Whether this is a phrase that has its label and no extension yet.
    pub fn awaits_scoring(&self) -> bool {
        self.children > 0 && self.label != Vocabulary::ABSENT && self.extension == 0
    }
}

impl std::ops::Index<Link> for Node {
    type Output = Place;

    #[inline]
    fn index(&self, link: Link) -> &Place {
        &self.links[link as usize]
    }
}

impl std::ops::IndexMut<Link> for Node {
    fn index_mut(&mut self, link: Link) -> &mut Place {
        &mut self.links[link as usize]
    }
}

/// The commonest ways for a phrase's children to begin, as a trie over their symbols.
#[derive(Clone, Debug, Default)]
pub(super) struct Sequences {
    pub names: Arc<Vocabulary>,
    /// For each listed sequence, the one that it extends and the symbol that it adds.
    pub edges: Vec<(u16, u16)>,
    next: OnceLock<FxHashMap<(u16, u16), u16>>,
}

impl Sequences {
    const LIMIT: usize = 600;

    /// From the children of every phrase, in reading order. `name` writes a sequence out.
    pub fn new(phrases: &[Vec<u16>], name: impl Fn(&[u16]) -> String) -> Self {
        let mut counts = FxHashMap::<&[u16], u32>::default();
        for children in phrases {
            (1..=children.len().min(12))
                .for_each(|length| *counts.entry(&children[..length]).or_default() += 1);
        }
        let mut counted: Vec<_> = counts.into_iter().collect();
        counted.sort_unstable_by_key(|&(sequence, count)| (std::cmp::Reverse(count), sequence));
        counted.truncate(Self::LIMIT);
        let ids: FxHashMap<_, _> =
            counted.iter().map(|&(sequence, _)| sequence).zip(Vocabulary::RESERVED..).collect();
        let edges = counted.iter().filter_map(|(sequence, _)| sequence.split_last());
        Self {
            names: Arc::new(Vocabulary::values(counted.iter().map(|(sequence, _)| name(sequence)))),
            edges: edges
                .map(|(&last, rest)| (ids.get(rest).copied().unwrap_or(Vocabulary::ABSENT), last))
                .collect(),
            next: OnceLock::new(),
        }
    }

    pub fn from_stored(names: Vec<String>, edges: Vec<(u16, u16)>) -> Self {
        Self { names: Vocabulary::from_stored(names), edges, next: OnceLock::new() }
    }

    fn extended(&self, sequence: u16, symbol: u16) -> u16 {
        let next = self.next.get_or_init(|| {
            self.edges.iter().copied().zip(Vocabulary::RESERVED..u16::MAX).collect()
        });
        next.get(&(sequence, symbol)).copied().unwrap_or(Vocabulary::OTHER)
    }
}

/// All the nodes made while parsing one sentence.
pub(super) struct Arena<'a> {
    pub sentence: &'a Sentence,
    pub nodes: Vec<Node>,
    vocabularies: &'a PhraseVocabularies,
    sequences: &'a Sequences,
    is_mirrored: bool,
}

impl<'a> Arena<'a> {
    pub fn new(
        sentence: &'a Sentence,
        vocabularies: &'a PhraseVocabularies,
        sequences: &'a Sequences,
        is_mirrored: bool,
    ) -> Self {
        let mut nodes = Vec::with_capacity(24 * sentence.len());
        nodes.push(Node::default());
        for (position, word) in (1..).zip(&sentence.words[1..=sentence.len()]) {
            let (at, tag) = (position as u16, word.guess);
            let sureness =
                word.tags.first().map_or(0, |&(_, probability)| probability_step(probability));
            let mut node = Node {
                first: at,
                last: at,
                head: at,
                label: tag,
                tag,
                sureness,
                ..Node::default()
            };
            [node[Link::HeadWord], node[Link::FirstWord], node[Link::LastWord]] = [position; 3];
            node[Link::WordBefore] = position - 1;
            node[Link::WordAfter] =
                if (position as usize) < sentence.len() { position + 1 } else { 0 };
            nodes.push(node);
        }
        Self { sentence, nodes, vocabularies, sequences, is_mirrored }
    }

    #[inline]
    pub fn node(&self, place: Place) -> &Node {
        &self.nodes[place as usize]
    }

    /// The state before any step. The sentence has at least one word.
    pub fn start(&mut self) -> State {
        self.shift(1, 0)
    }

    /// Whether an extension can still lead to a whole tree.
    pub fn allows(&self, state: State, extension: Extension) -> bool {
        let node = self.node(state.node);
        let (words_remain, phrase_is_open) = (node[Link::WordAfter] != 0, node[Link::Left] != 0);
        match extension {
            Extension::Right => words_remain,
            Extension::Up => words_remain && phrase_is_open,
            Extension::Left => phrase_is_open,
            Extension::Unary => node.unaries < MOST_UNARIES,
            Extension::Root => !words_remain && !phrase_is_open,
        }
    }

    pub fn apply(&mut self, state: State, step: Step<u16>) -> State {
        let mut node = *self.node(state.node);
        match step {
            Step::Tag(tag) => {
                let tags = &self.sentence.words[usize::from(node.head)].tags;
                let probability =
                    tags.iter().find(|&&(other, _)| other == tag).map_or(0.0, |&(_, p)| p);
                (node.tag, node.sureness) = (tag, probability_step(probability));
                [node[Link::HeadWord], node[Link::FirstWord], node[Link::LastWord]] =
                    [self.nodes.len() as Place; 3];
                self.name(node, tag)
            }
            Step::Label(label) => {
                node[Link::HeadChild] = self.head_child(&node, label);
                let child = self.node(node[Link::HeadChild]);
                (node.head, node.tag, node.sureness) = (child.head, child.tag, child.sureness);
                node[Link::HeadWord] = child[Link::HeadWord];
                self.name(node, label)
            }
            Step::Extend(extension) => self.extend(node, extension),
        }
    }

    fn push(&mut self, node: Node, phase: Phase) -> State {
        self.nodes.push(node);
        State { node: self.nodes.len() as Place - 1, phase }
    }

    /// Takes up the word at `position`, with the node `left` beside it.
    fn shift(&mut self, position: Place, left: Place) -> State {
        let mut node = *self.node(position);
        self.set_beside(&mut node, left);
        node[Link::WordBefore] = self.node(left)[Link::LastWord];
        node.signature = self.node(left).signature;
        self.push(node, Phase::Tag)
    }

    fn set_beside(&self, node: &mut Node, left: Place) {
        let beside = self.node(left);
        (node[Link::Left], node[Link::Opener]) = (left, beside[Link::Opener]);
        node.depth = beside.depth + u16::from(beside.position == 1);
        node.position = beside.position + 1;
    }

    fn name(&mut self, mut node: Node, label: u16) -> State {
        let left = self.node(node[Link::Left]);
        node.label = label;
        node.sequence = self.sequences.extended(left.sequence, label);
        let parts = packed([label, node.tag, node.head, node.last]);
        // A stack of only children stays in view, since a constraint may ask for any of its labels.
        let below = if node.children == 1 { self.node(node[Link::LastChild]).signature } else { 0 };
        node.signature = mix(mix(left.signature, parts), below);
        self.push(node, Phase::Extend)
    }

    fn extend(&mut self, mut node: Node, extension: Extension) -> State {
        let place = self.nodes.len() as Place;
        node.extension = 1 + extension as u16;
        node.signature = mix(node.signature, u64::from(node.extension));
        if matches!(extension, Extension::Up | Extension::Left) {
            node[Link::Sister] = node[Link::Left];
        } else {
            (node[Link::Opener], node.position) = (place, 1);
            node.sequence = self.sequences.extended(Vocabulary::ABSENT, node.label);
        }
        let extended = self.push(node, Phase::Done);
        match extension {
            Extension::Root => extended,
            Extension::Right | Extension::Up => self.shift(node[Link::WordAfter], place),
            Extension::Left | Extension::Unary => self.close(place),
        }
    }

    /// Makes the phrase that ends with this child. Until it has a label, that child is its head.
    fn close(&mut self, last_child: Place) -> State {
        let last = self.node(last_child);
        let first = self.node(last[Link::Opener]);
        let mut node = Node {
            first: first.first,
            children: last.position,
            unaries: if last.position == 1 { last.unaries.saturating_add(1) } else { 0 },
            label: Vocabulary::ABSENT,
            extension: 0,
            sequence: Vocabulary::ABSENT,
            ..*last
        };
        node[Link::Sister] = 0;
        node[Link::FirstChild] = last[Link::Opener];
        node[Link::SecondChild] =
            self.children(last_child).find(|&child| self.node(child).position == 2).unwrap_or(0);
        [node[Link::LastChild], node[Link::HeadChild]] = [last_child; 2];
        (node[Link::FirstWord], node[Link::WordBefore]) =
            (first[Link::FirstWord], first[Link::WordBefore]);
        self.set_beside(&mut node, first[Link::Left]);
        self.push(node, Phase::Label)
    }

    /// A child and its earlier sisters, nearest first.
    pub fn children(&self, last_child: Place) -> impl Iterator<Item = Place> {
        std::iter::successors(Some(last_child), |&child| Some(self.node(child)[Link::Sister]))
            .take_while(|&child| child != 0)
    }

    fn head_child(&self, phrase: &Node, label: u16) -> Place {
        let order = |&child: &Place| {
            let child = self.node(child);
            let (rank, from_right) = self.vocabularies.head_rank(label, child.label);
            (
                rank,
                if from_right == self.is_mirrored {
                    child.position
                } else {
                    u16::MAX - child.position
                },
            )
        };
        self.children(phrase[Link::LastChild]).min_by_key(order).unwrap_or(0)
    }
}

#[inline]
pub(super) fn packed(parts: [u16; 4]) -> u64 {
    parts.iter().fold(0, |all, &part| all << 16 | u64::from(part))
}

#[inline]
pub(super) fn mix(hash: u64, value: u64) -> u64 {
    let mixed = (hash.rotate_left(23) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 29
}
