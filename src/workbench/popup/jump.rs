//! Letters on every item, over a list of likely fixes. A letter leaves the fixes at its item.

use std::sync::Arc;

use super::letters::Letters;
use crate::treebank::Annotation;
use crate::treebank::edit::Edit;

/// As many as there are digits.
pub const MOST_LISTED: usize = 9;
/// The list for a whole sentence has nothing less likely than this.
const LEAST_LISTED: f32 = 0.002;

/// An edit that the model has second thoughts about.
#[derive(Clone, Debug)]
pub struct Fix {
    pub edit: Edit,
    /// What it does, in words.
    pub text: String,
    /// How likely the model finds what it says.
    pub probability: f32,
    /// The items at which it is listed.
    pub items: Vec<usize>,
    /// Whether a likelier fix leads to the same parse.
    pub is_echo: bool,
}

pub struct Jump {
    /// What the letters stand on.
    pub annotation: Arc<Annotation>,
    letters: Letters,
    /// The item that was jumped to.
    pub at: Option<usize>,
    /// Likeliest first, once they have been worked out.
    pub fixes: Option<Vec<Fix>>,
    /// What to say in place of an empty list.
    pub absence: &'static str,
    /// The row whose fix the trees show.
    pub selected: Option<usize>,
}

impl Jump {
    pub fn new(annotation: Arc<Annotation>, letters: Letters, absence: &'static str) -> Self {
        Self { annotation, letters, at: None, fixes: None, absence, selected: None }
    }

    /// A preview has other items, and so shows none.
    pub fn letters(&self) -> Option<&Letters> {
        (self.at.is_none() && self.selected.is_none()).then_some(&self.letters)
    }

    pub fn letters_mut(&mut self) -> Option<&mut Letters> {
        self.letters().is_some().then_some(&mut self.letters)
    }

    pub fn listed(&self) -> Vec<&Fix> {
        let is_listed = |fix: &&Fix| match self.at {
            Some(item) => fix.items.contains(&item),
            None => !fix.is_echo && fix.probability >= LEAST_LISTED,
        };
        self.fixes.iter().flatten().filter(is_listed).take(MOST_LISTED).collect()
    }

    pub fn previewed(&self) -> Option<&Edit> {
        Some(&self.listed().get(self.selected?)?.edit)
    }

    /// Moves down the list or up it. Above its first row, nothing is selected.
    pub fn step(&mut self, down: bool) {
        let last = self.listed().len().checked_sub(1);
        self.selected = match down {
            true => last.map(|last| self.selected.map_or(0, |row| last.min(row + 1))),
            false => self.selected.and_then(|row| row.checked_sub(1)),
        };
    }
}

/// The row that a digit stands for.
pub fn numbered_row(key: &str) -> Option<usize> {
    key.parse::<usize>().ok().filter(|_| key.len() == 1)?.checked_sub(1)
}
