//! `model`.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::inputs::check_output;
use super::options::Common;
use super::output::{Output, warn};
use super::progress::Bar;
use super::pruning::PruningChoice;
use super::train::analysed;
use crate::learn::{Classifier, TreeNodeId, TreeView};
use crate::model::{Model, list_models, models_folder};
use crate::score::{Cell, Table, calibrated};
use crate::store::write_atomically;
use crate::wording::Task;
use crate::workbench::browser::Summary;
use crate::workbench::counted;

#[derive(Args)]
pub struct Arguments {
    /// A model file, or the name of a bundled or installed model [default: list them]
    #[arg(value_name = "M")]
    name: Option<PathBuf>,
    /// The same as M
    #[arg(long, short, value_name = "M", conflicts_with = "name", hide = true)]
    model: Option<PathBuf>,
    /// Show a tree of this classifier: as an outline, or with --dot or --json
    #[arg(long, value_name = "NAME")]
    classifier: Option<String>,
    /// Which tree of an ensemble, from 1 [default: 1]
    #[arg(long, value_name = "N")]
    tree: Option<NonZeroUsize>,
    /// How many questions deep to show the tree [default: 4]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Show only the path from the root to this node, by its number in the outline
    #[arg(long, value_name = "ID")]
    node: Option<usize>,
    /// Print the tree or path for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Rank the questions by importance, and list those that pruning removed altogether
    #[arg(long, conflicts_with_all = ["dot", "node"])]
    questions: bool,
    /// How many questions to list for each classifier
    #[arg(long, value_name = "N", default_value = "20")]
    top: usize,
    /// Print an `atr` parser's grammar, as --grammar reads it
    #[arg(long, conflicts_with_all = ["dot", "node", "questions", "classifier", "json"])]
    grammar: bool,
    #[command(flatten)]
    pruning: PruningChoice,
    /// Give the model's trees the adviser of this other model
    #[arg(long, value_name = "M", requires = "output")]
    adviser: Option<PathBuf>,
    /// Make a phrase parser's confidences match how often it is right on these held-out trees
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "output")]
    calibrate: Vec<PathBuf>,
    /// Save the model, pruned anew if --prune is given
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let shows_tree = self.classifier.is_some()
            || self.dot
            || self.tree.is_some()
            || self.depth.or(self.node).is_some();
        let Some(name) = self.name.as_ref().or(self.model.as_ref()) else {
            let needs_model = shows_tree
                || self.questions
                || self.grammar
                || self.output.is_some()
                || self.pruning.prune.is_some();
            ensure!(!needs_model, "name a model first; `treebench model` alone lists them");
            return list(common, out);
        };
        let mut model = Model::open(name)?;
        if let Some(path) = &self.output {
            let inputs = self.adviser.iter().chain([name]).filter_map(|own| Model::file_of(own));
            check_output(path, "--output", inputs.chain(self.calibrate.iter().cloned()))?;
        }
        if let Some(other) = &self.adviser {
            model = model.with_adviser_of(&Model::open(other)?)?;
        }
        if let Some(pruning) = self.pruning.pruning()? {
            let has_single =
                model.classifiers().iter().any(|classifier| classifier.decision_tree(0).is_some());
            ensure!(
                has_single,
                "model `{}` has only gradient-boosted trees, which --prune cannot cut",
                model.name()
            );
            model = model.pruned(pruning);
        }
        if !self.calibrate.is_empty() {
            let gold = analysed(common.open(&self.calibrate)?, false)?;
            model =
                calibrated(model, &Vec::from_iter(gold.iter().map(AsRef::as_ref)), &Bar::new())?;
        }
        if let Some(path) = &self.output {
            write_atomically(path, &model.to_bytes())?;
            warn(format_args!("saved {}", path.display()));
        }

        if self.grammar {
            let grammar = model.parser().and_then(|parser| parser.grammar());
            out.data(grammar.context("only a parser of recipe `atr` has a grammar")?.to_string())?;
        } else if self.questions {
            let tables: Vec<_> = self
                .chosen(&model)?
                .into_iter()
                .flat_map(|own| self.question_tables(own, common))
                .collect();
            match common.json {
                true => out.json(
                    &json!({ "tables": tables.iter().map(Table::to_json).collect::<Value>() }),
                )?,
                false => out.tables(&tables)?,
            }
        } else if shows_tree {
            self.show_tree(
                self.chosen(&model)?.first().context("the model has no trees")?,
                common,
                out,
            )?;
        } else if common.json {
            out.json(&summary(&model))?;
        } else {
            let provenance = model.provenance();
            let data = format!(
                "{} and {}",
                counted(provenance.sentences, "sentence"),
                counted(provenance.words, "word")
            );
            let adapted = match provenance.adapted {
                0 => String::new(),
                count => format!(", of which it was adapted to {}", counted(count, "sentence")),
            };
            let encoder =
                model.encoder().map(|own| format!(", advised by {}", own.identity().name));
            let advised = encoder.unwrap_or_default();
            out.line(format_args!(
                "{}: recipe {}, trained on {data}{adapted}{advised}\n",
                model.name(),
                provenance.recipe.name()
            ))?;
            for classifier in model.classifiers() {
                out.line(description(classifier))?;
            }
            out.tables([&classifiers_table(&model)])?;
        }
        Ok(Status::Done)
    }

    /// The classifier that was named, or all.
    fn chosen<'a>(&self, model: &'a Model) -> Result<Vec<&'a Classifier>> {
        let all = model.classifiers();
        let Some(name) = &self.classifier else { return Ok(all) };
        let names =
            || all.iter().map(|own| format!("`{}`", own.name())).collect::<Vec<_>>().join(", ");
        let found = all.iter().find(|own| own.name() == name);
        Ok(vec![found.with_context(|| {
            format!("the model has no classifier `{name}`; --classifier takes {}", names())
        })?])
    }

    fn question_tables(&self, classifier: &Classifier, common: &Common) -> Vec<Table> {
        let name = if common.json { classifier.name().to_owned() } else { heading(classifier) };
        let mut kept = Table::new(
            format!("{name}: questions by importance"),
            ["importance", "asked", "pruned", "question"],
        );
        let mut removed = Table {
            title: format!("{name}: questions that pruning removed altogether"),
            ..kept.clone()
        };
        for usage in classifier.question_uses() {
            let (table, share) = if usage.asked > 0 {
                (&mut kept, usage.importance)
            } else {
                (&mut removed, usage.pruned_importance)
            };
            table.push([
                Cell::Figure(100.0 * f64::from(share), 2),
                usage.asked.into(),
                usage.pruned.into(),
                usage.text.into(),
            ]);
        }
        [kept, removed]
            .iter()
            .filter(|table| !table.rows.is_empty())
            .map(|table| table.top(self.top))
            .collect()
    }

    fn show_tree(&self, classifier: &Classifier, common: &Common, out: &mut Output) -> Result<()> {
        ensure!(
            classifier.tree_count() > 0,
            "`{}` has no trees, as it had nothing to learn",
            classifier.name()
        );
        let trees =
            || format!("--tree is at most {} for `{}`", classifier.tree_count(), classifier.name());
        let view =
            classifier.view(self.tree.map_or(0, |tree| tree.get() - 1)).with_context(trees)?;
        ensure!(
            self.node.is_none_or(|node| node < view.node_count()),
            "--node is below {} in this tree",
            view.node_count()
        );
        let nodes = self.node.map_or_else(
            || view.nodes_to_depth(self.depth.unwrap_or(4)),
            |node| view.path_to(TreeNodeId::new(node)),
        );
        if self.dot {
            return Ok(out.data(view.to_dot(&nodes))?);
        } else if common.json {
            return Ok(out.json(&view.to_json(&nodes))?);
        }
        let shown: BTreeSet<_> = nodes.iter().map(|node| node.index()).collect();
        let mut waiting = vec![(TreeNodeId::ROOT, 0, "")];
        while let Some((node, depth, answer)) = waiting.pop() {
            out.line(format_args!(
                "{:indent$}{answer}{}",
                "",
                outline(&view, node),
                indent = 2 * depth
            ))?;
            if let Some([yes, no]) = view.children(node) {
                let children = [(no, depth + 1, "no: "), (yes, depth + 1, "yes: ")];
                waiting.extend(
                    children.into_iter().filter(|(child, ..)| shown.contains(&child.index())),
                );
            }
        }
        Ok(())
    }
}

