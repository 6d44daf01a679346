//! Opening treebanks and samples.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::jobs::Slot;
use super::paths::{file_name, is_model_file};
use super::predicted::MOST_AWAITED;
use super::sentences::SentenceList;
use super::{Outcome, Problem, Workbench};
use crate::empties::Convention;
use crate::formats::{Document, Fault, ReadError, ReadOptions, Sentence};
use crate::learn::Progress;
use crate::model::Model;
use crate::store::{OpenOptions, Treebank};
use crate::treebank::Annotation;

const SAMPLES: [(&str, &str); 2] = [
    ("sample.mrg", include_str!("../../assets/sample.mrg")),
    ("sample.knp", include_str!("../../assets/sample.knp")),
];

/// Enough sentences to tell whether a model suits a treebank.
const SAMPLED: usize = 200;

/// What to open.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// With none, the sample.
    pub paths: Vec<PathBuf>,
    pub model: Option<String>,
    pub predicted: Option<PathBuf>,
    pub open: OpenOptions,
}

impl Sources {
    /// The first screen needs few sentences, so the others are read behind it.
    fn open_lazily(&self, paths: &[PathBuf]) -> Result<Treebank, ReadError> {
        let read = ReadOptions { is_lazy: true, ..self.open.read };
        Treebank::open(paths, &OpenOptions { read, ..self.open.clone() })
    }
}

impl Workbench {
    /// Opens on the first unreviewed sentence. A model that was not named loads in the background.
    pub fn open(sources: Sources) -> Result<Self, Problem> {
        let (model, treebank) = rayon::join(
            || sources.model.as_ref().map(Model::open).transpose(),
            || match sources.paths.is_empty() {
                true => Ok(Treebank::from_text(SAMPLES[0].0, SAMPLES[0].1, &sources.open)),
                false => sources.open_lazily(&sources.paths),
            },
        );
        let (model, treebank) = (model?.map(Arc::new), treebank?);
        Self::start(treebank, sources, model)
    }

    pub(super) fn start(
        treebank: Treebank,
        sources: Sources,
        model: Option<Arc<Model>>,
    ) -> Result<Self, Problem> {
        let mut workbench = Self::new(treebank, sources);
        workbench.convention =
            Convention::of(workbench.sample().iter().filter_map(|sentence| sentence.phrases()));
        workbench.read_the_rest();
        workbench.load_predicted()?;
        match model {
            Some(model) => workbench.adopt(model),
            None => workbench.load_suited_model(),
        }
        let sentences = 0..workbench.treebank.len();
        let first = sentences
            .clone()
            .find(|&sentence| workbench.awaits_verdict(sentence))
            .or_else(|| sentences.clone().find(|&sentence| !workbench.is_reviewed(sentence)));
        workbench.compare.turn_to(first.unwrap_or(0));
        workbench.count_verdicts();
        workbench.refresh();
        Ok(workbench)
    }

    /// Reads every sentence in the background, and then says what is wrong with the files.
    fn read_the_rest(&mut self) {
        let files: Vec<_> = self.treebank.documents().map(Document::shared_sentences).collect();
        let read = move |_: &dyn Progress| {
            files.par_iter().for_each(|sentences| Sentence::read_all(sentences));
            Ok(())
        };
        self.jobs.start(Slot::Reading, read, |workbench, ()| {
            if workbench.treebank.len() > MOST_AWAITED {
                let outcome = workbench.load_predicted();
                workbench.report(outcome);
            }
            workbench.take_inventory();
            match &workbench.notes()[..] {
                [] => {}
                [only] => workbench.warn(only),
                [first, rest @ ..] => {
                    workbench.warn(format!("{first} (type :notes for {} more)", rest.len()))
                }
            }
        });
    }

    pub(super) fn sample(&self) -> Vec<Arc<Annotation>> {
        let every = self.treebank.len().div_ceil(SAMPLED).max(1);
        (0..self.treebank.len())
            .step_by(every)
            .filter_map(|sentence| self.annotation(sentence).cloned())
            .collect()
    }

    /// After a split or a join, all that is kept by sentence number starts again.
    pub(super) fn renumbered(&mut self, sentence: usize) {
        self.results = None;
        self.drop_results();
        [Slot::Current, Slot::Sweep, Slot::Predicted, Slot::Filter, Slot::Rewrite]
            .into_iter()
            .for_each(|slot| self.jobs.cancel(slot));
        self.list = SentenceList::new(self.treebank.len());
        self.predictions.restart(self.treebank.len());
        let outcome = self.load_predicted();
        self.report(outcome);
        self.forget_errors();
        self.forget_examples();
        self.forget_occurrences();
        self.count_verdicts();
        self.compare.turn_to(sentence);
        self.refresh_panes();
    }

    fn replace_with(&mut self, treebank: Treebank, paths: Vec<PathBuf>) -> Outcome {
        self.require_saved()?;
        let sources = Sources { paths, open: self.sources.open.clone(), ..Sources::default() };
        let mut next = Self::start(treebank, sources, None)?;
        let chosen = self.models.last().filter(|model| next.is_suited_by(model));
        if let Some(model) = chosen.filter(|_| self.sources.model.is_some()) {
            next.sources.model.clone_from(&self.sources.model);
            next.use_model(Arc::clone(model));
        }
        (next.keymap, next.themes) = (std::mem::take(&mut self.keymap), std::mem::take(&mut self.themes));
        (next.models, next.search.history) =
            (std::mem::take(&mut self.models), std::mem::take(&mut self.search.history));
        next.is_model_at_risk = self.is_model_at_risk && !self.jobs.is_running(Slot::Training);
        if self.compare.is_blind {
            next.start_blind();
        }
        *self = next;
        Ok(())
    }

    pub(super) fn open_sample(&mut self, sample: usize) -> Outcome {
        let (name, text) = SAMPLES[sample];
        self.replace_with(Treebank::from_text(name, text, &self.sources.open), Vec::new())
    }

    pub(super) fn pick_file(&mut self) -> Outcome {
        let open = |workbench: &mut Self, path: &Path| {
            let paths = vec![path.to_owned()];
            workbench.replace_with(workbench.sources.open_lazily(&paths)?, paths)
        };
        self.pick_path("Open a file or folder", Vec::new(), |path| !is_model_file(path), open)
    }

    /// What could not be read, and what was guessed or skipped.
    fn notes(&self) -> Vec<String> {
        let faults = self.treebank.documents().enumerate().flat_map(|(file, document)| {
            let located = move |fault: &Fault| {
                format!("{}:{}: {}", file_name(document.path()), fault.line, fault.cause)
            };
            self.treebank.faults(file).into_iter().map(located)
        });
        let journals = self.treebank.journal_faults();
        faults
            .chain(journals)
            .chain(self.treebank.notes().iter().cloned())
            .chain(self.reports.iter().cloned())
            .collect()
    }

    pub(super) fn show_notes(&mut self) -> Outcome {
        match self.notes() {
            notes if notes.is_empty() => self.say("Every file was read without a fault"),
            notes => self.show("Notes", notes),
        }
    }
}
