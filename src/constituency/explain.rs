//! Replays a tree's derivation, to explain it.

use super::derivation::{Direction, Step, derive};
use super::judge;
use super::parser::PhraseParser;
use super::sentence::Token;
use crate::learn::{Decision, Subject};
use crate::treebank::{HeadTable, NodeId, PhraseTree};

impl PhraseParser {
    /// Replays the derivation of any tree over these tokens, in each direction that the parser reads.
    pub fn decisions(&self, tree: &PhraseTree, tokens: &[Token]) -> Vec<Decision> {
        let mut decisions = Vec::new();
        for pass in self.parts.passes() {
            let direction = pass.questioner.direction;
            let Some(steps) = derive(tree, direction) else { continue };
            self.in_workspace(pass, tokens, &[], |workspace| {
                let mut state = workspace.arena.start();
                for (step, node) in steps {
                    let (subject, title) = (Subject::Node(node.index()), title(tree, node, step, direction));
                    let step = self.parts.lexicon.number(step);
                    decisions.extend(workspace.decision(&pass.classifiers, state, step, subject, title));
                    state = workspace.arena.apply(state, step);
                    if let (Some(judge), Step::Label(_)) = (&pass.judge, step) {
                        let title = format!("check {}", phrase(tree, node));
                        let row = workspace.rows(state).to_vec();
                        decisions.push(Decision::of_class(subject, title, judge, row, judge::RIGHT));
                    }
                }
            });
        }
        decisions
    }
}

fn head_word(tree: &PhraseTree, node: NodeId) -> &str {
    tree.text(HeadTable::english().head_leaf(tree, node))
}

fn phrase(tree: &PhraseTree, node: NodeId) -> String {
    format!("({} {})", tree.category(node), head_word(tree, node))
}

fn title(tree: &PhraseTree, node: NodeId, step: Step<&str>, direction: Direction) -> String {
    let reading = if direction == Direction::Backward { ", reading backward" } else { "" };
    match step {
        Step::Tag(_) => format!("tag \"{}\" in its phrase{reading}", head_word(tree, node)),
        Step::Extend(_) => format!("extend {}{reading}", phrase(tree, node)),
        Step::Label(_) => format!("label {}{reading}", phrase(tree, node)),
    }
}
