//! Why not gold? Replays the gold analysis through a model, and finds where the model left it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::analysis::Pair;
use super::errors::are_comparable;
use super::tally::unit_spans;
use super::{BATCH, ModelPlace, Row, Score, Site, Table};
use crate::learn::{Cancelled, Decision, Evidence, Progress, Subject, TreeNodeId};
use crate::model::Model;
use crate::treebank::{Annotation, NodeId};
use crate::wording::factor;

/// Stands for a choice that the model cannot make at all.
pub(super) const LEAST_PROBABILITY: f32 = 1e-9;

#[derive(Clone, Debug)]
pub struct WhyNotGold {
    /// The gold decisions that the prediction lacks and the model puts second or lower, in order,
    /// each with its words. If there are none, the first that the prediction lacks.
    /// A subject that is a node belongs to the bare gold tree.
    pub astray: Vec<(Decision, Range<usize>)>,
    pub gold_log_probability: f64,
    pub predicted_log_probability: f64,
}

impl WhyNotGold {
    /// The model likes the gold analysis better, so a wider search would have done better.
    pub fn is_search_error(&self) -> bool {
        self.gold_log_probability > self.predicted_log_probability + 1e-4
    }

    /// Who is at fault, as a sentence.
    pub fn diagnosis(&self) -> String {
        let lead = (self.predicted_log_probability - self.gold_log_probability).abs();
        let odds = factor(lead as f32);
        match self.is_search_error() {
            true => format!("The search is at fault: the model prefers gold (odds {odds})."),
            false => format!("The model is at fault: it prefers its own analysis (odds {odds})."),
        }
    }
}

/// A decision with the probability of its choice, and whether that was the likeliest.
type Replayed = (Decision, f32, bool);

/// The decisions that the search weighs. Empty nodes come after it, and a phrase parser chooses
/// among the tagger's tags by decisions of its own.
fn replay(model: &Model, analysis: &Annotation) -> Vec<Replayed> {
    let parser =
        model.parser().filter(|_| analysis.phrases().is_some()).map(|parser| parser.classifiers());
    let is_searched = |decision: &Decision| match (&parser, decision.event()) {
        (Some(classifiers), Some((own, ..))) => {
            classifiers.iter().any(|classifier| classifier.is(own))
        }
        (None, Some((own, ..))) => {
            model.dependency_parser().is_none_or(|parser| !parser.is_advised_by(own))
        }
        _ => true,
    };
    let weighed = |decision: Decision| {
        let (probability, is_best) = decision.standing();
        (decision, probability, is_best)
    };
    model.explain(analysis).into_iter().filter(is_searched).map(weighed).collect()
}

fn log_probability(decisions: &[Replayed]) -> f64 {
    decisions
        .iter()
        .map(|(_, probability, _)| f64::from(probability.max(LEAST_PROBABILITY)).ln())
        .sum()
}

/// `None` where the prediction is right, or cannot be compared.
pub fn why_not_gold(
    model: &Model,
    gold: &Annotation,
    predicted: &Annotation,
) -> Option<WhyNotGold> {
    if !are_comparable(gold, predicted) || Score::of(gold, Some(predicted)).exact == 1 {
        return None;
    }
    let gold = gold.bare();
    let (right, own) = (replay(model, &gold), replay(model, &predicted.bare()));
    let advised = |analysis: &Annotation| f64::from(model.advisers_score(analysis));
    let (gold_log_probability, predicted_log_probability) =
        (log_probability(&right) + advised(&gold), log_probability(&own) + advised(predicted));
    let is_shared = |(decision, probability, _): &Replayed| {
        own.iter().any(|other| other.1 == *probability && other.0.title == decision.title)
    };
    let mut lacking: Vec<_> = right.into_iter().filter(|decision| !is_shared(decision)).collect();
    if lacking.iter().all(|(_, _, is_best)| *is_best) {
        lacking.truncate(1);
    } else {
        lacking.retain(|(_, _, is_best)| !is_best);
    }
    let placed = |(decision, ..): Replayed| {
        let words = match (decision.subject(), &gold) {
            (Subject::Node(node), Annotation::Phrases(tree)) => tree.span(NodeId::new(node)),
            (Subject::Unit(unit), Annotation::Dependencies(graph)) => {
                unit_spans(graph).swap_remove(unit)
            }
            (Subject::Word(at) | Subject::Node(at) | Subject::Unit(at), _) => at..at + 1,
        };
        (decision, words)
    };
    let astray: Vec<_> = lacking.into_iter().map(placed).collect();
    (!astray.is_empty()).then_some(WhyNotGold {
        astray,
        gold_log_probability,
        predicted_log_probability,
    })
}

