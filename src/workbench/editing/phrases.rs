//! Brackets, attachments and empty nodes.

use std::sync::Arc;

use super::apply::{editable, editable_node, make_edit, record_edit};
use super::inventory::{Inventory, Stock};
use super::labels::pick_bracket_label;
use crate::formats::GraphFormat;
use crate::treebank::dependency::Head;
use crate::treebank::edit::{Edit, Run, Side, Version, crossing_targets, flat_tree};
use crate::treebank::{Annotation, Dialect, EMPTY_TAG, NodeId, PhraseTree};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::corpus::Corpus;
use crate::workbench::item;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::wording::thousands;

/// Offered where the treebank has no empty nodes yet.
const USUAL_EMPTIES: [&str; 7] =
    ["NP *", "NP *T*", "NP-SBJ *PRO*", "NP-SBJ *T*", "ADVP *T*", "WHNP 0", "-NONE- 0"];

/// The kinds of empty element that always have an antecedent.
const BOUND_EMPTIES: [&str; 4] = ["*T*", "*ICH*", "*EXP*", "*RNR*"];

/// Turns plain or tagged words into a flat tree, so that they can be bracketed.
pub fn make_bracketable(corpus: &Corpus, compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    let before = editable(compare)?;
    if before.annotation.phrases().is_some() {
        return Ok(());
    }
    if !corpus.is_raw_text(compare.sentence) || before.annotation.dependencies().is_some() {
        return Err("This file holds no phrases".into());
    }
    let tree = flat_tree(&before.annotation);
    let node = tree.children(tree.root()).nth(before.item).ok_or("This sentence has no words")?;
    let annotation = Arc::new(Annotation::Phrases(tree));
    record_edit(agenda, Version { annotation, item: node.index() });
    Ok(())
}

pub fn extend_selection(agenda: &mut Agenda, side: Side) {
    agenda.then(make_bracketable);
    agenda.then_with(select_sister, side);
}

fn select_sister(compare: &mut Compare, side: Side) -> Outcome {
    let (tree, node) = editable_node(compare)?;
    let sister = side.sister(&tree, node).ok_or("There is no sister on that side")?;
    let anchor = compare.anchor.unwrap_or(node.index());
    compare.put_cursor(compare.pane, sister.index());
    compare.anchor = Some(anchor).filter(|&anchor| anchor != sister.index());
    Ok(())
}

pub fn wrap(agenda: &mut Agenda) {
    agenda.then(make_bracketable);
    agenda.then(pick_bracket_label);
}

pub fn remove_bracket(compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    let (_, node) = editable_node(compare)?;
    make_edit(compare, agenda, Edit::Unwrap { node })
}

pub fn shift_edge(
    compare: &mut Compare,
    agenda: &mut Agenda,
    (side, outward): (Side, bool),
) -> Outcome {
    let (_, node) = editable_node(compare)?;
    make_edit(compare, agenda, Edit::ShiftEdge { node, side, outward })
}

/// Moves the cursor's node under an item, or makes that item its head.
pub fn attach_to(compare: &mut Compare, agenda: &mut Agenda, target: usize) -> Outcome {
    if compare.pane == Pane::Other && !compare.starts_from_parse {
        return Err("Edits go to the left tree".into());
    }
    let Version { annotation, item } = editable(compare)?;
    match annotation.phrases() {
        Some(tree) => make_edit(
            compare,
            agenda,
            Edit::Move { run: compare.run(tree), target: NodeId::new(target) },
        ),
        None => make_edit(compare, agenda, Edit::SetHead { unit: item, head: Head::Unit(target) }),
    }
}

pub fn move_node(compare: &mut Compare, popups: &mut Popups) -> Outcome {
    let (tree, _) = editable_node(compare)?;
    let (run, annotation) = (compare.run(&tree), compare.working()?.annotation);
    let may_cross = tree.dialect() == Dialect::Negra;
    let mut targets = if may_cross { crossing_targets(&tree, run) } else { run.targets(&tree) };
    // A modifier that is already beside a base noun phrase would only be put there again.
    let moved = |target| {
        Edit::Move { run, target }.apply(Version { annotation: Arc::clone(&annotation), item: 0 })
    };
    targets
        .retain(|&target| tree.parent(target) != tree.parent(run.first) || moved(target).is_ok());
    targets.sort_by_key(|&target| steps_between(&tree, run.first, target));
    let entry = |target: NodeId| {
        let detail = match () {
            () if tree.contains(target, run.first) => "up",
            () if target < run.first => "to the left",
            () => "to the right",
        };
        Entry::new(
            item::describe(&annotation, target.index()),
            detail,
            Action::Edit(Edit::Move { run, target }),
        )
        .at(target.index())
    };
    if targets.is_empty() {
        return Err("It cannot move without crossing other words".into());
    }
    let more = if run == Run::single(run.first) { "" } else { " and its sisters" };
    let title = format!("Move {}{more} to", item::describe(&annotation, run.first.index()));
    let picker = Picker::new(title, targets.iter().copied().map(entry).collect());
    let to = move |target| Action::Edit(Edit::Move { run, target: NodeId::new(target) });
    let items = targets.into_iter().map(NodeId::index).collect();
    popups.pick(picker.docked().pointing(items, to).deferring_preview())
}

