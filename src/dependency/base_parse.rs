//! A structure that questions can walk: an earlier pass's parse, or the one being labelled.

use super::decode::links;
use super::matrix::Link;

/// Faulty gold data can have cycles and several roots, so no walk assumes a tree.
pub(super) struct BaseParse {
    heads: Vec<usize>,
    /// Ordered by head, and then by position.
    dependents: Vec<usize>,
    /// Where each unit's dependents start.
    starts: Vec<usize>,
    /// The first and last unit of each unit's phrase.
    spans: Vec<(usize, usize)>,
}

impl BaseParse {
    pub fn new(heads: Vec<usize>) -> Self {
        let len = heads.len();
        let mut starts = vec![0; len + 1];
        links(&heads).filter(|link| !link.is_root()).for_each(|link| starts[link.head] += 1);
        (0..len).for_each(|unit| starts[unit + 1] += starts[unit]);
        let mut dependents = vec![0; starts[len]];
        let mut spans: Vec<_> = (0..len).map(|unit| (unit, unit)).collect();
        for unit in (0..len).rev().filter(|&unit| heads[unit] != unit) {
            starts[heads[unit]] -= 1;
            dependents[starts[heads[unit]]] = unit;
            // A span that holds the unit already has ancestors that do, or soon will.
            let mut above = heads[unit];
            while unit < spans[above].0 || unit > spans[above].1 {
                spans[above] = (spans[above].0.min(unit), spans[above].1.max(unit));
                above = heads[above];
            }
        }
        Self { heads, dependents, starts, spans }
    }

    pub fn link(&self, dependent: usize) -> Link {
        Link { dependent, head: self.heads[dependent] }
    }

    pub fn head(&self, unit: usize) -> Option<usize> {
        Some(self.heads[unit]).filter(|&head| head != unit)
    }

    pub fn root(&self) -> Option<usize> {
        links(&self.heads).position(Link::is_root)
    }

    pub fn dependents(&self, unit: usize) -> &[usize] {
        &self.dependents[self.starts[unit]..self.starts[unit + 1]]
    }

    pub fn span(&self, unit: usize) -> (usize, usize) {
        self.spans[unit]
    }

    /// How many links lead up from a unit to another, if any do.
    pub fn steps_up(&self, from: usize, to: usize) -> Option<usize> {
        let upward = std::iter::successors(Some(from), |&unit| self.head(unit));
        upward.take(self.heads.len()).position(|unit| unit == to)
    }

    /// How many units between a link's ends have a head outside them.
    pub fn leaving(&self, link: Link) -> usize {
        let between = link.between();
        let leaves = |&unit: &usize| {
            self.head(unit).is_none_or(|head| head + 1 < between.start || head > between.end)
        };
        between.clone().filter(leaves).count()
    }

    /// How many units outside a link's ends have a head between them.
    pub fn entering(&self, link: Link) -> usize {
        let between = link.between();
        let dependents = &self.dependents[self.starts[between.start]..self.starts[between.end]];
        dependents.iter().filter(|&&unit| unit + 1 < between.start || unit > between.end).count()
    }
}
