//! The exchange algorithm: each word in turn moves to the class that makes the text likeliest
//! under a model of class bigrams.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::learn::{Cancelled, Progress};

const PASSES: usize = 12;
const TABULATED: usize = 1 << 16;

/// The words of a text, commonest first, and their neighbours. One more word is the sentence
/// boundary.
pub(super) struct Text<'a> {
    pub words: Vec<(&'a str, u32)>,
    /// For each word, those that follow it and those that precede it, with counts.
    neighbours: Vec<[Vec<(u32, u32)>; 2]>,
}

impl<'a> Text<'a> {
    pub fn new(sentences: &[Vec<&'a str>]) -> Self {
        let mut counts = FxHashMap::<&str, u32>::default();
        sentences.iter().flatten().for_each(|word| *counts.entry(word).or_default() += 1);
        let mut words: Vec<_> = counts.into_iter().collect();
        words.sort_unstable_by_key(|&(word, count)| (Reverse(count), word));
        let ids: FxHashMap<&str, u32> = words.iter().map(|&(word, _)| word).zip(0..).collect();
        let boundary = words.len() as u32;
        let mut bigrams = FxHashMap::<(u32, u32), u32>::default();
        for sentence in sentences.iter().filter(|sentence| !sentence.is_empty()) {
            let mut last = boundary;
            for next in sentence.iter().map(|word| ids[word]).chain([boundary]) {
                *bigrams.entry((last, next)).or_default() += 1;
                last = next;
            }
        }
        let mut neighbours = vec![[Vec::new(), Vec::new()]; words.len() + 1];
        for ((first, second), count) in bigrams {
            neighbours[first as usize][0].push((second, count));
            neighbours[second as usize][1].push((first, count));
        }
        Self { words, neighbours }
    }
}

/// `x ln x`, from a table where x is small.
pub(super) struct XLogX(Vec<f64>);

impl XLogX {
    pub fn new() -> Self {
        Self((0..TABULATED).map(|x| x as f64 * (x.max(1) as f64).ln()).collect())
    }

    #[inline]
    pub fn of(&self, x: u32) -> f64 {
        self.0.get(x as usize).copied().unwrap_or_else(|| f64::from(x) * f64::from(x).ln())
    }

    #[inline]
    fn rise(&self, from: u32, by: u32) -> f64 {
        self.of(from + by) - self.of(from)
    }
}

/// One word's bigrams, by the class of the other word.
struct Company {
    /// The classes after it and before it, in order.
    sides: [Vec<(usize, u32)>; 2],
    with_itself: u32,
    count: u32,
}

/// A class for each word. Two more classes hold the boundary and the words not yet placed.
pub(super) struct Partition {
    classes: usize,
    class_of: Vec<usize>,
    /// Counts of class bigrams by first and then second class, and the other way round.
    pairs: [Vec<Vec<u32>>; 2],
    totals: Vec<u32>,
}

impl Partition {
    pub fn learn(text: &Text, classes: usize, progress: &dyn Progress) -> Result<Self, Cancelled> {
        progress.stage("word clusters", PASSES as u64);
        let (mut partition, x_log_x) = (Self::seeded(text, classes), XLogX::new());
        for pass in 0..PASSES {
            // Common words settle first, and rarer ones then join them.
            let active = (classes << (pass + 1)).min(text.words.len());
            let active = if pass < PASSES / 2 { active } else { text.words.len() };
            for word in 0..active {
                let company = partition.company(text, word);
                let old = partition.class_of[word];
                if old < classes && partition.totals[old] == company.count {
                    continue;
                }
                partition.shift(&company, old, u32::wrapping_sub);
                let new = partition.best_class(&company, &x_log_x);
                partition.shift(&company, new, u32::wrapping_add);
                partition.class_of[word] = new;
            }
            progress.advance(1)?;
        }
        Ok(partition)
    }

    /// The commonest words found a class each.
    fn seeded(text: &Text, classes: usize) -> Self {
        let founders =
            (0..text.words.len()).map(|word| if word < classes { word } else { classes + 1 });
        let class_of: Vec<usize> = founders.chain([classes]).collect();
        let square = vec![vec![0; classes + 2]; classes + 2];
        let (mut pairs, mut totals) = ([square.clone(), square], vec![0; classes + 2]);
        for ([following, _], &first) in text.neighbours.iter().zip(&class_of) {
            for &(next, count) in following {
                pairs[0][first][class_of[next as usize]] += count;
                pairs[1][class_of[next as usize]][first] += count;
                totals[first] += count;
            }
        }
        Self { classes, class_of, pairs, totals }
    }

    fn company(&self, text: &Text, word: usize) -> Company {
        let mut with_itself = 0;
        let sides = text.neighbours[word].each_ref().map(|neighbours| {
            let mut counts = vec![0; self.classes + 2];
            for &(other, count) in neighbours {
                if other as usize == word {
                    with_itself = count;
                } else {
                    counts[self.class_of[other as usize]] += count;
                }
            }
            counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect()
        });
        Company { sides, with_itself, count: text.words[word].1 }
    }

    /// Adds a word's counts to a class, or takes them from it.
    fn shift(&mut self, company: &Company, class: usize, change: fn(u32, u32) -> u32) {
        let apply = |cell: &mut u32, count| *cell = change(*cell, count);
        for (side, others) in company.sides.iter().enumerate() {
            for &(other, count) in others {
                apply(&mut self.pairs[side][class][other], count);
                apply(&mut self.pairs[1 - side][other][class], count);
            }
            apply(&mut self.pairs[side][class][class], company.with_itself);
        }
        apply(&mut self.totals[class], company.count);
    }

    fn best_class(&self, company: &Company, x_log_x: &XLogX) -> usize {
        let totals = &self.totals[..self.classes];
        let mut gains: Vec<f64> =
            totals.iter().map(|&total| -2.0 * x_log_x.rise(total, company.count)).collect();
        // A class's bigrams with itself grow from both sides at once, so they are counted last.
        let mut inner = vec![company.with_itself; self.classes];
        for (side, others) in company.sides.iter().enumerate() {
            for &(other, count) in others {
                let cells = &self.pairs[1 - side][other];
                gains
                    .iter_mut()
                    .zip(cells)
                    .for_each(|(gain, &cell)| *gain += x_log_x.rise(cell, count));
                if other < self.classes {
                    gains[other] -= x_log_x.rise(cells[other], count);
                    inner[other] += count;
                }
            }
        }
        for (class, count) in inner.into_iter().enumerate().filter(|&(_, count)| count > 0) {
            gains[class] += x_log_x.rise(self.pairs[0][class][class], count);
        }
        (0..self.classes)
            .fold(0, |best, class| if gains[class] > gains[best] { class } else { best })
    }

    pub fn word_classes(&self) -> impl Iterator<Item = usize> {
        self.class_of[..self.class_of.len() - 1].iter().copied()
    }

    /// Counts of class bigrams by first and second class. The boundary comes after the real
    /// classes.
    pub fn bigrams(&self) -> Vec<Vec<u32>> {
        self.pairs[0][..=self.classes].iter().map(|row| row[..=self.classes].to_vec()).collect()
    }
}
