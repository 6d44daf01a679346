//! NEGRA's export format (Brants 1997), in versions 3 and 4. Version 4 has a column of lemmas.

use rustc_hash::FxHashMap;

use super::record::{Record, Row};
use crate::formats::carry::{Source, last_digits};
use crate::formats::error::excerpt;
use crate::formats::lines::{Line, is_padding, lines};
use crate::formats::piece::Piece;
use crate::formats::{Fault, MAX_SENTENCES};
use crate::treebank::spelling::{NO_LABEL, VIRTUAL_ROOT};

/// Phrases are numbered from here. Lower numbers are the words', and 0 is the virtual root's.
const FIRST_PHRASE: usize = 500;
const COMMENT: &str = "%%";

/// The keyword with which a line begins, such as `#BOS`.
fn keyword(line: &str) -> Option<&str> {
    let first = line.trim_start_matches(is_padding).split([' ', '\t']).next()?;
    ["#BOS", "#EOS", "#BOT", "#EOT", "#FORMAT"].contains(&first).then_some(first)
}

fn is_remark(line: &Line) -> bool {
    line.is_blank() || line.text.trim_start_matches(is_padding).starts_with(COMMENT)
}

pub fn detect(text: &str) -> bool {
    let mut first = lines(text).take(2000).filter(|line| !is_remark(line)).take(3);
    first.any(|line| matches!(keyword(line.text), Some("#BOS" | "#BOT" | "#FORMAT")))
}

pub fn id(text: &str) -> Option<&str> {
    lines(text).next()?.text.split_ascii_whitespace().nth(1)
}

/// A sentence that lacks its `#EOS` ends where the next begins.
pub fn split(text: &str) -> (Vec<Piece>, Vec<Fault>) {
    let (mut pieces, mut faults) = (Vec::<Piece>::new(), Vec::new());
    let (mut is_in_sentence, mut is_in_table, mut is_reported) = (false, false, false);
    for line in lines(text).filter(|line| !is_remark(line)) {
        match (keyword(line.text), pieces.last_mut()) {
            (Some("#BOS"), _) => {
                let start = line.range().end - line.text.trim_start_matches(is_padding).len();
                pieces.push(Piece::new(start..line.range().end, line.number));
                (is_in_sentence, is_in_table, is_reported) = (true, false, false);
            }
            (found, Some(piece)) if is_in_sentence => {
                piece.range.end = line.range().end;
                is_in_sentence = found != Some("#EOS");
            }
            (Some(found @ ("#BOT" | "#EOT" | "#FORMAT")), _) => is_in_table = found == "#BOT",
            _ if is_in_table || is_reported => {}
            _ => {
                let cause = format!("{} has no `#BOS` before it", excerpt(line.text));
                faults.push(Fault::new(line.number, cause));
                is_reported = true;
            }
        }
        if pieces.len() > MAX_SENTENCES {
            break;
        }
    }
    (pieces, faults)
}

/// A row's columns and its comment. Only in a row of tabs can a column hold a space.
fn columns(line: &str) -> (Vec<&str>, &str) {
    let is_complete = |columns: &[&str]| {
        let numbers = columns.iter().skip(4).rev().step_by(2);
        columns.len() >= 5 && numbers.into_iter().all(|own| own.parse::<usize>().is_ok())
    };
    let cuts = line.match_indices(COMMENT).map(|(at, _)| at).take(4).chain([line.len()]);
    for (row, comment) in cuts.map(|at| line.split_at(at)) {
        let by_tabs = row.split('\t').map(str::trim_ascii).filter(|own| !own.is_empty());
        for columns in [Vec::from_iter(by_tabs), row.split_ascii_whitespace().collect()] {
            if is_complete(&columns) {
                return (columns, comment);
            }
        }
    }
    (Vec::new(), "")
}

pub fn read(text: &str) -> Result<Record, Fault> {
    let filled = Vec::from_iter(lines(text).filter(|line| !line.is_blank()));
    let body = match &filled[..] {
        [first, body @ .., last] if keyword(first.text) == Some("#BOS") => {
            (keyword(last.text) == Some("#EOS")).then_some(body)
        }
        _ => None,
    };
    let body = body.ok_or(Fault::new(1, "the sentence that begins here lacks its `#EOS`"))?;
    let (mut rows, mut links, mut numbered) = (Vec::new(), Vec::new(), FxHashMap::default());
    let mut words = 0;
    for line in body {
        let (mut columns, comment) = columns(line.text);
        if columns.is_empty() && is_remark(line) {
            continue;
        } else if columns.is_empty() {
            let cause =
                "is no row of word, [lemma,] tag, morphology, edge label and parent's number";
            return Err(Fault::new(line.number, format!("{} {cause}", excerpt(line.text))));
        }
        // Secondary edges come in pairs, so an even number of columns means a lemma.
        let lemma = (columns.len() % 2 == 0).then(|| ("lemma", columns.remove(1)));
        let number = columns[0].strip_prefix('#').and_then(|own| own.parse::<usize>().ok());
        let number = number.filter(|&number| number >= FIRST_PHRASE);
        words += usize::from(number.is_none());
        if let Some(number) = number.or((words < FIRST_PHRASE).then_some(words))
            && numbered.insert(number, rows.len()).is_some()
        {
            return Err(Fault::new(line.number, format!("an earlier phrase is #{number} too")));
        }
        let attributes = lemma.into_iter().chain([("morph", columns[2])]);
        rows.push(Row {
            name: number.map_or(String::new(), |number| format!("#{number}")),
            word: number.is_none().then(|| columns[0].to_owned()),
            category: columns[1].to_owned(),
            edge: columns[3].to_owned(),
            attributes: attributes.map(|(name, value)| (name.into(), value.into())).collect(),
            comment: comment.to_owned(),
            text: line.text.to_owned(),
            line: line.number,
            ..Row::default()
        });
        links.push(columns);
    }
    for (row, columns) in rows.iter_mut().zip(links) {
        let find = |name: &str| match name.parse() {
            Ok(0) => Ok(None),
            number => {
                number.ok().and_then(|own| numbered.get(&own)).map(|&at| Some(at)).ok_or_else(
                    || {
                        Fault::new(
                            row.line,
                            format!("the sentence has no phrase #{name} to be a parent"),
                        )
                    },
                )
            }
        };
        let secondary = columns[5..].chunks(2).map(|pair| Ok((pair[0].to_owned(), find(pair[1])?)));
        (row.parent, row.secondary) = (find(columns[4])?, secondary.collect::<Result<_, _>>()?);
    }
    let id = id(text).unwrap_or_default().to_owned();
    Ok(Record { id, outer: Some(VIRTUAL_ROOT.to_owned()), rows, text: text.to_owned() })
}

