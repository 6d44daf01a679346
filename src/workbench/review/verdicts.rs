//! Accepting, flagging and skipping sentences, and journalling their new versions.

use std::sync::Arc;

use super::pace::Pace;
use crate::store::{ADJUDICATED, Opinion, Review, Verdict};
use crate::treebank::Annotation;
use crate::treebank::edit::{Edit, Version, adopted};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::comparing::repairs::Repairs;
use crate::workbench::corpus::Corpus;
use crate::workbench::item;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups, Prompt};
use crate::workbench::predictions::Predictions;
use crate::workbench::queue::Queue;
use crate::workbench::results::Results;
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::wording::thousands;

/// From this many columns on, the header shows the pace at all times, so no message need.
const COLUMNS_FOR_PACE: usize = 140;

/// A review of the sentence on screen that keeps the note of where its tree began.
pub fn review_of(
    corpus: &Corpus,
    compare: &Compare,
    results: &Results,
    verdict: Verdict,
    annotation: Arc<Annotation>,
) -> Review {
    let comment = if results.is_disputed(compare.sentence) { ADJUDICATED } else { "" };
    Review {
        verdict,
        annotation: Some(annotation),
        from_parser: corpus.is_from_parser(compare.sentence) || compare.starts_from_parse,
        comment: comment.to_owned(),
    }
}

