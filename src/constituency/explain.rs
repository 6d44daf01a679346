//! Replays a tree's derivation, to explain it.

use std::sync::Arc;

use super::derivation::{Direction, Extension, SEVERAL, Step, derive};
use super::parser::PhraseParser;
use super::pass::Pass;
use super::scene::{Choices, PhraseScene, Reading};
use super::scorer;
use super::sentence::Token;
use super::state::{Link, Phase, State};
use super::workspace::Workspace;
use crate::learn::{About, Decision, Issue, Role, Subject};
use crate::treebank::{NodeId, PhraseTree};
use crate::wording::{a_label, quoted_words};

/// How an explanation names the pass that reads backward.
pub const BACKWARD: &str = "reading from right to left";

impl PhraseParser {
    /// Replays the derivation of any tree over these tokens, in each direction that the parser reads.
    pub fn decisions(&self, tree: &PhraseTree, tokens: &[Token]) -> Vec<Decision> {
        let mut decisions = Vec::new();
        for pass in self.parts.passes() {
            self.in_workspace(pass, tokens, &[], |workspace| {
                self.replay(tree, pass, workspace, &mut decisions)
            });
        }
        decisions
    }

    fn replay(
        &self,
        tree: &PhraseTree,
        pass: &Pass,
        workspace: &mut Workspace,
        decisions: &mut Vec<Decision>,
    ) {
        let Some(steps) = derive(tree, pass.extractor.direction) else { return };
        let reading = Arc::new(Reading {
            words: tree.words().map(str::to_owned).collect(),
            direction: pass.extractor.direction,
            symbols: Arc::clone(&self.parts.vocabularies.symbols),
            sequences: Arc::clone(&pass.extractor.sequences.names),
        });
        let teller = Teller { tree, reading, ranks_tags: pass.extractor.ranks_tags };
        let mut state = workspace.arena.start();
        for (named_step, node) in steps {
            let step = self.parts.vocabularies.number(named_step);
            if workspace.has_choice(state) {
                let about = teller.about(workspace, state, named_step, node);
                decisions.extend(workspace.decision(&pass.classifiers, state, step, about));
            }
            state = workspace.arena.apply(state, step);
            if let (Some(classifier), Step::Label(_)) = (&pass.scorer, step) {
                let about = teller.about_check(workspace, state, node);
                let row = workspace.rows(state).to_vec();
                decisions.push(Decision::of_class(about, classifier, row, scorer::RIGHT));
            }
        }
    }
}

/// Words the steps of one tree.
struct Teller<'a> {
    tree: &'a PhraseTree,
    reading: Arc<Reading>,
    ranks_tags: bool,
}

impl Teller<'_> {
    fn quote(&self, node: NodeId) -> String {
        quoted_words(&self.reading.words[self.tree.span(node)])
    }

    fn label(&self, node: NodeId) -> &str {
        if self.tree.is_preterminal(node) { self.tree.text(node) } else { self.tree.category(node) }
    }

    /// "the NP “the nets”", or for a word just the word.
    fn named(&self, node: NodeId) -> String {
        match self.tree.is_phrase(node) {
            true => format!("the {} {}", self.label(node), self.quote(node)),
            false => self.quote(node),
        }
    }

    /// Tells apart the phrases of a stack over the same words, counting from the lowest.
    fn height(&self, node: NodeId) -> usize {
        let below = self.tree.subtree(node).filter(|&other| self.tree.is_phrase(other));
        below.filter(|&other| self.tree.span(other) == self.tree.span(node)).count()
    }

    fn scene(
        &self,
        workspace: &mut Workspace,
        state: State,
        node: NodeId,
        choices: Choices,
    ) -> Arc<PhraseScene> {
        let has_label = state.phase == Phase::Extend && self.tree.is_phrase(node);
        Arc::new(PhraseScene {
            reading: Arc::clone(&self.reading),
            glimpse: workspace.glimpse(state),
            choices,
            label: has_label.then(|| self.label(node).to_owned()),
            is_word: !self.tree.is_phrase(node),
        })
    }

    fn about(
        &self,
        workspace: &mut Workspace,
        state: State,
        step: Step<&str>,
        node: NodeId,
    ) -> About {
        let is_backward = self.reading.direction == Direction::Backward;
        let mut second_opinion = is_backward.then_some(BACKWARD);
        let (role, detail, topic, outcome, choices) = match step {
            Step::Tag(tag) => {
                second_opinion = second_opinion.or(Some("weighing the phrases around it"));
                let likely = workspace.likely_tags(state).iter().filter(|_| self.ranks_tags);
                let names = likely.map(|&(tag, _)| self.reading.symbols.name(tag).to_owned());
                (
                    Role::Tag,
                    String::new(),
                    self.quote(node),
                    format!("is {}", a_label(tag)),
                    Choices::Names(names.collect()),
                )
            }
            Step::Label(label) => (
                Role::Label,
                self.height(node).to_string(),
                format!("the phrase {}", self.quote(node)),
                format!("is {}", a_label(label)),
                Choices::Names(Vec::new()),
            ),
            Step::Extend(extension) => {
                let opener =
                    workspace.arena.node(workspace.arena.node(state.node)[Link::Opener]).first;
                (
                    Role::Place,
                    self.height(node).to_string(),
                    self.named(node),
                    self.place(node, extension),
                    Choices::Places { opener },
                )
            }
        };
        About {
            subject: Subject::Node(node.index()),
            issue: Issue::new(role, self.tree.span(node), detail),
            topic,
            outcome,
            second_opinion,
            scene: self.scene(workspace, state, node, choices),
        }
    }

    fn about_check(&self, workspace: &mut Workspace, state: State, node: NodeId) -> About {
        About {
            subject: Subject::Node(node.index()),
            issue: Issue::new(Role::Label, self.tree.span(node), self.height(node).to_string()),
            topic: self.named(node),
            outcome: "belongs in the tree".to_owned(),
            second_opinion: Some(scorer::OPINION),
            scene: self.scene(workspace, state, node, Choices::Check),
        }
    }

    /// Where a node stands in the parent that it has in this tree.
    fn place(&self, node: NodeId, extension: Extension) -> String {
        let Some(parent) = self.tree.parent(node).filter(|_| extension != Extension::Root) else {
            return "is the whole sentence".to_owned();
        };
        let is_top = parent == self.tree.root();
        let whole = if is_top { "the sentence".to_owned() } else { self.named(parent) };
        let (own, around) = (self.tree.span(node), self.tree.span(parent));
        match (own.start == around.start, own.end == around.end) {
            (true, true) => format!(
                "is the only child of {}",
                a_label(if is_top { SEVERAL } else { self.label(parent) })
            ),
            (true, false) => format!("begins {whole}"),
            (false, true) => format!("ends {whole}"),
            (false, false) => format!("is a middle child of {whole}"),
        }
    }
}
