//! Reads one line of a question file a word at a time, and says where a mistake is.

/// A mistake in a question file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {cause}")]
pub struct QuestionError {
    pub line: usize,
    pub column: usize,
    pub cause: String,
}

pub(super) struct Line<'a> {
    text: &'a str,
    pub at: usize,
    number: usize,
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str, number: usize) -> Self {
        Self { text, at: 0, number }
    }

    /// What is left after any spaces, which are passed over.
    pub fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// What has been read since `start`, without spaces.
    pub fn read_since(&self, start: usize) -> String {
        self.text[start..self.at].split_whitespace().collect()
    }

    pub fn take(&mut self, mark: char) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.at += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, mark: char) -> Result<(), QuestionError> {
        if self.take(mark) {
            Ok(())
        } else {
            Err(self.error(self.at, &format!("expected `{mark}`")))
        }
    }

    pub fn word(&mut self, wanted: &str) -> Result<&'a str, QuestionError> {
        let rest = self.rest();
        let length =
            rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-').unwrap_or(rest.len());
        self.at += length;
        if length > 0 {
            Ok(&rest[..length])
        } else {
            Err(self.error(self.at, &format!("expected {wanted}")))
        }
    }

    /// A number in round brackets, or `default` if there are none.
    pub fn number(
        &mut self,
        default: i32,
        fits: impl Fn(i32) -> bool,
        wanted: &str,
    ) -> Result<i32, QuestionError> {
        if !self.take('(') {
            return Ok(default);
        }
        let word = self.word(wanted)?;
        let number = word.parse().ok().filter(|&number| fits(number));
        let number =
            number.ok_or_else(|| self.error_at_word(word, &format!("expected {wanted}")))?;
        self.expect(')').map(|()| number)
    }

    /// The rest of the line, split at spaces. Tags can be any marks, so it has no comment.
    pub fn values(&mut self) -> Result<Vec<String>, QuestionError> {
        let values: Vec<String> = self.rest().split_ascii_whitespace().map(str::to_owned).collect();
        self.at = self.text.len();
        if values.is_empty() {
            Err(self.error(self.at, "expected one value or more"))
        } else {
            Ok(values)
        }
    }

    /// An error at the word that was just read.
    pub fn error_at_word(&self, word: &str, cause: &str) -> QuestionError {
        self.error(self.at - word.len(), cause)
    }

    pub fn error(&self, at: usize, cause: &str) -> QuestionError {
        QuestionError {
            line: self.number,
            column: self.text[..at].chars().count() + 1,
            cause: cause.to_owned(),
        }
    }
}
