//! Dependencies between words, as in CoNLL-U: any language, any tree.

mod lexicon;
mod linker;
mod phrase;
mod questions;
mod sweep;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use self::lexicon::{Lexicon, Words, column};
use self::linker::Linker;
use super::matrix::{Link, Matrix};
use super::{Labeller, ParseOptions, Treebank};
use crate::learn::{Cancelled, Classifier, Decision, Progress, Subject};
use crate::tagging::{Method, TagChoices, Tagger, TaggerOptions};
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, DependencyGraph, TaggedWord};

/// Joins UPOS and XPOS into the tagger's one tag. UPOS never holds one.
const TAG_JOINT: char = ' ';
const FEWEST_FOR_GUESSES: usize = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct WordParser {
    tagger: Tagger,
    lexicon: Lexicon,
    /// For words as the tagger leaves them, and for any others without morphological features.
    plain: Linker,
    /// For words with features, if the treebank has any.
    morphological: Option<Linker>,
}

fn tagged_words(graph: &DependencyGraph) -> Vec<TaggedWord> {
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

fn has_features(graph: &DependencyGraph) -> bool {
    graph.tokens().any(|token| !column(&token.features).is_empty())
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

        let lexicon = Lexicon::new(&treebank.graphs);
        let given = || treebank.examples(|index| lexicon.words(treebank.graphs[index].tokens()));
        let morphological = treebank.graphs.iter().any(|graph| has_features(graph));
        let morphological = morphological
            .then(|| Linker::train(given(), ", given features", rounds, progress))
            .transpose()?;

        // Held-out tags teach how far to trust the tagger. A few sentences make too poor a tagger for that.
        let plain = treebank.examples(|index| {
            let guesses = held_out[index].iter().map(|choices| tagger.tags().name(choices[0].0));
            let tag = |(word, guess): (&TaggedWord, &str)| {
                token(&word.word, if tagged.len() < FEWEST_FOR_GUESSES { &word.tag } else { guess })
            };
            lexicon.words(tagged[index].iter().zip(guesses).map(tag).collect::<Vec<_>>().iter())
        });
        let plain = Linker::train(plain, "", rounds, progress)?;
        Ok(Self { tagger, lexicon, plain, morphological })
    }

    /// `None` if the tagger cannot be adapted.
    pub fn adapted(&self, treebank: &Treebank, progress: &dyn Progress) -> Result<Option<Self>, Cancelled> {
        let tagged: Vec<_> = treebank.graphs.iter().map(|graph| tagged_words(graph)).collect();
        let Some((tagger, held_out)) = self.tagger.adapted(&tagged, progress)? else { return Ok(None) };
        let words = |index: usize| tagged[index].iter().map(|word| word.word.as_str()).collect::<Vec<_>>();
        let guessed = |index: usize, choices: &[TagChoices]| {
            let guess = |(word, choices): (&str, &TagChoices)| token(word, tagger.tags().name(choices[0].0));
            self.lexicon.words(words(index).into_iter().zip(choices).map(guess).collect::<Vec<_>>().iter())
        };
        let unseen = treebank.examples(|index| guessed(index, &held_out[index]));
        let seen = treebank.examples(|index| guessed(index, &tagger.choices(&words(index))));
        let plain = self.plain.adapted(unseen, seen, progress)?;

        let given = || {
            let mut examples = treebank.examples(|index| self.lexicon.words(treebank.graphs[index].tokens()));
            examples.retain(|example| has_features(example.graph));
            examples
        };
        let morphological =
            self.morphological.as_ref().map(|linker| linker.adapted(given(), given(), progress));
        Ok(Some(Self {
            morphological: morphological.transpose()?,
            plain,
            lexicon: self.lexicon.clone(),
            tagger,
        }))
    }

    /// The linker that suits a sentence, and the sentence as its passes read it.
    fn read(&self, graph: &DependencyGraph) -> (&Linker, Words<'_>) {
        let linker = self.morphological.as_ref().filter(|_| has_features(graph)).unwrap_or(&self.plain);
        (linker, linker.advised(self.lexicon.words(graph.tokens())))
    }

    /// The sentence as tagged words. Lemmas are neither read nor predicted, so any that it has stay.
    pub fn units<'a>(&self, sentence: &'a Annotation, options: &ParseOptions) -> Cow<'a, DependencyGraph> {
        let ParseOptions { gold_tags, constraints, .. } = *options;
        let given = sentence.dependencies().filter(|graph| graph.kind() == UnitKind::Word);
        let has_tags = |graph: &&DependencyGraph| {
            graph.tokens().any(|token| !column(&token.tag).is_empty() || !column(&token.fine_tag).is_empty())
        };
        let is_kept = |constraint: &Constraint| {
            !matches!(constraint, Constraint::Tag { .. }) || constraint.holds(sentence)
        };
        let tagged = given.filter(|_| gold_tags).filter(has_tags);
        if let Some(graph) = tagged.filter(|_| constraints.iter().all(is_kept)) {
            return Cow::Borrowed(graph);
        }
        let own_tags = sentence.tagged_words().filter(|_| gold_tags && given.is_none());
        let mut tokens: Vec<Token> = match (tagged, own_tags) {
            (Some(graph), _) => graph.tokens().cloned().collect(),
            (_, Some(words)) => {
                words.iter().map(|word| token(&word.word, self.joint_tag(&word.tag))).collect()
            }
            _ => self.tagger.tag(&sentence.words()).iter().map(|word| token(&word.word, &word.tag)).collect(),
        };
        for constraint in constraints {
            if let Constraint::Tag { word, tag } = constraint
                && let Some(own) = tokens.get_mut(*word).filter(|own| own.tag != tag)
            {
                *own = Token { tag: tag.into(), ..token(&own.form, self.joint_tag(tag)) };
            }
        }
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
        let (Linker { passes, .. }, words) = self.read(graph);
        decode(passes.matrix(&words), &|heads| passes.relations(&words, heads))
    }

    pub fn head_decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let (linker, words) = self.read(graph);
        linker.passes.head_decisions(&words, graph, links)
    }

    pub fn decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let (linker, words) = self.read(graph);
        let mut decisions = linker.passes.decisions(&words, graph, links);
        decisions.extend(linker.sweeps.iter().flat_map(|sweeps| sweeps.decisions(&words, graph, links)));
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

    fn linkers(&self) -> impl Iterator<Item = &Linker> {
        std::iter::once(&self.plain).chain(&self.morphological)
    }

    pub fn sweepers(&self) -> impl Iterator<Item = &Classifier> {
        self.linkers().flat_map(|linker| &linker.sweeps).flat_map(|sweeps| &sweeps.0)
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        self.linkers().flat_map(Linker::classifiers).chain(self.tagger.classifiers()).collect()
    }
}
