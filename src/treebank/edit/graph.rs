//! Edits to dependencies.

use super::Edit;
use super::refusal::{Refusal, refuse};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Column, UnitKind};

pub(super) fn apply(
    edit: &Edit,
    graph: &DependencyGraph,
) -> Result<(DependencyGraph, usize), Refusal> {
    let (changed, unit) = match *edit {
        Edit::Relabel { item, ref label } => {
            (graph.with_column(item, 0, Column::Relation, label.trim_ascii()), item)
        }
        Edit::SetHead { unit, head } => (graph.with_head(unit, head), unit),
        Edit::SetColumn { unit, token, column, ref value } => {
            (graph.with_column(unit, token, column, value.trim_ascii()), unit)
        }
        Edit::Respell { item, ref text } if graph.kind() == UnitKind::Word => {
            (graph.with_forms(item, 0, &text.split_ascii_whitespace().collect::<Vec<_>>()), item)
        }
        Edit::Split { unit, token } => (graph.with_split(unit, token), unit),
        Edit::Join { item } => (graph.with_join(item), item),
        Edit::Take { ref source, item } => {
            let units = source.dependencies().map(DependencyGraph::units);
            let Some(theirs) = units
                .filter(|units| units.len() == graph.units().len())
                .and_then(|units| units.get(item))
            else {
                return refuse("the two analyses have different units");
            };
            let mut taken = graph.with_head(item, theirs.head);
            let tag = theirs
                .tokens
                .first()
                .filter(|_| graph.kind() == UnitKind::Word)
                .map(|token| &*token.tag);
            for (column, value) in [(Column::Relation, &*theirs.relation)]
                .into_iter()
                .chain(tag.map(|tag| (Column::Tag, tag)))
            {
                taken = taken.and_then(|graph| graph.with_column(item, 0, column, value));
            }
            (taken, item)
        }
        _ => return refuse("that edit is not for dependencies"),
    };
    changed.map(|graph| (graph, unit)).or_else(|error| refuse(error.to_string()))
}
