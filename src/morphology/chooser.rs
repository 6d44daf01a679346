//! Chooses among the classes that training saw in like circumstances, by boosted trees.

use std::sync::Arc;

use super::scene::WordScene;
use crate::learn::answers::{Answers, Features, Row, worded};
use crate::learn::counts::{Counts, FoldedCounts, Key, Seen, View};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Decision, Events, Progress, Schema, Vocabulary,
};
use crate::stored::{self, LoadError};
use crate::wording::MORPHOLOGY;

const MOST_CANDIDATES: usize = 10;
/// Ever vaguer keys are tried until so many cases have been seen under one of them.
const ENOUGH_CASES: u32 = 30;
/// With fewer doubtful cases than this to learn from, the first candidate is taken.
const FEWEST_EVENTS: usize = 20;

const RANKING: BoostOptions = BoostOptions {
    rounds: 96,
    leaves: 24,
    depth: 7,
    learning_rate: 0.15,
    l2: 10.0,
    min_leaf_weight: 2.0,
    min_value_weight: 4.0,
    value_cost: 3.0,
    least_hessian: 0.0,
    feature_share: 0.5,
    event_share: 1.0,
    sample_rows: 150_000,
    sure_margin: 5.0,
    early_exit: None,
};

/// One word or token that needs a class.
pub(super) trait Item {
    /// The names of its keys. The first is the item itself.
    const KEYS: &'static [&'static str];
    /// So many of the keys put candidates forward, from the most exact to the vaguest.
    const PROPOSING: usize;
    /// If the item itself was seen this often, and always with one class, no tree is asked.
    const SETTLING: u32;

    /// The key at some place in [`Self::KEYS`].
    fn key(&self, kind: usize) -> Key;

    fn admits(&self, class: u16) -> bool;

    /// Candidates that no key need have put forward.
    fn further_candidates(&self, _counts: View) -> Vec<u16> {
        Vec::new()
    }

    /// Whether two classes would do the same to this item.
    fn are_alike(&self, one: u16, other: u16) -> bool {
        one == other
    }

    fn ask(&self, class: u16, counts: View, out: &mut impl Answers);
}

#[derive(Clone, Debug, Default)]
pub(super) struct Chooser {
    pub classes: Arc<Vocabulary>,
    pub counts: Counts,
    ranker: Option<Classifier>,
}

fn candidates<I: Item>(item: &I, counts: View) -> Vec<u16> {
    let own = counts.get(item.key(0));
    let only = own.commonest().filter(|&class| own.count(class) == own.total && item.admits(class));
    if let Some(class) = only.filter(|_| own.total >= I::SETTLING) {
        return vec![class];
    }
    let mut found: Vec<u16> = Vec::new();
    let mut add = |class: u16, most: usize| {
        let is_new = |found: &[u16]| found.iter().all(|&other| !item.are_alike(class, other));
        if found.len() < most && item.admits(class) && is_new(&found) {
            found.push(class);
        }
    };
    for kind in 0..I::PROPOSING {
        let seen = counts.get(item.key(kind));
        seen.classes().for_each(|class| add(class, MOST_CANDIDATES));
        if seen.total >= ENOUGH_CASES {
            break;
        }
    }
    item.further_candidates(counts).into_iter().for_each(|class| add(class, usize::MAX));
    found
}

fn ask<I: Item>(item: &I, candidates: &[u16], counts: View, out: &mut impl Answers) {
    let seen: Vec<Seen> = (0..I::KEYS.len()).map(|kind| counts.get(item.key(kind))).collect();
    for (rank, &class) in candidates.iter().enumerate() {
        for (name, seen) in I::KEYS.iter().zip(&seen) {
            seen.ask_share(name, class, candidates.len(), out);
            seen.ask_total(name, out);
        }
        out.number("tag.rank", 8, rank);
        item.ask(class, counts, out);
    }
}

fn rows(item: &impl Item, candidates: &[u16], counts: View) -> Row {
    let mut rows = Row::new();
    ask(item, candidates, counts, &mut rows);
    rows
}

