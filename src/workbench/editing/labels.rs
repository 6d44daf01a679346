//! Choosing labels, tags and relations: the model's likeliest first, then the treebank's commonest.

use super::apply::{editable, editable_node};
use super::inventory::{Inventory, Stock, without_indices};
use crate::treebank::edit::{Edit, Version};
use crate::treebank::syntax_graph::edge_label;
use crate::treebank::{Annotation, Dialect, Label, NodeId};
use crate::validation::UNIVERSAL_RELATIONS;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::explaining::replays::Replays;
use crate::workbench::item;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::predictions::Predictions;
use crate::workbench::wording::{percentage, thousands};

/// Beyond this many words, replaying a sentence to rank labels would hold up the key.
const LONGEST_RANKED: usize = 120;

/// The model's probability for each label that an item could have.
fn label_probabilities(
    compare: &Compare,
    predictions: &Predictions,
    replays: &Replays,
    Version { annotation, item }: &Version,
) -> Vec<(String, f32)> {
    let Some(model) = predictions.parser().filter(|_| !compare.is_blind) else {
        return Vec::new();
    };
    let replay = || {
        // No key waits for an encoder.
        let is_short = annotation.word_count() <= LONGEST_RANKED;
        let mut decisions = is_short.then(|| model.unadvised().explain(annotation))?;
        decisions.retain(|decision| item::of_subject(annotation, decision.subject()) == *item);
        Some(decisions)
    };
    let decisions = replays.decisions_of(annotation, *item).or_else(replay).unwrap_or_default();
    let label = item::label(annotation, *item);
    let mut explained = decisions.iter().rev().map(|decision| decision.explain());
    let found = explained.find(|explanation| {
        [label, Label::category_of(label)].contains(&&*explanation.chosen.name)
    });
    found
        .into_iter()
        .flat_map(|explanation| explanation.choices)
        .map(|choice| (choice.name, choice.probability))
        .collect()
}

/// Lists every label of a kind but the current one. `edit` makes the edit for each.
fn label_picker(
    inventory: &Inventory,
    title: String,
    stock: Stock,
    current: &str,
    probabilities: Vec<(String, f32)>,
    edit: impl Fn(String) -> Edit + 'static,
) -> Picker {
    let mut known = inventory.names(stock);
    // A new treebank has yet to use most of UD's relations.
    let is_ud = |name: &str| {
        name == "_" || name.split(':').next().is_some_and(|own| UNIVERSAL_RELATIONS.contains(&own))
    };
    if stock == Stock::Relations && known.iter().all(|(name, _)| is_ud(name)) {
        known.retain(|(name, _)| *name != "_");
        let unused =
            UNIVERSAL_RELATIONS.into_iter().filter(|own| known.iter().all(|(name, _)| name != own));
        known.extend(Vec::from_iter(unused.map(|name| (name, 0))));
    }
    let seen =
        |name: &str| known.iter().find(|&&(other, _)| other == name).map_or(0, |&(_, count)| count);
    let entry =
        |name: &str, detail: String| Entry::new(name, detail, Action::Edit(edit(name.to_owned())));
    let ranked = probabilities.iter().map(|(name, probability)| {
        entry(name, format!("{:>6} {:>8} seen", percentage(*probability), thousands(seen(name))))
    });
    let rest =
        known.iter().filter(|(name, _)| probabilities.iter().all(|(other, _)| other != name));
    let entries =
        ranked.chain(rest.map(|&(name, count)| entry(name, format!("{} seen", thousands(count)))));
    let entries = entries.filter(|entry| entry.text != current).collect();
    let typed = move |text: &str| Entry::new(text, "new", Action::Edit(edit(text.to_owned())));
    Picker::new(title, entries).docked().numbered().or_spelled(typed)
}

