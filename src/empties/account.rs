//! What the screens say of an empty node: its pattern, the rivals, and how each fared.

use std::fmt;
use std::sync::Arc;

use super::scene::{TreeScene, inserted, named};
use super::{Pattern, Ranking};
use crate::learn::{About, Issue, Role};
use crate::learn::{Choice, Decision, Evidence, Explanation, Step, Subject, TreeNodeId};
use crate::treebank::Label;
use crate::treebank::{NodeId, PhraseTree};

/// What became of a pattern that matched. It prints as a reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Applied,
    Discarded,
    Outranked(Ranking),
    Blocked,
    LessLikely,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Applied => "applied",
            Self::Discarded => "discarded in training as too seldom right",
            Self::Outranked(Ranking::Depth) => "outranked by a deeper or surer pattern",
            Self::Outranked(_) => "outranked by a surer pattern",
            Self::Blocked => "blocked by a pattern applied higher up",
            Self::LessLikely => "less likely here, by the decision trees",
        })
    }
}

/// A pattern that matched at some place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contender {
    /// An index into `Restorer::patterns`, or `None` for inserting nothing.
    pub pattern: Option<usize>,
    pub fate: Fate,
    /// What the trees gave it here, or under `johnson` its count over its match value.
    pub probability: f32,
}

/// Why an empty subtree is where it is. All nodes are those of the tree that was asked about.
#[derive(Clone, Debug, PartialEq)]
pub struct Account {
    /// The top of the empty subtree.
    pub node: NodeId,
    /// The pattern that inserts it, if training found one. In a gold tree it may have lost.
    pub own: Option<Contender>,
    /// The nodes that the pattern covers, the empty ones included.
    pub matched: Vec<NodeId>,
    pub antecedent: Option<NodeId>,
    pub rivals: Vec<Contender>,
}

/// One match of a pattern in a gold tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// The nodes that the pattern covers, its root first.
    pub matched: Vec<NodeId>,
    /// Whether the gold tree has there just what the pattern inserts.
    pub is_right: bool,
}

impl Account {
    /// The account as a decision of `johnson`, whose choices are the patterns that could still
    /// apply.
    pub(super) fn decision(&self, tree: &PhraseTree, patterns: &[Pattern]) -> Decision {
        let pattern = |contender: &Contender| patterns.get(contender.pattern?);
        let choice = |contender: &Contender| Choice {
            name: pattern(contender).map_or_else(String::new, Pattern::to_string),
            probability: contender.probability,
        };
        let mut open: Vec<_> = self.own.iter().chain(&self.rivals).collect();
        open.retain(|contender| matches!(contender.fate, Fate::Applied | Fate::Outranked(_)));
        open.sort_by_key(|contender| contender.pattern);
        let unknown =
            || Choice { name: "a pattern that training never met".to_owned(), probability: 0.0 };
        let steps = self.own.iter().filter_map(|own| {
            let found = pattern(own)?;
            Some(Step {
                node: TreeNodeId::ROOT,
                question: format!("Does the tree match {found}?"),
                answer: true,
                value: own.fate.to_string(),
                events: found.matches.into(),
                probability: own.probability,
            })
        });
        let explanation = Explanation {
            chosen: self.own.as_ref().map_or_else(unknown, choice),
            choices: open.into_iter().map(choice).collect(),
            evidence: Evidence::Path { steps: steps.collect(), pruned: None },
        };
        let outcome =
            |_: &PhraseTree, _, pattern: &str| format!("is filled by the pattern {pattern}");
        let parent = tree.parent(self.node).unwrap_or(self.node);
        let about = About {
            subject: Subject::Node(self.node.index()),
            issue: Issue::new(
                Role::EmptyNode,
                tree.span(self.node),
                Label::category_of(tree.text(self.node)),
            ),
            topic: named(tree, parent),
            outcome: format!("has {}", inserted(&tree.brackets(self.node).to_string())),
            second_opinion: None,
            scene: Arc::new(TreeScene { tree: Arc::new(tree.clone()), nodes: Vec::new(), outcome }),
        };
        Decision::stated(about, explanation)
    }
}

/// The antecedent of the first empty element in a subtree that has one.
pub(super) fn antecedent_within(
    tree: &PhraseTree,
    links: &[(NodeId, NodeId)],
    top: NodeId,
) -> Option<NodeId> {
    links.iter().find(|&&(empty, _)| tree.contains(top, empty)).map(|&(_, antecedent)| antecedent)
}

/// A node in a few words, such as `(NP the old ferry …)`.
pub(super) fn abridged(tree: &PhraseTree, node: NodeId) -> String {
    const SHOWN: usize = 4;
    let leaves = tree.subtree(node).filter(|&below| tree.is_leaf(below));
    let mut words: Vec<_> = leaves.take(SHOWN + 1).map(|leaf| tree.text(leaf)).collect();
    if let Some(last) = words.get_mut(SHOWN) {
        *last = "…";
    }
    format!("({} {})", tree.category(node), words.join(" "))
}