pub fn insert_empty(
    compare: &mut Compare,
    inventory: &Inventory,
    popups: &mut Popups,
    side: Side,
) -> Outcome {
    let (tree, beside) = editable_node(compare)?;
    if tree.dialect() == Dialect::Negra {
        return Err("No empty nodes here: m crosses branches, and c adds a secondary edge".into());
    }
    let entry = move |text: &str, detail: String| {
        let (label, kind) = text.split_once(' ').unwrap_or(("NP", text));
        let is_bound = BOUND_EMPTIES.contains(&kind);
        let edit = Edit::InsertEmpty { beside, side, label: label.into(), kind: kind.into() };
        let insert = move |agenda: &mut Agenda| {
            agenda.then_with(make_edit, edit);
            if is_bound {
                agenda.then(link);
            } else {
                agenda.then(|notices: &mut Notices| notices.say("c links it to an antecedent"));
            }
        };
        Entry::new(text, detail, Action::Run(Call::new(insert)))
    };
    let seen = inventory.names(Stock::Empties);
    let is_unseen = |usual: &&str| seen.iter().all(|(name, _)| name != usual);
    let usual = USUAL_EMPTIES.into_iter().filter(is_unseen).map(|name| entry(name, String::new()));
    let known = seen.iter().map(|&(name, count)| entry(name, format!("{} seen", thousands(count))));
    let picker = Picker::new("Insert an empty node", known.chain(usual).collect());
    popups.pick(picker.docked().numbered().or_typed(move |text| entry(text, "new".to_owned())))
}

pub fn link(
    corpus: &Corpus,
    compare: &mut Compare,
    inventory: &Inventory,
    popups: &mut Popups,
) -> Outcome {
    let (tree, node) = editable_node(compare)?;
    let is_secondary = tree.dialect() == Dialect::Negra;
    let format = corpus.treebank.document(compare.sentence).format();
    if format.graph() == Some(GraphFormat::Discbracket) {
        return Err("Discbracket has no secondary edges; export --to negra first".into());
    }
    let (annotation, style) = (compare.working()?.annotation, inventory.index_style);
    let own = std::iter::once(node)
        .chain(tree.ancestors(node))
        .find(|&own| tree.is_phrase(own))
        .unwrap_or(node);
    let is_candidate = |&other: &NodeId| {
        other != own
            && item::is_stop(&tree, other)
            && (tree.is_phrase(other)
                || tree.span(other).is_empty() && tree.text(other) != EMPTY_TAG)
    };
    let mut candidates: Vec<_> = match is_secondary {
        true => crossing_targets(&tree, Run::single(node)),
        false => tree.nodes().filter(is_candidate).collect(),
    };
    candidates.retain(|&other| !is_secondary || other != tree.root());
    // A *T* most often belongs to a wh-phrase, and the others to a phrase of their own kind.
    let is_wh_trace = item::words(&annotation, node.index()).starts_with("*T*");
    candidates.sort_by_key(|&other| {
        let is_wh = is_wh_trace && tree.text(other).starts_with('W');
        (
            !is_wh,
            !is_secondary && !tree.category(other).ends_with(tree.category(own)),
            steps_between(&tree, own, other),
        )
    });
    let entry = |antecedent: NodeId| {
        Entry::new(
            item::describe(&annotation, antecedent.index()),
            "",
            Action::Edit(Edit::Link { node, antecedent, style }),
        )
        .at(antecedent.index())
    };
    let verb = if is_secondary { "Add a secondary edge from" } else { "Link" };
    let title = format!("{verb} {} to", item::describe(&annotation, node.index()));
    let picker = Picker::new(title, candidates.iter().copied().map(entry).collect());
    let to = move |at| Action::Edit(Edit::Link { node, antecedent: NodeId::new(at), style });
    popups.pick(picker.docked().pointing(candidates.into_iter().map(NodeId::index).collect(), to))
}

pub fn unlink(compare: &mut Compare, agenda: &mut Agenda) -> Outcome {
    let (_, node) = editable_node(compare)?;
    make_edit(compare, agenda, Edit::Unlink { node })
}

/// The length of the way from one node up and down to another.
fn steps_between(tree: &PhraseTree, one: NodeId, other: NodeId) -> usize {
    let below_both = |from: NodeId, to: NodeId| {
        std::iter::once(from)
            .chain(tree.ancestors(from))
            .take_while(|&above| !tree.contains(above, to))
            .count()
    };
    below_both(one, other) + below_both(other, one)
}
