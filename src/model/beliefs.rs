//! How likely a model finds each phrase, tag, head and relation that a sentence could have.

use rustc_hash::FxHashMap;

use super::pipeline::Model;
use super::prediction::{PredictOptions, Prediction};
use crate::advice::{Blend, head_word};
use crate::dependency::upos_of;
use crate::learn::Role;
use crate::treebank::dependency::Head;
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, DependencyGraph};

/// A search that keeps no lattice is judged by so many of its best parses.
const PARSES: usize = 16;
/// A fact that is less likely than this is left out.
const LEAST: f32 = 1e-4;

#[derive(Clone, Debug, Default)]
pub struct Beliefs(FxHashMap<Constraint, f32>);

impl Beliefs {
    pub fn of(&self, fact: &Constraint) -> f32 {
        self.0.get(fact).copied().unwrap_or(0.0)
    }

    /// In no order.
    pub fn facts(&self) -> impl Iterator<Item = &Constraint> {
        self.0.keys()
    }
}

impl FromIterator<(Constraint, f32)> for Beliefs {
    /// The probabilities of one fact are added.
    fn from_iter<I: IntoIterator<Item = (Constraint, f32)>>(facts: I) -> Self {
        let mut sums = FxHashMap::<Constraint, f32>::default();
        for (fact, probability) in facts {
            let sum = sums.entry(fact).or_default();
            *sum = (*sum + probability).min(1.0);
        }
        sums.retain(|_, sum| *sum >= LEAST);
        Self(sums)
    }
}

impl Model {
    /// A phrase parser keeps to the constraints. Relations are weighed for the heads that the
    /// analysis has.
    pub(crate) fn beliefs(&self, analysis: &Annotation, constraints: &[Constraint]) -> Beliefs {
        match analysis {
            Annotation::Words(_) => Beliefs::default(),
            Annotation::Tagged(_) => self.rival_tags(analysis).into_iter().collect(),
            Annotation::Dependencies(graph) => {
                let links =
                    [self.rival_heads(analysis, graph), self.rival_relations(analysis, graph)];
                links.into_iter().flatten().chain(self.rival_tags(analysis)).collect()
            }
            Annotation::Phrases(_) => {
                let options = PredictOptions {
                    best: PARSES,
                    bare: true,
                    weighs_facts: true,
                    constraints: constraints.to_vec(),
                    ..PredictOptions::default()
                };
                facts_of_parses(self.predict(analysis, &options).unwrap_or_default())
            }
        }
    }

    fn rival_heads(
        &self,
        analysis: &Annotation,
        graph: &DependencyGraph,
    ) -> Vec<(Constraint, f32)> {
        let Some(matrix) = self.matrix(analysis) else { return Vec::new() };
        let (units, mut facts) = (0..graph.units().len(), Vec::new());
        for unit in units.clone() {
            for head in units.clone().map(Head::Unit).chain([Head::Root]) {
                let probability = matrix.probability(unit, head).filter(|&own| own >= LEAST);
                facts.extend(probability.map(|own| (Constraint::Head { unit, head }, own)));
            }
        }
        facts
    }

    fn rival_tags(&self, analysis: &Annotation) -> Vec<(Constraint, f32)> {
        let of_words = self.dependency_parser().and_then(|parser| parser.tagger());
        let Some(tagger) = self.tagger().or(of_words) else { return Vec::new() };
        let choices = tagger.advised_choices(&analysis.words(), self.advice(analysis).as_deref());
        let mut facts = Vec::new();
        for (word, choices) in choices.into_iter().enumerate() {
            facts.extend(choices.into_iter().map(|(tag, probability)| {
                let name = tagger.tags().name(tag);
                let tag = if of_words.is_some() { upos_of(name) } else { name }.to_owned();
                (Constraint::Tag { word, tag }, probability)
            }));
        }
        facts
    }

    fn rival_relations(
        &self,
        analysis: &Annotation,
        graph: &DependencyGraph,
    ) -> Vec<(Constraint, f32)> {
        let (advice, mut facts) = (self.advice(analysis), Vec::new());
        for decision in
            self.explain(analysis).iter().filter(|own| own.about.issue.role == Role::Relation)
        {
            let (unit, mut choices) = (decision.about.issue.span.start, decision.choices());
            let head = graph.units().get(unit).and_then(|own| head_word(unit, own.head));
            for (relation, weight) in &mut choices {
                if let Some((advice, head)) = advice.as_ref().zip(head)
                    && let Some(advised) = advice.of_relation(unit, head, relation)
                {
                    *weight = advice.blend(Blend::RELATIONS).weight(*weight, advised);
                }
            }
            let total: f32 = choices.iter().map(|(_, weight)| weight).sum();
            let fact = |(relation, weight): (_, f32)| {
                (Constraint::Relation { unit, relation }, weight / total)
            };
            facts.extend(choices.into_iter().map(fact));
        }
        facts
    }
}

/// By the lattice that the first parse comes with, or else by the parses' shares.
fn facts_of_parses(mut parses: Vec<Prediction>) -> Beliefs {
    let Some(first) = parses.first_mut() else { return Beliefs::default() };
    if !first.facts.is_empty() {
        return first.facts.drain(..).collect();
    }
    let best = first.log_probability;
    let weight = |parse: &Prediction| (parse.log_probability - best).exp() as f32;
    let total: f32 = parses.iter().map(weight).sum();
    let shared = |parse: &Prediction| {
        let share = weight(parse) / total;
        Constraint::facts(&parse.annotation).into_iter().map(move |fact| (fact, share))
    };
    parses.iter().flat_map(shared).collect()
}
