//! Finding and loading models.

use std::path::Path;
use std::sync::Arc;

use super::jobs::Slot;
use super::paths::is_model_file;
use super::popup::{Action, Entry};
use super::wording::capitalised;
use super::{Outcome, Problem, Workbench, counted};
use crate::learn::Progress;
use crate::model::{Model, list_models, suited_model};

impl Workbench {
    pub(super) fn is_suited_by(&self, model: &Model) -> bool {
        model.suits(&self.sample().iter().map(Arc::as_ref).collect::<Vec<_>>())
    }

    /// Uses a model that was asked for by name, and warns if it does not know the treebank's tags.
    pub(super) fn adopt(&mut self, model: Arc<Model>) {
        if !self.is_suited_by(&model) {
            self.warn(format!(
                "`{}` knows other tags or trees; M opens another model, T trains one",
                model.name()
            ));
        }
        self.use_model(model);
    }

    pub(super) fn load_suited_model(&mut self) {
        let sample = self.sample();
        let load = move |_: &dyn Progress| Ok(suited_model(sample.iter().map(Arc::as_ref)));
        self.jobs.start(Slot::Model, load, |workbench, model| match model {
            Ok(Some(model)) => workbench.use_model(Arc::new(model)),
            Ok(None) => {
                workbench.predictions.absence =
                    Some("No bundled model was trained on this kind of treebank.".to_owned())
            }
            Err(error) => workbench.predictions.absence = Some(capitalised(&format!("{error}."))),
        });
    }

    /// Reads a model in the background, and then does something with it.
    pub(super) fn load_model(&mut self, name: &Path, then: fn(&mut Self, Arc<Model>) -> Outcome) -> Outcome {
        let name = name.to_owned();
        let load = move |_: &dyn Progress| Ok(Model::open(&name));
        self.jobs.start(Slot::Model, load, move |workbench, model| {
            let outcome = model.map_err(Problem::from).and_then(|model| then(workbench, Arc::new(model)));
            workbench.report(outcome);
        });
        Ok(())
    }

    /// The models used in this sitting, and then the bundled and installed ones.
    pub(super) fn model_entries(&self, choose: fn(&mut Self, Arc<Model>) -> Outcome) -> Vec<Entry> {
        let listed = list_models();
        let unlisted = self
            .models
            .iter()
            .rev()
            .filter(|model| listed.iter().all(|listing| listing.name != model.name()));
        let used = unlisted.map(|model| {
            let (model, sentences) = (Arc::clone(model), counted(model.provenance().sentences, "sentence"));
            let (name, detail) = (model.name().to_owned(), format!("trained on {sentences}"));
            Entry::new(name, detail, Action::run(move |workbench| choose(workbench, Arc::clone(&model))))
        });
        let named = listed.iter().map(|listing| {
            let name = listing.name.clone();
            Entry::new(
                &listing.name,
                &listing.description,
                Action::run(move |workbench| workbench.load_model(Path::new(&name), choose)),
            )
        });
        used.chain(named).collect()
    }

    pub(super) fn pick_model(&mut self) -> Outcome {
        fn choose(workbench: &mut Workbench, model: Arc<Model>) -> Outcome {
            (workbench.sources.model, workbench.sources.predicted) = (Some(model.name().to_owned()), None);
            workbench.predictions.file = None;
            workbench.adopt(model);
            Ok(())
        }
        self.pick_path("Models", self.model_entries(choose), is_model_file, |workbench, path| {
            workbench.load_model(path, choose)
        })
    }
}
