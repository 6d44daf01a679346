//! Working beside other annotators: blind to them, or settling where they disagree.

use std::cmp::Reverse;
use std::sync::Arc;

use super::results::{Place, Results};
use super::rivals::{Rival, Rivals};
use super::{Outcome, Pane, Workbench};
use crate::store::{Entry, View};

/// The comment that keeps a settled disagreement from being listed again.
const ADJUDICATED: &str = "adjudicated";

impl Workbench {
    pub(super) fn toggle_others(&mut self) -> Outcome {
        let (view, said) = match self.treebank.view() {
            View::Original => return Err("--original ignores all journals".into()),
            View::Only(_) => (View::Everyone, "Showing everyone's verdicts, the latest winning".to_owned()),
            View::Everyone => {
                let name = self.treebank.annotator();
                (View::Only(name.to_owned()), format!("Showing only the verdicts of {name}"))
            }
        };
        self.require_saved()?;
        self.revise(|treebank| treebank.set_view(view));
        self.say(said)
    }

    /// The annotators whose analyses differ from the one in force, the latest first, unless that is settled.
    fn dissenters(&self, sentence: usize) -> Vec<Rival> {
        let (mut opinions, part) = (self.treebank.opinions(sentence), self.treebank.place(sentence).part);
        opinions.sort_by_key(|entry| Reverse(entry.time));
        let latest = opinions.first().and_then(|latest| latest.parts.get(part));
        if latest.is_some_and(|review| review.comment == ADJUDICATED) {
            return Vec::new();
        }
        let dissenter = |entry: &Entry| {
            let review = entry.parts.get(part).filter(|review| review.verdict.is_reviewed())?;
            let theirs = review.annotation.clone().filter(|theirs| Some(theirs) != self.annotation(sentence));
            Some(Rival { name: Arc::clone(&entry.annotator), annotation: theirs?, is_person: true })
        };
        opinions.into_iter().filter_map(dissenter).collect()
    }

    /// Lists the sentences on which annotators disagree, with the analysis in force on the left.
    pub(super) fn adjudicate(&mut self) -> Outcome {
        if *self.treebank.view() != View::Original {
            self.require_saved()?;
            self.revise(|treebank| treebank.set_view(View::Everyone));
        }
        let all = (0..self.treebank.len()).map(|sentence| (sentence, self.dissenters(sentence)));
        let disputed: Rivals = all.filter(|(_, dissenters)| !dissenters.is_empty()).collect();
        if disputed.is_empty() {
            return Err(match self.treebank.annotators().len() {
                ..2 => "Adjudication needs the verdicts of two annotators or more".into(),
                annotators => format!("There are no disagreements among {annotators} annotators").into(),
            });
        }
        let place = |&sentence| Place { shows_rival: true, ..Place::anywhere(sentence, Pane::Own) };
        let places = disputed.keys().map(place).collect();
        let title = "disagreements · a settles one for the focused side";
        self.open_results(Results::in_order(title, places).beside(Arc::new(disputed)))
    }

    /// The comment on a verdict given now.
    pub(super) fn standing_comment(&self) -> String {
        let is_adjudicating = self.rivals().iter().any(|rival| rival.is_person);
        if is_adjudicating { ADJUDICATED.to_owned() } else { String::new() }
    }
}
