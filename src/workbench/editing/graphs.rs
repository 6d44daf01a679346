//! Choosing heads.

use super::apply::{editable_unit, make_edit};
use crate::treebank::dependency::Head;
use crate::treebank::edit::{Edit, Side};
use crate::workbench::agenda::Agenda;
use crate::workbench::compare::Compare;
use crate::workbench::explaining::matrix::{head_at, modification_matrix};
use crate::workbench::explaining::replays::Replays;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::predictions::Predictions;
use crate::workbench::wording::percentage;

pub fn pick_head(
    compare: &mut Compare,
    predictions: &Predictions,
    replays: &Replays,
    popups: &mut Popups,
) -> Outcome {
    let (graph, unit) = editable_unit(compare)?;
    let matrix = modification_matrix(compare, predictions, replays);
    let others = (0..graph.units().len()).filter(|&other| other != unit).map(Head::Unit);
    let mut heads: Vec<_> = others
        .chain([Head::Root])
        .map(|head| (head, matrix.and_then(|matrix| matrix.probability(unit, head))))
        .collect();
    heads.sort_by(|a, b| b.1.unwrap_or(-1.0).total_cmp(&a.1.unwrap_or(-1.0)));
    let present = graph.units()[unit].head;
    // With no model's ranking to go by, the search begins where the head is now.
    let first = heads.iter().position(|&entry| entry == (present, None)).unwrap_or(0);
    let entry = |(head, probability): (Head, Option<f32>)| {
        let (text, is_below) = match head {
            Head::Unit(head) => (
                format!("{} {}", head + 1, graph.units()[head].text()),
                graph.ancestors(head).any(|above| above == unit),
            ),
            _ => ("0 root".to_owned(), false),
        };
        let detail = match probability {
            _ if is_below => "would make a cycle".to_owned(),
            _ if head == present => "as it is".to_owned(),
            Some(probability) => percentage(probability),
            None => String::new(),
        };
        let item = if let Head::Unit(head) = head { head } else { unit };
        Entry::new(text, detail, Action::Edit(Edit::SetHead { unit, head })).at(item)
    };
    let title = format!("The head of {}", graph.units()[unit].text());
    let picker = Picker::new(title, heads.into_iter().map(entry).collect());
    // As in the matrix, a word's own place stands for the root.
    let mut nearest = Vec::from_iter(0..graph.units().len());
    nearest.sort_by_key(|&other| other.abs_diff(unit));
    let to = move |at| Action::Edit(Edit::SetHead { unit, head: head_at(unit, at) });
    popups.pick(picker.docked().selecting(first).pointing(nearest, to))
}

pub fn shift_head(compare: &mut Compare, agenda: &mut Agenda, side: Side) -> Outcome {
    let (graph, unit) = editable_unit(compare)?;
    let from = if let Head::Unit(head) = graph.units()[unit].head { head } else { unit };
    let mut open = (0..graph.units().len())
        .filter(|&head| head != unit && graph.ancestors(head).all(|above| above != unit));
    let head = if side == Side::Left {
        open.rfind(|&head| head < from)
    } else {
        open.find(|&head| head > from)
    };
    make_edit(
        compare,
        agenda,
        Edit::SetHead { unit, head: Head::Unit(head.ok_or("There is no head further that way")?) },
    )
}
