//! One of the two versions of a file that are being aligned.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::fingerprint::Key;

/// A sentence of so many bytes is not written twice by chance, as "Thank you." is.
const DISTINCTIVE_LETTERS: u32 = 30;

/// The short sentences that some version of a file repeats. One of these is no more likely to be
/// the same one for being the last of its kind.
#[derive(Default)]
pub struct Stock(FxHashSet<u32>);

impl Stock {
    pub fn of<'a>(versions: impl Iterator<Item = &'a [Key]>) -> Self {
        let mut stock = FxHashSet::default();
        for keys in versions {
            let mut seen = FxHashSet::default();
            let short = keys.iter().filter(|key| key.letters < DISTINCTIVE_LETTERS);
            stock.extend(short.map(|key| key.words).filter(|&words| !seen.insert(words)));
        }
        Self(stock)
    }
}

/// What is known of one sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partner {
    Open,
    /// It takes no part.
    Barred,
    At(usize),
}

/// How often the two versions have a sentence's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    /// The other version lacks them.
    Foreign,
    /// Each has them once.
    Unique,
    /// Each has them once, but perhaps by chance.
    Doubtful,
    Repeated,
}

/// Its start and its end count as sentences, so that they can be neighbours too.
#[derive(Clone)]
pub struct Version {
    pub keys: Vec<Key>,
    pub partners: Vec<Partner>,
    pub occurrences: Vec<Occurrence>,
}

impl Version {
    pub fn pair_of(keys: [&[Key]; 2], partners: [Vec<Partner>; 2], stock: &Stock) -> [Self; 2] {
        let mut counts = FxHashMap::<u32, [u32; 2]>::default();
        for (side, keys) in keys.into_iter().enumerate() {
            keys.iter().for_each(|key| counts.entry(key.words).or_default()[side] += 1);
        }
        let occurrence = |key: &Key| match counts[&key.words] {
            [0, _] | [_, 0] => Occurrence::Foreign,
            [1, 1] if !stock.0.contains(&key.words) => Occurrence::Unique,
            _ => Occurrence::Repeated,
        };
        let shifted = |partner: &Partner| match partner {
            Partner::At(other) => Partner::At(other + 1),
            other => *other,
        };
        [0, 1].map(|side| {
            let (edge, other_end) = ([Occurrence::Unique], keys[1 - side].len() + 1);
            let partners = partners[side].iter().map(shifted).chain([Partner::At(other_end)]);
            Self {
                keys: [&[Key::default()], keys[side], &[Key::default()]].concat(),
                partners: [Partner::At(0)].into_iter().chain(partners).collect(),
                occurrences: (edge.into_iter().chain(keys[side].iter().map(occurrence)))
                    .chain(edge)
                    .collect(),
            }
        })
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_open(&self, at: usize) -> bool {
        self.partners.get(at) == Some(&Partner::Open)
    }

    pub fn is_foreign(&self, at: usize) -> bool {
        self.is_open(at) && self.occurrences[at] == Occurrence::Foreign
    }

    pub fn is_unique(&self, at: usize) -> bool {
        self.occurrences[at] == Occurrence::Unique
    }

    /// Whether its words alone say which sentence it is.
    pub fn is_distinctive(&self, at: usize) -> bool {
        self.is_unique(at) && self.keys[at].letters >= DISTINCTIVE_LETTERS
    }

    pub fn partner(&self, at: usize) -> Option<usize> {
        match self.partners.get(at)? {
            Partner::At(other) => Some(*other),
            _ => None,
        }
    }

    pub fn open(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.len()).filter(|&at| self.is_open(at))
    }

    /// The longest stretches of open sentences.
    pub fn gaps(&self) -> Vec<Range<usize>> {
        let mut gaps: Vec<Range<usize>> = Vec::new();
        for at in self.open() {
            match gaps.last_mut().filter(|gap| gap.end == at) {
                Some(gap) => gap.end += 1,
                None => gaps.push(at..at + 1),
            }
        }
        gaps
    }

    /// The other version's gap between the same two neighbours.
    pub fn opposite(&self, gap: &Range<usize>, other: &Self) -> Option<Range<usize>> {
        let opposite = self.partner(gap.start - 1)? + 1..self.partner(gap.end)?;
        let is_gap = opposite.start <= opposite.end && opposite.clone().all(|at| other.is_open(at));
        is_gap.then_some(opposite)
    }

    /// Whether the other version has as many foreign sentences between the same two neighbours.
    pub fn is_replaced(&self, run: &Range<usize>, other: &Self) -> bool {
        let is_inside = run.start > 0 && run.end < self.len();
        is_inside
            && self.opposite(run, other).is_some_and(|mut opposite| {
                opposite.len() == run.len() && opposite.all(|at| other.is_foreign(at))
            })
    }

    /// Whether there is a foreign sentence on each side of a run, before the next paired one.
    pub fn encloses(&self, run: Range<usize>) -> bool {
        let has_foreign = |outward: &mut dyn Iterator<Item = usize>| {
            outward.take_while(|&at| self.is_open(at)).any(|at| self.is_foreign(at))
        };
        has_foreign(&mut (0..run.start).rev()) && has_foreign(&mut (run.end..self.len()))
    }

    /// The position of each value that occurs once.
    pub fn unique(&self, value: impl Fn(usize) -> Option<u64>) -> FxHashMap<u64, usize> {
        let mut places = FxHashMap::<u64, Option<usize>>::default();
        for at in 1..self.len() - 1 {
            if let Some(value) = value(at) {
                places.entry(value).and_modify(|place| *place = None).or_insert(Some(at));
            }
        }
        places.into_iter().filter_map(|(value, place)| Some((value, place?))).collect()
    }

    /// Whether the sentences before or after have the same words as those of another.
    pub fn shares_neighbour(&self, at: usize, other: &Self, theirs: usize) -> bool {
        self.keys[at - 1].words == other.keys[theirs - 1].words
            || self.keys[at + 1].words == other.keys[theirs + 1].words
    }
}
