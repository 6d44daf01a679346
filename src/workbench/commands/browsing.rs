//! Commands of the Errors, Model and Patterns screens.

use crate::workbench::browser::{Browser, Listing};
use crate::workbench::call::Call;
use crate::workbench::errors::Errors;
use crate::workbench::keymap::{Group, Scope, command};
use crate::workbench::patterns::Patterns;

#[rustfmt::skip]
pub const ERRORS: Group = Group { title: "Errors", scope: Scope::Errors, commands: &[
    command("next-table", "tab", "table", "Next table", || Call::with(Errors::step_table, 1)),
    command("previous-table", "backtab", "previous table", "Previous table",
        || Call::with(Errors::step_table, -1)),
    command("tables", "t", "all tables", "Choose a table", || Call::new(Errors::pick_table)),
    command("blame", "o", "blame", "Open the question that caused these errors in Model",
        || Call::new(Errors::open_blame)),
    command("suspects", "s", "suspects", "Rank suspect gold by cross-validation, or cancel that",
        || Call::new(Errors::find_suspects)),
    command("compare-models", "c", "compare", "Compare with another model or parser's file",
        || Call::new(Errors::pick_system)),
]};

#[rustfmt::skip]
pub const MODEL: Group = Group { title: "Model", scope: Scope::Model, commands: &[
    command("next-classifier", "tab", "next decision", "Next decision",
        || Call::with(Browser::step_classifier, 1)),
    command("previous-classifier", "backtab", "previous", "Previous decision",
        || Call::with(Browser::step_classifier, -1)),
    command("classifiers", "c", "decisions", "Choose a decision",
        || Call::new(Browser::pick_classifier)),
    command("next-tree", "]", "next tree", "Next tree of the ensemble",
        || Call::with(Browser::step_tree, 1)),
    command("previous-tree", "[", "previous tree", "Previous tree of the ensemble",
        || Call::with(Browser::step_tree, -1)),
    command("fold-node", "space", "fold", "Fold or unfold the node", || Call::new(Browser::toggle)),
    command("fold-all", "z", "unfold all", "Unfold or fold all that is below the node",
        || Call::new(Browser::toggle_all)),
    command("list-examples", "s", "sentences", "List the sentences that reach the node",
        || Call::new(Browser::list_examples)),
    command("questions", "i", "questions", "Rank and search this decision's questions",
        || Call::with(Browser::pick_question, Listing::Questions)),
    command("features", "I", "features", "Rank what the questions ask about",
        || Call::with(Browser::pick_question, Listing::Features)),
    command("removed", "X", "removed", "List the questions that pruning removed altogether",
        || Call::with(Browser::pick_question, Listing::Removed)),
    command("next-cut", "x", "next pruned",
        "Go to a pruned question; for a boosted model, in english-tree",
        || Call::new(Browser::next_cut)),
    command("next-pruner", "p", "pruner", "Change the pruner", || Call::new(Browser::next_pruner)),
    command("prune-more", "+ =", "prune more", "Prune harder",
        || Call::with(Browser::step_pruning, true)),
    command("prune-less", "-", "less", "Prune more lightly",
        || Call::with(Browser::step_pruning, false)),
    command("export-tree", "e", "export", "Export the tree or a path as Graphviz DOT or JSON",
        || Call::new(Browser::export_tree)),
]};

#[rustfmt::skip]
pub const PATTERNS: Group = Group { title: "Patterns", scope: Scope::Patterns, commands: &[
    command("wrong-matches", "w", "wrong matches",
        "List the pattern's wrong matches; enter lists the right ones",
        || Call::with(Patterns::list_occurrences, false)),
    command("sort-patterns", "s", "sort", "Sort the patterns by rank or by count",
        || Call::new(Patterns::switch_order)),
    command("filter-patterns", "tab", "kept/discarded", "Show all, kept or discarded patterns",
        || Call::new(Patterns::switch_filter)),
]};
