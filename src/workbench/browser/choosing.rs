//! Choosing which classifier and which of its trees shows.

use super::{Browser, Level};
use crate::learn::{Classifier, Decision, TreeNodeId};
use crate::wording::Task;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::jobs::Jobs;
use crate::workbench::motion::cycled;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups, Prompt};
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::wording::counted;

impl Browser {
    /// Opens a decision's path, at one node of one tree if `place` names it.
    pub fn open_decision(
        &mut self,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        decision: Decision,
        place: Option<(usize, TreeNodeId)>,
    ) -> Outcome {
        let (classifier, ..) = decision.event().ok_or("No decision tree made this choice")?;
        self.end_visit(jobs);
        let classifier = self.classifier_named(classifier.name())?;
        // Going to another classifier forgets the decision, so that comes first.
        self.show_tree(jobs, classifier, 0);
        self.decision = Some(decision);
        self.open_at(jobs, agenda, classifier, place);
        Ok(())
    }

    /// Opens one node of one tree of the classifier with some name.
    pub fn open_node(
        &mut self,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        name: &str,
        place: (usize, TreeNodeId),
    ) -> Outcome {
        self.end_visit(jobs);
        let classifier = self.classifier_named(name)?;
        self.decision = None;
        self.open_at(jobs, agenda, classifier, Some(place));
        Ok(())
    }

    pub(super) fn classifier_named(&self, name: &str) -> Result<usize, &'static str> {
        let found = self.classifiers.iter().position(|classifier| classifier.name() == name);
        found.ok_or("The open model has no such tree")
    }

    fn open_at(
        &mut self,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        classifier: usize,
        place: Option<(usize, TreeNodeId)>,
    ) {
        self.show_tree(jobs, classifier, place.map_or(0, |(tree, _)| tree));
        if let Some((_, node)) = place {
            self.select(node);
        }
        if self.view.is_some() {
            self.level = Level::Detour;
        }
        agenda.then_with(Screens::go_to, Screen::Model);
    }

    pub fn step_tree(&mut self, jobs: &mut Jobs, by: isize) -> Outcome {
        self.enter()?;
        let trees = self.shown()?.classifier().tree_count();
        if trees == 1 {
            return Err("This decision has a single tree; tab goes to the next decision".into());
        }
        self.show_tree(jobs, self.classifier, cycled(self.tree, by, trees));
        Ok(())
    }

    pub fn step_classifier(&mut self, jobs: &mut Jobs, by: isize) -> Outcome {
        self.require_decisions()?;
        let count = self.classifiers.len();
        self.show_tree(jobs, cycled(self.classifier, by, count), 0);
        Ok(())
    }

    pub fn pick_classifier(&self, popups: &mut Popups) -> Outcome {
        self.require_decisions()?;
        let entry = |(at, classifier): (usize, &Classifier)| {
            let show = move |browser: &mut Self, jobs: &mut Jobs| {
                browser.show_tree(jobs, at, 0);
                browser.enter()
            };
            let title = Task::of(classifier.name()).title;
            Entry::new(
                title,
                counted(classifier.tree_count(), "tree"),
                Action::Run(Call::new(show)),
            )
        };
        let entries = self.classifiers.iter().enumerate().map(entry).collect();
        popups.pick(Picker::new("Decisions", entries).wrapping().selecting(self.classifier))
    }

    pub fn ask_for_tree(&self, popups: &mut Popups) -> Outcome {
        let trees = self.shown()?.classifier().tree_count();
        let go = move |text: String| {
            let number = text.trim_ascii().parse().ok();
            Call::with(Self::go_to_tree, number.filter(|number| (1..=trees).contains(number)))
        };
        popups.ask(Prompt::new(format!("Go to tree 1 to {trees}"), go))
    }

    fn go_to_tree(&mut self, jobs: &mut Jobs, number: Option<usize>) -> Outcome {
        self.show_tree(jobs, self.classifier, number.ok_or("There is no such tree")? - 1);
        self.enter()
    }
}
