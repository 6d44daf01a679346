//! Semgrex's relations: how they are written, and the nodes that each leads to.

use std::ops::Range;

use compact_str::ToCompactString;

use super::{ALIGNMENTS, Graph, Semgrex};
use crate::query::expression::{Expression, Mode};
use crate::query::matcher::Budget;
use crate::query::parser::Parser;
use crate::query::scanner::Parsed;
use crate::query::syntax::{Condition, Language, index_of};
use crate::query::text::{TextTest, Variables, Wanted, bind};

/// The names of relations and of edges are kept among the variables, behind these signs.
pub const RELATION_NAME: &str = "~";
pub const EDGE_NAME: &str = "=";

#[derive(Clone, Debug)]
pub(in crate::query) struct Relation {
    link: Link,
    side: Side,
    /// The label of the arc; in a chain, of the arc at its far end.
    label: Option<TextTest>,
    /// How many arcs a chain may have.
    length: Range<usize>,
    /// The variable for that arc's label.
    label_name: Option<usize>,
    /// The variable for the arc itself.
    edge_name: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Link {
    Head,
    Dependent,
    Ancestor,
    Descendant,
    HeadOrDependent,
    Sister,
    Same,
    Unlinked,
}

/// Where the other node stands in the sentence.
#[derive(Clone, Copy, Debug)]
enum Side {
    Either,
    Next,
    Previous,
    After,
    Before,
}

const SYMBOLS: &[(&str, (Link, Side))] = &[
    ("<", (Link::Head, Side::Either)),
    ("<++", (Link::Head, Side::After)),
    ("<--", (Link::Head, Side::Before)),
    (">", (Link::Dependent, Side::Either)),
    (">++", (Link::Dependent, Side::After)),
    (">--", (Link::Dependent, Side::Before)),
    ("<<", (Link::Ancestor, Side::Either)),
    (">>", (Link::Descendant, Side::Either)),
    ("<>", (Link::HeadOrDependent, Side::Either)),
    ("$+", (Link::Sister, Side::Next)),
    ("$-", (Link::Sister, Side::Previous)),
    ("$++", (Link::Sister, Side::After)),
    ("$--", (Link::Sister, Side::Before)),
    (".", (Link::Unlinked, Side::Next)),
    ("-", (Link::Unlinked, Side::Previous)),
    ("..", (Link::Unlinked, Side::After)),
    ("--", (Link::Unlinked, Side::Before)),
    ("==", (Link::Same, Side::Either)),
];

/// Reads a relation and the node after it.
pub(super) fn parse(parser: &mut Parser<'_, Semgrex>) -> Parsed<Condition<Semgrex>> {
    // Unlike other relations, `:` starts a whole new pattern.
    if parser.scanner.eat(":") {
        return Ok(Condition::related(Relation::ANYWHERE, parser.node()?));
    }
    let start = parser.scanner.skip_space();
    let mut limits = None;
    if let Some(first) = parser.scanner.number()? {
        let has_second = parser.scanner.eat(",");
        parser.scanner.skip_space();
        let second = if has_second { parser.scanner.number()? } else { None };
        limits = Some(first.max(1)..second.unwrap_or(first).saturating_add(1));
    }
    refuse_alignment(parser)?;
    let symbol = parser.scanner.eat_longest(SYMBOLS);
    let (link, side) = symbol.ok_or_else(|| parser.scanner.expected("a relation"))?;
    let (label, label_name) = (arc_label(parser)?, arc_name(parser, RELATION_NAME));
    let edge_name = arc_name(parser, EDGE_NAME);
    refuse_alignment(parser)?;

    let is_chain = matches!(link, Link::Ancestor | Link::Descendant);
    let has_arc = !matches!(link, Link::Sister | Link::Same | Link::Unlinked);
    let refusal = if limits.is_some() && !is_chain {
        Some("only `<<` and `>>` take a distance")
    } else if !has_arc && (label.is_some() || label_name.or(edge_name).is_some()) {
        Some("this relation follows no arc, so it takes neither a label nor a name")
    } else if is_chain && edge_name.is_some() {
        Some("a chain is no single edge; `~name` names its last relation")
    } else if label_name.zip(edge_name).is_some_and(|(label, edge)| label != edge) {
        Some("a relation and its edge cannot have different names")
    } else {
        None
    };
    if let Some(cause) = refusal {
        return Err(parser.scanner.error_at(start, cause));
    }
    let mut variable =
        |sign: &str, name: &str| index_of(&mut parser.pattern.variables, &format!("{sign}{name}"));
    let relation = Relation {
        link,
        side,
        label,
        length: limits.unwrap_or(1..usize::MAX),
        label_name: label_name.or(edge_name).map(|name| variable(RELATION_NAME, name)),
        edge_name: edge_name.map(|name| variable(EDGE_NAME, name)),
    };
    Ok(Condition::related(relation, parser.operand()?))
}

pub(super) fn refuse_alignment(parser: &mut Parser<'_, Semgrex>) -> Parsed<()> {
    let at = parser.scanner.skip_space();
    if parser.scanner.eat("@") {
        let cause = format!("`@` leads to another graph; {ALIGNMENTS}");
        return Err(parser.scanner.error_at(at, cause));
    }
    Ok(())
}

fn arc_label(parser: &mut Parser<'_, Semgrex>) -> Parsed<Option<TextTest>> {
    let scanner = &mut parser.scanner;
    let wanted = if scanner.eat("/") {
        let mode = Mode { is_whole: true, ..Mode::default() };
        Wanted::Expression(Box::new(Expression::read(scanner, mode)?))
    } else if scanner.eat("%") {
        Wanted::Anything
    } else if scanner.peek().is_some_and(Semgrex::is_name_char) {
        Wanted::Exact(scanner.name_of(|c| Semgrex::is_name_char(c) || ":-".contains(c))?.to_owned())
    } else {
        return Ok(None);
    };
    Ok(Some(wanted.into()))
}

/// A name after a sign, if a node follows it. Otherwise `=a` or `~a` is itself the node.
fn arc_name<'a>(parser: &mut Parser<'a, Semgrex>, sign: &str) -> Option<&'a str> {
    let mut ahead = parser.scanner;
    let name = ahead.eat(sign).then(|| ahead.name_of(Semgrex::is_name_char).ok())??;
    let mut after = ahead;
    if sign == RELATION_NAME && after.eat(EDGE_NAME) {
        after.name_of(Semgrex::is_name_char).ok()?;
    }
    let node_follows =
        after.peek().is_some_and(|c| "{([!".contains(c)) && !parser.at_condition(after);
    node_follows.then(|| {
        parser.scanner = ahead;
        name
    })
}

