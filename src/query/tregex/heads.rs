//! The head of a phrase as Tregex finds it, by Collins's rules.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::basic_category;
use crate::treebank::{HeadTable, NodeId, PhraseTree};

const PUNCTUATION: [&str; 7] = ["''", "``", "-LRB-", "-RRB-", ".", ":", ","];

#[derive(Default)]
struct Row {
    /// Whether each search starts from the right, and the categories that it looks for.
    searches: Vec<(bool, Vec<&'static str>)>,
    ends_from_right: bool,
}

static ROWS: LazyLock<FxHashMap<&str, Row>> = LazyLock::new(|| {
    let lines = include_str!("../../../assets/collins-heads.txt").lines();
    let row = |line: &'static str| {
        let (mut fields, mut row) = (line.split_ascii_whitespace(), Row::default());
        let category = fields.next()?;
        for field in fields {
            match field {
                "left" | "right" => row.ends_from_right = field == "right",
                _ => row.searches.push((row.ends_from_right, field.split('|').collect())),
            }
        }
        Some((category, row))
    };
    lines.filter(|line| !line.starts_with('#')).filter_map(row).collect()
});

pub fn head_child(tree: &PhraseTree, parent: NodeId) -> Option<NodeId> {
    let first = tree.first_child(parent)?;
    if tree.next_sibling(first).is_none() {
        return Some(first);
    }
    let category = |node| basic_category(tree.text(node));
    // Tregex stops with an error at a category that has no row.
    let Some(row) = ROWS.get(category(parent).trim_start_matches('@')) else {
        return HeadTable::english().head_child(tree, parent);
    };
    let children: Vec<_> = tree.children(parent).map(|child| (child, category(child))).collect();
    let found = row.searches.iter().find_map(|(from_right, wanted)| {
        let fits = |(_, own): &(NodeId, &str)| wanted.contains(own);
        if *from_right { children.iter().rposition(fits) } else { children.iter().position(fits) }
    });
    let Some(head) = found else {
        return Some(if row.ends_from_right { children[children.len() - 1].0 } else { first });
    };
    // A head that follows a conjunction yields to the conjunct before it.
    Some(match children[..head] {
        [.., (conjunct, _), (_, "CC" | "CONJP")]
            if !(tree.is_preterminal(conjunct) && PUNCTUATION.contains(&tree.text(conjunct))) =>
        {
            conjunct
        }
        _ => children[head].0,
    })
}
