//! Recognises markup and other notations for trees, which would otherwise pass for text or for Penn
//! brackets, and be misread without a word.

use std::sync::LazyLock;

use regex::Regex;

use super::lines::{Line, is_padding, lines};
use super::{Fault, Format, penn};

const SAMPLE_BYTES: usize = 16 << 10;
const CONVERT: &str = "convert it to Penn brackets, TIGER-XML, NEGRA export or CoNLL-U";

/// How a document begins.
const OPENINGS: [(&str, &str); 5] = [
    ("{\\rtf", "RTF"),
    ("%PDF-", "PDF"),
    ("\\documentclass", "LaTeX"),
    ("\\begin{", "LaTeX"),
    ("\\Tree", "LaTeX"),
];

/// What marks a kind of XML.
const VOCABULARIES: [(&str, &str); 6] = [
    ("<alpino_ds", "Alpino's XML"),
    ("<tei", "TEI XML"),
    ("<folia", "FoLiA XML"),
    ("ufal.mff.cuni.cz/pdt/pml", "Prague's PML"),
    ("<html", "HTML"),
    ("", "XML or SGML, and not TIGER-XML"),
];

/// A notation's lines, and the share of a file's lines that they must be, in percent.
const LINE_SHAPES: [(&str, usize, &str); 10] = [
    (r"^[ \t]+[0-9]+(\t[^\t]+){9}$", 50, "CoNLL-U with indented lines"),
    (r"^[ \t]+(EOS$|[*+] ([0-9]+ )?-?[0-9]+[DPIA]( |$))", 20, "KNP with indented lines"),
    (
        r"^(#[^ ]+ +)?[^ ()]+\([A-Za-z]+(\[[^\]]*\])?:[^ ]+[:(][^ ]*\)",
        50,
        "the Sinica Treebank's notation",
    ),
    (r"^=+[A-Za-z<>?/]+:[a-z]", 30, "Floresta's indented notation"),
    (r"^[a-z:_]+\([^ ]+-[0-9]+'*, [^ ]+-[0-9]+'*\)$", 60, "a list of Stanford dependencies"),
    (r#"^"<[^ ]+>"$"#, 20, "Constraint Grammar's output"),
    (r"^\[\.?[A-Z][^ \]]* .*\[\.?[A-Z][^ \]]* .*\] ?\]$", 50, "trees in square brackets"),
    (r"^[^ ]+( [^ ]+){0,3} (O|[BI]-[A-Za-z]+)$", 80, COLUMNS),
    (r"^[^ ]+ +[0-9]+ +[0-9]+ +[^ ]+ +[^ ]+ +[^ ]*\*", 80, COLUMNS),
    (r"^[^ \t]+( *\t+[^ \t]+)+$", 80, COLUMNS),
];
const COLUMNS: &str = "a table of one word a line, but not with CoNLL-U's ten columns";

/// Why a text is not read, if it only seems to be in the format that was detected.
pub fn refusal(text: &str, format: Format) -> Option<Fault> {
    let start = match format {
        Format::Text | Format::Tagged(_) => text.len() - text.trim_start_matches(is_padding).len(),
        Format::Penn => penn::preamble_length(text),
        _ => return None,
    };
    let sample = &text[start..text.floor_char_boundary(start + SAMPLE_BYTES)];
    let filled = Vec::from_iter(lines(sample).filter(|line| !line.is_blank()));
    let name = other_brackets(sample).or_else(|| {
        (format != Format::Penn)
            .then(|| markup(sample, &filled).or_else(|| by_lines(&filled, format)))?
    })?;
    let cause = format!(
        "this is {name}, which treebench does not read; {CONVERT}, or pass --input text to `parse` \
         if it is plain text"
    );
    Some(Fault::new(super::lines::count_endings(&text[..start]) + 1, cause))
}

fn markup(sample: &str, filled: &[Line]) -> Option<&'static str> {
    if let Some((_, name)) = OPENINGS.iter().find(|(opening, _)| sample.starts_with(opening)) {
        return Some(name);
    }
    let squeezed = String::from_iter(sample.chars().filter(|own| !own.is_whitespace()).take(3));
    let is_json = ["{\"", "[{\"", "[[\"", "[[{"].iter().any(|start| squeezed.starts_with(start))
        || squeezed.starts_with("[\"") && filled[0].text.trim_ascii_end().ends_with([']', '[']);
    if is_json {
        return Some("JSON");
    }
    // Chat logs and tweets have a `<name>` too, but do not close it.
    let rest = sample.strip_prefix('<')?;
    let name = rest.split([' ', '>', '\t', '\r', '\n']).next()?;
    let is_tag = |line: &&Line| {
        line.text.trim_ascii().starts_with('<') && line.text.trim_ascii().ends_with('>')
    };
    let is_markup = rest.starts_with(['?', '!'])
        || name.starts_with(char::is_alphabetic) && sample.contains(&format!("</{name}>"))
        || filled.iter().filter(is_tag).count() * 2 > filled.len().max(2);
    let lower = sample.to_ascii_lowercase();
    VOCABULARIES.iter().find(|(mark, _)| is_markup && lower.contains(mark)).map(|(_, name)| *name)
}

