//! `eval`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::options::{Common, read_file};
use super::output::{Output, warn};
use super::systems::{Gold, Judged, System, read_predicted};
use super::{Status, eval_ud, evalb};
use crate::score::{Cell, EmptyScore, Parameters, Score, Table, UdScore, percent};
use crate::treebank::AnnotationKind;

#[derive(Args)]
pub struct Arguments {
    /// An evalb parameter file, in place of the settings of COLLINS.prm
    #[arg(long, value_name = "FILE")]
    params: Option<PathBuf>,
    /// Print evalb's own report, by evalb's own rules
    #[arg(long, conflicts_with = "json")]
    evalb: bool,
    #[command(flatten)]
    judged: Judged,
}

/// A figure, with its key in JSON and its name for people.
pub type Figure = (&'static str, &'static str, Cell);

fn percentage(key: &'static str, name: &'static str, value: f64) -> Figure {
    (key, name, Cell::Figure(value, 2))
}

/// The figures that mean something for a kind of annotation.
pub fn figures(score: &Score, kind: AnnotationKind) -> Vec<Figure> {
    let mut figures = vec![
        ("sentences", "sentences", score.sentences.into()),
        ("missing", "without a prediction", score.missing.into()),
    ];
    if kind == AnnotationKind::Phrases {
        figures.push(percentage("f1", "F1", score.brackets.f1()));
        figures.push(percentage("precision", "precision", score.brackets.precision()));
        figures.push(percentage("recall", "recall", score.brackets.recall()));
    } else if kind == AnnotationKind::Dependencies {
        figures.push(percentage("uas", "UAS", score.heads.f1()));
        figures.push(percentage("las", "LAS", score.links.f1()));
    }
    figures.push(percentage("exact", "exact match", score.exact_match()));
    figures.push(percentage("tagging", "tagging", score.tags.recall()));
    figures
}

/// The figures of UD's scorer, but for UAS and LAS, which all dependencies have.
fn ud_figures(score: &UdScore) -> [Figure; 10] {
    [
        ("tokens", "tokens", score.tokens),
        ("sentence_splits", "sentence splits", score.sentences),
        ("words", "words", score.words),
        ("upos", "UPOS", score.upos),
        ("xpos", "XPOS", score.xpos),
        ("ufeats", "features", score.ufeats),
        ("lemmas", "lemmas", score.lemmas),
        ("clas", "CLAS", score.clas),
        ("mlas", "MLAS", score.mlas),
        ("blex", "BLEX", score.blex),
    ]
    .map(|(key, name, counts)| percentage(key, name, counts.f1()))
}

pub fn figures_json(figures: &[Figure]) -> Value {
    Value::Object(
        figures.iter().map(|(key, _, cell)| ((*key).to_owned(), cell.to_json())).collect(),
    )
}

pub fn figures_table(title: &str, figures: &[Figure]) -> Table {
    let mut table = Table::new(title, ["measure", "score"]);
    figures.iter().for_each(|(_, name, cell)| table.push([(*name).into(), cell.clone()]));
    table
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let parameters =
            self.params.as_deref().map(|path| self.parameters(path, common)).transpose()?;
        let parameters = parameters.as_ref().unwrap_or(Parameters::collins());
        if self.evalb {
            return evalb::run(&self.judged, parameters, common, out);
        }
        let gold = self.judged.gold(common)?;
        let (system, ud_score) = self.system(&gold, common)?;
        let pairs = system.pairs(&gold);
        let score = match &ud_score {
            Some(score) => score.summary(),
            None => pairs
                .par_iter()
                .map(|&(gold, predicted)| Score::with(gold, predicted, parameters))
                .sum(),
        };
        let mut figures = figures(&score, gold.kind());
        figures.extend(ud_score.iter().flat_map(ud_figures));
        let mut tables = Vec::new();
        if let Some(empties) = EmptyScore::of_pairs(&pairs) {
            let measures = [
                ("empty_nodes", "empty nodes", empties.nodes.overall()),
                ("with_antecedents", "with antecedents", empties.with_antecedents.overall()),
                ("function_tags", "function tags", empties.function_tags.overall()),
            ];
            let measures =
                measures.into_iter().filter(|(.., counts)| counts.gold + counts.predicted > 0);
            for ((key, name, counts), table) in measures.zip(empties.tables()) {
                figures.push(percentage(key, name, counts.f1()));
                tables.push((format!("{key}_by_kind"), table));
            }
        }
        let System { proofs, fallbacks, calibration, .. } = &system;
        if !proofs.is_empty() {
            let proved = proofs.iter().filter(|&&is_proved| is_proved).count();
            figures.push(percentage("proved_best", "proved best", percent(proved, proofs.len())));
        }
        if *fallbacks > 0 {
            figures.push(("fallbacks", "parsed without the grammar", (*fallbacks).into()));
        }
        if let Some(error) = calibration.expected_error() {
            figures.push(percentage("calibration_error", "calibration error", error));
            tables.push(("calibration".to_owned(), calibration.table()));
        }

        if common.json {
            let mut object = figures_json(&figures);
            tables.iter().for_each(|(key, table)| object[key.as_str()] = table.rows_json());
            object["system"] = json!(system.name);
            out.json(&object)?;
        } else {
            out.tables([&figures_table(&system.name, &figures)])?;
            out.tables(tables.iter().map(|(_, table)| table))?;
        }
        Ok(Status::Done)
    }

    /// evalb goes on after a line that it cannot use, so `--evalb` only warns of one.
    fn parameters(&self, path: &Path, common: &Common) -> Result<Parameters> {
        read_file(path, common.encoding, |text| {
            if !self.evalb {
                return Parameters::parse(text);
            }
            let (parameters, faults) = Parameters::read_as_evalb(text);
            faults.iter().for_each(|fault| warn(fault.located(path)));
            Ok(parameters)
        })
    }

    /// The system, with UD's scores if it answers in CoNLL-U. A parser's CoNLL-U is not paired with
    /// the gold sentence by sentence, so that system has only a name.
    fn system(&self, gold: &Gold, common: &Common) -> Result<(System, Option<UdScore>)> {
        if !eval_ud::are_conllu(&gold.sentences) {
            return Ok((self.judged.system(gold, common)?, None));
        }
        let Some(path) = &self.judged.predicted else {
            let system = self.judged.system(gold, common)?;
            // A tagger's answers have no rows to score.
            let has_rows = eval_ud::are_conllu(system.annotations.iter().flatten());
            let score = has_rows.then(|| eval_ud::of_system(gold, &system));
            return Ok((system, score));
        };
        let (name, documents) = (path.display().to_string(), read_predicted(path, common)?);
        Ok(match eval_ud::of_files(gold, &name, &documents)? {
            Some(score) => (System { name, ..System::default() }, Some(score)),
            None => (self.judged.of_documents(name, documents, gold)?, None),
        })
    }
}
