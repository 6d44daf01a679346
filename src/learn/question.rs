//! Binary questions, and the branching that every kind of tree shares.

use super::{Feature, Schema, Values, Vocabulary};
use crate::wording::{Answer, Mention, Mentions, Mood, Value};

/// The values for which a question's answer is yes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Test {
    Above(u16),
    /// In ascending order. Values that training did not see here answer no.
    OneOf(Vec<u16>),
    /// A branch of a hierarchy, from its first value to its last.
    Between(u16, u16),
}

impl Test {
    pub fn passes(&self, value: u16) -> bool {
        match self {
            Self::Above(threshold) => value > *threshold,
            Self::OneOf(values) => values.binary_search(&value).is_ok(),
            Self::Between(first, last) => (*first..=*last).contains(&value),
        }
    }

    /// Calls `visit` with each value below `count` that passes.
    pub(super) fn for_each_passing(&self, count: usize, visit: impl FnMut(usize)) {
        match self {
            Self::Above(threshold) => (usize::from(*threshold) + 1..count).for_each(visit),
            Self::OneOf(values) => {
                values.iter().map(|&v| usize::from(v)).filter(|&v| v < count).for_each(visit)
            }
            Self::Between(first, last) => {
                (usize::from(*first)..count.min(usize::from(*last) + 1)).for_each(visit)
            }
        }
    }
}

/// A yes-or-no question about one feature.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Question {
    pub feature: u16,
    pub test: Test,
}

/// How many members of a set a question names before it counts the rest.
const NAMED: usize = 5;
const NAMED_IN_A_PATH: usize = 2;

impl Question {
    pub fn answer(&self, row: &[u16]) -> bool {
        self.test.passes(row[usize::from(self.feature)])
    }

    /// The question as a sentence about no sentence in particular.
    pub fn describe(&self, schema: &Schema) -> String {
        self.worded(schema, NAMED, None, &|_| Mention::Unknown)
    }

    /// The question as it was asked of one row. A set names fewer members, but the row's is one.
    pub fn ask(&self, schema: &Schema, row: &[u16], mentions: Mentions) -> String {
        self.worded(schema, NAMED_IN_A_PATH, Some(row[usize::from(self.feature)]), mentions)
    }

    fn worded(
        &self,
        schema: &Schema,
        most: usize,
        given: Option<u16>,
        mentions: Mentions,
    ) -> String {
        let Feature { wording, values, .. } = &schema.features[usize::from(self.feature)];
        let answer = match (&self.test, values) {
            (_, Values::YesNo) => Answer::Whether(true),
            (Test::Above(threshold), _) => Answer::one(match values.value(*threshold) {
                Value::Range { up_to, above } => {
                    Value::Range { above: up_to.or(above), up_to: None }
                }
                _ => Value::Known,
            }),
            (Test::OneOf(set), _) => {
                // Names come before "lacking" and "a rare word", which read best at the end.
                let mut named = set.clone();
                named.sort_by_key(|&value| {
                    (Some(value) != given, !matches!(values.value(value), Value::Name(_)))
                });
                if set.len() > most + 1 && !wording.sums_up() {
                    named.truncate(most);
                }
                named.sort_by_key(|&value| !matches!(values.value(value), Value::Name(_)));
                Answer::Among(
                    named.iter().map(|&value| values.value(value)).collect(),
                    set.len() - named.len(),
                )
            }
            (&Test::Between(first, last), Values::Hierarchy(hierarchy))
                if first < last && first >= Vocabulary::RESERVED =>
            {
                Answer::one(Value::Like(hierarchy.commonest(first, last)))
            }
            (Test::Between(first, _), _) => Answer::one(values.value(*first)),
        };
        wording.say(&answer, Mood::Question, mentions)
    }
}

/// A node of a decision tree. A child always comes after its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
pub struct TreeNodeId(u32);

impl TreeNodeId {
    pub const ROOT: Self = Self(0);

    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node's question, with its two children side by side.
#[derive(Clone, Debug)]
pub(super) struct Split {
    pub question: Question,
    pub no: TreeNodeId,
    pub gain: f32,
}

impl Split {
    pub fn child(&self, answer: bool) -> TreeNodeId {
        TreeNodeId(self.no.0 + u32::from(answer))
    }

    /// The indices of the no and yes children.
    pub fn children(&self) -> [usize; 2] {
        [self.no.index(), self.no.index() + 1]
    }
}

/// The split at each node of a tree; a leaf has none.
#[derive(Clone, Debug, Default)]
pub(super) struct Branches(pub Vec<Option<Split>>);

impl Branches {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn split(&self, node: usize) -> Option<&Split> {
        self.0[node].as_ref()
    }

    /// The inner nodes with their splits, parents first.
    pub fn splits(&self) -> impl DoubleEndedIterator<Item = (usize, &Split)> {
        self.0.iter().enumerate().filter_map(|(node, split)| Some((node, split.as_ref()?)))
    }

    /// How many questions lie above each node.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.len()];
        for (node, split) in self.splits() {
            split.children().into_iter().for_each(|child| depths[child] = depths[node] + 1);
        }
        depths
    }

    /// The nodes that a row passes through, from the root to a leaf.
    pub fn path(&self, row: &[u16]) -> impl Iterator<Item = TreeNodeId> {
        std::iter::successors(Some(TreeNodeId::ROOT), move |node| {
            self.split(node.index()).map(|split| split.child(split.question.answer(row)))
        })
    }

    /// The same tree under a schema that extends its own. A new name goes where unlisted ones did.
    pub fn extended(&self, old: &Schema, new: &Schema) -> Self {
        let mut extended = self.clone();
        for Split { question: Question { feature, test }, .. } in extended.0.iter_mut().flatten() {
            let [old, new] =
                [old, new].map(|schema| &schema.features[usize::from(*feature)].values);
            if let (Test::OneOf(set), Values::Set(names)) = (test, old)
                && names.has_other()
                && set.contains(&Vocabulary::OTHER)
            {
                set.extend(old.count() as u16..new.count() as u16);
            }
        }
        extended
    }

    /// Whether this is a tree over the schema's features, as a damaged file's might not be.
    pub fn is_sound(&self, schema: &Schema) -> bool {
        let mut has_parent = vec![false; self.len()];
        let sound = self.splits().all(|(node, split)| {
            usize::from(split.question.feature) < schema.features.len()
                && split.children().into_iter().all(|child| {
                    child > node
                        && child < self.len()
                        && !std::mem::replace(&mut has_parent[child], true)
                })
        });
        sound && has_parent.iter().filter(|&&has| !has).count() == 1
    }
}
