//! Parsing a draft again around its corrections, so that one correction can mend several errors.

use std::sync::Arc;

use crate::learn::Progress;
use crate::model::{Model, PredictOptions};
use crate::store::Verdict;
use crate::treebank::Annotation;
use crate::treebank::dependency::UnitKind;
use crate::treebank::edit::{Change, Constraint, Corrections, Version};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::corpus::Corpus;
use crate::workbench::diff::Diff;
use crate::workbench::events::Event;
use crate::workbench::item;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::Popups;
use crate::workbench::predictions::{Parse, Predictions, described_changes, predict};
use crate::workbench::review::verdicts::record_version;
use crate::workbench::wording::counted;

/// The message about a new parse names so many of its changes.
const MOST_NAMED: usize = 3;

#[derive(Default)]
pub struct Reparsing {
    pub is_off: bool,
    /// The versions of the draft on screen, each with the corrections that led to it. A version has
    /// none once its words or units have changed.
    versions: Vec<(Arc<Annotation>, Option<Corrections>)>,
    /// The last parse that was put in place, and its items that were new.
    fresh: Option<(Arc<Annotation>, Vec<usize>)>,
}

/// A new parse of an edited sentence.
struct Reparsed {
    sentence: usize,
    edited: Arc<Annotation>,
    parse: Annotation,
    corrections: Corrections,
}

/// The best parse that keeps every correction, if the model offers one.
fn reparse(
    model: &Model,
    edited: &Annotation,
    corrections: &Corrections,
    options: PredictOptions,
) -> Option<(Annotation, Corrections)> {
    let options =
        PredictOptions { best: 1, constraints: corrections.constraints(edited), ..options };
    let parse = predict(model, Some(edited), &options).ok()?.swap_remove(0).annotation;
    // No constraint holds the order of two brackets over the same words, and it may have been meant.
    let trees = edited.phrases().zip(parse.phrases());
    if trees.is_some_and(|(edited, parse)| edited.upside_down_in(parse) > 0) {
        return None;
    }
    corrections.kept_in(edited, &parse)
}

/// Only a draft that began as the model's parse is parsed again. Gold never is.
fn is_parsers_draft(corpus: &Corpus, sentence: usize) -> bool {
    let review = corpus.review(sentence);
    review.is_some_and(|review| review.verdict == Verdict::Draft && review.from_parser)
}

impl Reparsing {
    pub fn hear(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        predictions: &Predictions,
        jobs: &mut Jobs,
        event: Event,
    ) {
        match event {
            Event::Corrected(correction) => {
                self.follow(corpus, predictions, jobs, compare.sentence, &correction.change)
            }
            Event::Renumbered(_) => jobs.cancel(Slot::Reparse),
            _ => {}
        }
    }

    pub fn toggle(&mut self, notices: &mut Notices) -> Outcome {
        self.is_off ^= true;
        notices.say(if self.is_off {
            "A draft now changes only as you edit it"
        } else {
            "A draft is now parsed again after each correction"
        })
    }

    /// The items that the last parse changed, while its tree is on screen.
    pub fn fresh_items(&self, compare: &Compare) -> &[usize] {
        let fresh =
            self.fresh.as_ref().filter(|(parse, _)| Some(parse) == compare.shown(Pane::Own));
        fresh.map_or(&[], |(_, items)| items)
    }

    /// What the annotator has settled in a version of the draft.
    pub fn corrections_of(&self, draft: &Arc<Annotation>) -> Vec<Constraint> {
        let version = self.versions.iter().rfind(|(version, _)| version == draft);
        let corrections = version.and_then(|(_, corrections)| corrections.as_ref());
        corrections.map_or(Vec::new(), |own| own.constraints(draft))
    }

    /// The corrections of a draft after an edit, if it is still the parser's to change.
    fn corrections_after(
        &self,
        parses: &[Parse],
        Change { before, after }: &Change,
    ) -> Option<Corrections> {
        let (before, after) = (&before.annotation, &after.annotation);
        let corrections = match self.versions.iter().rfind(|(version, _)| version == before) {
            Some((_, corrections)) => corrections.clone()?,
            // Of a draft from an earlier sitting, nobody can tell which parts were meant.
            None => {
                parses.iter().any(|parse| parse.annotation == *before).then(Corrections::default)?
            }
        };
        let is_comparable = before.words() == after.words() && has_same_units(before, after);
        // Tokens are mended before trees. If nothing else was, the new words are parsed afresh.
        let is_fresh = after.dependencies().is_some_and(|graph| graph.kind() == UnitKind::Word)
            && corrections.constraints(before).is_empty()
            && !corrections.has_fields();
        match is_comparable {
            true => Some(corrections.with_edit(before, after)),
            false => is_fresh.then_some(corrections),
        }
    }

