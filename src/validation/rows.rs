//! Level 1: a sentence's lines are comments, and then rows of ten columns.

use unicode_normalization::is_nfc;

use super::violation::{Report, Spot};
use crate::formats::{Line, excerpt};
use crate::treebank::dependency::attributes::has_space_after;

pub const COLUMNS: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Id {
    Word(usize),
    /// A multiword token's first and last word.
    Range(usize, usize),
    /// An empty node, as in `5.1`.
    Empty(usize, usize),
    Invalid,
}

/// Digits alone, without a leading zero.
pub fn number(text: &str) -> Option<usize> {
    text.parse().ok().filter(|_| text == "0" || !text.starts_with(['0', '+']))
}

impl Id {
    /// The root, `0`, reads as a word.
    pub fn parse(text: &str) -> Self {
        let pair = |mark| text.split_once(mark).and_then(|(a, b)| number(a).zip(number(b)));
        match (number(text), pair('-'), pair('.')) {
            (Some(word), ..) => Self::Word(word),
            (_, Some((first @ 1.., last @ 1..)), _) => Self::Range(first, last),
            (.., Some((word, part @ 1..))) => Self::Empty(word, part),
            _ => Self::Invalid,
        }
    }

    /// The place of a word or an empty node in the order of the sentence.
    pub fn node(self) -> Option<(usize, usize)> {
        match self {
            Self::Word(word) => Some((word, 0)),
            Self::Empty(word, part) => Some((word, part)),
            Self::Range(..) | Self::Invalid => None,
        }
    }
}

pub struct Row<'a> {
    pub spot: Spot,
    pub id: Id,
    pub columns: [&'a str; 10],
    pub form: &'a str,
    pub lemma: &'a str,
    pub upos: &'a str,
    pub features: &'a str,
    pub head: &'a str,
    pub relation: &'a str,
    pub deps: &'a str,
    pub misc: &'a str,
}

pub fn without_subtype(relation: &str) -> &str {
    relation.split(':').next().unwrap_or(relation)
}

fn value<'a>(list: &'a str, name: &str) -> Option<&'a str> {
    list.rsplit('|').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
}

impl<'a> Row<'a> {
    fn new(line: usize, columns: [&'a str; 10], words_before: usize) -> Self {
        let [id, form, lemma, upos, _, features, head, relation, deps, misc] = columns;
        let id = Some(Id::parse(id)).filter(|&id| id != Id::Word(0)).unwrap_or(Id::Invalid);
        let word = words_before.saturating_sub(usize::from(matches!(id, Id::Empty(..))));
        let spot = Spot { line, word: Some(word) };
        Self { spot, id, columns, form, lemma, upos, features, head, relation, deps, misc }
    }

    pub fn is_word(&self) -> bool {
        matches!(self.id, Id::Word(_))
    }

    pub fn is_empty_node(&self) -> bool {
        matches!(self.id, Id::Empty(..))
    }

    /// Its form, for a message.
    pub fn name(&self) -> String {
        excerpt(self.form)
    }

    /// Its relation without the subtype.
    pub fn universal(&self) -> &'a str {
        without_subtype(self.relation)
    }

    pub fn feature(&self, name: &str) -> Option<&'a str> {
        value(self.features, name)
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        value(self.misc, name)
    }

    pub fn lacks_space_after(&self) -> bool {
        !has_space_after(self.misc)
    }

    /// The heads and relations of DEPS, without any part that lacks its colon.
    pub fn enhanced(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.deps.split('|').filter_map(|link| link.split_once(':'))
    }
}

#[derive(Default)]
pub struct Table<'a> {
    pub comments: Vec<Line<'a>>,
    pub rows: Vec<Row<'a>>,
    /// Some line could not be read as a row, so that the others may seem to have gaps.
    pub lacks_rows: bool,
}

pub fn read<'a>(lines: &[Line<'a>], report: &mut Report) -> Table<'a> {
    let (mut table, mut words) = (Table::default(), 0);
    for &line in lines {
        let (spot, text) = (Spot::line(line.number), line.text);
        check_unicode(line, report);
        if text.starts_with('#') {
            if table.lacks_rows || !table.rows.is_empty() {
                let cause = "a comment stands after a row; is an empty line missing before it?";
                report.add(spot, "misplaced-comment", cause);
            }
            table.comments.push(line);
            continue;
        }
        if !text.starts_with(|first: char| first.is_ascii_digit()) {
            let cause = format!("{} begins with neither a digit nor #", excerpt(text));
            report.add(spot, "invalid-line", cause.replace('\t', " "));
            table.lacks_rows = true;
            continue;
        }
        match <[&str; 10]>::try_from(Vec::from_iter(text.split('\t'))) {
            Ok(columns) => {
                let row = Row::new(line.number, columns, words);
                check_spaces(&row, report);
                words += usize::from(row.is_word());
                table.rows.push(row);
            }
            Err(found) => {
                let cause = format!("expected 10 columns parted by tabs, found {}", found.len());
                report.add(spot, "number-of-columns", cause);
                table.lacks_rows = true;
            }
        }
    }
    table
}

fn check_unicode(line: Line, report: &mut Report) {
    if line.text.is_ascii() {
        return;
    }
    let (spot, mut pieces) = (Spot::line(line.number), line.text.split(['\t', ' ']));
    if line.text.contains(char::REPLACEMENT_CHARACTER) {
        report.add(spot, "invalid-utf", "the line has U+FFFD, or bytes that are not UTF-8");
    }
    if let Some(piece) = pieces.find(|piece| !is_nfc(piece)) {
        let cause = format!("{} is not in Unicode's normal form NFC", excerpt(piece));
        report.add(spot, "unicode-normalization", cause);
    }
}

fn check_spaces(row: &Row, report: &mut Report) {
    for (name, text) in COLUMNS.into_iter().zip(row.columns) {
        if text.is_empty() {
            report.add(row.spot, "empty-column", format!("the {name} is empty; write _ for none"));
        }
        if !text.contains(char::is_whitespace) {
            continue;
        }
        let mut add = |rule, cause: &str| {
            report.add(row.spot, rule, format!("the {name} {} {cause}", excerpt(text)));
        };
        match name {
            "FORM" | "LEMMA" if matches!(row.id, Id::Range(..)) => {
                add("invalid-whitespace-mwt", "has a space, which a multiword token may not");
            }
            "FORM" | "LEMMA" | "MISC" => {
                if text.starts_with(char::is_whitespace) {
                    add("leading-whitespace", "begins with a space");
                }
                if text.ends_with(char::is_whitespace) {
                    add("trailing-whitespace", "ends with a space");
                }
                let mut pairs = text.chars().zip(text.chars().skip(1));
                if pairs.any(|(a, b)| a.is_whitespace() && b.is_whitespace()) {
                    add("repeated-whitespace", "has two spaces in a row");
                }
            }
            _ => add("invalid-whitespace", "has a space"),
        }
    }
}
