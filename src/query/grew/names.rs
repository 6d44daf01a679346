//! Finds what each name stands for, and so turns clauses into constraints.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::constraint::{Comparison, Constraint, Edge, Features, Node, Placement, Quantity};
use super::sentence::Field;
use super::syntax::{Clause, Name, Sign, Term, edge_field, node_field};
use crate::query::scanner::{Parsed, Scanner, SyntaxError};

#[derive(Clone, Copy)]
enum Meaning {
    Node(Node),
    Edge(Edge),
}

/// A node that a plan is to place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    pub node: Node,
    /// It shares its word with no other injective node. A `$` after the name lifts that.
    pub is_injective: bool,
}

#[derive(Clone)]
pub(super) struct Scope<'a> {
    /// For placing errors.
    scanner: Scanner<'a>,
    nodes: Vec<(&'a str, Node)>,
    edges: Vec<(&'a str, Edge)>,
    next: Node,
}

impl<'a> Scope<'a> {
    pub fn new(scanner: Scanner<'a>) -> Self {
        Self { scanner, nodes: Vec::new(), edges: Vec::new(), next: 0 }
    }

    /// A scope with the same names, whose own nodes get numbers from `next`.
    pub fn numbering_from(&self, next: Node) -> Self {
        Self { next, ..self.clone() }
    }

    pub fn node_names(&self) -> impl Iterator<Item = &'a str> {
        self.nodes.iter().map(|&(name, _)| name)
    }

    pub fn nodes_from(&self, first: Node) -> Vec<Declared> {
        let own = self.nodes.iter().filter(|&&(_, node)| node >= first);
        own.map(|&(name, node)| Declared { node, is_injective: !name.ends_with('$') }).collect()
    }

    pub fn resolve(&mut self, clauses: &[Clause<'a>]) -> Parsed<Vec<Constraint>> {
        clauses.iter().try_for_each(|clause| self.declare_all(clause))?;
        let mut constraints = Vec::new();
        for clause in clauses {
            constraints.extend(self.constraints(clause)?);
        }
        // Empty brackets ask nothing, and must not make a node look well described.
        constraints.retain(|constraint| match constraint {
            Constraint::Fits(_, any) => !any.iter().any(Vec::is_empty),
            _ => true,
        });
        Ok(constraints)
    }

    fn declare_all(&mut self, clause: &Clause<'a>) -> Parsed<()> {
        match *clause {
            Clause::Node(name, _) | Clause::Incoming(name, _) | Clause::Outgoing(name, _) => {
                self.declare(name)?;
            }
            Clause::Related(first, Sign::RightBefore | Sign::Dominates, second) => {
                self.declare(first)?;
                self.declare(second)?;
            }
            Clause::Edge { name, head, dependent, .. } => {
                let edge = Edge { head: self.declare(head)?, dependent: self.declare(dependent)? };
                if let Some(name) = name {
                    if self.find(name).is_some() {
                        return Err(self.error(name, "is already the name of a node or an edge"));
                    }
                    self.edges.push((name.text, edge));
                }
            }
            Clause::Related(..) | Clause::Valued(..) | Clause::Compared(..) => {}
        }
        Ok(())
    }

    fn declare(&mut self, name: Name<'a>) -> Parsed<Node> {
        if self.find(name).is_none() {
            self.nodes.push((name.text, self.next));
            self.next += 1;
        }
        self.node(name)
    }

    fn error(&self, name: Name, cause: &str) -> SyntaxError {
        self.scanner.error_at(name.offset, format!("`{}` {cause}", name.text))
    }

    fn find(&self, name: Name) -> Option<Meaning> {
        let node = self.nodes.iter().find(|(text, _)| *text == name.text);
        let edge = self.edges.iter().find(|(text, _)| *text == name.text);
        node.map(|&(_, node)| Meaning::Node(node)).or(edge.map(|&(_, edge)| Meaning::Edge(edge)))
    }

    fn meaning(&self, name: Name) -> Parsed<Meaning> {
        let advice = || format!("is not declared; a node is declared as in {} []", name.text);
        self.find(name).ok_or_else(|| self.error(name, &advice()))
    }

    fn node(&self, name: Name) -> Parsed<Node> {
        match self.meaning(name)? {
            Meaning::Node(node) => Ok(node),
            Meaning::Edge(_) => Err(self.error(name, "is an edge, and a node is needed here")),
        }
    }

    fn edge(&self, name: Name) -> Parsed<Edge> {
        match self.meaning(name)? {
            Meaning::Edge(edge) => Ok(edge),
            Meaning::Node(_) => Err(self.error(name, "is a node, and an edge is needed here")),
        }
    }

    fn constraints(&self, clause: &Clause) -> Parsed<Vec<Constraint>> {
        let fits = |node, features: &Features| Constraint::Fits(node, vec![features.clone()]);
        Ok(match clause {
            Clause::Node(name, any) => vec![Constraint::Fits(self.node(*name)?, any.clone())],
            Clause::Edge { head, dependent, label, .. } => {
                let edge = Edge { head: self.node(*head)?, dependent: self.node(*dependent)? };
                vec![Constraint::Linked(edge), fits(edge.dependent, label)]
            }
            Clause::Incoming(name, label) => {
                let node = self.node(*name)?;
                vec![Constraint::HasHead(node), fits(node, label)]
            }
            Clause::Outgoing(name, label) => {
                vec![Constraint::HasDependent(self.node(*name)?, label.clone())]
            }
            Clause::Related(first, sign, second) => vec![self.related(*first, *sign, *second)?],
            Clause::Valued(owner, field, wanted) => {
                let (node, field) = self.field(*owner, *field)?;
                vec![fits(node, &vec![(field, wanted.clone())])]
            }
            Clause::Compared(left, sign, right) => vec![self.compared(left, sign, right)?],
        })
    }

    fn related(&self, first: Name, sign: Sign, second: Name) -> Parsed<Constraint> {
        let placed =
            |placement| Ok(Constraint::Placed(self.edge(first)?, placement, self.edge(second)?));
        match sign {
            Sign::Dominates => Ok(Constraint::Dominates(self.node(first)?, self.node(second)?)),
            Sign::RightBefore => Ok(Constraint::Adjacent(self.node(first)?, self.node(second)?)),
            Sign::Crosses => placed(Placement::Crossing),
            Sign::Disjoint => placed(Placement::Disjoint),
            Sign::Before => match (self.meaning(first)?, self.meaning(second)?) {
                (Meaning::Node(left), Meaning::Node(right)) => {
                    let [left, right] = [left, right].map(Quantity::Position);
                    Ok(Constraint::Compare(left, &[Less], right))
                }
                (Meaning::Node(node), Meaning::Edge(edge)) => Ok(Constraint::Under(node, edge)),
                (Meaning::Edge(_), _) => placed(Placement::Within),
            },
        }
    }

    /// Two fields are equal or unequal as texts. Everything else compares numbers.
    fn compared(&self, left: &Term, sign: Comparison, right: &Term) -> Parsed<Constraint> {
        Ok(match (self.quantity(left)?, sign, self.quantity(right)?) {
            (Quantity::Field(one, own), [Equal] | [Less, Greater], Quantity::Field(other, its)) => {
                Constraint::Agree { fields: [(one, own), (other, its)], are_equal: sign == [Equal] }
            }
            (left, _, right) => Constraint::Compare(left, sign, right),
        })
    }

    fn quantity(&self, term: &Term) -> Parsed<Quantity> {
        Ok(match *term {
            Term::Number(number) => Quantity::Constant(number),
            Term::Delta(from, to) => Quantity::Delta(self.node(from)?, self.node(to)?),
            Term::Length(from, to) => Quantity::Length(self.node(from)?, self.node(to)?),
            Term::Field(owner, field) => match (self.meaning(owner)?, field.text) {
                (Meaning::Node(node), "__id__") => Quantity::Position(node),
                (Meaning::Edge(edge), "delta") => Quantity::Delta(edge.head, edge.dependent),
                (Meaning::Edge(edge), "length") => Quantity::Length(edge.head, edge.dependent),
                _ => {
                    let (node, field) = self.field(owner, field)?;
                    Quantity::Field(node, field)
                }
            },
        })
    }

    fn field(&self, owner: Name, field: Name) -> Parsed<(Node, Field)> {
        Ok(match self.meaning(owner)? {
            Meaning::Node(node) => (node, node_field(&self.scanner, field)?),
            Meaning::Edge(edge) => (edge.dependent, edge_field(&self.scanner, field)?),
        })
    }
}
