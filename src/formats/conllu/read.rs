//! Finding the sentences of a file, and reading one.

use super::columns::{Columns, ENHANCED, FORM, HEAD, ID, MISC, RELATION, fields};
use crate::formats::error::excerpt;
use crate::formats::lines::{Line, lines};
use crate::formats::piece::Piece;
use crate::formats::{Fault, MAX_SENTENCES, spreadsheet};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::comments::{Comments, is_opening};
use crate::treebank::dependency::surface::{EmptyNode, Fields, Multiword, Surface};
use crate::treebank::dependency::{Extras, Head, Id, Token, Unit, UnitKind};

/// In a journal, this line stands before comments that an annotator has changed.
pub(super) const SEEN_MARK: &str = "#: seen";

const ID_MARK: &str = "# sent_id";

/// The numbers by which spreadsheets know the days from 1982 to 2078.
const DAY_NUMBERS: std::ops::Range<u32> = 30_000..65_000;

/// Whether a line begins a sentence, even where the last one lacks its end.
pub(in crate::formats) fn is_id_comment(line: &str) -> bool {
    line.strip_prefix('"').unwrap_or(line).starts_with(ID_MARK)
}

/// Whether an id is that of a multiword token or an empty node. Dates have the same separators.
fn is_range_or_decimal(id: &str) -> bool {
    let number = |digits: &str| {
        digits.parse::<u32>().ok().filter(|_| digits == "0" || !digits.starts_with(['0', '+']))
    };
    let numbers = |separator| {
        id.split_once(separator).and_then(|(left, right)| number(left).zip(number(right)))
    };
    numbers('-').is_some_and(|(first, last)| first <= last)
        || numbers('.').is_some_and(|(_, part)| part > 0)
}

fn wrong_id(id: &str, expected: usize) -> String {
    let cause = format!("expected word {expected}, found the ID {}", excerpt(id));
    let is_converted = match id.parse::<u32>() {
        Ok(number) => DAY_NUMBERS.contains(&number),
        Err(_) => id.starts_with('#') || id.contains(|digit: char| digit.is_ascii_digit()),
    };
    if !is_converted {
        return cause;
    }
    let advice = spreadsheet::ADVICE;
    format!("{cause}, as when a spreadsheet makes a date or a number of `1-2` or `1.1`; {advice}")
}

fn wrong_count(line: &str, found: usize, expected: u8) -> String {
    let cause = format!("expected {expected} columns parted by tabs, found {found}");
    match spreadsheet::csv_separator(line) {
        Some(separator) => {
            format!(
                "the columns are parted by {separator}, as in a spreadsheet's CSV; save the file with tabs"
            )
        }
        None if line.contains("\t\"") => {
            format!("{cause}; a spreadsheet may have joined cells at a quote")
        }
        None => cause,
    }
}

/// Sentences are runs of lines between blank ones. A run of comments alone is no sentence.
pub(in crate::formats) fn split(text: &str, columns: Columns) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut open: Option<Piece> = None;
    let mut has_rows = false;
    for line in lines(text) {
        if pieces.len() > MAX_SENTENCES {
            break;
        }
        let (is_blank, is_comment) = (columns.is_blank(line.text), columns.is_comment(line.text));
        // Files that were run together lack the blank line.
        let restarts = has_rows && is_id_comment(line.text);
        if is_blank || restarts {
            pieces.extend(open.take().filter(|_| has_rows));
            has_rows = false;
        }
        if !is_blank {
            has_rows |= !is_comment;
            open.get_or_insert(Piece::new(line.range(), line.number)).range.end = line.range().end;
        }
    }
    pieces.extend(open.filter(|_| has_rows));
    pieces
}

/// The lines of the words of a sentence.
pub(in crate::formats) fn word_lines(
    text: &str,
    columns: Columns,
) -> impl Iterator<Item = Line<'_>> {
    let is_word = move |line: &Line| columns.other_id(&fields(line.text)).is_none();
    lines(text).filter(move |line| !columns.is_comment(line.text)).filter(is_word)
}

/// The comments of a sentence, as whole lines.
pub(in crate::formats) fn comment_lines(text: &str, columns: Columns) -> Vec<String> {
    let comments = lines(text).filter(|line| columns.is_comment(line.text));
    comments.map(|line| line.text.to_owned()).collect()
}

