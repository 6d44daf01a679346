//! The events of the open treebank, and which of them reach each node of a decision tree.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use crate::learn::{Cancelled, Classifier, Progress, Subject, Tally, TreeNodeId, TreeView};
use crate::model::Model;
use crate::treebank::Annotation;
use crate::workbench::jobs::Slot;
use crate::workbench::results::{Place, Results};
use crate::workbench::{Outcome, Pane, Workbench, item};

/// Sentences are replayed until there are this many events, to bound the memory.
const MOST_EVENTS: usize = 600_000;

pub struct Event {
    pub sentence: usize,
    subject: Subject,
    row: Box<[u16]>,
    pub class: u16,
}

impl Event {
    pub fn item(&self, annotation: &Annotation) -> usize {
        item::of_subject(annotation, self.subject)
    }
}

/// What one classifier is asked on the way to the treebank's own analyses.
pub(super) struct Events {
    all: Vec<Event>,
    /// How many sentences were replayed.
    sentences: usize,
}

impl Events {
    fn gather(
        model: &Model,
        name: &str,
        sentences: &[Option<Arc<Annotation>>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        progress.stage("replaying the treebank", sentences.len() as u64);
        let mut events = Self { all: Vec::new(), sentences: 0 };
        for batch in sentences.chunks(256) {
            let first = events.sentences;
            events.all.par_extend(batch.par_iter().enumerate().flat_map_iter(|(offset, annotation)| {
                let decisions =
                    annotation.as_ref().map(|annotation| model.explain(annotation)).unwrap_or_default();
                decisions.into_iter().filter_map(move |decision| {
                    let (_, row, class) =
                        decision.event().filter(|(classifier, ..)| classifier.name() == name)?;
                    Some(Event {
                        sentence: first + offset,
                        subject: decision.subject,
                        row: row.into(),
                        class,
                    })
                })
            }));
            events.sentences += batch.len();
            progress.advance(batch.len() as u64)?;
            if events.all.len() >= MOST_EVENTS {
                break;
            }
        }
        Ok(events)
    }
}

/// Events sorted so that those which reach any one node lie together.
pub struct Examples {
    events: Arc<Events>,
    order: Vec<usize>,
    ranges: Vec<Range<usize>>,
    /// Only a tree that can be pruned has one.
    pub(super) tally: Option<Tally>,
}

impl Examples {
    fn route(events: Arc<Events>, view: &TreeView, classifier: &Classifier, tree: usize) -> Self {
        let leaf = |event: &Event| view.path_of(&event.row).last().map_or(0, TreeNodeId::index);
        let leaves: Vec<usize> = events.all.par_iter().map(leaf).collect();
        let nodes = || (0..view.node_count()).map(|at| (at, view.children(TreeNodeId::new(at))));
        let mut counts = vec![0; view.node_count()];
        leaves.iter().for_each(|&leaf| counts[leaf] += 1);
        for (at, children) in nodes().rev() {
            counts[at] += children.iter().flatten().map(|child| counts[child.index()]).sum::<usize>();
        }
        let mut ranges = vec![0..leaves.len(); view.node_count()];
        for (at, [yes, no]) in nodes().filter_map(|(at, children)| Some((at, children?))) {
            let Range { start, end } = ranges[at];
            ranges[yes.index()] = start..start + counts[yes.index()];
            ranges[no.index()] = start + counts[yes.index()]..end;
        }
        let mut order: Vec<usize> = (0..leaves.len()).collect();
        order.sort_by_key(|&event| ranges[leaves[event]].start);
        let rows = events.all.iter().map(|event| (&*event.row, event.class));
        let tally = classifier.decision_tree(tree).map(|tree| tree.tally(rows));
        Self { events, order, ranges, tally }
    }

    pub fn reaching(&self, node: TreeNodeId) -> impl ExactSizeIterator<Item = &Event> {
        self.order[self.ranges[node.index()].clone()].iter().map(|&event| &self.events.all[event])
    }

    pub fn sentences(&self) -> usize {
        self.events.sentences
    }
}

impl Workbench {
    /// Starts what the Model screen still lacks.
    pub(in crate::workbench) fn tend_browser(&mut self) {
        let (Some(model), Some(view)) = (self.predictions.model().cloned(), self.browser.view.clone()) else {
            return;
        };
        if self.browser.examples.is_none() && !self.jobs.is_running(Slot::Events) {
            let (known, sentences, tree) =
                (self.browser.events.clone(), self.annotations(), self.browser.tree);
            let route = move |progress: &dyn Progress| {
                let gather =
                    || Events::gather(&model, view.classifier().name(), &sentences, progress).map(Arc::new);
                Ok(Examples::route(known.map_or_else(gather, Ok)?, &view, view.classifier(), tree))
            };
            self.jobs.start(Slot::Events, route, |workbench, examples| {
                workbench.browser.events = Some(Arc::clone(&examples.events));
                workbench.browser.examples = Some(Arc::new(examples));
                workbench.measure_pruning();
            });
        }
        self.rank_questions();
    }

    pub(in crate::workbench) fn cancel_browsing_jobs(&mut self) {
        [Slot::Events, Slot::Pruning, Slot::Questions].into_iter().for_each(|slot| self.jobs.cancel(slot));
    }

    /// The treebank has changed, so its events have.
    pub(in crate::workbench) fn forget_examples(&mut self) {
        self.jobs.cancel(Slot::Events);
        (self.browser.events, self.browser.examples) = (None, None);
        self.browser.curve.clear();
    }

    pub(in crate::workbench) fn list_examples(&mut self) -> Outcome {
        let name = self.browser.shown()?.classifier().name().to_owned();
        let examples = self.browser.examples.as_ref().ok_or("The treebank is still being replayed")?;
        let place = |event: &Event| {
            let item = event.item(self.annotation(event.sentence)?);
            Some(Place::at(event.sentence, Pane::Own, item))
        };
        let places = examples.reaching(self.browser.node()).filter_map(place).collect();
        let title = format!("reach node {} of {name}", self.browser.node().index());
        self.list_results(Results::in_order(title, places))
    }
}
