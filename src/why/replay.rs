//! An analysis replayed through a model into its decisions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::constituency::{BACKWARD, PHRASE_CHECK};
use crate::empties::Account;
use crate::learn::{Decision, Issue, Subject};
use crate::model::{Model, PredictOptions};
use crate::treebank::{Annotation, NodeId};

/// Stands for a choice that the model cannot make at all.
const LEAST_PROBABILITY: f32 = 1e-9;

pub struct Replay {
    pub annotation: Arc<Annotation>,
    pub decisions: Vec<Decision>,
    /// The probability of each decision's choice.
    pub(super) probabilities: Vec<f32>,
    /// The decisions on each issue, in order.
    issues: FxHashMap<Issue, Vec<usize>>,
    /// The place of the first decision on each issue.
    firsts: Vec<usize>,
    /// Whether each decision is a step of a phrase parser's search.
    is_step: Vec<bool>,
    /// The log probability of those steps, reading forward and reading backward, each with what an
    /// adviser adds.
    pub(super) search_scores: [f32; 2],
    accounts: Vec<Account>,
    /// For a model with an adviser, the parse that its trees make without it.
    unadvised: Option<Box<Replay>>,
}

/// The position of the node, word or unit that a decision is about.
pub(super) fn item(decision: &Decision) -> usize {
    let (Subject::Node(item) | Subject::Word(item) | Subject::Unit(item)) = decision.subject();
    item
}

pub(super) fn is_check(decision: &Decision) -> bool {
    decision.about.second_opinion == Some(PHRASE_CHECK)
}

impl Replay {
    pub fn new(model: &Model, annotation: Arc<Annotation>) -> Self {
        let decisions = model.explain(&annotation);
        let mut issues = FxHashMap::<Issue, Vec<usize>>::default();
        for (at, decision) in decisions.iter().enumerate() {
            issues.entry(decision.about.issue.clone()).or_default().push(at);
        }
        let mut firsts: Vec<usize> = issues.values().map(|places| places[0]).collect();
        firsts.sort_unstable();
        let probabilities: Vec<f32> = decisions.iter().map(|own| own.standing().0).collect();
        let searched = model.parser().map(|parser| parser.classifiers()).unwrap_or_default();
        let is_step = |decision: &Decision| {
            let is_parsers = decision
                .event()
                .is_some_and(|(own, ..)| searched.iter().any(|other| other.is(own)));
            is_parsers && !is_check(decision)
        };
        let is_step: Vec<bool> = decisions.iter().map(is_step).collect();
        let mut search_scores = [model.advisers_score(&annotation); 2];
        for at in (0..decisions.len()).filter(|&at| is_step[at]) {
            let is_backward = decisions[at].about.second_opinion == Some(BACKWARD);
            search_scores[usize::from(is_backward)] +=
                probabilities[at].max(LEAST_PROBABILITY).ln();
        }
        let restorer = model.restorer().zip(annotation.phrases());
        let accounts = restorer.map(|(restorer, tree)| restorer.accounts(tree)).unwrap_or_default();
        let unadvised = model.encoder().and_then(|_| {
            let plain = model.unadvised();
            let options = PredictOptions { bare: true, ..PredictOptions::default() };
            let parse = plain.predict(&annotation, &options).ok()?.pop()?;
            Some(Box::new(Self::new(&plain, Arc::new(parse.annotation))))
        });
        Self {
            unadvised,
            annotation,
            decisions,
            probabilities,
            issues,
            firsts,
            is_step,
            search_scores,
            accounts,
        }
    }

    pub(super) fn unadvised(&self) -> Option<&Self> {
        self.unadvised.as_deref()
    }

    /// The pattern that inserts an empty node, or the empty subtree that it is in.
    pub fn account(&self, item: usize) -> Option<&Account> {
        let tree = self.annotation.phrases()?;
        self.accounts.iter().find(|account| tree.contains(account.node, NodeId::new(item)))
    }

    /// The places among the decisions of those on an issue.
    pub(super) fn places(&self, issue: &Issue) -> &[usize] {
        self.issues.get(issue).map_or(&[], Vec::as_slice)
    }

    /// The decisions on an issue, in order.
    pub fn on(&self, issue: &Issue) -> impl Iterator<Item = &Decision> {
        self.places(issue).iter().map(|&at| &self.decisions[at])
    }

    /// The first decision on each issue, with its place.
    pub(super) fn firsts(&self) -> impl Iterator<Item = (usize, &Decision)> {
        self.firsts.iter().map(|&at| (at, &self.decisions[at]))
    }

    /// Whether a phrase parser's search had a say on an issue.
    pub(super) fn was_searched(&self, issue: &Issue) -> bool {
        self.places(issue).iter().any(|&at| self.is_step[at])
    }
}
