//! Lin's probabilistic classification model (section 3.4): the questions that CART picked, taken as
//! independent evidence, and then weighted by adaptive learning.

use crate::learn::Binding;
use crate::learn::{Events, Question, Schema, Share, Test};
use crate::stored::{self, Column, LoadError};
use crate::wording::{Mentions, Mood};

const EPOCHS: usize = 40;
/// The longest step of the first epoch, in nats.
const FIRST_RATE: f32 = 0.02;
/// In nats, the width of the sigmoid that stands in for the count of errors.
const LOSS_WIDTH: f32 = 0.5;
/// What is added to each count.
const PRIOR_COUNT: f32 = 0.5;

/// Questions that exclude one another, merged into one random variable (equation 2).
#[derive(Clone, Debug)]
struct Variable {
    questions: Vec<Question>,
    /// For each question's yes, and last for all noes: each class's log-probability, as adapted.
    scores: Vec<Vec<f32>>,
    events: Vec<u32>,
}

impl Variable {
    fn value(&self, row: &[u16]) -> usize {
        self.questions
            .iter()
            .position(|question| question.answer(row))
            .unwrap_or(self.questions.len())
    }
}

#[derive(Clone, Debug)]
pub struct ProbabilisticModel {
    priors: Vec<f32>,
    variables: Vec<Variable>,
}

/// Questions about one feature's value share a variable. Each threshold has its own, as in table 4.
fn variables(mut questions: Vec<&Question>, classes: usize) -> Vec<Variable> {
    questions.sort_unstable();
    questions.dedup();
    let groups =
        questions.chunk_by(|a, b| a.feature == b.feature && matches!(a.test, Test::OneOf(_)));
    let variable = |group: &[&Question]| Variable {
        questions: group.iter().copied().cloned().collect(),
        scores: vec![vec![PRIOR_COUNT; classes]; group.len() + 1],
        events: vec![0; group.len() + 1],
    };
    groups.map(variable).collect()
}

impl ProbabilisticModel {
    pub fn train(questions: Vec<&Question>, events: &Events) -> Self {
        let classes = events.schema().classes.len();
        let mut model =
            Self { priors: vec![PRIOR_COUNT; classes], variables: variables(questions, classes) };
        model.estimate(events);
        model.adapt(events);
        model
    }

    /// Equation 5, by relative frequency.
    fn estimate(&mut self, events: &Events) {
        for event in 0..events.len() {
            let class = usize::from(events.answer(event));
            self.priors[class] += 1.0;
            for variable in &mut self.variables {
                let value = variable.value(events.rows(event));
                variable.scores[value][class] += 1.0;
                variable.events[value] += 1;
            }
        }
        for Variable { scores, .. } in &mut self.variables {
            for class in 0..self.priors.len() {
                let total: f32 = scores.iter().map(|counts| counts[class]).sum();
                scores.iter_mut().for_each(|counts| counts[class] = (counts[class] / total).ln());
            }
        }
        let total: f32 = self.priors.iter().sum();
        self.priors.iter_mut().for_each(|prior| *prior = (*prior / total).ln());
    }

    /// Amari's probabilistic descent on a smoothed count of errors, over all of the word's tokens.
    /// Each in turn raises its class's scores and lowers its best rival's, the more so the closer
    /// the two are. A token that is far on either side moves nothing, so stray tags do no harm.
    fn adapt(&mut self, events: &Events) {
        let mut examples: Vec<_> = (0..events.len())
            .map(|event| (self.values(events.rows(event)), usize::from(events.answer(event))))
            .collect();
        let mut rng = fastrand::Rng::with_seed(1994);
        for epoch in 0..EPOCHS {
            rng.shuffle(&mut examples);
            let rate = FIRST_RATE * (1.0 - epoch as f32 / EPOCHS as f32);
            for &(ref values, answer) in &examples {
                let scores = self.scores(values);
                let rivals = (0..scores.len()).filter(|&class| class != answer);
                let Some(rival) = rivals.max_by(|&a, &b| scores[a].total_cmp(&scores[b])) else {
                    return;
                };
                let loss = 1.0 / (1.0 + ((scores[answer] - scores[rival]) / LOSS_WIDTH).exp());
                let step = rate * 4.0 * loss * (1.0 - loss);
                let used =
                    self.variables.iter_mut().zip(values).map(|(own, &at)| &mut own.scores[at]);
                for scores in used.chain([&mut self.priors]) {
                    scores[answer] += step;
                    scores[rival] -= step;
                }
            }
        }
    }

