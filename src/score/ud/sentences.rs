//! Makes two texts have the same characters, where a parser has lost, added or moved sentences.

use rustc_hash::FxHashMap;

use super::read::Sentence;
use crate::score::words::plain;

/// How many predicted sentences are tried after one that does not fit.
const LOOKAHEAD: usize = 4;

pub struct Pairing<'a> {
    /// Those that the prediction has, and after them the others.
    pub gold: Vec<Sentence<'a>>,
    /// Those that the gold has, in its order.
    pub predicted: Vec<Sentence<'a>>,
    /// The positions that the unpaired sentences had in their texts.
    pub missing: Vec<usize>,
    pub surplus: Vec<usize>,
}

fn characters(sentences: &[Sentence]) -> Vec<String> {
    let joined = |tokens: &Sentence| tokens.iter().map(|token| &*token.characters).collect();
    sentences.iter().map(joined).collect()
}

pub fn pair<'a>(mut gold: Vec<Sentence<'a>>, mut predicted: Vec<Sentence<'a>>) -> Pairing<'a> {
    if characters(&gold).concat() == characters(&predicted).concat() {
        return Pairing { gold, predicted, missing: Vec::new(), surplus: Vec::new() };
    }
    for token in gold.iter_mut().chain(&mut predicted).flatten() {
        token.characters = plain(&token.characters).into_owned().into();
    }
    let [mut ours, mut theirs] = [&gold, &predicted].map(|side| Side::new(characters(side)));
    // A sentence that was moved leads the first pass astray, and is out of the way in the second.
    pair_runs(&mut ours, &mut theirs);
    pair_runs(&mut ours, &mut theirs);
    pair_equals(&mut ours, &mut theirs);

    let (missing, surplus) = (ours.unpaired(), theirs.unpaired());
    let gold = ours.order.iter().chain(&missing).map(|&at| std::mem::take(&mut gold[at])).collect();
    let predicted = theirs.order.iter().map(|&at| std::mem::take(&mut predicted[at])).collect();
    Pairing { gold, predicted, missing, surplus }
}

struct Side {
    /// The characters of each sentence that has not been paired yet.
    free: Vec<Option<String>>,
    /// The others, in the order in which they were paired.
    order: Vec<usize>,
}

impl Side {
    fn new(sentences: Vec<String>) -> Self {
        Self { free: sentences.into_iter().map(Some).collect(), order: Vec::new() }
    }

    fn get(&self, at: usize) -> Option<&[u8]> {
        Some(self.free.get(at)?.as_ref()?.as_bytes())
    }

    fn take(&mut self, sentences: std::ops::Range<usize>) {
        self.free[sentences.clone()].fill(None);
        self.order.extend(sentences);
    }

    fn unpaired(&self) -> Vec<usize> {
        (0..self.free.len()).filter(|&at| self.free[at].is_some()).collect()
    }

    /// Where each free sentence occurs, the last first.
    fn places(&self) -> FxHashMap<Vec<u8>, Vec<usize>> {
        let mut places = FxHashMap::<_, Vec<_>>::default();
        for (at, text) in (0..self.free.len()).rev().filter_map(|at| Some((at, self.get(at)?))) {
            places.entry(text.to_vec()).or_default().push(at);
        }
        places
    }
}

/// The ends of the shortest runs of sentences from `g` and `p` that have the same characters.
fn run_ends(gold: &Side, predicted: &Side, mut g: usize, mut p: usize) -> Option<(usize, usize)> {
    let (mut ours, mut theirs) = (gold.get(g)?, predicted.get(p)?);
    while ours != theirs {
        if let Some(rest) = ours.strip_prefix(theirs) {
            p += 1;
            (ours, theirs) = (rest, predicted.get(p)?);
        } else {
            g += 1;
            (ours, theirs) = (gold.get(g)?, theirs.strip_prefix(ours)?);
        }
    }
    Some((g + 1, p + 1))
}

fn pair_runs(gold: &mut Side, predicted: &mut Side) {
    // A sentence that occurs once is certain. A repeated one, such as a heading, goes by its
    // neighbours.
    let (ours, theirs, mut next) = (gold.places(), predicted.places(), 0);
    let free = predicted.unpaired();
    for g in 0..gold.free.len() {
        let Some(text) = gold.get(g) else { continue };
        let only = theirs.get(text).filter(|places| places.len() == 1 && ours[text].len() == 1);
        let nearby = free[free.partition_point(|&p| p < next)..].iter().take(1 + LOOKAHEAD);
        let mut candidates = only.map(|places| places[0]).into_iter().chain(nearby.copied());
        let run = candidates.find_map(|p| Some((p, run_ends(gold, predicted, g, p)?)));
        if let Some((p, (gold_end, predicted_end))) = run {
            gold.take(g..gold_end);
            predicted.take(p..predicted_end);
            next = predicted_end;
        }
    }
}

fn pair_equals(gold: &mut Side, predicted: &mut Side) {
    let mut left = predicted.places();
    for g in gold.unpaired() {
        if let Some(p) = gold.get(g).and_then(|text| left.get_mut(text)?.pop()) {
            gold.take(g..g + 1);
            predicted.take(p..p + 1);
        }
    }
}
