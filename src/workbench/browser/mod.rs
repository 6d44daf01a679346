//! The Model screen: walking, folding and re-pruning the trees of a model.

mod examples;
mod pruning;
mod questions;

use std::sync::Arc;

use examples::Events;
pub use examples::Examples;
pub use questions::Listing;
use questions::Ranking;

use super::popup::{Action, Entry, Picker, Prompt};
use super::{Motion, Outcome, Screen, Workbench, counted, cycled, write_new_file};
use crate::learn::{Classifier, Decision, Fit, Pruning, TreeNodeId, TreeView};

/// How many questions deep a tree is open at first.
const FIRST_DEPTH: usize = 3;

#[derive(Default)]
pub struct Browser {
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
    events: Option<Arc<Events>>,
    pub examples: Option<Arc<Examples>>,
    /// How the tree does on the open treebank, as pruned now.
    pub fit: Option<Fit>,
    /// The same at each of the pruner's levels.
    pub curve: Vec<(f64, Fit)>,
    wanted: Option<Pruning>,
    pub is_repruned: bool,
    pub ranking: Option<Ranking>,
}

impl Browser {
    pub fn new(classifiers: Vec<Classifier>) -> Self {
        let mut browser = Self { classifiers, ..Self::default() };
        browser.show(0, 0);
        browser
    }

    pub fn node(&self) -> TreeNodeId {
        self.rows.get(self.selected).map_or(TreeNodeId::ROOT, |&(node, _)| node)
    }

    pub fn is_open(&self, node: TreeNodeId) -> bool {
        self.open[node.index()]
    }

    fn show(&mut self, classifier: usize, tree: usize) {
        let Some(view) = self.classifiers.get(classifier).and_then(|classifier| classifier.view(tree)) else {
            return;
        };
        if classifier != self.classifier {
            (self.events, self.ranking, self.decision) = (None, None, None);
        }
        (self.classifier, self.tree, self.examples, self.fit, self.wanted) =
            (classifier, tree, None, None, None);
        self.curve.clear();
        let row = self.decision.as_ref().and_then(Decision::event).map(|(_, row, _)| row);
        self.path = row.map(|row| view.path_of(row).collect()).unwrap_or_default();
        self.open = vec![false; view.node_count()];
        let opened = if self.path.is_empty() { view.nodes_to_depth(FIRST_DEPTH) } else { self.path.clone() };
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

    pub(super) fn step(&mut self, motion: Motion) {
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

    pub(super) fn toggle(&mut self) {
        self.set_open(!self.open.get(self.node().index()).is_some_and(|&open| open));
    }

    /// Opens all that is below the cursor, or closes it if it is all open.
    pub(super) fn toggle_all(&mut self) {
        let (Some(view), top) = (&self.view, self.node()) else { return };
        let mut below = vec![top];
        let mut next = 0;
        while let Some(&node) = below.get(next) {
            below.extend(view.children(node).into_iter().flatten());
            next += 1;
        }
        let opens = below.iter().any(|&node| !self.is_open(node));
        below.iter().for_each(|node| self.open[node.index()] = opens);
        self.select(top);
    }

    /// Goes to the next branch that pruning cut.
    pub(super) fn next_cut(&mut self) -> Outcome {
        let (view, from) = (self.shown()?, self.node().index());
        let nodes = (from + 1..view.node_count()).chain(0..=from).map(TreeNodeId::new);
        let mut cuts =
            nodes.filter(|&node| view.is_kept(node) && view.children(node).is_some() && !view.is_asked(node));
        let cut = cuts.next().ok_or("Nothing was pruned from this tree")?;
        self.open[cut.index()] = true;
        self.select(cut);
        Ok(())
    }

    fn shown(&self) -> Result<&TreeView, &'static str> {
        self.view.as_ref().ok_or("No model is open; M chooses one")
    }
}

impl Workbench {
    fn show_tree(&mut self, classifier: usize, tree: usize) {
        self.cancel_browsing_jobs();
        self.browser.show(classifier, tree);
    }

