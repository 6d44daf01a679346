//! Making and undoing multiword tokens. The text stays as it is wherever it can.

use std::ops::Range;

use super::attributes::{joined, parted, with_space_after};
use super::surface::{Fields, Multiword};
use super::{Column, DependencyGraph, GraphError, Row, Token};

const NESTED: GraphError = GraphError::Refused("a word can belong to only one multiword token");

impl DependencyGraph {
    /// Makes a token of some words, which takes over the last one's space.
    pub(crate) fn with_multiword(
        &self,
        words: Range<usize>,
        form: &str,
    ) -> Result<Self, GraphError> {
        self.check_value(Column::Form, form)?;
        if words.len() < 2 || words.end > self.units.len() {
            return Err(GraphError::Refused("a multiword token needs two words or more"));
        } else if words.clone().any(|word| self.multiword_of(word).is_some()) {
            return Err(NESTED);
        } else if form.contains(char::is_whitespace) {
            return Err(GraphError::Refused("a multiword token cannot hold a space"));
        }
        let (mut graph, mut fields) = (self.clone(), Fields::new(Token::blank(form)));
        for word in words.clone() {
            let misc = &mut graph.extras_mut(word).misc;
            [*misc, fields.extras.misc] = parted(misc);
        }
        let at = self.surface.multiwords.partition_point(|own| own.words.start < words.start);
        graph.surface.multiwords.insert(at, Multiword { words, fields });
        graph.surface.context.is_described = true;
        Ok(graph)
    }

    /// Makes a word the token of some others. Those that have a tag bring their whole analysis.
    pub(crate) fn with_expansion(&self, word: usize, words: &[Token]) -> Result<Self, GraphError> {
        if self.multiword_of(word).is_some() {
            return Err(NESTED);
        }
        let forms: Vec<&str> = words.iter().map(|own| own.form.as_str()).collect();
        let mut graph = self.with_forms(word, &forms)?;
        let is_analysed = self.units[word].tokens[0].tag != "_";
        for (unit, own) in graph.units[word..].iter_mut().zip(words) {
            if is_analysed && own.tag != "_" {
                unit.tokens[0] = own.clone();
            }
        }
        graph.with_multiword(word..word + words.len(), &self.units[word].text())
    }

    /// Undoes a token, so that its words stand in the text themselves.
    pub(crate) fn without_multiword(&self, at: usize) -> Result<Self, GraphError> {
        let is_sound = |own: &&Multiword| own.words.end <= self.units.len();
        let mut graph = self.clone();
        let Some(Multiword { words, fields }) = self.surface.multiwords.get(at).filter(is_sound)
        else {
            return Err(GraphError::OutOfRange);
        };
        graph.surface.multiwords.remove(at);
        let letters: String = self.units[words.clone()].iter().map(|unit| unit.text()).collect();
        for word in words.clone() {
            let misc = &mut graph.extras_mut(word).misc;
            *misc = match word + 1 == words.end {
                true => joined(misc, &fields.extras.misc),
                false => with_space_after(misc, letters != fields.token.form),
            };
        }
        Ok(graph)
    }

    /// Undoes a token, so that it is one word.
    pub(crate) fn with_multiword_fused(&self, at: usize) -> Result<Self, GraphError> {
        let words = self.surface.multiwords.get(at).ok_or(GraphError::OutOfRange)?.words.clone();
        (1..words.len()).try_fold(self.clone(), |graph, _| graph.with_words_joined(words.start))
    }

    /// Moves each token's two ends, which count the words before them. A token that is left with
    /// one word becomes that word.
    pub(super) fn move_multiwords(
        &mut self,
        start: impl Fn(usize) -> usize,
        end: impl Fn(usize) -> usize,
    ) {
        for Multiword { words, fields } in std::mem::take(&mut self.surface.multiwords) {
            let (was_plural, words) = (words.len() > 1, start(words.start)..end(words.end));
            match words.len() {
                0 => {}
                1 if was_plural && words.end <= self.units.len() => {
                    self.units[words.start].tokens[0].respell(&fields.token.form);
                    let misc = &mut self.extras_of_row(Row::Word(words.start)).misc;
                    *misc = joined(misc, &fields.extras.misc);
                }
                _ => self.surface.multiwords.push(Multiword { words, fields }),
            }
        }
    }
}
