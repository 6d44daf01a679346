//! Which commands the hint bar offers, and in what words.

use super::{Command, Scope, named};
use crate::learn::Pruner;
use crate::workbench::jobs::Slot;
use crate::workbench::{Pane, Screen, Workbench};

impl Workbench {
    /// The commands worth a place in the hint bar now, the most useful first.
    pub fn hints(&self) -> Vec<&'static Command> {
        let compare = &self.compare;
        let names = match self.screen {
            _ if self.treebank.is_empty() => "open-file quit",
            Screen::Sentences => "open sort filter search accept flag train",
            Screen::Compare if compare.focused().is_none() => "edit-text next-sentence flag",
            Screen::Compare if self.why.is_focused => "right down open-path back why-not-gold",
            Screen::Compare if self.matrix.column.is_some() => "right down open back why",
            Screen::Compare if compare.anchor.is_some() => "wrap move back",
            Screen::Compare if self.is_in(Scope::Dependencies) => {
                "accept next-sentence next-error set-head matrix relabel switch-pane why take undo search"
            }
            Screen::Compare if compare.focused().is_some_and(|shown| shown.phrases().is_none()) => {
                "accept next-sentence relabel wrap next-error take why undo search"
            }
            Screen::Compare if compare.panes().count() < 2 || self.is_raw_text(compare.sentence) => {
                "accept move relabel wrap unwrap next-sentence next-parse discriminate undo why train queue search"
            }
            Screen::Compare => {
                "accept next-sentence next-error switch-pane why move take relabel wrap unwrap undo repair open-path search"
            }
            Screen::Errors => "open next-table blame compare-models suspects tables",
            Screen::Model => {
                "list-examples next-pruner prune-more prune-less questions next-classifier next-cut next-tree \
                fold-node save-model export-tree"
            }
            Screen::Patterns if self.empty_node_patterns().is_empty() => "choose-model",
            Screen::Patterns => "open wrong-matches filter-patterns sort-patterns",
        };
        let has_results = self.results.is_some() && self.is_in(Scope::Reviewing);
        let first = [
            (self.predictions.is_missing() && !self.treebank.is_empty(), "train"),
            (has_results, "next-result back"),
            (self.screen == Screen::Compare && !self.rivals().is_empty(), "accept switch-pane next-rival"),
        ];
        let first = first.into_iter().filter_map(|(applies, names)| applies.then_some(names));
        let names = first.chain([names]).flat_map(str::split_ascii_whitespace);
        let mut hints: Vec<&Command> = Vec::new();
        for command in names.filter(|name| self.would_work(name)).filter_map(named) {
            if hints.iter().all(|other| other.name != command.name) {
                hints.push(command);
            }
        }
        hints
    }

    /// Leaves out what could only be refused. Nothing here changes as a sentence's parse comes in.
    fn would_work(&self, name: &str) -> bool {
        let has_model = self.predictions.absence.is_none();
        let has_other = !self.predictions.is_missing() && !self.compare.is_blind || self.rival().is_some();
        let has_trees = self.browser.view.is_some();
        match name {
            "next-error" | "switch-pane" | "take" | "repair" => has_other,
            "why" | "open-path" | "matrix" | "next-parse" | "discriminate" => {
                has_model && !self.compare.is_blind
            }
            "wrap" => {
                self.is_raw_text(self.compare.sentence)
                    || self.compare.focused().is_some_and(|shown| shown.phrases().is_some())
            }
            "next-sentence" => self.results.is_none(),
            "next-rival" => self.rivals().len() > 1 || self.rivals().iter().any(|rival| !rival.is_person),
            "blame" => self.errors.culprit().is_some(),
            "compare-models" => !self.predictions.is_missing(),
            "next-pruner" => self.browser.pruning().is_some(),
            "prune-more" | "prune-less" | "next-cut" => {
                self.browser.pruning().is_some_and(|pruning| pruning.pruner != Pruner::None)
            }
            "next-tree" => self.browser.view.as_ref().is_some_and(|view| view.classifier().tree_count() > 1),
            "train" | "choose-model" => true,
            _ if self.treebank.is_empty() => true,
            _ => match self.screen {
                Screen::Model => has_trees,
                Screen::Patterns => !self.empty_node_patterns().is_empty(),
                _ => true,
            },
        }
    }

    /// A command's words in the hint bar. Accepting the right-hand tree must not look like accepting one's own.
    pub fn hint(&self, command: &Command) -> &'static str {
        let is_on_right = self.screen == Screen::Compare && self.compare.pane == Pane::Other;
        let is_in_matrix =
            self.screen == Screen::Compare && self.matrix.column.is_some() && !self.why.is_focused;
        match command.name {
            "accept" if is_on_right && self.compare.shown(Pane::Own).is_some() => "take this tree",
            "train" if self.jobs.is_running(Slot::Training) => "cancel training",
            "right" if is_in_matrix => "next head",
            "down" if is_in_matrix => "next dependent",
            "open" if is_in_matrix => "set this head",
            "right" => "next decision",
            "down" => "next question",
            _ => command.hint,
        }
    }
}
