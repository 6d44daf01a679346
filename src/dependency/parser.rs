//! One face for the Japanese parsers and the parser of words.

use super::japanese::{DictionaryError, HeadWords, JapaneseParser, segment};
use super::matrix::{Link, Matrix};
use super::treebank::{TrainingGraphs, links_of};
use super::words::WordParser;
use super::{Labeller, MOST_UNITS, decode};
use crate::advice::Advice;
use crate::learn::{Cancelled, Classifier, Criterion, Decision, Progress, Pruning};
use crate::stored::{self, LoadError};
use crate::tagging::Tagger;
use crate::treebank::dependency::{Head, Unit, UnitKind};
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, DependencyGraph, TaggedWord};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DependencyRecipe {
    #[default]
    Boosted,
    /// For bunsetsu only.
    Haruno,
}

/// How to train a dependency parser.
#[derive(Clone, Debug, Default)]
pub struct DependencyOptions {
    pub recipe: DependencyRecipe,
    /// AdaBoost's rounds for `haruno`; for `boosted`, the trees that choose heads.
    pub rounds: Option<usize>,
    /// Does without a second set of classifiers for words that come with their own features.
    pub is_quick: bool,
    /// This and the rest are for `haruno`.
    pub criterion: Option<Criterion>,
    pub pruning: Option<Pruning>,
    pub head_words: HeadWords,
    /// One of the 13 features to do without, as in the paper's table 7.
    pub without_feature: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ParseOptions<'a> {
    /// How many parses are wanted. There is always one.
    pub best: usize,
    /// Whether words keep the tags and features that they come with. Morphemes always do.
    pub gold_tags: bool,
    /// The heads, relations and tags that every parse must have. A relation also holds its unit to
    /// the head that the sentence gives it.
    pub constraints: &'a [Constraint],
    /// Only a parser of words takes it.
    pub advice: Option<&'a Advice>,
}

#[derive(Clone, Debug)]
pub struct DependencyParse {
    pub graph: DependencyGraph,
    /// The sum over its links.
    pub log_probability: f64,
    /// For each unit, the probability of its head.
    pub confidences: Vec<f32>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DependencyError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Dictionary(#[from] DictionaryError),
    #[error(
        "none of the {0} sentences has a whole, well-formed dependency tree to learn from; `check` lists their faults"
    )]
    NothingToLearn(usize),
    #[error("some sentences link words and others link bunsetsu; train on one kind at a time")]
    MixedUnits,
    #[error(
        "of the model and these sentences, one links words and the other bunsetsu; leave out --from to train a new model"
    )]
    OtherUnits,
    #[error(
        "the recipe `haruno` needs bunsetsu, as in KNP or CaboCha files; use `--recipe boosted`"
    )]
    NotBunsetsu,
    #[error("the sentence has {0} words or bunsetsu, and the limit is {MOST_UNITS}")]
    TooLong(usize),
    #[error("no tree has all the heads that were set")]
    Unsatisfiable,
}

#[derive(Clone, Debug)]
enum Language {
    Japanese(Box<JapaneseParser>),
    Words(Box<WordParser>),
}

/// Finds the head of each word or bunsetsu, and explains why.
#[derive(Clone, Debug)]
pub struct DependencyParser {
    language: Language,
    left_out: usize,
}

impl DependencyParser {
    pub fn train(
        graphs: &[&DependencyGraph],
        options: &DependencyOptions,
        progress: &dyn Progress,
    ) -> Result<Self, DependencyError> {
        let treebank = TrainingGraphs::new(graphs);
        let kind =
            treebank.graphs.first().ok_or(DependencyError::NothingToLearn(graphs.len()))?.kind();
        if treebank.graphs.iter().any(|graph| graph.kind() != kind) {
            return Err(DependencyError::MixedUnits);
        }
        let language = match (kind, options.recipe) {
            (UnitKind::Bunsetsu, _) => {
                Language::Japanese(Box::new(JapaneseParser::train(&treebank, options, progress)?))
            }
            (UnitKind::Word, DependencyRecipe::Boosted) => {
                Language::Words(Box::new(WordParser::train(&treebank, options, progress)?))
            }
            (UnitKind::Word, DependencyRecipe::Haruno) => return Err(DependencyError::NotBunsetsu),
        };
        Ok(Self { language, left_out: graphs.len() - treebank.graphs.len() })
    }

