//! A classifier's questions ranked by importance, and those that pruning removed altogether.

use crate::learn::{Progress, QuestionUse};
use crate::workbench::jobs::Slot;
use crate::workbench::popup::{Action, Entry, Picker};
use crate::workbench::{Outcome, Workbench, thousands};

pub struct Ranking {
    questions: Vec<QuestionUse>,
    pub features: Vec<QuestionUse>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Questions,
    Features,
    Removed,
}

impl Workbench {
    pub(super) fn rank_questions(&mut self) {
        let is_due = self.browser.ranking.is_none() && !self.jobs.is_running(Slot::Questions);
        let Some(classifier) =
            self.browser.classifiers.get(self.browser.classifier).filter(|_| is_due).cloned()
        else {
            return;
        };
        let rank = move |_: &dyn Progress| {
            Ok(Ranking { questions: classifier.question_uses(), features: classifier.feature_uses() })
        };
        self.jobs
            .start(Slot::Questions, rank, |workbench, ranking| workbench.browser.ranking = Some(ranking));
    }

    pub(in crate::workbench) fn pick_question(&mut self, listing: Listing) -> Outcome {
        self.browser.shown()?;
        let ranking = self.browser.ranking.as_ref().ok_or("The questions are still being ranked")?;
        let (title, uses) = match listing {
            Listing::Questions => ("Questions, by their share of the gain", &ranking.questions),
            Listing::Features => ("What is asked about, by its share of the gain", &ranking.features),
            Listing::Removed => ("Questions that pruning removed altogether", &ranking.questions),
        };
        let entry = |usage: &QuestionUse| {
            let detail = match usage.asked {
                0 => {
                    format!("pruned ×{:<5} {:5.2}%", thousands(usage.pruned), 100.0 * usage.pruned_importance)
                }
                asked => format!("asked ×{:<5} {:5.2}%", thousands(asked), 100.0 * usage.importance),
            };
            let (tree, node) = usage.place;
            let show = move |workbench: &mut Self| {
                if tree != workbench.browser.tree {
                    workbench.show_tree(workbench.browser.classifier, tree);
                }
                workbench.browser.select(node);
                Ok(())
            };
            Entry::new(&usage.text, detail, Action::run(show))
        };
        let listed = uses.iter().filter(|usage| listing != Listing::Removed || usage.asked == 0);
        let entries: Vec<_> = listed.map(entry).collect();
        if entries.is_empty() {
            return Err("There are no such questions in this classifier".into());
        }
        self.pick(Picker::new(title, entries))
    }
}
