//! Splits English text into tokens as the newer Penn-style treebanks do (OntoNotes, CRAFT, MASC,
//! GUM): most hyphens are tokens, and quotes keep their shape.

use super::lines::is_padding;
use crate::treebank::{Annotation, escape_brackets};

/// These keep their full stop, wherever they stand but at the end of the sentence.
const ABBREVIATIONS: &str = "mr mrs ms dr drs prof st jr sr rev gen gov sen rep col lt sgt capt hon mt ft inc ltd \
    co corp bros dept univ ave blvd rd vs etc al cf approx ca fig figs eq eqs ref refs no nos vol pp ch sec ed eds \
    jan feb mar apr jun jul aug sep sept oct nov dec tel ext est sp spp viz calif mass fla";
/// A hyphen after one of these stays inside the word (OntoNotes guidelines).
const PREFIXES: &str = "e a u x agro ante anti arch be bi bio co counter cross cyber de eco ex extra hetero homo \
    hyper hypo inter intra macro mega micro mid mini multi neo non over pan para peri post pre pro pseudo quasi re \
    semi sub super tri ultra un uni vice uh um mm";
/// So does a hyphen before one of these.
const SUFFIXES: &str = "esque ette fest fold gate itis less most rama wise";
const EMOTICONS: [&str; 8] = [":)", ":-)", ":(", ":-(", ";)", ";-)", ":D", ":P"];
const CLITICS: [&str; 7] = ["n't", "'s", "'m", "'d", "'re", "'ve", "'ll"];
/// Words written as one and annotated as two, with the length of the first part.
const FUSED: [(&str, usize); 6] =
    [("cannot", 3), ("gonna", 3), ("gotta", 3), ("wanna", 3), ("gimme", 3), ("lemme", 3)];

impl Annotation {
    /// One sentence of raw text, split into tokens as `treebench parse` splits it.
    ///
    /// ```
    /// let sentence = treebench::Annotation::from_text("We won't sail (yet).");
    /// assert_eq!(sentence.words(), ["We", "wo", "n't", "sail", "-LRB-", "yet", "-RRB-", "."]);
    /// ```
    pub fn from_text(sentence: &str) -> Self {
        Self::Words(tokenize(sentence))
    }
}

/// The tokens of one sentence of raw text. Round brackets become `-LRB-` and `-RRB-`.
pub fn tokenize(sentence: &str) -> Vec<String> {
    token_spellings(sentence).into_iter().map(escape_brackets).collect()
}

/// The stretch of the sentence that each token is.
pub(super) fn token_spellings(sentence: &str) -> Vec<&str> {
    let is_gap = |character: char| is_padding(character) || character.is_control();
    let chunks: Vec<&str> = sentence.split(is_gap).filter(|chunk| !chunk.is_empty()).collect();
    let last_word = chunks.iter().rposition(|chunk| chunk.contains(char::is_alphanumeric));
    let mut tokens = Vec::new();
    for (position, chunk) in chunks.iter().enumerate() {
        let ends_sentence =
            Some(position) == last_word && chunks[position + 1..].iter().all(|rest| *rest != ".");
        let mut rest = *chunk;
        while !rest.is_empty() {
            let starts_chunk = rest.len() == chunk.len();
            let (token, after) = rest.split_at(token_length(rest, starts_chunk, ends_sentence));
            push_without_clitic(token, &mut tokens);
            rest = after;
        }
    }
    tokens
}

/// The tokens of a line that is already split, at ASCII spaces only.
pub fn split_tokens(line: &str) -> Vec<String> {
    line.split_ascii_whitespace().map(escape_brackets).collect()
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry.eq_ignore_ascii_case(word))
}

fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’')
}

/// Letters and digits, and the combining marks and joiners that are part of them.
fn is_wordlike(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{900}'..='\u{963}' | '\u{200c}' | '\u{200d}')
}

fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

/// The length of the first token of `text`, which has no spaces.
fn token_length(text: &str, starts_chunk: bool, ends_sentence: bool) -> usize {
    let Some(first) = text.chars().next() else { return 0 };
    let after = &text[first.len_utf8()..];
    if is_wordlike(first) {
        return address_length(text).unwrap_or_else(|| word_length(text, ends_sentence));
    }
    let escapes = ["-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"];
    if starts_chunk && EMOTICONS.contains(&text) {
        return text.len();
    }
    if let Some(escape) = escapes.iter().find(|escape| text.starts_with(**escape)) {
        return escape.len();
    }
    let word = &after[..run_length(after, is_wordlike)];
    let is_year = word.trim_end_matches('s').len() == 2 && word.starts_with(char::is_numeric);
    let is_elision = is_among("s m d re ve ll em til", word) || is_year;
    match first {
        '\'' | '’'
            if is_elision && starts_chunk && !after[word.len()..].starts_with(is_apostrophe) =>
        {
            first.len_utf8() + word.len()
        }
        '.' if starts_chunk && word.starts_with(char::is_numeric) => {
            1 + word_length(after, ends_sentence)
        }
        '@' | '#' if starts_chunk && word.starts_with(char::is_alphabetic) => 1 + word.len(),
        '!' | '?' => run_length(text, |character| matches!(character, '!' | '?')),
        '.' | '-' | '*' | '=' | '<' | '>' | '$' | '`' | '\'' => {
            run_length(text, |character| character == first)
        }
        _ => symbol_length(text),
    }
}

