//! Where the sentences of one base are in today's file.

use std::ops::Range;

use super::align::{Evidence, Partner, align};
use super::base::{Base, Hunk, Link};

/// Where a sentence, or a run of them, is in today's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    start: u32,
    end: u32,
    /// Whether it begins where its first slot begins. It does not after an exported join.
    opens: bool,
    closes: bool,
    /// No export has replaced it.
    pub is_unchanged: bool,
}

impl Spot {
    pub fn unchanged(slots: Range<usize>) -> Self {
        Self {
            start: slots.start as u32,
            end: slots.end as u32,
            opens: true,
            closes: true,
            is_unchanged: true,
        }
    }

    pub fn slots(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether it fills its slots.
    pub fn is_exact(self) -> bool {
        self.opens && self.closes
    }

    /// The two as one run, if they still follow each other.
    fn followed_by(self, next: Self) -> Option<Self> {
        let is_adjacent = match (self.closes, next.opens) {
            (true, true) => next.start == self.end,
            (false, false) => (self.start..self.end).contains(&next.start),
            _ => false,
        };
        is_adjacent.then_some(Self {
            end: self.end.max(next.end),
            closes: next.closes,
            is_unchanged: self.is_unchanged && next.is_unchanged,
            ..self
        })
    }
}

/// How much of one of today's sentences a base accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    None,
    /// Some part after its start.
    Rest,
    Start,
}

/// No two sentences of a base begin at the same slot.
#[derive(Clone, Debug)]
pub struct Placement {
    spots: Vec<Option<Spot>>,
    claims: Vec<Claim>,
}

impl Placement {
    pub fn new(length: usize, today: usize) -> Self {
        Self { spots: vec![None; length], claims: vec![Claim::None; today] }
    }

    /// That of today's own base.
    pub fn identity(length: usize) -> Self {
        let spots = (0..length).map(|slot| Some(Spot::unchanged(slot..slot + 1))).collect();
        Self { spots, claims: vec![Claim::Start; length] }
    }

    pub fn len(&self) -> usize {
        self.spots.len()
    }

    pub fn is_complete(&self) -> bool {
        self.spots.iter().all(Option::is_some)
    }

    pub fn is_blank(&self) -> bool {
        self.spots.iter().all(Option::is_none)
    }

    pub fn spot(&self, at: usize) -> Option<Spot> {
        *self.spots.get(at)?
    }

    /// Whether one of today's sentences has no counterpart in this base.
    pub fn is_unclaimed(&self, slot: usize) -> bool {
        self.claims[slot] == Claim::None
    }

    /// Where a run is, if it is still one.
    pub fn run(&self, run: Range<usize>) -> Option<Spot> {
        let first = self.spot(run.start)?;
        run.skip(1).try_fold(first, |spot, at| spot.followed_by(self.spot(at)?))
    }

    /// For each sentence, the slot where it is, or else where its neighbours suggest that it would
    /// be.
    pub fn expected_slots(&self) -> Vec<usize> {
        let mut next = 0;
        let expect = |spot: &Option<Spot>| {
            let slot = spot.map_or(next, |spot| spot.slots().start);
            let is_replaced = self.claims.get(slot) == Some(&Claim::None);
            next = spot.map_or(slot + usize::from(is_replaced), |spot| spot.slots().end);
            slot
        };
        self.spots.iter().map(expect).collect()
    }

    /// Puts a run at a spot, unless either is spoken for.
    fn place(&mut self, run: Range<usize>, spot: Spot) -> bool {
        let is_taken = spot.opens && self.claims[spot.slots()].contains(&Claim::Start);
        if self.spots[run.clone()].iter().any(Option::is_some) || is_taken {
            return false;
        }
        let claim = if spot.opens { Claim::Start } else { Claim::Rest };
        self.claims[spot.slots()].iter_mut().for_each(|old| *old = claim.max(*old));
        for at in run.clone() {
            let (opens, closes) = (spot.opens && at == run.start, spot.closes && at + 1 == run.end);
            self.spots[at] = Some(Spot { opens, closes, ..spot });
        }
        true
    }

    /// Takes over what the base at a link's other end knows, and says whether that was anything.
    pub fn learn_from(
        &mut self,
        other: &Self,
        link: &Link,
        is_old_end: bool,
        only_unchanged: bool,
    ) -> bool {
        let sides = |Hunk { old, new }: &Hunk| {
            if is_old_end { (old.clone(), new.clone()) } else { (new.clone(), old.clone()) }
        };
        let mut has_learned = false;
        for (own, theirs) in link.kept.iter().map(sides).flat_map(|(own, theirs)| own.zip(theirs)) {
            let is_wanted =
                |spot: &Spot| self.spots[own].is_none() && (spot.is_unchanged || !only_unchanged);
            if let Some(spot) = other.spot(theirs).filter(is_wanted) {
                has_learned |= self.place(own..own + 1, spot);
            }
        }
        for (own, theirs) in link.replaced.iter().filter(|_| !only_unchanged).map(sides) {
            if let Some(spot) = other.run(theirs) {
                has_learned |= self.place(own, Spot { is_unchanged: false, ..spot });
            }
        }
        has_learned
    }

    /// Aligns a base with today's, knowing nothing else.
    pub fn of(base: &Base, today: &Base) -> Self {
        let mut placement = Self::new(base.keys.len(), today.keys.len());
        placement.extend(&placement.partners(base, today, Evidence::Content));
        placement
    }

    /// The slots that aligning finds for the sentences that have no spot yet.
    pub fn partners(&self, base: &Base, today: &Base, evidence: Evidence) -> Vec<(usize, usize)> {
        let known = |spot: &Option<Spot>| match spot {
            None => Partner::Open,
            Some(spot) if spot.is_exact() && spot.slots().len() == 1 => {
                Partner::At(spot.slots().start)
            }
            Some(_) => Partner::Barred,
        };
        let taken: Vec<bool> = self.claims.iter().map(|claim| *claim != Claim::None).collect();
        let partners = align(
            &base.keys,
            &today.keys,
            self.spots.iter().map(known).collect(),
            &taken,
            evidence,
        );
        let found = |(at, partner): (usize, Partner)| match partner {
            Partner::At(slot) if self.spots[at].is_none() => Some((at, slot)),
            _ => None,
        };
        partners.into_iter().enumerate().filter_map(found).collect()
    }

    pub fn extend(&mut self, partners: &[(usize, usize)]) {
        for &(at, slot) in partners {
            self.place(at..at + 1, Spot::unchanged(slot..slot + 1));
        }
    }
}
