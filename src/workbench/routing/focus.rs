//! The commands that mean something else on each screen and in each panel.

use crate::workbench::agenda::Agenda;
use crate::workbench::browser::{Browser, Listing};
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::comparing::moving::step_cursor;
use crate::workbench::comparing::repairs::Repairs;
use crate::workbench::corpus::Corpus;
use crate::workbench::editing::apply::make_edit;
use crate::workbench::errors::Errors;
use crate::workbench::explaining::matrix::MatrixCursor;
use crate::workbench::explaining::why::Why;
use crate::workbench::motion::Motion;
use crate::workbench::outcome::Outcome;
use crate::workbench::patterns::Patterns;
use crate::workbench::popup::{Popups, Prompt};
use crate::workbench::queue::Queue;
use crate::workbench::results::Results;
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::search::Search;
use crate::workbench::wording::thousands;

pub fn step(
    screens: &Screens,
    why: &Why,
    matrix: &MatrixCursor,
    agenda: &mut Agenda,
    motion: Motion,
) {
    agenda.call(match screens.current() {
        Screen::Sentences => Call::with(Queue::step, motion),
        Screen::Compare if why.is_focused => Call::with(Why::step, motion),
        Screen::Compare if matrix.column.is_some() => Call::with(MatrixCursor::step, motion),
        Screen::Compare => Call::with(step_cursor, motion),
        Screen::Errors => Call::with(Errors::step, motion),
        Screen::Model => Call::with(Browser::step, motion),
        Screen::Patterns => Call::with(Patterns::step, motion),
    });
}

pub fn open_selected(
    screens: &Screens,
    compare: &Compare,
    why: &Why,
    matrix: &MatrixCursor,
    agenda: &mut Agenda,
) {
    agenda.call(match screens.current() {
        Screen::Sentences => Call::with(Screens::go_to, Screen::Compare),
        Screen::Compare if why.is_focused => Call::new(Why::follow),
        Screen::Compare if matrix.column.is_some() => Call::with(make_edit, matrix.edit(compare)),
        Screen::Compare => Call::new(Why::toggle_focus),
        Screen::Errors => Call::new(Errors::open_row),
        Screen::Model => Call::new(Browser::open_selected),
        Screen::Patterns => Call::with(Patterns::list_occurrences, true),
    });
}

pub fn back(screens: &Screens, queue: &Queue, agenda: &mut Agenda) {
    agenda.call(match screens.current() {
        Screen::Compare => Call::new(back_in_compare),
        Screen::Sentences if queue.filter.is_empty() => Call::new(close_results),
        Screen::Sentences => Call::with(Queue::filter_by, String::new()),
        Screen::Model => Call::new(Browser::back),
        Screen::Errors | Screen::Patterns => Call::with(Screens::go_to, Screen::Compare),
    });
}

/// Leaves the innermost thing that is open.
fn back_in_compare(
    compare: &mut Compare,
    why: &mut Why,
    matrix: &mut MatrixCursor,
    repairs: &mut Repairs,
    agenda: &mut Agenda,
) {
    if why.is_focused {
        why.is_focused = false;
    } else if compare.anchor.is_some() {
        compare.anchor = None;
    } else if matrix.column.is_some() {
        matrix.column = None;
    } else if repairs.repaired().is_some() {
        repairs.clear();
    } else {
        agenda.then(close_results);
    }
}

fn close_results(results: &Results, agenda: &mut Agenda) {
    if !results.is_detour() {
        agenda.then(Search::stop);
    }
    agenda.then(Results::close);
}

/// Goes to the next or the previous result, or error if no results are open.
pub fn step_results(results: &Results, compare: &Compare, agenda: &mut Agenda, forward: bool) {
    if let Some(at) = results.beyond(compare.sentence, forward) {
        agenda.then_with(Results::go_to, at);
        agenda.then(Screens::show_sentence);
    } else {
        agenda.then_with(Screens::go_to, Screen::Compare);
        agenda.then_with(Repairs::step, forward);
    }
}

pub fn ask_for_pattern(screens: &mut Screens, agenda: &mut Agenda) {
    if screens.current() == Screen::Model {
        return agenda.then_with(Browser::pick_question, Listing::Everything);
    }
    screens.show_sentence(agenda);
    agenda.then_with(Search::ask, String::new());
}

pub fn ask_where_to(
    screens: &Screens,
    corpus: &Corpus,
    browser: &Browser,
    popups: &mut Popups,
) -> Outcome {
    if screens.current() == Screen::Model {
        return browser.ask_for_tree(popups);
    }
    let count = corpus.treebank.len();
    let go = move |text: String| {
        let number = text.trim_ascii().replace(',', "").parse().ok();
        Call::with(go_to_number, number.filter(|number| (1..=count).contains(number)))
    };
    popups.ask(Prompt::new(format!("Go to sentence 1 to {}", thousands(count)), go))
}

fn go_to_number(agenda: &mut Agenda, number: Option<usize>) -> Outcome {
    agenda.then_with(Results::go_to_sentence, number.ok_or("There is no such sentence")? - 1);
    agenda.then(Screens::show_sentence);
    Ok(())
}
