//! Changing a classifier's pruner or its level, and measuring the result on the open treebank.

use rayon::prelude::*;

use super::finding::Finding;
use super::{Browser, MODEL_JOBS, PRUNED_MODEL};
use crate::learn::{Classifier, Fit, Progress, Pruner, Pruning, TreeView};
use crate::workbench::call::Call;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::outcome::{Outcome, Problem};

impl Browser {
    /// The pruning last asked for. Gradient-boosted trees have none.
    pub fn pruning(&self) -> Option<Pruning> {
        self.wanted
            .or_else(|| Some(self.view.as_ref()?.classifier().decision_tree(self.tree)?.pruning()))
    }

    fn prunable(&mut self) -> Result<Pruning, Problem> {
        self.shown()?;
        let pruning = self.pruning().ok_or_else(|| match self.offers_visit() {
            true => {
                format!("Boosted trees are not pruned; x shows {PRUNED_MODEL}, whose trees are")
            }
            false => "Boosted trees are not pruned".to_owned(),
        })?;
        self.enter()?;
        Ok(pruning)
    }

    /// Whether the annotator has begun to try other prunings.
    pub fn is_pruning(&self) -> bool {
        self.is_repruned || self.wanted.is_some()
    }

    pub fn next_pruner(&mut self, jobs: &mut Jobs) -> Outcome {
        let current = self.prunable()?.pruner;
        let at = Pruner::ALL.iter().position(|&pruner| pruner == current).unwrap_or(0);
        self.wanted = Some(Pruning::by(Pruner::ALL[(at + 1) % Pruner::ALL.len()]));
        self.curve.clear();
        self.measure_pruning(jobs);
        Ok(())
    }

    pub fn step_pruning(&mut self, jobs: &mut Jobs, harder: bool) -> Outcome {
        let Pruning { pruner, level } = self.prunable()?;
        let (levels, level) = (pruner.levels(), level.ok_or("Still pruning")?);
        if pruner == Pruner::None {
            return Err("This tree is not pruned; p chooses a pruner".into());
        }
        let rises = (levels[0] < levels[levels.len() - 1]) == harder;
        let beyond = levels
            .iter()
            .copied()
            .filter(|&other| if rises { other > level } else { other < level });
        let next = beyond.min_by(|a, b| if rises { a.total_cmp(b) } else { b.total_cmp(a) });
        self.wanted = Some(Pruning::at(pruner, next.ok_or("That is the last level")?));
        self.measure_pruning(jobs);
        Ok(())
    }

    /// Prunes as wanted and measures that, and then every other level for the plot.
    pub(super) fn measure_pruning(&self, jobs: &mut Jobs) {
        let Some(view) = &self.view else { return };
        let (tree, wanted) = (self.tree, self.wanted);
        let (classifier, examples) = (view.classifier().clone(), self.examples.clone());
        let prune = move |_: &dyn Progress| {
            let classifier =
                wanted.map_or_else(|| classifier.clone(), |pruning| classifier.pruned(pruning));
            let tally = examples.as_ref().and_then(|examples| examples.tally.as_ref());
            let fit =
                classifier.decision_tree(tree).zip(tally).map(|(tree, tally)| tree.fit(tally));
            Ok((classifier.view(tree), classifier, fit))
        };
        jobs.start(Slot::Pruning, prune, |pruned| Call::with(Self::take_pruned, pruned));
    }

    fn take_pruned(
        &mut self,
        jobs: &mut Jobs,
        (view, classifier, fit): (Option<TreeView>, Classifier, Option<Fit>),
    ) {
        (self.view, self.fit) = (view, fit);
        self.classifiers[self.classifier] = classifier;
        if self.wanted.take().is_some() {
            self.is_repruned = true;
            (self.summaries[self.classifier], self.questions[self.classifier]) = (None, None);
            self.finding = self.finding.take().map(Finding::anew);
            jobs.cancel_all(&MODEL_JOBS);
        }
        self.plot_pruning(jobs);
    }

    fn plot_pruning(&self, jobs: &mut Jobs) {
        let tree = self.view.as_ref().and_then(|view| view.classifier().decision_tree(self.tree));
        let (Some(tree), Some(examples), []) =
            (tree.cloned(), self.examples.clone(), &self.curve[..])
        else {
            return;
        };
        let plot = move |_: &dyn Progress| {
            let pruner = tree.pruning().pruner;
            let fit = |&level: &f64| {
                Some((level, tree.pruned(Pruning::at(pruner, level)).fit(examples.tally.as_ref()?)))
            };
            Ok(pruner.levels().par_iter().filter_map(fit).collect())
        };
        jobs.start(Slot::Pruning, plot, |curve| {
            Call::new(move |browser: &mut Self| browser.curve = curve)
        });
    }
}
