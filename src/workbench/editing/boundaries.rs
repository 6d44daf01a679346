//! Splitting a sentence in two, and joining two into one.

use std::sync::Arc;

use crate::store::Verdict;
use crate::treebank::edit::{joined, split};
use crate::workbench::{Outcome, Workbench, item};

impl Workbench {
    pub(in crate::workbench) fn split_sentence(&mut self) -> Outcome {
        let (working, sentence) = (self.editable()?, self.compare.sentence);
        let word = item::span(&working.annotation, working.item).start;
        // Raw text is split as words, so that each half is parsed afresh.
        let whole = self
            .annotation(sentence)
            .filter(|own| own.words() == working.annotation.words())
            .unwrap_or(&working.annotation);
        let verdict = if self.is_raw_text(sentence) { Verdict::Draft } else { Verdict::Correct };
        let [first, second] = split(whole, word)?.map(|half| self.review_of(verdict, Some(Arc::new(half))));
        self.require_saved()?;
        let undo = self.revise(|treebank| treebank.split(sentence, first, second))?;
        self.remember("a split", undo, 0);
        self.say("Split the sentence in two")
    }

    pub(in crate::workbench) fn join_sentences(&mut self) -> Outcome {
        let sentence = self.compare.sentence;
        let (Some(first), Some(second)) = (self.annotation(sentence), self.annotation(sentence + 1)) else {
            return Err("There is no next sentence to join".into());
        };
        let review = self.review_of(Verdict::Correct, Some(Arc::new(joined(first, second)?)));
        self.require_saved()?;
        let undo = self.revise(|treebank| treebank.join(sentence, review))?;
        self.remember("a join", undo, 0);
        self.say("Joined the next sentence to this one")
    }
}
