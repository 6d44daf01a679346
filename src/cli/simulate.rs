//! `simulate`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::inputs::check_output;
use super::options::{Common, ModelChoice, one_of};
use super::output::{Output, warn};
use super::progress::Bar;
use super::train::analysed;
use crate::learn::Progress;
use crate::model::{Recipe, TrainingOptions};
use crate::score::{Cell, Table};
use crate::store::write_atomically;
use crate::treebank::Annotation;
use crate::treebank::dependency::UnitKind;
use crate::workbench::simulation::{Aid, Effort, TIMED_WORDS, learning_curve, simulate};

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
    /// Add a row in which the model learns as the work goes on
    #[arg(long, conflicts_with = "pool")]
    learn: bool,
    /// Leave out the rows that move by the arrow keys
    #[arg(long, conflicts_with = "pool")]
    jumps_only: bool,
    /// Write the keys of the row with likely fixes to this file, a line for each sentence
    #[arg(long, value_name = "FILE", conflicts_with = "pool")]
    keys: Option<PathBuf>,
    /// In place of counting keys, annotate this treebank in random order and in three orders of
    /// uncertainty, and score each round's model on PATH
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pool: Vec<PathBuf>,
    /// The most words of the pool to annotate
    #[arg(long, value_name = "N", default_value = "16000", requires = "pool")]
    words: std::num::NonZeroUsize,
    /// The recipe that learns from the pool; `boosted` is trained with --quick
    #[arg(long, value_name = "R", default_value = "boosted", requires = "pool", value_parser = one_of(Recipe::ALL.map(|recipe| (recipe.name(), recipe))))]
    recipe: Recipe,
}

const ROWS: [(Aid, &str); 5] = [
    (Aid::None, "the bare words"),
    (Aid::Parse, "the parse"),
    (Aid::Reparse, "the parse, with re-parsing"),
    (Aid::Fixes, "the parse, with likely fixes"),
    (Aid::Learning, "the parse, learning as you go"),
];

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let gold = analysed(common.open(&self.paths)?, false)?;
        let gold: Vec<&Annotation> =
            gold.iter().step_by(self.every.get()).map(Arc::as_ref).collect();
        let table = if self.pool.is_empty() {
            self.keys
                .iter()
                .try_for_each(|path| check_output(path, "--keys", self.paths.iter().cloned()))?;
            self.efforts(&gold)?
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

    fn efforts(&self, gold: &[&Annotation]) -> Result<Table> {
        let is_tree = |own: &&Annotation| own.phrases().is_some();
        let is_graph = |own: &&Annotation| {
            own.dependencies().is_some_and(|graph| graph.kind() == UnitKind::Word)
        };
        let has_trees = gold.iter().any(is_tree);
        let gold: Vec<_> = gold
            .iter()
            .copied()
            .filter(|own| if has_trees { is_tree(own) } else { is_graph(own) })
            .collect();
        ensure!(
            !gold.is_empty(),
            "keys are counted on phrase trees and CoNLL-U, and there are none; --pool takes any treebank"
        );
        let (model, bar) = (Arc::new(self.model.open(gold.iter().copied())?), Bar::new());
        let parses_words =
            model.dependency_parser().is_some_and(|own| own.kind() == UnitKind::Word);
        ensure!(
            if has_trees { model.parser().is_some() } else { parses_words },
            "{} is not a {} parser; name one with --model",
            model.name(),
            if has_trees { "phrase" } else { "CoNLL-U" }
        );
        let columns = [
            "starting from",
            "sentences",
            "actions a sentence",
            "accepted as parsed",
            "not reached",
            "keys a sentence",
            "keys a correction",
        ];
        let mut table =
            Table::new("Actions to the gold tree, acceptance included", columns).plotting(5);
        let is_wanted = |aid| match aid {
            Aid::Fixes => true,
            Aid::Learning => self.learn,
            _ => !self.jumps_only,
        };
        for (aid, name) in ROWS.into_iter().filter(|row| is_wanted(row.0)) {
            bar.stage(name, gold.len() as u64);
            let mut effort =
                simulate(&gold, &model, aid, &bar).map_err(|problem| anyhow!(problem.0))?;
            if aid == Aid::Reparse {
                tell_waits(&mut effort);
            }
            if let Some(path) = self.keys.as_ref().filter(|_| aid == Aid::Fixes) {
                let lines = effort.keys.iter().map(|keys| keys.join(" ") + "\n");
                write_atomically(path, lines.collect::<String>().as_bytes())?;
            }
            let Effort { sentences, corrections, untouched, failed, .. } = effort;
            let each = |count: usize, of: usize| Cell::Figure(count as f64 / of.max(1) as f64, 2);
            table.push([
                name.into(),
                sentences.into(),
                each(corrections + sentences, sentences),
                untouched.into(),
                failed.into(),
                each(effort.key_count(), sentences),
                each(effort.key_count() - sentences, corrections),
            ]);
        }
        Ok(table)
    }
}

fn tell_waits(effort: &mut Effort) {
    effort.waits.sort_unstable();
    if let (Some(median), Some(longest)) =
        (effort.waits.get(effort.waits.len() / 2), effort.waits.last())
    {
        let (median, longest) = (median.as_millis(), longest.as_millis());
        warn(format_args!(
            "a re-parse of about {TIMED_WORDS} words took {median} ms at the median, and {longest} ms at most"
        ));
    }
}
