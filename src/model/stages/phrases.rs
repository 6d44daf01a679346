//! The stage that builds bare phrase trees over a tagger's choices.

use std::sync::Arc;

use rayon::prelude::*;

use super::tag::named;
use crate::constituency::{Example, Method, ParseOptions, ParserOptions, PhraseParser, Token};
use crate::learn::{Classifier, Subject, TreeOptions};
use crate::model::error::ModelError;
use crate::model::prediction::Prediction;
use crate::model::recalibration::Recalibration;
use crate::model::recipe::{QUICK_ROUNDS, Recipe, TrainingOptions};
use crate::model::stage::{Analysis, Goal, LikelyTags, Replay, Shared, Stage, StageKind, Training};
use crate::stored::{self, LoadError, Part, Section};
use crate::tagging::{HeldOut, TagChoices, Tagger};
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, PhraseTree, TaggedWord};

/// In nats. Splits that gain less double a parser's trees and do nothing for its score.
const MIN_GAIN: f64 = 2.0;
const MIN_EVENTS: f64 = 5.0;
/// In sentences. Below this a parser's first duty is to learn each tree that it was given.
const SMALL_TREEBANK: usize = 300;
/// Extension trees in each direction. A small treebank has less to teach, so it gets the fewest and
/// then some for each unit of the square root of its size.
const MOST_ROUNDS: usize = 192;
const FEWEST_ROUNDS: usize = 48;
const ROUNDS_BY_ROOT: usize = 3;

pub const KIND: StageKind =
    StageKind { section: stored::Phrases::NAME, load, train, is_called_for: |_| true };

#[derive(Clone)]
pub struct PhraseStage {
    pub parser: PhraseParser,
    /// The outer bracket that the training trees had.
    outer: Option<String>,
    pub recalibration: Recalibration,
}

fn load(section: &Section) -> Result<Shared, LoadError> {
    let stored::Phrases { outer, parser, recalibration } = section.read()?;
    let recalibration = Recalibration::from_stored(recalibration)?;
    Ok(Arc::new(PhraseStage { parser: PhraseParser::from_stored(parser)?, outer, recalibration }))
}

fn method(options: &TrainingOptions, sentences: usize) -> Method {
    let trees = options.trees(TreeOptions {
        min_gain: MIN_GAIN,
        min_events: MIN_EVENTS,
        ..TreeOptions::default()
    });
    match options.recipe {
        Recipe::Spatter => Method::Spatter(trees),
        Recipe::Atr => Method::Atr(trees, options.grammar.clone()),
        _ => {
            let most = if options.quick { QUICK_ROUNDS } else { MOST_ROUNDS };
            let suited = most.min(FEWEST_ROUNDS + ROUNDS_BY_ROOT * sentences.isqrt());
            Method::Boosted {
                rounds: options.rounds.unwrap_or(suited).max(1),
                thorough: !options.quick,
            }
        }
    }
}

fn take_tagging(training: &mut Training) -> Result<(Tagger, HeldOut), ModelError> {
    let cause = || ModelError::Unsuited("a phrase parser needs a tagger before it".to_owned());
    training.tagging.take().ok_or_else(cause)
}

fn retagged(trees: &[PhraseTree], tagger: &Tagger) -> HeldOut {
    trees.par_iter().map(|tree| tagger.choices(&Vec::from_iter(tree.words()))).collect()
}

fn train(training: &mut Training) -> Result<Shared, ModelError> {
    let trees = training.trees();
    let (tagger, mut choices) = take_tagging(training)?;
    let bare: Vec<PhraseTree> = trees.par_iter().map(|tree| tree.bare()).collect();
    let is_small = bare.len() < SMALL_TREEBANK;
    if is_small {
        // The parser will meet these sentences again, with the tags of a tagger that has seen them.
        choices.extend(retagged(&bare, &tagger));
    }
    let options = ParserOptions {
        method: method(training.options, trees.len()),
        questions: training.options.questions.clone(),
        only_questions: training.options.only_questions.clone(),
        is_small,
        most_counts: training.options.most_counts,
        sample_factor: training.options.sample_factor.unwrap_or(1),
    };
    training.find_clusters()?;
    let clusters = training.clusters.take().unwrap_or_default();
    let examples = examples(&bare, &choices, &tagger);
    let parser = PhraseParser::train(&examples, &clusters, &options, training.progress)?;
    let outer = trees.first().and_then(|tree| tree.outer()).map(str::to_owned);
    Ok(Arc::new(PhraseStage { parser, outer, recalibration: Recalibration::default() }))
}

fn tokens<'a>(words: impl IntoIterator<Item = &'a str>, tags: LikelyTags<'a>) -> Vec<Token<'a>> {
    words.into_iter().zip(tags).map(|(word, tags)| Token { word, tags, is_tagged: false }).collect()
}

