//! Questions are written once, as code that names each subject and gives its value. Run on a
//! [`Row`] it yields the values, and on [`Features`] the schema, so the two cannot fall out of
//! step.

use std::fmt::Display;
use std::sync::Arc;

use super::{Feature, Values, Vocabulary};
use crate::wording::{Catalog, Wording};

/// Hears the same subjects in the same order, whatever the sentence.
pub trait Answers {
    fn answer(&mut self, name: impl Display, values: impl FnOnce() -> Values, value: u16);

    #[inline(always)]
    fn name(&mut self, name: impl Display, names: &Arc<Vocabulary>, value: u16) {
        self.answer(name, || Values::Set(Arc::clone(names)), value);
    }

    #[inline(always)]
    fn one_of(&mut self, name: impl Display, names: &[&str], index: usize) {
        self.answer(
            name,
            || Values::Set(Arc::new(Vocabulary::of(names.iter().copied()))),
            index as u16,
        );
    }

    #[inline(always)]
    fn number(&mut self, name: impl Display, most: u16, value: usize) {
        self.answer(name, || Values::Number { most }, value.min(usize::from(most)) as u16);
    }

    #[inline(always)]
    fn probability(&mut self, name: impl Display, probability: f32) {
        const STEPS: [u8; 13] = [0, 1, 3, 8, 18, 33, 50, 67, 82, 92, 97, 99, 100];
        let steps = || Values::scale(STEPS.map(|step| format!("{step}%")));
        let passed = STEPS[..STEPS.len() - 1]
            .iter()
            .take_while(|&&step| 100.0 * probability > f32::from(step));
        self.answer(name, steps, passed.count() as u16);
    }

    #[inline(always)]
    fn whether(&mut self, statement: impl Display, is_true: bool) {
        self.answer(statement, || Values::YesNo, u16::from(is_true));
    }
}

/// The values of one row, or of several end to end.
pub type Row = Vec<u16>;

impl Answers for Row {
    #[inline(always)]
    fn answer(&mut self, _subject: impl Display, _values: impl FnOnce() -> Values, value: u16) {
        self.push(value);
    }
}

/// The features of a schema.
pub type Features = Vec<Feature>;

impl Answers for Features {
    fn answer(&mut self, name: impl Display, values: impl FnOnce() -> Values, _value: u16) {
        let name = name.to_string();
        self.push(Feature::new(&name, Wording::of_name(&name), values()));
    }
}

/// Values for the commonest of some names.
pub fn frequent<S: AsRef<str>>(
    names: impl Iterator<Item = S>,
    min_count: u32,
    limit: usize,
) -> Arc<Vocabulary> {
    let names: Vec<S> = names.collect();
    let present = names.iter().map(AsRef::as_ref).filter(|name| !name.is_empty());
    Arc::new(Vocabulary::frequent(present, min_count, limit))
}

/// The value of a name, where an empty one is absent.
pub fn value(names: &Vocabulary, name: &str) -> u16 {
    if name.is_empty() { Vocabulary::ABSENT } else { names.value(name) }
}

/// Running counts of `N` kinds of unit, which give the count in any stretch at once.
pub struct Tallies<const N: usize>(Vec<[u16; N]>);

impl<const N: usize> Tallies<N> {
    pub fn new(units: impl Iterator<Item = [bool; N]>) -> Self {
        let running = units.scan([0; N], |counts, is| {
            *counts = std::array::from_fn(|kind| counts[kind] + u16::from(is[kind]));
            Some(*counts)
        });
        Self(std::iter::once([0; N]).chain(running).collect())
    }

    #[inline(always)]
    pub fn within(&self, units: std::ops::Range<usize>) -> [u16; N] {
        let (before, after) = (&self.0[units.start], &self.0[units.end]);
        std::array::from_fn(|kind| after[kind] - before[kind])
    }
}

/// Gives some features their wording.
pub fn worded(mut features: Features, catalog: &Catalog) -> Features {
    for feature in &mut features {
        feature.wording = catalog.wording(&feature.name);
    }
    features
}
