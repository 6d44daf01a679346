//! Edits to dependencies.

use std::ops::Range;

use super::Edit;
use super::refusal::{Refusal, refuse};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::comments::Comments;
use crate::treebank::dependency::{Column, GraphError, Id, Row, Token, UnitKind};

/// The edits that only CoNLL-U has. Tokens and empty nodes go by their positions in their lists.
#[derive(Clone, Debug, PartialEq)]
pub enum UdEdit {
    SetField {
        row: Row,
        column: Column,
        value: String,
    },
    /// Adds a word at a position, beside the word that it then depends on.
    InsertWord {
        position: usize,
        neighbour: usize,
        form: String,
    },
    DeleteWord(usize),
    ToggleSpace(usize),
    /// Makes a word the multiword token of some new ones.
    Expand {
        word: usize,
        words: Vec<Token>,
    },
    /// Gives some words a multiword token.
    Group {
        words: Range<usize>,
        form: String,
    },
    Ungroup(usize),
    /// Makes one word of a multiword token.
    Fuse(usize),
    AddEmptyNode {
        after: usize,
        copied: Option<usize>,
    },
    RemoveEmptyNode(usize),
    ToggleLink {
        row: Row,
        head: Id,
        relation: String,
    },
    SetComments(Comments),
}

impl UdEdit {
    fn apply(&self, graph: &DependencyGraph) -> Result<DependencyGraph, GraphError> {
        match *self {
            Self::SetField { row, column, ref value } => {
                graph.with_field(row, column, value.trim())
            }
            Self::InsertWord { position, neighbour, ref form } => {
                graph.with_word(position, neighbour, form.trim())
            }
            Self::DeleteWord(word) => graph.without_word(word),
            Self::ToggleSpace(word) => Ok(graph.with_space_toggled(word)),
            Self::Expand { word, ref words } => graph.with_expansion(word, words),
            Self::Group { ref words, ref form } => graph.with_multiword(words.clone(), form.trim()),
            Self::Ungroup(token) => graph.without_multiword(token),
            Self::Fuse(token) => graph.with_multiword_fused(token),
            Self::AddEmptyNode { after, copied } => graph.with_empty_node(after, copied),
            Self::RemoveEmptyNode(node) => graph.without_empty_node(node),
            Self::ToggleLink { row, head, ref relation } => {
                graph.with_link_toggled(row, head, relation)
            }
            Self::SetComments(ref comments) => Ok(graph.clone().with_comments(comments.clone())),
        }
    }
}

pub(super) fn apply(
    edit: &Edit,
    graph: &DependencyGraph,
    cursor: usize,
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
            (graph.with_forms(item, &text.split_ascii_whitespace().collect::<Vec<_>>()), item)
        }
        Edit::Ud(ref edit) if graph.kind() == UnitKind::Word => match *edit {
            UdEdit::InsertWord { position, .. } => (edit.apply(graph), position),
            _ => (edit.apply(graph), cursor),
        },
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
    let graph = changed.or_else(|error| refuse(error.to_string()))?;
    let unit = unit.min(graph.units().len().saturating_sub(1));
    Ok((graph, unit))
}
