//! Binary questions, and the branching that every kind of tree shares.

use serde::{Deserialize, Serialize};

use super::{Schema, Values, Vocabulary};

/// The values for which a question's answer is yes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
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
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Question {
    pub feature: u16,
    pub test: Test,
}

/// How many members of a set a question names before it counts the rest.
const NAMED: usize = 6;

impl Question {
    pub fn answer(&self, row: &[u16]) -> bool {
        self.test.passes(row[usize::from(self.feature)])
    }

    /// The question as a sentence. A long set is cut short, but `given` is named if it is in it.
    pub fn describe(&self, schema: &Schema, given: Option<u16>) -> String {
        let feature = &schema.features[usize::from(self.feature)];
        let (subject, values) = (&feature.subject, &feature.values);
        match (&self.test, values) {
            (Test::Above(_), Values::YesNo) => format!("{subject}?"),
            (Test::Above(threshold), Values::Scale(steps)) => match steps.name(*threshold) {
                Values::UNKNOWN => format!("{subject} is known?"),
                end => format!("{subject} is more than {end}?"),
            },
            (Test::Above(threshold), _) => format!("{subject} is more than {}?", values.name(*threshold)),
            (Test::OneOf(set), _) if set.len() == 1 => format!("{subject} is {}?", values.name(set[0])),
            (Test::OneOf(set), _) => {
                let mut named = set[..set.len().min(NAMED)].to_vec();
                if let Some(given) = given.filter(|given| set.contains(given) && !named.contains(given)) {
                    named[NAMED - 1] = given;
                }
                let names: Vec<_> = named.iter().map(|&value| values.name(value)).collect();
                let separator = if names.iter().any(|name| name.contains(' ')) { "; " } else { " " };
                match set.len() - named.len() {
                    0 => format!("{subject} is one of {}?", names.join(separator)),
                    rest => format!("{subject} is one of {} and {rest} more?", names.join(separator)),
                }
            }
            (&Test::Between(first, last), Values::Hierarchy(hierarchy))
                if first < last && first >= Vocabulary::RESERVED =>
            {
                let bits =
                    String::from_utf8_lossy(&hierarchy.path(first)[..hierarchy.shared_bits(first, last)]);
                let words = hierarchy.commonest(first, last);
                let more = if words.len() > 3 { " …" } else { "" };
                format!("{subject} is in cluster {bits} ({}{more})?", words[..words.len().min(3)].join(", "))
            }
            (Test::Between(first, _), _) => format!("{subject} is {}?", values.name(*first)),
        }
    }
}

/// A node of a decision tree. A child always comes after its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
            let [old, new] = [old, new].map(|schema| &schema.features[usize::from(*feature)].values);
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
                    child > node && child < self.len() && !std::mem::replace(&mut has_parent[child], true)
                })
        });
        sound && has_parent.iter().filter(|&&has| !has).count() == 1
    }
}
