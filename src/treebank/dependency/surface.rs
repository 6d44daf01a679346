//! How a sentence's words were written: its tokens, and the spaces between them.

use std::ops::Range;
use std::sync::Arc;

use compact_str::CompactString;

use super::DependencyGraph;

/// A token that stands for several words, as French "du" does for "de le".
#[derive(Debug)]
pub struct Multiword {
    pub form: CompactString,
    /// The position of its first word.
    pub first: usize,
    pub words: Vec<CompactString>,
    pub has_space_after: bool,
}

#[derive(Debug, Default)]
pub struct Written {
    pub opens_paragraph: bool,
    pub multiwords: Vec<Multiword>,
}

/// What the lines of CoNLL-U that are not words say of the text, if there were any. Writers take
/// those lines from the source, so two graphs that differ only here are the same analysis.
#[derive(Clone, Debug, Default)]
pub(super) struct Surface(Option<Arc<Written>>);

impl PartialEq for Surface {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Surface {}

/// A stretch of the text that is one word, or one multiword token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextToken<'a> {
    pub form: &'a str,
    pub words: Range<usize>,
    pub has_space_after: bool,
}

pub fn has_space_after(misc: &str) -> bool {
    misc.split('|').all(|item| item != "SpaceAfter=No")
}

impl DependencyGraph {
    pub(crate) fn written_as(self, written: Written) -> Self {
        Self { surface: Surface(Some(Arc::new(written))), ..self }
    }

    /// The same, as another analysis of these words was written.
    pub(crate) fn written_like(self, other: &Self) -> Self {
        Self { surface: other.surface.clone(), ..self }
    }

    pub(crate) fn opens_paragraph(&self) -> bool {
        self.surface.0.as_ref().is_some_and(|written| written.opens_paragraph)
    }

    /// `None` if the file did not say, or if an edit has moved the words of a multiword token.
    pub(crate) fn text_tokens(&self) -> Option<Vec<TextToken<'_>>> {
        let mut multiwords = self.surface.0.as_ref()?.multiwords.iter().peekable();
        let forms: Vec<&str> = self.tokens().map(|token| token.form.as_str()).collect();
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(&form) = forms.get(at) {
            let token = match multiwords.next_if(|own| own.first == at) {
                Some(Multiword { form, words, has_space_after, .. }) => {
                    let span = at..at + words.len();
                    (forms.get(span.clone())? == words).then_some(())?;
                    TextToken { form, words: span, has_space_after: *has_space_after }
                }
                None => {
                    let is_spaced = self.extras(at).is_none_or(|own| has_space_after(&own.misc));
                    TextToken { form, words: at..at + 1, has_space_after: is_spaced }
                }
            };
            at = token.words.end;
            tokens.push(token);
        }
        multiwords.peek().is_none().then_some(tokens)
    }
}
