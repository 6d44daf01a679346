//! Walking the modification matrix: each cell is a link that the parser weighed.

use std::sync::Arc;

use super::replays::Replays;
use crate::dependency::Matrix;
use crate::learn::Decision;
use crate::treebank::Annotation;
use crate::treebank::dependency::Head;
use crate::treebank::edit::Edit;
use crate::workbench::agenda::Agenda;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::events::Event;
use crate::workbench::motion::Motion;
use crate::workbench::outcome::Outcome;
use crate::workbench::predictions::Predictions;

#[derive(Default)]
pub struct MatrixCursor {
    /// The cursor's column, while the matrix has the focus. Its row is the cursor of Compare.
    pub column: Option<usize>,
}

/// The head that a cell stands for. The diagonal is the root.
pub fn head_at(unit: usize, column: usize) -> Head {
    if unit == column { Head::Root } else { Head::Unit(column) }
}

/// The graph that the matrix is of. That is the prediction, whose tags the parser saw.
fn weighed<'a>(compare: &'a Compare, predictions: &Predictions) -> Option<&'a Arc<Annotation>> {
    let is_parsed = predictions.file.is_none();
    compare.shown(Pane::Other).filter(|_| is_parsed).or(compare.shown(Pane::Own))
}

pub fn modification_matrix<'a>(
    compare: &Compare,
    predictions: &Predictions,
    replays: &'a Replays,
) -> Option<&'a Matrix> {
    let graph = weighed(compare, predictions).filter(|_| !compare.is_blind)?;
    replays.matrix_of(graph)
}

impl MatrixCursor {
    pub fn hear(&mut self, event: Event) {
        if let Event::Turned | Event::ModelChanged(_) | Event::TreesFocused = event {
            self.column = None;
        }
    }

    /// The decision about the link under the cursor.
    pub fn decision(&self, compare: &Compare, predictions: &Predictions) -> Option<Decision> {
        let parser = predictions.model()?.dependency_parser()?;
        let graph = weighed(compare, predictions)?.dependencies()?;
        parser.link_decision(graph, compare.item, head_at(compare.item, self.column?))
    }

    pub fn toggle(
        &mut self,
        compare: &Compare,
        predictions: &Predictions,
        replays: &Replays,
        agenda: &mut Agenda,
    ) -> Outcome {
        if self.column.take().is_none() {
            modification_matrix(compare, predictions, replays)
                .ok_or("There is no matrix without a dependency model")?;
            let graph = compare.focused().and_then(|shown| shown.dependencies());
            let head = graph.and_then(|graph| graph.ancestors(compare.item).next());
            self.column = Some(head.unwrap_or(compare.item));
            agenda.emit(Event::MatrixFocused);
        }
        Ok(())
    }

    pub fn step(
        &mut self,
        compare: &mut Compare,
        predictions: &Predictions,
        replays: &Replays,
        motion: Motion,
    ) {
        let units = modification_matrix(compare, predictions, replays).map_or(1, Matrix::len);
        let column = self.column.unwrap_or(0);
        match motion {
            Motion::Left => self.column = Some(Motion::Up.along(column, units)),
            Motion::Right => self.column = Some(Motion::Down.along(column, units)),
            _ => compare.put_cursor(compare.pane, motion.along(compare.item, units)),
        }
    }

    /// The edit that makes the link under the cursor.
    pub fn edit(&self, compare: &Compare) -> Edit {
        let unit = compare.item;
        Edit::SetHead { unit, head: head_at(unit, self.column.unwrap_or(unit)) }
    }

    pub fn point_at(
        &mut self,
        compare: &mut Compare,
        agenda: &mut Agenda,
        (unit, column): (usize, usize),
    ) {
        compare.put_cursor(compare.pane, unit);
        self.column = Some(column);
        agenda.emit(Event::MatrixFocused);
    }
}
