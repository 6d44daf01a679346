//! Tests of a label or a value, and the variables that they bind.

use compact_str::CompactString;

use super::expression::Expression;
use super::matcher::Budget;

/// The text that each variable stands for.
pub(super) type Variables = Vec<(usize, CompactString)>;

/// Whether a variable is free, and now stands for this text, or stood for it already.
pub(super) fn bind(variables: &mut Variables, variable: usize, text: Option<&str>) -> bool {
    match variables.iter().find(|(bound, _)| *bound == variable) {
        Some((_, earlier)) => text == Some(earlier),
        None => {
            // As in Tregex, a group that took no part in the match leaves its variable free.
            variables.extend(text.map(|text| (variable, text.into())));
            true
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Wanted {
    Anything,
    Exact(String),
    Expression(Box<Expression>),
}

#[derive(Clone, Debug)]
pub(super) struct TextTest {
    pub wanted: Wanted,
    /// Pairs of a group and the variable that it must agree with. Where there is no expression,
    /// every group is the whole text.
    pub groups: Vec<(usize, usize)>,
}

impl From<Wanted> for TextTest {
    fn from(wanted: Wanted) -> Self {
        Self { wanted, groups: Vec::new() }
    }
}

impl TextTest {
    /// An expression that gives up spends the budget, so that the search ends in an error.
    #[inline]
    pub fn fits(&self, text: &str, variables: &mut Variables, budget: &Budget) -> bool {
        match &self.wanted {
            _ if !self.groups.is_empty() => self.captures(text, variables, budget),
            Wanted::Anything => true,
            Wanted::Exact(wanted) => wanted == text,
            Wanted::Expression(own) => budget.attempt(|| own.is_match(text)),
        }
    }

    fn captures(&self, text: &str, variables: &mut Variables, budget: &Budget) -> bool {
        let found = match &self.wanted {
            Wanted::Exact(wanted) if wanted != text => return false,
            Wanted::Expression(own) => match budget.attempt(|| own.find(text, 0)) {
                None => return false,
                found => found,
            },
            _ => None,
        };
        let known = variables.len();
        let agrees = self.groups.iter().all(|&(group, variable)| {
            let range = found.as_ref().map_or(Some(0..text.len()), |own| own[group].clone());
            bind(variables, variable, range.map(|range| &text[range]))
        });
        if !agrees {
            variables.truncate(known);
        }
        agrees
    }
}
