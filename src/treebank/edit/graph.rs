//! Edits to dependencies.

use super::{Edit, Refusal, refuse};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};

/// A field of a word, other than its head and relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Form,
    Lemma,
    Tag,
    FineTag,
    Features,
}

impl Column {
    pub const ALL: [Self; 5] = [Self::Form, Self::Lemma, Self::Tag, Self::FineTag, Self::Features];

    pub fn name(self) -> &'static str {
        match self {
            Self::Form => "FORM",
            Self::Lemma => "LEMMA",
            Self::Tag => "UPOS",
            Self::FineTag => "XPOS",
            Self::Features => "FEATS",
        }
    }

    pub fn of(self, token: &mut Token) -> &mut String {
        match self {
            Self::Form => &mut token.form,
            Self::Lemma => &mut token.lemma,
            Self::Tag => &mut token.tag,
            Self::FineTag => &mut token.fine_tag,
            Self::Features => &mut token.features,
        }
    }
}

pub(super) fn apply(edit: &Edit, graph: &DependencyGraph) -> Result<(DependencyGraph, usize), Refusal> {
    let mut units = graph.units().to_vec();
    let at = match *edit {
        Edit::Relabel { item, ref label } if item < units.len() => {
            let label = field(label)?;
            if graph.kind() == UnitKind::Bunsetsu && !matches!(label, "D" | "P" | "I" | "A") {
                return refuse("a link's type is D, P, I or A");
            }
            label.clone_into(&mut units[item].relation);
            item
        }
        Edit::SetHead { unit, head } if unit < units.len() => {
            set_head(&mut units, unit, head)?;
            unit
        }
        Edit::Take { ref source, item } if item < units.len() => {
            let source = source.dependencies().map(DependencyGraph::units);
            let Some(source) = source.filter(|source| source.len() == units.len()) else {
                return refuse("the two analyses have different units");
            };
            set_head(&mut units, item, source[item].head)?;
            units[item].relation.clone_from(&source[item].relation);
            if graph.kind() == UnitKind::Word {
                for (own, theirs) in units[item].tokens.iter_mut().zip(&source[item].tokens) {
                    own.tag.clone_from(&theirs.tag);
                }
            }
            item
        }
        Edit::SetColumn { unit, column, ref value } if unit < units.len() => {
            let [token] = &mut units[unit].tokens[..] else { return refuse("that is for single words") };
            field(value)?.clone_into(column.of(token));
            unit
        }
        _ => return refuse("that edit is not for dependencies"),
    };
    Ok((DependencyGraph::new(graph.kind(), units), at))
}

fn field(text: &str) -> Result<&str, Refusal> {
    match text.trim_ascii() {
        "" => refuse("a field cannot be empty; write _ for no value"),
        text if text.contains(char::is_control) => refuse("a field cannot hold tabs or control characters"),
        text => Ok(text),
    }
}

fn set_head(units: &mut [Unit], unit: usize, head: Head) -> Result<(), Refusal> {
    let above = |&below: &usize| match units.get(below)?.head {
        Head::Unit(above) => Some(above),
        _ => None,
    };
    if let Head::Unit(head) = head {
        if head >= units.len() {
            return refuse("there is no such head");
        }
        if std::iter::successors(Some(head), above).take(units.len()).any(|reached| reached == unit) {
            return refuse(format!("that makes a cycle: {} already depends on {}", head + 1, unit + 1));
        }
    }
    units[unit].head = head;
    Ok(())
}
