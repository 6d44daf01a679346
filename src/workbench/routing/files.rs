//! Opening another treebank, and quitting.

use std::path::{Path, PathBuf};

use crate::store::Treebank;
use crate::workbench::agenda::{Agenda, Due};
use crate::workbench::call::Call;
use crate::workbench::corpus::{Corpus, Sample, once_saved, save_all};
use crate::workbench::host::{Host, Request};
use crate::workbench::models::Models;
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::{is_model_file, path_picker};
use crate::workbench::popup::{Action, Entry, Picker, Popups};

pub fn open_sample(corpus: &Corpus, agenda: &mut Agenda, sample: Sample) {
    replace_treebank(agenda, corpus.sources.open_sample(sample), Vec::new());
}

pub fn pick_file(popups: &mut Popups) -> Outcome {
    let (is_offered, open) =
        (|path: &Path| !is_model_file(path), |path| Call::with(open_path, path));
    popups.pick(path_picker("Open a file or folder", Vec::new(), is_offered, open))
}

fn open_path(corpus: &Corpus, agenda: &mut Agenda, path: PathBuf) -> Outcome {
    let paths = vec![path];
    replace_treebank(agenda, corpus.sources.open_lazily(&paths)?, paths);
    Ok(())
}

fn replace_treebank(agenda: &mut Agenda, treebank: Treebank, paths: Vec<PathBuf>) {
    once_saved(agenda, Call::with(Agenda::add, Due::Open(Box::new(treebank), paths)));
}

pub fn quit(agenda: &mut Agenda) {
    agenda.then(Models::warn_of_loss);
    save_all(agenda);
    agenda.then(quit_if_saved);
}

fn quit_if_saved(corpus: &Corpus, host: &mut Host, popups: &mut Popups) -> Outcome {
    if !corpus.has_unsaved() {
        host.ask(Request::Quit);
        return Ok(());
    }
    let entries = vec![
        Entry::new("stay, and try again once there is room", "", Action::Run(Call::nothing())),
        Entry::new("quit, and lose them", "", Action::Run(Call::with(Host::ask, Request::Quit))),
    ];
    popups.pick(Picker::new("Some changes are not saved", entries))
}
