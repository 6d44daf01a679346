//! Moving the boundary between sentences.

use super::links::{Links, reindexed, without_new_dangling};
use super::refusal::{Refusal, refuse};
use crate::treebank::{Annotation, Dialect, EditableTree, PhraseTree};

/// The parts before a word and from it on. A bracket over both is kept in each.
pub fn split(annotation: &Annotation, word: usize) -> Result<[Annotation; 2], Refusal> {
    if word == 0 || word >= annotation.word_count() {
        return refuse("put the cursor on the first word of the second sentence");
    }
    Ok(match annotation {
        Annotation::Words(words) => {
            [&words[..word], &words[word..]].map(|half| Annotation::Words(half.to_vec()))
        }
        Annotation::Tagged(words) => {
            [&words[..word], &words[word..]].map(|half| Annotation::Tagged(half.to_vec()))
        }
        Annotation::Phrases(tree) => [true, false].map(|is_first| {
            // An empty node goes with the word before it, unless its phrase begins there.
            let is_in_first = |leaf| {
                let spoken = tree.ancestors(leaf).find(|&above| !tree.span(above).is_empty());
                let start = tree.span(leaf).start;
                start < word
                    || start == word
                        && !tree.is_word(leaf)
                        && spoken.is_some_and(|above| tree.span(above).start < word)
            };
            let half = tree.filtered(|node| {
                (!tree.is_leaf(node) || is_in_first(node) == is_first).then(|| tree.text(node))
            });
            normalised(without_new_dangling(tree, half))
        }),
        Annotation::Dependencies(graph) if !graph.begins_token(word) => {
            return refuse("a sentence cannot end inside a multiword token");
        }
        Annotation::Dependencies(graph) => graph.split_at(word).map(Annotation::Dependencies),
    })
}

pub fn joined(first: &Annotation, second: &Annotation) -> Result<Annotation, Refusal> {
    let words = || first.words().into_iter().chain(second.words()).map(str::to_owned).collect();
    Ok(match (first, second) {
        (Annotation::Words(_), Annotation::Words(_)) => Annotation::Words(words()),
        (Annotation::Tagged(first), Annotation::Tagged(second)) => {
            Annotation::Tagged([&first[..], second].concat())
        }
        (Annotation::Phrases(first), Annotation::Phrases(second)) => {
            normalised(side_by_side(first, second))
        }
        (Annotation::Dependencies(first), Annotation::Dependencies(second)) => {
            match first.followed_by(second) {
                Some(graph) => Annotation::Dependencies(graph),
                None => return refuse("one of the two links words, and the other bunsetsu"),
            }
        }
        _ => return refuse("only one of the two has been analysed; accept the other first"),
    })
}

/// Markers of crossing branches must not outlive their nodes.
fn normalised(tree: PhraseTree) -> Annotation {
    Annotation::Phrases(if tree.dialect() == Dialect::Negra { tree.as_negra() } else { tree })
}

/// Both trees under one outer bracket, the second with indices of its own.
fn side_by_side(first: &PhraseTree, second: &PhraseTree) -> PhraseTree {
    let (offset, mut renumbered) = (Links::of(first).fresh() - 1, EditableTree::new(second));
    for node in second.nodes() {
        renumbered
            .set_text(node.into(), reindexed(second, node, |index| index.checked_add(offset)));
    }
    let (second, mut editable) =
        (renumbered.finish(), EditableTree::new(&first.with_outer(first.outer().or(Some("")))));
    for top in second.children(second.root()) {
        let copy = editable.add_copy(&second, top);
        editable.attach(copy, editable.root(), usize::MAX);
    }
    editable.finish()
}
