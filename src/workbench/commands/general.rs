//! Commands that work on every screen.

use super::{Group, Scope, command};
use crate::workbench::popup::Popup;
use crate::workbench::{Motion, Screen, Workbench};

#[rustfmt::skip]
pub const MOVING: Group = Group { title: "Moving", scope: Scope::Everywhere, commands: &[
    command("up", "up k", "up", "Up a row, or to the phrase above", |w| w.step(Motion::Up)),
    command("down", "down j", "down", "Down a row, or into the phrase", |w| w.step(Motion::Down)),
    command("left", "left h", "left", "Left, or out of a branch", |w| w.step(Motion::Left)),
    command("right", "right l", "right", "Right, or into a branch", |w| w.step(Motion::Right)),
    command("page-up", "pageup ctrl-u", "page up", "Up a page", |w| w.step(Motion::PageUp)),
    command("page-down", "pagedown ctrl-d", "page down", "Down a page", |w| w.step(Motion::PageDown)),
    command("first", "home", "first", "To the top", |w| w.step(Motion::First)),
    command("last", "end G", "last", "To the bottom", |w| w.step(Motion::Last)),
    command("go-to", "g", "go to", "Go to a sentence or a tree by its number", Workbench::ask_where_to),
    command("open", "enter", "open", "Open what is under the cursor", Workbench::open_selected),
    command("back", "esc", "back", "Leave the selection, the panel or the results", Workbench::back),
]};

#[rustfmt::skip]
pub const SEARCHING: Group = Group { title: "Searching", scope: Scope::Everywhere, commands: &[
    command("search", "/", "search", "Search by Tregex or Semgrex; in Model, search the questions", Workbench::ask_for_pattern),
    command("next-result", "n", "next", "Next result, or next error if there is no list", |w| w.step_results(true)),
    command("previous-result", "N", "previous", "Previous result", |w| w.step_results(false)),
    command("rewrite", "R", "rewrite", "Rewrite the matches by Tsurgeon, with a preview", Workbench::ask_for_rewrite),
]};

#[rustfmt::skip]
pub const FILES: Group = Group { title: "Files and models", scope: Scope::Everywhere, commands: &[
    command("undo", "u", "undo", "Undo the last edit or verdict", Workbench::undo),
    command("redo", "U ctrl-r", "redo", "Redo", Workbench::redo),
    command("train", "T", "train a model", "Train a model on this treebank, or cancel the training", Workbench::train),
    command("train-by", "", "train", "Train in full, by a recipe of your choice", Workbench::pick_recipe),
    command("choose-model", "M", "model", "Choose another model", Workbench::pick_model),
    command("save-model", "ctrl-s", "save", "Save the model, as trained or pruned here", Workbench::save_model),
    command("open-file", "O ctrl-o", "open file", "Open a file or folder", Workbench::pick_file),
    command("open-sample", "", "sample", "Open the English sample", |w| w.open_sample(0)),
    command("open-japanese", "", "sample", "Open the Japanese sample", |w| w.open_sample(1)),
    command("notes", "", "notes", "Show the faults and notes from reading the files", Workbench::show_notes),
]};

#[rustfmt::skip]
pub const SCREENS: Group = Group { title: "Screens", scope: Scope::Everywhere, commands: &[
    command("sentences", "1", "sentences", "Sentences: the whole treebank", |w| w.switch_to(Screen::Sentences)),
    command("compare", "2", "compare", "Compare: gold beside predicted", |w| w.switch_to(Screen::Compare)),
    command("errors", "3", "errors", "Errors: what the parser gets wrong", |w| w.switch_to(Screen::Errors)),
    command("model", "4", "model", "Model: the decision trees", |w| w.switch_to(Screen::Model)),
    command("patterns", "5", "patterns", "Patterns: where empty nodes come from", |w| w.switch_to(Screen::Patterns)),
    command("theme", "", "theme", "Choose a theme", Workbench::pick_theme),
    command("palette", ":", "commands", "Search the commands", Workbench::open_palette),
    command("help", "? f1", "help", "Show the keys and the signs", |w| { w.popups.push(Popup::Help(0)); Ok(()) }),
    command("quit", "q ctrl-c", "quit", "Quit; every verdict and edit is already saved", Workbench::quit),
]};
