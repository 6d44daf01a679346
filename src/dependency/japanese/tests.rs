use std::fs;
use std::path::Path;

use vibrato::Tokenizer;

use super::bunsetsu::{Bunsetsu, Category};
use super::dictionary::load;
use super::roles::Role;
use super::segmenter::morphemes;
use super::*;
use crate::dependency::passes::Sentence;
use crate::learn::answers::Row;

/// A dictionary of six words in MeCab's source format, and one broken line.
fn write_sources(folder: &Path) {
    let words = "猫,0,0,10,名詞,普通名詞,*,*,猫,ねこ,カテゴリ:動物\nが,0,0,10,助詞,格助詞,*,*,が,が,*\n\
                 眠って,0,0,10,動詞,*,子音動詞ラ行,タ系連用テ形,眠る,ねむって,*\n\
                 いる,0,0,10,接尾辞,動詞性接尾辞,母音動詞,基本形,いる,いる,*\n\
                 は,0,0,10,助詞,副助詞,*,*,は,は,*\n，,0,0,10,特殊,読点,*,*,，,，,*\n";
    fs::write(folder.join("words.csv"), [words.as_bytes(), b"\xe3\x81,broken\n"].concat()).unwrap();
    fs::write(folder.join("matrix.def"), "1 1\n0 0 0\n").unwrap();
    fs::write(folder.join("char.def"), "DEFAULT 0 1 0\nALPHA 1 1 0\n0xFF41..0xFF5A ALPHA\n")
        .unwrap();
    let unknown = "DEFAULT,0,0,900,特殊,記号,*,*,*,*,*\nALPHA,0,0,900,名詞,組織名,*,*,*,*,*\n";
    fs::write(folder.join("unk.def"), encoding_rs::EUC_JP.encode(unknown).0).unwrap();
}

fn tokenizer() -> Tokenizer {
    let folder = tempfile::tempdir().unwrap();
    write_sources(folder.path());
    Tokenizer::new(load(folder.path(), None).unwrap())
}

#[test]
fn raw_text_keeps_its_spelling_and_gets_juman_tags() {
    let tokens = morphemes(&tokenizer(), &["tom cat,", "が", "眠って"]);
    let fields: Vec<_> =
        tokens.iter().map(|token| [token.form.as_str(), &token.lemma, &token.fine_tag]).collect();
    let expected = [
        ["tom", "tom", "組織名"],
        ["\u{3000}", "\u{3000}", "記号"],
        ["cat", "cat", "組織名"],
        [",", ",", "読点"],
        ["が", "が", "格助詞"],
        ["眠って", "眠る", "*"],
    ];
    assert_eq!(fields, expected);
}

#[test]
fn a_bunsetsu_has_a_head_word_a_type_and_an_ending() {
    let describe = |text: &str| {
        let (tokens, mut ending) = (morphemes(&tokenizer(), &[text]), String::new());
        let bunsetsu = Bunsetsu::new(&tokens);
        bunsetsu.write_ending(&mut ending);
        (format!("{} {} {ending}", bunsetsu.head().form, bunsetsu.kind()), bunsetsu.category())
    };
    assert_eq!(describe("猫がは，"), ("猫 は がは、".into(), Category::Noun));
    assert_eq!(describe("眠っている"), ("眠って 基本形 基本形".into(), Category::Verb));
}

#[test]
fn a_role_goes_by_grammar_and_not_by_style() {
    let role = |morphemes: &[[&str; 4]]| {
        let token = |&[form, tag, fine_tag, features]: &[&str; 4]| Token {
            form: form.into(),
            tag: tag.into(),
            fine_tag: fine_tag.into(),
            features: features.into(),
            ..Token::default()
        };
        let tokens: Vec<_> = morphemes.iter().map(token).collect();
        let bunsetsu = Bunsetsu::new(&tokens);
        Role::of(bunsetsu, bunsetsu.category())
    };
    let (cat, sleeps) = (["猫", "名詞", "普通名詞", "*"], ["眠る", "動詞", "*", "基本形"]);
    let particle = |form, kind| [form, "助詞", kind, "*"];
    assert_eq!(role(&[cat, particle("が", "格助詞")]), Role::Case);
    assert_eq!(role(&[cat, particle("と", "格助詞")]), Role::Coordination);
    assert_eq!(role(&[sleeps, particle("と", "格助詞")]), Role::Quotation);
    assert_eq!(role(&[sleeps]), Role::RelativeClause);
    for [copula, form] in [["である", "デアル列基本形"], ["です", "デス列基本形"]]
    {
        let clause = [cat, [copula, "判定詞", "*", form], particle("が", "接続助詞")];
        assert_eq!(role(&clause), Role::Contrast);
    }
}

#[test]
fn the_brief_questions_are_counted_rightly() {
    let unit = Unit { tokens: vec![Token::default()], head: Head::Root, relation: String::new() };
    let graph = DependencyGraph::new(UnitKind::Bunsetsu, vec![unit]);
    let (vocabularies, mut row) = (BunsetsuVocabularies::new(&[&graph]), Row::new());
    vocabularies.profiles(&graph).ask_briefly(Link { dependent: 0, head: 0 }, &mut row);
    assert_eq!(row.len(), questions::BRIEF_QUESTIONS);
}

#[test]
fn a_damaged_cache_is_built_again() {
    let (sources, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    write_sources(sources.path());
    load(sources.path(), Some(cache.path())).unwrap();
    let cached = fs::read_dir(cache.path()).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&cached).unwrap();
    fs::write(&cached, &whole[..whole.len() / 2]).unwrap();
    let tokenizer = Tokenizer::new(load(sources.path(), Some(cache.path())).unwrap());
    assert_eq!(morphemes(&tokenizer, &["猫が"]).len(), 2);
    assert_eq!(fs::read(&cached).unwrap().len(), whole.len());
}

#[test]
fn a_missing_or_broken_dictionary_says_what_to_do() {
    let folder = tempfile::tempdir().unwrap();
    let message = || load(folder.path(), None).err().unwrap().to_string();
    assert!(message().contains("apt install mecab-jumandic-utf8"));
    write_sources(folder.path());
    fs::write(folder.path().join("matrix.def"), "no numbers\n").unwrap();
    assert!(message().contains("cannot read the JUMAN dictionary"));
}

#[test]
fn japanese_is_told_from_english_that_quotes_it() {
    assert!(is_japanese("Rustで書いた。"));
    assert!(!is_japanese("A bunsetsu (文節) is a small phrase."));
}