fn number(row: &Row) -> Option<usize> {
    row.name.strip_prefix('#')?.parse().ok()
}

/// Each row on its line, with single tabs.
fn printed(record: &Record, has_lemmas: bool) -> Vec<String> {
    let mut numbers = Vec::from_iter(record.rows.iter().map(|row| number(row).unwrap_or(0)));
    record.words().zip(1..).for_each(|(row, position)| numbers[row] = position);
    let cell = |text: &str| match text.trim_ascii() {
        "" => NO_LABEL.to_owned(),
        text => text.replace(['\t', '\n', '\r'], " "),
    };
    let print = |row: &Row| {
        let [lemma, morphology] = ["lemma", "morph"].map(|name| row.attribute(name).unwrap_or(""));
        let mut columns = vec![cell(row.word.as_ref().unwrap_or(&row.name))];
        columns.extend(has_lemmas.then(|| cell(lemma)));
        columns.extend([cell(&row.category), cell(morphology)]);
        let secondary = row.secondary.iter().map(|(edge, parent)| (edge, parent));
        for (edge, parent) in [(&row.edge, &row.parent)].into_iter().chain(secondary) {
            columns.extend([cell(edge), parent.map_or(0, |own| numbers[own]).to_string()]);
        }
        columns.extend(row.comment.starts_with(COMMENT).then(|| row.comment.clone()));
        columns.join("\t")
    };
    record.rows.iter().map(print).collect()
}

/// Phrases keep their numbers as long as each is below its parent's and none is missing.
fn renumber(record: &mut Record) {
    let phrases = || record.rows.iter().filter(|row| row.word.is_none());
    let mut numbers = Vec::from_iter(phrases().map(number));
    numbers.sort_unstable();
    let is_below_parent =
        |row: &Row| row.parent.is_none_or(|at| number(row) < number(&record.rows[at]));
    if !numbers.into_iter().zip(FIRST_PHRASE..).all(|(own, wanted)| own == Some(wanted))
        || !phrases().all(is_below_parent)
    {
        let phrases = record.rows.iter_mut().filter(|row| row.word.is_none());
        phrases.zip(FIRST_PHRASE..).for_each(|(row, number)| row.name = format!("#{number}"));
    }
}

/// A changed row, spaced as its old line was if it has as many columns.
fn spaced_like(new: &str, old: &str) -> String {
    let ((new_columns, _), (old_columns, _)) = (columns(new), columns(old));
    let (mut line, mut rest) = (String::new(), old);
    for (new, old) in new_columns.iter().zip(&old_columns) {
        let (space, after) = rest.split_once(old).unwrap_or_default();
        line.extend([space, new]);
        rest = after;
    }
    line += rest;
    if columns(&line).0 == new_columns { line } else { new.to_owned() }
}

pub fn write(mut record: Record, old: Option<&Record>, source: Source) -> String {
    renumber(&mut record);
    let has_lemmas =
        old.is_none_or(|old| old.rows.iter().any(|row| row.attribute("lemma").is_some()));
    let mut rows = Vec::from_iter(printed(&record, has_lemmas).into_iter().zip(&record.rows));
    rows.sort_by_key(|(_, row)| number(row).filter(|_| row.word.is_none()));

    let id = match (source.number, last_digits(&record.id)) {
        (None, Some(digits)) => digits.to_owned(),
        (number, _) => number.unwrap_or(1).to_string(),
    };
    let (mut opening, mut closing, mut remarks) =
        (format!("#BOS {id}"), format!("#EOS {id}"), Vec::new());
    if let Some(old) = old {
        let old_lines = Vec::from_iter(lines(&old.text));
        if source.number.is_none() {
            (opening, closing) =
                (old_lines[0].text.into(), old_lines[old_lines.len() - 1].text.into());
        } else {
            opening += old_lines[0].text.split_once(&old.id).map_or("", |(_, rest)| rest);
        }
        let is_own_line = |line: &&Line| is_remark(line) && columns(line.text).0.is_empty();
        remarks.extend(old_lines.iter().filter(is_own_line).map(|line| line.text.to_owned()));
        remarks.retain(|remark| source.part == 0 && remark.contains(COMMENT));
    }
    let rows = rows.into_iter().map(|(line, row)| match old.and(row.old) {
        Some(_) => spaced_like(&line, &row.text),
        None => line,
    });
    Vec::from_iter([opening].into_iter().chain(remarks).chain(rows).chain([closing])).join("\n")
}
