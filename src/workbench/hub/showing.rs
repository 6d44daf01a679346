//! What the screen asks that no single part can answer.

use std::sync::Arc;

use super::Workbench;
use crate::dependency::Matrix;
use crate::treebank::{Annotation, PhraseTree};
use crate::workbench::compare::Pane;
use crate::workbench::comparing::view::Viewer;
use crate::workbench::explaining::matrix::modification_matrix;
use crate::workbench::keymap::Scope;
use crate::workbench::popup::{Letters, Popup};
use crate::workbench::predictions::Parse;
use crate::workbench::results::Rival;

impl Workbench {
    pub fn is_in(&self, scope: Scope) -> bool {
        scope.holds(&self.screens, &self.compare)
    }

    pub fn viewer(&self) -> Viewer<'_> {
        Viewer::new(&self.compare, &self.predictions)
    }

    /// The parses of the sentence on screen, best first.
    pub fn parses(&self) -> &[Parse] {
        self.predictions.parses(self.compare.sentence)
    }

    /// The rivals of the sentence on screen.
    pub fn rivals(&self) -> &[Rival] {
        self.results.rivals(self.compare.sentence)
    }

    /// The rival that shows.
    pub fn rival(&self) -> Option<&Rival> {
        self.results.rival(&self.compare)
    }

    pub fn modification_matrix(&self) -> Option<&Matrix> {
        modification_matrix(&self.compare, &self.predictions, &self.replays)
    }

    /// The jump labels of the focused pane. A preview of a move has other items than they are for.
    pub fn letters(&self) -> Option<&Letters> {
        let brackets = |shown: Option<&Arc<Annotation>>| {
            shown.and_then(|own| own.phrases()).map(PhraseTree::bare)
        };
        let is_same = !self.compare.is_previewing()
            || brackets(self.compare.focused()) == brackets(self.compare.edit_base.as_ref());
        self.popups.letters().filter(|_| is_same)
    }

    /// The items of a pane that results, a rewrite or an empty-node pattern light up.
    pub fn lit(&self, pane: Pane) -> Vec<usize> {
        if let Some(Popup::Rewrite(preview)) = self.popups.last() {
            return if pane == Pane::Own { preview.lit.clone() } else { Vec::new() };
        }
        if matches!(self.popups.last(), Some(Popup::Conflict(_) | Popup::SameFault(_))) {
            return Vec::new();
        }
        let is_unchanged = match pane {
            Pane::Own => !self.compare.is_previewing(),
            Pane::Other => {
                self.compare.parse == 0
                    && self.rival().is_none()
                    && self.repairs.repaired().is_none()
            }
        };
        let places = self.results.within(self.compare.sentence).filter(|_| is_unchanged);
        let mut lit: Vec<_> =
            places.filter(|place| place.pane == pane).flat_map(|place| place.lit.clone()).collect();
        if pane == self.compare.cursor().0 {
            lit.extend(self.why.pattern_nodes());
        }
        lit.extend(if pane == Pane::Own {
            self.reparsing.fresh_items(&self.compare)
        } else {
            &self.compare.departures[..]
        });
        lit
    }
}
