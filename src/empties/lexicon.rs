//! The labels and words that the decision trees can ask about.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::nodes;
use crate::learn::{Values, Vocabulary};
use crate::tagging::ending;
use crate::treebank::{Label, NodeId, PhraseTree};

const MOST_STEMS: usize = 3000;
const ENDING_LETTERS: usize = 3;
/// How many steps the share of a verb's uses with an object is cut into.
const TRANSITIVITY_STEPS: u32 = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Lexicon {
    /// Categories, tags and the kinds of empty node.
    pub labels: Arc<Vocabulary>,
    stems: Vocabulary,
    /// Each stem's commonest spelling, which is how questions name it.
    pub words: Arc<Vocabulary>,
    pub endings: Arc<Vocabulary>,
    /// For each stem, a step of [`transitivity_scale`].
    transitivity: Vec<u8>,
}

/// What the lexicon knows of one leaf.
pub(super) struct Entry {
    pub word: u16,
    pub ending: u16,
    pub transitivity: u16,
}

impl Lexicon {
    pub fn learn(trees: &[&PhraseTree]) -> Self {
        let all_nodes = || trees.iter().flat_map(|&tree| tree.nodes().map(move |node| (tree, node)));
        let labels =
            all_nodes().filter(|&(tree, node)| !tree.is_word(node)).map(|(tree, node)| label(tree, node));
        let mut spellings = FxHashMap::<(&str, &str), u32>::default();
        for (tree, leaf) in all_nodes().filter(|&(tree, node)| tree.is_leaf(node)) {
            *spellings.entry(spelling(tree, leaf)).or_default() += 1;
        }
        // For each stem: its count, and the count and text of its commonest spelling.
        let mut stems = BTreeMap::<String, (u32, (u32, &str))>::new();
        for (&(word, tag), &count) in &spellings {
            let mut text = String::new();
            stem(word, tag, &mut text);
            let (total, commonest) = stems.entry(text).or_default();
            *total += count;
            *commonest = (count, word).max(*commonest);
        }
        let mut stems: Vec<_> = stems.into_iter().collect();
        stems.sort_by_key(|&(_, (total, _))| std::cmp::Reverse(total));
        let endings =
            Vocabulary::frequent(stems.iter().map(|(text, _)| ending(text, ENDING_LETTERS)), 3, 250);
        stems.truncate(MOST_STEMS);
        let objects = object_counts(trees);
        let transitivity = stems.iter().map(|(text, _)| match objects.get(text) {
            Some(&(objects, uses)) if uses >= 4 => 1 + (TRANSITIVITY_STEPS * objects / (uses + 1)) as u8,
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
        stem(word, tag, scratch);
        let word = self.stems.value(scratch);
        let transitivity = self.transitivity.get(usize::from(word)).map_or(0, |&step| step.into());
        Entry { word, ending: self.endings.value(ending(scratch, ENDING_LETTERS)), transitivity }
    }
}

pub(super) fn transitivity_scale() -> Values {
    let steps = (1..=TRANSITIVITY_STEPS).map(|step| format!("{}%", 100 * step / TRANSITIVITY_STEPS));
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

pub(super) fn is_auxiliary(stem: &str) -> bool {
    matches!(stem, "be" | "have" | "do")
}

/// Replaces `stem` with what the forms of an English verb or noun have in common.
pub(super) fn stem(word: &str, tag: &str, stem: &mut String) {
    stem.clear();
    stem.push_str(word);
    stem.make_ascii_lowercase();
    let is_verb = tag.starts_with("VB");
    let auxiliary = match stem.as_str() {
        _ if !is_verb => None,
        "be" | "is" | "are" | "am" | "was" | "were" | "been" | "being" | "'s" | "'re" | "'m" => Some("be"),
        "have" | "has" | "had" | "having" | "'ve" | "'d" => Some("have"),
        "do" | "does" | "did" => Some("do"),
        _ => None,
    };
    if let Some(auxiliary) = auxiliary {
        return stem.replace_range(.., auxiliary);
    }
    let mut strip = |suffix: &str| {
        let fits = stem.len() >= suffix.len() + 2 && stem.ends_with(suffix);
        stem.truncate(stem.len() - if fits { suffix.len() } else { 0 });
    };
    match tag {
        "VBZ" | "NNS" => strip("s"),
        "VBD" | "VBN" => strip("ed"),
        "VBG" => strip("ing"),
        "VB" | "VBP" | "NN" => {}
        _ => return,
    }
    match *stem.as_bytes() {
        [_, _, .., b'i', b'e'] => stem.replace_range(stem.len() - 2.., "y"),
        [_, _, .., b'i'] if is_verb => stem.replace_range(stem.len() - 1.., "y"),
        [_, _, .., b'e'] if is_verb => _ = stem.pop(),
        [_, .., a, b] if is_verb && a == b && a.is_ascii() => _ = stem.pop(),
        _ => {}
    }
}

/// For each verb's stem, how often an NP without function tags follows it, and how often it occurs.
pub(super) fn object_counts(trees: &[&PhraseTree]) -> BTreeMap<String, (u32, u32)> {
    let mut counts = BTreeMap::<String, (u32, u32)>::new();
    for &tree in trees {
        for verb in
            tree.nodes().filter(|&node| tree.is_preterminal(node) && tree.text(node).starts_with("VB"))
        {
            let next = tree.next_sibling(verb).map(|next| Label::parse(tree.text(next)));
            let mut text = String::new();
            stem(tree.text(NodeId::new(verb.index() + 1)), tree.text(verb), &mut text);
            let (objects, uses) = counts.entry(text).or_default();
            *objects +=
                u32::from(next.is_some_and(|next| next.category == "NP" && next.functions.is_empty()));
            *uses += 1;
        }
    }
    counts
}
