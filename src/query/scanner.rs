//! Reads patterns and operations piece by piece, and says where they go wrong.

use std::fmt;

use regex::Regex;
use unicode_width::UnicodeWidthStr;

/// A mistake in a pattern, an operation or a script. It prints with a caret under the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct SyntaxError {
    pub cause: String,
    /// The line that holds the mistake.
    pub text: String,
    /// That line's number, from 1.
    pub line: usize,
    /// The width on screen of what stands before the mistake.
    pub column: usize,
}

impl SyntaxError {
    pub(super) fn new(source: &str, offset: usize, cause: impl Into<String>) -> Self {
        let start = source[..offset].rfind('\n').map_or(0, |at| at + 1);
        let printable = |text: &str| text.replace(char::is_control, " ");
        Self {
            cause: cause.into(),
            text: printable(source[start..].lines().next().unwrap_or("")),
            line: source[..start].matches('\n').count() + 1,
            column: printable(&source[start..offset]).width(),
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n  {}\n  {}^", self.cause, self.text, " ".repeat(self.column))
    }
}

pub(super) type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    source: &'a str,
    pub offset: usize,
    /// Where reading stops, which may be before the end of the source.
    end: usize,
    /// Whether the rest of a line after `%` counts as white space.
    has_comments: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, offset: 0, end: source.len(), has_comments: false }
    }

    pub fn with_comments(source: &'a str) -> Self {
        Self { has_comments: true, ..Self::new(source) }
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.offset..self.end]
    }

    /// What has been read since an earlier place.
    pub fn since(&self, start: usize) -> &'a str {
        &self.source[start..self.offset]
    }

    pub fn next_char(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.offset += next.len_utf8();
        Some(next)
    }

    /// Takes the next `length` bytes, and gives a scanner for them alone.
    pub fn part(&mut self, length: usize) -> Self {
        let part = Self { end: self.offset + length, ..*self };
        self.offset = part.end;
        part
    }

    /// Skips white space and returns the offset of what follows.
    pub fn skip_space(&mut self) -> usize {
        self.take_while(|c| c.is_ascii_whitespace());
        while self.has_comments && self.eat_adjacent("%") {
            self.take_while(|c| c != '\n');
            self.take_while(|c| c.is_ascii_whitespace());
        }
        self.offset
    }

    /// The next character that is not white space.
    pub fn peek(&self) -> Option<char> {
        let mut ahead = *self;
        ahead.skip_space();
        ahead.rest().chars().next()
    }

    /// Whether a line ends before anything but white space comes.
    pub fn is_at_line_end(&self) -> bool {
        let mut ahead = *self;
        self.source[self.offset..ahead.skip_space()].contains('\n')
    }

    /// Takes `token` if it comes next, after any white space.
    pub fn eat(&mut self, token: &str) -> bool {
        let mut ahead = *self;
        ahead.skip_space();
        let found = ahead.eat_adjacent(token);
        if found {
            *self = ahead;
        }
        found
    }

    pub fn eat_adjacent(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.offset += token.len();
        }
        found
    }

    /// Takes the longest symbol of a table that comes next, and returns its meaning.
    pub fn eat_longest<T: Clone>(&mut self, table: &[(&str, T)]) -> Option<T> {
        self.skip_space();
        let fitting = table.iter().filter(|(symbol, _)| self.rest().starts_with(symbol));
        let (symbol, meaning) = fitting.max_by_key(|(symbol, _)| symbol.len())?;
        self.offset += symbol.len();
        Some(meaning.clone())
    }

    pub fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        self.offset += taken.len();
        taken
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// A name of letters, digits and underscores.
    pub fn name(&mut self) -> Parsed<&'a str> {
        self.name_of(|c| c.is_alphanumeric() || c == '_')
    }

    pub fn name_of(&mut self, is_name_char: fn(char) -> bool) -> Parsed<&'a str> {
        self.skip_space();
        match self.take_while(is_name_char) {
            "" => Err(self.expected("a name")),
            name => Ok(name),
        }
    }

    /// The number that starts right here, if one does.
    pub fn number(&mut self) -> Parsed<Option<usize>> {
        let start = self.offset;
        match self.take_while(|c| c.is_ascii_digit()) {
            "" => Ok(None),
            digits => digits
                .parse()
                .map(Some)
                .map_err(|_| self.error_at(start, "this number is too large")),
        }
    }

    /// The text up to the next unescaped `delimiter`, which is taken too. The opening one is
    /// already taken.
    pub fn delimited(&mut self, delimiter: char) -> Parsed<&'a str> {
        let rest = self.rest();
        let mut escaped = false;
        for (at, c) in rest.char_indices() {
            if c == delimiter && !escaped {
                self.offset += at + 1;
                return Ok(&rest[..at]);
            }
            escaped = c == '\\' && !escaped;
        }
        Err(self.error_at(self.offset - 1, format!("this `{delimiter}` is never closed")))
    }

    /// The same, as a scanner.
    pub fn inside(&mut self, delimiter: char) -> Parsed<Self> {
        let mut start = *self;
        Ok(start.part(self.delimited(delimiter)?.len()))
    }

    /// Compiles an expression in the `regex` crate's own dialect that was read at `start`.
    pub fn compile(&self, text: &str, start: usize) -> Parsed<Regex> {
        Regex::new(text).map_err(|error| {
            // The library's message is the expression, a line of carets and the cause, indented by
            // four.
            let message = error.to_string();
            let cause = message.lines().last().unwrap_or("").trim_start_matches("error: ");
            let caret = message.lines().nth(2).and_then(|line| line.find('^')).unwrap_or(0);
            let within = self.source[start..].char_indices().nth(caret.saturating_sub(4));
            self.error_at(
                start + within.map_or(0, |(at, _)| at),
                format!("bad regular expression: {cause}"),
            )
        })
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        let mut ahead = *self;
        match self.peek() {
            Some(found) => self.error_at(
                ahead.skip_space(),
                format!("expected {what}, found `{}`", found.escape_debug()),
            ),
            None => self.error_at(
                self.source.trim_ascii_end().len(),
                format!("expected {what} at the end"),
            ),
        }
    }

    pub fn error_at(&self, offset: usize, cause: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.source, offset, cause)
    }
}

/// A regular expression, slashes included, that matches just this text.
pub(super) fn exact_regex(text: &str) -> String {
    format!("/^{}$/", regex::escape(text).replace('/', "\\/"))
}
