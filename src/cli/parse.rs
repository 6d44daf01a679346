//! `parse` and `tag`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::filter::{Answer, Filter, InputKind, Item, respelled};
use super::options::{Common, ModelChoice, Spelling};
use super::output::{Output, warn};
use crate::formats::{Format, tagged};
use crate::model::{Model, ModelError, PredictOptions, Prediction};
use crate::treebank::dependency::{Extras, UnitKind};
use crate::treebank::{Annotation, TaggedWord};

#[derive(Args)]
pub struct ParseArguments {
    /// Text or treebanks [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What each line holds, in place of guessing. The tags of `tagged` are kept
    #[arg(long, value_name = "KIND")]
    input: Option<InputKind>,
    /// Print the N likeliest parses of each sentence, and then an empty line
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
    #[command(flatten)]
    model: ModelChoice,
}

impl ParseArguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let options = self.model.predict_options(self.gold_tags || self.input == Some(InputKind::Tagged));
        let options = PredictOptions {
            best: self.best.get(),
            bare: self.bare,
            convention: self.spelling.indices,
            ..options
        };
        let filter = Filter { paths: self.paths, input: self.input, model: &self.model, common };
        filter.run(Parses { options, is_json: common.json }, out)
    }
}

struct Parses {
    options: PredictOptions,
    is_json: bool,
}

impl Answer for Parses {
    fn answer(&self, model: &Model, item: &Item, sentence: &Annotation) -> Result<String, ModelError> {
        let options = PredictOptions {
            convention: self.options.convention.or(item.convention),
            ..self.options.clone()
        };
        let parses = model.parse(&respelled(sentence, model), &options)?;
        if let Some(reason) = parses.first().and_then(|best| best.fallback) {
            warn(format_args!("{}:{}: parsed without the grammar: {reason}", item.path.display(), item.line));
        }
        let Some(best) = parses.first() else { return Ok(self.placeholder(item, None)) };
        if self.is_json {
            let parses: Value = parses.iter().map(|parse| parse_json(parse, item, sentence)).collect();
            return Ok(format!("{}\n", json!({ "parses": parses })));
        }
        let is_conllu = matches!(Format::of(&best.annotation), Format::Conllu(_));
        let ending = if is_conllu { "\n\n" } else { "\n" };
        let text: String =
            parses.iter().map(|parse| written(&parse.annotation, item, sentence) + ending).collect();
        Ok(if self.options.best > 1 && best.annotation.phrases().is_some() { text + "\n" } else { text })
    }

    fn placeholder(&self, item: &Item, cause: Option<&str>) -> String {
        match item.format {
            _ if self.is_json => empty_json("parses", cause),
            Format::Bunsetsu(_) => format!(";; {}\nEOS\n", cause.unwrap_or("no words")),
            _ => "\n".to_owned(),
        }
    }
}

/// A parse in its input's format, with the input's comments and MISC but none of its enhanced links.
fn written(parse: &Annotation, item: &Item, input: &Annotation) -> String {
    let format = item.format.suiting(parse);
    match (parse, input) {
        (Annotation::Dependencies(graph), Annotation::Dependencies(given))
            if graph.kind() == UnitKind::Word =>
        {
            let misc = |unit| given.extras(unit).map_or(String::new(), |extras| extras.misc.clone());
            let extras =
                (0..graph.units().len()).map(|unit| Extras { enhanced: String::new(), misc: misc(unit) });
            let parse = Annotation::Dependencies(graph.clone().with_extras(extras.collect()));
            format.write_from(&parse, &item.source, item.format)
        }
        _ => format.write_from(parse, &item.source, item.format),
    }
}

fn parse_json(parse: &Prediction, item: &Item, input: &Annotation) -> Value {
    let mut object =
        json!({ "tree": written(&parse.annotation, item, input), "log_probability": parse.log_probability });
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
        None => known.map(|(at, confidence)| json!({ "unit": at + 1, "confidence": confidence })).collect(),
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

#[derive(Args)]
pub struct TagArguments {
    /// Text or treebanks [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What each line holds, in place of guessing
    #[arg(long, value_name = "KIND")]
    input: Option<InputKind>,
    /// Print the N likeliest taggings of each sentence, and then an empty line
    #[arg(long, value_name = "N", default_value = "1")]
    best: NonZeroUsize,
    #[command(flatten)]
    model: ModelChoice,
}

impl TagArguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let filter = Filter { paths: self.paths, input: self.input, model: &self.model, common };
        filter.run(Taggings { best: self.best.get(), is_json: common.json }, out)
    }
}

struct Taggings {
    best: usize,
    is_json: bool,
}

impl Answer for Taggings {
    fn answer(&self, model: &Model, item: &Item, sentence: &Annotation) -> Result<String, ModelError> {
        let known = respelled(sentence, model);
        // Tokens come out as they went in.
        let words = match item.format {
            Format::Text => known.words(),
            Format::Tokens => item.source.split_ascii_whitespace().collect(),
            _ => sentence.words(),
        };
        let tagged = |tagging: &Prediction| -> Vec<_> {
            let tags = tagging.annotation.tagged_words().into_iter().flatten();
            words.iter().zip(tags).map(|(word, tagged)| TaggedWord::new(*word, tagged.tag)).collect()
        };
        let taggings = model.tag(&known.words(), self.best)?;
        if self.is_json {
            let object = |tagging: &Prediction| {
                let tags: Vec<_> = tagged(tagging).into_iter().map(|word| word.tag).collect();
                json!({ "tags": tags, "log_probability": tagging.log_probability })
            };
            return Ok(format!(
                "{}\n",
                json!({ "words": words, "taggings": taggings.iter().map(object).collect::<Value>() })
            ));
        }
        let text: String =
            taggings.iter().map(|tagging| tagged::write(&tagged(tagging), '/') + "\n").collect();
        Ok(if self.best > 1 || text.is_empty() { text + "\n" } else { text })
    }

    fn placeholder(&self, _: &Item, cause: Option<&str>) -> String {
        if self.is_json { empty_json("taggings", cause) } else { "\n".to_owned() }
    }
}
