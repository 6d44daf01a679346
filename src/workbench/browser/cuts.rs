//! Going to the questions that pruning cut, in another model if the one in use has none.

use std::sync::Arc;

use super::{Browser, Level};
use crate::learn::{Classifier, TreeNodeId, TreeView};
use crate::model::Model;
use crate::treebank::AnnotationKind;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::jobs::Jobs;
use crate::workbench::models::load_model_by;
use crate::workbench::outcome::Outcome;

/// The bundled model whose trees are pruned.
pub const PRUNED_MODEL: &str = "english-tree";

fn cuts(view: &TreeView) -> impl Iterator<Item = TreeNodeId> {
    (0..view.node_count()).map(TreeNodeId::new).filter(|&node| view.is_cut(node))
}

impl Browser {
    /// Whether all the model's trees are boosted, so that none can be pruned.
    pub fn is_boosted(&self) -> bool {
        let is_boosted = |classifier: &Classifier| classifier.decision_tree(0).is_none();
        !self.classifiers.is_empty() && self.classifiers.iter().all(is_boosted)
    }

    /// Whether [`PRUNED_MODEL`] makes the same kind of decisions, and has cuts where this has none.
    pub fn offers_visit(&self) -> bool {
        let is_alike = |model: &Arc<Model>| {
            matches!(model.provenance().kind, AnnotationKind::Phrases | AnnotationKind::Tagged)
        };
        self.is_boosted() && self.model.as_ref().is_some_and(is_alike)
    }

    /// Goes to the next branch that pruning cut, or from the overview to the most useful.
    pub fn next_cut(&mut self, jobs: &mut Jobs, agenda: &mut Agenda) -> Outcome {
        self.require_decisions()?;
        if self.offers_visit() {
            let open = || Model::open_named(PRUNED_MODEL);
            agenda.call(load_model_by(open, |model| Call::with(Self::visit, model)));
            return Ok(());
        }
        if self.is_boosted() {
            return Err("Boosted trees are not pruned, so this model has no pruned question".into());
        }
        if self.level == Level::Overview {
            return self.go_to_best_cut(jobs);
        }
        let (view, from) = (self.shown()?, self.node());
        let cut = cuts(view).find(|&node| node > from).or_else(|| cuts(view).next());
        self.show_cut(cut.ok_or("Nothing was pruned from this tree")?);
        Ok(())
    }

    fn show_cut(&mut self, cut: TreeNodeId) {
        self.open[cut.index()] = true;
        self.select(cut);
    }

    /// Looks in the decision under the cursor first, and then in those after it.
    fn go_to_best_cut(&mut self, jobs: &mut Jobs) -> Outcome {
        let count = self.classifiers.len();
        let mut in_turn = (0..count).map(|step| (self.classifier + step) % count);
        let has_cuts = |&at: &usize| {
            let tree = self.classifiers[at].decision_tree(0);
            tree.is_some_and(|tree| tree.nodes() < tree.nodes_grown())
        };
        let classifier = in_turn.find(has_cuts).ok_or("Nothing was pruned from this model")?;
        if (classifier, 0) != (self.classifier, self.tree) {
            self.show_tree(jobs, classifier, 0);
        }
        self.enter()?;
        self.show_best_cut();
        Ok(())
    }

    /// Shows the cut question that had gained most, preferring one that the open treebank reaches.
    /// Until that is known, the choice is tentative.
    pub(super) fn show_best_cut(&mut self) {
        let Some(view) = &self.view else { return };
        let is_reached =
            |node| self.examples.as_ref().is_some_and(|examples| examples.reaching(node).len() > 0);
        let best = cuts(view).max_by(|&a, &b| {
            is_reached(a).cmp(&is_reached(b)).then(view.gain(a).total_cmp(&view.gain(b)))
        });
        self.tentative_cut = best.filter(|_| self.examples.is_none());
        best.into_iter().for_each(|cut| self.show_cut(cut));
    }

    /// Shows a model without putting it in use.
    fn visit(&mut self, jobs: &mut Jobs, model: Arc<Model>) -> Outcome {
        let parser = self.parser.take().or_else(|| self.model.clone());
        self.turn_to(jobs, model);
        self.parser = parser;
        self.go_to_best_cut(jobs)
    }

    /// Shows the model in use again.
    pub(super) fn end_visit(&mut self, jobs: &mut Jobs) {
        if let Some(parser) = self.parser.take() {
            self.turn_to(jobs, parser);
        }
    }

    /// Keeps the cursor on the same decision, if both models make it.
    fn turn_to(&mut self, jobs: &mut Jobs, model: Arc<Model>) {
        let left = self.classifiers.get(self.classifier).cloned();
        self.browse(jobs, model);
        if let Some(same) = left.and_then(|left| self.classifier_named(left.name()).ok()) {
            self.show(same, 0);
        }
    }
}
