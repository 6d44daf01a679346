//! Finding questions by the words, labels and features that they ask about.

use rustc_hash::FxHashMap;

use super::{Classifier, QuestionUse, Test, Values, Vocabulary};
use crate::wording::quoted;

/// A question about more values than this says little about any one of them.
const MOST_IN_A_NARROW_SET: usize = 50;

/// One word of a search.
pub struct Term {
    pub text: String,
    /// The name of the word's cluster, if it is in one.
    pub cluster: Option<String>,
}

/// How a question fits a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// The question tests for the term, and says so.
    Named { is_narrow: bool },
    /// The question tests for the term, but only counts it among "others" or "words like" these.
    Included { is_narrow: bool },
    /// The term is a word of the question's text, or the name of its feature.
    Word,
    /// The term begins such a word.
    Start,
}

impl Match {
    /// The lower, the likelier it is what was looked for.
    pub fn rank(self) -> u32 {
        match self {
            Self::Named { is_narrow: true } => 0,
            Self::Included { is_narrow: true } => 1,
            Self::Named { is_narrow: false } => 2,
            Self::Word => 3,
            Self::Included { is_narrow: false } | Self::Start => 4,
        }
    }
}

impl Term {
    /// A term in capitals is a label, and must not find the word "in" for the tag IN.
    fn is(&self, word: &str) -> bool {
        word == self.text
            || word.eq_ignore_ascii_case(&self.text) && self.text.contains(char::is_lowercase)
    }

    /// A value may be a sequence of labels, or a cluster that is named by some of its words.
    fn is_in_value(&self, name: &str) -> bool {
        let mut parts = name.split(['+', ' ']).map(|part| part.trim_matches(['(', ',', ')']));
        self.is(name)
            || self.cluster.as_deref() == Some(name)
            || name.contains(['+', ' ']) && parts.any(|part| self.is(part))
    }

    fn in_text(&self, text: &str) -> Option<Match> {
        let words = || text.split([' ', '“', '”']).map(without_punctuation);
        let begins = |word: &str| word.get(..self.text.len()).is_some_and(|start| self.is(start));
        if words().any(|word| self.is(word)) {
            Some(Match::Word)
        } else {
            words().any(begins).then_some(Match::Start)
        }
    }
}

fn is_narrow(test: &Test) -> bool {
    match *test {
        Test::OneOf(ref values) => values.len() <= MOST_IN_A_NARROW_SET,
        Test::Between(first, last) => (first..=last).len() <= MOST_IN_A_NARROW_SET,
        Test::Above(_) => false,
    }
}

fn without_punctuation(word: &str) -> &str {
    word.trim_matches(['(', ')', ',', '?'])
}

/// Fits one classifier's questions to one term.
pub struct Matcher<'a> {
    classifier: &'a Classifier,
    term: &'a Term,
    /// For each feature, its values that the term stands for.
    values: Vec<Vec<u16>>,
}

impl<'a> Matcher<'a> {
    pub fn new(classifier: &'a Classifier, term: &'a Term) -> Self {
        // Many features share one long list of words.
        let mut known = FxHashMap::<*const Vocabulary, Vec<u16>>::default();
        let mut values = Vec::new();
        for feature in &classifier.schema().features {
            let names: Option<&Vocabulary> = match &feature.values {
                Values::Set(names) => Some(names),
                Values::Hierarchy(hierarchy) => Some(hierarchy.names()),
                _ => None,
            };
            values.push(names.map_or_else(Vec::new, |names| {
                let all = 0..names.len() as u16;
                let find = || all.filter(|&value| term.is_in_value(names.name(value))).collect();
                known.entry(names).or_insert_with(find).clone()
            }));
        }
        Self { classifier, term, values }
    }

    pub fn fit(&self, usage: &QuestionUse) -> Option<Match> {
        let feature = usize::from(usage.feature);
        let passes = usage
            .test
            .as_ref()
            .is_some_and(|test| self.values[feature].iter().any(|&value| test.passes(value)));
        let name = &self.classifier.schema().features[feature].name;
        let is_punctuation = !self.term.text.contains(char::is_alphanumeric);
        let is_narrow = usage.test.as_ref().is_some_and(is_narrow);
        let is_quoted = || usage.text.contains(&quoted(&self.term.text));
        match (passes, self.term.in_text(&usage.text)) {
            (true, Some(Match::Word)) => Some(Match::Named { is_narrow }),
            (true, _) if is_quoted() => Some(Match::Named { is_narrow }),
            (true, _) => Some(Match::Included { is_narrow }),
            (false, _) if self.term.is(name) => Some(Match::Word),
            (false, None) if !is_punctuation && name.starts_with(&self.term.text) => {
                Some(Match::Start)
            }
            (false, in_text) => in_text,
        }
    }
}
