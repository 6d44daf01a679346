//! Trains whatever the sentences allow, by a recipe.

use std::borrow::Cow;

use rayon::prelude::*;

use super::predict::tokens;
use super::{MAX_PARSED_WORDS, Model, ModelError, Parts, Provenance, Recipe, TrainingOptions};
use crate::constituency::{self, Example, ParserOptions, PhraseParser};
use crate::dependency::{DependencyOptions, DependencyParser, DependencyRecipe, HeadWords, Thesaurus};
use crate::empties::{self, Restorer};
use crate::learn::{Clusters, Progress, TreeOptions};
use crate::tagging::{self, Refinement, TagChoices, Tagger, TaggerOptions};
use crate::treebank::{Annotation, AnnotationKind, PhraseTree, TaggedWord};

const CLUSTERS: usize = 200;
/// In nats. Splits that gain less double a parser's trees and do nothing for its score.
const PARSER_MIN_GAIN: f64 = 2.0;
const PARSER_MIN_EVENTS: f64 = 5.0;
/// In sentences. Below this a parser's first duty is to learn each tree that it was given.
const SMALL_TREEBANK: usize = 300;
/// Extension trees in each direction, in full and in quick training.
const ROUNDS: usize = 336;
const QUICK_ROUNDS: usize = 96;

impl Model {
    /// Trains on the commonest kind of annotation among the sentences.
    pub(crate) fn train(
        sentences: &[&Annotation],
        options: &TrainingOptions,
        progress: &dyn Progress,
    ) -> Result<Self, ModelError> {
        let (kind, usable) = usable(sentences)?;
        let provenance = Provenance {
            recipe: options.recipe,
            kind,
            sentences: usable.len(),
            words: usable.iter().map(|sentence| sentence.words().len()).sum(),
            left_out: sentences.len() - usable.len(),
            adapted: 0,
        };
        let mut parts =
            Parts { provenance, outer: None, tagger: None, parser: None, restorer: None, dependencies: None };
        let trainer = Trainer { sentences: usable, options, progress };
        match (kind, options.recipe) {
            (_, Recipe::Lin) | (AnnotationKind::Tagged, Recipe::Boosted | Recipe::Spatter | Recipe::Atr) => {
                parts.provenance.kind = AnnotationKind::Tagged;
                parts.tagger = Some(trainer.tagger()?);
            }
            (AnnotationKind::Phrases, Recipe::Boosted | Recipe::Spatter | Recipe::Atr) => {
                trainer.phrases(&mut parts)?;
                parts.restorer = Some(trainer.restorer()?);
            }
            (AnnotationKind::Phrases, Recipe::Johnson) => parts.restorer = Some(trainer.restorer()?),
            (AnnotationKind::Dependencies, Recipe::Boosted | Recipe::Haruno) => {
                let parser = trainer.dependencies()?;
                parts.provenance.sentences -= parser.left_out();
                parts.provenance.left_out += parser.left_out();
                parts.dependencies = Some(parser);
            }
            (_, recipe) => {
                let needs =
                    if recipe == Recipe::Haruno { "Japanese bunsetsu dependencies" } else { "phrase trees" };
                let cause =
                    format!("recipe {} needs {needs}; `--recipe boosted` suits any treebank", recipe.name());
                return Err(ModelError::Unsuited(cause));
            }
        }
        Ok(Self { name: options.recipe.name().to_owned(), parts })
    }
}

/// The commonest kind of annotation, and the sentences of that kind that have words with tags.
pub(super) fn usable<'a>(
    sentences: &[&'a Annotation],
) -> Result<(AnnotationKind, Vec<&'a Annotation>), ModelError> {
    let is_usable = |sentence: &&Annotation| {
        sentence.tagged_words().is_some_and(|words| (1..=MAX_PARSED_WORDS).contains(&words.len()))
    };
    let mut usable: Vec<&Annotation> = sentences.par_iter().copied().filter(is_usable).collect();
    let kinds = [AnnotationKind::Tagged, AnnotationKind::Dependencies, AnnotationKind::Phrases];
    let count = |kind: &AnnotationKind| usable.iter().filter(|sentence| sentence.kind() == *kind).count();
    let Some(kind) = kinds.into_iter().max_by_key(count).filter(|_| !usable.is_empty()) else {
        let cause =
            "there is nothing to train on: no sentence has tags. Of raw text, only reviewed sentences count";
        return Err(ModelError::Unsuited(cause.to_owned()));
    };
    usable.retain(|sentence| sentence.kind() == kind);
    Ok((kind, usable))
}

