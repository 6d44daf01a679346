//! Matches a pattern of either language by backtracking.
//!
//! Parts that share no name or variable with the rest are tried once at each node, so only
//! back-references can make a search slow. Those run against a budget.

use std::cell::Cell;

use super::syntax::{Condition, ConditionKind, Language, Node, Pattern, Test};
use super::text::Variables;

/// The nodes that one search of one sentence may try.
pub(super) const BUDGET: usize = 30_000_000;

/// One match. A node is its `NodeId::index` in a phrase tree, or its unit's position in a graph.
/// The empty nodes of an enhanced graph are numbered after its words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    /// Where the pattern's first node matched. Of a Grew request, the first that is a word.
    pub root: usize,
    /// Every node that a part of the pattern matched, the root first.
    pub nodes: Vec<usize>,
    pub named: Vec<(String, usize)>,
    /// What each `%variable` captured.
    pub variables: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the pattern has too many ways to match this sentence; describe its nodes more narrowly, \
     or simplify its regular expressions"
)]
pub struct TooCostly;

/// Counts the work of one search against [`BUDGET`].
#[derive(Default)]
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub fn spend(&self, steps: usize) {
        self.0.set(self.0.get() + steps);
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() > BUDGET
    }

    /// The result of some work that can give up. If it does, the whole budget is spent, and
    /// what is returned no longer matters.
    #[inline]
    pub fn attempt<T: Default>(&self, work: impl FnOnce() -> Result<T, TooCostly>) -> T {
        if self.is_spent() {
            return T::default();
        }
        work().inspect_err(|_| self.spend(BUDGET + 1)).unwrap_or_default()
    }
}

impl<L: Language> Pattern<L> {
    pub fn matches<'s>(&self, sentence: &'s L::Sentence<'s>) -> Result<Vec<Match>, TooCostly> {
        let mut matches = Vec::new();
        self.search(
            sentence,
            |_| true,
            usize::MAX,
            |found| {
                matches.push(found);
                true
            },
        )?;
        Ok(matches)
    }

    /// The first match among the roots that are worth trying.
    pub fn first_match<'s>(
        &self,
        sentence: &'s L::Sentence<'s>,
        is_tried: impl Fn(usize) -> bool,
    ) -> Result<Option<Match>, TooCostly> {
        let mut first = None;
        self.search(sentence, is_tried, 1, |found| first.replace(found).is_none())?;
        Ok(first)
    }

    /// Offers each root's matches to `take` until it takes one, and ends after `limit` are taken.
    pub fn search<'s>(
        &self,
        sentence: &'s L::Sentence<'s>,
        is_tried: impl Fn(usize) -> bool,
        mut limit: usize,
        mut take: impl FnMut(Match) -> bool,
    ) -> Result<(), TooCostly> {
        let (nodes, budget) = (L::nodes(sentence), Budget::default());
        let mut matcher = Matcher::<L> {
            sentence,
            budget: &budget,
            bound: Vec::new(),
            variables: Vec::new(),
            outcomes: vec![UNTRIED; self.node_count * nodes.end],
            stride: nodes.end,
            negations: 0,
        };
        let may_match = |&root: &usize| {
            self.alternatives.iter().any(|node| match &node.test {
                Test::Described(description) => L::may_fit(sentence, description, root),
                _ => true,
            })
        };
        for root in nodes.filter(|&root| is_tried(root)).filter(may_match) {
            let is_taken = self.alternatives.iter().any(|node| {
                matcher.node(node, root, &mut |matcher| take(self.found(root, matcher)))
            });
            if budget.is_spent() {
                return Err(TooCostly);
            }
            if is_taken {
                matcher.undo((0, 0));
                limit -= 1;
                if limit == 0 {
                    break;
                }
            }
        }
        Ok(())
    }

    fn found(&self, root: usize, matcher: &Matcher<'_, '_, L>) -> Match {
        let named = self.names.iter().enumerate();
        let variables = matcher.variables.iter();
        Match {
            root,
            nodes: matcher.bound.iter().map(|&(_, node)| node).collect(),
            named: named
                .filter_map(|(index, name)| Some((name.clone(), matcher.named(index)?)))
                .collect(),
            variables: variables
                .map(|(at, text)| (self.variables[*at].clone(), text.to_string()))
                .collect(),
        }
    }
}

const UNTRIED: u8 = 0;
const FAILS: u8 = 1;
const HOLDS: u8 = 2;

