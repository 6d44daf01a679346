//! Rewrites an expression of Java's in the syntax that `regex` and `fancy_regex` share.
//!
//! The same text can mean different things in the two dialects, so nothing is copied unread. Flags
//! are applied here, to each sign in turn.

use super::{classes, group_number};
use crate::query::scanner::{Parsed, Scanner, SyntaxError};
use crate::query::syntax::MAX_NESTING;

pub struct Translation {
    pub text: String,
    pub groups: Vec<Option<String>>,
    /// Whether only `fancy_regex` can run it.
    pub backtracks: bool,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    /// `i`, which alone concerns only ASCII.
    ignores_case: bool,
    /// `u`
    has_unicode_case: bool,
    /// `U`
    has_unicode_classes: bool,
    /// `x`
    has_comments: bool,
}

/// What an escape or a plain sign stands for.
enum Item {
    Sign(char),
    /// With its brackets.
    Class(String),
}

struct Translator<'a> {
    scanner: Scanner<'a>,
    flags: Flags,
    /// Whether the place is between `\Q` and `\E`.
    is_quoting: bool,
    done: Translation,
}

pub fn translate(scanner: Scanner<'_>, ignores_case: bool) -> Parsed<Translation> {
    let mut translator = Translator {
        scanner,
        flags: Flags { ignores_case, has_unicode_case: ignores_case, ..Flags::default() },
        is_quoting: false,
        done: Translation { text: String::new(), groups: vec![None], backtracks: false },
    };
    translator.run()?;
    Ok(translator.done)
}

fn written(sign: char) -> String {
    if sign.is_alphanumeric() { sign.into() } else { format!(r"\x{{{:x}}}", u32::from(sign)) }
}

