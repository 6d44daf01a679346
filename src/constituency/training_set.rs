//! What gold trees teach: each step of each derivation is an event (Magerman, section 3.2).

use rayon::prelude::*;

use super::derivation::{Step, derive};
use super::pass::{FeatureExtractor, Pass};
use super::questions::{OutOfFoldCounts, Sighting};
use super::scorer;
use super::sentence::{Sentence, Token};
use super::state::{Phase, State};
use super::vocabularies::PhraseVocabularies;
use super::workspace::Workspace;
use crate::learn::{Events, Progress};
use crate::treebank::PhraseTree;

/// Counts are held out in this many runs of sentences, so that a document mostly stays together.
const FOLDS: usize = 20;

/// A bare tree whose words all have tags, and its tokens as a tagger that had not seen them tags
/// them.
pub struct Example<'a> {
    pub tree: &'a PhraseTree,
    pub tokens: Vec<Token<'a>>,
}

pub(super) struct TrainingSet<'a> {
    /// Each with its fold.
    examples: Vec<(u8, &'a Example<'a>)>,
    vocabularies: &'a PhraseVocabularies,
}

impl<'a> TrainingSet<'a> {
    pub fn new(examples: &'a [Example<'a>], vocabularies: &'a PhraseVocabularies) -> Self {
        let folded = |(index, example)| ((index * FOLDS / examples.len()) as u8, example);
        Self { examples: examples.iter().enumerate().map(folded).collect(), vocabularies }
    }

    /// The sentences of the even folds, and those of the odd.
    pub fn halves(&self) -> [Self; 2] {
        let half =
            |parity| self.examples.iter().copied().filter(|(fold, _)| fold % 2 == parity).collect();
        [0, 1].map(|parity| Self { examples: half(parity), vocabularies: self.vocabularies })
    }

    pub fn trees(&self) -> impl Iterator<Item = &'a PhraseTree> {
        self.examples.iter().map(|(_, example)| example.tree)
    }

    fn in_workspace(
        &self,
        extractor: &FeatureExtractor,
        (fold, example): (u8, &Example),
        work: impl FnOnce(&mut Workspace),
    ) {
        let sentence = Sentence::new(&example.tokens, self.vocabularies, extractor.direction);
        let mut workspace = Workspace::new(extractor, self.vocabularies, &sentence);
        workspace.fold = Some(fold);
        work(&mut workspace);
    }

    /// Calls `visit` with each state of one phase in which the classifier has a say, and the right
    /// step.
    fn replay(
        &self,
        extractor: &FeatureExtractor,
        (fold, example): (u8, &Example),
        phase: Phase,
        mut visit: impl FnMut(&mut Workspace, State, Step<u16>, u16),
    ) {
        let Some(steps) = derive(example.tree, extractor.direction) else { return };
        self.in_workspace(extractor, (fold, example), |workspace| {
            let mut state = workspace.arena.start();
            for (step, _) in steps {
                let mut step = self.vocabularies.number(step);
                match workspace.answer(state, step) {
                    Some(answer) if state.phase == phase && workspace.has_choice(state) => {
                        visit(workspace, state, step, answer);
                    }
                    Some(_) => {}
                    // The parser could not pick this tag, so it must learn to cope with the
                    // tagger's.
                    None => step = Step::Tag(workspace.arena.node(state.node).tag),
                }
                state = workspace.arena.apply(state, step);
            }
        });
    }

    pub fn fold_counts(
        &self,
        extractor: &FeatureExtractor,
        phase: Phase,
        most_keys: usize,
    ) -> OutOfFoldCounts {
        if !extractor.program.script(phase).has_fold_counts() {
            return OutOfFoldCounts::default();
        }
        let sightings = self.examples.par_iter().flat_map_iter(|&(fold, example)| {
            let mut sightings = Vec::new();
            self.replay(extractor, (fold, example), phase, |workspace, state, step, _| {
                let class = self.vocabularies.class(step);
                sightings.extend(
                    workspace
                        .count_keys(state)
                        .into_iter()
                        .map(|key| Sighting::new(key, fold, class)),
                );
            });
            sightings
        });
        OutOfFoldCounts::learn(
            sightings.collect(),
            self.vocabularies.classes(phase, extractor.direction).len(),
            most_keys,
        )
    }

    pub fn events(&self, extractor: &FeatureExtractor, phase: Phase) -> Events {
        let schema = extractor.schema(phase, self.vocabularies);
        Events::gather(&schema, &self.examples, |&(fold, example), events| {
            self.replay(extractor, (fold, example), phase, |workspace, state, _, answer| {
                events.push(workspace.rows(state), answer);
            });
        })
    }

    /// The scorer's events: the phrases that a pass tries in parsing the sentences.
    pub fn constituents(&self, pass: &Pass, progress: &dyn Progress) -> Events {
        progress.stage("trial parses", self.examples.len() as u64);
        Events::gather(&scorer::schema(pass), &self.examples, |&example, events| {
            if progress.advance(1).is_ok() {
                self.in_workspace(&pass.extractor, example, |workspace| {
                    scorer::add_events(workspace, pass, example.1.tree, events)
                });
            }
        })
    }
}
