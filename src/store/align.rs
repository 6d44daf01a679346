//! Pairs the sentences of two versions of a file, one to one.
//!
//! Ids decide first. Then sentences that occur once in each version pair up, wherever they stand,
//! as in a patience diff. A repeated sentence goes with its neighbours, so it keeps its identity
//! when it moves with them. What is left is paired by a diff of each gap, and last of all in order.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fingerprint::Key;
use super::hash::Hash;

/// The lengths of the runs of sentences that are tried as unique anchors, one after the other.
const ANCHOR_LENGTHS: [usize; 3] = [1, 2, 4];

/// What is known of one sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partner {
    Open,
    /// It takes no part.
    Barred,
    At(usize),
}

/// What is enough to pair two equal sentences, short of an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    Content,
    /// That neither has a twin, or that they stand in the same stretch.
    Uniqueness,
    /// Only their neighbours.
    Place,
}

/// One version. Its start and its end count as sentences, so that they can be neighbours too.
struct Side {
    keys: Vec<Key>,
    partners: Vec<Partner>,
}

impl Side {
    fn new(keys: &[Key], partners: Vec<Partner>, other_length: usize) -> Self {
        let edge = Key { fingerprint: Hash::default(), id: None };
        let shifted = partners.into_iter().map(|partner| match partner {
            Partner::At(other) => Partner::At(other + 1),
            other => other,
        });
        let partners =
            [Partner::At(0)].into_iter().chain(shifted).chain([Partner::At(other_length + 1)]);
        Self { keys: [&[edge], keys, &[edge]].concat(), partners: partners.collect() }
    }

    fn is_open(&self, at: usize) -> bool {
        self.partners.get(at) == Some(&Partner::Open)
    }

    fn partner(&self, at: usize) -> Option<usize> {
        match self.partners.get(at)? {
            Partner::At(other) => Some(*other),
            _ => None,
        }
    }

    /// The one sentence that stands between this one's neighbours in the other version.
    fn replaced_by(&self, at: usize) -> Option<usize> {
        let before = self.partner(at - 1)?;
        (self.partner(at + 1) == Some(before + 2)).then_some(before + 1)
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.keys.len()).filter(|&at| self.is_open(at))
    }

    /// The longest stretches of open sentences.
    fn gaps(&self) -> Vec<Range<usize>> {
        let mut gaps: Vec<Range<usize>> = Vec::new();
        for at in self.open() {
            match gaps.last_mut().filter(|gap| gap.end == at) {
                Some(gap) => gap.end += 1,
                None => gaps.push(at..at + 1),
            }
        }
        gaps
    }

    fn gap_from(&self, start: usize) -> Range<usize> {
        start..start + (start..).take_while(|&at| self.is_open(at)).count()
    }

    fn gap_until(&self, end: usize) -> Range<usize> {
        end - (0..end).rev().take_while(|&at| self.is_open(at)).count()..end
    }

    /// The position of each value that occurs once.
    fn unique(&self, value: impl Fn(usize) -> Option<u64>) -> FxHashMap<u64, usize> {
        let mut places = FxHashMap::<u64, Option<usize>>::default();
        for at in 1..self.keys.len() - 1 {
            if let Some(value) = value(at) {
                places.entry(value).and_modify(|place| *place = None).or_insert(Some(at));
            }
        }
        places.into_iter().filter_map(|(value, place)| Some((value, place?))).collect()
    }

    /// A hash of `length` sentences from `at` on, if all are open.
    fn open_run(&self, at: usize, length: usize) -> Option<u64> {
        let add = |hash: u64, at| {
            self.is_open(at).then(|| hash.rotate_left(7) ^ self.keys[at].fingerprint.0)
        };
        (at..at + length).try_fold(0, add)
    }
}

struct Aligner {
    old: Side,
    new: Side,
    /// Sentences with different ids are different sentences.
    ids_differentiate: bool,
    /// The old sentences that were paired by their content alone.
    anchors: Vec<usize>,
}

/// A pair that a neighbour speaks for.
#[derive(Clone, Copy)]
struct Candidate {
    old: usize,
    new: usize,
    /// How many sentences in a row would then be unchanged.
    support: usize,
}

