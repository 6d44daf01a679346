//! The explanation of the item under the cursor: the decisions that made it, and their questions.

use std::sync::Arc;

use super::diff::Mark;
use super::jobs::Slot;
use super::{Motion, Outcome, Pane, Workbench, cycled, item};
use crate::dependency::Matrix;
use crate::empties::Account;
use crate::learn::{Decision, Evidence, Explanation, Progress};
use crate::model::Model;
use crate::score::{WhyNotGold, why_not_gold};
use crate::treebank::{Annotation, NodeId};

/// A child's decision is listed with its phrase's when it was less sure than this.
const SURE: f32 = 0.9;

/// A decision, with what the model makes of its choice.
#[derive(Clone)]
pub struct Weighed {
    pub decision: Decision,
    item: usize,
    pub probability: f32,
    /// Whether the model would have made this choice itself.
    pub is_best: bool,
}

impl Weighed {
    pub(super) fn new(decision: Decision, item: usize) -> Self {
        let (probability, is_best) = decision.standing();
        Self { decision, item, probability, is_best }
    }
}

/// An analysis replayed through the model.
struct Replay {
    annotation: Arc<Annotation>,
    decisions: Vec<Weighed>,
    accounts: Vec<Account>,
    matrix: Option<Matrix>,
}

impl Replay {
    fn new(model: &Model, annotation: Arc<Annotation>) -> Self {
        let weigh = |decision: Decision| {
            let item = item::of_subject(&annotation, decision.subject);
            Weighed::new(decision, item)
        };
        let decisions = model.explain(&annotation).into_iter().map(weigh).collect();
        let accounts =
            model.restorer().zip(annotation.phrases()).map(|(restorer, tree)| restorer.accounts(tree));
        let matrix = model
            .dependency_parser()
            .zip(annotation.dependencies())
            .and_then(|(parser, graph)| parser.matrix(graph));
        Self { decisions, accounts: accounts.unwrap_or_default(), matrix, annotation }
    }

    fn account(&self, item: usize) -> Option<Account> {
        let tree = self.annotation.phrases()?;
        self.accounts.iter().find(|account| tree.contains(account.node, NodeId::new(item))).cloned()
    }

    /// A bracket is made as much by where its children went as by its own decisions.
    fn about(&self, item: usize) -> Vec<Weighed> {
        let is_child = |other: usize| {
            self.annotation
                .phrases()
                .is_some_and(|tree| tree.parent(NodeId::new(other)) == Some(NodeId::new(item)))
        };
        let own = self.decisions.iter().filter(|weighed| weighed.item == item);
        own.chain(self.decisions.iter().filter(|weighed| {
            weighed.probability < SURE
                && is_child(weighed.item)
                && !weighed.decision.title.starts_with("tag ")
        }))
        .cloned()
        .collect()
    }
}

#[derive(Default)]
pub struct Why {
    replays: Vec<Replay>,
    /// The analysis, item and matrix column that the decisions below are about.
    subject: Option<(Arc<Annotation>, usize, Option<usize>)>,
    pub decisions: Vec<Weighed>,
    pub chosen: usize,
    pub explanation: Option<Explanation>,
    /// For an empty node, the pattern that put it there.
    pub account: Option<Account>,
    pub is_focused: bool,
    /// The question under the cursor, while the panel has the focus.
    pub row: usize,
}

impl Why {
    fn replay(&self, annotation: &Arc<Annotation>) -> Option<&Replay> {
        self.replays
            .iter()
            .find(|replay| Arc::ptr_eq(&replay.annotation, annotation) || replay.annotation == *annotation)
    }

    pub(super) fn matrix(&self, annotation: &Arc<Annotation>) -> Option<&Matrix> {
        self.replay(annotation)?.matrix.as_ref()
    }

    /// The decisions about one item, if its analysis has been replayed.
    pub(super) fn decisions_of(&self, annotation: &Arc<Annotation>, item: usize) -> Option<Vec<Decision>> {
        let own = self.replay(annotation)?.decisions.iter().filter(|weighed| weighed.item == item);
        Some(own.map(|weighed| weighed.decision.clone()).collect())
    }

    pub fn is_ready(&self) -> bool {
        self.subject.is_some()
    }

    pub(super) fn pattern_nodes(&self) -> Vec<usize> {
        self.account.iter().flat_map(|account| &account.matched).map(|node| node.index()).collect()
    }

    fn choose(&mut self, chosen: usize) {
        self.explanation = self.decisions.get(chosen).map(|weighed| weighed.decision.explain());
        (self.chosen, self.row) = (chosen, 0);
    }

    fn question_count(&self) -> usize {
        match self.explanation.as_ref().map(|explanation| &explanation.evidence) {
            Some(Evidence::Path { steps, pruned }) => steps.len() + usize::from(pruned.is_some()),
            Some(Evidence::Shares { shares, .. }) => shares.len(),
            None => 0,
        }
    }
}

