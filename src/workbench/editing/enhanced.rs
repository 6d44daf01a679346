//! Editing the enhanced graph: its links, and its empty nodes.

use std::rc::Rc;

use super::apply::{editable_word, ud_entry};
use super::columns::{distinct, field_entry, seen};
use super::inventory::{Inventory, Stock};
use super::word_counts::Counted;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Column, Id, Row};
use crate::treebank::edit::UdEdit;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};

/// A word or an empty node of the sentence that is being edited.
type Node = (Rc<DependencyGraph>, Row);

/// A node by its id and form, as in `5.1 rows`.
fn named(graph: &DependencyGraph, id: Id) -> String {
    let row = graph.nodes().into_iter().find(|node| node.0 == id);
    let form = row.and_then(|(_, row)| graph.field(row, Column::Form));
    format!("{id} {}", form.unwrap_or(if id == Id::ROOT { "root" } else { "?" }))
}

pub fn edit_links(compare: &mut Compare, popups: &mut Popups) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    pick_link(popups, (Rc::new(graph), Row::Word(word)))
}

/// Lists a node's enhanced links to remove, and then the heads that a new one can have.
fn pick_link(popups: &mut Popups, (graph, row): Node) -> Outcome {
    let remove = |(head, relation): (Id, &str)| {
        let text = format!("{relation} of {}", named(&graph, head));
        ud_entry(text, "remove", UdEdit::ToggleLink { row, head, relation: relation.to_owned() })
    };
    let others = graph.nodes().into_iter().filter(|node| node.1 != row);
    let heads = others.map(|(id, own)| (id, graph.field(own, Column::Form).unwrap_or_default()));
    let add = |(head, form): (Id, &str)| {
        let pick = Call::with(pick_relation, ((Rc::clone(&graph), row), head));
        Entry::new(format!("{head} {form}"), "add a link", Action::Run(pick))
    };
    let entries = graph.links(row).map(remove).chain(heads.chain([(Id::ROOT, "root")]).map(add));
    let title = format!("Enhanced heads of {}", graph.field(row, Column::Form).unwrap_or_default());
    popups.pick(Picker::new(title, entries.collect()).docked())
}

fn pick_relation(
    inventory: &Inventory,
    popups: &mut Popups,
    ((graph, row), head): (Node, Id),
) -> Outcome {
    let entry = move |relation: &str, detail: String| {
        ud_entry(relation, detail, UdEdit::ToggleLink { row, head, relation: relation.to_owned() })
    };
    let mut known = inventory.words.values(Counted::Enhanced, "");
    known.extend(inventory.names(Stock::Relations));
    // UD has `root` on every link to the root, and on no other.
    known.retain(|&(relation, _)| {
        (relation == "root") == (head == Id::ROOT)
            && graph.links(row).all(|own| own != (head, relation))
    });
    let entries = distinct(known.into_iter().map(|(relation, count)| entry(relation, seen(count))));
    let picker = Picker::new(format!("The relation to {}", named(&graph, head)), entries);
    popups.pick(picker.docked().or_typed(move |text| entry(text, "new".to_owned())))
}

/// Lists the sentence's empty nodes, and then what a new one at the cursor can be.
pub fn edit_empty_nodes(compare: &mut Compare, popups: &mut Popups) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    let graph = Rc::new(graph);
    let open = |(at, id): (usize, Id)| {
        let call = Call::with(edit_empty_node, (Rc::clone(&graph), at));
        let links = graph.field(Row::EmptyNode(at), Column::Enhanced).unwrap_or_default();
        Entry::new(format!("Edit {}", named(&graph, id)), links, Action::Run(call))
    };
    let mut entries: Vec<_> =
        graph.surface.empty_nodes.iter().map(|node| node.id).enumerate().map(open).collect();
    // The elided word is most often the one that this word is conjoined to.
    let mut copies: Vec<usize> = (0..graph.units().len()).collect();
    copies.sort_by_key(|&own| {
        (Some(own) != graph.governor(word), graph.units()[own].tokens[0].tag != "VERB")
    });
    let (form, after) = (graph.units()[word].text(), word + 1);
    entries.extend(copies.into_iter().map(|own| {
        let text = format!("Copy {} {}", own + 1, graph.units()[own].text());
        ud_entry(text, format!("after {form}"), UdEdit::AddEmptyNode { after, copied: Some(own) })
    }));
    for (side, after) in [("after", after), ("before", word)] {
        entries.push(ud_entry(
            format!("A blank one {side} {form}"),
            "",
            UdEdit::AddEmptyNode { after, copied: None },
        ));
    }
    popups.pick(Picker::new("Empty nodes", entries).docked())
}

fn edit_empty_node(popups: &mut Popups, (graph, at): (Rc<DependencyGraph>, usize)) -> Outcome {
    use Column::{Enhanced, Features, FineTag, Form, Lemma, Misc, Tag};
    let row = Row::EmptyNode(at);
    let links = Action::Run(Call::with(pick_link, (Rc::clone(&graph), row)));
    let mut entries = vec![
        Entry::new("Its heads", graph.field(row, Enhanced).unwrap_or_default(), links),
        ud_entry("Remove it", "", UdEdit::RemoveEmptyNode(at)),
    ];
    entries.extend(
        [Form, Lemma, Tag, FineTag, Features, Misc].map(|column| field_entry(&graph, row, column)),
    );
    let title = format!("The empty node {}", named(&graph, graph.surface.empty_nodes[at].id));
    popups.pick(Picker::new(title, entries).docked())
}
