//! Editing a word's columns, with completion from the treebank.

use super::apply::{asking_entry, editable_unit, editable_word, make_edit, ud_entry, ud_prompt};
use super::inventory::Inventory;
use super::word_counts::{Counted, start_of};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::attributes::{items, name, with, without};
use crate::treebank::dependency::{Column, Row, Token};
use crate::treebank::edit::{Edit, UdEdit};
use crate::validation::UNIVERSAL_TAGS;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Entry, Picker, Popups, Prompt};
use crate::workbench::wording::thousands;

pub(super) fn seen(count: usize) -> String {
    if count == 0 { String::new() } else { format!("{} seen", thousands(count)) }
}

/// Keeps the first of the entries that read the same.
pub(super) fn distinct(entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
    let mut texts = rustc_hash::FxHashSet::default();
    entries.filter(|entry| texts.insert(entry.text.clone())).collect()
}

/// An entry that asks for one column of a multiword token or an empty node.
pub(super) fn field_entry(graph: &DependencyGraph, row: Row, column: Column) -> Entry {
    let [form, value] = [Column::Form, column].map(|own| graph.field(row, own).unwrap_or_default());
    let title = format!("{} of {form}", column.name());
    let prompt = ud_prompt(&title, move |value| UdEdit::SetField { row, column, value });
    asking_entry(title, value, prompt.holding(value))
}

pub fn edit_column(compare: &mut Compare, popups: &mut Popups) -> Outcome {
    let (graph, unit) = editable_unit(compare)?;
    let mut entries = Vec::new();
    for (token, Token { form, .. }) in graph.units()[unit].tokens.iter().enumerate() {
        for &column in Column::all(graph.kind()) {
            let value = graph.column(unit, token, column).unwrap_or_default();
            let title = format!("{} of {form}", column.name());
            let set =
                move |value| Call::with(make_edit, Edit::SetColumn { unit, token, column, value });
            entries.push(asking_entry(&title, value, Prompt::new(&title, set).holding(value)));
        }
    }
    popups.pick(Picker::new("Edit a column", entries).docked())
}

/// Lists values for a column of the word under the cursor, and takes any that is typed.
fn value_picker(
    graph: &DependencyGraph,
    word: usize,
    column: Column,
    values: Vec<(&str, usize)>,
) -> (Picker, impl Fn(&str) -> Entry + 'static) {
    let entry = move |value: &str, detail: String| {
        ud_entry(
            value,
            detail,
            UdEdit::SetField { row: Row::Word(word), column, value: value.to_owned() },
        )
    };
    let present = graph.column(word, 0, column).unwrap_or_default();
    let others = values.into_iter().filter(|own| own.0 != present);
    let title = format!("{} of {}, now {present}", column.name(), graph.units()[word].text());
    let picker =
        Picker::new(title, distinct(others.map(|(value, count)| entry(value, seen(count)))));
    (picker.docked(), move |value: &str| entry(value, "new".to_owned()))
}

pub fn pick_tag(compare: &mut Compare, inventory: &Inventory, popups: &mut Popups) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    let mut tags = inventory.words.values(Counted::Tag, "");
    if tags.iter().all(|(tag, _)| UNIVERSAL_TAGS.contains(tag)) {
        tags.extend(UNIVERSAL_TAGS.map(|tag| (tag, 0)));
    }
    let (picker, typed) = value_picker(&graph, word, Column::Tag, tags);
    popups.pick(picker.numbered().or_spelled(typed))
}

pub fn pick_lemma(compare: &mut Compare, inventory: &Inventory, popups: &mut Popups) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    let form = graph.units()[word].text();
    let lower = form.to_lowercase();
    let mut lemmas = inventory.words.values(Counted::Lemma, &lower);
    lemmas.extend([(&*lower, 0), (&*form, 0)]);
    lemmas.extend(inventory.words.values(Counted::LemmaByStart, &start_of(&form)));
    let (picker, typed) = value_picker(&graph, word, Column::Lemma, lemmas);
    popups.pick(picker.completing(typed))
}

/// Lists the attributes of FEATS or MISC: the word's own to remove, and then others to add.
pub fn pick_attribute(
    compare: &mut Compare,
    inventory: &Inventory,
    popups: &mut Popups,
    column: Column,
) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    let (token, present) =
        (&graph.units()[word].tokens[0], graph.column(word, 0, column).unwrap_or_default());
    let set = move |value: String| UdEdit::SetField { row: Row::Word(word), column, value };
    let (sets, singles) = match column {
        Column::Features => (
            inventory.words.values(Counted::FeatureSet, &token.form.to_lowercase()),
            inventory.words.values(Counted::Feature, &token.tag),
        ),
        _ => (Vec::new(), inventory.words.values(Counted::Attribute, "")),
    };
    let own =
        items(present).map(|item| ud_entry(item, "remove", set(without(present, name(item)))));
    let singles = singles
        .into_iter()
        .map(|(item, count)| ud_entry(item, seen(count), set(with(present, item))));
    let sets = sets.into_iter().filter(|own| own.0 != present && own.0.contains('|'));
    let sets = sets
        .map(|(all, count)| ud_entry(all, format!("all, {}", seen(count)), set(all.to_owned())));
    let entries = distinct(own.chain(singles).chain(sets));
    let present = present.to_owned();
    let typed = move |text: &str| {
        ud_entry(text, "new", set(items(text).fold(present.clone(), |all, item| with(&all, item))))
    };
    popups.pick(
        Picker::new(format!("{} of {}", column.name(), token.form), entries)
            .docked()
            .or_typed(typed),
    )
}
