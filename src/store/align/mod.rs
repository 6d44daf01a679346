//! Pairs the sentences of two versions of a file, one to one.
//!
//! A sentence stays the same one when its analysis changes, so its words count here. Ids decide
//! first. Then the cheapest edits that lead from one version to the other do, so that a repeated
//! sentence goes with its neighbours. What is left may have moved by itself.

#[cfg(test)]
mod tests;
mod version;
mod viterbi;

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use rustc_hash::FxHashMap;

use self::version::{Occurrence, Version};
pub use self::version::{Partner, Stock};
use self::viterbi::{Leaning, best_path};
use super::fingerprint::Key;
use super::hash::Hash;
use super::hunk::{Hunk, lengthen};

/// Where sentences have also come and gone, so many can lose their predecessors by chance.
const FEWEST_SHUFFLED: usize = 10;

/// How often two versions are read again, with what the last reading has settled.
const MOST_ROUNDS: usize = 4;

/// What is enough to pair two sentences of the same words, short of an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// That nothing speaks against a move.
    Content,
    /// Only their neighbours.
    Place,
}

/// A sentence of the old version and its partner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub old: usize,
    pub new: usize,
    /// The two are short and have little else in common, so they may be twins by chance.
    pub is_guess: bool,
}

#[derive(Clone)]
struct Aligner {
    old: Version,
    new: Version,
    /// Sentences with different ids are different sentences.
    ids_differentiate: bool,
    /// The order of the sentences says nothing.
    is_shuffled: bool,
}

/// The pairs beyond what is `known` of the partners of the old sentences. New ones that are `taken`
/// get no more.
pub fn align(
    old: &[Key],
    new: &[Key],
    known: &[Partner],
    taken: &[bool],
    stock: &Stock,
    evidence: Evidence,
) -> Vec<Pair> {
    let mut backward: Vec<_> = taken
        .iter()
        .map(|&is_taken| if is_taken { Partner::Barred } else { Partner::Open })
        .collect();
    for (at, partner) in known.iter().enumerate() {
        if let Partner::At(other) = partner {
            backward[*other] = Partner::At(at);
        }
    }
    let [old, new] = Version::pair_of([old, new], [known.to_vec(), backward], stock);
    let mut given = Aligner { old, new, ids_differentiate: false, is_shuffled: false };
    given.pair_by_id();

    let mut aligner = given.clone();
    if given.old.open().any(|old| !given.old.is_foreign(old)) {
        let counts = given.counts();
        aligner = aligner.read();
        if evidence == Evidence::Content && aligner.looks_shuffled(&given, &counts) {
            aligner = Aligner { is_shuffled: true, ..given.clone() }.read();
        } else {
            for _ in 0..MOST_ROUNDS {
                if !given.note_doubts(&aligner) {
                    break;
                }
                aligner = given.clone().read();
            }
        }
        aligner.pair_within_gaps();
        if !aligner.is_shuffled && counts.values().any(|[old, new]| old != new) {
            aligner.bar_contested(&given);
        }
        if evidence == Evidence::Content {
            aligner.pair_moved();
        }
    }
    let mut pairs = aligner.pairs(&given);
    pairs.retain(|pair| known[pair.old] == Partner::Open);
    pairs
}

impl Aligner {
    fn can_pair(&self, one: &Key, other: &Key) -> bool {
        let ids_differ = one.id.zip(other.id).is_some_and(|(one, other)| one != other);
        let is_like = match self.is_shuffled {
            true => one.fingerprint == other.fingerprint,
            false => one.words == other.words,
        };
        is_like && !(ids_differ && self.ids_differentiate)
    }

    fn pair(&mut self, old: usize, new: usize) {
        (self.old.partners[old], self.new.partners[new]) = (Partner::At(new), Partner::At(old));
    }

    fn bar(&mut self, old: usize, new: usize) {
        (self.old.partners[old], self.new.partners[new]) = (Partner::Barred, Partner::Barred);
    }

    fn try_pair(&mut self, old: usize, new: usize) -> bool {
        let can_pair = self.old.is_open(old)
            && self.new.is_open(new)
            && self.can_pair(&self.old.keys[old], &self.new.keys[new]);
        if can_pair {
            self.pair(old, new);
        }
        can_pair
    }

