//! The tokens of bracketed text.

use crate::treebank::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Open,
    Close,
    /// A label or a leaf.
    Atom(&'a str),
    Comment(&'a str),
}

/// Yields each token with its offset.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
}

/// The bytes that end an atom: brackets and ASCII white space.
const ENDS_ATOM: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte as usize] = matches!(byte, b'(' | b')') || u8::is_ascii_whitespace(&byte);
        byte += 1;
    }
    table
};

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { text, at: 0, dialect }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (usize, Token<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let bytes = self.text.as_bytes();
        while bytes.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        let start = self.at;
        self.at += 1;
        let token = match bytes[start] {
            b'(' => Token::Open,
            b')' => Token::Close,
            _ => match inner_comment_length(self.text, start, self.dialect) {
                Some(length) => {
                    self.at = start + length;
                    Token::Comment(&self.text[start..self.at])
                }
                None => {
                    while bytes.get(self.at).is_some_and(|&byte| !ENDS_ATOM[usize::from(byte)]) {
                        self.at += 1;
                    }
                    Token::Atom(&self.text[start..self.at])
                }
            },
        };
        Some((start, token))
    }
}

/// The length of the block comment that `text` begins with.
pub fn comment_length(text: &str) -> Option<usize> {
    /// An unclosed comment must not make each later one search the whole file.
    const LONGEST: usize = 1 << 20;
    let pairs = [("/*", "*/"), ("<+", "+>"), ("/~*", "*~/")];
    let (opener, closer) = pairs.into_iter().find(|(opener, _)| text.starts_with(opener))?;
    let inside = &text.as_bytes()[opener.len()..text.len().min(LONGEST)];
    Some(opener.len() + memchr::memmem::find(inside, closer.as_bytes())? + closer.len())
}

/// Inside a tree only CorpusSearch has comments, and only where a word cannot stand.
#[inline]
pub fn inner_comment_length(text: &str, at: usize, dialect: Dialect) -> Option<usize> {
    if dialect != Dialect::CorpusSearch || !matches!(text.as_bytes()[at], b'/' | b'<') {
        return None;
    }
    let follows_node = text[..at].trim_end_matches([' ', '\t']).ends_with([')', '\n', '\r']);
    follows_node.then(|| comment_length(&text[at..]))?
}