impl Relation {
    pub(super) const ANYWHERE: Self = Self::plain(Link::Unlinked);
    pub(super) const SAME: Self = Self::plain(Link::Same);

    const fn plain(link: Link) -> Self {
        Self {
            link,
            side: Side::Either,
            label: None,
            length: 1..2,
            label_name: None,
            edge_name: None,
        }
    }

    pub(super) fn is_named(&self) -> bool {
        self.label_name.is_some()
    }

    pub(super) fn binds(&self, graph: &Graph<'_>, arc: usize, variables: &mut Variables) -> bool {
        self.label_name.is_none_or(|name| bind(variables, name, Some(graph.arc(arc).label)))
            && self
                .edge_name
                .is_none_or(|name| bind(variables, name, Some(&arc.to_compact_string())))
    }

    pub(super) fn any(
        &self,
        graph: &Graph<'_>,
        from: usize,
        budget: &Budget,
        accept: &mut dyn FnMut(usize, Option<usize>) -> bool,
    ) -> bool {
        let here = graph.position(from);
        let positions = match self.side {
            Side::Either => 0..usize::MAX,
            Side::Next => here.saturating_add(1)..here.saturating_add(2),
            Side::Previous => here.saturating_sub(1)..here,
            Side::After => here.saturating_add(1)..usize::MAX,
            Side::Before => 0..here,
        };
        let is_placed = |to: usize| positions.contains(&graph.position(to));
        let mut along = |(to, arc): (usize, usize)| {
            let fits = |test: &TextTest| test.fits(graph.arc(arc).label, &mut Vec::new(), budget);
            is_placed(to) && self.label.as_ref().is_none_or(fits) && accept(to, Some(arc))
        };
        let (up, down) = (|node| graph.heads(node), |node| graph.dependents(node));
        match self.link {
            Link::Head => up(from).any(along),
            Link::Dependent => down(from).any(along),
            Link::HeadOrDependent => sorted(up(from).chain(down(from)).collect()).any(along),
            Link::Ancestor => sorted(self.chain(graph, from, up, budget)).any(along),
            Link::Descendant => sorted(self.chain(graph, from, down, budget)).any(along),
            Link::Sister => up(from).any(|(head, _)| down(head).any(&mut along)),
            Link::Same => accept(from, None),
            Link::Unlinked => {
                let count = graph.word_count();
                (positions.start.saturating_sub(1)..count.min(positions.end.saturating_sub(1)))
                    .chain((count..graph.node_count()).filter(|&to| is_placed(to)))
                    .any(|to| accept(to, None))
            }
        }
    }

    /// Where the chains of a fitting length end, each with its last arc. They may go round a cycle.
    fn chain<Steps: Iterator<Item = (usize, usize)>>(
        &self,
        graph: &Graph<'_>,
        from: usize,
        step: impl Fn(usize) -> Steps,
        budget: &Budget,
    ) -> Vec<(usize, usize)> {
        let mut queue = vec![from];
        for _ in 1..self.length.start {
            queue = queue.into_iter().flat_map(&step).map(|(to, _)| to).collect();
            queue.sort_unstable();
            queue.dedup();
            budget.spend(queue.len());
            if queue.is_empty() || budget.is_spent() {
                return Vec::new();
            }
        }
        let mut is_seen = vec![false; graph.node_count()];
        queue.iter().for_each(|&node| is_seen[node] = true);
        let (mut ends, mut level) = (Vec::new(), 0..queue.len());
        for _ in self.length.clone() {
            for at in level.clone() {
                for (to, arc) in step(queue[at]) {
                    ends.push((to, arc));
                    queue.extend((!std::mem::replace(&mut is_seen[to], true)).then_some(to));
                }
            }
            level = level.end..queue.len();
            if level.is_empty() {
                break;
            }
        }
        ends
    }
}

/// In the order of the sentence.
fn sorted(mut ends: Vec<(usize, usize)>) -> impl Iterator<Item = (usize, usize)> {
    ends.sort_unstable();
    ends.into_iter()
}
