//! Dependencies between words, as in CoNLL-U: any language, any tree.

mod lexicon;
mod questions;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use self::lexicon::{Lexicon, column};
use super::matrix::{Link, Matrix};
use super::passes::{Passes, Plan, Scope};
use super::{Labeller, Treebank};
use crate::learn::{BoostOptions, Cancelled, Classifier, Decision, Progress, Subject};
use crate::tagging::{Method, Tagger, TaggerOptions};
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};
use crate::treebank::{Annotation, DependencyGraph, TaggedWord};

/// Joins UPOS and XPOS into the tagger's one tag. UPOS never holds one.
const TAG_JOINT: char = ' ';

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct WordParser {
    tagger: Tagger,
    lexicon: Lexicon,
    passes: Passes,
}

fn tagged_words(graph: &DependencyGraph) -> Vec<TaggedWord> {
    let tag = |token: &Token| match column(&token.fine_tag) {
        "" => token.tag.clone(),
        fine_tag => format!("{}{TAG_JOINT}{fine_tag}", token.tag),
    };
    graph.tokens().map(|token| TaggedWord::new(&token.form, tag(token))).collect()
}

/// A word as the tagger sees it: with no lemma and no morphology.
fn token(form: &str, joint_tag: &str) -> Token {
    let (tag, fine_tag) = joint_tag.split_once(TAG_JOINT).unwrap_or((joint_tag, "_"));
    Token {
        form: form.into(),
        lemma: "_".into(),
        tag: tag.into(),
        fine_tag: fine_tag.into(),
        features: "_".into(),
    }
}

/// Each pass has fewer heads to weigh than the last, and can afford more questions and trees.
fn plans(rounds: Option<usize>) -> [Plan; 3] {
    let head = BoostOptions {
        rounds: rounds.unwrap_or(336),
        leaves: 64,
        depth: 10,
        learning_rate: 0.17,
        l2: 20.0,
        value_cost: 4.0,
        min_value_weight: 6.0,
        feature_share: 0.3,
        event_share: 1.0,
        sample_rows: 300_000,
        sure_margin: 4.0,
        ..BoostOptions::default()
    };
    // A sampled event stands for many here, so its noise takes higher limits to keep out.
    let draft = BoostOptions {
        rounds: head.rounds.min(96),
        learning_rate: 0.3,
        l2: 50.0,
        value_cost: 10.0,
        min_value_weight: 15.0,
        min_leaf_weight: 10.0,
        sample_rows: 400_000,
        ..head
    };
    let shortlist = BoostOptions {
        rounds: 32,
        learning_rate: 0.4,
        l2: 100.0,
        feature_share: 1.0,
        sure_margin: f32::INFINITY,
        ..draft
    };
    [
        Plan { name: "shortlist head", scope: Scope::Brief, shortlist: 0.0, options: shortlist },
        Plan { name: "draft head", scope: Scope::Full, shortlist: 0.004, options: draft },
        Plan { name: "head", scope: Scope::Draft, shortlist: 0.008, options: head },
    ]
}

fn relation_options() -> BoostOptions {
    BoostOptions {
        rounds: 144,
        leaves: 64,
        depth: 10,
        learning_rate: 0.2,
        value_cost: 1.5,
        feature_share: 0.3,
        sample_rows: 40_000,
        sure_margin: 4.0,
        ..BoostOptions::default()
    }
}

impl WordParser {
    pub fn train(
        treebank: &Treebank,
        rounds: Option<usize>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let tagged: Vec<_> = treebank.graphs.iter().map(|graph| tagged_words(graph)).collect();
        let tagger_options = TaggerOptions { method: Method::Boosted { rounds: None }, clusters: None };
        let (tagger, held_out) = Tagger::train_with_held_out(&tagged, &tagger_options, progress)?;

        // The parser meets both a treebank's tags and its tagger's, so it learns from both.
        let lexicon = Lexicon::new(&treebank.graphs);
        let mut examples = treebank.examples(|index| Some(lexicon.words(treebank.graphs[index].tokens())));
        examples.extend(treebank.examples(|index| {
            let words = tagged[index].iter().zip(&held_out[index]);
            let tokens: Vec<_> =
                words.map(|(word, choices)| token(&word.word, tagger.tags().name(choices[0].0))).collect();
            index.is_multiple_of(2).then(|| lexicon.words(tokens.iter()))
        }));

        let passes = Passes::train(&examples, &plans(rounds), ("relation", relation_options()), progress)?;
        Ok(Self { tagger, lexicon, passes })
    }

