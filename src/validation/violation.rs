//! A broken rule, and where it is broken.

/// The rules that UD's validator only warns of.
const WARNINGS: [&str; 10] = [
    "empty-misc",
    "empty-misc-key",
    "fixed-gap",
    "fixed-without-extpos",
    "flat-foreign-upos-feats",
    "misc-attr-typo",
    "misc-extra-space",
    "orphan-parent",
    "pron-det-without-prontype",
    "verbform-fin-without-mood",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    /// Counted from 1, in the text that was checked.
    pub line: usize,
    /// Counted from 0. For a multiword token it is the first word, and for an empty node the word
    /// before it.
    pub word: Option<usize>,
}

impl Spot {
    pub fn line(line: usize) -> Self {
        Self { line, word: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub spot: Spot,
    /// The name that UD's validator has for the rule.
    pub rule: &'static str,
    pub cause: String,
    /// The file and the line that it clashes with, such as the first use of an id.
    pub other: Option<(usize, usize)>,
}

impl Violation {
    pub fn new(spot: Spot, rule: &'static str, cause: impl Into<String>) -> Self {
        Self { spot, rule, cause: cause.into(), other: None }
    }

    /// Whether a treebank is valid in spite of it.
    pub fn is_warning(&self) -> bool {
        WARNINGS.contains(&self.rule)
    }
}

/// The violations found so far.
#[derive(Default)]
pub struct Report(pub Vec<Violation>);

impl Report {
    pub fn add(&mut self, spot: Spot, rule: &'static str, cause: impl Into<String>) {
        self.0.push(Violation::new(spot, rule, cause));
    }
}
