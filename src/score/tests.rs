use proptest::prelude::*;

use super::finding::ErrorClass;
use super::*;
use crate::formats::{Document, read_annotations};
use crate::treebank::testing::{any_tree, corpus, seeded, tree};
use crate::treebank::{Annotation, PhraseTree};

fn phrases(text: &str) -> Annotation {
    Annotation::Phrases(tree(text))
}

fn sentence(text: &str) -> Annotation {
    Document::from_text("test", text).annotations().next().unwrap().clone()
}

fn berkeley() -> [Vec<Annotation>; 2] {
    ["data/craft/dev", "reference/berkeley-craft-dev.mrg"]
        .map(|path| read_annotations(corpus(path)).unwrap())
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
        let row =
            |(id, (head, relation))| format!("{id}\tw{id}\t_\tX\t_\t_\t{head}\t{relation}\t_\t_\n");
        sentence(&(1..).zip(rows).map(row).collect::<String>())
    };
    let score = Score::of(
        &conllu([(2, "nmod:poss"), (3, "nsubj"), (0, "root")]),
        Some(&conllu([(2, "nmod"), (3, "obj"), (0, "root")])),
    );
    assert_eq!((score.heads.matched, score.links.matched, score.links.gold), (3, 2, 3));
    let kyoto = sentence(
        "* 0 1D\n海 うみ * 名詞 普通名詞 * *\n* 1 -1D\n風 かぜ * 名詞 普通名詞 * *\nEOS\n",
    );
    assert_eq!(Score::of(&kyoto, Some(&kyoto)).heads.gold, 1);
}

