//! Models: what a recipe trains, how its parts work in a row, and where it is kept.

mod adapt;
mod catalogue;
mod error;
mod explain;
mod file;
mod predict;
mod recipe;
mod spelling;
#[cfg(test)]
mod tests;
mod train;

use std::fmt;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::catalogue::{list_models, models_folder, suited_model};
pub use self::error::ModelError;
pub use self::predict::{PredictOptions, Prediction};
pub use self::recipe::{Recipe, TrainingOptions};
pub use self::train::learn_clusters;
use crate::constituency::{Grammar, PhraseParser};
use crate::dependency::DependencyParser;
use crate::empties::Restorer;
use crate::learn::{Classifier, Pruning};
use crate::tagging::Tagger;
use crate::treebank::{Annotation, AnnotationKind};

/// What a model was trained on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Provenance {
    pub recipe: Recipe,
    pub kind: AnnotationKind,
    pub sentences: usize,
    pub words: usize,
    /// Sentences that could teach nothing: faulty, untagged, or of another kind than most.
    pub left_out: usize,
    /// How many of the sentences the model was adapted to after it was trained.
    pub adapted: usize,
}

/// All that a model file holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Parts {
    provenance: Provenance,
    /// The outer bracket that the training trees had.
    outer: Option<String>,
    tagger: Option<Tagger>,
    parser: Option<PhraseParser>,
    restorer: Option<Restorer>,
    dependencies: Option<DependencyParser>,
}

/// A trained tagger, phrase parser or dependency parser.
///
/// A model never changes once it is loaded, and any number of threads can use it at once.
#[derive(Clone)]
pub struct Model {
    name: String,
    parts: Parts,
}

/// The parts would print as megabytes.
impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The most words that are parsed as one sentence.
const MAX_PARSED_WORDS: usize = 2000;
/// A treebank suits a model that knows at least this share of its tags, counted by word.
const SUITED_SHARE: f64 = 0.9;

impl Model {
    /// The name of a bundled or installed model, or else the stem of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn provenance(&self) -> &Provenance {
        &self.parts.provenance
    }

    pub(crate) fn tagger(&self) -> Option<&Tagger> {
        self.parts.tagger.as_ref()
    }

    pub(crate) fn parser(&self) -> Option<&PhraseParser> {
        self.parts.parser.as_ref()
    }

    pub(crate) fn restorer(&self) -> Option<&Restorer> {
        self.parts.restorer.as_ref()
    }

    pub(crate) fn dependency_parser(&self) -> Option<&DependencyParser> {
        self.parts.dependencies.as_ref()
    }

    /// Every classifier, the parser's first. Their names differ.
    pub(crate) fn classifiers(&self) -> Vec<&Classifier> {
        let Parts { tagger, parser, restorer, dependencies, .. } = &self.parts;
        let mut all = Vec::new();
        all.extend(parser.iter().flat_map(PhraseParser::classifiers));
        all.extend(tagger.iter().flat_map(Tagger::classifiers));
        all.extend(restorer.iter().flat_map(Restorer::classifiers));
        all.extend(dependencies.iter().flat_map(DependencyParser::classifiers));
        all
    }

    /// Every classifier that may be made of single trees.
    fn prunable(&mut self) -> Vec<&mut Classifier> {
        let Parts { tagger, parser, restorer, dependencies, .. } = &mut self.parts;
        let mut all = Vec::new();
        all.extend(parser.iter_mut().flat_map(PhraseParser::prunable));
        all.extend(tagger.iter_mut().flat_map(Tagger::prunable));
        all.extend(restorer.iter_mut().flat_map(Restorer::prunable));
        all.extend(dependencies.iter_mut().flat_map(DependencyParser::prunable));
        all
    }

    /// The same model with a re-pruned copy of one of its classifiers, which is found by name.
    pub(crate) fn with_classifier(mut self, replacement: &Classifier) -> Self {
        for classifier in self.prunable().into_iter().filter(|own| own.name() == replacement.name()) {
            *classifier = replacement.clone();
        }
        self
    }

    /// The same model with all its single trees pruned anew.
    pub(crate) fn pruned(mut self, pruning: Pruning) -> Self {
        for classifier in self.prunable() {
            *classifier = classifier.pruned(pruning);
        }
        self
    }

    /// The same `atr` parser under another grammar.
    pub(crate) fn with_grammar(mut self, grammar: Grammar) -> Result<Self, ModelError> {
        if self.parts.parser.as_mut().is_some_and(|parser| parser.set_grammar(grammar)) {
            Ok(self)
        } else {
            Err(self.cannot("use a grammar; only a parser of recipe `atr` does"))
        }
    }

    /// Builds the tables that prediction uses on all cores. Otherwise the first sentence builds them.
    pub(crate) fn prepare(&self) {
        let tables = || self.tagger().map(|tagger| tagger.choices(&["a"]));
        rayon::join(tables, || self.classifiers().into_par_iter().for_each(Classifier::prepare));
    }

    /// Whether the model predicts what these sentences have, with the same tags. A sample is enough.
    pub(crate) fn suits(&self, sentences: &[&Annotation]) -> bool {
        let knows = |tag: &str| match (self.tagger(), self.dependency_parser()) {
            (Some(tagger), _) => tagger.tags().id(tag).is_some(),
            (_, parser) => parser.is_none_or(|parser| parser.knows_tag(tag)),
        };
        let fits = |sentence: &&Annotation| match sentence.kind() {
            AnnotationKind::Words | AnnotationKind::Tagged => true,
            kind => kind == self.provenance().kind,
        };
        let tagged = sentences.iter().filter_map(|sentence| sentence.tagged_words()).flatten();
        let (known, all) =
            tagged.fold((0, 0), |(known, all), word| (known + u32::from(knows(&word.tag)), all + 1));
        sentences.iter().all(fits) && f64::from(known) >= SUITED_SHARE * f64::from(all)
    }

    fn cannot(&self, task: &str) -> ModelError {
        ModelError::Cannot { model: self.name.clone(), task: task.to_owned() }
    }
}
