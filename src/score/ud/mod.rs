//! The scores of the CoNLL 2018 shared task, for a system that finds its own tokens and sentences.

mod read;
mod sentences;
#[cfg(test)]
mod tests;
mod words;

use std::ops::Range;

use super::{Counts, Score};
use read::{Head, Text, Word};

/// The relations of content words, the only words that CLAS, MLAS and BLEX count.
#[rustfmt::skip]
const CONTENT: [&str; 29] = [
    "acl", "advcl", "advmod", "amod", "appos", "ccomp", "compound", "conj", "csubj", "dep",
    "discourse", "dislocated", "expl", "fixed", "flat", "goeswith", "iobj", "list", "nmod", "nsubj",
    "nummod", "obj", "obl", "orphan", "parataxis", "reparandum", "root", "vocative", "xcomp",
];

/// The F1 of each count is the figure that UD's scorer gives under that name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UdScore {
    pub tokens: Counts,
    pub sentences: Counts,
    pub words: Counts,
    pub upos: Counts,
    pub xpos: Counts,
    pub ufeats: Counts,
    pub lemmas: Counts,
    pub uas: Counts,
    pub las: Counts,
    pub clas: Counts,
    pub mlas: Counts,
    pub blex: Counts,
    /// How many gold sentences were found whole, with every head and relation right.
    pub exact: usize,
    /// The gold sentences whose characters the prediction lacks. They cost recall.
    pub missing: Vec<usize>,
    /// The predicted sentences whose characters the gold lacks. They are left out.
    pub surplus: Vec<usize>,
}

impl UdScore {
    /// Scores one CoNLL-U text against another. Both have the ten standard columns.
    ///
    /// UD's scorer refuses a broken tree, and two texts whose characters differ. Here the first is
    /// scored link by link, and of the second all the sentences that can be paired.
    pub fn of(gold: &str, predicted: &str) -> Self {
        let pairing = sentences::pair(read::sentences(gold), read::sentences(predicted));
        let (gold, predicted) = (Text::new(&pairing.gold), Text::new(&pairing.predicted));
        let aligned = Aligned::new(&gold, &predicted);

        let count = |keeps: fn(&Word) -> bool, is_right: &dyn Fn(&Word, &Word) -> bool| Counts {
            gold: gold.words.iter().filter(|word| keeps(word)).count(),
            predicted: predicted.words.iter().filter(|word| keeps(word)).count(),
            matched: aligned.pairs().filter(|(a, b)| keeps(a) && is_right(a, b)).count(),
        };
        let all = |_: &Word| true;
        let attached = |word: &Word| word.head != Head::Unknown;
        let content = |word: &Word| CONTENT.contains(&word.relation);
        Self {
            tokens: shared_spans(&gold.tokens, &predicted.tokens),
            sentences: shared_spans(&gold.sentence_spans(), &predicted.sentence_spans()),
            words: count(all, &|_, _| true),
            upos: count(all, &|a, b| a.upos == b.upos),
            xpos: count(all, &|a, b| a.xpos == b.xpos),
            ufeats: count(all, &|a, b| a.features == b.features),
            lemmas: count(all, &has_lemma),
            uas: count(attached, &|a, b| aligned.has_head(a, b)),
            las: count(attached, &|a, b| aligned.has_link(a, b)),
            clas: count(content, &|a, b| aligned.has_link(a, b)),
            mlas: count(content, &|a, b| {
                aligned.has_link(a, b) && has_morphology(a, b) && aligned.has_function_words(a, b)
            }),
            blex: count(content, &|a, b| aligned.has_link(a, b) && has_lemma(a, b)),
            exact: aligned.exact_sentences(),
            missing: pairing.missing,
            surplus: pairing.surplus,
        }
    }

    /// The figures that every kind of annotation has.
    pub fn summary(&self) -> Score {
        Score {
            sentences: self.sentences.gold,
            missing: self.missing.len(),
            exact: self.exact,
            brackets: Counts::default(),
            tags: self.upos,
            heads: self.uas,
            links: self.las,
        }
    }
}

/// Any lemma is right where the gold has none.
fn has_lemma(gold: &Word, predicted: &Word) -> bool {
    gold.lemma == "_" || gold.lemma == predicted.lemma
}

fn has_morphology(gold: &Word, predicted: &Word) -> bool {
    gold.upos == predicted.upos && gold.features == predicted.features
}

fn shared_spans(gold: &[Range<usize>], predicted: &[Range<usize>]) -> Counts {
    let ends = |spans: &[Range<usize>]| spans.iter().map(|span| (span.start, span.end)).collect();
    Counts::of::<(usize, usize)>(ends(gold), ends(predicted))
}

/// Two texts, and the gold word that each predicted word stands for.
struct Aligned<'a> {
    gold: &'a Text<'a>,
    predicted: &'a Text<'a>,
    partners: Vec<Option<usize>>,
}

impl<'a> Aligned<'a> {
    fn new(gold: &'a Text<'a>, predicted: &'a Text<'a>) -> Self {
        Self { gold, predicted, partners: words::align(&gold.words, &predicted.words) }
    }

    fn pairs(&self) -> impl Iterator<Item = (&Word<'a>, &Word<'a>)> {
        let words = self.partners.iter().zip(&self.predicted.words);
        words.filter_map(|(partner, word)| Some((&self.gold.words[(*partner)?], word)))
    }

    fn has_head(&self, gold: &Word, predicted: &Word) -> bool {
        match (gold.head, predicted.head) {
            (Head::Root, Head::Root) => true,
            (Head::Word(gold), Head::Word(predicted)) => self.partners[predicted] == Some(gold),
            _ => false,
        }
    }

    fn has_link(&self, gold: &Word, predicted: &Word) -> bool {
        self.has_head(gold, predicted) && gold.relation == predicted.relation
    }

    fn has_function_words(&self, gold: &Word, predicted: &Word) -> bool {
        let is_right = |(&gold, &predicted): (&usize, &usize)| {
            let (a, b) = (&self.gold.words[gold], &self.predicted.words[predicted]);
            self.partners[predicted] == Some(gold)
                && a.relation == b.relation
                && has_morphology(a, b)
        };
        gold.function_words.len() == predicted.function_words.len()
            && gold.function_words.iter().zip(&predicted.function_words).all(is_right)
    }

    fn exact_sentences(&self) -> usize {
        let is_right = |(gold, predicted): (usize, usize)| {
            let (a, b) = (&self.gold.words[gold], &self.predicted.words[predicted]);
            self.partners[predicted] == Some(gold)
                && (self.has_link(a, b) || [a.head, b.head] == [Head::Unknown; 2])
        };
        let is_exact = |words: &&Range<usize>| {
            let Some(first) = self.partners[words.start] else { return false };
            let gold = first..first + words.len();
            let found = self.gold.sentences.binary_search_by_key(&first, |own| own.start);
            found.is_ok_and(|at| self.gold.sentences[at] == gold)
                && gold.zip(words.start..words.end).all(is_right)
        };
        self.predicted.sentences.iter().filter(is_exact).count()
    }
}
