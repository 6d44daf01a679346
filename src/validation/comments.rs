//! Level 2: a sentence has one id and one text, and its tokens spell that text.

use std::sync::LazyLock;

use regex::Regex;

use super::rows::{Id, Row, Table};
use super::violation::{Report, Spot};
use crate::formats::excerpt;

/// A comment's value, with its place.
pub type Comment<'a> = (Spot, &'a str);

/// The suffixes of a parallel id such as `bible/12/alt2part1`.
pub struct ParallelId<'a> {
    pub whole: Comment<'a>,
    pub stem: &'a str,
    /// Which translation it is, and which part of that.
    pub numbers: [Option<usize>; 2],
}

/// What follows `# name` in each comment that begins so.
fn after<'a>(table: &Table<'a>, name: &str) -> impl Iterator<Item = Comment<'a>> {
    table.comments.iter().filter_map(move |line| {
        Some((Spot::line(line.number), line.text[1..].trim_start().strip_prefix(name)?))
    })
}

fn value(rest: &str) -> Option<&str> {
    Some(rest.trim_start().strip_prefix('=')?.trim_start())
}

fn is_one_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

/// The comment, if there is exactly one. A second breaks `rule`.
fn only<'a>(
    found: &[Comment<'a>],
    (name, rule): (&str, &'static str),
    report: &mut Report,
) -> Option<Comment<'a>> {
    if let Some(&(spot, _)) = found.get(1) {
        report.add(spot, rule, format!("the sentence has a second `# {name}`"));
    }
    found.first().copied().filter(|_| found.len() == 1)
}

pub fn sentence_id<'a>(table: &Table<'a>, start: Spot, report: &mut Report) -> Option<Comment<'a>> {
    let mut ids = Vec::new();
    for (spot, rest) in after(table, "sent_id") {
        match value(rest).filter(|id| is_one_word(id)) {
            Some(id) => ids.push((spot, id)),
            None => {
                let cause = "expected `# sent_id = ID`, with no space in or after the ID";
                report.add(spot, "invalid-sent-id", cause);
            }
        }
    }
    if ids.is_empty() {
        report.add(start, "missing-sent-id", "the sentence has no `# sent_id = ID`");
    }
    let (spot, id) = only(&ids, ("sent_id", "multiple-sent-id"), report)?;
    // The validator allows one slash only while it is told of no language.
    if id.matches('/').count() > 1 {
        let cause = format!("the sent_id {} has more than one slash", excerpt(id));
        report.add(spot, "slash-in-sent-id", cause);
    }
    Some((spot, id))
}

pub fn parallel_id<'a>(table: &Table<'a>, report: &mut Report) -> Option<ParallelId<'a>> {
    static SHAPE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = "^([a-z]+/[-0-9a-z]+)(?:/(?:alt([1-9][0-9]*))?(?:part([1-9][0-9]*))?)?$";
        Regex::new(pattern).expect("the pattern is valid")
    });
    let mut ids = Vec::new();
    for (spot, rest) in after(table, "parallel_id") {
        match value(rest).filter(|id| SHAPE.is_match(id) && !id.ends_with('/')) {
            Some(id) => ids.push((spot, id)),
            None => {
                let cause = "expected `# parallel_id = corpus/sentence`, in small letters";
                report.add(spot, "invalid-parallel-id", cause);
            }
        }
    }
    let whole = only(&ids, ("parallel_id", "multiple-parallel-id"), report)?;
    let parts = SHAPE.captures(whole.1)?;
    let numbers = [2, 3].map(|group| parts.get(group)?.as_str().parse().ok());
    Some(ParallelId { whole, stem: parts.get(1)?.as_str(), numbers })
}

/// Where the sentence says that it begins a document or a paragraph. Like the validator, it does
/// not count a comment that goes on with `id = …`.
pub fn paragraph_start(table: &Table, report: &mut Report) -> Option<Spot> {
    let is_bare = |(_, rest): &Comment| {
        rest.is_empty() || rest.starts_with(char::is_whitespace) && is_one_word(rest.trim_start())
    };
    let mut start = None;
    for kind in [("newdoc", "multiple-newdoc"), ("newpar", "multiple-newpar")] {
        let found: Vec<_> = after(table, kind.0).filter(is_bare).collect();
        only(&found, kind, report);
        start = start.or(found.first().map(|comment| comment.0));
    }
    start
}

pub fn text<'a>(table: &Table<'a>, start: Spot, report: &mut Report) -> Option<Comment<'a>> {
    let texts = after(table, "text").filter_map(|(spot, rest)| Some((spot, value(rest)?)));
    let texts: Vec<_> = texts.collect();
    if texts.is_empty() {
        report.add(start, "missing-text", "the sentence has no `# text = …`");
    }
    let (spot, text) = only(&texts, ("text", "multiple-text"), report)?;
    if text.is_empty() {
        report.add(spot, "empty-text", "the `# text` is empty");
    } else if text.ends_with(char::is_whitespace) {
        report.add(spot, "text-trailing-whitespace", "the `# text` ends with a space");
    }
    Some((spot, text))
}

/// The rows that stand in the text: multiword tokens, and the words outside them.
pub fn tokens<'r, 'a>(rows: &'r [Row<'a>], report: &mut Report) -> Vec<&'r Row<'a>> {
    let (mut tokens, mut covered) = (Vec::new(), 0..=0);
    for row in rows {
        match row.id {
            Id::Word(word) if covered.contains(&word) => {
                if row.misc.contains("SpaceAfter=No") {
                    let name = row.name();
                    let cause =
                        format!("the SpaceAfter=No of {name} belongs on its multiword token");
                    report.add(row.spot, "spaceafter-mwt-node", cause);
                }
            }
            Id::Word(_) => tokens.push(row),
            Id::Range(first, last) => {
                covered = first..=last;
                tokens.push(row);
            }
            Id::Empty(..) | Id::Invalid => {}
        }
    }
    tokens
}

/// Only the first place where the tokens part from the text is reported, since all after it follow.
pub fn check_spelling(tokens: &[&Row], (spot, mut rest): Comment, report: &mut Report) {
    for token in tokens {
        let Some(after) = rest.strip_prefix(token.form) else {
            let (name, found) = (token.name(), excerpt(rest));
            let cause = match rest.chars().next() {
                None => format!("the `# text` ends before {name}"),
                Some(first) if first.is_whitespace() => {
                    format!("the `# text` has a space before {name}, in spite of SpaceAfter=No")
                }
                Some(_) => format!("the `# text` does not match {name}: it goes on with {found}"),
            };
            return report.add(token.spot, "text-form-mismatch", cause);
        };
        rest = if token.lacks_space_after() { after } else { after.trim_start() };
        if !token.lacks_space_after() && !rest.is_empty() && rest.len() == after.len() {
            let name = token.name();
            let cause =
                format!("the `# text` has no space after {name}, which lacks SpaceAfter=No");
            report.add(token.spot, "missing-spaceafter", cause);
        }
    }
    if !rest.is_empty() {
        let cause = format!("the `# text` goes on after the last token, with {}", excerpt(rest));
        report.add(spot, "text-extra-chars", cause);
    }
}
