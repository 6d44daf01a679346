//! Finds trees in lines as they arrive, by the rules for a whole file.

use std::collections::VecDeque;

use super::split::{is_flush, split_trees};
use super::tokens::opens_comment;
use crate::formats::lines::{count_endings, is_padding, lines};
use crate::formats::{Fault, MAX_SENTENCE_BYTES};
use crate::treebank::Dialect;

/// How many trees and empty lines may wait to learn what the empty lines mean.
const MOST_WAITING: usize = 200;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum EmptyLines {
    #[default]
    Undecided,
    FailedParses,
    Layout,
}

#[derive(Default)]
pub struct Arrivals {
    dialect: Dialect,
    /// Empty lines count wherever they could be a parser's, even at the end or among too few trees
    /// to tell.
    keeps_every_line: bool,
    is_flush: bool,
    /// The lines that are not yet cut into trees, and how many came before them.
    text: String,
    lines_cut: usize,
    lines_pushed: usize,
    /// The numbers of the empty lines since the last tree.
    blanks: VecDeque<usize>,
    empty_lines: EmptyLines,
    last_tree_line: Option<usize>,
    trees: usize,
    has_preamble: bool,
    /// Trees and empty lines, with their line numbers.
    found: VecDeque<(usize, String)>,
}

impl Arrivals {
    pub fn new(dialect: Dialect, keeps_every_line: bool) -> Self {
        Self { dialect, keeps_every_line, ..Self::default() }
    }

    pub fn push_line(&mut self, line: &str) {
        self.lines_pushed += 1;
        if line.chars().all(is_padding) && self.empty_lines != EmptyLines::Layout {
            self.blanks.push_back(self.lines_pushed);
        }
        // A stray CR would count as a line here, and not in the stream.
        self.text.extend([&line.replace('\r', " "), "\n"]);
    }

    /// Takes the trees that are complete, or at the end all, and returns the faults between them.
    pub fn cut(&mut self, is_end: bool) -> Vec<Fault> {
        let mut text = std::mem::take(&mut self.text);
        self.is_flush |= is_flush(&text);
        let (pieces, mut faults) = split_trees(&text, self.dialect, self.is_flush);
        let mut end = text.len();
        if !is_end {
            let is_faulty =
                |number: usize| faults.binary_search_by_key(&number, |fault| fault.line).is_ok();
            let comment = lines(&text)
                .find(|line| opens_comment(line.text.trim_ascii_start()) && is_faulty(line.number));
            let is_open = |tree: &str| tree.matches('(').count() > tree.matches(')').count();
            let tree = pieces
                .last()
                .map(|piece| piece.range.clone())
                .filter(|range| is_open(&text[range.clone()]));
            let tree = tree.map(|range| text[..range.start].trim_end_matches([' ', '\t']).len());
            let unfinished = comment.map(|line| line.start).into_iter().chain(tree).min();
            end = unfinished.filter(|start| end - start <= MAX_SENTENCE_BYTES).unwrap_or(end);
        }
        if self.last_tree_line.is_none() {
            let before = pieces.first().map_or(end, |first| first.range.start.min(end));
            self.has_preamble |= !text[..before].chars().all(is_padding);
        }
        for piece in pieces.iter().take_while(|piece| piece.range.start < end) {
            self.add_tree(self.lines_cut + piece.line, &text[piece.range.clone()]);
        }
        if is_end && self.keeps_every_line && !self.has_preamble {
            let is_short = self.trees < 2 || self.trees == 2 && self.lines_pushed <= 3;
            if self.empty_lines == EmptyLines::Undecided && is_short {
                self.empty_lines = EmptyLines::FailedParses;
            }
            self.found.extend(self.blanks.drain(..).map(|blank| (blank, String::new())));
        }
        if self.empty_lines == EmptyLines::Undecided && (is_end || self.found.len() > MOST_WAITING)
        {
            self.empty_lines = EmptyLines::Layout;
        }
        let lines_cut = count_endings(&text[..end]);
        faults.retain(|fault| fault.line <= lines_cut);
        faults.iter_mut().for_each(|fault| fault.line += self.lines_cut);
        self.lines_cut += lines_cut;
        self.text = text.split_off(end);
        faults
    }

