//! The options that several commands share, and what they open.

use std::ffi::OsString;
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

use super::output::{warn, warn_some};
use crate::constituency::Grammar;
use crate::empties::Convention;
use crate::formats::{ReadOptions, SideFile, encoding_named, shown_path};
use crate::model::{Model, PredictOptions, Recipe, suited_model};
use crate::store::{OpenOptions, Stray, Treebank, View};
use crate::treebank::Annotation;
use crate::workbench::counted;

#[derive(Args, Clone)]
#[command(next_help_heading = "Everywhere")]
pub struct Common {
    /// Print JSON: one object, or one a line where there is one for each sentence
    #[arg(long, global = true)]
    pub json: bool,
    /// Use at most this many cores. It never changes a result
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// See only this person's verdicts, and give new ones under this name
    #[arg(long, global = true, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub annotator: Option<String>,
    /// Ignore journals, and see the files as they are
    #[arg(long, global = true, conflicts_with = "annotator")]
    original: bool,
    /// The encoding of files without a byte-order mark, such as utf-8, windows-1252, euc-jp or
    /// shift_jis
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding_named)]
    pub encoding: Option<&'static Encoding>,
}

/// Parses one of some named values, which the help then lists.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    named: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let value = move |given: String| {
        named.iter().find(|(name, _)| *name == given).map_or(named[0].1, |found| found.1)
    };
    PossibleValuesParser::new(named.map(|(name, _)| name)).map(value)
}

impl Common {
    pub fn start_threads(&self) -> Result<()> {
        /// Leaves room for walking the deepest trees that are read.
        const STACK: usize = 16 << 20;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = self.threads.map_or(cores, |cap| cap.get().min(cores));
        Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build_global()?)
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { encoding: self.encoding, ..ReadOptions::default() }
    }

    pub fn open_options(&self) -> OpenOptions {
        let view = match &self.annotator {
            _ if self.original => View::Original,
            Some(name) => View::Only(name.clone()),
            None => View::Everyone,
        };
        let annotator =
            self.annotator.clone().or_else(|| variable("TREEBENCH_ANNOTATOR")?.into_string().ok());
        OpenOptions { read: self.read_options(), annotator, view, data_folder: None }
    }

    /// Opens a treebank, and says what was skipped and whose verdicts apply.
    /// It lasts until the program ends, which frees it faster than dropping each tree.
    pub fn open_unchecked(&self, paths: &[PathBuf]) -> Result<&'static mut Treebank> {
        let treebank = self.open_for_check(paths)?;
        warn_of_conflicts(treebank);
        warn_some(
            treebank.stray_search()()
                .iter()
                .map(|stray| format!("warning: {}", stray_advice(stray))),
            "",
        );
        Ok(treebank)
    }

    /// The same without the warnings of what `check` lists.
    pub fn open_for_check(&self, paths: &[PathBuf]) -> Result<&'static mut Treebank> {
        let treebank = Box::leak(Box::new(Treebank::open(paths, &self.open_options())?));
        warn_some(treebank.notes(), "");
        match (treebank.tally().total(), &self.annotator) {
            (0, None) => {}
            (0, Some(_)) if treebank.annotators().is_empty() => {}
            (0, Some(name)) => warn(format_args!("note: the journals hold no verdict by {name}")),
            (count, name) => {
                let (count, names) = (
                    counted(count, "sentence"),
                    name.clone().unwrap_or_else(|| treebank.annotators().join(", ")),
                );
                warn(format_args!(
                    "note: applying journals: verdicts on {count} by {names}; --original ignores them"
                ));
            }
        }
        Ok(treebank)
    }

    /// The same, with a warning of each fault.
    pub fn open(&self, paths: &[PathBuf]) -> Result<&'static mut Treebank> {
        let treebank = self.open_unchecked(paths)?;
        let faults = treebank.documents().enumerate().flat_map(|(file, document)| {
            let faults = treebank.faults(file).into_iter();
            faults.map(move |fault| fault.located(document.path()))
        });
        warn_some(faults.chain(treebank.journal_faults()), "; `treebench check` lists them all");
        Ok(treebank)
    }
}

pub fn warn_of_conflicts(treebank: &Treebank) {
    if let conflicts @ 1.. = treebank.tally().conflicts {
        warn(format_args!(
            "warning: {}, where a verdict differs from a colleague's or from the file and is not applied; \
            `treebench check` lists conflicts, and X in the workbench settles them",
            counted(conflicts, "conflict")
        ));
    }
}

