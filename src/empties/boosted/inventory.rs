//! The small patterns that the trees choose among, indexed on what they match.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sites::{Anchor, Context};
use super::{NOTHING, classifier_for, walk_gold};
use crate::empties::gaps::{Gap, Stripped};
use crate::empties::outline::Category;
use crate::empties::pattern::{self, Part, Pattern};
use crate::empties::vocabularies::RestorerVocabularies;
use crate::learn::{Cancelled, Progress, Vocabulary};
use crate::stored::{self, Column};
use crate::treebank::PhraseTree;

/// Patterns that are right less often than this are discarded, so that most places need no trees.
const LEAST_SUCCESS: f64 = 0.001;
/// The same for a pattern that was seen only once.
const LEAST_SUCCESS_OF_ONE: f64 = 0.02;
const MOST_CLASSES: usize = 20;
const ANY_CHILDREN: &str = "…";

#[derive(Clone, Debug)]
pub struct Inventory {
    pub patterns: Vec<Pattern>,
    /// The patterns that match in each context. The kept ones have a class.
    matching: BTreeMap<Context, Vec<(usize, Option<u16>)>>,
}

impl Inventory {
    /// The patterns, and the classes of each classifier.
    pub fn learn(
        trees: &[&PhraseTree],
        vocabularies: &RestorerVocabularies,
        progress: &dyn Progress,
    ) -> Result<(Self, [Vocabulary; 3]), Cancelled> {
        let mut found = count(trees, vocabularies, progress)?;
        let which =
            |(label, _): Context| classifier_for(Category::of(vocabularies.labels.name(label)));
        let name = |pattern: &Pattern| pattern::draw(empty_parts(pattern)).to_string();
        let classes = [0, 1, 2].map(|classifier| {
            let kept = found
                .iter()
                .filter(|(context, pattern)| pattern.kept && which(*context) == classifier);
            let names: Vec<_> =
                kept.map(|(_, pattern)| (name(pattern), pattern.count as usize)).collect();
            let seen = Vocabulary::classes(
                names.iter().flat_map(|(name, count)| std::iter::repeat_n(name.as_str(), *count)),
            );
            Vocabulary::of(
                ["nothing"]
                    .into_iter()
                    .chain(seen.names().iter().map(String::as_str))
                    .take(MOST_CLASSES),
            )
        });
        let class = |context, pattern: &Pattern| {
            classes[which(context)].id(&name(pattern)).filter(|_| pattern.kept)
        };
        for (context, pattern) in &mut found {
            pattern.kept = class(*context, pattern).is_some();
        }
        found.sort_by_key(|(_, pattern)| Reverse((pattern.kept, pattern.count)));
        let mut inventory = Self { patterns: Vec::new(), matching: BTreeMap::new() };
        for (id, (context, pattern)) in found.into_iter().enumerate() {
            inventory.matching.entry(context).or_default().push((id, class(context, &pattern)));
            inventory.patterns.push(pattern);
        }
        Ok((inventory, classes))
    }

    pub fn matching(
        &self,
        context: Context,
    ) -> impl Iterator<Item = (usize, Option<u16>)> + use<'_> {
        self.matching
            .get(&context)
            .into_iter()
            .flatten()
            .copied()
            .filter(|&(id, _)| id < self.patterns.len())
    }

    /// The kept patterns that match, with their classes.
    pub fn open(&self, context: Context) -> impl Iterator<Item = (usize, u16)> + use<'_> {
        self.matching(context).map_while(|(id, class)| Some((id, class?)))
    }

    /// The empty subtree of a pattern.
    pub fn inserted(&self, pattern: usize) -> &[Part] {
        empty_parts(&self.patterns[pattern])
    }

    pub fn inserts(&self, pattern: usize, gap: &Gap) -> bool {
        let shape = |part: &Part| (part.label.clone(), part.depth.wrapping_sub(1));
        self.inserted(pattern)
            .iter()
            .map(shape)
            .eq(gap.parts.iter().map(|part| (part.label.clone(), part.depth)))
    }

    /// The class that puts this here, unless its pattern was discarded.
    pub fn class_of(&self, context: Context, gap: Option<&Gap>) -> Option<u16> {
        let Some(gap) = gap else { return Some(NOTHING) };
        self.open(context).find(|&(pattern, _)| self.inserts(pattern, gap)).map(|(_, class)| class)
    }
}

