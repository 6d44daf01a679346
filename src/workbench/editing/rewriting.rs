//! Tsurgeon rewrites, previewed match by match and then journalled as one step.

use std::sync::Arc;

use rayon::prelude::*;

use crate::learn::Progress;
use crate::query::{Query, Rewrite};
use crate::store::{Review, Verdict};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::{Analyses, Corpus, once_saved};
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::popup::{Popup, Popups, Preview, Prompt, Rewritten};
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::search::Search;
use crate::workbench::wording::counted;

pub fn hear(jobs: &mut Jobs, event: Event) {
    if let Event::Renumbered(_) = event {
        jobs.cancel(Slot::Rewrite);
    }
}

pub fn ask_for_rewrite(search: &Search, popups: &mut Popups) -> Outcome {
    let next = |pattern| Call::with(ask_for_operations, pattern);
    let prompt = Prompt::new("Rewrite what matches", next)
        .recalling(&search.history)
        .holding(search.pattern().unwrap_or_default())
        .advising("Tregex with named nodes, as in NX=n > NP");
    popups.ask(prompt)
}

fn ask_for_operations(popups: &mut Popups, pattern: String) -> Outcome {
    Query::parse(&pattern)?;
    let title = format!("Rewrite {pattern} by");
    let start = move |operations: String| match Rewrite::parse(&pattern, &operations) {
        Ok(rewrite) => Call::with(start_rewrite, rewrite),
        Err(error) => Call::ending(Err(error.into())),
    };
    let advice = "Tsurgeon, as in relabel n NML, or [prune a] [move b >1 c]";
    popups.ask(Prompt::new(title, start).advising(advice))
}

fn start_rewrite(corpus: &Corpus, jobs: &mut Jobs, rewrite: Rewrite) {
    let annotations = corpus.annotations();
    let work = move |_: &dyn Progress| Ok(preview_of(rewrite, annotations));
    jobs.start(Slot::Rewrite, work, |preview| match preview {
        Ok(preview) => Call::new(move |agenda: &mut Agenda| {
            agenda.then_with(Screens::go_to, Screen::Compare);
            agenda.then_with(show_preview, preview);
        }),
        Err(problem) => Call::ending(Err(problem)),
    });
}

fn preview_of(rewrite: Rewrite, annotations: Analyses) -> Result<Preview, Problem> {
    let one = |(sentence, before): (usize, Option<Arc<Annotation>>)| {
        let before = before?;
        let (after, steps) = match rewrite.apply_counting(before.phrases()?) {
            Ok(changed) => changed?,
            Err(error) => {
                let number = sentence + 1;
                return Some(Err(format!("Sentence {number}: {error}. Nothing was changed")));
            }
        };
        let after = Arc::new(Annotation::Phrases(after));
        let is_changed = after != before;
        is_changed.then_some(Ok(Rewritten { sentence, before, after, steps, is_left_out: false }))
    };
    let sentences = annotations.into_par_iter().enumerate().filter_map(one);
    let sentences = sentences.collect::<Result<Vec<_>, _>>()?;
    if sentences.is_empty() {
        return Err("That rewrite changes nothing".into());
    }
    Ok(Preview::new(rewrite, sentences))
}

fn show_preview(compare: &mut Compare, popups: &mut Popups, preview: Preview) -> Outcome {
    compare.start_on(preview.sentence());
    popups.open(Popup::Rewrite(preview))
}

/// Answers a key for a preview that was taken off the stack of pop-ups.
pub fn press_in_preview(agenda: &mut Agenda, mut preview: Preview, key: &str) {
    if key == "enter" {
        once_saved(agenda, Call::with(record_rewrite, preview));
    } else {
        preview.press(key);
        agenda.then_with(show_preview, preview);
    }
}

fn record_rewrite(
    corpus: &mut Corpus,
    compare: &Compare,
    notices: &mut Notices,
    agenda: &mut Agenda,
    preview: Preview,
) -> Outcome {
    // A sentence that was edited while the rewrite was being worked out keeps that edit.
    let is_current = |one: &Rewritten| corpus.annotation(one.sentence) == Some(&one.before);
    let review = |Rewritten { sentence, after, .. }| {
        let review = Review::new(corpus.verdict_on_edit(sentence), after);
        (sentence, Review { from_parser: corpus.is_from_parser(sentence), ..review })
    };
    let reviews: Vec<_> = preview.into_kept().filter(is_current).map(review).collect();
    let is_flagged = |sentence: usize| corpus.verdict(sentence) == Some(Verdict::Flag);
    let flags = match reviews.iter().filter(|(sentence, _)| is_flagged(*sentence)).count() {
        0 => String::new(),
        flags => format!(", and kept {}", counted(flags, "flag")),
    };
    let sentences = counted(reviews.len(), "sentence");
    corpus.revise_undoably(compare, agenda, "a rewrite", |treebank| {
        treebank.record_rewrite(reviews)
    })?;
    notices.say(format!("Rewrote {sentences}{flags}; u undoes them all"))
}