    fn add_tree(&mut self, line: usize, tree: &str) {
        if tree.contains('\n') {
            self.empty_lines = EmptyLines::Layout;
        } else if self.empty_lines == EmptyLines::Undecided && self.last_tree_line == Some(line - 1)
        {
            self.empty_lines = EmptyLines::FailedParses;
        }
        let is_in_preamble = self.has_preamble && self.last_tree_line.is_none();
        while let Some(blank) = self.blanks.pop_front_if(|blank| *blank < line) {
            self.found.extend((!is_in_preamble).then(|| (blank, String::new())));
        }
        self.found.push_back((line, tree.to_owned()));
        self.last_tree_line = Some(line);
        self.trees += 1;
    }

    /// The next tree, or the empty line of a failed parse, with its line number.
    pub fn pop(&mut self) -> Option<(usize, String)> {
        let is_known = self.empty_lines != EmptyLines::Undecided;
        loop {
            let (line, text) = self.found.pop_front_if(|(_, text)| is_known || !text.is_empty())?;
            if !text.is_empty() || self.empty_lines == EmptyLines::FailedParses {
                return Some((line, text));
            }
        }
    }
}

/// The numbers of the empty lines in a parser's output, each of which is a sentence that it did not
/// answer.
pub fn unanswered_lines(text: &str, dialect: Dialect) -> impl Iterator<Item = usize> {
    let mut arrivals = Arrivals::new(dialect, true);
    if lines(text).any(|line| line.is_blank()) {
        lines(text).for_each(|line| arrivals.push_line(line.text));
        arrivals.cut(true);
    }
    std::iter::from_fn(move || arrivals.pop())
        .filter_map(|(line, tree)| tree.is_empty().then_some(line))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::penn::split;

    #[test]
    fn lines_one_at_a_time_give_the_trees_of_the_whole_file() {
        for text in [
            "\n( (A a))\n\n( (B b))\n(())\n\n( (C c)) ( (D d))\n\n",
            "*x* banner\n\n(A a)\n(B b)\n\n(C c)\n",
            "(A a)\n\n(B b)\n\n(C c)\n",
            "/*\n(Z z)\n*/\n( (S (A a)\n\n  (B b))) ( (S\n  (C c)))\n)\n( (S (D d)\n( (E e))\n( (F f)\n",
            "(S\n(A a)\n(B b)\n(C c))\n\n(S\n(D d))\n",
        ] {
            let (mut arrivals, mut found, mut faults) =
                (Arrivals::new(Dialect::Penn, false), Vec::new(), Vec::new());
            for line in text.lines().map(Some).chain([None]) {
                line.inspect(|line| arrivals.push_line(line));
                faults.extend(arrivals.cut(line.is_none()));
                found.extend(std::iter::from_fn(|| arrivals.pop()));
            }
            let (pieces, strays) = split(text, Dialect::Penn);
            let trees: Vec<_> = pieces
                .into_iter()
                .map(|piece| (piece.line, text[piece.range].to_owned()))
                .collect();
            assert_eq!((found, faults), (trees, strays), "{text}");
        }
    }

    #[test]
    fn a_tree_is_ready_once_it_closes() {
        let mut arrivals = Arrivals::new(Dialect::Penn, false);
        let ready = ["( (S (A a)", "  (B b)))", "( (C c))"].map(|line| {
            arrivals.push_line(line);
            arrivals.cut(false);
            arrivals.pop().map(|(line, _)| line)
        });
        assert_eq!(ready, [None, Some(1), Some(3)]);
    }
}
