//! The parts of a bunsetsu that decide what it modifies, in the terms of the JUMAN grammar.

use crate::treebank::dependency::Token;

/// What a bunsetsu can be modified as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Category {
    Noun,
    Verb,
    Adjective,
    NounWithCopula,
    Adverb,
    Other,
}

impl Category {
    pub const NAMES: [&str; 6] =
        ["noun", "verb", "adjective", "noun with copula", "adverb", "other"];

    pub fn is_predicate(self) -> bool {
        matches!(self, Self::Verb | Self::Adjective | Self::NounWithCopula)
    }
}

/// How a word is written, going by its last character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Script {
    Kanji,
    Hiragana,
    Katakana,
    Digits,
    Letters,
    Symbols,
}

impl Script {
    pub const NAMES: [&str; 6] = ["kanji", "hiragana", "katakana", "digits", "letters", "symbols"];

    pub fn of_char(character: char) -> Self {
        match character {
            '\u{3400}'..='\u{9fff}' | '々' => Self::Kanji,
            'ぁ'..='ゟ' => Self::Hiragana,
            'ァ'..='ヺ' | 'ー' | 'ｦ'..='ﾟ' => Self::Katakana,
            _ if character.is_numeric() => Self::Digits,
            _ if character.is_alphabetic() => Self::Letters,
            _ => Self::Symbols,
        }
    }

    pub fn of(word: &str) -> Self {
        word.chars().next_back().map_or(Self::Symbols, Self::of_char)
    }
}

/// Whether a text is mostly in kana and kanji.
pub fn is_japanese(text: &str) -> bool {
    let count = |scripts: &[Script]| {
        text.chars().filter(|&c| scripts.contains(&Script::of_char(c))).count()
    };
    // One Japanese character says about as much as four letters.
    4 * count(&[Script::Kanji, Script::Hiragana, Script::Katakana]) > count(&[Script::Letters])
}

/// Formats write a missing field in several ways.
fn field(text: &str) -> Option<&str> {
    (!matches!(text, "" | "*" | "_")).then_some(text)
}

pub(super) fn lemma(token: &Token) -> &str {
    field(&token.lemma).unwrap_or(&token.form)
}

/// The subcategory, or the part of speech where it has none.
pub(super) fn part_of_speech(token: &Token) -> &str {
    field(&token.fine_tag).unwrap_or(&token.tag)
}

pub(super) fn conjugation(token: &Token) -> &str {
    field(&token.features).unwrap_or("")
}

pub(super) fn last_character(word: &str) -> &str {
    crate::tagging::ending(word, 1)
}

// The second names are those of the IPA dictionary, which CaboCha files often use.
fn is_symbol(token: &Token) -> bool {
    matches!(token.tag.as_str(), "特殊" | "記号")
}

pub(super) fn is_particle(token: &Token) -> bool {
    token.tag == "助詞"
}

pub(super) fn is_coordinator(token: &Token) -> bool {
    matches!(
        token.form.as_str(),
        "や" | "または"
            | "又は"
            | "および"
            | "及び"
            | "あるいは"
            | "もしくは"
            | "ないし"
            | "ならびに"
            | "並びに"
    )
}

fn is_function_word(token: &Token) -> bool {
    is_symbol(token)
        || matches!(token.tag.as_str(), "助詞" | "助動詞" | "判定詞")
        || matches!(token.fine_tag.as_str(), "動詞性接尾辞" | "形容詞性述語接尾辞" | "非自立")
}

/// A bunsetsu's morphemes, with the telling ones picked out.
#[derive(Clone, Copy)]
pub(super) struct Bunsetsu<'a> {
    pub tokens: &'a [Token],
    /// The morphemes from the first to the last that is no symbol.
    pub words: &'a [Token],
    /// Where the head word is among `words`: the last that is no function word.
    head: usize,
}

static BLANK: std::sync::LazyLock<Token> = std::sync::LazyLock::new(Token::default);

