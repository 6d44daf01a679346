//! Picks the decisions that explain a node, and sets each against gold or the next best choice.

use std::sync::Arc;

use super::advised::{Advised, advised};
use super::replay::{Replay, is_check, item};

use crate::learn::{Contrast, Decision, Issue, Role};
use crate::model::Model;
use crate::treebank::NodeId;
use crate::wording::quoted_words;

/// Where a child stands is listed with its phrase's decisions when it was less sure than this.
const SURE: f32 = 0.9;

/// Whose choice is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The model's best parse.
    Parser,
    /// Another system's analysis, or a lower parse of the n-best.
    Other,
    Gold,
    /// Nobody's: the reader asks what the model makes of it.
    Supposed,
}

/// All the opinions on one issue.
#[derive(Clone, Debug)]
pub struct Case {
    /// The one that best accounts for the outcome comes first.
    pub opinions: Vec<Contrast>,
    pub source: Source,
    /// What gold has here, if that differs.
    pub gold: Option<Gold>,
    pub advised: Option<Advised>,
    pub(super) pattern: Vec<String>,
    /// For an empty node, what it stands for. That is a decision of its own.
    pub(super) antecedent: Option<String>,
    /// A wrong tag at or beside the words, which may have misled the parser.
    pub(super) mistagged: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Gold {
    pub name: String,
    pub outcome: String,
    /// Whether the model likes the whole gold tree better than the one that it gave.
    pub is_lost_to_search: bool,
}

impl Case {
    pub fn lead(&self) -> &Contrast {
        &self.opinions[0]
    }

    /// A choice that no analysis need have made, against the likeliest other.
    pub fn supposed(decision: &Decision) -> Self {
        let opinions = vec![decision.against(None)];
        Self {
            opinions,
            source: Source::Supposed,
            gold: None,
            advised: None,
            pattern: Vec::new(),
            antecedent: None,
            mistagged: None,
        }
    }
}

/// The analyses of one sentence. Either may be lacking.
#[derive(Clone, Copy)]
pub struct Pairing<'a> {
    pub model: &'a Model,
    pub gold: Option<&'a Replay>,
    pub parsed: Option<&'a Replay>,
    /// Whether `parsed` is what the model's own search gave.
    pub is_models_best: bool,
}

impl<'a> Pairing<'a> {
    /// Both, if they are analyses of the same words.
    fn both(&self) -> Option<(&'a Replay, &'a Replay)> {
        let is_alike = |(gold, parsed): &(&Replay, &Replay)| {
            gold.annotation.words() == parsed.annotation.words()
        };
        self.gold.zip(self.parsed).filter(is_alike)
    }

