//! Commands that work on every screen.

use crate::workbench::browser::Browser;
use crate::workbench::call::Call;
use crate::workbench::corpus::{Corpus, Direction, Sample};
use crate::workbench::editing::rewriting::ask_for_rewrite;
use crate::workbench::host::Host;
use crate::workbench::keymap::{Group, Keymap, Scope, command};
use crate::workbench::models::{Learner, Models};
use crate::workbench::motion::Motion;
use crate::workbench::popup::Popups;
use crate::workbench::review::exporting::ask_to_export;
use crate::workbench::review::finding::{SentenceFinder, pick_fault};
use crate::workbench::review::watching::show_notes;
use crate::workbench::routing::files::{find_sentences, open_sample, pick_file, quit};
use crate::workbench::routing::focus::{
    ask_for_pattern, ask_where_to, back, open_selected, step, step_results,
};
use crate::workbench::routing::keys::Macros;
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::tutorial::Tutor;

#[rustfmt::skip]
pub const MOVING: Group = Group { title: "Moving", scope: Scope::Everywhere, commands: &[
    command("up", "up k", "up", "Up a row, or to the phrase above",
        || Call::with(step, Motion::Up)),
    command("down", "down j", "down", "Down a row, or into the phrase",
        || Call::with(step, Motion::Down)),
    command("left", "left h", "left", "Left, or out of a branch",
        || Call::with(step, Motion::Left)),
    command("right", "right l", "right", "Right, or into a branch",
        || Call::with(step, Motion::Right)),
    command("page-up", "pageup ctrl-u", "page up", "Up a page",
        || Call::with(step, Motion::PageUp)),
    command("page-down", "pagedown ctrl-d", "page down", "Down a page",
        || Call::with(step, Motion::PageDown)),
    command("first", "home", "first", "To the top", || Call::with(step, Motion::First)),
    command("last", "end G", "last", "To the bottom", || Call::with(step, Motion::Last)),
    command("go-to", "g", "go to", "Go to a sentence or a tree by its number",
        || Call::new(ask_where_to)),
    command("find-sentence", "ctrl-f", "find", "Find a sentence by its words",
        || Call::new(SentenceFinder::pick)).found_by("find sentence"),
    command("open", "enter", "open", "Open what is under the cursor", || Call::new(open_selected)),
    command("back", "esc", "back", "Leave the selection, the panel or the results",
        || Call::new(back)),
]};

#[rustfmt::skip]
pub const SEARCHING: Group = Group { title: "Searching", scope: Scope::Everywhere, commands: &[
    command("search", "/", "search", "Search by Tregex, Semgrex or Grew; in Model, the questions",
        || Call::new(ask_for_pattern)),
    command("next-result", "n", "next", "Next result, or next error if there is no list",
        || Call::with(step_results, true)),
    command("previous-result", "N", "previous", "Previous result",
        || Call::with(step_results, false)),
    command("rewrite", "R", "rewrite", "Rewrite the matches by Tsurgeon, with a preview",
        || Call::new(ask_for_rewrite)),
]};

#[rustfmt::skip]
pub const FILES: Group = Group { title: "Files and models", scope: Scope::Everywhere, commands: &[
    command("undo", "u", "undo", "Undo the last edit or verdict",
        || Call::with(Corpus::retrace, Direction::Undo)),
    command("redo", "U ctrl-r", "redo", "Redo", || Call::with(Corpus::retrace, Direction::Redo)),
    command("record", "Z", "record", "Record your keys as a macro, or end the recording",
        || Call::new(Macros::toggle_recording)).found_by("macro"),
    command("replay", "@", "replay", "Replay the macro", || Call::new(Macros::replay))
        .found_by("play macro"),
    command("export", "ctrl-e", "export", "Export the treebank…", || Call::new(ask_to_export))
        .found_by("save export write download convert"),
    command("check", "", "check", "Check the treebank, and list its faults",
        || Call::new(pick_fault)).found_by("check faults"),
    command("train", "T", "train a model", "Train a model on this treebank, or cancel the training",
        || Call::new(Models::train)).found_by("train retrain"),
    command("learn", "", "learn", "Turn off or on learning from corrections as you go",
        || Call::new(Learner::toggle)),
    command("train-by", "", "train", "Train in full, by a recipe of your choice",
        || Call::new(Models::pick_recipe)),
    command("choose-model", "M", "model", "Choose another model", || Call::new(Models::pick)),
    command("save-model", "ctrl-s", "save", "Save the model, as trained or pruned here",
        || Call::new(Browser::ask_to_save)).found_by("keep save"),
    command("open-file", "O ctrl-o", "open file", "Open a file or folder", || Call::new(pick_file))
        .found_by("open load import file"),
    command("find-sentences", "alt-p", "split into sentences",
        "Split running text into sentences, and open those",
        || Call::new(find_sentences)).found_by("paragraphs segment"),
    command("open-sample", "", "sample", "Open the English sample",
        || Call::with(open_sample, Sample::English)),
    command("open-japanese", "", "sample", "Open the Japanese sample",
        || Call::with(open_sample, Sample::Japanese)),
    command("notes", "", "notes", "Show the faults and notes from reading the files",
        || Call::new(show_notes)),
]};

#[rustfmt::skip]
pub const SCREENS: Group = Group { title: "Screens", scope: Scope::Everywhere, commands: &[
    command("sentences", "1", "sentences", "Sentences: the whole treebank",
        || Call::with(Screens::go_to, Screen::Sentences)),
    command("compare", "2", "compare", "Compare: gold beside predicted",
        || Call::with(Screens::go_to, Screen::Compare)),
    command("errors", "3", "errors", "Errors: what the parser gets wrong",
        || Call::with(Screens::go_to, Screen::Errors)),
    command("model", "4", "model", "Model: its decisions, and their trees",
        || Call::new(Browser::open_overview)),
    command("patterns", "5", "patterns", "Patterns: where empty nodes come from",
        || Call::with(Screens::go_to, Screen::Patterns)),
    command("theme", "", "theme", "Choose a theme", || Call::new(Host::pick_theme)),
    command("palette", ":", "commands", "Search the commands", || Call::new(Keymap::open_palette)),
    command("help", "? f1", "help", "Show the keys and the signs", || Call::new(Popups::show_help))
        .found_by("help keys"),
    command("tutorial", "f2", "tutorial", "Take the tutorial, or go on to its next step",
        || Call::new(Tutor::begin)).found_by("tutorial tour lesson"),
    command("quit", "q ctrl-c", "quit", "Quit; every verdict and edit is already saved",
        || Call::new(quit)).found_by("exit close"),
]};
