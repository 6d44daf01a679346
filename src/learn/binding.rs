//! Binds stored questions to today's features by their names, wherever those now stand in a row.

use rustc_hash::FxHashMap;

use super::question::{Branches, Question, Split, Test, TreeNodeId};
use super::schema::Feature;
use crate::stored::{self, LoadError};

/// For each feature of a stored classifier, its column in today's rows.
pub struct Binding(Vec<u16>);

impl Binding {
    /// A name that is listed twice, as a user's question file can do, is bound in order.
    pub fn new(names: &[String], features: &[Feature]) -> Result<Self, LoadError> {
        let mut columns = FxHashMap::<&str, Vec<u16>>::default();
        for (column, feature) in features.iter().enumerate().rev() {
            columns.entry(&feature.name).or_default().push(column as u16);
        }
        let bind = |name: &String| {
            let column = columns.get_mut(name.as_str()).and_then(Vec::pop);
            column.ok_or_else(|| LoadError::Unknown(format!("the feature `{name}`")))
        };
        names.iter().map(bind).collect::<Result<_, _>>().map(Self)
    }

    pub fn question(&self, stored: stored::Question) -> Result<Question, LoadError> {
        let feature = *self.0.get(usize::from(stored.feature)).ok_or(LoadError::Damaged)?;
        let test = match stored.test {
            stored::Test::Above(threshold) => Test::Above(threshold),
            stored::Test::OneOf(set) => Test::OneOf(set),
            stored::Test::Between(first, last) => Test::Between(first, last),
        };
        Ok(Question { feature, test })
    }

    pub(super) fn branches(
        &self,
        nodes: Vec<Option<stored::Split>>,
    ) -> Result<Branches, LoadError> {
        let split = |stored::Split { question, no, gain }| {
            Ok(Split { question: self.question(question)?, no: TreeNodeId::new(no as usize), gain })
        };
        let nodes = nodes.into_iter().map(|node| node.map(split).transpose());
        nodes.collect::<Result<_, _>>().map(Branches)
    }
}

impl Question {
    pub fn to_stored(&self) -> stored::Question {
        let test = match self.test.clone() {
            Test::Above(threshold) => stored::Test::Above(threshold),
            Test::OneOf(set) => stored::Test::OneOf(set),
            Test::Between(first, last) => stored::Test::Between(first, last),
        };
        stored::Question { feature: self.feature, test }
    }
}

impl Branches {
    pub fn to_stored(&self) -> Vec<Option<stored::Split>> {
        let split = |Split { question, no, gain }: &Split| stored::Split {
            question: question.to_stored(),
            no: no.index() as u32,
            gain: *gain,
        };
        self.0.iter().map(|node| node.as_ref().map(split)).collect()
    }
}
