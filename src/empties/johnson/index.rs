//! Matches patterns against bare trees, through an index on their top local trees (section 2.3).

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::verbs::Verbs;
use crate::empties::gaps::Slot;
use crate::empties::pattern::{Part, Pattern, subtree_len};
use crate::treebank::{NodeId, PhraseTree};

/// A local tree of a pattern below the top one.
#[derive(Clone, Copy, Debug)]
struct Expansion {
    /// Which of the pattern's local trees it hangs from, and from which child.
    above: u32,
    child: u32,
    fingerprint: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// For each top local tree, its patterns in order.
    by_top: FxHashMap<u64, Vec<(usize, Vec<Expansion>)>>,
}

impl Index {
    pub fn new(patterns: &[Pattern]) -> Self {
        let mut index = Self::default();
        for (id, pattern) in patterns.iter().enumerate() {
            if let Some((top, lower)) = expansions(&pattern.parts).split_first() {
                index.by_top.entry(top.fingerprint).or_default().push((id, lower.to_vec()));
            }
        }
        index
    }

    /// The patterns that match at a node, in order.
    pub fn matching<'a>(
        &'a self,
        locals: &'a LocalTrees<'_>,
        root: NodeId,
    ) -> impl Iterator<Item = usize> + 'a {
        let listed = locals.fingerprints[root.index()].and_then(|top| self.by_top.get(&top));
        let mut found = Vec::new();
        listed.into_iter().flatten().filter_map(move |(id, lower)| {
            found.clear();
            found.push(root);
            for expansion in lower {
                let node = locals
                    .tree
                    .children(found[expansion.above as usize])
                    .nth(expansion.child as usize)?;
                if locals.fingerprints[node.index()] != Some(expansion.fingerprint) {
                    return None;
                }
                found.push(node);
            }
            Some(*id)
        })
    }
}

fn expansions(parts: &[Part]) -> Vec<Expansion> {
    let mut texts: Vec<(u32, u32, String)> = Vec::new();
    // The local trees still open: each one's depth, number, and children so far.
    let mut open: Vec<(u32, u32, u32)> = Vec::new();
    for (at, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_empty) {
        while open.pop_if(|(depth, ..)| *depth >= part.depth).is_some() {}
        let mut place = (0, 0);
        if let Some((_, above, children)) = open.last_mut() {
            place = (*above, *children);
            *children += 1;
            texts[*above as usize].2.extend([" ", &part.label]);
        }
        if parts.get(at + 1).is_some_and(|next| next.depth > part.depth) {
            open.push((part.depth, texts.len() as u32, 0));
            texts.push((place.0, place.1, part.label.clone()));
        }
    }
    let hashed = |(above, child, text): (_, _, String)| Expansion {
        above,
        child,
        fingerprint: xxh3_64(text.as_bytes()),
    };
    texts.into_iter().map(hashed).collect()
}

/// The local trees of a bare tree. One that has been given an empty node no longer matches.
#[derive(Clone)]
pub struct LocalTrees<'t> {
    tree: &'t PhraseTree,
    fingerprints: Vec<Option<u64>>,
}

impl<'t> LocalTrees<'t> {
    pub fn new(tree: &'t PhraseTree, verbs: &Verbs) -> Self {
        let mut text = String::new();
        let fingerprints = tree.nodes().map(|node| {
            (node == tree.root() || tree.is_phrase(node)).then(|| {
                text.clear();
                verbs.write_label(tree, node, &mut text);
                for child in tree.children(node) {
                    text.push(' ');
                    verbs.write_label(tree, child, &mut text);
                }
                xxh3_64(text.as_bytes())
            })
        });
        Self { tree, fingerprints: fingerprints.collect() }
    }

    pub fn block(&mut self, phrase: NodeId) {
        self.fingerprints[phrase.index()] = None;
    }
}

/// A pattern laid over the nodes that it matches.
pub struct Placement {
    pub pattern: usize,
    /// Each matched part and its node, the root first.
    pub matched: Vec<(usize, NodeId)>,
    /// The first part of each empty subtree, and where it goes.
    pub inserted: Vec<(usize, Slot)>,
}

impl Placement {
    pub fn new(patterns: &[Pattern], pattern: usize, tree: &PhraseTree, root: NodeId) -> Self {
        let parts = &patterns[pattern].parts;
        let mut placement = Self { pattern, matched: vec![(0, root)], inserted: Vec::new() };
        let mut open = vec![(0, Slot { phrase: root, index: 0 }, tree.children(root))];
        let mut at = 1;
        while let Some(part) = parts.get(at) {
            while open.pop_if(|(depth, ..)| *depth >= part.depth).is_some() {}
            let Some((_, slot, children)) = open.last_mut() else { break };
            if part.is_empty {
                placement.inserted.push((at, *slot));
                at += subtree_len(&parts[at..]);
                continue;
            }
            let Some(node) = children.next() else { break };
            slot.index += 1;
            placement.matched.push((at, node));
            open.push((part.depth, Slot { phrase: node, index: 0 }, tree.children(node)));
            at += 1;
        }
        placement
    }

    pub fn root(&self) -> NodeId {
        self.matched[0].1
    }
}
