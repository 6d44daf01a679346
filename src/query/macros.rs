//! Files that abbreviate patterns: Tregex's macros, and Semgrex's batches.

use super::expression::{Expression, Mode, Piece};
use super::scanner::{Parsed, Scanner, SyntaxError};
use super::{Query, TooCostly};

/// Macros that use one another can double a pattern's length at each step.
const LONGEST_PATTERN: usize = 1 << 20;

/// Replacements that are made in a pattern's text, in order, before it is read.
#[derive(Clone, Debug, Default)]
pub struct Macros(Vec<(Expression, Vec<Piece>)>);

/// The lines that are neither blank nor comments, each as a scanner.
fn lines(file: &str) -> impl Iterator<Item = Scanner<'_>> {
    let mut scanner = Scanner::new(file);
    let lines = std::iter::from_fn(move || {
        let length = scanner.rest().lines().next()?.len();
        let line = scanner.part(length);
        scanner.eat_adjacent("\r");
        scanner.eat_adjacent("\n");
        Some(line)
    });
    lines.filter(|line| line.peek().is_some_and(|first| first != '#'))
}

impl Macros {
    /// Each line has a regular expression, a tab, and what replaces its matches.
    pub fn parse(file: &str) -> Result<Self, SyntaxError> {
        let read = |mut line: Scanner<'_>| {
            let cause = "a macro is a name, a tab and what replaces the name";
            line.skip_space();
            let tab = line.rest().find('\t').ok_or_else(|| line.error_at(line.offset, cause))?;
            let name = Expression::new(line.part(tab), Mode::default())?;
            line.eat_adjacent("\t");
            let mut pieces = Vec::new();
            while !line.rest().is_empty() {
                pieces.push(name.piece(&mut line)?);
            }
            Ok((name, pieces))
        };
        lines(file).map(read).collect::<Parsed<_>>().map(Self)
    }

    pub fn expand(&self, pattern: &str) -> Result<String, SyntaxError> {
        self.0.iter().try_fold(pattern.to_owned(), |text, (name, pieces)| {
            let cause = match name.replace_all(&text, pieces, LONGEST_PATTERN) {
                Ok(text) if text.len() <= LONGEST_PATTERN => return Ok(text),
                Ok(_) => "the macros make this pattern too long",
                Err(TooCostly) => "a macro's regular expression has too many ways to match",
            };
            Err(SyntaxError::new(pattern, 0, cause))
        })
    }
}

impl Query {
    /// Reads a file with a pattern on each line. `macro NAME = VALUE` defines `${NAME}`.
    pub fn parse_batch(file: &str, macros: &Macros) -> Result<Vec<Self>, SyntaxError> {
        let (mut definitions, mut patterns) = (Vec::new(), Vec::new());
        for mut line in lines(file) {
            if !line.eat("macro ") {
                patterns.push(line);
                continue;
            }
            let name = line.name()?;
            line.expect("=")?;
            if line.peek().is_none() {
                return Err(line.error_at(line.offset, "this macro has no value"));
            }
            definitions.push((name, line.rest().trim()));
        }
        if patterns.is_empty() {
            return Err(SyntaxError::new(file, 0, "the file has no pattern"));
        }
        let read = |mut line: Scanner<'_>| {
            let number = line.error_at(line.offset, "").line;
            let mut text = String::new();
            while let Some(start) = line.rest().find("${") {
                text += line.part(start).rest();
                let at = line.offset;
                line.eat_adjacent("${");
                let name = line.delimited('}')?;
                let value = definitions.iter().rfind(|own| own.0 == name);
                text += value
                    .ok_or_else(|| line.error_at(at, format!("no macro is named `{name}`")))?
                    .1;
            }
            let query =
                macros.expand(&(text + line.rest())).and_then(|own| Self::parse_for_corpus(&own));
            query.map_err(|error| SyntaxError { line: number, ..error })
        };
        patterns.into_iter().map(read).collect()
    }
}
