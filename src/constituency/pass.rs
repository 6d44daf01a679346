//! One direction's questions and classifiers.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::derivation::Direction;
use super::judge;
use super::lexicon::Lexicon;
use super::questions::{Habits, Program, QuestionError};
use super::state::{Phase, Sequences};
use crate::learn::{Classifier, Schema};

pub(super) const DECIDED: [Phase; 3] = [Phase::Tag, Phase::Extend, Phase::Label];

/// All that turns a state into rows.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Questioner {
    pub direction: Direction,
    pub sequences: Sequences,
    /// For each kind of decision.
    pub habits: [Habits; 3],
    /// Whether a tag is picked from the tagger's few best, each with its own row, or from all tags.
    pub ranks_tags: bool,
    #[serde(skip)]
    pub program: Program,
}

impl Questioner {
    pub fn compile(&mut self, files: &[String], lexicon: &Lexicon) -> Result<(), QuestionError> {
        self.program = Program::compile(files, lexicon, &self.sequences, self.direction)?;
        Ok(())
    }

    pub fn schema(&self, phase: Phase, lexicon: &Lexicon) -> Arc<Schema> {
        let features = self.program.script(phase).features.clone();
        if phase == Phase::Tag && self.ranks_tags {
            Schema::ranking(features)
        } else {
            Schema::new(features, lexicon.classes(phase, self.direction))
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Pass {
    pub questioner: Questioner,
    /// For tags, extensions and labels.
    pub classifiers: [Classifier; 3],
    pub judge: Option<Classifier>,
}

impl Pass {
    /// Whether the classifiers fit the questions, as a damaged file's might not.
    pub fn is_sound(&self, lexicon: &Lexicon) -> bool {
        let shape = |schema: &Schema| (schema.features.len(), schema.classes.len());
        self.judge.iter().all(|own| shape(own.schema()) == shape(&judge::schema(self)))
            && DECIDED.iter().zip(&self.classifiers).all(|(&phase, classifier)| {
                let wanted = self.questioner.schema(phase, lexicon);
                !wanted.features.is_empty() && shape(classifier.schema()) == shape(&wanted)
            })
    }
}
