//! Tregex's relations: their symbols, and the nodes that each leads to.
//!
//! Each relation gives its nodes in Tregex's order, since the first that fits is the one that
//! Tsurgeon works on.

use std::iter::successors;

use super::heads::head_child;
use super::view::View;
use super::{Description, Tregex, is_label_char, top};
use crate::query::matcher::Budget;
use crate::query::parser::Parser;
use crate::query::scanner::Parsed;
use crate::query::syntax::{Condition, ConditionKind, Language, Test};
use crate::treebank::{NodeId, PhraseTree};

/// A place among children or leaves, counted from 0.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    FromLeft(usize),
    FromRight(usize),
}

/// Which child a step down may take, or a step up may leave.
#[derive(Clone, Copy, Debug)]
pub enum Child {
    Any,
    At(Place),
    Only,
    Head,
}

/// A single move. Most relations are one move, or a run of the same move.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Down(Child),
    Up(Child),
    NextSister,
    PreviousSister,
    /// To the nodes that start where this one ends.
    Next,
    Previous,
}

#[derive(Clone, Debug)]
pub(in crate::query) enum Relation {
    Once(Move),
    Repeated(Move),
    /// A run of moves whose inner nodes all fit a description.
    Chain(Move, Description),
    Sister,
    Precedes,
    Follows,
    Leaf(Option<Place>),
    Same,
    SameOrParent,
    Anywhere,
    /// To the child of a secondary edge or to its parent, by any label or by this one.
    Secondary {
        is_down: bool,
        label: Option<Box<str>>,
    },
}

const FIRST: Child = Child::At(Place::FromLeft(0));
const LAST: Child = Child::At(Place::FromRight(0));

const SYMBOLS: &[(&str, Relation)] = {
    use {Move::*, Relation::*};
    &[
        ("<", Once(Down(Child::Any))),
        (">", Once(Up(Child::Any))),
        ("<<", Repeated(Down(Child::Any))),
        (">>", Repeated(Up(Child::Any))),
        ("<,", Once(Down(FIRST))),
        (">,", Once(Up(FIRST))),
        ("<<,", Repeated(Down(FIRST))),
        (">>,", Repeated(Up(FIRST))),
        ("<-", Once(Down(LAST))),
        (">-", Once(Up(LAST))),
        ("<`", Once(Down(LAST))),
        (">`", Once(Up(LAST))),
        ("<<-", Repeated(Down(LAST))),
        (">>-", Repeated(Up(LAST))),
        ("<<`", Repeated(Down(LAST))),
        (">>`", Repeated(Up(LAST))),
        ("<:", Once(Down(Child::Only))),
        (">:", Once(Up(Child::Only))),
        ("<<:", Repeated(Down(Child::Only))),
        (">>:", Repeated(Up(Child::Only))),
        ("<#", Once(Down(Child::Head))),
        (">#", Once(Up(Child::Head))),
        ("<<#", Repeated(Down(Child::Head))),
        (">>#", Repeated(Up(Child::Head))),
        ("<<<", Leaf(None)),
        ("$", Sister),
        ("$$", Sister),
        ("$+", Once(NextSister)),
        ("$.", Once(NextSister)),
        ("$-", Once(PreviousSister)),
        ("$,", Once(PreviousSister)),
        ("$++", Repeated(NextSister)),
        ("$..", Repeated(NextSister)),
        ("$--", Repeated(PreviousSister)),
        ("$,,", Repeated(PreviousSister)),
        (".", Once(Next)),
        (",", Once(Previous)),
        ("..", Precedes),
        (",,", Follows),
        ("==", Same),
        ("<=", SameOrParent),
        (":", Anywhere),
    ]
};

const CHAINS: &[(&str, Move)] = &[
    ("<+", Move::Down(Child::Any)),
    (">+", Move::Up(Child::Any)),
    (".+", Move::Next),
    (",+", Move::Previous),
];

type Numbered = fn(Place) -> Relation;

/// The relations that take a number, as in `<2` and `>-3`.
const NUMBERED: &[(&str, Numbered)] = &[
    ("<", |place| Relation::Once(Move::Down(Child::At(place)))),
    (">", |place| Relation::Once(Move::Up(Child::At(place)))),
    ("<<<", |place| Relation::Leaf(Some(place))),
];

pub(super) fn parse(parser: &mut Parser<'_, Tregex>) -> Parsed<Condition<Tregex>> {
    if parser.scanner.eat("<...") {
        parser.scanner.expect("{")?;
        return parser.closed_by("}", all_children);
    }
    let relation = if let Some(step) = parser.scanner.eat_longest(CHAINS) {
        Relation::Chain(step, chain_description(parser)?)
    } else if let Some(is_down) = parser.scanner.eat_longest(&[("<&", true), (">&", false)]) {
        let label = parser.scanner.take_while(is_label_char);
        Relation::Secondary { is_down, label: (!label.is_empty()).then(|| label.into()) }
    } else if let Some(relation) = numbered(parser)? {
        relation
    } else {
        parser.scanner.eat_longest(SYMBOLS).ok_or_else(|| parser.scanner.expected("a relation"))?
    };
    let is_bare = parser.scanner.peek() != Some('(');
    let node = parser.operand()?;
    if let Test::Described(Description { spaced_bar: Some(bar), .. }) = node.test
        && is_bare
        && parser.at_condition(parser.scanner)
    {
        let cause = "whole patterns are joined by `|` only outside all brackets; \
                     between labels, write it without spaces";
        return Err(parser.scanner.error_at(bar, cause));
    }
    Ok(Condition::related(relation, node))
}

