//! What a classifier may ask about, and what it chooses between.

use std::sync::Arc;

use super::Vocabulary;
use crate::stored::{self, Column};
use crate::wording::{Answer, Catalog, Mention, Mentions, Mood, Value, Wording};

/// Names arranged in a binary tree, such as words in their clusters.
#[derive(Clone, Debug)]
pub struct Hierarchy {
    /// Ordered by path, so that a branch is a run of values.
    names: Vocabulary,
    paths: Vec<String>,
    counts: Vec<u32>,
    /// The names that have no value of their own, in order, each with the value that it shares.
    sharing: Vec<(String, u16)>,
}

impl Hierarchy {
    /// From each name with its path of `0`s and `1`s, and how often it was seen.
    pub fn new(mut entries: Vec<(String, String, u32)>) -> Self {
        entries.sort_unstable_by(|a, b| (&a.1, &a.0).cmp(&(&b.1, &b.0)));
        let names = Vocabulary::values(entries.iter().map(|entry| entry.0.as_str()));
        let reserved = (0..Vocabulary::RESERVED).map(|_| (String::new(), 0));
        let listed = entries.into_iter().map(|(_, path, count)| (path, count));
        let (paths, counts) = reserved.chain(listed).take(names.len()).unzip();
        Self { names, paths, counts, sharing: Vec::new() }
    }

    /// Adds names that are to be taken for others, each given with the one that it is taken for.
    pub(super) fn shared<'a>(self, pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let share = |(name, host): (&str, &str)| Some((name.to_owned(), self.names.id(host)?));
        let mut sharing: Vec<_> = pairs.filter_map(share).collect();
        sharing.sort_unstable();
        Self { sharing, ..self }
    }

    /// The value of a name, be it its own or a shared one.
    pub fn id(&self, name: &str) -> Option<u16> {
        self.names.id(name).or_else(|| {
            let place = self.sharing.binary_search_by(|(other, _)| other.as_str().cmp(name));
            Some(self.sharing[place.ok()?].1)
        })
    }

    pub fn names(&self) -> &Vocabulary {
        &self.names
    }

    pub(super) fn path(&self, value: u16) -> &[u8] {
        self.paths.get(usize::from(value)).map_or(&[], String::as_bytes)
    }

    /// How many bits the paths of two values share.
    pub(super) fn shared_bits(&self, first: u16, last: u16) -> usize {
        self.path(first).iter().zip(self.path(last)).take_while(|(a, b)| a == b).count()
    }

    /// The first and last value whose path begins with `prefix`.
    pub(super) fn branch(&self, prefix: &[u8]) -> (u16, u16) {
        let first = self.paths.partition_point(|path| path.as_bytes() < prefix);
        let length =
            self.paths[first..].partition_point(|path| path.as_bytes().starts_with(prefix));
        (first as u16, (first + length.max(1) - 1) as u16)
    }

    /// The names in a run of values, commonest first.
    pub(super) fn commonest(&self, first: u16, last: u16) -> Vec<&str> {
        let mut values: Vec<u16> = (first..=last).collect();
        values.sort_by_key(|&value| std::cmp::Reverse(self.counts.get(usize::from(value))));
        values.into_iter().map(|value| self.names.name(value)).collect()
    }
}

/// The values that a feature takes. They decide which questions are tried.
#[derive(Clone, Debug)]
pub enum Values {
    /// 1 where the feature's subject, a whole statement, is true.
    YesNo,
    /// A number from 0 up to `most`, which stands for all larger ones too. Questions are
    /// thresholds.
    Number { most: u16 },
    /// Ordered steps, each named by its upper end. Questions are thresholds. The first step may be
    /// [`Self::UNKNOWN`], and the last [`Self::ENDLESS`].
    Scale(Arc<Vocabulary>),
    /// Unordered names. Questions ask about any set of them.
    Set(Arc<Vocabulary>),
    /// Names with bit strings. A single tree asks about the bits; boosted trees ask about sets.
    Hierarchy(Arc<Hierarchy>),
}

impl Values {
    /// The step of a scale for what could not be measured.
    pub const UNKNOWN: &str = "(unknown)";
    /// The step of a scale that has no upper end.
    pub const ENDLESS: &str = "any number";

    pub fn scale(upper_ends: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Scale(Arc::new(Vocabulary::of(upper_ends)))
    }

    pub fn count(&self) -> usize {
        match self {
            Self::YesNo => 2,
            Self::Number { most } => usize::from(*most) + 1,
            Self::Scale(names) | Self::Set(names) => names.len().max(1),
            Self::Hierarchy(hierarchy) => hierarchy.names.len().max(1),
        }
    }

