//! The rules of Universal Dependencies that the sentence on screen breaks, and the others that do.

use std::borrow::Cow;
use std::sync::Arc;

use super::agenda::Agenda;
use super::call::Call;
use super::compare::{Compare, Pane};
use super::corpus::Corpus;
use super::events::Event;
use super::jobs::{Jobs, Slot};
use super::notices::Notices;
use super::outcome::Outcome;
use super::results::{Place, PlaceList, Results};
use crate::formats::Format;
use crate::learn::Progress;
use crate::treebank::Annotation;
use crate::validation::{Violation, validate_files, validate_sentence};

#[derive(Default)]
pub struct Validity {
    /// The sentence and the analysis that `faults` are of.
    checked: Option<(usize, Arc<Annotation>)>,
    faults: Vec<Violation>,
    /// What the last check of the whole treebank found and one sentence alone does not show, such
    /// as a repeated id. It is `None` until that check is asked for.
    between_sentences: Option<Vec<(usize, Violation)>>,
}

/// A sentence's CoNLL-U with some analysis, if its file is CoNLL-U.
fn conllu(corpus: &Corpus, sentence: usize, annotation: Option<&Annotation>) -> Option<String> {
    let treebank = &corpus.treebank;
    let document = (sentence < treebank.len()).then(|| treebank.document(sentence))?;
    let Format::Conllu(columns) = document.format() else { return None };
    let text = match annotation {
        Some(annotation) => document.text_with(treebank.place(sentence).slot, annotation),
        None => Cow::from(treebank.source(sentence)),
    };
    Some(columns.standardized(&text).lines().flat_map(|line| [line, "\n"]).collect())
}

impl Validity {
    pub fn hear(&mut self, jobs: &mut Jobs, event: Event) {
        match (event, &mut self.between_sentences) {
            (Event::Edited(edited), Some(found)) => found.retain(|own| !edited.contains(&own.0)),
            (Event::Renumbered(_), found) => {
                found.iter_mut().for_each(Vec::clear);
                jobs.cancel(Slot::Validation);
                self.checked = None;
            }
            _ => {}
        }
    }

    /// Checks the analysis in the left pane, and so also an edit that is being previewed.
    pub fn tend(&mut self, corpus: &Corpus, compare: &Compare) {
        let (sentence, shown) = (compare.sentence, compare.shown(Pane::Own));
        let checked = self.checked.as_ref().map(|(sentence, own)| (*sentence, Arc::as_ptr(own)));
        if checked == shown.map(|own| (sentence, Arc::as_ptr(own))) {
            return;
        }
        self.checked = shown.map(|own| (sentence, Arc::clone(own)));
        let text = shown.and_then(|own| conllu(corpus, sentence, Some(own)));
        // Other schemes use these columns too. They seldom have ids, and would be all faults.
        let text = text.filter(|text| text.contains("sent_id") || self.between_sentences.is_some());
        self.faults = text.map_or(Vec::new(), |text| validate_sentence(&text));
        self.faults.retain(|fault| !fault.is_warning());
        for (_, fault) in self.between_sentences.iter().flatten().filter(|own| own.0 == sentence) {
            self.faults.push(fault.clone());
        }
    }

    /// The fault at the cursor, or else the first, and how many others there are.
    pub fn summary(&self, compare: &Compare) -> Option<String> {
        let word = compare.cursor_in(Pane::Own);
        let at_cursor = self.faults.iter().find(|fault| fault.spot.word == word);
        let cause = &at_cursor.or(self.faults.first())?.cause;
        Some(match self.faults.len() {
            1 => format!("UD: {cause}"),
            count => format!("UD, 1 of {count}: {cause}"),
        })
    }

    /// Checks the whole treebank, and lists the places to step through.
    pub fn list_faults(corpus: &Corpus, jobs: &mut Jobs) -> Outcome {
        if !corpus.treebank.documents().any(|file| matches!(file.format(), Format::Conllu(_))) {
            return Err("UD's rules are for CoNLL-U files, and none is open".into());
        }
        // Most sentences are as their file has them, and need not be read for this.
        let text = |sentence| {
            let analysis = corpus.verdict(sentence).and_then(|_| corpus.annotation(sentence));
            conllu(corpus, sentence, analysis.map(Arc::as_ref)).map(|text| text + "\n")
        };
        let texts: Vec<_> = (0..corpus.treebank.len()).map(text).collect();
        let check = move |_: &dyn Progress| {
            let texts: Vec<_> = texts.iter().map(|text| text.as_deref().unwrap_or("")).collect();
            let of_sentence = |(sentence, mut found): (usize, Vec<Violation>)| {
                found.retain(|fault| !fault.is_warning());
                let own =
                    if found.is_empty() { vec![] } else { validate_sentence(texts[sentence]) };
                found.into_iter().map(move |fault| (sentence, own.contains(&fault), fault))
            };
            Ok(validate_files(&texts).into_iter().enumerate().flat_map(of_sentence).collect())
        };
        jobs.start(Slot::Validation, check, |found| Call::with(Self::show_faults, found));
        Ok(())
    }

    /// Each fault comes with its sentence, and whether that sentence alone shows it.
    fn show_faults(
        &mut self,
        corpus: &Corpus,
        notices: &mut Notices,
        agenda: &mut Agenda,
        mut found: Vec<(usize, bool, Violation)>,
    ) -> Outcome {
        // The later parts of a split sentence get ids of their own when they are exported.
        found.retain(|(sentence, _, fault)| {
            fault.rule != "non-unique-sent-id" || corpus.treebank.place(*sentence).part == 0
        });
        let mut spots: Vec<_> = found.iter().map(|own| (own.0, own.2.spot.word)).collect();
        spots.sort_unstable();
        spots.dedup();
        let between = found.into_iter().filter(|own| !own.1);
        self.between_sentences = Some(between.map(|own| (own.0, own.2)).collect());
        self.checked = None;
        if spots.is_empty() {
            return notices.say("No sentence breaks UD's rules");
        }
        let place = |(sentence, word): (usize, Option<usize>)| match word {
            Some(word) if word < corpus.length(sentence) => Place::at(sentence, Pane::Own, word),
            _ => Place::anywhere(sentence, Pane::Own),
        };
        let places = spots.into_iter().map(place).collect();
        agenda.then_with(Results::open, PlaceList::in_order("UD faults", places));
        Ok(())
    }
}
