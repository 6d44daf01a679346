//! The stage that puts empty nodes, indices and function tags into bare trees.

use std::sync::Arc;

use crate::empties::{Convention, Method, Restorer};
use crate::learn::Classifier;
use crate::model::error::ModelError;
use crate::model::prediction::Prediction;
use crate::model::recipe::Recipe;
use crate::model::stage::{Analysis, Goal, Replay, Shared, Stage, StageKind, Training};
use crate::stored::{self, LoadError, Part, Section};
use crate::treebank::Annotation;

pub const KIND: StageKind =
    StageKind { section: stored::Restorer::NAME, load, train, is_called_for: |_| true };

fn load(section: &Section) -> Result<Shared, LoadError> {
    Ok(Arc::new(Restorer::from_stored(section.read()?)?))
}

fn train(training: &mut Training) -> Result<Shared, ModelError> {
    let method = match training.options.recipe {
        Recipe::Boosted => Method::Boosted,
        _ => Method::Johnson(training.options.ranking.unwrap_or_default()),
    };
    Ok(Arc::new(Restorer::train(&training.trees(), method, training.progress)?))
}

impl Stage for Restorer {
    fn reaches(&self, goal: Goal) -> bool {
        goal == Goal::Restore
    }

    fn predict<'a>(&'a self, analysis: &mut Analysis<'a>) -> Result<(), ModelError> {
        let Analysis { sentence, options, goal, .. } = *analysis;
        let convention = options.convention.or_else(|| Convention::of(sentence.phrases()));
        match (goal, sentence.phrases()) {
            (Goal::Restore, Some(tree)) => {
                let restored = Annotation::Phrases(self.restore(tree, convention));
                analysis.predictions.push(Prediction::new(restored, 0.0, Vec::new()));
            }
            (Goal::Parse, _) if !options.bare => {
                for Prediction { annotation, confidences, .. } in &mut analysis.predictions {
                    let Annotation::Phrases(tree) = annotation else { continue };
                    *tree = self.restore(tree, convention);
                    let mut of_bare = std::mem::take(confidences).into_iter();
                    for node in tree.nodes() {
                        let is_empty = tree.span(node).is_empty();
                        confidences.push(if is_empty { None } else { of_bare.next().flatten() });
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn explain<'a>(&'a self, replay: &mut Replay<'a>) {
        if let Some(tree) = replay.analysis.phrases() {
            replay.decisions.extend(self.decisions(tree));
        }
    }

    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError> {
        let trees = training.trees();
        if trees.is_empty() {
            return Ok(Some(Arc::new(self.clone())));
        }
        Ok(Some(Arc::new(Restorer::adapted(self, &trees, training.progress)?)))
    }

    fn classifiers(&self) -> Vec<&Classifier> {
        Restorer::classifiers(self)
    }

    fn changed(&self, change: &dyn Fn(&mut Classifier)) -> Shared {
        let mut restorer = self.clone();
        restorer.prunable().into_iter().for_each(change);
        Arc::new(restorer)
    }

    fn section(&self) -> Section {
        Section::of(&self.to_stored())
    }
}
