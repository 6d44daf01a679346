//! Writing the corrected treebank to a file or a folder of the annotator's choice.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::formats::Document;
use crate::store::{Target, Verdict, write_atomically};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, AnnotationKind};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::corpus::{Corpus, once_saved};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::paths::{expanded, unused_path};
use crate::workbench::popup::{Action, Entry, Picker, Popups, Prompt};
use crate::workbench::wording::counted;

const FOR_PHRASES: &[Target] = &[
    Target::Penn,
    Target::Oneline,
    Target::Conllu,
    Target::Tagged,
    Target::Json,
    Target::Negra,
    Target::Tiger,
    Target::Discbracket,
];
const FOR_WORDS: &[Target] = &[Target::Conllu, Target::Tagged, Target::Json];
const FOR_BUNSETSU: &[Target] =
    &[Target::Knp, Target::Kyoto, Target::Cabocha, Target::Conllu, Target::Json];
const FOR_TAGS: &[Target] = &[Target::Tagged, Target::Conllu, Target::Json];

#[derive(Clone, Copy)]
struct Export {
    /// Without one, each file keeps its format.
    target: Option<Target>,
    only_reviewed: bool,
}

fn name(target: Target) -> &'static str {
    match target {
        Target::Penn => "Penn brackets, indented",
        Target::Oneline => "Penn brackets, one tree a line",
        Target::Tagged => "word/TAG, one sentence a line",
        Target::Tokens => "Words alone",
        Target::Json => "JSON, one sentence a line",
        Target::Conllu => "CoNLL-U",
        Target::Knp => "KNP",
        Target::Kyoto => "Kyoto Corpus",
        Target::Cabocha => "CaboCha",
        Target::Negra => "NEGRA export",
        Target::Tiger => "TIGER-XML",
        Target::Discbracket => "discbracket",
    }
}

/// Whether the files can hold no analysis, so that only the reviewed sentences have one.
fn is_plain_text(corpus: &Corpus) -> bool {
    corpus.treebank.documents().all(|own| own.format().kind() == AnnotationKind::Words)
}

pub fn ask_to_export(agenda: &mut Agenda) {
    once_saved(agenda, Call::new(pick_format));
}

fn pick_format(corpus: &Corpus, popups: &mut Popups) -> Outcome {
    let is_plain = is_plain_text(corpus);
    let mut exported = (0..corpus.treebank.len()).filter(|&at| !is_plain || corpus.is_reviewed(at));
    let first = exported.find_map(|at| corpus.annotation(at));
    let targets = match &**first.ok_or("There is nothing to export yet; a accepts a sentence")? {
        Annotation::Phrases(_) => FOR_PHRASES,
        Annotation::Dependencies(graph) if graph.kind() == UnitKind::Word => FOR_WORDS,
        Annotation::Dependencies(_) => FOR_BUNSETSU,
        _ => FOR_TAGS,
    };
    let entry = |target: Option<Target>| {
        let text = target.map_or("As it was read, with the corrections", name);
        let extension = target.map_or(String::new(), |own| format!(".{}", own.extension()));
        Entry::new(text, extension, Action::Run(Call::with(pick_sentences, target)))
    };
    let unchanged = (!is_plain).then_some(None);
    let entries = unchanged.into_iter().chain(targets.iter().copied().map(Some)).map(entry);
    popups.pick(Picker::new("Export the treebank as", entries.collect()).numbered())
}

fn pick_sentences(corpus: &Corpus, popups: &mut Popups, target: Option<Target>) -> Outcome {
    let (reviewed, all) = (corpus.treebank.tally().reviewed(), corpus.treebank.len());
    if is_plain_text(corpus) || reviewed == 0 || reviewed == all {
        return ask_for_place(
            corpus,
            popups,
            Export { target, only_reviewed: is_plain_text(corpus) },
        );
    }
    let entry = |(text, count, only_reviewed)| {
        let ask = Call::with(ask_for_place, Export { target, only_reviewed });
        Entry::new(text, counted(count, "sentence"), Action::Run(ask))
    };
    let mut choices =
        [("All of them", all, false), ("Those accepted or corrected", reviewed, true)];
    if corpus.is_raw_text(0) {
        choices.reverse();
    }
    popups.pick(Picker::new("Export which sentences", choices.map(entry).into()).numbered())
}

