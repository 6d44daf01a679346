//! Dependencies between words, as in CoNLL-U: any language, any tree.

mod linker;
mod phrase;
mod questions;
mod transitions;
mod vocabularies;

use std::borrow::Cow;

use self::linker::Linker;
use self::vocabularies::{WordVocabularies, Words, column};
use super::matrix::{Link, Matrix};
use super::{DependencyOptions, Labeller, ParseOptions, TrainingGraphs};
use crate::advice::Advice;
use crate::learn::{Cancelled, Classifier, Decision, Progress, Subject};
use crate::morphology::Morphology;
use crate::stored::{self, LoadError};
use crate::tagging::{Method, TagChoices, Tagger, TaggerOptions};
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, DependencyGraph, TaggedWord};

/// Joins UPOS and XPOS into the tagger's one tag. UPOS never holds one.
const TAG_JOINT: char = ' ';

/// The first half of one of the tagger's tags, which join UPOS and XPOS.
pub fn upos_of(tag: &str) -> &str {
    tag.split_once(TAG_JOINT).map_or(tag, |(upos, _)| upos)
}
const FEWEST_FOR_GUESSES: usize = 200;

#[derive(Clone, Debug)]
pub(super) struct WordParser {
    pub tagger: Tagger,
    vocabularies: WordVocabularies,
    morphology: Option<Morphology>,
    /// For words as the model itself analyses them, and for any others without features.
    plain: Linker,
    /// For words that come with their own features, if the treebank has any. It trusts them more.
    morphological: Option<Linker>,
}

/// With UPOS and XPOS as the one tag that the tagger has for them.
pub fn tagged_words(graph: &DependencyGraph) -> Vec<TaggedWord> {
    let tag = |token: &Token| match column(&token.fine_tag) {
        "" => token.tag.to_string(),
        fine_tag => format!("{}{TAG_JOINT}{fine_tag}", token.tag),
    };
    graph.tokens().map(|token| TaggedWord::new(&*token.form, tag(token))).collect()
}

/// A word as the tagger sees it: with no lemma and no morphology.
pub(super) fn token(form: &str, joint_tag: &str) -> Token {
    let (tag, fine_tag) = joint_tag.split_once(TAG_JOINT).unwrap_or((joint_tag, "_"));
    Token {
        form: form.into(),
        lemma: "_".into(),
        tag: tag.into(),
        fine_tag: fine_tag.into(),
        features: "_".into(),
        ..Token::default()
    }
}

fn tokens_of(treebank: &TrainingGraphs) -> Vec<Vec<Token>> {
    treebank.graphs.iter().map(|graph| graph.tokens().cloned().collect()).collect()
}

/// Some words with the tagger's first choices in place of their own analysis.
fn likeliest(words: &[Token], tagger: &Tagger, choices: &[TagChoices]) -> Vec<Token> {
    words
        .iter()
        .zip(choices)
        .map(|(word, choices)| token(&word.form, tagger.tags().name(choices[0].0)))
        .collect()
}

fn guesses(
    sentences: &[Vec<Token>],
    tagger: &Tagger,
    held_out: &[Vec<TagChoices>],
) -> Vec<Vec<Token>> {
    sentences
        .iter()
        .zip(held_out)
        .map(|(words, choices)| likeliest(words, tagger, choices))
        .collect()
}

fn has_features(graph: &DependencyGraph) -> bool {
    graph.tokens().any(|token| !column(&token.features).is_empty())
}

impl WordParser {
    pub fn train(
        treebank: &TrainingGraphs,
        options: &DependencyOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let DependencyOptions { rounds, is_quick, .. } = *options;
        let tagged: Vec<_> = treebank.graphs.iter().map(|graph| tagged_words(graph)).collect();
        let tagger_options =
            TaggerOptions { method: Method::Boosted(Default::default()), clusters: None };
        let (tagger, held_out) = Tagger::train_with_held_out(&tagged, &tagger_options, progress)?;

        let vocabularies = WordVocabularies::new(&treebank.graphs);
        // Held-out tags teach how far to trust the tagger. A few sentences make too poor a tagger
        // for that.
        let gold = tokens_of(treebank);
        let mut guessed = guesses(&gold, &tagger, &held_out);
        let morphology = Morphology::train(&gold, &mut guessed, progress)?;
        let read = if gold.len() < FEWEST_FOR_GUESSES { &gold } else { &guessed };
        let examples = treebank.examples(|index| vocabularies.words(read[index].iter()));
        let plain = Linker::train(examples, "", rounds, progress)?;
        let given = || treebank.examples(|index| vocabularies.words(gold[index].iter()));
        let morphological = !is_quick && treebank.graphs.iter().any(|graph| has_features(graph));
        let morphological = morphological
            .then(|| Linker::train(given(), ", given features", rounds, progress))
            .transpose()?;
        Ok(Self { tagger, vocabularies, morphology, plain, morphological })
    }