fn read_comment(line: &str, columns: Columns, surface: &mut Surface) {
    surface.context.opens_paragraph |= is_opening(line);
    match (&mut surface.comments, line.strip_prefix(SEEN_MARK)) {
        (Some(comments), _) => comments.lines.push(line.to_owned()),
        (None, Some(hashes)) if !columns.is_from_file => {
            let seen = hashes.split(' ').filter_map(|own| u32::from_str_radix(own, 16).ok());
            surface.comments = Some(Box::new(Comments { lines: Vec::new(), seen: seen.collect() }));
            return;
        }
        _ => {}
    }
    surface.context.is_described = true;
}

/// Takes in a multiword token or an empty node.
fn read_other_row(id: &str, fields: Fields, surface: &mut Surface) {
    let number = |digits: &str| digits.parse::<usize>().unwrap_or(0);
    match id.split_once('-') {
        Some((first, last)) => {
            let words = number(first).saturating_sub(1)..number(last).max(1);
            surface.multiwords.push(Multiword { words, fields });
            surface.context.is_described = true;
        }
        None => surface.empty_nodes.extend(Id::parse(id).map(|id| EmptyNode { id, fields })),
    }
}

pub(in crate::formats) fn read(text: &str, columns: Columns) -> Result<DependencyGraph, Fault> {
    let (mut units, mut all_extras, mut surface) = (Vec::new(), Vec::new(), Surface::default());
    let text = &*columns.restored(text)?;
    for line in lines(text).filter(|line| !line.is_blank()) {
        let fault = |cause: String| Err(Fault::new(line.number, cause));
        // `#VALUE!` in place of an ID would pass for a comment.
        if columns.is_comment(line.text)
            && !(columns.is_from_file && spreadsheet::lacks_id(line.text))
        {
            read_comment(line.text, columns, &mut surface);
            continue;
        }
        let fields = fields(line.text);
        let get = |column| columns.get(&fields, column);
        if fields.len() != usize::from(columns.count) {
            return fault(wrong_count(line.text, fields.len(), columns.count));
        }
        let is_word = columns.places[ID].is_none() || get(ID).parse() == Ok(units.len() + 1);
        if !is_word && !is_range_or_decimal(get(ID)) {
            return fault(wrong_id(get(ID), units.len() + 1));
        }
        if columns.is_from_file
            && let Some(cause) = columns.lost_value(&fields, text)
        {
            return fault(cause);
        }
        let value = |column| if is_word || !get(column).is_empty() { get(column) } else { "_" };
        let [form, lemma, tag, fine_tag, features] =
            [1, 2, 3, 4, 5].map(|column| value(column).into());
        let token = Token { form, lemma, tag, fine_tag, features, ..Token::default() };
        let [enhanced, misc] = [ENHANCED, MISC].map(|column| match get(column) {
            "_" => String::new(),
            value => value.to_owned(),
        });
        let extras = Extras { enhanced, misc };
        if !is_word {
            let unused = [HEAD, RELATION].map(|column| value(column).into());
            read_other_row(get(ID), Fields { token, unused, extras }, &mut surface);
            continue;
        }
        let head = match get(HEAD).parse::<u32>() {
            Ok(0) => Head::Root,
            Ok(head) => Head::Unit(head as usize - 1),
            Err(_) if get(HEAD) == "_" => Head::Unknown,
            Err(_) => return fault(format!("the HEAD {} is not a number", excerpt(get(HEAD)))),
        };
        if get(FORM).is_empty() {
            return fault("the FORM is empty".to_owned());
        }
        units.push(Unit { tokens: vec![token], head, relation: get(RELATION).to_owned() });
        all_extras.push(extras);
    }
    if units.is_empty() {
        return Err(Fault::new(1, "the sentence has no words"));
    }
    surface.multiwords.sort_by_key(|token| token.words.start);
    surface.empty_nodes.sort_by_key(|node| node.id);
    let mut graph = DependencyGraph::new(UnitKind::Word, units).with_extras(all_extras);
    graph.surface = surface;
    Ok(graph)
}
