//! Tagged text: `word/TAG` or `word_TAG`, one sentence a line.

use super::Fault;
use super::error::excerpt;
use super::lines::is_padding;
use crate::treebank::TaggedWord;

/// The separator that nearly all tokens of some lines have, if there is one.
pub(super) fn separator(sample: &[&str]) -> Option<char> {
    let tokens = || sample.iter().flat_map(|line| line.split_ascii_whitespace());
    let is_tagged = |token: &str, separator| {
        let is_address = token.contains("://") && token.ends_with(char::is_lowercase);
        split(token, separator)
            .is_some_and(|(_, tag)| !is_address && !tag.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let count = |separator| tokens().filter(|token| is_tagged(token, separator)).count();
    let (count, separator) =
        [(count('_'), '_'), (count('/'), '/')].into_iter().max_by_key(|found| found.0)?;
    let total = tokens().count();
    // A lone "and/or" is a word.
    let is_lone_word = total == 1 && tokens().all(|token| token.ends_with(char::is_lowercase));
    (count * 3 >= total * 2 && count > 0 && !is_lone_word).then_some(separator)
}

/// Splits at the last separator that has something on both sides.
fn split(token: &str, separator: char) -> Option<(&str, &str)> {
    let last = token.char_indices().next_back()?.0;
    let at = token[..last].rfind(separator).filter(|&at| at > 0)?;
    Some((&token[..at], &token[at + 1..]))
}

pub(super) fn read(line: &str, separator: char) -> Result<Vec<TaggedWord>, Fault> {
    let word = |token: &str| match split(token.trim_end_matches(is_padding), separator) {
        Some((word, tag)) => Ok(TaggedWord::new(word, tag)),
        None => Err(Fault::new(
            1,
            format!("{} has no tag; expected word{separator}TAG", excerpt(token)),
        )),
    };
    let tokens = line.trim_start_matches('\u{feff}').split_ascii_whitespace();
    tokens.filter(|token| !token.chars().all(is_padding)).map(word).collect()
}

/// A slash, unless it would split a tag such as `IN/that`.
pub(super) fn separator_for(words: &[TaggedWord]) -> char {
    let has_slash =
        |word: &TaggedWord| word.tag.strip_suffix('/').unwrap_or(&word.tag).contains('/');
    if words.iter().any(has_slash) { '_' } else { '/' }
}

/// One line of tagged words.
pub fn write(words: &[TaggedWord], separator: char) -> String {
    let token =
        |word: &TaggedWord| format!("{}{separator}{}", word.word.replace(' ', "\u{a0}"), word.tag);
    words.iter().map(token).collect::<Vec<_>>().join(" ")
}

/// A Brown tag without the marks for titles, headlines, citations and foreign words.
pub fn without_designators(tag: &str) -> &str {
    let mut rest = tag.strip_prefix("fw-").unwrap_or(tag);
    let shorter =
        |tag: &'_ str| ["-tl", "-hl", "-nc"].iter().any(|designator| tag.ends_with(designator));
    while rest.len() > 3 && shorter(rest) {
        rest = &rest[..rest.len() - 3];
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_split_at_their_last_separator() {
        let words = read("\t1/2/cd //SYM Ann/N:PERSON ;/:", '/').unwrap();
        let pairs: Vec<_> =
            words.iter().map(|word| (word.word.as_str(), word.tag.as_str())).collect();
        assert_eq!(pairs, [("1/2", "cd"), ("/", "SYM"), ("Ann", "N:PERSON"), (";", ":")]);
        assert_eq!(
            read("fog/NN lifted", '/').unwrap_err().cause,
            "`lifted` has no tag; expected word/TAG"
        );
    }

    #[test]
    fn designators_come_off_both_ends() {
        let tags = ["fw-nn-tl-hl", "---hl", "np$-nc", "--"].map(without_designators);
        assert_eq!(tags, ["nn", "--", "np$", "--"]);
    }
}
