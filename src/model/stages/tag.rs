//! The stage that tags words, for its own sake or for a phrase parser.

use std::sync::Arc;

use crate::learn::{Classifier, TreeOptions};
use crate::model::error::ModelError;
use crate::model::prediction::Prediction;
use crate::model::recipe::{QUICK_ROUNDS, Recipe, TrainingOptions};
use crate::model::stage::{Analysis, Goal, LikelyTags, Replay, Shared, Stage, StageKind, Training};
use crate::stored::{self, LoadError, Part, Section};
use crate::tagging::{self, Boosting, Method, Refinement, TagChoices, Tagger, TaggerOptions};
use crate::treebank::{Annotation, AnnotationKind};

pub const ALONE: StageKind =
    StageKind { section: stored::Tagger::NAME, load, train: train_alone, is_called_for: |_| true };
pub const FOR_A_PARSER: StageKind = StageKind { train: train_for_a_parser, ..ALONE };

fn load(section: &Section) -> Result<Shared, LoadError> {
    Ok(Arc::new(Tagger::from_stored(section.read()?)?))
}

fn method(options: &TrainingOptions) -> Method {
    match options.recipe {
        Recipe::Boosted => Method::Boosted(Boosting {
            rounds: options.quick.then_some(QUICK_ROUNDS / 2),
            sample_factor: options.sample_factor,
            is_lean: options.most_counts.is_some(),
        }),
        Recipe::Lin => Method::Lin(options.refinement.unwrap_or(Refinement::Probabilistic)),
        _ => Method::Trees(options.trees(TreeOptions::default())),
    }
}

/// Clusters learned from the tagged words alone tell a tagger little that the tags do not.
fn needs_clusters(options: &TrainingOptions) -> bool {
    options.clusters.is_some() || !options.raw_text.is_empty()
}

fn train_alone(training: &mut Training) -> Result<Shared, ModelError> {
    let TrainingOptions { recipe, rounds, criterion, pruning, .. } = *training.options;
    let method = match (recipe, method(training.options)) {
        // With no parser, the tagger's trees are the ones that `--rounds` counts.
        (_, Method::Boosted(usual)) if rounds.is_some() => {
            Method::Boosted(Boosting { rounds, ..usual })
        }
        // Eubank's pruned tagger does without the smoothed probabilities that a parser needs.
        (Recipe::Atr, _) => {
            Method::Trees(tagging::eubank_options(criterion, pruning, training.sentences.len()))
        }
        (_, usual) => usual,
    };
    if needs_clusters(training.options) {
        training.find_clusters()?;
    }
    let options = TaggerOptions { method, clusters: training.clusters.as_deref() };
    let tagger = Tagger::train(&training.tagged(), &options, training.progress)?;
    training.provenance.kind = AnnotationKind::Tagged;
    Ok(Arc::new(match (method, pruning) {
        (Method::Lin(_), Some(pruning)) => tagger.pruned(pruning),
        _ => tagger,
    }))
}

fn train_for_a_parser(training: &mut Training) -> Result<Shared, ModelError> {
    training.find_clusters()?;
    let clusters = training.clusters.as_deref().filter(|_| needs_clusters(training.options));
    let options = TaggerOptions { method: method(training.options), clusters };
    let (tagger, held_out) =
        Tagger::train_with_held_out(&training.tagged(), &options, training.progress)?;
    training.tagging = Some((tagger.clone(), held_out));
    Ok(Arc::new(tagger))
}

pub fn named<'a>(choices: &[TagChoices], tagger: &'a Tagger) -> LikelyTags<'a> {
    let name = |&(tag, probability): &(u16, f32)| (tagger.tags().name(tag), probability);
    choices.iter().map(|choices| choices.iter().map(name).collect()).collect()
}

impl Stage for Tagger {
    fn reaches(&self, goal: Goal) -> bool {
        goal == Goal::Tags
    }

    fn predict<'a>(&'a self, analysis: &mut Analysis<'a>) -> Result<(), ModelError> {
        let Analysis { sentence, options, goal, .. } = *analysis;
        let (words, advice) = (sentence.words(), analysis.advice.as_deref());
        match goal {
            Goal::Tags => {
                for tagging in self.advised_best(&words, options.wanted(), advice) {
                    let tagged = Annotation::Tagged(self.named(&words, &tagging.tags));
                    analysis.predictions.push(Prediction::new(
                        tagged,
                        tagging.log_probability,
                        Vec::new(),
                    ));
                }
            }
            Goal::Parse if !options.gold_tags || sentence.tagged_words().is_none() => {
                analysis.tags = named(&self.advised_choices(&words, advice), self)
            }
            Goal::Parse | Goal::Restore => {}
        }
        Ok(())
    }

    fn explain<'a>(&'a self, replay: &mut Replay<'a>) {
        let Some(tagged) = replay.analysis.tagged_words() else { return };
        replay.decisions.extend(self.decisions(&tagged));
        if replay.analysis.phrases().is_some() {
            let choices = self.advised_choices(&replay.analysis.words(), replay.advice.as_deref());
            replay.tags = named(&choices, self);
        }
    }

    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError> {
        training.tagging = Tagger::adapted(self, &training.tagged(), training.progress)?;
        Ok(training.tagging.as_ref().map(|(tagger, _)| Arc::new(tagger.clone()) as Shared))
    }

    fn classifiers(&self) -> Vec<&Classifier> {
        Tagger::classifiers(self)
    }

    fn changed(&self, change: &dyn Fn(&mut Classifier)) -> Shared {
        let mut tagger = self.clone();
        tagger.prunable().into_iter().for_each(change);
        Arc::new(tagger)
    }

    fn section(&self) -> Section {
        Section::of(&self.to_stored())
    }
}