impl Export {
    fn is_to_folder(self, corpus: &Corpus) -> bool {
        self.target.is_none() && corpus.treebank.documents().len() > 1
    }

    fn sentences(self, corpus: &Corpus) -> String {
        match self.only_reviewed {
            true => counted(corpus.treebank.tally().reviewed(), "reviewed sentence"),
            false => counted(corpus.treebank.len(), "sentence"),
        }
    }
}

/// A name in the working folder that nothing has yet.
fn suggested_name(corpus: &Corpus, export: Export) -> String {
    let first = corpus.treebank.documents().next().map_or(Path::new(""), Document::path);
    let named = corpus.sources.paths.first().map_or(first, PathBuf::as_path);
    let stem = named.file_prefix().map_or("treebank".into(), |own| own.to_string_lossy());
    let extension = match (export.target, first.extension()) {
        (Some(target), _) => format!(".{}", target.extension()),
        (None, Some(own)) if !export.is_to_folder(corpus) => format!(".{}", own.display()),
        (None, _) => String::new(),
    };
    let numbers = std::iter::once(String::new()).chain((2..).map(|number| format!("-{number}")));
    let mut names = numbers.map(|number| format!("{stem}-corrected{number}{extension}"));
    names.find(|name| !Path::new(name).exists()).unwrap_or_default()
}

fn ask_for_place(corpus: &Corpus, popups: &mut Popups, export: Export) -> Outcome {
    let kind = if export.is_to_folder(corpus) { "folder" } else { "file" };
    let here =
        std::env::current_dir().map_or(String::new(), |own| format!(" in {}", own.display()));
    let prompt = Prompt::new(format!("Export {} to", export.sentences(corpus)), move |path| {
        Call::with(write, (export, path))
    });
    popups.ask(
        prompt
            .holding(suggested_name(corpus, export))
            .advising(format!("A new {kind}{here}, or a path")),
    )
}

/// Each file's place in a folder: its path below the folder that all of them lie in.
fn places_in(folder: &Path, corpus: &Corpus) -> Result<Vec<PathBuf>, Problem> {
    let sources = corpus.treebank.documents().map(|own| own.path().canonicalize());
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let holds_all = |root: &&Path| sources.iter().all(|own| own.starts_with(root));
    let root =
        sources[0].ancestors().skip(1).find(holds_all).ok_or("The files lie on several disks")?;
    Ok(sources.iter().filter_map(|own| Some(folder.join(own.strip_prefix(root).ok()?))).collect())
}

fn write(corpus: &mut Corpus, notices: &mut Notices, (export, typed): (Export, String)) -> Outcome {
    let (treebank, place) = (&corpus.treebank, expanded(typed.trim()));
    unused_path(&place.to_string_lossy())?;
    let (files, mut dropped) = (0..treebank.documents().len(), BTreeSet::new());
    match export.target {
        Some(target) => {
            let texts = files
                .map(|file| treebank.converted(file, target, export.only_reviewed, &mut dropped));
            write_atomically(&place, texts.collect::<Result<String, _>>()?.as_bytes())?;
        }
        None => {
            let places =
                if export.is_to_folder(corpus) { places_in(&place, corpus)? } else { vec![place] };
            let contents = files.map(|file| treebank.export(file, export.only_reviewed));
            for (place, bytes) in places.iter().zip(contents.collect::<Result<Vec<_>, _>>()?) {
                write_atomically(place, &bytes)?;
            }
        }
    }
    let mut said = format!("Wrote {} to {}", export.sentences(corpus), typed.trim());
    match treebank.tally().of(Verdict::Draft) {
        0 => {}
        drafts => {
            said += &format!(", without {} that a has yet to accept", counted(drafts, "draft"))
        }
    }
    if !dropped.is_empty() {
        said += &format!(". This format drops {}", Vec::from_iter(dropped).join("; "));
    }
    corpus.was_exported = true;
    notices.say(said)
}
