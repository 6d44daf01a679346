//! Puts corrected sentences back into their file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use super::carry::{Source, last_digits};
use super::lines::{count_endings, ending_length, first_ending};
use super::penn::{self, Layout};
use super::{Document, Format, Sentence, WriteError, conllu, knp, tagged};
use crate::treebank::dependency::comments::Comments;
use crate::treebank::dependency::surface::Surface;
use crate::treebank::{Annotation, AnnotationKind, DependencyGraph};

/// What becomes of one sentence of a file: itself corrected, its parts, or nothing.
pub type Replacement<'a> = (usize, Vec<&'a Annotation>);

/// Prints brackets on one line, `word/TAG`, CoNLL-U or KNP, without a line end after the last line.
impl fmt::Display for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Format::of(self).write_sentence(self))
    }
}

impl Format {
    /// One sentence on its own, with lines that end in LF. Trees take one line, and CoNLL-U has
    /// only the rows of its words.
    pub fn write_sentence(self, annotation: &Annotation) -> String {
        match annotation.dependencies().filter(|graph| graph.surface != Surface::default()) {
            Some(graph) => {
                let mut words = graph.clone();
                words.surface = Surface::default();
                self.write_from(&Annotation::Dependencies(words), "", self)
            }
            None => self.write_from(annotation, "", self),
        }
    }

    /// The same with all that is needed to read back an equal sentence.
    pub fn write_whole(self, annotation: &Annotation) -> String {
        match (annotation.dependencies(), self.suiting(annotation)) {
            (Some(graph), Self::Conllu(_)) => conllu::write_alone(graph),
            _ => self.write_sentence(annotation),
        }
    }

    /// The same, with what can be kept of a source sentence in another format.
    pub(crate) fn write_from(
        self,
        annotation: &Annotation,
        source: &str,
        source_format: Self,
    ) -> String {
        self.write_numbered(annotation, source, source_format, None)
    }

    /// The same for a parse of the very sentence that `source` holds. A parser of bunsetsu keeps
    /// the morphemes that it is given.
    pub(crate) fn write_parse(
        self,
        parse: &Annotation,
        source: &str,
        source_format: Self,
    ) -> String {
        match (parse, self) {
            (Annotation::Dependencies(graph), Self::Bunsetsu(notation))
                if self == source_format =>
            {
                let source = Source { text: source, has_same_morphemes: true, ..Source::default() };
                knp::write(graph, notation, source, notation)
            }
            _ => self.write_from(parse, source, source_format),
        }
    }

    /// The same, with a new number for a sentence of NEGRA or TIGER.
    pub(crate) fn write_numbered(
        self,
        annotation: &Annotation,
        source: &str,
        source_format: Self,
        number: Option<usize>,
    ) -> String {
        match annotation {
            Annotation::Phrases(tree) if !matches!(self, Self::Graph(_)) => tree.to_string(),
            _ => {
                let source = Source { text: source, number, ..Source::default() };
                self.write_over(annotation, source, source_format, Layout::of_line(""), "\n")
            }
        }
    }

    /// One sentence, keeping what `source` has and an annotation lacks: comments, features and
    /// spacing.
    pub(super) fn write_over(
        self,
        annotation: &Annotation,
        source: Source,
        source_format: Self,
        layout: Layout,
        ending: &str,
    ) -> String {
        let format = self.suiting(annotation);
        let same_source = if format == source_format { source.text } else { "" };
        let with_endings =
            |text: String| if ending == "\n" { text } else { text.replace('\n', ending) };
        match (annotation, format) {
            (Annotation::Phrases(tree), Self::Graph(format)) => {
                with_endings(format.write(tree, source, source_format.graph()))
            }
            (Annotation::Phrases(tree), _) => penn::rewrite(tree, same_source, layout, ending),
            (Annotation::Tagged(words), Self::Tagged(separator)) => {
                let indentation =
                    &same_source[..same_source.len() - same_source.trim_ascii_start().len()];
                let trailing = &same_source[same_source.trim_ascii_end().len()..];
                format!("{indentation}{}{trailing}", tagged::write(words, separator))
            }
            (Annotation::Dependencies(graph), Self::Conllu(columns)) => {
                let text = match source_format {
                    Self::Conllu(old) if old.are_placed_like(columns) => old.plain(source.text),
                    _ => "".into(),
                };
                with_endings(conllu::write(graph, Source { text: &text, ..source }, columns))
            }
            (Annotation::Dependencies(graph), Self::Bunsetsu(notation)) => match source_format {
                Self::Bunsetsu(old) => with_endings(knp::write(graph, notation, source, old)),
                _ => with_endings(knp::write(graph, notation, Source::default(), notation)),
            },
            _ => annotation.words().join(" "),
        }
    }
}

