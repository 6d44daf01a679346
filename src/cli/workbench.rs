//! The workbench's arguments.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::Status;
use super::options::{Common, variable};
use super::output::warn;
use crate::model::Model;
use crate::tui::{self, Launch};
use crate::workbench::{Sources, sentence_files};

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum InputKind {
    /// Running text, with an empty line between paragraphs
    Paragraphs,
}

#[derive(Args)]
#[group(id = "workbench")]
pub struct Arguments {
    /// Treebanks or raw text [default: the built-in sample]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A model file, or the name of a bundled or installed model [default: TREEBENCH_MODEL, or the
    /// bundled model that suits the input]
    #[arg(long, short, value_name = "M")]
    model: Option<String>,
    /// Show a parser's output beside the gold, in place of a model's
    #[arg(long, value_name = "PATH")]
    predicted: Option<PathBuf>,
    /// Read the files as running text. Their sentences are put in a file beside each, which is opened
    #[arg(long, value_name = "KIND", requires = "paths")]
    input: Option<InputKind>,
    /// A built-in theme, or one of your own
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    ascii: bool,
    /// Start with the predictions hidden, to annotate blind to the parser
    #[arg(long)]
    blind: bool,
}

impl Arguments {
    pub fn first_flag(&self) -> Option<&'static str> {
        let flags = [
            (self.model.is_some(), "--model"),
            (self.predicted.is_some(), "--predicted"),
            (self.input.is_some(), "--input"),
            (self.theme.is_some(), "--theme"),
            (self.ascii, "--ascii"),
            (self.blind, "--blind"),
            (!self.paths.is_empty(), "a PATH"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    pub fn run(self, common: &Common) -> Result<Status> {
        let Self { mut paths, model, predicted, input, theme, ascii, blind } = self;
        let model = model.or_else(|| {
            variable("TREEBENCH_MODEL").map(|name| name.to_string_lossy().into_owned())
        });
        if let Some(InputKind::Paragraphs) = input {
            let model =
                model.clone().or(tui::Settings::load()?.model).map(Model::open).transpose()?;
            for path in &mut paths {
                let (found, note) =
                    sentence_files::of_text(path, model.as_ref(), common.read_options())?;
                note.iter().for_each(|note| warn(format_args!("note: {note}")));
                *path = found;
            }
        }
        let sources = Sources { paths, model, predicted, open: common.open_options() };
        tui::run(Launch { sources, theme, ascii, blind })?;
        Ok(Status::Done)
    }
}
