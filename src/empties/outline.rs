//! A tree with what the decision trees ask of each node worked out once.

use super::vocabularies::RestorerVocabularies;
use crate::learn::Vocabulary;
use crate::treebank::{HeadTable, NodeId, PhraseTree};

/// Something to ask about a node. Its content word is its head word, but found past auxiliaries,
/// prepositions and complementisers.
#[derive(Clone, Copy)]
pub(super) enum Aspect {
    Label,
    Word,
    Tag,
    ContentWord,
    ContentTag,
    ContentEnding,
    Transitivity,
    AfterContent,
    FirstWord,
    FirstTag,
    LastWord,
    LastTag,
    FirstChild,
    LastChild,
    Children,
    Length,
}

const ASPECTS: usize = Aspect::Length as usize + 1;
/// Larger counts of a node's children and words are told as these.
pub(super) const MOST_CHILDREN: u16 = 8;
pub(super) const MOST_WORDS: u16 = 30;

/// The categories that shape the questions. Others are known only by their labels.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Category {
    Clause,
    Subordinate,
    VerbPhrase,
    NounPhrase,
    PrepositionalPhrase,
    Wh,
    Verb,
    Conjunction,
    #[default]
    Other,
}

impl Category {
    pub fn of(label: &str) -> Self {
        match label {
            "S" | "SQ" | "SINV" | "IP" => Self::Clause,
            "SBAR" | "SBARQ" | "CP" => Self::Subordinate,
            "VP" => Self::VerbPhrase,
            "NP" => Self::NounPhrase,
            "PP" => Self::PrepositionalPhrase,
            "CC" | "CONJP" => Self::Conjunction,
            _ if label.starts_with("WH") => Self::Wh,
            _ if label.starts_with("VB") => Self::Verb,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Default)]
struct Facts {
    aspects: [u16; ASPECTS],
    category: Category,
    head: Option<NodeId>,
    previous: Option<NodeId>,
    /// The highest node of which this one is a conjunct or an adjoined part.
    whole: Option<NodeId>,
    clause: Option<NodeId>,
    /// The nearest verb or `to` that governs this VP.
    auxiliary: Option<NodeId>,
}

pub(super) struct Outline<'t> {
    pub tree: &'t PhraseTree,
    pub vocabularies: &'t RestorerVocabularies,
    facts: Vec<Facts>,
    words: Vec<NodeId>,
}

impl<'t> Outline<'t> {
    pub fn new(tree: &'t PhraseTree, vocabularies: &'t RestorerVocabularies) -> Self {
        let facts = tree.nodes().map(|node| {
            let mut facts = Facts::default();
            facts.aspects[Aspect::Label as usize] = vocabularies.label(tree, node);
            if !tree.is_leaf(node) {
                facts.category = Category::of(tree.category(node));
            }
            facts
        });
        let mut outline =
            Self { tree, vocabularies, facts: facts.collect(), words: tree.word_nodes().collect() };
        let mut scratch = String::new();
        for node in tree.nodes().rev() {
            if tree.is_leaf(node) {
                outline.describe_leaf(node, &mut scratch);
            } else {
                outline.describe_bracket(node);
            }
        }
        tree.nodes().for_each(|node| outline.inherit(node));
        outline
    }

    fn describe_leaf(&mut self, leaf: NodeId, scratch: &mut String) {
        use Aspect::*;
        let entry = self.vocabularies.entry(self.tree, leaf, scratch);
        let above = self.tree.parent(leaf);
        let (tag, after) = (self.get(above, Label), self.get(self.next(above), Label));
        let aspects = &mut self.facts[leaf.index()].aspects;
        for (word_aspect, tag_aspect) in
            [(Word, Tag), (ContentWord, ContentTag), (FirstWord, FirstTag), (LastWord, LastTag)]
        {
            aspects[word_aspect as usize] = entry.word;
            aspects[tag_aspect as usize] = tag;
        }
        aspects[ContentEnding as usize] = entry.ending;
        aspects[Transitivity as usize] = entry.transitivity;
        aspects[AfterContent as usize] = after;
    }

