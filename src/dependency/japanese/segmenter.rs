//! Splits raw Japanese text into morphemes.

use std::sync::LazyLock;

use compact_str::CompactString;
use unicode_normalization::char::compose;
use vibrato::Tokenizer;

use super::dictionary::{self, DictionaryError};
use crate::treebank::dependency::Token;

const WIDE_SPACE: char = '\u{3000}';

/// The morphemes of some pieces of text that spaces stood between, by the user's dictionary.
pub fn segment(pieces: &[&str]) -> Result<Vec<Token>, DictionaryError> {
    static TOKENIZER: LazyLock<Result<Tokenizer, DictionaryError>> =
        LazyLock::new(|| dictionary::installed().map(Tokenizer::new));
    Ok(morphemes(TOKENIZER.as_ref().map_err(Clone::clone)?, pieces))
}

/// The dictionary lists only the full-width forms of ASCII.
fn widen(character: char) -> char {
    let wide = character.is_ascii_graphic().then(|| char::from_u32(u32::from(character) + 0xfee0));
    wide.flatten().unwrap_or(character)
}

/// KNP files cannot hold an ASCII space. Between Latin words it becomes a wide one, as in the
/// treebanks. Elsewhere it only shows that the text was tokenized, and is dropped.
fn join(pieces: &[&str]) -> String {
    let mut text = String::new();
    for piece in pieces.iter().flat_map(|piece| piece.split_ascii_whitespace()) {
        let is_latin = |character: char| character.is_alphanumeric() && character < '\u{2000}';
        if text.ends_with(is_latin) && piece.starts_with(is_latin) {
            text.push(WIDE_SPACE);
        }
        piece.chars().for_each(|character| push_composed(&mut text, character));
    }
    text
}

/// macOS may store が as か and a voicing mark, which no dictionary lists.
fn push_composed(text: &mut String, character: char) {
    let is_voicing = matches!(character, '\u{3099}' | '\u{309a}');
    let kana = text.chars().next_back().filter(|_| is_voicing);
    let composed = kana.and_then(|kana| compose(kana, character));
    if composed.is_some() {
        text.pop();
    }
    text.push(composed.unwrap_or(character));
}

pub(super) fn morphemes(tokenizer: &Tokenizer, pieces: &[&str]) -> Vec<Token> {
    let text = join(pieces);
    let mut worker = tokenizer.new_worker();
    worker.reset_sentence(text.chars().map(widen).collect::<String>());
    worker.tokenize();
    let mut characters = text.chars();
    let morpheme = |found: vibrato::token::Token| {
        let form: CompactString = characters.by_ref().take(found.range_char().len()).collect();
        let mut fields = found.feature().split(',');
        let [tag, fine_tag, conjugation, features, lemma, reading] =
            std::array::from_fn(|_| CompactString::new(fields.next().unwrap_or("*")));
        let [lemma, reading] = [lemma, reading]
            .map(|text| if text == "*" || text == found.surface() { form.clone() } else { text });
        Token { form, lemma, tag, fine_tag, features, reading, conjugation }
    };
    worker.token_iter().map(morpheme).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn voicing_marks_join_their_kana() {
        assert_eq!(join(&["風か\u{3099}", "ハ\u{309a}ン", "あ\u{3099}"]), "風がパンあ\u{3099}");
    }
}