/// Journals a new version of the sentence on screen, and moves the cursor to its item. `what` names
/// the change for undo.
pub fn record_version(
    corpus: &mut Corpus,
    compare: &Compare,
    results: &Results,
    notices: &mut Notices,
    agenda: &mut Agenda,
    (what, Version { annotation, item }): (&'static str, Version),
) -> Outcome {
    let verdict = corpus.verdict_on_edit(compare.sentence);
    let review = review_of(corpus, compare, results, verdict, annotation);
    corpus.record(compare, notices, agenda, what, Some(review), item)?;
    agenda.then(move |compare: &mut Compare| compare.put_cursor(compare.leftmost(), item));
    Ok(())
}

fn record_verdict(
    corpus: &mut Corpus,
    compare: &Compare,
    notices: &mut Notices,
    agenda: &mut Agenda,
    review: Review,
) -> Outcome {
    corpus.record(compare, notices, agenda, "a verdict", Some(review), compare.item)
}

pub fn accept(corpus: &Corpus, compare: &Compare, agenda: &mut Agenda) {
    // A verdict typed ahead of the parser is about the parse that is on its way.
    if corpus.is_raw_text(compare.sentence) && !compare.is_blind {
        agenda.then(Predictions::await_parse);
        agenda.then_with(Jobs::await_end, Slot::Reparse);
    }
    agenda.then(accept_shown);
}

fn accept_shown(
    corpus: &Corpus,
    compare: &Compare,
    results: &Results,
    repairs: &Repairs,
    screens: &Screens,
    agenda: &mut Agenda,
) -> Outcome {
    let (sentence, is_on_right) = (compare.sentence, compare.pane == Pane::Other);
    if is_on_right && repairs.repaired().is_some() {
        return Err("A repaired tree is only for looking at; esc goes back".into());
    }
    let is_predicted =
        compare.starts_from_parse || screens.current() == Screen::Compare && is_on_right;
    let shown = compare
        .shown(if is_predicted { Pane::Other } else { Pane::Own })
        .filter(|shown| !shown.is_unanalysed())
        .ok_or("There is no analysis here to accept; w adds a bracket, m a head and r a tag")?;
    let is_a_persons = results.rival(compare).is_some_and(|rival| rival.is_person);
    // A person has an opinion on every column, and a parser has not.
    let is_whole = is_a_persons && shown.dependencies().is_some();
    let own = corpus.annotation(sentence).filter(|_| is_predicted && !is_whole);
    let annotation = own.map_or_else(|| Arc::clone(shown), |own| adopted(own, shown));
    let is_untouched = compare.starts_from_parse
        || corpus.treebank.original(sentence).shared() == Some(&annotation);
    let was_accepted = !is_predicted && corpus.verdict(sentence) == Some(Verdict::Accept);
    let verdict = if is_untouched || was_accepted { Verdict::Accept } else { Verdict::Correct };
    let mut review = review_of(corpus, compare, results, verdict, annotation);
    review.from_parser |= is_predicted && !is_a_persons;

    agenda.then_with(record_verdict, review);
    agenda.then(Pace::count_sentence);
    agenda.then_with(move_on, "Accepted");
    if is_predicted && !is_untouched {
        agenda.then_with(warn_of_replacement, sentence + 1);
    }
    Ok(())
}

fn warn_of_replacement(corpus: &Corpus, notices: &mut Notices, number: usize) {
    if !corpus.has_refused() {
        notices
            .warn(format!("The right-hand analysis has replaced sentence {number}; u undoes that"));
    }
}

pub fn skip(agenda: &mut Agenda) {
    agenda.then_with(set_aside, (Verdict::Skip, String::new(), "Skipped"));
}

pub fn flag(corpus: &Corpus, compare: &Compare, popups: &mut Popups) -> Outcome {
    let comment = corpus.review(compare.sentence).map_or("", |review| &review.comment);
    let flag = |comment| Call::with(set_aside, (Verdict::Flag, comment, "Flagged"));
    popups.ask(Prompt::new("Flag, with a comment", flag).holding(comment))
}

/// Gives a verdict that leaves the analysis as it is. `done` is how the message names that.
fn set_aside(
    corpus: &Corpus,
    compare: &Compare,
    agenda: &mut Agenda,
    (verdict, comment, done): (Verdict, String, &'static str),
) -> Outcome {
    if corpus.treebank.is_empty() {
        return Err("There are no sentences".into());
    }
    let annotation = corpus.annotation(compare.sentence).cloned();
    let from_parser = corpus.is_from_parser(compare.sentence);
    agenda.then_with(record_verdict, Review { verdict, annotation, from_parser, comment });
    agenda.then_with(move_on, done);
    Ok(())
}

/// Goes to the next sentence of the queue. Where saving failed, the work stays on screen.
fn move_on(
    corpus: &Corpus,
    compare: &Compare,
    pace: &Pace,
    agenda: &mut Agenda,
    done: &'static str,
) {
    if corpus.has_refused() {
        return;
    }
    let number = compare.sentence + 1;
    let [reviewed, all] =
        [corpus.treebank.tally().reviewed(), corpus.treebank.len()].map(thousands);
    let shows_pace = pace.is_known() && compare.room.0 < COLUMNS_FOR_PACE;
    let pace = if shows_pace { format!(" · {pace}") } else { String::new() };
    agenda.attempt(Call::new(Queue::advance), move |advanced| {
        let end = if advanced.is_ok() { "" } else { ", the last" };
        let text = format!("{done} sentence {number}{end} · {reviewed} of {all} done{pace}");
        Call::new(move |notices: &mut Notices| notices.say(text))
    });
}

/// Lists the sentence's earlier versions, to restore one.
pub fn pick_version(
    corpus: &Corpus,
    compare: &Compare,
    screens: &mut Screens,
    popups: &mut Popups,
    agenda: &mut Agenda,
) -> Outcome {
    compare.working()?;
    let sentence = compare.sentence;
    let restore =
        |annotation: &Arc<Annotation>| Action::Edit(Edit::Replace(Arc::clone(annotation)));
    let history = corpus.treebank.history(sentence);
    let version = |Opinion { annotator, time, review }: &Opinion| {
        let verdict = format!("{:?}", review.verdict).to_lowercase();
        let text = format!("{verdict:<8} by {annotator} {}", review.comment);
        Some(Entry::new(
            text,
            time.strftime("%F %T UTC").to_string(),
            restore(review.annotation.as_ref()?),
        ))
    };
    let mut entries: Vec<_> = history.iter().rev().filter_map(version).collect();
    if entries.is_empty() {
        return Err("This sentence is as its file has it".into());
    }
    let original = corpus.treebank.original(sentence).shared();
    // The file's sentence would double or lose the words of a split or a join.
    let original =
        original.filter(|original| item::count(original) > 0 && corpus.treebank.is_whole(sentence));
    entries.extend(original.map(|original| Entry::new("as in the file", "", restore(original))));
    screens.go_to(agenda, Screen::Compare);
    popups.pick(Picker::new("Restore a version", entries).docked())
}