    /// Ids decide, unless they were given anew, as when sentences are numbered again after an
    /// insertion.
    fn pair_by_id(&mut self) {
        let [old_ids, new_ids] =
            [&self.old, &self.new].map(|side| side.unique(|at| Some(side.keys[at].id?.0)));
        if old_ids.is_empty() || new_ids.is_empty() {
            return;
        }
        let [old_contents, new_contents] =
            [&self.old, &self.new].map(|side| side.unique(|at| Some(side.keys[at].words.into())));
        // Sentences that stand beside the same neighbour under another id. Two short ones may be
        // twins by chance, unless no id has stayed.
        let has_same_ids = old_ids.keys().any(|id| new_ids.contains_key(id));
        let (mut renamed, mut renumbered) = (0, 0);
        for (content, &old) in &old_contents {
            let Some(&new) = new_contents.get(content) else { continue };
            let ids = self.old.keys[old].id.zip(self.new.keys[new].id);
            if let Some((old_id, new_id)) = ids.filter(|(old_id, new_id)| {
                old_id != new_id && self.old.shares_neighbour(old, &self.new, new)
            }) {
                renamed += usize::from(!has_same_ids || self.old.is_distinctive(old));
                let is_handed_on =
                    new_ids.get(&old_id.0).is_some_and(|&at| !self.new.is_foreign(at))
                        || old_ids.get(&new_id.0).is_some_and(|&at| !self.old.is_foreign(at));
                renumbered += usize::from(is_handed_on);
            }
        }
        if renumbered > 1 {
            return;
        }
        // One sentence under a new id is another sentence. Several are a change of the naming
        // scheme.
        self.ids_differentiate = renamed < 2;
        for (id, &old) in &old_ids {
            let Some(&new) = new_ids.get(id) else { continue };
            // With other words it is the same sentence changed, or a part of it. It is no other.
            if !self.try_pair(old, new) && self.old.is_open(old) && self.new.is_open(new) {
                self.bar(old, new);
            }
        }
    }

    /// How often each version has each analysis, among the open sentences.
    fn counts(&self) -> FxHashMap<Hash, [usize; 2]> {
        let mut counts = FxHashMap::<Hash, [usize; 2]>::default();
        for (side, version) in [&self.old, &self.new].into_iter().enumerate() {
            for at in version.open() {
                counts.entry(version.keys[at].fingerprint).or_default()[side] += 1;
            }
        }
        counts
    }

    /// The longest runs of pairs that follow each other in both versions.
    fn runs(&self) -> Vec<Hunk> {
        let mut runs = Vec::new();
        for old in 0..self.old.len() {
            self.old.partner(old).into_iter().for_each(|new| lengthen(&mut runs, old, new));
        }
        runs
    }

    /// Short sentences may be unique only by chance, if they lie inside a passage that came or went,
    /// or if something new has taken their place. Notes those that a reading has paired, and says
    /// whether there are any.
    fn note_doubts(&mut self, reading: &Self) -> bool {
        let mut has_doubts = false;
        for run in reading.runs() {
            let is_enclosed =
                reading.old.encloses(run.old.clone()) || reading.new.encloses(run.new.clone());
            let is_replaced = reading.old.is_replaced(&run.old, &reading.new);
            if !(is_enclosed || is_replaced) || run.old.clone().any(|old| self.is_certain(old)) {
                continue;
            }
            for (old, new) in run.old.zip(run.new) {
                if self.old.is_unique(old) {
                    (self.old.occurrences[old], self.new.occurrences[new]) =
                        (Occurrence::Doubtful, Occurrence::Doubtful);
                    has_doubts = true;
                }
            }
        }
        has_doubts
    }

    /// Where a sentence goes with one twin by what is before it, and with another by what is after
    /// it, a conflict is better than a guess.
    fn bar_contested(&mut self, given: &Self) {
        let mut contested = Vec::new();
        for Hunk { old, new } in self.runs() {
            let is_certain = old.clone().any(|old| given.is_certain(old));
            let is_anchored = old.clone().any(|old| self.old.is_unique(old));
            let onward = (old.end..self.old.len() - 1).zip(new.end..self.new.len() - 1);
            let backward = (1..old.start).rev().zip((1..new.start).rev());
            let is_like = |&(old, new): &(usize, usize)| {
                given.old.is_open(old)
                    && given.new.is_open(new)
                    && self.can_pair(&self.old.keys[old], &self.new.keys[new])
            };
            if is_certain || is_anchored {
                contested.extend(onward.take_while(is_like).chain(backward.take_while(is_like)));
            }
        }
        for (old, new) in contested {
            let rivals = [
                self.old.partner(old).map(|new| (old, new)),
                self.new.partner(new).map(|old| (old, new)),
            ];
            if rivals == [None, None] {
                continue;
            }
            rivals
                .into_iter()
                .flatten()
                .chain([(old, new)])
                .for_each(|(old, new)| self.bar(old, new));
        }
    }

    fn is_certain(&self, old: usize) -> bool {
        self.old.partner(old).is_some() || self.old.is_distinctive(old)
    }

