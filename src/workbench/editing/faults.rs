//! Finding the fault that one correction mended in other sentences.
//!
//! A fault is the same where the edit would meet the same head words under the same labels. That is
//! strict, since each place that is offered costs a key.

use std::sync::Arc;

use super::transposing::{subject, transposed};
use crate::treebank::dependency::{Head, Row};
use crate::treebank::edit::{Change, Edit, UdEdit, Version};
use crate::treebank::{Annotation, DependencyGraph, HeadTable, Label, NodeId, PhraseTree};
use crate::workbench::item;

pub struct Fault {
    edit: Edit,
    before: Arc<Annotation>,
    /// What the edit met.
    context: Vec<String>,
    /// The head word of what it is about, which rules most places out at once.
    word: String,
}

fn head_word(annotation: &Annotation, at: usize) -> String {
    match annotation.phrases() {
        Some(tree) => {
            tree.text(HeadTable::english().head_word(tree, NodeId::new(at))).to_lowercase()
        }
        None => item::words(annotation, at).to_lowercase(),
    }
}

fn context_in_tree(tree: &PhraseTree, edit: &Edit, node: NodeId) -> Vec<String> {
    let headed = |node: NodeId| {
        let head = HeadTable::english().head_word(tree, node);
        format!("{} {}", tree.category(node), tree.text(head).to_lowercase())
    };
    let mut context = Vec::from_iter(tree.parent(node).map(|own| tree.category(own).to_owned()));
    match edit {
        Edit::Wrap { run, .. } => context.extend(run.nodes(tree).map(headed)),
        Edit::Move { run, target } => context.extend(run.nodes(tree).chain([*target]).map(headed)),
        Edit::Bracket { words, .. } => {
            context.extend(tree.words().skip(words.start).take(words.len()).map(str::to_lowercase))
        }
        _ => {
            context.extend([headed(node), Label::parse(tree.text(node)).functions.join("-")]);
            let children = tree.children(node).filter(|_| tree.is_phrase(node));
            context.extend(children.map(|child| tree.category(child).to_owned()));
        }
    }
    context
}

fn context_in_graph(graph: &DependencyGraph, edit: &Edit, unit: usize) -> Option<Vec<String>> {
    let own = graph.units().get(unit)?;
    let tag = |at: usize| Some(graph.units().get(at)?.tokens.first()?.tag.to_string());
    let above = graph.ancestors(unit).next().and_then(tag).unwrap_or_default();
    Some(match *edit {
        Edit::SetHead { head: Head::Unit(head), .. } => {
            vec![own.relation.clone(), above, graph.units().get(head)?.text().to_lowercase()]
        }
        Edit::SetColumn { token, column, .. } => vec![graph.column(unit, token, column)?.into()],
        Edit::Ud(UdEdit::SetField { column, .. }) => {
            vec![graph.field(Row::Word(unit), column)?.into()]
        }
        _ => vec![tag(unit)?, own.relation.clone(), above],
    })
}

fn context(annotation: &Annotation, edit: &Edit) -> Option<Vec<String>> {
    let at = subject(edit, annotation)?;
    match annotation {
        Annotation::Phrases(tree) => Some(context_in_tree(tree, edit, NodeId::new(at))),
        Annotation::Dependencies(graph) => context_in_graph(graph, edit, at),
        _ => Some(vec![item::label(annotation, at).to_owned()]),
    }
}

impl Fault {
    /// What an edit mended, if it is of a kind that can be made elsewhere.
    pub fn mended_by(edit: &Edit, before: &Arc<Annotation>) -> Option<Self> {
        let word = head_word(before, subject(edit, before)?);
        Some(Self {
            context: context(before, edit)?,
            edit: edit.clone(),
            before: Arc::clone(before),
            word,
        })
    }

    /// The change that would mend each place of a sentence that has it, in reading order.
    pub fn places<'a>(
        &'a self,
        annotation: &'a Arc<Annotation>,
    ) -> impl Iterator<Item = Change> + 'a {
        let mended = move |item: usize| {
            let edit = transposed(&self.edit, &self.before, annotation, item)?;
            let is_same = context(annotation, &edit)? == self.context;
            let version = Version { annotation: Arc::clone(annotation), item };
            is_same.then(|| edit.apply(version).ok())?
        };
        item::stops(annotation)
            .filter(|&at| head_word(annotation, at) == self.word)
            .filter_map(mended)
    }
}
