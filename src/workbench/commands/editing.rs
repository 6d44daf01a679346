//! Commands that change a sentence's analysis.

use super::{Group, Scope, command};
use crate::treebank::edit::Side;
use crate::workbench::Workbench;

#[rustfmt::skip]
pub const ANY: Group = Group { title: "Editing", scope: Scope::Compare, commands: &[
    command("relabel", "r", "relabel", "Change the label, tag or relation", Workbench::relabel),
    command("take", "t", "take", "Take the predicted subtree, tag or head", Workbench::take),
    command("respell", "s", "respell", "Respell or split the word; split the bunsetsu", Workbench::respell),
    command("join", "J", "join", "Join the word or bunsetsu with the next", Workbench::join),
    command("split-sentence", "alt-s", "split", "Split the sentence before the cursor", Workbench::split_sentence),
    command("join-sentences", "alt-j", "join", "Join the sentence with the next", Workbench::join_sentences),
    command("reparse", "", "re-parse", "Turn off or on parsing a draft again after each correction", Workbench::toggle_reparsing),
    command("edit-text", "b", "as text", "Edit the sentence as text, in place", Workbench::edit_as_text),
    command("edit-outside", "B", "editor", "Edit the sentence as text, in $EDITOR", Workbench::edit_outside),
]};

#[rustfmt::skip]
pub const PHRASES: Group = Group { title: "Editing phrases and words", scope: Scope::Phrases, commands: &[
    command("select-right", "shift-right shift-down .", "select", "Select one more sister to the right", |w| w.extend_selection(Side::Right)),
    command("select-left", "shift-left shift-up ,", "select", "Select one more sister to the left", |w| w.extend_selection(Side::Left)),
    command("wrap", "w", "wrap", "Add a bracket around the node or the selection", Workbench::wrap),
    command("unwrap", "x delete", "unwrap", "Remove the bracket, or the empty node", Workbench::unwrap),
    command("move", "m", "move", "Move the node or the selection to another phrase", Workbench::move_node),
    command("widen-left", "<", "widen", "Shift the bracket's left edge outward", |w| w.shift_edge(Side::Left, true)),
    command("widen-right", ">", "widen", "Shift the bracket's right edge outward", |w| w.shift_edge(Side::Right, true)),
    command("narrow-left", "{", "narrow", "Shift the bracket's left edge inward", |w| w.shift_edge(Side::Left, false)),
    command("narrow-right", "}", "narrow", "Shift the bracket's right edge inward", |w| w.shift_edge(Side::Right, false)),
    command("function", "- F", "function tag", "Add or remove a function tag", Workbench::toggle_function),
    command("insert-after", "i", "trace", "Insert an empty node after this one", |w| w.insert_empty(Side::Right)),
    command("insert-before", "I", "trace", "Insert an empty node before this one", |w| w.insert_empty(Side::Left)),
    command("link", "c", "co-index", "Co-index with an antecedent", Workbench::link),
    command("unlink", "C", "unlink", "Remove the index", Workbench::unlink),
]};

#[rustfmt::skip]
pub const DEPENDENCIES: Group = Group { title: "Editing dependencies", scope: Scope::Dependencies, commands: &[
    command("set-head", "m", "head", "Choose the head", Workbench::pick_head),
    command("head-earlier", "<", "head", "Move the head to an earlier unit", |w| w.shift_head(Side::Left)),
    command("head-later", ">", "head", "Move the head to a later unit", |w| w.shift_head(Side::Right)),
    command("column", "c", "column", "Edit any other column", Workbench::edit_column),
    command("matrix", "x", "matrix", "Walk the modification matrix; enter sets that head", Workbench::toggle_matrix),
]};