struct Matcher<'s, 'b, L: Language> {
    sentence: &'s L::Sentence<'s>,
    budget: &'b Budget,
    /// The nodes matched so far, with their names.
    bound: Vec<(Option<usize>, usize)>,
    variables: Variables,
    /// How each self-contained node of the pattern fared at each node of the sentence.
    outcomes: Vec<u8>,
    stride: usize,
    /// How many negations enclose the present step. Inside one, nobody needs the nodes that
    /// matched.
    negations: usize,
}

/// The rest of the pattern. Whatever returns false leaves the bindings as it found them.
type Rest<'r, M> = &'r mut dyn FnMut(&mut M) -> bool;

impl<L: Language> Matcher<'_, '_, L> {
    fn mark(&self) -> (usize, usize) {
        (self.bound.len(), self.variables.len())
    }

    fn undo(&mut self, (bound, variables): (usize, usize)) {
        self.bound.truncate(bound);
        self.variables.truncate(variables);
    }

    fn named(&self, name: usize) -> Option<usize> {
        self.bound.iter().find(|(bound, _)| *bound == Some(name)).map(|&(_, node)| node)
    }

    fn passes(&mut self, test: &Test<L>, at: usize) -> bool {
        match test {
            Test::Any => true,
            Test::Described(description) => {
                L::fits(self.sentence, description, at, &mut self.variables, self.budget)
            }
            Test::SameNode(name) => self.named(*name) == Some(at),
            Test::SameLabel { name, category_only } => self.named(*name).is_some_and(|other| {
                let label = |node| L::label(self.sentence, node, *category_only);
                label(other) == label(at)
            }),
            Test::Not(test) => !self.passes(test, at),
        }
    }

    fn node(&mut self, node: &Node<L>, at: usize, rest: Rest<'_, Self>) -> bool {
        self.budget.spend(1);
        let mark = self.mark();
        let found = self.passes(&node.test, at)
            && node.name.and_then(|name| self.named(name)).is_none_or(|earlier| earlier == at)
            && {
                self.bound.push((node.name, at));
                if node.self_contained {
                    self.remembered(node, at) && rest(self)
                } else {
                    self.all(&node.conditions, at, rest)
                }
            };
        if !found {
            self.undo(mark);
        }
        found
    }

    fn remembered(&mut self, node: &Node<L>, at: usize) -> bool {
        let slot = node.id * self.stride + at;
        match self.outcomes[slot] {
            FAILS => false,
            HOLDS if self.negations > 0 => true,
            _ => {
                let holds = node.conditions.iter().all(|part| self.meet(part, at, &mut |_| true));
                self.outcomes[slot] = if holds { HOLDS } else { FAILS };
                holds
            }
        }
    }

    fn all(&mut self, conditions: &[Condition<L>], at: usize, rest: Rest<'_, Self>) -> bool {
        let Some((first, others)) = conditions.split_first() else { return rest(self) };
        if !first.self_contained {
            return self.meet(first, at, &mut |matcher| matcher.all(others, at, rest));
        }
        let mark = self.mark();
        let found = self.meet(first, at, &mut |_| true) && self.all(others, at, rest);
        if !found {
            self.undo(mark);
        }
        found
    }

    fn meet(&mut self, condition: &Condition<L>, at: usize, rest: Rest<'_, Self>) -> bool {
        match &condition.kind {
            // A spent budget ends every loop as a success would; the caller then discards the
            // result.
            ConditionKind::Related(relation, node) => {
                L::any_related(self.sentence, relation, at, self.budget, &mut |to, arc| {
                    let mark = self.mark();
                    let found = self.budget.is_spent()
                        || L::binds(self.sentence, relation, arc, &mut self.variables)
                            && self.node(node, to, rest);
                    if !found && L::is_named(relation) {
                        self.undo(mark);
                    }
                    found
                })
            }
            ConditionKind::All(parts) => self.all(parts, at, rest),
            ConditionKind::Any(parts) => parts.iter().any(|part| self.meet(part, at, rest)),
            ConditionKind::Not(part) => {
                let mark = self.mark();
                self.negations += 1;
                let holds = self.meet(part, at, &mut |_| true);
                self.negations -= 1;
                self.undo(mark);
                !holds && rest(self)
            }
            ConditionKind::Optional(part)
                if L::OPTION_TAKES_FIRST && matches!(part.kind, ConditionKind::Related(..)) =>
            {
                let mark = self.mark();
                self.meet(part, at, &mut |_| true);
                let found = rest(self);
                if !found {
                    self.undo(mark);
                }
                found
            }
            ConditionKind::Optional(part) => {
                let mut present = false;
                let found = self.meet(part, at, &mut |matcher| {
                    present = true;
                    rest(matcher)
                });
                found || !present && rest(self)
            }
        }
    }
}