    /// Gold's decision on an issue, if the parser decided otherwise.
    fn dissent(&self, issue: &Issue) -> Option<&'a Decision> {
        let (gold, parsed) = self.gold.zip(self.parsed)?;
        let (right, own) = (gold.on(issue).next()?, parsed.on(issue).next()?);
        // The name of a place in a parent says how it differs. Its outcome also names the parent.
        let differs = match issue.role {
            Role::Place => right.chosen_name() != own.chosen_name(),
            _ => right.about.outcome != own.about.outcome,
        };
        differs.then_some(right)
    }

    /// The same pairing, without gold if that has other words.
    fn comparable(&self, is_about_gold: bool) -> Self {
        match self.both() {
            Some(_) => *self,
            None if is_about_gold => Self { parsed: None, ..*self },
            None => Self { gold: None, ..*self },
        }
    }

    /// The cases that explain an item of one of the analyses, the most telling first.
    pub fn cases_of(&self, cursor: usize, is_in_gold: bool) -> Vec<Case> {
        let pairing = self.comparable(is_in_gold);
        let Some(replay) = (if is_in_gold { pairing.gold } else { pairing.parsed }) else {
            return Vec::new();
        };
        let tree = replay.annotation.phrases().filter(|tree| cursor < tree.node_count());
        let parent_of = |item: usize| Some(tree?.parent(NodeId::new(item))?.index());
        let top = replay.account(cursor).map_or(cursor, |account| account.node.index());
        let is_about_it = |&(at, decision): &(usize, &Decision)| {
            let (issue, own) = (&decision.about.issue, item(decision));
            let is_child = issue.role == Role::Place && parent_of(own) == Some(cursor);
            own == cursor
                || own == top
                || is_child && (replay.probabilities[at] < SURE || pairing.dissent(issue).is_some())
        };
        let issues = replay.firsts().filter(is_about_it).map(|(_, decision)| &decision.about.issue);
        let mut cases: Vec<Case> =
            issues.filter_map(|issue| pairing.case(issue, is_in_gold)).collect();
        if !cases.iter().any(is_structural_error) {
            cases.extend(pairing.cause_nearby(replay, cursor));
        }
        cases.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        cases
    }

    /// A case for each issue of the parse, or of gold if there is no parse.
    pub fn all_cases(&self) -> Vec<Case> {
        let pairing = self.comparable(self.parsed.is_none());
        let firsts = pairing.parsed.or(pairing.gold).into_iter().flat_map(Replay::firsts);
        firsts
            .filter_map(|(_, first)| pairing.case(&first.about.issue, pairing.parsed.is_none()))
            .collect()
    }

    /// The cases in which the parser left gold, the most telling first.
    pub fn errors(&self) -> Vec<Case> {
        let firsts = self.both().into_iter().flat_map(|(_, parsed)| parsed.firsts());
        let issues = firsts
            .map(|(_, first)| &first.about.issue)
            .filter(|issue| self.dissent(issue).is_some());
        let mut cases: Vec<Case> = issues.filter_map(|issue| self.case(issue, false)).collect();
        cases.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        cases
    }

    /// A wrong phrase, or a right one under a wrong parent, may have been settled at a node further
    /// down. This is the nearest such decision.
    fn cause_nearby(&self, replay: &Replay, cursor: usize) -> Option<Case> {
        let (gold, parsed) = self.both()?;
        let tree = replay.annotation.phrases().filter(|tree| cursor < tree.node_count())?;
        let other = if Arc::ptr_eq(&replay.annotation, &gold.annotation) { parsed } else { gold }
            .annotation
            .phrases()?;
        let is_wrong = |&node: &NodeId| {
            let is_same = |own: NodeId| other.is_phrase(own) && other.span(own) == tree.span(node);
            tree.is_phrase(node) && !tree.span(node).is_empty() && !other.nodes().any(is_same)
        };
        let node = NodeId::new(cursor);
        let own = tree.span(node);
        let is_misplaced = |decision: &Decision| {
            let outcomes = [gold, parsed].map(|replay| {
                replay.on(&decision.about.issue).next().map(|own| &own.about.outcome)
            });
            decision.about.issue.role == Role::Place && outcomes[0] != outcomes[1]
        };
        let has_moved =
            replay.decisions.iter().filter(|decision| item(decision) == cursor).any(is_misplaced);
        let parent = tree.parent(node).filter(|_| has_moved);
        let around = tree.span(Some(node).filter(is_wrong).or(parent)?);
        let near = parsed.firsts().map(|(_, first)| &first.about.issue).filter(|issue| {
            let is_beside = issue.span.start <= around.end && around.start <= issue.span.end;
            issue.role == Role::Place && is_beside && self.dissent(issue).is_some()
        });
        let distance = |issue: &&Issue| {
            let edges = [issue.span.start, issue.span.end];
            let gaps = edges
                .into_iter()
                .flat_map(|edge| [edge.abs_diff(own.start), edge.abs_diff(own.end)]);
            (gaps.min(), std::cmp::Reverse(issue.span.len()))
        };
        self.case(near.min_by_key(distance)?, false)
    }

    fn case(&self, issue: &Issue, is_in_gold: bool) -> Option<Case> {
        let dissent = self.dissent(issue);
        let is_alike = |parsed: &&Replay| {
            let outcome =
                |replay: &Replay| replay.on(issue).next().map(|first| first.about.outcome.clone());
            !is_in_gold || dissent.is_some() || self.gold.and_then(outcome) == outcome(parsed)
        };
        let parsed = self.parsed.filter(is_alike);
        let replay = parsed.or(self.gold)?;
        let first = replay.on(issue).next()?;
        let gold_name = dissent.map(|right| self.name_of_gold(first, right));
        let mut opinions: Vec<Contrast> =
            replay.on(issue).map(|decision| decision.against(gold_name.as_deref())).collect();
        if let Some((right, name)) = dissent.zip(gold_name.as_deref()) {
            self.bring_in_gold(&mut opinions, replay, right, name);
        }
        let lead = self.lead(&opinions, gold_name.as_deref());
        opinions[..=lead].rotate_right(1);
        if issue.role == Role::Place {
            let parent = replay.annotation.phrases()?.parent(NodeId::new(item(first)));
            let checks = replay
                .decisions
                .iter()
                .filter(|own| is_check(own) && Some(NodeId::new(item(own))) == parent);
            opinions.extend(checks.map(|check| check.against(None)));
        }
        let gold = dissent.zip(gold_name).map(|(right, name)| Gold {
            name,
            outcome: right.about.outcome.clone(),
            is_lost_to_search: matches!(issue.role, Role::Tag | Role::Label | Role::Place)
                && self.is_models_best
                && self.is_search_error(),
        });
        let pattern = if issue.role == Role::EmptyNode {
            self.pattern(replay, item(first))
        } else {
            Vec::new()
        };
        let source = match parsed {
            Some(_) if self.is_models_best => Source::Parser,
            Some(_) => Source::Other,
            None => Source::Gold,
        };
        let antecedent = antecedent(replay, item(first))
            .filter(|_| matches!(issue.role, Role::EmptyNode | Role::FunctionTags));
        let mistagged = gold.as_ref().and_then(|_| self.mistagged(issue));
        let advised = advised(replay, first, dissent, source == Source::Parser);
        Some(Case { opinions, source, gold, advised, pattern, antecedent, mistagged })
    }

    fn mistagged(&self, issue: &Issue) -> Option<String> {
        let parsed = self.parsed.filter(|_| matches!(issue.role, Role::Label | Role::Place))?;
        let edges = [
            issue.span.start,
            issue.span.end.saturating_sub(1),
            issue.span.end,
            issue.span.start.wrapping_sub(1),
        ];
        let tag_at = |word: usize| {
            let own = parsed.on(&Issue::new(Role::Tag, word..word.checked_add(1)?, "")).next()?;
            let (own, right) = (&own.about, &self.dissent(&own.about.issue)?.about.outcome);
            Some(format!(
                "A wrong tag may be the cause: {} {}, but in gold {right}.",
                own.topic, own.outcome
            ))
        };
        edges.into_iter().find_map(tag_at)
    }

    /// Gold's choice by its name in the parser's own decision. Two analyses can name one choice
    /// differently, as an antecedent's name holds its indices.
    fn name_of_gold(&self, own: &Decision, right: &Decision) -> String {
        own.name_of_outcome(&right.about.outcome).unwrap_or_else(|| right.chosen_name().to_owned())
    }

    /// Words gold's side as gold has it, and finds a contest that gold took part in.
    fn bring_in_gold(
        &self,
        opinions: &mut [Contrast],
        parsed: &Replay,
        right: &Decision,
        name: &str,
    ) {
        let first = &opinions[0];
        if first.rival.as_ref().is_none_or(|rival| rival.name != name) {
            let own = first.own.name.clone();
            let earlier = self.earlier_contest(parsed, right);
            let contrasts =
                earlier.iter().chain(Some(right).filter(|right| right.event().is_none()));
            let weighs_both = |contrast: &Contrast| {
                contrast.own.name == own
                    && contrast.rival.as_ref().is_some_and(|rival| rival.name == name)
            };
            if let Some(contrast) =
                contrasts.map(|decision| decision.contrast(&own, Some(name))).find(weighs_both)
            {
                let outcome = first.own.outcome.clone();
                opinions[0] = contrast;
                opinions[0].own.outcome = outcome;
            }
        }
        let rivals = opinions.iter_mut().filter_map(|opinion| opinion.rival.as_mut());
        rivals
            .filter(|rival| rival.name == name)
            .for_each(|rival| rival.outcome.clone_from(&right.about.outcome));
    }

    /// Gold's head may have dropped out before the last pass. This is the last that weighed it.
    fn earlier_contest(&self, parsed: &Replay, right: &Decision) -> Option<Decision> {
        let unit = Some(item(right)).filter(|_| right.about.issue.role == Role::Head)?;
        let head = self.gold?.annotation.dependencies()?.units().get(unit)?.head;
        self.model.dependency_parser()?.link_decision(parsed.annotation.dependencies()?, unit, head)
    }

    /// The first opinion that is for the outcome, and that weighed gold if gold differs.
    fn lead(&self, opinions: &[Contrast], gold: Option<&str>) -> usize {
        let merit = |(at, opinion): (usize, &Contrast)| {
            let decision = &opinion.decision;
            let weighs_gold =
                opinion.rival.as_ref().is_some_and(|rival| Some(&*rival.name) == gold);
            let mut golds = self.gold.into_iter().flat_map(|gold| gold.on(&decision.about.issue));
            let is_where_they_part =
                weighs_gold && golds.any(|right| right.saw_the_same_as(decision));
            // The quick parses only advise, and a check chooses nothing.
            let decides =
                !is_check(decision) && (at == 0 || decision.about.issue.role != Role::Head);
            (
                decides,
                weighs_gold,
                opinion.margin() > 0.0,
                is_where_they_part,
                std::cmp::Reverse(at),
            )
        };
        let best = opinions.iter().enumerate().max_by_key(|&opinion| merit(opinion));
        best.map_or(0, |(at, _)| at)
    }

    /// Whether each direction of a phrase parser gives the whole gold tree a higher probability.
    fn is_search_error(&self) -> bool {
        let Some((gold, parsed)) = self.gold.zip(self.parsed) else { return false };
        let [forward, backward] =
            [0, 1].map(|way| gold.search_scores[way] - parsed.search_scores[way]);
        // A gold tag that the tagger did not offer was out of the search's reach.
        let is_out_of_reach = |(_, first): (usize, &Decision)| {
            let issue = &first.about.issue;
            issue.role == Role::Tag && self.dissent(issue).is_some() && !gold.was_searched(issue)
        };
        forward > 0.0 && backward >= 0.0 && !parsed.firsts().any(is_out_of_reach)
    }

    /// The pattern that put an empty node there, and then its rivals, each as a sentence.
    fn pattern(&self, replay: &Replay, item: usize) -> Vec<String> {
        let (Some(account), Some(restorer)) = (replay.account(item), self.model.restorer()) else {
            return Vec::new();
        };
        let described = account.own.iter().chain(&account.rivals).filter_map(|contender| {
            let pattern = restorer.patterns().get(contender.pattern?)?;
            Some(format!(
                "{pattern} was right in {} of its {} matches in training. It was {}.",
                pattern.count,
                pattern.matches.max(pattern.count),
                contender.fate
            ))
        });
        let lacking =
            account.own.is_none().then(|| "No pattern from training inserts this.".to_owned());
        lacking.into_iter().chain(described).collect()
    }
}

