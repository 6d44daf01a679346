//! Changing a classifier's pruner or its level, and measuring the result on the open treebank.

use std::sync::Arc;

use rayon::prelude::*;

use super::Browser;
use crate::learn::{Progress, Pruner, Pruning};
use crate::model::Model;
use crate::workbench::jobs::Slot;
use crate::workbench::popup::Prompt;
use crate::workbench::{Outcome, Workbench, write_new_file};

impl Browser {
    /// The pruning last asked for. Gradient-boosted trees have none.
    pub fn pruning(&self) -> Option<Pruning> {
        self.wanted.or_else(|| Some(self.view.as_ref()?.classifier().decision_tree(self.tree)?.pruning()))
    }

    fn prunable(&self) -> Result<Pruning, &'static str> {
        self.shown()?;
        self.pruning().ok_or("Boosted trees are not pruned; M opens a single-tree model such as english-tree")
    }
}

impl Workbench {
    pub(in crate::workbench) fn next_pruner(&mut self) -> Outcome {
        let current = self.browser.prunable()?.pruner;
        let at = Pruner::ALL.iter().position(|&pruner| pruner == current).unwrap_or(0);
        self.browser.wanted = Some(Pruning::by(Pruner::ALL[(at + 1) % Pruner::ALL.len()]));
        self.browser.curve.clear();
        self.measure_pruning();
        Ok(())
    }

    pub(in crate::workbench) fn step_pruning(&mut self, harder: bool) -> Outcome {
        let Pruning { pruner, level } = self.browser.prunable()?;
        let (levels, level) = (pruner.levels(), level.ok_or("Still pruning")?);
        if pruner == Pruner::None {
            return Err("This tree is not pruned; p chooses a pruner".into());
        }
        let rises = (levels[0] < levels[levels.len() - 1]) == harder;
        let beyond =
            levels.iter().copied().filter(|&other| if rises { other > level } else { other < level });
        let next = beyond.min_by(|a, b| if rises { a.total_cmp(b) } else { b.total_cmp(a) });
        self.browser.wanted = Some(Pruning::at(pruner, next.ok_or("That is the last level")?));
        self.measure_pruning();
        Ok(())
    }

    /// Prunes as wanted and measures that, and then every other level for the plot.
    pub(super) fn measure_pruning(&mut self) {
        let browser = &self.browser;
        let (Some(view), tree, wanted) = (&browser.view, browser.tree, browser.wanted) else { return };
        let (classifier, examples) = (view.classifier().clone(), browser.examples.clone());
        let prune = move |_: &dyn Progress| {
            let classifier = wanted.map_or_else(|| classifier.clone(), |pruning| classifier.pruned(pruning));
            let tally = examples.as_ref().and_then(|examples| examples.tally.as_ref());
            let fit = classifier.decision_tree(tree).zip(tally).map(|(tree, tally)| tree.fit(tally));
            Ok((classifier.view(tree), classifier, fit))
        };
        self.jobs.start(Slot::Pruning, prune, |workbench, (view, classifier, fit)| {
            let browser = &mut workbench.browser;
            (browser.view, browser.classifiers[browser.classifier], browser.fit) = (view, classifier, fit);
            if browser.wanted.take().is_some() {
                (browser.is_repruned, browser.ranking) = (true, None);
                workbench.jobs.cancel(Slot::Questions);
            }
            workbench.plot_pruning();
        });
    }

    fn plot_pruning(&mut self) {
        let browser = &self.browser;
        let tree = browser.view.as_ref().and_then(|view| view.classifier().decision_tree(browser.tree));
        let (Some(tree), Some(examples), []) = (tree.cloned(), browser.examples.clone(), &browser.curve[..])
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
        self.jobs.start(Slot::Pruning, plot, |workbench, curve| workbench.browser.curve = curve);
    }

    pub(in crate::workbench) fn save_model(&mut self) -> Outcome {
        let name = self.predictions.model().ok_or("No model is open")?.name().to_owned();
        let suffix = if self.browser.is_repruned { "-pruned" } else { "" };
        let save = |workbench: &mut Self, path: &str| {
            let model = workbench.predictions.model().ok_or("No model is open")?;
            let model =
                workbench.browser.classifiers.iter().fold(Model::clone(model), Model::with_classifier);
            write_new_file(path, &model.to_bytes())?;
            workbench.is_model_at_risk = workbench.jobs.is_running(Slot::Training);
            if workbench.browser.is_repruned {
                workbench.use_model(Arc::new(model));
            }
            workbench.say(format!("Saved. Open it later with --model {path}"))
        };
        self.ask(Prompt::new("Save the model as", save).holding(format!("{name}{suffix}.model")))
    }
}
