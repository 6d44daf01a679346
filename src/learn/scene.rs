//! What a decision is about in its sentence, so that it can be told in that sentence's words.

use std::fmt;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::wording::Mention;

/// The part of a sentence that a decision is about, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    /// A node of a phrase tree, in pre-order.
    Node(usize),
    Word(usize),
    /// A unit of a dependency graph.
    Unit(usize),
}

/// What is decided about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Tag,
    Label,
    /// Where a node stands in its parent.
    Place,
    Head,
    Relation,
    /// Whether a unit begins here.
    Boundary,
    EmptyNode,
    Antecedent,
    FunctionTags,
    /// A word's FEATS.
    Features,
    Lemma,
    /// Which words a token stands for.
    Multiword,
}

/// Equal for decisions that settle the same thing, also in two analyses of one sentence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Issue {
    pub role: Role,
    /// The words or units at stake.
    pub span: Range<usize>,
    /// Whatever else tells it from the others over that span.
    pub detail: String,
}

impl Issue {
    pub fn new(role: Role, span: Range<usize>, detail: impl Into<String>) -> Self {
        Self { role, span, detail: detail.into() }
    }
}

/// Words one decision's choices and the places that its features look at.
pub trait Scene: Send + Sync + RefUnwindSafe {
    /// What a choice would mean, to follow the topic: "is an NP".
    fn outcome(&self, choice: u16, name: &str) -> String;

    /// `choice` matters only where each candidate has a row of its own.
    fn mention(&self, choice: u16, place: &str) -> Mention;

    /// A more exact statement than a feature's value can make, such as a count. It is empty if there
    /// is nothing to say of this choice.
    fn fact(&self, _choice: u16, _feature: &str) -> Option<String> {
        None
    }
}

#[derive(Clone)]
pub struct About {
    pub subject: Subject,
    pub issue: Issue,
    /// The start of a sentence: “the noodles”.
    pub topic: String,
    /// The rest of it, for the choice that the analysis made: "is an NP".
    pub outcome: String,
    /// Who gives it, if this is a second opinion on the issue: "reading from right to left".
    pub second_opinion: Option<&'static str>,
    pub scene: Arc<dyn Scene>,
}

impl fmt::Debug for About {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("About").field("issue", &self.issue).finish_non_exhaustive()
    }
}
