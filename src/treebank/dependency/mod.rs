//! Dependencies between words (CoNLL-U) or between bunsetsu (KNP).

pub mod attributes;
mod boundary;
mod change;
pub mod comments;
mod empty_nodes;
mod enhanced;
mod inherit;
mod multiwords;
mod renumber;
pub mod surface;
mod words;

use compact_str::CompactString;

pub use change::{Column, GraphError};
pub use enhanced::Id;
pub use surface::Row;

/// A word or morpheme. Its short fields lie within it, since allocating them would take longer than
/// parsing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Token {
    pub form: CompactString,
    pub lemma: CompactString,
    /// UPOS, or the JUMAN part of speech.
    pub tag: CompactString,
    /// XPOS, or the JUMAN subcategory.
    pub fine_tag: CompactString,
    /// FEATS, or the JUMAN conjugation form.
    pub features: CompactString,
    /// A morpheme's reading. Words have none.
    pub reading: CompactString,
    /// A morpheme's conjugation type. Words have none.
    pub conjugation: CompactString,
}

/// What a unit depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Head {
    /// Nothing: it heads the sentence.
    Root,
    /// An index into the units. Faulty gold data can put it out of range.
    Unit(usize),
    /// Not annotated yet.
    Unknown,
}

/// What a dependency links: one word, or the morphemes of one bunsetsu.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    pub(crate) tokens: Vec<Token>,
    pub(crate) head: Head,
    pub(crate) relation: String,
}

/// What the units of a graph are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitKind {
    Word,
    Bunsetsu,
}

/// A sentence as units that each depend on one head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DependencyGraph {
    kind: UnitKind,
    units: Vec<Unit>,
    /// One for each unit, or none where nothing is known of these columns, as in a parser's output.
    extras: Vec<Extras>,
    pub(crate) surface: surface::Surface,
}

/// The columns of CoNLL-U that no parser here reads or predicts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    /// DEPS. Empty stands for `_`.
    pub enhanced: String,
    /// MISC. Empty stands for `_`.
    pub misc: String,
}

impl Head {
    /// As CoNLL-U counts: the root is 0, and the first word 1.
    pub(crate) fn number(self) -> Option<usize> {
        match self {
            Self::Root => Some(0),
            Self::Unit(head) => head.checked_add(1),
            Self::Unknown => None,
        }
    }
}

impl Unit {
    /// The word, or the morphemes run together.
    pub fn text(&self) -> String {
        self.words().collect()
    }

    /// The word, or each morpheme.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(|token| token.form.as_str())
    }

    /// What it depends on.
    pub fn head(&self) -> Head {
        self.head
    }

    /// DEPREL, or the link type D, P, I or A.
    pub fn relation(&self) -> &str {
        &self.relation
    }
}

impl DependencyGraph {
    pub(crate) fn new(kind: UnitKind, units: Vec<Unit>) -> Self {
        Self { kind, units, extras: Vec::new(), surface: surface::Surface::default() }
    }

    pub(crate) fn with_extras(mut self, mut extras: Vec<Extras>) -> Self {
        extras.resize(self.units.len(), Extras::default());
        self.extras = extras;
        self
    }

    pub(crate) fn extras(&self, unit: usize) -> Option<&Extras> {
        self.extras.get(unit)
    }

    /// For a change to DEPS or MISC, which a parser's output may not have yet.
    fn extras_mut(&mut self, unit: usize) -> &mut Extras {
        self.extras.resize(self.units.len(), Extras::default());
        &mut self.extras[unit]
    }

    pub(crate) fn kind(&self) -> UnitKind {
        self.kind
    }

    /// The words or bunsetsu, in order.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.units.iter().flat_map(|unit| &unit.tokens)
    }

    /// The unit that one depends on, if it is among the units.
    pub(crate) fn governor(&self, unit: usize) -> Option<usize> {
        match self.units[unit].head {
            Head::Unit(head) if head < self.units.len() => Some(head),
            _ => None,
        }
    }

    /// The units reached by following heads up from `unit`. In a cycle it ends after as many steps
    /// as there are units.
    pub(crate) fn ancestors(&self, unit: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.governor(unit), |&below| self.governor(below))
            .take(self.units.len())
    }

    /// What breaks the rules of the graph's kind: for each rule, the first unit at fault and the
    /// cause.
    pub(crate) fn flaws(&self) -> Vec<(usize, String)> {
        let count = self.units.len();
        let name = |unit: usize| format!("`{}`", self.units[unit].text());
        let links = || {
            self.units.iter().enumerate().filter_map(|(at, unit)| match unit.head {
                Head::Unit(head) => Some((at, head)),
                _ => None,
            })
        };
        let mut flaws = Vec::new();
        let mut report = |unit: Option<usize>, cause: &str| {
            flaws.extend(unit.map(|unit| (unit, format!("{} {cause}", name(unit)))));
        };
        report(links().find(|link| link.1 >= count).map(|link| link.0), "has a head out of range");
        report(
            (0..count).filter(|&at| self.units[at].head == Head::Root).nth(1),
            "is a second root",
        );
        report(
            (0..count).find(|&at| self.ancestors(at).any(|above| above == at)),
            "is part of a cycle",
        );
        if self.kind == UnitKind::Bunsetsu {
            report(
                links().find(|(at, head)| head < at).map(|link| link.0),
                "depends on an earlier bunsetsu",
            );
            let crosses = |&(at, head): &(usize, usize)| {
                links().any(|(inner, beyond)| {
                    at < inner && inner < head && head < beyond && beyond < count
                })
            };
            report(links().find(crosses).map(|link| link.0), "has a link that crosses another");
        }
        flaws
    }
}
