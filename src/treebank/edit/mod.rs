//! Invertible edits to annotations. None can leave an ill-formed tree or a dangling index.

mod brackets;
mod branches;
mod constraint;
mod corrections;
mod graph;
mod links;
mod refusal;
mod sentences;
mod side;
mod take;
#[cfg(test)]
mod tests;
mod words;

use std::ops::Range;
use std::sync::Arc;

pub use brackets::Run;
pub use branches::crossing_targets;
pub use constraint::Constraint;
pub use corrections::Corrections;
pub use graph::UdEdit;
pub use links::{IndexStyle, Links};
pub use refusal::Refusal;
use refusal::refuse;
pub use sentences::{joined, split};
pub use side::Side;

use super::dependency::{Column, Head};
use super::{
    Annotation, Dialect, EditableTree, NodeId, PhraseTree, TaggedWord, TreeBuilder, escape_brackets,
};

/// The tag of a word that nobody has tagged yet.
const UNTAGGED: &str = "XX";

/// One change that an annotator can ask for. An `item` is a node, word or unit, by position.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Sets a phrase's label, a word's tag or a unit's relation. A phrase keeps its indices.
    Relabel {
        item: usize,
        label: String,
    },
    ToggleFunction {
        node: NodeId,
        function: String,
    },
    Wrap {
        run: Run,
        label: String,
    },
    /// Brackets some words, and removes the brackets that cross them.
    Bracket {
        words: Range<usize>,
        label: String,
    },
    Unwrap {
        node: NodeId,
    },
    /// Attaches sisters to another phrase, without changing the order of the words.
    Move {
        run: Run,
        target: NodeId,
    },
    /// Moves one edge of a bracket, to take in the neighbour there or give up the child there.
    ShiftEdge {
        node: NodeId,
        side: Side,
        outward: bool,
    },
    /// Copies a subtree, tag or head from another analysis of the same words.
    Take {
        source: Arc<Annotation>,
        item: usize,
    },
    /// Adds `(label (-NONE- kind))` beside a node.
    InsertEmpty {
        beside: NodeId,
        side: Side,
        label: String,
        kind: String,
    },
    /// Gives a trace, or any phrase, the index of its antecedent. Where branches may cross, it adds
    /// a secondary edge to that phrase.
    Link {
        node: NodeId,
        antecedent: NodeId,
        style: IndexStyle,
    },
    Unlink {
        node: NodeId,
    },
    /// Spells a word anew. Spaces split it into several.
    Respell {
        item: usize,
        text: String,
    },
    /// Joins a word with the next.
    Join {
        item: usize,
    },
    SetHead {
        unit: usize,
        head: Head,
    },
    SetColumn {
        unit: usize,
        token: usize,
        column: Column,
        value: String,
    },
    /// Splits a bunsetsu before one of its morphemes.
    Split {
        unit: usize,
        token: usize,
    },
    Ud(UdEdit),
    /// Puts a whole other analysis in place.
    Replace(Arc<Annotation>),
}

/// An annotation and an item of it, which is where a cursor belongs.
#[derive(Clone, Debug, PartialEq)]
pub struct Version {
    pub annotation: Arc<Annotation>,
    pub item: usize,
}

/// An edit as made: the versions on either side of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub before: Version,
    pub after: Version,
}

impl Edit {
    /// Makes the edit on a copy.
    pub fn apply(&self, before: Version) -> Result<Change, Refusal> {
        let (annotation, item) = match (self, &*before.annotation) {
            (Self::Replace(other), old) => {
                if let Some(tree) = other.phrases() {
                    links::refuse_new_dangling(old.phrases(), tree)?;
                }
                match old.phrases().zip(other.phrases()) {
                    Some((old, new)) if old.dialect() == Dialect::Negra => {
                        (Annotation::Phrases(new.as_negra()), 0)
                    }
                    _ => (Annotation::clone(other), before.item),
                }
            }
            (Self::Take { source, .. }, old) if source.words() != old.words() => {
                return refuse("the two analyses have different words");
            }
            (_, Annotation::Phrases(tree)) => {
                let (tree, node) = self.apply_to_tree(tree)?;
                (Annotation::Phrases(tree), node.index())
            }
            (_, Annotation::Dependencies(graph)) => {
                let (graph, unit) = graph::apply(self, graph, before.item)?;
                (Annotation::Dependencies(graph), unit)
            }
            (_, Annotation::Tagged(words)) => {
                let (words, word) = words::apply(self, words.clone())?;
                (Annotation::Tagged(words), word)
            }
            (_, Annotation::Words(words)) => {
                let untagged = words.iter().map(|word| TaggedWord::new(word, UNTAGGED)).collect();
                let (words, word) = words::apply(self, untagged)?;
                if words.iter().all(|word| word.tag == UNTAGGED) {
                    (Annotation::Words(words.into_iter().map(|word| word.word).collect()), word)
                } else {
                    (Annotation::Tagged(words), word)
                }
            }
        };
        if annotation == *before.annotation {
            return refuse("that changes nothing");
        }
        Ok(Change { before, after: Version { annotation: Arc::new(annotation), item } })
    }