/// The C of `<+(C)`, `<+[C]` or `<+/C/`.
fn chain_description(parser: &mut Parser<'_, Tregex>) -> Parsed<Description> {
    if parser.scanner.eat("[") {
        parser.closed_by("]", Tregex::description)
    } else if matches!(parser.scanner.peek(), Some('/' | '!')) {
        Tregex::description(parser)
    } else {
        parser.scanner.expect("(")?;
        parser.closed_by(")", Tregex::description)
    }
}

fn numbered(parser: &mut Parser<'_, Tregex>) -> Parsed<Option<Relation>> {
    let mut ahead = parser.scanner;
    let Some(relation) = ahead.eat_longest(NUMBERED) else { return Ok(None) };
    let symbol_end = ahead.offset;
    let place = if ahead.eat("-") { Place::FromRight } else { Place::FromLeft };
    let start = ahead.skip_space();
    let is_spaced = ahead.since(symbol_end).contains(char::is_whitespace);
    // After a space a number is a label, as in `CD < 2`, unless a node follows it.
    let mut after = ahead;
    after.take_while(|c| c.is_ascii_digit());
    let node_follows = !after.rest().starts_with(is_label_char)
        && after.peek().is_some_and(|c| is_label_char(c) || "/@~(!".contains(c))
        && !parser.at_condition(after);
    if is_spaced && !node_follows {
        return Ok(None);
    }
    let Some(number) = ahead.number()? else { return Ok(None) };
    let index =
        number.checked_sub(1).ok_or_else(|| ahead.error_at(start, "places are counted from 1"))?;
    parser.scanner = ahead;
    Ok(Some(relation(place(index))))
}

/// `<... { A ; B }` is short for `<1 A <2 B !<3 __`.
fn all_children(parser: &mut Parser<'_, Tregex>) -> Parsed<Condition<Tregex>> {
    let child = |index, node| {
        Condition::related(Relation::Once(Move::Down(Child::At(Place::FromLeft(index)))), node)
    };
    let mut parts = vec![child(0, parser.node()?)];
    while parser.scanner.eat(";") {
        parts.push(child(parts.len(), parser.node()?));
    }
    parts
        .push(ConditionKind::Not(Box::new(child(parts.len(), parser.new_node(Test::Any)?))).into());
    Ok(ConditionKind::All(parts).into())
}

impl Place {
    fn pick(self, mut nodes: impl Iterator<Item = NodeId> + Clone) -> Option<NodeId> {
        match self {
            Self::FromLeft(index) => nodes.nth(index),
            Self::FromRight(index) => nodes.nth(nodes.clone().count().checked_sub(index + 1)?),
        }
    }
}

impl Child {
    fn of(self, view: &View, parent: NodeId) -> Option<NodeId> {
        let tree = &*view.tree;
        match self {
            Self::Any => tree.first_child(parent),
            Self::At(place) => place.pick(tree.children(parent)),
            Self::Only => {
                tree.first_child(parent).filter(|&child| tree.next_sibling(child).is_none())
            }
            Self::Head => view.marked_head(parent).or_else(|| head_child(tree, parent)),
        }
    }
}

impl Move {
    /// The first node that the move reaches.
    fn first(self, view: &View, from: NodeId) -> Option<NodeId> {
        let tree = &*view.tree;
        let upward = || successors(Some(from), |&node| tree.parent(node));
        match self {
            Self::Down(child) => child.of(view, from),
            Self::Up(child) => tree.parent(from).filter(|&parent| {
                parent.index() >= top(tree)
                    && (matches!(child, Child::Any) || child.of(view, parent) == Some(from))
            }),
            Self::NextSister => tree.next_sibling(from),
            Self::PreviousSister => tree.previous_sibling(from),
            Self::Next | Self::Previous if view.is_graph() => {
                view.beyond(from, matches!(self, Self::Next), true).next()
            }
            Self::Next => upward().find_map(|node| tree.next_sibling(node)),
            Self::Previous => upward().find_map(|node| tree.previous_sibling(node)),
        }
    }

