//! Opening another treebank, and quitting.

use std::path::{Path, PathBuf};

use crate::formats::{Document, Format};
use crate::store::Treebank;
use crate::workbench::agenda::{Agenda, Due};
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::{Corpus, Sample, once_saved, save_all};
use crate::workbench::host::{Host, Request};
use crate::workbench::models::Models;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::{file_name, is_model_file, path_picker};
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::predictions::Predictions;
use crate::workbench::sentence_files;
use crate::workbench::wording::capitalised;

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
    agenda.then(offer_to_find_sentences);
    Ok(())
}

fn offer_to_find_sentences(corpus: &Corpus, popups: &mut Popups) -> Outcome {
    let Some(text) = corpus.treebank.documents().next().filter(|_| corpus.looks_like_paragraphs)
    else {
        return Ok(());
    };
    let (split, detail) = match sentence_files::already_made(text.path()) {
        Some(found) => ("Go on with its sentences", file_name(&found)),
        None => ("Split it into sentences", "in a new file beside it".to_owned()),
    };
    let entries = vec![
        Entry::new(split, detail, Action::Run(Call::new(find_sentences))),
        Entry::new("Take each line as a sentence", "", Action::Run(Call::nothing())),
    ];
    popups.pick(Picker::new("This looks like running text", entries).numbered())
}

/// Opens the sentences of the running text on screen, which go in a file beside it.
pub fn find_sentences(
    corpus: &Corpus,
    compare: &Compare,
    predictions: &Predictions,
    agenda: &mut Agenda,
) -> Outcome {
    let is_text = |path: &&Path| corpus.is_raw_text(compare.sentence) && path.is_file();
    let document = (compare.sentence < corpus.treebank.len())
        .then(|| corpus.treebank.document(compare.sentence));
    let path =
        document.filter(|own| own.format() == Format::Text).map(Document::path).filter(is_text);
    let path = path.ok_or("That is for a file of plain text")?;
    let model = predictions.parser().map(|model| &**model);
    let (found, note) = sentence_files::of_text(path, model, corpus.sources.open.read)?;
    let paths = vec![found];
    replace_treebank(agenda, corpus.sources.open_lazily(&paths)?, paths);
    agenda.then(move |notices: &mut Notices| {
        note.map_or(Ok(()), |note| notices.say(capitalised(&note)))
    });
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
