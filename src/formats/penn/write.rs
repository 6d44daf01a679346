//! Writes a tree in the layout of the text that it replaces.

use std::ops::Range;

use super::read;
use super::tokens::{Cursor, Token};
use crate::formats::lines::{is_padding, lines};
use crate::treebank::{NodeId, PhraseTree};

const TAB_WIDTH: usize = 8;

/// How a file lays out its trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One tree a line, perhaps with a space before the last bracket.
    OneLine { is_padded: bool },
    /// Each child stands under the first, which follows its parent's label (CorpusSearch, Emacs).
    Aligned { has_tabs: bool },
    /// Each phrase begins a line, one step deeper than its parent (the Penn Treebank, Stanford's
    /// tools).
    Stepped { step: usize, has_tabs: bool },
}

impl Layout {
    /// The layout of a tree, unless it has only one line, and so may just be short.
    pub fn of(tree: &str) -> Option<Self> {
        let rows = || lines(tree).filter(|line| !line.is_blank()).map(|line| line.text);
        let indentation = |row: &'_ str| row.len() - row.trim_start_matches(is_padding).len();
        let has_tabs = rows().any(|row| row[..indentation(row)].contains('\t'));
        let widths = rows().skip(1).map(|row| width(&row[..indentation(row)]));
        let shallowest = widths.clone().min()?;
        if !rows().any(|row| !row.trim_ascii_end().ends_with(')')) {
            return Some(Self::Aligned { has_tabs });
        }
        let step = widths
            .clone()
            .zip(widths.skip(1))
            .filter_map(|(above, below)| below.checked_sub(above));
        Some(Self::Stepped {
            step: step.filter(|&step| step > 0).min().unwrap_or(shallowest),
            has_tabs,
        })
    }

    /// The layout of a tree on one line.
    pub fn of_line(tree: &str) -> Self {
        Self::OneLine { is_padded: tree.ends_with(" )") }
    }

    /// The tree, with lines that end in LF.
    pub fn write(self, tree: &PhraseTree) -> String {
        let line = tree.to_string();
        let has_tabs = match self {
            Self::OneLine { is_padded: true } if line.starts_with("( ") => {
                return format!("{} )", &line[..line.len() - 1]);
            }
            Self::OneLine { .. } => return line,
            _ if tree.node_count() == 1 => return line,
            Self::Aligned { has_tabs } | Self::Stepped { has_tabs, .. } => has_tabs,
        };
        let hides_outer = tree.outer().is_none() && tree.children(tree.root()).count() == 1;
        let mut text = String::new();
        // The open brackets, each with the column of its children.
        let mut open: Vec<(NodeId, usize)> = Vec::new();
        for node in tree.nodes().skip(usize::from(hides_outer)) {
            while open.pop_if(|(above, _)| !tree.contains(*above, node)).is_some() {
                text.push(')');
            }
            match open.last() {
                Some(&(_, column)) if self.begins_line(tree, node) => {
                    let tabs = if has_tabs { column / TAB_WIDTH } else { 0 };
                    text.extend(["\n", &"\t".repeat(tabs), &" ".repeat(column - tabs * TAB_WIDTH)]);
                }
                Some(_) => text.push(' '),
                None => {}
            }
            if !tree.is_leaf(node) {
                let column = width(&text[text.rfind('\n').map_or(0, |end| end + 1)..]);
                let inset = match self {
                    Self::Stepped { step, .. } if !tree.text(node).is_empty() => step,
                    _ => tree.text(node).chars().count() + 2,
                };
                open.push((node, column + inset));
                text.push('(');
            }
            text.push_str(tree.text(node));
        }
        text + &")".repeat(open.len())
    }

    fn begins_line(self, tree: &PhraseTree, node: NodeId) -> bool {
        let Some(parent) = tree.parent(node) else { return false };
        let is_flat = |phrase| tree.children(phrase).all(|child| !tree.is_phrase(child));
        let is_first = tree.first_child(parent) == Some(node);
        match self {
            Self::Stepped { .. } => !(is_flat(parent) || is_first && tree.text(parent).is_empty()),
            _ => !is_first && !is_flat(parent),
        }
    }
}

fn width(text: &str) -> usize {
    text.chars().fold(0, |column, character| match character {
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        _ => column + 1,
    })
}

/// The text for `tree` in place of `source`. Where only labels and words differ, nothing else
/// changes.
pub fn rewrite(tree: &PhraseTree, source: &str, layout: Layout, ending: &str) -> String {
    let line = tree.to_string();
    let is_significant = |(_, token): &(usize, Token)| match token {
        Token::Comment(_) => false,
        Token::Atom(atom) => !atom.chars().all(is_padding),
        _ => true,
    };
    let old: Vec<_> = Cursor::new(source, tree.dialect()).filter(is_significant).collect();
    let new: Vec<_> = Cursor::new(&line, tree.dialect()).filter(is_significant).collect();
    let replacement = |(&(at, old), &(_, new)): (&(usize, Token), &(usize, Token))| match (old, new)
    {
        (Token::Atom(old), Token::Atom(new)) => Some((at..at + old.len(), new.to_owned())),
        _ => (old == new).then(|| (at..at, String::new())),
    };
    let replacements: Option<Vec<(Range<usize>, String)>> =
        old.iter().zip(&new).map(replacement).collect();
    if let Some(replacements) = replacements.filter(|_| old.len() == new.len()) {
        let mut text = source.to_owned();
        replacements.into_iter().rev().for_each(|(range, atom)| text.replace_range(range, &atom));
        if read(&text, tree.dialect()).is_ok_and(|read| read.as_ref() == Some(tree)) {
            return text;
        }
    }
    let comments = Cursor::new(source, tree.dialect()).filter_map(|(_, token)| match token {
        Token::Comment(comment) => Some(format!("{comment}{ending}")),
        _ => None,
    });
    comments.chain([layout.write(tree).replace('\n', ending)]).collect()
}