/// What a classifier decides, and the name that `--classifier` takes.
fn heading(classifier: &Classifier) -> String {
    format!("{} (`{}`)", Task::of(classifier.name()).title, classifier.name())
}

fn description(classifier: &Classifier) -> String {
    let summary = Summary::of(classifier);
    let asks = summary.asks_most.as_ref().map(|question| format!("  Asks most: {question}\n"));
    format!("{}\n{}  {}\n", heading(classifier), asks.unwrap_or_default(), summary.size())
}

fn outline(view: &TreeView, id: TreeNodeId) -> String {
    let node = view.node(id);
    let outcomes = view.leading_outcomes(&node);
    let question = node.question.map_or(String::new(), |question| format!("{question}  "));
    let pruned = if view.is_cut(id) || !view.is_kept(id) { "(pruned) " } else { "" };
    let reason = view.why_pruned(id).filter(|_| view.is_cut(id));
    format!(
        "{pruned}{question}[node {}, {}: {outcomes}]{}",
        id.index(),
        counted(node.events as usize, "training case"),
        reason.map_or(String::new(), |reason| format!("  {reason}"))
    )
}

fn classifiers_table(model: &Model) -> Table {
    let mut table =
        Table::new("Classifiers", ["name", "features", "trees", "nodes", "nodes grown"]);
    for own in model.classifiers() {
        let counts =
            [own.schema().features.len(), own.tree_count(), own.nodes(), own.nodes_grown()];
        table.push(std::iter::once(own.name().into()).chain(counts.map(Cell::from)));
    }
    table
}

pub fn summary(model: &Model) -> Value {
    let total =
        |count: fn(&Classifier) -> usize| model.classifiers().into_iter().map(count).sum::<usize>();
    let mut object = json!(model.provenance());
    object["name"] = json!(model.name());
    if let Some(encoder) = model.encoder() {
        object["encoder"] = json!(encoder.identity());
    }
    object["trees"] = json!(total(Classifier::tree_count));
    object["nodes"] = json!(total(Classifier::nodes));
    object["nodes_grown"] = json!(total(Classifier::nodes_grown));
    object["classifiers"] = classifiers_table(model).rows_json();
    object
}

fn list(common: &Common, out: &mut Output) -> Result<Status> {
    let mut table = Table::new("Models", ["name", "description"]);
    for listing in list_models() {
        let description =
            listing.path.map_or(listing.description, |path| path.display().to_string());
        table.push([listing.name.into(), description.into()]);
    }
    if common.json {
        out.json(&json!({ "models": table.rows_json() }))?;
    } else {
        out.tables([&table])?;
        if let Some(folder) = models_folder() {
            out.line(format_args!(
                "To install a model, save it as {}",
                folder.join("NAME.model").display()
            ))?;
        }
    }
    Ok(Status::Done)
}