    /// Notes an edit's corrections, and starts a parse that keeps them.
    fn follow(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        jobs: &mut Jobs,
        sentence: usize,
        change: &Change,
    ) {
        let edited = Arc::clone(&change.after.annotation);
        let corrections = self.corrections_after(predictions.parses(sentence), change);
        let corrections = corrections.filter(|_| is_parsers_draft(corpus, sentence));
        self.versions.retain(|(version, _)| version.words() == edited.words());
        self.versions.push((Arc::clone(&edited), corrections.clone()));
        // A function tag or a lemma tells the parser nothing new.
        let before = &change.before.annotation;
        let is_news =
            before.words() != edited.words() || !Constraint::between(before, &edited).is_empty();
        if self.is_off || !is_news {
            return;
        }
        let (Some(corrections), Some(model)) = (corrections, predictions.parser().cloned()) else {
            return;
        };
        let options = predictions.options();
        let parse = move |_: &dyn Progress| {
            let found = reparse(&model, &edited, &corrections, options);
            Ok(found.map(|(parse, corrections)| Reparsed { sentence, edited, parse, corrections }))
        };
        jobs.start(Slot::Reparse, parse, |found| {
            found.map_or_else(Call::nothing, |found| Call::with(Self::put_in_place, found))
        });
    }

    /// Replaces the draft by its new parse, unless the annotator has moved on meanwhile.
    fn put_in_place(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        popups: &Popups,
        agenda: &mut Agenda,
        reparsed: Reparsed,
    ) {
        let Reparsed { sentence, edited, parse, corrections } = reparsed;
        let is_current = compare.sentence == sentence
            && corpus.annotation(sentence) == Some(&edited)
            && is_parsers_draft(corpus, sentence);
        let changes = Constraint::between(&edited, &parse).len();
        if !is_current || !popups.is_empty() || changes == 0 {
            return;
        }
        let parse = Arc::new(parse);
        let diff = Diff::between(&edited, &parse);
        let cursor = compare.cursor_in(Pane::Own).unwrap_or(0);
        let twin = diff.twins[0].get(cursor).copied().flatten();
        let item = twin.unwrap_or_else(|| item::covering(&parse, &item::span(&edited, cursor)));
        let mut named = described_changes(&edited.bare(), &parse.bare());
        if named.len() > MOST_NAMED {
            let rest = named.split_off(MOST_NAMED - 1);
            named.push(format!("{} more", rest.len()));
        }
        let more =
            if named.is_empty() { counted(changes, "more change") } else { named.join(", ") };
        self.versions.push((Arc::clone(&parse), Some(corrections)));
        self.fresh = Some((Arc::clone(&parse), diff.differing(1).collect()));
        agenda.then_with(record_version, ("a new parse", Version { annotation: parse, item }));
        let said = format!("Parsed again around your correction: {more}. u takes that back");
        agenda.then(
            move |corpus: &Corpus, notices: &mut Notices| {
                if corpus.has_refused() { Ok(()) } else { notices.say(said) }
            },
        );
    }
}

/// Splitting or joining bunsetsu keeps the words, but not the units that constraints are about.
fn has_same_units(before: &Annotation, after: &Annotation) -> bool {
    let sizes = |annotation: &Annotation| {
        annotation
            .dependencies()
            .map(|graph| Vec::from_iter(graph.units().iter().map(|unit| unit.tokens.len())))
    };
    sizes(before) == sizes(after)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Document;
    use crate::model::{Recipe, TrainingOptions};
    use crate::workbench::testing::trained;

    #[test]
    fn a_new_parse_never_turns_stacked_brackets_over() {
        let usual = "( (S (NP (QP (RB about) (CD 3))) (VP (VBD went))))\n";
        let model = trained(&usual.repeat(40), &TrainingOptions::of(Recipe::Spatter));
        let is_parsed_again = |text: &str| {
            let document = Document::from_text("draft", text);
            let draft = document.annotations().next().unwrap();
            reparse(&model, draft, &Corrections::default(), PredictOptions::default()).is_some()
        };
        assert!(is_parsed_again(usual));
        assert!(!is_parsed_again("( (S (QP (NP (RB about) (CD 3))) (VP (VBD went))))"));
    }
}
