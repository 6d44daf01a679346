//! `errors`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::Status;
use super::eval::{figures, figures_json, figures_table};
use super::explain::decision_json;
use super::inputs::check_output;
use super::options::Common;
use super::output::{Output, warn};
use super::progress::Bar;
use super::systems::{Gold, Judged, System};
use crate::formats::{Document, read_paths};
use crate::model::{Model, ModelError, find_listing};
use crate::score::{self, Analysis, EmptyScore, ErrorFound, Pair, Table};
use crate::store::write_atomically;
use crate::treebank::{Annotation, AnnotationKind};
use crate::why::{errors_told, to_text};
use crate::workbench::counted;

/// How many of a sentence's wrong decisions `--list --why` explains.
const PANELS_LISTED: usize = 3;

#[derive(Args)]
pub struct Arguments {
    /// List each sentence's errors, in place of the tables
    #[arg(long, conflicts_with_all = ["against", "suspects", "html"])]
    list: bool,
    /// Replay the gold through the model: is search or model at fault, and which questions mislead?
    #[arg(long, conflicts_with_all = ["predicted", "folds"])]
    why: bool,
    /// A second model, or parser's output: what it fixed and broke, with a paired bootstrap test
    #[arg(long, value_name = "M|PATH", conflicts_with = "why")]
    against: Option<PathBuf>,
    /// Rank the places where the gold may be wrong. With --folds, also where a model firmly objects
    #[arg(long, conflicts_with_all = ["predicted", "model", "against", "why"])]
    suspects: bool,
    /// Also write a self-contained report with drawn trees
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// How many rows of each ranking to print
    #[arg(long, value_name = "N", default_value = "20")]
    top: usize,
    #[command(flatten)]
    judged: Judged,
}

