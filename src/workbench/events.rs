//! The changes that parts hear of.

use std::rc::Rc;
use std::sync::Arc;

use super::screen::Screen;
use crate::model::Model;
use crate::treebank::edit::{Change, Edit};

/// An edit that the annotator has made, and what it changed.
pub struct Correction {
    pub edit: Edit,
    pub change: Change,
}

/// Something that has happened. The part that caused it emits it, and knows nothing of who listens.
/// Each part that keeps something which the change may outdate has a `hear` method.
#[derive(Clone)]
pub enum Event {
    /// The background has read the sentences that the first screen did not need.
    AllRead,
    /// The analyses of these sentences have changed, by an edit, an undo or a reload.
    Edited(Rc<[usize]>),
    /// A split, a join or a reload has given the sentences other numbers. The sentence that was on
    /// screen now has this one.
    Renumbered(usize),
    /// The annotator has made this edit to the sentence on screen. It follows [`Self::Edited`].
    Corrected(Rc<Correction>),
    /// Another sentence is on screen.
    Turned,
    /// The panes may need to show something else, such as another parse, a rival or a repair.
    PanesOutdated,
    ModelChanged(Arc<Model>),
    /// Another parser's output is now in place as the predictions.
    PredictionsLoaded,
    /// The n-best parses of the sentence on screen no longer fit it.
    ParsesDropped,
    /// The background has parsed as much of the treebank as it will.
    ParsingEnded,
    /// Results that are no search's matches have been opened. [`Self::ResultsChanged`] follows.
    ResultsOpened,
    ResultsChanged,
    ScreenOpened(Screen),
    TreesFocused,
    MatrixFocused,
}
