//! One choice on the way to an analysis, recorded cheaply and explained on demand.

use super::explanation::explain;
use super::{Classifier, Explanation};

/// The part of a sentence that a decision is about, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    /// A node of a phrase tree, in pre-order.
    Node(usize),
    Word(usize),
    /// A unit of a dependency graph.
    Unit(usize),
}

/// What a classifier was shown, and what was chosen.
#[derive(Clone, Debug)]
pub(super) struct Asked {
    pub classifier: Classifier,
    pub rows: Vec<u16>,
    pub chosen: u16,
    /// The candidates' names. Classes are named by the schema.
    pub candidates: Vec<String>,
    /// The classes that were open, if not all were.
    pub allowed: Option<Vec<u16>>,
}

#[derive(Clone, Debug)]
enum Basis {
    Asked(Asked),
    Stated(Explanation),
}

/// One choice that an analysis implies.
#[derive(Clone, Debug)]
pub struct Decision {
    pub(crate) subject: Subject,
    /// What was decided, such as "extend (NP seals)". It is for people to read, and its wording may change.
    pub title: String,
    basis: Basis,
}

impl Decision {
    /// The choice of a class for a row. A class that the classifier lacks has probability 0.
    pub(crate) fn of_class(
        subject: Subject,
        title: String,
        classifier: &Classifier,
        row: Vec<u16>,
        class: u16,
    ) -> Self {
        Self::of_candidate(subject, title, classifier, row, Vec::new(), class)
    }

    /// The choice of one among named candidates, given their rows end to end.
    pub(crate) fn of_candidate(
        subject: Subject,
        title: String,
        classifier: &Classifier,
        rows: Vec<u16>,
        candidates: Vec<String>,
        chosen: u16,
    ) -> Self {
        let asked = Asked { classifier: classifier.clone(), rows, chosen, candidates, allowed: None };
        Self { subject, title, basis: Basis::Asked(asked) }
    }

    /// A choice made by something other than trees, which explains itself.
    pub(crate) fn stated(subject: Subject, title: String, explanation: Explanation) -> Self {
        Self { subject, title, basis: Basis::Stated(explanation) }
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

    /// The choices with their probabilities, and the questions behind them.
    pub fn explain(&self) -> Explanation {
        match &self.basis {
            Basis::Asked(asked) => explain(asked),
            Basis::Stated(explanation) => explanation.clone(),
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

impl Asked {
    pub fn is_ranking(&self) -> bool {
        self.classifier.schema().classes.is_empty()
    }

    pub fn row(&self, choice: u16) -> Option<&[u16]> {
        let place = if self.is_ranking() { usize::from(choice) } else { 0 };
        self.rows.chunks_exact(self.classifier.schema().features.len().max(1)).nth(place)
    }

    pub fn name(&self, choice: u16) -> &str {
        let names =
            if self.is_ranking() { &self.candidates } else { self.classifier.schema().classes.names() };
        names.get(usize::from(choice)).map_or("(unknown to the model)", String::as_str)
    }

    pub fn probabilities(&self) -> Vec<f32> {
        let mut probabilities = Vec::new();
        self.classifier.probabilities(&self.rows, &mut probabilities);
        if let Some(allowed) = &self.allowed {
            let open: f32 = allowed.iter().filter_map(|&class| probabilities.get(usize::from(class))).sum();
            for (class, probability) in (0..).zip(&mut probabilities) {
                *probability = if allowed.contains(&class) { *probability / open } else { 0.0 };
            }
        }
        probabilities
    }
}
