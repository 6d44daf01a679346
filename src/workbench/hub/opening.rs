//! Putting the parts together for a treebank.

use std::path::PathBuf;
use std::sync::Arc;

use super::Workbench;
use crate::model::Model;
use crate::store::Treebank;
use crate::workbench::call::Call;
use crate::workbench::corpus::{Corpus, Sample, Sources};
use crate::workbench::jobs::Slot;
use crate::workbench::models::Models;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::predictions::Predictions;
use crate::workbench::queue::Queue;
use crate::workbench::review::watching::Watcher;
use crate::workbench::sentence_files;

impl Workbench {
    /// Opens on the first unreviewed sentence. A model that was not named loads in the background.
    pub fn open(sources: Sources) -> Result<Self, Problem> {
        let (model, treebank) = rayon::join(
            || sources.model.as_ref().map(Model::open).transpose(),
            || match sources.paths.is_empty() {
                true => Ok(sources.open_sample(Sample::English)),
                false => sources.open_lazily(&sources.paths),
            },
        );
        let (model, treebank) = (model?.map(Arc::new), treebank?);
        Self::start(treebank, sources, model)
    }

    pub(in crate::workbench) fn start(
        treebank: Treebank,
        sources: Sources,
        model: Option<Arc<Model>>,
    ) -> Result<Self, Problem> {
        let mut workbench = Self::new(Corpus::new(treebank, sources));
        workbench.run(Call::new(Corpus::read_the_rest))?;
        workbench.run(Call::new(Predictions::load_file))?;
        workbench.run(Call::with(Models::start, model))?;
        workbench.compare.start_on(workbench.corpus.first_to_review());
        workbench.refresh();
        Ok(workbench)
    }

    fn new(corpus: Corpus) -> Self {
        Self {
            watcher: Watcher::new(&corpus),
            predictions: Predictions::new(&corpus),
            queue: Queue::new(corpus.treebank.len()),
            corpus,
            models: Default::default(),
            learner: Default::default(),
            finder: Default::default(),
            tutor: Default::default(),
            repeater: Default::default(),
            shortcuts: Default::default(),
            macros: Default::default(),
            compare: Default::default(),
            results: Default::default(),
            search: Default::default(),
            pace: Default::default(),
            repairs: Default::default(),
            validity: Default::default(),
            replays: Default::default(),
            precedents: Default::default(),
            why: Default::default(),
            matrix: Default::default(),
            inventory: Default::default(),
            reparsing: Default::default(),
            errors: Default::default(),
            browser: Default::default(),
            patterns: Default::default(),
            screens: Default::default(),
            notices: Default::default(),
            popups: Default::default(),
            keymap: Default::default(),
            host: Default::default(),
            jobs: Default::default(),
            agenda: Default::default(),
        }
    }

    /// Says so if running text was opened as one sentence a line.
    pub fn mention_running_text(&mut self) {
        let text =
            self.corpus.treebank.documents().next().filter(|_| self.corpus.looks_like_paragraphs);
        let Some(text) = text.filter(|_| self.notices.shown().is_none()) else { return };
        let does = match sentence_files::already_made(text.path()) {
            Some(_) => "goes on with its sentences",
            None => "splits it into sentences",
        };
        self.notices.warn(format!(
            "This looks like running text; {} {does}",
            self.keymap.way_to("find-sentences")
        ));
    }

    /// Hides the predictions from the start.
    pub fn start_blind(&mut self) {
        self.compare.is_blind = true;
        self.refresh();
    }

    /// Starts afresh on another treebank, and keeps only what belongs to the annotator.
    pub(super) fn replace_treebank(&mut self, treebank: Treebank, paths: Vec<PathBuf>) -> Outcome {
        let open = self.corpus.sources.open.clone();
        let next = Self::start(treebank, Sources { paths, open, ..Sources::default() }, None)?;
        let earlier = std::mem::replace(self, next);
        (self.keymap, self.shortcuts, self.macros) =
            (earlier.keymap, earlier.shortcuts, earlier.macros);
        self.learner.is_off = earlier.learner.is_off;
        self.host.themes = earlier.host.themes;
        self.search.history = earlier.search.history;
        let was_training = earlier.jobs.is_running(Slot::Training);
        self.run(Call::with(Models::inherit, (earlier.models, was_training)))?;
        if earlier.compare.is_blind {
            self.start_blind();
        }
        Ok(())
    }
}
