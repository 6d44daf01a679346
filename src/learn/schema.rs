//! What a classifier may ask about, and what it chooses between.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Vocabulary;

/// Names arranged in a binary tree, such as words in their clusters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hierarchy {
    /// Ordered by path, so that a branch is a run of values.
    names: Vocabulary,
    paths: Vec<String>,
    counts: Vec<u32>,
}

impl Hierarchy {
    /// From each name with its path of `0`s and `1`s, and how often it was seen.
    pub fn new(mut entries: Vec<(String, String, u32)>) -> Self {
        entries.sort_unstable_by(|a, b| (&a.1, &a.0).cmp(&(&b.1, &b.0)));
        let names = Vocabulary::values(entries.iter().map(|entry| entry.0.as_str()));
        let reserved = (0..Vocabulary::RESERVED).map(|_| (String::new(), 0));
        let listed = entries.into_iter().map(|(_, path, count)| (path, count));
        let (paths, counts) = reserved.chain(listed).take(names.len()).unzip();
        Self { names, paths, counts }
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
        let length = self.paths[first..].partition_point(|path| path.as_bytes().starts_with(prefix));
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
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Values {
    /// 1 where the feature's subject, a whole statement, is true.
    YesNo,
    /// A number from 0 up to `most`, which stands for all larger ones too. Questions are thresholds.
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

    /// A value as the end of a sentence: "the length is …".
    pub(super) fn describe(&self, value: u16) -> String {
        let Self::Scale(steps) = self else { return self.name(value) };
        match steps.name(value) {
            Self::ENDLESS => format!("more than {}", steps.name(value.saturating_sub(1))),
            Self::UNKNOWN => "unknown".to_owned(),
            end => format!("up to {end}"),
        }
    }

    pub(super) fn is_ordered(&self) -> bool {
        matches!(self, Self::YesNo | Self::Number { .. } | Self::Scale(_))
    }

    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scale(a), Self::Scale(b)) | (Self::Set(a), Self::Set(b)) => Arc::ptr_eq(a, b),
            (Self::Hierarchy(a), Self::Hierarchy(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// One thing that can be asked about an event.
#[derive(Clone, Debug)]
pub struct Feature {
    /// The start of a sentence that a question completes: "the tag of the next word".
    pub subject: String,
    pub values: Values,
}

impl Feature {
    pub fn new(subject: impl Into<String>, values: Values) -> Self {
        Self { subject: subject.into(), values }
    }

    /// Says that the feature has a value.
    pub fn statement(&self, value: u16) -> String {
        match (&self.values, value) {
            (Values::YesNo, 0) => format!("it is not so that {}", self.subject),
            (Values::YesNo, _) => self.subject.clone(),
            (values, _) => format!("{} is {}", self.subject, values.describe(value)),
        }
    }
}

/// The features of an event, in the order of its row, and the classes to choose between.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "StoredSchema", try_from = "StoredSchema")]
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

    /// Whether this has the other's features and classes, perhaps with more names at the end of each.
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

/// Features that share a vocabulary store it once.
#[derive(Serialize, Deserialize)]
struct StoredSchema {
    values: Vec<Values>,
    features: Vec<(String, usize)>,
    classes: Arc<Vocabulary>,
}

impl From<Schema> for StoredSchema {
    fn from(schema: Schema) -> Self {
        let mut values = Vec::<Values>::new();
        let features = schema.features.into_iter().map(|feature| {
            let known = values.iter().position(|known| known.is_same(&feature.values));
            let place = known.unwrap_or(values.len());
            values.extend(known.is_none().then_some(feature.values));
            (feature.subject, place)
        });
        let features = features.collect();
        Self { values, features, classes: schema.classes }
    }
}

impl TryFrom<StoredSchema> for Schema {
    type Error = &'static str;

    fn try_from(stored: StoredSchema) -> Result<Self, Self::Error> {
        let features = stored.features.into_iter().map(|(subject, place)| {
            Ok(Feature {
                subject,
                values: stored.values.get(place).ok_or("a feature has no values")?.clone(),
            })
        });
        Ok(Self { features: features.collect::<Result<_, Self::Error>>()?, classes: stored.classes })
    }
}
