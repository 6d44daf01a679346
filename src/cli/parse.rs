//! `parse`.

use std::num::NonZeroUsize;
use std::sync::Once;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::filter::{Answer, Filter, InputKind, Item};
use super::options::{Common, Spelling};
use super::output::{Output, warn};
use crate::formats::{Format, GraphFormat, convert};
use crate::model::{Model, ModelError, PredictOptions, Prediction};
use crate::treebank::{Annotation, DependencyGraph};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    filter: Filter,
    /// Print the N likeliest parses of each sentence, up to 10,000, and then an empty line
    #[arg(long, value_name = "N", default_value = "1")]
    best: NonZeroUsize,
    /// Leave out empty nodes and function tags
    #[arg(long)]
    bare: bool,
    /// Keep a treebank's own tags
    #[arg(long)]
    gold_tags: bool,
    #[command(flatten)]
    spelling: Spelling,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let options = self
            .filter
            .model
            .predict_options(self.gold_tags || self.filter.input == Some(InputKind::Tagged));
        let options = PredictOptions {
            best: self.best.get(),
            bare: self.bare,
            convention: self.spelling.indices,
            ..options
        };
        self.filter.run(Parses { options, is_json: common.json }, common, out)
    }
}

struct Parses {
    options: PredictOptions,
    is_json: bool,
}

impl Answer for Parses {
    fn answer(
        &self,
        model: &Model,
        item: &Item,
        sentence: &Annotation,
    ) -> Result<String, ModelError> {
        let options = PredictOptions {
            convention: self.options.convention.or(item.convention),
            ..self.options.clone()
        };
        let mut parses = model.parse(sentence, &options)?;
        if matches!(item.format, Format::Conllu(_)) {
            parses = parses.into_iter().map(|parse| as_conllu(parse, sentence)).collect();
        }
        if let Some(reason) = parses.first().and_then(|best| best.fallback) {
            warn(format_args!(
                "{}:{}: parsed without the grammar: {reason}",
                item.path.display(),
                item.line
            ));
        }
        let Some(best) = parses.first() else { return Ok(self.placeholder(item, None)) };
        if self.is_json {
            let parses: Value = parses.iter().map(|parse| parse_json(parse, item)).collect();
            return Ok(format!("{}\n", json!({ "parses": parses })));
        }
        let is_conllu = matches!(Format::of(&best.annotation), Format::Conllu(_));
        let ending = if is_conllu { "\n\n" } else { "\n" };
        let text: String =
            parses.iter().map(|parse| written(&parse.annotation, item) + ending).collect();
        Ok(if self.options.best > 1 && best.annotation.phrases().is_some() {
            text + "\n"
        } else {
            text
        })
    }

    fn frame(&self, format: Format) -> [&'static str; 2] {
        match format {
            Format::Graph(format @ GraphFormat::Tiger) if !self.is_json => format.frame(),
            _ => ["", ""],
        }
    }

    fn placeholder(&self, item: &Item, cause: Option<&str>) -> String {
        match item.format {
            _ if self.is_json => empty_json("parses", cause),
            Format::Bunsetsu(_) => format!(";; {}\nEOS\n", cause.unwrap_or("no words")),
            _ => "\n".to_owned(),
        }
    }
}

/// A parse of a CoNLL-U sentence, with the input's words and MISC but none of its enhanced links.
fn as_conllu(mut parse: Prediction, input: &Annotation) -> Prediction {
    static NOTE: Once = Once::new();
    let graph = match (parse.annotation, input.dependencies()) {
        (Annotation::Dependencies(graph), _) => graph,
        (tree, given) => {
            NOTE.call_once(|| {
                warn("note: the model parses phrases, so heads come from the head table and relations are `dep`; \
                    `treebench train` makes a dependency parser from CoNLL-U");
            });
            parse.confidences.clear();
            given
                .into_iter()
                .fold(convert::word_dependencies(&tree), DependencyGraph::with_words_of)
        }
    };
    Prediction { annotation: Annotation::Dependencies(graph.without_enhanced()), ..parse }
}

/// A parse in its input's format, with the input's comments.
fn written(parse: &Annotation, item: &Item) -> String {
    let write = if item.is_as_written { Format::write_parse } else { Format::write_from };
    write(item.format.suiting(parse), parse, &item.source, item.format)
}

fn parse_json(parse: &Prediction, item: &Item) -> Value {
    let tree = match item.format {
        Format::Graph(_) => parse.annotation.to_string(),
        _ => written(&parse.annotation, item),
    };
    let mut object = json!({ "tree": tree, "log_probability": parse.log_probability });
    if let Some(is_proved) = parse.is_proved_best {
        object["proved_best"] = is_proved.into();
    }
    if let Some(reason) = parse.fallback {
        object["fallback"] = reason.into();
    }
    let rounded = |confidence: f32| (f64::from(confidence) * 1e3).round() / 1e3;
    let known = parse
        .confidences
        .iter()
        .enumerate()
        .filter_map(|(at, confidence)| Some((at, rounded((*confidence)?))));
    let confidences: Vec<Value> = match parse.annotation.phrases() {
        Some(tree) => {
            let nodes: Vec<_> = tree.nodes().collect();
            let bracket = |(at, confidence): (usize, f64)| {
                let (node, span) = nodes
                    .get(at)
                    .filter(|&&node| tree.is_phrase(node))
                    .map(|&node| (node, tree.span(node)))?;
                Some(
                    json!({ "label": tree.text(node), "start": span.start, "end": span.end, "confidence": confidence }),
                )
            };
            known.filter_map(bracket).collect()
        }
        None => known
            .map(|(at, confidence)| json!({ "unit": at + 1, "confidence": confidence }))
            .collect(),
    };
    if !confidences.is_empty() {
        object["confidences"] = confidences.into();
    }
    object
}

/// An empty list under `key`, with the reason if there is one.
pub fn empty_json(key: &str, cause: Option<&str>) -> String {
    let mut object = json!({ key: [] });
    if let Some(cause) = cause {
        object["error"] = cause.into();
    }
    format!("{object}\n")
}
