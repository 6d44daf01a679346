//! Why a choice was made: the path down a tree, or each question's share in an ensemble's odds.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::asked::Asked;
use super::classifier::Body;
use super::ledger::{Entry, Ledger};
use super::scene::Scene;
use super::{Cut, DecisionTree, TreeNodeId};
use crate::wording::Mood;

/// One thing that could have been chosen.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The class or candidate.
    pub name: String,
    /// From 0 to 1.
    pub probability: f32,
}

/// One question on a path.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    pub(crate) node: TreeNodeId,
    /// The question, as a sentence.
    pub question: String,
    /// Its answer here.
    pub answer: bool,
    /// The value that it was asked of, as a statement.
    pub value: String,
    /// The training events that gave the same answers so far.
    pub events: u64,
    /// The probability of the choice made, after this answer.
    pub probability: f32,
}

/// The question that a path would have gone on to, but for pruning.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PrunedQuestion {
    /// The question, as a sentence.
    pub question: String,
    pub(crate) cut: Cut,
}

/// What the questions about one feature did to the odds, over all the trees.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Share {
    /// The feature and its value, as a statement.
    pub fact: String,
    /// The single question about it that moved the odds most.
    pub question: String,
    /// That question's answer.
    pub answer: bool,
    /// The tree and node at which it was asked.
    #[serde(serialize_with = "as_flags_take_it")]
    pub(crate) place: Option<(usize, TreeNodeId)>,
    /// The training events that gave the same answers there.
    pub events: u64,
    /// Positive where it favours the choice made.
    pub amount: f32,
}

/// As `treebench model` takes `--tree` and `--node`, which count from 1 and from 0.
fn as_flags_take_it<S: Serializer>(
    place: &Option<(usize, TreeNodeId)>,
    out: S,
) -> Result<S::Ok, S::Error> {
    place
        .map(|(tree, node)| BTreeMap::from([("tree", tree + 1), ("node", node.index())]))
        .serialize(out)
}

/// The questions behind a decision.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Evidence {
    /// The walk down a single tree.
    #[non_exhaustive]
    Path {
        /// From the root down.
        steps: Vec<Step>,
        /// What pruning took from the end.
        pruned: Option<PrunedQuestion>,
    },
    /// `start` and the shares add up to `margin`: the lead of the choice made over its best rival,
    /// in nats for gradient boosting and in probability for AdaBoost.
    #[non_exhaustive]
    Shares {
        /// The likeliest other choice.
        rival: String,
        /// The lead before any question.
        start: f32,
        /// The lead after all of them.
        margin: f32,
        /// Largest first, for or against.
        shares: Vec<Share>,
    },
}

/// A decision's choices and the questions behind them. It serialises as in `treebench explain
/// --json`.
///
/// Questions and facts are for people to read, and their wording may change.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The choice that the analysis made, which need not be the likeliest.
    pub chosen: Choice,
    /// Every open choice, likeliest first.
    pub choices: Vec<Choice>,
    /// Why.
    pub evidence: Evidence,
}

pub(super) fn explain(asked: &Asked, scene: &dyn Scene) -> Explanation {
    let probabilities = asked.probabilities();
    let choice = |index: u16| Choice {
        name: asked.name(index).to_owned(),
        probability: probabilities.get(usize::from(index)).copied().unwrap_or(0.0),
    };
    let order = Asked::ranked(&probabilities);
    // For a choice that the model lacks, all that can be shown is why it prefers its own.
    let known = usize::from(asked.chosen) < probabilities.len();
    let chosen = if known { asked.chosen } else { order.first().copied().unwrap_or(0) };
    let rival = order.iter().copied().find(|&other| other != chosen).unwrap_or(chosen);
    let evidence = match asked.classifier.body() {
        Body::Trees(trees) if trees.len() == 1 => path(&trees[0].1, asked, chosen, scene),
        _ => shares(&Ledger::new(asked, chosen, rival), scene),
    };
    Explanation {
        chosen: choice(asked.chosen),
        choices: order.into_iter().map(choice).collect(),
        evidence,
    }
}

fn path(tree: &DecisionTree, asked: &Asked, chosen: u16, scene: &dyn Scene) -> Evidence {
    let (schema, row) = (asked.classifier.schema(), &asked.rows);
    let mentions = |place: &str| scene.mention(chosen, place);
    let path = tree.pruned_path(row);
    let step = |depth: usize| {
        let question = &tree.asked(path[depth].index())?.question;
        let feature = usize::from(question.feature);
        Some(Step {
            node: path[depth],
            question: question.describe(schema),
            answer: question.answer(row),
            value: schema.features[feature].say(row[feature], Mood::Statement, &mentions),
            events: tree.events(path[depth + 1].index()).round() as u64,
            probability: tree.estimate(&path[..depth + 2])[usize::from(chosen)],
        })
    };
    let pruned = path.last().and_then(|leaf| {
        let question = tree.branches().split(leaf.index())?.question.describe(schema);
        Some(PrunedQuestion { question, cut: tree.cut(leaf.index())? })
    });
    Evidence::Path { steps: (0..path.len()).filter_map(step).collect(), pruned }
}

fn shares(ledger: &Ledger, scene: &dyn Scene) -> Evidence {
    let (asked, schema) = (ledger.asked, ledger.asked.classifier.schema());
    let share = |(&feature, entry): (&u16, &Entry)| {
        let telling = entry.telling();
        let row = asked.row(telling.of)?;
        Some(Share {
            fact: ledger.fact(feature, scene),
            question: telling.question.describe(schema),
            answer: telling.question.answer(row),
            place: Some(telling.place),
            events: telling.events.round() as u64,
            amount: entry.total,
        })
    };
    let entries = ledger.entries.iter().filter(|(_, entry)| entry.total != 0.0);
    let mut shares: Vec<Share> = entries.filter_map(share).collect();
    shares.sort_by(|a, b| b.amount.abs().total_cmp(&a.amount.abs()));
    Evidence::Shares {
        rival: asked.name(ledger.rival).to_owned(),
        start: ledger.start,
        margin: ledger.margin(),
        shares,
    }
}
