//! Clicks. One selects, and one on what is already selected opens it.

use super::focus::open_selected;
use crate::workbench::agenda::Agenda;
use crate::workbench::browser::Browser;
use crate::workbench::call::Call;
use crate::workbench::commands::named;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::comparing::parses::show_parse;
use crate::workbench::editing::apply::make_edit;
use crate::workbench::errors::Errors;
use crate::workbench::events::Event;
use crate::workbench::explaining::matrix::MatrixCursor;
use crate::workbench::explaining::why::Why;
use crate::workbench::patterns::Patterns;
use crate::workbench::queue::Queue;
use crate::workbench::results::Results;
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;

/// Something on the screen that a mouse can point at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Command(&'static str),
    Item(Pane, usize),
    /// A row of the list that has the focus.
    Row(usize),
    Parse(usize),

    Table(usize),
    /// A row and a column, of the modification matrix or of a table of errors.
    Cell(usize, usize),
}

pub fn click(screens: &Screens, agenda: &mut Agenda, target: Target) {
    agenda.call(match (target, screens.current()) {
        (Target::Command(name), _) => named(name).map_or_else(Call::nothing, |found| (found.run)()),
        (Target::Item(pane, item), _) => Call::with(click_item, (pane, item)),
        (Target::Row(row), Screen::Sentences) => Call::with(click_sentence, row),
        (Target::Row(row), Screen::Errors) => Call::with(Errors::click, (row, None)),
        (Target::Row(row), Screen::Model) => Call::with(Browser::click, row),
        (Target::Row(row), _) => Call::with(click_row, row),
        (Target::Parse(rank), _) => Call::with(show_parse, rank),

        (Target::Table(table), _) => Call::with(Errors::show_table, table),
        (Target::Cell(row, at), Screen::Errors) => Call::with(Errors::click, (row, Some(at))),
        (Target::Cell(unit, column), _) => Call::with(click_cell, (unit, column)),
    });
}

fn click_item(compare: &mut Compare, agenda: &mut Agenda, (pane, item): (Pane, usize)) {
    compare.put_cursor(pane, item);
    agenda.emit(Event::TreesFocused);
}

fn click_sentence(queue: &Queue, compare: &Compare, agenda: &mut Agenda, row: usize) {
    match queue.rows[row] {
        sentence if sentence == compare.sentence => agenda.then(open_selected),
        sentence => agenda.then_with(Results::go_to_sentence, sentence),
    }
}

fn click_row(
    screens: &Screens,
    why: &mut Why,
    patterns: &mut Patterns,
    agenda: &mut Agenda,
    row: usize,
) {
    let selected = match screens.current() {
        Screen::Patterns => &mut patterns.selected,
        _ => &mut why.row,
    };
    if std::mem::replace(selected, row) == row {
        agenda.then(open_selected);
    }
}

fn click_cell(
    compare: &Compare,
    matrix: &MatrixCursor,
    agenda: &mut Agenda,
    (unit, column): (usize, usize),
) {
    if (compare.item, matrix.column) == (unit, Some(column)) {
        agenda.then_with(make_edit, matrix.edit(compare));
    } else {
        agenda.then_with(MatrixCursor::point_at, (unit, column));
    }
}
