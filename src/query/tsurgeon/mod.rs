//! Tsurgeon: operations applied at a pattern's first match, again and again until nothing matches.

mod operation;
mod script;
mod stage;
mod surgery;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use super::matcher::{Match, TooCostly};
use super::scanner::{Parsed, SyntaxError};
use super::syntax::Pattern;
use super::tregex::Tregex;
use crate::treebank::{Dialect, NodeId, PhraseTree};
use operation::Operation;
use stage::Stage;

/// One or more rules, each a pattern with its operations.
#[derive(Clone, Debug)]
pub struct Rewrite {
    rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
struct Rule {
    pattern: Pattern<Tregex>,
    /// As [`Pattern::rise`] gives it.
    rise: Option<usize>,
    operations: Vec<Operation>,
    /// The pattern's names, and then those that the operations give to new nodes.
    names: Vec<String>,
}

/// One application of a rule.
#[derive(Clone, Debug)]
pub struct Step {
    pub before: PhraseTree,
    /// The match, in `before`.
    pub found: Match,
    pub after: PhraseTree,
}

/// A tree as Tsurgeon leaves it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub tree: PhraseTree,
    pub steps: usize,
    /// Why it is unfit for a treebank, if it is. It can still be written and read back.
    pub flaw: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RewriteError {
    #[error(
        "the rewrite never settles: the pattern still matches after the change; \
         add a condition that rules out what is already rewritten"
    )]
    NeverSettles,
    #[error("the rewrite would leave a broken tree: {0}")]
    Broken(String),
    #[error("no node is named `{0}` in this match; put `if exists {0}` before the operation")]
    Unmatched(String),
    #[error(transparent)]
    TooCostly(#[from] TooCostly),
}

impl Rewrite {
    /// Several operations stand on separate lines, or each in square brackets.
    pub fn parse(pattern: &str, operations: &str) -> Result<Self, SyntaxError> {
        Ok(Self { rules: vec![Rule::new(Pattern::parse(pattern)?, operations)?] })
    }

    /// The rules of one rewrite, and then those of another.
    pub fn then(mut self, later: Self) -> Self {
        self.rules.extend(later.rules);
        self
    }

    /// The rewritten tree, or `None` if it stays as it is.
    pub fn apply(&self, tree: &PhraseTree) -> Result<Option<PhraseTree>, RewriteError> {
        Ok(self.apply_counting(tree)?.map(|(tree, _)| tree))
    }

    /// The same, with the number of steps that it took.
    pub fn apply_counting(
        &self,
        tree: &PhraseTree,
    ) -> Result<Option<(PhraseTree, usize)>, RewriteError> {
        match self.outcome(tree)? {
            Some(Outcome { flaw: Some(flaw), .. }) => Err(RewriteError::Broken(flaw)),
            outcome => Ok(outcome.map(|own| (own.tree, own.steps))),
        }
    }

    /// Unlike [`Self::apply`], this does not refuse a tree that has a flaw.
    pub fn outcome(&self, tree: &PhraseTree) -> Result<Option<Outcome>, RewriteError> {
        let mut steps = 0;
        let after = self.run(tree, |_, _, _| steps += 1)?;
        if matches!(after.tree, Cow::Borrowed(_)) || *after.tree == *tree {
            return Ok(None);
        }
        let flaw = after.flaw(tree)?;
        Ok(Some(Outcome { tree: after.into_tree(), steps, flaw }))
    }

    /// The tree after one application of the first rule that matches at a node, if any does.
    pub fn apply_at(
        &self,
        tree: &PhraseTree,
        root: NodeId,
    ) -> Result<Option<PhraseTree>, RewriteError> {
        for rule in &self.rules {
            if let Some(found) = rule.pattern.first_match_in(tree, |own| own == root.index())? {
                let site = surgery::site(tree, &found);
                let after = surgery::operate(&Stage::new(tree), site, rule, &found)?;
                return match after.flaw(tree)? {
                    Some(flaw) => Err(RewriteError::Broken(flaw)),
                    None => Ok(Some(after.into_tree())),
                };
            }
        }
        Ok(None)
    }

