//! Making the tables in the background, and making them again when they are out of date.

use std::sync::Arc;

use super::gold::GoldSentences;
use super::tables::{Errors, Set};
use crate::learn::Progress;
use crate::model::Model;
use crate::score::{self, EmptyScore};
use crate::workbench::call::Call;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::predictions::Predictions;
use crate::workbench::wording::counted;

/// Tracing an error to its questions takes many times as long as parsing the sentence.
const MOST_TRACED: usize = 5_000;

impl Errors {
    pub fn hear(&mut self, jobs: &mut Jobs, event: Event) {
        match event {
            // The tables stay until new ones are ready.
            Event::Edited(sentences) if !sentences.is_empty() => self.basis = None,
            Event::Renumbered(_) | Event::ModelChanged(_) | Event::PredictionsLoaded => {
                self.clear(jobs)
            }
            _ => {}
        }
    }

    fn clear(&mut self, jobs: &mut Jobs) {
        jobs.cancel_all(&[Slot::Errors, Slot::Study, Slot::Inquiry]);
        *self = Self::default();
    }

    pub fn tend(&mut self, corpus: &Corpus, predictions: &Predictions, jobs: &mut Jobs) {
        let (done, is_complete) = (predictions.done, predictions.is_complete());
        // While parsing goes on, the tables are made again each time that it has gone twice as far.
        let is_due =
            self.basis.is_none_or(|basis| basis != done && (is_complete || done > 2 * basis));
        let awaits_parses = done == 0 && !predictions.is_missing();
        if !is_due || awaits_parses || jobs.is_running(Slot::Errors) {
            return;
        }
        let sentences = GoldSentences::new(corpus, predictions, !predictions.is_missing());
        if sentences.is_empty() {
            self.clear(jobs);
            self.basis = Some(done);
            return;
        }
        self.basis = Some(done);
        let model = predictions.parser().cloned();
        let analyse = move |_: &dyn Progress| {
            let analysis = (done > 0).then(|| score::analyse(&sentences.pairs(), model.as_deref()));
            let analysis = analysis.map(|found| (found.score, sentences.renumbered(found.tables)));
            Ok((analysis.unzip(), sentences, model))
        };
        jobs.start(Slot::Errors, analyse, move |((score, tables), sentences, model)| {
            Call::new(move |errors: &mut Self, jobs: &mut Jobs| {
                errors.score = score.filter(|score| score.sentences > 0);
                errors.set(Set::Analysis, tables.unwrap_or_default());
                if is_complete || done == 0 {
                    start_study(jobs, sentences, model);
                }
            })
        });
    }
}

/// Makes the slower tables: the questions to blame, the empty nodes, and inconsistent gold.
fn start_study(jobs: &mut Jobs, sentences: GoldSentences, model: Option<Arc<Model>>) {
    let study = move |progress: &dyn Progress| {
        let pairs = sentences.pairs();
        let traced = &pairs[..pairs.len().min(MOST_TRACED)];
        let blame = model.map(|model| score::blame(&model, traced, progress)).transpose()?;
        let mut blame = blame.unwrap_or_default();
        for table in blame.iter_mut().filter(|_| traced.len() < pairs.len()) {
            table.title += &format!(", in {}", counted(MOST_TRACED, "sentence"));
        }
        progress.stage("checking the gold", 1);
        let mut details = EmptyScore::of_pairs(&pairs).map_or(Vec::new(), |score| score.tables());
        details.push(score::inconsistencies(&sentences.gold()));
        Ok([blame, details].map(|tables| sentences.renumbered(tables)))
    };
    jobs.start(Slot::Study, study, |[blame, details]| {
        Call::new(move |errors: &mut Errors| {
            errors.set(Set::Blame, blame);
            errors.set(Set::Details, details);
        })
    });
}
