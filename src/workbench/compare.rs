//! The Compare screen: two analyses of one sentence, and a cursor in one that the other follows.

use std::sync::Arc;

use super::diff::Diff;
use super::drawing::Folding;
use super::popup::{Action, Popup};
use super::view::{Layout, View};
use super::{Motion, Outcome, Workbench, item};
use crate::score::Score;
use crate::treebank::edit::{Run, Side};
use crate::treebank::{Annotation, NodeId, PhraseTree};

/// The treebank's own analysis, or the one that it is compared with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pane {
    #[default]
    Own,
    Other,
}

impl Pane {
    pub const BOTH: [Self; 2] = [Self::Own, Self::Other];

    pub fn opposite(self) -> Self {
        if self == Self::Own { Self::Other } else { Self::Own }
    }
}

#[derive(Default)]
pub struct Compare {
    pub sentence: usize,
    /// What each pane shows. Bare words are not shown beside a parse of them.
    shown: [Option<Arc<Annotation>>; 2],
    pub diff: Diff,
    /// Of the right-hand analysis against the left-hand one, as a percentage.
    pub score: Option<f64>,
    pub pane: Pane,
    pub item: usize,
    /// The other end of a selection.
    pub anchor: Option<usize>,
    /// Where the cursor would be after the edit that is being previewed.
    previewed: Option<usize>,
    /// Which of the n-best was chosen, and which shows.
    pub(super) chosen_parse: usize,
    pub parse: usize,
    /// The items by which that parse differs from the best.
    pub(super) departures: Vec<usize>,
    /// Which of the sentence's rivals shows in place of the prediction.
    pub(super) rival: Option<usize>,
    pub layout: Option<Layout>,
    pub folding: Folding,
    pub is_blind: bool,
    pub hides_why: bool,
    /// The room that the screen last had for the panes.
    pub room: (usize, usize),
    /// Whether the cursor is still where the workbench put it, and may go to a better place.
    pub(super) is_untouched: bool,
}

impl Compare {
    pub fn shown(&self, pane: Pane) -> Option<&Arc<Annotation>> {
        self.shown[pane as usize].as_ref()
    }

    pub fn panes(&self) -> impl Iterator<Item = (Pane, &Annotation)> {
        Pane::BOTH.into_iter().filter_map(|pane| Some((pane, &**self.shown(pane)?)))
    }

    /// The pane that edits go to.
    pub(super) fn leftmost(&self) -> Pane {
        if self.shown(Pane::Own).is_some() { Pane::Own } else { Pane::Other }
    }

    /// The pane and item on which the cursor shows.
    pub fn cursor(&self) -> (Pane, usize) {
        self.previewed.map_or((self.pane, self.item), |item| (Pane::Own, item))
    }

    pub fn is_previewing(&self) -> bool {
        self.previewed.is_some()
    }

    pub fn focused(&self) -> Option<&Arc<Annotation>> {
        self.shown(self.cursor().0)
    }

    /// The cursor's counterpart in the other pane.
    pub fn twin(&self) -> Option<usize> {
        let (pane, item) = self.cursor();
        *self.diff.twins[pane as usize].get(item)?
    }

    /// The cursor, or what stands nearest to it, in either pane.
    pub fn cursor_in(&self, pane: Pane) -> Option<usize> {
        let (focused, item) = self.cursor();
        if pane == focused {
            return Some(item);
        }
        self.twin().or_else(|| Some(item::covering(self.shown(pane)?, &item::span(self.focused()?, item))))
    }

    /// The selected sisters, or else the node under the cursor.
    pub fn run(&self, tree: &PhraseTree) -> Run {
        let node = NodeId::new(self.cursor().1);
        let anchor = self.anchor.filter(|_| self.previewed.is_none());
        Run::between(tree, anchor.map_or(node, NodeId::new), node)
    }

    pub(super) fn put_cursor(&mut self, pane: Pane, item: usize) {
        (self.pane, self.item, self.anchor, self.is_untouched) = (pane, item, None, false);
        self.settle_cursor();
    }

    fn settle_cursor(&mut self) {
        let Some(annotation) = self.shown[self.pane as usize].as_ref().filter(|_| self.previewed.is_none())
        else {
            return;
        };
        self.item = item::settle(annotation, self.item);
        if let Some(tree) = annotation.phrases() {
            self.folding.reveal(tree, NodeId::new(self.item));
        }
    }