impl Translator<'_> {
    fn error(&self, at: usize, cause: &str) -> SyntaxError {
        self.scanner.error_at(at, format!("bad regular expression: {cause}"))
    }

    /// Passes over what matches nothing, and returns the place of what follows.
    fn skip(&mut self) -> usize {
        loop {
            let before = self.scanner.offset;
            // Tsurgeon joins the lines of a pattern with nothing between them.
            self.scanner.eat_adjacent("\n");
            if self.scanner.eat_adjacent(if self.is_quoting { r"\E" } else { r"\Q" }) {
                self.is_quoting = !self.is_quoting;
            } else if self.flags.has_comments && !self.is_quoting {
                self.scanner.skip_space();
                if self.scanner.eat_adjacent("#") {
                    self.scanner.take_while(|c| c != '\n');
                }
            }
            if self.scanner.offset == before {
                return before;
            }
        }
    }

    /// Takes a piece of syntax, which nothing quoted is.
    fn eat(&mut self, token: &str) -> bool {
        self.skip();
        !self.is_quoting && self.scanner.eat_adjacent(token)
    }

    fn eat_any(&mut self, tokens: &[&'static str]) -> Option<&'static str> {
        tokens.iter().copied().find(|token| self.eat(token))
    }

    fn run(&mut self) -> Parsed<()> {
        // For each open group, its place and the flags that hold after it.
        let mut open = Vec::new();
        loop {
            let start = self.skip();
            let text = if self.scanner.rest().is_empty() {
                let unclosed = open.pop().map(|(at, _)| self.error(at, "unclosed group"));
                return unclosed.map_or(Ok(()), Err);
            } else if self.eat("(") {
                let outside = self.flags;
                let opening = self.opening(start)?;
                open.extend((!opening.is_empty()).then_some((start, outside)));
                opening.to_owned()
            } else if self.eat(")") {
                self.flags = open.pop().ok_or_else(|| self.error(start, "unopened group"))?.1;
                ")".to_owned()
            } else if let Some(sign) = self.eat_any(&["*", "+", "?"]) {
                self.quantifier(sign)
            } else if self.eat("{") {
                let counts = self.scanner.delimited('}')?;
                // Letters pass for the sake of the `regex` crate's `\b{start}`.
                let is_plain = |c: char| c.is_ascii_alphanumeric() || ",- ".contains(c);
                if counts.is_empty() || counts.starts_with(',') || !counts.chars().all(is_plain) {
                    return Err(self.error(start, "`{` needs a number; `\\{` is a brace"));
                }
                self.quantifier(&format!("{{{counts}}}"))
            } else if self.eat(r"\b{g}") || self.eat(r"\X") {
                return Err(self.error(start, "grapheme clusters are not supported"));
            } else if let Some(same) = self.eat_any(&["|", ".", "^", "$", r"\b", r"\B", r"\A"]) {
                same.to_owned()
            } else if self.eat(r"\z") || self.eat(r"\Z") {
                "$".to_owned()
            } else if self.eat(r"\G") {
                return Err(self.error(start, "`\\G` is not supported"));
            } else if let Some(group) = self.back_reference(start)? {
                self.done.backtracks = true;
                format!(r"(?{}:\{group})", if self.flags.ignores_case { "i" } else { "" })
            } else {
                let atom = match self.item(0)? {
                    Item::Class(class) => class,
                    Item::Sign(sign) if !self.flags.ignores_case => written(sign),
                    Item::Sign(sign) => format!("[{}]", self.range(sign, sign)),
                };
                let folds = self.flags.ignores_case && self.flags.has_unicode_case;
                if folds { format!("(?i:{atom})") } else { atom }
            };
            self.done.text += &text;
        }
    }

    fn quantifier(&mut self, written: &str) -> String {
        let manner = self.eat_any(&["?", "+"]).unwrap_or("");
        self.done.backtracks |= manner == "+";
        format!("{written}{manner}")
    }

    /// What opens a group, or nothing for flags that stand alone. The `(` is taken.
    fn opening(&mut self, start: usize) -> Parsed<&'static str> {
        for opening in ["(?=", "(?!", "(?<=", "(?<!", "(?>"] {
            if self.eat(&opening[1..]) {
                self.done.backtracks = true;
                return Ok(opening);
            }
        }
        if self.eat("?<") || self.eat("?P<") {
            let name = self.scanner.delimited('>')?;
            self.done.groups.push(Some(name.to_owned()));
            return Ok("(");
        }
        if !self.eat("?") {
            self.done.groups.push(None);
            return Ok("(");
        }
        let mut is_on = true;
        loop {
            match self.scanner.next_char() {
                Some(')') => return Ok(""),
                Some(':') => return Ok("(?:"),
                Some('-') => is_on = false,
                Some('i') => self.flags.ignores_case = is_on,
                Some('u') => self.flags.has_unicode_case = is_on,
                Some('U') => {
                    (self.flags.has_unicode_classes, self.flags.has_unicode_case) = (is_on, is_on);
                }
                Some('x') => self.flags.has_comments = is_on,
                // These concern line ends, which no label has.
                Some('s' | 'm' | 'd') => {}
                _ => return Err(self.error(start, "the flags are i, u, U, x, s, m and d")),
            }
        }
    }

    fn back_reference(&mut self, start: usize) -> Parsed<Option<usize>> {
        let is_numbered = matches!(self.scanner.rest().as_bytes(), [b'\\', b'1'..=b'9', ..]);
        let group = if self.eat(r"\k<") {
            let name = self.scanner.delimited('>')?;
            self.done.groups.iter().position(|own| own.as_deref() == Some(name))
        } else if is_numbered && self.eat("\\") {
            group_number(&mut self.scanner, self.done.groups.len())
        } else {
            return Ok(None);
        };
        let group = group.filter(|&group| group < self.done.groups.len());
        group.map(Some).ok_or_else(|| self.error(start, "this refers to no earlier group"))
    }

    fn item(&mut self, depth: usize) -> Parsed<Item> {
        let start = self.skip();
        if self.eat("[") {
            self.class(start, depth + 1).map(Item::Class)
        } else if self.eat("\\") {
            self.escape(start)
        } else {
            let sign = self.scanner.next_char();
            sign.map(Item::Sign).ok_or_else(|| self.error(start, "unclosed character class"))
        }
    }

    fn class(&mut self, start: usize, depth: usize) -> Parsed<String> {
        if depth == MAX_NESTING {
            return Err(self.error(start, "classes nest too deeply"));
        }
        // To Java, `[[:alpha:]]` is five signs, which nobody means.
        let mut ahead = self.scanner;
        if depth > 1 && ahead.eat_adjacent(":") {
            let name = ahead.take_while(|c| c == '^' || c.is_ascii_lowercase());
            if name.len() > 3 && ahead.eat_adjacent(":]") {
                self.scanner = ahead;
                return Ok(format!("[[:{name}:]]"));
            }
        }
        let opening = if self.scanner.eat_adjacent("^") { "[^" } else { "[" };
        let mut inside = String::new();
        while inside.is_empty() || !self.eat("]") {
            let at = self.skip();
            if self.scanner.rest().is_empty() {
                return Err(self.error(start, "unclosed character class"));
            }
            if self.eat("&&") {
                if !inside.is_empty() && !self.scanner.rest().starts_with(']') {
                    inside += "&&";
                }
                continue;
            }
            inside += &match self.item(depth)? {
                Item::Class(class) => class,
                Item::Sign(first) if self.eat_range_dash() => match self.item(depth)? {
                    Item::Sign(last) if first <= last => self.range(first, last),
                    _ => return Err(self.error(at, "this range does not run upward")),
                },
                Item::Sign(sign) => self.range(sign, sign),
            };
        }
        Ok(format!("{opening}{inside}]"))
    }

    fn eat_range_dash(&mut self) -> bool {
        self.skip();
        !["-]", "-["].iter().any(|plain| self.scanner.rest().starts_with(plain)) && self.eat("-")
    }

    /// Some signs for a class, with the other case of their ASCII letters if case is ignored.
    fn range(&self, first: char, last: char) -> String {
        let mut text = written(first);
        if first != last {
            text = format!("{text}-{}", written(last));
        }
        if self.flags.ignores_case {
            let letters = (first..=last.min('z')).filter(char::is_ascii_alphabetic);
            text.extend(letters.map(|letter| char::from(letter as u8 ^ b'a' ^ b'A')));
        }
        text
    }

    /// The backslash is taken.
    fn escape(&mut self, start: usize) -> Parsed<Item> {
        let letter = self.scanner.next_char();
        let letter = letter.ok_or_else(|| self.error(start, "nothing follows the backslash"))?;
        let Flags { ignores_case, has_unicode_classes, .. } = self.flags;
        let class = |inside: &str| {
            let negation = if letter.is_uppercase() && letter != 'R' { "^" } else { "" };
            Ok(Item::Class(format!("[{negation}{inside}]")))
        };
        let small = if letter == 'R' { 'v' } else { letter.to_ascii_lowercase() };
        if let Some(inside) = classes::of_letter(small, has_unicode_classes) {
            return class(inside);
        }
        let code = match letter {
            'p' | 'P' => {
                let name = match self.scanner.next_char() {
                    Some('{') => self.scanner.delimited('}')?.to_owned(),
                    letter => letter.into_iter().collect(),
                };
                let inside = classes::of_name(&name, has_unicode_classes, ignores_case);
                return class(&inside.map_err(|cause| self.error(start, &cause))?);
            }
            'x' | 'u' if self.scanner.eat_adjacent("{") => {
                u32::from_str_radix(self.scanner.delimited('}')?, 16).ok()
            }
            'x' => self.digits(16, 2),
            'u' => match self.digits(16, 4) {
                Some(high @ 0xd800..0xdc00) if self.scanner.eat_adjacent(r"\u") => {
                    self.digits(16, 4).map(|low| 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff))
                }
                code => code,
            },
            '0' => {
                let most =
                    if self.scanner.rest().starts_with(['0', '1', '2', '3']) { 3 } else { 2 };
                (1..=most).rev().find_map(|count| self.digits(8, count))
            }
            'c' => self.scanner.next_char().map(|sign| u32::from(sign) ^ 64),
            'N' => return Err(self.error(start, "`\\N{…}` is not supported; write the sign")),
            _ if !letter.is_ascii_alphanumeric() => Some(letter.into()),
            _ => "atnfre".find(letter).map(|at| [7, 9, 10, 12, 13, 27][at]),
        };
        let sign = code.and_then(char::from_u32);
        sign.map(Item::Sign).ok_or_else(|| self.error(start, "this escape means nothing"))
    }

    fn digits(&mut self, radix: u32, count: usize) -> Option<u32> {
        let code = u32::from_str_radix(self.scanner.rest().get(..count)?, radix).ok()?;
        self.scanner.offset += count;
        Some(code)
    }
}