/// `sample` is any item, and must cope with class 0 even if there is none.
fn features(sample: &impl Item) -> Features {
    let mut features = Features::new();
    ask(sample, &[0], Counts::default().view(), &mut features);
    worded(features, &MORPHOLOGY)
}

impl Chooser {
    /// With some more classes after its own.
    pub fn with_classes<'a>(&self, names: impl Iterator<Item = &'a str>) -> Self {
        Self { classes: Arc::new(self.classes.extended(names)), ..self.clone() }
    }

    /// Trains the trees, or adds to them. `items` gives those of each sentence, with their classes.
    pub fn learn<I: Item>(
        &mut self,
        name: &str,
        sample: &impl Item,
        counts: &FoldedCounts,
        sentences: usize,
        items: impl Fn(usize) -> Vec<(I, u16)> + Sync,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        let new = || Schema::ranking(features(sample));
        let schema = self.ranker.as_ref().map_or_else(new, |own| Arc::clone(own.schema()));
        let events = Events::gather(&schema, &Vec::from_iter(0..sentences), |&sentence, events| {
            for (item, class) in items(sentence) {
                let view = counts.view(sentence);
                let found = candidates(&item, view);
                let right = found.iter().position(|&other| item.are_alike(class, other));
                if let Some(right) = right.filter(|_| found.len() > 1) {
                    events.push(&rows(&item, &found, view), right as u16);
                }
            }
        });
        if events.len() >= FEWEST_EVENTS {
            self.ranker = Some(match &self.ranker {
                Some(earlier) => earlier.adapted(&events, progress)?,
                None => Classifier::boosted(name, &events, &RANKING, progress)?,
            });
        }
        self.counts = counts.all.clone();
        Ok(())
    }

    /// Tells `see` of an item's keys. Those of its context are kept only if `is_doubtful`.
    pub fn sight<I: Item>(item: &I, class: u16, is_doubtful: bool, see: &mut dyn FnMut(Key, u16)) {
        let kinds = if is_doubtful { I::KEYS.len() } else { I::PROPOSING };
        (0..kinds).for_each(|kind| see(item.key(kind), class));
    }

    /// Whether the trees would be asked about an item.
    pub fn is_doubtful(item: &impl Item, counts: View) -> bool {
        candidates(item, counts).len() > 1
    }

    pub fn choose(&self, item: &impl Item, counts: View) -> Option<u16> {
        let found = candidates(item, counts);
        match self.ranker.as_ref().filter(|_| found.len() > 1) {
            Some(ranker) => Some(found[usize::from(ranker.choose(&rows(item, &found, counts)))]),
            None => found.first().copied(),
        }
    }

    /// The decision for what an analysis has, if the trees have a say. `name` is what a class comes
    /// to for this item, and `made` is what the analysis has.
    pub fn decision(
        &self,
        item: &impl Item,
        name: impl Fn(u16) -> String,
        made: &str,
        scene: WordScene,
    ) -> Option<Decision> {
        let found = candidates(item, self.counts.view());
        let ranker = self.ranker.as_ref().filter(|_| found.len() > 1)?;
        let mut names: Vec<String> = found.iter().map(|&class| name(class)).collect();
        let chosen = names.iter().position(|own| own == made).unwrap_or(found.len());
        names.extend((chosen == found.len()).then(|| made.to_owned()));
        let rows = rows(item, &found, self.counts.view());
        Some(Decision::of_candidate(scene.about(&names, made), ranker, rows, names, chosen as u16))
    }

    pub fn ranker(&self) -> Option<&Classifier> {
        self.ranker.as_ref()
    }

    pub fn to_stored(&self) -> stored::Chooser {
        stored::Chooser {
            classes: self.classes.to_stored(),
            counts: self.counts.to_stored(),
            ranker: self.ranker.as_ref().map(Classifier::to_stored),
        }
    }

    pub fn from_stored(stored: stored::Chooser, sample: &impl Item) -> Result<Self, LoadError> {
        let ranker = stored.ranker.map(|own| Classifier::from_stored(own, features(sample)));
        Ok(Self {
            counts: Counts::from_stored(stored.counts, stored.classes.len())?,
            classes: Vocabulary::from_stored(stored.classes),
            ranker: ranker.transpose()?,
        })
    }
}
