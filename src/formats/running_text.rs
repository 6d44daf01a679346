//! Running text: its paragraphs, and a sentence of it as CoNLL-U that is yet to be analysed.

use std::fmt::Write;
use std::ops::Range;

use super::lines::is_padding;
use super::tokenizer::token_spellings;

/// A line this much shorter than the longest of its paragraph was not broken by wrapping.
const SHORT_LINE: f32 = 0.6;
const FINAL_MARKS: [char; 7] = ['.', '!', '?', '…', '。', '！', '？'];
const CLOSING_MARKS: [char; 10] = ['"', '\'', '”', '’', '»', ')', ']', '」', '』', '）'];

/// One sentence, as tokens and words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextSentence {
    pub text: String,
    /// The bytes of each token in the text, and its words if there are several.
    tokens: Vec<(Range<usize>, Vec<String>)>,
    /// Whether the next sentence follows with no space.
    runs_on: bool,
}

impl TextSentence {
    /// The tokens lie in `paragraph`, and the next sentence begins at `next` if there is one.
    pub fn new(
        paragraph: &str,
        tokens: impl Iterator<Item = (Range<usize>, Vec<String>)>,
        next: Option<usize>,
    ) -> Self {
        let tokens: Vec<_> = tokens.collect();
        let (start, end) =
            (tokens.first().map_or(0, |own| own.0.start), tokens.last().map_or(0, |own| own.0.end));
        let moved =
            |(bytes, words): (Range<usize>, _)| (bytes.start - start..bytes.end - start, words);
        Self {
            text: paragraph[start..end].to_owned(),
            tokens: tokens.into_iter().map(moved).collect(),
            runs_on: next == Some(end),
        }
    }

    /// With the tokens that the built-in rules for English find.
    pub fn by_rules(text: &str) -> Self {
        let bytes = |token: &str| {
            let start = token.as_ptr().addr() - text.as_ptr().addr();
            (start..start + token.len(), Vec::new())
        };
        Self::new(text, token_spellings(text).into_iter().map(bytes), None)
    }

    /// Its lines, with only ID, FORM and MISC filled in.
    pub fn to_conllu(&self, id: usize, opens_paragraph: bool) -> String {
        let opening = if opens_paragraph { "# newpar\n" } else { "" };
        // A comment cannot hold a tab, and the validator reads any run of spaces as one.
        let text = self
            .text
            .split([' ', '\t'])
            .filter(|own| !own.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        let (mut lines, mut next) = (format!("{opening}# sent_id = {id}\n# text = {text}"), 1);
        let mut row = |id: String, form: &str, misc: &str| {
            _ = write!(lines, "\n{id}\t{form}\t_\t_\t_\t_\t_\t_\t_\t{misc}")
        };
        for (at, (bytes, words)) in self.tokens.iter().enumerate() {
            let following =
                self.tokens.get(at + 1).map(|(next, _)| &self.text[bytes.end..next.start]);
            let misc = match following.unwrap_or(if self.runs_on { "" } else { " " }) {
                "" => "SpaceAfter=No".to_owned(),
                " " => "_".to_owned(),
                spaces => {
                    format!("SpacesAfter={}", spaces.chars().map(escaped).collect::<String>())
                }
            };
            let form = &self.text[bytes.clone()];
            match words.len() {
                0 => row(next.to_string(), form, &misc),
                count => row(format!("{next}-{}", next + count - 1), form, &misc),
            }
            words.iter().zip(next..).for_each(|(word, id)| row(id.to_string(), word, "_"));
            next += words.len().max(1);
        }
        lines
    }
}

/// A space as SpacesAfter writes it.
fn escaped(space: char) -> String {
    match space {
        ' ' => "\\s".to_owned(),
        '\t' => "\\t".to_owned(),
        other => format!("\\u{:04X}", u32::from(other)),
    }
}

/// Whether a line begins an item of a list, as `- `, `* ` and `2. ` do.
fn is_list_item(line: &str) -> bool {
    let Some((mark, _)) = line.split_once(' ') else { return false };
    let number = mark.strip_suffix(['.', ')']).filter(|own| (1..=2).contains(&own.len()));
    matches!(mark, "-" | "*" | "•" | "+")
        || number.is_some_and(|own| own.bytes().all(|byte| byte.is_ascii_digit()))
}

fn ends_sentence(text: &str) -> bool {
    text.trim_end_matches(CLOSING_MARKS).ends_with(FINAL_MARKS)
}

/// Joins the lines between two empty ones. A heading or an item of a list is a stretch of its own,
/// since no sentence runs on from it. Each comes with the place of its first line.
pub fn unwrapped(lines: &[String]) -> Vec<(usize, String)> {
    use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};
    let lines: Vec<&str> = lines
        .iter()
        .map(|line| line.trim_matches(|own: char| is_padding(own) || own.is_whitespace()))
        .collect();
    let longest = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let items = lines.iter().filter(|line| is_list_item(line)).count();
    let mut stretches: Vec<(usize, String)> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let before = at.checked_sub(1).map_or("", |before| lines[before]);
        let follows_heading = (before.width() as f32) < SHORT_LINE * longest as f32
            && !before.ends_with([',', ';'])
            && !line.starts_with(char::is_lowercase);
        let is_item = is_list_item(line) && (items > 1 || before.ends_with(':'));
        match stretches.last_mut().filter(|_| !follows_heading && !is_item) {
            Some((_, text)) => {
                // Scripts that are written without spaces get none at a line break either.
                let is_wide = |own: Option<char>| own.and_then(UnicodeWidthChar::width) == Some(2);
                let is_hangul = |own: char| ('\u{ac00}'..='\u{d7a3}').contains(&own);
                let is_unspaced = is_wide(text.chars().next_back())
                    && is_wide(line.chars().next())
                    && !line.starts_with(is_hangul);
                text.extend([if is_unspaced { "" } else { " " }, line]);
            }
            None => stretches.push((at, (*line).to_owned())),
        }
    }
    stretches
}

