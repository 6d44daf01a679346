//! One line of a file, as evalb reads it.

use crate::score::Parameters;

/// What became of a word or a bracket. The numbers are printed under `DEBUG 1`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Unmatched = 0,
    Matched = 1,
    Deleted = 5,
    Unscored = 9,
}

#[derive(Clone, Copy)]
pub struct Terminal<'a> {
    pub word: &'a str,
    pub tag: &'a str,
    pub fate: Fate,
}

#[derive(Clone, Copy)]
pub struct Bracket<'a> {
    pub label: &'a str,
    pub start: isize,
    /// -1 if it is never closed. Such a bracket is counted all the same.
    pub end: isize,
    pub fate: Fate,
}

/// A word that may be punctuation in one tree only, with all that is needed to put it back.
pub struct Quote<'a> {
    pub terminal: Terminal<'a>,
    /// Its place among the words that were kept.
    pub position: usize,
    brackets_before: usize,
    open_brackets: Vec<usize>,
}

#[derive(Default)]
pub struct Line<'a> {
    /// The words that count towards CUTOFF_LEN.
    pub length: usize,
    pub terminals: Vec<Terminal<'a>>,
    pub brackets: Vec<Bracket<'a>>,
    pub quotes: Vec<Quote<'a>>,
    /// evalb's messages about the line.
    pub errors: Vec<&'static str>,
    /// There is text that is no label and no tagged word. evalb reports it again and again, until
    /// it gives up.
    pub has_stray_text: bool,
}

/// White space as C has it, which includes the vertical tab.
fn is_space(character: char) -> bool {
    character.is_ascii_whitespace() || character == '\x0b'
}

/// A label or a word, and what follows it.
fn atom(text: &str) -> (&str, &str) {
    let is_end = |character| is_space(character) || character == '(' || character == ')';
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

impl<'a> Line<'a> {
    pub fn read(text: &'a str, parameters: &Parameters) -> Self {
        let (mut line, mut open, mut surplus_closings) = (Self::default(), Vec::new(), 0);
        let mut rest = text.trim_start_matches(is_space);
        while !rest.is_empty() {
            if let Some(after) = rest.strip_prefix(')') {
                // evalb notices only the second surplus bracket, and takes each for the end of the
                // first bracket.
                let closed = open.pop().unwrap_or_else(|| {
                    surplus_closings += 1;
                    let cause = "Bracketing unbalance (too many close bracket)";
                    line.errors.extend((surplus_closings > 1).then_some(cause));
                    0
                });
                if let Some(bracket) = line.brackets.get_mut(closed) {
                    bracket.end = line.terminals.len() as isize;
                }
                rest = after;
            } else if let Some(after) = rest.strip_prefix('(') {
                rest = line.open(after, &mut open, parameters);
            } else {
                line.has_stray_text = true;
                return line;
            }
            rest = rest.trim_start_matches(is_space);
        }
        if open.len() != surplus_closings {
            line.errors.push("Bracketing is unbalanced (too many open bracket)");
        }
        line
    }

    /// Reads a tagged word or a label, after its `(`. Returns what follows.
    fn open(&mut self, text: &'a str, open: &mut Vec<usize>, parameters: &Parameters) -> &'a str {
        let (label, rest) = atom(text);
        if rest.is_empty() || rest.starts_with(is_space) {
            let (word, after) = atom(rest.trim_start_matches(is_space));
            if let Some(after) = after.strip_prefix(')') {
                self.add_word(
                    Terminal { word, tag: label, fate: Fate::Unscored },
                    open,
                    parameters,
                );
                return after;
            } else if !after.starts_with('(') {
                self.errors.push("More than two elements in a bracket");
            }
        }
        open.push(self.brackets.len());
        let start = self.terminals.len() as isize;
        self.brackets.push(Bracket { label, start, end: -1, fate: Fate::Unscored });
        rest
    }

    fn add_word(&mut self, terminal: Terminal<'a>, open: &[usize], parameters: &Parameters) {
        self.length += usize::from(parameters.counts_for_length(terminal.tag));
        if parameters.is_quote(terminal.tag, terminal.word) {
            self.quotes.push(Quote {
                terminal,
                position: self.terminals.len(),
                brackets_before: self.brackets.len(),
                open_brackets: open.to_vec(),
            });
        }
        if !parameters.is_deleted(terminal.tag) {
            self.terminals.push(terminal);
        }
    }

    /// Puts a deleted quote back among the words.
    pub fn restore_quote(&mut self, index: usize) {
        let quote = &self.quotes[index];
        self.terminals.insert(quote.position.min(self.terminals.len()), quote.terminal);
        for bracket in &mut self.brackets[quote.brackets_before..] {
            bracket.start += 1;
            bracket.end += 1;
        }
        quote.open_brackets.iter().for_each(|&open| self.brackets[open].end += 1);
        self.quotes[index..].iter_mut().for_each(|later| later.position += 1);
    }

    /// Cuts each label at its first `-` or `=`, and deletes the brackets that do not count.
    pub fn prepare_brackets(&mut self, parameters: &Parameters) {
        for bracket in &mut self.brackets {
            let is_empty = bracket.start == bracket.end;
            if !is_empty {
                bracket.label = bracket.label.split(['-', '=']).next().unwrap_or("");
            }
            let is_deleted = is_empty || parameters.is_paired_with_deleted(bracket.label);
            bracket.fate = if is_deleted { Fate::Deleted } else { Fate::Unmatched };
        }
    }

    pub fn counted_brackets(&self) -> impl Iterator<Item = &Bracket<'a>> {
        self.brackets.iter().filter(|bracket| bracket.fate != Fate::Deleted)
    }
}
