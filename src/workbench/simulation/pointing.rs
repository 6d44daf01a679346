//! What the simulated annotator can see of the focused tree, and its way there by the arrow keys.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::treebank::NodeId;
use crate::workbench::Workbench;
use crate::workbench::compare::Layout;
use crate::workbench::comparing::moving::destination;
use crate::workbench::drawing::centred;
use crate::workbench::motion::Motion;

const MOTIONS: [(Motion, &str); 8] = [
    (Motion::Right, "right"),
    (Motion::Down, "down"),
    (Motion::Left, "left"),
    (Motion::Up, "up"),
    (Motion::PageDown, "page-down"),
    (Motion::PageUp, "page-up"),
    (Motion::First, "first"),
    (Motion::Last, "last"),
];

/// The next command on the way to an item. The way into a folded phrase is by its first child,
/// which opens it.
pub fn next_move(workbench: &Workbench, target: usize) -> Option<&'static str> {
    first_move(workbench, target).or_else(|| {
        let tree = workbench.compare.focused()?.phrases()?;
        let mut doors = tree.ancestors(NodeId::new(target)).filter_map(|own| tree.first_child(own));
        doors.find_map(|door| first_move(workbench, door.index()))
    })
}

/// The first command on a shortest way from the cursor to an item, as the tree is drawn now.
fn first_move(workbench: &Workbench, target: usize) -> Option<&'static str> {
    let (viewer, (pane, start)) = (workbench.viewer(), workbench.compare.cursor());
    let (annotation, view) = (workbench.compare.shown(pane)?, viewer.view());
    let (mut seen, mut reached) = (FxHashSet::from_iter([start]), VecDeque::from([(start, None)]));
    while let Some((from, first)) = reached.pop_front() {
        for (motion, name) in MOTIONS {
            let motion = viewer.as_read(view.layout, motion);
            match destination(annotation, &view, pane, from, motion) {
                Some(to) if to == target => return first.or(Some(name)),
                Some(to) if seen.insert(to) => reached.push_back((to, first.or(Some(name)))),
                _ => {}
            }
        }
    }
    None
}

pub fn is_in_view(workbench: &Workbench, item: usize) -> bool {
    let (viewer, (pane, cursor)) = (workbench.viewer(), workbench.compare.cursor());
    let view = viewer.view();
    let Some(drawing) = view.drawing(pane).filter(|_| view.layout != Layout::TopDown) else {
        return true;
    };
    let row_of =
        |item| drawing.rows.iter().position(|row| row.iter().any(|own| own.item == Some(item)));
    let rows = viewer.inside(view.panes.len(), view.is_stacked).1;
    let top = centred(drawing.anchor(cursor).map_or(0, |(row, _)| row), drawing.rows.len(), rows);
    let row = drawing.anchor(item).map(|(row, _)| row).or_else(|| row_of(item));
    row.is_some_and(|row| (top..top + rows).contains(&row))
}
