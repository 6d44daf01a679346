//! `agree`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::Status;
use super::options::Common;
use super::output::Output;
use crate::score::agreement;

#[derive(Args)]
pub struct Arguments {
    /// A treebank or raw text, with the journals of several annotators
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Compare only these annotators [default: all]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    between: Vec<String>,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let treebank = common.open(&self.paths)?;
        let known: Vec<String> = treebank.annotators().into_iter().map(str::to_owned).collect();
        let names = if self.between.is_empty() { &known } else { &self.between };
        let found = if known.is_empty() { "nobody".to_owned() } else { known.join(", ") };
        ensure!(
            names.len() > 1 && names.iter().all(|name| known.contains(name)),
            "agreement needs the verdicts of two annotators, and the journals have those of {found}; \
            each works under their own --annotator NAME"
        );

        let (locations, reviewed) = treebank.reviewed_by(names);
        let opinions = names
            .iter()
            .zip(&reviewed)
            .map(|(name, own)| (name.as_str(), own.iter().map(Option::as_deref).collect()));
        let [pairs, disagreements] = agreement(&opinions.collect::<Vec<_>>());
        ensure!(
            !pairs.rows.is_empty(),
            "no sentence has been accepted or corrected by two of {}",
            names.join(", ")
        );
        let disagreements = disagreements.located(|at| locations[at].clone());
        match common.json {
            true => out.json(
                &json!({ "pairs": pairs.rows_json(), "disagreements": disagreements.rows_json() }),
            )?,
            false => out.tables(
                [&pairs, &disagreements].into_iter().filter(|table| !table.rows.is_empty()),
            )?,
        }
        Ok(Status::Done)
    }
}