fn by_lines(filled: &[Line], format: Format) -> Option<&'static str> {
    static SHAPES: LazyLock<Vec<Regex>> = LazyLock::new(|| {
        LINE_SHAPES.iter().map(|(shape, ..)| Regex::new(shape).expect("it is valid")).collect()
    });
    // Prose has none of these signs in most of its lines, and need not wait for the expressions.
    let has_sign = |line: &&Line| {
        line.text.contains(['\t', '(', '[', '=', '<', '*'])
            || line.text.ends_with(" O")
            || line.text.contains(" B-")
            || line.text.contains(" I-")
    };
    if filled.iter().filter(has_sign).count() * 5 < filled.len().max(1) {
        return None;
    }
    let is_remark = |line: &&Line| line.text.starts_with("# ") || line.text.starts_with("#begin");
    let body = Vec::from_iter(filled.iter().filter(|line| !is_remark(line)));
    let fits = |((_, share, name), shape): &(&(&str, usize, &str), &Regex)| {
        let count = body.iter().filter(|line| shape.is_match(line.text.trim_ascii_end())).count();
        // Tagged words may be parted by tabs.
        let fewest = if *name != COLUMNS {
            1
        } else if format == Format::Text {
            2
        } else {
            usize::MAX
        };
        count >= fewest && count * 100 >= body.len() * share
    };
    LINE_SHAPES.iter().zip(SHAPES.iter()).find(fits).map(|((.., name), _)| *name)
}

/// Notations that share Penn's brackets.
fn other_brackets(sample: &str) -> Option<&'static str> {
    let first = sample.trim_start_matches(is_padding).strip_prefix('(');
    let is_commented = sample.starts_with('#') && sample.contains("\n(");
    if sample.contains("(<T ") && sample.contains("(<L ") {
        return Some("CCGbank's notation");
    } else if first.is_none() && !is_commented {
        return None;
    }
    let nodes = || sample.split('(').skip(1);
    let is_concept = |node: &str| {
        let mut fields = node.split_ascii_whitespace().skip(1);
        fields.next() == Some("/")
            && fields.next().is_some_and(|concept| concept.starts_with(char::is_alphabetic))
    };
    let is_floresta = |node: &str| {
        let label = node.split([' ', ')', '\t', '\r', '\n']).next().unwrap_or("");
        label.split_once(['+', ':']).is_some_and(|(function, form)| {
            function.contains(char::is_uppercase) && form.starts_with(char::is_lowercase)
        })
    };
    let count = |test: &dyn Fn(&str) -> bool| nodes().filter(|node| test(node)).count();
    let total = nodes().count();
    if count(&is_concept) * 2 > total {
        return Some("AMR's notation");
    } else if count(&is_floresta) * 2 > total {
        return Some("Floresta's notation, with `FUNCTION+form` labels and untagged punctuation");
    }
    // In old Penn files a phrase holds untagged words, which seldom begin alike.
    let innermost = || {
        nodes().filter_map(|node| {
            Some(Vec::from_iter(node.split_once(')')?.0.split_ascii_whitespace()))
        })
    };
    let initial = |word: &str| word.chars().next().and_then(|first| first.to_lowercase().next());
    let has_lemma = |fields: &Vec<&str>| match fields[..] {
        [_, word, lemma, ..] => initial(word) == initial(lemma),
        _ => false,
    };
    let is_certain = |fields: Vec<&str>| match fields[..] {
        [tag, word, lemma, ..] => {
            word.to_lowercase() == lemma.to_lowercase() || tag.contains(char::is_numeric)
        }
        _ => false,
    };
    (innermost().filter(has_lemma).count() * 2 > innermost().count() && innermost().any(is_certain))
        .then_some("AnCora's notation, with a lemma after each word")
}