/// One symbol. An emoji takes its modifiers with it, and whatever a zero-width joiner ties to it.
fn symbol_length(text: &str) -> usize {
    let is_modifier = |mark| matches!(mark, '\u{200d}' | '\u{fe0f}' | '\u{1f3fb}'..='\u{1f3ff}');
    let mut pairs = text.chars().zip(text.char_indices().skip(1));
    pairs
        .find(|&(before, (_, next))| before != '\u{200d}' && !is_modifier(next))
        .map_or(text.len(), |(_, (at, _))| at)
}

/// The length of a web or mail address at the start of `text`.
fn address_length(text: &str) -> Option<usize> {
    let is_web =
        ["http://", "https://", "ftp://", "www."].iter().any(|start| text.starts_with(start));
    let length = if is_web {
        run_length(text, |character| character.is_ascii() && !"()[]<>\"".contains(character))
    } else {
        let is_part =
            |character: char| character.is_ascii_alphanumeric() || "@._-+".contains(character);
        let length = text.chars().take(256).take_while(|&character| is_part(character)).count();
        text[..length].split_once('@').filter(|(_, host)| host.contains('.')).map(|_| length)?
    };
    Some(text[..length].trim_end_matches(['.', ',', ';', ':', '!', '?', '\'']).len())
}

fn word_length(text: &str, ends_sentence: bool) -> usize {
    let mut part = &text[..run_length(text, is_wordlike)];
    let mut end = part.len();
    while let Some(joiner) = text[end..].chars().next() {
        let after = &text[end + joiner.len_utf8()..];
        let next = &after[..run_length(after, is_wordlike)];
        let between_digits = part.ends_with(char::is_numeric) && next.starts_with(char::is_numeric);
        let joins = match joiner {
            '.' | '\'' | '’' => true,
            '&' => part.len() <= 2 && next.len() <= 2,
            ',' => between_digits && next.len() == 3,
            ':' => between_digits,
            '/' => between_digits && next.bytes().all(|byte| byte.is_ascii_digit()),
            '-' => {
                let goes_on = next.len() == 3 && after[3..].starts_with('-');
                let is_telephone =
                    between_digits && part.len() == 3 && (next.len() == 4 || goes_on);
                is_among(PREFIXES, part) && end == part.len()
                    || is_among(SUFFIXES, next)
                    || is_telephone
            }
            _ => false,
        };
        if next.is_empty() || !joins {
            break;
        }
        end += joiner.len_utf8() + next.len();
        part = next;
    }
    let (word, after) = text.split_at(end);
    let Some(after_stop) = after.strip_prefix('.').filter(|rest| !rest.starts_with('.')) else {
        return end;
    };
    let is_final = ends_sentence && !after_stop.contains(['.', '?', '!']);
    let is_initials = word.split('.').all(|letters| {
        letters.chars().all(char::is_alphabetic)
            && letters.chars().count() <= 1 + usize::from(word.contains('.'))
    });
    end + usize::from(!is_final && (is_initials || is_among(ABBREVIATIONS, word)))
}

fn push_without_clitic<'a>(token: &'a str, tokens: &mut Vec<&'a str>) {
    let fused = FUSED.iter().find(|(word, _)| word.eq_ignore_ascii_case(token));
    let cut = fused.map(|(_, cut)| *cut).or_else(|| {
        let (apostrophe, _) =
            token.char_indices().rfind(|&(_, character)| is_apostrophe(character))?;
        let is_clitic = |start: &usize| {
            let ending = token.get(*start..).map(|ending| ending.replace('’', "'").to_lowercase());
            ending.is_some_and(|ending| CLITICS.contains(&ending.as_str()))
        };
        [apostrophe.saturating_sub(1), apostrophe]
            .into_iter()
            .find(is_clitic)
            .filter(|&start| start > 0)
    });
    match cut {
        Some(cut) => tokens.extend([&token[..cut], &token[cut..]]),
        None => tokens.push(token),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_splits_as_in_the_treebanks() {
        for (text, tokens) in [
            ("Dr. Ames can't row, and won’t.", "Dr. Ames ca n't row , and wo n’t ."),
            (
                "“It's the crews' boat” (she said).",
                "“ It 's the crews ' boat ” -LRB- she said -RRB- .",
            ),
            (
                "A well-known non-profit paid $1,200.50, or 5%.",
                "A well - known non-profit paid $ 1,200.50 , or 5 % .",
            ),
            ("At 10:30 a.m. we cannot wait... go!?", "At 10:30 a.m. we can not wait ... go !?"),
            (
                "See https://example.org/a-b, or ann@example.org.",
                "See https://example.org/a-b , or ann@example.org .",
            ),
            ("Oars and/or sails--in the '90s", "Oars and / or sails -- in the '90s"),
            ("Ahoy 👨\u{200d}💻✅", "Ahoy 👨\u{200d}💻 ✅"),
            ("He said \"no.\"", "He said \" no . \""),
            ("She 's in the U.S. -LRB- now -RRB- .", "She 's in the U.S. -LRB- now -RRB- ."),
        ] {
            assert_eq!(tokenize(text).join(" "), tokens);
        }
    }

    #[test]
    fn tokens_split_at_ascii_spaces_only() {
        assert_eq!(split_tokens(" 5\u{a0}kg  (a) "), ["5\u{a0}kg", "-LRB-a-RRB-"]);
    }
}
