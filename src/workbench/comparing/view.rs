//! Chooses how to draw the panes of Compare in the room that there is.

use crate::treebank::{Annotation, PhraseTree};
use crate::workbench::compare::{Compare, Layout, Pane};
use crate::workbench::diff::Mark;
use crate::workbench::drawing::{
    Drawing, Signs, TopDown, Window, arcs, interlinear, is_right_to_left, outline,
};
use crate::workbench::motion::Motion;
use crate::workbench::predictions::Predictions;

/// What a pane's border and margins take from its width and height.
const FRAME: (usize, usize) = (4, 2);

/// With fewer columns than this, as beside the matrix in a small window, only one pane shows.
const FEWEST_COLUMNS_FOR_TWO: usize = 76;
/// Trees that are drawn top-down though they do not fit are stacked if each gets this many rows.
const FEWEST_ROWS_STACKED: usize = 14;
/// The gaps between words that are tried where there is room to spare, the widest first.
const WIDE_GAPS: [usize; 2] = [3, 2];

pub struct View {
    pub layout: Layout,
    /// One pane above the other, not beside it.
    pub is_stacked: bool,
    /// Two identical trees may be drawn as one.
    pub panes: Vec<(Pane, Drawing)>,
}

impl View {
    pub fn drawing(&self, pane: Pane) -> Option<&Drawing> {
        self.panes.iter().find(|(other, _)| *other == pane).map(|(_, drawing)| drawing)
    }
}

/// Draws the panes, with the marks of their differences and the parser's doubts.
pub struct Viewer<'a> {
    compare: &'a Compare,
    predictions: &'a Predictions,
}

impl<'a> Viewer<'a> {
    pub fn new(compare: &'a Compare, predictions: &'a Predictions) -> Self {
        Self { compare, predictions }
    }

