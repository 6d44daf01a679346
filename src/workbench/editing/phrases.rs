//! Brackets, attachments and empty nodes.

use std::sync::Arc;

use crate::treebank::dependency::Head;
use crate::treebank::edit::{Edit, Run, Side, Version, flat_tree};
use crate::treebank::{Annotation, EMPTY_TAG, NodeId, PhraseTree};
use crate::workbench::inventory::Stock;
use crate::workbench::popup::{Action, Entry, Picker};
use crate::workbench::{Outcome, Pane, Problem, Workbench, item, thousands};

/// Offered where the treebank has no empty nodes yet.
const USUAL_EMPTIES: [&str; 7] =
    ["NP *", "NP *T*", "NP-SBJ *PRO*", "NP-SBJ *T*", "ADVP *T*", "WHNP 0", "-NONE- 0"];

impl Workbench {
    /// The tree to edit and the node under the cursor. Plain or tagged words become a flat tree.
    pub(in crate::workbench) fn bracketed(&mut self) -> Result<(PhraseTree, NodeId), Problem> {
        let before = self.editable()?;
        if let Some(tree) = before.annotation.phrases() {
            return Ok((tree.clone(), NodeId::new(before.item)));
        }
        if !self.is_raw_text(self.compare.sentence) {
            return Err("This file holds no phrases".into());
        }
        let tree = flat_tree(&before.annotation);
        let node = tree.children(tree.root()).nth(before.item).ok_or("This sentence has no words")?;
        let after = Version { annotation: Arc::new(Annotation::Phrases(tree.clone())), item: node.index() };
        self.record_edit(after)?;
        Ok((tree, node))
    }

    /// The same, for commands that have no use for a flat tree.
    fn node(&mut self) -> Result<(PhraseTree, NodeId), Problem> {
        let Version { annotation, item } = self.editable()?;
        Ok((annotation.phrases().ok_or("There are no phrases here")?.clone(), NodeId::new(item)))
    }

    pub(super) fn phrase(&mut self) -> Result<(PhraseTree, NodeId), Problem> {
        Some(self.node()?)
            .filter(|(tree, node)| tree.is_phrase(*node))
            .ok_or_else(|| "Put the cursor on a phrase".into())
    }

    pub(in crate::workbench) fn select_to(&mut self, item: usize) -> Outcome {
        if self.compare.focused().is_some_and(|shown| shown.phrases().is_some()) {
            (self.compare.anchor, self.compare.item) =
                (self.compare.anchor.or(Some(self.compare.item)), item);
        }
        Ok(())
    }

    pub(in crate::workbench) fn wrap(&mut self) -> Outcome {
        let (tree, _) = self.bracketed()?;
        self.pick_bracket_label(&tree, self.compare.run(&tree))
    }

    pub(in crate::workbench) fn unwrap(&mut self) -> Outcome {
        let (_, node) = self.node()?;
        self.edit(&Edit::Unwrap { node })
    }

    pub(in crate::workbench) fn shift_edge(&mut self, side: Side, outward: bool) -> Outcome {
        let (_, node) = self.node()?;
        self.edit(&Edit::ShiftEdge { node, side, outward })
    }

    /// Moves the cursor's node under an item, or makes that item its head.
    pub(in crate::workbench) fn attach_to(&mut self, target: usize) -> Outcome {
        if self.compare.pane == Pane::Other && !self.starts_from_parse() {
            return Err("Edits go to the left tree".into());
        }
        let Version { annotation, item } = self.editable()?;
        match annotation.phrases() {
            Some(tree) => self.edit(&Edit::Move { run: self.compare.run(tree), target: NodeId::new(target) }),
            None => self.edit(&Edit::SetHead { unit: item, head: Head::Unit(target) }),
        }
    }

