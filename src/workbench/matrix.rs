//! Walking the modification matrix: each cell is a link that the parser weighed.

use std::sync::Arc;

use super::{Motion, Outcome, Pane, Workbench};
use crate::dependency::Matrix;
use crate::learn::Decision;
use crate::treebank::Annotation;
use crate::treebank::dependency::Head;
use crate::treebank::edit::Edit;

#[derive(Default)]
pub struct Walk {
    /// The cursor's column, while the matrix has the focus. Its row is the cursor of Compare.
    pub column: Option<usize>,
}

/// The head that a cell stands for. The diagonal is the root.
pub fn head_at(unit: usize, column: usize) -> Head {
    if unit == column { Head::Root } else { Head::Unit(column) }
}

impl Workbench {
    /// The graph that the matrix is of: the prediction, whose tags are the ones that the parser saw.
    fn weighed(&self) -> Option<&Arc<Annotation>> {
        let is_parsed = self.predictions.file.is_none();
        self.compare.shown(Pane::Other).filter(|_| is_parsed).or(self.compare.shown(Pane::Own))
    }

    pub fn modification_matrix(&self) -> Option<&Matrix> {
        self.why.matrix(self.weighed().filter(|_| !self.compare.is_blind)?)
    }

    pub(super) fn link_probability(&self, unit: usize, head: Head) -> Option<f32> {
        self.modification_matrix()?.probability(unit, head)
    }

    pub(super) fn cell_decision(&self) -> Option<Decision> {
        let (unit, parser) = (self.compare.item, self.predictions.model()?.dependency_parser()?);
        parser.link_decision(self.weighed()?.dependencies()?, unit, head_at(unit, self.matrix.column?))
    }

    pub(super) fn toggle_matrix(&mut self) -> Outcome {
        if self.matrix.column.take().is_none() {
            self.modification_matrix().ok_or("There is no matrix without a dependency model")?;
            let head = self
                .compare
                .focused()
                .and_then(|shown| shown.dependencies()?.ancestors(self.compare.item).next());
            (self.matrix.column, self.why.is_focused) = (Some(head.unwrap_or(self.compare.item)), false);
        }
        Ok(())
    }

    pub(super) fn step_matrix(&mut self, motion: Motion) {
        let (units, column) =
            (self.modification_matrix().map_or(1, Matrix::len), self.matrix.column.unwrap_or(0));
        match motion {
            Motion::Left => self.matrix.column = Some(Motion::Up.along(column, units)),
            Motion::Right => self.matrix.column = Some(Motion::Down.along(column, units)),
            _ => self.compare.put_cursor(self.compare.pane, motion.along(self.compare.item, units)),
        }
    }

    pub(super) fn choose_cell(&mut self) -> Outcome {
        let unit = self.compare.item;
        self.edit(&Edit::SetHead { unit, head: head_at(unit, self.matrix.column.unwrap_or(unit)) })
    }

    pub(super) fn click_cell(&mut self, unit: usize, column: usize) -> Outcome {
        if (self.compare.item, self.matrix.column) == (unit, Some(column)) {
            return self.choose_cell();
        }
        self.compare.put_cursor(self.compare.pane, unit);
        (self.matrix.column, self.why.is_focused) = (Some(column), false);
        Ok(())
    }
}
