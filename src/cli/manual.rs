//! `completions` and `man`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::output::Output;
use super::{Arguments, Status};

#[derive(Args)]
pub struct CompletionsArguments {
    shell: Shell,
}

impl CompletionsArguments {
    pub fn run(self, out: &mut Output) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "treebench", &mut script);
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
            let write = || {
                std::fs::create_dir_all(folder)
                    .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
            };
            write().with_context(|| folder.display().to_string())?;
        } else {
            let mut page = Vec::new();
            clap_mangen::Man::new(Arguments::command()).render(&mut page)?;
            out.data(page)?;
        }
        Ok(Status::Done)
    }
}
