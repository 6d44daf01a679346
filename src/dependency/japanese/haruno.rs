//! The parser of Haruno, Shirai and Ooyama (1998): a tree says of each pair whether it is linked.

use std::sync::Arc;

use super::Thesaurus;
use super::bunsetsu::{Bunsetsu, lemma, part_of_speech};
use crate::dependency::matrix::{Link, Matrix, Order};
use crate::dependency::scene::Units;
use crate::dependency::{DependencyOptions, TrainingGraphs, decode};
use crate::learn::answers::worded;
use crate::learn::answers::{Answers, Features, Row, Tallies, frequent, value};
use crate::learn::{
    Cancelled, Classifier, Decision, DecisionTree, Estimate, Events, Progress, Pruner, Pruning,
    Schema, TreeOptions, Vocabulary,
};
use crate::stored::{self, LoadError};
use crate::treebank::DependencyGraph;
use crate::wording::BUNSETSU;

/// The paper's pruning levels, for one tree (section 4.1.1) and for several (section 4.2).
const CONFIDENCE: f64 = 0.75;
const BOOSTING_CONFIDENCE: f64 = 0.55;
const YES: u16 = 1;

/// What the first feature of each bunsetsu, its head word, takes as values (section 4.1.4).
#[derive(Clone, Debug)]
pub enum HeadWords {
    /// So many of the commonest words. With none, the feature is never asked about.
    Frequent(usize),
    Classes(Thesaurus),
}

impl Default for HeadWords {
    fn default() -> Self {
        Self::Frequent(100)
    }
}

/// The values of table 4.
#[derive(Clone, Debug)]
struct HarunoVocabularies {
    thesaurus: Option<Thesaurus>,
    head_words: Arc<Vocabulary>,
    parts_of_speech: Arc<Vocabulary>,
    kinds: Arc<Vocabulary>,
    punctuation: Arc<Vocabulary>,
    brackets: Arc<Vocabulary>,
}

/// Features 1 to 5 of each bunsetsu, and running counts for features 7 and 8.
struct Described<'a> {
    vocabularies: &'a HarunoVocabularies,
    units: Vec<[u16; 5]>,
    tallies: Tallies<2>,
}

fn brackets(bunsetsu: Bunsetsu) -> String {
    bunsetsu.brackets().map(|(bracket, _)| bracket).collect()
}

fn head_word<'a>(thesaurus: Option<&'a Thesaurus>, bunsetsu: Bunsetsu<'a>) -> &'a str {
    let word = bunsetsu.head();
    let class = |thesaurus: &'a Thesaurus| {
        thesaurus.class(lemma(word)).or_else(|| thesaurus.class(&word.form))
    };
    thesaurus.map_or(lemma(word), |thesaurus| class(thesaurus).unwrap_or(""))
}

impl HarunoVocabularies {
    fn new(graphs: &[&DependencyGraph], head_words: &HeadWords) -> Self {
        let all = || {
            graphs.iter().flat_map(|graph| graph.units()).map(|unit| Bunsetsu::new(&unit.tokens))
        };
        let (thesaurus, limit) = match head_words {
            HeadWords::Frequent(limit) => (None, *limit),
            HeadWords::Classes(thesaurus) => (Some(thesaurus), 4000),
        };
        Self {
            thesaurus: thesaurus.cloned(),
            head_words: frequent(all().map(|bunsetsu| head_word(thesaurus, bunsetsu)), 1, limit),
            parts_of_speech: frequent(
                all().map(|bunsetsu| part_of_speech(bunsetsu.head())),
                1,
                500,
            ),
            kinds: frequent(all().map(Bunsetsu::kind), 1, 500),
            punctuation: frequent(all().map(Bunsetsu::punctuation), 1, 2),
            brackets: frequent(all().map(brackets), 1, 30),
        }
    }

    fn features(&self, sample: &DependencyGraph) -> Features {
        let mut features = Features::new();
        self.describe(sample).ask(Link { dependent: 0, head: 0 }, &mut features);
        worded(features, &BUNSETSU)
    }