    /// `None` if the tagger cannot be adapted.
    pub fn adapted(
        &self,
        treebank: &TrainingGraphs,
        progress: &dyn Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let tagged: Vec<_> = treebank.graphs.iter().map(|graph| tagged_words(graph)).collect();
        let Some((tagger, held_out)) = self.tagger.adapted(&tagged, progress)? else {
            return Ok(None);
        };
        let gold = tokens_of(treebank);
        let mut unseen = guesses(&gold, &tagger, &held_out);
        let morphology = self
            .morphology
            .as_ref()
            .map(|own| own.taught(&gold, &mut unseen, progress))
            .transpose()?;
        let unseen = treebank.examples(|index| self.vocabularies.words(unseen[index].iter()));
        let seen = treebank.examples(|index| {
            let forms: Vec<&str> = gold[index].iter().map(|own| own.form.as_str()).collect();
            let mut tokens = likeliest(&gold[index], &tagger, &tagger.choices(&forms));
            morphology.iter().for_each(|own| own.complete(&mut tokens));
            self.vocabularies.words(tokens.iter())
        });
        let plain = self.plain.adapted(unseen, seen, progress)?;

        let given = || {
            let mut examples =
                treebank.examples(|index| self.vocabularies.words(treebank.graphs[index].tokens()));
            examples.retain(|example| has_features(example.graph));
            examples
        };
        let morphological =
            self.morphological.as_ref().map(|linker| linker.adapted(given(), given(), progress));
        Ok(Some(Self {
            morphological: morphological.transpose()?,
            morphology,
            plain,
            vocabularies: self.vocabularies.clone(),
            tagger,
        }))
    }

    /// The linker that suits a sentence, and the sentence as its passes read it. `is_given` says whether
    /// its tags came with it, if that is known.
    fn read(&self, graph: &DependencyGraph, is_given: Option<bool>) -> (&Linker, Words<'_>) {
        let is_given =
            || self.morphology.is_none() || is_given.unwrap_or_else(|| !self.would_predict(graph));
        let linker = self.morphological.as_ref().filter(|_| has_features(graph) && is_given());
        let linker = linker.unwrap_or(&self.plain);
        (linker, linker.with_marginals(self.vocabularies.words(graph.tokens())))
    }

    fn predicted(&self, forms: &[&str], advice: Option<&Advice>) -> Vec<Token> {
        let best = self.tagger.advised_best(forms, 1, advice).pop();
        let tags = best.into_iter().flat_map(|best| best.tags);
        forms
            .iter()
            .zip(tags)
            .map(|(form, tag)| token(form, self.tagger.tags().name(tag)))
            .collect()
    }

    /// Whether a sentence's tags and features are the model's own, so that a parse of it is replayed by
    /// the linker that made it.
    fn would_predict(&self, graph: &DependencyGraph) -> bool {
        let mut own =
            self.predicted(&Vec::from_iter(graph.tokens().map(|token| token.form.as_str())), None);
        self.morphology.iter().for_each(|morphology| morphology.complete(&mut own));
        let analysis =
            |token: &Token| [&token.tag, &token.fine_tag, &token.features].map(Clone::clone);
        own.iter().map(analysis).eq(graph.tokens().map(analysis))
    }

