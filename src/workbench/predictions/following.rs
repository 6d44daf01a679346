//! Keeping the predictions in step with the treebank and the model.

use std::sync::Arc;

use super::file::MOST_AWAITED;
use super::parse::Best;
use super::{PARSING, Predictions};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot, drop_elsewhere};

/// Up to so many changed sentences are scored again at once. More would hold up a key.
const MOST_RESCORED: usize = 100;

impl Predictions {
    pub fn hear(&mut self, corpus: &Corpus, jobs: &mut Jobs, agenda: &mut Agenda, event: Event) {
        match event {
            Event::AllRead if corpus.treebank.len() > MOST_AWAITED => {
                self.load_file_behind(corpus, jobs)
            }
            Event::Edited(sentences) if sentences.len() <= MOST_RESCORED => {
                sentences.iter().for_each(|&sentence| self.rescore(corpus, jobs, agenda, sentence))
            }
            Event::Edited(_) if self.file.is_some() => self.load_file_behind(corpus, jobs),
            Event::Edited(sentences) => {
                let taken = sentences.iter().filter_map(|&sentence| self.best[sentence].take());
                let outdated: Vec<_> = taken.collect();
                self.done -= outdated.len();
                drop_elsewhere(outdated);
                self.drop_parses(jobs, agenda);
            }
            Event::Renumbered(_) => {
                jobs.cancel(Slot::Predicted);
                jobs.cancel_all(&PARSING);
                self.clear(corpus.treebank.len());
                self.load_file_behind(corpus, jobs);
            }
            // A successor has taken over, and keeps the parses so far.
            Event::ModelChanged(model) if self.is_parsed_by(&model) => {
                jobs.cancel_all(&[Slot::NBest, Slot::Unadvised])
            }
            Event::ModelChanged(model) => {
                jobs.cancel(Slot::Model);
                jobs.cancel_all(&PARSING);
                if self.file.is_none() {
                    self.clear(corpus.treebank.len());
                }
                (self.model, self.successor, self.absence) = (Some(model), None, None);
                self.edition = 0;
            }
            Event::Turned => agenda.then(Self::drop_if_outdated),
            _ => {}
        }
    }

    /// Scores a changed sentence again, or has it parsed again if its words have changed.
    pub(super) fn rescore(
        &mut self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        sentence: usize,
    ) {
        let own = corpus.annotation(sentence).map(Arc::as_ref);
        let parsed = self.annotation(sentence).map(|parse| parse.words());
        let has_same_words = parsed.is_some() && parsed == own.map(Annotation::words);
        if has_same_words || self.file.is_some() {
            let best =
                self.best(sentence).map(|best| Best::new(own, best.parse.clone()).of(best.edition));
            self.set(sentence, best);
        } else {
            self.set(sentence, None);
            self.drop_parses(jobs, agenda);
        }
    }

    /// Drops the n-best, and any parsing that began with the old words.
    fn drop_parses(&mut self, jobs: &mut Jobs, agenda: &mut Agenda) {
        jobs.cancel_all(&PARSING);
        (self.ranked, self.unadvised) = (None, None);
        agenda.emit(Event::ParsesDropped);
    }
}
