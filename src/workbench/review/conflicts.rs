//! Showing both sides of each conflict, and settling it with one key.

use crate::store::{Conflict, Side, Treebank};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::comparing::moving::{step_cursor, switch_layout, toggle_folding};
use crate::workbench::corpus::{Corpus, Direction, once_saved};
use crate::workbench::motion::{Motion, cycled};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Contest, Popup, Popups};
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::wording::counted;

pub fn list_conflicts(agenda: &mut Agenda) {
    once_saved(agenda, Call::new(show_nearest));
}

/// Starts with the conflict on the sentence on screen, or the next after it.
fn show_nearest(corpus: &Corpus, compare: &Compare, agenda: &mut Agenda) -> Outcome {
    let conflicts = corpus.treebank.conflicts();
    if conflicts.is_empty() {
        return Err("There are no conflicts".into());
    }
    let at = conflicts.iter().position(|conflict| conflict.sentences.end > compare.sentence);
    agenda.then_with(Screens::go_to, Screen::Compare);
    agenda.then_with(show_conflict, at.unwrap_or(0));
    Ok(())
}

/// Shows the conflict at some position, or the last one, if any is left.
fn show_conflict(
    corpus: &Corpus,
    compare: &mut Compare,
    popups: &mut Popups,
    at: usize,
) -> Outcome {
    let mut conflicts = corpus.treebank.conflicts();
    let Some(last) = conflicts.len().checked_sub(1) else { return Ok(()) };
    let at = at.min(last);
    let conflict = conflicts.swap_remove(at);
    compare.start_on(conflict.sentences.start.min(corpus.treebank.len().saturating_sub(1)));
    let contest = Contest::new(&corpus.treebank, conflict, (at, last + 1));
    popups.open(Popup::Conflict(Box::new(contest)))
}

/// Answers a key for a conflict that was taken off the stack of pop-ups.
pub fn press_in_contest(
    popups: &mut Popups,
    agenda: &mut Agenda,
    contest: Box<Contest>,
    key: &str,
) -> Outcome {
    let (at, count) = contest.position;
    let (next, call) = match key {
        "<" => (at, Call::with(settle, (contest.conflict, Side::Standing))),
        ">" => (at, Call::with(settle, (contest.conflict, Side::Other))),
        "F" => (at, Call::new(dismiss_outdated)),
        "u" => (at, Call::with(Corpus::retrace, Direction::Undo)),
        "n" | "space" => (cycled(at, 1, count), Call::nothing()),
        "N" | "backspace" => (cycled(at, -1, count), Call::nothing()),
        "q" => return Ok(()),
        _ => {
            agenda.call(look_around(key));
            return popups.open(Popup::Conflict(contest));
        }
    };
    // A conflict shows again whether or not the key did its work.
    agenda.attempt(call, move |outcome| {
        Call::new(move |agenda: &mut Agenda| {
            agenda.then_with(show_conflict, next);
            outcome
        })
    });
    Ok(())
}

/// The keys that only move about in the two trees.
fn look_around(key: &str) -> Call {
    match key {
        "up" | "k" => Call::with(step_cursor, Motion::Up),
        "down" | "j" => Call::with(step_cursor, Motion::Down),
        "left" | "h" => Call::with(step_cursor, Motion::Left),
        "right" | "l" => Call::with(step_cursor, Motion::Right),
        "tab" => Call::new(Compare::switch_pane),
        "v" => Call::new(switch_layout),
        "z" => Call::new(toggle_folding),
        _ => Call::nothing(),
    }
}

fn settle(
    corpus: &mut Corpus,
    compare: &Compare,
    notices: &mut Notices,
    agenda: &mut Agenda,
    (conflict, side): (Conflict, Side),
) -> Outcome {
    corpus.revise_undoably(compare, agenda, "a settlement", |treebank| {
        treebank.settle(&conflict, side)
    })?;
    let done = match side {
        Side::Standing => "Kept what was in force".to_owned(),
        Side::Other => format!("Took the version by {}", conflict.annotator()),
    };
    notices.say(with_conflicts_left(corpus, &done))
}

/// Settles for the file every conflict that is with a changed file.
pub fn dismiss_outdated(agenda: &mut Agenda) {
    once_saved(agenda, Call::new(keep_files));
}

fn keep_files(
    corpus: &mut Corpus,
    compare: &Compare,
    notices: &mut Notices,
    agenda: &mut Agenda,
) -> Outcome {
    let conflicts = corpus.treebank.conflicts();
    let count = conflicts.iter().filter(|conflict| conflict.is_with_source()).count();
    if count == 0 {
        return Err("No conflict is with a changed file".into());
    }
    corpus.revise_undoably(compare, agenda, "a settlement", Treebank::dismiss_outdated)?;
    let done = format!("Kept the file's side of {}", counted(count, "conflict"));
    notices.say(with_conflicts_left(corpus, &done))
}

fn with_conflicts_left(corpus: &Corpus, done: &str) -> String {
    match corpus.treebank.tally().conflicts {
        0 => format!("{done}. No conflict is left; u undoes this"),
        left => format!("{done} · {} left", counted(left, "conflict")),
    }
}
