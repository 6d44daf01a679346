//! The terms of the question language.

use crate::constituency::state::Link;

/// One move from a node to another. Tag classes are given by their index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    Follow(Link),
    /// To the nearest word after the node that is in a class.
    Next(usize),
    Previous(usize),
    /// To the nearest word after the node that is not in a class.
    Past(usize),
    Partner,
    Twin,
}

/// A walk from the current node, and what the node at its end is called.
#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    pub moves: Vec<Move>,
    /// As the question file has it.
    pub code: String,
    /// Empty for the current node.
    pub name: String,
}

impl Path {
    pub fn name(&self) -> &str {
        if self.name.is_empty() { "{node:this node}" } else { &self.name }
    }

    /// Goes further. `way` words the new end, and is followed by the name of the old one.
    pub fn extend(&mut self, moves: impl IntoIterator<Item = Move>, way: &str) {
        self.moves.extend(moves);
        self.name = format!("{way} {}", self.name());
    }

    /// Whether the walk always ends at a single word.
    pub fn is_word(&self) -> bool {
        use Link::{FirstWord, HeadWord, LastWord, WordAfter, WordBefore};
        self.moves.last().is_some_and(|last| match last {
            Move::Follow(link) => {
                matches!(link, HeadWord | FirstWord | LastWord | WordBefore | WordAfter)
            }
            _ => true,
        })
    }
}

/// Something that can be read off a node. What belongs to words is read off its head word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attribute {
    Label,
    Tag,
    Word,
    /// The word as a path through the word clusters.
    Bits,
    Cluster,
    Suffix,
    Shape,
    Guess,
    Rival,
    Sureness,
    Extension,
    Children,
    Length,
    Sequence,
    Position,
    Depth,
    Unaries,
    Distance,
    Remaining,
    Offset,
    Nesting,
    Brackets,
}

impl Attribute {
    pub fn keyword(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Each with its keyword.
    pub const ALL: [(Self, &str); 22] = [
        (Self::Label, "label"),
        (Self::Tag, "tag"),
        (Self::Word, "word"),
        (Self::Bits, "bits"),
        (Self::Cluster, "cluster"),
        (Self::Suffix, "suffix"),
        (Self::Shape, "shape"),
        (Self::Guess, "guess"),
        (Self::Rival, "rival"),
        (Self::Sureness, "sureness"),
        (Self::Extension, "extension"),
        (Self::Children, "children"),
        (Self::Length, "length"),
        (Self::Sequence, "sequence"),
        (Self::Position, "position"),
        (Self::Depth, "depth"),
        (Self::Unaries, "unaries"),
        (Self::Distance, "distance"),
        (Self::Remaining, "remaining"),
        (Self::Offset, "offset"),
        (Self::Nesting, "nesting"),
        (Self::Brackets, "brackets"),
    ];
}

#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub path: Path,
    pub attribute: Attribute,
}

impl Reading {
    pub fn code(&self) -> String {
        format!("{}.{}", self.path.code, self.attribute.keyword())
    }
}

/// One line of a question file.
#[derive(Clone, Debug)]
pub(super) enum Term {
    Read(Reading),
    /// A reading turned into bits by the table with this index.
    Via(Reading, usize),
    Same(Reading, Reading),
    /// The words of a class from the start of one node to the end of another.
    Count(usize, Path, Path),
    Balance(Path, Path),
    /// For how many words the tags run alike from the starts of two nodes.
    Likeness(Path, Path),
    /// What training usually chose when these readings were the same.
    Habit(Vec<Reading>),
}

#[derive(Clone, Debug)]
pub(super) struct TagClass {
    pub name: String,
    pub tags: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub name: String,
    /// Values, each with its bits.
    pub rows: Vec<(String, String)>,
}

impl Term {
    /// The term in the question language, which is the name of its feature.
    pub fn code(&self, classes: &[TagClass], tables: &[Table]) -> String {
        match self {
            Self::Read(reading) => reading.code(),
            Self::Via(reading, table) => format!("{} via {}", reading.code(), tables[*table].name),
            Self::Same(one, other) => format!("same({}, {})", one.code(), other.code()),
            Self::Count(class, from, to) => {
                format!("count({}, {}, {})", classes[*class].name, from.code, to.code)
            }
            Self::Balance(from, to) => format!("balance({}, {})", from.code, to.code),
            Self::Likeness(one, other) => format!("likeness({}, {})", one.code, other.code),
            Self::Habit(key) => {
                let key: Vec<_> = key.iter().map(Reading::code).collect();
                format!("habit({})", key.join(", "))
            }
        }
    }
}

impl TagClass {
    /// Its name as a noun.
    pub fn noun(&self) -> String {
        match self.name.as_str() {
            "verb_group_word" => "verb, adverb or “to”".to_owned(),
            name => name.replace('_', " "),
        }
    }
}
