//! Java's regular expressions, which Tregex, Tsurgeon and Semgrex use.

mod classes;
#[cfg(test)]
mod tests;
mod translate;

use std::ops::Range;

use super::matcher::TooCostly;
use super::scanner::{Parsed, Scanner};

#[derive(Clone, Debug)]
pub(super) struct Expression {
    engine: Engine,
    /// The name of each group that has one. Group 0 is the whole match.
    groups: Vec<Option<String>>,
}

#[derive(Clone, Debug)]
enum Engine {
    Linear(regex::Regex),
    /// For look-around, back-references and atomic groups. It can give up.
    Backtracking(fancy_regex::Regex),
}

/// How an expression is applied.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    /// Whether it must match all of a text.
    pub is_whole: bool,
    pub ignores_case: bool,
}

/// Where each group matched, if it did.
pub(super) type Groups = Vec<Option<Range<usize>>>;

/// A part of what replaces a match.
#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(String),
    Group(usize),
}

impl Expression {
    /// Reads an expression whose opening slash is already taken.
    pub fn read(scanner: &mut Scanner<'_>, mode: Mode) -> Parsed<Self> {
        let inside = scanner.inside('/')?;
        Self::new(inside, mode)
    }

    /// Compiles all that is left in a scanner.
    pub fn new(source: Scanner<'_>, mode: Mode) -> Parsed<Self> {
        let translate::Translation { mut text, groups, backtracks } =
            translate::translate(source, mode.ignores_case)?;
        if mode.is_whole {
            text = format!("^(?:{text})$");
        }
        let engine = if backtracks {
            fancy_regex::Regex::new(&text).map(Engine::Backtracking).map_err(|own| own.to_string())
        } else {
            regex::Regex::new(&text).map(Engine::Linear).map_err(|own| own.to_string())
        };
        let engine = engine.map_err(|message| {
            // The libraries' messages quote the translation, and end with the cause.
            let cause = message.rsplit([':', '\n']).next().unwrap_or("").trim();
            source.error_at(source.offset, format!("bad regular expression: {cause}"))
        })?;
        Ok(Self { engine, groups })
    }

    pub fn has_group(&self, group: usize) -> bool {
        group < self.groups.len()
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> Result<bool, TooCostly> {
        match &self.engine {
            Engine::Linear(regex) => Ok(regex.is_match(text)),
            Engine::Backtracking(regex) => regex.is_match(text).map_err(|_| TooCostly),
        }
    }

    /// The first match that starts at `start` or later.
    pub fn find(&self, text: &str, start: usize) -> Result<Option<Groups>, TooCostly> {
        // The libraries may drop a group that can never match, such as that of `(a){0}`.
        let groups = 0..self.groups.len();
        Ok(match &self.engine {
            Engine::Linear(regex) => regex
                .captures_at(text, start)
                .map(|found| groups.map(|group| Some(found.get(group)?.range())).collect()),
            Engine::Backtracking(regex) => regex
                .captures_from_pos(text, start)
                .map_err(|_| TooCostly)?
                .map(|found| groups.map(|group| Some(found.get(group)?.range())).collect()),
        })
    }

    /// Reads the next piece of a replacement: `$1`, `${name}`, or a sign that `\` may escape.
    pub fn piece(&self, scanner: &mut Scanner<'_>) -> Parsed<Piece> {
        let start = scanner.offset;
        if !scanner.eat_adjacent("$") {
            scanner.eat_adjacent("\\");
            return Ok(Piece::Text(scanner.next_char().into_iter().collect()));
        }
        let group = if scanner.eat_adjacent("{") {
            let name = scanner.delimited('}')?;
            self.groups.iter().position(|own| own.as_deref() == Some(name))
        } else {
            group_number(scanner, self.groups.len()).filter(|&group| self.has_group(group))
        };
        let cause =
            "`$` needs the number of one of the expression's groups; `\\$` is a dollar sign";
        group.map(Piece::Group).ok_or_else(|| scanner.error_at(start, cause))
    }

    /// Java's `replaceAll`, in which an empty match may follow another match. It stops once the
    /// result is longer than `limit`.
    pub fn replace_all(
        &self,
        text: &str,
        pieces: &[Piece],
        limit: usize,
    ) -> Result<String, TooCostly> {
        let (mut result, mut copied, mut start) = (String::new(), 0, 0);
        while start <= text.len()
            && let Some(groups) = self.find(text, start)?
            && let Some(whole) = groups[0].clone()
        {
            result += &text[copied..whole.start];
            for piece in pieces {
                result += match piece {
                    Piece::Text(own) => own,
                    Piece::Group(group) => groups[*group].clone().map_or("", |at| &text[at]),
                };
                if result.len() > limit {
                    return Ok(result);
                }
            }
            let next = text[whole.end..].chars().next().map_or(1, char::len_utf8);
            (copied, start) = (whole.end, whole.end + if whole.is_empty() { next } else { 0 });
        }
        Ok(result + &text[copied..])
    }
}

/// A digit, and as many more as still give the number of a group.
fn group_number(scanner: &mut Scanner<'_>, groups: usize) -> Option<usize> {
    let mut number = None;
    while let Some(digit) = scanner.rest().chars().next().and_then(|c| c.to_digit(10)) {
        let longer = number.unwrap_or(0) * 10 + digit as usize;
        if number.is_some() && longer >= groups {
            break;
        }
        (number, scanner.offset) = (Some(longer), scanner.offset + 1);
    }
    number
}