impl<'a> Bunsetsu<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        let tokens = if tokens.is_empty() { std::slice::from_ref(&*BLANK) } else { tokens };
        let first = tokens.iter().position(|token| !is_symbol(token)).unwrap_or(0);
        let last = tokens.iter().rposition(|token| !is_symbol(token)).unwrap_or(0);
        let words = &tokens[first..=last];
        Self {
            tokens,
            words,
            head: words.iter().rposition(|word| !is_function_word(word)).unwrap_or(0),
        }
    }

    pub fn head(self) -> &'a Token {
        &self.words[self.head]
    }

    /// The words up to the head.
    pub fn content(self) -> &'a [Token] {
        &self.words[..=self.head]
    }

    /// The function words after the head.
    pub fn tail(self) -> &'a [Token] {
        &self.words[self.head + 1..]
    }

    pub fn last_word(self) -> &'a Token {
        &self.words[self.words.len() - 1]
    }

    /// The word that carries the meaning: 区別 in 区別する, and 研究 in 研究者.
    pub fn stem(self) -> &'a Token {
        let is_light =
            |word: &Token| word.tag == "接尾辞" || matches!(lemma(word), "する" | "できる" | "の");
        self.content().iter().rfind(|word| !is_light(word)).unwrap_or(self.head())
    }

    /// Haruno's "type": the last particle, or else the conjugation or part of speech of the last
    /// word.
    pub fn kind(self) -> &'a str {
        let last = self.last_word();
        if is_particle(last) {
            &last.form
        } else {
            field(&last.features).unwrap_or(part_of_speech(last))
        }
    }

    /// The type with all the closing particles and the comma, as in には、
    pub fn write_ending(self, ending: &mut String) {
        ending.clear();
        let particles =
            self.words.iter().rposition(|word| !is_particle(word)).map_or(0, |word| word + 1);
        if particles == self.words.len() {
            ending.push_str(self.kind());
        }
        ending.extend(self.words[particles..].iter().map(|particle| particle.form.as_str()));
        if self.has_comma() {
            ending.push('、');
        }
    }

    /// How its last conjugating word is conjugated.
    pub fn conjugation(self) -> &'a str {
        self.words.iter().rev().find_map(|word| field(&word.features)).unwrap_or("")
    }

    pub fn category(self) -> Category {
        let head = self.head();
        let tail_has =
            |name: &str| self.tail().iter().any(|word| word.tag == name || word.fine_tag == name);
        match head.tag.as_str() {
            "動詞" => Category::Verb,
            "形容詞" => Category::Adjective,
            _ if head.fine_tag == "形容詞性名詞接尾辞" => Category::Adjective,
            _ if tail_has("判定詞") || tail_has("助動詞") => Category::NounWithCopula,
            _ if tail_has("動詞性接尾辞") => Category::Verb,
            "名詞" | "接尾辞" | "未定義語" => Category::Noun,
            _ if head.fine_tag == "名詞形態指示詞" => Category::Noun,
            "副詞" | "接続詞" => Category::Adverb,
            _ => Category::Other,
        }
    }

    /// Its last morpheme, if that is a symbol.
    pub fn closing_symbol(self) -> Option<&'a Token> {
        self.tokens.last().filter(|token| is_symbol(token))
    }

    /// 読点, 句点 or nothing.
    pub fn punctuation(self) -> &'a str {
        let symbols = self.tokens.iter().rev().take_while(|token| is_symbol(token));
        symbols.map(part_of_speech).find(|name| matches!(*name, "読点" | "句点")).unwrap_or("")
    }

    pub fn has_comma(self) -> bool {
        self.punctuation() == "読点"
    }

    #[inline(always)]
    pub fn has_particle(self, particle: &str) -> bool {
        self.tail().iter().any(|word| is_particle(word) && word.form == particle)
    }

    /// Its brackets, each with whether it opens.
    pub fn brackets(self) -> impl Iterator<Item = (&'a str, bool)> {
        self.tokens.iter().filter_map(|token| match token.fine_tag.as_str() {
            "括弧始" | "括弧開" => Some((token.form.as_str(), true)),
            "括弧終" | "括弧閉" => Some((token.form.as_str(), false)),
            _ => None,
        })
    }
}
