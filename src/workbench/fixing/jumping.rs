//! Opening the jump labels with their list of fixes, and answering the keys that follow.

use std::sync::Arc;

use super::likely::likely_fixes;
use crate::learn::Progress;
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::comparing::moving::step_cursor;
use crate::workbench::editing::apply::make_edit;
use crate::workbench::editing::reparsing::Reparsing;
use crate::workbench::events::Event;
use crate::workbench::item;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::motion::Motion;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Fix, Jump, Letters, Popup, Popups, Spelled, numbered_row};
use crate::workbench::predictions::Predictions;

/// Keys that are typed ahead of the parser are about the tree that is on its way.
pub fn jump(compare: &Compare, agenda: &mut Agenda) {
    if !compare.is_blind && compare.focused().is_none_or(|shown| shown.is_unanalysed()) {
        agenda.then(Predictions::await_parse);
    }
    agenda.then_with(Jobs::await_end, Slot::Reparse);
    agenda.emit(Event::TreesFocused);
    agenda.then(open);
}

/// The items nearest to the cursor get the easiest letters, and punctuation the hardest.
fn letters(annotation: &Annotation, cursor: usize) -> Letters {
    let mut items = Vec::from_iter(item::stops(annotation));
    items.sort_by_cached_key(|&at| {
        let is_sign = !item::words(annotation, at).contains(char::is_alphanumeric);
        (at != cursor, is_sign, at.abs_diff(cursor))
    });
    Letters::new(items, |_| false)
}

fn open(
    compare: &Compare,
    predictions: &Predictions,
    reparsing: &Reparsing,
    popups: &mut Popups,
    jobs: &mut Jobs,
) -> Outcome {
    let shown = Arc::clone(compare.focused().ok_or("There is nothing here to jump to")?);
    let is_editable =
        compare.pane == compare.leftmost() && compare.edit_base.as_ref() == Some(&shown);
    let model = predictions.parser().filter(|_| !compare.is_blind).cloned();
    let absence = match () {
        () if !is_editable => "Fixes are for the left tree.",
        () if model.is_none() => "A model would list its likely fixes here.",
        () => "The model has no second thoughts here.",
    };
    let mut jump = Jump::new(Arc::clone(&shown), letters(&shown, compare.item), absence);
    if is_editable {
        let corrections = reparsing.corrections_of(&shown);
        let find = move |_: &dyn Progress| {
            let beliefs = model.map(|model| model.beliefs(&shown, &corrections));
            Ok(likely_fixes(&shown, beliefs.as_ref(), &corrections))
        };
        jobs.start(Slot::Fixes, find, |fixes| Call::with(list, fixes));
    } else {
        jobs.cancel(Slot::Fixes);
        jump.fixes = Some(Vec::new());
    }
    popups.open(Popup::Jump(jump))
}

fn list(popups: &mut Popups, fixes: Vec<Fix>) {
    if let Some(Popup::Jump(jump)) = popups.last_mut() {
        jump.fixes = Some(fixes);
    }
}

/// Answers a key for the labels, which were taken off the stack of pop-ups. Returns the key if it
/// closes them and is to be taken as a command.
pub fn press_in_jump(
    popups: &mut Popups,
    agenda: &mut Agenda,
    mut jump: Jump,
    key: String,
) -> Option<String> {
    let row = numbered_row(&key).or(jump.selected.filter(|_| key == "enter"));
    match (key.as_str(), jump.letters_mut().map(|letters| letters.press(&key))) {
        _ if row.is_some() => {
            agenda.then_with(Jobs::await_end, Slot::Fixes);
            agenda.then_with(apply, row.unwrap_or(0));
        }
        ("down" | "tab" | "ctrl-n", _) => jump.step(true),
        ("up" | "backtab" | "ctrl-p", _) => jump.step(false),
        (_, Some(Spelled::Item(item))) => {
            jump.at = Some(item);
            agenda.then(move |compare: &mut Compare| compare.put_cursor(compare.pane, item));
        }
        ("pagedown" | "space", Some(_)) => agenda.then_with(step_cursor, Motion::PageDown),
        ("pageup" | "backspace", Some(_)) => agenda.then_with(step_cursor, Motion::PageUp),
        // A letter that no item has is a slip, and must not run as a command.
        (_, Some(_)) if key.starts_with(char::is_alphabetic) && key.chars().count() == 1 => {}
        _ => {
            agenda.emit(Event::PanesOutdated);
            return Some(key);
        }
    }
    _ = popups.open(Popup::Jump(jump));
    None
}

/// Makes the fix in a row of the list.
pub fn apply(popups: &mut Popups, agenda: &mut Agenda, row: usize) -> Outcome {
    let Some(Popup::Jump(jump)) = popups.last() else { return Ok(()) };
    let fix = jump.listed().get(row).map(|fix| fix.edit.clone());
    agenda.then_with(make_edit, fix.ok_or_else(|| format!("There is no fix {}", row + 1))?);
    popups.pop();
    Ok(())
}
