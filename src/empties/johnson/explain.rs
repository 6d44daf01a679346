//! Replays the matching, to say which pattern made an empty node and why the others did not.

use super::Johnson;
use super::extract::extract;
use super::index::{LocalTrees, Placement};
use crate::empties::account::{Account, Contender, Fate, Occurrence, antecedent_within};
use crate::empties::gaps::{Gap, Stripped};
use crate::empties::nodes;
use crate::empties::pattern::subtree_len;
use crate::treebank::NodeId;

impl Johnson {
    pub fn accounts(&self, tree: &Stripped<'_>) -> Vec<Account> {
        let placements = self.place(&tree.bare);
        let untouched = LocalTrees::new(&tree.bare, &self.verbs);
        let extracted = extract(tree, &self.verbs);
        let links = nodes::links(tree.full);
        let account = |gap: &Gap| {
            // A gold node may have no placement. Its pattern is then the one that training would
            // extract.
            let applied = placements.iter().find(|placement| self.inserts(placement, gap));
            let fallback = extracted.iter().find(|pattern| pattern.nodes.contains(&gap.top));
            let root = applied
                .map(Placement::root)
                .or(fallback.map(|pattern| tree.in_bare(pattern.nodes[0])));
            let root = root.unwrap_or(gap.slot.phrase);
            let mut rivals = self.contenders(&untouched, &placements, root);
            let own = rivals.iter().position(|rival| match (applied, rival.pattern) {
                (None, Some(id)) => {
                    fallback.is_some_and(|pattern| pattern.parts == self.patterns[id].parts)
                }
                _ => rival.fate == Fate::Applied,
            });
            let own = own.map(|at| rivals.remove(at));
            // Shallower patterns that would have filled the same phrase lost too.
            let between =
                std::iter::once(gap.slot.phrase).chain(tree.bare.ancestors(gap.slot.phrase));
            for node in between.take_while(|&node| node != root) {
                let lower = self.contenders(&untouched, &placements, node).into_iter();
                rivals.extend(lower.filter(|rival| {
                    let placed = rival
                        .pattern
                        .map(|id| Placement::new(&self.patterns, id, &tree.bare, node));
                    placed.is_some_and(|placed| {
                        placed.inserted.iter().any(|(_, slot)| slot.phrase == gap.slot.phrase)
                    })
                }));
            }
            let matched = match applied {
                Some(placement) => covered(tree, placement, true),
                None => fallback.map_or(Vec::new(), |pattern| pattern.nodes.clone()),
            };
            Account {
                node: gap.top,
                own,
                matched,
                antecedent: antecedent_within(tree.full, &links, gap.top),
                rivals,
            }
        };
        tree.gaps.iter().map(account).collect()
    }

    fn inserts(&self, placement: &Placement, gap: &Gap) -> bool {
        let parts = &self.patterns[placement.pattern].parts;
        placement.inserted.iter().any(|&(at, slot)| {
            let labels = parts[at..at + subtree_len(&parts[at..])].iter().map(|part| &part.label);
            slot == gap.slot && labels.eq(gap.parts.iter().map(|part| &part.label))
        })
    }

    /// Every pattern that matches the bare tree at a node, and what became of it.
    fn contenders(
        &self,
        untouched: &LocalTrees<'_>,
        placements: &[Placement],
        node: NodeId,
    ) -> Vec<Contender> {
        let mut locals = untouched.clone();
        let earlier = placements.iter().filter(|placement| placement.root() < node);
        earlier
            .flat_map(|placement| &placement.inserted)
            .for_each(|(_, slot)| locals.block(slot.phrase));
        let open: Vec<_> = self.index().matching(&locals, node).collect();
        let contender = |id: usize| {
            let fate = match open.iter().position(|&other| other == id) {
                _ if !self.patterns[id].kept => Fate::Discarded,
                Some(0) => Fate::Applied,
                Some(_) => Fate::Outranked(self.ranking),
                None => Fate::Blocked,
            };
            Contender { pattern: Some(id), fate, probability: self.patterns[id].success() as f32 }
        };
        self.index().matching(untouched, node).map(contender).collect()
    }

    pub fn occurrences(&self, pattern: usize, gold: &Stripped<'_>) -> Vec<Occurrence> {
        let mut occurrences = Vec::new();
        self.match_gold(gold, |matching, node, right| {
            if matching == pattern {
                let is_right =
                    right.is_some_and(|right| right.parts == self.patterns[pattern].parts);
                let placement = Placement::new(&self.patterns, pattern, &gold.bare, node);
                occurrences
                    .push(Occurrence { matched: covered(gold, &placement, is_right), is_right });
            }
        });
        occurrences
    }
}

fn covered(tree: &Stripped<'_>, placement: &Placement, with_empties: bool) -> Vec<NodeId> {
    let gaps = placement
        .inserted
        .iter()
        .filter(|_| with_empties)
        .flat_map(|&(_, slot)| tree.gaps_at(slot));
    let matched = placement.matched.iter().map(|&(_, node)| tree.origin(node));
    let mut nodes: Vec<_> =
        matched.chain(gaps.flat_map(|gap| tree.full.subtree(gap.top))).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
