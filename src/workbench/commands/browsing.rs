//! Commands of the Errors, Model and Patterns screens.

use super::{Group, Scope, command};
use crate::workbench::Workbench;
use crate::workbench::browser::Listing;

#[rustfmt::skip]
pub const ERRORS: Group = Group { title: "Errors", scope: Scope::Errors, commands: &[
    command("next-table", "tab", "table", "Next table", |w| w.step_table(1)),
    command("previous-table", "backtab", "previous table", "Previous table", |w| w.step_table(-1)),
    command("tables", "t", "all tables", "Choose a table", Workbench::pick_table),
    command("blame", "o", "blame", "Open the question that caused these errors in Model", Workbench::open_blame),
    command("suspects", "s", "suspects", "Rank suspect gold by cross-validation, or cancel that", Workbench::find_suspects),
    command("compare-models", "c", "compare", "Compare with another model or parser's file", Workbench::pick_rival),
]};

#[rustfmt::skip]
pub const MODEL: Group = Group { title: "Model", scope: Scope::Model, commands: &[
    command("next-classifier", "tab", "next classifier", "Next classifier", |w| w.step_classifier(1)),
    command("previous-classifier", "backtab", "previous", "Previous classifier", |w| w.step_classifier(-1)),
    command("classifiers", "c", "classifiers", "Choose a classifier", Workbench::pick_classifier),
    command("next-tree", "]", "next tree", "Next tree of the ensemble", |w| w.step_tree(1)),
    command("previous-tree", "[", "previous tree", "Previous tree of the ensemble", |w| w.step_tree(-1)),
    command("fold-node", "space", "fold", "Fold or unfold the node", |w| { w.browser.toggle(); Ok(()) }),
    command("fold-all", "z", "unfold all", "Unfold or fold all that is below the node", |w| { w.browser.toggle_all(); Ok(()) }),
    command("list-examples", "s", "sentences", "List the sentences that reach the node", Workbench::list_examples),
    command("questions", "i", "questions", "Rank and search the questions", |w| w.pick_question(Listing::Questions)),
    command("features", "I", "features", "Rank what the questions ask about", |w| w.pick_question(Listing::Features)),
    command("removed", "X", "removed", "List the questions that pruning removed altogether", |w| w.pick_question(Listing::Removed)),
    command("next-cut", "x", "next cut", "Go to the next pruned branch", |w| w.browser.next_cut()),
    command("next-pruner", "p", "pruner", "Change the pruner", Workbench::next_pruner),
    command("prune-more", "+ =", "prune more", "Prune harder", |w| w.step_pruning(true)),
    command("prune-less", "-", "less", "Prune more lightly", |w| w.step_pruning(false)),
    command("export-tree", "e", "export", "Export the tree or a path as Graphviz DOT or JSON", Workbench::export_tree),
]};

#[rustfmt::skip]
pub const PATTERNS: Group = Group { title: "Patterns", scope: Scope::Patterns, commands: &[
    command("wrong-matches", "w", "wrong matches", "List the pattern's wrong matches; enter lists the right ones", |w| w.list_occurrences(false)),
    command("sort-patterns", "s", "sort", "Sort the patterns by rank or by count", Workbench::sort_patterns),
    command("filter-patterns", "tab", "kept/discarded", "Show all, kept or discarded patterns", Workbench::filter_patterns),
]};