    pub(in crate::workbench) fn move_node(&mut self) -> Outcome {
        let (tree, _) = self.node()?;
        let (run, annotation) = (self.compare.run(&tree), self.working()?.annotation);
        let mut targets = run.targets(&tree);
        targets.sort_by_key(|&target| steps_between(&tree, run.first, target));
        let entry = |target: NodeId| {
            let detail = match () {
                () if tree.contains(target, run.first) => "up",
                () if target < run.first => "to the left",
                () => "to the right",
            };
            Entry::new(
                item::describe(&annotation, target.index()),
                detail,
                Action::Edit(Edit::Move { run, target }),
            )
        };
        if targets.is_empty() {
            return Err("It cannot move without crossing other words".into());
        }
        let more = if run == Run::single(run.first) { "" } else { " and its sisters" };
        let title = format!("Move {}{more} to", item::describe(&annotation, run.first.index()));
        self.pick(Picker::new(title, targets.into_iter().map(entry).collect()).docked())
    }

    pub(in crate::workbench) fn insert_empty(&mut self, side: Side) -> Outcome {
        let (_, beside) = self.node()?;
        let entry = move |text: &str, detail: String| {
            let (label, kind) = text.split_once(' ').unwrap_or(("NP", text));
            let edit = Edit::InsertEmpty { beside, side, label: label.to_owned(), kind: kind.to_owned() };
            let insert = move |workbench: &mut Self| {
                workbench.edit(&edit)?;
                // These kinds always have an antecedent.
                let is_bound = matches!(&edit, Edit::InsertEmpty { kind, .. } if ["*T*", "*ICH*", "*EXP*", "*RNR*"].contains(&&**kind));
                if is_bound { workbench.link() } else { workbench.say("c links it to an antecedent") }
            };
            Entry::new(text, detail, Action::run(insert))
        };
        let seen = self.inventory.names(Stock::Empties);
        let usual = USUAL_EMPTIES.into_iter().filter(|usual| seen.iter().all(|(name, _)| name != usual));
        let entries = seen.iter().map(|&(name, count)| entry(name, format!("{} seen", thousands(count))));
        let entries = entries.chain(usual.map(|name| entry(name, String::new()))).collect();
        self.pick(
            Picker::new("Insert an empty node", entries)
                .docked()
                .or_typed(move |text| entry(text, "new".to_owned())),
        )
    }

    pub(in crate::workbench) fn link(&mut self) -> Outcome {
        let (tree, node) = self.node()?;
        let (annotation, style) = (self.working()?.annotation, self.inventory.index_style);
        let own = std::iter::once(node)
            .chain(tree.ancestors(node))
            .find(|&own| tree.is_phrase(own))
            .unwrap_or(node);
        let is_candidate = |&other: &NodeId| {
            other != own
                && item::is_stop(&tree, other)
                && (tree.is_phrase(other) || tree.span(other).is_empty() && tree.text(other) != EMPTY_TAG)
        };
        let mut candidates: Vec<_> = tree.nodes().filter(is_candidate).collect();
        // A *T* most often belongs to a wh-phrase, and the others to a phrase of their own kind.
        let is_wh_trace = item::words(&annotation, node.index()).starts_with("*T*");
        candidates.sort_by_key(|&other| {
            let is_wh = is_wh_trace && tree.text(other).starts_with('W');
            (!is_wh, !tree.category(other).ends_with(tree.category(own)), steps_between(&tree, own, other))
        });
        let entry = |antecedent: NodeId| {
            Entry::new(
                item::describe(&annotation, antecedent.index()),
                "",
                Action::Edit(Edit::Link { node, antecedent, style }),
            )
        };
        let title = format!("Link {} to", item::describe(&annotation, node.index()));
        self.pick(Picker::new(title, candidates.into_iter().map(entry).collect()).docked())
    }

    pub(in crate::workbench) fn unlink(&mut self) -> Outcome {
        let (_, node) = self.node()?;
        self.edit(&Edit::Unlink { node })
    }
}

/// The length of the way from one node up and down to another.
fn steps_between(tree: &PhraseTree, one: NodeId, other: NodeId) -> usize {
    let below_both = |from: NodeId, to: NodeId| {
        std::iter::once(from)
            .chain(tree.ancestors(from))
            .take_while(|&above| !tree.contains(above, to))
            .count()
    };
    below_both(one, other) + below_both(other, one)
}
