//! The open treebank's examples for a classifier, and which of them reach each node of a tree.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use crate::learn::{Cancelled, Classifier, Progress, Subject, Tally, TreeNodeId, TreeView};
use crate::model::Model;
use crate::treebank::Annotation;
use crate::workbench::item;

/// Sentences are replayed until there are this many examples, to bound the memory.
const MOST_EXAMPLES: usize = 600_000;
/// The sentences that are replayed between two checks of that bound.
const BATCH_SENTENCES: usize = 256;

/// One decision on the way to a sentence's own analysis.
pub struct Example {
    pub sentence: usize,
    subject: Subject,
    row: Box<[u16]>,
    pub class: u16,
}

impl Example {
    pub fn item(&self, annotation: &Annotation) -> usize {
        item::of_subject(annotation, self.subject)
    }
}

/// What one classifier is asked on the way to the treebank's own analyses.
pub(super) struct Examples {
    all: Vec<Example>,
    /// How many sentences were replayed.
    sentences: usize,
}

impl Examples {
    pub(super) fn gather(
        model: &Model,
        name: &str,
        sentences: &[Option<Arc<Annotation>>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        progress.stage("replaying the treebank", sentences.len() as u64);
        let mut examples = Self { all: Vec::new(), sentences: 0 };
        for batch in sentences.chunks(BATCH_SENTENCES) {
            let first = examples.sentences;
            examples.all.par_extend(batch.par_iter().enumerate().flat_map_iter(
                |(offset, annotation)| {
                    let decisions = annotation
                        .as_ref()
                        .map(|annotation| model.explain(annotation))
                        .unwrap_or_default();
                    decisions.into_iter().filter_map(move |decision| {
                        let (_, row, class) = decision
                            .event()
                            .filter(|(classifier, ..)| classifier.name() == name)?;
                        Some(Example {
                            sentence: first + offset,
                            subject: decision.subject(),
                            row: row.into(),
                            class,
                        })
                    })
                },
            ));
            examples.sentences += batch.len();
            progress.advance(batch.len() as u64)?;
            if examples.all.len() >= MOST_EXAMPLES {
                break;
            }
        }
        Ok(examples)
    }
}

/// Examples sorted so that those which reach any one node lie together.
pub struct RoutedExamples {
    pub(super) examples: Arc<Examples>,
    order: Vec<usize>,
    ranges: Vec<Range<usize>>,
    /// Only a tree that can be pruned has one.
    pub(super) tally: Option<Tally>,
}

impl RoutedExamples {
    pub(super) fn route(
        examples: Arc<Examples>,
        view: &TreeView,
        classifier: &Classifier,
        tree: usize,
    ) -> Self {
        let leaf =
            |example: &Example| view.path_of(&example.row).last().map_or(0, TreeNodeId::index);
        let leaves: Vec<usize> = examples.all.par_iter().map(leaf).collect();
        let nodes = || (0..view.node_count()).map(|at| (at, view.children(TreeNodeId::new(at))));
        let mut counts = vec![0; view.node_count()];
        leaves.iter().for_each(|&leaf| counts[leaf] += 1);
        for (at, children) in nodes().rev() {
            counts[at] +=
                children.iter().flatten().map(|child| counts[child.index()]).sum::<usize>();
        }
        let mut ranges = vec![0..leaves.len(); view.node_count()];
        for (at, [yes, no]) in nodes().filter_map(|(at, children)| Some((at, children?))) {
            let Range { start, end } = ranges[at];
            ranges[yes.index()] = start..start + counts[yes.index()];
            ranges[no.index()] = start + counts[yes.index()]..end;
        }
        let mut order: Vec<usize> = (0..leaves.len()).collect();
        order.sort_by_key(|&example| ranges[leaves[example]].start);
        let rows = examples.all.iter().map(|example| (&*example.row, example.class));
        let tally = classifier.decision_tree(tree).map(|tree| tree.tally(rows));
        Self { examples, order, ranges, tally }
    }

    pub fn reaching(&self, node: TreeNodeId) -> impl ExactSizeIterator<Item = &Example> {
        self.order[self.ranges[node.index()].clone()]
            .iter()
            .map(|&example| &self.examples.all[example])
    }

    pub fn sentences(&self) -> usize {
        self.examples.sentences
    }
}
