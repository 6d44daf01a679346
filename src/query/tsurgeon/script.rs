//! Tsurgeon's script files.

use super::{Rewrite, Rule};
use crate::query::scanner::{Parsed, SyntaxError};
use crate::query::syntax::Pattern;

impl Rewrite {
    /// Reads a script: a pattern, a blank line, its operations, a blank line, and so on. `%` starts
    /// a comment.
    pub fn parse_script(script: &str) -> Result<Self, SyntaxError> {
        let blocks = blocks(script);
        let mut rules = Vec::new();
        for pair in blocks.chunks(2) {
            let pattern = pair[0].read(Pattern::parse)?;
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

fn blocks(script: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open = false;
    for (number, line) in script.trim_start_matches('\u{feff}').lines().enumerate() {
        // The `%` of `#1%name` and of `%{name}` starts no comment.
        let comment = line.match_indices('%').map(|(at, _)| at).find(|&at| {
            (at == 0 || line[..at].ends_with([' ', '\t'])) && !line[at..].starts_with("%{")
        });
        let code = &line[..comment.unwrap_or(line.len())];
        if line.trim_ascii().is_empty() {
            open = false;
        } else if let Some(block) = blocks.last_mut().filter(|_| open) {
            block.text.push('\n');
            block.text.push_str(code);
        } else if !code.trim_ascii().is_empty() {
            blocks.push(Block { lines_before: number, text: code.to_owned() });
            open = true;
        }
    }
    blocks
}