/// What the empty node at an item stands for.
fn antecedent(replay: &Replay, item: usize) -> Option<String> {
    let (tree, node) = (replay.annotation.phrases()?, replay.account(item)?.antecedent?);
    let words = &replay.annotation.words()[tree.span(node)];
    let quote = if words.is_empty() { String::new() } else { format!(" {}", quoted_words(words)) };
    Some(format!("It stands for the {}{quote}.", tree.text(node)))
}

fn is_structural_error(case: &Case) -> bool {
    case.gold.is_some() && case.lead().decision.about.issue.role != Role::FunctionTags
}

/// Errors come first, and of those the ones that the parser itself preferred. Then come the least
/// sure decisions. Details such as function tags and lemmas come last among either.
fn rank(case: &Case) -> f32 {
    let lead = case.lead();
    let role = lead.decision.about.issue.role;
    let is_detail = matches!(
        role,
        Role::FunctionTags | Role::Features | Role::Lemma | Role::Multiword | Role::Boundary
    );
    let tier = match &case.gold {
        Some(_) if is_detail => 3.0,
        Some(gold) if lead.rival.as_ref().is_none_or(|rival| rival.name != gold.name) => 2.0,
        Some(_) if lead.margin() <= 0.0 => 1.0,
        Some(_) => 0.0,
        None if is_detail => 5.0,
        None => 4.0,
    };
    tier + if case.gold.is_some() { 0.0 } else { lead.own.probability.min(0.999) }
}
