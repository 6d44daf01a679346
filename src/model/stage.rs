//! The trait behind which every stage stands, and what stages hand on to each other.

use std::any::Any;
use std::borrow::Cow;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::clusters::learn_clusters;
use super::error::ModelError;
use super::prediction::{PredictOptions, Prediction};
use super::provenance::Provenance;
use super::recipe::TrainingOptions;
use crate::advice::Advice;
use crate::learn::{Classifier, Clusters, Decision, Progress};
use crate::stored::{LoadError, Section};
use crate::tagging::{HeldOut, Tagger};
use crate::treebank::{Annotation, DependencyGraph, PhraseTree, TaggedWord};

/// How far a sentence is to be analysed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Tags,
    Parse,
    /// The empty nodes and function tags of the tree that the sentence has.
    Restore,
}

/// For each word, its likeliest tags with their probabilities, best first.
pub(super) type LikelyTags<'a> = Vec<Vec<(&'a str, f32)>>;

/// One sentence on its way through the stages.
pub(super) struct Analysis<'a> {
    pub sentence: &'a Annotation,
    pub options: &'a PredictOptions,
    pub goal: Goal,
    pub advice: Option<Arc<Advice>>,
    pub tags: LikelyTags<'a>,
    /// Best first.
    pub predictions: Vec<Prediction>,
}

/// A finished analysis on its way through the stages, each of which says what it would have asked.
pub(super) struct Replay<'a> {
    pub analysis: &'a Annotation,
    pub advice: Option<Arc<Advice>>,
    pub tags: LikelyTags<'a>,
    pub decisions: Vec<Decision>,
}

/// What the stages learn from, in training or in adapting.
pub(super) struct Training<'a> {
    /// All are of one kind, and have words with tags.
    pub sentences: Vec<&'a Annotation>,
    pub options: &'a TrainingOptions,
    pub progress: &'a dyn Progress,
    pub provenance: Provenance,
    /// The tagger just trained, and the sentences as it would tag them if they were new.
    pub tagging: Option<(Tagger, HeldOut)>,
    pub clusters: Option<Cow<'a, Clusters>>,
}

impl<'a> Training<'a> {
    pub fn tagged(&self) -> Vec<Vec<TaggedWord>> {
        self.sentences.iter().filter_map(|sentence| sentence.tagged_words()).collect()
    }

    pub fn graphs(&self) -> Vec<&'a DependencyGraph> {
        self.sentences.iter().filter_map(|sentence| sentence.dependencies()).collect()
    }

    pub fn trees(&self) -> Vec<&'a PhraseTree> {
        self.sentences.iter().filter_map(|sentence| sentence.phrases()).collect()
    }

    /// Sets `clusters` to the user's, or else learns them, unless an earlier stage did.
    pub fn find_clusters(&mut self) -> Result<(), ModelError> {
        if self.clusters.is_none() {
            self.clusters = Some(match &self.options.clusters {
                Some(given) => Cow::Borrowed(given),
                None => Cow::Owned(learn_clusters(
                    &self.sentences,
                    &self.options.raw_text,
                    self.progress,
                )?),
            });
        }
        Ok(())
    }

    /// Counts some of the sentences as not learned from after all.
    pub fn leave_out(&mut self, sentences: usize) {
        self.provenance.sentences -= sentences;
        self.provenance.left_out += sentences;
    }
}

/// A stage that can be shared between a model and its copies.
pub(super) type Shared = Arc<dyn Stage>;

pub(super) trait Stage: Any + Send + Sync + RefUnwindSafe {
    /// Whether a pipeline with this stage can reach a goal.
    fn reaches(&self, goal: Goal) -> bool;

    /// Does this stage's part, if it has one on the way to the goal.
    fn predict<'a>(&'a self, analysis: &mut Analysis<'a>) -> Result<(), ModelError>;

    fn explain<'a>(&'a self, replay: &mut Replay<'a>);

    /// The stage after more sentences, or `None` if it cannot learn without its first ones.
    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError>;

    /// Their names differ from those of every other stage.
    fn classifiers(&self) -> Vec<&Classifier>;

    /// A copy in which `change` has been given each classifier that may be made of single trees.
    fn changed(&self, change: &dyn Fn(&mut Classifier)) -> Shared;

    fn section(&self) -> Section;
}

/// How to get one kind of stage.
#[derive(Clone, Copy)]
pub(super) struct StageKind {
    /// The name of its section in a model file.
    pub section: &'static str,
    pub load: fn(&Section) -> Result<Shared, LoadError>,
    pub train: fn(&mut Training) -> Result<Shared, ModelError>,
    /// Whether the sentences have anything for it to learn. If not, the model does without it.
    pub is_called_for: fn(&Training) -> bool,
}
