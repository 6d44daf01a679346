//! Splitting a sentence of dependencies in two, and joining two into one.

use std::ops::Range;

use super::renumber::numbered;
use super::surface::EmptyNode;
use super::{DependencyGraph, Extras, Head, Row, Unit, UnitKind};

impl DependencyGraph {
    /// The sentences before a word or morpheme and from it on. There must be some of each.
    pub(crate) fn split_at(&self, token: usize) -> [Self; 2] {
        let (mut unit, mut within) = (0, token);
        while let Some(rest) = within.checked_sub(self.units[unit].tokens.len()) {
            (unit, within) = (unit + 1, rest);
        }
        match self.with_split(unit, within) {
            Ok(mut split) => {
                if self.units[unit].head == Head::Unknown {
                    split.units[unit].head = Head::Unknown;
                }
                split.split_at(token)
            }
            Err(_) => [0..unit, unit..self.units.len()].map(|units| self.part(units)),
        }
    }

    /// Some units as a sentence. Its root is its highest word or last bunsetsu, which takes in the
    /// links that led outside.
    fn part(&self, units: Range<usize>) -> Self {
        let leaves = |&unit: &usize| match self.units[unit].head {
            Head::Unit(head) => !units.contains(&head),
            head => head == Head::Root,
        };
        let root = match self.kind {
            UnitKind::Word => {
                units.clone().filter(leaves).min_by_key(|&unit| self.ancestors(unit).count())
            }
            UnitKind::Bunsetsu => units.clone().rfind(leaves),
        };
        let mut part = self.clone();
        for unit in units.clone().filter(leaves) {
            part.units[unit].head =
                root.filter(|&root| root != unit).map_or(Head::Root, Head::Unit);
        }
        if let Some(root) = root {
            part.units[root].relation =
                if self.kind == UnitKind::Word { "root" } else { "D" }.to_owned();
        }
        part.follow_in_enhanced(self);
        let place =
            |node: &EmptyNode| self.goes_with(node, &units).then(|| node.id.word - units.start);
        part.renumber(|old| units.contains(&old).then(|| old - units.start), place);
        part.units = part.units.drain(units.clone()).collect();
        part.extras = part.extras.into_iter().take(units.end).skip(units.start).collect();
        let moved = |before: usize| before.clamp(units.start, units.end) - units.start;
        part.move_multiwords(moved, moved);
        part.surface.context.opens_paragraph &= units.start == 0;
        part.connected_like(self)
    }

    /// Whether an empty node belongs to one of two parts. Where they meet, it goes with the first
    /// unless only the second has words that depend on it.
    fn goes_with(&self, node: &EmptyNode, part: &Range<usize>) -> bool {
        let border = if part.start == 0 { part.end } else { part.start };
        let depends = |word: usize| self.links(Row::Word(word)).any(|link| link.0 == node.id);
        let is_in_second = match node.id.word == border {
            true => {
                (0..self.units.len()).find(|&word| depends(word)).is_some_and(|word| word >= border)
            }
            false => node.id.word > border,
        };
        is_in_second == (part.start > 0)
    }

    /// Both sentences as one, unless their units differ in kind. The first root of words stays the
    /// root, and the last of bunsetsu.
    pub(crate) fn followed_by(&self, second: &Self) -> Option<Self> {
        if self.kind != second.kind {
            return None;
        }
        let (mut joined, mut second, offset) = (self.clone(), second.clone(), self.units.len());
        if let (
            [first @ Unit { head: Head::Unknown, .. }],
            [Unit { head: Head::Unknown, tokens, .. }],
        ) = (&mut joined.units[..], &mut second.units[..])
            && self.kind == UnitKind::Bunsetsu
        {
            // Morphemes that nothing has chunked stay one unit.
            first.tokens.append(tokens);
            return Some(joined);
        }
        let was_whole = self.is_enhanced_whole() && second.is_enhanced_whole();
        let places = self.surface.empty_nodes.iter().map(|node| Some(node.id.word));
        let later = second.surface.empty_nodes.iter().map(|node| node.id.word.checked_add(offset));
        let ids = numbered(places.chain(later));
        second.rename(|old| old.checked_add(offset), &ids[self.surface.empty_nodes.len()..]);
        second.move_multiwords(|start| start + offset, |end| end + offset);
        joined.surface.multiwords.append(&mut second.surface.multiwords);
        joined.surface.empty_nodes.append(&mut second.surface.empty_nodes);
        if !(joined.extras.is_empty() && second.extras.is_empty()) {
            joined.extras.resize(offset, Extras::default());
            second.extras.resize(second.units.len(), Extras::default());
        }
        joined.units.append(&mut second.units);
        joined.extras.append(&mut second.extras);
        let before = joined.clone();
        let root =
            |mut units: Range<usize>| units.rfind(|&unit| before.units[unit].head == Head::Root);
        if let (Some(first), Some(second)) = (root(0..offset), root(offset..before.units.len())) {
            let (dependent, head, relation) = match self.kind {
                UnitKind::Word => (second, first, "parataxis"),
                UnitKind::Bunsetsu => (first, second, "D"),
            };
            let unit = &mut joined.units[dependent];
            (unit.head, unit.relation) = (Head::Unit(head), relation.to_owned());
        }
        joined.follow_in_enhanced(&before);
        if was_whole && joined.has_enhanced() {
            joined.reconnect();
        }
        Some(joined)
    }
}
