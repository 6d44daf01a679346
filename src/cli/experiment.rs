//! `experiment`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use serde_json::{Value, json};

use super::Status;
use super::inputs::{check_output, treebank_files};
use super::options::{Common, read_file};
use super::output::Output;
use super::progress::Bar;
use super::train::analysed;
use crate::dependency::Thesaurus;
use crate::experiment::{EVENT_FILES, EXPERIMENTS, Trial, boost_and_write};
use crate::score::Table;

#[derive(Args)]
pub struct Arguments {
    /// Which experiment [default: list them]
    #[arg(requires_all = ["train", "test"], value_parser = names())]
    name: Option<String>,
    /// The treebank to train on
    #[arg(long, value_name = "PATH", num_args = 1..)]
    train: Vec<PathBuf>,
    /// The treebank to test on
    #[arg(long, value_name = "PATH", num_args = 1..)]
    test: Vec<PathBuf>,
    /// A test treebank from another domain
    #[arg(long, value_name = "PATH", num_args = 1..)]
    other_domain: Vec<PathBuf>,
    /// Only these tables, by their numbers in the paper
    #[arg(long, value_name = "N,…", value_delimiter = ',')]
    table: Vec<u8>,
    /// With `boosting`: also write the events here, for other learners
    #[arg(long, value_name = "FOLDER")]
    events: Option<PathBuf>,
    /// With `haruno`: classes for head words, in place of word clusters
    #[arg(long, value_name = "FILE")]
    thesaurus: Option<PathBuf>,
    /// With `lin`: also pool both treebanks and test on each of K folds, as the paper does with 10
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(2..))]
    folds: Option<u8>,
    /// Drop the Brown corpus's designators -tl, -hl, -nc and fw- from tags
    #[arg(long)]
    no_designators: bool,
}

fn names() -> PossibleValuesParser {
    EXPERIMENTS
        .iter()
        .map(|experiment| PossibleValue::new(experiment.name).help(experiment.summary))
        .into()
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let tables = match EXPERIMENTS
            .iter()
            .find(|experiment| self.name.as_deref() == Some(experiment.name))
        {
            None if self.train.is_empty() => {
                let mut table = Table::new("Experiments", ["name", "shows"]);
                EXPERIMENTS.iter().for_each(|experiment| {
                    table.push([experiment.name.into(), experiment.summary.into()])
                });
                vec![table]
            }
            None => bail!("name an experiment before --train; `treebench experiment` lists them"),
            Some(experiment) => {
                let name = experiment.name;
                ensure!(
                    name == "lin" || self.folds.is_none(),
                    "--folds is for the experiment `lin`"
                );
                ensure!(
                    self.table.is_empty() || !experiment.tables.is_empty(),
                    "{name} has no numbered tables; leave out --table"
                );
                let is_known = self.table.iter().all(|table| experiment.tables.contains(table));
                ensure!(is_known, "--table takes one of {:?} for {name}", experiment.tables);
                let mut inputs = Vec::from_iter(self.thesaurus.clone());
                let mut open = |paths| {
                    let treebank = common.open(paths)?;
                    inputs.extend(treebank_files(treebank));
                    analysed(treebank, self.no_designators)
                };
                let sentences = [open(&self.train)?, open(&self.test)?, open(&self.other_domain)?];
                for file in
                    self.events.iter().flat_map(|folder| EVENT_FILES.map(|name| folder.join(name)))
                {
                    check_output(&file, "--events", inputs.clone())?;
                }
                let [train, test, other_domain] =
                    sentences.each_ref().map(|own| own.iter().map(Arc::as_ref).collect());
                let thesaurus = self
                    .thesaurus
                    .as_deref()
                    .map(|path| read_file(path, common.encoding, Thesaurus::parse))
                    .transpose()?;
                let trial = Trial {
                    train,
                    test,
                    other_domain,
                    thesaurus: thesaurus.as_ref(),
                    folds: self.folds.map(usize::from),
                    tables: &self.table,
                    progress: &Bar::new(),
                };
                match self.events.as_deref() {
                    None => (experiment.run)(&trial)?,
                    folder if name == "boosting" => boost_and_write(&trial, folder)?,
                    _ => bail!("--events is for the experiment `boosting`"),
                }
            }
        };
        match common.json {
            true => out
                .json(&json!({ "tables": tables.iter().map(Table::to_json).collect::<Value>() }))?,
            false => out.tables(&tables)?,
        }
        Ok(Status::Done)
    }
}