    /// The sentence as tagged words, with features and lemmas. Lemmas that the model does not
    /// predict stay.
    pub fn units<'a>(
        &self,
        sentence: &'a Annotation,
        options: &ParseOptions,
    ) -> Cow<'a, DependencyGraph> {
        let ParseOptions { gold_tags, constraints, advice, .. } = *options;
        let given = sentence.dependencies().filter(|graph| graph.kind() == UnitKind::Word);
        let has_tags = |graph: &&DependencyGraph| {
            graph
                .tokens()
                .any(|token| !column(&token.tag).is_empty() || !column(&token.fine_tag).is_empty())
        };
        let is_kept = |constraint: &Constraint| {
            !matches!(constraint, Constraint::Tag { .. }) || constraint.holds(sentence)
        };
        let tagged = given.filter(|_| gold_tags).filter(has_tags);
        if let Some(graph) =
            tagged.filter(|_| constraints.iter().all(is_kept) && self.morphology.is_none())
        {
            return Cow::Borrowed(graph);
        }
        let own_tags = sentence.tagged_words().filter(|_| gold_tags && given.is_none());
        let mut tokens: Vec<Token> = match (tagged, own_tags) {
            (Some(graph), _) => graph.tokens().cloned().collect(),
            (_, Some(words)) => {
                words.iter().map(|word| token(&word.word, self.joint_tag(&word.tag))).collect()
            }
            _ => self.predicted(&sentence.words(), advice),
        };
        for constraint in constraints {
            if let Constraint::Tag { word, tag } = constraint
                && let Some(own) = tokens.get_mut(*word).filter(|own| own.tag != tag)
            {
                *own = Token { tag: tag.into(), ..token(&own.form, self.joint_tag(tag)) };
            }
        }
        let keeps_lemmas =
            gold_tags || !self.morphology.as_ref().is_some_and(Morphology::predicts_lemmas);
        let given = given.filter(|_| keeps_lemmas).into_iter().flat_map(DependencyGraph::tokens);
        for (token, given) in tokens.iter_mut().zip(given) {
            token.lemma.clone_from(&given.lemma);
        }
        self.morphology.iter().for_each(|own| own.complete(&mut tokens));
        let unit =
            |token| Unit { tokens: vec![token], head: Head::Unknown, relation: String::new() };
        Cow::Owned(DependencyGraph::new(UnitKind::Word, tokens.into_iter().map(unit).collect()))
    }

    /// Tagged text has one tag a word, UPOS or XPOS. This is the commonest pair that has it.
    fn joint_tag<'a>(&'a self, tag: &'a str) -> &'a str {
        let mut pairs = self.tagger.tags().names().iter();
        pairs.find(|pair| pair.split(TAG_JOINT).any(|half| half == tag)).map_or(tag, String::as_str)
    }

    /// Calls `decode` with the matrix, and a way to name the links of any structure.
    pub fn analyse<T>(
        &self,
        graph: &DependencyGraph,
        is_given: Option<bool>,
        advice: Option<&Advice>,
        decode: impl FnOnce(Matrix, &Labeller) -> T,
    ) -> T {
        let (Linker { passes, .. }, words) = self.read(graph, is_given);
        let mut matrix = passes.matrix(&words);
        advice.into_iter().for_each(|advice| matrix.take_advice(advice));
        decode(matrix, &|heads| passes.relations(&words, heads, advice))
    }

    pub fn head_decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let (linker, words) = self.read(graph, None);
        linker.passes.head_decisions(&words, graph, links)
    }

    pub fn decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let (linker, words) = self.read(graph, None);
        let mut decisions = linker.passes.decisions(&words, graph, links);
        decisions.extend(
            linker
                .shift_reduce
                .iter()
                .flat_map(|shift_reduce| shift_reduce.decisions(&words, graph, links)),
        );
        decisions.extend(self.tagger.decisions(&tagged_words(graph)).into_iter().map(
            |mut decision| {
                if let Subject::Word(word) = decision.subject() {
                    decision.about.subject = Subject::Unit(word);
                }
                decision
            },
        ));
        let tokens: Vec<Token> = graph.tokens().cloned().collect();
        decisions.extend(self.morphology.iter().flat_map(|own| own.decisions(&tokens)));
        decisions
    }

    pub fn knows_tag(&self, tag: &str) -> bool {
        self.vocabularies.tags.id(tag).is_some() || self.vocabularies.fine_tags.id(tag).is_some()
    }

    /// Taggings that differ only in XPOS count as one, with the probability of the likeliest.
    pub fn tag(
        &self,
        words: &[&str],
        best: usize,
        advice: Option<&Advice>,
    ) -> Vec<(Vec<TaggedWord>, f64)> {
        let mut taggings: Vec<(Vec<TaggedWord>, f64)> = Vec::new();
        let count = if best > 1 { best.saturating_mul(4) } else { 1 };
        for tagging in self.tagger.advised_best(words, count, advice) {
            let mut tagged = self.tagger.named(words, &tagging.tags);
            tagged.iter_mut().for_each(|word| word.tag.truncate(upos_of(&word.tag).len()));
            if taggings.len() < best.max(1) && taggings.iter().all(|(better, _)| *better != tagged)
            {
                taggings.push((tagged, tagging.log_probability));
            }
        }
        taggings
    }

    fn linkers(&self) -> impl Iterator<Item = &Linker> {
        std::iter::once(&self.plain).chain(&self.morphological)
    }

    pub fn shift_reduce_classifiers(&self) -> impl Iterator<Item = &Classifier> {
        self.linkers()
            .flat_map(|linker| &linker.shift_reduce)
            .flat_map(|shift_reduce| &shift_reduce.0)
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        let linking = self.linkers().flat_map(Linker::classifiers);
        linking
            .chain(self.tagger.classifiers())
            .chain(self.morphology.iter().flat_map(Morphology::classifiers))
            .collect()
    }
}

impl WordParser {
    pub fn to_stored(&self) -> stored::WordParser {
        stored::WordParser {
            tagger: self.tagger.to_stored(),
            vocabularies: self.vocabularies.to_stored(),
            plain: self.plain.to_stored(),
            morphology: self.morphology.as_ref().map(Morphology::to_stored),
            morphological: self.morphological.as_ref().map(Linker::to_stored),
        }
    }

    pub fn from_stored(stored: stored::WordParser) -> Result<Self, LoadError> {
        let vocabularies = WordVocabularies::from_stored(stored.vocabularies);
        let sample = vocabularies.words([Token::default()].iter());
        let plain = Linker::from_stored(stored.plain, &sample)?;
        let morphological =
            stored.morphological.map(|own| Linker::from_stored(own, &sample)).transpose()?;
        let morphology = stored.morphology.map(Morphology::from_stored).transpose()?;
        Ok(Self {
            tagger: Tagger::from_stored(stored.tagger)?,
            vocabularies,
            morphology,
            plain,
            morphological,
        })
    }
}
