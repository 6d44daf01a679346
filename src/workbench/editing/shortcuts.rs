//! Edits that the user has bound to keys: a label, a bracket, a function tag or a Tsurgeon rule.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::apply::{editable, editable_node, make_edit};
use super::inventory::without_indices;
use super::phrases::make_bracketable;
use crate::query::Rewrite;
use crate::treebank::Annotation;
use crate::treebank::edit::Edit;
use crate::workbench::agenda::Agenda;
use crate::workbench::compare::Compare;
use crate::workbench::item;
use crate::workbench::keymap::Key;
use crate::workbench::outcome::Outcome;

/// One line of the settings, as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    label: Option<String>,
    bracket: Option<String>,
    function: Option<String>,
    pattern: Option<String>,
    rewrite: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Written")]
pub enum Shortcut {
    /// Each press gives the next of them.
    Labels(Vec<String>),
    Bracket(String),
    Function(String),
    /// With its operations as they were written.
    Rule(Arc<Rewrite>, String),
}

impl TryFrom<Written> for Shortcut {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let Written { label, bracket, function, pattern, rewrite } = written;
        match (label, bracket, function, pattern.zip(rewrite.clone()), rewrite) {
            (Some(labels), None, None, None, None) if !labels.trim().is_empty() => {
                Ok(Self::Labels(labels.split_whitespace().map(str::to_owned).collect()))
            }
            (None, Some(label), None, None, None) => Ok(Self::Bracket(label)),
            (None, None, Some(function), None, None) => Ok(Self::Function(function)),
            (None, None, None, Some((pattern, operations)), _) => {
                let rule =
                    Rewrite::parse(&pattern, &operations).map_err(|error| error.to_string())?;
                Ok(Self::Rule(Arc::new(rule), operations))
            }
            _ => Err(
                "an edit has one of label, bracket and function, or else both pattern and rewrite"
                    .into(),
            ),
        }
    }
}

impl Shortcut {
    /// A line for the help.
    pub fn help(&self) -> String {
        match self {
            Self::Labels(labels) => format!("Label it {}", labels.join(", then ")),
            Self::Bracket(label) => format!("Bracket it as {label}"),
            Self::Function(function) => format!("Add or remove the function tag {function}"),
            Self::Rule(_, operations) => format!("Rewrite it: {}", operations.replace('\n', "; ")),
        }
    }

    pub fn run(self, agenda: &mut Agenda) {
        if let Self::Bracket(_) = self {
            agenda.then(make_bracketable);
        }
        agenda.then_with(make_shortcut, self);
    }
}

fn make_shortcut(compare: &mut Compare, agenda: &mut Agenda, shortcut: Shortcut) -> Outcome {
    let edit = match shortcut {
        Shortcut::Labels(labels) => {
            let working = editable(compare)?;
            let present = without_indices(item::label(&working.annotation, working.item));
            let next = labels.iter().position(|own| *own == present).map_or(0, |at| at + 1);
            Edit::Relabel { item: working.item, label: labels[next % labels.len()].clone() }
        }
        Shortcut::Bracket(label) => {
            let (tree, _) = editable_node(compare)?;
            Edit::Wrap { run: compare.run(&tree), label }
        }
        Shortcut::Function(function) => {
            Edit::ToggleFunction { node: editable_node(compare)?.1, function }
        }
        Shortcut::Rule(rule, _) => {
            let (tree, node) = editable_node(compare)?;
            let mut upward = std::iter::once(node).chain(tree.ancestors(node));
            let after = upward.find_map(|root| rule.apply_at(&tree, root).transpose());
            let after = after.ok_or("The rule matches neither here nor at a phrase above")??;
            Edit::Replace(Arc::new(Annotation::Phrases(after)))
        }
    };
    make_edit(compare, agenda, edit)
}

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Shortcuts(BTreeMap<Key, Shortcut>);

impl Shortcuts {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Shortcut)> {
        self.0.iter().map(|(key, shortcut)| (key.0.as_str(), shortcut))
    }
}
