//! Lin, Chiang and Su's tagger: a trigram tagger, and a refined model for each of the words that it
//! gets wrong most often.

mod features;
mod probabilistic;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use self::features::Site;
use self::probabilistic::ProbabilisticModel;
use super::corpus::Corpus;
use super::trigram::{Smoothing, Trigram};
use super::{HeldOut, TagChoices, Tagging, likeliest, stated, title};
use crate::learn::{
    Cancelled, Classifier, Criterion, Decision, Estimate, Events, Progress, Pruner, Pruning, Subject,
    TreeOptions, Vocabulary,
};

const ERROR_DOMINANT_WORDS: usize = 10;
/// Re-tagging makes some of the first stage's sequences alike, so more are drawn than are wanted.
const SPARE_SEQUENCES: usize = 8;

/// What re-tags the error-dominant words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refinement {
    /// Nothing: the trigram tagger's tags stand.
    None,
    /// Each word's pruned tree (section 3.3).
    Tree,
    /// The probabilistic classification model over that tree's questions (section 3.4).
    Probabilistic,
}

/// Section 3.2: splits by error rate on four fifths of a word's tokens, and prunes on the rest.
pub const CART: TreeOptions = TreeOptions {
    criterion: Criterion::ErrorRate,
    estimate: Estimate::Interpolated,
    pruning: Pruning::by(Pruner::CostComplexity),
    hold_out: Some(5),
    min_events: 1.0,
    min_gain: 0.5,
    sets: false,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
struct RefinedWord {
    word: String,
    /// The tag for each of the tree's classes.
    tags: Vec<u16>,
    tree: Classifier,
    model: ProbabilisticModel,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct LinTagger {
    pub trigram: Trigram,
    pub refinement: Refinement,
    /// The most errors first.
    refined: Vec<RefinedWord>,
}

fn first_stage(trigram: &Trigram, words: &[&str]) -> super::trellis::Trellis {
    trigram.trellis(&trigram.lexicon.readings(words))
}

fn viterbi(trellis: &super::trellis::Trellis) -> Vec<u16> {
    trellis.best(1).pop().map(|best| best.tags).unwrap_or_default()
}

/// The words with the most errors. One that always has the same tag has nothing to refine.
fn error_dominant<'a>(corpus: &Corpus<'a>, trigram: &Trigram, guessed: &[Vec<u16>]) -> Vec<&'a str> {
    let mut errors = FxHashMap::<&str, u32>::default();
    for (sentence, guessed) in corpus.sentences.iter().zip(guessed) {
        for ((word, tag), guess) in sentence.words.iter().zip(&sentence.tags).zip(guessed) {
            if tag != guess && trigram.lexicon.counts(word).len() > 1 {
                *errors.entry(word).or_default() += 1;
            }
        }
    }
    let mut errors: Vec<_> = errors.into_iter().collect();
    errors.sort_unstable_by_key(|&(word, errors)| (Reverse(errors), word));
    errors.into_iter().take(ERROR_DOMINANT_WORDS).map(|(word, _)| word).collect()
}

impl RefinedWord {
    fn train(
        word: &str,
        corpus: &Corpus,
        guessed: &[Vec<u16>],
        options: &TreeOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let tagset = &corpus.tagset;
        let mut sites = Vec::new();
        // A small corpus is guessed twice over, so the sentences cycle.
        for (sentence, guessed) in corpus.sentences.iter().cycle().zip(guessed) {
            let places = (0..sentence.words.len()).filter(|&at| sentence.words[at] == word);
            sites
                .extend(places.map(|at| {
                    (Site { words: &sentence.words, guessed, at }, tagset.name(sentence.tags[at]))
                }));
        }
        let classes = Vocabulary::classes(sites.iter().map(|&(_, tag)| tag));
        let tags = classes.names().iter().filter_map(|tag| tagset.tags.id(tag)).collect();
        let schema = features::schema(tagset, sites.iter().map(|&(site, _)| site), classes);
        let mut events = Events::new(&schema);
        for (site, tag) in sites {
            events.push(&site.row(tagset, &schema), schema.classes.id(tag).unwrap_or(0));
        }
        let tree = Classifier::tree(&format!("tag of \"{word}\""), &events, options, progress)?;
        let questions = tree.decision_tree(0).map(|tree| tree.questions()).unwrap_or_default();
        let model = ProbabilisticModel::train(questions, &events);
        Ok(Self { word: word.to_owned(), tags, tree, model })
    }

    fn probabilities(&self, row: &[u16], refinement: Refinement) -> Vec<f32> {
        if refinement == Refinement::Probabilistic {
            return self.model.probabilities(row);
        }
        let mut probabilities = Vec::new();
        self.tree.probabilities(row, &mut probabilities);
        probabilities
    }
}

