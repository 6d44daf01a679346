//! Turns a graph into a tree whose branches do not cross.
//!
//! A phrase whose words do not lie together keeps the stretch that has its head, and the rest is
//! raised to the nearest phrase in which it fits (Boyd 2007 describes the method).

use std::cmp::Reverse;
use std::ops::Range;

use super::{BRANCH, HEAD, Marker, SECONDARY, SyntaxGraph, VIRTUAL_ROOT, pre_order};
use crate::treebank::{Dialect, EMPTY_TAG, NodeId, PhraseTree, TreeBuilder};

/// A marker's index, kind and label.
type Note = (usize, Marker, String);

impl SyntaxGraph {
    /// The tree that stands for the graph, and the tree's node for each of the graph's.
    pub fn raised(&self) -> (PhraseTree, Vec<Option<NodeId>>) {
        let (loose, root) = (self.loose_words(), self.nodes.len());
        let shown = self.shown_children(&loose);
        let mut order = pre_order(&shown);
        let mut first_words = Vec::from_iter(0..root);
        for &(node, _) in order.iter().rev() {
            first_words[node] = shown[node].first().map_or(node, |&child| first_words[child]);
        }
        // Each loose word goes under the lowest phrase that has both of its neighbours.
        let mut waiting = loose.iter().copied().peekable();
        for (node, depth) in std::mem::take(&mut order) {
            let before = std::iter::from_fn(|| waiting.next_if(|&word| word < first_words[node]));
            order.extend(before.chain([node]).map(|own| (own, depth)));
        }
        let (indices, mut notes) = self.notes(&order, &shown, &first_words);

        let has_one_top = order.iter().filter(|(_, depth)| *depth == 0).count() == 1;
        let outer = self.outer.as_deref().or((!has_one_top).then_some("ROOT"));
        let mut builder = TreeBuilder::new(outer, Dialect::Negra);
        let (mut places, mut open) = (vec![None; root], Vec::<usize>::new());
        for (node, depth) in
            order.into_iter().map(|(node, depth)| (Some(node), depth)).chain([(None, 0)])
        {
            for closed in open.drain(depth..).rev() {
                add_markers(&mut builder, &mut notes[closed][1]);
                builder.close();
            }
            let Some(node) = node else { break };
            let own = &self.nodes[node];
            let is_marked_loose = depth > 0 && loose.binary_search(&node).is_ok();
            let index = indices[node].map_or(String::new(), |index| index.to_string());
            let root_mark = if is_marked_loose { VIRTUAL_ROOT } else { "" };
            let label = label(&[&own.category, &own.edge, root_mark, &index]);
            places[node] = Some(builder.open(&label));
            match &own.word {
                Some(word) => _ = builder.leaf(word),
                None => add_markers(&mut builder, &mut notes[node][0]),
            }
            open.push(node);
        }
        (builder.finish(), places)
    }

    /// The words that hang from the virtual root between the words of some phrase. Left there, each
    /// comma would cross the branches of the whole sentence.
    fn loose_words(&self) -> Vec<usize> {
        let (extents, mut covered_until) = (self.extents(), 0);
        let mut tops = self.children().pop().unwrap_or_default();
        tops.retain(|&top| {
            covered_until = covered_until.max(extents[top].1);
            self.nodes[top].word.is_some() && top < covered_until
        });
        tops
    }

    /// As [`Self::children`], but after raising, and without the loose words.
    fn shown_children(&self, loose: &[usize]) -> Vec<Vec<usize>> {
        let root = self.nodes.len();
        let is_attached = |node: &usize| loose.binary_search(node).is_err();
        let mut spans: Vec<Range<usize>> = vec![0..0; root];
        let words = (0..root).filter(|&node| self.nodes[node].word.is_some()).filter(is_attached);
        words.enumerate().for_each(|(position, word)| spans[word] = position..position + 1);

        let mut shown = vec![Vec::new(); root + 1];
        for node in self.pre_order().into_iter().rev().map(|(node, _)| node).filter(is_attached) {
            let parent = self.nodes[node].parent.unwrap_or(root);
            shown[parent].push(node);
            let mut below = std::mem::take(&mut shown[node]);
            below.sort_by_key(|&child| spans[child].start);
            let mut stretches =
                Vec::from_iter(below.chunk_by(|&a, &b| spans[a].end == spans[b].start));
            let claim = |&at: &usize| {
                let all = stretches[at].iter().map(|&child| &self.nodes[child]);
                let own = all.filter(|child| child.parent == Some(node));
                let has_head = own.clone().any(|child| child.edge.eq_ignore_ascii_case(HEAD));
                (has_head, own.count(), Reverse(at))
            };
            let Some(best) = (0..stretches.len()).max_by_key(claim) else { continue };
            let kept = stretches.remove(best);
            spans[node] = spans[kept[0]].start..spans[kept[kept.len() - 1]].end;
            shown[node] = kept.to_vec();
            shown[parent].extend(stretches.concat());
        }
        shown[root].sort_by_key(|&child| spans[child].start);
        shown
    }

    /// Each node's index, and for each phrase the markers at its left edge and at its right.
    fn notes(
        &self,
        order: &[(usize, usize)],
        shown: &[Vec<usize>],
        first_words: &[usize],
    ) -> (Vec<Option<usize>>, Vec<[Vec<Note>; 2]>) {
        let mut shown_parents = vec![None; self.nodes.len()];
        for (parent, children) in shown[..self.nodes.len()].iter().enumerate() {
            children.iter().for_each(|&child| shown_parents[child] = Some(parent));
        }
        let mut indices = vec![None; self.nodes.len()];
        let (mut notes, mut count) = (vec![[Vec::new(), Vec::new()]; self.nodes.len()], 0);
        for &(node, _) in order {
            let own = &self.nodes[node];
            let left_parent = own.parent.filter(|_| own.parent != shown_parents[node]);
            let branch = left_parent.map(|parent| (Marker::Branch, "", parent));
            let secondary = own.secondary.iter().filter(|(_, parent)| !shown[*parent].is_empty());
            let secondary = secondary.map(|(edge, parent)| (Marker::Secondary, &**edge, *parent));
            for (marker, edge, parent) in branch.into_iter().chain(secondary) {
                let index = *indices[node].get_or_insert_with(|| {
                    count += 1;
                    count
                });
                let side = usize::from(first_words[node] >= first_words[parent]);
                notes[parent][side].push((index, marker, label(&[&own.category, edge])));
            }
        }
        (indices, notes)
    }
}

fn label(parts: &[&str]) -> String {
    Vec::from_iter(parts.iter().copied().filter(|part| !part.is_empty())).join("-")
}

fn add_markers(builder: &mut TreeBuilder, notes: &mut [Note]) {
    notes.sort();
    for (index, marker, label) in notes {
        let kind = if *marker == Marker::Branch { BRANCH } else { SECONDARY };
        builder.open(label);
        builder.tagged(EMPTY_TAG, &format!("{kind}-{index}"));
        builder.close();
    }
}
