//! The DEPS column of CoNLL-U: links such as `2:nsubj|4.1:obj`, in the order of their heads.

use super::{DependencyGraph, Extras};

/// The word of a link's head, the rest of that head if it is an empty node, and the relation.
fn parts(link: &str) -> Option<(usize, &str, &str)> {
    let (head, relation) = link.split_once(':')?;
    let (word, rest) = head.split_at(head.find('.').unwrap_or(head.len()));
    Some((word.parse().ok()?, rest, relation))
}

impl Extras {
    /// A DEPS value with its words at new positions, which count from 0. Links to words that have
    /// none go.
    pub(crate) fn renumbered(enhanced: &str, position: impl Fn(usize) -> Option<usize>) -> String {
        let link = |link: &str| match parts(link) {
            Some((word @ 1.., rest, relation)) => {
                Some(format!("{}{rest}:{relation}", position(word - 1)?.saturating_add(1)))
            }
            _ => Some(link.to_owned()),
        };
        enhanced.split('|').filter_map(link).collect::<Vec<_>>().join("|")
    }
}

impl DependencyGraph {
    pub(crate) fn without_enhanced(mut self) -> Self {
        self.extras.iter_mut().for_each(|extras| extras.enhanced.clear());
        self
    }

    /// Makes the enhanced copy of each basic link follow that link from how it is in `before`,
    /// which has the same units. The other enhanced links are the annotator's to change.
    pub(super) fn follow_in_enhanced(&mut self, before: &Self) {
        for ((old, new), extras) in before.units.iter().zip(&self.units).zip(&mut self.extras) {
            if (old.head, &old.relation) == (new.head, &new.relation) {
                continue;
            }
            let mut links: Vec<String> = extras.enhanced.split('|').map(str::to_owned).collect();
            let relations = links.iter().enumerate().filter_map(|(at, link)| match parts(link)? {
                (word, "", relation) if Some(word) == old.head.number() => Some((at, relation)),
                _ => None,
            });
            let Some((at, relation)) =
                relations.min_by_key(|(_, relation)| !relation.starts_with(&old.relation))
            else {
                continue;
            };
            // An unchanged relation keeps its refinement, as in `obl:from`.
            let relation = if old.relation == new.relation { relation } else { &new.relation };
            let followed = new.head.number().map(|head| format!("{head}:{relation}"));
            links.splice(at..=at, followed);
            links.sort_by(|a, b| parts(a).cmp(&parts(b)));
            links.dedup();
            extras.enhanced = links.join("|");
        }
    }
}