/// Pairs trees with the choices of tags for their words, going round the trees again if need be.
pub(super) fn examples<'a>(
    bare: &'a [PhraseTree],
    choices: &[Vec<TagChoices>],
    tagger: &'a Tagger,
) -> Vec<Example<'a>> {
    let example = |(tree, choices): (&'a PhraseTree, &Vec<_>)| Example {
        tree,
        tokens: tokens(tree.words(), choices, tagger),
    };
    bare.iter().cycle().zip(choices).map(example).collect()
}

struct Trainer<'a> {
    sentences: Vec<&'a Annotation>,
    options: &'a TrainingOptions,
    progress: &'a dyn Progress,
}

impl<'a> Trainer<'a> {
    fn tagged(&self) -> Vec<Vec<TaggedWord>> {
        self.sentences.iter().filter_map(|sentence| sentence.tagged_words()).collect()
    }

    fn clusters(&self) -> Result<Cow<'a, Clusters>, ModelError> {
        Ok(match &self.options.clusters {
            Some(given) => Cow::Borrowed(given),
            None => Cow::Owned(learn_clusters(&self.sentences, &self.options.raw_text, self.progress)?),
        })
    }

    /// Clusters learned from the tagged words alone tell a tagger little that the tags do not.
    fn tagger_needs_clusters(&self) -> bool {
        self.options.clusters.is_some() || !self.options.raw_text.is_empty()
    }

    fn tagging_method(&self) -> tagging::Method {
        match self.options.recipe {
            Recipe::Boosted => {
                tagging::Method::Boosted { rounds: self.options.quick.then_some(QUICK_ROUNDS / 2) }
            }
            Recipe::Lin => tagging::Method::Lin(self.options.refinement.unwrap_or(Refinement::Probabilistic)),
            // A parser needs the smoothed probabilities that Eubank's pruned tagger does without.
            Recipe::Atr if self.trees().is_empty() => {
                let TrainingOptions { criterion, pruning, .. } = *self.options;
                tagging::Method::Trees(tagging::eubank_options(criterion, pruning, self.sentences.len()))
            }
            _ => tagging::Method::Trees(self.options.trees(TreeOptions::default())),
        }
    }

    /// A tagger on its own, whose trees are the ones that `rounds` counts.
    fn tagger(&self) -> Result<Tagger, ModelError> {
        let method = match (self.tagging_method(), self.options.rounds) {
            (tagging::Method::Boosted { .. }, rounds @ Some(_)) => tagging::Method::Boosted { rounds },
            (method, _) => method,
        };
        let clusters = self.tagger_needs_clusters().then(|| self.clusters()).transpose()?;
        let options = TaggerOptions { method, clusters: clusters.as_deref() };
        let tagger = Tagger::train(&self.tagged(), &options, self.progress)?;
        Ok(match (method, self.options.pruning) {
            (tagging::Method::Lin(_), Some(pruning)) => tagger.pruned(pruning),
            _ => tagger,
        })
    }

    fn parsing_method(&self) -> constituency::Method {
        let TrainingOptions { recipe, rounds, quick, grammar, .. } = self.options;
        let trees = self.options.trees(TreeOptions {
            min_gain: PARSER_MIN_GAIN,
            min_events: PARSER_MIN_EVENTS,
            ..TreeOptions::default()
        });
        match recipe {
            Recipe::Spatter => constituency::Method::Spatter(trees),
            Recipe::Atr => constituency::Method::Atr(trees, grammar.clone()),
            _ => {
                // A small treebank has less to teach.
                let suited =
                    (3 * self.sentences.len().isqrt() + 48).min(if *quick { QUICK_ROUNDS } else { ROUNDS });
                constituency::Method::Boosted { rounds: rounds.unwrap_or(suited).max(1), thorough: !quick }
            }
        }
    }

    fn dependencies(&self) -> Result<DependencyParser, ModelError> {
        let graphs: Vec<_> = self.sentences.iter().filter_map(|sentence| sentence.dependencies()).collect();
        let TrainingOptions { recipe, rounds, criterion, pruning, quick, .. } = *self.options;
        let of_clusters =
            || self.options.clusters.as_ref().map(|clusters| Thesaurus::of_clusters(clusters, &graphs));
        let head_words = self
            .options
            .thesaurus
            .clone()
            .or_else(of_clusters)
            .map_or_else(HeadWords::default, HeadWords::Classes);
        let (recipe, rounds) = match recipe {
            Recipe::Haruno => (DependencyRecipe::Haruno, rounds),
            _ => (DependencyRecipe::Boosted, rounds.or(quick.then_some(QUICK_ROUNDS))),
        };
        let options =
            DependencyOptions { recipe, rounds, criterion, pruning, head_words, without_feature: None };
        Ok(DependencyParser::train(&graphs, &options, self.progress)?)
    }

    fn trees(&self) -> Vec<&'a PhraseTree> {
        self.sentences.iter().filter_map(|sentence| sentence.phrases()).collect()
    }

    fn restorer(&self) -> Result<Restorer, ModelError> {
        let method = match self.options.recipe {
            Recipe::Boosted => empties::Method::Boosted,
            _ => empties::Method::Johnson(self.options.ranking.unwrap_or_default()),
        };
        Ok(Restorer::train(&self.trees(), method, self.progress)?)
    }

    fn phrases(&self, parts: &mut Parts) -> Result<(), ModelError> {
        let trees = self.trees();
        let clusters = self.clusters()?;
        let options = TaggerOptions {
            method: self.tagging_method(),
            clusters: self.tagger_needs_clusters().then_some(&clusters),
        };
        let (tagger, held_out) = Tagger::train_with_held_out(&self.tagged(), &options, self.progress)?;

        let bare: Vec<PhraseTree> = trees.par_iter().map(|tree| tree.bare()).collect();
        // A parser meets its training sentences again with the tags of a tagger that has seen them.
        let is_small = bare.len() < SMALL_TREEBANK;
        let retagged =
            bare.iter().filter(|_| is_small).map(|tree| tagger.choices(&tree.words().collect::<Vec<_>>()));
        let choices: Vec<_> = held_out.into_iter().chain(retagged).collect();
        let examples = examples(&bare, &choices, &tagger);
        let options = ParserOptions {
            method: self.parsing_method(),
            questions: self.options.questions.clone(),
            is_small,
        };
        parts.parser = Some(PhraseParser::train(&examples, &clusters, &options, self.progress)?);
        parts.outer = trees.first().and_then(|tree| tree.outer()).map(str::to_owned);
        parts.tagger = Some(tagger);
        Ok(())
    }
}

/// The word clusters that training learns from some sentences and more raw text, all in lower case.
pub fn learn_clusters(
    sentences: &[&Annotation],
    raw_text: &[Vec<String>],
    progress: &dyn Progress,
) -> Result<Clusters, ModelError> {
    let raw = raw_text.iter().map(|words| words.iter().map(String::as_str).collect());
    let all = sentences.iter().map(|sentence| sentence.words()).chain(raw);
    let lowered: Vec<Vec<String>> =
        all.map(|words| words.into_iter().map(str::to_lowercase).collect()).collect();
    let text: Vec<Vec<&str>> =
        lowered.iter().map(|words| words.iter().map(String::as_str).collect()).collect();
    Ok(Clusters::learn(&text, CLUSTERS, progress)?)
}