pub fn relabel(
    compare: &mut Compare,
    predictions: &Predictions,
    replays: &Replays,
    inventory: &Inventory,
    popups: &mut Popups,
) -> Outcome {
    let working = editable(compare)?;
    let (item, title) =
        (working.item, format!("Relabel {}", item::describe(&working.annotation, working.item)));
    let (stock, functions) = match &*working.annotation {
        Annotation::Phrases(tree) if tree.is_phrase(NodeId::new(item)) => {
            (Stock::Labels, Label::parse(tree.text(NodeId::new(item))).functions.join("-"))
        }
        Annotation::Dependencies(_) => (Stock::Relations, String::new()),
        _ => (Stock::Tags, String::new()),
    };
    let old = Label::category_of(item::label(&working.annotation, item)).to_owned();
    // Another category keeps the function tags. The same one, chosen bare, drops them.
    let relabel = move |label: String| {
        let keeps = !functions.is_empty() && label != old && Label::category_of(&label) == label;
        Edit::Relabel { item, label: if keeps { format!("{label}-{functions}") } else { label } }
    };
    let current = without_indices(item::label(&working.annotation, item));
    let probabilities = label_probabilities(compare, predictions, replays, &working);
    popups.pick(label_picker(inventory, title, stock, &current, probabilities, relabel))
}

/// Asks for the label of a new bracket around the selection.
pub fn pick_bracket_label(
    compare: &mut Compare,
    predictions: &Predictions,
    replays: &Replays,
    inventory: &Inventory,
    popups: &mut Popups,
) -> Outcome {
    let (tree, _) = editable_node(compare)?;
    let run = compare.run(&tree);
    // The model ranks the labels of a trial bracket.
    let commonest = inventory.names(Stock::Labels).first().map_or("NP", |&(name, _)| name);
    let wrapped = Edit::Wrap { run, label: commonest.to_owned() }.apply(compare.working()?)?.after;
    let has_words = wrapped.annotation.phrases().is_some() && !tree.is_leaf(run.first);
    let words = has_words.then(|| item::words(&wrapped.annotation, wrapped.item));
    let title = words.map_or("Bracket it as".to_owned(), |words| format!("Bracket “{words}” as"));
    let probabilities = label_probabilities(compare, predictions, replays, &wrapped);
    let wrap = move |label| Edit::Wrap { run, label };
    let picker = label_picker(inventory, title, Stock::Labels, "", probabilities, wrap);
    // A letter on a sister takes the bracket's edge there.
    let sisters = tree.parent(run.first).into_iter().flat_map(|parent| tree.children(parent));
    let mut ends: Vec<_> =
        sisters.filter(|&own| !run.contains(&tree, own)).map(NodeId::index).collect();
    ends.sort_by_key(|&end| (end < run.first.index(), end.abs_diff(run.first.index())));
    let widen = move |end: usize| {
        let held = if end < run.first.index() { run.last } else { run.first };
        Action::Run(Call::with(widen_bracket, (held.index(), end)))
    };
    popups.pick(match ends.is_empty() || compare.anchor.is_some() {
        true => picker,
        false => picker.pointing(ends, widen).deferring_preview(),
    })
}

fn widen_bracket(compare: &mut Compare, agenda: &mut Agenda, (anchor, end): (usize, usize)) {
    compare.put_cursor(compare.pane, anchor);
    compare.select_to(end);
    agenda.then(pick_bracket_label);
}

pub fn toggle_function(
    compare: &mut Compare,
    inventory: &Inventory,
    popups: &mut Popups,
) -> Outcome {
    let (tree, node) = editable_node(compare)?;
    let has_edges = tree.dialect() == Dialect::Negra;
    if !tree.is_phrase(node) && !has_edges {
        return Err("Put the cursor on a phrase".into());
    }
    let edge = edge_label(tree.text(node));
    let has = match has_edges {
        true => Vec::from_iter((!edge.is_empty()).then_some(edge.as_str())),
        false => Label::parse(tree.text(node)).functions,
    };
    let toggle = move |function: &str| {
        Action::Edit(Edit::ToggleFunction { node, function: function.to_owned() })
    };
    let others =
        inventory.names(Stock::Functions).into_iter().filter(|(name, _)| !has.contains(name));
    let others = others
        .map(|(name, count)| Entry::new(name, format!("{} seen", thousands(count)), toggle(name)));
    let entries =
        has.iter().map(|&name| Entry::new(name, "remove", toggle(name))).chain(others).collect();
    let what = if has_edges { "Edge label" } else { "Function tags" };
    let picker = Picker::new(format!("{what} of {}", tree.text(node)), entries);
    popups.pick(
        picker.docked().numbered().or_spelled(move |text| Entry::new(text, "new", toggle(text))),
    )
}