    /// What the table of a question file calls a value.
    pub fn name(&self, value: u16) -> String {
        match self {
            Self::YesNo => (if value == 0 { "no" } else { "yes" }).to_owned(),
            Self::Number { most } if value >= *most => format!("{most} or more"),
            Self::Number { .. } => value.to_string(),
            Self::Scale(names) | Self::Set(names) => names.name(value).to_owned(),
            Self::Hierarchy(hierarchy) => hierarchy.names.name(value).to_owned(),
        }
    }

    /// A value in the terms that [`Wording`] knows.
    pub(super) fn value(&self, value: u16) -> Value<'_> {
        let range = |above: Option<String>, up_to: Option<String>| Value::Range { above, up_to };
        match self {
            Self::YesNo | Self::Number { .. } => {
                let is_last = usize::from(value) + 1 >= self.count();
                let value = value.min(self.count() as u16 - 1);
                range(
                    value.checked_sub(1).map(|below| below.to_string()),
                    (!is_last).then(|| value.to_string()),
                )
            }
            Self::Scale(steps) if steps.name(value) == Self::UNKNOWN => Value::Unknown,
            Self::Scale(steps) => {
                let end = |step: u16| {
                    Some(steps.name(step))
                        .filter(|end| ![Self::UNKNOWN, Self::ENDLESS].contains(end))
                        .map(str::to_owned)
                };
                range(value.checked_sub(1).and_then(end), end(value))
            }
            Self::Set(names) => names.said(value),
            Self::Hierarchy(hierarchy) => hierarchy.names.said(value),
        }
    }

    pub(super) fn is_ordered(&self) -> bool {
        matches!(self, Self::YesNo | Self::Number { .. } | Self::Scale(_))
    }
}

/// One thing that can be asked about an event.
#[derive(Clone, Debug)]
pub struct Feature {
    /// Stored models know the feature by this, so a feature that changes must get a new one.
    pub name: String,
    pub wording: Wording,
    pub values: Values,
}

impl Feature {
    pub fn new(name: impl Into<String>, wording: Wording, values: Values) -> Self {
        Self { name: name.into(), wording, values }
    }

    /// A feature that is worded by a catalog.
    pub fn of(catalog: &Catalog, name: &str, values: Values) -> Self {
        Self::new(name, catalog.wording(name), values)
    }

    /// States or supposes that the feature has a value.
    pub fn say(&self, value: u16, mood: Mood, mentions: Mentions) -> String {
        let answer = match self.values {
            Values::YesNo => Answer::Whether(value != 0),
            _ => Answer::one(self.values.value(value)),
        };
        self.wording.say(&answer, mood, mentions)
    }

    /// The general form of all the questions about the feature.
    pub fn describe(&self) -> String {
        self.wording.say(&Answer::Any, Mood::Question, &|_| Mention::Unknown)
    }
}

/// The features of an event, in the order of its row, and the classes to choose between.
#[derive(Clone, Debug)]
pub struct Schema {
    pub features: Vec<Feature>,
    /// Empty where the choice is between candidates, each with a row of its own.
    pub classes: Arc<Vocabulary>,
}

impl Schema {
    pub fn new(features: Vec<Feature>, classes: Arc<Vocabulary>) -> Arc<Self> {
        Arc::new(Self { features, classes })
    }

    /// For choosing among candidates.
    pub fn ranking(features: Vec<Feature>) -> Arc<Self> {
        Self::new(features, Arc::default())
    }

    /// Whether this has the other's features and classes, perhaps with more names at the end of
    /// each.
    pub(super) fn extends(&self, other: &Self) -> bool {
        let mut features = self.features.iter().zip(&other.features);
        self.features.len() == other.features.len()
            && self.classes.len() >= other.classes.len()
            && features.all(|(own, theirs)| own.values.count() >= theirs.values.count())
    }

    /// How many scores a row gets.
    pub(super) fn outputs(&self) -> usize {
        self.classes.len().max(1)
    }
}

impl Hierarchy {
    pub fn to_stored(&self) -> stored::Hierarchy {
        stored::Hierarchy {
            names: self.names.to_stored(),
            paths: self.paths.clone(),
            counts: Column(self.counts.clone()),
            sharing: self.sharing.clone(),
        }
    }

    pub fn from_stored(stored: stored::Hierarchy) -> Arc<Self> {
        let mut sharing = stored.sharing;
        sharing.retain(|&(_, value)| usize::from(value) < stored.names.len());
        Arc::new(Self {
            sharing,
            names: Vocabulary::of(stored.names),
            paths: stored.paths,
            counts: stored.counts.0,
        })
    }
}