/// Pairs trees with the choices of tags for their words, going round the trees again if need be.
fn examples<'a>(
    bare: &'a [PhraseTree],
    choices: &[Vec<TagChoices>],
    tagger: &'a Tagger,
) -> Vec<Example<'a>> {
    let example = |(tree, choices): (&'a PhraseTree, &Vec<_>)| Example {
        tree,
        tokens: tokens(tree.words(), named(choices, tagger)),
    };
    bare.iter().cycle().zip(choices).map(example).collect()
}

impl Stage for PhraseStage {
    fn reaches(&self, goal: Goal) -> bool {
        goal == Goal::Parse
    }

    fn predict<'a>(&'a self, analysis: &mut Analysis<'a>) -> Result<(), ModelError> {
        let Analysis { sentence, options, goal: Goal::Parse, .. } = *analysis else {
            return Ok(());
        };
        let given = options.gold_tags.then(|| sentence.tagged_words()).flatten();
        let mut tokens = match &given {
            Some(given) => {
                given.iter().map(|TaggedWord { word, tag }| Token::tagged(word, tag)).collect()
            }
            None => tokens(sentence.words(), std::mem::take(&mut analysis.tags)),
        };
        for constraint in &options.constraints {
            if let Constraint::Tag { word, tag } = constraint
                && let Some(token) = tokens.get_mut(*word)
            {
                *token = Token::tagged(token.word, tag);
            }
        }
        let search = ParseOptions {
            best: options.wanted(),
            constraints: &options.constraints,
            most_states: options.most_states,
            advice: analysis.advice.as_deref(),
            draft: sentence.phrases().filter(|_| !options.constraints.is_empty()),
        };
        let outer = sentence.phrases().map_or(self.outer.as_deref(), PhraseTree::outer);
        let mut facts =
            if options.weighs_facts { self.parser.weigh(&tokens, &search) } else { Vec::new() };
        let search =
            ParseOptions { best: if facts.is_empty() { search.best } else { 1 }, ..search };
        for mut parse in self.parser.parse(&tokens, &search) {
            // It was fitted to the trees' own confidence.
            for node in parse
                .tree
                .nodes()
                .filter(|&own| parse.tree.is_phrase(own) && search.advice.is_none())
            {
                let confidence = &mut parse.confidences[node.index()];
                *confidence = confidence.map(|own| self.recalibration.apply(own));
            }
            analysis.predictions.push(Prediction {
                annotation: Annotation::Phrases(parse.tree.with_outer(outer)),
                log_probability: parse.log_probability,
                confidences: parse.confidences,
                is_proved_best: parse.is_proved_best,
                fallback: parse.fallback,
                facts: std::mem::take(&mut facts),
            });
        }
        Ok(())
    }

    fn explain<'a>(&'a self, replay: &mut Replay<'a>) {
        let Some(tree) = replay.analysis.phrases().filter(|_| !replay.tags.is_empty()) else {
            return;
        };
        // In a tree, the tagger's decisions belong to the nodes that hold the tags.
        let tags: Vec<_> = tree.word_nodes().filter_map(|word| tree.parent(word)).collect();
        for decision in &mut replay.decisions {
            if let Subject::Word(word) = decision.subject() {
                decision.about.subject = Subject::Node(tags[word].index());
            }
        }
        let tokens = tokens(tree.words(), std::mem::take(&mut replay.tags));
        replay.decisions.extend(self.parser.decisions(tree, &tokens));
    }

    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError> {
        let trees = training.trees();
        let Some(first) = trees.first() else { return Ok(Some(Arc::new(self.clone()))) };
        let (tagger, held_out) = take_tagging(training)?;
        let bare: Vec<PhraseTree> = trees.par_iter().map(|tree| tree.bare()).collect();
        let unseen = examples(&bare, &held_out, &tagger);
        let seen = examples(&bare, &retagged(&bare, &tagger), &tagger);
        let parser = self.parser.adapted(&unseen, &seen, training.progress)?;
        Ok(Some(Arc::new(Self {
            parser,
            outer: first.outer().map(str::to_owned),
            recalibration: self.recalibration.clone(),
        })))
    }

    fn classifiers(&self) -> Vec<&Classifier> {
        self.parser.classifiers()
    }

    fn changed(&self, change: &dyn Fn(&mut Classifier)) -> Shared {
        let mut stage = self.clone();
        stage.parser.prunable().into_iter().for_each(change);
        Arc::new(stage)
    }

    fn section(&self) -> Section {
        Section::of(&stored::Phrases {
            outer: self.outer.clone(),
            parser: self.parser.to_stored(),
            recalibration: self.recalibration.to_stored(),
        })
    }
}