    /// One of the steps from the tree to its rewritten form, for a preview. They count from 0.
    pub fn step(&self, tree: &PhraseTree, wanted: usize) -> Option<Step> {
        let (mut step, mut numbers) = (None, 0..);
        let watch = |before: &PhraseTree, found, after: &PhraseTree| {
            if numbers.next() == Some(wanted) {
                step = Some(Step { before: before.clone(), found, after: after.clone() });
            }
        };
        self.run(tree, watch).ok()?;
        step
    }

    fn run<'t>(
        &self,
        original: &'t PhraseTree,
        mut watch: impl FnMut(&PhraseTree, Match, &PhraseTree),
    ) -> Result<Stage<'t>, RewriteError> {
        let mut stage = Stage::new(original);
        for rule in &self.rules {
            let (mut guard, mut settled) = (Guard::new(&stage.tree), None::<Settled>);
            while let Some(found) = rule.pattern.first_match_in(&stage.tree, |root| {
                !settled.is_some_and(|settled| settled.covers(&stage.tree, root))
            })? {
                let tree = &stage.tree;
                // Emptied brackets are followed from step to step only in a whole tree.
                let site = surgery::site(tree, &found).filter(|_| stage.emptied.is_empty());
                let after = surgery::operate(&stage, site.clone(), rule, &found)?;
                guard.check(&after.tree)?;
                // Where branches cross, what a pattern sees below a node may lie anywhere.
                let rise = rule.rise.filter(|_| tree.dialect() != Dialect::Negra);
                settled = site.zip(rise).and_then(|(site, rise)| {
                    let changed = tree.parent(NodeId::new(site.start))?;
                    Some(Settled { end: found.root.min(site.start), changed, rise })
                });
                watch(tree, found, &after.tree);
                stage = after;
            }
        }
        Ok(stage)
    }
}

impl Rule {
    fn new(pattern: Pattern<Tregex>, operations: &str) -> Parsed<Self> {
        let mut names = pattern.names.clone();
        let operations = operation::parse(operations, &mut names, &pattern.variables)?;
        Ok(Self { rise: pattern.rise(), pattern, operations, names })
    }
}

/// The nodes that did not match before a step and cannot after it, so that the next search may pass
/// over them.
#[derive(Clone, Copy)]
struct Settled {
    /// They come before this place in pre-order.
    end: usize,
    /// The lowest node that holds all that the step changed.
    changed: NodeId,
    rise: usize,
}

impl Settled {
    fn covers(self, tree: &PhraseTree, node: usize) -> bool {
        let mut upward =
            std::iter::successors(Some(NodeId::new(node)), |&below| tree.parent(below));
        node < self.end
            && upward.nth(self.rise).is_some_and(|seen| !tree.contains(seen, self.changed))
    }
}

/// Stops a rule that comes back to a tree it has made, or goes on far longer than the tree's size
/// explains.
struct Guard {
    /// The tree after the last step whose number is a power of two. Any cycle comes back to one
    /// (Brent, 1980).
    landmark: Option<PhraseTree>,
    steps: usize,
    most_steps: usize,
    largest: usize,
}

impl Guard {
    fn new(tree: &PhraseTree) -> Self {
        Self {
            landmark: None,
            steps: 0,
            most_steps: 100 + 4 * tree.node_count(),
            largest: 10_000 + 20 * tree.size(),
        }
    }

    fn check(&mut self, tree: &PhraseTree) -> Result<(), RewriteError> {
        self.steps += 1;
        if self.landmark.as_ref() == Some(tree)
            || self.steps >= self.most_steps
            || tree.size() > self.largest
        {
            return Err(RewriteError::NeverSettles);
        }
        if self.steps.is_power_of_two() {
            self.landmark = Some(tree.clone());
        }
        Ok(())
    }
}
