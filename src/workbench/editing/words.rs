//! Respelling, splitting, joining, inserting and deleting words, and the same for bunsetsu.

use super::apply::{editable, editable_word, make_edit, ud_prompt};
use crate::treebank::dependency::UnitKind;
use crate::treebank::dependency::comments::is_opening;
use crate::treebank::edit::{Edit, Side, UdEdit, Version};
use crate::treebank::{DependencyGraph, NodeId};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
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

pub fn insert_word(compare: &mut Compare, popups: &mut Popups, side: Side) -> Outcome {
    let (graph, neighbour) = editable_word(compare)?;
    let (place, position) =
        if side == Side::Left { ("before", neighbour) } else { ("after", neighbour + 1) };
    let title = format!("A new word {place} {}", graph.units()[neighbour].text());
    popups.ask(ud_prompt(title, move |form| UdEdit::InsertWord { position, neighbour, form }))
}

pub fn delete_word(compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    let (_, word) = editable_word(compare)?;
    make_edit(compare, agenda, Edit::Ud(UdEdit::DeleteWord(word)))
}

pub fn toggle_space(corpus: &Corpus, compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    let (token, next) = (graph.token_at(word), compare.sentence + 1);
    let next_opens = || {
        let comments = corpus.treebank.comments(next, corpus.annotation(next)?.dependencies()?);
        Some(comments.lines.iter().any(|line| is_opening(line)))
    };
    if token.has_space_after && token.words.end == graph.units().len() && next_opens() == Some(true)
    {
        return Err("A paragraph ends here, so there is a space".into());
    }
    make_edit(compare, agenda, Edit::Ud(UdEdit::ToggleSpace(word)))
}
