//! Tsurgeon: operations applied at a pattern's first match, again and again until nothing matches.

mod operation;
mod surgery;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::matcher::{Match, TooCostly};
use super::scanner::{Parsed, SyntaxError};
use super::syntax::Pattern;
use super::tregex::Tregex;
use crate::treebank::PhraseTree;
use operation::Operation;

/// One or more rules, each a pattern with its operations.
#[derive(Clone, Debug)]
pub struct Rewrite {
    rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
struct Rule {
    pattern: Pattern<Tregex>,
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

    /// Reads a script: a pattern, a blank line, its operations, a blank line, and so on. `%` starts a comment.
    pub fn parse_script(script: &str) -> Result<Self, SyntaxError> {
        let blocks = blocks(script);
        let mut rules = Vec::new();
        for pair in blocks.chunks(2) {
            let pattern = pair[0].read(Pattern::parse)?;
            let Some(operations) = pair.get(1) else {
                let cause = "this pattern needs a blank line and then its operations";
                return pair[0].read(|text| Err(SyntaxError::new(text, 0, cause)));
            };
            rules.push(operations.read(|text| Rule::new(pattern, text))?);
        }
        if rules.is_empty() {
            return Err(SyntaxError::new(script, 0, "the script has no pattern"));
        }
        Ok(Self { rules })
    }

    /// The rewritten tree, or `None` if it stays as it is.
    pub fn apply(&self, tree: &PhraseTree) -> Result<Option<PhraseTree>, RewriteError> {
        self.run(tree, |_, _, _| {})
    }

    /// Every step from the tree to its rewritten form, for a preview.
    pub fn steps(&self, tree: &PhraseTree) -> Result<Vec<Step>, RewriteError> {
        let mut steps = Vec::new();
        // The dry run keeps a runaway rewrite from piling up its steps.
        if self.apply(tree)?.is_some() {
            self.run(tree, |before, found, after| {
                steps.push(Step { before: before.clone(), found, after: after.clone() });
            })?;
        }
        Ok(steps)
    }

    fn run(
        &self,
        original: &PhraseTree,
        mut watch: impl FnMut(&PhraseTree, Match, &PhraseTree),
    ) -> Result<Option<PhraseTree>, RewriteError> {
        let mut changed: Option<PhraseTree> = None;
        for rule in &self.rules {
            let mut guard = None;
            loop {
                let before = changed.as_ref().unwrap_or(original);
                let Some(found) = rule.pattern.first_matches(before, 1)?.pop() else { break };
                let after = surgery::operate(before, rule, &found)?;
                guard.get_or_insert_with(|| Guard::new(before)).check(&after)?;
                watch(before, found, &after);
                changed = Some(after);
            }
        }
        if let Some(tree) = &changed {
            surgery::check_leaves(original, tree)?;
        }
        Ok(changed.filter(|tree| tree != original))
    }
}

impl Rule {
    fn new(pattern: Pattern<Tregex>, operations: &str) -> Parsed<Self> {
        let mut names = pattern.names.clone();
        let operations = operation::parse(operations, &mut names, &pattern.variables)?;
        Ok(Self { pattern, operations, names })
    }
}

/// Stops a rule that comes back to a tree it has made, or goes on far longer than the tree's size explains.
struct Guard {
    seen: FxHashSet<u64>,
    most_steps: usize,
    largest: usize,
}

impl Guard {
    fn new(tree: &PhraseTree) -> Self {
        Self {
            seen: [FxBuildHasher.hash_one(tree)].into_iter().collect(),
            most_steps: 100 + 4 * tree.node_count(),
            largest: 10_000 + 20 * size(tree),
        }
    }

    fn check(&mut self, tree: &PhraseTree) -> Result<(), RewriteError> {
        let is_new = self.seen.insert(FxBuildHasher.hash_one(tree));
        let settling = is_new && self.seen.len() <= self.most_steps && size(tree) <= self.largest;
        if settling { Ok(()) } else { Err(RewriteError::NeverSettles) }
    }
}

fn size(tree: &PhraseTree) -> usize {
    tree.nodes().map(|node| 1 + tree.text(node).len()).sum()
}

/// A run of a script's lines, without their comments.
struct Block {
    lines_before: usize,
    text: String,
}

impl Block {
    fn read<T>(&self, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<T> {
        parse(&self.text).map_err(|error| SyntaxError { line: error.line + self.lines_before, ..error })
    }
}

fn blocks(script: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open = false;
    for (number, line) in script.trim_start_matches('\u{feff}').lines().enumerate() {
        // The `%` of `#1%name` and of `%{name}` starts no comment.
        let comment = line
            .match_indices('%')
            .map(|(at, _)| at)
            .find(|&at| (at == 0 || line[..at].ends_with([' ', '\t'])) && !line[at..].starts_with("%{"));
        let code = &line[..comment.unwrap_or(line.len())];
        if line.trim_ascii().is_empty() {
            open = false;
        } else if let Some(block) = blocks.last_mut().filter(|_| open) {
            block.text.push('\n');
            block.text.push_str(code);
        } else if !code.trim_ascii().is_empty() {
            blocks.push(Block { lines_before: number, text: code.to_owned() });
            open = true;
        }
    }
    blocks
}