impl Workbench {
    pub(super) fn tend_why(&mut self) {
        let (Some(model), true) =
            (self.predictions.model().cloned(), self.popups.is_empty() || !self.compare.is_previewing())
        else {
            return;
        };
        let shown: Vec<_> =
            Pane::BOTH.into_iter().filter_map(|pane| self.compare.shown(pane).cloned()).collect();
        let missing: Vec<_> =
            shown.iter().filter(|annotation| self.why.replay(annotation).is_none()).cloned().collect();
        if !missing.is_empty() && !self.jobs.is_running(Slot::Explain) && self.predictions.absence.is_none() {
            let stale: Vec<_> =
                self.why.replays.extract_if(.., |replay| !shown.contains(&replay.annotation)).collect();
            let model = Arc::clone(&model);
            let replay = move |_: &dyn Progress| {
                // Freeing a long sentence's decisions takes too long for a key.
                drop(stale);
                Ok(missing.into_iter().map(|annotation| Replay::new(&model, annotation)).collect())
            };
            self.jobs.start(Slot::Explain, replay, |workbench, replays: Vec<_>| {
                workbench.why.replays.extend(replays)
            });
        }

        let focused = self.compare.focused().filter(|_| !self.compare.is_blind);
        let subject = focused.filter(|shown| self.why.replay(shown).is_some());
        let subject = subject.map(|shown| (Arc::clone(shown), self.compare.item, self.matrix.column));
        if subject == self.why.subject {
            return;
        }
        let (mut decisions, mut account) = (Vec::new(), None);
        if let Some((annotation, item, _)) = &subject {
            decisions = match self.cell_decision() {
                Some(decision) => vec![Weighed::new(decision, *item)],
                None => self.why.replay(annotation).map(|replay| replay.about(*item)).unwrap_or_default(),
            };
            account = self.why.replay(annotation).and_then(|replay| replay.account(*item));
        }
        // Function tags come first only where they are what differs.
        let is_detail = self.signs(self.compare.pane).mark(self.compare.item) == Mark::Detail;
        let rank = |&at: &usize| {
            let Weighed { decision, probability, .. } = &decisions[at];
            (!is_detail && decision.title.starts_with("function tags"), probability.to_bits())
        };
        let least_sure = (0..decisions.len()).min_by_key(rank);
        (self.why.subject, self.why.decisions, self.why.account) = (subject, decisions, account);
        self.why.choose(least_sure.unwrap_or(0));
    }

    pub(super) fn focus_why(&mut self) -> Outcome {
        if !self.why.is_focused && self.why.decisions.is_empty() && self.why.account.is_none() {
            return Err("There is nothing to explain here".into());
        }
        self.why.is_focused ^= true;
        Ok(())
    }

    pub(super) fn choose_decision(&mut self, decision: usize) -> Outcome {
        self.why.choose(decision);
        Ok(())
    }

    pub(super) fn step_why(&mut self, motion: Motion) {
        let (count, why) = (self.why.decisions.len(), &mut self.why);
        match motion {
            Motion::Left => why.choose(cycled(why.chosen, -1, count)),
            Motion::Right => why.choose(cycled(why.chosen, 1, count)),
            _ => why.row = motion.along(why.row, why.question_count()),
        }
    }

    /// Opens the decision in Model: at the question under the cursor, or else the one that mattered most.
    pub(super) fn open_path(&mut self) -> Outcome {
        let why = &self.why;
        let weighed = why.decisions.get(why.chosen).ok_or("There is no decision here")?;
        let place = match why.explanation.as_ref().map(|explanation| &explanation.evidence) {
            Some(Evidence::Path { steps, .. }) if why.is_focused => {
                steps.get(why.row).map(|step| (0, step.node))
            }
            Some(Evidence::Shares { shares, .. }) => shares.get(why.row).and_then(|share| share.place),
            _ => None,
        };
        self.browse_decision(weighed.decision.clone(), place)
    }

    /// Goes to the first decision of the gold derivation that the model would not make.
    pub(super) fn why_not_gold(&mut self) -> Outcome {
        let [Some(gold), Some(predicted)] = Pane::BOTH.map(|pane| self.compare.shown(pane).cloned()) else {
            return Err("That needs both a gold and a predicted analysis".into());
        };
        let model = self.predictions.parser().filter(|_| self.rival().is_none());
        let model = Arc::clone(model.ok_or("Only a model's own parses can be traced")?);
        let trace = move |_: &dyn Progress| Ok((why_not_gold(&model, &gold, &predicted), gold));
        self.jobs.start(Slot::Astray, trace, |workbench, (why, gold)| {
            if workbench.compare.shown(Pane::Own) == Some(&gold) && workbench.popups.is_empty() {
                let outcome = workbench.go_astray(why, &gold);
                workbench.report(outcome);
            }
        });
        Ok(())
    }

    fn go_astray(&mut self, why: Option<WhyNotGold>, gold: &Arc<Annotation>) -> Outcome {
        let why = why.ok_or("The prediction has no error that the scores count")?;
        let (astray, words) = &why.astray[0];
        // The decision was made on the bare tree, whose nodes have other numbers.
        let is_same = |weighed: &&Weighed| {
            weighed.decision.title == astray.title && item::span(gold, weighed.item) == *words
        };
        let known = self.why.replay(gold).and_then(|replay| replay.decisions.iter().find(is_same));
        let item = known.map_or_else(|| item::covering(gold, words), |weighed| weighed.item);
        self.compare.put_cursor(Pane::Own, item);
        self.tend_why();
        let position = self.why.decisions.iter().position(|weighed| weighed.decision.title == astray.title);
        self.why.choose(position.unwrap_or(0));
        self.say(why.verdict())
    }
}
