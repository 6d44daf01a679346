//! Going from one place that the parser doubts to the next.

use crate::workbench::agenda::Agenda;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::comparing::view::Viewer;
use crate::workbench::corpus::Corpus;
use crate::workbench::drawing::DOUBT;
use crate::workbench::item;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::predictions::Predictions;
use crate::workbench::queue::Queue;

/// The doubtful items of the prediction that the edited analysis still has, in reading order, each
/// with the parser's confidence.
fn doubts(compare: &Compare, predictions: &Predictions) -> Vec<(usize, f32)> {
    let signs = Viewer::new(compare, predictions).signs(Pane::Other);
    let in_left_pane = |at: usize| match compare.leftmost() {
        Pane::Other => Some(at),
        Pane::Own => *compare.diff.twins[Pane::Other as usize].get(at)?,
    };
    let doubtful = (0..signs.confidences.len()).filter(|&at| signs.is_doubtful(at));
    let mut doubts: Vec<_> =
        doubtful.filter_map(|at| in_left_pane(at).zip(signs.confidence(at))).collect();
    doubts.sort_by_key(|&(at, _)| at);
    doubts
}

/// Goes to the next or the previous doubt, in this sentence or in another that awaits a verdict.
pub fn step_to_doubt(
    compare: &Compare,
    corpus: &Corpus,
    predictions: &Predictions,
    queue: &Queue,
    agenda: &mut Agenda,
    forward: bool,
) -> Outcome {
    if compare.is_blind || predictions.parser().is_none() {
        return Err("Doubts come with a model's prediction".into());
    }
    let (here, doubts) =
        (compare.cursor_in(compare.leftmost()).unwrap_or(0), doubts(compare, predictions));
    let next = match forward {
        true => doubts.iter().position(|own| own.0 > here),
        false => doubts.iter().rposition(|own| own.0 < here),
    };
    // The cursor begins on the worst doubt, and must not leave those before it unseen.
    let first =
        (compare.is_untouched && doubts.first().is_some_and(|own| own.0 != here)).then_some(0);
    if let Some(rank) = first.filter(|_| forward).or(next) {
        agenda.then_with(show_doubt, rank);
        return Ok(());
    }
    let is_doubted = |&sentence: &usize| {
        let confidence = predictions.best(sentence).and_then(|best| best.confidence);
        corpus.awaits_verdict(sentence) && confidence.is_some_and(|own| own < DOUBT)
    };
    let sentence = queue.beyond(compare.sentence, forward).find(is_doubted);
    agenda.then_with(Compare::turn_to, sentence.ok_or("The parser has no more doubts")?);
    agenda.then_with(show_doubt, if forward { 0 } else { usize::MAX });
    Ok(())
}

fn show_doubt(
    compare: &mut Compare,
    predictions: &Predictions,
    notices: &mut Notices,
    rank: usize,
) -> Outcome {
    let (doubts, pane) = (doubts(compare, predictions), compare.leftmost());
    let rank = rank.min(doubts.len().saturating_sub(1));
    let (Some(&(at, confidence)), Some(shown)) = (doubts.get(rank), compare.shown(pane)) else {
        return Ok(());
    };
    let (what, percent) = (item::describe(shown, at), 100.0 * confidence);
    compare.put_cursor(pane, at);
    notices.say(format!("Doubt {} of {}, {percent:.0}% sure: {what}", rank + 1, doubts.len()))
}
