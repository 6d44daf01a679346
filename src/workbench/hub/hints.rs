//! Which commands the hint bar offers, and in what words.

use super::Workbench;
use crate::learn::Pruner;
use crate::store::Verdict;
use crate::treebank::dependency::UnitKind;
use crate::why::Link;
use crate::workbench::browser::Level;
use crate::workbench::commands::named;
use crate::workbench::compare::Pane;
use crate::workbench::jobs::Slot;
use crate::workbench::keymap::{Command, Scope};
use crate::workbench::screen::Screen;

impl Workbench {
    /// The commands worth a place in the hint bar now, the most useful first.
    pub fn hints(&self) -> Vec<&'static Command> {
        let compare = &self.compare;
        let graph = compare.focused().and_then(|shown| shown.dependencies());
        let is_on_words = graph.is_some_and(|graph| graph.kind() == UnitKind::Word);
        let names = match self.screens.current() {
            _ if self.corpus.treebank.is_empty() => "open-file quit",
            Screen::Sentences => "open sort filter search accept flag train",
            Screen::Compare if compare.focused().is_none() => "edit-text next-sentence flag",
            Screen::Compare if self.why.is_focused => {
                "down right open next-path precedents next-opinion back why-not-gold"
            }
            Screen::Compare if self.matrix.column.is_some() => "right down open back why",
            Screen::Compare if compare.anchor.is_some() => "wrap move back",
            Screen::Compare if is_on_words && self.corpus.is_raw_text(compare.sentence) => {
                "accept jump set-head relabel upos word-features lemma multiword respell next-doubt \
                next-sentence undo export train why search"
            }
            Screen::Compare if self.is_in(Scope::Dependencies) => {
                "accept next-sentence next-error jump set-head matrix relabel switch-pane why take \
                undo search"
            }
            Screen::Compare if compare.focused().is_some_and(|shown| shown.phrases().is_none()) => {
                "accept next-sentence jump relabel wrap next-error take why undo search"
            }
            Screen::Compare
                if compare.panes().count() < 2 || self.corpus.is_raw_text(compare.sentence) =>
            {
                "accept jump move relabel wrap unwrap next-doubt undo next-sentence next-parse \
                discriminate why export train queue search"
            }
            Screen::Compare => {
                "accept next-sentence next-error switch-pane why jump move take relabel wrap unwrap \
                undo repair open-path search"
            }
            Screen::Errors => "open next-table blame compare-models suspects tables",
            Screen::Model if self.browser.level == Level::Overview => {
                "open next-cut search back features choose-model save-model"
            }
            Screen::Model if self.browser.is_pruning() => {
                "next-pruner prune-more prune-less save-model list-examples next-cut back search"
            }
            Screen::Model => {
                "list-examples next-cut back next-pruner next-tree search prune-more prune-less \
                questions next-classifier fold-node save-model export-tree"
            }
            Screen::Patterns if self.predictions.patterns().is_empty() => "choose-model",
            Screen::Patterns => "open wrong-matches filter-patterns sort-patterns",
        };
        let has_results = self.results.list().is_some() && self.is_in(Scope::Reviewing);
        let is_reviewing = self.is_in(Scope::Reviewing);
        let is_new_text = self.corpus.is_raw_text(self.compare.sentence);
        let is_on_trees = is_reviewing && !self.why.is_focused;
        let is_draft = self.corpus.verdict(compare.sentence) == Some(Verdict::Draft);
        let is_sample =
            self.corpus.sources.paths.is_empty() && self.tutor.lesson(&self.keymap).is_none();
        let has_work = self.corpus.treebank.tally().reviewed() > 0;
        let first = [
            (self.macros.is_recording(), "record"),
            (self.corpus.looks_like_paragraphs && !has_work && is_reviewing, "find-sentences"),
            (self.repeater.has_offers() && self.is_in(Scope::Compare), "accept same-fault"),
            (is_new_text && is_on_trees && is_draft, "accept jump undo"),
            (is_new_text && is_on_trees && has_work && !is_draft, "accept jump export"),
            (self.predictions.is_missing() && !self.corpus.treebank.is_empty(), "train"),
            (self.watcher.has_strays() && self.is_in(Scope::Reviewing), "adopt"),
            (
                self.corpus.treebank.tally().conflicts > 0 && self.is_in(Scope::Reviewing),
                "conflicts",
            ),
            (has_results, "next-result back"),
            (
                self.screens.current() == Screen::Compare && !self.rivals().is_empty(),
                "accept switch-pane next-rival",
            ),
            (is_new_text && self.invites_to_model(), "accept jump"),
            (
                self.invites_to_model(),
                if is_sample { "accept model open-file" } else { "accept model" },
            ),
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

    /// The first screen names the way to Model, and gives up that room once work has begun.
    fn invites_to_model(&self) -> bool {
        let is_first_screen = self.screens.current() == Screen::Compare
            && !self.browser.is_past_first_screen
            && self.compare.focused().is_some()
            && !self.why.is_focused
            && self.matrix.column.is_none()
            && self.compare.anchor.is_none();
        is_first_screen && !self.browser.classifiers.is_empty()
    }

    /// Leaves out what could only be refused. Nothing here changes as a sentence's parse comes in.
    fn would_work(&self, name: &str) -> bool {
        let has_model = self.predictions.absence.is_none();
        let has_other =
            !self.predictions.is_missing() && !self.compare.is_blind || self.rival().is_some();
        let has_trees = !self.browser.classifiers.is_empty();
        let panel = self.why.panel.as_ref();
        match name {
            "next-error" | "switch-pane" | "take" | "repair" => has_other,
            "jump" => self.is_in(Scope::Compare),
            "why" | "next-doubt" | "open-path" | "matrix" | "next-parse" | "discriminate" => {
                has_model && !self.compare.is_blind
            }
            "wrap" => {
                self.corpus.is_raw_text(self.compare.sentence)
                    || self.compare.focused().is_some_and(|shown| shown.phrases().is_some())
            }
            "right" if self.why.is_focused => self.why.cases.len() > 1,
            "next-path" => panel.is_some_and(|panel| panel.reasons.trees.len() > 1),
            "next-opinion" => panel.is_some_and(|panel| panel.case.opinions.len() > 1),
            "next-sentence" => self.results.list().is_none(),
            "next-rival" => {
                self.rivals().len() > 1 || self.rivals().iter().any(|rival| !rival.is_person)
            }
            "blame" => self.errors.culprit().is_some(),
            "compare-models" => !self.predictions.is_missing(),
            "next-pruner" => self.browser.pruning().is_some(),
            "next-cut" if self.browser.offers_visit() => true,
            "next-cut" if self.browser.level == Level::Overview => {
                has_trees && !self.browser.is_boosted()
            }
            "prune-more" | "prune-less" | "next-cut" => {
                self.browser.pruning().is_some_and(|pruning| pruning.pruner != Pruner::None)
            }
            "next-tree" => {
                self.browser.view.as_ref().is_some_and(|view| view.classifier().tree_count() > 1)
            }
            "train" | "choose-model" => true,
            _ if self.corpus.treebank.is_empty() => true,
            _ => match self.screens.current() {
                Screen::Model => has_trees,
                Screen::Patterns => !self.predictions.patterns().is_empty(),
                _ => true,
            },
        }
    }

    /// A command's words in the hint bar. Accepting the right-hand tree must not look like
    /// accepting one's own.
    pub fn hint(&self, command: &Command) -> &'static str {
        let is_on_right =
            self.screens.current() == Screen::Compare && self.compare.pane == Pane::Other;
        let is_in_matrix = self.screens.current() == Screen::Compare
            && self.matrix.column.is_some()
            && !self.why.is_focused;
        match command.name {
            "accept" if is_on_right && self.compare.shown(Pane::Own).is_some() => "take this tree",
            "train" if self.jobs.is_running(Slot::Training) => "cancel training",
            "record" if self.macros.is_recording() => "end the recording",
            "right" if is_in_matrix => "next head",
            "down" if is_in_matrix => "next dependent",
            "open" if is_in_matrix => "set this head",
            "open" if self.screens.current() == Screen::Compare => match self.why.link() {
                Some(Link::Opinion(_)) => "this part",
                Some(Link::Precedent(_)) => "go there",
                _ => "in Model",
            },
            "open" if self.screens.current() == Screen::Model => "its trees",
            "next-cut" if self.browser.offers_visit() => "pruned (english-tree)",
            "next-cut" if self.browser.level == Level::Overview => "a pruned question",
            "right" => "decision",
            "down" => "line",
            _ => command.hint,
        }
    }
}
