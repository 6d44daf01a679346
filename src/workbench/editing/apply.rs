//! Finding what the cursor would edit, and making the edit.

use std::rc::Rc;
use std::sync::Arc;

use crate::treebank::dependency::UnitKind;
use crate::treebank::edit::{Edit, UdEdit, Version};
use crate::treebank::{DependencyGraph, NodeId, PhraseTree};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::events::{Correction, Event};
use crate::workbench::item;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::popup::{Action, Entry, Popups, Prompt};
use crate::workbench::review::verdicts::record_version;

/// What an edit would change, after bringing the cursor over from the predicted pane.
pub fn editable(compare: &mut Compare) -> Result<Version, Problem> {
    if compare.pane == Pane::Other && !compare.starts_from_parse {
        let twin = compare
            .twin()
            .ok_or("Edits go to the left tree; t takes this subtree there, tab goes there")?;
        let anchor =
            compare.anchor.and_then(|anchor| compare.diff.twins[Pane::Other as usize][anchor]);
        compare.put_cursor(Pane::Own, twin);
        compare.anchor = anchor;
    }
    Some(compare.working()?)
        .filter(|working| item::count(&working.annotation) > 0)
        .ok_or_else(|| "This sentence has no words".into())
}

/// The tree to edit, and the node under the cursor.
pub fn editable_node(compare: &mut Compare) -> Result<(PhraseTree, NodeId), Problem> {
    let Version { annotation, item } = editable(compare)?;
    Ok((annotation.phrases().ok_or("There are no phrases here")?.clone(), NodeId::new(item)))
}

/// The graph to edit, and the unit under the cursor.
pub fn editable_unit(compare: &mut Compare) -> Result<(DependencyGraph, usize), Problem> {
    let Version { annotation, item } = editable(compare)?;
    Ok((annotation.dependencies().ok_or("There are no dependencies here")?.clone(), item))
}

/// The same, for what only CoNLL-U has.
pub fn editable_word(compare: &mut Compare) -> Result<(DependencyGraph, usize), Problem> {
    let found = Some(editable_unit(compare)?).filter(|(graph, _)| graph.kind() == UnitKind::Word);
    found.ok_or_else(|| "That is for CoNLL-U, and these are bunsetsu".into())
}

/// An entry of a list that makes an edit of CoNLL-U.
pub fn ud_entry(text: impl Into<String>, detail: impl Into<String>, edit: UdEdit) -> Entry {
    Entry::new(text, detail, Action::Edit(Edit::Ud(edit)))
}

/// An entry of a list that asks for some text first.
pub fn asking_entry(text: impl Into<String>, detail: impl Into<String>, prompt: Prompt) -> Entry {
    Entry::new(text, detail, Action::Run(Call::with(Popups::ask, prompt)))
}

/// A prompt whose answer makes an edit of CoNLL-U.
pub fn ud_prompt(title: impl Into<String>, edit: impl Fn(String) -> UdEdit + 'static) -> Prompt {
    Prompt::new(title, move |text| Call::with(make_edit, Edit::Ud(edit(text))))
}

/// Makes an edit and journals it.
pub fn make_edit(compare: &Compare, agenda: &mut Agenda, edit: Edit) -> Outcome {
    let change = edit.apply(compare.working()?)?;
    record_edit(agenda, change.after.clone());
    agenda.emit(Event::Corrected(Rc::new(Correction { edit, change })));
    Ok(())
}

pub fn record_edit(agenda: &mut Agenda, version: Version) {
    agenda.then_with(record_version, ("an edit", version));
}

/// Copies the predicted subtree, tag or head under the cursor into the treebank's analysis.
pub fn take_predicted(compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    if compare.starts_from_parse {
        return Err("This is the prediction itself; a accepts it".into());
    }
    let source =
        Arc::clone(compare.shown(Pane::Other).ok_or("There is no prediction to take from")?);
    let item = compare.cursor_in(Pane::Other).unwrap_or(0);
    let own = compare.cursor_in(Pane::Own).unwrap_or(0);
    compare.put_cursor(Pane::Own, own);
    // An empty node comes with the phrase that holds it.
    let holder =
        source.phrases().filter(|_| item::span(&source, item).is_empty()).and_then(|tree| {
            tree.ancestors(NodeId::new(item)).find(|&above| !tree.span(above).is_empty())
        });
    let taken = item::describe(&source, holder.map_or(item, NodeId::index));
    make_edit(compare, agenda, Edit::Take { source, item })?;
    // A warning about the edit matters more.
    agenda.then(move |notices: &mut Notices| match notices.shown() {
        None => notices.say(format!("Took {taken}")),
        Some(_) => Ok(()),
    });
    Ok(())
}
