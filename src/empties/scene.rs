//! A decision about an empty node or a function tag, in the words of its sentence.

use std::sync::Arc;

use super::nodes;
use crate::learn::Scene;
use crate::treebank::{Label, NodeId, PhraseTree};
use crate::wording::{Mention, quoted_words};

/// The places of a table of features, and the node at each.
pub(super) type NamedNodes = Vec<(&'static str, Option<NodeId>)>;

/// These are called by their words alone, as the title has said what they are.
const PRINCIPALS: [&str; 2] = ["phrase", "candidate"];

pub(super) struct TreeScene {
    pub tree: Arc<PhraseTree>,
    /// For each candidate, or once for all the classes.
    pub nodes: Vec<NamedNodes>,
    /// What a choice means, given the candidate's node or the name of the class.
    pub outcome: fn(&PhraseTree, Option<NodeId>, &str) -> String,
}

fn quote(tree: &PhraseTree, node: NodeId) -> String {
    let is_empty = tree.span(node).is_empty();
    let leaves = tree
        .subtree(node)
        .filter(|&leaf| if is_empty { tree.is_leaf(leaf) } else { tree.is_word(leaf) });
    let spelled = |leaf| if is_empty { nodes::kind(tree.text(leaf)) } else { tree.text(leaf) };
    quoted_words(&leaves.map(spelled).collect::<Vec<_>>())
}

/// "the NP “the nets”", "the empty NP “*T*”", or for a word just the word.
pub(super) fn named(tree: &PhraseTree, node: NodeId) -> String {
    let label = Label::category_of(tree.text(node));
    match (tree.is_phrase(node), tree.span(node).is_empty()) {
        (true, true) => format!("the empty {label} {}", quote(tree, node)),
        (true, false) => format!("the {label} {}", quote(tree, node)),
        (false, true) => format!("the empty element {}", quote(tree, node)),
        (false, false) => quote(tree, node),
    }
}

/// What an inserted subtree is, from its brackets: "an empty NP (*T*)".
pub(super) fn inserted(brackets: &str) -> String {
    let words: Vec<_> = brackets.split([' ', '(', ')']).filter(|word| !word.is_empty()).collect();
    let is_element = |word: &&str| word.starts_with(['*', '0']);
    let elements: Vec<_> = words.iter().copied().filter(is_element).map(nodes::kind).collect();
    match words.first().filter(|label| label.starts_with(char::is_alphabetic)) {
        _ if elements.is_empty() => "no empty node".to_owned(),
        Some(label) => format!("an empty {} ({})", Label::category_of(label), elements.join(" ")),
        None => format!("the empty element {}", elements.join(" ")),
    }
}

impl TreeScene {
    fn node(&self, choice: u16, place: &str) -> Option<Option<NodeId>> {
        let nodes = self.nodes.get(usize::from(choice)).or(self.nodes.first())?;
        nodes.iter().find(|(name, _)| *name == place).map(|&(_, node)| node)
    }
}

impl Scene for TreeScene {
    fn outcome(&self, choice: u16, name: &str) -> String {
        (self.outcome)(&self.tree, self.node(choice, "candidate").flatten(), name)
    }

    fn mention(&self, choice: u16, place: &str) -> Mention {
        match (self.node(choice, place), PRINCIPALS.contains(&place)) {
            (None, _) => Mention::Unknown,
            (Some(None), true) => Mention::Name("no antecedent".to_owned()),
            (Some(None), false) => Mention::Absent,
            (Some(Some(node)), true) => Mention::Name(quote(&self.tree, node)),
            (Some(Some(node)), false) => Mention::Quote(quote(&self.tree, node)),
        }
    }

    /// The choice of no antecedent has a row too, but nothing in it is worth stating.
    fn fact(&self, choice: u16, feature: &str) -> Option<String> {
        let is_about_candidate =
            ["candidate", "fork", "branch"].iter().any(|place| feature.starts_with(place));
        (is_about_candidate && self.node(choice, "candidate") == Some(None)).then(String::new)
    }
}
