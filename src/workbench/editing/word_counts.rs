//! What the columns of a treebank's CoNLL-U hold, for completion.

use std::cmp::Reverse;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::treebank::DependencyGraph;
use crate::treebank::dependency::attributes::{items, name};
use crate::treebank::dependency::{Row, Token};

/// No list offers more values than this.
const MOST_OFFERED: usize = 300;

/// What is counted. Each is counted apart for every value of its key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Counted {
    /// UPOS, with no key.
    Tag,
    /// By the form in lower case.
    Lemma,
    /// Lemmas by their first two letters.
    LemmaByStart,
    /// A whole FEATS, by the form in lower case.
    FeatureSet,
    /// One feature, by UPOS.
    Feature,
    /// One attribute of MISC, with no key.
    Attribute,
    /// The relation of an enhanced link, with no key.
    Enhanced,
    /// The words of a multiword token, by its form in lower case.
    Expansion,
}

#[derive(Default)]
pub struct WordCounts(FxHashMap<(Counted, CompactString), FxHashMap<CompactString, usize>>);

pub fn start_of(word: &str) -> String {
    word.to_lowercase().chars().take(2).collect()
}

/// Words as a value that can be counted.
fn packed<'a>(words: impl Iterator<Item = &'a Token>) -> String {
    let row =
        |own: &Token| [&*own.form, &own.lemma, &own.tag, &own.fine_tag, &own.features].join("\t");
    words.map(row).collect::<Vec<_>>().join("\n")
}

/// The words of a value of [`Counted::Expansion`].
pub fn unpacked(value: &str) -> Vec<Token> {
    let word = |row: &str| {
        let mut columns = row.split('\t').map(CompactString::from);
        let [form, lemma, tag, fine_tag, features] =
            [(); 5].map(|()| columns.next().unwrap_or_default());
        Token { form, lemma, tag, fine_tag, features, ..Token::default() }
    };
    value.split('\n').map(word).collect()
}

impl WordCounts {
    fn count(&mut self, counted: Counted, key: &str, value: &str) {
        if value != "_" {
            *self.0.entry((counted, key.into())).or_default().entry(value.into()).or_default() += 1;
        }
    }

    pub fn add(&mut self, graph: &DependencyGraph) {
        for (word, token) in graph.tokens().enumerate() {
            let form = token.form.to_lowercase();
            self.count(Counted::Tag, "", &token.tag);
            self.count(Counted::Lemma, &form, &token.lemma);
            self.count(Counted::LemmaByStart, &start_of(&token.lemma), &token.lemma);
            self.count(Counted::FeatureSet, &form, &token.features);
            items(&token.features).for_each(|item| self.count(Counted::Feature, &token.tag, item));
            graph.links(Row::Word(word)).for_each(|link| self.count(Counted::Enhanced, "", link.1));
            // Offsets and indices are of no use elsewhere, and spaces have a key of their own.
            let is_general =
                |item: &&str| !item.contains(char::is_numeric) && !name(item).starts_with("Space");
            let misc = graph.extras(word).map_or("", |extras| &extras.misc);
            items(misc)
                .filter(is_general)
                .for_each(|item| self.count(Counted::Attribute, "", item));
        }
        for own in &graph.surface.multiwords {
            let words = packed(graph.tokens().take(own.words.end).skip(own.words.start));
            self.count(Counted::Expansion, &own.fields.token.form.to_lowercase(), &words);
        }
    }

    /// `sum` gives a value's count from the two that it has.
    pub fn merge(&mut self, other: Self, sum: fn(usize, usize) -> usize) {
        for (key, counts) in other.0 {
            let own = self.0.entry(key).or_default();
            for (value, count) in counts {
                let total = own.entry(value).or_default();
                *total = sum(*total, count);
            }
        }
    }

    /// The values with their counts, commonest first.
    pub fn values(&self, counted: Counted, key: &str) -> Vec<(&str, usize)> {
        let counts = self.0.get(&(counted, key.into())).into_iter().flatten();
        let mut values: Vec<_> = counts.map(|(value, &count)| (value.as_str(), count)).collect();
        values.sort_unstable_by_key(|&(value, count)| (Reverse(count), value));
        values.truncate(MOST_OFFERED);
        values
    }
}
