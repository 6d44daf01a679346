//! Grew's requests (Guillaume 2021): `pattern`, `with`, `without` and `global`.
//!
//! `syntax` reads clauses, `names` turns them into constraints on numbered nodes, `plan` orders the
//! nodes, and `search` backtracks through them.

// Each module imports only those above it.
mod sentence;

mod values;

mod constraint;

mod global;

mod syntax;

mod names;

mod plan;

mod search;

#[cfg(test)]
mod tests;

use super::matcher::{Match, TooCostly};
use super::scanner::{Parsed, Scanner};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::Head;
use global::Global;
use names::Scope;
use plan::Plan;
use search::{Filter, Search};
use sentence::{ANCHOR, Sentence};
use syntax::{KEYWORDS, Keyword};

/// The matchings of one sentence that may be listed, to bound the memory.
const MOST_LISTED: usize = 100_000;

#[derive(Clone, Debug)]
pub(super) struct Request {
    globals: Vec<Global>,
    /// The names of the pattern's nodes, which are numbered first.
    names: Vec<String>,
    /// The nodes of the pattern and of all filters.
    node_count: usize,
    pattern: Plan,
    filters: Vec<Filter>,
}

/// Whether a text begins as a request does. No Tregex pattern has a brace after its first label.
pub(super) fn is_request(text: &str) -> bool {
    let mut scanner = Scanner::with_comments(text);
    scanner.eat_longest(KEYWORDS).is_some() && scanner.eat("{")
}

/// A request without its comments, which would swallow all that follows them once its lines are
/// joined. Any other text stays as it is.
pub fn on_one_line(text: &str) -> String {
    if !is_request(text) {
        return text.to_owned();
    }
    let (mut scanner, mut line) = (Scanner::with_comments(text), String::new());
    while let Some(next) = scanner.rest().chars().next() {
        let start = scanner.offset;
        if scanner.skip_space() > start {
            line.push(' ');
            continue;
        }
        scanner.offset += next.len_utf8();
        if matches!(next, '"' | '/') {
            // One that is never closed is reported when the request is read.
            _ = scanner.delimited(next);
        }
        line += &text[start..scanner.offset];
    }
    line
}

impl Request {
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut scanner = Scanner::with_comments(text);
        let items = syntax::items(&mut scanner)?;
        let mut scope = Scope::new(scanner);
        let constraints = scope.resolve(&items.pattern)?;
        let names: Vec<_> = scope.node_names().map(str::to_owned).collect();
        let pattern = Plan::new(scope.nodes_from(0), constraints);
        let (mut filters, mut node_count) = (Vec::new(), names.len());
        for (keyword, clauses) in &items.filters {
            // A filter sees the pattern's names, but not another filter's.
            let mut inner = scope.numbering_from(node_count);
            let constraints = inner.resolve(clauses)?;
            let nodes = inner.nodes_from(node_count);
            node_count += nodes.len();
            let plan = Plan::new(nodes, constraints);
            filters.push(Filter { plan, must_match: *keyword == Keyword::With });
        }
        Ok(Self { globals: items.globals, names, node_count, pattern, filters })
    }

    /// Shows `visit` the positions of the pattern's nodes in each matching, until it returns false.
    fn for_each(
        &self,
        graph: &DependencyGraph,
        source: &str,
        visit: &mut dyn FnMut(&[usize]) -> bool,
    ) -> Result<(), TooCostly> {
        let sentence = Sentence::new(graph);
        if !self.globals.iter().all(|global| global.holds(&sentence, source)) {
            return Ok(());
        }
        let mut visit = |positions: &[usize]| visit(&positions[..self.names.len()]);
        Search::new(&sentence, self.node_count).run(&self.pattern, &self.filters, &mut visit)
    }

    pub fn count(&self, graph: &DependencyGraph, source: &str) -> Result<usize, TooCostly> {
        let mut count = 0;
        self.for_each(graph, source, &mut |_| {
            count += 1;
            true
        })?;
        Ok(count)
    }

    /// One match for each matching, in the order of their words.
    pub fn matches(&self, graph: &DependencyGraph, source: &str) -> Result<Vec<Match>, TooCostly> {
        let mut found = Vec::new();
        self.for_each(graph, source, &mut |positions| {
            found.push(self.describe(graph, positions));
            found.len() <= MOST_LISTED
        })?;
        if found.len() > MOST_LISTED {
            return Err(TooCostly);
        }
        found.sort_by(|first, second| first.nodes.cmp(&second.nodes));
        Ok(found)
    }

    /// The anchor is no unit, so it is left out. A matching with no word stands at the root.
    fn describe(&self, graph: &DependencyGraph, positions: &[usize]) -> Match {
        let words = self.names.iter().zip(positions).filter(|(_, at)| **at != ANCHOR);
        let named: Vec<_> = words.map(|(name, at)| (name.clone(), at - 1)).collect();
        let nodes: Vec<_> = named.iter().map(|&(_, unit)| unit).collect();
        let top = || graph.units().iter().position(|unit| unit.head() == Head::Root);
        let root = nodes.first().copied().or_else(top).unwrap_or(0);
        Match { root, nodes, named, variables: Vec::new() }
    }
}
