//! Why a choice was made: the path down a tree, or each question's share in an ensemble's odds.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::boost::Ensemble;
use super::classifier::Body;
use super::decision::Asked;
use super::{Cut, DecisionTree, Question, Schema, TreeNodeId};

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
    /// The value that it was asked of.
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
fn as_flags_take_it<S: Serializer>(place: &Option<(usize, TreeNodeId)>, out: S) -> Result<S::Ok, S::Error> {
    place.map(|(tree, node)| BTreeMap::from([("tree", tree + 1), ("node", node.index())])).serialize(out)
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

/// A decision's choices and the questions behind them. It serialises as in `treebench explain --json`.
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

pub(super) fn explain(asked: &Asked) -> Explanation {
    let probabilities = asked.probabilities();
    let choice = |index: u16| Choice {
        name: asked.name(index).to_owned(),
        probability: probabilities.get(usize::from(index)).copied().unwrap_or(0.0),
    };
    let mut order: Vec<u16> =
        (0..).zip(&probabilities).filter(|&(_, &p)| p > 0.0).map(|(index, _)| index).collect();
    order.sort_by(|&a, &b| probabilities[usize::from(b)].total_cmp(&probabilities[usize::from(a)]));
    // For a choice that the model lacks, all that can be shown is why it prefers its own.
    let known = usize::from(asked.chosen) < probabilities.len();
    let chosen = if known { asked.chosen } else { order.first().copied().unwrap_or(0) };
    let rival = order.iter().copied().find(|&other| other != chosen).unwrap_or(chosen);
    let mut ledger = Ledger { asked, chosen, rival, start: 0.0, entries: BTreeMap::new() };
    let evidence = match asked.classifier.body() {
        Body::Trees(trees) if trees.len() == 1 => {
            path(&trees[0].1, asked.classifier.schema(), &asked.rows, chosen)
        }
        Body::Trees(trees) => {
            ledger.add_votes(trees);
            ledger.into_evidence()
        }
        Body::Boosted(ensemble) => {
            ledger.add_scores(ensemble);
            ledger.into_evidence()
        }
    };
    Explanation { chosen: choice(asked.chosen), choices: order.into_iter().map(choice).collect(), evidence }
}

fn pruned_path(tree: &DecisionTree, row: &[u16]) -> Vec<TreeNodeId> {
    let mut path: Vec<_> = tree.branches().path(row).collect();
    path.truncate(path.iter().position(|node| tree.asked(node.index()).is_none()).map_or(0, |leaf| leaf + 1));
    path
}

fn path(tree: &DecisionTree, schema: &Schema, row: &[u16], chosen: u16) -> Evidence {
    let path = pruned_path(tree, row);
    let step = |depth: usize| {
        let question = &tree.asked(path[depth].index())?.question;
        let value = row[usize::from(question.feature)];
        Some(Step {
            node: path[depth],
            question: question.describe(schema, Some(value)),
            answer: question.answer(row),
            value: schema.features[usize::from(question.feature)].values.describe(value),
            events: tree.events(path[depth + 1].index()).round() as u64,
            probability: tree.estimate(&path[..depth + 2])[usize::from(chosen)],
        })
    };
    let pruned = path.last().and_then(|leaf| {
        let question = tree.branches().split(leaf.index())?.question.describe(schema, None);
        Some(PrunedQuestion { question, cut: tree.cut(leaf.index())? })
    });
    Evidence::Path { steps: (0..path.len()).filter_map(step).collect(), pruned }
}

/// One question's move of the margin.
#[derive(Clone, Copy)]
struct Move<'a> {
    question: &'a Question,
    place: (usize, TreeNodeId),
    /// The choice whose row answered.
    of: u16,
    events: f32,
    amount: f32,
}

