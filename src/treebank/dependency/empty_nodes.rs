//! Adding and removing empty nodes.

use super::renumber::numbered;
use super::surface::{EmptyNode, Fields};
use super::{DependencyGraph, GraphError, Head, Id, Row, Token};

impl DependencyGraph {
    /// Adds an empty node after so many words. It is blank, or the copy of a word as in gapping.
    ///
    /// If the word before it has `orphan` dependents, that word only stood in for the elided one.
    /// The node then takes its place in the enhanced graph.
    pub(crate) fn with_empty_node(
        &self,
        after: usize,
        copied: Option<usize>,
    ) -> Result<Self, GraphError> {
        let neighbour = after.saturating_sub(1);
        let unit = self.units.get(neighbour).ok_or(GraphError::OutOfRange)?;
        if self.units.iter().any(|unit| unit.head == Head::Unknown) {
            return Err(GraphError::Refused("give every word its head first"));
        }
        let mut graph = self.clone();
        if !self.has_enhanced() {
            graph.reconnect();
        }
        let mut fields = Fields::new(Token::blank("_"));
        if let Some(word) = copied {
            fields.token = self.fields(Row::Word(word)).ok_or(GraphError::OutOfRange)?.0.clone();
            fields.extras.misc = format!("CopyOf={}", Id::of_word(word));
        }
        let at = self.surface.empty_nodes.partition_point(|node| node.id.word <= after);
        let places = self.surface.empty_nodes[..at].iter().map(|node| Some(node.id.word));
        let id = numbered(places.chain([Some(after)])).pop().flatten().unwrap_or_default();

        let is_orphan = |word: usize| {
            self.units[word].relation == "orphan" && self.governor(word) == Some(neighbour)
        };
        let stand_in = Id::of_word(neighbour);
        let has_orphans = (0..self.units.len()).any(|word| {
            is_orphan(word) && graph.links(Row::Word(word)).any(|link| link.0 == stand_in)
        });
        fields.extras.enhanced = match unit.head.number().filter(|_| has_orphans) {
            Some(head) => format!("{head}:{}", unit.relation),
            None => format!("{stand_in}:dep"),
        };
        graph.surface.empty_nodes.insert(at, EmptyNode { id, fields });
        if has_orphans {
            graph.extras_mut(neighbour).enhanced = format!("{id}:dep");
            for word in (0..self.units.len()).filter(|&word| is_orphan(word)) {
                let others = |head: Id, relation: &str| {
                    (head != stand_in).then(|| (head, relation.to_owned()))
                };
                graph.extras_mut(word).revise_links(others, Some((id, "dep")));
            }
        }
        Ok(graph.connected_like(self))
    }

    /// The words that hung from it get the copies of their basic links.
    pub(crate) fn without_empty_node(&self, at: usize) -> Result<Self, GraphError> {
        let id = self.surface.empty_nodes.get(at).ok_or(GraphError::OutOfRange)?.id;
        let mut graph = self.clone();
        graph.renumber(Some, |node| (node.id != id).then_some(node.id.word));
        Ok(graph.connected_like(self))
    }
}
