//! A trained chooser: one tree, an AdaBoost committee, or a gradient-boosted ensemble.

use std::fmt;
use std::sync::Arc;

use super::boost::{self, Ensemble, FirstStage};
use super::probability::{argmax, softmax};
use super::single::adaboost;
use super::{Binding, Feature, Vocabulary};
use super::{
    BoostOptions, Cancelled, DecisionTree, Events, Progress, Pruning, Schema, TreeOptions,
};
use crate::stored::{self, LoadError, require};

pub(super) enum Body {
    /// One tree or several, each with its share of the vote.
    Trees(Vec<(f32, DecisionTree)>),
    Boosted(Ensemble),
}

struct Parts {
    name: String,
    schema: Arc<Schema>,
    body: Body,
}

/// Gives probabilities to the classes of a row, or to rival candidates. Cloning is cheap.
#[derive(Clone)]
pub struct Classifier(Arc<Parts>);

/// Every [`super::Decision`] holds one, and the trees would print as megabytes.
impl fmt::Debug for Classifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Classifier").field(&self.name()).finish()
    }
}

impl Classifier {
    /// Trains one tree. `name` says what it decides, and is unique within a model.
    pub fn tree(
        name: &str,
        events: &Events,
        options: &TreeOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        progress.stage(name, events.len() as u64);
        let tree = DecisionTree::train(events, &vec![1.0; events.len()], options, progress)?;
        Ok(Self::new(name, events.schema(), Body::Trees(vec![(1.0, tree)])))
    }

    /// Trains up to `rounds` trees by AdaBoost. `evaluate` says which events a tree handles
    /// rightly.
    pub fn adaboost(
        name: &str,
        events: &Events,
        options: &TreeOptions,
        rounds: usize,
        evaluate: &dyn Fn(&DecisionTree) -> Vec<bool>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        progress.stage(name, (events.len() * rounds.max(1)) as u64);
        let trees = adaboost(events, options, rounds, evaluate, progress)?;
        Ok(Self::new(name, events.schema(), Body::Trees(trees)))
    }

    /// Trains an ensemble by gradient boosting, on classes or on candidates as the schema says.
    pub fn boosted(
        name: &str,
        events: &Events,
        options: &BoostOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        progress.stage(name, options.rounds as u64);
        Ok(Self::new(
            name,
            events.schema(),
            Body::Boosted(boost::train(events, options, progress)?),
        ))
    }

    /// Learns from more events, without those that it was trained on. Their schema may list more
    /// values and classes after its own. Boosting adds trees; a single tree adds to its counts and
    /// grows on.
    pub fn adapted(&self, events: &Events, progress: &dyn Progress) -> Result<Self, Cancelled> {
        let (name, schema) = (self.name(), self.schema());
        // Only a damaged model differs from the questions that it carries.
        if !events.schema().extends(schema) {
            return Ok(self.clone());
        }
        let body = match self.body() {
            Body::Trees(trees) => {
                progress.stage(name, (events.len() * trees.len()) as u64);
                let adapted = trees
                    .iter()
                    .map(|(vote, tree)| Ok((*vote, tree.adapted(schema, events, progress)?)));
                Body::Trees(adapted.collect::<Result<_, _>>()?)
            }
            Body::Boosted(ensemble) => {
                Body::Boosted(boost::adapt(ensemble, schema, events, name, progress)?)
            }
        };
        Ok(Self::new(name, events.schema(), body))
    }

    /// The same ensemble with an exception for each of the latest events that it gets wrong. The
    /// events have its own schema. Single trees take no exceptions.
    pub fn with_exceptions(&self, events: &Events) -> Self {
        match self.body() {
            Body::Boosted(ensemble)
                if events.schema().extends(self.schema())
                    && self.schema().extends(events.schema()) =>
            {
                Self::new(
                    self.name(),
                    self.schema(),
                    Body::Boosted(boost::with_exceptions(ensemble, events)),
                )
            }
            _ => self.clone(),
        }
    }

    /// Adapts to some events, and makes exceptions of those that it still gets wrong.
    pub fn taught(&self, events: &Events, progress: &dyn Progress) -> Result<Self, Cancelled> {
        Ok(self.adapted(events, progress)?.with_exceptions(events))
    }