fn empty_parts(pattern: &Pattern) -> &[Part] {
    pattern.parts.split(|part| !part.is_empty).find(|run| !run.is_empty()).unwrap_or(&[])
}

fn count(
    trees: &[&PhraseTree],
    vocabularies: &RestorerVocabularies,
    progress: &dyn Progress,
) -> Result<Vec<(Context, Pattern)>, Cancelled> {
    progress.stage("empty-node patterns", trees.len() as u64);
    let mut matches = FxHashMap::<Context, u32>::default();
    let mut counts = BTreeMap::<(Context, Vec<Part>), u32>::new();
    for batch in trees.chunks(1024) {
        let sites = batch.par_iter().flat_map_iter(|tree| {
            let mut sites = Vec::new();
            walk_gold(&Stripped::new(tree), vocabularies, |outline, site, gap| {
                sites.push((
                    site.context(outline),
                    site.filled == 0,
                    gap.map(|gap| gap.parts.clone()),
                ));
            });
            sites
        });
        for (context, is_new, parts) in sites.collect::<Vec<_>>() {
            *matches.entry(context).or_default() += u32::from(is_new);
            if let Some(parts) = parts {
                *counts.entry((context, parts)).or_default() += 1;
            }
        }
        progress.advance(batch.len() as u64)?;
    }
    let patterns = counts.into_iter().map(|((context, empty), count)| {
        let mut pattern = Pattern {
            parts: parts(context, empty, vocabularies),
            count,
            matches: matches[&context],
            kept: false,
        };
        pattern.kept =
            pattern.success() >= if count == 1 { LEAST_SUCCESS_OF_ONE } else { LEAST_SUCCESS };
        (context, pattern)
    });
    Ok(patterns.collect())
}

fn parts(
    (phrase, anchor): Context,
    empty: Vec<Part>,
    vocabularies: &RestorerVocabularies,
) -> Vec<Part> {
    let name = |label| vocabularies.labels.name(label);
    let (before, after) = match anchor {
        Anchor::After(label) => (vec![ANY_CHILDREN, name(label)], vec![ANY_CHILDREN]),
        Anchor::Before(label) => (vec![ANY_CHILDREN], vec![name(label), ANY_CHILDREN]),
        Anchor::Last(label) => (vec![ANY_CHILDREN, name(label)], Vec::new()),
        Anchor::End => (vec![ANY_CHILDREN], Vec::new()),
    };
    let mut parts = vec![Part::matched(name(phrase), 0)];
    parts.extend(before.into_iter().map(|label| Part::matched(label, 1)));
    parts.extend(empty.into_iter().map(|part| Part { depth: part.depth + 1, ..part }));
    parts.extend(after.into_iter().map(|label| Part::matched(label, 1)));
    parts
}

impl Inventory {
    /// Its patterns, and where each matches.
    pub fn to_stored(&self) -> (Column<stored::Pattern>, Column<stored::Matching>) {
        let matching = self.matching.iter().map(|(&(label, anchor), patterns)| {
            let anchor = match anchor {
                Anchor::After(label) => stored::Anchor::After(label),
                Anchor::Before(label) => stored::Anchor::Before(label),
                Anchor::Last(label) => stored::Anchor::Last(label),
                Anchor::End => stored::Anchor::End,
            };
            stored::Matching { label, anchor, patterns: patterns.clone() }
        });
        (self.patterns.iter().map(Pattern::to_stored).collect(), matching.collect())
    }

    pub fn from_stored(patterns: Vec<stored::Pattern>, matching: Vec<stored::Matching>) -> Self {
        let matching = matching.into_iter().map(|stored::Matching { label, anchor, patterns }| {
            let anchor = match anchor {
                stored::Anchor::After(label) => Anchor::After(label),
                stored::Anchor::Before(label) => Anchor::Before(label),
                stored::Anchor::Last(label) => Anchor::Last(label),
                stored::Anchor::End => Anchor::End,
            };
            ((label, anchor), patterns)
        });
        Self {
            patterns: patterns.into_iter().map(Pattern::from_stored).collect(),
            matching: matching.collect(),
        }
    }
}