/// Splits a paragraph where no model has learned to: after a final mark that is no abbreviation's.
pub fn sentences_by_rules(paragraph: &str) -> Vec<&str> {
    let (mut sentences, mut start) = (Vec::new(), 0);
    let mut characters = paragraph.char_indices().peekable();
    while let Some((_, character)) = characters.next() {
        let Some(&(at, next)) = characters.peek() else { break };
        let (so_far, rest) = (&paragraph[start..at], paragraph[at..].trim_start());
        let may_end = FINAL_MARKS.contains(&character) || CLOSING_MARKS.contains(&character);
        let is_wide = so_far.trim_end_matches(CLOSING_MARKS).ends_with(['。', '！', '？']);
        let is_inside_quote = || so_far.matches('「').count() > so_far.matches('」').count();
        let ends = may_end
            && ends_sentence(so_far)
            && !rest.starts_with(FINAL_MARKS)
            && match is_wide {
                true => !CLOSING_MARKS.contains(&next) && !is_inside_quote() && character != '」',
                false => {
                    next.is_whitespace()
                        && !rest.starts_with(char::is_lowercase)
                        && !is_abbreviated(so_far, rest)
                }
            };
        if ends {
            sentences.push(so_far.trim());
            start = at;
        }
    }
    sentences.push(paragraph[start..].trim());
    sentences.retain(|own| !own.is_empty());
    sentences
}

/// Whether the last full stop belongs to its word, and what follows does not look like a new start.
fn is_abbreviated(so_far: &str, rest: &str) -> bool {
    const STARTERS: [&str; 14] = [
        "The", "A", "An", "It", "He", "She", "We", "They", "But", "This", "That", "In", "There",
        "I",
    ];
    let last = so_far.rsplit(char::is_whitespace).next().unwrap_or_default();
    // The tokenizer keeps the full stop of an abbreviation, unless that ends its sentence.
    let continued = format!("{last} Next");
    let keeps_stop = token_spellings(&continued).iter().rev().nth(1).is_some_and(|own| {
        own.len() > 1 && own.ends_with('.') && own.contains(char::is_alphabetic)
    });
    let is_item_number = so_far.trim_start() == last && is_list_item(&continued);
    let next = rest.split(|own: char| !own.is_alphabetic()).next().unwrap_or_default();
    is_item_number || keeps_stop && !STARTERS.contains(&next)
}

/// Whether lines that were given as one sentence each look like running text instead.
pub fn looks_like_paragraphs(text: &str) -> bool {
    let lines: Vec<&str> = super::lines(text).map(|line| line.text.trim()).collect();
    let is_wrapped = |pair: &&[&str]| {
        pair[0].len() > 40 && !ends_sentence(pair[0]) && pair[1].starts_with(char::is_lowercase)
    };
    let wrapped = lines.windows(2).filter(is_wrapped).count();
    let several = lines.iter().filter(|line| sentences_by_rules(line).len() > 1).count();
    several > 0 && (wrapped + several) * 2 > lines.iter().filter(|line| !line.is_empty()).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abbreviations_and_quotes_do_not_mislead_the_rules() {
        let sentences = [
            "“Is it over?” she asked.",
            "Dr. Lee of St. Louis paid $3.50 at 6 p.m. on Friday.",
            "We left at 6 p.m.",
            "It rained…",
            "(Who knew?)",
            "港へ戻る。",
            "「行こう。」と言った。",
        ];
        assert_eq!(sentences_by_rules(&sentences.join(" ")), sentences);
    }

    #[test]
    fn headings_and_items_stand_alone_and_wrapped_lines_are_joined() {
        let lines = [
            "Harbour news",
            "The boats came in before the storm, and all of",
            "them brought these:",
            "- cod",
            "- herring",
        ];
        let stretches = unwrapped(&lines.map(str::to_owned));
        let joined = "The boats came in before the storm, and all of them brought these:";
        assert_eq!(
            stretches,
            [(0, "Harbour news"), (1, joined), (3, "- cod"), (4, "- herring")]
                .map(|(at, text)| (at, text.to_owned()))
        );
    }

    #[test]
    fn the_rows_say_how_the_text_was_spaced() {
        let words = |text: &str| text.split_terminator(' ').map(str::to_owned).collect();
        let tokens = [(0..2, words("A le")), (4..8, words("")), (8..9, words(""))];
        let rows = TextSentence::new("Au  port.", tokens.into_iter(), None)
            .to_conllu(3, true)
            .replace("\t_", "");
        assert_eq!(
            rows,
            "# newpar\n# sent_id = 3\n# text = Au port.\n1-2\tAu\tSpacesAfter=\\s\\s\n1\tA\n2\tle\n3\tport\tSpaceAfter=No\n4\t."
        );
    }
}
