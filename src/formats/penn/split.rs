//! Finds where each tree begins and ends, so that a stray or missing bracket harms one tree only.

use super::tokens::{OUTER_LABELS, comment_length, inner_comment_length};
use crate::formats::error::excerpt;
use crate::formats::lines::{count_endings, ending_length, is_padding, lines};
use crate::formats::piece::Piece;
use crate::formats::{Fault, MAX_SENTENCES};
use crate::treebank::Dialect;

/// The length of the banners and comments before the first tree. It is 0 if no tree follows them.
pub fn preamble_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(is_padding);
    while let Some(length) = remark_length(rest) {
        rest = rest[length..].trim_start_matches(is_padding);
    }
    if rest.starts_with('(') { text.len() - rest.len() } else { 0 }
}

/// The length of a banner, a comment or a line of markup at the start of `text`.
fn remark_length(text: &str) -> Option<usize> {
    comment_length(text).or_else(|| {
        let is_remark =
            ["*x*", "#", ";", "%", "//", "<"].iter().any(|start| text.starts_with(start));
        is_remark.then(|| lines(text).next().map(|line| line.text.len()))?
    })
}

/// The trees of a text, and the faults between them.
pub fn split(text: &str, dialect: Dialect) -> (Vec<Piece>, Vec<Fault>) {
    let (pieces, faults) = split_trees(text, dialect, is_flush(text));
    (with_failed_parses(text, pieces), faults)
}

/// The same without the empty lines that stand for failed parses.
pub(super) fn split_trees(
    text: &str,
    dialect: Dialect,
    is_flush: bool,
) -> (Vec<Piece>, Vec<Fault>) {
    let mut splitter = Splitter {
        text,
        dialect,
        is_flush,
        at: 0,
        line: 1,
        line_start: 0,
        pieces: Vec::new(),
        faults: Vec::new(),
        fragments: 0,
    };
    splitter.run();
    let Splitter { mut pieces, faults, .. } = splitter;
    if dialect == Dialect::CorpusSearch {
        let is_header = |tree: &str| tree.trim_start_matches(['(', ' ']).starts_with("VERSION");
        pieces.retain(|piece| !is_header(&text[piece.range.clone()]));
    }
    (pieces, faults)
}

/// Whether trees span lines without indentation, so that the start of a line says nothing.
pub(super) fn is_flush(text: &str) -> bool {
    let sample =
        || lines(text).filter(|line| !line.is_blank()).take(200).map(|line| line.text.as_bytes());
    let count = |bracket, line| memchr::memchr_iter(bracket, line).count();
    let unbalanced = sample().filter(|line| count(b'(', line) != count(b')', line)).count();
    let is_beyond_typos =
        unbalanced > 2 || sample().any(|line| !line.trim_ascii_end().ends_with(b")"));
    is_beyond_typos
        && unbalanced * 3 > sample().count()
        && sample().all(|line| !line[0].is_ascii_whitespace())
}

fn opens_outer(text: &str) -> bool {
    let inside = text.get(1..).unwrap_or("").trim_ascii_start();
    let follows = |label: &&str| {
        inside.strip_prefix(label).is_some_and(|rest| rest.trim_ascii_start().starts_with('('))
    };
    text.starts_with('(') && OUTER_LABELS.iter().any(follows)
}

/// The offset of the bracket that closes the tree, of a line end or of a possible comment,
/// whichever comes first. The depth is kept up to date.
fn next_stop(bytes: &[u8], depth: &mut usize, dialect: Dialect) -> usize {
    /// A block that cannot hold a stop is only counted, which the compiler does in vector
    /// registers.
    const BLOCK: usize = 16;
    let has_comments = dialect == Dialect::CorpusSearch;
    let stops = |byte: u8| {
        (byte == b'\n') | (byte == b'\r') | has_comments & ((byte == b'/') | (byte == b'<'))
    };
    let mut start = 0;
    while start < bytes.len() {
        if let Some(block) = bytes[start..].first_chunk::<BLOCK>() {
            let count = |wanted: u8| {
                usize::from(block.iter().map(|&byte| u8::from(byte == wanted)).sum::<u8>())
            };
            let closing = count(b')');
            if closing < *depth && !block.iter().fold(false, |any, &byte| any | stops(byte)) {
                *depth = *depth + count(b'(') - closing;
                start += BLOCK;
                continue;
            }
        }
        for (at, &byte) in bytes.iter().enumerate().skip(start).take(BLOCK) {
            *depth = *depth + usize::from(byte == b'(') - usize::from(byte == b')');
            if *depth == 0 || stops(byte) {
                return at;
            }
        }
        start += BLOCK;
    }
    bytes.len()
}