    /// Shows other analyses. The cursor stays on its words. Says whether anything changed.
    fn show(&mut self, shown: [Option<Arc<Annotation>>; 2], previewed: Option<usize>) -> bool {
        let same = |pane: usize| match (&self.shown[pane], &shown[pane]) {
            (Some(old), Some(new)) => Arc::ptr_eq(old, new) || old == new,
            (old, new) => old.is_none() && new.is_none(),
        };
        let (is_same, keeps_cursor) =
            (same(0) && same(1), same(self.pane as usize) || self.previewed.is_some());
        self.previewed = previewed;
        if is_same {
            return false;
        }
        let was = self.shown(self.pane).map(|old| item::span(old, self.item));
        (self.diff, self.score) = match &shown {
            [Some(own), Some(other)] => (
                Diff::between(own, other),
                (own.kind() == other.kind()).then(|| Score::of(own, Some(other)).headline()),
            ),
            _ => Default::default(),
        };
        self.shown = shown;
        if let (Some(item), Some(Annotation::Phrases(tree))) = (previewed, self.shown[0].as_deref()) {
            self.folding.reveal(tree, NodeId::new(item));
            return true;
        }
        if self.shown(self.pane).is_none() && previewed.is_none() {
            self.pane = self.pane.opposite();
        }
        if let (false, None, Some(words), Some(new)) = (keeps_cursor, previewed, was, self.shown(self.pane)) {
            (self.item, self.anchor) = (item::covering(new, &words), None);
        }
        self.settle_cursor();
        true
    }

    pub(super) fn turn_to(&mut self, sentence: usize) {
        let Self { layout, is_blind, hides_why, room, .. } = *self;
        let folding = Folding::all_open(self.folding.all_open);
        *self = Self {
            sentence,
            layout,
            is_blind,
            hides_why,
            room,
            folding,
            is_untouched: true,
            ..Self::default()
        };
    }
}

impl Workbench {
    /// Brings the panes up to date with the treebank, the predictions and any preview.
    pub(super) fn refresh_panes(&mut self) {
        let action = match self.popups.last() {
            Some(Popup::Picker(picker)) => picker.action(),
            _ => None,
        };
        let last_parse = self.compare.parse;
        self.compare.parse =
            if let Some(Action::Parse(parse)) = action { *parse } else { self.compare.chosen_parse };
        let preview = match action {
            Some(Action::Edit(edit)) => self.working().ok().and_then(|before| edit.apply(before).ok()),
            _ => None,
        };
        let mut own = self.annotation(self.compare.sentence).cloned();
        let other = self.repairs.repaired().or_else(|| self.counterpart()).cloned();
        own.take_if(|own| matches!(**own, Annotation::Words(_)) && other.is_some());
        let (shown, previewed) = match (self.popups.last(), preview) {
            (Some(Popup::Rewrite(rewrite)), _) => (rewrite.pair.clone().map(Some), Some(rewrite.root)),
            (_, Some(change)) => ([Some(change.after.annotation), other], Some(change.after.item)),
            _ => ([own, other], None),
        };
        if !self.compare.show(shown, previewed) {
            return;
        }
        self.compare.departures = self.departures();
        if self.compare.parse != last_parse && !self.compare.departures.is_empty() {
            self.point_at_departure();
        } else if self.compare.is_untouched {
            self.go_to_interest();
        }
    }

    /// What the treebank's own analysis is compared with.
    pub(super) fn counterpart(&self) -> Option<&Arc<Annotation>> {
        let parse = || self.parse().filter(|_| !self.compare.is_blind).map(|parse| &parse.annotation);
        self.rival().map(|rival| &rival.annotation).or_else(parse)
    }

