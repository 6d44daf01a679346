//! Splitting a sentence in two, and joining two into one.

use std::sync::Arc;

use super::apply::editable;
use crate::store::{StoreError, Treebank, Undo, Verdict};
use crate::treebank::edit::{joined, split};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::{Corpus, once_saved};
use crate::workbench::item;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::results::Results;
use crate::workbench::review::verdicts::review_of;

pub fn split_sentence(
    corpus: &Corpus,
    compare: &mut Compare,
    results: &Results,
    agenda: &mut Agenda,
) -> Outcome {
    let (working, sentence) = (editable(compare)?, compare.sentence);
    let word = item::span(&working.annotation, working.item).start;
    // Raw text is split as words, so that each half is parsed afresh.
    let own = corpus.annotation(sentence).filter(|own| own.words() == working.annotation.words());
    let halves = split(own.unwrap_or(&working.annotation), word)?;
    let verdict = if corpus.is_raw_text(sentence) { Verdict::Draft } else { Verdict::Correct };
    let [first, second] =
        halves.map(|half| review_of(corpus, compare, results, verdict, Arc::new(half)));
    renumber(agenda, "a split", move |treebank| treebank.split(sentence, first, second));
    agenda.then(|notices: &mut Notices| notices.say("Split the sentence in two"));
    Ok(())
}

pub fn join_sentences(
    corpus: &Corpus,
    compare: &Compare,
    results: &Results,
    agenda: &mut Agenda,
) -> Outcome {
    let sentence = compare.sentence;
    let [Some(first), Some(second)] = [sentence, sentence + 1].map(|at| corpus.annotation(at))
    else {
        return Err("There is no next sentence to join".into());
    };
    // Joining lines of raw text is not reviewing them.
    let are_reviewed = corpus.is_reviewed(sentence) && corpus.is_reviewed(sentence + 1);
    let is_draft = corpus.is_raw_text(sentence) && !are_reviewed;
    let verdict = if is_draft { Verdict::Draft } else { Verdict::Correct };
    let review = review_of(corpus, compare, results, verdict, Arc::new(joined(first, second)?));
    renumber(agenda, "a join", move |treebank| treebank.join(sentence, review));
    agenda.then(|notices: &mut Notices| notices.say("Joined the next sentence to this one"));
    Ok(())
}

/// Makes a change that renumbers the sentences. `what` names it for undo.
fn renumber(
    agenda: &mut Agenda,
    what: &'static str,
    change: impl FnOnce(&mut Treebank) -> Result<Undo, StoreError> + 'static,
) {
    let revise = move |corpus: &mut Corpus, compare: &Compare, agenda: &mut Agenda| {
        corpus.revise_undoably(compare, agenda, what, change)
    };
    once_saved(agenda, Call::new(revise));
}
