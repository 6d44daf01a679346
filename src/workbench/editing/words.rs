//! Respelling, splitting and joining words and bunsetsu.

use super::apply::{editable, make_edit};
use crate::treebank::dependency::UnitKind;
use crate::treebank::edit::{Edit, Version};
use crate::treebank::{DependencyGraph, NodeId};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::item;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups, Prompt};

pub fn respell(compare: &mut Compare, popups: &mut Popups) -> Outcome {
    let Version { annotation, item } = editable(compare)?;
    let graph = annotation.dependencies();
    if let Some(graph) = graph.filter(|graph| graph.kind() == UnitKind::Bunsetsu) {
        return split_bunsetsu(popups, graph, item);
    }
    if annotation.phrases().is_some_and(|tree| tree.is_phrase(NodeId::new(item))) {
        return Err("Put the cursor on a word".into());
    }
    let respell = move |text| Call::with(make_edit, Edit::Respell { item, text });
    let prompt = Prompt::new("Respell", respell).holding(item::words(&annotation, item));
    popups.ask(prompt.advising("A space splits the word"))
}

fn split_bunsetsu(popups: &mut Popups, graph: &DependencyGraph, unit: usize) -> Outcome {
    let forms: Vec<&str> =
        graph.units()[unit].tokens.iter().map(|token| token.form.as_str()).collect();
    let entry = |token: usize| {
        let text = format!("{} | {}", forms[..token].concat(), forms[token..].concat());
        Entry::new(text, "", Action::Edit(Edit::Split { unit, token }))
    };
    if forms.len() < 2 {
        return Err("This bunsetsu is a single morpheme".into());
    }
    popups.pick(Picker::new("Split the bunsetsu", (1..forms.len()).map(entry).collect()).docked())
}

pub fn join_words(compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    let item = editable(compare)?.item;
    make_edit(compare, agenda, Edit::Join { item })
}
