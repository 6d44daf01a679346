//! A tree between the steps of a rewrite, and what must hold of it at the end.

use std::borrow::Cow;

use super::RewriteError;
use crate::formats::Format;
use crate::treebank::{Annotation, Dialect, NodeId, PhraseTree};

/// Tsurgeon knows no words: a node with nothing below it is a leaf. So a bracket that loses its
/// children becomes a leaf, and a later step may fill it or remove it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage<'t> {
    pub tree: Cow<'t, PhraseTree>,
    /// The leaves that were brackets.
    pub emptied: Vec<NodeId>,
    /// A word that was given children, and so became a label.
    pub lost_word: Option<String>,
}

impl<'t> Stage<'t> {
    pub fn new(tree: &'t PhraseTree) -> Self {
        Self { tree: Cow::Borrowed(tree), emptied: Vec::new(), lost_word: None }
    }

    pub fn into_tree(self) -> PhraseTree {
        match self.tree.dialect() {
            Dialect::Negra => self.tree.as_negra(),
            _ => self.tree.into_owned(),
        }
    }

    /// What makes the result unfit for a treebank, though it can be written. It is an error if it
    /// cannot even be that.
    pub fn flaw(&self, before: &PhraseTree) -> Result<Option<String>, RewriteError> {
        let after = &*self.tree;
        if after.word_count() == 0 && before.word_count() > 0 {
            return Err(RewriteError::Broken("no word would be left".into()));
        }
        let untagged = |tree: &PhraseTree| {
            tree.nodes().find(|&node| tree.is_leaf(node) && tree.tag(node).is_none())
        };
        let had_untagged = || untagged(before).is_some();
        let flaw = if let Some(&bracket) = self.emptied.first() {
            let advice = "`prune` and `moveprune` remove such brackets";
            Some(format!("`{}` would have nothing in it; {advice}", after.text(bracket)))
        } else if let Some(word) = &self.lost_word {
            Some(format!("the word `{word}` cannot have children"))
        } else if let Some(leaf) = untagged(after).filter(|_| !had_untagged()) {
            Some(format!("`{}` would have no tag of its own", after.text(leaf)))
        } else if had_untagged() {
            None
        } else {
            return Ok(None);
        };
        // A leaf at the front of a bracket without a label would be read as its label.
        match Format::Penn.read_sentence(&after.to_string()) {
            Ok(Some(Annotation::Phrases(read))) if read.to_string() == after.to_string() => {
                Ok(flaw)
            }
            _ => Err(RewriteError::Broken(flaw.unwrap_or("it could not be read back".into()))),
        }
    }
}
