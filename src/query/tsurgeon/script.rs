//! Tsurgeon's script files.

use super::{Rewrite, Rule};
use crate::query::Macros;
use crate::query::scanner::{Parsed, SyntaxError};
use crate::query::syntax::Pattern;

impl Rewrite {
    #[cfg(any(test, fuzzing))]
    pub fn parse_script(script: &str) -> Result<Self, SyntaxError> {
        Self::parse_script_with(script, &Macros::default())
    }

    /// Reads a script: a pattern, a blank line, its operations, a blank line, and so on. `%` starts
    /// a comment. The macros apply to the patterns, and not to the operations.
    pub fn parse_script_with(script: &str, macros: &Macros) -> Result<Self, SyntaxError> {
        let blocks = blocks(script);
        let mut rules = Vec::new();
        for pair in blocks.chunks(2) {
            let pattern = pair[0].read(|text| Pattern::parse(&macros.expand(text)?))?;
            let Some(operations) = pair.get(1) else {
                let cause = "this pattern needs a blank line and then its operations";
                return pair[0].read(|text| Err(SyntaxError::new(text, 0, cause)));
            };
            rules.push(operations.read(|text| Rule::new(pattern, text))?);
        }
        if rules.is_empty() {
            return Err(SyntaxError::new(script, 0, "the script has no pattern"));
        }
        Ok(Self { rules })
    }
}

/// A run of a script's lines, without their comments.
struct Block {
    lines_before: usize,
    text: String,
}

impl Block {
    fn read<T>(&self, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<T> {
        parse(&self.text)
            .map_err(|error| SyntaxError { line: error.line + self.lines_before, ..error })
    }
}

/// In a pattern, the `%` of `#1%name` or of `/%/` starts no comment.
fn pattern_line(line: &str) -> String {
    let code = before_comment(line, |before, _| before.is_empty() || before.ends_with([' ', '\t']));
    let mut parts = code.split("\\%");
    let first = parts.next().unwrap_or("").to_owned();
    parts.fold(first, |done, part| {
        let sign = if done.ends_with(|c: char| c.is_ascii_digit()) { "%" } else { "\\%" };
        done + sign + part
    })
}

/// Among operations, `\%` stands for `%`. A bare one starts a comment, but not where Tsurgeon would
/// be left with half an operation: in `%{name}`, and within a tree or between slashes.
fn operation_line(line: &str) -> String {
    let code = before_comment(line, |before, after| {
        let token = after.split([' ', '\t']).next().unwrap_or("");
        let is_inside =
            before.ends_with(|c: char| !c.is_ascii_whitespace()) && token.contains(['/', ')', '|']);
        !(before.ends_with('\\') || is_inside || after.starts_with('{') && !before.is_empty())
    });
    code.replace("\\%", "%")
}

/// `is_comment` is given the text on each side of a `%`.
fn before_comment(line: &str, is_comment: fn(&str, &str) -> bool) -> &str {
    let mut signs = line.match_indices('%').map(|(at, _)| at);
    &line[..signs.find(|&at| is_comment(&line[..at], &line[at + 1..])).unwrap_or(line.len())]
}

fn blocks(script: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open = false;
    for (number, line) in script.lines().enumerate() {
        let is_pattern = (blocks.len() % 2 == 1) == open;
        let code = if is_pattern { pattern_line(line) } else { operation_line(line) };
        if line.trim_ascii().is_empty() {
            open = false;
        } else if let Some(block) = blocks.last_mut().filter(|_| open) {
            block.text.push('\n');
            block.text.push_str(&code);
        } else if !code.trim_ascii().is_empty() {
            blocks.push(Block { lines_before: number, text: code });
            open = true;
        }
    }
    blocks
}