    /// Learns from more sentences, without those that it was trained on. Recipe `haruno` cannot.
    pub fn adapted(
        &self,
        graphs: &[&DependencyGraph],
        progress: &dyn Progress,
    ) -> Result<Option<Self>, DependencyError> {
        let treebank = TrainingGraphs::new(graphs);
        if treebank.graphs.is_empty() {
            return Err(DependencyError::NothingToLearn(graphs.len()));
        } else if treebank.graphs.iter().any(|graph| graph.kind() != self.kind()) {
            return Err(DependencyError::OtherUnits);
        }
        let language = match &self.language {
            Language::Japanese(parser) => {
                parser.adapted(&treebank, progress)?.map(Box::new).map(Language::Japanese)
            }
            Language::Words(parser) => {
                parser.adapted(&treebank, progress)?.map(Box::new).map(Language::Words)
            }
        };
        Ok(language
            .map(|language| Self { language, left_out: graphs.len() - treebank.graphs.len() }))
    }

    /// How many training sentences were faulty, and so not learned from.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    pub fn kind(&self) -> UnitKind {
        match self.language {
            Language::Japanese(_) => UnitKind::Bunsetsu,
            Language::Words(_) => UnitKind::Word,
        }
    }

    /// A parser of bunsetsu has a dictionary in its place.
    pub fn tagger(&self) -> Option<&Tagger> {
        if let Language::Words(parser) = &self.language { Some(&parser.tagger) } else { None }
    }

    /// Whether training saw a part of speech. This tells if a treebank suits the parser.
    pub fn knows_tag(&self, tag: &str) -> bool {
        match &self.language {
            Language::Japanese(parser) => parser.knows_tag(tag),
            Language::Words(parser) => parser.knows_tag(tag),
        }
    }

    /// The likeliest UPOS taggings with their log probabilities. For Japanese there is one: the
    /// dictionary's morphemes and parts of speech.
    pub fn tag(
        &self,
        words: &[&str],
        best: usize,
        advice: Option<&Advice>,
    ) -> Result<Vec<(Vec<TaggedWord>, f64)>, DependencyError> {
        Ok(match &self.language {
            Language::Japanese(_) => {
                let morphemes = segment(words)?.into_iter();
                vec![(morphemes.map(|token| TaggedWord::new(token.form, token.tag)).collect(), 0.0)]
            }
            Language::Words(parser) => parser.tag(words, best, advice),
        })
    }

    /// The likeliest parses, best first. They differ in their heads. No words get no parse.
    pub fn parse(
        &self,
        sentence: &Annotation,
        options: &ParseOptions,
    ) -> Result<Vec<DependencyParse>, DependencyError> {
        let graph = match &self.language {
            Language::Japanese(parser) => parser.units(sentence)?,
            Language::Words(parser) => parser.units(sentence, options),
        };
        let len = graph.units().len();
        if !(1..=MOST_UNITS).contains(&len) {
            return if len == 0 { Ok(Vec::new()) } else { Err(DependencyError::TooLong(len)) };
        }
        let given = sentence
            .dependencies()
            .filter(|given| (given.kind(), given.units().len()) == (self.kind(), len));
        let fixed =
            fixed_links(options.constraints, given, len).ok_or(DependencyError::Unsatisfiable)?;
        // Where the words may not be as the model would have them, a replay must find the same linker.
        let is_given = (!options.gold_tags && options.constraints.is_empty()).then_some(false);
        let parses: Vec<_> = self.analyse(&graph, is_given, options.advice, |matrix, label| {
            let parse = |heads: Vec<usize>| DependencyParse {
                graph: relinked(
                    &graph,
                    &heads,
                    constrained(label(&heads), options.constraints),
                    given,
                ),
                log_probability: decode::log_probability(&matrix, &heads),
                confidences: decode::links(&heads)
                    .map(|link| matrix.row(link.dependent)[link.head])
                    .collect(),
            };
            decode::n_best(&matrix, options.best, &fixed).into_iter().map(parse).collect()
        });
        if parses.is_empty() { Err(DependencyError::Unsatisfiable) } else { Ok(parses) }
    }

    fn analyse<T>(
        &self,
        graph: &DependencyGraph,
        is_given: Option<bool>,
        advice: Option<&Advice>,
        decode: impl FnOnce(Matrix, &Labeller) -> T,
    ) -> T {
        match &self.language {
            Language::Japanese(parser) => parser.analyse(graph, decode),
            Language::Words(parser) => parser.analyse(graph, is_given, advice, decode),
        }
    }

    fn can_explain(&self, graph: &DependencyGraph) -> bool {
        graph.kind() == self.kind() && graph.units().len() <= MOST_UNITS
    }

    /// The modification matrix of a graph's units, whatever heads the graph gives them.
    pub fn matrix(&self, graph: &DependencyGraph, advice: Option<&Advice>) -> Option<Matrix> {
        self.can_explain(graph).then(|| self.analyse(graph, None, advice, |matrix, _| matrix))
    }

    /// The decision behind one cell of the matrix.
    pub fn link_decision(
        &self,
        graph: &DependencyGraph,
        dependent: usize,
        head: Head,
    ) -> Option<Decision> {
        let link =
            Link::new(dependent, head, graph.units().len()).filter(|_| self.can_explain(graph))?;
        match &self.language {
            Language::Japanese(parser) => parser.head_decisions(graph, &[link]).pop(),
            Language::Words(parser) => parser.head_decisions(graph, &[link]).pop(),
        }
    }

    /// Replays any graph: its heads, its relations, and then its tags or bunsetsu boundaries.
    pub fn decisions(&self, graph: &DependencyGraph) -> Vec<Decision> {
        let links: Vec<Link> = links_of(graph).collect();
        match &self.language {
            _ if !self.can_explain(graph) => Vec::new(),
            Language::Japanese(parser) => parser.decisions(graph, &links),
            Language::Words(parser) => parser.decisions(graph, &links),
        }
    }

    /// Whether a classifier only advises the others, so that its decisions are no part of a parse's
    /// probability.
    pub fn is_advised_by(&self, classifier: &Classifier) -> bool {
        matches!(&self.language, Language::Words(parser) if parser.shift_reduce_classifiers().any(|own| own.is(classifier)))
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        match &self.language {
            Language::Japanese(parser) => parser.classifiers(),
            Language::Words(parser) => parser.classifiers(),
        }
    }

    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        match &mut self.language {
            Language::Japanese(parser) => parser.prunable(),
            Language::Words(_) => Vec::new(),
        }
    }
}

