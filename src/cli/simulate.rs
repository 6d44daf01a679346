//! `simulate`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::options::{Common, ModelChoice, one_of};
use super::output::{Output, warn};
use super::progress::Bar;
use super::train::analysed;
use crate::learn::Progress;
use crate::model::{Recipe, TrainingOptions};
use crate::score::{Cell, Table};
use crate::treebank::Annotation;
use crate::workbench::simulation::{Aid, TIMED_WORDS, learning_curve, simulate};

#[derive(Args)]
pub struct Arguments {
    /// The gold trees that the annotator knows
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelChoice,
    /// Use only every Nth sentence
    #[arg(long, value_name = "N", default_value = "1")]
    every: std::num::NonZeroUsize,
    /// In place of counting actions, annotate this treebank in random and in uncertainty order,
    /// and score each round's model on PATH
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pool: Vec<PathBuf>,
    /// The most words of the pool to annotate
    #[arg(long, value_name = "N", default_value = "16000", requires = "pool")]
    words: std::num::NonZeroUsize,
    /// The recipe that learns from the pool; `boosted` is trained with --quick
    #[arg(long, value_name = "R", default_value = "boosted", requires = "pool", value_parser = one_of(Recipe::ALL.map(|recipe| (recipe.name(), recipe))))]
    recipe: Recipe,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let gold = analysed(common.open(&self.paths)?, false)?;
        let gold: Vec<&Annotation> =
            gold.iter().step_by(self.every.get()).map(Arc::as_ref).collect();
        let table = if self.pool.is_empty() {
            self.actions(&gold)?
        } else {
            let pool = analysed(common.open(&self.pool)?, false)?;
            let training = TrainingOptions {
                quick: self.recipe == Recipe::Boosted,
                ..TrainingOptions::of(self.recipe)
            };
            learning_curve(
                &Vec::from_iter(pool.iter().map(Arc::as_ref)),
                &gold,
                self.words.get(),
                &training,
                &Bar::new(),
            )?
        };
        match common.json {
            true => out.json(&json!({ "tables": Value::from_iter([table.to_json()]) }))?,
            false => out.tables([&table])?,
        }
        Ok(Status::Done)
    }

    fn actions(&self, gold: &[&Annotation]) -> Result<Table> {
        let trees: Vec<_> = gold.iter().filter_map(|sentence| sentence.phrases()).collect();
        ensure!(
            !trees.is_empty(),
            "actions are counted on phrase trees, and there are none; --pool takes any treebank"
        );
        let (model, bar) = (Arc::new(self.model.open(gold.iter().copied())?), Bar::new());
        ensure!(
            model.parser().is_some(),
            "{} is not a phrase parser; name one with --model",
            model.name()
        );
        let columns = [
            "starting from",
            "sentences",
            "actions a sentence",
            "accepted as parsed",
            "not reached",
        ];
        let mut table =
            Table::new("Actions to the gold tree, acceptance included", columns).plotting(2);
        for (aid, name) in [
            (Aid::None, "the bare words"),
            (Aid::Parse, "the parse"),
            (Aid::Reparse, "the parse, with re-parsing"),
        ] {
            bar.stage(name, trees.len() as u64);
            let mut effort =
                simulate(&trees, &model, aid, &bar).map_err(|problem| anyhow!(problem.0))?;
            effort.waits.sort_unstable();
            if let (Some(median), Some(longest)) =
                (effort.waits.get(effort.waits.len() / 2), effort.waits.last())
            {
                let (median, longest) = (median.as_millis(), longest.as_millis());
                warn(format_args!(
                    "a re-parse of about {TIMED_WORDS} words took {median} ms at the median, and {longest} ms at most"
                ));
            }
            let each = Cell::Figure(effort.actions as f64 / effort.sentences.max(1) as f64, 2);
            table.push([
                name.into(),
                effort.sentences.into(),
                each,
                effort.untouched.into(),
                effort.failed.into(),
            ]);
        }
        Ok(table)
    }
}
