//! Why not gold: finding the first decision of the gold derivation that the model would not make.

use std::sync::Arc;

use super::replays::Replays;
use super::why::Why;
use crate::learn::Progress;
use crate::score::{WhyNotGold, why_not_gold};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::item;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::Popups;
use crate::workbench::predictions::Predictions;
use crate::workbench::results::Results;

pub fn trace_error(
    compare: &Compare,
    predictions: &Predictions,
    results: &Results,
    jobs: &mut Jobs,
) -> Outcome {
    let [Some(gold), Some(predicted)] = Pane::BOTH.map(|pane| compare.shown(pane).cloned()) else {
        return Err("That needs both a gold and a predicted analysis".into());
    };
    let model = predictions.parser().filter(|_| results.rival(compare).is_none());
    let model = Arc::clone(model.ok_or("Only a model's own parses can be traced")?);
    let trace = move |_: &dyn Progress| Ok((why_not_gold(&model, &gold, &predicted), gold));
    jobs.start(Slot::Astray, trace, |traced| Call::with(show_first_wrong_decision, traced));
    Ok(())
}

fn show_first_wrong_decision(
    compare: &mut Compare,
    replays: &Replays,
    popups: &Popups,
    notices: &mut Notices,
    agenda: &mut Agenda,
    (traced, gold): (Option<WhyNotGold>, Arc<Annotation>),
) -> Outcome {
    if compare.shown(Pane::Own) != Some(&gold) || !popups.is_empty() {
        return Ok(());
    }
    let traced = traced.ok_or("The prediction has no error that the scores count")?;
    let (wrong, words) = &traced.astray[0];
    // The decision was made on the bare tree, whose nodes have other numbers.
    let issue = wrong.about.issue.clone();
    let known = replays.of(&gold).and_then(|replay| replay.on(&issue).next());
    let item = known
        .map_or_else(|| item::covering(&gold, words), |own| item::of_subject(&gold, own.subject()));
    compare.put_cursor(Pane::Own, item);
    agenda.then(Why::tend);
    agenda.then_with(Why::show_issue, issue);
    notices.say(traced.diagnosis())
}