    fn describe(&self, graph: &DependencyGraph) -> Described<'_> {
        let all = || graph.units().iter().map(|unit| Bunsetsu::new(&unit.tokens));
        let features = |bunsetsu: Bunsetsu| {
            [
                value(&self.head_words, head_word(self.thesaurus.as_ref(), bunsetsu)),
                value(&self.parts_of_speech, part_of_speech(bunsetsu.head())),
                value(&self.kinds, bunsetsu.kind()),
                value(&self.punctuation, bunsetsu.punctuation()),
                value(&self.brackets, &brackets(bunsetsu)),
            ]
        };
        let counted =
            |bunsetsu: Bunsetsu| [bunsetsu.has_particle("は"), !bunsetsu.punctuation().is_empty()];
        Described {
            vocabularies: self,
            units: all().map(features).collect(),
            tallies: Tallies::new(all().map(counted)),
        }
    }
}

impl Described<'_> {
    /// The 13 features of table 3.
    fn ask(&self, link: Link, out: &mut impl Answers) {
        let vocabularies = self.vocabularies;
        let lexical = if vocabularies.thesaurus.is_some() { "class" } else { "word" };
        for (who, unit) in [("dependent", link.dependent), ("head", link.head)] {
            let [word, part, kind, punctuation, brackets] = self.units[unit];
            out.name(format_args!("{who}.{lexical}"), &vocabularies.head_words, word);
            out.name(format_args!("{who}.part"), &vocabularies.parts_of_speech, part);
            out.name(format_args!("{who}.type"), &vocabularies.kinds, kind);
            out.name(format_args!("{who}.punctuation"), &vocabularies.punctuation, punctuation);
            out.name(format_args!("{who}.bracket"), &vocabularies.brackets, brackets);
        }
        let distance =
            usize::from(!link.between().is_empty()) + usize::from(link.between().len() >= 5);
        out.one_of("between.band", &["0", "1 to 4", "5 or more"], distance);
        let [topics, punctuation] = self.tallies.within(link.between());
        out.whether("between.has_wa", topics > 0);
        out.whether("between.has_punctuation", punctuation > 0);
    }
}

fn pairs(len: usize) -> impl Iterator<Item = Link> {
    (0..len)
        .flat_map(move |dependent| (dependent + 1..len).map(move |head| Link { dependent, head }))
}

/// Equation 1: each bunsetsu's estimates are normalised over the bunsetsu after it. They are
/// asked for in the order of [`pairs`].
fn normalised(len: usize, mut estimate: impl FnMut(Link) -> f32) -> Matrix {
    let mut matrix = Matrix::uniform(Order::HeadFinal, len);
    for dependent in 0..len.saturating_sub(1) {
        let heads: Vec<usize> = matrix.candidates(dependent).collect();
        let estimates: Vec<f32> =
            heads.iter().map(|&head| estimate(Link { dependent, head })).collect();
        matrix.share_out(dependent, &heads, &estimates);
    }
    matrix
}

/// Section 3.1: "example data are then parsed by using the tree". A pair is handled rightly if
/// the parse and the treebank agree on whether it is linked.
fn parsed_rightly(tree: &DecisionTree, events: &Events, sentences: &[Vec<usize>]) -> Vec<bool> {
    let mut right = Vec::with_capacity(events.len());
    for gold in sentences {
        let mut event = right.len();
        let parsed = decode::best(&normalised(gold.len(), |_| {
            event += 1;
            tree.probabilities(events.rows(event - 1))[usize::from(YES)]
        }));
        let agrees =
            |Link { dependent, head }| (parsed[dependent] == head) == (gold[dependent] == head);
        right.extend(pairs(gold.len()).map(agrees));
    }
    right
}

