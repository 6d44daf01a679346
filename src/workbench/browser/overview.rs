//! The first page of the Model screen: the model's decisions, and the way into and out of each.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Browser, Level};
use crate::learn::{Classifier, Progress, QuestionUse};
use crate::wording::percent;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::outcome::Outcome;
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::wording::{counted, thousands};

/// The topic of the features that look up what training chose. Their questions are long, and say
/// nothing of the sentence itself.
const LOOK_UPS: &str = "training";

/// What there is to say of one classifier as a whole.
pub struct Summary {
    /// What it asks about, the most important first.
    pub features: Arc<[QuestionUse]>,
    /// The most useful question about the first of those. Look-ups are only mentioned.
    pub asks_most: Option<String>,
    /// The questions of all its trees that are still asked, and those that pruning removed.
    pub asked: usize,
    pub pruned: usize,
    trees: usize,
    is_prunable: bool,
}

impl Summary {
    pub fn of(classifier: &Classifier) -> Self {
        let features = classifier.feature_uses();
        let is_look_up = |usage: &QuestionUse| {
            classifier.schema().features[usize::from(usage.feature)].wording.topic() == LOOK_UPS
        };
        let direct = features.iter().position(|usage| usage.asked > 0 && !is_look_up(usage));
        let asks_most = direct.and_then(|rank| {
            let (tree, node) = features[rank].place;
            let question = classifier.question_at(tree, node)?;
            Some(match rank {
                0 => question,
                _ => format!("What did training usually choose in like cases? Then: {question}"),
            })
        });
        Self {
            asks_most,
            asked: features.iter().map(|usage| usage.asked).sum(),
            pruned: features.iter().map(|usage| usage.pruned).sum(),
            trees: classifier.tree_count(),
            is_prunable: classifier.decision_tree(0).is_some(),
            features: features.into(),
        }
    }

    /// Its size, and how much pruning took.
    pub fn size(&self) -> String {
        let (trees, grown) = (counted(self.trees, "tree"), self.asked + self.pruned);
        let questions = counted(grown, "question");
        match self.pruned {
            _ if grown == 0 => "It has no questions: training found nothing to ask.".to_owned(),
            _ if !self.is_prunable => format!("{trees} with {questions}."),
            0 => format!("{trees} with {questions}, of which none was pruned."),
            pruned => format!(
                "{trees} with {questions}, of which pruning took {} ({}).",
                thousands(pruned),
                if pruned == grown {
                    "all".to_owned()
                } else {
                    percent(pruned as f32 / grown as f32)
                }
            ),
        }
    }
}

impl Browser {
    /// Opens the Model screen on its overview.
    pub fn open_overview(&mut self, jobs: &mut Jobs, agenda: &mut Agenda) {
        if self.decision.take().is_some() {
            self.show_tree(jobs, self.classifier, 0);
        }
        self.level = Level::Overview;
        agenda.then_with(Screens::go_to, Screen::Model);
    }

    /// Opens the decision under the cursor, or in a tree folds the node.
    pub fn open_selected(&mut self) -> Outcome {
        if self.level == Level::Overview { self.enter() } else { self.toggle() }
    }

    /// A click selects. One on what is already selected opens it.
    pub fn click(&mut self, jobs: &mut Jobs, row: usize) -> Outcome {
        match self.level {
            Level::Overview if row != self.classifier => self.show_tree(jobs, row, 0),
            Level::Trees | Level::Detour if row != self.selected => self.selected = row,
            _ => self.open_selected()?,
        }
        Ok(())
    }

    /// Goes back by the way that led here.
    pub fn back(&mut self, jobs: &mut Jobs, agenda: &mut Agenda) {
        match self.level {
            Level::Trees => self.level = Level::Overview,
            Level::Overview if self.parser.is_some() => self.end_visit(jobs),
            Level::Overview | Level::Detour => agenda.then(Screens::leave_model),
        }
    }

    pub(super) fn summarise(&self, jobs: &mut Jobs) {
        let lacking = (0..self.classifiers.len()).filter(|&at| self.summaries[at].is_none());
        let lacking: Vec<_> = lacking.map(|at| (at, self.classifiers[at].clone())).collect();
        if lacking.is_empty() || jobs.is_running(Slot::Overview) {
            return;
        }
        let summarise = move |_: &dyn Progress| {
            Ok(lacking.par_iter().map(|(at, own)| (*at, Summary::of(own))).collect())
        };
        jobs.start(Slot::Overview, summarise, |made| Call::with(Self::take_summaries, made));
    }

    fn take_summaries(&mut self, made: Vec<(usize, Summary)>) {
        made.into_iter().for_each(|(at, summary)| self.summaries[at] = Some(summary));
    }
}