/// A question or a leaf that spoke against the gold choice.
struct Culprit {
    is_leaf: bool,
    text: String,
    place: ModelPlace,
}

fn culprits(decision: &Decision) -> Vec<Culprit> {
    let Some((classifier, ..)) = decision.event() else { return Vec::new() };
    // The question is in its general form, so that one row can count it in many sentences.
    let culprit = |is_leaf: bool, (tree, node): (usize, TreeNodeId), answer: bool| {
        let question = classifier.question_at(tree, node)?;
        Some(Culprit {
            is_leaf,
            text: format!("{question} {}", if answer { "yes" } else { "no" }),
            place: ModelPlace { classifier: classifier.name().to_owned(), tree, node },
        })
    };
    match decision.explain().evidence {
        Evidence::Path { steps, .. } => {
            let fall = |at: usize| {
                at.checked_sub(1).map_or(0.0, |above| steps[above].probability)
                    - steps[at].probability
            };
            let worst = (0..steps.len())
                .max_by(|&a, &b| fall(a).total_cmp(&fall(b)))
                .map(|at| (false, &steps[at]));
            let blamed = worst.into_iter().chain(steps.last().map(|last| (true, last)));
            blamed
                .filter_map(|(is_leaf, step)| culprit(is_leaf, (0, step.node), step.answer))
                .collect()
        }
        Evidence::Shares { shares, .. } => {
            let worst = shares.into_iter().find(|share| share.amount < 0.0);
            Vec::from_iter(worst.and_then(|share| culprit(false, share.place?, share.answer)))
        }
    }
}

/// Over a treebank: whether search or model is at fault, and the questions and leaves that mislead
/// most.
pub fn blame(
    model: &Model,
    pairs: &[Pair],
    progress: &dyn Progress,
) -> Result<Vec<Table>, Cancelled> {
    progress.stage("tracing errors to questions", pairs.len() as u64);
    let examine = |sentence: usize| {
        progress.advance(1).ok()?;
        let (gold, predicted) = pairs[sentence];
        let why = why_not_gold(model, gold, predicted?)?;
        let site = |words: &Range<usize>| Site::new(sentence, words.clone());
        let blamed = why.astray.iter().flat_map(|(decision, words)| {
            culprits(decision).into_iter().map(|own| (own, site(words)))
        });
        Some((why.is_search_error(), site(&why.astray[0].1), blamed.collect::<Vec<_>>()))
    };
    let mut faults = [Vec::new(), Vec::new()];
    let mut rows = [BTreeMap::<_, Row>::new(), BTreeMap::new()];
    let batch = |first: usize| -> Vec<_> {
        (first..pairs.len().min(first + BATCH)).into_par_iter().filter_map(examine).collect()
    };
    for (is_search_error, site, blamed) in (0..pairs.len()).step_by(BATCH).flat_map(batch) {
        faults[usize::from(is_search_error)].push(site);
        for (Culprit { is_leaf, text, place }, site) in blamed {
            let key = (place.classifier.clone(), text, is_leaf.then(|| place.node.index()));
            let row = rows[usize::from(is_leaf)].entry(key).or_default();
            row.sites.push(site);
            row.place.get_or_insert(place);
        }
    }
    progress.advance(0)?;

    let mut fault_table = Table::new("Search or model", ["at fault", "sentences"]).plotting(1);
    for (name, sites) in ["the model", "the search"].into_iter().zip(faults) {
        fault_table.push_with_sites([name.into(), sites.len().into()], sites);
    }
    let titles = [("Misleading questions", "question"), ("Misleading leaves", "last question")];
    let ranked = titles.into_iter().zip(rows).map(|((title, column), rows)| {
        let mut table = Table::new(title, ["errors", "classifier", "node", column]);
        for ((classifier, text, _), row) in rows {
            let node = row.place.as_ref().map_or(0, |place| place.node.index());
            table.rows.push(Row {
                cells: vec![row.sites.len().into(), classifier.into(), node.into(), text.into()],
                ..row
            });
        }
        table.rows.sort_by_key(|row| Reverse(row.sites.len()));
        table
    });
    Ok(std::iter::once(fault_table).chain(ranked.filter(|table| !table.rows.is_empty())).collect())
}
