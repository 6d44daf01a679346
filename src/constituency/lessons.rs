//! What gold trees teach: each step of each derivation is an event (Magerman, section 3.2).

use rayon::prelude::*;

use super::derivation::{Step, derive};
use super::judge;
use super::lexicon::Lexicon;
use super::pass::{Pass, Questioner};
use super::questions::{Habits, Sighting};
use super::sentence::{Sentence, Token};
use super::state::{Phase, State};
use super::workspace::Workspace;
use crate::learn::{Events, Progress};
use crate::treebank::PhraseTree;

/// Habits are held out in this many runs of sentences, so that a document mostly stays together.
const FOLDS: usize = 20;

/// A bare tree whose words all have tags, and its tokens as a tagger that had not seen them tags them.
pub struct Example<'a> {
    pub tree: &'a PhraseTree,
    pub tokens: Vec<Token<'a>>,
}

pub(super) struct Lessons<'a> {
    /// Each with its fold.
    examples: Vec<(u8, &'a Example<'a>)>,
    lexicon: &'a Lexicon,
}

impl<'a> Lessons<'a> {
    pub fn new(examples: &'a [Example<'a>], lexicon: &'a Lexicon) -> Self {
        let folded = |(index, example)| ((index * FOLDS / examples.len()) as u8, example);
        Self { examples: examples.iter().enumerate().map(folded).collect(), lexicon }
    }

    /// The sentences of the even folds, and those of the odd.
    pub fn halves(&self) -> [Self; 2] {
        let half = |parity| self.examples.iter().copied().filter(|(fold, _)| fold % 2 == parity).collect();
        [0, 1].map(|parity| Self { examples: half(parity), lexicon: self.lexicon })
    }

    pub fn trees(&self) -> impl Iterator<Item = &'a PhraseTree> {
        self.examples.iter().map(|(_, example)| example.tree)
    }

    fn in_workspace(
        &self,
        questioner: &Questioner,
        (fold, example): (u8, &Example),
        work: impl FnOnce(&mut Workspace),
    ) {
        let sentence = Sentence::new(&example.tokens, self.lexicon, questioner.direction);
        let mut workspace = Workspace::new(questioner, self.lexicon, &sentence);
        workspace.fold = Some(fold);
        work(&mut workspace);
    }

    /// Calls `visit` with each state of one phase in which the classifier has a say, and the right step.
    fn replay(
        &self,
        questioner: &Questioner,
        (fold, example): (u8, &Example),
        phase: Phase,
        mut visit: impl FnMut(&mut Workspace, State, Step<u16>, u16),
    ) {
        let Some(steps) = derive(example.tree, questioner.direction) else { return };
        self.in_workspace(questioner, (fold, example), |workspace| {
            let mut state = workspace.arena.start();
            for (step, _) in steps {
                let mut step = self.lexicon.number(step);
                match workspace.answer(state, step) {
                    Some(answer) if state.phase == phase && workspace.has_choice(state) => {
                        visit(workspace, state, step, answer);
                    }
                    Some(_) => {}
                    // The parser could not pick this tag, so it must learn to cope with the tagger's.
                    None => step = Step::Tag(workspace.arena.node(state.node).tag),
                }
                state = workspace.arena.apply(state, step);
            }
        });
    }

    pub fn habits(&self, questioner: &Questioner, phase: Phase) -> Habits {
        if !questioner.program.script(phase).has_habits() {
            return Habits::default();
        }
        let sightings = self.examples.par_iter().flat_map_iter(|&(fold, example)| {
            let mut sightings = Vec::new();
            self.replay(questioner, (fold, example), phase, |workspace, state, step, _| {
                let class = self.lexicon.class(step);
                sightings.extend(
                    workspace.habit_keys(state).into_iter().map(|key| Sighting::new(key, fold, class)),
                );
            });
            sightings
        });
        Habits::learn(sightings.collect(), self.lexicon.classes(phase, questioner.direction).len())
    }

    pub fn events(&self, questioner: &Questioner, phase: Phase) -> Events {
        let schema = questioner.schema(phase, self.lexicon);
        Events::gather(&schema, &self.examples, |&(fold, example), events| {
            self.replay(questioner, (fold, example), phase, |workspace, state, _, answer| {
                events.push(workspace.rows(state), answer);
            });
        })
    }

    /// The judge's events: the phrases that a pass tries in parsing the sentences.
    pub fn trials(&self, pass: &Pass, progress: &dyn Progress) -> Events {
        progress.stage("trial parses", self.examples.len() as u64);
        Events::gather(&judge::schema(pass), &self.examples, |&example, events| {
            if progress.advance(1).is_ok() {
                self.in_workspace(&pass.questioner, example, |workspace| {
                    judge::add_events(workspace, pass, example.1.tree, events)
                });
            }
        })
    }
}