/// Completes what is `known` of the partners of the old sentences. New ones that are `taken` get no
/// more.
pub fn align(
    old: &[Key],
    new: &[Key],
    known: Vec<Partner>,
    taken: &[bool],
    evidence: Evidence,
) -> Vec<Partner> {
    let mut backward: Vec<_> = taken
        .iter()
        .map(|&is_taken| if is_taken { Partner::Barred } else { Partner::Open })
        .collect();
    for (at, partner) in known.iter().enumerate() {
        if let Partner::At(other) = partner {
            backward[*other] = Partner::At(at);
        }
    }
    let mut aligner = Aligner {
        old: Side::new(old, known, new.len()),
        new: Side::new(new, backward, old.len()),
        ids_differentiate: false,
        anchors: Vec::new(),
    };
    aligner.pair_by_id();
    for length in ANCHOR_LENGTHS {
        if length > 1 || evidence != Evidence::Place {
            aligner.pair_unique_runs(length);
        }
        aligner.pair_by_neighbours();
        aligner.bar_changed();
    }
    if evidence != Evidence::Place {
        aligner.pair_within_gaps();
        aligner.bar_changed();
    }
    if evidence == Evidence::Content {
        aligner.pair_in_order();
    }
    let unshifted =
        |at| aligner.old.partner(at).map_or(Partner::Open, |other| Partner::At(other - 1));
    (1..=old.len()).map(unshifted).collect()
}

impl Aligner {
    fn can_pair(&self, old: usize, new: usize) -> bool {
        if !self.old.is_open(old) || !self.new.is_open(new) {
            return false;
        }
        let (old, new) = (self.old.keys[old], self.new.keys[new]);
        let ids_differ = old.id.zip(new.id).is_some_and(|(old, new)| old != new);
        old.fingerprint == new.fingerprint && !(ids_differ && self.ids_differentiate)
    }

    fn share_neighbour(&self, old: usize, new: usize) -> bool {
        let is_same = |old: usize, new: usize| {
            self.old.keys[old].fingerprint == self.new.keys[new].fingerprint
        };
        is_same(old - 1, new - 1) || is_same(old + 1, new + 1)
    }

    fn try_pair(&mut self, old: usize, new: usize) -> bool {
        let can_pair = self.can_pair(old, new);
        if can_pair {
            (self.old.partners[old], self.new.partners[new]) = (Partner::At(new), Partner::At(old));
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
            [&self.old, &self.new].map(|side| side.unique(|at| Some(side.keys[at].fingerprint.0)));
        // Sentences that stand beside the same neighbour under another id.
        let (mut renamed, mut renumbered) = (0, 0);
        for (content, &old) in &old_contents {
            let Some(&new) = new_contents.get(content) else { continue };
            let ids = self.old.keys[old].id.zip(self.new.keys[new].id);
            if let Some((old_id, new_id)) =
                ids.filter(|(old_id, new_id)| old_id != new_id && self.share_neighbour(old, new))
            {
                renamed += 1;
                renumbered +=
                    usize::from(new_ids.contains_key(&old_id.0) || old_ids.contains_key(&new_id.0));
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
            // The same id with other content is the same sentence, changed.
            if !self.try_pair(old, new) && self.old.is_open(old) && self.new.is_open(new) {
                (self.old.partners[old], self.new.partners[new]) =
                    (Partner::Barred, Partner::Barred);
            }
        }
    }

    fn pair_unique_runs(&mut self, length: usize) {
        let [old_runs, new_runs] =
            [&self.old, &self.new].map(|side| side.unique(|at| side.open_run(at, length)));
        let mut starts: Vec<_> =
            old_runs.iter().filter_map(|(run, &old)| Some((old, *new_runs.get(run)?))).collect();
        starts.sort_unstable();
        for (old, new) in starts {
            if self.try_pair(old, new) {
                self.anchors.push(old);
            }
        }
    }

    /// The pairs that continue a pair, going right or left.
    fn candidates(&self, step: isize) -> Vec<Candidate> {
        let mut order: Vec<usize> = (0..self.old.keys.len()).collect();
        if step < 0 {
            order.reverse();
        }
        let (mut candidates, mut last, mut support) = (Vec::new(), None::<usize>, 0);
        for old in order {
            let expected = last.and_then(|last| last.checked_add_signed(step));
            last = self.old.partner(old).or(expected.filter(|&new| self.can_pair(old, new)));
            support = if last == expected { support + 1 } else { 1 };
            if let Some(new) = last.filter(|_| self.old.is_open(old)) {
                candidates.push(Candidate { old, new, support });
            }
        }
        candidates
    }

    /// Each sentence has at most two candidates, so they form paths and cycles. Taking every second
    /// candidate along a path keeps the most neighbours together.
    fn pair_by_neighbours(&mut self) {
        let mut candidates = [self.candidates(1), self.candidates(-1)].concat();
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.support));
        let (mut of_old, mut of_new) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for Candidate { old, new, .. } in &candidates {
            of_old.entry(*old).or_default().push(*new);
            of_new.entry(*new).or_default().push(*old);
        }
        for Candidate { old, new, .. } in &candidates {
            if of_old[old] == [*new, *new] {
                self.try_pair(*old, *new);
            }
        }
        let is_path_end = |Candidate { old, new, .. }: &&Candidate| {
            of_old[old].len() == 1 || of_new[new].len() == 1
        };
        for first in candidates.iter().filter(is_path_end).chain(&candidates) {
            let mut waiting = vec![(first.old, first.new)];
            while let Some((old, new)) = waiting.pop() {
                if self.try_pair(old, new) {
                    // Those that lost a candidate now have one left.
                    for &rival in &of_old[&old] {
                        waiting.extend(of_new[&rival].iter().map(|&other| (other, rival)));
                    }
                    for &rival in &of_new[&new] {
                        waiting.extend(of_old[&rival].iter().map(|&other| (rival, other)));
                    }
                }
            }
        }
    }

