//! Tregex and Semgrex patterns, Grew requests, and Tsurgeon rewrites.

mod grew;
mod matcher;
mod scanner;
mod semgrex;
mod syntax;
#[cfg(test)]
mod tests;
mod tregex;
mod tsurgeon;

pub use grew::on_one_line;
pub use matcher::{Match, TooCostly};
pub use scanner::SyntaxError;
pub use semgrex::pattern_for_unit;
pub use tregex::pattern_for_node;
pub use tsurgeon::Rewrite;

use crate::treebank::{Annotation, AnnotationKind, DependencyGraph, PhraseTree};
use grew::Request;
use semgrex::Semgrex;
use syntax::Pattern;
use tregex::Tregex;

/// How many sentences' matchings of a Grew request to hold at once. A sentence can have far more of
/// them than it has words.
const REQUEST_BATCH: usize = 32;

/// A search pattern: Grew if it begins as `pattern {` does, Semgrex if its first node is in braces,
/// and otherwise Tregex.
#[derive(Clone, Debug)]
pub struct Query(Either);

#[derive(Clone, Debug)]
enum Either {
    Tregex(Pattern<Tregex>),
    Semgrex(Pattern<Semgrex>),
    Grew(Request),
}

impl Query {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let first_node = text.trim_start_matches(|c: char| c.is_whitespace() || "([!".contains(c));
        Ok(Self(if grew::is_request(text) {
            Either::Grew(Request::parse(text)?)
        } else if first_node.starts_with('{') {
            Either::Semgrex(Pattern::parse(text)?)
        } else {
            Either::Tregex(Pattern::parse(text)?)
        }))
    }

    /// The kind of annotation in which the pattern can match.
    pub fn kind(&self) -> AnnotationKind {
        match self.0 {
            Either::Tregex(_) => AnnotationKind::Phrases,
            Either::Semgrex(_) | Either::Grew(_) => AnnotationKind::Dependencies,
        }
    }

    /// Whether a match is a whole matching, so that several can have the same root.
    pub fn is_grew(&self) -> bool {
        matches!(self.0, Either::Grew(_))
    }

    /// How many sentences to match at once, where `usual` suits one match for each node.
    pub fn batch_size(&self, usual: usize) -> usize {
        if self.is_grew() { REQUEST_BATCH } else { usual }
    }

    /// One match for each node at which the pattern's root matches, or for each of Grew's
    /// matchings, in order. `source` is the sentence's text in its file, for its comments.
    pub fn matches(&self, annotation: &Annotation, source: &str) -> Result<Vec<Match>, TooCostly> {
        match annotation {
            Annotation::Phrases(tree) => self.matches_in_tree(tree),
            Annotation::Dependencies(graph) => self.matches_in_graph(graph, source),
            _ => Ok(Vec::new()),
        }
    }

    /// The number of matches, even where they are too many to list.
    pub fn count(&self, annotation: &Annotation, source: &str) -> Result<usize, TooCostly> {
        match (&self.0, annotation) {
            (Either::Grew(request), Annotation::Dependencies(graph)) => {
                request.count(graph, source)
            }
            _ => Ok(self.matches(annotation, source)?.len()),
        }
    }

    pub fn matches_in_tree(&self, tree: &PhraseTree) -> Result<Vec<Match>, TooCostly> {
        match &self.0 {
            Either::Tregex(pattern) => pattern.matches(tree),
            Either::Semgrex(_) | Either::Grew(_) => Ok(Vec::new()),
        }
    }

    fn matches_in_graph(
        &self,
        graph: &DependencyGraph,
        source: &str,
    ) -> Result<Vec<Match>, TooCostly> {
        match &self.0 {
            Either::Semgrex(pattern) => pattern.matches(graph),
            Either::Grew(request) => request.matches(graph, source),
            Either::Tregex(_) => Ok(Vec::new()),
        }
    }
}
