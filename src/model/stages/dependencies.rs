//! The stage that finds the head of each word or bunsetsu.

use std::sync::Arc;

use crate::dependency::{
    DependencyOptions, DependencyParser, DependencyRecipe, HeadWords, ParseOptions, Thesaurus,
};
use crate::learn::Classifier;
use crate::model::error::ModelError;
use crate::model::prediction::Prediction;
use crate::model::recipe::{QUICK_ROUNDS, Recipe, TrainingOptions};
use crate::model::stage::{Analysis, Goal, Replay, Shared, Stage, StageKind, Training};
use crate::stored::{self, LoadError, Part, Section};
use crate::treebank::Annotation;

pub const KIND: StageKind =
    StageKind { section: stored::DependencyParser::NAME, load, train, is_called_for: |_| true };

fn load(section: &Section) -> Result<Shared, LoadError> {
    Ok(Arc::new(DependencyParser::from_stored(section.read()?)?))
}

fn train(training: &mut Training) -> Result<Shared, ModelError> {
    let graphs = training.graphs();
    let TrainingOptions { recipe, rounds, criterion, pruning, quick, .. } = *training.options;
    let head_words = match (&training.options.thesaurus, &training.options.clusters) {
        (Some(thesaurus), _) => HeadWords::Classes(thesaurus.clone()),
        (_, Some(clusters)) => HeadWords::Classes(Thesaurus::of_clusters(clusters, &graphs)),
        _ => training.options.head_words.map_or_else(HeadWords::default, HeadWords::Frequent),
    };
    let (recipe, rounds) = match recipe {
        Recipe::Haruno => (DependencyRecipe::Haruno, rounds),
        _ => (DependencyRecipe::Boosted, rounds.or(quick.then_some(QUICK_ROUNDS))),
    };
    // An adviser's tags would be taken for given ones.
    let is_quick = quick || training.options.encoder.is_some();
    let options = DependencyOptions {
        recipe,
        rounds,
        is_quick,
        criterion,
        pruning,
        head_words,
        without_feature: None,
    };
    let parser = DependencyParser::train(&graphs, &options, training.progress)?;
    training.leave_out(parser.left_out());
    Ok(Arc::new(parser))
}

impl Stage for DependencyParser {
    fn reaches(&self, goal: Goal) -> bool {
        matches!(goal, Goal::Tags | Goal::Parse)
    }

    fn predict<'a>(&'a self, analysis: &mut Analysis<'a>) -> Result<(), ModelError> {
        let Analysis { sentence, options, goal, .. } = *analysis;
        let advice = analysis.advice.as_deref();
        if goal == Goal::Tags {
            for (tagged, log_probability) in
                self.tag(&sentence.words(), options.wanted(), advice)?
            {
                analysis.predictions.push(Prediction::new(
                    Annotation::Tagged(tagged),
                    log_probability,
                    Vec::new(),
                ));
            }
            return Ok(());
        }
        let options = ParseOptions {
            best: options.wanted(),
            gold_tags: options.gold_tags,
            constraints: &options.constraints,
            advice,
        };
        for parse in self.parse(sentence, &options)? {
            let confidences = parse.confidences.into_iter().map(Some).collect();
            let graph = Annotation::Dependencies(parse.graph);
            analysis.predictions.push(Prediction::new(graph, parse.log_probability, confidences));
        }
        Ok(())
    }

    fn explain<'a>(&'a self, replay: &mut Replay<'a>) {
        if let Some(graph) = replay.analysis.dependencies() {
            replay.decisions.extend(self.decisions(graph));
        }
    }

    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError> {
        let Some(parser) = DependencyParser::adapted(self, &training.graphs(), training.progress)?
        else {
            return Ok(None);
        };
        training.leave_out(parser.left_out());
        Ok(Some(Arc::new(parser)))
    }

    fn classifiers(&self) -> Vec<&Classifier> {
        DependencyParser::classifiers(self)
    }

    fn changed(&self, change: &dyn Fn(&mut Classifier)) -> Shared {
        let mut parser = self.clone();
        parser.prunable().into_iter().for_each(change);
        Arc::new(parser)
    }

    fn section(&self) -> Section {
        Section::of(&self.to_stored())
    }
}
