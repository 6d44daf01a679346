//! The trigram tagger (Lin, equation 1): each word depends on its tag, and each tag on the two
//! before.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::corpus::Corpus;
use super::katz::{Discounts, FIXED_DISCOUNT};
use super::lexicon::{Lexicon, count_of, total};
use super::scene::times;
use super::tagset::Tagset;
use super::trellis::{BOUNDARY, Trellis};
use super::{TagChoices, TagWeights, share_of, stated};
use crate::learn::Vocabulary;
use crate::learn::{Explanation, Share};
use crate::stored::{self, Column, LoadError, mirror, require};
use crate::wording::{a_label, quoted};

/// In interpolation, how many events the shorter context is worth for each tag seen in the longer.
const SHORTER_WEIGHT: f32 = 4.0;
/// In adapting, how many of the old trigrams a new one counts as.
const NEW_WEIGHT: u32 = 8;

/// How a context's counts are combined with those of a shorter context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Smoothing {
    /// As `Katz`, with the same discount for every count. Only older models have it.
    BackOff,
    Interpolation,
    /// The shorter context speaks only for the tags that the longer never had.
    Katz,
}

#[derive(Clone, Debug, Default)]
struct Context {
    followers: TagWeights,
    probabilities: OnceLock<Vec<f32>>,
}

/// The sentence's end follows the tags in each list of probabilities.
#[derive(Clone, Debug)]
struct Tables {
    priors: Vec<f32>,
    after_one: FxHashMap<u16, Context>,
    after_two: FxHashMap<[u16; 2], Context>,
    /// For the counts after one tag, and after two.
    discounts: [Discounts; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Trigram {
    pub tagset: Arc<Tagset>,
    pub lexicon: Lexicon,
    smoothing: Smoothing,
    /// Two parts of speech, the tag after them, and how often.
    counts: Vec<([u16; 2], u16, u32)>,
    tables: OnceLock<Tables>,
}

/// Semantic classes are too sparse to condition on.
fn parts(tagset: &Tagset, history: [u16; 2]) -> [u16; 2] {
    history.map(|tag| if tag == BOUNDARY { BOUNDARY } else { tagset.part(tag) })
}

impl Trigram {
    /// Counts the sentences outside a fold, or all of them.
    pub fn new(corpus: &Corpus, without: Option<usize>, smoothing: Smoothing) -> Self {
        let tagset = Arc::clone(&corpus.tagset);
        let mut counts = FxHashMap::<_, u32>::default();
        for sentence in corpus.without(without) {
            let mut history = [BOUNDARY; 2];
            for &tag in sentence.tags.iter().chain(&[tagset.len() as u16]) {
                *counts.entry((parts(&tagset, history), tag)).or_default() += 1;
                history = [history[1], tag];
            }
        }
        let mut counts: Vec<_> =
            counts.into_iter().map(|((parts, tag), count)| (parts, tag, count)).collect();
        counts.sort_unstable();
        let lexicon = Lexicon::new(corpus.without(without), tagset.len());
        Self { tagset, lexicon, smoothing, counts, tables: OnceLock::new() }
    }

    /// These counts with those of a corpus whose tags extend these, but for one fold of it.
    pub fn adapted(&self, corpus: &Corpus, without: Option<usize>) -> Self {
        let newer = Self::new(corpus, without, self.smoothing);
        let (old_end, end) = (self.tagset.len() as u16, newer.tagset.len() as u16);
        let renumbered =
            |&(parts, tag, count)| ((parts, if tag == old_end { end } else { tag }), count);
        let mut counts: BTreeMap<_, u32> = self.counts.iter().map(renumbered).collect();
        for &(parts, tag, count) in &newer.counts {
            let sum = counts.entry((parts, tag)).or_default();
            *sum = sum.saturating_add(count.saturating_mul(NEW_WEIGHT));
        }
        let counts = counts.into_iter().map(|((parts, tag), count)| (parts, tag, count)).collect();
        Self { lexicon: self.lexicon.updated(&newer.lexicon), counts, ..newer }
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let mut priors = vec![0.5; self.tagset.len() + 1];
            let mut after_one = FxHashMap::<_, Context>::default();
            let mut after_two = FxHashMap::<_, Context>::default();
            for &(parts, tag, count) in &self.counts {
                priors[usize::from(tag)] += count as f32;
                after_one.entry(parts[1]).or_default().followers.add(tag, count as f32);
                after_two.entry(parts).or_default().followers.add(tag, count as f32);
            }
            let total: f32 = priors.iter().sum();
            priors.iter_mut().for_each(|prior| *prior /= total);
            let bigrams = after_one.values().flat_map(|context| &context.followers.weights);
            let discounts = [
                Discounts::new(bigrams.map(|&(_, count)| count)),
                Discounts::new(self.counts.iter().map(|&(.., count)| count as f32)),
            ];
            Tables { priors, after_one, after_two, discounts }
        })
    }

