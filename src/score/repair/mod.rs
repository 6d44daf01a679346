//! A short sequence of repairs from a predicted tree to the gold one (Kummerfeld and others, 2012).
//! Each step takes the repair that mends the most brackets.

mod class;
mod moves;
mod rebuild;
mod shape;

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use self::moves::Move;
use self::shape::Shape;
use super::brackets::{Bracket, comparable_brackets, counted_words};
use super::{ErrorFound, Parameters};
use crate::treebank::PhraseTree;

/// The search for moves is cubic, so longer sentences are mended a bracket at a time.
const MOST_WORDS_FOR_MOVES: usize = 500;

type Key<'a> = (usize, usize, &'a str);

enum Repair {
    /// A bracket of the prediction, and the gold one whose label it takes.
    Relabel(usize, usize),
    Move(Move),
    /// A gold bracket.
    Add(usize),
    /// A bracket of the prediction.
    Remove(usize),
}

/// A predicted tree on its way to the gold one. Only the brackets and words that a score counts
/// take part.
pub struct Repairs<'a> {
    gold_tree: &'a PhraseTree,
    predicted_tree: &'a PhraseTree,
    /// The place in the sentence of each counted word.
    words: Vec<usize>,
    /// The gold tag of each word of the sentence.
    tags: Vec<&'a str>,
    gold: Vec<Bracket<'a>>,
    /// In pre-order.
    current: Vec<Bracket<'a>>,
    /// How many more of each bracket the gold has than `current`.
    balance: FxHashMap<Key<'a>, i32>,
}

impl<'a> Repairs<'a> {
    /// The two trees have the same words.
    pub fn new(gold_tree: &'a PhraseTree, predicted_tree: &'a PhraseTree) -> Self {
        let is_counted = counted_words(gold_tree, Parameters::collins());
        let [gold, current] = comparable_brackets(gold_tree, predicted_tree);
        let mut repairs = Self {
            gold_tree,
            predicted_tree,
            words: (0..is_counted.len()).filter(|&word| is_counted[word]).collect(),
            tags: gold_tree.word_nodes().map(|word| gold_tree.tag(word).unwrap_or("")).collect(),
            gold,
            current,
            balance: FxHashMap::default(),
        };
        repairs.settle();
        repairs
    }

    /// Restores the order and the balance after a change.
    fn settle(&mut self) {
        self.current.sort_by_key(|bracket| (bracket.start, Reverse(bracket.end)));
        self.balance.clear();
        for (brackets, sign) in [(&self.gold, 1), (&self.current, -1)] {
            brackets
                .iter()
                .for_each(|bracket| *self.balance.entry(bracket.key()).or_default() += sign);
        }
    }

    fn wanted(&self, key: Key) -> i32 {
        self.balance.get(&key).copied().unwrap_or(0)
    }

    fn wrong_brackets(&self) -> usize {
        self.balance.values().map(|count| count.unsigned_abs() as usize).sum()
    }

    fn is_extra(&self, bracket: usize) -> bool {
        self.wanted(self.current[bracket].key()) < 0
    }

    fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.gold.len()).filter(|&bracket| self.wanted(self.gold[bracket].key()) > 0)
    }

    /// Some repair always mends a bracket: an extra one can go, and without those a missing one
    /// fits.
    fn best(&self, shape: &Shape) -> Option<Repair> {
        let extra = || (0..self.current.len()).filter(|&bracket| self.is_extra(bracket));
        let missing: Vec<_> = self.missing().collect();
        let by_span: FxHashMap<_, _> =
            missing.iter().rev().map(|&gold| (self.gold[gold].span(), gold)).collect();
        let relabel = extra()
            .find_map(|own| Some(Repair::Relabel(own, *by_span.get(&self.current[own].span())?)));
        let to_beat = if relabel.is_some() { 2 } else { 1 };
        let moved = (self.words.len() <= MOST_WORDS_FOR_MOVES)
            .then(|| self.best_move(shape, &missing))
            .flatten();
        let fits = |gold: &&usize| shape.admits(&self.gold[**gold].span());
        (moved.filter(|moved| moved.gain > to_beat).map(Repair::Move))
            .or(relabel)
            .or_else(|| missing.iter().find(fits).map(|&gold| Repair::Add(gold)))
            .or_else(|| extra().next().map(Repair::Remove))
    }

    fn apply(&mut self, repair: &Repair) {
        match *repair {
            Repair::Relabel(own, gold) => self.current[own].label = self.gold[gold].label,
            Repair::Remove(own) => _ = self.current.remove(own),
            Repair::Add(gold) => self.current.insert(0, self.gold[gold]),
            Repair::Move(ref moved) => self.apply_move(moved),
        }
        self.settle();
    }

    /// The words of the sentence from one counted word to another.
    fn in_sentence(&self, span: Range<usize>) -> Range<usize> {
        self.words[span.start]..self.words[span.end - 1] + 1
    }
}

/// Each step makes one repair, and says what was wrong.
impl Iterator for Repairs<'_> {
    type Item = ErrorFound;

    fn next(&mut self) -> Option<ErrorFound> {
        let before = Some(self.wrong_brackets()).filter(|&wrong| wrong > 0)?;
        let shape = Shape::new(&self.current, self.words.len());
        let repair = self.best(&shape)?;
        let (class, span, description) = self.classify(&repair, &shape);
        self.apply(&repair);
        Some(ErrorFound {
            class,
            brackets: before - self.wrong_brackets(),
            words: self.in_sentence(span),
            description,
        })
    }
}
