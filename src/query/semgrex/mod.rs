//! Semgrex (Chambers and others 2007): nodes and relations of a dependency graph.

mod description;
mod graph;
mod relation;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::matcher::{Budget, Match, TooCostly};
use super::parser::Parser;
use super::scanner::{Parsed, exact_regex};
use super::syntax::{Condition, ConditionKind, Language, Node, Pattern, Test};
use super::text::Variables;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Token};
use description::Description;
pub(super) use graph::Graph;
use relation::{EDGE_NAME, RELATION_NAME, Relation};

const ALIGNMENTS: &str = "alignments between graphs are not supported";

#[derive(Clone, Debug)]
pub(super) struct Semgrex;

impl Language for Semgrex {
    type Sentence<'s> = Graph<'s>;
    type Description = Description;
    type Relation = Relation;

    const RELATION_STARTS: &str = "<>$.-=:@0123456789";
    const HAS_PARTITIONS: bool = true;
    const REPEATS_NAMES: bool = true;
    const OPTION_TAKES_FIRST: bool = false;

    fn is_name_char(c: char) -> bool {
        !c.is_ascii_whitespace() && !"()[]{}/|@!#%&=?<>~.,$:;+-".contains(c)
    }

    fn whole(parser: &mut Parser<'_, Self>) -> Parsed<Node<Self>> {
        relation::refuse_alignment(parser)?;
        let mut node = parser.node()?;
        while parser.scanner.peek() == Some(':') {
            if parser.scanner.eat("::") {
                parser.pattern.uniq = Some(uniq(parser)?);
            } else {
                node.conditions.push(relation::parse(parser)?);
            }
        }
        Ok(node)
    }

    fn bracketed(parser: &mut Parser<'_, Self>) -> Parsed<Option<Node<Self>>> {
        let start = parser.scanner.offset;
        if parser.scanner.eat("[") {
            return parser.nested(|parser| parser.closed_by("]", alternatives)).map(Some);
        }
        if !parser.scanner.eat("(?") {
            return Ok(None);
        }
        if !parser.scanner.eat_adjacent("i:") {
            return Err(parser
                .scanner
                .error_at(start, "of the modifiers, only `(?i:` is supported"));
        }
        let outside = std::mem::replace(&mut parser.ignores_case, true);
        let node = parser.closed_by(")", Parser::node);
        parser.ignores_case = outside;
        node.map(Some)
    }

    fn description(parser: &mut Parser<'_, Self>) -> Parsed<Description> {
        let start = parser.scanner.skip_space();
        if parser.scanner.eat("!") {
            Ok(Description::Not(Box::new(parser.nested(Self::description)?)))
        } else if let Some(node) = Self::bracketed(parser)? {
            let cause = "nothing within a negated node can have a name or a relation";
            plain(&node).cloned().ok_or_else(|| parser.scanner.error_at(start, cause))
        } else {
            parser.scanner.expect("{")?;
            parser.closed_by("}", description::attributes)
        }
    }

    fn relation(parser: &mut Parser<'_, Self>) -> Parsed<Condition<Self>> {
        relation::parse(parser)
    }

    fn nodes(graph: &Graph<'_>) -> Range<usize> {
        0..graph.node_count()
    }

    fn label<'s>(graph: &'s Self::Sentence<'_>, node: usize, _category_only: bool) -> &'s str {
        graph.tokens(node).first().map_or("", |token| &token.form)
    }

    fn fits(
        graph: &Graph<'_>,
        wanted: &Description,
        node: usize,
        variables: &mut Variables,
        budget: &Budget,
    ) -> bool {
        wanted.fits(graph, node, variables, budget)
    }

    fn any_related(
        graph: &Graph<'_>,
        relation: &Relation,
        from: usize,
        budget: &Budget,
        accept: &mut dyn FnMut(usize, Option<usize>) -> bool,
    ) -> bool {
        relation.any(graph, from, budget, accept)
    }

    fn is_named(relation: &Relation) -> bool {
        relation.is_named()
    }

    fn binds(
        graph: &Graph<'_>,
        relation: &Relation,
        arc: Option<usize>,
        variables: &mut Variables,
    ) -> bool {
        arc.is_none_or(|arc| relation.binds(graph, arc, variables))
    }
}

/// A node's description, if it has nothing else.
fn plain(node: &Node<Semgrex>) -> Option<&Description> {
    match &node.test {
        Test::Described(own) if node.name.is_none() && node.conditions.is_empty() => Some(own),
        _ => None,
    }
}

