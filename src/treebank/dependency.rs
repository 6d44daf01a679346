//! Dependencies between words (CoNLL-U) or between bunsetsu (KNP).

/// A word or morpheme.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Token {
    pub form: String,
    pub lemma: String,
    /// UPOS, or the JUMAN part of speech.
    pub tag: String,
    /// XPOS, or the JUMAN subcategory.
    pub fine_tag: String,
    /// FEATS, or the JUMAN conjugation form.
    pub features: String,
}

/// What a unit depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Root,
    /// An index into the units. Faulty gold data can put it out of range.
    Unit(usize),
    /// Not annotated yet.
    Unknown,
}

/// What a dependency links: one word, or the morphemes of one bunsetsu.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    pub tokens: Vec<Token>,
    pub head: Head,
    /// DEPREL, or the link type D, P, I or A.
    pub relation: String,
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
}

impl DependencyGraph {
    pub(crate) fn new(kind: UnitKind, units: Vec<Unit>) -> Self {
        Self { kind, units }
    }

    pub(crate) fn kind(&self) -> UnitKind {
        self.kind
    }

    pub(crate) fn units(&self) -> &[Unit] {
        &self.units
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.units.iter().flat_map(|unit| &unit.tokens)
    }
}