impl Document {
    /// A sentence in any format, with what can be kept of the one at `index`. Lines end in LF.
    pub(crate) fn write_as(&self, index: usize, annotation: &Annotation, format: Format) -> String {
        match self.needs_heading(annotation) {
            true => format.write_from(annotation, &self.heading_of_line(index), format),
            false => format.write_from(annotation, self.source(index), self.format()),
        }
    }

    /// Whether a sentence of raw text has become CoNLL-U that knows how it was written.
    pub(super) fn needs_heading(&self, annotation: &Annotation) -> bool {
        self.format().kind() == AnnotationKind::Words
            && annotation.dependencies().is_some_and(DependencyGraph::is_described)
    }

    /// The comments that a graph has as one `part` of the sentence at `index`.
    pub(crate) fn comments_with(
        &self,
        index: usize,
        part: usize,
        graph: &DependencyGraph,
    ) -> Comments {
        let (text, columns) = match self.format() {
            Format::Conllu(columns) => (columns.plain(self.source(index)), columns),
            _ => (self.heading_of_line(index).into(), Default::default()),
        };
        conllu::comments_over(graph, Source { text: &text, part, ..Source::default() }, columns)
    }

    /// The comments that a line of raw text gets when it becomes a sentence of CoNLL-U.
    pub(super) fn heading_of_line(&self, index: usize) -> String {
        let stem = self.path().file_stem().unwrap_or_default().to_string_lossy();
        let stem = stem.replace(char::is_whitespace, "_");
        format!("# sent_id = {stem}-{}\n# text = \n", self.sentences()[index].line())
    }