struct Splitter<'a> {
    text: &'a str,
    dialect: Dialect,
    is_flush: bool,
    at: usize,
    line: usize,
    line_start: usize,
    pieces: Vec<Piece>,
    faults: Vec<Fault>,
    /// How many of the last pieces could be the rest of a tree that closed too early.
    fragments: usize,
}

impl Splitter<'_> {
    fn run(&mut self) {
        while let Some(first) = self.text[self.at..].chars().next()
            && self.pieces.len().max(self.faults.len()) <= MAX_SENTENCES
        {
            let rest = &self.text[self.at..];
            match first {
                '\n' | '\r' => self.end_line(),
                '(' => self.tree(),
                ')' => self.stray_bracket(),
                _ if is_padding(first) => self.at += first.len_utf8(),
                _ => match remark_length(rest) {
                    Some(length) => {
                        self.line += count_endings(&rest[..length]);
                        self.at += length;
                    }
                    None => {
                        let stray =
                            &rest[..rest.find(['(', ')', '\n', '\r']).unwrap_or(rest.len())];
                        self.report(format!(
                            "{} stands outside any tree",
                            excerpt(stray.trim_ascii_end())
                        ));
                        self.at += stray.len();
                    }
                },
            }
        }
    }

    fn end_line(&mut self) {
        self.at += ending_length(&self.text[self.at..]);
        self.line += 1;
        self.line_start = self.at;
    }

    /// One fault a line is enough.
    fn report(&mut self, cause: String) {
        if self.faults.last().is_none_or(|last| last.line != self.line) {
            self.faults.push(Fault::new(self.line, cause));
        }
    }

    fn stray_bracket(&mut self) {
        self.at += 1;
        self.pieces.truncate(self.pieces.len() - self.fragments);
        match self.pieces.last_mut().filter(|_| self.fragments > 0) {
            Some(piece) => piece.range.end = self.at,
            None => self.report("a stray `)` stands between trees".to_owned()),
        }
        self.fragments = 0;
    }

    fn tree(&mut self) {
        let bytes = self.text.as_bytes();
        let (start, line, column) = (self.at, self.line, self.at - self.line_start);
        let has_outer = opens_outer(&self.text[start..]);
        let is_fragment = !has_outer && column > 0 && !self.pieces.is_empty();
        self.fragments = if is_fragment { self.fragments + 1 } else { 0 };
        let mut depth = 0_usize;
        let end = loop {
            self.at += next_stop(&bytes[self.at..], &mut depth, self.dialect);
            match bytes.get(self.at) {
                None => break start + self.text[start..].trim_ascii_end().len(),
                Some(b')') => {
                    self.at += 1;
                    break self.at;
                }
                Some(b'/' | b'<') => {
                    let length =
                        inner_comment_length(self.text, self.at, self.dialect).unwrap_or(1);
                    self.line += count_endings(&self.text[self.at..self.at + length]);
                    self.at += length;
                }
                Some(_) => {
                    let line_end = self.at;
                    if self.next_line_begins_a_tree(column, has_outer) {
                        break line_end;
                    }
                }
            }
        };
        self.pieces.push(Piece::new(start..end, line));
    }

    /// Moves to the next line with something on it, and judges whether the open tree was left
    /// unclosed.
    fn next_line_begins_a_tree(&mut self, column: usize, has_outer: bool) -> bool {
        let line = self.line;
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b'\n' | b'\r') => self.end_line(),
                Some(b' ' | b'\t') => self.at += 1,
                _ => break,
            }
        }
        let rest = &self.text[self.at..];
        let follows_gap = self.line > line + 1;
        rest.starts_with('(')
            && self.at - self.line_start <= column
            && (opens_outer(rest) || !self.is_flush && (follows_gap || !has_outer))
    }
}

/// In a file of one tree a line, an empty line is a parse that failed. Where empty lines part all
/// the trees, or end the file, they are only layout.
fn with_failed_parses(text: &str, pieces: Vec<Piece>) -> Vec<Piece> {
    let Some(last) = pieces.last() else { return pieces };
    let is_one_line = |piece: &Piece| {
        memchr::memchr2(b'\n', b'\r', &text.as_bytes()[piece.range.clone()]).is_none()
    };
    if last.line == pieces.len()
        || !pieces.windows(2).any(|pair| pair[1].line == pair[0].line + 1)
        || !pieces.iter().all(is_one_line)
    {
        return pieces;
    }
    let first_tree = pieces[0].range.start;
    let has_preamble = !text[..first_tree].chars().all(is_padding);
    let empty = lines(&text[..last.range.end])
        .filter(|line| line.is_blank() && !(has_preamble && line.start < first_tree));
    let mut all: Vec<_> = empty
        .take(MAX_SENTENCES)
        .map(|line| Piece::new(line.range(), line.number))
        .chain(pieces.iter().cloned())
        .collect();
    all.sort_by_key(|piece| piece.range.start);
    all
}