    /// Takes the pairs on which the best paths in both directions agree. Those may settle others.
    fn read(mut self) -> Self {
        for _ in 0..MOST_ROUNDS {
            let can_pair = |one: &Key, other: &Key| self.can_pair(one, other);
            let forward = best_path(&self.old, &self.new, Leaning::Before, can_pair);
            let backward = best_path(&self.new, &self.old, Leaning::After, can_pair);
            let mut has_agreed = false;
            for (old, new) in
                forward.iter().enumerate().filter_map(|(old, new)| Some((old, (*new)?)))
            {
                has_agreed |= backward[new] == Some(old) && self.try_pair(old, new);
            }
            let has_differed = self.old.open().any(|old| forward[old].is_some())
                || self.new.open().any(|new| backward[new].is_some());
            if !has_agreed || !has_differed {
                break;
            }
        }
        self
    }

    /// Whether most sentences have lost their predecessors, or the same sentences are all there and
    /// several were paired with twins of another analysis.
    fn looks_shuffled(&self, given: &Self, counts: &FxHashMap<Hash, [usize; 2]>) -> bool {
        let pairs = || given.old.open().filter_map(|old| Some((old, self.old.partner(old)?)));
        let is_changed = |&(old, new): &(usize, usize)| {
            self.old.keys[old].fingerprint != self.new.keys[new].fingerprint
        };
        let follows = |&(old, new): &(usize, usize)| {
            let before =
                |version: &Version, at: usize| (0..at).rfind(|&at| version.partner(at).is_some());
            before(&self.old, old).and_then(|old| self.old.partner(old)) == before(&self.new, new)
        };
        let shared: usize = counts.values().map(|[old, new]| old.min(new)).sum();
        let following = pairs().filter(follows).count();
        match counts.values().all(|[old, new]| old == new) {
            true => 2 * following < shared || pairs().filter(is_changed).count() > 2,
            false => 2 * following + FEWEST_SHUFFLED < shared,
        }
    }

    /// Diffs each gap with the one that has the same two neighbours. A sentence whose place holds
    /// something new was changed there, and did not move to where a twin is.
    fn pair_within_gaps(&mut self) {
        for gap in self.old.gaps() {
            if let Some(opposite) = self.old.opposite(&gap, &self.new) {
                self.diff(gap, opposite);
            }
        }
        for gap in self.old.gaps() {
            let Some(opposite) = self.old.opposite(&gap, &self.new) else { continue };
            for (old, new) in
                gap.clone().zip(opposite.clone()).filter(|_| gap.len() == opposite.len())
            {
                if !self.is_shuffled && (self.old.is_foreign(old) || self.new.is_foreign(new)) {
                    self.bar(old, new);
                }
            }
        }
    }

    fn diff(&mut self, old: Range<usize>, new: Range<usize>) {
        let mut input = InternedInput::default();
        input.update_before(self.old.keys[old.clone()].iter().map(|key| key.words));
        input.update_after(self.new.keys[new.clone()].iter().map(|key| key.words));
        let diff = Diff::compute(Algorithm::Myers, &input);
        let kept_old = old.clone().filter(|at| !diff.is_removed((at - old.start) as u32));
        let kept_new = new.clone().filter(|at| !diff.is_added((at - new.start) as u32));
        for (old, new) in kept_old.zip(kept_new) {
            self.try_pair(old, new);
        }
    }

    /// The open sentences that may have moved. One that lies inside a passage which the other
    /// version lacks came or went with that passage.
    fn movable(&self, version: &Version) -> Vec<usize> {
        let of_gap = |gap: Range<usize>| {
            let mut foreign = gap.clone().filter(|&at| version.is_foreign(at) && !self.is_shuffled);
            let passage = foreign.next().zip(foreign.next_back());
            gap.filter(move |at| passage.is_none_or(|(first, last)| !(first..last).contains(at)))
        };
        version.gaps().into_iter().flat_map(of_gap).collect()
    }

    /// Nothing tells the rest apart, so the first of a kind is paired with the first.
    fn pair_moved(&mut self) {
        let mut waiting = FxHashMap::<Hash, Vec<usize>>::default();
        for new in self.movable(&self.new).into_iter().rev() {
            waiting.entry(self.new.keys[new].fingerprint).or_default().push(new);
        }
        for old in self.movable(&self.old) {
            let Some(twins) = waiting.get_mut(&self.old.keys[old].fingerprint) else { continue };
            if twins.last().is_some_and(|&new| self.try_pair(old, new)) {
                twins.pop();
            }
        }
    }

    /// A run that both versions have is no chance if it holds a sentence whose partner was `given`,
    /// a distinctive one, or two that are unique.
    fn pairs(&self, given: &Self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for run in self.runs() {
            let unique = run.old.clone().filter(|&old| self.old.is_unique(old)).count();
            let is_sure =
                self.is_shuffled || unique > 1 || run.old.clone().any(|old| given.is_certain(old));
            let sentences =
                run.old.zip(run.new).filter(|(old, _)| (1..self.old.len() - 1).contains(old));
            pairs.extend(sentences.map(|(old, new)| Pair {
                old: old - 1,
                new: new - 1,
                is_guess: !is_sure,
            }));
        }
        pairs
    }
}
