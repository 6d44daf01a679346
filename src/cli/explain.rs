//! `explain`.

use std::sync::Arc;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::filter::{Answer, Filter, InputKind, Item};
use super::options::Common;
use super::output::Output;
use super::parse::empty_json;
use crate::formats::Format;
use crate::learn::{Decision, Explanation};
use crate::model::{Model, ModelError, PredictOptions};
use crate::treebank::{Annotation, AnnotationKind};
use crate::why::{Pairing, Panel, Replay, to_text};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    filter: Filter,
    /// Replay a treebank's own annotation, in place of the model's prediction
    #[arg(long)]
    gold: bool,
    /// Show only the decisions whose choice has less than this probability
    #[arg(long, value_name = "P")]
    below: Option<f32>,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let options =
            self.filter.model.predict_options(self.filter.input == Some(InputKind::Tagged));
        let answer = Explanations {
            options,
            replays_gold: self.gold,
            below: self.below,
            is_json: common.json,
        };
        self.filter.run(answer, common, out)
    }
}

struct Explanations {
    options: PredictOptions,
    replays_gold: bool,
    below: Option<f32>,
    is_json: bool,
}

impl Answer for Explanations {
    fn answer(
        &self,
        model: &Model,
        item: &Item,
        sentence: &Annotation,
    ) -> Result<String, ModelError> {
        if self.replays_gold && sentence.is_unanalysed() {
            return Err(ModelError::Unsuited(
                "--gold needs a treebank, and this is plain text".to_owned(),
            ));
        }
        let sentence = model.respelled(sentence);
        let predicted = match model.provenance().kind {
            _ if self.replays_gold => Vec::new(),
            AnnotationKind::Tagged => model.tag(&sentence.words(), 1)?,
            _ => model.parse(&sentence, &self.options)?,
        };
        let analysis = predicted.first().map_or(&*sentence, |best| &best.annotation);
        let text = Format::of(analysis).write_sentence(analysis);
        let is_listed = |probability: f32| self.below.is_none_or(|below| probability < below);
        if self.is_json {
            let decisions = model.explain(analysis);
            let listed = decisions.iter().filter(|decision| is_listed(decision.standing().0));
            let decisions: Value = listed.map(decision_json).collect();
            return Ok(format!(
                "{}\n",
                json!({ "line": item.line, "tree": text, "decisions": decisions })
            ));
        }
        let replay = |annotation: &Annotation| Replay::new(model, Arc::new(annotation.clone()));
        let parsed = predicted.first().map(|best| replay(&best.annotation));
        let gold = (sentence.kind() == analysis.kind() && !sentence.is_unanalysed())
            .then(|| replay(&sentence));
        let (gold, parsed) = (gold.as_ref(), parsed.as_ref());
        let mut cases = Pairing { model, gold, parsed, is_models_best: true }.all_cases();
        cases.retain(|case| is_listed(case.lead().decision.standing().0));
        let panels = cases.into_iter().map(|case| to_text(&Panel::new(case, 0)));
        Ok(format!("{text}\n{}\n", panels.collect::<String>()))
    }

    fn placeholder(&self, _: &Item, cause: Option<&str>) -> String {
        if self.is_json { empty_json("decisions", cause) } else { "\n".to_owned() }
    }
}

pub fn decision_json(decision: &Decision) -> Value {
    let Explanation { chosen, choices, evidence } = decision.explain();
    let classifier = decision.event().map(|(classifier, ..)| classifier.name());
    let mut object = json!({
        "title": decision.title,
        "subject": decision.subject(),
        "classifier": classifier,
        "chosen": chosen,
        "choices": choices,
        "evidence": evidence,
    });
    if let Some(probability) = decision.advice {
        object["adviser_probability"] = json!(probability);
    }
    object
}