    fn targets(self, view: &View, from: NodeId) -> impl Iterator<Item = NodeId> {
        let tree = &*view.tree;
        successors(self.first(view, from), move |&node| match self {
            Self::Next | Self::Previous if view.is_graph() => {
                view.beyond(from, matches!(self, Self::Next), true).find(|&other| other > node)
            }
            Self::Down(Child::Any) => tree.next_sibling(node),
            Self::Next => tree.first_child(node),
            Self::Previous => tree.children(node).last(),
            _ => None,
        })
    }
}

impl Relation {
    /// How many levels up lies the node whose subtree holds all that the relation looks at, if that
    /// is bounded.
    pub(super) fn rise(&self) -> Option<usize> {
        use Move::{Down, NextSister, PreviousSister, Up};
        match self {
            Self::Once(Down(_)) | Self::Repeated(Down(_)) | Self::Chain(Down(_), _) => Some(0),
            Self::Leaf(_) | Self::Same | Self::SameOrParent => Some(0),
            Self::Once(Up(_) | NextSister | PreviousSister) => Some(1),
            Self::Repeated(NextSister | PreviousSister) | Self::Sister => Some(1),
            _ => None,
        }
    }

    pub(super) fn any(
        &self,
        view: &View,
        from: NodeId,
        budget: &Budget,
        mut accept: impl FnMut(NodeId) -> bool,
    ) -> bool {
        let tree = &*view.tree;
        match self {
            Self::Once(step) => step.targets(view, from).any(accept),
            Self::Repeated(Move::Down(Child::Any)) => tree.subtree(from).skip(1).any(accept),
            // Sisters are tried from the far end.
            Self::Repeated(Move::NextSister) => {
                let last = successors(Some(from), |&at| tree.next_sibling(at)).last();
                successors(last, |&at| tree.previous_sibling(at))
                    .take_while(|&sister| sister != from)
                    .any(accept)
            }
            Self::Repeated(Move::PreviousSister) => tree.parent(from).is_some_and(|parent| {
                tree.children(parent).take_while(|&sister| sister != from).any(accept)
            }),
            Self::Repeated(step) => {
                successors(step.first(view, from), |&at| step.first(view, at)).any(accept)
            }
            // Along the sentence, the node that is found last is tried first.
            Self::Chain(step @ (Move::Next | Move::Previous), through) => {
                let mut reached = Vec::new();
                chain(view, from, *step, through, budget, |node| {
                    reached.push(node);
                    false
                });
                reached.into_iter().rev().any(accept)
            }
            Self::Chain(step, through) => chain(view, from, *step, through, budget, accept),
            Self::Sister => tree.parent(from).is_some_and(|parent| {
                tree.children(parent).any(|sister| sister != from && accept(sister))
            }),
            Self::Precedes | Self::Follows if view.is_graph() => {
                view.beyond(from, matches!(self, Self::Precedes), false).any(accept)
            }
            Self::Secondary { is_down, label } => {
                let mut edges = view.secondary_edges(label.as_deref());
                edges.any(|(child, parent)| match is_down {
                    true => parent == from && accept(child),
                    false => child == from && accept(parent),
                })
            }
            // The sisters of the highest ancestor come first, the nearest of them first.
            Self::Precedes => path_down(tree, from).any(|(parent, child)| {
                (tree.end(child)..tree.end(parent)).map(NodeId::new).any(&mut accept)
            }),
            Self::Follows => path_down(tree, from).any(|(_, child)| {
                successors(tree.previous_sibling(child), |&at| tree.previous_sibling(at))
                    .any(|sister| tree.subtree(sister).any(&mut accept))
            }),
            Self::Leaf(place) => {
                let mut leaves = (from.index() + 1..tree.end(from))
                    .map(NodeId::new)
                    .filter(|&node| tree.is_leaf(node));
                match place {
                    Some(place) => place.pick(leaves).is_some_and(accept),
                    None => leaves.any(accept),
                }
            }
            Self::Same => accept(from),
            Self::SameOrParent => accept(from) || tree.children(from).any(accept),
            Self::Anywhere => Tregex::nodes(view).map(NodeId::new).any(accept),
        }
    }
}

/// Each parent and its child on the way from the outer node to `node`.
fn path_down(tree: &PhraseTree, node: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
    let step = move |parent| {
        Some((parent, tree.children(parent).find(|&child| tree.contains(child, node))?))
    };
    successors(step(tree.root()), move |&(_, child)| step(child))
}

fn chain(
    view: &View,
    from: NodeId,
    step: Move,
    through: &Description,
    budget: &Budget,
    mut accept: impl FnMut(NodeId) -> bool,
) -> bool {
    // Sideways, several chains can reach one node.
    let mut seen = rustc_hash::FxHashSet::default();
    let mut waiting = vec![step.targets(view, from)];
    while let Some(targets) = waiting.last_mut() {
        let Some(node) = targets.next() else {
            waiting.pop();
            continue;
        };
        if !seen.insert(node) {
            continue;
        }
        if accept(node) {
            return true;
        }
        if Tregex::fits(view, through, node.index(), &mut Vec::new(), budget) {
            waiting.push(step.targets(view, node));
        }
    }
    false
}
