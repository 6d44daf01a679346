//! Decision trees: events, questions, growing, pruning, smoothing, boosting and word clusters.
//!
//! A task describes its features in a [`Schema`], collects [`Events`], and trains a [`Classifier`].
//! Nothing here knows any linguistics.

mod boost;
mod classifier;
mod clusters;
mod decision;
mod events;
mod explanation;
mod export;
mod importance;
mod keys;
mod probability;
mod progress;
mod question;
mod schema;
mod significance;
mod single;
#[cfg(test)]
mod tests;
mod view;
mod vocabulary;

pub use boost::BoostOptions;
pub use classifier::Classifier;
pub use clusters::Clusters;
pub use decision::{Decision, Subject};
pub use events::Events;
pub use explanation::{Choice, Evidence, Explanation, PrunedQuestion, Share, Step};
pub use importance::QuestionUse;
pub use keys::KeyTable;
pub use probability::likeliest_among;
pub use progress::{Cancelled, Progress, Silent};
pub use question::{Question, Test, TreeNodeId};
pub use schema::{Feature, Hierarchy, Schema, Values};
pub use single::{Criterion, Cut, DecisionTree, Estimate, Fit, Pruner, Pruning, Tally, TreeOptions};
pub use view::{NodeView, TreeView};
pub use vocabulary::Vocabulary;