    fn smooth(&self, context: &Context, discounts: &Discounts, shorter: &[f32]) -> Vec<f32> {
        let TagWeights { weights: counts, total } = &context.followers;
        let discount = |count| match self.smoothing {
            Smoothing::BackOff => FIXED_DISCOUNT,
            Smoothing::Interpolation => 0.0,
            Smoothing::Katz => discounts.of(count),
        };
        let taken: f32 = counts.iter().map(|&(_, count)| discount(count)).sum();
        let mut probabilities = shorter.to_vec();
        let added = if self.smoothing == Smoothing::Interpolation {
            SHORTER_WEIGHT * counts.len() as f32
        } else {
            counts.iter().for_each(|&(tag, _)| probabilities[usize::from(tag)] = 0.0);
            // Where every count is reliable, one more event keeps the other tags possible.
            if taken > 0.0 { 0.0 } else { 1.0 }
        };
        let total = total + added;
        let scale = (taken + added) / total / probabilities.iter().sum::<f32>().max(1e-9);
        probabilities.iter_mut().for_each(|probability| *probability *= scale);
        counts.iter().for_each(|&(tag, count)| {
            probabilities[usize::from(tag)] += (count - discount(count)) / total
        });
        probabilities
    }

    fn after(&self, history: [u16; 2]) -> &[f32] {
        let (tables, parts) = (self.tables(), parts(&self.tagset, history));
        let [of_one, of_two] = &tables.discounts;
        let after_one = || match tables.after_one.get(&parts[1]) {
            Some(one) => one.probabilities.get_or_init(|| self.smooth(one, of_one, &tables.priors)),
            None => &tables.priors,
        };
        match tables.after_two.get(&parts) {
            Some(two) => two.probabilities.get_or_init(|| self.smooth(two, of_two, after_one())),
            None => after_one(),
        }
    }

    /// How much likelier a tag is after these two than anywhere.
    pub fn lift(&self, history: [u16; 2], tag: u16) -> f32 {
        self.after(history)[usize::from(tag)] / self.tables().priors[usize::from(tag)]
    }

    pub fn trellis(&self, readings: &[impl AsRef<[(u16, f32)]>]) -> Trellis {
        let priors = &self.tables().priors;
        let next = |position: usize, history, options: &mut TagChoices| {
            let after = self.after(history);
            options.extend(readings[position].as_ref().iter().map(|&(tag, share)| {
                (tag, share * after[usize::from(tag)] / priors[usize::from(tag)])
            }));
        };
        Trellis::new(readings.len(), next, |history| self.after(history)[self.tagset.len()])
    }

    /// Explains each word's tag by the word itself, the tags before it, and the rest.
    pub fn explanations(&self, words: &[&str], tags: &[&str]) -> Vec<Explanation> {
        let readings = self.lexicon.readings(words);
        let choices = self.trellis(&readings).choices();
        let explain = |at: usize| {
            let history = [2, 1]
                .map(|back| at.checked_sub(back).map_or(BOUNDARY, |before| choices[before][0].0));
            let before = history.map(|tag| {
                if tag == BOUNDARY {
                    "the start".to_owned()
                } else {
                    a_label(self.tagset.name(tag))
                }
            });
            let counts = self.lexicon.counts(words[at]);
            stated(&self.tagset.tags, &choices[at], tags[at], |chosen, rival, margin| {
                let by_word =
                    (share_of(&readings[at], chosen) / share_of(&readings[at], rival)).ln();
                let by_history = (self.lift(history, chosen) / self.lift(history, rival)).ln();
                let (name, all) = (self.tagset.name(chosen).replace(' ', "/"), total(counts));
                let word = quoted(words[at]);
                let sightings = match all {
                    0 => format!("{word} was never seen in training, so its spelling must tell"),
                    _ => format!(
                        "in training, where {word} came {}, it was {name} {}",
                        times(all),
                        times(count_of(counts, chosen))
                    ),
                };
                let mut shares =
                    vec![share(sightings, format!("Is the word {word}?"), all, by_word)];
                if chosen != rival {
                    let suited = |lead: f32| {
                        a_label(
                            &self
                                .tagset
                                .name(if lead < 0.0 { rival } else { chosen })
                                .replace(' ', "/"),
                        )
                    };
                    let fact = format!("the tags before {word} suit {} better", suited(by_history));
                    let question = format!("Does {word} follow {}?", before.join(" and "));
                    shares.push(share(fact, question, 0, by_history));
                    let question = match choices.get(at + 1) {
                        Some(next) => format!(
                            "Is {word} followed by {}?",
                            a_label(self.tagset.name(next[0].0))
                        ),
                        None => format!("Does {word} end the sentence?"),
                    };
                    let rest = margin - by_word - by_history;
                    let fact = format!("the rest of the sentence suits {} better", suited(rest));
                    shares.push(share(fact, question, 0, rest));
                }
                shares
            })
        };
        (0..words.len()).map(explain).collect()
    }
}

fn share(fact: String, question: String, events: u32, amount: f32) -> Share {
    Share { fact, question, answer: true, place: None, events: events.into(), amount }
}

mirror!(Smoothing, stored::Smoothing: BackOff, Interpolation, Katz);

impl Trigram {
    pub fn to_stored(&self) -> stored::Trigram {
        stored::Trigram {
            tags: self.tagset.tags.to_stored(),
            lexicon: self.lexicon.to_stored(),
            smoothing: self.smoothing.into(),
            counts: Column(self.counts.clone()),
        }
    }

    pub fn from_stored(stored: stored::Trigram) -> Result<Self, LoadError> {
        let tagset = Arc::new(Tagset::from(Vocabulary::of(stored.tags)));
        let counts = stored.counts.0;
        require(
            counts.iter().all(|&(_, tag, count)| usize::from(tag) <= tagset.len() && count > 0),
        )?;
        Ok(Self {
            lexicon: Lexicon::from_stored(stored.lexicon, tagset.len())?,
            smoothing: stored.smoothing.into(),
            tagset,
            counts,
            tables: OnceLock::new(),
        })
    }
}
