//! Replaying the open treebank through the tree on screen.

use std::sync::Arc;

use super::examples::{Example, Examples, RoutedExamples};
use super::{Browser, Level};
use crate::learn::Progress;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Pane;
use crate::workbench::corpus::Corpus;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::Popups;
use crate::workbench::results::{Place, PlaceList, Results};
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;

impl Browser {
    /// Starts what the Model screen still lacks.
    pub fn tend(&mut self, corpus: &Corpus, popups: &mut Popups, jobs: &mut Jobs) {
        self.summarise(jobs);
        self.tend_finding(popups, jobs);
        let is_due = self.level != Level::Overview
            && self.examples.is_none()
            && !jobs.is_running(Slot::Examples);
        if is_due && let (Some(model), Some(view)) = (self.model.clone(), self.view.clone()) {
            let (known, sentences, tree) = (self.gathered.clone(), corpus.annotations(), self.tree);
            let route = move |progress: &dyn Progress| {
                let name = view.classifier().name();
                let examples = match known {
                    Some(examples) => examples,
                    None => Arc::new(Examples::gather(&model, name, &sentences, progress)?),
                };
                Ok(RoutedExamples::route(examples, &view, view.classifier(), tree))
            };
            jobs.start(Slot::Examples, route, |routed| Call::with(Self::take_examples, routed));
        }
    }

    fn take_examples(&mut self, jobs: &mut Jobs, agenda: &mut Agenda, routed: RoutedExamples) {
        self.gathered = Some(Arc::clone(&routed.examples));
        self.examples = Some(Arc::new(routed));
        self.measure_pruning(jobs);
        let here = Some(self.node()).filter(|_| self.level != Level::Overview);
        let [tentative, awaited] = [self.tentative_cut.take(), self.awaited_list.take()]
            .map(|node| node.is_some() && node == here);
        if tentative {
            self.show_best_cut();
        }
        if awaited {
            agenda.then(Self::list_examples);
        }
    }

    /// Lists the sentences that reach the node under the cursor, as soon as they are known.
    pub fn list_examples(&mut self, corpus: &Corpus, agenda: &mut Agenda) -> Outcome {
        self.enter()?;
        let (view, node) = (self.shown()?, self.node());
        let Some(examples) = &self.examples else {
            self.awaited_list = Some(node);
            return Ok(());
        };
        let place = |example: &Example| {
            let item = example.item(corpus.annotation(example.sentence)?);
            Some(Place::at(example.sentence, Pane::Own, item))
        };
        let places = examples.reaching(node).filter_map(place).collect();
        let title = match () {
            () if view.is_cut(node) => "would have been asked the pruned question",
            () if !view.is_kept(node) => "would have reached the pruned node",
            () if view.is_asked(node) => "are asked the question",
            () => "reach the leaf",
        };
        let title = format!("{title} in Model (node {})", node.index());
        agenda.then_with(Results::open, PlaceList::in_order(title, places));
        agenda.then_with(Screens::go_to, Screen::Sentences);
        Ok(())
    }
}