impl LinTagger {
    pub fn train(
        corpus: &Corpus,
        refinement: Refinement,
        options: &TreeOptions,
        held_out: Option<&mut HeldOut>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let trigram = Trigram::new(corpus, None, Smoothing::BackOff);
        // The second stage must learn from the errors that the first makes on text that is new to it.
        let folds = corpus.map_folds(progress, |fold| {
            let trigram = Trigram::new(corpus, Some(fold), Smoothing::BackOff);
            let trellises = corpus.fold(fold).iter().map(|sentence| first_stage(&trigram, &sentence.words));
            trellises
                .map(|trellis| (viterbi(&trellis), held_out.is_some().then(|| trellis.choices())))
                .collect::<Vec<_>>()
        })?;
        let (mut guessed, choices): (Vec<_>, Vec<_>) = folds.into_iter().flatten().unzip();
        if let Some(held_out) = held_out {
            held_out.extend(choices.into_iter().flatten());
        }
        let words = error_dominant(corpus, &trigram, &guessed);
        if corpus.is_small() {
            guessed.extend(
                corpus.sentences.iter().map(|sentence| viterbi(&first_stage(&trigram, &sentence.words))),
            );
        }
        let refined =
            words.into_iter().map(|word| RefinedWord::train(word, corpus, &guessed, options, progress));
        Ok(Self { refined: refined.collect::<Result<_, _>>()?, trigram, refinement })
    }

    /// Each word that is re-tagged, with its model and its row.
    fn sites<'a>(
        &'a self,
        words: &'a [&str],
        guessed: &'a [u16],
    ) -> impl Iterator<Item = (usize, &'a RefinedWord, Vec<u16>)> {
        (0..words.len()).filter(|_| self.refinement != Refinement::None).filter_map(move |at| {
            let refined = self.refined.iter().find(|refined| refined.word == words[at])?;
            Some((at, refined, Site { words, guessed, at }.row(&self.trigram.tagset, refined.tree.schema())))
        })
    }

    fn retagged(&self, words: &[&str], guessed: &[u16]) -> Vec<(usize, TagChoices)> {
        let choices = |(at, refined, row): (usize, &RefinedWord, Vec<u16>)| {
            let probabilities = refined.probabilities(&row, self.refinement);
            (at, likeliest(refined.tags.iter().copied().zip(probabilities), 1e-4, usize::MAX))
        };
        self.sites(words, guessed).map(choices).collect()
    }

    pub fn choices(&self, words: &[&str]) -> Vec<TagChoices> {
        let trellis = first_stage(&self.trigram, words);
        let mut choices = trellis.choices();
        for (at, refined) in self.retagged(words, &viterbi(&trellis)) {
            choices[at] = refined;
        }
        choices
    }

    /// The first stage's best sequences, each re-tagged, with the first stage's probabilities.
    pub fn best(&self, words: &[&str], count: usize) -> Vec<Tagging> {
        let drawn = if count > 1 { count.saturating_mul(SPARE_SEQUENCES) } else { count };
        let mut best = first_stage(&self.trigram, words).best(drawn);
        let mut seen = FxHashSet::default();
        best.retain_mut(|tagging| {
            for (at, choices) in self.retagged(words, &tagging.tags) {
                tagging.tags[at] = choices[0].0;
            }
            seen.insert(tagging.tags.clone())
        });
        best.truncate(count);
        best
    }

    pub fn decisions(&self, words: &[&str], tags: &[&str]) -> Vec<Decision> {
        let explanations = self.trigram.explanations(words, tags).into_iter().enumerate();
        let mut decisions: Vec<_> = explanations
            .map(|(at, counted)| Decision::stated(Subject::Word(at), title(words[at]), counted))
            .collect();
        for (at, refined, row) in self.sites(words, &viterbi(&first_stage(&self.trigram, words))) {
            let (subject, title, schema) =
                (Subject::Word(at), format!("re-{}", title(words[at])), refined.tree.schema());
            decisions[at] = if self.refinement == Refinement::Tree {
                let class = schema.classes.id(tags[at]).unwrap_or(u16::MAX);
                Decision::of_class(subject, title, &refined.tree, row, class)
            } else {
                let choices = likeliest((0..).zip(refined.model.probabilities(&row)), 0.0, usize::MAX);
                let shares = |chosen, rival, _| refined.model.shares(schema, &row, chosen, rival);
                Decision::stated(subject, title, stated(&schema.classes, &choices, tags[at], shares))
            };
        }
        decisions
    }

    /// The error-dominant words with their trees, the most errors first.
    pub fn refined(&self) -> impl Iterator<Item = (&str, &Classifier)> {
        self.refined.iter().map(|refined| (refined.word.as_str(), &refined.tree))
    }

    pub fn classifiers_mut(&mut self) -> Vec<&mut Classifier> {
        self.refined.iter_mut().map(|refined| &mut refined.tree).collect()
    }

    pub fn is_sound(&self) -> bool {
        let is_sound = |RefinedWord { tags, tree, model, .. }: &RefinedWord| {
            (tree.schema().features.len(), tree.schema().classes.len()) == (features::WIDTH, tags.len())
                && !tags.is_empty()
                && tags.iter().all(|&tag| usize::from(tag) < self.trigram.tagset.len())
                && model.is_sound(tree.schema())
        };
        self.trigram.is_sound() && self.refined.iter().all(is_sound)
    }
}
