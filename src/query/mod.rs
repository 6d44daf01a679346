//! Tregex and Semgrex patterns, and Tsurgeon rewrites.

mod matcher;
mod scanner;
mod semgrex;
mod syntax;
#[cfg(test)]
mod tests;
mod tregex;
mod tsurgeon;

pub use matcher::{Match, TooCostly};
pub use scanner::SyntaxError;
pub use semgrex::pattern_for_unit;
pub use tregex::pattern_for_node;
pub use tsurgeon::Rewrite;

use crate::treebank::{Annotation, AnnotationKind, DependencyGraph, PhraseTree};
use semgrex::Semgrex;
use syntax::Pattern;
use tregex::Tregex;

/// A search pattern: Semgrex if its first node is in braces, and otherwise Tregex.
#[derive(Clone, Debug)]
pub struct Query(Either);

#[derive(Clone, Debug)]
enum Either {
    Tregex(Pattern<Tregex>),
    Semgrex(Pattern<Semgrex>),
}

impl Query {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let first_node = text.trim_start_matches(|c: char| c.is_whitespace() || "([!".contains(c));
        Ok(Self(if first_node.starts_with('{') {
            Either::Semgrex(Pattern::parse(text)?)
        } else {
            Either::Tregex(Pattern::parse(text)?)
        }))
    }

    /// The kind of annotation in which the pattern can match.
    pub fn kind(&self) -> AnnotationKind {
        match self.0 {
            Either::Tregex(_) => AnnotationKind::Phrases,
            Either::Semgrex(_) => AnnotationKind::Dependencies,
        }
    }

    /// One match for each node at which the pattern's root matches, in order.
    pub fn matches(&self, annotation: &Annotation) -> Result<Vec<Match>, TooCostly> {
        match annotation {
            Annotation::Phrases(tree) => self.matches_in_tree(tree),
            Annotation::Dependencies(graph) => self.matches_in_graph(graph),
            _ => Ok(Vec::new()),
        }
    }

    pub fn matches_in_tree(&self, tree: &PhraseTree) -> Result<Vec<Match>, TooCostly> {
        match &self.0 {
            Either::Tregex(pattern) => pattern.matches(tree),
            Either::Semgrex(_) => Ok(Vec::new()),
        }
    }

    fn matches_in_graph(&self, graph: &DependencyGraph) -> Result<Vec<Match>, TooCostly> {
        match &self.0 {
            Either::Semgrex(pattern) => pattern.matches(graph),
            Either::Tregex(_) => Ok(Vec::new()),
        }
    }
}
