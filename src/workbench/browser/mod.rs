//! The Model screen: a model's decisions, and walking, folding and re-pruning their trees.

mod choosing;
mod cuts;
mod examples;
mod exporting;
mod finding;
mod overview;
mod pruning;
mod replaying;

use std::sync::Arc;

use super::events::Event;
use super::jobs::{Jobs, Slot, drop_elsewhere};
use super::motion::Motion;
use super::outcome::Outcome;
use super::screen::Screen;
use crate::learn::{Classifier, Decision, Fit, Pruning, QuestionUse, TreeNodeId, TreeView};
use crate::model::Model;
use examples::Examples;
use finding::Finding;

pub use cuts::PRUNED_MODEL;
pub use examples::RoutedExamples;
pub use finding::Listing;
pub use overview::Summary;

/// How many questions deep a tree is open at first.
const FIRST_DEPTH: usize = 3;

/// The jobs that work on the tree on screen.
const TREE_JOBS: [Slot; 2] = [Slot::Examples, Slot::Pruning];
/// The jobs that work on all the classifiers.
const MODEL_JOBS: [Slot; 3] = [Slot::Overview, Slot::Questions, Slot::Finding];

/// What the screen shows, which also decides where `back` leads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// The list of decisions.
    #[default]
    Overview,
    /// One decision's trees, opened from that list.
    Trees,
    /// The same, opened from another screen.
    Detour,
}

#[derive(Default)]
pub struct Browser {
    /// The model on show.
    pub model: Option<Arc<Model>>,
    /// The model in use, while another is on show.
    pub parser: Option<Arc<Model>>,
    pub level: Level,
    /// Whether the annotator has opened this screen, or has gone to work without it.
    pub is_past_first_screen: bool,
    /// The model's classifiers, as re-pruned here.
    pub classifiers: Vec<Classifier>,
    pub classifier: usize,
    /// Which of the classifier's trees.
    pub tree: usize,
    pub view: Option<TreeView>,
    open: Vec<bool>,
    /// The nodes in view, each with its depth.
    pub rows: Vec<(TreeNodeId, usize)>,
    pub selected: usize,
    /// The decision that was opened from Compare.
    pub decision: Option<Decision>,
    /// The nodes of this tree that the decision passes through.
    pub path: Vec<TreeNodeId>,
    /// The classifier's examples, which all its trees share.
    gathered: Option<Arc<Examples>>,
    pub examples: Option<Arc<RoutedExamples>>,
    /// How the tree does on the open treebank, as pruned now.
    pub fit: Option<Fit>,
    /// The same at each of the pruner's levels.
    pub curve: Vec<(f64, Fit)>,
    /// The pruning that was asked for, until it is done.
    wanted: Option<Pruning>,
    pub is_repruned: bool,
    /// For each classifier, once a job has made it.
    pub summaries: Vec<Option<Summary>>,
    /// For each classifier, once it has been searched.
    questions: Vec<Option<Arc<[QuestionUse]>>>,
    finding: Option<Finding>,
    /// A cut that was gone to before it was known whether any example reaches it.
    tentative_cut: Option<TreeNodeId>,
    /// The node whose sentences were asked for before they were known.
    awaited_list: Option<TreeNodeId>,
}

impl Browser {
    pub fn hear(&mut self, jobs: &mut Jobs, event: Event) {
        match event {
            Event::Edited(sentences) if sentences.is_empty() => {}
            Event::Edited(_) | Event::Renumbered(_) => {
                jobs.cancel(Slot::Examples);
                (self.gathered, self.examples) = (None, None);
                self.curve.clear();
            }
            Event::ModelChanged(model) => self.browse(jobs, model),
            Event::ScreenOpened(screen) => {
                self.is_past_first_screen |= screen == Screen::Model;
                self.awaited_list = None;
            }
            Event::Turned | Event::Corrected(_) => {
                self.is_past_first_screen |= self.model.is_some()
            }
            _ => {}
        }
    }

    /// Begins anew, on the overview of a model.
    fn browse(&mut self, jobs: &mut Jobs, model: Arc<Model>) {
        jobs.cancel_all(&TREE_JOBS);
        jobs.cancel_all(&MODEL_JOBS);
        let classifiers: Vec<_> = model.classifiers().into_iter().cloned().collect();
        let fresh = Self {
            model: Some(model),
            is_past_first_screen: self.is_past_first_screen,
            summaries: classifiers.iter().map(|_| None).collect(),
            questions: vec![None; classifiers.len()],
            finding: self.finding.take().map(Finding::anew),
            classifiers,
            ..Self::default()
        };
        drop_elsewhere(std::mem::replace(self, fresh));
        self.show(0, 0);
    }

    pub fn node(&self) -> TreeNodeId {
        self.rows.get(self.selected).map_or(TreeNodeId::ROOT, |&(node, _)| node)
    }

    pub fn is_open(&self, node: TreeNodeId) -> bool {
        self.open[node.index()]
    }

