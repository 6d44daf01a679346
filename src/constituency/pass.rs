//! One direction's questions and classifiers.

use std::sync::Arc;

use super::derivation::Direction;
use super::questions::{OutOfFoldCounts, Program, QuestionError};
use super::scorer;
use super::search::Beam;
use super::state::{Phase, Sequences};
use super::vocabularies::PhraseVocabularies;
use crate::learn::{Classifier, Schema};
use crate::stored::{self, Column, LoadError, require};

pub(super) const DECIDED: [Phase; 3] = [Phase::Tag, Phase::Extend, Phase::Label];

/// All that turns a state into rows.
#[derive(Clone, Debug)]
pub(super) struct FeatureExtractor {
    pub direction: Direction,
    pub sequences: Sequences,
    /// For each kind of decision.
    pub fold_counts: [OutOfFoldCounts; 3],
    /// Whether a tag is picked from the tagger's few best, each with its own row, or from all tags.
    pub ranks_tags: bool,
    pub program: Program,
}

impl FeatureExtractor {
    pub fn compile(
        &mut self,
        files: &[String],
        vocabularies: &PhraseVocabularies,
    ) -> Result<(), QuestionError> {
        self.program = Program::compile(files, vocabularies, &self.sequences, self.direction)?;
        Ok(())
    }

    pub fn schema(&self, phase: Phase, vocabularies: &PhraseVocabularies) -> Arc<Schema> {
        let features = self.program.script(phase).features.clone();
        if phase == Phase::Tag && self.ranks_tags {
            Schema::ranking(features)
        } else {
            Schema::new(features, vocabularies.classes(phase, self.direction))
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pass {
    pub extractor: FeatureExtractor,
    /// For tags, extensions and labels.
    pub classifiers: [Classifier; 3],
    pub scorer: Option<Classifier>,
    pub tuning: Option<Tuning>,
}

/// The search that a pass's boosted trees were tuned for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub width: usize,
    pub threshold: f32,
    /// How much of its log odds for a bracket goes to a pass that it guides.
    pub guiding_share: f32,
}

impl Tuning {
    pub fn beam(self) -> Beam {
        Beam { width: self.width, threshold: self.threshold, shares: true }
    }

    fn to_stored(self) -> stored::Tuning {
        let Self { width, threshold, guiding_share } = self;
        stored::Tuning { width, threshold, guiding_share }
    }

    fn from_stored(stored: stored::Tuning) -> Result<Self, LoadError> {
        let stored::Tuning { width, threshold, guiding_share } = stored;
        require((1..=64).contains(&width) && (0.0..=16.0).contains(&threshold))?;
        require((0.01..=1.0).contains(&guiding_share))?;
        Ok(Self { width, threshold, guiding_share })
    }
}

impl Pass {
    pub fn to_stored(&self) -> stored::PhrasePass {
        let FeatureExtractor { direction, sequences, fold_counts, ranks_tags, .. } =
            &self.extractor;
        stored::PhrasePass {
            direction: (*direction).into(),
            sequences: sequences.names.to_stored(),
            sequence_edges: Column(sequences.edges.clone()),
            ranks_tags: *ranks_tags,
            counts: fold_counts.each_ref().map(OutOfFoldCounts::to_stored),
            classifiers: self.classifiers.each_ref().map(Classifier::to_stored),
            scorer: self.scorer.as_ref().map(Classifier::to_stored),
            tuning: self.tuning.map(Tuning::to_stored),
        }
    }

    pub fn from_stored(
        stored: stored::PhrasePass,
        questions: &[String],
        vocabularies: &PhraseVocabularies,
    ) -> Result<Self, LoadError> {
        let mut extractor = FeatureExtractor {
            direction: stored.direction.into(),
            sequences: Sequences::from_stored(stored.sequences, stored.sequence_edges.0),
            fold_counts: stored.counts.map(OutOfFoldCounts::from_stored),
            ranks_tags: stored.ranks_tags,
            program: Program::default(),
        };
        extractor.compile(questions, vocabularies).map_err(|_| LoadError::Damaged)?;
        let [tags, extensions, labels] = stored.classifiers;
        let classifiers = [
            bind(tags, &extractor.schema(Phase::Tag, vocabularies))?,
            bind(extensions, &extractor.schema(Phase::Extend, vocabularies))?,
            bind(labels, &extractor.schema(Phase::Label, vocabularies))?,
        ];
        let tuning = stored.tuning.map(Tuning::from_stored).transpose()?;
        let mut pass = Self { extractor, classifiers, scorer: None, tuning };
        pass.scorer = stored.scorer.map(|own| bind(own, &scorer::schema(&pass))).transpose()?;
        Ok(pass)
    }
}

/// A classifier that names no features has those of its question files, in their order.
fn bind(mut stored: stored::Classifier, schema: &Schema) -> Result<Classifier, LoadError> {
    require(!schema.features.is_empty() && stored.classes.len() == schema.classes.len())?;
    if stored.features.is_empty() {
        stored.features = schema.features.iter().map(|feature| feature.name.clone()).collect();
    }
    Classifier::from_stored(stored, schema.features.clone())
}
