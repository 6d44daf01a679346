//! Places where the gold annotation itself may be wrong.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::astray::LEAST_PROBABILITY;
use super::errors::errors;
use super::finding::quote;
use super::habits::Habits;
use super::tally::{unit_spans, word_tags};
use super::{BATCH, ErrorFound, Site, Table, cross_validate, why_not_gold};
use crate::learn::Progress;
use crate::model::{Model, ModelError, Prediction, TrainingOptions};
use crate::treebank::Annotation;

/// The longest run of words that is looked for elsewhere.
const LONGEST_NUCLEUS: usize = 8;

/// How much a model's own surprise counts beside the treebank's habits. A model trained on a few
/// thousand trees is surprised by much that is right.
const MODEL_WEIGHT: f64 = 0.1;

/// A model's objection to a gold sentence that it was not trained on.
#[derive(Clone, Debug)]
struct Objection {
    /// What the model would have to be told, to give the gold analysis. The most surprising comes
    /// first.
    errors: Vec<ErrorFound>,
    /// The nats of the least likely gold decision, shared among the errors.
    surprise: f64,
}

fn distance(error: &ErrorFound, words: &Range<usize>) -> usize {
    error.words.start.abs_diff(words.start) + error.words.end.abs_diff(words.end)
}

fn objection(model: &Model, gold: &Annotation, prediction: &Prediction) -> Option<Objection> {
    let why = why_not_gold(model, gold, &prediction.annotation)?;
    let astray = why.astray.iter().map(|(decision, words)| (decision.standing().0, words));
    let (probability, words) = astray.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut errors = errors(gold, &prediction.annotation);
    errors.sort_by_key(|error| distance(error, words));
    let surprise = -f64::from(probability.max(LEAST_PROBABILITY)).ln() / errors.len() as f64;
    (!errors.is_empty()).then_some(Objection { errors, surprise })
}

/// The review queue, and each sentence's prediction by a model that never saw it.
pub fn suspects(
    sentences: &[&Annotation],
    folds: usize,
    training: &TrainingOptions,
    progress: &dyn Progress,
    predict: impl Fn(&Model, &[&Annotation]) -> Result<Vec<Option<Prediction>>, ModelError>,
) -> Result<(Table, Vec<Option<Prediction>>), ModelError> {
    let judge = |model: &Model, part: &[&Annotation]| {
        let object = |(gold, best): (&&Annotation, Option<_>)| {
            (best.as_ref().and_then(|best| objection(model, gold, best)), best)
        };
        Ok(part.par_iter().zip(predict(model, part)?).map(object).collect())
    };
    let (objections, predictions): (Vec<_>, _) =
        cross_validate(sentences, folds, training, progress, judge)?.into_iter().unzip();
    Ok((review_queue(sentences, &objections), predictions))
}

/// One objection for each sentence at most, the strongest first. In a phrase tree it is strong
/// where the rest of the treebank also speaks against the gold.
fn review_queue(sentences: &[&Annotation], objections: &[Option<Objection>]) -> Table {
    let habits = Habits::of(sentences.iter().filter_map(|sentence| sentence.phrases()));
    let weigh = |(sentence, objection): (usize, &Option<Objection>)| {
        let Objection { errors, surprise } = objection.as_ref()?;
        let Some(tree) = sentences[sentence].phrases() else {
            return Some((sentence, errors[0].clone(), *surprise));
        };
        let is_disputed = |words: &Range<usize>| {
            errors
                .iter()
                .any(|error| error.words.start < words.end && words.start < error.words.end)
        };
        let oddities = habits.oddities(tree).into_iter().filter(|(words, _)| is_disputed(words));
        let (words, oddity) = oddities.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let error = errors.iter().min_by_key(|error| distance(error, &words))?;
        Some((sentence, ErrorFound { words, ..error.clone() }, oddity + MODEL_WEIGHT * surprise))
    };
    let mut ranked: Vec<_> = objections.par_iter().enumerate().filter_map(weigh).collect();
    ranked.sort_by(|a, b| b.2.total_cmp(&a.2));
    let mut table =
        Table::new("Suspect gold", ["strength", "words", "class", "from the model's to the gold"]);
    for (sentence, ErrorFound { class, words, description, .. }, strength) in ranked {
        let quoted = quote(&sentences[sentence].words()[words.clone()]);
        table.push_with_sites(
            [strength.into(), quoted.into(), class.name().into(), description.into()],
            vec![Site::new(sentence, words)],
        );
    }
    table
}

