//! Matches a pattern of either language by backtracking.
//!
//! Parts that share no name or variable with the rest are tried once at each node, so only
//! back-references can make a search slow. Those run against a budget.

use regex::Regex;

use super::syntax::{Condition, ConditionKind, Language, Node, Pattern, Test, Variables};

/// The nodes that one search of one sentence may try.
pub(super) const BUDGET: usize = 30_000_000;

/// One match. A node is its `NodeId::index` in a phrase tree, or its unit's position in a graph.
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
#[error("the pattern has too many ways to match this sentence; describe its nodes more narrowly")]
pub struct TooCostly;

impl<L: Language> Pattern<L> {
    pub fn matches(&self, sentence: &L::Sentence) -> Result<Vec<Match>, TooCostly> {
        self.search(sentence, |_| true, usize::MAX)
    }

    /// The first match among the roots that are worth trying.
    pub fn first_match(
        &self,
        sentence: &L::Sentence,
        is_tried: impl Fn(usize) -> bool,
    ) -> Result<Option<Match>, TooCostly> {
        Ok(self.search(sentence, is_tried, 1)?.pop())
    }

    fn search(
        &self,
        sentence: &L::Sentence,
        is_tried: impl Fn(usize) -> bool,
        limit: usize,
    ) -> Result<Vec<Match>, TooCostly> {
        let nodes = L::nodes(sentence);
        let mut matcher = Matcher::<L> {
            sentence,
            bound: Vec::new(),
            variables: Vec::new(),
            outcomes: vec![UNTRIED; self.node_count * nodes.end],
            stride: nodes.end,
            negations: 0,
            tried: 0,
        };
        let mut matches = Vec::new();
        let may_match = |&root: &usize| {
            self.alternatives.iter().any(|node| match &node.test {
                Test::Described(description) => L::may_fit(sentence, description, root),
                _ => true,
            })
        };
        for root in nodes.filter(|&root| is_tried(root)).filter(may_match) {
            let found =
                self.alternatives.iter().any(|node| matcher.node(node, root, &mut |_| true));
            if matcher.tried > BUDGET {
                return Err(TooCostly);
            }
            if found {
                matches.push(self.found(root, &matcher));
                matcher.undo((0, 0));
                if matches.len() == limit {
                    break;
                }
            }
        }
        Ok(matches)
    }

    fn found(&self, root: usize, matcher: &Matcher<'_, L>) -> Match {
        let named = self.names.iter().enumerate();
        let variables = matcher.variables.iter();
        Match {
            root,
            nodes: matcher.bound.iter().map(|&(_, node)| node).collect(),
            named: named
                .filter_map(|(index, name)| Some((name.clone(), matcher.named(index)?)))
                .collect(),
            variables: variables
                .map(|&(at, text)| (self.variables[at].clone(), text.to_owned()))
                .collect(),
        }
    }
}

const UNTRIED: u8 = 0;
const FAILS: u8 = 1;
const HOLDS: u8 = 2;

struct Matcher<'s, L: Language> {
    sentence: &'s L::Sentence,
    /// The nodes matched so far, with their names.
    bound: Vec<(Option<usize>, usize)>,
    variables: Variables<'s>,
    /// How each self-contained node of the pattern fared at each node of the sentence.
    outcomes: Vec<u8>,
    stride: usize,
    /// How many negations enclose the present step. Inside one, nobody needs the nodes that
    /// matched.
    negations: usize,
    tried: usize,
}

/// The rest of the pattern. Whatever returns false leaves the bindings as it found them.
type Rest<'r, 's, L> = &'r mut dyn FnMut(&mut Matcher<'s, L>) -> bool;

impl<'s, L: Language> Matcher<'s, L> {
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
                L::fits(self.sentence, description, at, &mut self.variables)
            }
            Test::SameNode(name) => self.named(*name) == Some(at),
            Test::SameLabel(name) => self
                .named(*name)
                .is_some_and(|other| L::label(self.sentence, other) == L::label(self.sentence, at)),
            Test::Not(test) => !self.passes(test, at),
        }
    }

    fn node(&mut self, node: &Node<L>, at: usize, rest: Rest<'_, 's, L>) -> bool {
        self.tried += 1;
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

    fn all(&mut self, conditions: &[Condition<L>], at: usize, rest: Rest<'_, 's, L>) -> bool {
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

    fn meet(&mut self, condition: &Condition<L>, at: usize, rest: Rest<'_, 's, L>) -> bool {
        match &condition.kind {
            // A spent budget ends every loop as a success would; the caller then discards the
            // result.
            ConditionKind::Related(relation, node) => {
                L::any_related(self.sentence, relation, at, &mut |to| {
                    self.tried > BUDGET || self.node(node, to, rest)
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

/// A literal or a regular expression, with the variables that its groups must agree with.
#[derive(Clone, Debug)]
pub(super) enum TextTest {
    Exact(String),
    Regex(Regex, Vec<(usize, usize)>),
}

impl TextTest {
    pub fn fits<'s>(&self, text: &'s str, variables: &mut Variables<'s>) -> bool {
        match self {
            Self::Exact(wanted) => wanted == text,
            Self::Regex(regex, groups) if groups.is_empty() => regex.is_match(text),
            Self::Regex(regex, groups) => {
                let Some(captures) = regex.captures(text) else { return false };
                let known = variables.len();
                let agrees = groups.iter().all(|&(group, variable)| {
                    let captured = captures.get(group).map_or("", |found| found.as_str());
                    match variables.iter().find(|(bound, _)| *bound == variable) {
                        Some(&(_, earlier)) => earlier == captured,
                        None => {
                            variables.push((variable, captured));
                            true
                        }
                    }
                });
                if !agrees {
                    variables.truncate(known);
                }
                agrees
            }
        }
    }
}
