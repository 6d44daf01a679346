//! The terms of the question language, and how each reads in English.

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
    /// Empty for the current node.
    pub name: String,
}

impl Path {
    pub fn name(&self) -> &str {
        if self.name.is_empty() { "this node" } else { &self.name }
    }

    /// Goes further. `name` is the new end's name, and `joint` ties it to the old end's.
    pub fn extend(&mut self, moves: impl IntoIterator<Item = Move>, name: &str, joint: &str) {
        self.moves.extend(moves);
        self.name =
            if self.name.is_empty() { name.to_owned() } else { format!("{name} {joint} {}", self.name) };
    }

    /// Whether the walk always ends at a single word.
    pub fn is_word(&self) -> bool {
        use Link::{FirstWord, HeadWord, LastWord, WordAfter, WordBefore};
        self.moves.last().is_some_and(|last| match last {
            Move::Follow(link) => matches!(link, HeadWord | FirstWord | LastWord | WordBefore | WordAfter),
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
    /// Each attribute's keyword, and its description with `{}` for the node or `{word}` for its head word.
    pub const ALL: [(Self, &str, &str); 22] = [
        (Self::Label, "label", "the label of {}"),
        (Self::Tag, "tag", "the tag of {word}"),
        (Self::Word, "word", "{word}"),
        (Self::Bits, "bits", "{word}"),
        (Self::Cluster, "cluster", "the cluster of {word}"),
        (Self::Suffix, "suffix", "the ending of {word}"),
        (Self::Shape, "shape", "the shape of {word}"),
        (Self::Guess, "guess", "the tagger's best tag for {word}"),
        (Self::Rival, "rival", "the tagger's second tag for {word}"),
        (Self::Sureness, "sureness", "the tagger's probability for the tag of {word}"),
        (Self::Extension, "extension", "the extension of {}"),
        (Self::Children, "children", "the number of children of {}"),
        (Self::Length, "length", "the number of words in {}"),
        (Self::Sequence, "sequence", "the run of sisters up to {}"),
        (Self::Position, "position", "the number of sisters up to {}"),
        (Self::Depth, "depth", "the number of open phrases around {}"),
        (Self::Unaries, "unaries", "the number of only children under {}"),
        (Self::Distance, "distance", "the distance to {}"),
        (Self::Remaining, "remaining", "the number of words after {}"),
        (Self::Offset, "offset", "the number of words before {}"),
        (Self::Nesting, "nesting", "the number of parentheses open after {}"),
        (Self::Brackets, "brackets", "the balance of parentheses in {}"),
    ];
}

#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub path: Path,
    pub attribute: Attribute,
}

impl Reading {
    pub fn describe(&self) -> String {
        let word = match &self.path {
            path if path.is_word() => path.name.clone(),
            path if path.name.is_empty() => "the head word".to_owned(),
            path => format!("the head word of {}", path.name),
        };
        let (.., pattern) = Attribute::ALL[self.attribute as usize];
        pattern.replace("{word}", &word).replace("{}", self.path.name())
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
    pub fn describe(&self, classes: &[TagClass]) -> String {
        let stretch = |from: &Path, to: &Path| match (from.name(), to.name()) {
            (from, to) if from == to => format!("in {from}"),
            (from, to) => format!("from {from} to {to}"),
        };
        match self {
            Self::Read(reading) | Self::Via(reading, _) => reading.describe(),
            Self::Same(one, other) => format!("{} is the same as {}", one.describe(), other.describe()),
            Self::Count(class, from, to) => {
                format!("the number of {}s {}", classes[*class].name.replace('_', " "), stretch(from, to))
            }
            Self::Balance(from, to) => format!("the balance of parentheses {}", stretch(from, to)),
            Self::Likeness(one, other) => {
                format!("the run of like tags from the start of {} and of {}", one.name(), other.name())
            }
            Self::Habit(key) => {
                let key: Vec<_> = key.iter().map(Reading::describe).collect();
                format!("the habit for {}", key.join(" + "))
            }
        }
    }
}
