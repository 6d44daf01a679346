//! Decision trees: events, questions, growing, pruning, smoothing, boosting and word clusters.
//!
//! A task describes its features in a [`Schema`], collects [`Events`], and trains a [`Classifier`].
//! Nothing here knows any linguistics.

pub mod answers;
mod asked;
mod binding;
mod boost;
mod classifier;
mod clusters;
mod contrast;
mod counterfactual;
pub mod counts;
mod decision;
mod events;
mod explanation;
mod export;
mod importance;
mod keys;
mod ledger;
mod matching;
mod probability;
mod progress;
mod question;
mod scene;
mod schema;
mod significance;
mod single;
#[cfg(test)]
mod tests;
mod view;
mod vocabulary;

pub use binding::Binding;
pub use boost::{BoostOptions, EarlyExit};
pub use classifier::Classifier;
pub use clusters::Clusters;
pub use contrast::{Contrast, Reason, Reasons, Side};
pub use decision::Decision;
pub use events::Events;
pub use explanation::{Choice, Evidence, Explanation, PrunedQuestion, Share, Step};
pub use importance::QuestionUse;
pub use keys::KeyTable;
pub use matching::{Match, Matcher, Term};
pub use probability::likeliest_among;
pub use progress::{Cancelled, Progress, Silent};
pub use question::{Question, Test, TreeNodeId};
pub use scene::{About, Issue, Role, Scene, Subject};
pub use schema::{Feature, Hierarchy, Schema, Values};
pub use single::{
    Criterion, Cut, DecisionTree, Estimate, Fit, Pruner, Pruning, Tally, TreeOptions, level_name,
};
pub use view::{NO_EFFECT, TreeView};
pub use vocabulary::Vocabulary;