/// C4.5's settings, as far as binary questions allow, with any that the user chose.
pub(super) fn tree_options(options: &DependencyOptions) -> TreeOptions {
    let confidence = if options.rounds.unwrap_or(1) > 1 { BOOSTING_CONFIDENCE } else { CONFIDENCE };
    let pruning = match options.pruning {
        None | Some(Pruning { pruner: Pruner::Confidence, level: None }) => {
            Pruning::at(Pruner::Confidence, confidence)
        }
        Some(pruning) => pruning,
    };
    TreeOptions {
        criterion: options.criterion.unwrap_or_default(),
        estimate: Estimate::Laplace,
        pruning,
        hold_out: (pruning.pruner == Pruner::CostComplexity).then_some(10),
        min_events: 2.0,
        ..TreeOptions::default()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Haruno {
    vocabularies: HarunoVocabularies,
    pub classifier: Classifier,
}

impl Haruno {
    pub fn train(
        treebank: &TrainingGraphs,
        options: &DependencyOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let vocabularies = HarunoVocabularies::new(&treebank.graphs, &options.head_words);
        let features = vocabularies.features(treebank.graphs[0]);
        let schema = Schema::new(features, Arc::new(Vocabulary::of(["no", "yes"])));
        let sentences: Vec<_> = treebank.graphs.iter().zip(&treebank.heads).collect();
        let events = Events::gather(&schema, &sentences, |(graph, heads), events| {
            let (described, mut row) = (vocabularies.describe(graph), Row::new());
            for link in pairs(heads.len()) {
                row.clear();
                described.ask(link, &mut row);
                if let Some(value) =
                    options.without_feature.and_then(|feature| row.get_mut(feature))
                {
                    *value = 0;
                }
                events.push(&row, u16::from(heads[link.dependent] == link.head));
            }
        });
        let rounds = options.rounds.unwrap_or(1);
        let evaluate = |tree: &DecisionTree| parsed_rightly(tree, &events, &treebank.heads);
        let classifier = Classifier::adaboost(
            "modifies",
            &events,
            &tree_options(options),
            rounds,
            &evaluate,
            progress,
        )?;
        Ok(Self { vocabularies, classifier })
    }

    pub fn matrix(&self, graph: &DependencyGraph) -> Matrix {
        let described = self.vocabularies.describe(graph);
        let (mut row, mut probabilities) = (Row::new(), Vec::new());
        normalised(graph.units().len(), |link| {
            row.clear();
            described.ask(link, &mut row);
            self.classifier.probabilities(&row, &mut probabilities);
            probabilities.get(usize::from(YES)).copied().unwrap_or(0.5)
        })
    }

    pub fn decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let described = self.vocabularies.describe(graph);
        let units = Units::of(graph);
        let decision = |&link: &Link| {
            let mut row = Row::new();
            described.ask(link, &mut row);
            Decision::of_class(units.about_pair(link), &self.classifier, row, YES)
        };
        links.iter().filter(|link| link.head > link.dependent).map(decision).collect()
    }
}

impl Haruno {
    pub fn to_stored(&self) -> stored::Haruno {
        let vocabularies = &self.vocabularies;
        stored::Haruno {
            thesaurus: vocabularies
                .thesaurus
                .clone()
                .map(|classes| classes.0.into_iter().collect()),
            head_words: vocabularies.head_words.to_stored(),
            parts_of_speech: vocabularies.parts_of_speech.to_stored(),
            kinds: vocabularies.kinds.to_stored(),
            punctuation: vocabularies.punctuation.to_stored(),
            brackets: vocabularies.brackets.to_stored(),
            classifier: self.classifier.to_stored(),
        }
    }

    pub fn from_stored(
        stored: stored::Haruno,
        sample: &DependencyGraph,
    ) -> Result<Self, LoadError> {
        let vocabularies = HarunoVocabularies {
            thesaurus: stored.thesaurus.map(|classes| Thesaurus(classes.into_iter().collect())),
            head_words: Vocabulary::from_stored(stored.head_words),
            parts_of_speech: Vocabulary::from_stored(stored.parts_of_speech),
            kinds: Vocabulary::from_stored(stored.kinds),
            punctuation: Vocabulary::from_stored(stored.punctuation),
            brackets: Vocabulary::from_stored(stored.brackets),
        };
        let classifier = Classifier::from_stored(stored.classifier, vocabularies.features(sample))?;
        Ok(Self { vocabularies, classifier })
    }
}
