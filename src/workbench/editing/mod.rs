//! The editing commands. Each turns the cursor and some typing into an [`Edit`].

mod boundaries;
mod graphs;
mod labels;
mod phrases;
mod text;

use std::sync::Arc;

use super::popup::Prompt;
use super::{Outcome, Pane, Problem, Workbench, item};
use crate::treebank::dependency::UnitKind;
use crate::treebank::edit::{Edit, Version};
use crate::treebank::{Annotation, NodeId};

impl Workbench {
    /// Whether the sentence is raw text, of which an edit starts from the parse.
    pub(super) fn starts_from_parse(&self) -> bool {
        let is_raw =
            self.annotation(self.compare.sentence).is_some_and(|own| matches!(**own, Annotation::Words(_)));
        is_raw && self.parse().is_some() && !self.compare.is_blind
    }

    /// What an edit would change, and the cursor in it.
    pub(super) fn working(&self) -> Result<Version, Problem> {
        let annotation = match self.parse().filter(|_| self.starts_from_parse()) {
            Some(parse) => &parse.annotation,
            None => self
                .annotation(self.compare.sentence)
                .ok_or("This sentence could not be read; b edits its text")?,
        };
        Ok(Version { annotation: Arc::clone(annotation), item: item::settle(annotation, self.compare.item) })
    }

    /// The same, after bringing the cursor over from the predicted pane.
    fn editable(&mut self) -> Result<Version, Problem> {
        if self.compare.pane == Pane::Other && !self.starts_from_parse() {
            let twin = self
                .compare
                .twin()
                .ok_or("Edits go to the left tree; t takes this subtree there, tab goes there")?;
            let anchor =
                self.compare.anchor.and_then(|anchor| self.compare.diff.twins[Pane::Other as usize][anchor]);
            self.compare.put_cursor(Pane::Own, twin);
            self.compare.anchor = anchor;
        }
        Some(self.working()?)
            .filter(|working| item::count(&working.annotation) > 0)
            .ok_or_else(|| "This sentence has no words".into())
    }

    /// Makes an edit and journals it.
    pub fn edit(&mut self, edit: &Edit) -> Outcome {
        let change = edit.apply(self.working()?)?;
        self.record_edit(change.after.clone())?;
        let novelty = self.inventory.admit(&change.before.annotation, &change.after.annotation);
        self.reparse_after(&change);
        // A failure to save is the louder news.
        if let Some(novelty) = novelty.filter(|_| self.saving.refused.is_empty()) {
            self.warn(novelty);
        }
        Ok(())
    }

    pub(super) fn take(&mut self) -> Outcome {
        if self.starts_from_parse() {
            return Err("This is the prediction itself; a accepts it".into());
        }
        let source =
            Arc::clone(self.compare.shown(Pane::Other).ok_or("There is no prediction to take from")?);
        let item = self.compare.cursor_in(Pane::Other).unwrap_or(0);
        let own = self.compare.cursor_in(Pane::Own).unwrap_or(0);
        self.compare.put_cursor(Pane::Own, own);
        // An empty node comes with the phrase that holds it.
        let holder = source
            .phrases()
            .filter(|_| item::span(&source, item).is_empty())
            .and_then(|tree| tree.ancestors(NodeId::new(item)).find(|&above| !tree.span(above).is_empty()));
        let taken = item::describe(&source, holder.map_or(item, NodeId::index));
        self.edit(&Edit::Take { source, item })?;
        if self.notice.is_none() { self.say(format!("Took {taken}")) } else { Ok(()) }
    }

    pub(super) fn respell(&mut self) -> Outcome {
        let Version { annotation, item } = self.editable()?;
        if let Some(graph) = annotation.dependencies().filter(|graph| graph.kind() == UnitKind::Bunsetsu) {
            return self.split_bunsetsu(graph, item);
        }
        if annotation.phrases().is_some_and(|tree| tree.is_phrase(NodeId::new(item))) {
            return Err("Put the cursor on a word".into());
        }
        let respell = move |workbench: &mut Self, text: &str| {
            workbench.edit(&Edit::Respell { item, text: text.to_owned() })
        };
        self.ask(
            Prompt::new("Respell", respell)
                .holding(item::words(&annotation, item))
                .advising("A space splits the word"),
        )
    }

    pub(super) fn join(&mut self) -> Outcome {
        let item = self.editable()?.item;
        self.edit(&Edit::Join { item })
    }
}
