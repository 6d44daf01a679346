//! Tregex and Semgrex patterns, Grew requests, and Tsurgeon rewrites.

#[cfg(test)]
mod crossing_tests;
mod expression;
mod grew;
mod macros;
mod matcher;
mod parser;
mod scanner;
mod semgrex;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tregex;
mod tsurgeon;

pub use grew::on_one_line;
pub use macros::Macros;
pub use matcher::{Match, TooCostly};
pub use scanner::SyntaxError;
pub use semgrex::{Key, pattern_for_unit};
pub use tregex::pattern_for_node;
pub use tsurgeon::Rewrite;

use crate::treebank::{Annotation, AnnotationKind, DependencyGraph, PhraseTree};
use grew::Request;
use semgrex::{Graph, Semgrex};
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
    Semgrex { pattern: Pattern<Semgrex>, is_enhanced: bool },
    Grew(Request),
}

impl Query {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let query = Self::parse_for_corpus(text)?;
        if query.is_uniq() {
            let cause = "`:: uniq` works only in the command `treebench search`";
            return Err(SyntaxError::new(text, text.rfind("::").unwrap_or(0), cause));
        }
        Ok(query)
    }

    /// Also takes Semgrex's `:: uniq`, for a caller that drops each match whose [`Self::key`] an
    /// earlier sentence had.
    pub fn parse_for_corpus(text: &str) -> Result<Self, SyntaxError> {
        let mut first_node = text;
        loop {
            first_node =
                first_node.trim_start_matches(|c: char| c.is_whitespace() || "([!@".contains(c));
            // Semgrex's modifiers, such as `(?i:`, may stand before it.
            let Some((_, rest)) = first_node.strip_prefix('?').and_then(|own| own.split_once(':'))
            else {
                break;
            };
            first_node = rest;
        }
        Ok(Self(if grew::is_request(text) {
            Either::Grew(Request::parse(text)?)
        } else if first_node.starts_with('{') {
            Either::Semgrex { pattern: Pattern::parse(text)?, is_enhanced: false }
        } else {
            Either::Tregex(Pattern::parse(text)?)
        }))
    }

    /// The same pattern for the enhanced graph. Only Semgrex can search that.
    pub fn enhanced(self) -> Option<Self> {
        let Either::Semgrex { pattern, .. } = self.0 else { return None };
        Some(Self(Either::Semgrex { pattern, is_enhanced: true }))
    }

    pub fn is_uniq(&self) -> bool {
        matches!(&self.0, Either::Semgrex { pattern, .. } if pattern.uniq.is_some())
    }

    /// What `:: uniq` compares of a match, if the pattern ends so.
    pub fn key(&self, annotation: &Annotation, found: &Match) -> Option<Key> {
        let Either::Semgrex { pattern, is_enhanced } = &self.0 else { return None };
        pattern.key(&Graph::new(annotation.dependencies()?, *is_enhanced), found)
    }

    /// The kind of annotation in which the pattern can match.
    pub fn kind(&self) -> AnnotationKind {
        match self.0 {
            Either::Tregex(_) => AnnotationKind::Phrases,
            Either::Semgrex { .. } | Either::Grew(_) => AnnotationKind::Dependencies,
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
            Either::Tregex(pattern) => pattern.matches_in(tree),
            Either::Semgrex { .. } | Either::Grew(_) => Ok(Vec::new()),
        }
    }

    fn matches_in_graph(
        &self,
        graph: &DependencyGraph,
        source: &str,
    ) -> Result<Vec<Match>, TooCostly> {
        match &self.0 {
            Either::Semgrex { pattern, is_enhanced } => {
                pattern.matches_in(&Graph::new(graph, *is_enhanced))
            }
            Either::Grew(request) => request.matches(graph, source),
            Either::Tregex(_) => Ok(Vec::new()),
        }
    }
}
