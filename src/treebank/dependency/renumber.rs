//! Keeps heads, DEPS and empty nodes pointing at the same words when words come, go or move.

use super::surface::EmptyNode;
use super::{DependencyGraph, Head, Id, Row};

/// Ids for empty nodes that are to follow so many words each, in order.
pub(super) fn numbered(places: impl Iterator<Item = Option<usize>>) -> Vec<Option<Id>> {
    let mut last = Id::ROOT;
    let id = |place: Option<usize>| {
        let word = place?;
        last = Id { word, part: if word == last.word { last.part + 1 } else { 1 } };
        Some(last)
    };
    places.map(id).collect()
}

impl DependencyGraph {
    /// Points every link at the new `position` of its head, and moves each empty node to a new
    /// `place`, which counts the words before it. Links to what has none go, and so do such nodes.
    /// The units themselves are the caller's to move afterwards.
    pub(crate) fn renumber(
        &mut self,
        position: impl Fn(usize) -> Option<usize>,
        place: impl Fn(&EmptyNode) -> Option<usize>,
    ) {
        let ids = numbered(self.surface.empty_nodes.iter().map(place));
        self.rename(position, &ids);
    }

    /// The same, with a new id for each empty node.
    pub(super) fn rename(&mut self, position: impl Fn(usize) -> Option<usize>, ids: &[Option<Id>]) {
        for unit in &mut self.units {
            if let Head::Unit(head) = unit.head {
                unit.head = position(head).map_or(Head::Unknown, Head::Unit);
            }
        }
        let old: Vec<Id> = self.surface.empty_nodes.iter().map(|node| node.id).collect();
        let renamed = |id: Id| match id {
            Id::ROOT => Some(id),
            Id { word, part: 0 } => position(word - 1).map(Id::of_word),
            _ => ids[old.iter().position(|&own| own == id)?],
        };
        let has_extras = !self.extras.is_empty();
        for (own, row) in self.nodes() {
            if has_extras || !matches!(row, Row::Word(_)) {
                // Two words that become one must not leave it as its own head.
                let follow = |head: Id, relation: &str| {
                    let head = renamed(head).filter(|&head| Some(head) != renamed(own))?;
                    Some((head, relation.to_owned()))
                };
                self.extras_of_row(row).revise_links(follow, None);
            }
        }
        let mut ids = ids.iter();
        self.surface
            .empty_nodes
            .retain_mut(|node| ids.next().copied().flatten().map(|id| node.id = id).is_some());
        self.renumber_copies(position);
    }

    /// An empty node's MISC may name the word that it copies.
    fn renumber_copies(&mut self, position: impl Fn(usize) -> Option<usize>) {
        use super::attributes::{items, with, without};
        for misc in self.surface.empty_nodes.iter_mut().map(|node| &mut node.fields.extras.misc) {
            let copied =
                items(misc).find_map(|item| item.strip_prefix("CopyOf=")?.parse::<usize>().ok());
            match copied.and_then(|word| word.checked_sub(1)).map(&position) {
                Some(Some(word)) => *misc = with(misc, &format!("CopyOf={}", Id::of_word(word))),
                Some(None) => *misc = without(misc, "CopyOf"),
                None => {}
            }
        }
    }
}
