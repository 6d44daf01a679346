use std::path::PathBuf;

use super::*;
use crate::formats::{Document, read_annotations};
use crate::treebank::Annotation;
use crate::treebank::testing::tree;

fn phrases(text: &str) -> Annotation {
    Annotation::Phrases(tree(text))
}

fn sentence(text: &str) -> Annotation {
    Document::from_text("test", text).annotations().next().unwrap().clone()
}

fn berkeley() -> [Vec<Annotation>; 2] {
    let corpora = PathBuf::from(std::env::var_os("TREEBENCH_CORPORA").unwrap());
    ["data/craft/dev", "reference/berkeley-craft-dev.mrg"]
        .map(|path| read_annotations(corpora.join(path)).unwrap())
}

#[test]
fn punctuation_empty_nodes_and_function_tags_do_not_count() {
    let gold = phrases("( (S (NP-SBJ (-NONE- *)) (VP (VB Cast) (PRT (RP off))) (. !)))");
    let predicted = phrases("(ROOT (S (VP (VB Cast) (ADVP (RB off) (NN !)))))");
    let score = Score::of(&gold, Some(&predicted));
    assert_eq!((score.brackets, score.exact), (Counts { gold: 3, predicted: 3, matched: 3 }, 1));
    assert_eq!(score.tags.matched, 1);
}

#[test]
fn a_missing_parse_or_another_sentence_costs_its_recall() {
    let gold = phrases("( (NP (NN fog)))");
    let other = phrases("( (NP (NN tide)))");
    let score = Score::total([(&gold, Some(&gold)), (&gold, None), (&gold, Some(&other))]);
    assert_eq!((score.brackets, score.missing), (Counts { gold: 3, predicted: 1, matched: 1 }, 2));
}

#[test]
fn another_tokenization_is_scored_by_characters() {
    let gold = phrases("( (NP (ADJP (RB well) (HYPH -) (VBN kept)) (NN boat) ('' ”)))");
    let predicted = phrases("( (NP (ADJP (JJ well-kept)) (NN boat) ('' '')))");
    assert_eq!(Score::of(&gold, Some(&predicted)).brackets.f1(), 100.0);
}

#[test]
fn attachment_ignores_subtypes_and_the_last_bunsetsu() {
    let conllu = |rows: [(usize, &str); 3]| {
        let row = |(id, (head, relation))| format!("{id}\tw{id}\t_\tX\t_\t_\t{head}\t{relation}\t_\t_\n");
        sentence(&(1..).zip(rows).map(row).collect::<String>())
    };
    let score = Score::of(
        &conllu([(2, "nmod:poss"), (3, "nsubj"), (0, "root")]),
        Some(&conllu([(2, "nmod"), (3, "obj"), (0, "root")])),
    );
    assert_eq!((score.heads.matched, score.links.matched, score.links.gold), (3, 2, 3));
    let kyoto = sentence("* 0 1D\n海 うみ * 名詞 普通名詞 * *\n* 1 -1D\n風 かぜ * 名詞 普通名詞 * *\nEOS\n");
    assert_eq!(Score::of(&kyoto, Some(&kyoto)).heads.gold, 1);
}

#[test]
fn files_that_do_not_line_up_are_paired_by_words() {
    let sentences = |texts: &[&str]| -> Vec<_> {
        texts.iter().map(|text| (!text.is_empty()).then(|| sentence(text))).collect()
    };
    let (gold, predicted) =
        (sentences(&["Fog", "a b", "c", "Fog", "d", "e"]), sentences(&["ab", "x", "c", "Fog", "", "e"]));
    let alignment = align(
        &gold.iter().map(Option::as_ref).collect::<Vec<_>>(),
        &predicted.iter().map(Option::as_ref).collect::<Vec<_>>(),
    );
    assert_eq!(alignment.partners, [None, Some(0), Some(2), Some(3), None, Some(5)]);
    assert_eq!((alignment.surplus, alignment.retokenized), (vec![1], vec![1]));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn the_berkeley_parser_gets_its_published_score() {
    let [gold, predicted] = berkeley();
    let score = Score::total(gold.iter().zip(predicted.iter().map(Some)));
    assert_eq!(
        format!("{:.1} {:.1} {:.1}", score.brackets.f1(), score.exact_match(), score.tags.recall()),
        "82.9 22.9 96.8"
    );
}
