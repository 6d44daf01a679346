//! Moving the cursor as the panes are drawn, and changing how they are drawn.

use super::view::{View, Viewer};
use crate::treebank::edit::Side;
use crate::treebank::{Annotation, NodeId, PhraseTree};
use crate::workbench::compare::{Compare, Layout, Pane};
use crate::workbench::drawing::Folding;
use crate::workbench::item;
use crate::workbench::motion::Motion;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::predictions::Predictions;

pub fn switch_layout(
    compare: &mut Compare,
    predictions: &Predictions,
    notices: &mut Notices,
) -> Outcome {
    compare
        .focused()
        .and_then(|shown| shown.phrases())
        .ok_or("Only phrase trees have two layouts")?;
    let other = if layout(compare, predictions) == Layout::TopDown {
        Layout::Outline
    } else {
        Layout::TopDown
    };
    let was_forced = compare.layout.take().is_some();
    if was_forced && layout(compare, predictions) == other {
        return notices.say("Top-down when it fits, otherwise an outline");
    }
    compare.layout = Some(other);
    notices.say(if other == Layout::TopDown { "Always top-down" } else { "Always an outline" })
}

pub fn toggle_folding(compare: &mut Compare, predictions: &Predictions) -> Outcome {
    if layout(compare, predictions) != Layout::Outline {
        return Err("Only an outline folds; v switches to one".into());
    }
    compare.folding = Folding::all_open(!compare.folding.all_open);
    compare.settle_cursor();
    Ok(())
}

fn layout(compare: &Compare, predictions: &Predictions) -> Layout {
    Viewer::new(compare, predictions).view().layout
}

pub fn step_cursor(compare: &mut Compare, predictions: &Predictions, motion: Motion) {
    let (pane, from) = (compare.pane, compare.item);
    let Some(annotation) = compare.shown(pane) else { return };
    let viewer = Viewer::new(compare, predictions);
    let view = viewer.view();
    let motion = viewer.as_read(view.layout, motion);
    // A graph has one word a row, so sideways is to the other pane.
    if view.layout == Layout::Arcs
        && annotation.phrases().is_none()
        && matches!(motion, Motion::Left | Motion::Right)
    {
        let wanted = if motion == Motion::Left { Pane::Own } else { Pane::Other };
        if wanted != pane && compare.shown(wanted).is_some() {
            compare.put_cursor(wanted, from);
        }
        return;
    }
    let to = destination(annotation, &view, pane, from, motion);
    compare.put_cursor(pane, to.unwrap_or(from));
}

/// Where a motion leads within a pane.
pub fn destination(
    annotation: &Annotation,
    view: &View,
    pane: Pane,
    from: usize,
    motion: Motion,
) -> Option<usize> {
    match (annotation.phrases(), view.layout, motion) {
        (Some(tree), ..) => step_in_tree(tree, view, pane, NodeId::new(from), motion),
        (_, Layout::Interlinear, Motion::Left) => from.checked_sub(1),
        (_, Layout::Interlinear, Motion::Right) => Some(from + 1),
        (_, Layout::Interlinear, Motion::Up | Motion::Down) => {
            view.drawing(pane)?.step(from, motion == Motion::Down)
        }
        _ => Some(motion.along(from, item::count(annotation))),
    }
}

fn step_in_tree(
    tree: &PhraseTree,
    view: &View,
    pane: Pane,
    node: NodeId,
    motion: Motion,
) -> Option<usize> {
    let is_stop = |&node: &NodeId| item::is_stop(tree, node);
    let (parent, child) =
        (tree.parent(node).filter(is_stop), tree.first_child(node).filter(is_stop));
    let to = match (view.layout, motion) {
        (Layout::TopDown, Motion::Up) | (Layout::Outline, Motion::Left) => parent,
        (Layout::TopDown, Motion::Down) | (Layout::Outline, Motion::Right) => child,
        // From a word to the next word, and from a phrase to the nearest thing beside it.
        (Layout::TopDown, Motion::Left | Motion::Right) if child.is_none() => {
            let mut words = tree.nodes().filter(|other| is_stop(other) && !tree.is_phrase(*other));
            if motion == Motion::Left {
                words.rfind(|&other| other < node)
            } else {
                words.find(|&other| other > node)
            }
        }
        (Layout::TopDown, Motion::Left) => Side::Left.neighbour(tree, node),
        (Layout::TopDown, Motion::Right) => Side::Right.neighbour(tree, node),
        (Layout::TopDown, Motion::First | Motion::PageUp) => tree.nodes().find(is_stop),
        (Layout::TopDown, _) => tree.nodes().rfind(is_stop),
        _ => {
            let rows = &view.drawing(pane)?.stops;
            let row = rows.partition_point(|&item| item < node.index());
            return rows.get(motion.along(row, rows.len())).copied();
        }
    };
    to.map(NodeId::index)
}
