//! One line of a panel.

use crate::learn::TreeNodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Choice,
    /// What a reader must know before the reasons.
    Warning,
    For,
    Against,
    Plain,
    /// Belongs to the line above.
    Item,
    Faint,
}

/// Where a line leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// A tree and a node of the decision's classifier.
    Question(usize, TreeNodeId),
    /// A place among the case's opinions.
    Opinion(usize),
    /// A place among the precedents.
    Precedent(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub kind: Kind,
    /// A word for the margin, such as the side that a reason favours.
    pub label: &'static str,
    /// A reason's strength, from 0 to 1.
    pub strength: Option<f32>,
    pub text: String,
    pub link: Option<Link>,
}

impl Line {
    pub(super) fn new(kind: Kind, label: &'static str, text: String) -> Self {
        Self { kind, label, strength: None, text, link: None }
    }

    /// Whether it starts at the edge, with no margin for a label.
    pub fn is_full_width(&self) -> bool {
        matches!(self.kind, Kind::Choice | Kind::Warning)
    }

    pub(super) fn linked(self, link: Link) -> Self {
        Self { link: Some(link), ..self }
    }
}

/// Several lines as one, to save rows.
pub(super) fn run_together(lines: &[Line]) -> Option<Line> {
    let mut all = lines.first()?.clone();
    for line in &lines[1..] {
        all.text += if line.kind == Kind::Item { " › " } else { " " };
        all.text += &line.text;
    }
    Some(all)
}
