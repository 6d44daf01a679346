//! What counts in a bracket score: the settings of evalb's `.prm` files.

use std::sync::LazyLock;

use crate::formats::Fault;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters {
    pub is_labelled: bool,
    /// The longest sentences that evalb's second summary covers.
    pub cutoff: usize,
    /// Brackets with these labels are ignored, and so are words with these tags.
    deleted: Vec<String>,
    deleted_for_length: Vec<String>,
    equal_labels: Vec<[String; 2]>,
    equal_words: Vec<[String; 2]>,
    quote_tags: Vec<String>,
    /// How many sentences with other words than the gold's evalb puts up with.
    pub(super) most_errors: Option<usize>,
}

impl Parameters {
    /// The usual settings: no empty nodes, outer node or punctuation, and PRT counts as ADVP.
    pub fn collins() -> &'static Self {
        static COLLINS: LazyLock<Parameters> = LazyLock::new(|| Parameters {
            deleted: ["TOP", "-NONE-", ",", ":", "``", "''", "."].map(String::from).into(),
            deleted_for_length: vec!["-NONE-".into()],
            equal_labels: vec![["ADVP".into(), "PRT".into()]],
            ..Parameters::empty()
        });
        &COLLINS
    }

    fn empty() -> Self {
        Self {
            is_labelled: true,
            cutoff: 40,
            deleted: Vec::new(),
            deleted_for_length: Vec::new(),
            equal_labels: Vec::new(),
            equal_words: Vec::new(),
            quote_tags: Vec::new(),
            most_errors: None,
        }
    }

    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut parameters = Self::empty();
        for (number, line) in (1..).zip(text.lines()) {
            let count = |value: &str| {
                value
                    .parse::<usize>()
                    .map_err(|_| Fault::new(number, format!("`{value}` is not a whole number")))
            };
            match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [comment, ..] if comment.starts_with('#') => {}
                ["DEBUG", value] => _ = count(value)?,
                ["MAX_ERROR", value] => parameters.most_errors = Some(count(value)?),
                ["CUTOFF_LEN", value] => parameters.cutoff = count(value)?,
                ["LABELED", value] => parameters.is_labelled = count(value)? != 0,
                ["DELETE_LABEL", label] => parameters.deleted.push(label.into()),
                ["DELETE_LABEL_FOR_LENGTH", label] => {
                    parameters.deleted_for_length.push(label.into())
                }
                ["QUOTE_LABEL", tag] => parameters.quote_tags.push(tag.into()),
                ["EQ_LABEL", a, b] => parameters.equal_labels.push([a.into(), b.into()]),
                ["EQ_WORD", a, b] => parameters.equal_words.push([a.into(), b.into()]),
                [key, ..] => {
                    let cause = format!(
                        "`{key}` is not an evalb parameter, or has the wrong number of values"
                    );
                    return Err(Fault::new(number, cause));
                }
            }
        }
        Ok(parameters)
    }

    pub(super) fn is_deleted(&self, label: &str) -> bool {
        self.deleted.iter().any(|deleted| deleted == label)
    }

    /// Whether a word may be punctuation in one tree and not in the other, as `'` may be a
    /// possessive.
    pub(super) fn is_quote(&self, tag: &str, word: &str) -> bool {
        matches!(word, "'" | "\"" | "/") && self.quote_tags.iter().any(|quote| quote == tag)
    }

    pub(super) fn counts_for_length(&self, tag: &str) -> bool {
        self.deleted_for_length.iter().all(|deleted| deleted != tag)
    }

    /// One name for all the labels that count as equal.
    pub(super) fn label<'a>(&'a self, label: &'a str) -> &'a str {
        representative(&self.equal_labels, label)
    }

    pub(super) fn word<'a>(&'a self, word: &'a str) -> &'a str {
        representative(&self.equal_words, word)
    }
}

fn representative<'a>(pairs: &'a [[String; 2]], name: &'a str) -> &'a str {
    pairs.iter().rev().fold(name, |name, [first, second]| if second == name { first } else { name })
}
