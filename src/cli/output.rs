//! Standard output and standard error. No control character of a word or a name reaches a terminal.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use serde_json::Value;

use crate::score::Table;

/// Text with each control character but LF and tab shown by its picture, such as ␛.
fn printable(text: &str) -> Cow<'_, str> {
    let is_harmful = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    let picture = |character: char| match u32::from(character) {
        _ if !is_harmful(character) => character,
        code @ ..0x20 => char::from_u32(0x2400 + code).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::REPLACEMENT_CHARACTER,
    };
    if text.contains(is_harmful) {
        text.chars().map(picture).collect::<String>().into()
    } else {
        text.into()
    }
}

/// A line on standard error. Nothing can be done if that is closed.
pub fn warn(message: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&message.to_string())).as_bytes());
}

/// The first few of many lines, and then where to find the rest.
pub fn warn_some(lines: impl IntoIterator<Item = impl Display>, rest: &str) {
    const SHOWN: usize = 20;
    let mut lines = lines.into_iter();
    lines.by_ref().take(SHOWN).for_each(warn);
    if let more @ 1.. = lines.count() {
        warn(format_args!("… and {more} more{rest}"));
    }
}

pub struct Output {
    writer: BufWriter<Stdout>,
    is_terminal: bool,
}

impl Output {
    pub fn new() -> Self {
        Self {
            writer: BufWriter::with_capacity(64 << 10, io::stdout()),
            is_terminal: io::stdout().is_terminal(),
        }
    }

    /// Data for other programs, which goes out unchanged to anything but a terminal.
    pub fn data(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        if self.is_terminal {
            let text = String::from_utf8_lossy(bytes.as_ref()).replace("\r\n", "\n");
            return self.writer.write_all(printable(&text).as_bytes());
        }
        self.writer.write_all(bytes.as_ref())
    }

    /// A line for people.
    pub fn line(&mut self, line: impl Display) -> io::Result<()> {
        writeln!(self.writer, "{}", printable(&line.to_string()))
    }

    pub fn json(&mut self, value: &Value) -> io::Result<()> {
        self.data(format!("{value}\n"))
    }

    /// Tables for people, each followed by an empty line.
    pub fn tables<'a>(&mut self, tables: impl IntoIterator<Item = &'a Table>) -> io::Result<()> {
        tables.into_iter().try_for_each(|table| self.line(table))
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
