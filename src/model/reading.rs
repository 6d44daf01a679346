//! Divides running text into the sentences that a model analyses.

use super::pipeline::Model;
use crate::formats::running_text::{TextSentence, sentences_by_rules};
use crate::treebank::dependency::UnitKind;

/// A sentence of running text.
pub(crate) enum Found {
    /// It is left to the model's own reading of one line.
    Line(String),
    /// It is to be analysed as CoNLL-U, which keeps how it was written.
    Words(TextSentence),
}

impl Model {
    /// Rules do it for a model that has not learned where sentences end.
    pub(crate) fn sentences_of(&self, paragraph: &str) -> Vec<Found> {
        if let Some(segmenter) = self.segmenter() {
            return segmenter.segment(paragraph, false).into_iter().map(Found::Words).collect();
        }
        let links_words = self.dependency_parser().is_some_and(|own| own.kind() == UnitKind::Word);
        let found = |text: &str| match links_words {
            true => Found::Words(TextSentence::by_rules(text)),
            false => Found::Line(text.to_owned()),
        };
        sentences_by_rules(paragraph).into_iter().map(found).collect()
    }

    /// A line as one sentence, if the model has learned where tokens end and the line has any.
    pub(crate) fn tokens_of(&self, line: &str) -> Option<TextSentence> {
        self.segmenter()?.segment(line, true).pop()
    }
}
