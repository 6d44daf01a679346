//! Johnson's pattern-matching algorithm: counting, pruning, ranking and substitution.

mod explain;
mod extract;
mod index;
mod verbs;

use std::cmp::Reverse;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gaps::{self, Stripped};
use super::nodes::Link;
use super::pattern::{Pattern, subtree_len};
use crate::learn::Vocabulary;
use crate::learn::{Cancelled, Progress};
use crate::stored::{self, mirror};
use crate::treebank::{Dialect, NodeId, PhraseTree};
use extract::{Extracted, extract};
use index::{Index, LocalTrees, Placement};
use verbs::Verbs;

/// Which pattern wins when several match at one node (section 2.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Ranking {
    /// The deepest
    #[default]
    Depth,
    /// The one with the highest count over match value
    Success,
    /// The one with the highest lower bound on that ratio
    Discounted,
}

#[derive(Clone, Debug)]
pub(super) struct Johnson {
    verbs: Verbs,
    ranking: Ranking,
    pub patterns: Vec<Pattern>,
    index: OnceLock<Index>,
}

impl Johnson {
    pub fn train(
        trees: &[&PhraseTree],
        ranking: Ranking,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        const BATCH: usize = 1024;
        progress.stage("empty-node patterns", 2 * trees.len() as u64);
        let verbs = Verbs::learn(trees);
        let mut counts = FxHashMap::default();
        for batch in trees.chunks(BATCH) {
            let found =
                batch.par_iter().flat_map_iter(|tree| extract(&Stripped::new(tree), &verbs));
            for extracted in found.collect::<Vec<_>>() {
                *counts.entry(extracted.parts).or_default() += 1;
            }
            progress.advance(batch.len() as u64)?;
        }
        let patterns = counts.into_iter().map(|(parts, count)| Pattern {
            parts,
            count,
            matches: 0,
            kept: false,
        });
        let mut johnson =
            Self { verbs, ranking, patterns: patterns.collect(), index: OnceLock::new() };
        for batch in trees.chunks(BATCH) {
            let found = batch.par_iter().flat_map_iter(|tree| {
                let mut matched = Vec::new();
                johnson.match_gold(&Stripped::new(tree), |pattern, _, _| matched.push(pattern));
                matched
            });
            for pattern in found.collect::<Vec<_>>() {
                johnson.patterns[pattern].matches += 1;
            }
            progress.advance(batch.len() as u64)?;
        }
        johnson.prune_and_rank(ranking);
        Ok(johnson)
    }

    pub fn prune_and_rank(&mut self, ranking: Ranking) {
        self.ranking = ranking;
        for pattern in &mut self.patterns {
            pattern.kept = pattern.discounted_success() >= 0.5;
        }
        self.patterns.sort_unstable_by(|a, b| a.parts.cmp(&b.parts));
        // The bits of positive floats sort as the floats do.
        self.patterns.sort_by_cached_key(|pattern| {
            let criterion = match ranking {
                Ranking::Depth => pattern.depth().into(),
                Ranking::Success => pattern.success().to_bits(),
                Ranking::Discounted => 0,
            };
            Reverse((
                pattern.kept,
                criterion,
                pattern.discounted_success().to_bits(),
                pattern.depth(),
            ))
        });
        self.index = OnceLock::new();
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.patterns))
    }

    /// Visits each match in a stripped gold tree, with the pattern that is right at its node. That
    /// pattern is then put back, so that it blocks the shallower ones below it (section 2.4).
    fn match_gold(
        &self,
        gold: &Stripped<'_>,
        mut visit: impl FnMut(usize, NodeId, Option<&Extracted>),
    ) {
        let mut locals = LocalTrees::new(&gold.bare, &self.verbs);
        let mut correct = extract(gold, &self.verbs).into_iter().peekable();
        for node in gold.bare.nodes() {
            let right = correct.next_if(|extracted| extracted.nodes[0] == gold.origin(node));
            self.index()
                .matching(&locals, node)
                .for_each(|pattern| visit(pattern, node, right.as_ref()));
            if let Some(right) = right {
                let inserted =
                    gold.gaps.iter().filter(|gap| right.nodes.binary_search(&gap.top).is_ok());
                inserted.for_each(|gap| locals.block(gap.slot.phrase));
            }
        }
    }

    /// At each node in pre-order, the highest-ranked pattern that still matches (section 2.3).
    fn place(&self, bare: &PhraseTree) -> Vec<Placement> {
        let mut locals = LocalTrees::new(bare, &self.verbs);
        let mut placements = Vec::new();
        for node in bare.nodes() {
            let best = self.index().matching(&locals, node).next();
            if let Some(pattern) = best.filter(|&pattern| self.patterns[pattern].kept) {
                let placement = Placement::new(&self.patterns, pattern, bare, node);
                placement.inserted.iter().for_each(|(_, slot)| locals.block(slot.phrase));
                placements.push(placement);
            }
        }
        placements
    }

    /// The tree with its empty nodes, and their antecedents.
    pub fn fill(&self, bare: &PhraseTree, dialect: Dialect) -> Option<(PhraseTree, Vec<Link>)> {
        let placements = self.place(bare);
        let insertions = placements.iter().flat_map(|placement| {
            let parts = &self.patterns[placement.pattern].parts;
            placement
                .inserted
                .iter()
                .map(|&(at, slot)| (slot, &parts[at..at + subtree_len(&parts[at..])]))
        });
        let filled = gaps::fill(bare, dialect, &insertions.collect::<Vec<_>>())?;
        let mut tops = filled.tops.iter();
        let mut links = Vec::new();
        for placement in &placements {
            let parts = &self.patterns[placement.pattern].parts;
            let mut nodes = vec![None; parts.len()];
            for &(at, node) in &placement.matched {
                nodes[at] = Some(filled.nodes[node.index()]);
            }
            for (&(at, _), &top) in placement.inserted.iter().zip(&mut tops) {
                nodes[at..]
                    .iter_mut()
                    .zip(filled.tree.subtree(top))
                    .for_each(|(place, node)| *place = Some(node));
            }
            let linked = parts.iter().zip(&nodes);
            links.extend(
                linked.filter_map(|(part, &node)| node.zip(*nodes.get(part.antecedent? as usize)?)),
            );
        }
        Some((filled.tree, links))
    }
}

mirror!(Ranking, stored::Ranking: Depth, Success, Discounted);

impl Johnson {
    pub fn to_stored(&self) -> stored::Johnson {
        stored::Johnson {
            stemmer: self.verbs.stemmer.into(),
            transitive: self.verbs.transitive.to_stored(),
            ranking: self.ranking.into(),
            patterns: self.patterns.iter().map(Pattern::to_stored).collect(),
        }
    }

    pub fn from_stored(stored: stored::Johnson) -> Self {
        Self {
            verbs: Verbs {
                stemmer: stored.stemmer.into(),
                transitive: Vocabulary::of(stored.transitive),
            },
            ranking: stored.ranking.into(),
            patterns: stored.patterns.0.into_iter().map(Pattern::from_stored).collect(),
            index: OnceLock::new(),
        }
    }
}
