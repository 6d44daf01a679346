//! The models of this sitting: finding them, loading them, and putting one in use.

mod learning;
mod training;

use std::path::PathBuf;
use std::sync::Arc;

use super::agenda::Agenda;
use super::call::Call;
use super::corpus::Corpus;
use super::events::Event;
use super::jobs::{Jobs, Slot};
use super::notices::Notices;
use super::outcome::Outcome;
use super::paths::{is_model_file, path_picker};
use super::popup::{Action, Entry, Popups};
use super::predictions::Predictions;
use super::wording::{capitalised, counted};
use crate::learn::Progress;
use crate::model::{Model, ModelError, list_models, suited_model};

pub use learning::Learner;

/// What to do with a model once it is loaded.
pub type WithModel = fn(Arc<Model>) -> Call;

#[derive(Default)]
pub struct Models {
    /// Those that have been in use, the latest last.
    used: Vec<Arc<Model>>,
    /// The names of those that learned from this treebank.
    trained_here: Vec<String>,
    /// Whether the annotator named or chose a model. If not, each treebank gets the one it suits.
    is_chosen: bool,
    /// Whether quitting would lose a model, and nobody has been told so.
    is_at_risk: bool,
}

impl Models {
    /// Begins with the model that was named, or else loads a suitable one in the background.
    pub fn start(
        &mut self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        notices: &mut Notices,
        agenda: &mut Agenda,
        named: Option<Arc<Model>>,
    ) {
        self.is_chosen = corpus.sources.model.is_some();
        match named {
            // Its encoder may have to be downloaded.
            Some(model) if model.encoder().is_some() => {
                let adopt: WithModel = |model| Call::with(Self::adopt, model);
                return agenda.call(load_model_by(move || Ok(Model::clone(&model)), adopt));
            }
            Some(model) => return self.adopt(corpus, notices, agenda, model),
            None => {}
        }
        let sample = corpus.sample();
        let load = move |_: &dyn Progress| Ok(suited_model(sample.iter().map(Arc::as_ref)));
        jobs.start(Slot::Model, load, |model| {
            let absence = match model {
                Ok(Some(model)) => return Call::with(Self::put_in_use, Arc::new(model)),
                Ok(None) => "No bundled model was trained on this kind of treebank.".to_owned(),
                Err(error) => capitalised(&format!("{error}.")),
            };
            Call::new(move |predictions: &mut Predictions| predictions.absence = Some(absence))
        });
    }

    /// Takes over the models of the treebank that was open before. A chosen one stays in use if it
    /// suits this treebank too.
    pub fn inherit(
        &mut self,
        corpus: &Corpus,
        agenda: &mut Agenda,
        (earlier, was_training): (Self, bool),
    ) {
        self.used = earlier.used;
        self.is_at_risk = earlier.is_at_risk && !was_training;
        let suited = self.used.last().filter(|model| corpus.is_suited_by(model));
        if let Some(model) = suited.filter(|_| earlier.is_chosen).cloned() {
            self.is_chosen = true;
            self.put_in_use(agenda, model);
        }
    }

    pub fn put_in_use(&mut self, agenda: &mut Agenda, model: Arc<Model>) {
        self.used.retain(|used| used.name() != model.name());
        self.used.push(Arc::clone(&model));
        agenda.emit(Event::ModelChanged(model));
    }

    /// Uses a model that was asked for by name, and warns if it does not know the treebank's tags.
    fn adopt(
        &mut self,
        corpus: &Corpus,
        notices: &mut Notices,
        agenda: &mut Agenda,
        model: Arc<Model>,
    ) {
        if !corpus.is_suited_by(&model) {
            notices.warn(format!(
                "`{}` knows other tags or trees; M opens another model, T trains one",
                model.name()
            ));
        }
        self.put_in_use(agenda, model);
    }

    /// The models used in this sitting, and then the bundled and installed ones.
    pub fn entries(&self, choose: WithModel) -> Vec<Entry> {
        let listed = list_models();
        let is_unlisted =
            |model: &&Arc<Model>| listed.iter().all(|listing| listing.name != model.name());
        let used = self.used.iter().rev().filter(is_unlisted).map(|model| {
            let detail =
                format!("trained on {}", counted(model.provenance().sentences, "sentence"));
            Entry::new(model.name(), detail, Action::Run(choose(Arc::clone(model))))
        });
        let named = listed.iter().map(|listing| {
            let name = listing.name.clone();
            let load = load_model_by(move || Model::open_named(name), choose);
            Entry::new(&listing.name, &listing.description, Action::Run(load))
        });
        used.chain(named).collect()
    }

    pub fn pick(&self, popups: &mut Popups) -> Outcome {
        const CHOOSE: WithModel = |model| Call::with(Models::choose, model);
        let by_path = |path| load_model(path, CHOOSE);
        popups.pick(path_picker("Models", self.entries(CHOOSE), is_model_file, by_path))
    }

    fn choose(
        &mut self,
        corpus: &Corpus,
        predictions: &mut Predictions,
        notices: &mut Notices,
        agenda: &mut Agenda,
        model: Arc<Model>,
    ) {
        self.is_chosen = true;
        predictions.forget_file();
        self.adopt(corpus, notices, agenda, model);
    }

    /// Notes that the model in use is on disk. One that is still being trained is not.
    pub fn note_saved(&mut self, jobs: &Jobs) {
        self.is_at_risk = jobs.is_running(Slot::Training);
    }

    /// Fails, but only once, if quitting would lose a model.
    pub fn warn_of_loss(&mut self, jobs: &Jobs) -> Outcome {
        if !std::mem::take(&mut self.is_at_risk) {
            return Ok(());
        }
        let warning = match jobs.is_running(Slot::Training) {
            true => "A model is still being trained; q again quits without it",
            false => "The model trained here is not saved; ctrl-s saves it, and q again quits",
        };
        Err(warning.into())
    }
}

/// Reads a model file in the background, and then does something with the model.
pub fn load_model(path: PathBuf, then: WithModel) -> Call {
    load_model_by(move || Model::open(path), then)
}

/// The same for a model that `open` finds.
pub fn load_model_by(
    open: impl FnOnce() -> Result<Model, ModelError> + Send + 'static,
    then: WithModel,
) -> Call {
    Call::new(move |jobs: &mut Jobs| {
        let load = move |progress: &dyn Progress| Ok(open().and_then(|own| own.fetched(progress)));
        jobs.start(Slot::Model, load, move |model| match model {
            Ok(model) => then(Arc::new(model)),
            Err(error) => Call::ending(Err(error.into())),
        })
    })
}
