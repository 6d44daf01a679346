//! Takes a sentence through a model's stages.

use super::advised::note_advice;
use super::error::{MAX_PARSED_WORDS, ModelError};
use super::pipeline::Model;
use super::prediction::{PredictOptions, Prediction};
use super::stage::{Analysis, Goal, Replay};
use crate::learn::Decision;
use crate::treebank::{Annotation, PhraseTree};

impl Model {
    /// Analyses a sentence's words as fully as the model can, best first. The sentence's own
    /// annotation is ignored, but for its tags with `gold_tags`. No words get no analysis.
    ///
    /// Round brackets may be given as `(` or as `-LRB-`. They come back as the model's treebank
    /// spells them.
    ///
    /// # Errors
    /// If the sentence has over 2,000 words, the model has no parser, raw Japanese text finds no
    /// dictionary, or the model's encoder cannot be had.
    pub fn parse(
        &self,
        sentence: &Annotation,
        options: &PredictOptions,
    ) -> Result<Vec<Prediction>, ModelError> {
        self.run(&self.respelled(sentence), options, Goal::Parse)
    }

    /// Up to `best` taggings of some words, best first. `best` and brackets are as for
    /// [`parse`](Self::parse). A Japanese model finds its own words in the text, and gives one
    /// tagging.
    ///
    /// # Errors
    /// If the model has no tagger, or Japanese text finds no dictionary.
    pub fn tag(&self, words: &[&str], best: usize) -> Result<Vec<Prediction>, ModelError> {
        let words = Annotation::Words(words.iter().map(|word| self.spell(word)).collect());
        self.run(&words, &PredictOptions { best, ..PredictOptions::default() }, Goal::Tags)
    }

    /// Strips a tree of its empty nodes, indices and function tags, and predicts them anew.
    pub(crate) fn restore(
        &self,
        tree: &PhraseTree,
        options: &PredictOptions,
    ) -> Result<PhraseTree, ModelError> {
        let restored = self.run(&Annotation::Phrases(tree.clone()), options, Goal::Restore)?.pop();
        match restored.map(|restored| restored.annotation) {
            Some(Annotation::Phrases(tree)) => Ok(tree),
            _ => Err(self.cannot_reach(Goal::Restore)),
        }
    }

    /// Predicts a sentence's own kind of annotation, or for plain words all that the model can.
    /// An analysed sentence keeps its spelling, so that the two can be compared.
    pub(crate) fn predict(
        &self,
        sentence: &Annotation,
        options: &PredictOptions,
    ) -> Result<Vec<Prediction>, ModelError> {
        use crate::treebank::AnnotationKind::{Dependencies, Tagged, Words};
        if sentence.phrases().is_some() && !self.reaches(Goal::Parse) && self.reaches(Goal::Restore)
        {
            return self.run(sentence, options, Goal::Restore);
        }
        match (sentence.kind(), self.provenance.kind) {
            (Tagged, _) | (_, Tagged) => self.run(sentence, options, Goal::Tags),
            // Raw text is read with its round brackets escaped, which only phrase trees want.
            (Words, Dependencies) => self.parse(sentence, options),
            (given, own) if given == own || given == Words => {
                self.run(sentence, options, Goal::Parse)
            }
            _ => Err(self.cannot(
                "predict this kind of treebank; train a model on it, and name that with --model",
            )),
        }
    }

    /// The decisions that lead to an analysis, gold or predicted, whether or not the model would
    /// make them. Each can then be asked to [explain](Decision::explain) itself.
    ///
    /// What the model does not predict gets no decisions, and so plain words get none.
    pub fn explain(&self, analysis: &Annotation) -> Vec<Decision> {
        let mut replay = Replay { analysis, advice: None, tags: Vec::new(), decisions: Vec::new() };
        self.stages.iter().for_each(|stage| stage.explain(&mut replay));
        if let Some(advice) = &replay.advice {
            note_advice(&mut replay.decisions, analysis, advice);
        }
        replay.decisions
    }

    fn run(
        &self,
        sentence: &Annotation,
        options: &PredictOptions,
        goal: Goal,
    ) -> Result<Vec<Prediction>, ModelError> {
        let words = sentence.word_count();
        let is_limited = goal == Goal::Parse || goal == Goal::Tags && self.encoder().is_some();
        if is_limited && words > MAX_PARSED_WORDS {
            return Err(ModelError::TooLong(words));
        }
        if !self.reaches(goal) {
            return Err(self.cannot_reach(goal));
        }
        let mut analysis = Analysis {
            sentence,
            options,
            goal,
            advice: None,
            tags: Vec::new(),
            predictions: Vec::new(),
        };
        self.stages.iter().try_for_each(|stage| stage.predict(&mut analysis))?;
        Ok(analysis.predictions)
    }

    fn reaches(&self, goal: Goal) -> bool {
        self.stages.iter().any(|stage| stage.reaches(goal))
    }

    fn cannot_reach(&self, goal: Goal) -> ModelError {
        self.cannot(match goal {
            _ if self.is_only_an_adviser() => {
                "work by itself, as it is only an adviser; `treebench model --adviser` gives it trees"
            }
            Goal::Tags => "tag, as it has no tagger",
            Goal::Restore => "restore empty nodes; train one on phrase trees",
            Goal::Parse if self.reaches(Goal::Tags) => {
                "parse, as it is only a tagger; use `tag`, or train on trees"
            }
            Goal::Parse => {
                "parse, as it only restores empty nodes; use `restore`, or train another recipe"
            }
        })
    }
}