/// The inside of `[{…} & {…} | {…}]`.
fn alternatives(parser: &mut Parser<'_, Semgrex>) -> Parsed<Node<Semgrex>> {
    let mut any = Vec::new();
    while any.is_empty() || parser.scanner.eat("|") {
        let mut all = Vec::new();
        while all.is_empty() || parser.scanner.eat("&") {
            let count = parser.pattern.node_count;
            let node = parser.operand()?;
            // A long list of words should not count against the limit on nodes.
            if plain(&node).is_some() {
                parser.pattern.node_count = count;
            }
            all.push(node);
        }
        any.push(all);
    }
    let described = |all: &Vec<_>| {
        all.iter().map(|node| plain(node).cloned()).collect::<Option<_>>().map(Description::All)
    };
    if let Some(any) = any.iter().map(described).collect() {
        return parser.new_node(Test::Described(Description::Any(any)));
    }
    let mut same = |mut node: Node<Semgrex>| {
        node.id = parser.new_node(Test::Any)?.id;
        Ok(Condition::related(Relation::SAME, node))
    };
    let all = |all: Vec<_>| {
        Ok(ConditionKind::All(all.into_iter().map(&mut same).collect::<Parsed<_>>()?).into())
    };
    let conditions =
        vec![ConditionKind::Any(any.into_iter().map(all).collect::<Parsed<_>>()?).into()];
    Ok(Node { conditions, ..parser.new_node(Test::Any)? })
}

/// The names after `:: uniq`. The colons are taken.
fn uniq(parser: &mut Parser<'_, Semgrex>) -> Parsed<Vec<String>> {
    let start = parser.scanner.skip_space();
    let operation = parser.scanner.name()?;
    if operation != "uniq" {
        let cause = format!("`:: {operation}` is not supported; only `:: uniq` is");
        return Err(parser.scanner.error_at(start, cause));
    }
    let mut names = Vec::new();
    while parser.scanner.peek().is_some() {
        let start = parser.scanner.skip_space();
        let name = parser.scanner.name_of(Semgrex::is_name_char)?;
        let variables = parser.pattern.variables.iter();
        let meanings = variables.filter(|own| is_called(own, name)).count()
            + usize::from(parser.refer_to(name).is_some());
        if meanings != 1 {
            let cause =
                format!("`uniq` needs exactly one node, relation or variable named `{name}`");
            return Err(parser.scanner.error_at(start, cause));
        }
        names.push(name.to_owned());
    }
    Ok(names)
}

fn is_called(variable: &str, name: &str) -> bool {
    !variable.starts_with(EDGE_NAME) && variable.trim_start_matches(RELATION_NAME) == name
}

/// What `:: uniq` compares: the words, relations and variables that it names.
pub type Key = Vec<Option<String>>;

impl Pattern<Semgrex> {
    pub(super) fn key(&self, graph: &Graph<'_>, found: &Match) -> Option<Key> {
        let value = |name: &String| {
            let node = found.named.iter().find(|own| own.0 == *name);
            let variable = || found.variables.iter().find(|own| is_called(&own.0, name));
            node.map(|own| graph.text(own.1)).or_else(|| Some(variable()?.1.clone()))
        };
        Some(self.uniq.as_ref()?.iter().map(value).collect())
    }

    /// One match for each root, or under `:: uniq` for each key.
    pub(super) fn matches_in<'s>(&self, graph: &'s Graph<'s>) -> Result<Vec<Match>, TooCostly> {
        if self.uniq.is_none() {
            return self.matches(graph);
        }
        let (mut seen, mut matches) = (FxHashSet::default(), Vec::new());
        self.search(
            graph,
            |_| true,
            usize::MAX,
            |found| {
                matches.extend(seen.insert(self.key(graph, &found)).then_some(found));
                false
            },
        )?;
        Ok(matches)
    }
}

impl Match {
    /// The label of each relation or edge that a Semgrex pattern names.
    pub fn relations(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.variables.iter();
        all.filter_map(|(name, label)| Some((name.strip_prefix(RELATION_NAME)?, label.as_str())))
    }
}

/// A pattern for units like this one: the same tag, by the same relation, under a head with the
/// same tag.
pub fn pattern_for_unit(graph: &DependencyGraph, unit: usize) -> String {
    let Some(unit) = graph.units().get(unit) else { return "{}".to_owned() };
    let quoted = |text: &str| {
        let plain = !text.is_empty() && text.chars().all(|c| c.is_alphabetic() || c == ':');
        if plain && !text.starts_with(':') { text.to_owned() } else { exact_regex(text) }
    };
    let tag = |tokens: &[Token]| {
        tokens.first().map_or(String::new(), |token| format!("upos:{}", quoted(&token.tag)))
    };
    match unit.head {
        Head::Unit(head) if head < graph.units().len() => {
            let above = tag(&graph.units()[head].tokens);
            format!("{{{}}} <{} {{{above}}}", tag(&unit.tokens), quoted(&unit.relation))
        }
        Head::Root => format!("{{$;{}}}", tag(&unit.tokens)),
        _ => format!("{{{}}}", tag(&unit.tokens)),
    }
}