/// What a sentence says of runs of its words: a phrase's labels, the link between its ends, or a
/// word's tag.
fn facts(sentence: &Annotation) -> BTreeMap<(usize, usize), String> {
    let mut facts = BTreeMap::<_, String>::new();
    let mut add = |span: Range<usize>, label: &str| {
        if (1..=LONGEST_NUCLEUS).contains(&span.len()) {
            let fact = facts.entry((span.start, span.end)).or_default();
            fact.extend([if fact.is_empty() { "" } else { " " }, label]);
        }
    };
    if let Some(tree) = sentence.phrases() {
        tree.nodes()
            .filter(|&node| tree.is_phrase(node))
            .for_each(|node| add(tree.span(node), tree.category(node)));
    }
    if let Some(graph) = sentence.dependencies() {
        let spans = unit_spans(graph);
        for (at, (own, unit)) in spans.iter().zip(graph.units()).enumerate() {
            let Some(head) = graph.governor(at).map(|head| &spans[head]) else { continue };
            let arrow = if head.start < own.start { '→' } else { '←' };
            add(
                own.start.min(head.start)..own.end.max(head.end),
                &format!("{} {arrow}", unit.relation),
            );
        }
    }
    word_tags(sentence)
        .into_iter()
        .enumerate()
        .for_each(|(at, tag)| tag.into_iter().for_each(|tag| add(at..at + 1, tag)));
    facts
}

/// Stands for a run of words with one word of context on each side, or the edge of the sentence.
fn key(words: &[&str], (start, end): (usize, usize)) -> u64 {
    FxBuildHasher.hash_one((
        start.checked_sub(1).map(|before| words[before]),
        &words[start..end],
        words.get(end),
    ))
}

/// Each wanted run of a sentence's words: its key, its place, and what the sentence says of it.
fn occurrences(
    sentence: &Annotation,
    is_wanted: impl Fn(u64) -> bool,
) -> Vec<(u64, Range<usize>, String)> {
    let (words, mut facts) = (sentence.words(), facts(sentence));
    let spans = (0..words.len()).flat_map(|start| {
        (start + 1..=words.len().min(start + LONGEST_NUCLEUS)).map(move |end| (start, end))
    });
    let wanted = spans.map(|span| (key(&words, span), span)).filter(|&(key, _)| is_wanted(key));
    wanted
        .map(|(key, span)| {
            (key, span.0..span.1, facts.remove(&span).unwrap_or_else(|| "nothing".to_owned()))
        })
        .collect()
}

/// How a run has been annotated so far. Places are kept only for the few that vary.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    Never,
    OneWay(u32),
    SeveralWays,
}

/// The same words between the same neighbours, annotated in two ways (Dickinson and Meurers, 2003).
/// Each row is the rarer way, and those most outnumbered come first.
pub fn inconsistencies(sentences: &[&Annotation]) -> Table {
    let annotated = |sentence: &&Annotation| -> Vec<u64> {
        let words = sentence.words();
        facts(sentence).into_keys().map(|span| key(&words, span)).collect()
    };
    let mut nuclei = FxHashMap::<u64, Seen>::default();
    for batch in sentences.chunks(BATCH) {
        let keys: Vec<_> = batch.par_iter().map(annotated).collect();
        nuclei.extend(keys.into_iter().flatten().map(|key| (key, Seen::Never)));
    }
    for batch in sentences.chunks(BATCH) {
        let ways = |sentence: &&Annotation| -> Vec<_> {
            let found = occurrences(sentence, |key| nuclei.contains_key(&key));
            found
                .into_iter()
                .map(|(key, _, way)| (key, FxBuildHasher.hash_one(way) as u32))
                .collect()
        };
        for (key, way) in batch.par_iter().map(ways).collect::<Vec<_>>().into_iter().flatten() {
            nuclei.entry(key).and_modify(|seen| {
                let is_same = *seen == Seen::Never || *seen == Seen::OneWay(way);
                *seen = if is_same { Seen::OneWay(way) } else { Seen::SeveralWays };
            });
        }
    }

    let varying = |sentence: &&Annotation| {
        occurrences(sentence, |key| nuclei.get(&key) == Some(&Seen::SeveralWays))
    };
    let mut ways = BTreeMap::<u64, BTreeMap<String, Vec<Site>>>::new();
    for (sentence, found) in
        sentences.par_iter().map(varying).collect::<Vec<_>>().into_iter().enumerate()
    {
        for (key, words, way) in found {
            ways.entry(key).or_default().entry(way).or_default().push(Site::new(sentence, words));
        }
    }
    let mut rows = Vec::new();
    for ways in ways.values() {
        let Some((usual, most)) = ways.iter().max_by_key(|(_, sites)| sites.len()) else {
            continue;
        };
        rows.extend(
            ways.iter()
                .filter(|(way, _)| *way != usual)
                .map(|(way, sites)| (way, sites, usual, most.len())),
        );
    }
    rows.sort_by_key(|(_, sites, _, most)| {
        (
            Reverse(most * 100 / sites.len()),
            sites[0].sentence,
            sites[0].words.start,
            sites[0].words.end,
        )
    });
    let mut table =
        Table::new("Annotated in two ways", ["words", "here", "times", "usually", "usual times"]);
    for (way, sites, usual, most) in rows {
        let words = quote(&sentences[sites[0].sentence].words()[sites[0].words.clone()]);
        table.push_with_sites(
            [
                words.into(),
                way.as_str().into(),
                sites.len().into(),
                usual.as_str().into(),
                most.into(),
            ],
            sites.clone(),
        );
    }
    table
}
