//! A model: a list of stages, and what they were trained on.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use super::error::ModelError;
use super::provenance::Provenance;
use super::recalibration::Recalibration;
use super::stage::{Goal, Shared, Stage};
use super::stages::phrases::PhraseStage;
use super::stages::segment::Segmenter;
use crate::constituency::{Grammar, PhraseParser};
use crate::dependency::DependencyParser;
use crate::empties::Restorer;
use crate::learn::{Classifier, Pruning};
use crate::tagging::Tagger;
use crate::treebank::{Annotation, AnnotationKind};

/// A trained tagger, phrase parser or dependency parser.
///
/// A model never changes once it is loaded, and any number of threads can use it at once.
#[derive(Clone)]
pub struct Model {
    pub(super) name: String,
    pub(super) provenance: Provenance,
    pub(super) stages: Vec<Shared>,
}

/// The stages would print as megabytes.
impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("name", &self.name).finish_non_exhaustive()
    }
}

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
        &self.provenance
    }

    pub(super) fn stage<S: Stage>(&self) -> Option<&S> {
        self.stages.iter().find_map(|stage| (&**stage as &dyn Any).downcast_ref())
    }

    pub(crate) fn tagger(&self) -> Option<&Tagger> {
        self.stage()
    }

    pub(crate) fn parser(&self) -> Option<&PhraseParser> {
        self.stage::<PhraseStage>().map(|stage| &stage.parser)
    }

    pub(crate) fn segmenter(&self) -> Option<&Segmenter> {
        self.stage()
    }

    pub(crate) fn restorer(&self) -> Option<&Restorer> {
        self.stage()
    }

    pub(crate) fn dependency_parser(&self) -> Option<&DependencyParser> {
        self.stage()
    }

    /// Every classifier, the parser's first. Their names differ.
    pub(crate) fn classifiers(&self) -> Vec<&Classifier> {
        let mut stages: Vec<&Shared> = self.stages.iter().collect();
        stages.sort_by_key(|stage| !stage.reaches(Goal::Parse));
        stages.into_iter().flat_map(|stage| stage.classifiers()).collect()
    }

    fn changed(self, change: &dyn Fn(&mut Classifier)) -> Self {
        Self { stages: self.stages.iter().map(|stage| stage.changed(change)).collect(), ..self }
    }

    /// The same model with a re-pruned copy of one of its classifiers, which is found by name.
    pub(crate) fn with_classifier(self, replacement: &Classifier) -> Self {
        self.changed(&|classifier| {
            if classifier.name() == replacement.name() {
                *classifier = replacement.clone();
            }
        })
    }

    /// The same model with all its single trees pruned anew.
    pub(crate) fn pruned(self, pruning: Pruning) -> Self {
        self.changed(&|classifier| *classifier = classifier.pruned(pruning))
    }

    /// The same `atr` parser under another grammar.
    pub(crate) fn with_grammar(mut self, grammar: Grammar) -> Result<Self, ModelError> {
        let phrases = self.stage::<PhraseStage>().filter(|stage| stage.parser.grammar().is_some());
        let Some(mut phrases) = phrases.cloned() else {
            return Err(self.cannot("use a grammar; only a parser of recipe `atr` does"));
        };
        phrases.parser.set_grammar(grammar);
        if let Some(stage) = self.stages.iter_mut().find(|stage| stage.reaches(Goal::Parse)) {
            *stage = Arc::new(phrases);
        }
        Ok(self)
    }

    /// The same phrase parser, which reports its confidences through another curve.
    pub(crate) fn recalibrated(mut self, recalibration: Recalibration) -> Result<Self, ModelError> {
        let phrases = self.stage::<PhraseStage>().cloned();
        let mut phrases =
            phrases.ok_or_else(|| self.cannot("be calibrated; only a phrase parser can"))?;
        phrases.recalibration = recalibration;
        if let Some(stage) = self.stages.iter_mut().find(|stage| stage.reaches(Goal::Parse)) {
            *stage = Arc::new(phrases);
        }
        Ok(self)
    }

    /// Builds the tables that prediction uses on all cores. Otherwise the first sentence builds
    /// them.
    pub(crate) fn prepare(&self) {
        let tables = || self.tagger().map(|tagger| tagger.choices(&["a"]));
        rayon::join(tables, || self.classifiers().into_par_iter().for_each(Classifier::prepare));
    }

    /// Whether the model predicts what these sentences have, with the same tags. A sample is
    /// enough.
    pub(crate) fn suits(&self, sentences: &[&Annotation]) -> bool {
        let knows = |tag: &str| match (self.tagger(), self.dependency_parser()) {
            (Some(tagger), _) => tagger.tags().id(tag).is_some(),
            (_, parser) => parser.is_none_or(|parser| parser.knows_tag(tag)),
        };
        let fits = |sentence: &&Annotation| match sentence.kind() {
            AnnotationKind::Words | AnnotationKind::Tagged => true,
            kind => kind == self.provenance().kind,
        };
        let analysed = sentences.iter().filter(|sentence| !sentence.is_unanalysed());
        let tagged = analysed.filter_map(|sentence| sentence.tagged_words()).flatten();
        let (known, all) = tagged
            .fold((0, 0), |(known, all), word| (known + u32::from(knows(&word.tag)), all + 1));
        sentences.iter().all(fits) && f64::from(known) >= SUITED_SHARE * f64::from(all)
    }

    /// Whether training saw two thirds of these sentences' words, as it would in its own language.
    pub(crate) fn knows_words(&self, sentences: &[&Annotation]) -> bool {
        let tagger = self.tagger().or_else(|| self.dependency_parser()?.tagger());
        let mut words: Vec<_> = sentences.iter().flat_map(|sentence| sentence.words()).collect();
        // Signs and numbers are the same in every language.
        words.retain(|word| word.contains(char::is_alphabetic));
        let known = words.iter().filter(|word| tagger.is_some_and(|tagger| tagger.knows(word)));
        3 * known.count() >= 2 * words.len()
    }

    pub(super) fn cannot(&self, task: &str) -> ModelError {
        ModelError::Cannot { model: self.name.clone(), task: task.to_owned() }
    }
}
