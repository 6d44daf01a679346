//! One choice on the way to an analysis, recorded cheaply and explained on demand.

use super::asked::Asked;
use super::classifier::Classifier;
use super::explanation::{Explanation, explain};
use super::scene::{About, Subject};

#[derive(Clone, Debug)]
pub(super) enum Basis {
    Asked(Asked),
    Stated(Explanation),
}

/// One choice that an analysis implies.
#[derive(Clone, Debug)]
pub struct Decision {
    /// What was decided, such as `“the seals” is an NP`. It is for people to read, and its wording
    /// may change.
    pub title: String,
    pub(crate) about: About,
    /// An adviser's probability for the choice made, if the model has one with a say in this.
    pub(crate) advice: Option<f32>,
    pub(super) basis: Basis,
}

impl Decision {
    fn new(about: About, basis: Basis) -> Self {
        Self { title: format!("{} {}", about.topic, about.outcome), about, advice: None, basis }
    }

    /// The choice of a class for a row. A class that the classifier lacks has probability 0.
    pub(crate) fn of_class(
        about: About,
        classifier: &Classifier,
        row: Vec<u16>,
        class: u16,
    ) -> Self {
        Self::of_candidate(about, classifier, row, Vec::new(), class)
    }

    /// The choice of one among named candidates, given their rows end to end.
    pub(crate) fn of_candidate(
        about: About,
        classifier: &Classifier,
        rows: Vec<u16>,
        candidates: Vec<String>,
        chosen: u16,
    ) -> Self {
        let asked =
            Asked { classifier: classifier.clone(), rows, chosen, candidates, allowed: None };
        Self::new(about, Basis::Asked(asked))
    }

    /// A choice made by something other than trees, which explains itself.
    pub(crate) fn stated(about: About, explanation: Explanation) -> Self {
        Self::new(about, Basis::Stated(explanation))
    }

    pub(crate) fn subject(&self) -> Subject {
        self.about.subject
    }

    /// Says that only some classes were open, so that their probabilities are made to sum to one.
    pub(crate) fn among(mut self, classes: Vec<u16>) -> Self {
        if let Basis::Asked(asked) = &mut self.basis {
            asked.allowed = Some(classes);
        }
        self
    }

    /// The classifier that decided, the row that it saw for the choice made, and that choice's
    /// class or index. This is what leads to a path in any of its trees.
    pub(crate) fn event(&self) -> Option<(&Classifier, &[u16], u16)> {
        let Basis::Asked(asked) = &self.basis else { return None };
        Some((&asked.classifier, asked.row(asked.chosen)?, asked.chosen))
    }

    /// The name of the choice made.
    pub(crate) fn chosen_name(&self) -> &str {
        match &self.basis {
            Basis::Asked(asked) => asked.name(asked.chosen),
            Basis::Stated(explanation) => &explanation.chosen.name,
        }
    }

    /// Whether two decisions were made in the very same state.
    pub(crate) fn saw_the_same_as(&self, other: &Self) -> bool {
        match (&self.basis, &other.basis) {
            (Basis::Asked(own), Basis::Asked(other)) => own.rows == other.rows,
            (Basis::Stated(own), Basis::Stated(other)) => own.choices == other.choices,
            _ => false,
        }
    }

    /// The choices with their probabilities, and the questions behind them.
    pub fn explain(&self) -> Explanation {
        match &self.basis {
            Basis::Asked(asked) => explain(asked, &*self.about.scene),
            Basis::Stated(explanation) => explanation.clone(),
        }
    }

    /// The name and probability of each choice that was open. Cheaper than explaining.
    pub(crate) fn choices(&self) -> Vec<(String, f32)> {
        match &self.basis {
            Basis::Asked(asked) => {
                let open = (0..).zip(asked.probabilities()).filter(|own| own.1 > 0.0);
                open.map(|(choice, probability)| (asked.name(choice).to_owned(), probability))
                    .collect()
            }
            Basis::Stated(explanation) => {
                explanation.choices.iter().map(|own| (own.name.clone(), own.probability)).collect()
            }
        }
    }

    /// The probability of the choice made, and whether no other had more. Cheaper than explaining.
    pub(crate) fn standing(&self) -> (f32, bool) {
        let (chosen, best) = match &self.basis {
            Basis::Asked(asked) => {
                let probabilities = asked.probabilities();
                let chosen = probabilities.get(usize::from(asked.chosen)).copied().unwrap_or(0.0);
                (chosen, probabilities.into_iter().fold(0.0, f32::max))
            }
            Basis::Stated(explanation) => {
                let best = explanation.choices.first().map_or(0.0, |choice| choice.probability);
                (explanation.chosen.probability, best)
            }
        };
        (chosen, chosen >= best)
    }
}
