//! The modification matrix: how likely each unit is to depend on each other one.

use std::ops::Range;

use crate::advice::{Advice, Blend};
use crate::treebank::dependency::Head;

/// The structures that a language allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// Every unit but the last depends on a later one, and no links cross (Haruno, section 2).
    HeadFinal,
    /// Any tree with one root.
    Free,
}

impl Order {
    /// The heads open to a unit.
    pub fn candidates(self, dependent: usize, len: usize) -> Range<usize> {
        match self {
            Self::HeadFinal => (dependent + 1).min(len - 1)..len,
            Self::Free => 0..len,
        }
    }
}

/// A unit and a possible head. Throughout this module, a root is its own head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    pub dependent: usize,
    pub head: usize,
}

impl Link {
    /// `None` if either end is not one of `len` units, or if a unit would depend on itself.
    pub fn new(dependent: usize, head: Head, len: usize) -> Option<Self> {
        let head = match head {
            Head::Root => dependent,
            Head::Unit(head) if head != dependent => head,
            _ => return None,
        };
        (dependent < len && head < len).then_some(Self { dependent, head })
    }

    pub fn is_root(self) -> bool {
        self.dependent == self.head
    }

    pub fn distance(self) -> usize {
        self.dependent.abs_diff(self.head)
    }

    /// The units strictly between the two ends.
    pub fn between(self) -> Range<usize> {
        let last = self.dependent.max(self.head);
        (self.dependent.min(self.head) + 1).min(last)..last
    }
}

/// For each unit, a probability for every head open to it. Each row sums to one.
#[derive(Clone, Debug)]
pub struct Matrix {
    order: Order,
    len: usize,
    cells: Vec<f32>,
}

impl Matrix {
    /// Every open head starts as likely as any other.
    pub(super) fn uniform(order: Order, len: usize) -> Self {
        let mut cells = vec![0.0; len * len];
        for dependent in 0..len {
            let heads = order.candidates(dependent, len);
            let share = 1.0 / heads.len() as f32;
            cells[dependent * len..][heads].fill(share);
        }
        Self { order, len, cells }
    }

    /// The number of units.
    pub fn len(&self) -> usize {
        self.len
    }

    /// `None` where the model allows no such link.
    pub fn probability(&self, dependent: usize, head: Head) -> Option<f32> {
        let link = Link::new(dependent, head, self.len)?;
        self.candidates(dependent).contains(&link.head).then(|| self.row(dependent)[link.head])
    }

    pub(super) fn order(&self) -> Order {
        self.order
    }

    pub(super) fn candidates(&self, dependent: usize) -> Range<usize> {
        self.order.candidates(dependent, self.len)
    }

    pub(super) fn row(&self, dependent: usize) -> &[f32] {
        &self.cells[dependent * self.len..][..self.len]
    }

    /// Gives an adviser its say in every row.
    pub(super) fn take_advice(&mut self, advice: &Advice) {
        let blend = advice.blend(Blend::HEADS);
        for dependent in 0..self.len {
            let heads: Vec<usize> = self.candidates(dependent).collect();
            let weight = |&head: &usize| {
                blend.weight(self.row(dependent)[head], advice.of_head(dependent, head))
            };
            self.share_out(dependent, &heads, &Vec::from_iter(heads.iter().map(weight)));
        }
    }

    /// Divides the probability that some heads have between them anew, in proportion to `weights`.
    pub(super) fn share_out(&mut self, dependent: usize, heads: &[usize], weights: &[f32]) {
        let row = &mut self.cells[dependent * self.len..][..self.len];
        let scale =
            heads.iter().map(|&head| row[head]).sum::<f32>().min(1.0) / weights.iter().sum::<f32>();
        heads.iter().zip(weights).for_each(|(&head, weight)| row[head] = (weight * scale).min(1.0));
    }
}
