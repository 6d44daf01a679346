//! Where a file keeps each column, and what kind of line a line is.

use std::borrow::Cow;

use crate::formats::error::excerpt;
use crate::formats::lines::{is_padding, lines};
use crate::formats::{Fault, spreadsheet};

pub(super) const NAMES: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];
pub(super) const ID: usize = 0;
pub(super) const FORM: usize = 1;
pub(super) const LEMMA: usize = 2;
pub(super) const HEAD: usize = 6;
pub(super) const RELATION: usize = 7;
pub(super) const ENHANCED: usize = 8;
pub(super) const MISC: usize = 9;

/// Where a file keeps each of the ten standard columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) places: [Option<u8>; 10],
    pub(super) count: u8,
    /// The text is a user's file, which a spreadsheet may have saved. What this program wrote for
    /// itself, as in a journal, is read to the letter.
    pub(super) is_from_file: bool,
}

impl Default for Columns {
    fn default() -> Self {
        Self {
            places: std::array::from_fn(|place| Some(place as u8)),
            count: 10,
            is_from_file: false,
        }
    }
}

impl Columns {
    /// The columns of a text that looks like CoNLL.
    pub(in crate::formats) fn detect(sample: &[&str]) -> Option<Self> {
        let first = sample.first()?.trim_start_matches(['"', '#', ' ']);
        let standard = Self { is_from_file: true, ..Self::default() };
        if let Some(names) = first.strip_prefix("global.columns") {
            let names = names.trim_end_matches(['"', '\t']);
            let names: Vec<_> =
                names.trim_start_matches([' ', '=']).split_ascii_whitespace().take(255).collect();
            let places =
                NAMES.map(|name| names.iter().position(|found| *found == name).map(|at| at as u8));
            return Some(Self { places, count: names.len() as u8, ..standard });
        }
        // In CSV an empty line is a row of separators.
        let is_empty =
            |line: &str| line.trim_matches(['"', '\t', ',', ';']).is_empty() && line.len() > 1;
        let rows = || sample.iter().filter(|line| !standard.is_comment(line) && !is_empty(line));
        let is_row = |line: &&&str| {
            let fields: Vec<_> = line.split_ascii_whitespace().collect();
            let has_head =
                fields.len() == 10 && (fields[HEAD] == "_" || fields[HEAD].parse::<u16>().is_ok());
            let cells = || line.split('\t').map(|cell| cell.trim_matches('"'));
            let has_number = |cell: &str| cell.starts_with(|first: char| first.is_ascii_digit());
            // A range that became `Jan-02` is known by its empty fields.
            has_number(line) && has_head
                || cells().take(1).any(has_number) && cells().count() > 5
                || cells().skip(LEMMA).take(6).eq(["_"; 6])
                || spreadsheet::csv_separator(line).is_some()
        };
        (rows().filter(is_row).count() * 2 > rows().count()).then_some(standard)
    }

    /// Whether the rows of one file would be right in the other.
    pub fn are_placed_like(self, other: Self) -> bool {
        (self.places, self.count) == (other.places, other.count)
    }

    /// A sentence as it was before any spreadsheet quoted and padded it.
    pub(super) fn restored(self, text: &str) -> Result<Cow<'_, str>, Fault> {
        if self.is_from_file { spreadsheet::restored(text) } else { Ok(text.into()) }
    }

    /// The same, or the text as it is if that is in doubt.
    pub fn plain(self, text: &str) -> Cow<'_, str> {
        self.restored(text).unwrap_or(text.into())
    }

    /// A text with the ten standard columns in their order. Every line keeps its number.
    pub fn standardized(self, text: &str) -> Cow<'_, str> {
        if self.are_placed_like(Self::default()) {
            return text.into();
        }
        let standard = |line: &str| {
            let fields = fields(line);
            match self.is_comment(line) || fields.len() != usize::from(self.count) {
                true => line.to_owned(),
                false => std::array::from_fn::<_, 10, _>(|at| self.get(&fields, at)).join("\t"),
            }
        };
        lines(text).map(|line| standard(line.text) + "\n").collect::<String>().into()
    }

    pub(super) fn get<'a>(&self, fields: &[&'a str], column: usize) -> &'a str {
        self.places[column].and_then(|place| fields.get(usize::from(place))).unwrap_or(&"_")
    }

    pub(super) fn set<'a>(&self, fields: &mut [&'a str], column: usize, value: &'a str) {
        if let Some(field) =
            self.places[column].and_then(|place| fields.get_mut(usize::from(place)))
        {
            *field = if value.is_empty() { "_" } else { value };
        }
    }

    /// The id of a row that is no word: a multiword token such as `1-2`, or an empty node such as
    /// `1.1`.
    pub(super) fn other_id<'a>(&self, fields: &[&'a str]) -> Option<&'a str> {
        Some(self.get(fields, ID)).filter(|id| id.contains(['-', '.']))
    }

    /// A line that begins with `#` is a word only where the first column is not ID.
    pub(in crate::formats) fn is_comment(&self, line: &str) -> bool {
        let line = line.trim_start_matches('\u{feff}');
        if self.places[ID] == Some(0) {
            line.starts_with('#') || line.starts_with("\"#")
        } else {
            line.starts_with('#') && !line.starts_with("#\t") || line.starts_with("\"# ")
        }
    }

    /// Whether a line parts sentences.
    pub(in crate::formats) fn is_blank(&self, line: &str) -> bool {
        line.chars().all(is_padding) || self.count > 1 && spreadsheet::is_empty_row(line)
    }

    /// Why a row has lost a value, if a spreadsheet has put an error or a date in its place.
    pub(super) fn lost_value(&self, fields: &[&str], sentence: &str) -> Option<String> {
        let form = self.get(fields, FORM);
        let is_lost = |&column: &usize| {
            let value = self.get(fields, column);
            match column {
                FORM if spreadsheet::is_converted(form) => {
                    spreadsheet::is_in_text(form, sentence) == Some(false)
                }
                _ if !spreadsheet::is_error(value) => false,
                // Published treebanks have such lemmas, and no parser here reads one.
                LEMMA if !form.starts_with(['=', '+', '-', '@']) => false,
                _ => spreadsheet::is_in_text(value, sentence) != Some(true),
            }
        };
        let column = (FORM..NAMES.len()).find(is_lost)?;
        let (name, value) = (NAMES[column], excerpt(self.get(fields, column)));
        Some(format!(
            "a spreadsheet has put {value} in place of the {name}; {}",
            spreadsheet::ADVICE
        ))
    }
}

pub(super) fn fields(line: &str) -> Vec<&str> {
    // Files that were run together have byte-order marks within them.
    let line = line.strip_prefix('\u{feff}').unwrap_or(line).trim_ascii_end();
    let (mut fields, mut start) = (Vec::with_capacity(NAMES.len()), 0);
    // Fields are too short for a search to beat a plain loop.
    for (at, _) in line.bytes().enumerate().filter(|&(_, byte)| byte == b'\t') {
        fields.push(&line[start..at]);
        start = at + 1;
    }
    fields.push(&line[start..]);
    fields
}
