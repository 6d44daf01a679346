//! Where the sentences of one base are in today's file.

use std::ops::Range;

use super::align::{Evidence, Pair, Partner, Stock, align};
use super::base::{Base, Link};
use super::hunk::Hunk;

/// Where a sentence, or a run of them, is in today's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    start: u32,
    end: u32,
    /// Whether it begins where its first slot begins. It does not after an exported join.
    opens: bool,
    closes: bool,
    /// The worst step on the way here.
    pub way: Way,
}

/// How one sentence leads to another. The earlier ways say more, and are tried first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Way {
    Kept,
    /// Through an export that split or joined sentences.
    Replaced,
    Guessed,
}

impl Spot {
    fn whole(slot: usize) -> Self {
        Self { start: slot as u32, end: slot as u32 + 1, opens: true, closes: true, way: Way::Kept }
    }

    pub fn slots(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// One of its slots.
    pub fn sentence(self, at: usize) -> Self {
        Self { way: self.way, ..Self::whole(self.slots().start + at) }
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
            way: self.way.max(next.way),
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
        let spots = (0..length).map(|slot| Some(Spot::whole(slot))).collect();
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

    /// Takes over what the base at a link's other end knows, by no worse way than `worst`. Says
    /// whether that was anything.
    pub fn learn_from(&mut self, other: &Self, link: &Link, is_old_end: bool, worst: Way) -> bool {
        let sides = |Hunk { old, new }: &Hunk| {
            if is_old_end { (old.clone(), new.clone()) } else { (new.clone(), old.clone()) }
        };
        let mut has_learned = false;
        let mut learn = |own: Range<usize>, theirs: Range<usize>, way: Way| {
            let spot = self.spots[own.start].is_none().then(|| other.run(theirs)).flatten();
            if let Some(spot) = spot.filter(|spot| spot.way.max(way) <= worst) {
                has_learned |= self.place(own, Spot { way: spot.way.max(way), ..spot });
            }
        };
        for (hunks, way) in [(&link.kept, Way::Kept), (&link.guessed, Way::Guessed)] {
            for (own, theirs) in hunks.iter().map(sides).flat_map(|(own, theirs)| own.zip(theirs)) {
                learn(own..own + 1, theirs..theirs + 1, way);
            }
        }
        link.replaced.iter().map(sides).for_each(|(own, theirs)| learn(own, theirs, Way::Replaced));
        has_learned
    }

    /// Aligns a base with today's, knowing nothing else.
    pub fn of(base: &Base, today: &Base) -> Self {
        let mut placement = Self::new(base.keys.len(), today.keys.len());
        placement.extend(&placement.pairs(base, today, &Stock::default(), Evidence::Content));
        placement
    }

    /// The slots that aligning finds for the sentences that have no spot yet.
    pub fn pairs(&self, base: &Base, today: &Base, stock: &Stock, evidence: Evidence) -> Vec<Pair> {
        let known = |spot: &Option<Spot>| match spot {
            None => Partner::Open,
            Some(spot) if spot.is_exact() && spot.slots().len() == 1 => {
                Partner::At(spot.slots().start)
            }
            Some(_) => Partner::Barred,
        };
        let known: Vec<Partner> = self.spots.iter().map(known).collect();
        let taken: Vec<bool> = self.claims.iter().map(|claim| *claim != Claim::None).collect();
        align(&base.keys, &today.keys, &known, &taken, stock, evidence)
    }

    pub fn extend(&mut self, pairs: &[Pair]) {
        for pair in pairs {
            self.place(pair.old..pair.old + 1, Spot::whole(pair.new));
        }
    }
}
