//! The sentence on screen: two analyses of it, and a cursor in one that the other follows.

use std::ops::Range;
use std::sync::Arc;

use super::agenda::Agenda;
use super::diff::Diff;
use super::drawing::Folding;
use super::events::Event;
use super::item;
use super::notices::Notices;
use super::outcome::{Outcome, Problem};
use crate::score::Score;
use crate::treebank::edit::{Run, Version};
use crate::treebank::{Annotation, AnnotationKind, NodeId, PhraseTree};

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

/// How the panes are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    TopDown,
    Outline,
    Arcs,
    Interlinear,
}

#[derive(Default)]
pub struct Compare {
    pub sentence: usize,
    /// What each pane shows. Bare words are not shown beside a parse of them.
    shown: [Option<Arc<Annotation>>; 2],
    /// The analysis that an edit would change. A malformed sentence has none.
    pub(super) edit_base: Option<Arc<Annotation>>,
    /// Whether that is a parse, because the sentence itself is raw text.
    pub(super) starts_from_parse: bool,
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
    pub(super) fn hear(&mut self, event: Event) {
        if let Event::ModelChanged(_) | Event::ParsesDropped = event {
            self.chosen_parse = 0;
        }
    }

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

    pub fn is_on_graph(&self) -> bool {
        self.focused().is_some_and(|shown| shown.kind() == AnnotationKind::Dependencies)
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
        self.twin()
            .or_else(|| Some(item::covering(self.shown(pane)?, &item::span(self.focused()?, item))))
    }

    /// The selected sisters, or else the node under the cursor.
    pub fn run(&self, tree: &PhraseTree) -> Run {
        let node = NodeId::new(self.cursor().1);
        let anchor = self.anchor.filter(|_| self.previewed.is_none());
        Run::between(tree, anchor.map_or(node, NodeId::new), node)
    }

    /// What an edit would change, and the cursor in it.
    pub(super) fn working(&self) -> Result<Version, Problem> {
        let annotation =
            self.edit_base.clone().ok_or("This sentence could not be read; b edits its text")?;
        Ok(Version { item: item::settle(&annotation, self.item), annotation })
    }

    /// The marked items of both panes, in the order in which they end.
    pub(super) fn differences(&self) -> Vec<(Pane, usize)> {
        let marked = self.panes().flat_map(|(pane, shown)| {
            self.diff.differing(pane as usize).map(move |at| (item::span(shown, at), pane, at))
        });
        let mut marked: Vec<_> = marked.collect();
        marked.sort_by_key(|(span, ..)| (span.end, span.len()));
        marked.into_iter().map(|(_, pane, at)| (pane, at)).collect()
    }

    pub(super) fn put_cursor(&mut self, pane: Pane, item: usize) {
        (self.pane, self.item, self.anchor, self.is_untouched) = (pane, item, None, false);
        self.settle_cursor();
    }

    pub(super) fn settle_cursor(&mut self) {
        let Some(annotation) =
            self.shown[self.pane as usize].as_ref().filter(|_| self.previewed.is_none())
        else {
            return;
        };
        self.item = item::settle(annotation, self.item);
        if let Some(tree) = annotation.phrases() {
            self.folding.reveal(tree, NodeId::new(self.item));
        }
    }

    /// Puts the cursor on some words: on a marked item over just those, if there is one.
    pub(super) fn point_at(&mut self, pane: Pane, words: &Range<usize>) {
        let is_exact = |&(side, at): &(Pane, usize)| {
            self.shown(side).is_some_and(|shown| item::span(shown, at) == *words)
        };
        let marked =
            self.differences().into_iter().filter(is_exact).min_by_key(|&(side, _)| side != pane);
        let covering = || Some((pane, item::covering(self.shown(pane)?, words)));
        if let Some((pane, at)) = marked.or_else(covering) {
            self.put_cursor(pane, at);
        }
    }

    /// Extends the selection to an item, as dragging the mouse does.
    pub(super) fn select_to(&mut self, item: usize) {
        if self.focused().is_some_and(|shown| shown.phrases().is_some()) {
            self.anchor = self.anchor.or(Some(self.item));
            self.item = item;
        }
    }

    /// Shows other analyses. The cursor stays on its words. Says whether anything changed.
    pub(super) fn show(
        &mut self,
        shown: [Option<Arc<Annotation>>; 2],
        previewed: Option<usize>,
    ) -> bool {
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
        if let (Some(item), Some(Annotation::Phrases(tree))) = (previewed, self.shown[0].as_deref())
        {
            self.folding.reveal(tree, NodeId::new(item));
            return true;
        }
        if self.shown(self.pane).is_none() && previewed.is_none() {
            self.pane = self.pane.opposite();
        }
        if let (false, None, Some(words), Some(new)) =
            (keeps_cursor, previewed, was, self.shown(self.pane))
        {
            (self.item, self.anchor) = (item::covering(new, &words), None);
        }
        self.settle_cursor();
        true
    }

    /// Goes to a sentence, and has the panes show it.
    pub(super) fn turn_to(&mut self, agenda: &mut Agenda, sentence: usize) {
        if sentence != self.sentence {
            self.start_on(sentence);
            agenda.emit(Event::Turned);
        }
        agenda.emit(Event::PanesOutdated);
    }

    /// Forgets all but the annotator's settings. The panes stay empty until they are next filled.
    pub(super) fn start_on(&mut self, sentence: usize) {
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

    pub(super) fn switch_pane(&mut self) -> Outcome {
        let other = self.pane.opposite();
        self.shown(other).ok_or("There is only one tree here")?;
        self.put_cursor(other, self.cursor_in(other).unwrap_or(0));
        Ok(())
    }

    pub(super) fn toggle_blind(&mut self, notices: &mut Notices) -> Outcome {
        self.is_blind ^= true;
        notices.say(if self.is_blind {
            "The prediction is hidden"
        } else {
            "The prediction is shown"
        })
    }
}
