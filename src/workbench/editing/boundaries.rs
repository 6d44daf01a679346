//! Splitting a sentence in two, and joining two into one.

use std::sync::Arc;

use super::apply::editable;
use crate::store::{StoreError, Treebank, Undo, Verdict};
use crate::treebank::Annotation;
use crate::treebank::dependency::comments::{Comments, ID, is_translation, key};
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

/// The comments of a sentence of CoNLL-U that has any.
fn comments_of(corpus: &Corpus, sentence: usize, annotation: &Annotation) -> Option<Comments> {
    let graph = annotation.dependencies().filter(|graph| graph.is_described())?;
    Some(corpus.treebank.comments(sentence, graph))
}

fn set_comments(annotation: &mut Annotation, comments: Comments) {
    if let Annotation::Dependencies(graph) = annotation {
        *graph = graph.clone().with_comments(comments);
    }
}

/// The names of some comments, for a message.
fn keys<'a>(lines: impl Iterator<Item = &'a String>) -> Option<String> {
    Some(Vec::from_iter(lines.map(|line| key(line))).join(", ")).filter(|keys| !keys.is_empty())
}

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
    let whole = own.unwrap_or(&working.annotation);
    let (mut halves, mut said) = (split(whole, word)?, "Split the sentence in two".to_owned());
    if let Some(comments) = comments_of(corpus, sentence, whole) {
        let id = comments.get(ID).map(|id| corpus.treebank.free_id(sentence, id));
        let parts = comments.split(id.as_deref().unwrap_or_default());
        said.extend(id.map(|id| format!("; the second is {id}")));
        let is_undivided = |line: &&String| is_translation(line) && comments.lines.contains(line);
        if let Some(keys) = keys(parts[0].lines.iter().filter(is_undivided)) {
            said += &format!(". The first keeps all of {keys}; # edits comments");
        }
        halves.iter_mut().zip(parts).for_each(|(half, part)| set_comments(half, part));
    }
    let verdict = if corpus.is_raw_text(sentence) { Verdict::Draft } else { Verdict::Correct };
    let [first, second] =
        halves.map(|half| review_of(corpus, compare, results, verdict, Arc::new(half)));
    renumber(agenda, "a split", move |treebank| treebank.split(sentence, first, second));
    agenda.then(move |notices: &mut Notices| notices.say(said));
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
    let (mut both, mut said) =
        (joined(first, second)?, "Joined the next sentence to this one".to_owned());
    let comments =
        comments_of(corpus, sentence, first).zip(comments_of(corpus, sentence + 1, second));
    if let Some((comments, dropped)) = comments.map(|(own, next)| own.followed_by(&next)) {
        said.extend(keys(dropped.iter()).map(|keys| format!(", with its comments but for {keys}")));
        set_comments(&mut both, comments);
    }
    let review = review_of(corpus, compare, results, verdict, Arc::new(both));
    renumber(agenda, "a join", move |treebank| treebank.join(sentence, review));
    agenda.then(move |notices: &mut Notices| notices.say(said));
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