    pub fn signs(&self, pane: Pane) -> Signs<'a> {
        let is_shown = |annotation| self.compare.shown(pane) == Some(annotation);
        let parse = self
            .predictions
            .parse(self.compare)
            .filter(|parse| pane == Pane::Other && is_shown(&parse.annotation));
        Signs {
            marks: &self.compare.diff.marks[pane as usize],
            is_prediction: pane == Pane::Other,
            confidences: parse.map_or(&[], |parse| &parse.confidences),
        }
    }

    pub fn view(&self) -> View {
        let mut view = self.left_to_right();
        if self.is_mirrored(view.layout) {
            let columns = if view.layout == Layout::TopDown {
                0
            } else {
                self.inside(view.panes.len(), false).0
            };
            view.panes.iter_mut().for_each(|(_, drawing)| drawing.mirror(columns));
        }
        view
    }

    /// Whether the words run across the screen from right to left.
    fn is_mirrored(&self, layout: Layout) -> bool {
        matches!(layout, Layout::TopDown | Layout::Interlinear)
            && self.compare.focused().is_some_and(|shown| is_right_to_left(&shown.words()))
    }

    /// A key's motion, with left and right as the words are read.
    pub fn as_read(&self, layout: Layout, motion: Motion) -> Motion {
        match motion {
            Motion::Left if self.is_mirrored(layout) => Motion::Right,
            Motion::Right if self.is_mirrored(layout) => Motion::Left,
            other => other,
        }
    }

    fn left_to_right(&self) -> View {
        let mut panes: Vec<_> = self.compare.panes().collect();
        panes.retain(|&(pane, _)| {
            self.compare.room.0 >= FEWEST_COLUMNS_FOR_TWO || pane == self.compare.cursor().0
        });
        let trees: Option<Vec<_>> =
            panes.iter().map(|&(pane, shown)| Some((pane, shown.phrases()?))).collect();
        if let Some(trees) = trees.filter(|trees| !trees.is_empty()) {
            return self.top_down(&trees).unwrap_or_else(|| self.outline(&trees));
        }
        let has_graph = panes.iter().any(|(_, shown)| shown.dependencies().is_some());
        let columns = self.inside(panes.len(), false).0;
        let draw = |&(pane, shown): &(Pane, &Annotation)| {
            let drawing = match shown {
                Annotation::Dependencies(graph) => {
                    arcs(graph, self.signs(pane), self.compare.cursor_in(pane), columns)
                }
                Annotation::Phrases(tree) => {
                    TopDown::measure(tree, self.signs(pane), 1).draw(false)
                }
                _ => {
                    let other = self.compare.shown(pane.opposite()).map(|other| &**other);
                    interlinear(shown, self.signs(pane), other, columns)
                }
            };
            (pane, drawing)
        };
        let layout = if has_graph { Layout::Arcs } else { Layout::Interlinear };
        View { layout, is_stacked: false, panes: panes.iter().map(draw).collect() }
    }

    /// The columns and rows inside each of some panes.
    pub fn inside(&self, panes: usize, is_stacked: bool) -> (usize, usize) {
        let ((width, height), panes) = (self.compare.room, panes.max(1));
        let (width, height) =
            if is_stacked { (width, height / panes) } else { (width / panes, height) };
        (width.saturating_sub(FRAME.0), height.saturating_sub(FRAME.1))
    }

    fn top_down(&self, trees: &[(Pane, &PhraseTree)]) -> Option<View> {
        if self.compare.layout == Some(Layout::Outline) {
            return None;
        }
        let arrange = |trees: &[(Pane, &PhraseTree)], is_stacked: bool, must_fit: bool| {
            // A tree may reach into the margins.
            let (columns, rows) = self.inside(trees.len(), is_stacked);
            let columns = columns + 2;
            // Each word takes a column and a gap at least, so a long sentence need not be measured.
            if must_fit && trees.iter().any(|(_, tree)| 2 * tree.word_count() > columns + 1) {
                return None;
            }
            let measured = |gap| -> Vec<_> {
                trees
                    .iter()
                    .map(|&(pane, tree)| (pane, TopDown::measure(tree, self.signs(pane), gap)))
                    .collect()
            };
            let fit = |all: &[(Pane, TopDown)], roomy| {
                all.iter().all(|(_, tree)| tree.width() <= columns && tree.height(roomy) <= rows)
            };
            let tight = measured(1);
            if must_fit && !fit(&tight, false) {
                return None;
            }
            let wide = WIDE_GAPS
                .into_iter()
                .take_while(|_| must_fit)
                .map(measured)
                .find(|all| all.iter().all(|(_, tree)| tree.width() + 2 <= columns));
            let all = wide.unwrap_or(tight);
            let roomy = fit(&all, true);
            let mut panes: Vec<_> =
                all.iter().map(|(pane, tree)| (*pane, tree.draw(roomy))).collect();
            let tallest = panes.iter().map(|(_, drawing)| drawing.rows.len()).max().unwrap_or(0);
            if !is_stacked {
                panes.iter_mut().for_each(|(_, drawing)| drawing.lower_to(tallest));
            }
            Some(View { layout: Layout::TopDown, is_stacked, panes })
        };
        let focused: Vec<_> =
            trees.iter().copied().filter(|&(pane, _)| pane == self.compare.cursor().0).collect();
        let are_same = trees.len() == 2 && self.compare.diff.worst() == Mark::Same;
        let forced =
            |is_stacked| self.compare.layout.and_then(|_| arrange(trees, is_stacked, false));
        arrange(trees, false, true)
            .or_else(|| arrange(trees, true, true))
            .or_else(|| are_same.then(|| arrange(&focused, false, true))?)
            .or_else(|| forced(self.inside(trees.len(), true).1 >= FEWEST_ROWS_STACKED))
    }

    fn outline(&self, trees: &[(Pane, &PhraseTree)]) -> View {
        let signed: Vec<_> = trees.iter().map(|&(pane, tree)| (tree, self.signs(pane))).collect();
        let ((columns, rows), (focused, item)) =
            (self.inside(trees.len(), false), self.compare.cursor());
        let side = trees.iter().position(|&(pane, _)| pane == focused).unwrap_or(0);
        let window = Window { columns, rows, focus: (side, item) };
        let drawings = outline(&signed, &self.compare.diff, &self.compare.folding, window);
        let panes = trees.iter().map(|&(pane, _)| pane).zip(drawings).collect();
        View { layout: Layout::Outline, is_stacked: false, panes }
    }
}
