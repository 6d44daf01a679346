//! `completions` and `man`.

use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::output::Output;
use super::{Arguments, Status};
use crate::formats::Protected;
use crate::tui::theme_names;

#[derive(Args)]
pub struct CompletionsArguments {
    shell: Shell,
}

impl CompletionsArguments {
    pub fn run(self, out: &mut Output) -> Result<Status> {
        let mut script = Vec::new();
        let themes = theme_names().into_iter().map(|name| &*name.leak());
        let mut command = Arguments::command()
            .mut_arg("theme", |theme| theme.value_parser(PossibleValuesParser::new(themes)));
        clap_complete::generate(self.shell, &mut command, "treebench", &mut script);
        out.data(script)?;
        Ok(Status::Done)
    }
}

#[derive(Args)]
pub struct ManArguments {
    /// Write a page for the program and one for each command into this folder
    #[arg(long, short, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl ManArguments {
    pub fn run(self, out: &mut Output) -> Result<Status> {
        if let Some(folder) = &self.output {
            let (protected, command) = (Protected::new(None::<PathBuf>), Arguments::command());
            let pages =
                command.get_subcommands().map(|own| format!("treebench-{}.1", own.get_name()));
            for page in pages.chain(["treebench.1".to_owned()]) {
                protected.check(&folder.join(page), "--output")?;
            }
            let write = || {
                std::fs::create_dir_all(folder)?;
                clap_mangen::generate_to(Arguments::command(), folder)?;
                std::fs::write(folder.join("treebench.1"), main_page()?)
            };
            write().with_context(|| folder.display().to_string())?;
        } else {
            out.data(main_page()?)?;
        }
        Ok(Status::Done)
    }
}

/// The arguments as clap describes them, and then the sections that it knows nothing of.
fn main_page() -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    clap_mangen::Man::new(Arguments::command().after_help(None::<&str>)).render(&mut page)?;
    page.extend(include_bytes!("manual.roff"));
    Ok(page)
}
