//! CoNLL-U as the scorer sees it: tokens and words, each over a span of the text's characters.

use std::borrow::Cow;
use std::ops::Range;

use crate::formats::lines;
use crate::score::tally::without_subtype;

/// The relations of function words, which MLAS scores with their heads.
const FUNCTIONAL: [&str; 7] = ["aux", "case", "cc", "clf", "cop", "det", "mark"];

/// The shared task scored no other features.
#[rustfmt::skip]
const UNIVERSAL_FEATURES: [&str; 21] = [
    "Abbr", "Animacy", "Aspect", "Case", "Definite", "Degree", "Evident", "Foreign", "Gender",
    "Mood", "NumType", "Number", "Person", "Polarity", "Polite", "Poss", "PronType", "Reflex",
    "Tense", "VerbForm", "Voice",
];

pub struct Token<'a> {
    /// Its form without spaces.
    pub characters: Cow<'a, str>,
    is_multiword: bool,
    /// The line of each of its words.
    rows: Vec<&'a str>,
}

/// It has at least one token, and each token at least one word.
pub type Sentence<'a> = Vec<Token<'a>>;

/// A row that is too short is read as if it ended in underscores.
fn columns(row: &str) -> [&str; 8] {
    let mut fields = row.split('\t');
    std::array::from_fn(|_| fields.next().unwrap_or("_"))
}

/// Drops the characters of Unicode's category Zs.
fn without_spaces(form: &str) -> Cow<'_, str> {
    let is_space = |character: char| {
        character.is_whitespace()
            && !character.is_control()
            && !matches!(character, '\u{2028}' | '\u{2029}')
    };
    if form.contains(is_space) { form.replace(is_space, "").into() } else { form.into() }
}

/// How many words a range such as `3-4` holds.
fn range_length(id: &str) -> Option<usize> {
    let (first, last) = id.split_once('-')?;
    last.parse::<usize>().ok()?.checked_sub(first.parse().ok()?)?.checked_add(1)
}

pub fn sentences(text: &str) -> Vec<Sentence<'_>> {
    let (mut sentences, mut tokens) = (Vec::new(), Sentence::new());
    let mut words_awaited = 0;
    for line in lines(text).map(|line| line.text).chain([""]) {
        let [id, form, ..] = columns(line);
        if line.trim().is_empty() {
            tokens.retain(|token| !token.rows.is_empty());
            sentences.extend((!tokens.is_empty()).then(|| std::mem::take(&mut tokens)));
            words_awaited = 0;
        } else if line.trim_start_matches('\u{feff}').starts_with('#') || id.contains('.') {
            continue;
        } else if id.contains('-') {
            words_awaited = range_length(id).unwrap_or(0);
            let characters = without_spaces(form);
            tokens.push(Token { characters, is_multiword: true, rows: Vec::new() });
        } else if let Some(token) = tokens.last_mut().filter(|_| words_awaited > 0) {
            token.rows.push(line);
            words_awaited -= 1;
        } else {
            let characters = without_spaces(form);
            tokens.push(Token { characters, is_multiword: false, rows: vec![line] });
        }
    }
    sentences
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Root,
    /// A position among all the words of the text.
    Word(usize),
    /// A number that is no word's, and so is never right.
    Outside,
    Unknown,
}

pub struct Word<'a> {
    /// That of its token, so the words of a multiword token all have the same.
    pub span: Range<usize>,
    pub is_in_multiword: bool,
    pub form: &'a str,
    pub lemma: &'a str,
    pub upos: &'a str,
    pub xpos: &'a str,
    /// The universal ones, sorted.
    pub features: Vec<&'a str>,
    pub head: Head,
    /// Without its subtype.
    pub relation: &'a str,
    /// Its dependents that are function words, in order.
    pub function_words: Vec<usize>,
}

impl<'a> Word<'a> {
    /// `sentence` is the positions of the words of its sentence.
    fn new(row: &'a str, token: &'a Token, span: Range<usize>, sentence: &Range<usize>) -> Self {
        let [_, form, lemma, upos, xpos, features, head, relation] = columns(row);
        let is_universal = |feature: &&str| {
            feature.split('=').next().is_some_and(|name| UNIVERSAL_FEATURES.contains(&name))
        };
        let mut features: Vec<_> = features.split('|').filter(is_universal).collect();
        features.sort_unstable();
        let head = match head.parse::<usize>() {
            Ok(0) => Head::Root,
            Ok(id) if id <= sentence.len() => Head::Word(sentence.start + id - 1),
            Ok(_) => Head::Outside,
            Err(_) => Head::Unknown,
        };
        Self {
            span,
            is_in_multiword: token.is_multiword,
            form: if token.is_multiword { form } else { &token.characters },
            lemma,
            upos,
            xpos,
            features,
            head,
            relation: without_subtype(relation),
            function_words: Vec::new(),
        }
    }
}

/// Sentences laid end to end.
#[derive(Default)]
pub struct Text<'a> {
    pub tokens: Vec<Range<usize>>,
    pub words: Vec<Word<'a>>,
    /// The positions of each sentence's words.
    pub sentences: Vec<Range<usize>>,
}

impl<'a> Text<'a> {
    pub fn new(sentences: &'a [Sentence<'a>]) -> Self {
        let (mut text, mut offset) = (Self::default(), 0);
        for sentence in sentences {
            let length: usize = sentence.iter().map(|token| token.rows.len()).sum();
            let words = text.words.len()..text.words.len() + length;
            for token in sentence {
                let span = offset..offset + token.characters.len();
                let word = |row: &&'a str| Word::new(row, token, span.clone(), &words);
                text.words.extend(token.rows.iter().map(word));
                offset = span.end;
                text.tokens.push(span);
            }
            text.sentences.push(words);
        }
        for at in 0..text.words.len() {
            if let Head::Word(head) = text.words[at].head
                && FUNCTIONAL.contains(&text.words[at].relation)
            {
                text.words[head].function_words.push(at);
            }
        }
        text
    }

    pub fn sentence_spans(&self) -> Vec<Range<usize>> {
        let span = |words: &Range<usize>| {
            self.words[words.start].span.start..self.words[words.end - 1].span.end
        };
        self.sentences.iter().map(span).collect()
    }
}
