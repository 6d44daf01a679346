//! What CoNLL-U says of a sentence beside its words: multiword tokens, empty nodes and comments.

use std::ops::Range;

use compact_str::CompactString;

use super::attributes::{has_space_after, with_space_after};
use super::comments::Comments;
use super::{DependencyGraph, Extras, Id, Token};

/// The columns of a row that is no word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    pub token: Token,
    /// HEAD and DEPREL, which are `_` in a valid file.
    pub unused: [CompactString; 2],
    pub extras: Extras,
}

/// A token that stands for several words, as French "du" does for "de le".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multiword {
    /// Faulty gold data can put them out of range.
    pub words: Range<usize>,
    pub fields: Fields,
}

/// An elided word, which only the enhanced graph has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EmptyNode {
    pub id: Id,
    pub fields: Fields,
}

/// What the source's comments said. Comments are no part of an analysis, so all of these are equal.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    /// The sentence had a comment or a multiword token, so its MISC can be trusted on spaces.
    pub is_described: bool,
    pub opens_paragraph: bool,
}

impl PartialEq for Context {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Context {}

/// Both lists are in the order of the sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Surface {
    pub multiwords: Vec<Multiword>,
    pub empty_nodes: Vec<EmptyNode>,
    /// `None` while they are the source's.
    pub comments: Option<Box<Comments>>,
    pub context: Context,
}

/// A row of CoNLL-U, by its position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    Word(usize),
    Multiword(usize),
    EmptyNode(usize),
}

/// A stretch of the text that is one word, or one multiword token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextToken<'a> {
    pub form: &'a str,
    pub words: Range<usize>,
    pub has_space_after: bool,
}

impl Token {
    /// A word of CoNLL-U of which only the form is known.
    pub fn blank(form: &str) -> Self {
        let [lemma, tag, fine_tag, features] = ["_"; 4].map(CompactString::from);
        Self { form: form.into(), lemma, tag, fine_tag, features, ..Self::default() }
    }
}

impl Fields {
    pub fn new(token: Token) -> Self {
        Self { token, unused: ["_"; 2].map(CompactString::from), extras: Extras::default() }
    }
}

impl Surface {
    pub fn has_rows(&self) -> bool {
        !(self.multiwords.is_empty() && self.empty_nodes.is_empty())
    }
}

impl DependencyGraph {
    pub(crate) fn opens_paragraph(&self) -> bool {
        self.surface.context.opens_paragraph
    }

    pub(crate) fn is_described(&self) -> bool {
        self.surface.context.is_described
    }

    /// The position of the multiword token that a word belongs to.
    pub(crate) fn multiword_of(&self, word: usize) -> Option<usize> {
        let is_own =
            |own: &Multiword| own.words.contains(&word) && own.words.end <= self.units.len();
        self.surface.multiwords.iter().position(is_own)
    }

    /// The row that stands in the text for a word.
    pub(crate) fn token_row(&self, word: usize) -> Row {
        self.multiword_of(word).map_or(Row::Word(word), Row::Multiword)
    }

    /// Whether a token ends before this word, as one does everywhere but in a multiword token.
    pub(crate) fn begins_token(&self, word: usize) -> bool {
        self.multiword_of(word).is_none_or(|at| self.surface.multiwords[at].words.start == word)
    }

    pub(crate) fn fields(&self, row: Row) -> Option<(&Token, Option<&Extras>)> {
        let fields = match row {
            Row::Word(word) => {
                return Some((self.units.get(word)?.tokens.first()?, self.extras(word)));
            }
            Row::Multiword(at) => &self.surface.multiwords.get(at)?.fields,
            Row::EmptyNode(at) => &self.surface.empty_nodes.get(at)?.fields,
        };
        Some((&fields.token, Some(&fields.extras)))
    }

    pub(super) fn extras_of_row(&mut self, row: Row) -> &mut Extras {
        match row {
            Row::Word(word) => self.extras_mut(word),
            Row::Multiword(at) => &mut self.surface.multiwords[at].fields.extras,
            Row::EmptyNode(at) => &mut self.surface.empty_nodes[at].fields.extras,
        }
    }

    /// The token that a word is, or belongs to.
    pub(crate) fn token_at(&self, word: usize) -> TextToken<'_> {
        let row = self.token_row(word);
        let (form, misc) = self.fields(row).map_or(("", ""), |(token, extras)| {
            (token.form.as_str(), extras.map_or("", |extras| &extras.misc))
        });
        let words = match row {
            Row::Multiword(at) => self.surface.multiwords[at].words.clone(),
            _ => word..word + 1,
        };
        TextToken { form, words, has_space_after: has_space_after(misc) }
    }

    fn written_tokens(&self) -> impl Iterator<Item = TextToken<'_>> {
        let token = |word: usize| (word < self.units.len()).then(|| self.token_at(word));
        std::iter::successors(token(0), move |before| token(before.words.end))
    }

    /// `None` if the file did not say how the sentence was written.
    pub(crate) fn text_tokens(&self) -> Option<Vec<TextToken<'_>>> {
        self.is_described().then(|| self.written_tokens().collect())
    }

    /// The text that the tokens spell.
    pub(crate) fn spelled(&self) -> String {
        let pieces =
            |own: TextToken<'_>| [own.form, if own.has_space_after { " " } else { "" }].concat();
        let text: String = self.written_tokens().map(pieces).collect();
        text.trim_ascii_end().to_owned()
    }

    /// Whether the tokens spell a text. Any run of spaces counts as one.
    pub(crate) fn spells(&self, text: &str) -> bool {
        text.split_whitespace().eq(self.spelled().split_whitespace())
    }

    /// Sets whether a space follows the token of a word.
    pub(super) fn set_space_after(&mut self, word: usize, has_space: bool) {
        if self.token_at(word).has_space_after != has_space {
            let extras = self.extras_of_row(self.token_row(word));
            extras.misc = with_space_after(&extras.misc, has_space);
        }
    }

    pub(crate) fn with_space_toggled(&self, word: usize) -> Self {
        let mut graph = self.clone();
        graph.set_space_after(word, !self.token_at(word).has_space_after);
        graph.surface.context.is_described = true;
        graph
    }

    /// With the spaces of the line that its words were cut from. A word that the line spells
    /// otherwise keeps its space.
    pub(crate) fn spaced_as(mut self, line: &str) -> Self {
        let (mut rest, mut word) = (line.trim_start(), 0);
        while word < self.units.len() {
            let TextToken { form, words, .. } = self.token_at(word);
            // The nearest place is taken, so that a respelled word is not found in a later one.
            let start = rest.find(form).filter(|&at| word == 0 || !rest[..at].trim().contains(' '));
            if let Some(start) = start {
                rest = &rest[start + form.len()..];
                self.set_space_after(word, rest.chars().next().is_none_or(char::is_whitespace));
            }
            word = words.end;
        }
        self.surface.context.is_described = true;
        self
    }
}
