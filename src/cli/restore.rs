//! `restore`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::Status;
use super::filter::{Answer, Filter, Item};
use super::options::{Common, ModelChoice, Spelling};
use super::output::Output;
use crate::model::{Model, ModelError, PredictOptions};
use crate::treebank::Annotation;

#[derive(Args)]
pub struct Arguments {
    /// Phrase trees from any source
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    spelling: Spelling,
    #[command(flatten)]
    model: ModelChoice,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let answer = Restorations { spelling: self.spelling, is_json: common.json };
        // As in `rewrite` and `export`, a malformed tree is only a warning.
        Filter::new(self.paths, self.model).run(answer, common, out).map(|_| Status::Done)
    }
}

struct Restorations {
    spelling: Spelling,
    is_json: bool,
}

impl Restorations {
    fn line(&self, tree: Option<String>) -> String {
        if self.is_json {
            format!("{}\n", json!({ "tree": tree }))
        } else {
            tree.unwrap_or_default() + "\n"
        }
    }
}

impl Answer for Restorations {
    const IS_FOR_TREES: bool = true;

    fn answer(
        &self,
        model: &Model,
        item: &Item,
        sentence: &Annotation,
    ) -> Result<String, ModelError> {
        let convention = self.spelling.indices.or(item.convention);
        let options = PredictOptions { convention, ..PredictOptions::default() };
        let restored =
            sentence.phrases().map(|tree| model.restore(&tree.as_penn(), &options)).transpose()?;
        Ok(self.line(restored.map(|tree| tree.to_string())))
    }

    fn placeholder(&self, _: &Item, _: Option<&str>) -> String {
        self.line(None)
    }
}
