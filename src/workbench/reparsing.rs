//! Parsing a draft again around its corrections, so that one correction can mend several errors.

use std::sync::Arc;

use super::diff::{Diff, Mark};
use super::jobs::Slot;
use super::predictions::predict;
use super::{Outcome, Pane, Workbench, counted, item};
use crate::learn::Progress;
use crate::model::{Model, PredictOptions};
use crate::store::Verdict;
use crate::treebank::Annotation;
use crate::treebank::edit::{Change, Constraint, Version};

#[derive(Default)]
pub struct Reparsing {
    pub is_off: bool,
    /// The versions of the draft on screen, each with the constraints that led to it. A version has
    /// none once it holds work that a parser would not keep, such as a function tag or a trace.
    versions: Vec<(Arc<Annotation>, Option<Vec<Constraint>>)>,
    /// The last parse that was put in place, and its items that were new.
    fresh: Option<(Arc<Annotation>, Vec<usize>)>,
}

/// The best parse that breaks no constraint, if the model offers one.
fn reparse(
    model: &Model,
    edited: &Annotation,
    constraints: &[Constraint],
    options: PredictOptions,
) -> Option<Arc<Annotation>> {
    let options = PredictOptions { best: 1, constraints: constraints.to_vec(), ..options };
    let parse = predict(model, Some(edited), &options).ok()?.swap_remove(0).annotation;
    let is_kept =
        parse.words() == edited.words() && constraints.iter().all(|constraint| constraint.holds(&parse));
    is_kept.then_some(parse)
}

impl Workbench {
    pub(super) fn toggle_reparsing(&mut self) -> Outcome {
        self.reparsing.is_off ^= true;
        self.say(if self.reparsing.is_off {
            "A draft now changes only as you edit it"
        } else {
            "A draft is now parsed again after each correction"
        })
    }

    /// The items that the last parse changed, while its tree is on screen.
    pub(super) fn reparsed_items(&self) -> &[usize] {
        let fresh =
            self.reparsing.fresh.as_ref().filter(|(parse, _)| Some(parse) == self.compare.shown(Pane::Own));
        fresh.map_or(&[], |(_, items)| items)
    }

    /// The constraints on a draft after an edit, if it is still the parser's to change.
    fn constraints_after(&self, Change { before, after }: &Change) -> Option<Vec<Constraint>> {
        let (before, after) = (&before.annotation, &after.annotation);
        let mut constraints = match self.reparsing.versions.iter().rfind(|(version, _)| version == before) {
            Some((_, constraints)) => constraints.clone()?,
            // Of a draft from an earlier sitting, nobody can tell which parts were meant.
            None => self.parses().iter().any(|parse| parse.annotation == *before).then(Vec::new)?,
        };
        let added = Constraint::between(before, after);
        constraints.retain(|constraint| constraint.holds(after));
        let is_structural =
            !added.is_empty() && before.words() == after.words() && has_same_units(before, after);
        is_structural.then(|| [constraints, added].concat())
    }

    /// Gold is never parsed again: only a draft that began as the model's parse.
    pub(super) fn reparse_after(&mut self, change: &Change) {
        let (sentence, edited) = (self.compare.sentence, Arc::clone(&change.after.annotation));
        let is_draft = move |workbench: &Self| {
            workbench
                .verdict(sentence)
                .is_some_and(|review| review.verdict == Verdict::Draft && review.from_parser)
        };
        let constraints = self.constraints_after(change).filter(|_| is_draft(self));
        self.reparsing.versions.retain(|(version, _)| version.words() == edited.words());
        self.reparsing.versions.push((Arc::clone(&edited), constraints.clone()));
        let (Some(constraints), Some(model), false) =
            (constraints, self.predictions.parser().cloned(), self.reparsing.is_off)
        else {
            return;
        };
        let options = self.predict_options();
        let parse = move |_: &dyn Progress| {
            Ok((reparse(&model, &edited, &constraints, options), edited, constraints))
        };
        self.jobs.start(Slot::Reparse, parse, move |workbench, (parse, edited, constraints)| {
            let is_current =
                workbench.compare.sentence == sentence && workbench.annotation(sentence) == Some(&edited);
            if let Some(parse) = parse.filter(|parse| {
                is_current
                    && is_draft(workbench)
                    && workbench.popups.is_empty()
                    && parse.bare() != edited.bare()
            }) {
                workbench.reparsing.versions.push((Arc::clone(&parse), Some(constraints)));
                let outcome = workbench.put_in_place(&edited, parse);
                workbench.report(outcome);
            }
        });
    }

    fn put_in_place(&mut self, edited: &Annotation, parse: Arc<Annotation>) -> Outcome {
        let diff = Diff::between(edited, &parse);
        let cursor = self.compare.cursor_in(Pane::Own).unwrap_or(0);
        let twin = diff.twins[0].get(cursor).copied().flatten();
        let item = twin.unwrap_or_else(|| item::covering(&parse, &item::span(edited, cursor)));
        let fresh = (0..diff.marks[1].len()).filter(|&item| diff.marks[1][item] > Mark::Detail).collect();
        let changes = counted(Constraint::between(edited, &parse).len(), "more change");
        self.reparsing.fresh = Some((Arc::clone(&parse), fresh));
        self.record_version("a new parse", Version { annotation: parse, item })?;
        if self.saving.refused.is_empty() {
            self.say(format!("Parsed again around your correction: {changes}. u takes them back"))
        } else {
            Ok(())
        }
    }
}

/// Splitting or joining bunsetsu keeps the words, but not the units that constraints are about.
fn has_same_units(before: &Annotation, after: &Annotation) -> bool {
    before.dependencies().is_none() || item::count(before) == item::count(after)
}