    fn describe_bracket(&mut self, node: NodeId) {
        use Aspect::*;
        let tree = self.tree;
        let (first, mut last, mut count) = (tree.first_child(node), None, 0);
        for child in tree.children(node) {
            self.facts[child.index()].previous = last.replace(child);
            count += 1;
        }
        let head = if count > 1 { HeadTable::english().head_child(tree, node) } else { first };
        let child_in = |wanted: &[Category]| {
            tree.children(node).find(|&child| {
                wanted.contains(&self.category(child)) && !tree.span(child).is_empty()
            })
        };
        let content = match self.category(node) {
            Category::VerbPhrase => child_in(&[Category::VerbPhrase]),
            Category::Subordinate => child_in(&[Category::Clause]),
            Category::PrepositionalPhrase => child_in(&[Category::NounPhrase, Category::Clause]),
            _ => None,
        };
        let mut aspects = self.facts[node.index()].aspects;
        let sources: [(_, &[Aspect]); 4] = [
            (head, &[Word, Tag]),
            (
                content.or(head),
                &[ContentWord, ContentTag, ContentEnding, Transitivity, AfterContent],
            ),
            (first, &[FirstWord, FirstTag]),
            (last, &[LastWord, LastTag]),
        ];
        for (child, inherited) in sources {
            inherited.iter().for_each(|&aspect| aspects[aspect as usize] = self.get(child, aspect));
        }
        aspects[FirstChild as usize] = self.get(first, Label);
        aspects[LastChild as usize] = self.get(last, Label);
        aspects[Children as usize] = count.min(usize::from(MOST_CHILDREN)) as u16;
        aspects[Length as usize] = tree.span(node).len().min(usize::from(MOST_WORDS)) as u16;
        let facts = &mut self.facts[node.index()];
        (facts.aspects, facts.head) = (aspects, head);
    }

    fn inherit(&mut self, node: NodeId) {
        let parent = self.tree.parent(node);
        let label = self.get(node, Aspect::Label);
        let is_part = self.get(parent, Aspect::Label) == label
            && self.get(self.head(parent), Aspect::Label) == label;
        let whole = if is_part { self.whole(parent) } else { Some(node) };
        let clause =
            if self.category(node) == Category::Clause { Some(node) } else { self.clause(parent) };
        let auxiliary = match self.category(parent) {
            _ if is_part => self.auxiliary(parent),
            Category::VerbPhrase | Category::Clause => {
                self.head(parent).filter(|&head| self.tree.is_preterminal(head))
            }
            _ => None,
        };
        let facts = &mut self.facts[node.index()];
        (facts.whole, facts.clause, facts.auxiliary) = (whole, clause, auxiliary);
    }

    fn facts(&self, node: impl Into<Option<NodeId>>) -> Option<&Facts> {
        node.into().map(|node| &self.facts[node.index()])
    }

    pub fn get(&self, node: impl Into<Option<NodeId>>, aspect: Aspect) -> u16 {
        self.aspects(node.into())[aspect as usize]
    }

    pub fn aspects(&self, node: Option<NodeId>) -> &[u16; ASPECTS] {
        self.facts(node).map_or(&[Vocabulary::ABSENT; ASPECTS], |facts| &facts.aspects)
    }

    pub fn category(&self, node: impl Into<Option<NodeId>>) -> Category {
        self.facts(node).map_or(Category::Other, |facts| facts.category)
    }

    pub fn parent(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.tree.parent(node.into()?)
    }

    pub fn next(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.tree.next_sibling(node.into()?)
    }

    pub fn previous(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.facts(node)?.previous
    }

    pub fn head(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.facts(node)?.head
    }

    pub fn whole(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.facts(node)?.whole
    }

    /// The phrase that holds a node, past any coordination.
    pub fn governor(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.parent(self.whole(node))
    }

    /// The nearest clause at or above a node.
    pub fn clause(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.facts(node)?.clause
    }

    pub fn auxiliary(&self, node: impl Into<Option<NodeId>>) -> Option<NodeId> {
        self.facts(node)?.auxiliary
    }

    /// The first child in a category.
    pub fn child(&self, node: impl Into<Option<NodeId>>, category: Category) -> Option<NodeId> {
        self.tree.children(node.into()?).find(|&child| self.category(child) == category)
    }

    /// The last noun phrase before a clause's head.
    pub fn subject(&self, clause: impl Into<Option<NodeId>>) -> Option<NodeId> {
        let mut before =
            std::iter::successors(self.previous(self.head(clause)), |&node| self.previous(node));
        before.find(|&node| self.category(node) == Category::NounPhrase)
    }

    pub fn word_before(&self, position: usize) -> Option<NodeId> {
        self.words.get(position.checked_sub(1)?).copied()
    }

    pub fn word_after(&self, position: usize) -> Option<NodeId> {
        self.words.get(position).copied()
    }
}
