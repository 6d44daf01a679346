//! What a request may ask of one value: words, strings and two dialects of regular expression.

use regex::Regex;

use crate::query::scanner::{Parsed, Scanner};

#[derive(Clone, Debug)]
pub(super) enum Wanted {
    Absent,
    Present,
    OneOf(Vec<Value>),
    /// The value is there, and is none of these.
    NoneOf(Vec<Value>),
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Exact(String),
    Regex(Regex),
}

impl Wanted {
    pub fn fits(&self, found: Option<&str>) -> bool {
        let Some(found) = found else { return matches!(self, Self::Absent) };
        let is_found = |value: &Value| match value {
            Value::Exact(text) => text == found,
            Value::Regex(regex) => regex.is_match(found),
        };
        match self {
            Self::Absent => false,
            Self::Present => true,
            Self::OneOf(values) => values.iter().any(is_found),
            Self::NoneOf(values) => !values.iter().any(is_found),
        }
    }

    /// Reads `= a|b`, `= *` or `<> a|b`, if one of them comes next.
    pub fn read(scanner: &mut Scanner) -> Parsed<Option<Self>> {
        Ok(if scanner.eat("<>") {
            Some(Self::NoneOf(alternatives(scanner)?))
        } else if !scanner.eat("=") {
            None
        } else if scanner.eat("*") {
            Some(Self::Present)
        } else {
            Some(Self::OneOf(alternatives(scanner)?))
        })
    }
}

/// Values with `|` between them.
pub(super) fn alternatives(scanner: &mut Scanner) -> Parsed<Vec<Value>> {
    let mut values = vec![value(scanner)?];
    while scanner.eat("|") {
        values.push(value(scanner)?);
    }
    Ok(values)
}

fn value(scanner: &mut Scanner) -> Parsed<Value> {
    let start = scanner.skip_space();
    if scanner.eat("\"") {
        return Ok(Value::Exact(string(scanner)?));
    }
    if scanner.eat("re\"") {
        let translated = from_ocaml(&string(scanner)?);
        let regex = translated.and_then(|text| {
            scanner.compile(&format!("^(?:{text})$"), start).map_err(|error| error.cause)
        });
        return regex.map(Value::Regex).map_err(|cause| scanner.error_at(start, cause));
    }
    if scanner.eat("/") {
        return slashed_regex(scanner).map(Value::Regex);
    }
    let is_number = scanner.rest().trim_start_matches('-').starts_with(|c: char| c.is_numeric());
    let word =
        scanner.take_while(|c| c.is_alphanumeric() || "_-':@".contains(c) || is_number && c == '.');
    if word.is_empty() {
        return Err(scanner.expected("a value, a \"string\" or a regular expression"));
    }
    if scanner.rest().starts_with(['.', '*', '$']) {
        let cause = "put this value in quotes, or write a regular expression as re\"…\"; \
            two nodes are compared in a clause of its own, as in X.lemma = Y.lemma";
        return Err(scanner.error_at(start, cause));
    }
    Ok(Value::Exact(word.to_owned()))
}

/// The rest of a string whose quote is taken. A backslash escapes only a quote or a backslash.
fn string(scanner: &mut Scanner) -> Parsed<String> {
    let (mut text, mut chars) = (String::new(), scanner.delimited('"')?.chars().peekable());
    while let Some(c) = chars.next() {
        text.push(chars.next_if(|&next| c == '\\' && matches!(next, '"' | '\\')).unwrap_or(c));
    }
    Ok(text)
}

/// The rest of `/…/` or `/…/i`.
fn slashed_regex(scanner: &mut Scanner) -> Parsed<Regex> {
    let start = scanner.offset;
    let text = scanner.delimited('/')?;
    // Alone first, so that a mistake gets its own column and `a)(b` is one.
    scanner.compile(text, start)?;
    let end = scanner.offset;
    match scanner.take_while(char::is_alphanumeric) {
        flags @ ("" | "i") => scanner.compile(&format!("^(?{flags}:{text})$"), start),
        _ => Err(scanner.error_at(end, "the only flag of a regular expression is `i`")),
    }
}

/// Rewrites an expression of OCaml's `Str` library, in which `\(`, `\)` and `\|` are the operators
/// and `(`, `)`, `|` and braces are plain signs.
fn from_ocaml(text: &str) -> Result<String, String> {
    let (mut out, mut chars) = (String::new(), text.chars().peekable());
    let (mut depth, mut can_repeat) = (0usize, false);
    while let Some(c) = chars.next() {
        let follows_operand = std::mem::replace(&mut can_repeat, true);
        match c {
            '*' | '+' | '?' if follows_operand => {
                // There `a+?` is `(a+)?`, not a lazy repetition, and any mixture comes to `*`.
                let mut repeat = c;
                while let Some(next) = chars.next_if(|next| "*+?".contains(*next)) {
                    repeat = if next == repeat { repeat } else { '*' };
                }
                out.push(repeat);
            }
            '.' | '^' | '$' => out.push(c),
            '[' => out += &class_from_ocaml(&mut chars)?,
            '\\' => match chars.next().unwrap_or('\\') {
                '(' => {
                    (depth, can_repeat) = (depth + 1, false);
                    out += "(?:";
                }
                ')' => {
                    depth = depth.checked_sub(1).ok_or("this expression has a stray `\\)`")?;
                    out.push(')');
                }
                '|' => {
                    can_repeat = false;
                    out.push('|');
                }
                'b' => out += "\\b",
                '1'..='9' => return Err("back-references are not supported".to_owned()),
                letter if letter.is_ascii_alphabetic() => {
                    return Err(format!("re\"…\" has no `\\{letter}`; write /…/ for that"));
                }
                sign => out += &plain(sign),
            },
            _ => out += &plain(c),
        }
    }
    Ok(out)
}

/// The rest of `[…]`, in which a backslash is plain and so is a `]` that comes first.
fn class_from_ocaml(chars: &mut std::iter::Peekable<std::str::Chars>) -> Result<String, String> {
    let mut out = String::from(if chars.next_if_eq(&'^').is_some() { "[^" } else { "[" });
    let mut members = Vec::from_iter(chars.next());
    loop {
        match chars.next().ok_or("this expression has a `[` that is never closed")? {
            ']' => break,
            member => members.push(member),
        }
    }
    let mut rest = &members[..];
    loop {
        rest = match rest {
            [first, '-', last, rest @ ..] => {
                out += &format!("{}-{}", plain(*first), plain(*last));
                rest
            }
            [member, rest @ ..] => {
                out += &plain(*member);
                rest
            }
            [] => return Ok(out + "]"),
        }
    }
}

fn plain(sign: char) -> String {
    regex::escape(sign.encode_utf8(&mut [0; 4]))
}