/// What a run found.
struct Findings {
    title: String,
    /// Whose predictions the report draws.
    system: System,
    tables: Vec<Table>,
    /// The keys that JSON has beside the tables.
    object: Value,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let gold = self.judged.gold(common)?;
        if let Some(path) = &self.html {
            let rival =
                self.against.iter().flat_map(|other| [Some(other.clone()), Model::file_of(other)]);
            check_output(
                path,
                "--html",
                self.judged.inputs(&gold).into_iter().chain(rival.flatten()),
            )?;
        }
        let Findings { title, system, tables, mut object } = match &self.against {
            _ if self.list => return self.list(&gold, common, out),
            _ if self.suspects => self.suspects(&gold, common)?,
            Some(other) => self.comparison(other, &gold, common)?,
            None => self.analysis(&gold, common)?,
        };
        if let Some(path) = &self.html {
            let (pairs, model) = (system.pairs(&gold), system.model.as_ref());
            let report = score::html_report(&title, &tables, &pairs, &gold.locations, model);
            write_atomically(path, report.as_bytes())?;
        }
        // A table with no sites is no ranking, and stays whole.
        let shortened = |table: &Table| match table.rows.iter().any(|row| !row.sites.is_empty()) {
            true => table.top(self.top).located(|at| gold.locations[at].clone()),
            false => table.clone(),
        };
        let tables: Vec<_> = tables.iter().map(shortened).collect();
        if common.json {
            object["tables"] = tables.iter().map(Table::to_json).collect();
            out.json(&object)?;
        } else {
            out.line(format_args!("{title}\n"))?;
            out.tables(tables.iter().filter(|table| !table.rows.is_empty()))?;
            if tables.iter().all(|table| table.rows.is_empty()) {
                out.line("None were found.")?;
            }
        }
        Ok(Status::Done)
    }

    fn analysis(&self, gold: &Gold, common: &Common) -> Result<Findings> {
        let system = self.judged.system(gold, common)?;
        let pairs = system.pairs(gold);
        let Analysis { score, errors, mut tables, incomparable } =
            score::analyse(&pairs, system.model.as_ref());
        if let Some(&first) = incomparable.first() {
            let (count, first) = (counted(incomparable.len(), "sentence"), &gold.locations[first]);
            warn(format_args!(
                "note: no classes for {count} without a prediction of the same tokens; the first is {first}"
            ));
        }
        let figures = figures(&score, gold.kind());
        let mut object = figures_json(&figures);
        object["classes"] = tables[0].rows_json();
        for class in object["classes"]
            .as_array_mut()
            .into_iter()
            .flatten()
            .filter(|class| class["brackets"].is_null())
        {
            class["brackets"] = class["errors"].clone();
        }
        tables.insert(0, figures_table("Scores", &figures));
        tables.extend(EmptyScore::of_pairs(&pairs).iter().flat_map(EmptyScore::tables));
        if let Some(model) = system.model.as_ref().filter(|_| self.why) {
            tables.extend(score::blame(model, &pairs, &Bar::new())?);
        }
        let title =
            format!("{}: {}", system.name, counted(errors.iter().map(Vec::len).sum(), "error"));
        Ok(Findings { title, system, tables, object })
    }

    fn comparison(&self, other: &Path, gold: &Gold, common: &Common) -> Result<Findings> {
        // A parser's output may have a model's name. Any other file or folder of that name is
        // passed over.
        let holds_analyses = || {
            let reading = read_paths(&[other.to_owned()], common.read_options(), |_| false);
            let is_analysed =
                |document: &Document| document.format().kind() != AnnotationKind::Words;
            reading.is_ok_and(|reading| reading.documents.iter().any(is_analysed))
        };
        let may_be_model =
            if find_listing(other).is_some() { !holds_analyses() } else { other.is_file() };
        let second = match may_be_model.then(|| Model::open(other)) {
            None | Some(Err(ModelError::NotAModel(_))) => {
                self.judged.of_file(other, gold, common)?
            }
            Some(model) => {
                self.judged.of_model(model?.loaded(&super::progress::Bar::new())?, gold)?
            }
        };
        let first = self.judged.system(gold, common)?;
        let comparison = score::compare(&first.pairs(gold), &second.pairs(gold));
        let [before, after] =
            comparison.scores.map(|score| figures_json(&figures(&score, gold.kind())));
        let object = json!({
            "first": before,
            "second": after,
            "difference": comparison.difference,
            "interval": comparison.interval,
            "p_value": comparison.p_value,
        });
        let title = format!("{} to {}, {}", first.name, second.name, comparison.summary());
        Ok(Findings { title, system: second, tables: comparison.tables, object })
    }

    fn suspects(&self, gold: &Gold, common: &Common) -> Result<Findings> {
        let sentences = gold.annotations();
        let mut tables = vec![score::inconsistencies(&sentences)];
        let mut predictions = vec![None; sentences.len()];
        if let Some(folds) = self.judged.folds {
            let training =
                self.judged.training.options(self.judged.model.grammar.as_deref(), common)?;
            let bar = Bar::new();
            let predict =
                |model: &Model, part: &[&Annotation]| self.judged.predict(model, part, &bar);
            let queue;
            (queue, predictions) = score::suspects(&sentences, folds, &training, &bar, predict)?;
            tables.insert(0, queue);
        } else {
            warn("note: with --folds K, the places where a model firmly objects are ranked too");
        }
        let title = format!("Suspect places in {}", counted(sentences.len(), "sentence"));
        Ok(Findings {
            title,
            system: System::of_predictions(String::new(), gold, predictions),
            tables,
            object: json!({}),
        })
    }

    fn list(&self, gold: &Gold, common: &Common, out: &mut Output) -> Result<Status> {
        let system = self.judged.system(gold, common)?;
        let model =
            self.why.then(|| system.model.as_ref().context("--why needs a model")).transpose()?;
        let entry =
            |(pair, location): (&Pair, &String)| listing(*pair, location, model, common.json);
        for entry in
            system.pairs(gold).par_iter().zip(&gold.locations).filter_map(entry).collect::<Vec<_>>()
        {
            if common.json { out.data(entry + "\n") } else { out.line(entry) }?;
        }
        Ok(Status::Done)
    }
}

/// A sentence's errors, if it has any, and with a model the decisions that went astray.
fn listing(
    (gold, predicted): Pair,
    location: &str,
    model: Option<&Model>,
    is_json: bool,
) -> Option<String> {
    let errors = Some(score::errors(gold, predicted?)).filter(|errors| !errors.is_empty())?;
    let why = model.and_then(|model| score::why_not_gold(model, gold, predicted?));
    if is_json {
        let error = |ErrorFound { class, brackets, words, description }: &ErrorFound| json!({ "name": class.name(), "brackets": brackets, "start": words.start, "end": words.end, "repair": description });
        let mut object =
            json!({ "where": location, "errors": errors.iter().map(error).collect::<Value>() });
        if let Some(why) = why {
            object["at_fault"] = json!(if why.is_search_error() { "search" } else { "model" });
            object["first_astray"] = decision_json(&why.astray[0].0);
        }
        return Some(object.to_string());
    }
    let errors: String = errors
        .iter()
        .map(|error| format!("  {}: {}\n", error.class.name(), error.description))
        .collect();
    let why = why.zip(model).zip(predicted).map_or(String::new(), |((why, model), predicted)| {
        let panels = errors_told(model, gold, predicted, PANELS_LISTED);
        format!("  {}\n{}", why.diagnosis(), panels.iter().map(to_text).collect::<String>())
    });
    Some(format!("{location}: {}\n{errors}{why}", gold.words().join(" ")))
}
