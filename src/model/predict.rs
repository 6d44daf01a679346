//! The pipeline: words to tags, tags to a tree, and the tree's empty nodes.

use super::{MAX_PARSED_WORDS, Model, ModelError};
use crate::constituency::{ParseOptions, PhraseParse, PhraseParser, Token};
use crate::dependency::{self, DependencyParse};
use crate::empties::Convention;
use crate::tagging::{TagChoices, Tagger};
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, PhraseTree, TaggedWord};

/// The most analyses of one sentence. A long one has more than memory holds.
const MOST_ANALYSES: usize = 10_000;

/// What to ask of a model. Start from the default, which is the one best analysis in full, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PredictOptions {
    /// How many analyses to return at most. It is kept between 1 and 10,000.
    pub best: usize,
    /// Leaves out empty nodes and function tags.
    pub bare: bool,
    /// Keeps the sentence's own tags, where it has them.
    pub gold_tags: bool,
    /// The memory cap of the `spatter` and `atr` searches, in parse states.
    pub(crate) most_states: Option<usize>,
    /// How to write empty nodes. Without it, as the sentence's own tree or else the training trees do.
    pub(crate) convention: Option<Convention>,
    /// What every parse must keep to.
    pub(crate) constraints: Vec<Constraint>,
}

impl Default for PredictOptions {
    fn default() -> Self {
        Self {
            best: 1,
            bare: false,
            gold_tags: false,
            most_states: None,
            convention: None,
            constraints: Vec::new(),
        }
    }
}

/// One analysis of a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The tree, graph or tags.
    pub annotation: Annotation,
    /// The natural logarithm of its probability under the model.
    pub log_probability: f64,
    /// For each node of a tree by its [index](crate::NodeId::index), or each unit of a graph, the probability
    /// that it is right, where the model can tell. Tags alone have none.
    pub confidences: Vec<Option<f32>>,
    /// Whether the search proved that the model has no better parse. Only `spatter` and `atr` try.
    pub is_proved_best: Option<bool>,
    /// Why an `atr` parser did without its grammar.
    pub(crate) fallback: Option<&'static str>,
}

impl Prediction {
    fn new(annotation: Annotation, log_probability: f64, confidences: Vec<Option<f32>>) -> Self {
        Self { annotation, log_probability, confidences, is_proved_best: None, fallback: None }
    }
}

pub(super) fn tokens<'a>(
    words: impl Iterator<Item = &'a str>,
    choices: &[TagChoices],
    tagger: &'a Tagger,
) -> Vec<Token<'a>> {
    let token = |(word, choices): (&'a str, &TagChoices)| Token {
        word,
        tags: choices.iter().map(|&(tag, probability)| (tagger.tags().name(tag), probability)).collect(),
        is_tagged: false,
    };
    words.zip(choices).map(token).collect()
}

impl Model {
    /// Analyses a sentence's words as fully as the model can, best first. The sentence's own
    /// annotation is ignored, but for its tags with `gold_tags`. No words get no analysis.
    ///
    /// Round brackets may be given as `(` or as `-LRB-`. They come back as the model's treebank spells them.
    ///
    /// # Errors
    /// If the sentence has over 2,000 words, the model has no parser, or raw Japanese text finds no dictionary.
    pub fn parse(
        &self,
        sentence: &Annotation,
        options: &PredictOptions,
    ) -> Result<Vec<Prediction>, ModelError> {
        self.parse_as_spelled(&self.respelled(sentence), options)
    }

    fn parse_as_spelled(
        &self,
        sentence: &Annotation,
        options: &PredictOptions,
    ) -> Result<Vec<Prediction>, ModelError> {
        let words = sentence.words();
        if words.len() > MAX_PARSED_WORDS {
            return Err(ModelError::TooLong(words.len()));
        }
        if let Some(parser) = self.dependency_parser() {
            let PredictOptions { gold_tags, ref constraints, .. } = *options;
            let best = options.best.min(MOST_ANALYSES);
            let options = dependency::ParseOptions { best, gold_tags, constraints };
            let finish = |DependencyParse { graph, log_probability, confidences }| {
                Prediction::new(
                    Annotation::Dependencies(graph),
                    log_probability,
                    confidences.into_iter().map(Some).collect(),
                )
            };
            return Ok(parser.parse(sentence, &options)?.into_iter().map(finish).collect());
        }
        match (self.parser(), self.tagger()) {
            (Some(parser), Some(tagger)) => Ok(self.phrases(parser, tagger, sentence, options)),
            (_, None) => {
                Err(self
                    .cannot("parse, as it only restores empty nodes; use `restore`, or train another recipe"))
            }
            _ => Err(self.cannot("parse, as it is only a tagger; use `tag`, or train on trees")),
        }
    }

