//! Feeds a filter from running text, a paragraph at a time.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::{Answer, Item, Reader};
use crate::cli::output::warn;
use crate::formats::running_text::{TextSentence, unwrapped};
use crate::formats::{Format, Stream, guess_note, shown_path};
use crate::model::Found;
use crate::treebank::Annotation;

/// Text with no empty line is cut at the first likely end past this many bytes, so that it streams.
const LONG_PARAGRAPH: usize = 100_000;

impl<A: Answer> Reader<A> {
    pub(super) fn read_paragraphs(&mut self, path: &Arc<Path>, stream: Stream) -> Result<()> {
        let (mut lines, mut first_line, mut bytes) = (Vec::new(), 0, 0);
        for passage in stream {
            let passage = passage?;
            if let Some((line, encoding)) = passage.fallback {
                warn(guess_note(&format!("{}:{line}", shown_path(path)), encoding.name()));
            }
            let is_text = passage.is_sound() && !passage.text.trim().is_empty();
            if is_text {
                first_line = if lines.is_empty() { passage.line } else { first_line };
                bytes += passage.text.len();
                lines.push(passage.text.clone());
            }
            let may_end = passage.text.trim_end().ends_with(['.', '!', '?', '。']);
            if !is_text || bytes > LONG_PARAGRAPH * if may_end { 1 } else { 2 } {
                self.submit_paragraph(path, first_line, &std::mem::take(&mut lines))?;
                bytes = 0;
            }
            if let Some(fault) =
                (!passage.is_sound()).then(|| passage.read(Format::Text).err()).flatten()
            {
                self.submit_read(
                    line_item(path, passage.line, Format::Text, String::new()),
                    Err(fault),
                )?;
            }
        }
        self.submit_paragraph(path, first_line, &lines)
    }

    fn submit_paragraph(
        &mut self,
        path: &Arc<Path>,
        first_line: usize,
        lines: &[String],
    ) -> Result<()> {
        for (offset, text) in unwrapped(lines) {
            if self.model.is_none() {
                self.choose_model([Annotation::from_text(&text)].iter())?;
            }
            let found = self.model.iter().flat_map(|model| model.sentences_of(&text));
            for (at, sentence) in found.collect::<Vec<_>>().into_iter().enumerate() {
                match sentence {
                    Found::Line(line) => self.submit_source(line_item(
                        path,
                        first_line + offset,
                        Format::Text,
                        line,
                    ))?,
                    Found::Words(words) => {
                        self.submit_words(path, first_line + offset, &words, at == 0)?
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn submit_words(
        &mut self,
        path: &Arc<Path>,
        line: usize,
        sentence: &TextSentence,
        opens_paragraph: bool,
    ) -> Result<()> {
        self.numbered += 1;
        let source = sentence.to_conllu(self.numbered, opens_paragraph);
        self.submit_source(line_item(path, line, Format::Conllu(Default::default()), source))
    }

    fn submit_source(&self, item: Item) -> Result<()> {
        self.submit(std::iter::once_with(move || {
            let content = item.format.read_sentence(&item.source).map(|own| own.map(Arc::new));
            let content =
                content.map_err(|fault| crate::formats::Fault { line: item.line, ..fault });
            (item, content)
        }))
    }
}

fn line_item(path: &Arc<Path>, line: usize, format: Format, source: String) -> Item {
    Item { path: Arc::clone(path), line, format, source, is_as_written: true, convention: None }
}
