//! The questions of decision trees, which are most of a model.

use serde::{Deserialize, Serialize};

use super::column::Column;

#[derive(Clone, Serialize, Deserialize)]
pub enum Test {
    Above(u16),
    OneOf(Vec<u16>),
    Between(u16, u16),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Question {
    /// A place in its classifier's list of features.
    pub feature: u16,
    pub test: Test,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Split {
    pub question: Question,
    /// The node for the answer no. The node for yes is the next.
    pub no: u32,
    pub gain: f32,
}

/// The nodes of some trees. A leaf has no split.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Columns", try_from = "Columns")]
pub struct Nodes(pub Vec<Vec<Option<Split>>>);

const LEAF: u8 = 0;
const ABOVE: u8 = 1;
const ONE_OF: u8 = 2;
const BETWEEN: u8 = 3;

/// Like values stand together, where they compress best.
#[derive(Default, Serialize, Deserialize)]
struct Columns {
    /// The number of nodes in each tree.
    sizes: Column<usize>,
    /// For each node, [`LEAF`] or the kind of its test.
    kinds: Column<u8>,
    features: Column<u16>,
    /// A threshold, the two ends of a run, or the size of a set.
    operands: Column<u16>,
    /// Each member of a set, less the one before it.
    members: Column<u16>,
    /// Each split's child for no, less that of the split before it.
    children: Column<i32>,
    gains: Column<f32>,
}

impl From<Nodes> for Columns {
    fn from(Nodes(trees): Nodes) -> Self {
        let mut columns = Self { sizes: trees.iter().map(Vec::len).collect(), ..Self::default() };
        let mut last_child = 0;
        for node in trees.into_iter().flatten() {
            let Some(Split { question, no, gain }) = node else {
                columns.kinds.0.push(LEAF);
                continue;
            };
            columns.push_test(question.test);
            columns.features.0.push(question.feature);
            columns.children.0.push(no.wrapping_sub(last_child).cast_signed());
            columns.gains.0.push(gain);
            last_child = no;
        }
        columns
    }
}

impl Columns {
    fn push_test(&mut self, test: Test) {
        match test {
            Test::Above(threshold) => {
                self.kinds.0.push(ABOVE);
                self.operands.0.push(threshold);
            }
            Test::Between(first, last) => {
                self.kinds.0.push(BETWEEN);
                self.operands.0.extend([first, last]);
            }
            Test::OneOf(set) => {
                self.kinds.0.push(ONE_OF);
                self.operands.0.push(set.len() as u16);
                let earlier = std::iter::once(&0).chain(&set);
                let gaps = set.iter().zip(earlier).map(|(&own, &before)| own.wrapping_sub(before));
                self.members.0.extend(gaps);
            }
        }
    }

    /// `None` if a column ends too soon.
    fn into_nodes(self) -> Option<Nodes> {
        let mut kinds = self.kinds.0.as_slice();
        let mut members = self.members.0.as_slice();
        let mut operands = self.operands.0.into_iter();
        let mut splits = self.features.0.into_iter().zip(self.children.0).zip(self.gains.0);
        let mut no = 0_u32;
        let mut trees = Vec::with_capacity(self.sizes.0.len());
        for size in self.sizes.0 {
            let kinds = kinds.split_off(..size)?;
            let mut nodes = Vec::with_capacity(size);
            for &kind in kinds {
                let test = match kind {
                    LEAF => {
                        nodes.push(None);
                        continue;
                    }
                    ABOVE => Test::Above(operands.next()?),
                    BETWEEN => Test::Between(operands.next()?, operands.next()?),
                    ONE_OF => {
                        Test::OneOf(running_sums(members.split_off(..operands.next()?.into())?))
                    }
                    _ => return None,
                };
                let ((feature, step), gain) = splits.next()?;
                no = no.wrapping_add_signed(step);
                nodes.push(Some(Split { question: Question { feature, test }, no, gain }));
            }
            trees.push(nodes);
        }
        Some(Nodes(trees))
    }
}

fn running_sums(gaps: &[u16]) -> Vec<u16> {
    let mut sum = 0_u16;
    let sums = gaps.iter().map(|&gap| {
        sum = sum.wrapping_add(gap);
        sum
    });
    sums.collect()
}

impl TryFrom<Columns> for Nodes {
    type Error = &'static str;

    fn try_from(columns: Columns) -> Result<Self, Self::Error> {
        columns.into_nodes().ok_or("the columns of a tree do not fit together")
    }
}
