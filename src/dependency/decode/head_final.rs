//! The best non-crossing head-final structure, by dynamic programming (Haruno, section 2).

use super::{Cost, Costs};

pub(super) fn is_allowed(heads: &[usize]) -> bool {
    // The heads that earlier units still wait for, nearest on top.
    let mut awaited: Vec<usize> = Vec::new();
    heads.iter().enumerate().all(|(unit, &head)| {
        while awaited.pop_if(|awaited| *awaited == unit).is_some() {}
        let is_nested = awaited.last().is_none_or(|&outer| head <= outer);
        awaited.push(head);
        is_nested && if unit + 1 == heads.len() { head == unit } else { head > unit }
    })
}

/// A span whose units all descend from its last is the span of that unit's first dependent, the
/// link between the two, and the rest, which is again such a span.
pub(super) fn cheapest(costs: &Costs) -> Vec<usize> {
    let len = costs.len;
    let mut spans: Vec<(Cost, usize)> = vec![(0, 0); len * len];
    // For the present `last`: the link from a unit to it, and the span that follows that unit.
    let mut link_and_rest = vec![0; len];
    for last in 1..len {
        for first in (0..last).rev() {
            link_and_rest[first] = costs.row(first)[last] + spans[(first + 1) * len + last].0;
            let splits =
                (first..last).map(|unit| (spans[first * len + unit].0 + link_and_rest[unit], unit));
            spans[first * len + last] = splits.min().unwrap_or_default();
        }
    }
    let mut heads: Vec<usize> = (0..len).collect();
    let mut pending = vec![(0, len.saturating_sub(1))];
    while let Some((first, last)) = pending.pop() {
        if first < last {
            let dependent = spans[first * len + last].1;
            heads[dependent] = last;
            pending.extend([(first, dependent), (dependent + 1, last)]);
        }
    }
    heads
}