    /// A sentence whose place holds something new was changed there. It did not move to where a
    /// twin is.
    fn bar_changed(&mut self) {
        let open: FxHashSet<Hash> =
            self.old.open().map(|old| self.old.keys[old].fingerprint).collect();
        let open_new: FxHashSet<Hash> =
            self.new.open().map(|new| self.new.keys[new].fingerprint).collect();
        let is_new = |aligner: &Self, new: usize| {
            aligner.new.is_open(new) && !open.contains(&aligner.new.keys[new].fingerprint)
        };
        let pairs = std::mem::take(&mut self.anchors)
            .into_iter()
            .filter_map(|old| Some((old, self.old.partner(old)?)));
        let lone: Vec<_> = pairs.filter(|&(old, new)| !self.share_neighbour(old, new)).collect();
        let lone_new: FxHashSet<usize> = lone.iter().map(|(_, new)| *new).collect();
        // A neighbour that stands alone itself says nothing of a place.
        let is_framed =
            |new: usize| !lone_new.contains(&(new - 1)) && !lone_new.contains(&(new + 1));
        for (old, new) in lone {
            if self
                .old
                .replaced_by(old)
                .is_some_and(|other| is_new(self, other) && is_framed(other))
            {
                (self.old.partners[old], self.new.partners[new]) = (Partner::Barred, Partner::Open);
            } else if self.new.replaced_by(new).is_some_and(|other| {
                is_framed(new)
                    && self.old.is_open(other)
                    && !open_new.contains(&self.old.keys[other].fingerprint)
            }) {
                (self.old.partners[old], self.new.partners[new]) = (Partner::Open, Partner::Barred);
            }
        }
        for gap in self.old.gaps() {
            let Some(before) = self.old.partner(gap.start - 1) else { continue };
            let pairs = gap.clone().zip(before + 1..);
            let is_in_place = self.old.partner(gap.end) == Some(before + 1 + gap.len())
                && pairs.clone().all(|(old, new)| self.can_pair(old, new) || is_new(self, new));
            for (old, new) in pairs.filter(|_| is_in_place) {
                if !self.try_pair(old, new) {
                    (self.old.partners[old], self.new.partners[new]) =
                        (Partner::Barred, Partner::Barred);
                }
            }
        }
    }

