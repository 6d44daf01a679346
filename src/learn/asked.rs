//! What a classifier was shown in one decision.

use super::classifier::Classifier;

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

impl Asked {
    /// The choice of this name, if it was open.
    pub fn open_choice(&self, name: &str) -> Option<u16> {
        let choices = 0..self.probabilities().len() as u16;
        let is_open = |choice: &u16| self.allowed.as_ref().is_none_or(|open| open.contains(choice));
        choices.filter(is_open).find(|&choice| self.name(choice) == name)
    }

    /// The open choices, likeliest first.
    pub fn ranked(probabilities: &[f32]) -> Vec<u16> {
        let open = (0..).zip(probabilities).filter(|&(_, &probability)| probability > 0.0);
        let mut order: Vec<u16> = open.map(|(choice, _)| choice).collect();
        order.sort_by(|&a, &b| {
            probabilities[usize::from(b)].total_cmp(&probabilities[usize::from(a)])
        });
        order
    }

    pub fn value(&self, choice: u16, feature: u16) -> u16 {
        self.row(choice).map_or(0, |row| row[usize::from(feature)])
    }

    pub fn is_ranking(&self) -> bool {
        self.classifier.schema().classes.is_empty()
    }

    pub fn row(&self, choice: u16) -> Option<&[u16]> {
        let place = if self.is_ranking() { usize::from(choice) } else { 0 };
        self.rows.chunks_exact(self.classifier.schema().features.len().max(1)).nth(place)
    }

    pub fn name(&self, choice: u16) -> &str {
        let names = if self.is_ranking() {
            &self.candidates
        } else {
            self.classifier.schema().classes.names()
        };
        names.get(usize::from(choice)).map_or("(unknown to the model)", String::as_str)
    }

    pub fn probabilities(&self) -> Vec<f32> {
        let mut probabilities = Vec::new();
        self.classifier.probabilities(&self.rows, &mut probabilities);
        if let Some(allowed) = &self.allowed {
            let open: f32 =
                allowed.iter().filter_map(|&class| probabilities.get(usize::from(class))).sum();
            for (class, probability) in (0..).zip(&mut probabilities) {
                *probability = if allowed.contains(&class) { *probability / open } else { 0.0 };
            }
        }
        probabilities
    }
}
