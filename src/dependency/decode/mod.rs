//! From a matrix to its likeliest structures. A structure is the head of each unit.

mod head_final;
mod spanning;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matrix::{Link, Matrix, Order};

/// A negative log probability as a whole number, so that sums are exact and ties are stable.
type Cost = i64;

const COST_OF_A_NAT: f32 = (1 << 20) as f32;
/// Even a link that the model rules out has a cost, because an annotator may insist on it.
const LEAST_PROBABILITY: f32 = 1e-30;
/// More than all the links of the longest sentence cost together.
const FORBIDDEN: Cost = 1 << 50;

/// What each link costs, a row for each dependent.
#[derive(Clone)]
struct Costs {
    len: usize,
    cells: Vec<Cost>,
}

fn cost_of(probability: f32) -> Cost {
    (-probability.max(LEAST_PROBABILITY).ln() * COST_OF_A_NAT) as Cost
}

impl Costs {
    fn of(matrix: &Matrix) -> Self {
        let cells =
            (0..matrix.len()).flat_map(|dependent| matrix.row(dependent)).map(|&p| cost_of(p));
        Self { len: matrix.len(), cells: cells.collect() }
    }

    fn row(&self, dependent: usize) -> &[Cost] {
        &self.cells[dependent * self.len..][..self.len]
    }

    fn require(&mut self, link: Link) {
        let row = &mut self.cells[link.dependent * self.len..][..self.len];
        row[..link.head].fill(FORBIDDEN);
        row[link.head + 1..].fill(FORBIDDEN);
    }

    fn forbid(&mut self, link: Link) {
        self.cells[link.dependent * self.len + link.head] = FORBIDDEN;
    }

    /// The cheapest structure and its cost, unless every one has a forbidden link.
    fn cheapest(&self, order: Order) -> Option<(Cost, Vec<usize>)> {
        let heads = match order {
            Order::HeadFinal => head_final::cheapest(self),
            Order::Free => spanning::cheapest(self),
        };
        let cost = links(&heads).map(|link| self.row(link.dependent)[link.head]).sum();
        (cost < FORBIDDEN && is_allowed(order, &heads)).then_some((cost, heads))
    }
}

pub(super) fn links(heads: &[usize]) -> impl Iterator<Item = Link> {
    heads.iter().enumerate().map(|(dependent, &head)| Link { dependent, head })
}

/// Whether some heads make a structure of the given order.
pub(super) fn is_allowed(order: Order, heads: &[usize]) -> bool {
    match order {
        Order::HeadFinal => head_final::is_allowed(heads),
        Order::Free => spanning::is_tree(heads),
    }
}

pub(super) fn log_probability(matrix: &Matrix, heads: &[usize]) -> f64 {
    let cost: Cost = links(heads).map(|link| cost_of(matrix.row(link.dependent)[link.head])).sum();
    -cost as f64 / f64::from(COST_OF_A_NAT)
}

/// The likeliest structure.
pub(super) fn best(matrix: &Matrix) -> Vec<usize> {
    let favourite = |dependent: usize| {
        let row = matrix.row(dependent);
        let heads = matrix.candidates(dependent);
        heads
            .reduce(|best, head| if row[head] > row[best] { head } else { best })
            .unwrap_or(dependent)
    };
    // Most often the units' favourite heads fit together as they are.
    let heads: Vec<usize> = (0..matrix.len()).map(favourite).collect();
    if is_allowed(matrix.order(), &heads) {
        return heads;
    }
    Costs::of(matrix).cheapest(matrix.order()).map_or(heads, |(_, heads)| heads)
}

/// Up to `count` structures that have the `fixed` links, likeliest first. Where those links break
/// the head-final rules, any tree will do. There are none if the links fit no tree.
pub(super) fn n_best(matrix: &Matrix, count: usize, fixed: &[Link]) -> Vec<Vec<usize>> {
    if count <= 1 && fixed.is_empty() {
        return vec![best(matrix)];
    }
    let mut costs = Costs::of(matrix);
    fixed.iter().for_each(|&link| costs.require(link));
    let found = enumerate(&costs, matrix.order(), count.max(1));
    if found.is_empty() { enumerate(&costs, Order::Free, count.max(1)) } else { found }
}

/// The rank of an earlier structure, and a unit. `None` stands for all structures.
type Departure = Option<(usize, usize)>;

/// The structures that agree with an earlier one up to a unit, and differ from it there.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    /// No structure in the part costs less.
    bound: Cost,
    departure: Departure,
    /// The cheapest, once it has been searched for.
    heads: Option<Vec<usize>>,
}

/// Lawler's partitioning. A part is searched only when its bound comes to the front.
fn enumerate(all: &Costs, order: Order, count: usize) -> Vec<Vec<usize>> {
    let mut found: Vec<(Vec<usize>, Departure)> = Vec::new();
    let mut parts = BinaryHeap::from([Reverse(Part { bound: 0, departure: None, heads: None })]);
    while found.len() < count
        && let Some(Reverse(part)) = parts.pop()
    {
        let mut costs = all.clone();
        for (earlier, unit) in
            std::iter::successors(part.departure, |&(earlier, _)| found[earlier].1)
        {
            let heads = &found[earlier].0;
            links(&heads[..unit]).for_each(|link| costs.require(link));
            costs.forbid(Link { dependent: unit, head: heads[unit] });
        }
        let Some(heads) = part.heads else {
            let searched = |(bound, heads)| Reverse(Part { bound, heads: Some(heads), ..part });
            parts.extend(costs.cheapest(order).map(searched));
            continue;
        };
        let least = |unit: usize, except: Option<usize>| {
            let open = order.candidates(unit, all.len).filter(|&head| Some(head) != except);
            open.map(|head| costs.row(unit)[head]).min().unwrap_or(FORBIDDEN)
        };
        let mut others: Cost = (0..all.len).map(|unit| least(unit, None)).sum();
        for Link { dependent, head } in links(&heads) {
            others -= least(dependent, None);
            let bound = part.bound.max(others + least(dependent, Some(head)));
            if bound < FORBIDDEN {
                parts.push(Reverse(Part {
                    bound,
                    departure: Some((found.len(), dependent)),
                    heads: None,
                }));
            }
            others += costs.row(dependent)[head];
        }
        found.push((heads, part.departure));
    }
    found.into_iter().map(|(heads, _)| heads).collect()
}