    /// Up to `best` taggings of some words, best first. `best` and brackets are as for [`parse`](Self::parse).
    /// A Japanese model finds its own words in the text, and gives one tagging.
    ///
    /// # Errors
    /// If the model has no tagger, or Japanese text finds no dictionary.
    pub fn tag(&self, words: &[&str], best: usize) -> Result<Vec<Prediction>, ModelError> {
        let words: Vec<_> = words.iter().map(|word| self.spell(word)).collect();
        self.tag_as_spelled(&Vec::from_iter(words.iter().map(String::as_str)), best)
    }

    fn tag_as_spelled(&self, words: &[&str], best: usize) -> Result<Vec<Prediction>, ModelError> {
        let best = best.clamp(1, MOST_ANALYSES);
        let finish = |(tagged, log_probability)| {
            Prediction::new(Annotation::Tagged(tagged), log_probability, Vec::new())
        };
        if let Some(parser) = self.dependency_parser() {
            return Ok(parser.tag(words, best)?.into_iter().map(finish).collect());
        }
        let tagger = self.tagger().ok_or_else(|| self.cannot("tag, as it has no tagger"))?;
        let taggings = tagger.best(words, best).into_iter();
        Ok(taggings
            .map(|tagging| finish((tagger.named(words, &tagging.tags), tagging.log_probability)))
            .collect())
    }

    /// Strips a tree of its empty nodes, indices and function tags, and predicts them anew.
    pub(crate) fn restore(
        &self,
        tree: &PhraseTree,
        options: &PredictOptions,
    ) -> Result<PhraseTree, ModelError> {
        let restorer =
            self.restorer().ok_or_else(|| self.cannot("restore empty nodes; train one on phrase trees"))?;
        Ok(restorer.restore(tree, options.convention.or_else(|| Convention::of([tree]))))
    }

    /// Predicts a sentence's own kind of annotation, or for plain words all that the model can.
    /// An analysed sentence keeps its spelling, so that the two can be compared.
    pub(crate) fn predict(
        &self,
        sentence: &Annotation,
        options: &PredictOptions,
    ) -> Result<Vec<Prediction>, ModelError> {
        use crate::treebank::AnnotationKind::{Dependencies, Tagged, Words};
        if let (Some(tree), None, Some(_)) = (sentence.phrases(), self.parser(), self.restorer()) {
            return Ok(vec![Prediction::new(
                Annotation::Phrases(self.restore(tree, options)?),
                0.0,
                Vec::new(),
            )]);
        }
        match (sentence.kind(), self.provenance().kind) {
            (Tagged, _) | (_, Tagged) => self.tag_as_spelled(&sentence.words(), options.best),
            // Raw text is read with its round brackets escaped, which only phrase trees want.
            (Words, Dependencies) => self.parse(sentence, options),
            (given, own) if given == own || given == Words => self.parse_as_spelled(sentence, options),
            _ => {
                Err(self
                    .cannot("predict this kind of treebank; train a model on it, and name that with --model"))
            }
        }
    }

    fn phrases(
        &self,
        parser: &PhraseParser,
        tagger: &Tagger,
        sentence: &Annotation,
        options: &PredictOptions,
    ) -> Vec<Prediction> {
        let (words, given) = (sentence.words(), options.gold_tags.then(|| sentence.tagged_words()).flatten());
        let mut tokens: Vec<_> = match &given {
            Some(given) => given.iter().map(|TaggedWord { word, tag }| Token::tagged(word, tag)).collect(),
            None => tokens(words.iter().copied(), &tagger.choices(&words), tagger),
        };
        for constraint in &options.constraints {
            if let Constraint::Tag { word, tag } = constraint
                && let Some(token) = tokens.get_mut(*word)
            {
                *token = Token::tagged(token.word, tag);
            }
        }
        let search = ParseOptions {
            best: options.best.min(MOST_ANALYSES),
            constraints: &options.constraints,
            most_states: options.most_states,
            draft: sentence.phrases().filter(|_| !options.constraints.is_empty()),
        };
        let outer = sentence.phrases().map_or(self.parts.outer.as_deref(), PhraseTree::outer);
        let convention = options.convention.or_else(|| Convention::of(sentence.phrases()));
        let finish = |PhraseParse { tree, log_probability, mut confidences, is_proved_best, fallback }| {
            let mut tree = tree.with_outer(outer);
            if let Some(restorer) = self.restorer().filter(|_| !options.bare) {
                tree = restorer.restore(&tree, convention);
                let mut of_bare = confidences.into_iter();
                let of_node = |node| if tree.span(node).is_empty() { None } else { of_bare.next().flatten() };
                confidences = tree.nodes().map(of_node).collect();
            }
            let annotation = Annotation::Phrases(tree);
            Prediction { annotation, log_probability, confidences, is_proved_best, fallback }
        };
        parser.parse(&tokens, &search).into_iter().map(finish).collect()
    }
}
