//! Filling the panes from the treebank, the predictions and any preview.

use super::repairs::Repairs;
use super::sides::{counterpart, starting_parse};
use super::view::Viewer;

use crate::workbench::agenda::Agenda;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::corpus::Corpus;
use crate::workbench::drawing::Folding;
use crate::workbench::events::Event;
use crate::workbench::item;
use crate::workbench::popup::{Action, Popup, Popups};
use crate::workbench::predictions::{Parse, Predictions, changes};
use crate::workbench::results::Results;

pub fn hear(compare: &mut Compare, corpus: &Corpus, agenda: &mut Agenda, event: Event) {
    if let Event::Renumbered(sentence) = event {
        // The cursor stays where it is in a sentence that has only got another number.
        let own = corpus.annotation(sentence);
        if own.is_some() && own == compare.shown(Pane::Own) {
            (compare.sentence, compare.chosen_parse, compare.rival) = (sentence, 0, None);
        } else {
            compare.start_on(sentence);
        }
    }
    if let Event::Edited(_) | Event::Renumbered(_) | Event::PanesOutdated = event {
        agenda.then(fill);
    }
}

pub fn fill(
    compare: &mut Compare,
    corpus: &Corpus,
    predictions: &Predictions,
    results: &Results,
    repairs: &Repairs,
    popups: &Popups,
) {
    let (action, last_parse) = (popups.previewed(), compare.parse);
    compare.parse = match action {
        Some(Action::Parse(rank)) => *rank,
        _ => compare.chosen_parse,
    };
    let mut own = corpus.annotation(compare.sentence).cloned();
    let parse = starting_parse(compare, corpus, predictions).cloned();
    compare.starts_from_parse = parse.is_some();
    compare.edit_base = parse.or_else(|| own.clone());

    let other = repairs.repaired().or_else(|| counterpart(compare, predictions, results)).cloned();
    own.take_if(|own| own.is_unanalysed() && other.is_some());
    let change = popups.previewed_edit().and_then(|edit| edit.apply(compare.working().ok()?).ok());
    let (shown, previewed) = match (popups.last(), change) {
        (Some(Popup::Rewrite(preview)), _) => (preview.pair.clone().map(Some), Some(preview.root)),
        (Some(Popup::SameFault(offers)), _) => {
            (offers.shown.pair.clone().map(Some), Some(offers.shown.item))
        }
        (Some(Popup::Conflict(contest)), _) => (contest.pair.clone(), None),
        (_, Some(change)) => ([Some(change.after.annotation), other], Some(change.after.item)),
        _ => ([own, other], None),
    };
    if !compare.show(shown, previewed) {
        return;
    }

    compare.departures = departures(compare, predictions);
    match compare.departures.first() {
        // The first of them comes into view, and the focus stays in its pane.
        Some(&first) if compare.parse != last_parse => {
            let pane = compare.pane;
            compare.put_cursor(Pane::Other, first);
            compare.put_cursor(pane, compare.cursor_in(pane).unwrap_or(0));
        }
        _ if compare.is_untouched && popups.is_empty() => go_to_interest(compare, predictions),
        _ => {}
    }
}

/// The items of the parse on screen by which it differs from the best. A bracket that it lacks is
/// marked by the item that holds the bracket's words.
fn departures(compare: &Compare, predictions: &Predictions) -> Vec<usize> {
    let [best, _, ..] = predictions.parses(compare.sentence) else { return Vec::new() };
    let is_shown = |parse: &&Parse| compare.shown(Pane::Other) == Some(&parse.annotation);
    let Some(parse) = predictions.parse(compare).filter(|_| compare.parse > 0).filter(is_shown)
    else {
        return Vec::new();
    };
    let [added, lost] = changes(&best.annotation, &parse.annotation);
    let holder = |lost| item::covering(&parse.annotation, &item::span(&best.annotation, lost));
    if added.is_empty() { lost.into_iter().map(holder).collect() } else { added }
}

/// Starts on what most deserves a look: a difference, or else the most doubtful item.
fn go_to_interest(compare: &mut Compare, predictions: &Predictions) {
    let pane = compare.leftmost();
    let Some(annotation) = compare.shown(pane).filter(|_| !compare.is_previewing()) else {
        return;
    };
    // A wrong bracket says more than a wrong tag.
    let is_one_word = |&(side, item): &(Pane, usize)| {
        compare.shown(side).is_none_or(|shown| item::span(shown, item).len() == 1)
    };
    let difference =
        compare.differences().into_iter().min_by_key(is_one_word).map(|(side, item)| {
            let marked =
                compare.shown(side).map(|shown| item::span(shown, item)).unwrap_or_default();
            if side == pane { item } else { item::covering(annotation, &marked) }
        });
    let doubt = || Viewer::new(compare, predictions).signs(pane).least_sure();
    let item = difference.or_else(doubt).unwrap_or(0);
    compare.folding = Folding::all_open(compare.folding.all_open);
    compare.put_cursor(pane, item);
    compare.is_untouched = true;
}
