//! The best tree, crossing links included: the Chu-Liu-Edmonds algorithm in quadratic time.

use super::{Cost, Costs, links};

/// Makes a second root dearer than any real links, and cheaper than a forbidden one.
const ROOT_TOLL: Cost = 1 << 38;

/// Whether there is one root, and every unit leads to it.
pub(super) fn is_tree(heads: &[usize]) -> bool {
    let mut reached_from = vec![usize::MAX; heads.len()];
    let leads_to_a_root = |start: usize| {
        let mut unit = start;
        while reached_from[unit] == usize::MAX {
            reached_from[unit] = start;
            unit = heads[unit];
        }
        reached_from[unit] != start || heads[unit] == unit
    };
    links(heads).filter(|link| link.is_root()).count() == 1 && (0..heads.len()).all(leads_to_a_root)
}

/// A unit, or a cycle of groups that has been contracted.
struct Group {
    /// For each head, and last for the root, the cheapest link into the group and its dependent.
    entries: Vec<(Cost, usize)>,
    /// The head whose entry the group took.
    head: Option<usize>,
    within: Option<usize>,
}

pub(super) fn cheapest(costs: &Costs) -> Vec<usize> {
    let root = costs.len;
    let of_unit = |unit: usize| {
        let row = costs.row(unit);
        let entries = row.iter().copied().chain([row[unit] + ROOT_TOLL]).map(|cost| (cost, unit));
        Group { entries: entries.collect(), head: None, within: None }
    };
    let mut groups: Vec<Group> = (0..costs.len).map(of_unit).collect();
    let mut outermost: Vec<usize> = (0..costs.len).collect();
    let mut current = 0;
    while current < groups.len() {
        let outside = (0..=root).filter(|&head| outermost.get(head) != Some(&current));
        groups[current].head = outside.min_by_key(|&head| groups[current].entries[head].0);
        let above = |&group: &usize| outermost.get(groups[group].head?).copied();
        let ancestors = || std::iter::successors(above(&current), above);
        if let Some(steps) = ancestors().position(|group| group == current) {
            let cycle: Vec<usize> = ancestors().take(steps + 1).collect();
            contract(&mut groups, &cycle);
            outermost.iter_mut().for_each(|group| *group = groups[*group].within.unwrap_or(*group));
        }
        current += 1;
    }

    // From the outside in, each link breaks the cycles that it enters.
    let mut heads = vec![0; costs.len];
    for group in (0..groups.len()).rev() {
        let Some(head) = groups[group].head else { continue };
        let dependent = groups[group].entries[head].1;
        heads[dependent] = if head == root { dependent } else { head };
        let mut entered = dependent;
        while entered != group {
            groups[entered].head = None;
            entered = groups[entered].within.unwrap_or(group);
        }
    }
    heads
}

/// Adds a group for a cycle. Entering it at a member saves the link that the member took.
fn contract(groups: &mut Vec<Group>, cycle: &[usize]) {
    let mut entries = vec![(Cost::MAX, 0); groups[0].entries.len()];
    let contracted = groups.len();
    for &member in cycle {
        let member = &mut groups[member];
        let saved = member.head.map_or(0, |head| member.entries[head].0);
        for (entry, &(cost, dependent)) in entries.iter_mut().zip(&member.entries) {
            *entry = (*entry).min((cost - saved, dependent));
        }
        member.within = Some(contracted);
    }
    groups.push(Group { entries, head: None, within: None });
}
