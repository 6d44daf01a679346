//! The minimal connected fragments that hold a tree's empty nodes and their antecedents (section
//! 2.2).

use super::verbs::Verbs;
use crate::empties::gaps::{Stripped, is_gap};
use crate::empties::nodes;
use crate::empties::pattern::Part;
use crate::treebank::NodeId;

/// A pattern as it stands in a full tree.
pub struct Extracted {
    pub parts: Vec<Part>,
    /// The node of each part.
    pub nodes: Vec<NodeId>,
}

/// The patterns in pre-order of their roots. Paths that share a local tree make one pattern.
pub fn extract(stripped: &Stripped<'_>, verbs: &Verbs) -> Vec<Extracted> {
    let tree = stripped.full;
    // Whose local tree is in a pattern, and whose is in the same pattern as its parent's.
    let mut expanded = vec![false; tree.node_count()];
    let mut joined = expanded.clone();
    for gap in &stripped.gaps {
        expanded[stripped.origin(gap.slot.phrase).index()] = true;
    }
    let host = |node| tree.ancestors(node).find(|&above| !tree.span(above).is_empty());
    let links = nodes::links(tree);
    for &(empty, antecedent) in &links {
        let holds_it = tree.contains(antecedent, empty) && !tree.span(antecedent).is_empty();
        let far_end = if holds_it { Some(antecedent) } else { host(antecedent) };
        let (Some(near_end), Some(far_end)) = (host(empty), far_end) else { continue };
        for (from, other) in [(near_end, far_end), (far_end, near_end)] {
            for node in std::iter::once(from).chain(tree.ancestors(from)) {
                expanded[node.index()] = true;
                if tree.contains(node, other) {
                    break;
                }
                joined[node.index()] = true;
            }
        }
    }
    let fragment = |root: NodeId| {
        let (mut parts, mut nodes) = (Vec::new(), Vec::new());
        let mut waiting = vec![(root, 0)];
        while let Some((node, depth)) = waiting.pop() {
            if tree.span(node).is_empty() {
                if is_gap(tree, node) {
                    parts.extend(Part::of_empty(tree, node, depth));
                    nodes.extend(tree.subtree(node));
                }
                continue;
            }
            let mut part = Part::matched("", depth);
            verbs.write_label(tree, node, &mut part.label);
            parts.push(part);
            nodes.push(node);
            if node == root || joined[node.index()] {
                let first = waiting.len();
                waiting.extend(tree.children(node).map(|child| (child, depth + 1)));
                waiting[first..].reverse();
            }
        }
        for (empty, antecedent) in &links {
            if let (Ok(empty), Ok(antecedent)) =
                (nodes.binary_search(empty), nodes.binary_search(antecedent))
            {
                parts[empty].antecedent = Some(antecedent as u32);
            }
        }
        Extracted { parts, nodes }
    };
    tree.nodes()
        .filter(|node| expanded[node.index()] && !joined[node.index()])
        .map(fragment)
        .collect()
}
