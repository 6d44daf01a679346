//! Compares sentences by their characters, so that spelling conventions and tokenization do not
//! matter.

use std::borrow::Cow;

const ESCAPES: [(&str, &str); 9] = [
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("-LSB-", "["),
    ("-RSB-", "]"),
    ("-LCB-", "{"),
    ("-RCB-", "}"),
    ("``", "\""),
    ("''", "\""),
    ("…", "..."),
];

/// A word without the Penn escapes, spaces and differences between quotes.
pub fn plain(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b',' || byte == b'.') {
        return word.into();
    }
    let unescaped = ESCAPES.iter().fold(Cow::from(word), |word, (escape, character)| {
        if word.contains(escape) { word.replace(escape, character).into() } else { word }
    });
    let simple = |character| match character {
        '“' | '”' => Some('"'),
        '‘' | '’' | '`' => Some('\''),
        '\\' | ' ' | '\u{a0}' => None,
        _ => Some(character),
    };
    unescaped.chars().filter_map(simple).collect::<String>().into()
}

pub fn characters(words: &[&str]) -> String {
    words.iter().map(|word| plain(word)).collect()
}

/// Where each word of two sentences begins, and the last ends, on a scale that they share.
/// Sentences of different characters have none.
pub fn boundaries(gold: &[&str], predicted: &[&str]) -> Option<[Vec<usize>; 2]> {
    if have_same_tokens(gold, predicted) {
        return Some([(0..=gold.len()).collect(), (0..=gold.len()).collect()]);
    }
    let offsets = |words: &[&str]| {
        let ends = words.iter().scan(0, |end, word| {
            *end += plain(word).len();
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect()
    };
    (characters(gold) == characters(predicted)).then(|| [offsets(gold), offsets(predicted)])
}

pub fn have_same_tokens(gold: &[&str], predicted: &[&str]) -> bool {
    gold.len() == predicted.len()
        && gold.iter().zip(predicted).all(|(a, b)| a == b || plain(a) == plain(b))
}
