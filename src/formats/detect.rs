//! Tells a format from the first part of a text.

use std::sync::LazyLock;

use regex::Regex;

use super::lines::{is_padding, lines};
use super::{Columns, Format, GraphFormat, Notation, penn, tagged};

const SAMPLE_LINES: usize = 400;
const SAMPLE_LINE_BYTES: usize = 4 << 10;

impl Format {
    /// The format that a text seems to be in. What is nothing else is raw text.
    pub fn detect(text: &str) -> Self {
        if let Some(format) = GraphFormat::detect(text) {
            return Self::Graph(format);
        }
        let sample: Vec<&str> = lines(&text[penn::preamble_length(text)..])
            .filter(|line| !line.is_blank())
            .take(SAMPLE_LINES)
            .map(|line| start_of(line.text))
            .collect();
        if is_brackets(&sample) {
            let has = |mark: &str| sample.iter().any(|line| line.contains(mark));
            // Penn-style speech corpora have CODE nodes too.
            let is_marked = has("(ID ") || has("(VERSION") || has("(CODE ") && has("(IP-");
            return if is_marked && !has("(-NONE- ") { Self::CorpusSearch } else { Self::Penn };
        }
        (Columns::detect(&sample).map(Self::Conllu))
            .or_else(|| Notation::detect(&sample).map(Self::Bunsetsu))
            .or_else(|| tagged::separator(&sample).map(Self::Tagged))
            .unwrap_or(Self::Text)
    }
}

/// Prose may begin with a bracket too: "(See above.)" and "(1) Fog lifted" are not trees.
fn is_brackets(sample: &[&str]) -> bool {
    static OPENING: LazyLock<Regex> = LazyLock::new(|| {
        let nested = r"\( *(?:[(\t]|$)|\([A-Z][!-'*-~]*[ \t]*(?:\(|$)";
        let flat = r"\([A-Z][-A-Z0-9$=|]* (?:[^ ()]+\) *(?:$|\()|[^()]*\([A-Z]+[- ])";
        Regex::new(&format!("^(?:{nested}|{flat})")).expect("the pattern is valid")
    });
    let trimmed = || sample.iter().map(|line| line.trim_start_matches(is_padding));
    let bracketed = trimmed().filter(|line| line.starts_with('(')).count();
    let closing = trimmed().filter(|line| line.contains("))") || line.contains(") (")).count();
    let opens = trimmed().next().is_some_and(|line| OPENING.is_match(line));
    opens && (bracketed * 3 >= sample.len() || closing > 0)
        || bracketed * 2 >= sample.len() && trimmed().any(|line| OPENING.is_match(line))
        || closing * 4 > sample.len()
            && trimmed().all(is_node)
            && sample.concat().matches('(').count() > 3
}

/// A line of a tree, whatever the case of its labels.
fn is_node(line: &str) -> bool {
    line.starts_with('(') && (line.ends_with(')') || !line.contains(' '))
}

fn start_of(line: &str) -> &str {
    (SAMPLE_LINE_BYTES..line.len()).find_map(|end| line.get(..end)).unwrap_or(line)
}
