//! Auxiliary and transitivity labels (section 2.1).

use crate::empties::stems::{Stemmer, is_auxiliary, object_counts};
use crate::learn::Vocabulary;
use crate::treebank::{NodeId, PhraseTree};

#[derive(Clone, Debug)]
pub(super) struct Verbs {
    pub stemmer: Stemmer,
    pub transitive: Vocabulary,
}

impl Verbs {
    pub fn learn(trees: &[&PhraseTree]) -> Self {
        let stemmer = Stemmer::Inflections;
        let counts = object_counts(trees, stemmer).into_iter();
        let transitive =
            counts.filter(|(_, (objects, uses))| 2 * objects >= *uses).map(|(stem, _)| stem);
        Self { stemmer, transitive: Vocabulary::of(transitive) }
    }

    /// Adds to `text` the label by which patterns know a node.
    pub fn write_label(&self, tree: &PhraseTree, node: NodeId, text: &mut String) {
        let label = if node == tree.root() { "ROOT" } else { tree.category(node) };
        if !(label.starts_with("VB") && tree.is_preterminal(node)) {
            return text.push_str(label);
        }
        let mut word = String::new();
        self.stemmer.stem(tree.text(NodeId::new(node.index() + 1)), label, &mut word);
        if is_auxiliary(&word) {
            return text.push_str(if label == "VBG" { "AUXG" } else { "AUX" });
        }
        text.push_str(label);
        if self.transitive.id(&word).is_some() {
            text.push_str("_t");
        }
    }
}