    fn apply_to_tree(&self, tree: &PhraseTree) -> Result<(PhraseTree, NodeId), Refusal> {
        match tree.dialect() {
            Dialect::Negra => branches::apply(self, tree),
            _ => self.apply_to_brackets(tree),
        }
    }

    fn apply_to_brackets(&self, tree: &PhraseTree) -> Result<(PhraseTree, NodeId), Refusal> {
        let mut editable = EditableTree::new(tree);
        let focus = match self {
            Self::Relabel { item, label } => {
                brackets::relabel(&mut editable, tree, NodeId::new(*item), label)?
            }
            Self::ToggleFunction { node, function } => {
                brackets::toggle_function(&mut editable, tree, *node, function)?
            }
            Self::Wrap { run, label } => brackets::wrap(&mut editable, tree, *run, label)?,
            Self::Bracket { words, label } => brackets::bracket(&mut editable, tree, words, label)?,
            Self::Unwrap { node } => brackets::unwrap(&mut editable, tree, *node)?,
            Self::Move { run, target } => brackets::move_run(&mut editable, tree, *run, *target)?,
            Self::ShiftEdge { node, side, outward } => {
                brackets::shift_edge(&mut editable, tree, *node, *side, *outward)?
            }
            Self::Take { source, item } => match source.phrases() {
                Some(source) => take::subtree(&mut editable, tree, source, NodeId::new(*item))?,
                None => return refuse("the other analysis is not a phrase tree"),
            },
            Self::InsertEmpty { beside, side, label, kind } => {
                links::insert_empty(&mut editable, tree, *beside, *side, label, kind)?
            }
            Self::Link { node, antecedent, style } => {
                links::link(&mut editable, tree, *node, *antecedent, *style)?
            }
            Self::Unlink { node } => links::unlink(&mut editable, tree, *node)?,
            Self::Respell { item, text } => {
                words::respell(&mut editable, tree, NodeId::new(*item), text)?
            }
            Self::Join { item } => words::join(&mut editable, tree, NodeId::new(*item))?,
            Self::SetHead { .. }
            | Self::SetColumn { .. }
            | Self::Split { .. }
            | Self::Ud(_)
            | Self::Replace(_) => {
                return refuse("that edit is for dependencies");
            }
        };
        let (after, id_of) = editable.finish_with_ids();
        let changes_words = matches!(self, Self::Respell { .. } | Self::Join { .. });
        if !changes_words && !after.words().eq(tree.words()) {
            return refuse("that would change the words or their order");
        }
        if after.word_count() == 0 && tree.word_count() > 0 {
            return refuse("a sentence needs a word");
        }
        if matches!(self, Self::Relabel { .. } | Self::Wrap { .. }) {
            links::refuse_new_index(tree, &after)?;
        }
        let focus = id_of(focus).unwrap_or(after.root());
        Ok((links::without_new_dangling(tree, after), focus))
    }
}

/// Another analysis in the place of one's own. A CorpusSearch tree keeps its ID and CODE nodes, and
/// words keep the columns that were not predicted.
pub fn adopted(own: &Arc<Annotation>, other: &Arc<Annotation>) -> Arc<Annotation> {
    if let (Some(old), Some(new)) = (own.dependencies(), other.dependencies()) {
        return Arc::new(Annotation::Dependencies(new.clone().completed_from(old)));
    }
    if let (Some(old), Some(new)) = (own.phrases(), other.phrases()) {
        let tree = match [old, new].map(|tree| tree.dialect() == Dialect::Negra) {
            [true, false] => Some(branches::adopted(old, new)),
            [false, true] => Some(new.as_penn().into_owned()),
            _ => None,
        };
        if let Some(tree) = tree {
            return Arc::new(Annotation::Phrases(tree));
        }
    }
    let has_markup = own.phrases().is_some_and(|tree| tree.dialect() == Dialect::CorpusSearch);
    let Some(source) = other.phrases().filter(|_| has_markup && own.words() == other.words())
    else {
        return Arc::clone(other);
    };
    let take = |annotation: Arc<Annotation>, top: NodeId| {
        let edit = Edit::Take { source: Arc::clone(other), item: top.index() };
        let change = edit.apply(Version { annotation: Arc::clone(&annotation), item: 0 });
        change.map_or(annotation, |change| change.after.annotation)
    };
    source.children(source.root()).fold(Arc::clone(own), take)
}

/// A tree with no phrases yet, from which to start bracketing.
pub fn flat_tree(annotation: &Annotation) -> PhraseTree {
    let untagged =
        || annotation.words().into_iter().map(|word| TaggedWord::new(word, UNTAGGED)).collect();
    let mut builder = TreeBuilder::new(Some(""), Dialect::Penn);
    for word in annotation.tagged_words().unwrap_or_else(untagged) {
        builder.tagged(&word.tag, &escape_brackets(&word.word));
    }
    builder.finish()
}
