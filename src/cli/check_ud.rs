//! What `check --ud` adds: UD's rules, checked on the files as an export would leave them.

use std::borrow::Cow;

use crate::formats::{Document, Fault, Format, shown_path};
use crate::store::{Sentence, Treebank};
use crate::validation::{Violation, validate_files};

/// A fault, with the name of UD's rule if it breaks one.
pub type RuleFault = (Fault, Option<&'static str>);

struct File<'a> {
    source: &'a Document,
    /// The file with its corrections, and each of its sentences as the treebank has it.
    corrected: Option<(Document, Vec<Sentence<'a>>)>,
}

impl File<'_> {
    /// A file that is too damaged to be told by its content is known by its name.
    fn text(&self) -> Option<Cow<'_, str>> {
        let document = self.corrected.as_ref().map_or(self.source, |(document, _)| document);
        match document.format() {
            Format::Conllu(columns) => Some(columns.standardized(document.text())),
            _ if document.path().extension()? == "conllu" => Some(document.text().into()),
            _ => None,
        }
    }

    /// The line of the source for one of the checked text. Where a correction has added or removed
    /// lines, it is the first of that sentence.
    fn source_line(&self, line: usize) -> usize {
        let Some((corrected, sentences)) = &self.corrected else { return line };
        let after = corrected.sentences().partition_point(|sentence| sentence.line() <= line);
        let Some(at) = after.checked_sub(1) else { return line };
        let lengths = [corrected.source(at), self.source.source(sentences[at].place.slot)]
            .map(|text| text.lines().count());
        let offset = line - corrected.sentences()[at].line();
        sentences[at].line() + if lengths[0] == lengths[1] { offset } else { 0 }
    }
}

/// The faults of each file. The files are taken for one treebank.
pub fn faults(treebank: &Treebank, with_warnings: bool) -> Vec<Vec<RuleFault>> {
    let open = |(file, source)| File {
        source,
        corrected: treebank.corrected(file).map(|own| (own, treebank.sentences_of(file))),
    };
    let files: Vec<_> = treebank.documents().enumerate().map(open).collect();
    let texts: Vec<_> = files.iter().map(File::text).collect();
    let found =
        validate_files(&Vec::from_iter(texts.iter().map(|own| own.as_deref().unwrap_or(""))));

    let located = |file: usize, violation: Violation| {
        let other = violation.other.map(|(other, line)| match files[other].source_line(line) {
            line if other == file => format!("; see line {line}"),
            line => format!("; see {}:{line}", shown_path(files[other].source.path())),
        });
        let kind = if violation.is_warning() { "warning: " } else { "" };
        let cause = format!("{kind}{}{}", violation.cause, other.unwrap_or_default());
        (Fault::new(files[file].source_line(violation.spot.line), cause), Some(violation.rule))
    };
    let of_file = |(file, violations): (usize, Vec<Violation>)| {
        let source = files[file].source;
        let whole = match texts[file] {
            Some(_) => source.beyond_utf8().map(|what| {
                (format!("UD's files are plain UTF-8, and this one {what}"), Some("invalid-utf"))
            }),
            None => Some((format!("this is {}, not CoNLL-U", source.format().name()), None)),
        };
        let shown = violations.into_iter().filter(|own| with_warnings || !own.is_warning());
        let whole = whole.map(|(cause, rule)| (Fault::new(1, cause), rule));
        whole.into_iter().chain(shown.map(|violation| located(file, violation))).collect()
    };
    found.into_iter().enumerate().map(of_file).collect()
}