    /// Starts on what most deserves a look: a difference, or else the most doubtful item.
    pub(super) fn go_to_interest(&mut self) {
        let pane = self.compare.leftmost();
        let Some(annotation) = self.compare.shown(pane).filter(|_| !self.compare.is_previewing()) else {
            return;
        };
        // A wrong bracket says more than a wrong tag.
        let is_one_word = |&(side, item): &(Pane, usize)| {
            self.compare.shown(side).is_none_or(|shown| item::span(shown, item).len() == 1)
        };
        let difference = self.differences().into_iter().min_by_key(is_one_word).map(|(side, item)| {
            let marked = self.compare.shown(side).map(|shown| item::span(shown, item)).unwrap_or_default();
            if side == pane { item } else { item::covering(annotation, &marked) }
        });
        let doubt = || self.signs(pane).least_sure();
        let item = difference.or_else(doubt).unwrap_or(0);
        self.compare.folding = Folding::all_open(self.compare.folding.all_open);
        self.compare.put_cursor(pane, item);
        self.compare.is_untouched = true;
    }

    pub(super) fn switch_pane(&mut self) -> Outcome {
        let other = self.compare.pane.opposite();
        self.compare.shown(other).ok_or("There is only one tree here")?;
        self.compare.put_cursor(other, self.compare.cursor_in(other).unwrap_or(0));
        Ok(())
    }

    pub(super) fn toggle_blind(&mut self) -> Outcome {
        self.compare.is_blind ^= true;
        self.say(if self.compare.is_blind { "The prediction is hidden" } else { "The prediction is shown" })
    }

    pub fn start_blind(&mut self) {
        self.compare.is_blind = true;
        self.refresh();
    }

    pub(super) fn toggle_why(&mut self) -> Outcome {
        (self.compare.hides_why, self.why.is_focused) = (!self.compare.hides_why, false);
        Ok(())
    }

    pub(super) fn switch_layout(&mut self) -> Outcome {
        self.compare
            .focused()
            .and_then(|shown| shown.phrases())
            .ok_or("Only phrase trees have two layouts")?;
        let other = if self.view().layout == Layout::TopDown { Layout::Outline } else { Layout::TopDown };
        let was_forced = self.compare.layout.take().is_some();
        if was_forced && self.view().layout == other {
            return self.say("Top-down when it fits, otherwise an outline");
        }
        self.compare.layout = Some(other);
        self.say(if other == Layout::TopDown { "Always top-down" } else { "Always an outline" })
    }

    pub(super) fn toggle_folding(&mut self) -> Outcome {
        if self.view().layout != Layout::Outline {
            return Err("Only an outline folds; v switches to one".into());
        }
        self.compare.folding = Folding::all_open(!self.compare.folding.all_open);
        self.compare.settle_cursor();
        Ok(())
    }

    pub(super) fn step_cursor(&mut self, motion: Motion) {
        let (pane, from) = (self.compare.pane, self.compare.item);
        let (Some(annotation), view) = (self.compare.shown(pane), self.view()) else { return };
        let to = match annotation.phrases() {
            Some(tree) => step_in_tree(tree, &view, pane, NodeId::new(from), motion),
            None => match (view.layout, motion) {
                (Layout::Interlinear, Motion::Left) => from.checked_sub(1),
                (Layout::Interlinear, Motion::Right) => Some(from + 1),
                (Layout::Interlinear, Motion::Up | Motion::Down) => {
                    view.drawing(pane).and_then(|drawing| drawing.step(from, motion == Motion::Down))
                }
                (_, Motion::Left | Motion::Right) => {
                    let wanted = if motion == Motion::Left { Pane::Own } else { Pane::Other };
                    if wanted != pane && self.compare.shown(wanted).is_some() {
                        self.compare.put_cursor(wanted, from);
                    }
                    return;
                }
                _ => Some(motion.along(from, item::count(annotation))),
            },
        };
        self.compare.put_cursor(pane, to.unwrap_or(from));
    }

    pub(super) fn extend_selection(&mut self, side: Side) -> Outcome {
        let (tree, node) = self.bracketed()?;
        let sister = side.sister(&tree, node).ok_or("There is no sister on that side")?;
        let anchor = self.compare.anchor.unwrap_or(node.index());
        self.compare.put_cursor(self.compare.pane, sister.index());
        self.compare.anchor = Some(anchor).filter(|&anchor| anchor != sister.index());
        Ok(())
    }
}

fn step_in_tree(tree: &PhraseTree, view: &View, pane: Pane, node: NodeId, motion: Motion) -> Option<usize> {
    let is_stop = |&node: &NodeId| item::is_stop(tree, node);
    let (parent, child) = (tree.parent(node).filter(is_stop), tree.first_child(node).filter(is_stop));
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
