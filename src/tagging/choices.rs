//! A word's rival tags with their probabilities.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Tagging;
use crate::advice::{Advice, Blend};
use crate::learn::{Choice, Evidence, Explanation, Share, Vocabulary};

/// Tags with their probabilities, likeliest first. A word always has at least one.
pub type TagChoices = Vec<(u16, f32)>;

/// Weights of tags, each listed once.
#[derive(Clone, Debug, Default)]
pub(super) struct TagWeights {
    pub weights: Vec<(u16, f32)>,
    pub total: f32,
}

impl TagWeights {
    pub fn add(&mut self, tag: u16, weight: f32) {
        match self.weights.iter_mut().find(|entry| entry.0 == tag) {
            Some(entry) => entry.1 += weight,
            None => self.weights.push((tag, weight)),
        }
        self.total += weight;
    }
}

/// Up to `most` tags whose weight is `least_share` of the largest or more, scaled to sum to 1.
pub(super) fn likeliest(
    weights: impl Iterator<Item = (u16, f32)> + Clone,
    least_share: f32,
    most: usize,
) -> TagChoices {
    let floor = least_share
        * weights.clone().fold(0.0, |best, (_, weight)| if weight > best { weight } else { best });
    let mut choices: TagChoices = weights.filter(|&(_, weight)| weight >= floor).collect();
    choices.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    choices.truncate(most);
    let total: f32 = choices.iter().map(|choice| choice.1).sum();
    if !total.is_normal() {
        return vec![(choices.first().map_or(0, |choice| choice.0), 1.0)];
    }
    choices.iter_mut().for_each(|choice| choice.1 /= total);
    choices
}

/// One word's choices by a tagger and an adviser together. Either may bring in a tag.
pub(super) fn advised(
    own: &TagChoices,
    advice: &Advice,
    word: usize,
    names: &Vocabulary,
) -> TagChoices {
    const LEAST_SHARE: f32 = 1e-3;
    const MOST_TAGS: usize = 8;
    let offered = advice.tags_of(word).filter_map(|(tag, _)| names.id(tag));
    let mut tags: Vec<u16> = own.iter().map(|choice| choice.0).chain(offered).collect();
    tags.sort_unstable();
    tags.dedup();
    let blend = advice.blend(Blend::TAGS);
    let weight =
        |&tag: &u16| (tag, blend.weight(share_of(own, tag), advice.of_tag(word, names.name(tag))));
    likeliest(Vec::from_iter(tags.iter().map(weight)).into_iter(), LEAST_SHARE, MOST_TAGS)
}

pub(super) fn share_of(choices: &[(u16, f32)], tag: u16) -> f32 {
    choices.iter().find(|choice| choice.0 == tag).map_or(0.0, |choice| choice.1)
}

/// The likeliest sequences where each word's choice is free of the others'.
pub(super) fn independent_best(choices: &[TagChoices], count: usize) -> Vec<Tagging> {
    let tags = choices.iter().map(|choices| choices[0].0).collect();
    let log_probability = choices.iter().map(|choices| f64::from(choices[0].1.ln())).sum();
    let mut found = vec![Tagging { tags, log_probability }];
    // Each sequence is an earlier one with one more word changed, to the right of its other
    // changes.
    let (mut changes, mut free_from) = (BinaryHeap::new(), 0);
    while found.len() < count {
        let last = found.len() - 1;
        let loss = log_probability - found[last].log_probability;
        for (at, choices) in choices.iter().enumerate().skip(free_from) {
            changes.extend(choices[1..].iter().map(|&(tag, share)| {
                Reverse(((loss + f64::from(choices[0].1 / share).ln()).to_bits(), last, at, tag))
            }));
        }
        let Some(Reverse((loss, parent, at, tag))) = changes.pop() else { break };
        let mut tags = found[parent].tags.clone();
        (tags[at], free_from) = (tag, at + 1);
        found.push(Tagging { tags, log_probability: log_probability - f64::from_bits(loss) });
    }
    found.truncate(count);
    found
}

/// The explanation of a choice that counts made, not trees. `shares` divides up the lead of one tag
/// over another; what it leaves over is the starting lead. A tag that was not among the choices is
/// explained by why the likeliest won.
pub(super) fn stated(
    names: &Vocabulary,
    choices: &[(u16, f32)],
    chosen: &str,
    shares: impl FnOnce(u16, u16, f32) -> Vec<Share>,
) -> Explanation {
    let open = choices.iter().find(|choice| names.name(choice.0) == chosen);
    let explained = open.unwrap_or(&choices[0]);
    let rival = choices.iter().find(|choice| choice.0 != explained.0).unwrap_or(explained);
    let margin = (explained.1 / rival.1).ln();
    let mut shares = shares(explained.0, rival.0, margin);
    shares.sort_by(|a, b| b.amount.abs().total_cmp(&a.amount.abs()));
    let start = margin - shares.iter().map(|share| share.amount).sum::<f32>();
    let named =
        |&(tag, probability): &(u16, f32)| Choice { name: names.name(tag).to_owned(), probability };
    Explanation {
        chosen: Choice {
            name: chosen.to_owned(),
            probability: open.map_or(0.0, |choice| choice.1),
        },
        choices: choices.iter().map(named).collect(),
        evidence: Evidence::Shares { rival: names.name(rival.0).to_owned(), start, margin, shares },
    }
}
