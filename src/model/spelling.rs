//! Round brackets, which Penn trees must escape and other treebanks spell plainly.

use std::borrow::Cow;

use super::Model;
use crate::treebank::{Annotation, AnnotationKind, TaggedWord, escape_brackets, unescape_brackets};

impl Model {
    /// A word or tag as the model's treebank would spell it.
    pub(super) fn spell(&self, word: &str) -> String {
        let escapes = self.provenance().kind == AnnotationKind::Phrases
            || self.tagger().is_some_and(|tagger| tagger.knows("-LRB-"));
        if escapes {
            escape_brackets(&word.replace(' ', "\u{a0}"))
        } else {
            unescape_brackets(word)
        }
    }

    /// A tree or graph of the model's own kind, or else just the words and tags, spelled its way.
    pub(crate) fn respelled<'a>(&self, sentence: &'a Annotation) -> Cow<'a, Annotation> {
        if sentence.kind() == self.provenance().kind && sentence.kind() != AnnotationKind::Tagged {
            return Cow::Borrowed(sentence);
        }
        let respell =
            |TaggedWord { word, tag }| TaggedWord::new(self.spell(&word), self.spell(&tag));
        Cow::Owned(match sentence.tagged_words() {
            Some(words) => Annotation::Tagged(words.into_iter().map(respell).collect()),
            None => Annotation::Words(
                sentence.words().into_iter().map(|word| self.spell(word)).collect(),
            ),
        })
    }
}
