//! Workbenches for tests, each on files in a folder of its own.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use tempfile::TempDir;

use super::Workbench;
use super::call::Call;
use super::compare::Pane;
use super::corpus::Sources;
use super::editing::apply::make_edit;
use super::item;
use super::jobs::Slot;
use super::outcome::Outcome;
use super::review::watching::Watcher;
use super::routing::mouse::Target;
use crate::formats::Document;
use crate::learn::Silent;
use crate::model::{Model, Recipe, TrainingOptions};
use crate::store::{OpenOptions, Treebank};
use crate::treebank::edit::Edit;

pub const SAMPLE: &str = include_str!("../../assets/sample.mrg");
pub const HIGH: &str =
    "( (S (NP-SBJ (PRP She)) (VP (VBD saw) (NP (NNS seals)) (PP (IN on) (NP (NN ice))))))";
pub const LOW: &str =
    "( (S (NP-SBJ (PRP She)) (VP (VBD saw) (NP (NP (NNS seals)) (PP (IN on) (NP (NN ice)))))))";

pub fn trained(text: &str, options: &TrainingOptions) -> Arc<Model> {
    let document = Document::from_text("training", text);
    Arc::new(Model::train(&document.annotations().collect::<Vec<_>>(), options, &Silent).unwrap())
}

/// Single trees, trained on the sample.
pub fn model() -> Arc<Model> {
    static MODEL: LazyLock<Arc<Model>> =
        LazyLock::new(|| trained(SAMPLE, &TrainingOptions::of(Recipe::Spatter)));
    Arc::clone(&MODEL)
}

/// Trained on every second tree of the sample, so that it has errors on the others.
pub fn half_trained() -> Arc<Model> {
    static MODEL: LazyLock<Arc<Model>> = LazyLock::new(|| {
        trained(
            &Vec::from_iter(SAMPLE.split("\n\n").step_by(2)).join("\n"),
            &TrainingOptions::of(Recipe::Spatter),
        )
    });
    Arc::clone(&MODEL)
}

/// Boosted trees, trained on the first third of the sample.
pub fn boosted() -> Arc<Model> {
    static MODEL: LazyLock<Arc<Model>> = LazyLock::new(|| {
        let options = TrainingOptions { quick: true, ..TrainingOptions::of(Recipe::Boosted) };
        trained(&Vec::from_iter(SAMPLE.split("\n\n").take(20)).join("\n"), &options)
    });
    Arc::clone(&MODEL)
}

/// Opens `text` as a file, beside another parser's output or a model, or neither.
pub fn open(
    text: &str,
    predicted: Option<&str>,
    model: Option<Arc<Model>>,
) -> (Workbench, TempDir) {
    // Journals are also looked for in the folders beside this one, so it has none of the user's.
    let apart = std::env::temp_dir().join("treebench-tests");
    std::fs::create_dir_all(&apart).unwrap();
    let folder = tempfile::tempdir_in(apart).unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let open = OpenOptions {
        data_folder: Some(folder.path().into()),
        annotator: Some("first".into()),
        ..OpenOptions::default()
    };
    let sources = Sources {
        paths: vec![write("harbour", text)],
        predicted: predicted.map(|text| write("parsed", text)),
        model: None,
        open,
    };
    (start(sources, model), folder)
}

pub fn start(sources: Sources, model: Option<Arc<Model>>) -> Workbench {
    let (treebank, has_model) =
        (Treebank::open(&sources.paths, &sources.open).unwrap(), model.is_some());
    let mut workbench = Workbench::start(treebank, sources, model).unwrap();
    if !has_model {
        workbench.jobs.cancel(Slot::Model);
        workbench.predictions.absence = Some("No model is open.".to_owned());
    }
    workbench.compare.room = (160, 33);
    workbench.settle();
    workbench
}

impl Workbench {
    /// Waits for all background work.
    pub fn settle(&mut self) {
        while !self.jobs.is_idle() {
            assert!(self.poll(Duration::from_secs(60)), "a job never ended");
        }
    }

    /// Presses keys, named with spaces between them.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.split_ascii_whitespace() {
            self.press(key);
            self.settle();
        }
        self
    }

    /// Types some text, and then enter.
    pub fn answer(&mut self, text: &str) -> &mut Self {
        self.paste(text);
        self.settle();
        self.keys("enter")
    }

    /// Clicks on the item that is described so, as in `NP the seals`.
    pub fn point(&mut self, pane: Pane, description: &str) -> &mut Self {
        let shown = self.compare.shown(pane).unwrap();
        let found = (0..item::count(shown)).find(|&at| item::describe(shown, at) == description);
        self.click(Target::Item(pane, found.unwrap()));
        self.settle();
        self
    }

    /// Types the letters that stand on the item that is described so.
    pub fn letter(&mut self, description: &str) -> &mut Self {
        let (shown, letters) = (self.compare.focused().unwrap(), self.letters().expect("letters"));
        let is_described = |&at: &usize| item::describe(shown, at) == description;
        let found = item::stops(shown).filter(is_described).find_map(|at| letters.of(at));
        let found = found.unwrap_or_else(|| panic!("{description} in {shown}"));
        let keys = Vec::from_iter(found.chars().map(String::from)).join(" ");
        self.keys(&keys)
    }

    pub fn pointed(&self) -> String {
        item::describe(self.compare.focused().unwrap(), self.compare.cursor().1)
    }

    /// A sentence as a command would now read it from the disk.
    pub fn on_disk(&self, sentence: usize) -> String {
        let treebank =
            Treebank::open(&self.corpus.sources.paths, &self.corpus.sources.open).unwrap();
        let annotation = treebank.sentences()[sentence].annotation.unwrap();
        crate::formats::Format::of(annotation).write_sentence(annotation).trim_ascii().to_owned()
    }

    /// Makes an edit, as if it had been chosen from a list.
    pub fn edit(&mut self, edit: Edit) -> Outcome {
        self.run(Call::with(make_edit, edit))
    }

    /// Takes in what has changed on disk, and says whether the screen has changed.
    pub fn reload(&mut self) -> bool {
        self.run(Call::new(Watcher::reload)).is_ok() && self.watcher.has_changed_screen
    }

    pub fn said(&self) -> &str {
        self.notices.shown().map_or("", |(_, text)| text)
    }
}
