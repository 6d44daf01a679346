//! Respelling, splitting and joining words, and the edits that tagged text allows.

use super::Edit;
use super::refusal::{Refusal, refuse, token};
use super::side::{Side, attach_beside};
use crate::treebank::{EditableId, EditableTree, NodeId, PhraseTree, TaggedWord, escape_brackets};

fn pieces(text: &str) -> Result<Vec<&str>, Refusal> {
    let pieces: Vec<_> = text.split_ascii_whitespace().collect();
    if pieces.is_empty() || text.contains(char::is_control) {
        return refuse("a word cannot be empty or hold control characters");
    }
    Ok(pieces)
}

/// The leaf at or directly below a node, and the node that stands for it among its sisters.
fn leaf_at(tree: &PhraseTree, node: NodeId) -> Result<(NodeId, NodeId), Refusal> {
    match tree.first_child(node) {
        Some(leaf) if tree.is_preterminal(node) => Ok((leaf, node)),
        None if tree.is_leaf(node) => {
            Ok((node, tree.parent(node).filter(|&tag| tree.is_preterminal(tag)).unwrap_or(node)))
        }
        _ => refuse("put the cursor on a word"),
    }
}

pub(super) fn respell(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
    text: &str,
) -> Result<EditableId, Refusal> {
    let (leaf, holder) = leaf_at(tree, node)?;
    let escaped = escape_brackets(text);
    let pieces = pieces(&escaped)?;
    editable.set_text(leaf.into(), pieces[0]);
    for piece in pieces[1..].iter().rev() {
        let mut added = editable.add_leaf(*piece);
        if let Some(tag) = tree.tag(leaf) {
            let tag = editable.add_bracket(tag);
            editable.attach(added, tag, 0);
            added = tag;
        }
        attach_beside(editable, added, holder.into(), Side::Right);
    }
    Ok(holder.into())
}

pub(super) fn join(
    editable: &mut EditableTree,
    tree: &PhraseTree,
    node: NodeId,
) -> Result<EditableId, Refusal> {
    let (leaf, holder) = leaf_at(tree, node)?;
    let Some(next) = tree.word_nodes().find(|&next| next > leaf).filter(|_| tree.is_word(leaf))
    else {
        return refuse("there is no next word to join it with");
    };
    editable.set_text(leaf.into(), format!("{}{}", tree.text(leaf), tree.text(next)));
    editable.detach(next.into());
    Ok(holder.into())
}

pub(super) fn apply(
    edit: &Edit,
    mut words: Vec<TaggedWord>,
) -> Result<(Vec<TaggedWord>, usize), Refusal> {
    let item = match *edit {
        Edit::Relabel { item, ref label } if item < words.len() => {
            let tag = label.trim_ascii();
            // Brown's tags include round brackets.
            token(&tag.replace(['(', ')'], "x"), "tag")?;
            words[item].tag = tag.to_owned();
            item
        }
        Edit::Take { ref source, item } if item < words.len() => {
            let Some(tagged) = source.tagged_words() else {
                return refuse("the other analysis has no tags");
            };
            words[item].tag.clone_from(&tagged[item].tag);
            item
        }
        Edit::Respell { item, ref text } if item < words.len() => {
            let tag = words[item].tag.clone();
            words.splice(
                item..=item,
                pieces(text)?.into_iter().map(|piece| TaggedWord::new(piece, &tag)),
            );
            item
        }
        Edit::Join { item } if item + 1 < words.len() => {
            let next = words.remove(item + 1);
            words[item].word += &next.word;
            item
        }
        Edit::Join { .. } => return refuse("there is no next word to join it with"),
        _ => return refuse("that edit needs a tree"),
    };
    Ok((words, item))
}