    fn show_tree(&mut self, jobs: &mut Jobs, classifier: usize, tree: usize) {
        jobs.cancel_all(&TREE_JOBS);
        self.show(classifier, tree);
    }

    fn show(&mut self, classifier: usize, tree: usize) {
        if classifier != self.classifier {
            self.decision = None;
            if let Some(gathered) = self.gathered.take() {
                drop_elsewhere((gathered, self.examples.take()));
            }
        }
        (self.classifier, self.tree, self.examples, self.fit, self.wanted) =
            (classifier, tree, None, None, None);
        (self.tentative_cut, self.awaited_list) = (None, None);
        self.curve.clear();
        let Some(view) = self.classifiers.get(classifier).and_then(|own| own.view(tree)) else {
            // A classifier that had nothing to learn has no tree, and only the overview shows it.
            (self.view, self.level) = (None, Level::Overview);
            return;
        };
        let row = self.decision.as_ref().and_then(Decision::event).map(|(_, row, _)| row);
        self.path = row.map(|row| view.path_of(row).collect()).unwrap_or_default();
        self.open = vec![false; view.node_count()];
        let opened =
            if self.path.is_empty() { view.nodes_to_depth(FIRST_DEPTH) } else { self.path.clone() };
        opened.iter().for_each(|node| self.open[node.index()] = true);
        let end = self.path.iter().rfind(|&&node| view.is_kept(node)).copied();
        self.view = Some(view);
        self.select(end.unwrap_or(TreeNodeId::ROOT));
    }

    /// Opens the way to a node, lists the rows again, and puts the cursor on it.
    fn select(&mut self, wanted: TreeNodeId) {
        let Some(view) = &self.view else { return };
        view.path_to(wanted).iter().rev().skip(1).for_each(|above| self.open[above.index()] = true);
        self.rows.clear();
        let mut waiting = vec![(TreeNodeId::ROOT, 0)];
        while let Some((node, depth)) = waiting.pop() {
            if node == wanted {
                self.selected = self.rows.len();
            }
            self.rows.push((node, depth));
            if let Some([yes, no]) = view.children(node).filter(|_| self.open[node.index()]) {
                waiting.extend([(no, depth + 1), (yes, depth + 1)]);
            }
        }
    }

    fn set_open(&mut self, is_open: bool) {
        let node = self.node();
        if let Some(open) = self.open.get_mut(node.index()) {
            *open = is_open;
            self.select(node);
        }
    }

    pub fn step(&mut self, jobs: &mut Jobs, motion: Motion) -> Outcome {
        match (self.level, motion.along(self.classifier, self.classifiers.len())) {
            (Level::Overview, _) if motion == Motion::Right => self.enter()?,
            (Level::Overview, next) if next == self.classifier => {}
            (Level::Overview, next) => self.show_tree(jobs, next, 0),
            _ => self.step_in_tree(motion),
        }
        Ok(())
    }

    fn step_in_tree(&mut self, motion: Motion) {
        let (Some(view), node) = (&self.view, self.node()) else { return };
        let children = view.children(node);
        match (motion, children.filter(|_| self.is_open(node))) {
            (Motion::Left, Some(_)) => self.set_open(false),
            (Motion::Left, None) => self.select(view.parent(node).unwrap_or(node)),
            (Motion::Right, Some([yes, _])) => self.select(yes),
            (Motion::Right, None) => self.set_open(true),
            _ => self.selected = motion.along(self.selected, self.rows.len()),
        }
    }

    pub fn toggle(&mut self) -> Outcome {
        self.enter()?;
        self.set_open(!self.is_open(self.node()));
        Ok(())
    }

    /// Opens all that is below the cursor, or closes it if it is all open.
    pub fn toggle_all(&mut self) -> Outcome {
        self.enter()?;
        let (view, top) = (self.shown()?, self.node());
        let mut below = vec![top];
        let mut next = 0;
        while let Some(&node) = below.get(next) {
            below.extend(view.children(node).into_iter().flatten());
            next += 1;
        }
        let opens = below.iter().any(|&node| !self.is_open(node));
        below.iter().for_each(|node| self.open[node.index()] = opens);
        self.select(top);
        Ok(())
    }

    /// Leaves the overview for the selected decision's trees, as every command about a tree does.
    fn enter(&mut self) -> Outcome {
        self.shown()?;
        if self.level == Level::Overview {
            self.level = Level::Trees;
        }
        Ok(())
    }

    fn require_decisions(&self) -> Result<(), &'static str> {
        match &self.model {
            None => Err("No model is open; M chooses one"),
            Some(_) if self.classifiers.is_empty() => Err("This model has no decision trees"),
            Some(_) => Ok(()),
        }
    }

    fn shown(&self) -> Result<&TreeView, &'static str> {
        self.require_decisions()?;
        self.view.as_ref().ok_or("This decision has no trees, as it had nothing to learn")
    }
}