/// The links that some constraints settle, unless one is out of range.
fn fixed_links(
    constraints: &[Constraint],
    given: Option<&DependencyGraph>,
    len: usize,
) -> Option<Vec<Link>> {
    let mut links = Vec::new();
    for constraint in constraints {
        if let Constraint::Head { unit, head } = *constraint {
            links.push(Link::new(unit, head, len)?);
        }
    }
    for constraint in constraints {
        if let Constraint::Relation { unit, .. } = *constraint
            && links.iter().all(|link| link.dependent != unit)
        {
            links.extend(
                given.and_then(|given| Link::new(unit, given.units().get(unit)?.head, len)),
            );
        }
    }
    Some(links)
}

fn constrained(mut relations: Vec<String>, constraints: &[Constraint]) -> Vec<String> {
    for constraint in constraints {
        if let Constraint::Relation { unit, relation } = constraint
            && let Some(own) = relations.get_mut(*unit)
        {
            own.clone_from(relation);
        }
    }
    relations
}

/// The units of a graph with new links. The columns that no parser predicts stay as they were
/// `given`.
fn relinked(
    graph: &DependencyGraph,
    heads: &[usize],
    relations: Vec<String>,
    given: Option<&DependencyGraph>,
) -> DependencyGraph {
    let unit = |((unit, link), relation): ((&Unit, Link), String)| {
        let head = if link.is_root() { Head::Root } else { Head::Unit(link.head) };
        Unit { tokens: unit.tokens.clone(), head, relation }
    };
    let units = graph.units().iter().zip(decode::links(heads)).zip(relations).map(unit);
    let parse = DependencyGraph::new(graph.kind(), units.collect());
    match given {
        Some(given) => parse.with_extras_of(given),
        None => parse,
    }
}

impl DependencyParser {
    pub fn to_stored(&self) -> stored::DependencyParser {
        let language = match &self.language {
            Language::Japanese(parser) => stored::Language::Japanese(Box::new(parser.to_stored())),
            Language::Words(parser) => stored::Language::Words(Box::new(parser.to_stored())),
        };
        stored::DependencyParser { language, left_out: self.left_out }
    }

    pub fn from_stored(stored: stored::DependencyParser) -> Result<Self, LoadError> {
        let language = match stored.language {
            stored::Language::Japanese(parser) => {
                Language::Japanese(Box::new(JapaneseParser::from_stored(*parser)?))
            }
            stored::Language::Words(parser) => {
                Language::Words(Box::new(WordParser::from_stored(*parser)?))
            }
        };
        Ok(Self { language, left_out: stored.left_out })
    }
}