/// Credits each step's change in the expected margin to the feature that it asked about.
struct Ledger<'a> {
    asked: &'a Asked,
    chosen: u16,
    rival: u16,
    start: f32,
    /// For each feature, its total and its largest moves for and against.
    entries: BTreeMap<u16, (f32, [Move<'a>; 2])>,
}

impl<'a> Ledger<'a> {
    fn add(&mut self, step: Move<'a>) {
        let (total, [most, least]) = self.entries.entry(step.question.feature).or_insert((0.0, [step; 2]));
        *total += step.amount;
        if step.amount > most.amount {
            *most = step;
        } else if step.amount < least.amount {
            *least = step;
        }
    }

    fn add_votes(&mut self, trees: &'a [(f32, DecisionTree)]) {
        let (chosen, rival) = (usize::from(self.chosen), usize::from(self.rival));
        for (index, (vote, tree)) in trees.iter().enumerate() {
            let path = pruned_path(tree, &self.asked.rows);
            let lead = |depth: usize| {
                let estimate = tree.estimate(&path[..=depth]);
                vote * (estimate[chosen] - estimate[rival])
            };
            self.start += lead(0);
            for (depth, &node) in path.iter().enumerate() {
                let Some(split) = tree.asked(node.index()) else { continue };
                let (events, amount) = (tree.events(path[depth + 1].index()), lead(depth + 1) - lead(depth));
                self.add(Move {
                    question: &split.question,
                    place: (index, node),
                    of: self.chosen,
                    events,
                    amount,
                });
            }
        }
    }

    fn add_scores(&mut self, ensemble: &'a Ensemble) {
        let (asked, schema) = (self.asked, self.asked.classifier.schema());
        let mut trees_used = vec![0; asked.rows.len() / schema.features.len().max(1)];
        let mut scores = vec![0.0; trees_used.len() * schema.outputs()];
        ensemble.score(schema, &asked.rows, &mut scores, |row, trees| trees_used[row] += trees);
        let (chosen, rival) = (usize::from(self.chosen), usize::from(self.rival));
        if !asked.is_ranking() {
            self.start = ensemble.start[chosen] - ensemble.start[rival];
            let lead = |scores: &[i8]| i32::from(scores[chosen]) - i32::from(scores[rival]);
            self.add_row(ensemble, self.chosen, trees_used[0], lead);
        } else if chosen != rival {
            self.add_row(ensemble, self.chosen, trees_used[chosen], |scores| i32::from(scores[0]));
            self.add_row(ensemble, self.rival, trees_used[rival], |scores| -i32::from(scores[0]));
        }
    }

    fn add_row(&mut self, ensemble: &'a Ensemble, of: u16, trees: usize, lead: impl Fn(&[i8]) -> i32) {
        let Some(row) = self.asked.row(of) else { return };
        for (index, tree) in ensemble.trees[..trees].iter().enumerate() {
            let means = tree.node_means(&lead);
            self.start += means[0].1;
            for node in tree.branches.path(row) {
                let Some(split) = tree.branches.split(node.index()) else { continue };
                let (events, after) = means[split.child(split.question.answer(row)).index()];
                let amount = after - means[node.index()].1;
                self.add(Move { question: &split.question, place: (index, node), of, events, amount });
            }
        }
    }

    fn into_evidence(self) -> Evidence {
        let schema = self.asked.classifier.schema();
        let share = |(&feature, &(amount, [most, least])): (&u16, &(f32, [Move; 2]))| {
            let telling = if amount >= 0.0 { most } else { least };
            let value_of = |choice| self.asked.row(choice).map_or(0, |row| row[usize::from(feature)]);
            let (own, rivals) = (value_of(self.chosen), value_of(self.rival));
            let feature = &schema.features[usize::from(feature)];
            let mut fact = feature.statement(own);
            if own != rivals {
                fact +=
                    &format!(" (for {}: {})", self.asked.name(self.rival), feature.values.describe(rivals));
            }
            Share {
                fact,
                question: telling.question.describe(schema, Some(value_of(telling.of))),
                answer: telling.question.test.passes(value_of(telling.of)),
                place: Some(telling.place),
                events: telling.events.round() as u64,
                amount,
            }
        };
        let mut shares: Vec<Share> =
            self.entries.iter().map(share).filter(|share| share.amount != 0.0).collect();
        shares.sort_by(|a, b| b.amount.abs().total_cmp(&a.amount.abs()));
        let margin = self.start + shares.iter().map(|share| share.amount).sum::<f32>();
        Evidence::Shares { rival: self.asked.name(self.rival).to_owned(), start: self.start, margin, shares }
    }
}