    /// Opens a decision's path, at one node of one tree if `place` names it.
    pub(super) fn browse_decision(
        &mut self,
        decision: Decision,
        place: Option<(usize, TreeNodeId)>,
    ) -> Outcome {
        let (classifier, ..) = decision.event().ok_or("No decision tree made this choice")?;
        let at = self.classifier_named(classifier.name())?;
        self.show_tree(at, 0);
        self.browser.decision = Some(decision);
        self.browse(at, place);
        Ok(())
    }

    pub(super) fn classifier_named(&self, name: &str) -> Result<usize, &'static str> {
        let found = self.browser.classifiers.iter().position(|classifier| classifier.name() == name);
        found.ok_or("The open model has no such tree")
    }

    pub(super) fn browse(&mut self, classifier: usize, place: Option<(usize, TreeNodeId)>) {
        self.show_tree(classifier, place.map_or(0, |(tree, _)| tree));
        if let Some((_, node)) = place {
            self.browser.select(node);
        }
        self.go_to_screen(Screen::Model);
    }

    pub(super) fn step_tree(&mut self, by: isize) -> Outcome {
        let trees = self.browser.shown()?.classifier().tree_count();
        if trees == 1 {
            return Err("This classifier is a single tree; tab goes to the next classifier".into());
        }
        self.show_tree(self.browser.classifier, cycled(self.browser.tree, by, trees));
        Ok(())
    }

    pub(super) fn step_classifier(&mut self, by: isize) -> Outcome {
        self.browser.shown()?;
        let count = self.browser.classifiers.len();
        self.show_tree(cycled(self.browser.classifier, by, count), 0);
        Ok(())
    }

    pub(super) fn pick_classifier(&mut self) -> Outcome {
        self.browser.shown()?;
        let entry = |(at, classifier): (usize, &Classifier)| {
            let detail = format!(
                "{}, {}",
                counted(classifier.tree_count(), "tree"),
                counted(classifier.nodes(), "node")
            );
            let show = move |workbench: &mut Self| {
                workbench.show_tree(at, 0);
                Ok(())
            };
            Entry::new(classifier.name(), detail, Action::run(show))
        };
        let entries = self.browser.classifiers.iter().enumerate().map(entry).collect();
        self.pick(Picker::new("Classifiers", entries).selecting(self.browser.classifier))
    }

    pub(super) fn ask_for_tree(&mut self) -> Outcome {
        let trees = self.browser.shown()?.classifier().tree_count();
        self.ask(Prompt::new(format!("Go to tree 1 to {trees}"), move |workbench, text| {
            let tree = text.trim_ascii().parse().ok().filter(|tree| (1..=trees).contains(tree));
            workbench.show_tree(workbench.browser.classifier, tree.ok_or("There is no such tree")? - 1);
            Ok(())
        }))
    }

    /// Writes the whole tree, the rows in view or the path to the cursor, as DOT or JSON.
    pub(super) fn export_tree(&mut self) -> Outcome {
        let view = self.browser.shown()?;
        let name = view.classifier().name().replace(|c: char| !c.is_alphanumeric(), "-");
        let parts = [
            ("the path to this node", view.path_to(self.browser.node())),
            ("the unfolded nodes", self.browser.rows.iter().map(|&(node, _)| node).collect()),
            ("the whole tree", view.nodes_to_depth(usize::MAX)),
        ];
        let mut entries = Vec::new();
        for (part, nodes) in parts {
            for (format, extension) in [("Graphviz DOT", "dot"), ("JSON", "json")] {
                let (detail, nodes, file) =
                    (counted(nodes.len(), "node"), nodes.clone(), format!("{name}.{extension}"));
                let ask = move |workbench: &mut Self| {
                    let view = workbench.browser.shown()?;
                    let text = if extension == "dot" {
                        view.to_dot(&nodes)
                    } else {
                        format!("{:#}\n", view.to_json(&nodes))
                    };
                    let write = move |workbench: &mut Self, path: &str| {
                        write_new_file(path, text.as_bytes())?;
                        workbench.say(format!("Wrote {path}"))
                    };
                    workbench.ask(Prompt::new("Write to", write).holding(&file))
                };
                entries.push(Entry::new(format!("{part}, as {format}"), detail, Action::run(ask)));
            }
        }
        self.pick(Picker::new("Export", entries))
    }
}