    /// Diffs each old gap with the new gap that has the same neighbour.
    fn pair_within_gaps(&mut self) {
        for gap in self.old.gaps() {
            if let Some(before) = self.old.partner(gap.start - 1) {
                self.diff(gap, self.new.gap_from(before + 1));
            }
        }
        for gap in self.old.gaps() {
            if let Some(after) = self.old.partner(gap.end) {
                self.diff(gap, self.new.gap_until(after));
            }
        }
    }

    fn diff(&mut self, old: Range<usize>, new: Range<usize>) {
        let mut input = InternedInput::default();
        input.update_before(self.old.keys[old.clone()].iter().map(|key| key.fingerprint));
        input.update_after(self.new.keys[new.clone()].iter().map(|key| key.fingerprint));
        let diff = Diff::compute(Algorithm::Myers, &input);
        let kept_old = old.clone().filter(|at| !diff.is_removed((at - old.start) as u32));
        let kept_new = new.clone().filter(|at| !diff.is_added((at - new.start) as u32));
        for (old, new) in kept_old.zip(kept_new) {
            self.try_pair(old, new);
        }
    }

    /// Nothing tells the rest apart, so the first of a kind is paired with the first.
    fn pair_in_order(&mut self) {
        let mut waiting = FxHashMap::<Hash, Vec<usize>>::default();
        for new in (0..self.new.keys.len()).rev().filter(|&new| self.new.is_open(new)) {
            waiting.entry(self.new.keys[new].fingerprint).or_default().push(new);
        }
        for old in self.old.open().collect::<Vec<_>>() {
            let Some(twins) = waiting.get_mut(&self.old.keys[old].fingerprint) else { continue };
            if twins.last().is_some_and(|&new| self.try_pair(old, new)) {
                twins.pop();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sentences are letters, or `letter:id`.
    fn partners(old: &str, new: &str) -> String {
        let key = |text: &str| {
            let (content, id) =
                text.split_once(':').map_or((text, None), |(content, id)| (content, Some(id)));
            Key { fingerprint: Hash::of(content), id: id.map(Hash::of) }
        };
        let [old, new] = [old, new].map(|text| text.split(' ').map(key).collect::<Vec<_>>());
        let found = align(
            &old,
            &new,
            vec![Partner::Open; old.len()],
            &vec![false; new.len()],
            Evidence::Content,
        );
        let shown = |partner: &Partner| match partner {
            Partner::At(new) => new.to_string(),
            _ => "-".to_owned(),
        };
        found.iter().map(shown).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn repeated_sentences_go_with_their_neighbours() {
        assert_eq!(partners("a T b T c", "T a T b T c"), "1 2 3 4 5");
        assert_eq!(partners("a T b c T d", "a b c T d"), "0 - 1 2 3 4");
        assert_eq!(partners("a T b T c T", "b T a T c T"), "2 3 0 1 4 5");
        assert_eq!(partners("a T b c T d", "T b c a T d"), "3 0 1 2 4 5");
        assert_eq!(partners("x y z x y z", "x y z n x y z"), "0 1 2 4 5 6");
        assert_eq!(partners("a T b c T d", "T T a b c d"), "2 0 3 4 1 5");
    }

    #[test]
    fn a_sentence_that_changed_in_its_place_does_not_move_to_a_twin() {
        assert_eq!(partners("a T b c", "a X b c T"), "0 - 2 3");
        assert_eq!(partners("a T U b T U", "a X U b T U"), "0 - 2 3 4 5");
        assert_eq!(partners("a T T T b", "a X T Y b"), "0 - 2 - 4");
    }

    #[test]
    fn ids_decide_unless_they_were_given_anew() {
        assert_eq!(partners("T:1 T:2 a:3", "T:2 T:1 a:3"), "1 0 2");
        assert_eq!(partners("T:1 a:2", "T:9 a:2"), "- 1");
        assert_eq!(partners("T:1 T:2", "X:1 T:2 T:3"), "- 1");
        assert_eq!(partners("a:1 T:2 T:3 b:4", "n:1 a:2 T:3 T:4 b:5"), "1 2 3 4");
        assert_eq!(partners("a:1 b:2 T:3", "a:x1 b:x2 T:x3"), "0 1 2");
        assert_eq!(partners("a T", "a:1 T:2"), "0 1");
    }
}
