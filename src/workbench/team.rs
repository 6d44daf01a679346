//! Working beside other annotators: blind to them, or settling where they disagree.

use super::results::{Place, Results};
use super::{Outcome, Pane, Workbench, count};
use crate::store::View;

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
        self.revise(|treebank| treebank.set_view(view));
        self.say(said)
    }

    /// Lists the sentences on which annotators disagree. The analysis in force stands on the left,
    /// and the latest that differs from it on the right.
    pub(super) fn adjudicate(&mut self) -> Outcome {
        if *self.treebank.view() != View::Original {
            self.revise(|treebank| treebank.set_view(View::Everyone));
        }
        let dissent = |sentence: usize| {
            let (own, part) = (self.annotation(sentence)?, self.treebank.place(sentence).part);
            let is_settled =
                self.treebank.opinions(sentence).iter().max_by_key(|entry| entry.time).is_some_and(
                    |latest| latest.parts.get(part).is_some_and(|review| review.comment == ADJUDICATED),
                );
            let others =
                self.treebank.opinions(sentence).into_iter().filter(|_| !is_settled).filter_map(|entry| {
                    let review = entry.parts.get(part).filter(|review| review.verdict.is_reviewed())?;
                    Some((entry, review.annotation.clone().filter(|theirs| theirs != own)?))
                });
            others
                .max_by_key(|(entry, _)| entry.time)
                .map(|(entry, theirs)| (theirs, Some(entry.annotator.clone())))
        };
        let dissents: Vec<_> = (0..self.treebank.len())
            .map(|sentence| dissent(sentence).ok_or_else(|| "nobody disagrees".to_owned()))
            .collect();
        let disputed = dissents.iter().enumerate().filter(|(_, dissent)| dissent.is_ok());
        let places: Vec<_> = disputed.map(|(sentence, _)| Place::anywhere(sentence, Pane::Own)).collect();
        if places.is_empty() {
            return Err(format!(
                "There are no disagreements among {}",
                count(self.treebank.annotators().len(), "annotator")
            )
            .into());
        }
        self.use_analyses("other annotators".to_owned(), dissents);
        self.open_results(Results::in_order(
            "disagreements · a accepts the focused side · M brings the model back",
            places,
        ))
    }

    /// The comment on a verdict given now. It keeps a settled disagreement from being listed again.
    pub(super) fn standing_comment(&self) -> String {
        let is_adjudicating = self.parse().is_some_and(|parse| parse.author.is_some());
        if is_adjudicating { ADJUDICATED.to_owned() } else { String::new() }
    }
}

const ADJUDICATED: &str = "adjudicated";
