//! A frozen list of names, each with a small number.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::wording::Value;

const RESERVED_NAMES: [&str; 2] = ["(none)", "(other)"];

/// The classes of a decision, or the values of a feature.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    names: Vec<String>,
    /// Short names lie within the table, which spares a cache miss for each.
    ids: OnceLock<FxHashMap<CompactString, u16>>,
}

impl Vocabulary {
    /// In a vocabulary of values: there is nothing to ask about, as past the end of a sentence.
    pub const ABSENT: u16 = 0;
    /// In a vocabulary of values: any name that is not listed.
    pub const OTHER: u16 = 1;
    /// How many values come before the listed names.
    pub const RESERVED: u16 = 2;

    /// Exactly these names, in this order.
    pub fn of(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names = names.into_iter().take(usize::from(u16::MAX)).map(Into::into).collect();
        Self { names, ids: OnceLock::new() }
    }

    /// Every distinct token, commonest first, with no reserved ids. This suits classes.
    pub fn classes<'a>(tokens: impl IntoIterator<Item = &'a str>) -> Self {
        Self::of(by_frequency(tokens, 1))
    }

    /// [`Self::ABSENT`] and [`Self::OTHER`], then these names.
    pub fn values(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let reserved = RESERVED_NAMES.map(String::from);
        Self::of(reserved.into_iter().chain(names.into_iter().map(Into::into)))
    }

    /// Values for the `limit` commonest tokens among those seen `min_count` times.
    pub fn frequent<'a>(
        tokens: impl IntoIterator<Item = &'a str>,
        min_count: u32,
        limit: usize,
    ) -> Self {
        Self::values(by_frequency(tokens, min_count).take(limit))
    }

    /// The same names under the same ids, and then the tokens that were not among them, commonest
    /// first.
    pub fn extended<'a>(&self, tokens: impl IntoIterator<Item = &'a str>) -> Self {
        let new = by_frequency(tokens.into_iter().filter(|token| self.id(token).is_none()), 1);
        Self::of(self.names.iter().cloned().chain(new.map(str::to_owned)))
    }

    pub(super) fn has_other(&self) -> bool {
        self.name(Self::OTHER) == RESERVED_NAMES[usize::from(Self::OTHER)]
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn name(&self, id: u16) -> &str {
        self.names.get(usize::from(id)).map_or("?", String::as_str)
    }

    pub(super) fn said(&self, id: u16) -> Value<'_> {
        match self.name(id) {
            name if name == RESERVED_NAMES[usize::from(Self::ABSENT)] => Value::Absent,
            name if name == RESERVED_NAMES[usize::from(Self::OTHER)] => Value::Other,
            name => Value::Name(name),
        }
    }

    pub fn id(&self, name: &str) -> Option<u16> {
        self.ids
            .get_or_init(|| self.names.iter().map(CompactString::new).zip(0..u16::MAX).collect())
            .get(name)
            .copied()
    }

    /// The id of a name in a vocabulary of values, or [`Self::OTHER`].
    pub fn value(&self, name: &str) -> u16 {
        self.id(name).unwrap_or(Self::OTHER)
    }
}

fn by_frequency<'a>(
    tokens: impl IntoIterator<Item = &'a str>,
    min_count: u32,
) -> impl Iterator<Item = &'a str> {
    let mut counts = FxHashMap::<&str, u32>::default();
    for token in tokens {
        *counts.entry(token).or_default() += 1;
    }
    let mut counted: Vec<_> = counts.into_iter().filter(|&(_, count)| count >= min_count).collect();
    counted.sort_unstable_by_key(|&(token, count)| (Reverse(count), token));
    counted.into_iter().map(|(token, _)| token)
}

impl Vocabulary {
    pub fn to_stored(&self) -> Vec<String> {
        self.names.clone()
    }

    pub fn from_stored(names: Vec<String>) -> Arc<Self> {
        Arc::new(Self::of(names))
    }
}
