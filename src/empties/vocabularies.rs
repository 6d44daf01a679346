//! The labels and words that the decision trees can ask about.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nodes;
use super::stems::{Stemmer, object_counts};
use crate::learn::{Values, Vocabulary};
use crate::stored::{self, Column};
use crate::tagging::ending;
use crate::treebank::{Label, NodeId, PhraseTree};

/// The trees score no higher with the other stemmer, and stored models rely on this one.
const STEMMER: Stemmer = Stemmer::Endings;
const MOST_STEMS: usize = 3000;
const ENDING_LETTERS: usize = 3;
/// How many steps the share of a verb's uses with an object is cut into.
const TRANSITIVITY_STEPS: u32 = 5;

#[derive(Clone, Debug)]
pub(super) struct RestorerVocabularies {
    /// Categories, tags and the kinds of empty node.
    pub labels: Arc<Vocabulary>,
    stems: Vocabulary,
    /// Each stem's commonest spelling, which is how questions name it.
    pub words: Arc<Vocabulary>,
    pub endings: Arc<Vocabulary>,
    /// For each stem, a step of [`transitivity_scale`].
    transitivity: Vec<u8>,
}

/// What the vocabulary knows of one leaf.
pub(super) struct Entry {
    pub word: u16,
    pub ending: u16,
    pub transitivity: u16,
}

impl RestorerVocabularies {
    pub fn learn(trees: &[&PhraseTree]) -> Self {
        let all_nodes =
            || trees.iter().flat_map(|&tree| tree.nodes().map(move |node| (tree, node)));
        let labels = all_nodes()
            .filter(|&(tree, node)| !tree.is_word(node))
            .map(|(tree, node)| label(tree, node));
        let mut spellings = FxHashMap::<(&str, &str), u32>::default();
        for (tree, leaf) in all_nodes().filter(|&(tree, node)| tree.is_leaf(node)) {
            *spellings.entry(spelling(tree, leaf)).or_default() += 1;
        }
        // For each stem: its count, and the count and text of its commonest spelling.
        let mut stems = BTreeMap::<String, (u32, (u32, &str))>::new();
        for (&(word, tag), &count) in &spellings {
            let mut text = String::new();
            STEMMER.stem(word, tag, &mut text);
            let (total, commonest) = stems.entry(text).or_default();
            *total += count;
            *commonest = (count, word).max(*commonest);
        }
        let mut stems: Vec<_> = stems.into_iter().collect();
        stems.sort_by_key(|&(_, (total, _))| std::cmp::Reverse(total));
        let endings = Vocabulary::frequent(
            stems.iter().map(|(text, _)| ending(text, ENDING_LETTERS)),
            3,
            250,
        );
        stems.truncate(MOST_STEMS);
        let objects = object_counts(trees, STEMMER);
        let transitivity = stems.iter().map(|(text, _)| match objects.get(text) {
            Some(&(objects, uses)) if uses >= 4 => {
                1 + (TRANSITIVITY_STEPS * objects / (uses + 1)) as u8
            }
            _ => 0,
        });
        Self {
            labels: Arc::new(Vocabulary::frequent(labels, 1, 1000)),
            words: Arc::new(Vocabulary::values(stems.iter().map(|(_, (_, (_, word)))| *word))),
            endings: Arc::new(endings),
            transitivity: (0..Vocabulary::RESERVED).map(|_| 0).chain(transitivity).collect(),
            stems: Vocabulary::values(stems.into_iter().map(|(text, _)| text)),
        }
    }

    pub fn label(&self, tree: &PhraseTree, node: NodeId) -> u16 {
        if tree.is_word(node) { Vocabulary::OTHER } else { self.labels.value(label(tree, node)) }
    }

    pub fn entry(&self, tree: &PhraseTree, leaf: NodeId, scratch: &mut String) -> Entry {
        let (word, tag) = spelling(tree, leaf);
        STEMMER.stem(word, tag, scratch);
        let word = self.stems.value(scratch);
        let transitivity = self.transitivity.get(usize::from(word)).map_or(0, |&step| step.into());
        Entry { word, ending: self.endings.value(ending(scratch, ENDING_LETTERS)), transitivity }
    }
}

pub(super) fn transitivity_scale() -> Values {
    let steps =
        (1..=TRANSITIVITY_STEPS).map(|step| format!("{}%", 100 * step / TRANSITIVITY_STEPS));
    Values::scale(std::iter::once(Values::UNKNOWN.to_owned()).chain(steps))
}

fn label(tree: &PhraseTree, node: NodeId) -> &str {
    if node == tree.root() {
        "(the top)"
    } else if tree.is_leaf(node) {
        nodes::kind(tree.text(node))
    } else if tree.span(node).is_empty() {
        Label::category_of(tree.text(node))
    } else {
        tree.category(node)
    }
}

fn spelling(tree: &PhraseTree, leaf: NodeId) -> (&str, &str) {
    let text = tree.text(leaf);
    (if tree.is_word(leaf) { text } else { nodes::kind(text) }, tree.tag(leaf).unwrap_or(""))
}

impl RestorerVocabularies {
    pub fn to_stored(&self) -> stored::RestorerVocabularies {
        stored::RestorerVocabularies {
            labels: self.labels.to_stored(),
            stems: self.stems.to_stored(),
            words: self.words.to_stored(),
            endings: self.endings.to_stored(),
            transitivity: Column(self.transitivity.clone()),
        }
    }

    pub fn from_stored(stored: stored::RestorerVocabularies) -> Self {
        Self {
            labels: Vocabulary::from_stored(stored.labels),
            words: Vocabulary::from_stored(stored.words),
            endings: Vocabulary::from_stored(stored.endings),
            stems: Vocabulary::of(stored.stems),
            transitivity: stored.transitivity.0,
        }
    }
}