/// What to do about the journals of a file that is gone.
pub fn stray_advice(stray: &Stray) -> String {
    match &stray.heir {
        Some(heir) => {
            format!("{}; `treebench adopt {}` takes them over", stray.describe(), shown_path(heir))
        }
        None => {
            format!("{}; if it was moved, `treebench adopt` takes both places", stray.describe())
        }
    }
}

/// Reads a file that is no treebank. `parse` begins its errors with their line.
pub fn read_file<T, E: Display>(
    path: &Path,
    encoding: Option<&'static Encoding>,
    parse: impl FnOnce(&str) -> Result<T, E>,
) -> Result<T> {
    let SideFile { text, note } = SideFile::read(path, encoding)?;
    note.into_iter().for_each(warn);
    let parsed = parse(&text).map_err(|error| {
        anyhow!("{}:{}", path.display(), error.to_string().trim_start_matches("line "))
    })?;
    if text.trim().is_empty() {
        warn(format_args!("warning: {} is empty", path.display()));
    }
    Ok(parsed)
}

pub fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// The grammar that a flag names, or for recipe `atr` the one in the environment.
pub fn grammar(flag: Option<&Path>, recipe: Recipe) -> Result<Option<Grammar>> {
    let fallback =
        variable("TREEBENCH_GRAMMAR").filter(|_| recipe == Recipe::Atr).map(PathBuf::from);
    flag.or(fallback.as_deref()).map(|path| read_file(path, None, Grammar::parse)).transpose()
}

#[derive(Args, Clone)]
pub struct ModelChoice {
    /// A model file, or the name of a bundled or installed model [default: TREEBENCH_MODEL, or the
    /// bundled model that suits the input]
    #[arg(long, short, value_name = "M")]
    pub model: Option<PathBuf>,
    /// For an `atr` parser, a grammar in place of its own [default: TREEBENCH_GRAMMAR]
    #[arg(long, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// The memory cap of the `spatter` and `atr` searches, in parse states
    #[arg(long, value_name = "N")]
    max_states: Option<NonZeroUsize>,
    /// Of a model with an adviser, hear only its trees or only that adviser
    #[arg(long, value_name = "PART")]
    alone: Option<Part>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    Trees,
    Adviser,
}

impl ModelChoice {
    /// The model that was named, if any was.
    pub fn named(&self) -> Result<Option<Model>> {
        let name = self.model.clone().or_else(|| variable("TREEBENCH_MODEL").map(PathBuf::from));
        name.map(|name| self.adjusted(Model::open(name)?)).transpose()
    }

    /// The model that was named, or else the bundled one for these sentences.
    pub fn open<'a>(&self, sentences: impl IntoIterator<Item = &'a Annotation>) -> Result<Model> {
        self.named()?.map_or_else(|| self.bundled(sentences), Ok)
    }

    pub fn bundled<'a>(
        &self,
        sentences: impl IntoIterator<Item = &'a Annotation>,
    ) -> Result<Model> {
        let cause = "no bundled model suits the language and tags of this input; \
            make one with `treebench train`, and name it with --model";
        self.adjusted(suited_model(sentences)?.context(cause)?)
    }

    fn adjusted(&self, model: Model) -> Result<Model> {
        let model = match self.alone {
            Some(Part::Trees) => model.unadvised(),
            Some(Part::Adviser) => model.advised_alone()?,
            None => model,
        };
        let model = model.loaded(&super::progress::Bar::new())?;
        match grammar(self.grammar.as_deref(), model.provenance().recipe)? {
            Some(grammar) => Ok(model.with_grammar(grammar)?),
            None => Ok(model),
        }
    }

    pub fn predict_options(&self, gold_tags: bool) -> PredictOptions {
        PredictOptions {
            gold_tags,
            most_states: self.max_states.map(usize::from),
            ..PredictOptions::default()
        }
    }
}

/// How to write empty nodes.
#[derive(Args, Clone, Copy)]
pub struct Spelling {
    /// Where a trace's index goes: (NP (-NONE- *T*-1)) or (NP-1 (-NONE- *T*)) [default: as in the
    /// input, or else in the model's training trees]
    #[arg(long, value_name = "PLACE")]
    #[arg(value_parser = one_of([("leaf", Convention::PENN), ("parent", Convention::CRAFT)]))]
    pub indices: Option<Convention>,
}

/// How a treebank writes its empty nodes, if it has any. Its first trees are enough to tell.
pub fn convention_of<'a>(
    sentences: impl IntoIterator<Item = &'a Annotation>,
) -> Option<Convention> {
    Convention::of(sentences.into_iter().filter_map(Annotation::phrases).take(2000))
}