    /// The sentence as tagged words. Lemmas are neither read nor predicted, so any that it has stay.
    pub fn units<'a>(&self, sentence: &'a Annotation, gold_tags: bool) -> Cow<'a, DependencyGraph> {
        let given = sentence.dependencies().filter(|graph| graph.kind() == UnitKind::Word);
        let has_tags = |graph: &&DependencyGraph| {
            graph.tokens().any(|token| !column(&token.tag).is_empty() || !column(&token.fine_tag).is_empty())
        };
        if let Some(graph) = given.filter(|_| gold_tags).filter(has_tags) {
            return Cow::Borrowed(graph);
        }
        let own_tags = sentence.tagged_words().filter(|_| gold_tags && given.is_none());
        let mut tokens: Vec<Token> = match own_tags {
            Some(words) => words.iter().map(|word| token(&word.word, self.joint_tag(&word.tag))).collect(),
            None => {
                self.tagger.tag(&sentence.words()).iter().map(|word| token(&word.word, &word.tag)).collect()
            }
        };
        for (token, given) in tokens.iter_mut().zip(given.iter().flat_map(|graph| graph.tokens())) {
            token.lemma.clone_from(&given.lemma);
        }
        let unit = |token| Unit { tokens: vec![token], head: Head::Unknown, relation: String::new() };
        Cow::Owned(DependencyGraph::new(UnitKind::Word, tokens.into_iter().map(unit).collect()))
    }

    /// Tagged text has one tag a word, UPOS or XPOS. This is the commonest pair that has it.
    fn joint_tag<'a>(&'a self, tag: &'a str) -> &'a str {
        let mut pairs = self.tagger.tags().names().iter();
        pairs.find(|pair| pair.split(TAG_JOINT).any(|half| half == tag)).map_or(tag, String::as_str)
    }

    /// Calls `decode` with the matrix, and a way to name the links of any structure.
    pub fn analyse<T>(&self, graph: &DependencyGraph, decode: impl FnOnce(Matrix, &Labeller) -> T) -> T {
        let sentence = self.lexicon.words(graph.tokens());
        decode(self.passes.matrix(&sentence), &|heads| self.passes.relations(&sentence, heads))
    }

    pub fn head_decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        self.passes.head_decisions(&self.lexicon.words(graph.tokens()), graph, links)
    }

    pub fn decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let mut decisions = self.passes.decisions(&self.lexicon.words(graph.tokens()), graph, links);
        decisions.extend(self.tagger.decisions(&tagged_words(graph)).into_iter().map(|mut decision| {
            if let Subject::Word(word) = decision.subject {
                decision.subject = Subject::Unit(word);
            }
            decision
        }));
        decisions
    }

    pub fn knows_tag(&self, tag: &str) -> bool {
        self.lexicon.tags.id(tag).is_some() || self.lexicon.fine_tags.id(tag).is_some()
    }

    /// Taggings that differ only in XPOS count as one, with the probability of the likeliest.
    pub fn tag(&self, words: &[&str], best: usize) -> Vec<(Vec<TaggedWord>, f64)> {
        let mut taggings: Vec<(Vec<TaggedWord>, f64)> = Vec::new();
        for tagging in self.tagger.best(words, if best > 1 { best.saturating_mul(4) } else { 1 }) {
            let mut tagged = self.tagger.named(words, &tagging.tags);
            tagged
                .iter_mut()
                .for_each(|word| word.tag.truncate(word.tag.find(TAG_JOINT).unwrap_or(usize::MAX)));
            if taggings.len() < best.max(1) && taggings.iter().all(|(better, _)| *better != tagged) {
                taggings.push((tagged, tagging.log_probability));
            }
        }
        taggings
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        self.passes.classifiers().chain(self.tagger.classifiers()).collect()
    }

    pub fn classifiers_mut(&mut self) -> Vec<&mut Classifier> {
        self.passes.classifiers_mut().chain(self.tagger.classifiers_mut()).collect()
    }
}