    /// The sentence at `index` as the file spells it, or as it would with another annotation.
    pub(crate) fn text_with(&self, index: usize, annotation: &Annotation) -> Cow<'_, str> {
        match self.sentences()[index].annotation() == Some(annotation) {
            true => self.source(index).into(),
            false => self.write_as(index, annotation, self.format()).into(),
        }
    }

    /// The file's bytes with some sentences replaced, each given by its index in
    /// [`sentences`](Self::sentences). They are written in the file's own encoding, line ends and
    /// layout. All else is as it was read.
    ///
    /// ```
    /// # use treebench::Document;
    /// let file = Document::from_text("fog.tagged", "Fog/NN lifted/JJ\r\nWe/PRP left/VBD\r\n");
    /// let mended = Document::from_text("mended", "Fog/NN lifted/VBD");
    /// let bytes = file.to_bytes_with(mended.annotations().enumerate())?;
    /// assert_eq!(bytes, b"Fog/NN lifted/VBD\r\nWe/PRP left/VBD\r\n");
    /// # Ok::<(), treebench::WriteError>(())
    /// ```
    ///
    /// # Errors
    /// If an index is past the end, or the file's format or encoding cannot hold a replacement.
    /// The lines of raw text can be replaced by anything.
    pub fn to_bytes_with<'a>(
        &self,
        replacements: impl IntoIterator<Item = (usize, &'a Annotation)>,
    ) -> Result<Vec<u8>, WriteError> {
        let (format, path) = (self.format(), || self.path().to_owned());
        let checked =
            |(index, annotation): (usize, &'a Annotation)| match self.sentences().get(index) {
                None => Err(WriteError::NoSuchSentence(path(), index)),
                Some(_) if format.holds(annotation) || format.kind() == AnnotationKind::Words => {
                    Ok((index, self.with_source_rows(index..index + 1, &[annotation])))
                }
                Some(sentence) => Err(WriteError::Unsuited(path(), sentence.line())),
            };
        let in_order: BTreeMap<_, _> = replacements.into_iter().collect();
        let whole = in_order.into_iter().map(checked).collect::<Result<Vec<_>, _>>()?;
        self.to_bytes(&Vec::from_iter(
            whole.iter().map(|(index, own)| (*index, own.iter().collect())),
        ))
    }

    /// The same, where a sentence may also be split or removed. The replacements are in the order
    /// of the file.
    pub(crate) fn to_bytes(&self, replacements: &[Replacement]) -> Result<Vec<u8>, WriteError> {
        let changes = match self.format().kind() {
            AnnotationKind::Words | AnnotationKind::Tagged => self.line_changes(replacements),
            AnnotationKind::Phrases | AnnotationKind::Dependencies => {
                self.block_changes(replacements)
            }
        };
        self.decoded.spliced(&changes).map_err(|(start, character)| {
            let index = self.sentences().partition_point(|sentence| sentence.range.start < start);
            let line = self.sentences().get(index).map_or(1, |sentence| sentence.line());
            WriteError::Unencodable {
                path: self.path().to_owned(),
                line,
                encoding: self.decoded.encoding.name(),
                character,
            }
        })
    }

    pub(super) fn is_unchanged(&self, (index, annotations): &Replacement) -> bool {
        matches!(annotations[..], [only] if self.sentences()[*index].annotation() == Some(only))
    }

    /// For sentences that may span lines: the stretches of the text that change, each with its new
    /// text.
    fn block_changes(&self, replacements: &[Replacement]) -> Vec<(Range<usize>, String)> {
        let text = &self.decoded.text;
        let usual_layout =
            (0..self.sentences().len().min(200)).find_map(|index| Layout::of(self.source(index)));
        // Among trees of one line, an empty line marks a failed parse unless there is one after
        // each tree.
        let has_empty_lines =
            |pair: &[Sentence]| count_endings(&text[pair[0].range.end..pair[1].range.start]) > 1;
        let is_spaced = match self.format() {
            Format::Conllu(_) | Format::CorpusSearch => true,
            Format::Penn => {
                usual_layout.is_some()
                    || self.sentences().len() > 1
                        && self.sentences().windows(2).all(has_empty_lines)
            }
            _ => false,
        };
        let has_split = replacements.iter().any(|(_, parts)| parts.len() > 1);
        let ids = has_split.then(|| conllu::ids(text));
        let mut spare_numbers = if has_split { self.highest_number() + 1 } else { 1 }..;
        let mut changes: Vec<(Range<usize>, String)> = Vec::new();
        for (at, (index, annotations)) in replacements.iter().enumerate() {
            let (sentence, source) = (&self.sentences()[*index], self.source(*index));
            if self.is_unchanged(&replacements[at]) {
                continue;
            }
            let ending =
                first_ending(&text[sentence.range.start..]).or(first_ending(text)).unwrap_or("\n");
            let layout = Layout::of(source).or(usual_layout).unwrap_or(Layout::of_line(source));
            let (text, mut words_before) = (&self.joined_source(&replacements[at..]), 0);
            let write = |(part, annotation): (usize, &&Annotation)| {
                let number = if part > 0 { spare_numbers.next() } else { None };
                let source = Source {
                    text,
                    part,
                    words_before,
                    number,
                    taken_ids: ids.as_ref(),
                    ..Source::default()
                };
                words_before += annotation.word_count();
                self.format().write_over(annotation, source, self.format(), layout, ending)
            };
            let parts: Vec<_> = annotations.iter().enumerate().map(write).collect();
            let range =
                if parts.is_empty() { self.with_line_ends(*index) } else { sentence.range.clone() };
            changes.push((range, parts.join(&ending.repeat(1 + usize::from(is_spaced)))));
        }
        changes
    }

    /// The highest number with which the id of a sentence of NEGRA or TIGER ends.
    fn highest_number(&self) -> usize {
        let number = |sentence: &Sentence| {
            let id = self.format().graph()?.id(sentence.source())?;
            last_digits(id)?.parse::<u32>().ok()
        };
        self.sentences().iter().filter_map(number).max().unwrap_or(0) as usize
    }

    /// The text of the first sentence to be replaced, with that of the graphs that were
    /// joined to it.
    fn joined_source(&self, replacements: &[Replacement]) -> Cow<'_, str> {
        let (first, annotations) = &replacements[0];
        let letters = |annotation: &Annotation| annotation.words().concat().len();
        let original = |index: usize| self.sentences()[index].annotation().map_or(0, letters);
        let mut gained = annotations
            .iter()
            .map(|new| letters(new))
            .sum::<usize>()
            .saturating_sub(original(*first));
        let mut source = Cow::Borrowed(self.source(*first));
        for (next, (index, annotations)) in (first + 1..).zip(&replacements[1..]) {
            // A sentence that was only left out gave no letters to this one.
            if *index != next || !annotations.is_empty() || 2 * gained <= original(next) {
                break;
            }
            gained = gained.saturating_sub(original(next));
            source = match self.format() {
                Format::Conllu(columns) => {
                    conllu::joined_source(&source, self.source(next), columns).into()
                }
                Format::Bunsetsu(_) => knp::joined_source(&source, self.source(next)).into(),
                Format::Graph(_) => format!("{source}\n{}", self.source(next)).into(),
                _ => break,
            };
        }
        source
    }

    /// A sentence's text with the line ends that follow it, so that removing it leaves no gap.
    fn with_line_ends(&self, index: usize) -> Range<usize> {
        let Range { start, mut end } = self.sentences()[index].range;
        let limit = self
            .sentences()
            .get(index + 1)
            .map_or(self.decoded.text.len(), |next| next.range.start);
        while let length @ 1.. = ending_length(&self.decoded.text[end..limit]) {
            end += length;
        }
        start..end
    }
}
