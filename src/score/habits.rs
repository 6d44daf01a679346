//! What a treebank usually does, and how far one of its trees departs from that.
//! A count never includes the place that it judges.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::treebank::{NodeId, PhraseTree};

/// A choice that a tree makes, and the contexts in which other trees make it too.
struct Choice {
    words: Range<usize>,
    is_attachment: bool,
    outcome: u64,
    contexts: Vec<u64>,
}

fn key(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// Each phrase's label given its children, and whether each PP after a noun attaches to a noun
/// phrase.
fn choices(tree: &PhraseTree) -> Vec<Choice> {
    let words: Vec<_> = tree
        .word_nodes()
        .map(|word| (tree.text(word).to_lowercase(), tree.tag(word).unwrap_or("")))
        .collect();
    let stem = |at: usize| words[at].0.chars().take(5).collect::<String>();
    let preposition = |node: NodeId| {
        (tree.category(node) == "PP").then(|| words[tree.span(node).start].0.as_str())
    };
    let mut choices = Vec::new();
    for node in tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty()) {
        let (span, children) =
            (tree.span(node), tree.children(node).filter(|&child| !tree.span(child).is_empty()));
        let mut contexts = Vec::new();
        for is_lexical in [false, true] {
            let names: Vec<_> = children
                .clone()
                .map(|child| (tree.category(child), preposition(child).filter(|_| is_lexical)))
                .collect();
            contexts.extend(
                names.windows(2).map(|pair| key(("pair", pair))).chain([key(("all", &names))]),
            );
        }
        contexts.sort_unstable();
        contexts.dedup();
        choices.push(Choice {
            words: span.clone(),
            is_attachment: false,
            outcome: key(tree.category(node)),
            contexts,
        });

        let noun = span
            .start
            .checked_sub(1)
            .filter(|&before| ["NN", "CD"].iter().any(|tag| words[before].1.starts_with(tag)));
        let host = tree.ancestors(node).find(|&above| tree.span(above).start < span.start);
        if let (Some(preposition), Some(noun), Some(host)) = (preposition(node), noun, host) {
            let verb = (0..noun).rfind(|&at| words[at].1.starts_with("VB")).map(stem);
            let contexts = vec![
                key(preposition),
                key(("verb", verb, preposition)),
                key(("noun", stem(noun), preposition)),
            ];
            let outcome = key(matches!(tree.category(host), "NP" | "NML"));
            choices.push(Choice { words: span, is_attachment: true, outcome, contexts });
        }
    }
    choices
}

#[derive(Default)]
pub struct Habits {
    contexts: FxHashMap<u64, u32>,
    outcomes: FxHashMap<(u64, u64), u32>,
}

impl Habits {
    pub fn of<'a>(trees: impl Iterator<Item = &'a PhraseTree>) -> Self {
        let mut habits = Self::default();
        for Choice { outcome, contexts, .. } in trees.flat_map(choices) {
            for context in contexts {
                *habits.contexts.entry(context).or_default() += 1;
                *habits.outcomes.entry((context, outcome)).or_default() += 1;
            }
        }
        habits
    }

    /// For each choice of one of the counted trees, its words and how strongly the others speak
    /// against it, in nats.
    pub fn oddities(&self, tree: &PhraseTree) -> Vec<(Range<usize>, f64)> {
        choices(tree)
            .into_iter()
            .map(|choice| (choice.words.clone(), self.oddity(&choice)))
            .collect()
    }

    fn oddity(&self, choice: &Choice) -> f64 {
        // How many other places with a context chose otherwise, and how many chose the same.
        let votes = choice.contexts.iter().map(|&context| {
            let same = self
                .outcomes
                .get(&(context, choice.outcome))
                .map_or(1.0, |&count| f64::from(count));
            (self.contexts.get(&context).map_or(same, |&count| f64::from(count)) - same, same - 1.0)
        });
        let votes: Vec<_> = votes.collect();
        if !choice.is_attachment {
            let surprisal =
                |(against, same): &(f64, f64)| ((against + same + 0.5) / (same + 0.5)).ln();
            return votes.iter().map(surprisal).sum::<f64>() / votes.len() as f64;
        }
        // The preposition sets the odds, and the verb and the noun each shift them (Hindle and
        // Rooth, 1993).
        let prior = (votes[0].0 + 0.5) / (votes[0].0 + votes[0].1 + 1.0);
        let base = (prior / (1.0 - prior)).ln();
        base + votes[1..]
            .iter()
            .map(|(against, same)| ((against + prior) / (same + 1.0 - prior)).ln() - base)
            .sum::<f64>()
    }
}
