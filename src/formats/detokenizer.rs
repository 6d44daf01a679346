//! Writes tokens as raw text again, in the spelling and spacing of the lines that they came from.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::Format;
use super::tokenizer::token_spellings;
use crate::treebank::{escape_brackets, unescape_brackets};

/// How many tokens away from a respelled word the next unchanged one is looked for.
const WIDEST_CHANGE: usize = 32;

/// A token as a line spells it.
#[derive(Clone)]
pub(super) struct Spelled<'a> {
    /// What parts it from the token before.
    space: &'a str,
    text: String,
}

/// The bytes of each token of a line.
fn spans(line: &str, format: Format) -> Vec<Range<usize>> {
    let spellings = match format {
        Format::Text => token_spellings(line),
        _ => line.split_ascii_whitespace().collect(),
    };
    let span = |spelling: &str| {
        let start = spelling.as_ptr().addr() - line.as_ptr().addr();
        start..start + spelling.len()
    };
    spellings.into_iter().map(span).collect()
}

/// Adds a line's tokens to those of the lines before it.
fn push_line<'a>(tokens: &mut Vec<Spelled<'a>>, line: &'a str, format: Format) {
    // Chinese and Japanese put no space where a line was broken.
    let is_wide = |character: Option<char>| character.and_then(char::width) == Some(2);
    let mut last_end = None;
    for span in spans(line, format) {
        let text = &line[span.clone()];
        let follows_wide = || is_wide(tokens.last().and_then(|last| last.text.chars().next_back()));
        let space = match last_end.replace(span.end) {
            Some(end) => &line[end..span.start],
            None if is_wide(text.chars().next()) && follows_wide() => "",
            None => " ",
        };
        tokens.push(Spelled { space, text: text.to_owned() });
    }
}

/// Spells each of `words`. They begin somewhere in `line`, and may run on into the `following`
/// lines.
pub(super) fn spell<'a>(
    words: &[&str],
    line: &'a str,
    mut following: impl Iterator<Item = &'a str>,
    format: Format,
) -> Vec<Spelled<'a>> {
    let mut source = Vec::new();
    push_line(&mut source, line, format);
    let own_count = source.len();
    while source.len() < own_count + words.len()
        && let Some(next) = following.next()
    {
        push_line(&mut source, next, format);
    }
    let old: Vec<_> = source.iter().map(|token| escape_brackets(&token.text)).collect();
    let new: Vec<_> = words.iter().map(|word| escape_brackets(word)).collect();
    let writes_escapes = line.contains("-LRB-") || line.contains("-RRB-");

    let matches =
        |start: &usize| old[*start..].iter().zip(&new).filter(|(old, new)| old == new).count();
    let mut at = (0..own_count).rev().max_by_key(matches).unwrap_or(0);
    let mut spelled = Vec::new();
    while spelled.len() < new.len() {
        let (removed, added) = first_change(&old[at..], &new[spelled.len()..]);
        let mut kept = source.get(at + removed).cloned();
        // The first new word takes over the space before the old one: `(see` becomes `(please see`.
        let mut space = match &mut kept {
            _ if removed > 0 => source[at].space,
            Some(next) if added > 0 && next.text.starts_with(char::is_alphanumeric) => {
                std::mem::replace(&mut next.space, " ")
            }
            _ => " ",
        };
        for word in &new[spelled.len()..][..added] {
            let text = if writes_escapes { word.clone() } else { unescape_brackets(word) };
            spelled.push(Spelled { space: std::mem::replace(&mut space, " "), text });
        }
        at += removed;
        if new.get(spelled.len()).is_some_and(|word| old.get(at) == Some(word)) {
            spelled.extend(kept);
            at += 1;
        }
    }
    spelled
}

/// How many old and new words stand before the nearest that both have. Without one, a word replaces
/// a word.
fn first_change(old: &[String], new: &[String]) -> (usize, usize) {
    let mut changes =
        (0..WIDEST_CHANGE).flat_map(|width| (0..=width).map(move |old| (old, width - old)));
    // The last word has nothing after it to match, so it must not be looked for further on.
    let is_followed_by_match = |&(removed, added): &(usize, usize)| {
        let is_deletion_at_end = removed > 0 && added == 0 && new.len() == 1;
        !is_deletion_at_end && old.get(removed).is_some_and(|word| new.get(added) == Some(word))
    };
    changes.find(is_followed_by_match).unwrap_or((old.len().min(1), 1))
}

/// Tokens as one line. It gains a space only where it would otherwise be tokenized differently, as
/// `in Jan.` would once another sentence follows it.
pub(super) fn line(tokens: &[Spelled], format: Format) -> String {
    let mut spaces: Vec<_> = tokens.iter().map(|token| token.space).collect();
    loop {
        let (mut line, mut wanted) = (String::new(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            line.push_str(if at == 0 { "" } else { spaces[at] });
            wanted.push(line.len()..line.len() + token.text.len());
            line.push_str(&token.text);
        }
        let found = spans(&line, format);
        let starting_at = |start| found.binary_search_by_key(&start, |span| span.start).ok();
        let runs_on = |&at: &usize| starting_at(wanted[at].start).is_none();
        // `'90s` and `:)` are whole only between spaces.
        let falls_apart = |at: usize| {
            starting_at(wanted[at].start).is_none_or(|token| found[token] != wanted[at])
                && spans(&tokens[at].text, format).len() == 1
        };
        let unspaced = || (1..tokens.len()).filter(|&at| spaces[at].is_empty());
        let lacking = unspaced()
            .find(runs_on)
            .or_else(|| unspaced().find(|&at| falls_apart(at - 1) || falls_apart(at)));
        match lacking {
            Some(at) => spaces[at] = " ",
            None => return line,
        }
    }
}
