//! Finds the head child of a phrase by table look-up (Magerman, section 3.1).

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{NodeId, PhraseTree};

/// One search among a phrase's children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeadRule {
    pub from_right: bool,
    /// The first child in any of these categories is the head. An empty list takes any child.
    pub categories: Vec<String>,
}

/// For each category, the searches that find its head, in the order in which they are tried.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HeadTable {
    rules: FxHashMap<String, Vec<HeadRule>>,
}

/// The row for the categories that have none.
const OTHERWISE: &str = "*";

impl HeadTable {
    /// The table in `assets/heads.txt`.
    pub fn english() -> &'static Self {
        static TABLE: LazyLock<HeadTable> =
            LazyLock::new(|| HeadTable::parse(include_str!("../../assets/heads.txt")));
        &TABLE
    }

    fn parse(text: &str) -> Self {
        let mut table = Self::default();
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let mut fields = line.split_ascii_whitespace();
            let Some(category) = fields.next() else { continue };
            let rules = table.rules.entry(category.to_owned()).or_default();
            let mut from_right = false;
            for field in fields {
                match field {
                    "left" | "right" => from_right = field == "right",
                    "any" => rules.push(HeadRule { from_right, categories: Vec::new() }),
                    _ => rules.push(HeadRule {
                        from_right,
                        categories: field.split('|').map(str::to_owned).collect(),
                    }),
                }
            }
        }
        table
    }

    pub fn rules(&self, category: &str) -> &[HeadRule] {
        self.rules.get(category).or_else(|| self.rules.get(OTHERWISE)).map_or(&[], Vec::as_slice)
    }

    /// The head child of a bracket. An empty child is chosen only when all are empty.
    pub fn head_child(&self, tree: &PhraseTree, node: NodeId) -> Option<NodeId> {
        let all_empty = tree.span(node).is_empty();
        let children =
            tree.children(node).filter(|&child| all_empty || !tree.span(child).is_empty());
        let children = Vec::from_iter(children.map(|child| (child, tree.category(child))));
        let found = self.rules(tree.category(node)).iter().find_map(|rule| {
            let mut fitting = children.iter().filter(|(_, category)| {
                rule.categories.is_empty() || rule.categories.iter().any(|own| own == category)
            });
            if rule.from_right { fitting.next_back() } else { fitting.next() }
        });
        found.or(children.first()).map(|&(child, _)| child)
    }

    /// The leaf at the end of the chain of head children.
    pub fn head_word(&self, tree: &PhraseTree, node: NodeId) -> NodeId {
        std::iter::successors(Some(node), |&above| self.head_child(tree, above))
            .last()
            .unwrap_or(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    fn head_word(text: &str) -> String {
        let tree = tree(text);
        let head_child = |&above: &NodeId| HeadTable::english().head_child(&tree, above);
        tree.text(std::iter::successors(Some(tree.root()), head_child).last().unwrap()).to_owned()
    }

    #[test]
    fn heads_follow_the_table() {
        assert_eq!(head_word("(NP (DT the) (NN tide) (NNS tables))"), "tables");
        assert_eq!(head_word("(NP (NP (NNS seals)) (PP (IN on) (NP (NN ice))))"), "seals");
        assert_eq!(head_word("(S (NP-SBJ (NN Fog)) (VP (VBD lifted)) (. .))"), "lifted");
        assert_eq!(head_word("(SBAR (WHNP (-NONE- 0)) (S (VP (VBD sank))))"), "sank");
    }
}
