//! Commands that change a sentence's analysis.

use crate::treebank::dependency::Column;
use crate::treebank::edit::Side;
use crate::workbench::call::Call;
use crate::workbench::editing::apply::take_predicted;
use crate::workbench::editing::boundaries::{join_sentences, split_sentence};
use crate::workbench::editing::columns::{edit_column, pick_attribute, pick_lemma, pick_tag};
use crate::workbench::editing::comments::edit_comments;
use crate::workbench::editing::enhanced::{edit_empty_nodes, edit_links};
use crate::workbench::editing::graphs::{pick_head, shift_head};
use crate::workbench::editing::labels::{relabel, toggle_function};
use crate::workbench::editing::multiwords::edit_multiword;
use crate::workbench::editing::phrases::{
    extend_selection, insert_empty, link, move_node, remove_bracket, shift_edge, unlink, wrap,
};
use crate::workbench::editing::reparsing::Reparsing;
use crate::workbench::editing::repeating::Repeater;
use crate::workbench::editing::text::{edit_as_text, edit_outside};
use crate::workbench::editing::words::{
    delete_word, insert_word, join_words, respell, toggle_space,
};
use crate::workbench::explaining::matrix::MatrixCursor;
use crate::workbench::fixing::doubts::step_to_doubt;
use crate::workbench::fixing::jumping::jump;
use crate::workbench::keymap::{Group, Scope, command};

#[rustfmt::skip]
pub const ANY: Group = Group { title: "Editing", scope: Scope::Compare, commands: &[
    command("jump", "d", "fix", "Jump to a node by letter, or make a likely fix by digit",
        || Call::new(jump)).found_by("fix correct jump edit suggest"),
    command("next-doubt", ")", "next doubt", "Next place that the parser doubts",
        || Call::with(step_to_doubt, true)).found_by("doubt unsure uncertain"),
    command("previous-doubt", "(", "previous doubt", "Previous place that the parser doubts",
        || Call::with(step_to_doubt, false)),
    command("relabel", "r", "relabel", "Change the label, tag or relation", || Call::new(relabel))
        .found_by("label relabel tag rename category"),
    command("repeat", "&", "repeat", "Repeat the last edit at the cursor",
        || Call::new(Repeater::repeat)).found_by("again"),
    command("same-fault", "%", "same fault elsewhere",
        "Mend the same fault in other sentences",
        || Call::new(Repeater::go_through_same_fault)).found_by("same everywhere"),
    command("take", "t", "take", "Take the predicted subtree, tag or head",
        || Call::new(take_predicted)),
    command("respell", "s", "respell", "Respell or split the word; split the bunsetsu",
        || Call::new(respell)),
    command("join", "J", "join", "Join the word or bunsetsu with the next",
        || Call::new(join_words)),
    command("split-sentence", "alt-s", "split", "Split the sentence before the cursor",
        || Call::new(split_sentence)),
    command("join-sentences", "alt-j", "join", "Join the sentence with the next",
        || Call::new(join_sentences)),
    command("reparse", "", "re-parse", "Turn off or on parsing a draft again after each correction",
        || Call::new(Reparsing::toggle)),
    command("edit-text", "b", "as text", "Edit the sentence as text, in place",
        || Call::new(edit_as_text)),
    command("edit-outside", "B", "editor", "Edit the sentence as text, in $EDITOR",
        || Call::new(edit_outside)),
]};

#[rustfmt::skip]
pub const PHRASES: Group = Group { title: "Editing phrases and words",
    scope: Scope::Phrases, commands: &[
    command("select-right", "shift-right shift-down .", "select",
        "Select one more sister to the right",
        || Call::with(extend_selection, Side::Right)),
    command("select-left", "shift-left shift-up ,", "select", "Select one more sister to the left",
        || Call::with(extend_selection, Side::Left)),
    command("wrap", "w", "wrap", "Add a bracket around the node or the selection",
        || Call::new(wrap)).found_by("bracket wrap group"),
    command("unwrap", "x delete", "unwrap", "Remove the bracket, or the empty node",
        || Call::new(remove_bracket)).found_by("delete unwrap"),
    command("move", "m", "move", "Move the node or the selection to another phrase",
        || Call::new(move_node)).found_by("attach parent"),
    command("widen-left", "<", "widen", "Shift the bracket's left edge outward",
        || Call::with(shift_edge, (Side::Left, true))),
    command("widen-right", ">", "widen", "Shift the bracket's right edge outward",
        || Call::with(shift_edge, (Side::Right, true))),
    command("narrow-left", "{", "narrow", "Shift the bracket's left edge inward",
        || Call::with(shift_edge, (Side::Left, false))),
    command("narrow-right", "}", "narrow", "Shift the bracket's right edge inward",
        || Call::with(shift_edge, (Side::Right, false))),
    command("function", "- F", "function tag", "Add or remove a function tag",
        || Call::new(toggle_function)),
    command("insert-after", "i", "trace", "Insert an empty node after this one",
        || Call::with(insert_empty, Side::Right)),
    command("insert-before", "I", "trace", "Insert an empty node before this one",
        || Call::with(insert_empty, Side::Left)),
    command("link", "c", "co-index", "Co-index with an antecedent", || Call::new(link)),
    command("unlink", "C", "unlink", "Remove the index", || Call::new(unlink)),
]};

#[rustfmt::skip]
pub const DEPENDENCIES: Group = Group { title: "Editing dependencies",
    scope: Scope::Dependencies, commands: &[
    command("set-head", "m", "head", "Choose the head", || Call::new(pick_head))
        .found_by("attach head parent"),
    command("head-earlier", "<", "head", "Move the head to an earlier unit",
        || Call::with(shift_head, Side::Left)),
    command("head-later", ">", "head", "Move the head to a later unit",
        || Call::with(shift_head, Side::Right)),
    command("column", "c", "column", "Edit any other column", || Call::new(edit_column)),
    command("matrix", "x", "matrix", "Walk the modification matrix; enter sets that head",
        || Call::new(MatrixCursor::toggle)),
    command("upos", "C", "UPOS", "Change the word's part of speech, UPOS", || Call::new(pick_tag)),
    command("lemma", "alt-l", "lemma", "Change the lemma", || Call::new(pick_lemma)),
    command("word-features", "F -", "features", "Add, change or remove a feature",
        || Call::with(pick_attribute, Column::Features)),
    command("misc", "alt-m", "MISC", "Add, change or remove an attribute of MISC",
        || Call::with(pick_attribute, Column::Misc)),
    command("multiword", "w", "multiword", "Make, change or undo a multiword token",
        || Call::new(edit_multiword)),
    command("word-after", "i", "insert", "Insert a word after this one",
        || Call::with(insert_word, Side::Right)),
    command("word-before", "I", "insert", "Insert a word before this one",
        || Call::with(insert_word, Side::Left)),
    command("delete-word", "delete", "delete", "Delete the word", || Call::new(delete_word)),
    command("space-after", "_", "space", "Add or remove the space after the token, SpaceAfter",
        || Call::new(toggle_space)),
    command("comments", "#", "comments", "Edit the sentence's comments, such as its translation",
        || Call::new(edit_comments)),
    command("enhanced", "alt-e", "enhanced", "Add or remove an enhanced dependency",
        || Call::new(edit_links)),
    command("empty-nodes", "0", "empty node", "Add, edit or remove an empty node",
        || Call::new(edit_empty_nodes)),
]};
