//! `explain`.

use std::fmt::Write;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::filter::{Answer, Filter, InputKind, Item};
use super::options::Common;
use super::output::Output;
use super::parse::empty_json;
use crate::formats::Format;
use crate::learn::{Decision, Evidence, Explanation};
use crate::model::{Model, ModelError, PredictOptions};
use crate::treebank::{Annotation, AnnotationKind};

const CHOICES_SHOWN: usize = 4;
const SHARES_SHOWN: usize = 6;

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
        let options = self.filter.model.predict_options(self.filter.input == Some(InputKind::Tagged));
        let answer =
            Explanations { options, replays_gold: self.gold, below: self.below, is_json: common.json };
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
    fn answer(&self, model: &Model, item: &Item, sentence: &Annotation) -> Result<String, ModelError> {
        if self.replays_gold && sentence.kind() == AnnotationKind::Words {
            return Err(ModelError::Unsuited("--gold needs a treebank, and this is plain text".to_owned()));
        }
        let sentence = model.respelled(sentence);
        let predicted = match model.provenance().kind {
            _ if self.replays_gold => Vec::new(),
            AnnotationKind::Tagged => model.tag(&sentence.words(), 1)?,
            _ => model.parse(&sentence, &self.options)?,
        };
        let analysis = predicted.first().map_or(&*sentence, |best| &best.annotation);
        let text = Format::of(analysis).write_sentence(analysis);
        let mut decisions = model.explain(analysis);
        decisions.retain(|decision| self.below.is_none_or(|below| decision.standing().0 < below));
        if self.is_json {
            let decisions: Value = decisions.iter().map(decision_json).collect();
            return Ok(format!("{}\n", json!({ "line": item.line, "tree": text, "decisions": decisions })));
        }
        let decisions: String =
            decisions.iter().map(|decision| describe(&decision.title, &decision.explain())).collect();
        Ok(format!("{text}\n{decisions}\n"))
    }

    fn placeholder(&self, _: &Item, cause: Option<&str>) -> String {
        if self.is_json { empty_json("decisions", cause) } else { "\n".to_owned() }
    }
}

pub fn decision_json(decision: &Decision) -> Value {
    let Explanation { chosen, choices, evidence } = decision.explain();
    let classifier = decision.event().map(|(classifier, ..)| classifier.name());
    json!({
        "title": decision.title,
        "subject": decision.subject,
        "classifier": classifier,
        "chosen": chosen,
        "choices": choices,
        "evidence": evidence,
    })
}

/// A decision on one line, and its questions below it.
pub fn describe(title: &str, Explanation { chosen, choices, evidence }: &Explanation) -> String {
    let others = choices.iter().filter(|other| other.name != chosen.name && other.probability >= 0.005);
    let others: Vec<_> =
        others.take(CHOICES_SHOWN).map(|other| format!("{} {:.2}", other.name, other.probability)).collect();
    let others = if others.is_empty() { String::new() } else { format!("  (or {})", others.join(", ")) };
    let mut text = format!("  {title}: {} {:.2}{others}\n", chosen.name, chosen.probability);
    match evidence {
        Evidence::Path { steps, pruned } => {
            for step in steps {
                let answer = if step.answer { "yes" } else { "no" };
                _ = writeln!(
                    text,
                    "    {answer:3} {:8} events  {:.2}  {}",
                    step.events, step.probability, step.question
                );
            }
            if let Some(pruned) = pruned {
                _ = writeln!(text, "    pruned ({}): {}", pruned.cut, pruned.question);
            }
        }
        Evidence::Shares { rival, start, margin, shares } if *rival != chosen.name => {
            _ = writeln!(text, "    {margin:+6.2}  the lead over {rival}, of which");
            let (shown, rest) = shares.split_at(shares.len().min(SHARES_SHOWN));
            for share in shown {
                let answer = if share.answer { "yes" } else { "no" };
                _ = writeln!(
                    text,
                    "    {:+6.2}  {}  [{} {answer}]",
                    share.amount, share.fact, share.question
                );
            }
            let rest = start + rest.iter().map(|share| share.amount).sum::<f32>();
            _ = writeln!(text, "    {rest:+6.2}  the starting odds and all other questions");
        }
        Evidence::Shares { .. } => {}
    }
    text
}