    /// The feature vector of equation 2.
    fn values(&self, row: &[u16]) -> Vec<usize> {
        self.variables.iter().map(|variable| variable.value(row)).collect()
    }

    fn scores(&self, values: &[usize]) -> Vec<f32> {
        let mut scores = self.priors.clone();
        for (variable, &value) in self.variables.iter().zip(values) {
            scores.iter_mut().zip(&variable.scores[value]).for_each(|(sum, score)| *sum += score);
        }
        scores
    }

    pub fn probabilities(&self, row: &[u16]) -> Vec<f32> {
        let scores = self.scores(&self.values(row));
        let log_total =
            scores.iter().copied().reduce(|a, b| a.max(b) + (-(a - b).abs()).exp().ln_1p());
        scores.iter().map(|score| (score - log_total.unwrap_or(0.0)).exp()).collect()
    }

    /// What each variable adds to one class's lead over another.
    pub fn shares(
        &self,
        schema: &Schema,
        row: &[u16],
        [chosen, rival]: [u16; 2],
        mentions: Mentions,
    ) -> Vec<Share> {
        let share = |variable: &Variable| {
            let value = variable.value(row);
            let question = variable.questions.get(value).unwrap_or(&variable.questions[0]);
            let (feature, scores) = (usize::from(question.feature), &variable.scores[value]);
            Share {
                fact: schema.features[feature].say(row[feature], Mood::Statement, mentions),
                question: question.ask(schema, row, mentions),
                answer: question.answer(row),
                place: None,
                events: variable.events[value].into(),
                amount: scores[usize::from(chosen)] - scores[usize::from(rival)],
            }
        };
        self.variables.iter().map(share).collect()
    }

    pub fn is_sound(&self, schema: &Schema) -> bool {
        let fits = |scores: &Vec<f32>| {
            scores.len() == schema.classes.len() && scores.iter().all(|s| s.is_finite())
        };
        let is_sound = |Variable { questions, scores, events }: &Variable| {
            !questions.is_empty()
                && [scores.len(), events.len()] == [questions.len() + 1; 2]
                && scores.iter().all(fits)
                && questions
                    .iter()
                    .all(|question| usize::from(question.feature) < schema.features.len())
        };
        fits(&self.priors) && self.variables.iter().all(is_sound)
    }
}

impl ProbabilisticModel {
    /// Its priors and its variables.
    pub fn to_stored(&self) -> (Vec<f32>, Vec<stored::Variable>) {
        let variable = |Variable { questions, scores, events }: &Variable| stored::Variable {
            questions: questions.iter().map(Question::to_stored).collect(),
            scores: Column(scores.clone()),
            events: Column(events.clone()),
        };
        (self.priors.clone(), self.variables.iter().map(variable).collect())
    }

    pub fn from_stored(
        priors: Vec<f32>,
        variables: Vec<stored::Variable>,
        binding: &Binding,
    ) -> Result<Self, LoadError> {
        let variable = |stored::Variable { questions, scores, events }| {
            let questions = questions.0.into_iter().map(|question| binding.question(question));
            Ok(Variable {
                questions: questions.collect::<Result<_, _>>()?,
                scores: scores.0,
                events: events.0,
            })
        };
        Ok(Self {
            priors,
            variables: variables.into_iter().map(variable).collect::<Result<_, _>>()?,
        })
    }
}
