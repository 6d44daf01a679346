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

/// A place in bracketed text. As an iterator it yields each token with its offset.
pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
}

fn ends_atom(byte: u8) -> bool {
    matches!(byte, b'(' | b')') || byte.is_ascii_whitespace()
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { text, at: 0, dialect }
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    #[inline(always)]
    fn skip_spaces(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                byte if byte.is_ascii_whitespace() => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    /// Moves past spaces and comments, and gives the first byte of what follows.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            let byte = self.skip_spaces()?;
            match inner_comment_length(self.text, self.at, self.dialect) {
                Some(length) => self.at += length,
                None => return Some(byte),
            }
        }
    }

    pub fn skip_bracket(&mut self) {
        self.at += 1;
    }

    /// Takes the next token if it is a label or a leaf.
    #[inline(always)]
    pub fn atom(&mut self) -> Option<&'a str> {
        self.peek().filter(|&byte| !ends_atom(byte))?;
        let (bytes, start) = (self.text.as_bytes(), self.at);
        // Whatever ends an atom is below `*`. Eight bytes are tested for that at once, because a
        // loop over single bytes mispredicts the length of nearly every word.
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        while self.at < bytes.len() {
            if let Some(eight) = bytes[self.at..].first_chunk() {
                let eight = u64::from_le_bytes(*eight);
                let below = eight.wrapping_sub(ONES * u64::from(b'*')) & !eight & (ONES * 0x80);
                self.at += below.trailing_zeros() as usize / 8;
                if below == 0 {
                    continue;
                }
            }
            if ends_atom(bytes[self.at]) {
                break;
            }
            self.at += 1;
        }
        Some(&self.text[start..self.at])
    }
}

impl<'a> Iterator for Cursor<'a> {
    type Item = (usize, Token<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let (byte, start) = (self.skip_spaces()?, self.at);
        let (token, length) = match (byte, inner_comment_length(self.text, start, self.dialect)) {
            (b'(', _) => (Token::Open, 1),
            (b')', _) => (Token::Close, 1),
            (_, Some(length)) => (Token::Comment(&self.text[start..start + length]), length),
            _ => (Token::Atom(self.atom()?), 0),
        };
        self.at += length;
        Some((start, token))
    }
}

const COMMENT_MARKS: [(&str, &str); 3] = [("/*", "*/"), ("<+", "+>"), ("/~*", "*~/")];

pub fn opens_comment(text: &str) -> bool {
    COMMENT_MARKS.iter().any(|(opener, _)| text.starts_with(opener))
}

/// The length of the block comment that `text` begins with. One that is still open where the next
/// begins is none, or it would swallow the trees between them.
pub fn comment_length(text: &str) -> Option<usize> {
    let (opener, closer) =
        COMMENT_MARKS.into_iter().find(|(opener, _)| text.starts_with(opener))?;
    let bytes = text.as_bytes();
    let has = |at: usize, mark: &str| bytes[at..].starts_with(mark.as_bytes());
    // A path such as `corpus/*.psd` opens nothing.
    let reopens = |at: usize| has(at, opener) && !bytes[at - 1].is_ascii_alphanumeric();
    let end = (opener.len()..bytes.len()).find(|&at| has(at, closer) || reopens(at))?;
    has(end, closer).then_some(end + closer.len())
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

/// The labels that mark an outer node, beside none at all.
pub const OUTER_LABELS: [&str; 5] = ["", "ROOT", "TOP", "S1", "VROOT"];
