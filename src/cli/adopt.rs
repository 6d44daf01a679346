//! `adopt`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::Status;
use super::options::{Common, warn_of_conflicts};
use super::output::{Output, warn};
use crate::store::Treebank;
use crate::workbench::counted;

#[derive(Args)]
pub struct Arguments {
    /// The files under their new names, or a folder that holds both places
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let mut treebank = Treebank::open(&self.paths, &common.open_options())?;
        let (strays, unclaimed): (Vec<_>, Vec<_>) =
            treebank.stray_search()().into_iter().partition(|stray| stray.heir.is_some());
        unclaimed.iter().for_each(|stray| warn(format_args!("note: {}", stray.describe())));
        ensure!(
            !strays.is_empty(),
            "no journal of a renamed or moved file fits; if the file moved far, name a folder that holds both places"
        );
        for stray in &strays {
            treebank.adopt(stray)?;
            warn(format_args!(
                "{}: moved {}",
                stray.describe(),
                counted(stray.journals.len(), "journal")
            ));
        }
        treebank.refresh();
        warn_of_conflicts(&treebank);
        if common.json {
            let heir = |heir: &PathBuf| heir.to_string_lossy().into_owned();
            let moves = strays.iter().map(|stray| json!({ "from": stray.former.to_string_lossy(), "to": stray.heir.as_ref().map(heir) }));
            out.json(&json!({ "adopted": moves.collect::<Vec<_>>() }))?;
        }
        Ok(Status::Done)
    }
}