    fn new(name: &str, schema: &Arc<Schema>, body: Body) -> Self {
        Self(Arc::new(Parts { name: name.to_owned(), schema: Arc::clone(schema), body }))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn schema(&self) -> &Arc<Schema> {
        &self.0.schema
    }

    pub(super) fn body(&self) -> &Body {
        &self.0.body
    }

    /// Whether two handles are to the very same classifier.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Replaces `out` with the probability of each class for one row, or of each candidate given
    /// their rows end to end.
    pub fn probabilities(&self, rows: &[u16], out: &mut Vec<f32>) {
        let schema = self.schema();
        out.clear();
        out.resize(rows.len() / schema.features.len().max(1) * schema.outputs(), 0.0);
        match self.body() {
            Body::Trees(trees) => {
                for (vote, tree) in trees {
                    out.iter_mut()
                        .zip(tree.probabilities(rows))
                        .for_each(|(sum, p)| *sum += vote * p);
                }
            }
            Body::Boosted(ensemble) => {
                ensemble.score(schema, rows, out, |_, _| {});
                softmax(out);
            }
        }
    }

    /// Its first boosted trees, if they read only the first `width` values of a row.
    pub fn first_stage(&self, width: usize) -> Option<FirstStage<'_>> {
        match self.body() {
            Body::Trees(_) => None,
            Body::Boosted(ensemble) => ensemble.first_stage(self.schema(), width),
        }
    }

    /// The likeliest class or candidate.
    pub fn choose(&self, rows: &[u16]) -> u16 {
        let mut probabilities = Vec::new();
        self.probabilities(rows, &mut probabilities);
        argmax(&probabilities) as u16
    }

    /// Builds the tables that prediction uses, which otherwise happens at the first prediction.
    pub fn prepare(&self) {
        self.choose(&vec![0; self.schema().features.len()]);
    }

    pub fn tree_count(&self) -> usize {
        match self.body() {
            Body::Trees(trees) => trees.len(),
            Body::Boosted(ensemble) => ensemble.trees.len(),
        }
    }

    /// One of the trees, if they are the kind that can be pruned. Gradient-boosted ones are not.
    pub fn decision_tree(&self, index: usize) -> Option<&DecisionTree> {
        match self.body() {
            Body::Trees(trees) => trees.get(index).map(|(_, tree)| tree),
            Body::Boosted(_) => None,
        }
    }

    /// The same classifier with its trees pruned anew.
    pub fn pruned(&self, pruning: Pruning) -> Self {
        let Body::Trees(trees) = self.body() else { return self.clone() };
        let trees = trees.iter().map(|(vote, tree)| (*vote, tree.pruned(pruning))).collect();
        Self::new(self.name(), self.schema(), Body::Trees(trees))
    }

    /// The nodes of all its trees that pruning left.
    pub fn nodes(&self) -> usize {
        match self.body() {
            Body::Trees(trees) => trees.iter().map(|(_, tree)| tree.nodes()).sum(),
            Body::Boosted(_) => self.nodes_grown(),
        }
    }

    pub fn nodes_grown(&self) -> usize {
        match self.body() {
            Body::Trees(trees) => trees.iter().map(|(_, tree)| tree.nodes_grown()).sum(),
            Body::Boosted(ensemble) => ensemble.trees.iter().map(|tree| tree.branches.len()).sum(),
        }
    }
}

impl Classifier {
    pub fn to_stored(&self) -> stored::Classifier {
        let Schema { features, classes } = &**self.schema();
        let body = match self.body() {
            Body::Trees(trees) => stored::Body::Trees(
                trees.iter().map(|(vote, tree)| tree.to_stored(*vote)).collect(),
            ),
            Body::Boosted(ensemble) => stored::Body::Boosted(ensemble.to_stored()),
        };
        stored::Classifier {
            name: self.name().to_owned(),
            features: features.iter().map(|feature| feature.name.clone()).collect(),
            classes: classes.to_stored(),
            body,
        }
    }

    /// `features` are those of the rows that it will be given. They may be more than it asks about,
    /// and in another order than when it was stored.
    pub fn from_stored(
        stored: stored::Classifier,
        features: Vec<Feature>,
    ) -> Result<Self, LoadError> {
        let binding = Binding::new(&stored.features, &features)?;
        let schema = Schema::new(features, Vocabulary::from_stored(stored.classes));
        let body = match stored.body {
            stored::Body::Trees(trees) => {
                require(!trees.is_empty())?;
                let trees = trees.into_iter().map(|tree| {
                    Ok((tree.vote, DecisionTree::from_stored(tree, &binding, &schema)?))
                });
                Body::Trees(trees.collect::<Result<_, _>>()?)
            }
            stored::Body::Boosted(ensemble) => {
                Body::Boosted(Ensemble::from_stored(ensemble, &binding, &schema)?)
            }
        };
        Ok(Self::new(&stored.name, &schema, body))
    }
}