#[test]
fn files_that_do_not_line_up_are_paired_by_words() {
    let sentences = |texts: &[&str]| -> Vec<_> {
        texts.iter().map(|text| (!text.is_empty()).then(|| sentence(text))).collect()
    };
    let (gold, predicted) = (
        sentences(&["Fog", "a b", "c", "Fog", "d", "e"]),
        sentences(&["ab", "x", "c", "Fog", "", "e"]),
    );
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

fn classes(gold: &str, predicted: &str) -> Vec<(&'static str, usize)> {
    errors(&phrases(gold), &phrases(predicted))
        .iter()
        .map(|error| (error.class.name(), error.brackets))
        .collect()
}

#[test]
fn errors_are_named_by_what_moved() {
    let (object, oars) = ("(NP (DT the) (NN boat))", "(PP (IN with) (NP (NNS oars)))");
    let (high, low) =
        (format!("(VP (VB row) {object} {oars})"), format!("(VP (VB row) (NP {object} {oars}))"));
    assert_eq!([classes(&high, &low), classes(&low, &high)], [[("PP attachment", 1)]; 2]);
    let deep = format!("(VP (VB row) (PP (IN to) (NP {object} {oars})))");
    let error =
        &errors(&phrases(&format!("(VP (VB row) (PP (IN to) {object}) {oars})")), &phrases(&deep))
            [0];
    assert_eq!(
        (error.description.as_str(), error.brackets, &error.words),
        ("move PP “with oars” from NP to VP", 3, &(4..6))
    );
    for (gold, predicted, class) in [
        (
            "(VP (MD can) (VP (VB row) (CC and) (VB bail)))",
            "(VP (MD can) (VB row) (CC and) (VB bail))",
            "Coordination",
        ),
        (
            "(NP (NML (NN tide) (NN table)) (NN book))",
            "(NP (NN tide) (NN table) (NN book))",
            "NP internal structure",
        ),
        ("(VP (VB row) (ADVP (RB back)))", "(VP (VB row) (RB back))", "Single word phrase"),
        ("(ADJP (RB very) (JJ wet))", "(NP (RB very) (JJ wet))", "Different label"),
        ("(S (VP (VB row) (RB back)))", "(VP (VB row) (RB back))", "Unary"),
        ("(NP (DT the) (NN boat))", "(NP (NP (DT the) (NN boat)))", "X over X"),
    ] {
        assert_eq!(classes(gold, predicted)[0].0, class);
    }
}

/// The shape and labels of `shape` over the first words of `words`, with any further words at the
/// top.
fn reworded(shape: &PhraseTree, words: &PhraseTree) -> PhraseTree {
    let mut tagged =
        words.word_nodes().filter_map(|word| Some(words.brackets(words.parent(word)?)));
    let leaf = regex::Regex::new(r"\([^ ()]+ [^ ()]+\)").unwrap();
    let text = leaf
        .replace_all(&shape.to_string(), |_: &regex::Captures| tagged.next().unwrap_or_default())
        .into_owned();
    tree(&format!("{} {})", &text[..text.len() - 1], tagged.collect::<String>()))
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn the_repairs_lead_to_the_gold_tree(gold in any_tree(), shape in any_tree()) {
        // No score sees a bracket over punctuation alone.
        let is_seen = |node| gold.subtree(node).any(|below| gold.is_preterminal(below) && gold.text(below) != ",");
        prop_assume!(gold.nodes().filter(|&node| gold.is_phrase(node)).all(is_seen));
        let (predicted, gold) = (Annotation::Phrases(reworded(&shape, &gold)), Annotation::Phrases(gold));
        let errors = errors(&gold, &predicted);
        let mut wrong = Score::of(&gold, Some(&predicted)).brackets.errors();
        for (done, error) in (1..).zip(&errors) {
            prop_assert!(error.brackets > 0);
            wrong -= error.brackets;
            prop_assert_eq!(Score::of(&gold, Some(&repaired(&gold, &predicted, done))).brackets.errors(), wrong);
        }
        prop_assert_eq!(wrong, 0);
        prop_assert_eq!(repaired(&gold, &predicted, errors.len() + 1), gold);
    }
}

#[test]
fn the_bootstrap_tells_a_real_gain_from_noise() {
    let (right, wrong) =
        (phrases("(S (NP (NN fog)) (VP (VB lifts)))"), phrases("(NP (NN fog) (VB lifts))"));
    let system = |is_right: fn(usize) -> bool| -> Vec<Pair> {
        (0..60).map(|at| (&right, Some(if is_right(at) { &right } else { &wrong }))).collect()
    };
    let base = system(|at| at % 2 == 0);
    assert!(compare(&base, &system(|at| at % 2 == 1 || at == 0)).p_value > 0.5);
    let better = compare(&base, &system(|at| at % 6 != 1));
    assert!(better.p_value < 0.001 && better.interval[0] > 0.0);
    assert_eq!((better.tables[1].rows.len(), better.tables[2].rows.len()), (20, 0));
}

#[test]
fn the_rarer_way_of_annotating_the_same_words_is_listed() {
    let (usual, odd) = (
        phrases("(VP (VB row) (NP (DT the) (NN boat)))"),
        phrases("(VP (VB row) (DT the) (NN boat))"),
    );
    let table = inconsistencies(&[&usual, &odd, &usual]);
    assert_eq!(table.rows.len(), 1);
    assert_eq!(table.rows[0].sites, [Site::new(1, 1..3)]);
}

#[test]
fn agreement_counts_only_shared_sentences() {
    let [a, b, c] = ["a/X b/Y c/X d/Y", "a/X b/Y c/X d/X", "e/X f/X"].map(sentence);
    let [pairs, disagreements] =
        agreement(&[("first", vec![Some(&a), Some(&c)]), ("second", vec![Some(&b), None])]);
    assert_eq!(
        pairs.rows[0].cells[2..],
        [1.into(), 0.0.into(), 75.0.into(), 75.0.into(), Cell::Figure(0.5, 3)]
    );
    assert_eq!(disagreements.rows[0].sites[0].words, 3..4);
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn error_counts_are_near_those_of_the_berkeley_analyser() {
    let [gold, predicted] = berkeley();
    let analysis = analyse(&Vec::from_iter(gold.iter().zip(predicted.iter().map(Some))), None);
    let ours = |class| {
        analysis.errors.iter().flatten().filter(|error| error.class == class).count() as f64
    };
    let reference =
        std::fs::read_to_string(corpus("reference/berkeley-craft-dev-errors.tsv")).unwrap();
    for (class, name) in [
        (ErrorClass::PpAttachment, "PP Attachment"),
        (ErrorClass::ClauseAttachment, "Clause Attachment"),
        (ErrorClass::Coordination, "Co-ordination"),
        (ErrorClass::NpInternalStructure, "NP Internal Structure"),
        (ErrorClass::DifferentLabel, "Different label"),
    ] {
        let theirs = reference.lines().filter(|line| line.ends_with(name)).count() as f64;
        assert!(
            (ours(class) / theirs - 1.0).abs() <= 0.25,
            "{name}: {} against {theirs}",
            ours(class)
        );
    }
    assert!(ours(ErrorClass::Other) < 0.15 * analysis.errors.iter().flatten().count() as f64);
}
