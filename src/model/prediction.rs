//! What is asked of a model, and what it answers.

use crate::empties::Convention;
use crate::treebank::Annotation;
use crate::treebank::edit::Constraint;

/// The most analyses of one sentence. A long one has more than memory holds.
const MOST_ANALYSES: usize = 10_000;

/// What to ask of a model. Start from the default, which is the one best analysis in full, and set
/// fields.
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
    /// How to write empty nodes. Without it, as the sentence's own tree or else the training trees
    /// do.
    pub(crate) convention: Option<Convention>,
    /// What every parse must keep to.
    pub(crate) constraints: Vec<Constraint>,
    /// Has a phrase parser with a beam give one parse, and with it `facts`.
    pub(crate) weighs_facts: bool,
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
            weighs_facts: false,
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
    /// For each node of a tree by its [index](crate::NodeId::index), or each unit of a graph, the
    /// probability that it is right, where the model can tell. Tags alone have none.
    pub confidences: Vec<Option<f32>>,
    /// Whether the search proved that the model has no better parse. Only `spatter` and `atr` try.
    pub is_proved_best: Option<bool>,
    /// Why an `atr` parser did without its grammar.
    pub(crate) fallback: Option<&'static str>,
    /// The probabilities of phrases and tags, its own and their rivals, if they were asked for.
    pub(crate) facts: Vec<(Constraint, f32)>,
}

impl Prediction {
    pub(super) fn new(
        annotation: Annotation,
        log_probability: f64,
        confidences: Vec<Option<f32>>,
    ) -> Self {
        let (is_proved_best, fallback, facts) = (None, None, Vec::new());
        Self { annotation, log_probability, confidences, is_proved_best, fallback, facts }
    }
}

impl PredictOptions {
    pub(super) fn wanted(&self) -> usize {
        self.best.clamp(1, MOST_ANALYSES)
    }
}
