//! Arguments and printing. Each subject has a file, with its arguments beside what they do.

mod adopt;
mod agree;
mod check;
mod check_ud;
mod draw;
mod errors;
mod eval;
mod eval_ud;
mod evalb;
mod experiment;
mod explain;
mod export;
mod filter;
mod inputs;
mod manual;
mod model;
mod options;
mod output;
mod parse;
mod progress;
mod pruning;
mod restore;
mod rewrite;
mod search;
mod simulate;
mod systems;
mod tag;
mod train;
mod workbench;

use crate::wording::Glosses;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::error::{ContextKind, ContextValue};
use clap::{Args, Parser, Subcommand};

use options::Common;
use output::{Output, warn};

/// A terminal workbench for treebanks, with decision-tree parsers that explain every node.
///
/// Without a command it opens the workbench on treebanks or raw text, or on a built-in sample.
#[derive(Parser)]
#[command(name = "treebench", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    workbench: workbench::Arguments,
    #[command(flatten)]
    common: Common,
}

const AFTER_HELP: &str = "A PATH is a file, a folder or `-`. Its format is told from its content.\n\
    Exit status: 0 when done; 1 when `search` found nothing or `check` found faults; 2 on an error.";

#[derive(Subcommand)]
enum Command {
    /// Parse text, one sentence a line, or the words of a treebank
    Parse(parse::Arguments),
    /// Tag text, one sentence a line
    Tag(tag::Arguments),
    /// Predict the empty nodes, indices and function tags of trees from any source
    Restore(restore::Arguments),
    /// Train a tagger, a phrase parser or a dependency parser
    Train(train::Arguments),
    /// Score a model, or a parser's output, against a treebank
    Eval(eval::Arguments),
    /// Classify a system's errors, compare two systems, or find suspect gold
    Errors(errors::Arguments),
    /// Show each sentence's decisions, and the questions behind them
    Explain(explain::Arguments),
    /// List the models, or describe, draw or re-prune one
    Model(model::Arguments),
    /// Find a Tregex pattern in trees, or a Semgrex pattern or Grew request in dependencies
    Search(search::Arguments),
    /// Change trees by Tsurgeon operations
    Rewrite(rewrite::Arguments),
    /// Write the corrected treebank, in its own format or another
    Export(export::Arguments),
    /// List faults as file:line: cause
    Check(check::Arguments),
    /// Move the journals of a renamed or moved file to its new name
    Adopt(adopt::Arguments),
    /// Draw a tree, or a gold and a predicted one, as SVG or LaTeX
    Draw(draw::Arguments),
    /// Measure how far annotators agree
    Agree(agree::Arguments),
    /// Learn Brown word clusters, and print them as a paths file
    Clusters(train::ClustersArguments),
    /// Print a pretrained encoder's vector for each word, as JSON
    Vectors(train::VectorsArguments),
    /// Count a simulated annotator's actions, or plot accuracy against words annotated
    Simulate(simulate::Arguments),
    /// Reproduce a paper's tables on a treebank
    Experiment(experiment::Arguments),
    /// Print a shell's completion script
    Completions(manual::CompletionsArguments),
    /// Print the man page
    Man(manual::ManArguments),
}

/// How a command ended, short of an error that stopped it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    /// `search` found nothing, or `check` found faults.
    Negative = 1,
    /// Some input was refused, and the rest was done.
    Failed = 2,
}

/// Runs the command line.
pub fn run() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os().collect()))
}

/// The same with these arguments, of which the first is the program's name. Returns its status.
pub fn run_with(words: Vec<OsString>) -> u8 {
    let is_closed_pipe = |error: &anyhow::Error| {
        error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    let status =
        match Arguments::try_parse_from(&words).map(|parsed| dispatch(parsed, words.get(1))) {
            Ok(Ok(status)) => status,
            Ok(Err(error)) if is_closed_pipe(&error) => Status::Done,
            Ok(Err(error)) => {
                warn(format_args!("error: {error:#}"));
                Status::Failed
            }
            // A usage error quotes the argument, which may hold anything.
            Err(error) if error.use_stderr() => {
                warn(error.to_string().trim_end());
                Status::Failed
            }
            Err(help) => help.exit(),
        };
    status as u8
}

fn install_glosses() -> Result<()> {
    if let Some(path) = crate::tui::glosses_path().filter(|path| path.exists()) {
        options::read_file(&path, None, Glosses::parse)?.install();
    }
    Ok(())
}

fn dispatch(
    Arguments { command, workbench, common }: Arguments,
    first_word: Option<&OsString>,
) -> Result<Status> {
    common.start_threads()?;
    if matches!(command, None | Some(Command::Errors(_) | Command::Explain(_))) {
        install_glosses()?;
    }
    let Some(command) = command else {
        check_spelling(first_word)?;
        return workbench.run(&common);
    };
    if let Some(flag) = workbench.first_flag() {
        bail!("{flag} before a command belongs to the workbench; put it after the command");
    }
    let (common, out) = (&common, &mut Output::new());
    let status = match command {
        Command::Parse(arguments) => arguments.run(common, out),
        Command::Tag(arguments) => arguments.run(common, out),
        Command::Restore(arguments) => arguments.run(common, out),
        Command::Train(arguments) => arguments.run(common, out),
        Command::Eval(arguments) => arguments.run(common, out),
        Command::Errors(arguments) => arguments.run(common, out),
        Command::Draw(arguments) => arguments.run(common, out),
        Command::Simulate(arguments) => arguments.run(common, out),
        Command::Agree(arguments) => arguments.run(common, out),
        Command::Explain(arguments) => arguments.run(common, out),
        Command::Model(arguments) => arguments.run(common, out),
        Command::Search(arguments) => arguments.run(common, out),
        Command::Rewrite(arguments) => arguments.run(common, out),
        Command::Export(arguments) => arguments.run(common, out),
        Command::Check(arguments) => arguments.run(common, out),
        Command::Adopt(arguments) => arguments.run(common, out),
        Command::Clusters(arguments) => arguments.run(common, out),
        Command::Vectors(arguments) => arguments.run(common, out),
        Command::Experiment(arguments) => arguments.run(common, out),
        Command::Completions(arguments) => arguments.run(out),
        Command::Man(arguments) => arguments.run(out),
    }?;
    out.flush()?;
    Ok(status)
}

/// Any first word that is no command is taken for a PATH, so a slip would only be "no such file".
fn check_spelling(first_word: Option<&OsString>) -> Result<()> {
    let Some(word) = first_word.filter(|word| !Path::new(word).exists()) else {
        return Ok(());
    };
    let commands = Common::augment_args(clap::Command::new("treebench").no_binary_name(true));
    let commands = Command::augment_subcommands(commands);
    if let Err(error) = commands.try_get_matches_from([word])
        && let Some(ContextValue::Strings(similar)) = error.get(ContextKind::SuggestedSubcommand)
        && let Some(likeliest) = similar.last()
        && Path::new(word).extension().is_none()
    {
        bail!(
            "`{}` is neither a command nor a file; did you mean `treebench {likeliest}`?",
            word.display()
        );
    }
    Ok(())
}
