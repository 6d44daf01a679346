//! Pairs a parser's sentences with the gold ones by their words, never by position alone.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::words::{characters, have_same_tokens};
use crate::treebank::Annotation;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Alignment {
    /// For each gold sentence, the predicted one with the same characters.
    pub partners: Vec<Option<usize>>,
    /// Predicted sentences that are in no pair.
    pub surplus: Vec<usize>,
    /// Gold sentences whose partner splits the characters into other words.
    pub retokenized: Vec<usize>,
}

/// `None` stands for a malformed sentence or a failed parse.
pub fn align(gold: &[Option<&Annotation>], predicted: &[Option<&Annotation>]) -> Alignment {
    let keys = |sentences: &[Option<&Annotation>]| -> Vec<Option<u128>> {
        let key = |sentence: &Annotation| xxh3_128(characters(&sentence.words()).as_bytes());
        sentences.par_iter().map(|sentence| sentence.map(key)).collect()
    };
    let (gold_keys, mut unpaired) = (keys(gold), keys(predicted));
    let mut places = FxHashMap::<u128, (usize, VecDeque<usize>)>::default();
    gold_keys.iter().flatten().for_each(|key| places.entry(*key).or_default().0 += 1);
    for (at, key) in unpaired.iter().enumerate().filter_map(|(at, key)| Some((at, (*key)?))) {
        places.entry(key).or_default().1.push_back(at);
    }

    // A sentence that occurs once is certain. A repeated one, such as a heading, goes by its
    // neighbours.
    let mut partners = vec![None; gold.len()];
    let (mut next_gold, mut next_predicted) = (0, 0);
    for (at, key) in gold_keys.iter().enumerate().filter_map(|(at, key)| Some((at, (*key)?))) {
        let (count, candidates) = &places[&key];
        let only = candidates.front().copied().filter(|_| *count == 1 && candidates.len() == 1);
        let nearby = [next_predicted + (at - next_gold), next_predicted, next_predicted + 1];
        partners[at] =
            only.into_iter().chain(nearby).find(|&other| unpaired.get(other) == Some(&Some(key)));
        if let Some(other) = partners[at] {
            unpaired[other] = None;
            (next_gold, next_predicted) = (at + 1, other + 1);
        }
    }
    for (partner, key) in
        partners.iter_mut().zip(&gold_keys).filter(|(partner, _)| partner.is_none())
    {
        let Some((_, candidates)) = key.and_then(|key| places.get_mut(&key)) else { continue };
        *partner = std::iter::from_fn(|| candidates.pop_front())
            .find(|&other| unpaired[other].take().is_some());
    }

    let is_retokenized =
        |&at: &usize| match (gold[at], partners[at].and_then(|other| predicted[other])) {
            (Some(gold), Some(predicted)) => !have_same_tokens(&gold.words(), &predicted.words()),
            _ => false,
        };
    let retokenized = (0..gold.len()).into_par_iter().filter(is_retokenized).collect();
    let surplus = (0..predicted.len()).filter(|&at| unpaired[at].is_some()).collect();
    Alignment { partners, surplus, retokenized }
}
