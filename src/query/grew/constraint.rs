//! What must hold among the nodes of a request, and whether it does.

use std::cmp::Ordering;

use super::sentence::{Field, Sentence};
use super::values::Wanted;

/// A node of a request, by its number.
pub(super) type Node = usize;

/// What one pair of square brackets asks, of a node or of an edge.
pub(super) type Features = Vec<(Field, Wanted)>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub head: Node,
    pub dependent: Node,
}

#[derive(Clone, Debug)]
pub(super) enum Constraint {
    /// The node fits at least one of these.
    Fits(Node, Vec<Features>),
    Linked(Edge),
    HasHead(Node),
    HasDependent(Node, Features),
    Dominates(Node, Node),
    /// The second node comes right after the first.
    Adjacent(Node, Node),
    /// Both values are there, and they are equal or else they differ.
    Agree {
        fields: [(Node, Field); 2],
        are_equal: bool,
    },
    Compare(Quantity, Comparison, Quantity),
    Placed(Edge, Placement, Edge),
    /// The node is strictly between the edge's ends.
    Under(Node, Edge),
}

#[derive(Clone, Debug)]
pub(super) enum Quantity {
    Constant(f64),
    Position(Node),
    /// How far the second node is to the right of the first.
    Delta(Node, Node),
    Length(Node, Node),
    /// A field whose value is a number.
    Field(Node, Field),
}

/// The orderings that satisfy a sign such as `<=`.
pub(super) type Comparison = &'static [Ordering];

/// How the words that one edge spans lie to those of another. Edges may share an end in any but
/// `Crossing`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    Disjoint,
    Around,
    Within,
    Crossing,
}

impl Quantity {
    fn nodes(&self) -> Vec<Node> {
        match *self {
            Self::Constant(_) => Vec::new(),
            Self::Position(node) | Self::Field(node, _) => vec![node],
            Self::Delta(first, second) | Self::Length(first, second) => vec![first, second],
        }
    }

    fn value(&self, sentence: &Sentence, at: &[usize]) -> Option<f64> {
        Some(match self {
            Self::Constant(number) => *number,
            Self::Position(node) => at[*node] as f64,
            Self::Delta(from, to) => at[*to] as f64 - at[*from] as f64,
            Self::Length(from, to) => at[*to].abs_diff(at[*from]) as f64,
            Self::Field(node, field) => sentence.value(at[*node], field)?.parse().ok()?,
        })
    }
}

impl Constraint {
    pub fn nodes(&self) -> Vec<Node> {
        match self {
            Self::Fits(node, _) | Self::HasHead(node) | Self::HasDependent(node, _) => vec![*node],
            Self::Linked(edge) => vec![edge.head, edge.dependent],
            Self::Dominates(first, second) | Self::Adjacent(first, second) => vec![*first, *second],
            Self::Agree { fields, .. } => vec![fields[0].0, fields[1].0],
            Self::Compare(left, _, right) => [left.nodes(), right.nodes()].concat(),
            Self::Placed(one, _, other) => {
                vec![one.head, one.dependent, other.head, other.dependent]
            }
            Self::Under(node, edge) => vec![*node, edge.head, edge.dependent],
        }
    }

    /// Whether it holds with each node at its position in `at`. Walks add their steps to `work`.
    pub fn holds(&self, sentence: &Sentence, at: &[usize], work: &mut usize) -> bool {
        let fits = |position: usize, features: &Features| {
            let value = |field| sentence.value(position, field);
            features.iter().all(|(field, wanted)| wanted.fits(value(field).as_deref()))
        };
        let span = |edge: &Edge| {
            let (head, dependent) = (at[edge.head], at[edge.dependent]);
            (head.min(dependent), head.max(dependent))
        };
        match self {
            Self::Fits(node, any) => any.iter().any(|features| fits(at[*node], features)),
            Self::Linked(edge) => sentence.head(at[edge.dependent]) == Some(at[edge.head]),
            Self::HasHead(node) => sentence.head(at[*node]).is_some(),
            Self::HasDependent(node, label) => sentence.dependents(at[*node]).any(|dependent| {
                *work += 1;
                fits(dependent, label)
            }),
            Self::Dominates(upper, lower) => sentence.ancestors(at[*lower]).any(|above| {
                *work += 1;
                above == at[*upper]
            }),
            Self::Adjacent(first, second) => at[*first] + 1 == at[*second],
            Self::Agree { fields, are_equal } => {
                let [left, right] =
                    fields.each_ref().map(|(node, field)| sentence.value(at[*node], field));
                left.zip(right).is_some_and(|(left, right)| (left == right) == *are_equal)
            }
            Self::Compare(left, comparison, right) => {
                let values = left.value(sentence, at).zip(right.value(sentence, at));
                let ordering = values.and_then(|(left, right)| left.partial_cmp(&right));
                ordering.is_some_and(|ordering| comparison.contains(&ordering))
            }
            Self::Placed(one, wanted, other) => placement(span(one), span(other)) == *wanted,
            Self::Under(node, edge) => {
                let (left, right) = span(edge);
                left < at[*node] && at[*node] < right
            }
        }
    }
}

fn placement((left, right): (usize, usize), (start, end): (usize, usize)) -> Placement {
    if right <= start || end <= left {
        Placement::Disjoint
    } else if left <= start && end <= right {
        Placement::Around
    } else if start <= left && right <= end {
        Placement::Within
    } else {
        Placement::Crossing
    }
}
